"""A lower bound for runs whose engines offer none, in linear time.

Each vertex pays for its forced edges and for the cheapest others that make up two. That pays for
each edge of a tour at both ends.
"""

import numpy as np

from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.route_problem import OneWayProblem, RouteProblem


def degree_bound(problem: Problem) -> int:
    if not problem.weights.any():
        return 0
    if isinstance(problem, RouteProblem):
        return _route_bound(problem)
    if isinstance(problem, OneWayProblem):  # each required vertex is left
        least = np.full(problem.n, INFINITY)
        np.minimum.at(least, problem.ends[::2], problem.weights)
        return int(least[problem.required > 0].sum())
    is_forced = problem.forced.repeat(2) > 0
    wanted = 2 - np.bincount(problem.ends[is_forced], minlength=problem.n)
    ends, weights = problem.ends[~is_forced], problem.weights.repeat(2)[~is_forced]
    least, second = np.full(problem.n, INFINITY), np.full(problem.n, INFINITY)
    np.minimum.at(least, ends, weights)
    is_least = weights == least[ends]
    np.minimum.at(second, ends[~is_least], weights[~is_least])
    np.copyto(second, least, where=np.bincount(ends[is_least], minlength=problem.n) > 1)
    paid = np.concatenate([least[wanted >= 1], second[wanted >= 2]])
    twice = 2 * int(problem.weights[problem.forced > 0].sum()) + int(paid[paid < INFINITY].sum())
    return -(-twice // 2)


def _route_bound(problem: RouteProblem) -> int:
    """All negative edges are taken. A required vertex pays for two passes at its cheapest rate."""
    once, twice = problem.weights.clip(min=0).reshape(-1, 2).T
    rates = np.full(problem.n, INFINITY)
    np.minimum.at(rates, problem.links.ends, np.minimum(once, twice // 2).repeat(2))
    return int(problem.weights.clip(max=0).sum() + rates[problem.required > 0].sum())
