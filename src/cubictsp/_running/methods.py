"""A method is a portfolio of engines, each of which covers all tours by itself.

The first engine to exhaust its subproblems proves the answer, so a method is never slower than any
of its engines by more than the inverse of that engine's share.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cubictsp._engines.interface import Search, Settings, Subproblem
from cubictsp._model.problem import INFINITY, Problem


def _lists_decisions(problem: Problem, subproblem: Subproblem) -> bool:
    return all(-2 * problem.m <= entry < 2 * problem.m for entry in subproblem)


@dataclass(frozen=True)
class Entry:
    name: str  # checkpoints file their subproblems under it
    build: Callable[[Problem, Settings, Subproblem], Search]
    share: float = 1.0  # of the work, relative to the first entry
    # Whether a subproblem from a file has the right form. Compiled engines take that on trust.
    accepts: Callable[[Problem, Subproblem], bool] = _lists_decisions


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


def _is_path(problem: Problem, subproblem: Subproblem) -> bool:
    return len(subproblem) <= problem.m + 2 * problem.n and set(subproblem) <= {0, 1, 2}


def _suits_auto(problem: Problem, subproblem: Subproblem) -> bool:
    if not subproblem or not problem.weights.any():
        return _lists_decisions(problem, subproblem)
    head, *entries = subproblem
    is_closed = not entries or entries[-1] < 0
    in_range = all(-2 * INFINITY <= entry < 2 * problem.m for entry in entries)
    return head in range(4) and is_closed and in_range


_AUTO = Entry("auto", _auto_search, accepts=_suits_auto)
_CIRCUIT = Entry("circuit", _circuit_search, accepts=_is_path)
_SIMPLE = Entry("simple", _simple_search, accepts=_is_path)
METHODS = {
    method.name: method
    for method in (
        Method("auto", (_AUTO, replace(_CIRCUIT, share=1 / 32))),
        Method("circuit", (_CIRCUIT,)),
        Method("simple", (_SIMPLE,)),
    )
}
COUNT = Method("count", (Entry("auto-count", _auto_counter),), counts=True)
COUNT_BY_SEARCH = Method("count", (Entry("walk", _tour_counter),), counts=True)
