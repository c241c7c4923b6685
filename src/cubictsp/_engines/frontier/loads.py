"""How much the frontier adds to a table. This only guides the choice of a decomposition.

Each edge has a load. A vertex of the frontier weighs as much as its edges on the lighter side, up
to a cap, since a state does not tell which of those edges are used.
"""

from typing import NamedTuple

import numpy as np

from cubictsp._model.ordered import median
from cubictsp._model.prices import Prices
from cubictsp._model.problem import IntArray, Problem
from cubictsp._model.route_problem import RouteProblem

FULL_LOAD = 16
# An edge that is always used still has a partner to be told apart.
_FORCED_LOAD = 12
# A vertex that can have degree 0, 1 or 2 adds a little more than one with a single edge.
_PLAIN_CAP = 21
# With prices: the loads of an edge that is dear to change, and of one that is free to change.
_RIGID_LOAD, _LOOSE_LOAD = 10, 22


class Loads(NamedTuple):
    edges: IntArray
    cap: int
    # With each full load: how a table grows, and how the pairs of a join do.
    growth: float = 2.4
    pair_growth: float = 2.4


def plain_loads(problem: Problem) -> Loads:
    if isinstance(problem, RouteProblem):
        return Loads(np.full(problem.m, FULL_LOAD // 2, np.int32), FULL_LOAD + 2, 4.9, 3.6)
    return Loads(np.where(problem.forced, _FORCED_LOAD, FULL_LOAD).astype(np.int32), _PLAIN_CAP)


def priced_loads(problem: Problem, prices: Prices) -> Loads:
    """Few states within a ceiling differ on an edge that costs much slack to change."""
    if isinstance(problem, RouteProblem):
        return plain_loads(problem)
    change = np.abs(prices.reduced + _neighbours_preference(problem, prices))
    typical = np.minimum(change, 4 * median(change)).mean()
    looseness = np.exp(-change / (1.5 * typical + 1)) * (problem.forced == 0)
    edges = np.rint(_RIGID_LOAD + (_LOOSE_LOAD - _RIGID_LOAD) * looseness).astype(np.int32)
    return Loads(edges, _LOOSE_LOAD + 4)


def _neighbours_preference(problem: Problem, prices: Prices) -> np.ndarray:
    """For each edge, how much more slack the other edges at its ends have if it is used.

    Then each end needs one other edge instead of two, and so saves the second cheapest.
    """
    reduced = prices.reduced.repeat(2).astype(float)
    by_price = np.lexsort((reduced, problem.ends))
    starts = problem.neighbourhoods.starts
    ranks = np.empty(len(by_price), np.intp)
    ranks[by_price] = np.arange(len(by_price))
    second = starts[problem.ends] + 1 + (ranks <= starts[problem.ends] + 1)
    saved = reduced[by_price[np.minimum(second, starts[problem.ends + 1] - 1)]]
    return -saved.reshape(-1, 2).sum(axis=1)
