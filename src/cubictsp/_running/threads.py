"""A crew of threads. Engines release the GIL as they advance, so slices run side by side.

ThreadPoolExecutor would not do: when the system refuses it a thread, the slice stays in its queue
and the caller gets no future for it.
"""

import threading
from queue import Empty, SimpleQueue

from cubictsp._running.crews import PATIENCE_SECONDS, Returned, Solo, do_slice
from cubictsp._running.ledger import Job
from cubictsp._running.slices import Loss, Order, Step


class Threads(Solo):
    """Threads start as they are needed, from the second slice on: small graphs take only one."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._first = True
        self._threads: list[threading.Thread] = []
        self._under_way = 0
        self._orders: SimpleQueue[tuple[Job, Order] | None] = SimpleQueue()
        self._ended: SimpleQueue[tuple[Job, Step | Loss | BaseException]] = SimpleQueue()

    def slots(self) -> int:
        return self._count

    def begin(self, job: Job, order: Order) -> None:
        if not self._first and self._under_way >= len(self._threads):
            self._add_thread()
        self._first = False
        if self._threads:
            self._under_way += 1
            self._orders.put((job, order))
        else:
            super().begin(job, order)

    def collect(self) -> Returned:
        if self._returned:
            return super().collect()
        try:
            job, step = self._ended.get(timeout=PATIENCE_SECONDS)
        except Empty:
            return []
        self._under_way -= 1
        if isinstance(step, BaseException):
            raise step
        return [(job, step)]

    def close(self) -> None:
        for _ in self._threads:
            self._orders.put(None)
        for thread in self._threads:
            thread.join()

    def _add_thread(self) -> None:
        thread = threading.Thread(target=self._serve, name="cubictsp", daemon=True)
        try:
            thread.start()
        except RuntimeError:  # no memory for its stack, or too many threads: go on with fewer
            self._count = max(1, len(self._threads))
        else:
            self._threads.append(thread)

    def _serve(self) -> None:
        for job, order in iter(self._orders.get, None):
            try:
                self._ended.put((job, do_slice(job, order)))
            except BaseException as error:
                self._ended.put((job, error))
