"""A method is a portfolio of engines, each of which covers all tours by itself.

The first engine to exhaust its subproblems proves the answer, so a method is never slower than any
of its engines by more than the inverse of that engine's share.
"""

from collections.abc import Callable
from dataclasses import dataclass

from cubictsp._engines.interface import Search, Settings, Subproblem
from cubictsp._model.problem import Problem


@dataclass(frozen=True)
class Entry:
    name: str  # checkpoints file their subproblems under it
    build: Callable[[Problem, Settings, Subproblem], Search]
    share: float = 1.0  # of the work, relative to the first entry


@dataclass(frozen=True)
class Method:
    name: str
    entries: tuple[Entry, ...]  # the main one first
    counts: bool = False


# Each engine is imported only when it is first built.
def _circuit_search(problem: Problem, settings: Settings, subproblem: Subproblem) -> Search:
    from cubictsp._engines.paper import CircuitSearch

    return CircuitSearch(problem, settings, subproblem)


def _simple_search(problem: Problem, settings: Settings, subproblem: Subproblem) -> Search:
    from cubictsp._engines.paper import SimpleSearch

    return SimpleSearch(problem, settings, subproblem)


def _auto_search(problem: Problem, settings: Settings, subproblem: Subproblem) -> Search:
    if problem.weights.any():
        from cubictsp._running.auto.cheapest import CheapestSearch

        return CheapestSearch(problem, settings, subproblem)
    from cubictsp._running.auto.any_tour import AnyTourSearch

    return AnyTourSearch(problem, settings, subproblem)


def _auto_counter(problem: Problem, settings: Settings, subproblem: Subproblem) -> Search:
    from cubictsp._running.auto.counting import AutoCounter

    return AutoCounter(problem, settings, subproblem)


def _tour_counter(problem: Problem, settings: Settings, subproblem: Subproblem) -> Search:
    from cubictsp._engines.walk import TourCounter

    return TourCounter(problem, settings, subproblem)


METHODS = {
    method.name: method
    for method in (
        Method("auto", (Entry("auto", _auto_search), Entry("circuit", _circuit_search, 1 / 32))),
        Method("circuit", (Entry("circuit", _circuit_search),)),
        Method("simple", (Entry("simple", _simple_search),)),
    )
}
COUNT = Method("count", (Entry("auto-count", _auto_counter),), counts=True)
COUNT_BY_SEARCH = Method("count", (Entry("walk", _tour_counter),), counts=True)
