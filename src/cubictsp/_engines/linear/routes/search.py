"""Branch and cut for a route. A large network first gets its bound from a first-order method."""

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.interface import Goal
from cubictsp._engines.linear.branching import PseudoCosts, Series, fractional_edges
from cubictsp._engines.linear.program import price_scale
from cubictsp._engines.linear.routes.first_order import RoughProgram
from cubictsp._engines.linear.routes.formulation import (
    Floats,
    column_prices,
    columns_of,
    edge_prices,
    edge_values,
)
from cubictsp._engines.linear.routes.program import RouteProgram
from cubictsp._engines.linear.routes.separation import RouteSeparator
from cubictsp._engines.linear.search import LinearSearch
from cubictsp._engines.route_making import first_route, rounded_route
from cubictsp._engines.stepwise import Steps
from cubictsp._kernel.tour_check import is_tour
from cubictsp._model.cuts import Cuts
from cubictsp._model.problem import INFINITY
from cubictsp._model.route_problem import RouteProblem

_BYTES_PER_LINK, _ROUGH_BYTES_PER_LINK = 4_000, 1_200
_VIOLATION, _ROUGH_VIOLATION = 0.02, 0.1
# Rounds end once so many have closed less than this share of the gap.
_ROUGH_TAIL, _ROOT_TAIL, _NODE_TAIL = (12, 0.005), (12, 0.01), (2, 0.05)
_LEAST_ROUGH_VERTICES = 500
_ROUGH_ROUNDS, _ROUGH_ITERATIONS = 100, 100
# Of so many rough rounds, all but one seek only the cuts around small sets.
_ROUNDS_PER_FULL_SEARCH = 3
_ROUNDS_PER_ROUNDING = 8


class RouteSearch(LinearSearch):
    goals = Goal.ROUTE
    graphs = RouteProblem
    _problem: RouteProblem
    _program: RouteProgram

    def _steps(self) -> Steps[bool]:
        problem, memory = self._problem, self._settings.memory
        if self._cutoff == INFINITY:
            self._offer((yield from first_route(problem)))
        self._separator = RouteSeparator(problem, self._settings.seed)
        cuts, links = self._separator.first_cuts(), problem.links.m
        if problem.n >= _LEAST_ROUGH_VERTICES and memory > _ROUGH_BYTES_PER_LINK * links:
            cuts = yield from self._bound_roughly(cuts)
        if (room := memory - _BYTES_PER_LINK * links) <= 0:
            return False
        self._program, self._pseudo_costs = RouteProgram(problem), PseudoCosts(problem)
        self._program.add_rows(cuts)
        return (yield from self._search(room))

    def _bound_roughly(self, cuts: Cuts) -> Steps[Cuts]:
        """Returns the cuts that matter, which the simplex method would be slow to collect."""
        columns = columns_of(self._problem)
        program, bounds, best = RoughProgram(columns), [], None
        for turn in range(1, _ROUGH_ROUNDS):
            program.add_cuts(cuts)
            yield from program.improve(_ROUGH_ITERATIONS)
            prices = column_prices(columns, price_scale(columns), program.cuts, program.duals[1])
            if prices is not None and prices.bound > self._bound:
                self._raise_bound((best := prices).bound)
            if turn % _ROUNDS_PER_ROUNDING == 2:
                yield from self._round(edge_values(program.values))
            bounds.append(float(self._bound))
            if self._gains_little(bounds, *_ROUGH_TAIL):
                break
            is_quick = turn % _ROUNDS_PER_FULL_SEARCH > 0
            cuts = yield from self._separator.separate(program.values, _ROUGH_VIOLATION, is_quick)
        if best is not None and self._settings.is_main:
            self._news["prices"] = edge_prices(best)
        return program.binding_cuts()

    def _add_cuts(self, values: Floats) -> Steps[bool]:
        self._counters["cut_rounds"] += 1
        if self._counters["cut_rounds"] % _ROUNDS_PER_ROUNDING == 0:
            yield from self._round(values)
        cuts = yield from self._separator.separate(self._program.column_values(), _VIOLATION)
        if len(cuts):
            self._program.drop_idle_rows()
        return self._program.add_rows(cuts)

    def _tails_off(self, objectives: list[float]) -> bool:
        return self._gains_little(objectives, *_NODE_TAIL if self._current else _ROOT_TAIL)

    def _gains_little(self, bounds: list[float], rounds: int, share: float) -> bool:
        gap = self._cutoff - bounds[-1]
        return len(bounds) > rounds and bounds[-1] - bounds[-1 - rounds] <= share * gap

    def _round(self, values: Floats) -> Steps[None]:
        self._offer((yield from rounded_route(self._problem, values)))

    def _offer_if_tour(self, used: NDArray[np.bool_]) -> None:
        if is_tour(self._problem, tour := np.flatnonzero(used).astype(np.int32)):
            self._offer(tour)

    def _choose(self, values: Floats) -> Steps[Series | None]:
        """A "once" edge if there is one. With those decided, the rest is mostly whole."""
        yield from self._round(values)
        is_open = (self._program.lower < self._program.upper) & fractional_edges(values)
        if is_open[::2].any():
            values = np.where(np.arange(len(values)) % 2, 0, values)
        return (yield from super()._choose(values))
