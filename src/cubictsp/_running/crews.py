"""A crew carries out slices. The simplest is the caller's own thread."""

from typing import Protocol, TypeAlias

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._running.ledger import Job
from cubictsp._running.slices import Loss, Order, Step, build, carry_out

Returned: TypeAlias = list[tuple[Job, Step | Loss]]

# The longest that the caller's thread waits without looking at its limits.
PATIENCE_SECONDS = 0.05


class Crew(Protocol):
    # Whether all slots are in this process, so that they share its memory and an engine may use
    # them all as its threads.
    local: bool

    def slots(self) -> int:
        """How many slices can run at once."""

    def longest_slice(self) -> int:
        """In units of work. A job's slices double from a tenth of this."""

    def begin(self, job: Job, order: Order) -> None: ...

    def collect(self) -> Returned:
        """Slices that have ended, after a short wait if there are none."""

    def close(self) -> None: ...


class Solo:
    """Does each slice on the caller's thread."""

    local = True

    def __init__(self) -> None:
        self._returned: Returned = []

    def slots(self) -> int:
        return 1

    def longest_slice(self) -> int:
        return 20 * WORK_PER_MILLISECOND

    def begin(self, job: Job, order: Order) -> None:
        self._returned.append((job, do_slice(job, order)))

    def collect(self) -> Returned:
        returned, self._returned = self._returned, []
        return returned

    def close(self) -> None:
        pass


def do_slice(job: Job, order: Order) -> Step | Loss:
    try:
        if job.engine is None:
            job.engine = build(job.lane.problem, job.start)
        return carry_out(job.engine, order)
    except (MemoryError, RuntimeError) as error:
        # This is how Python says that an engine's own thread found no room for its stack.
        if isinstance(error, RuntimeError) and "can't start new thread" not in str(error):
            raise
        job.engine = None
        return Loss.MEMORY
