"""What every engine offers: work for a budget, then report a tour, a bound, a count or a proof.

An engine is built as `Engine(problem, settings)`, cheaply, and does all its work inside `advance`.
It never reads a clock, so the same calls give the same reports. Limits and interrupts are the
business of the caller, between two calls. All that passes between engines is in their reports.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from functools import cache
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.route_problem import WalkProblem
from cubictsp._model.subproblem import Subproblem

if TYPE_CHECKING:  # a small run needs neither
    from cubictsp._model.edge_bounds import EdgeBounds
    from cubictsp._model.prices import Prices

_Value = TypeVar("_Value")

# Work is counted in units of roughly 10 ns. No call of `advance` overruns its budget by more than
# about 0.2 s on 100,000 vertices.
WORK_PER_MILLISECOND = 100_000


class Goal(Flag):
    """The kind of question."""

    CHEAPEST = auto()
    ANY = auto()  # all weights are 0
    COUNT = auto()
    ROUTE = auto()  # the cheapest tour of a `WalkProblem`

    @staticmethod
    def of(problem: Problem) -> "Goal":
        """Of a question that is no count."""
        if isinstance(problem, WalkProblem):
            return Goal.ROUTE
        return Goal.CHEAPEST if problem.weights.any() else Goal.ANY


class Threads:
    """Where an engine spreads one call of `advance`. This one has only the caller's thread."""

    count = 1

    def run_all(self, calls: Sequence[Callable[[], _Value]]) -> list[_Value]:
        """The results of all calls, which run side by side as far as threads are idle."""
        return [call() for call in calls]


class Settings(NamedTuple):
    """What an engine must heed."""

    seed: int = 0
    memory: int = 2 << 30  # bytes that this engine's tables may take
    threads: Threads = Threads()
    # False if it only helps with subproblems that another gave away.
    is_main: bool = True
    # What an earlier engine reported: tables estimated at more states than this do not fit.
    most_states: float = inf
    # For an engine that divides its problem: builds all the engines as one, for a piece of it.
    all_engines: Callable[[Problem, "Settings"], "Engine"] | None = None


@dataclass(slots=True)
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

    # For other engines, each reported once.
    prices: "Prices | None" = None  # for all tours of the problem
    prices_will_rise: bool = False  # beside prices: it goes on to work out better ones
    edge_bounds: "EdgeBounds | None" = None  # which edges no tour below a cutoff uses
    has_divided: bool = False  # it runs the other engines on pieces, so they can leave the whole
    expected_work: float | None = None  # until it finishes; infinite if the graph is too wide
    branch_edge: int | None = None  # on giving up: the edge whose two cases would be easiest
    most_states: float = inf  # on giving up: as in `Settings`

    # From an engine that runs others.
    whole_bound: int = -INFINITY  # like `bound`, but also for the tours that others hold
    tour_engine: str | None = None
    work_by_engine: Mapping[str, int] | None = None


class Engine:
    name: str
    # What it takes.
    goals: Goal
    graphs: type[Problem] = Problem

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        """Go on for about `work` units, seeking only tours that cost less than `cutoff`.

        The cutoff never rises from one call to the next.
        """
        raise NotImplementedError

    def counters(self) -> Mapping[str, int]:
        """Totals since the engine was built, such as `nodes` and `leaves`."""
        raise NotImplementedError

    def adopt(self, report: Report) -> None:
        """Make any use of a tour, prices or bounds that another engine found for this problem."""

    def close(self) -> None:
        """Free its memory and threads now, without waiting for Python to collect them."""


class Search(Engine):
    """An engine whose remaining work can be written down and shared out.

    It is built as `Search(problem, settings, subproblems=WHOLE)`, from one list that a search of
    its kind returned.
    """

    def open_subproblems(self) -> list[Subproblem]:
        """Disjoint subproblems that hold every tour still to be looked at. Changes nothing."""
        raise NotImplementedError

    def split(self) -> list[Subproblem]:
        """Give away much of the remaining work, or nothing if there is none to spare now."""
        raise NotImplementedError


@cache
def engine_named(name: str) -> Any:
    """The class with a name like "linear.LinearSearch". It is imported only when it is needed."""
    module, _, name = f"cubictsp._engines.{name}".rpartition(".")
    return getattr(import_module(module), name)


def build(engine: str, *arguments: Any) -> Any:
    return engine_named(engine)(*arguments)
