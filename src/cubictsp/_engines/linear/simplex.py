"""The dual simplex method, for programs in which every variable has two finite bounds.

Row i says that its sum equals a *slack* variable, number `m + i`, which later rows may use. With
finite bounds every basis is dual feasible, once each other variable sits at the bound that its
reduced cost prefers. So after any change of rows or bounds the method simply goes on. It prices by
steepest edges, and its ratio test flips bounds. Nothing here needs to be exact: see `program.py`.

Source: Koberstein, "The dual simplex method, techniques for a fast and stable implementation"
(2005).
"""

from enum import IntEnum

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.basis import Basis
from cython.cimports.cubictsp._engines.linear.storage import Entry, Line, SparseLines, SparseVector
from cython.cimports.cubictsp._model.arrays import Bytes, Doubles, Ints
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from numpy.typing import NDArray


class SimplexStatus(IntEnum):
    UNFINISHED = 0
    OPTIMAL = 1
    CUT_OFF = 2
    INFEASIBLE = 3


UNFINISHED = cython.declare(cython.int, SimplexStatus.UNFINISHED)
OPTIMAL = cython.declare(cython.int, SimplexStatus.OPTIMAL)
CUT_OFF = cython.declare(cython.int, SimplexStatus.CUT_OFF)
INFEASIBLE = cython.declare(cython.int, SimplexStatus.INFEASIBLE)
UNSTABLE = cython.declare(cython.int, -2)

# Most costs should be near 1.
PRIMAL_TOLERANCE = cython.declare(cython.double, 1e-7)
DUAL_TOLERANCE = cython.declare(cython.double, 1e-10)
FLIP_TOLERANCE = cython.declare(cython.double, 1e-8)
LEAST_PIVOT = cython.declare(cython.double, 1e-7)
LEAST_NORM = cython.declare(cython.double, 1e-4)


