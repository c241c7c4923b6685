"""Conflict-driven clause learning (Marques-Silva and Sakallah, 1999) for a tour, at any degrees.

There is a variable for each edge. When used edges close a subtour, the clause "some edge leaves
these vertices" is added, which every tour satisfies, and fails at once. In a bipartite
graph the subtour has as many vertices of each colour, so a tour leaves it as often from each, and
there are two clauses of half the length. For a graph made from arcs they say "some arc enters" and
"some arc leaves".

Each conflict is resolved back to its first unique implication point. Learned clauses follow from
the constraints, so a conflict without a decision proves that there is no tour. Exponential time in
the worst case.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.learning.assignment import Assignment
from cython.cimports.cubictsp._engines.learning.clauses import BESIDE, LITERALS, SIZE
from cython.cimports.cubictsp._engines.learning.solver import EdgeMark, Satisfiability

from cubictsp._kernel.forest import depth_first_forest
from cubictsp._model.problem import Problem, Tour

__all__ = ["Satisfiability", "Solver"]

# Conflicts between restarts, times Luby's sequence.
RESTART_UNIT = cython.declare(cython.int, 100)
# Conflicts before the clauses are first thinned out, and how many more each time after.
THINNING_START = cython.declare(cython.int, 2000)
THINNING_STEP = cython.declare(cython.int, 100)
# The clause of a cut of up to so many edges is kept for good.
LASTING_CUT = cython.declare(cython.int, 30)
MINIMISING_DEPTH = cython.declare(cython.int, 50)
BYTES_PER_EDGE = 90  # outside the array of clauses


class Solver:
    """Takes two vertices or more and no loops. `literals[:size]` is the clause being built."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        n, m = problem.n, problem.m
        self.state = Assignment(problem, random)
        self.clauses = self.state.clauses
        colours = depth_first_forest(problem).colours
        self.is_bipartite = (colours[problem.ends[::2]] != colours[problem.ends[1::2]]).all()
        self.colours = colours * self.is_bipartite
        self.assumed = np.empty(2, np.int32)
        self.literals = np.empty(m + 2, np.int32)
        self.marked = np.empty(m, np.int32)
        self.marks = np.zeros(m, np.uint8)
        self.side = np.empty(n, np.int32)
        self.in_side = np.zeros(n, np.uint8)
        self.level_stamps = np.zeros(m + 3, np.int64)
        self.assumed_count = self.size = self.marked_count = self.stamp = 0
        self.conflicts = self.restarts = self.thinnings = 0
        self.next_restart, self.next_thinning = RESTART_UNIT, THINNING_START
        self.refuted = problem.degrees.min() < 2
        for edge in np.flatnonzero(problem.forced):
            self._require(2 * edge + 1)
        vertex: cython.int
        for vertex in range(n):
            self.refuted |= self.state.check_degree(self.clauses.of_vertex[vertex], 0) != 0

    @property
    def work(self) -> int:
        return self.state.work

    @property
    def memory(self) -> int:
        return (
            4 * len(self.clauses.cells)
            + self.clauses.watches.bytes
            + BYTES_PER_EDGE * len(self.marks)
        )

    def assume_pair(self, one: cython.int, other: cython.int) -> None:
        """From now on seek a tour through these two edges, in place of the last two."""
        self.state.backtrack(0)
        self.assumed[0], self.assumed[1], self.assumed_count = 2 * one + 1, 2 * other + 1, 2

    def forbid_together(self, one: cython.int, other: cython.int) -> None:
        """Rule out, for good, the tours through both of these edges."""
        self.state.backtrack(0)
        if self.state.holds[2 * one + 1]:
            self._require(2 * other)
        elif self.state.holds[2 * other + 1]:
            self._require(2 * one)
        else:
            if self.clauses.is_full():
                self.clauses.grow()
            self.literals[0], self.literals[1] = 2 * one, 2 * other
            self.clauses.add(cython.address(self.literals[0]), 2, 0)

    def solve(self, work: cython.longlong) -> Satisfiability:
        """Search for up to about this much work. The memory at most doubles in one call."""
        if self.clauses.is_full():
            self.clauses.grow()
        until: cython.longlong = self.state.work + work
        verdict: Satisfiability = Satisfiability.OPEN
        with cython.nogil:
            while verdict == Satisfiability.OPEN and self.state.work < until:
                if self.clauses.is_full():
                    break
                verdict = self._step()
        if self.clauses.watches.is_damaged:
            raise MemoryError
        return verdict

    def tour(self) -> Tour:
        return np.flatnonzero(np.asarray(self.state.holds)[1::2]).astype(np.int32)

    def _step(self) -> Satisfiability:
        if self.refuted:
            return Satisfiability.NO_TOUR
        failed: cython.int = self.state.propagate()
        if not failed:
            vertex: cython.int = self.state.find_subtour()
            if vertex < 0:
                return self._choose()
            failed = self._cut_off(vertex)
        if failed and self.state.level == 0:
            self.refuted = True
        elif failed:
            self._learn(failed)
        return Satisfiability.OPEN

    def _choose(self) -> Satisfiability:
        """Nothing fails and nothing more follows: go one level deeper."""
        if self.state.level < self.assumed_count:
            literal: cython.int = self.assumed[self.state.level]
            if self.state.holds[literal ^ 1]:
                return Satisfiability.NO_TOUR
            self.state.open_level()
            if not self.state.holds[literal]:
                self.state.imply(literal, 0)
        elif self.state.size == len(self.marks):
            return Satisfiability.TOUR
        elif self.conflicts >= self.next_restart:
            self._restart()
        else:
            self.state.decide()
        return Satisfiability.OPEN

    def _restart(self) -> None:
        self.state.backtrack(0)
        self.restarts += 1
        self.next_restart = self.conflicts + RESTART_UNIT * luby(self.restarts + 1)
        if self.conflicts >= self.next_thinning:
            self.state.work += self.clauses.end // 4
            self.clauses.thin_out()
            self.thinnings += 1
            self.next_thinning = self.conflicts + THINNING_START + THINNING_STEP * self.thinnings

    def _require(self, literal: cython.int) -> None:
        assert self.state.level == 0
        if self.state.holds[literal ^ 1]:
            self.refuted = True
        elif not self.state.holds[literal]:
            self.state.imply(literal, 0)

    def _cut_off(self, vertex: cython.int) -> cython.int:
        """Add the clauses against the subtour at this vertex, and go back to where one fails.

        Returns that clause, or 0 if the cut was so small that it has settled something for good.
        """
        length: cython.int = self._walk_round(vertex)
        failed: cython.int = 0
        level: cython.int = self.state.level
        colour: cython.int
        for colour in range(1 + self.is_bipartite):
            self._collect_cut(length, colour)
            if self.size < 2:
                failed = level = 0
                break
            latest: cython.int = self._raise_latest(0)
            self._raise_latest(1)
            cut: cython.p_int = cython.address(self.literals[0])
            glue: cython.int = 0 if self.size <= LASTING_CUT else self._glue(cut, self.size)
            clause: cython.int = self.clauses.add(cut, self.size, glue)
            if latest <= level:
                failed, level = clause, latest
        at: cython.int
        for at in range(length):
            self.in_side[self.side[at]] = False
        self.state.backtrack(level)
        self.refuted |= self.size == 0
        if self.size == 1:
            self._require(self.literals[0])
        return failed

    def _walk_round(self, vertex: cython.int) -> cython.int:
        """List and flag the vertices of the subtour, and return their number."""
        length: cython.int = 0
        while not self.in_side[vertex]:
            self.in_side[vertex], self.side[length] = True, vertex
            length += 1
            used: cython.int = self.clauses.of_vertex[vertex] + LITERALS
            far: cython.int = self._far_end(self.clauses.cells[used], vertex)
            vertex = (
                self._far_end(self.clauses.cells[used + 1], vertex) if self.in_side[far] else far
            )
        self.state.work += length
        return length

    def _collect_cut(self, length: cython.int, colour: cython.int) -> None:
        """List the edges that leave the subtour from this colour, but those left out for good."""
        self.size = 0
        at: cython.int
        k: cython.int
        for at in range(length):
            vertex: cython.int = self.side[at]
            if self.colours[vertex] != colour:
                continue
            edges: cython.int = self.clauses.of_vertex[vertex] + BESIDE
            self.state.work += self.clauses.cells[edges + SIZE]
            for k in range(self.clauses.cells[edges + SIZE]):
                literal: cython.int = self.clauses.cells[edges + LITERALS + k]
                if not self.in_side[self._far_end(literal, vertex)]:
                    self.literals[self.size] = literal
                    self.size += self.state.level_of[literal >> 1] > 0

    def _far_end(self, literal: cython.int, vertex: cython.int) -> cython.int:
        return self.state.ends[literal] ^ self.state.ends[literal ^ 1] ^ vertex

    def _learn(self, failed: cython.int) -> None:
        self.conflicts += 1
        self._resolve(failed)
        self._minimise()
        self.state.activity.decay()
        if self.size == 1:
            self.state.backtrack(0)
            self._require(self.literals[0])
            return
        learned: cython.p_int = cython.address(self.literals[0])
        glue: cython.int = self._glue(learned, self.size)
        self.state.backtrack(self._raise_latest(1))
        self.state.imply(learned[0], self.clauses.add(learned, self.size, glue))

    def _resolve(self, failed: cython.int) -> None:
        """Replace causes by their causes until one is left at this level, and put that first."""
        self.size = 1
        unresolved: cython.int = self._mark_causes(failed)
        at: cython.int = self.state.size
        while True:
            at -= 1
            edge: cython.int = self.state.trail[at] >> 1
            if self.marks[edge] == EdgeMark.UNSEEN:
                continue
            if unresolved == 1:
                break
            unresolved += self._mark_causes(self.state.reason_of[edge]) - 1
        self.literals[0] = self.state.trail[at] ^ 1

    def _mark_causes(self, constraint: cython.int) -> cython.int:
        """Put new causes of earlier levels in the clause, and count those of this level."""
        literals: cython.p_int = cython.address(self.clauses.cells[constraint + LITERALS])
        size: cython.int = self.clauses.cells[constraint + SIZE]
        if constraint >= self.clauses.first_clause:
            self.clauses.refresh(constraint, self._glue(literals, size))
        self.state.work += 4 + size
        count: cython.int = 0
        k: cython.int
        for k in range(size):
            edge: cython.int = literals[k] >> 1
            is_cause: cython.bint = self.state.holds[literals[k] ^ 1]
            if is_cause and self.marks[edge] == EdgeMark.UNSEEN and self.state.level_of[edge]:
                self._mark(edge, EdgeMark.IN_CLAUSE)
                self.state.activity.bump(edge)
                if self.state.level_of[edge] == self.state.level:
                    count += 1
                else:
                    self.literals[self.size] = literals[k]
                    self.size += 1
        return count

    def _minimise(self) -> None:
        """Drop the literals that the others imply (Sorensson and Biere, 2009); clear all marks."""
        kept: cython.int = 1
        k: cython.int
        for k in range(1, self.size):
            self.literals[kept] = self.literals[k]
            kept += not self._is_implied(self.literals[k] >> 1, 0)
        self.size = kept
        for k in range(self.marked_count):
            self.marks[self.marked[k]] = EdgeMark.UNSEEN
        self.marked_count = 0

    def _is_implied(self, edge: cython.int, depth: cython.int) -> bool:
        reason: cython.int = self.state.reason_of[edge]
        if not reason or depth > MINIMISING_DEPTH:
            return False
        self.state.work += 3
        k: cython.int
        for k in range(self.clauses.cells[reason + SIZE]):
            literal: cython.int = self.clauses.cells[reason + LITERALS + k]
            cause: cython.int = literal >> 1
            if not self.state.holds[literal ^ 1] or self.state.level_of[cause] == 0:
                continue
            if self.marks[cause] == EdgeMark.UNSEEN:
                implied: cython.bint = self._is_implied(cause, depth + 1)
                self._mark(cause, EdgeMark.IMPLIED if implied else EdgeMark.NOT_IMPLIED)
            if self.marks[cause] == EdgeMark.NOT_IMPLIED:
                return False
        return True

    def _mark(self, edge: cython.int, mark: EdgeMark) -> None:
        self.marks[edge] = mark
        self.marked[self.marked_count] = edge
        self.marked_count += 1

    def _raise_latest(self, place: cython.int) -> cython.int:
        """Of the literals from this place on, move one of the highest level here. Returns that."""
        highest: cython.int = -1
        k: cython.int
        for k in range(place, self.size):
            if self.state.level_of[self.literals[k] >> 1] > highest:
                highest = self.state.level_of[self.literals[k] >> 1]
                self.literals[place], self.literals[k] = self.literals[k], self.literals[place]
        return highest

    def _glue(self, literals: cython.p_int, size: cython.int) -> cython.int:
        self.stamp += 1
        glue: cython.int = 0
        k: cython.int
        for k in range(size):
            level: cython.int = self.state.level_of[literals[k] >> 1]
            glue += self.level_stamps[level] != self.stamp
            self.level_stamps[level] = self.stamp
        return glue


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def luby(term: cython.longlong) -> cython.longlong:
    """1, 1, 2, 1, 1, 2, 4, 1, ... for term 1, 2, ... (Luby, Sinclair and Zuckerman, 1993)."""
    power: cython.longlong = 1
    while 2 * power - 1 < term:
        power *= 2
    return power if 2 * power - 1 == term else luby(term - power + 1)
