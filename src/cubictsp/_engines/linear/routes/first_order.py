"""The linear program of a route, solved roughly by steps that each take linear time."""

import numpy as np

from cubictsp._engines.linear.routes.formulation import Floats
from cubictsp._engines.stepwise import Steps
from cubictsp._kernel.primal_dual import Iteration
from cubictsp._model.cuts import Cuts
from cubictsp._model.problem import Problem

# A dual moves by about this share of the weights in its cut, for each unit of violation.
_DUAL_STEP = 0.12
_LOOSE = 0.1
# The edges of a hub weigh nothing, and yet its dual must go as far as the network is wide.
_HUB_DEGREE, _HUB_STEP_PER_EDGE = 100, 0.02
_FORCED_COST = 1e6  # keeps a forced edge at 1


class RoughProgram:
    """A variable from 0 to `highest` for each edge of a problem, and cuts."""

    def __init__(self, problem: Problem, equations: Cuts | None = None, highest: float = 1) -> None:
        self._problem, self._highest = problem, highest
        self._equations, self.cuts = equations or Cuts.none(), Cuts.none()
        self._unit = float(abs(problem.weights).mean()) + 1
        costs = problem.weights / self._unit
        self._sizes = abs(costs) + 0.01
        self._costs = np.where(problem.forced, _FORCED_COST, costs).astype(np.float32)
        self._lowest = problem.forced.astype(np.float32)
        self._values = self._lowest.copy()
        self._duals = np.zeros(len(self._equations), np.float32)

    @property
    def values(self) -> Floats:
        return self._values.astype(np.float64)

    @property
    def duals(self) -> list[Floats]:
        """Those of the equations, and those of the cuts."""
        return np.split(self._duals.astype(np.float64) * self._unit, [len(self._equations)])

    def add_cuts(self, cuts: Cuts) -> None:
        """Those with no dual and much excess make room."""
        keep = (self.duals[1] > 0) | (self.cuts.excess(self.values) < _LOOSE)
        self.cuts = self.cuts[keep] + cuts
        dropped = len(self._equations) + np.flatnonzero(~keep)
        self._duals = np.pad(np.delete(self._duals, dropped), (0, len(cuts)))

    def binding_cuts(self) -> Cuts:
        return self.cuts[self.duals[1] > 0]

    def improve(self, steps: int) -> Steps[None]:
        rows = self._equations + self.cuts
        weights = (
            np.add.reduceat(self._sizes[rows.edges], rows.starts[:-1]) * _DUAL_STEP / rows.sizes
        )
        hubs = np.flatnonzero(self._equations.sizes > _HUB_DEGREE)
        weights[hubs] = _HUB_STEP_PER_EDGE * rows.sizes[hubs]
        iteration = Iteration(
            rows,
            len(self._equations),
            self._costs,
            self._lowest,
            weights,
            self._values,
            self._duals,
            self._highest,
        )
        yield 25 * iteration.work_per_step
        for _ in range(steps):
            iteration.advance(1)
            yield iteration.work_per_step + 100
