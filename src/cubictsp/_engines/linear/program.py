"""The linear program: a variable for each edge, an equation for each vertex, and cuts.

Nothing that the simplex method computes is trusted. Its duals are rounded and turned into `Prices`,
and only those, being exact, bound or prune anything.
"""

from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._engines.linear.cut import Cut, as_definitions, as_rows, with_recipes
from cubictsp._engines.linear.simplex import Simplex, SimplexStatus
from cubictsp._engines.stepwise import Steps
from cubictsp._model.ordered import median
from cubictsp._model.prices import Prices
from cubictsp._model.problem import ByteArray, Problem

_FINEST_SCALE = 2**24
ROOM = 2**55  # for a scaled dual, or the sum of the scaled weights
_RAY_SCALE = 2**30
# Costs are counted in a middling one, so that a few huge ones do not hide the differences among
# the rest. The unit is larger only if a cost would be above this.
_DEAREST = 1e5
# Noise breaks ties among the costs. It is at most this part of the unit, and adds at most the
# second amount to a tour.
_NOISE, _NOISE_PER_TOUR = 1e-5, 0.1
_ERROR_PER_VERTEX = 1e-9
_CUTS_PER_VERTEX, _SPARE_CUTS = 4, 200
_ITERATIONS_PER_ROW = 50
_CALL_WORK = 2_000


