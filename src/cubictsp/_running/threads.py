"""The one pool of threads of a run. Engines release the GIL as they advance.

It carries out slices, and lends its idle threads to the engines within a slice, so no more threads
are ever at work than were asked for. A call that no thread has begun is made by whoever needs it.
Otherwise a slice could wait for ever for its own subtasks, or for a thread that the system refuses.
"""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any, TypeAlias

from cubictsp._engines.interface import Threads

# Returns what a call returned, or raises what it raised.
Ending: TypeAlias = Callable[[], Any]


class PendingCall:
    """A call that is made once, by the first thread to come to it. Its ending goes to `ended`."""

    def __init__(self, call: Callable[[], Any], ended: SimpleQueue[Ending]) -> None:
        self._unclaimed = [call]
        self.ended = ended

    def run(self) -> None:
        try:
            call = self._unclaimed.pop()
        except IndexError:
            return
        try:
            self._value, self._error = call(), None
        except BaseException as error:
            self._error = error
        self.ended.put(self._result)

    def _result(self) -> Any:
        if self._error is not None:
            raise self._error
        return self._value


class ThreadPool(Threads):
    """Threads start as they are needed. With a count of 1 the caller's own does all."""

    def __init__(self, count: int) -> None:
        self.count, self._pool = count, None
        if count > 1:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(count, "cubictsp")

    def submit(self, call: PendingCall) -> bool:
        """False if there may be no thread for it."""
        try:
            return bool(self._pool and self.count > 1 and self._pool.submit(call.run))
        except RuntimeError:  # no memory for a stack, or too many threads: go on with fewer
            self.count = max(1, self.count - 1)
            return False

    def run_all(self, calls: Sequence[Callable[[], Any]]) -> list[Any]:
        pending = [PendingCall(call, SimpleQueue()) for call in calls]
        for each in pending[1:]:
            self.submit(each)
        for each in pending:
            each.run()
        endings = [each.ended.get() for each in pending]
        return [ending() for ending in endings]

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
