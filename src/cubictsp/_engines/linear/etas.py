"""The exchanges since a basis was factored. Each *eta* is a new column in terms of the old basis.

Lowering `count` takes the last ones back, which is what makes it cheap to try out a branch.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.etas import MOST_DENSE_ETAS, MOST_ETAS
from cython.cimports.cubictsp._engines.linear.storage import Entry, Line, SparseLines, SparseVector
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy

NOISE = cython.declare(cython.double, 1e-12)
# An eta is stored with its zeros if one entry in so many is something else.
DENSE = cython.declare(cython.int, 6)


class Etas:
    """Its user sets `size`, the length of the vectors, while there are none."""

    def __init__(self, most: int) -> None:
        self.count = self.size = 0
        self.places, self.pivots = np.zeros(MOST_ETAS, np.int32), np.zeros(MOST_ETAS)
        # Both kinds leave out the pivot.
        self.lines = SparseLines(MOST_ETAS)  # in the order of the places
        self.dense = np.empty(MOST_DENSE_ETAS * most)
        self.dense_before = np.zeros(MOST_ETAS + 1, np.int32)
        self.nonzero = np.zeros(most + MOST_ETAS, np.int32)

    def room(self) -> cython.int:
        return min(MOST_ETAS - self.count, MOST_DENSE_ETAS - self.dense_before[self.count])

    def _dense(self, eta: cython.int) -> cython.p_double:
        """Its values, or NULL if it is a line."""
        if self.dense_before[eta + 1] == self.dense_before[eta]:
            return cython.NULL
        return cython.address(self.dense[self.dense_before[eta] * self.size])

    def add(self, place: cython.int, column: SparseVector) -> cython.int:
        eta: cython.int = self.count
        i: cython.int
        assert self.room() > 0
        self.count += 1
        self.places[eta], self.pivots[eta] = place, column.values[place]
        self.dense_before[eta + 1] = self.dense_before[eta] + (DENSE * column.count > self.size)
        self.lines.at[eta].size = 0
        if self._dense(eta):
            memcpy(self._dense(eta), column.values, self.size * cython.sizeof(cython.double))
            self._dense(eta)[place] = 0
            return 0
        for i in range(column.count):
            if column.cells[i] != place:
                self.lines.add(eta, column.cells[i], column.values[column.cells[i]])
        return 0

    def solve(self, vector: SparseVector) -> cython.longlong:
        """Returns the work."""
        values: cython.p_double = vector.values
        read: cython.longlong = self.count
        eta: cython.int
        for eta in range(self.count):
            value: cython.double = values[self.places[eta]]
            if fabs(value) <= NOISE:
                continue
            value /= self.pivots[eta]
            values[self.places[eta]] = value
            if self._dense(eta):
                vector.touch_all(self.size)
                _subtract(values, self._dense(eta), value, self.size)
                read += self.size // 3
            else:
                vector.add_line(self.lines.at + eta, -value)
                read += self.lines.at[eta].size
        return read // 6

    def solve_transposed(self, vector: SparseVector) -> cython.longlong:
        """The vector must be collected. It changes only at the places of the etas."""
        listed: cython.int = vector.count
        eta: cython.int
        work: cython.longlong = 0
        memcpy(cython.address(self.nonzero[0]), vector.cells, listed * cython.sizeof(cython.int))
        for eta in range(self.count - 1, -1, -1):
            place: cython.int = self.places[eta]
            old: cython.double = vector.values[place]
            new: cython.double = (old - self._product(eta, vector, listed)) / self.pivots[eta]
            work += 1 + listed // 4
            if old == 0 and fabs(new) > NOISE:
                self.nonzero[listed] = place
                listed += 1
                vector.add(place, new)
            elif old != 0:
                vector.values[place] = new if new != 0 else NOISE  # or it could be listed twice
        return work

    def _product(self, eta: cython.int, vector: SparseVector, listed: cython.int) -> cython.double:
        dense: cython.p_double = self._dense(eta)
        line: cython.pointer[Line] = self.lines.at + eta
        total: cython.double = 0
        i: cython.int
        if dense:
            for i in range(listed):
                total += dense[self.nonzero[i]] * vector.values[self.nonzero[i]]
        elif line.size < 16 * listed:
            for i in range(line.size):
                total += line.entries[i].value * vector.values[line.entries[i].index]
        else:
            for i in range(listed):
                total += _look_up(line, self.nonzero[i]) * vector.values[self.nonzero[i]]
        return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _subtract(
    values: cython.p_double, other: cython.p_double, factor: cython.double, size: cython.int
) -> cython.void:
    """In pairs, which compilers turn into vector instructions."""
    i: cython.int
    for i in range(0, size - 1, 2):
        one: cython.double = values[i] - factor * other[i]
        next_one: cython.double = values[i + 1] - factor * other[i + 1]
        values[i], values[i + 1] = one, next_one
    if size % 2:
        values[size - 1] -= factor * other[size - 1]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _look_up(line: cython.pointer[Line], index: cython.int) -> cython.double:
    entry: cython.pointer[Entry] = line.entries
    size: cython.int = line.size
    while size > 1:
        entry += size >> 1 if entry[size >> 1].index <= index else 0
        size -= size >> 1
    return entry.value if size and entry.index == index else 0
