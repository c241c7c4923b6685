"""Holds back what the caller's code raises until the run has stopped in good order.

Python raises KeyboardInterrupt between any two bytecodes. Between an engine's advance and the
booking of its report, that would lose tours from a checkpoint.
"""

import signal
import threading
from collections.abc import Callable
from functools import partial
from types import FrameType
from typing import TypeAlias

Handler: TypeAlias = Callable[[int, FrameType | None], object]


class HeldExceptions:
    def __init__(self) -> None:
        self.raised: BaseException | None = None
        self._handlers: dict[int, Handler] = {}

    def call(self, function: Callable[[], object]) -> object:
        try:
            return function()
        except BaseException as error:
            self.raised = error
            return None

    def hold_signals(self) -> None:
        """The program's own handlers still run at once; only what they raise has to wait."""
        if threading.current_thread() is not threading.main_thread():
            return  # handlers run only on the main thread
        for number in (signal.SIGINT, signal.SIGTERM):
            if callable(handler := signal.getsignal(number)):
                self._handlers[number] = handler
                signal.signal(number, self._handle)

    def release(self) -> None:
        """Put the handlers back, and raise what was held."""
        for number, handler in self._handlers.items():
            if signal.getsignal(number) == self._handle:
                signal.signal(number, handler)
        if self.raised is not None:
            raise self.raised

    def _handle(self, number: int, frame: FrameType | None) -> None:
        self.call(partial(self._handlers[number], number, frame))
