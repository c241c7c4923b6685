"""The linear program of a route. It speaks of the problem's edges, and keeps its columns inside."""

import numpy as np

from cubictsp._engines.linear.program import LinearProgram, price_scale
from cubictsp._engines.linear.routes.formulation import (
    Floats,
    column_bounds,
    column_prices,
    columns_of,
    edge_prices,
    edge_values,
)
from cubictsp._engines.linear.simplex import Simplex, SimplexStatus
from cubictsp._engines.stepwise import Steps
from cubictsp._model.cuts import Cuts
from cubictsp._model.prices import Prices
from cubictsp._model.problem import ByteArray
from cubictsp._model.route_problem import RouteProblem

_ROWS_PER_LINK, _SPARE_ROWS = 4, 200
# Noise breaks ties among the costs: at most this part of their mean, and this much in all.
_NOISE, _NOISE_IN_ALL = 1e-5, 0.1
_ERROR_PER_VERTEX = 1e-9
_RAY_SCALE = 2**30
# Rounds that a short cut, and a long one, may be loose before it is dropped.
_PATIENCE, _LONG_PATIENCE, _LONG = 10, 2, 30


class RouteProgram(LinearProgram):
    def __init__(self, problem: RouteProblem) -> None:
        self.rows, self.cuts, self.objective = Cuts.none(), [], -np.inf
        self._problem, self._status = problem, SimplexStatus.UNFINISHED
        self._by_column = columns = columns_of(problem)
        self._scale = price_scale(columns)
        self._idle = np.zeros(0, np.int32)
        self._most_cuts = _ROWS_PER_LINK * problem.links.m + _SPARE_ROWS
        self._unit = max(float(abs(columns.weights).mean()), 1)
        noise = np.random.default_rng(0).random(columns.m)
        noise *= min(_NOISE * self._unit, _NOISE_IN_ALL / problem.n)
        self._simplex = Simplex((columns.weights + noise) / self._unit, self._most_cuts)
        self.set_bounds(problem.forced.copy(), np.ones(problem.m, np.uint8))

    def set_bounds(self, lower: ByteArray, upper: ByteArray) -> None:
        """To take an edge is to leave out its partner."""
        self.lower, self.upper = lower, upper & ~lower.reshape(-1, 2)[:, ::-1].reshape(-1)
        self._overpaid = int(self._problem.weights[1::2][lower[1::2] > 0].sum())
        self._column_bounds = column_bounds(self.lower, self.upper)
        self._simplex.set_bounds(*self._column_bounds)

    def add_rows(self, rows: Cuts) -> bool:
        """As far as there is room. Returns whether any was added."""
        rows = rows[np.arange(len(rows)) < self._most_cuts - len(self.rows)]
        entries, least = rows.coefficients.astype(np.float64), rows.least.astype(np.float64)
        self._simplex.add_rows(rows.starts, rows.edges, entries, least, False)
        self.rows, self._idle = self.rows + rows, np.pad(self._idle, (0, len(rows)))
        return len(rows) > 0

    def drop_idle_rows(self) -> None:
        self._idle = (self._idle + 1) * self._simplex.loose_rows()
        keep = self._idle <= np.where(self.rows.sizes > _LONG, _LONG_PATIENCE, _PATIENCE)
        keep |= self.rows.excess(self.column_values()) < 1e-3
        if not keep.all():
            self._simplex.keep_rows(keep.view(np.uint8))
            self.rows, self._idle = self.rows[keep], self._idle[keep]

    def trial(self, edge: int, used: bool, cutoff: int, iterations: int) -> Steps[float]:
        """For a "twice" edge, only its likelier direction is tried."""
        column, links = edge >> 1, self._problem.m // 2
        if edge & 1:
            arcs = self.column_values()[links + edge - 1 : links + edge + 1]
            column = links + edge - 1 + int(arcs.argmax())
        return super().trial(column, used, cutoff, iterations)

    def _limit(self, cutoff: int) -> float:
        return (cutoff + self._overpaid - 0.5) / self._unit + _ERROR_PER_VERTEX * self._problem.n

    def _cost(self, objective: float) -> float:
        return objective * self._unit - self._overpaid

    def column_values(self) -> Floats:
        return self._simplex.values()

    def values(self) -> Floats:
        return edge_values(self.column_values())

    def prices(self, to_report: bool = False) -> Prices | None:
        columns, duals = self._by_column, self._simplex.duals() * self._unit
        prices = column_prices(columns, self._scale, self.rows, duals, self._column_bounds)
        return prices and edge_prices(prices, self._overpaid)

    def is_proved_infeasible(self) -> bool:
        if self._status is not SimplexStatus.INFEASIBLE or not (ray := self._simplex.ray()).any():
            return False
        weightless = self._by_column.with_weights(np.zeros(self._by_column.m, np.int64))
        duals = ray / abs(ray).max()
        prices = column_prices(weightless, _RAY_SCALE, self.rows, duals, self._column_bounds)
        return prices is not None and prices.base > 0
