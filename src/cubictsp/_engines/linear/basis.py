"""The basic columns of the simplex method, and systems of equations in them.

They are factored as L D U, and numbered by their *place* in that order, as are the rows. Later
exchanges of a column are kept as etas.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.etas import Etas
from cython.cimports.cubictsp._engines.linear.markowitz import Elimination
from cython.cimports.cubictsp._engines.linear.storage import (
    BLOCK_BITS,
    Line,
    SparseLines,
    SparseVector,
)
from cython.cimports.cubictsp._engines.linear.triangle import Triangle

# Once this part of a solution is mostly not zero, it no longer pays to look for zeros.
DENSE = cython.declare(cython.double, 0.12)


class Basis:
    def __init__(self, most: int) -> None:
        self.size = self.work = self.density = 0
        self.elimination, self.etas = Elimination(most), Etas(most)
        self.lower, self.lower_transposed = Triangle(most), Triangle(most)
        self.upper, self.upper_transposed = Triangle(most), Triangle(most)
        self.inverse_pivots = np.zeros(most + (1 << BLOCK_BITS))
        self.variables, self.place_of_row, self.row_at, self.spare = np.zeros((4, most), np.int32)

    def factor(self, columns: SparseLines, first_slack: cython.int) -> cython.int:
        """Reorders `variables`. If rounding errors have made them dependent, takes the slacks."""
        i: cython.int
        while not self._eliminate(columns, first_slack):
            for i in range(self.size):
                self.variables[i] = first_slack + i
        for i in range(self.size):
            self.variables[self.elimination.column_step[i]] = self.spare[i]
            self.place_of_row[i] = self.elimination.row_step[i]
            self.row_at[self.place_of_row[i]] = i
            self.inverse_pivots[i] = 1 / self.elimination.pivots[i]
        places: cython.p_int = cython.address(self.place_of_row[0])
        self.lower.fill(self.elimination.lower, self.size, places, False)
        self.lower_transposed.fill(self.elimination.lower, self.size, places, True)
        places = cython.address(self.elimination.column_step[0])
        self.upper.fill(self.elimination.upper, self.size, places, True)
        self.upper_transposed.fill(self.elimination.upper, self.size, places, False)
        self.etas.count, self.etas.size, self.eta_work = 0, self.size, 0
        self.factor_work = self.elimination.work + 10 * self.size
        self.factor_work += self.lower.starts[self.size] + self.upper.starts[self.size]
        self.work += self.factor_work
        return 0

    def _eliminate(self, columns: SparseLines, first_slack: cython.int) -> cython.int:
        """Whether the columns are independent."""
        place: cython.int
        i: cython.int
        self.elimination.begin(self.size)
        for place in range(self.size):
            self.spare[place] = self.variables[place]
            if self.spare[place] >= first_slack and columns.at[self.spare[place]].size == 1:
                self.elimination.take(self.spare[place] - first_slack, place, -1)
        for place in range(self.size):
            line: cython.pointer[Line] = columns.at + self.spare[place]
            for i in range(line.size if self.elimination.column_step[place] < 0 else 0):
                self.elimination.put(line.entries[i].index, place, line.entries[i].value)
        self.elimination.run()
        return self.elimination.steps == self.size

    def solve(self, vector: SparseVector) -> cython.void:
        """Turn a column into the multiples of the basic ones that sum to it, and collect them."""
        self._solve_factors(self.lower, self.upper, vector)
        work: cython.longlong = self.etas.solve(vector)
        self.eta_work += work
        self.work += work
        self._collect(vector)

    def solve_transposed(self, vector: SparseVector) -> cython.void:
        """The same for the rows of the basis."""
        vector.collect(self.size)
        self.work += self.etas.solve_transposed(vector)
        self._solve_factors(self.upper_transposed, self.lower_transposed, vector)
        self._collect(vector)

    def _solve_factors(self, first: Triangle, last: Triangle, vector: SparseVector) -> cython.void:
        values: cython.p_double = vector.values
        inverse: cython.p_double = cython.address(self.inverse_pivots[0])
        is_dense: cython.bint = self.density > DENSE
        block: cython.int
        place: cython.int
        if is_dense:
            vector.touch_all(self.size)
        self.work += first.solve_dense(vector) if is_dense else first.solve_sparse(vector)
        for block in range((self.size >> BLOCK_BITS) + 1):
            if vector.is_touched[block]:
                for place in range(block << BLOCK_BITS, (block + 1) << BLOCK_BITS):
                    values[place] *= inverse[place]
        self.work += last.solve_dense(vector) if is_dense else last.solve_sparse(vector)

    def _collect(self, vector: SparseVector) -> cython.void:
        vector.collect(self.size)
        self.density += (vector.count / cython.cast(cython.double, self.size) - self.density) / 16
        self.work += min(vector.count, self.size // 3) + self.size // 32

    def is_worn(self) -> cython.bint:
        """Whether the etas have cost as much as new factors would."""
        return self.etas.room() == 0 or self.eta_work > self.factor_work
