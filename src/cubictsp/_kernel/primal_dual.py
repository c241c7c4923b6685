"""Approach the optimum of a linear program by primal and dual gradient steps.

The program is: least `costs @ x`, with x between `lowest` and `highest`, the first rows equal to
their sides and the others at least theirs. A step costs two passes over the matrix. Nothing is
solved exactly, nor need be, since any duals give a bound.

This is the primal-dual hybrid gradient method with diagonal step sizes (Pock and Chambolle, 2011),
reflected and drawn towards the point where it began (Lu and Yang, 2024).
"""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Floats, Ints
from numpy.typing import NDArray

from cubictsp._model.cuts import Cuts
from cubictsp._model.grouping import grouped

Singles = NDArray[np.float32]


@cython.final
@cython.cclass
class Iteration:
    """`values` and `duals` are the latest estimates. They are changed in place."""

    work_per_step = cython.declare(cython.longlong, visibility="readonly")
    steps: cython.int
    equations: cython.int
    highest: cython.float
    # The matrix by rows, and again by columns.
    row_starts: Ints
    columns: Ints
    row_entries: Floats
    column_starts: Ints
    rows: Ints
    column_entries: Floats
    # By column. The iterate itself may leave the bounds.
    costs: Floats
    lowest: Floats
    column_steps: Floats
    values: Floats
    x: Floats
    first_x: Floats
    reflected: Floats
    # By row.
    sides: Floats
    row_steps: Floats
    duals: Floats
    y: Floats
    first_y: Floats

    def __init__(
        self,
        rows: Cuts,
        equations: int,
        costs: Singles,
        lowest: Singles,
        primal_weight: float | NDArray[np.float64],
        values: Singles,
        duals: Singles,
        highest: float = 1,
    ) -> None:
        """`primal_weight` is the change of a reduced cost that matters, in all rows or in each."""
        owners = np.arange(len(rows), dtype=np.int32).repeat(rows.sizes)
        entries = rows.coefficients.astype(np.float32)
        self.row_starts, self.columns, self.row_entries = rows.starts, rows.edges, entries
        self.column_starts, cells = grouped(rows.edges, len(costs))
        self.rows, self.column_entries = owners[cells], entries[cells]
        weights = np.broadcast_to(primal_weight, len(rows))
        column_sums = np.bincount(rows.edges, np.abs(entries) * weights[owners], len(costs))
        row_sums = np.bincount(owners, np.abs(entries), len(rows)) / weights
        self.column_steps = (1 / column_sums.clip(min=1e-9)).astype(np.float32)
        self.row_steps = (1 / row_sums.clip(min=1e-9)).astype(np.float32)
        self.costs, self.lowest, self.sides = costs, lowest, rows.least.astype(np.float32)
        self.values, self.x, self.first_x = values, values.copy(), values.copy()
        self.duals, self.y, self.first_y = duals, duals.copy(), duals.copy()
        self.reflected = values.copy()
        self.equations, self.highest = equations, highest
        self.work_per_step = 1 + (len(entries) + 2 * len(costs) + 2 * len(rows)) // 5

    def advance(self, steps: cython.int) -> None:
        with cython.nogil:
            for _ in range(steps):
                self.steps += 1
                pull: cython.float = 1.0 / (self.steps + 1)
                self._move_values(pull)
                self._move_duals(pull)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_values(self, pull: cython.float) -> cython.void:
        highest: cython.float = self.highest
        column: cython.int
        cell: cython.int
        for column in range(self.costs.shape[0]):
            reduced: cython.float = self.costs[column]
            for cell in range(self.column_starts[column], self.column_starts[column + 1]):
                reduced -= self.column_entries[cell] * self.y[self.rows[cell]]
            value: cython.float = self.x[column] - self.column_steps[column] * reduced
            value = min(max(value, self.lowest[column]), highest)
            reflected: cython.float = value + value - self.x[column]
            self.values[column], self.reflected[column] = value, reflected
            self.x[column] = reflected + pull * (self.first_x[column] - reflected)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_duals(self, pull: cython.float) -> cython.void:
        zero: cython.float = 0
        row: cython.int
        cell: cython.int
        for row in range(self.sides.shape[0]):
            missing: cython.float = self.sides[row]
            for cell in range(self.row_starts[row], self.row_starts[row + 1]):
                missing -= self.row_entries[cell] * self.reflected[self.columns[cell]]
            dual: cython.float = self.y[row] + self.row_steps[row] * missing
            if row >= self.equations:
                dual = max(dual, zero)
            reflected: cython.float = dual + dual - self.y[row]
            self.duals[row] = dual
            self.y[row] = reflected + pull * (self.first_y[row] - reflected)