def price_scale(problem: Problem) -> int:
    return max(1, min(_FINEST_SCALE, ROOM // (int(abs(problem.weights).sum()) + 1)))


class LinearProgram:
    """The relaxation of a problem. `lower` and `upper` bound its variables."""

    def __init__(self, problem: Problem) -> None:
        n, m = problem.n, problem.m
        self.cuts: list[Cut] = []
        self.objective = -np.inf
        self._problem = problem
        self._status = SimplexStatus.UNFINISHED
        self._steps = np.zeros(0)  # each row is divided by the step of its cut
        self._columns: dict[Cut, int] = {}  # the variable of each cut
        self._most_cuts = _CUTS_PER_VERTEX * n + _SPARE_CUTS
        self._scale = price_scale(problem)
        # Every tour has n edges, so a common part of the weights is left out.
        self._middle = int(median(problem.weights))
        costs = (problem.weights - self._middle).astype(np.float64)
        self._unit = max(median(np.abs(costs)), float(np.abs(costs).max()) / _DEAREST, 1)
        noise = np.random.default_rng(0).random(m) * min(_NOISE * self._unit, _NOISE_PER_TOUR / n)
        self._simplex = Simplex((costs + noise) / self._unit, n + self._most_cuts)
        starts, halves = problem.neighbourhoods
        self._simplex.add_rows(starts, halves >> 1, np.ones(2 * m), np.full(n, 2.0), True)
        self.set_bounds(problem.forced.copy(), np.ones(m, np.uint8))

    @property
    def iterations(self) -> int:
        return self._simplex.iterations

    def set_bounds(self, lower: ByteArray, upper: ByteArray) -> None:
        self.lower, self.upper = lower, upper
        self._simplex.set_bounds(lower, upper)

    def add_cuts(self, cuts: list[Cut]) -> list[Cut]:
        """Add the new ones and their members, as far as there is room. Returns the former."""
        known, added = len(self.cuts), []
        for cut in cuts:
            if cut not in self._columns and self._enter(cut):
                added.append(cut)
        new = self.cuts[known:]
        self._simplex.add_rows(*as_definitions(new, self._columns), False)
        self._steps = np.append(self._steps, [cut.step for cut in new])
        return added

    def _enter(self, cut: Cut) -> bool:
        has_members = all(each in self._columns or self._enter(each) for each in cut.members)
        if not has_members or len(self.cuts) == self._most_cuts:
            return False
        self._columns[cut] = self._problem.m + self._problem.n + len(self.cuts)
        self.cuts.append(cut)
        return True

    def drop_loose_cuts(self) -> list[Cut]:
        """Take out and return those that bind neither themselves nor as members."""
        n, first = self._problem.n, self._problem.m + self._problem.n
        keep = (~self._simplex.loose_rows()[n:]).tolist()
        for row in range(len(keep) - 1, -1, -1):
            for member in self.cuts[row].members if keep[row] else ():
                keep[self._columns[member] - first] = True
        if all(keep):
            return []
        self._simplex.keep_rows(np.append(np.ones(n, np.uint8), keep))
        dropped = [cut for cut, stays in zip(self.cuts, keep, strict=True) if not stays]
        self.cuts = [*compress(self.cuts, keep)]
        self._columns = dict(zip(self.cuts, count(first)))
        self._steps = self._steps[keep]
        return dropped

    def solve(self, cutoff: int) -> Steps[bool]:
        """Run the dual simplex method. False if it reaches the cutoff, or makes no headway."""
        simplex, limit = self._simplex, self._limit(cutoff)
        rows = self._problem.n + len(self.cuts)
        # Each pause counts too, so that this ends even if no iteration succeeds.
        last = simplex.iterations + _ITERATIONS_PER_ROW * rows
        self._status = SimplexStatus.UNFINISHED
        while self._status is SimplexStatus.UNFINISHED and simplex.iterations < (last := last - 1):
            before = simplex.work
            self._status = simplex.run(limit, WORK_PER_MILLISECOND)
            yield simplex.work - before + _CALL_WORK
        self.objective = self._cost(simplex.objective)
        if self._status in (SimplexStatus.CUT_OFF, SimplexStatus.INFEASIBLE):
            self.objective = cutoff
        return self._status is SimplexStatus.OPTIMAL

    def trial(self, edge: int, used: bool, cutoff: int, iterations: int) -> Steps[float]:
        """About the objective if a fractional edge were decided. Changes nothing."""
        before, limit = self._simplex.work, self._limit(cutoff)
        reached = self._simplex.trial(edge, used, limit, iterations)
        yield self._simplex.work - before
        return cutoff if reached >= limit else self._cost(reached)

    def _limit(self, cutoff: int) -> float:
        """An objective that is so far above the cutoff that the exact bound will be too."""
        n = self._problem.n
        return (cutoff - n * self._middle - 0.5) / self._unit + _ERROR_PER_VERTEX * n

    def _cost(self, objective: float) -> float:
        return objective * self._unit + self._problem.n * self._middle

    def values(self) -> NDArray[np.float64]:
        return self._simplex.values()

    def prices(self, to_report: bool = False) -> Prices | None:
        """Exact prices, from the last duals, for the tours within the bounds."""
        duals = self._simplex.duals() * self._unit
        duals[: self._problem.n] += self._middle / 2
        return self._rounded(self._problem, self._scale, duals * self._scale, to_report)

    def is_proved_infeasible(self) -> bool:
        """Whether a ray of the dual shows that, with no weights, a tour would cost more than 0."""
        if self._status is not SimplexStatus.INFEASIBLE or not (ray := self._simplex.ray()).any():
            return False
        weightless = self._problem.with_weights(np.zeros(self._problem.m, np.int64))
        prices = self._rounded(weightless, 1, ray * (_RAY_SCALE / np.abs(ray).max()), False)
        return prices is not None and prices.base > 0

    def _rounded(
        self, problem: Problem, scale: int, duals: NDArray[np.float64], to_report: bool
    ) -> Prices | None:
        if not np.abs(duals).max() < ROOM:
            return None
        n = problem.n
        vertex_duals = np.rint(duals[:n]).astype(np.int64)
        cut_duals = np.rint(duals[n:] / self._steps).astype(np.int64)
        cuts = [*compress(self.cuts, (cut_duals > 0).tolist())]
        rows = with_recipes(cuts) if to_report else as_rows(cuts)
        fixed = np.where(self.lower == self.upper, self.lower, np.int8(-1))
        return Prices.of(problem, scale, vertex_duals, rows, cut_duals[cut_duals > 0], fixed)
