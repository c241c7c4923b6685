"""What the caller chooses about a run."""

from collections.abc import Callable
from os import PathLike
from typing import Any, NamedTuple

from cubictsp._running.outcome import Outcome


class Options(NamedTuple):
    """Already validated. Costs are in the units of the problems' weights."""

    method: str = "auto"
    deadline: float | None = None  # on the clock of time.monotonic()
    # Tours that improve on the best by no more than this are not sought.
    tolerance: int = 0
    # Judges the gap: given the best cost and the bound, whether to stop.
    close_enough: Callable[[int, int], bool] | None = None
    memory_limit: int | None = None  # bytes for the engines' tables, all together
    workers: int = 1
    seed: int = 0
    # Shown the state of the run now and then, on the caller's thread. A true result stops it.
    progress: Callable[[Outcome], object] | None = None
    shown_cost: Callable[[int], object] = int  # a cost as the log shows it
    checkpoint: str | PathLike[str] | None = None
    client: Any = None  # a distributed.Client
