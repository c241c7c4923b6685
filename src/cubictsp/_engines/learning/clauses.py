"""All constraints in one array. Literal 2e says that edge e is left out, 2e + 1 that it is used.

A constraint is named by its place, and 0 is none. First come two for each vertex. The one lists as
left out the edges that are used so far, and counts in ROOM how many more may be. The other, at
BESIDE cells from it, lists all its edges as used, and counts how many more may be left out. Then
come the clauses, each of which watches its first two literals. Whichever kind of constraint implies
a literal or fails, the cause is its false literals.

The *glue* of a learned clause is the number of decision levels in it (Audemard and Simon, 2009).
Clauses of little glue stay for good, and the others as long as they take part in conflicts.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.learning.clauses import (
    BESIDE,
    GLUE,
    LIFE,
    LITERALS,
    RESUME,
    ROOM,
    SIZE,
)
from cython.cimports.cubictsp._engines.learning.watches import Watches

from cubictsp._model.problem import Problem

LASTING_GLUE = cython.declare(cython.int, 2)
# Up to this glue, a clause outlives one more thinning without being used.
GOOD_GLUE = cython.declare(cython.int, 6)


class Clauses:
    def __init__(self, problem: Problem) -> None:
        starts, halves = problem.neighbourhoods
        shifts = 1 + (BESIDE + LITERALS) * np.arange(problem.n + 1)
        self.first_clause = self.end = starts[problem.n] + shifts[problem.n]
        self.spare = 3 * (problem.m + LITERALS)  # the most that one conflict adds
        cells = np.zeros(self.end + 2 * self.spare, np.int32)
        places = (starts + shifts)[: problem.n]
        cells[places + ROOM] = 2
        cells[places + BESIDE + SIZE] = problem.degrees
        cells[places + BESIDE + ROOM] = problem.degrees - 2
        cells[np.repeat(shifts[1:], problem.degrees) + np.arange(len(halves))] = halves | 1
        self.cells = cells
        self.of_vertex = places.astype(np.int32)
        self.watches = Watches(2 * problem.m)

    def add(self, literals: cython.p_int, size: cython.int, glue: cython.int) -> cython.int:
        assert size >= 2
        clause: cython.int = self.end
        self.end += LITERALS + size
        self.cells[clause + SIZE] = size
        self.cells[clause + GLUE] = glue
        self.cells[clause + RESUME] = 2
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
        self.watches.clear()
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
        one: cython.int = self.cells[clause + LITERALS]
        other: cython.int = self.cells[clause + LITERALS + 1]
        self.watches.add(one, clause, other)
        self.watches.add(other, clause, one)
