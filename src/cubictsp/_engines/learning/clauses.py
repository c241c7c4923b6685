"""All constraints in one array. Literal 2e says that edge e is left out, 2e + 1 that it is used.

The array begins with a cell for each literal, the head of a linked list of the clauses that watch
it; 0 ends a list. A clause watches its first two literals, and NEXT holds its two links.

Then come two constraints for each vertex, laid out like clauses but never watched: the first lists
its edges as left out and the second as used. Whichever kind of constraint implies a literal or
fails, the cause is its false literals.

The *glue* of a learned clause is the number of decision levels in it (Audemard and Simon, 2009).
Clauses of little glue stay for good, and the others as long as they take part in conflicts.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.learning.clauses import GLUE, LIFE, LITERALS, NEXT, SIZE

from cubictsp._model.problem import IntArray

LASTING_GLUE = cython.declare(cython.int, 2)
# Up to this glue, a clause outlives one more thinning without being used.
GOOD_GLUE = cython.declare(cython.int, 6)


class Clauses:
    def __init__(self, n: int, ends: IntArray) -> None:
        m = len(ends) // 2
        degrees = np.bincount(ends, minlength=n)
        lengths = np.repeat(degrees + LITERALS, 2)
        starts = 2 * m + np.cumsum(lengths) - lengths
        self.first_clause = self.end = 2 * m + lengths.sum()
        self.spare = 2 * (m + LITERALS)  # the most that one conflict adds
        cells = np.zeros(self.end + 2 * self.spare, np.int32)
        cells[starts + SIZE] = lengths - LITERALS
        by_vertex = np.argsort(ends, kind="stable")
        vertices = ends[by_vertex]
        rank = np.arange(2 * m) - np.searchsorted(vertices, vertices)
        for used in (0, 1):
            cells[starts[2 * vertices + used] + LITERALS + rank] = by_vertex // 2 * 2 + used
        self.cells = cells
        self.of_vertex = starts.astype(np.int32)

    def add(self, literals: cython.p_int, size: cython.int, glue: cython.int) -> cython.int:
        assert size >= 2
        clause: cython.int = self.end
        self.end += LITERALS + size
        self.cells[clause + SIZE] = size
        self.cells[clause + GLUE] = glue
        self.refresh(clause, glue)
        k: cython.int
        for k in range(size):
            self.cells[clause + LITERALS + k] = literals[k]
        self._watch(clause)
        return clause

    def refresh(self, clause: cython.int, glue: cython.int) -> None:
        """Note that a clause has been of use, and its glue at the time."""
        self.cells[clause + GLUE] = min(glue, self.cells[clause + GLUE])
        self.cells[clause + LIFE] = 1 + (self.cells[clause + GLUE] <= GOOD_GLUE)

    def thin_out(self) -> None:
        """Drop the idle clauses. The others move, so none may be the reason for a literal."""
        k: cython.int
        for k in range(self.of_vertex[0]):
            self.cells[k] = 0
        clause: cython.int = self.first_clause
        stop: cython.int = self.end
        self.end = clause
        while clause < stop:
            length: cython.int = LITERALS + self.cells[clause + SIZE]
            if self.cells[clause + GLUE] <= LASTING_GLUE or self.cells[clause + LIFE]:
                self.cells[clause + LIFE] = max(0, self.cells[clause + LIFE] - 1)
                for k in range(length):
                    self.cells[self.end + k] = self.cells[clause + k]
                self._watch(self.end)
                self.end += length
            clause += length

    def is_full(self) -> bool:
        return self.end + self.spare > len(self.cells)

    def grow(self) -> None:
        self.cells = np.pad(self.cells, (0, len(self.cells)))

    def _watch(self, clause: cython.int) -> None:
        side: cython.int
        for side in range(2):
            literal: cython.int = self.cells[clause + LITERALS + side]
            self.cells[clause + NEXT + side] = self.cells[literal]
            self.cells[literal] = clause