@cython.final
@cython.cclass
class Simplex:
    """Minimises over m variables between 0 and 1, and up to `most_rows` rows."""

    objective = cython.declare(cython.double, visibility="readonly")
    iterations = cython.declare(cython.longlong, visibility="readonly")
    m: cython.int
    own_work: cython.longlong
    rows: SparseLines
    columns: SparseLines
    basis: Basis
    is_factored: cython.bint
    is_current: cython.bint  # whether the values follow from the bounds
    normed_rows: cython.int  # the slacks of later rows have no norm yet
    # By variable.
    cost: Doubles
    lower: Doubles
    upper: Doubles
    value: Doubles
    reduced: Doubles
    norm: Doubles  # of a basic one's row of the inverse, squared
    way: Doubles  # 1 or -1: how it can leave its bound; 0 if it is basic or fixed
    kept: Doubles  # the last four, during a trial
    kept_variables: Ints
    # The places whose variables may be out of bounds.
    suspects: Ints
    suspect_count: cython.int
    is_suspect: Bytes
    # One iteration.
    inverse_row: SparseVector
    pivot_row: SparseVector
    column: SparseVector
    other: SparseVector
    candidates: Ints  # those to flip come first
    flips: cython.int
    by_row: Doubles
    movable_entries: cython.longlong  # about how many the columns with a way have
    leaving_place: cython.int
    shortfall: cython.double  # what the leaving variable must gain to reach its bound

    def __init__(self, costs: NDArray[np.float64], most_rows: int) -> None:
        self.m = m = len(costs)
        size = m + most_rows
        self.rows, self.columns, self.basis = (
            SparseLines(most_rows),
            SparseLines(size),
            Basis(most_rows),
        )
        self.cost, self.upper = np.pad(costs, (0, most_rows)), np.ones(size)
        self.lower, self.value, self.reduced, self.norm, self.way = np.zeros((5, size))
        self.by_row = np.zeros(most_rows)
        self.kept = np.zeros(4 * size)
        self.kept_variables, self.suspects = np.zeros((2, most_rows), np.int32)
        self.is_suspect = np.zeros(most_rows, np.uint8)
        self.inverse_row, self.pivot_row = SparseVector(most_rows), SparseVector(size)
        self.column, self.other = SparseVector(most_rows), SparseVector(most_rows)
        self.candidates = np.zeros(size, np.int32)

    @property
    def work(self) -> int:
        return self.own_work + self.basis.work

    def values(self) -> NDArray[np.float64]:
        return np.array(self.value[: self.m])

    def duals(self) -> NDArray[np.float64]:
        """After a run: the reduced costs of the slacks, so as if no row used another's."""
        self._find_duals()
        return np.array(self.reduced[self.m : self.m + self.basis.size])

    def ray(self) -> NDArray[np.float64]:
        """After INFEASIBLE: a direction in which the duals raise the objective without end."""
        self._invert_row(self.leaving_place)
        self._combine_rows()
        return self.shortfall * np.array(
            [self.pivot_row.values[self.m + i] for i in range(self.basis.size)]
        )

    def loose_rows(self) -> NDArray[np.bool_]:
        """Those whose slack is basic."""
        loose = np.zeros(self.m + self.basis.size, np.bool_)
        loose[self.basis.variables[: self.basis.size]] = True
        return loose[self.m :]

    # Changes

    def set_bounds(self, lower: Bytes, upper: Bytes) -> None:
        j: cython.int
        for j in range(self.m):
            self.lower[j], self.upper[j] = lower[j], upper[j]
        self.is_current = False

    def add_rows(
        self,
        starts: Ints,
        columns: Ints,
        entries: Doubles,
        least: Doubles,
        is_equation: cython.bint,
    ) -> None:
        """Entries for slacks must be positive."""
        i: cython.int
        cell: cython.int
        if self.basis.size + least.shape[0] > self.rows.count:
            raise ValueError("too many rows")
        for i in range(least.shape[0]):
            row: cython.int = self.basis.size
            slack: cython.int = self.m + row
            most: cython.double = 1
            self.rows.at[row].size = 0
            for cell in range(starts[i], starts[i + 1]):
                self.rows.add(row, columns[cell], entries[cell])
                j: cython.int = columns[cell]
                most += max(entries[cell], 0) * (1 if j < self.m else self.upper[j])
            self.lower[slack] = least[i]
            self.upper[slack] = least[i] if is_equation else max(most, least[i])
            self.basis.variables[row] = slack
            self.basis.size += 1
            self._add_to_columns(row)
        self.is_factored = False

    def keep_rows(self, keep: Bytes) -> None:
        """Only loose rows may go, whose slacks are in no row that stays."""
        number: Ints = np.cumsum(keep, dtype=np.int32) - 1
        size: cython.int = 0
        row: cython.int
        self.columns.clear(self.m)
        for row in range(self.basis.size):
            variable: cython.int = self.basis.variables[row]
            if variable < self.m or keep[variable - self.m]:
                self.basis.variables[size] = (
                    variable if variable < self.m else self.m + number[variable - self.m]
                )
                size += 1
            if keep[row]:
                self._move_row(row, number)
        self.normed_rows = number[self.normed_rows - 1] + 1 if self.normed_rows else 0
        self.basis.size = size
        self.is_factored = False

    @cython.cfunc
    def _move_row(self, old: cython.int, number: Ints) -> cython.void:
        new: cython.int = number[old]
        entries: cython.pointer[Entry] = self.rows.at[old].entries
        i: cython.int
        for i in range(self.rows.at[old].size):
            if entries[i].index >= self.m:
                entries[i].index = self.m + number[entries[i].index - self.m]
        self.rows.at[old], self.rows.at[new] = self.rows.at[new], self.rows.at[old]
        self._add_to_columns(new)
        old, new = self.m + old, self.m + new
        self.lower[new], self.upper[new] = self.lower[old], self.upper[old]
        self.norm[new], self.way[new] = self.norm[old], self.way[old]

    @cython.cfunc
    def _add_to_columns(self, row: cython.int) -> cython.void:
        line: cython.pointer[Line] = self.rows.at + row
        i: cython.int
        for i in range(line.size):
            self.columns.add(line.entries[i].index, row, line.entries[i].value)
        self.columns.at[self.m + row].size = 0
        self.columns.add(self.m + row, row, -1)
        self.own_work += line.size // 2

    # Runs

    def run(self, cutoff: cython.double, work: int) -> SimplexStatus:
        """Go on until the objective passes the cutoff, or for about this much work."""
        until: cython.longlong = self.work + work
        status: cython.int = UNFINISHED
        with cython.nogil:
            while status == UNFINISHED:
                if not self.is_factored or self.basis.is_worn():
                    self._factor()
                if not self.is_current:
                    self._find_values()
                status = self._iterate(cutoff)
                if status == UNSTABLE:
                    self.is_factored, status = False, UNFINISHED
                if self.own_work + self.basis.work >= until:
                    break
        return SimplexStatus(status)

    def trial(
        self, variable: cython.int, value: cython.double, cutoff: cython.double, most: cython.int
    ) -> float:
        """The objective, up to `most` iterations after a basic variable is fixed. Undoes them."""
        reached: cython.double
        with cython.nogil:
            if not self.is_factored or self.basis.is_worn() or self.basis.etas.room() < most:
                self._factor()
            if not self.is_current:
                self._find_values()
            reached = self._try(variable, value, cutoff, min(most, self.basis.etas.room()))
        return reached

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=True)
    def _try(
        self, variable: cython.int, value: cython.double, cutoff: cython.double, most: cython.int
    ) -> cython.double:
        objective: cython.double = self.objective
        updates: cython.int = self.basis.etas.count
        worn: cython.longlong = self.basis.eta_work
        lower: cython.double = self.lower[variable]
        upper: cython.double = self.upper[variable]
        status: cython.int = UNFINISHED
        self._copy_state(False)
        self.lower[variable] = self.upper[variable] = value
        self._suspect_all()
        while status == UNFINISHED and self.basis.etas.count < updates + most:
            status = self._iterate(cutoff)
        reached: cython.double = cutoff if status == INFEASIBLE else min(self.objective, cutoff)
        self.lower[variable], self.upper[variable], self.objective = lower, upper, objective
        # Only the etas that stay can be saved by new factors.
        self.basis.eta_work = worn + (self.basis.eta_work - worn) * updates // (updates + most)
        self.basis.etas.count = updates
        self._copy_state(True)
        self._suspect_all()
        return reached

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _copy_state(self, back: cython.bint) -> cython.void:
        size: cython.int = self.m + self.basis.size
        length: cython.size_t = size * cython.sizeof(cython.double)
        _copy(cython.address(self.value[0]), cython.address(self.kept[0]), length, back)
        _copy(cython.address(self.reduced[0]), cython.address(self.kept[size]), length, back)
        _copy(cython.address(self.norm[0]), cython.address(self.kept[2 * size]), length, back)
        _copy(cython.address(self.way[0]), cython.address(self.kept[3 * size]), length, back)
        _copy(
            cython.address(self.basis.variables[0]),
            cython.address(self.kept_variables[0]),
            self.basis.size * cython.sizeof(cython.int),
            back,
        )
        self.own_work += size // 8

    # Computing afresh

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _factor(self) -> cython.int:
        place: cython.int
        self.basis.factor(self.columns, self.m)
        for place in range(self.basis.size):
            variable: cython.int = self.basis.variables[place]
            if variable >= self.m + self.normed_rows or self.norm[variable] == 0:
                self.norm[variable] = self._invert_row(place)
        self.normed_rows = self.basis.size
        self.is_factored, self.is_current = True, False
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_duals(self) -> cython.void:
        i: cython.int
        self.inverse_row.clear()
        for i in range(self.basis.size):
            self.inverse_row.add(i, self.cost[self.basis.variables[i]])
        self.basis.solve_transposed(self.inverse_row)
        self._combine_rows()
        for i in range(self.m + self.basis.size):
            self.reduced[i] = self.cost[i] - self.pivot_row.values[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_values(self) -> cython.void:
        j: cython.int
        place: cython.int
        self._find_duals()
        for j in range(self.m + self.basis.size):
            if fabs(self.reduced[j]) > FLIP_TOLERANCE or self.way[j] == 0:
                self.way[j] = 1 if self.reduced[j] >= -DUAL_TOLERANCE else -1
            self.value[j] = self.lower[j] if self.way[j] > 0 else self.upper[j]
            self.way[j] *= self.lower[j] < self.upper[j]
        for place in range(self.basis.size):
            j = self.basis.variables[place]
            self.way[j] = self.value[j] = 0
        self.other.clear()
        for j in range(self.m + self.basis.size):
            if self.value[j] != 0:
                self._add_column(self.other, j, self.value[j])
        self.basis.solve(self.other)
        for place in range(self.basis.size):
            self.value[self.basis.variables[place]] = -self.other.values[place]
        self.objective, self.movable_entries = 0, self.m + self.basis.size
        for j in range(self.m):
            self.movable_entries += self.columns.at[j].size if self.way[j] != 0 else 0
            self.objective += self.cost[j] * self.value[j]
        self._suspect_all()
        self.own_work += self.m + self.basis.size
        self.is_current = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _suspect_all(self) -> cython.void:
        place: cython.int
        self.suspect_count = 0
        for place in range(self.basis.size):
            self.is_suspect[place] = False
            self._suspect(place)
        self.own_work += self.basis.size // 4

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _suspect(self, place: cython.int) -> cython.void:
        if self._excess(self.basis.variables[place]) > PRIMAL_TOLERANCE:
            if not self.is_suspect[place]:
                self.suspects[self.suspect_count] = place
                self.suspect_count += 1
            self.is_suspect[place] = True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _excess(self, j: cython.int) -> cython.double:
        return max(self.lower[j] - self.value[j], self.value[j] - self.upper[j])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_column(
        self, vector: SparseVector, j: cython.int, factor: cython.double
    ) -> cython.void:
        line: cython.pointer[Line] = self.columns.at + j
        i: cython.int
        for i in range(line.size):
            place: cython.int = self.basis.place_of_row[line.entries[i].index]
            vector.add(place, factor * line.entries[i].value)
        self.own_work += line.size // 4

    # One iteration

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _iterate(self, cutoff: cython.double) -> cython.int:
        if self.objective >= cutoff:
            return CUT_OFF
        if not self._choose_leaving():
            return OPTIMAL
        place: cython.int = self.leaving_place
        norm: cython.double = self._price(place)
        entering: cython.int = self._choose_entering()
        if entering < 0:
            return INFEASIBLE
        self.column.clear()
        self._add_column(self.column, entering, 1)
        self.basis.solve(self.column)
        pivot: cython.double = self.column.values[place]
        error: cython.double = fabs(pivot - self.pivot_row.values[entering])
        if pivot == 0 or (error > 1e-6 * fabs(pivot) and self.basis.etas.count > 0):
            return UNSTABLE
        self.iterations += 1
        self._move_duals(entering)
        self._flip()
        self._update_norms(norm / (pivot * pivot), pivot)
        self.norm[entering] = norm / (pivot * pivot)
        self._exchange(place, entering)
        return UNFINISHED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_leaving(self) -> cython.bint:
        best: cython.double = 0
        count: cython.int = 0
        i: cython.int
        j: cython.int
        self.own_work += self.suspect_count // 3 + 30
        for i in range(self.suspect_count):
            place: cython.int = self.suspects[i]
            j = self.basis.variables[place]
            excess: cython.double = self._excess(j)
            if not excess > PRIMAL_TOLERANCE:
                self.is_suspect[place] = False
                continue
            self.suspects[count] = place
            count += 1
            if excess * excess > best * self.norm[j]:
                best, self.leaving_place = excess * excess / self.norm[j], place
                self.shortfall = excess if self.value[j] < self.lower[j] else -excess
        self.suspect_count = count
        return best > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _invert_row(self, place: cython.int) -> cython.double:
        """Find a row of the inverse. Returns its squared norm."""
        norm: cython.double = 0
        i: cython.int
        self.inverse_row.clear()
        self.inverse_row.add(place, 1)
        self.basis.solve_transposed(self.inverse_row)
        for i in range(self.inverse_row.count):
            value: cython.double = self.inverse_row.values[self.inverse_row.cells[i]]
            norm += value * value
        return norm

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _price(self, place: cython.int) -> cython.double:
        """Find the pivot row, at least for the variables that can move. Returns as above."""
        norm: cython.double = self._invert_row(place)
        entries: cython.longlong = 0
        i: cython.int
        for i in range(self.inverse_row.count):
            entries += self.rows.at[self.basis.row_at[self.inverse_row.cells[i]]].size
        if entries < self.movable_entries:
            self._combine_rows()
        else:
            self._multiply_columns()
            self.pivot_row.add(self.basis.variables[place], 1)
            self.pivot_row.collect(self.m + self.basis.size)
        return norm

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _multiply_columns(self) -> cython.void:
        i: cython.int
        j: cython.int
        by_row: cython.p_double = cython.address(self.by_row[0])
        self.pivot_row.clear()
        for i in range(self.basis.size):
            by_row[i] = self.inverse_row.values[self.basis.place_of_row[i]]
        for j in range(self.m + self.basis.size):
            if self.way[j] != 0:
                entries: cython.pointer[Entry] = self.columns.at[j].entries
                total: cython.double = 0
                for i in range(self.columns.at[j].size):
                    total += by_row[entries[i].index] * entries[i].value
                self.pivot_row.add(j, total)
        self.own_work += self.movable_entries // 8 + self.m // 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _combine_rows(self) -> cython.void:
        i: cython.int
        read: cython.longlong = self.m >> 2
        self.pivot_row.clear()
        for i in range(self.inverse_row.count):
            place: cython.int = self.inverse_row.cells[i]
            row: cython.int = self.basis.row_at[place]
            self.pivot_row.add_line(self.rows.at + row, self.inverse_row.values[place])
            self.pivot_row.add(self.m + row, -self.inverse_row.values[place])
            read += self.rows.at[row].size + 8
        self.pivot_row.collect(self.m + self.basis.size)
        self.own_work += read // 8 + self.pivot_row.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_entering(self) -> cython.int:
        """Pass the ratios in groups of near ties, while flips leave a shortfall. -1 if all do."""
        row: cython.p_double = self.pivot_row.values
        sign: cython.double = -1 if self.shortfall > 0 else 1
        left: cython.double = fabs(self.shortfall)
        count: cython.int = 0
        i: cython.int
        for i in range(self.pivot_row.count):
            j: cython.int = self.pivot_row.cells[i]
            self.candidates[count] = j
            count += sign * row[j] * self.way[j] > LEAST_PIVOT
        self.flips = 0
        while self.flips < count:
            end: cython.int = self._gather_ties(count)
            best: cython.int = self.candidates[self.flips]
            for i in range(self.flips, end):
                j = self.candidates[i]
                left -= fabs(row[j]) * (self.upper[j] - self.lower[j])
                if fabs(row[j]) > fabs(row[best]):
                    best = j
            if left <= PRIMAL_TOLERANCE:
                return best
            self.flips = end
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather_ties(self, count: cython.int) -> cython.int:
        """Move the candidates of least ratio to just after the flips. Returns where they end."""
        row: cython.p_double = self.pivot_row.values
        bound: cython.double = INFINITY
        end: cython.int = self.flips
        i: cython.int
        for i in range(self.flips, count):
            j: cython.int = self.candidates[i]
            room: cython.double = max(self.reduced[j] * self.way[j], 0) + DUAL_TOLERANCE
            bound = min(bound, room / fabs(row[j]))
        for i in range(self.flips, count):
            j = self.candidates[i]
            if self.reduced[j] * self.way[j] <= bound * fabs(row[j]):
                self.candidates[i], self.candidates[end] = self.candidates[end], j
                end += 1
        self.own_work += (count - self.flips) // 3
        return max(end, self.flips + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_duals(self, entering: cython.int) -> cython.void:
        row: cython.p_double = self.pivot_row.values
        i: cython.int
        if self.reduced[entering] * self.way[entering] > 0:
            step: cython.double = self.reduced[entering] / row[entering]
            for i in range(self.pivot_row.count):
                j: cython.int = self.pivot_row.cells[i]
                self.reduced[j] -= step * row[j]
            self.objective += fabs(step * self.shortfall)
        self.reduced[entering] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _flip(self) -> cython.void:
        i: cython.int
        if not self.flips:
            return
        self.other.clear()
        for i in range(self.flips):
            j: cython.int = self.candidates[i]
            change: cython.double = self.way[j] * (self.upper[j] - self.lower[j])
            self._add_column(self.other, j, change)
            self.value[j] += change
            self.way[j] = -self.way[j]
            self.objective += change * self.reduced[j]
        self.basis.solve(self.other)
        self._move_values(self.other, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_values(self, column: SparseVector, step: cython.double) -> cython.void:
        i: cython.int
        for i in range(column.count):
            place: cython.int = column.cells[i]
            self.value[self.basis.variables[place]] -= step * column.values[place]
            self._suspect(place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _update_norms(self, new_norm: cython.double, pivot: cython.double) -> cython.void:
        i: cython.int
        twice: cython.double = 2 / pivot
        self.basis.solve(self.inverse_row)
        for i in range(self.column.count):
            place: cython.int = self.column.cells[i]
            j: cython.int = self.basis.variables[place]
            entry: cython.double = self.column.values[place]
            change: cython.double = entry * new_norm - twice * self.inverse_row.values[place]
            self.norm[j] = max(self.norm[j] + entry * change, LEAST_NORM)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _exchange(self, place: cython.int, entering: cython.int) -> cython.int:
        leaving: cython.int = self.basis.variables[place]
        bound: cython.double = self.lower[leaving] if self.shortfall > 0 else self.upper[leaving]
        step: cython.double = (self.value[leaving] - bound) / self.column.values[place]
        self._move_values(self.column, step)
        self.value[leaving], self.norm[leaving] = bound, 0
        self.value[entering] += step
        self.way[entering] = 0
        if self.lower[leaving] < self.upper[leaving]:
            self.way[leaving] = 1 if self.shortfall > 0 else -1
        self.basis.etas.add(place, self.column)
        self.basis.variables[place] = entering
        self.own_work += self.column.count
        self._suspect(place)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _copy(
    one: cython.p_void, other: cython.p_void, length: cython.size_t, back: cython.bint
) -> cython.void:
    memcpy(one if back else other, other if back else one, length)
