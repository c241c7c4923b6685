"""What a run has established, at its end or on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from cubictsp._model.obstacle import Obstacle
from cubictsp._model.problem import Tour


class Stop(StrEnum):
    """Why a run ended without a proof."""

    TIME = "time limit reached"
    GAP = "gap reached"
    MEMORY = "out of memory"
    CALLBACK = "stopped by the progress callback"
    INTERRUPT = "interrupted"


@dataclass(frozen=True, slots=True)
class Outcome:
    """With `finished`, the tour is the cheapest, or there is none, or the count is complete."""

    finished: bool
    stop: Stop | None  # None if finished or still running
    tour: Tour | None
    alternative: int  # which of the problems the tour belongs to
    cost: int | None
    bound: int  # no tour is cheaper; INFINITY if it is proved that there is none
    count: int  # tours counted so far
    engine: str | None  # the engine that completed the proof
    counters: Mapping[str, int]
    obstacle: Obstacle | None  # why the problem has no tour, if only one problem was given


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with what the run had established by then."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__()
        self.outcome = outcome
