"""What every engine offers: work for a budget, then report a tour, a bound, a count or a proof.

An engine is built as `Engine(problem, settings, subproblem=ROOT)`, cheaply, and does all its work
inside `advance`. It never reads a clock, so the same calls give the same reports. Limits,
interrupts and threads are the business of the caller, between two calls.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol, TypeAlias, runtime_checkable

from cubictsp._model.problem import INFINITY, Tour

# Work is counted in units of roughly 10 ns. No call of `advance` overruns its budget by more than
# about 0.2 s on 100,000 vertices.
WORK_PER_MILLISECOND = 100_000

# A part of a problem's tours, as plain numbers that mean the same to the same kind of engine in
# any process. Checkpoints store them, so their meaning belongs to the checkpoint format.
Subproblem: TypeAlias = tuple[int, ...]
ROOT: Subproblem = ()


@dataclass(frozen=True)
class Settings:
    """What the user chose that an engine must heed."""

    seed: int = 0
    memory: int = 2 << 30  # bytes that this engine's tables may take
    threads: int = 1  # for an engine that spreads one call of `advance` over several


@dataclass(frozen=True)
class Report:
    """The outcome of one call of `advance`. It speaks of the tours that the engine holds."""

    work: int
    # The best tour found in this call, if it is cheaper than the cutoff.
    tour: Tour | None = None
    # No tour still to be looked at is cheaper than this.
    bound: int = -INFINITY
    # Tours counted in this call, by an engine that counts; no open subproblem holds them.
    count: int = 0
    # Proof: no tour is cheaper than the cutoff and the tours reported, or all are counted.
    finished: bool = False
    # The engine can do no more, for want of memory or of ideas, and has proved nothing by that.
    gave_up: bool = False
    # Like `bound`, but for all tours of the problem, also those that others hold.
    whole_bound: int = -INFINITY


class Engine(Protocol):
    name: str

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        """Go on for about `work` units, seeking only tours that cost less than `cutoff`.

        The cutoff never rises from one call to the next.
        """

    def counters(self) -> Mapping[str, int]:
        """Totals since the engine was built, such as `nodes` and `leaves`."""


@runtime_checkable
class Search(Engine, Protocol):
    """An engine whose remaining work can be written down and shared out."""

    def open_subproblems(self) -> list[Subproblem]:
        """Disjoint parts that hold every tour still to be looked at. Changes nothing."""

    def split(self) -> Subproblem | None:
        """Give away a large part of the remaining work, or None if there is none to spare now."""
