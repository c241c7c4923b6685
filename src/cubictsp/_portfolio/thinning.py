"""A dense problem without the edges that no better tour uses, by the latest bounds or prices.

Workers, and the parts of a resumed run, know different bounds and cutoffs, so they thin
differently. They can still exchange subproblems, because each keeps *every* tour of the presolved
problem that is below its cutoff: the presolve after a thinning never chooses among tours.
"""

from typing import TYPE_CHECKING

import numpy as np

from cubictsp._kernel.presolve import presolve
from cubictsp._model.problem import INFINITY, Tour
from cubictsp._model.reduced import Reduced
from cubictsp._portfolio.tuning import Tuning

if TYPE_CHECKING:
    from cubictsp._model.edge_bounds import EdgeBounds
    from cubictsp._model.prices import Prices


class Thinning:
    """`view` is the thinnest so far. It is None once that has turned out to have no tour."""

    def __init__(self, presolved: Reduced, tuning: Tuning) -> None:
        self.view: Reduced | None = presolved
        self._tuning = tuning
        self._known: tuple[Reduced, EdgeBounds | Prices] | None = None
        self._tried = INFINITY  # the cutoff at which the known bounds were last tried

    def learn(self, view: Reduced, bounds: "EdgeBounds | Prices") -> None:
        self._known, self._tried = (view, bounds), INFINITY

    def is_ready(self, clock: float, memory: int) -> bool:
        """Whether to begin a proof on the view. While it is large, a better tour is worth more."""
        m, tuning = self._edges_if_dense(), self._tuning
        fits = tuning.proof_bytes_per_edge * m <= memory
        return fits and clock >= tuning.proof_delay_per_pair * m**2

    def thin(self, cutoff: int, best: Tour | None) -> bool:
        """Whether there is a new view. The best tour stays in it, for engines that improve one."""
        if self._known is None or cutoff >= self._tried or not (m := self._edges_if_dense()):
            return False
        self._tried, (base, bounds) = cutoff, self._known
        useless = bounds.useless(base.reduced_cost(cutoff))
        if len(useless) - np.count_nonzero(useless) > self._tuning.worth_thinning * m:
            return False
        if best is not None:
            useless[base.reduced_tour(best)] = False
        problem, kept = base.problem.restricted([], np.flatnonzero(useless))
        presolved = presolve(problem, keep_all_tours=True)
        self.view = presolved and base.then(Reduced(problem, kept.take, kept)).then(presolved)
        return True

    def _edges_if_dense(self) -> int:
        problem = self.view and self.view.problem
        return problem.m if problem and self._tuning.is_dense(problem) else 0
