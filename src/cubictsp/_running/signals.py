"""Holds back the exceptions of signal handlers until the run is at a point where it can stop.

Python raises KeyboardInterrupt between any two bytecodes. Between an engine's advance and the
booking of its report, that would lose tours from a checkpoint.
"""

import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import TypeAlias

Handler: TypeAlias = Callable[[int, FrameType | None], object]


class HeldSignals:
    """The program's own handlers still run at once; only what they raise has to wait."""

    def __init__(self) -> None:
        self.raised: BaseException | None = None
        self._handlers: dict[int, Handler] = {}

    def hold(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return  # handlers run only on the main thread
        for number in (signal.SIGINT, signal.SIGTERM):
            handler = signal.getsignal(number)
            if number not in self._handlers and callable(handler):
                self._handlers[number] = handler
                signal.signal(number, self._catch)

    def release(self) -> None:
        """Put the handlers back, and raise what they raised meanwhile."""
        for number, handler in self._handlers.items():
            if signal.getsignal(number) == self._catch:
                signal.signal(number, handler)
        if self.raised is not None:
            raise self.raised

    def _catch(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as error:
            self.raised = error
