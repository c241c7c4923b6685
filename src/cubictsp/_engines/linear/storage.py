"""Sparse matrices, vectors and tables that are changed without the GIL."""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.storage import BLOCK_BITS, Entry, Line
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memset

NOISE = cython.declare(cython.double, 1e-12)


class SparseLines:
    """The rows or columns of a matrix. Each grows by itself."""

    def __init__(self, count: int) -> None:
        self.at = cython.cast(cython.pointer[Line], calloc(count + 1, cython.sizeof(Line)))
        if not self.at:
            raise MemoryError
        self.count = count

    def __dealloc__(self) -> None:
        line: cython.int
        for line in range(self.count):
            free(self.at[line].entries)
        free(self.at)

    def add(self, line: cython.int, index: cython.int, value: cython.double) -> cython.int:
        assert 0 <= line < self.count
        size: cython.int = self.at[line].size
        if size == self.at[line].room:
            self._grow(line)
        self.at[line].entries[size].index = index
        self.at[line].entries[size].value = value
        self.at[line].size = size + 1
        return 0

    def _grow(self, line: cython.int) -> cython.int:
        room: cython.int = max(2 * self.at[line].room, 4)
        block: cython.p_void = realloc(self.at[line].entries, room * cython.sizeof(Entry))
        if block == cython.NULL:
            with cython.gil:
                raise MemoryError
        self.at[line].entries = cython.cast(cython.pointer[Entry], block)
        self.at[line].room = room
        return 0

    def clear(self, count: cython.int) -> cython.void:
        """Empty the first lines."""
        line: cython.int
        assert count <= self.count
        for line in range(count):
            self.at[line].size = 0


class SparseVector:
    """Dense values, with a flag for each small block of them that may hold more than zeros.

    A pass in order skips the other blocks. `collect` lists the cells that are not zero.
    """

    def __init__(self, size: int) -> None:
        blocks = (size >> BLOCK_BITS) + 1
        self.arena = Arena()
        self.values = cython.cast(
            cython.p_double, self.arena.take(blocks << BLOCK_BITS, cython.sizeof(cython.double))
        )
        self.is_touched = cython.cast(cython.p_char, self.arena.take(blocks, 1))
        self.cells = self.arena.ints(blocks << BLOCK_BITS)

    def add(self, cell: cython.int, value: cython.double) -> cython.void:
        self.values[cell] += value
        self.is_touched[cell >> BLOCK_BITS] = True

    def add_line(self, line: cython.pointer[Line], factor: cython.double) -> cython.void:
        values: cython.p_double = self.values
        is_touched: cython.p_char = self.is_touched
        entries: cython.pointer[Entry] = line.entries
        i: cython.int
        for i in range(line.size):
            cell: cython.int = entries[i].index
            values[cell] += factor * entries[i].value
            is_touched[cell >> BLOCK_BITS] = True

    def touch_all(self, size: cython.int) -> cython.void:
        memset(self.is_touched, True, (size >> BLOCK_BITS) + 1)

    def collect(self, size: cython.int) -> cython.void:
        values: cython.p_double = self.values
        cells: cython.p_int = self.cells
        count: cython.int = 0
        block: cython.int
        cell: cython.int
        for block in range((size >> BLOCK_BITS) + 1):
            if self.is_touched[block]:
                for cell in range(block << BLOCK_BITS, (block + 1) << BLOCK_BITS):
                    counts: cython.int = fabs(values[cell]) > NOISE
                    values[cell] *= counts
                    cells[count] = cell
                    count += counts
        self.count = count
        self.size = size

    def clear(self) -> cython.void:
        """Only after `collect`."""
        i: cython.int
        for i in range(self.count):
            self.values[self.cells[i]] = 0
        memset(self.is_touched, 0, (self.size >> BLOCK_BITS) + 1)
        self.count = 0


class KeyIndex:
    """A number for each of up to `most` random keys. It only steers a search, so keys may clash."""

    def __init__(self, most: int) -> None:
        self.keys = np.zeros(2 << most.bit_length(), np.uint64)
        self.numbers = np.full(len(self.keys), -1, np.int32)

    def find(self, key: cython.ulonglong) -> cython.p_int:
        """The key's number, to read or write. It is -1 for a new key."""
        mask: cython.ulonglong = self.keys.shape[0] - 1
        cell: cython.ulonglong = key & mask
        while self.numbers[cell] >= 0 and self.keys[cell] != key:
            cell = (cell + 1) & mask
        self.keys[cell] = key
        return cython.address(self.numbers[cell])

    def clear(self) -> cython.void:
        memset(cython.address(self.numbers[0]), 255, self.keys.shape[0] * cython.sizeof(cython.int))
