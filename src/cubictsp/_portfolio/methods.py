"""A method is a set of strategies, each of which covers all tours by itself.

The first to exhaust its subproblems proves the answer, so a method is never slower than any of its
strategies by more than the inverse of that one's share.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from cubictsp._engines.interface import Search, Settings
from cubictsp._model.problem import Problem
from cubictsp._model.subproblem import Subproblem
from cubictsp._portfolio.counting import DividingCounter
from cubictsp._portfolio.scheduler import Scheduler
from cubictsp._portfolio.table import CIRCUIT, ENGINES, SIMPLE, Goal
from cubictsp._portfolio.tuning import Tuning

_TUNING = Tuning()


class Strategy(NamedTuple):
    """It is sent to a cluster's workers, so `build` must be fit for pickling."""

    name: str  # checkpoints file their subproblems under it
    build: Callable[[Problem, Settings, Sequence[Subproblem]], Search]
    share: float = 1.0  # of the work, relative to the first strategy
    graphs: type[Problem] = Problem


class Method(NamedTuple):
    """What a user names with `method=`, or the way to count."""

    name: str
    strategies: tuple[Strategy, ...]  # the main one first
    counts: bool = False
    tuning: Tuning = _TUNING


def auto(counts: bool = False, only: Collection[str] = (), tuning: Tuning = _TUNING) -> Method:
    """The default method. Tests and benchmarks may name the `only` engines that are to run."""
    build = partial(_scheduled, counts, tuple(only), tuning)
    if counts:
        return Method("count", (Strategy("auto-count", build),), True, tuning)
    paper = [] if only else [_CIRCUIT._replace(share=tuning.paper_share)]
    return Method("auto", (Strategy("auto", build), *paper), False, tuning)


def _scheduled(
    counts: bool,
    only: tuple[str, ...],
    tuning: Tuning,
    problem: Problem,
    settings: Settings,
    subproblems: Sequence[Subproblem],
) -> Search:
    rows = [row for row in ENGINES if not only or row.name in only]
    if counts and only == ("walk",):  # it can split its own stack
        return next(r for r in rows if r.goal is Goal.COUNT).build(problem, settings, subproblems)
    if counts:
        return DividingCounter(problem, settings, subproblems, rows, tuning)
    return Scheduler(problem, settings, subproblems, Goal.of(problem), rows, tuning)


_CIRCUIT = Strategy("circuit", CIRCUIT.build, graphs=CIRCUIT.graphs)
_SIMPLE = Strategy("simple", SIMPLE.build, graphs=SIMPLE.graphs)
METHODS = {
    method.name: method
    for method in (auto(), Method("circuit", (_CIRCUIT,)), Method("simple", (_SIMPLE,)))
}
COUNT = auto(counts=True)
