"""Who carries out the slices: the caller's own thread, or a pool of threads."""

from queue import Empty, SimpleQueue
from typing import Protocol, TypeAlias

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._running.ledger import Job
from cubictsp._running.slices import Loss, Order, Step, build, carry_out

Returned: TypeAlias = list[tuple[Job, Step | Loss]]

# The longest that the caller's thread waits without looking at its limits.
PATIENCE_SECONDS = 0.05


class Crew(Protocol):
    # A job's slices double from the first to the longest.
    first_slice: int
    longest_slice: int
    # Whether all slots are in this process, so that they share its memory and an engine may use
    # them all as its threads.
    local: bool

    def slots(self) -> int:
        """How many slices can run at once."""

    def begin(self, job: Job, order: Order) -> None: ...

    def collect(self) -> Returned:
        """Slices that have ended, after a short wait if there are none."""

    def close(self) -> None: ...


class Solo:
    """Does each slice on the caller's thread."""

    first_slice = 2 * WORK_PER_MILLISECOND
    longest_slice = 20 * WORK_PER_MILLISECOND
    local = True

    def __init__(self) -> None:
        self._returned: Returned = []

    def slots(self) -> int:
        return 1

    def begin(self, job: Job, order: Order) -> None:
        self._returned.append((job, _do_slice(job, order)))

    def collect(self) -> Returned:
        returned, self._returned = self._returned, []
        return returned

    def close(self) -> None:
        pass


class Threads:
    """Engines release the GIL as they advance, so their slices run side by side."""

    first_slice = Solo.first_slice
    longest_slice = Solo.longest_slice
    local = True

    def __init__(self, count: int) -> None:
        from concurrent.futures import Future, ThreadPoolExecutor

        self._count = count
        self._pool = ThreadPoolExecutor(count, "cubictsp")
        self._ended: SimpleQueue[tuple[Job, Future[Step | Loss]]] = SimpleQueue()

    def slots(self) -> int:
        return self._count

    def begin(self, job: Job, order: Order) -> None:
        future = self._pool.submit(_do_slice, job, order)
        future.add_done_callback(lambda ended: self._ended.put((job, ended)))

    def collect(self) -> Returned:
        try:
            job, future = self._ended.get(timeout=PATIENCE_SECONDS)
        except Empty:
            return []
        return [(job, future.result())]

    def close(self) -> None:
        self._pool.shutdown()


def _do_slice(job: Job, order: Order) -> Step | Loss:
    try:
        if job.engine is None:
            job.engine = build(job.lane.problem, job.start)
        return carry_out(job.engine, order)
    except MemoryError:
        job.engine = None
        return Loss.MEMORY
