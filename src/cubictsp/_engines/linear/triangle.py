"""A triangular matrix with ones on its diagonal, packed for solving.

Each other entry is a *link*: once the value at its source is known, a multiple of that is taken
from the value at its target. Sources are in order, so a dense solve is one loop without branches.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.storage import (
    BLOCK_BITS,
    Entry,
    SparseLines,
    SparseVector,
)
from cython.cimports.cubictsp._engines.linear.triangle import Link
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free, realloc

NOISE = cython.declare(cython.double, 1e-12)


class Triangle:
    def __init__(self, most: int) -> None:
        self.starts = np.zeros(most + 2, np.int32)  # of the links, by source
        self.links, self.room = cython.NULL, 0

    def __dealloc__(self) -> None:
        free(self.links)

    def fill(
        self, lines: SparseLines, size: cython.int, places: cython.p_int, transposed: cython.bint
    ) -> cython.int:
        """Line i holds the links from i to later `places`, or those the other way round."""
        starts: cython.p_int = cython.address(self.starts[0])
        line: cython.int
        i: cython.int
        self.size, self.is_lower = size, not transposed
        for line in range(size + 2):
            starts[line] = 0
        for line in range(size):
            for i in range(lines.at[line].size):
                starts[2 + (places[lines.at[line].entries[i].index] if transposed else line)] += 1
        for line in range(size):
            starts[line + 2] += starts[line + 1]
        self._reserve(starts[size + 1])
        for line in range(size):
            entries: cython.pointer[Entry] = lines.at[line].entries
            for i in range(lines.at[line].size):
                source: cython.int = places[entries[i].index] if transposed else line
                link: cython.pointer[Link] = self.links + starts[source + 1]
                link.source, link.value = source, entries[i].value
                link.target = line if transposed else places[entries[i].index]
                starts[source + 1] += 1
        return 0

    def _reserve(self, count: cython.int) -> cython.int:
        if count > self.room:
            block: cython.p_void = realloc(self.links, count * (2 * cython.sizeof(Link)))
            if block == cython.NULL:
                with cython.gil:
                    raise MemoryError
            self.links, self.room = cython.cast(cython.pointer[Link], block), 2 * count
        return 0

    def solve_dense(self, vector: SparseVector) -> cython.longlong:
        """Every block of the vector must count as touched. Returns the work."""
        values: cython.p_double = vector.values
        links: cython.pointer[Link] = self.links
        i: cython.int
        if self.is_lower:
            for i in range(self.starts[self.size]):
                values[links[i].target] -= links[i].value * values[links[i].source]
        else:
            for i in range(self.starts[self.size] - 1, -1, -1):
                values[links[i].target] -= links[i].value * values[links[i].source]
        return self.starts[self.size] // 8

    def solve_sparse(self, vector: SparseVector) -> cython.longlong:
        values: cython.p_double = vector.values
        is_touched: cython.p_char = vector.is_touched
        starts: cython.p_int = cython.address(self.starts[0])
        links: cython.pointer[Link] = self.links
        way: cython.int = 1 if self.is_lower else -1
        size: cython.int = self.size
        source: cython.int = 0 if self.is_lower else size - 1
        read: cython.longlong = size >> BLOCK_BITS
        i: cython.int
        while 0 <= source < size:
            if not is_touched[source >> BLOCK_BITS]:
                source = ((source >> BLOCK_BITS) + (way > 0) << BLOCK_BITS) - (way < 0)
                continue
            value: cython.double = values[source]
            if fabs(value) > NOISE:
                for i in range(starts[source], starts[source + 1]):
                    values[links[i].target] -= links[i].value * value
                    is_touched[links[i].target >> BLOCK_BITS] = True
                read += starts[source + 1] - starts[source] + 8
            source += way
        return read // 6
