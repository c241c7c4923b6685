"""A dense problem without the edges that no better tour uses, by bounds of edges or by prices.

Workers, and the parts of a resumed run, know different bounds and cutoffs, so they thin
differently. They can still exchange subproblems, because each keeps *every* tour of the presolved
problem that is below its cutoff: the presolve after a thinning never chooses among tours.
"""

from typing import TYPE_CHECKING

import numpy as np

from cubictsp._kernel.presolve import presolve
from cubictsp._model.problem import INFINITY, Tour
from cubictsp._model.reduced import Reduced

if TYPE_CHECKING:
    from cubictsp._model.edge_bounds import EdgeBounds
    from cubictsp._model.prices import Prices


class Thinning:
    def __init__(self, base: Reduced, bounds: "EdgeBounds | Prices", most_left: float) -> None:
        """`most_left` is the largest part of the edges that a thinning may leave."""
        self._base, self._bounds, self._most_left = base, bounds, most_left
        self._tried = INFINITY  # the last cutoff

    def thinner(self, view: Reduced, cutoff: int, best: Tour | None) -> Reduced | None:
        """The view itself, unless far fewer edges will do. None if those have no tour.

        The best tour stays, for engines that improve one.
        """
        if cutoff >= self._tried:
            return view
        self._tried, base = cutoff, self._base
        useless = self._bounds.useless(base.reduced_cost(cutoff))
        if len(useless) - np.count_nonzero(useless) > self._most_left * view.problem.m:
            return view
        if best is not None:
            useless[base.reduced_tour(best)] = False
        problem, kept = base.problem.restricted([], np.flatnonzero(useless))
        presolved = presolve(problem, keep_all_tours=True)
        return presolved and base.then(Reduced(problem, kept.take, kept)).then(presolved)
