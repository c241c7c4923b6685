"""A crew of Dask workers.

Each slice is one short task, sent with the best cost known by then. Dask moves and retries tasks;
only the one result that it hands back is booked. Nothing here blocks on the network, so limits and
interrupts hold even while the scheduler is silent.
"""

import threading
from collections import Counter
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

from distributed import KilledWorker

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._running.cluster_task import Errand, Ticket, publish, run_errand
from cubictsp._running.crews import PATIENCE_SECONDS, Returned
from cubictsp._running.ledger import Job
from cubictsp._running.slices import Loss, Order, Step

Task: TypeAlias = Future[tuple[Step | Loss, Ticket | None]]

CENSUS_SECONDS = 1.0


def longest_task(slots: int) -> int:
    """Half a second of work, or more if the scheduler would get over 250 tasks a second."""
    return max(500, 4 * slots) * WORK_PER_MILLISECOND


class Cluster:
    local = False

    def __init__(self, client: Any) -> None:
        self._client = client
        self._threads: dict[str, int] = {}  # of each worker, by its address
        self._load: Counter[str | None] = Counter()
        self._problems: dict[int, Any] = {}  # Dask futures, by alternative
        self._tickets: WeakKeyDictionary[Job, Ticket] = WeakKeyDictionary()
        self._running: dict[Task, tuple[Job, str | None]] = {}
        self._ended: SimpleQueue[Task] = SimpleQueue()
        self._closed = threading.Event()
        threading.Thread(target=self._take_census, name="cubictsp-census", daemon=True).start()

    def slots(self) -> int:
        # With no worker yet, one task waits at the scheduler.
        return max(1, sum(self._threads.values()))

    def longest_slice(self) -> int:
        return longest_task(self.slots())

    def begin(self, job: Job, order: Order) -> None:
        ticket = self._tickets.pop(job, None)
        worker = ticket.worker if ticket else self._idlest_worker()
        placing = {"workers": [worker], "allow_other_workers": True} if worker else {}
        try:
            executor = self._client.get_executor(pure=False, **placing)
            errand = Errand(ticket or job.start, order)
            task = executor.submit(run_errand, self._problem(job), errand)
        except Exception:
            self._check_connection()
            raise
        self._load[worker] += 1
        self._running[task] = job, worker
        task.add_done_callback(self._ended.put)

    def collect(self) -> Returned:
        self._check_connection()
        try:
            task = self._ended.get(timeout=PATIENCE_SECONDS)
        except Empty:
            return []
        job, worker = self._running.pop(task)
        self._load[worker] -= 1
        step, ticket = self._result(task)
        if ticket:
            self._tickets[job] = ticket
        return [(job, step)]

    def close(self) -> None:
        """Tasks that are under way end with their slice, and Dask forgets them."""
        self._closed.set()
        self._running.clear()
        self._problems.clear()

    def _take_census(self) -> None:
        while not self._closed.is_set():
            # `collect` reports a lost scheduler; short of that, the last census will do.
            with suppress(Exception):
                self._threads = self._client.nthreads()
            self._closed.wait(CENSUS_SECONDS)

    def _idlest_worker(self) -> str | None:
        """Dask cannot see the parked engines, and would put new jobs in their way."""
        threads = self._threads
        return max(threads, key=lambda worker: threads[worker] - self._load[worker], default=None)

    def _problem(self, job: Job) -> Any:
        lane = job.lane
        if lane.alternative not in self._problems:
            self._problems[lane.alternative] = self._client.submit(
                publish, lane.problem, pure=False
            )
        return self._problems[lane.alternative]

    def _result(self, task: Task) -> tuple[Step | Loss, Ticket | None]:
        try:
            return task.result()
        except KilledWorker:
            # Dask has given up on a task whose workers keep dying. The usual cause is memory.
            return Loss.MEMORY, None
        except Exception as error:
            self._check_connection()
            raise ConnectionError(
                f"a task failed on the Dask cluster: {error!r}; "
                "the scheduler and all workers need this same release of cubictsp"
            ) from error

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError("lost the connection to the Dask scheduler")
