"""Sparse Gaussian elimination: a square matrix as L D U, with rows and columns reordered.

Each step takes, among a few of the shortest rows and columns, the pivot that could fill in the
fewest entries and is not small for its column.

Source: Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear programming
bases" (1990).
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.storage import Entry, Line, SparseLines
from cython.cimports.libc.math import fabs

LEAST_PIVOT_SHARE = cython.declare(cython.double, 0.1)
LEAST_PIVOT = cython.declare(cython.double, 1e-8)
NOISE = cython.declare(cython.double, 1e-12)
LINES_TRIED = cython.declare(cython.int, 3)


class Elimination:
    """Line i is row i, and line `size + j` is column j."""

    def __init__(self, most: int) -> None:
        # What is left. A row lists its columns, and some that have since lost their entry.
        self.columns, self.rows = SparseLines(most), SparseLines(most)
        self.counts = np.zeros(most, np.int32)  # by row
        # By step: its column of L and its row of U, in the old numbers, and its entry of D.
        self.lower, self.upper = SparseLines(most), SparseLines(most)
        self.pivots = np.zeros(most)
        self.row_step, self.column_step = np.zeros((2, most), np.int32)  # -1 until it is taken
        # The lines with c entries form a circular list, through the head `2 * size + c`.
        self.before, self.after = np.zeros((2, 3 * most + 1), np.int32)
        # By row, during a step.
        self.multiplier = np.zeros(most)
        self.met = np.zeros(most, np.int32)

    def begin(self, size: cython.int) -> cython.int:
        i: cython.int
        self.size, self.steps, self.work = size, 0, 8 * size
        self.columns.clear(size)
        self.rows.clear(size)
        self.lower.clear(size)
        self.upper.clear(size)
        for i in range(size):
            self.row_step[i] = self.column_step[i] = -1
        for i in range(3 * size + 1):
            self.before[i] = self.after[i] = i
        return 0

    def take(self, row: cython.int, column: cython.int, value: cython.double) -> cython.void:
        """Make an entry the next pivot. Before any `put`, this takes a column with no other."""
        self.row_step[row] = self.column_step[column] = self.steps
        self.pivots[self.steps] = value
        self.steps += 1

    def put(self, row: cython.int, column: cython.int, value: cython.double) -> cython.int:
        step: cython.int = self.row_step[row]
        self.work += 1
        if step >= 0:
            return self.upper.add(step, column, value / self.pivots[step])
        self.rows.add(row, column, 0)
        return self.columns.add(column, row, value)

    def run(self) -> cython.int:
        """If the matrix is singular, fewer than `size` steps are made."""
        i: cython.int
        for i in range(self.size):
            self.counts[i] = self.rows.at[i].size
            self._file(i, self.counts[i])
            self._file(self.size + i, self.columns.at[i].size)
        while self.steps < self.size and self._choose():
            self._eliminate(self.best_row, self.best_column, self.best_value)
        return 0

    def _file(self, line: cython.int, count: cython.int) -> cython.void:
        head: cython.int = 2 * self.size + count
        self._unfile(line)
        self.before[line], self.after[line] = head, self.after[head]
        self.before[self.after[head]] = line
        self.after[head] = line

    def _unfile(self, line: cython.int) -> cython.void:
        self.after[self.before[line]] = self.after[line]
        self.before[self.after[line]] = self.before[line]

    def _choose(self) -> cython.bint:
        count: cython.int
        i: cython.int
        tried: cython.int = 0
        self.best_fill = -1
        for count in range(1, self.size - self.steps + 1):
            line: cython.int = self.after[2 * self.size + count]
            while line < 2 * self.size:
                if line >= self.size:
                    self._consider(line - self.size, -1)
                else:
                    for i in range(self.rows.at[line].size):
                        self._consider(self.rows.at[line].entries[i].index, line)
                tried += 1
                if self.best_fill >= 0 and (self.best_fill < count or tried >= LINES_TRIED):
                    return True
                line = self.after[line]
        return self.best_fill >= 0

    def _consider(self, column: cython.int, only_row: cython.int) -> cython.void:
        entries: cython.pointer[Entry] = self.columns.at[column].entries
        size: cython.longlong = self.columns.at[column].size
        least: cython.double = LEAST_PIVOT
        i: cython.int
        if only_row >= 0 and 0 <= self.best_fill <= (size - 1) * (self.counts[only_row] - 1):
            return
        self.work += size // 4
        for i in range(size):
            least = max(least, LEAST_PIVOT_SHARE * fabs(entries[i].value))
        for i in range(size):
            row: cython.int = entries[i].index
            if (only_row < 0 or row == only_row) and fabs(entries[i].value) >= least:
                fill: cython.longlong = (size - 1) * (self.counts[row] - 1)
                if self.best_fill < 0 or fill < self.best_fill:
                    self.best_fill, self.best_value = fill, entries[i].value
                    self.best_row, self.best_column = row, column

    def _eliminate(self, row: cython.int, column: cython.int, pivot: cython.double) -> cython.int:
        step: cython.int = self.steps
        i: cython.int
        self.take(row, column, pivot)
        self._unfile(row)
        self._unfile(self.size + column)
        for i in range(self.columns.at[column].size):
            entry: Entry = self.columns.at[column].entries[i]
            if entry.index != row:
                self.lower.add(step, entry.index, entry.value / pivot)
                self.multiplier[entry.index] = entry.value / pivot
                self.counts[entry.index] -= 1
        self.columns.at[column].size = 0
        for i in range(self.rows.at[row].size):
            other: cython.int = self.rows.at[row].entries[i].index
            value: cython.double = self._remove(row, other)
            if value != 0:
                self.upper.add(step, other, value / pivot)
                if self.lower.at[step].size:
                    self._subtract(self.lower.at + step, other, value)
                self._file(self.size + other, self.columns.at[other].size)
        for i in range(self.lower.at[step].size):
            other = self.lower.at[step].entries[i].index
            self.multiplier[other] = 0
            self._file(other, self.counts[other])
        return 0

    def _remove(self, row: cython.int, column: cython.int) -> cython.double:
        """Take an entry out of its column. Returns its value, or 0 if there is none."""
        line: cython.pointer[Line] = self.columns.at + column
        i: cython.int
        for i in range(line.size):
            if line.entries[i].index == row:
                value: cython.double = line.entries[i].value
                line.size -= 1
                line.entries[i] = line.entries[line.size]
                return value
        return 0

    def _subtract(
        self, multipliers: cython.pointer[Line], column: cython.int, factor: cython.double
    ) -> cython.int:
        line: cython.pointer[Line] = self.columns.at + column
        kept: cython.int = 0
        i: cython.int
        self.work += (line.size + 2 * multipliers.size) // 2
        for i in range(line.size):
            row: cython.int = line.entries[i].index
            value: cython.double = line.entries[i].value - factor * self.multiplier[row]
            self.met[row] = self.multiplier[row] != 0
            if fabs(value) > NOISE or not self.met[row]:
                line.entries[kept].index, line.entries[kept].value = row, value
                kept += 1
            else:
                self.counts[row] -= 1
        line.size = kept
        for i in range(multipliers.size):
            row = multipliers.entries[i].index
            if not self.met[row]:
                self.columns.add(column, row, -factor * multipliers.entries[i].value)
                self.rows.add(row, column, 0)
                self.counts[row] += 1
            self.met[row] = False
        return 0
