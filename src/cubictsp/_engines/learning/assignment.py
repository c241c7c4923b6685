"""Edges decided so far, in order and with their reasons, and what follows from them.

The graph may have any degrees. Degree constraints are checked by counting, clauses through two
watched literals, and subtours by keeping the two ends of each path of used edges in touch.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.learning.activity import Activity
from cython.cimports.cubictsp._engines.learning.clauses import LITERALS, NEXT, SIZE, Clauses

from cubictsp._model.problem import IntArray

# The work of setting a literal and taking it back; a visit to a clause costs 1.
LITERAL_WORK = cython.declare(cython.int, 8)


class Assignment:
    """Constraints are named by their place in `clauses`; 0 is none."""

    def __init__(self, n: int, ends: IntArray, random: np.random.Generator) -> None:
        m = len(ends) // 2
        self.n = n
        self.ends = ends
        self.clauses = Clauses(n, ends)
        self.activity = Activity(m, random)
        self.holds = np.zeros(2 * m, np.uint8)  # for each literal
        self.last_used = np.ones(m, np.uint8)
        self.trail = np.empty(m, np.int32)
        self.level_starts = np.empty(2 * m, np.int32)
        self.level_of = np.empty(m, np.int32)
        self.reason_of = np.empty(m, np.int32)
        self.other_end = np.arange(n, dtype=np.int32)
        self.joined_ends = np.empty(2 * m, np.int32)  # of the path that each used edge made
        self.size = self.level = self.work = 0
        # How much of the trail `propagate` and `find_subtour` have seen.
        self.propagated = self.traced = self.traced_used = 0

    def imply(self, literal: cython.int, reason: cython.int) -> None:
        assert not self.holds[literal] and not self.holds[literal ^ 1]
        self.holds[literal] = True
        self.level_of[literal >> 1] = self.level
        self.reason_of[literal >> 1] = reason
        self.trail[self.size] = literal
        self.size += 1
        self.work += LITERAL_WORK

    def open_level(self) -> None:
        self.level_starts[self.level] = self.size
        self.level += 1

    def decide(self) -> None:
        """Give the most active open edge the value that it had last."""
        edge: cython.int = self.activity.pop()
        while self.holds[2 * edge] or self.holds[2 * edge + 1]:
            edge = self.activity.pop()
        self.open_level()
        self.imply(2 * edge + self.last_used[edge], 0)

    def backtrack(self, level: cython.int) -> None:
        if level >= self.level:
            return
        self.level = level
        while self.size > self.level_starts[level]:
            self.size -= 1
            literal: cython.int = self.trail[self.size]
            if literal & 1 and self.size < self.traced:
                self.other_end[self.joined_ends[literal - 1]] = self.ends[literal - 1]
                self.other_end[self.joined_ends[literal]] = self.ends[literal]
                self.traced_used -= 1
            self.holds[literal] = False
            self.last_used[literal >> 1] = literal & 1
            self.activity.push(literal >> 1)
        self.propagated = min(self.propagated, self.size)
        self.traced = min(self.traced, self.size)

    def propagate(self) -> cython.int:
        """Draw all consequences. Returns a constraint that fails, or 0."""
        failed: cython.int = 0
        while not failed and self.propagated < self.size:
            literal: cython.int = self.trail[self.propagated]
            self.propagated += 1
            failed = (
                self.check_degree(self.ends[literal], literal & 1)
                or self.check_degree(self.ends[literal ^ 1], literal & 1)
                or self._visit_watchers(literal ^ 1)
            )
        return failed

    def check_degree(self, vertex: cython.int, used: cython.int) -> cython.int:
        """Enforce the limit on a vertex's used edges, or on its unused ones.

        At the limit all its edges become decided, so the cause stays what it is now.
        """
        constraint: cython.int = self.clauses.of_vertex[2 * vertex + 1 - used]
        degree: cython.int = self.clauses.cells[constraint + SIZE]
        room: cython.int = 2 if used else degree - 2
        k: cython.int
        for k in range(constraint + LITERALS, constraint + LITERALS + degree):
            room -= self.holds[self.clauses.cells[k] ^ 1]
        if room == 0:
            for k in range(constraint + LITERALS, constraint + LITERALS + degree):
                literal: cython.int = self.clauses.cells[k]
                if not self.holds[literal] and not self.holds[literal ^ 1]:
                    self.imply(literal, constraint)
        return constraint if room < 0 else 0

    def find_subtour(self) -> cython.int:
        """After `propagate`: a vertex on a cycle of used edges that is no tour, or -1."""
        while self.traced < self.size:
            literal: cython.int = self.trail[self.traced]
            self.traced += 1
            if literal & 1:
                one: cython.int = self.other_end[self.ends[literal - 1]]
                other: cython.int = self.other_end[self.ends[literal]]
                self.joined_ends[literal - 1], self.joined_ends[literal] = one, other
                self.other_end[one], self.other_end[other] = other, one
                self.traced_used += 1
                if one == self.ends[literal] and self.traced_used < self.n:
                    return one
        return -1

    def _visit_watchers(self, false: cython.int) -> cython.int:
        cells: cython.p_int = cython.address(self.clauses.cells[0])
        holds: cython.p_uchar = cython.address(self.holds[0])
        link: cython.int = false
        while cells[link]:
            self.work += 1
            clause: cython.int = cells[link]
            side: cython.int = cells[clause + LITERALS + 1] == false
            other: cython.int = cells[clause + LITERALS + 1 - side]
            if not holds[other]:
                k: cython.int = clause + LITERALS + 2
                stop: cython.int = clause + LITERALS + cells[clause + SIZE]
                while k < stop and holds[cells[k] ^ 1]:
                    k += 1
                if k < stop:
                    substitute: cython.int = cells[k]
                    cells[clause + LITERALS + side], cells[k] = substitute, false
                    cells[link] = cells[clause + NEXT + side]
                    cells[clause + NEXT + side] = cells[substitute]
                    cells[substitute] = clause
                    continue
                if holds[other ^ 1]:
                    return clause
                self.imply(other, clause)
            link = clause + NEXT + side
        return 0
