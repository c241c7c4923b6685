"""Whether some edges are a tour of a problem, or a route of a `WalkProblem`."""

import numpy as np
from numpy.typing import NDArray

from cubictsp._kernel.forest import components
from cubictsp._model.problem import Problem, Tour
from cubictsp._model.route_problem import OneWayProblem, RouteProblem, WalkProblem


def is_tour(problem: Problem, edges: Tour) -> bool:
    if edges.ndim != 1 or not len(edges) or edges.min() < 0 or edges.max() >= problem.m:
        return False
    passes = np.bincount(edges, minlength=problem.m)
    has_forced = bool((passes[problem.forced > 0] == 1).all())
    return has_forced and _is_closed(problem, edges) and is_connected(problem, passes > 0)


def is_connected(problem: Problem, is_used: NDArray[np.bool_]) -> bool:
    """Whether these edges, and the vertices that a tour must touch, are one component."""
    used = Problem.of(problem.n, problem.ends[is_used.repeat(2)])
    is_required = problem.required > 0 if isinstance(problem, WalkProblem) else True
    numbers = components(used)[(used.degrees > 0) | is_required]
    return bool(numbers.min() == numbers.max())


def _is_closed(problem: Problem, edges: Tour) -> bool:
    pairs = problem.ends.reshape(-1, 2)[edges]
    if isinstance(problem, OneWayProblem):
        return np.array_equal(*np.sort(pairs.T))
    if isinstance(problem, RouteProblem):
        is_odd = np.bincount(pairs[edges % 2 == 0].ravel()) % 2
        return np.bincount(edges >> 1).max() == 1 and not is_odd.any()
    return np.bincount(edges).max() == 1 and bool((np.bincount(pairs.ravel()) == 2).all())
