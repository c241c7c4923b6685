"""A crew of threads. Engines release the GIL as they advance, so slices run side by side."""

from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue

from cubictsp._running.crews import PATIENCE_SECONDS, Returned, Solo, do_slice
from cubictsp._running.ledger import Job
from cubictsp._running.slices import Loss, Order, Step


class Threads(Solo):
    """The pool starts only with the second slice, which most small graphs never need."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count = count
        self._first = True
        self._ended: SimpleQueue[tuple[Job, Future[Step | Loss]]] = SimpleQueue()
        self._pool: ThreadPoolExecutor | None = None

    def slots(self) -> int:
        return self._count

    def begin(self, job: Job, order: Order) -> None:
        if self._first:
            self._first = False
            super().begin(job, order)
            return
        self._pool = self._pool or ThreadPoolExecutor(self._count, "cubictsp")
        future = self._pool.submit(do_slice, job, order)
        future.add_done_callback(lambda ended: self._ended.put((job, ended)))

    def collect(self) -> Returned:
        if self._returned:
            return super().collect()
        try:
            job, future = self._ended.get(timeout=PATIENCE_SECONDS)
        except Empty:
            return []
        return [(job, future.result())]

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
