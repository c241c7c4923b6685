"""Whether some edges are a tour of a problem."""

import numpy as np

from cubictsp._kernel.forest import depth_first_forest
from cubictsp._model.problem import Problem, Tour
from cubictsp._model.route_problem import RouteProblem


def is_tour(problem: Problem, edges: Tour) -> bool:
    if edges.ndim != 1 or not len(edges) or edges.min() < 0 or edges.max() >= problem.m:
        return False
    if np.bincount(edges).max() > 1 or problem.forced[edges].sum() < problem.forced.sum():
        return False
    pairs = problem.ends.reshape(-1, 2)[edges]
    degrees = np.bincount(pairs.ravel(), minlength=problem.n)
    if isinstance(problem, RouteProblem):
        is_even = not (np.bincount(pairs[edges % 2 == 0].ravel()) % 2).any()
        fits = (
            is_even and np.bincount(edges // 2).max() == 1 and degrees[problem.required > 0].all()
        )
    else:
        fits = (degrees == 2).all()
    pieces = len(depth_first_forest(Problem.of(problem.n, pairs)).trees)
    return bool(fits and pieces == 1 + np.count_nonzero(degrees == 0))
