"""A lower bound on a route with one-way streets, by a first-order method.

The linear program has the number of passes of each arc. As many arrive at a vertex as leave it, and
two cross the boundary of a set that divides the stops. No number has an upper limit, so the duals
must be lowered until no reduced cost is negative.
"""

from dataclasses import replace

import numpy as np

from cubictsp._engines.linear.program import price_scale
from cubictsp._engines.linear.routes.first_order import RoughProgram
from cubictsp._engines.linear.routes.formulation import Floats, passing_cuts
from cubictsp._engines.linear.routes.separation import OneWaySeparator
from cubictsp._engines.linear.routes.thin_cuts import Boundaries
from cubictsp._engines.stepwise import Steps
from cubictsp._model.cuts import Cuts
from cubictsp._model.problem import INFINITY, LongArray
from cubictsp._model.route_problem import OneWayProblem

_VIOLATION = 0.1
_ITERATIONS, _MOST_ITERATIONS, _GROWTH = 100, 5_000, 1.03
_ROUNDS_PER_FULL_SEARCH = 3
# It ends once the latter half of its rounds, and at least so many, has gained less than this share.
_LEAST_ROUNDS, _LEAST_GAIN = 30, 1e-4
_WORK_PER_CELL = 5


class OneWayBound:
    def __init__(self, problem: OneWayProblem, seed: int) -> None:
        self._problem, self._separator = problem, OneWaySeparator(problem, seed)
        self._program = RoughProgram(problem, _equations(problem), np.inf)
        self._program.add_cuts(self._separator.first_cuts())
        self._bounds = [0]  # the best after each round
        self.iterations = _ITERATIONS  # of the next round

    @property
    def values(self) -> Floats:
        return self._program.values

    def still_gains(self) -> bool:
        half, best = len(self._bounds) // 2, self._bounds[-1]
        return half < _LEAST_ROUNDS or best - self._bounds[half] > _LEAST_GAIN * best

    def next_round(self) -> Steps[int]:
        """Returns the bound."""
        program, bounds = self._program, self._bounds
        yield from program.improve(self.iterations)
        self.iterations = min(int(_GROWTH * self.iterations), _MOST_ITERATIONS)
        bound = yield from exact_bound(self._problem, program.cuts, *program.duals)
        bounds.append(max(bound, bounds[-1]))
        is_quick = len(bounds) % _ROUNDS_PER_FULL_SEARCH > 0
        program.add_cuts((yield from self._separator.separate(self.values, _VIOLATION, is_quick)))
        return bounds[-1]


def _equations(problem: OneWayProblem) -> Cuts:
    """For each vertex, the arcs that leave it less those that arrive."""
    stars = passing_cuts(Boundaries(*problem.neighbourhoods))
    signs = 2 * (problem.neighbourhoods.halves & 1) - 1
    return replace(stars, coefficients=signs, least=0 * stars.least)


def exact_bound(
    problem: OneWayProblem, cuts: Cuts, potentials: Floats, cut_duals: Floats
) -> Steps[int]:
    """A true bound from any duals. No arc is in a cut twice, and none of the cuts is empty."""
    scale, is_free = price_scale(problem), problem.forced == 0
    potentials, cut_duals = potentials * scale, cut_duals.clip(min=0) * scale
    if not abs(potentials).max() + cut_duals.sum() < INFINITY // 8:
        return 0
    costs = yield from _levelled(problem, scale * problem.weights, potentials.astype(np.int64))
    loads = np.bincount(cuts.edges, cut_duals.repeat(cuts.sizes), problem.m)
    # The share of its cuts' duals that an arc can bear, less a margin for the rounding of floats.
    shares = np.where(is_free & (loads > 0), costs / loads.clip(min=1), 1).clip(max=1) * (1 - 1e-9)
    duals = (cut_duals * np.minimum.reduceat(shares[cuts.edges], cuts.starts[:-1])).astype(np.int64)
    np.subtract.at(costs, cuts.edges, duals.repeat(cuts.sizes))
    yield _WORK_PER_CELL * (len(cuts.edges) + problem.m)
    if (costs[is_free] < 0).any():
        return 0
    return -(-(2 * int(duals.sum()) + int(costs[~is_free].sum())) // scale)


def _levelled(problem: OneWayProblem, costs: LongArray, potentials: LongArray) -> Steps[LongArray]:
    """Costs less the drop in potential, which is lowered until only a forced arc is negative."""
    tails, heads = problem.ends.reshape(-1, 2).T
    while True:
        reduced = costs - potentials[tails] + potentials[heads]
        yield problem.m + 1_000
        if not len(short := np.flatnonzero((reduced < 0) & (problem.forced == 0))):
            return reduced
        np.minimum.at(potentials, tails[short], potentials[tails[short]] + reduced[short])
