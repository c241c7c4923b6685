"""Turn an odd sum into a cut.

Let F be the edges that are counted an odd number of times among the middles of some terms and the
edges that leave a set, the *handle*. For a tour, the slacks of the terms and the number of edges of
F on which it differs from a guess have a sum of known parity. Where that is odd, it is at least 1.

The search for odd sums only proposes terms and the fractional edges of F. The handle is chosen
here, by a minimum cut, to put few other edges into F. `halving.py` proves the parity afterwards.

Sources: Caprara and Fischetti, "{0, 1/2}-Chvatal-Gomory cuts" (1996); Letchford, "Separating a
superclass of comb inequalities in planar graphs" (2000).
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.cut import Cut, around
from cython.cimports.cubictsp._engines.linear.flows import BLOCKED, OPEN, SINK, Flows
from cython.cimports.cubictsp._engines.linear.halving import Halver
from cython.cimports.cubictsp._engines.linear.storage import SparseVector
from cython.cimports.cubictsp._engines.linear.terms import DISJOINT, KNOWN, LONE, NESTED, Terms
from cython.cimports.cubictsp._model.arrays import Bytes, Doubles, Ints
from cython.cimports.libc.math import fabs
from numpy.typing import NDArray

from cubictsp._model.problem import IntArray, Problem

WHOLE = cython.declare(cython.double, 1e-6)
SUBTOURS_PER_VERTEX = 4
# Far from the overflow of an int, and exact in a double when multiplied by a step.
LARGEST_NUMBER = cython.declare(cython.double, 1 << 22)
UNCUTTABLE = cython.declare(cython.int, 1 << 20)
# Why an edge is in F, before the handle is known.
IN_MIDDLE = cython.declare(cython.uchar, 1)
CHOSEN = cython.declare(cython.uchar, 2)


@cython.final
@cython.cclass
class CutBuilder:
    own_work: cython.longlong
    n: cython.int
    m: cython.int
    ends: Ints
    first: Ints
    leaving: Ints
    terms: Terms
    flows: Flows
    halver: Halver
    subtours: dict[int, Cut]  # by key, so that their middles are found once
    is_pinned: Bytes  # by vertex: whether it has a fractional edge
    x: Doubles
    capacities: Ints
    # The cut at hand.
    flags: Bytes  # by edge
    side: Bytes  # by vertex: 1 or 2 within a domino, else 0
    vertices: Ints
    vertex_count: cython.int
    listed: Ints
    row: SparseVector

    def __init__(self, problem: Problem, terms: Terms, halver: Halver) -> None:
        self.halver, self.subtours = halver, {}
        self.n, self.m, self.ends = problem.n, problem.m, problem.ends
        self.first, self.leaving = problem.neighbourhoods
        self.terms, self.flows = terms, Flows(problem)
        self.flags, self.side = np.zeros(problem.m, np.uint8), np.zeros(problem.n, np.uint8)
        self.vertices = np.zeros(2 * problem.n, np.int32)
        self.listed = np.zeros(max(problem.m, problem.n), np.int32)
        self.row = SparseVector(problem.m)

    @property
    def work(self) -> int:
        return self.own_work + self.flows.work

    def begin(self, values: NDArray[np.float64]) -> None:
        self.x = values
        is_fractional = ((values > WHOLE) & (values < 1 - WHOLE)).repeat(2)
        self.capacities = np.where(is_fractional, UNCUTTABLE, 1).astype(np.int32)
        loose = np.bincount(np.asarray(self.ends)[is_fractional], minlength=self.n)
        self.is_pinned = (loose > 0).view(np.uint8)
        if len(self.subtours) > SUBTOURS_PER_VERTEX * self.n:
            self.subtours.clear()

    def cut(self, chosen: Ints, terms: Ints) -> Cut | None:
        """From the edges and the other terms of a sum. It holds only if it has its step."""
        members: dict[Cut, bool] = {}
        i: cython.int
        self.flags[:] = 0
        for i in range(terms.shape[0]):
            for member in self._lay_down(terms[i]):
                # Twice the same slack adds nothing to the parity.
                if not members.pop(member, False):
                    members[member] = True
        for i in range(chosen.shape[0]):
            self.flags[chosen[i]] ^= CHOSEN
        with cython.nogil:
            self._choose_handle()
            count: cython.int = self._list_odd_edges()
        self.own_work += self.m // 2 + 1000 + 100 * len(members)
        return self._sum(tuple(members), np.array(self.listed[:count]))

    @cython.cfunc
    def _sum(self, members: tuple[Cut, ...], odd_edges: IntArray) -> Cut | None:
        """The cut that says that these slacks sum to at least 1, unless its numbers are large."""
        member: Cut
        i: cython.int
        unit: cython.int = 1
        for member in members:
            unit = max(unit, member.step)
        least: cython.double = unit
        guess = np.empty(len(odd_edges), np.uint8)
        is_used: Bytes = guess
        self.row.clear()
        for i in range(is_used.shape[0]):
            is_used[i] = self.x[self.listed[i]] > 0.5
            self.row.add(self.listed[i], unit - 2 * unit * is_used[i])
            least -= unit * is_used[i]
        for member in members:
            factor: cython.double = unit // member.step
            least += factor * member.least
            for i in range(member.size):
                self.row.add(member.edges[i], factor * member.coefficients[i])
        self.row.collect(self.m)
        largest: cython.double = fabs(least)
        for i in range(self.row.count):
            largest = max(largest, fabs(self.row.values[self.row.cells[i]]))
        if largest > LARGEST_NUMBER:
            return None
        cut: Cut = Cut(self.row.count, int(least), 2 * unit, members, odd_edges, guess)
        for i in range(cut.size):
            cut.edges[i] = self.row.cells[i]
            cut.coefficients[i] = cython.cast(cython.int, self.row.values[cut.edges[i]])
        cut.seal()
        return cut

    # Terms

    @cython.cfunc
    def _lay_down(self, term: cython.int) -> list[Cut]:
        """Flag its middle. Returns the cuts whose slacks sum to its own."""
        i: cython.int
        shape: cython.int = self.terms.shapes[term]
        if shape == KNOWN:
            cuts = [self.terms.cuts[self.terms.pairs[2 * term]]]
        else:
            self._mark_sides(term)
            if shape != NESTED:
                self._trim(shape == DISJOINT)
            cuts = self._subtour_cuts(1 if shape == LONE else 3)
            if shape != LONE:
                self._flag_between(0 if shape == NESTED else 2)
            for i in range(self.vertex_count):
                self.side[self.vertices[i]] = 0
            self.own_work += 8 * self.vertex_count
        cut: Cut
        for cut in cuts if shape == KNOWN or shape == LONE else []:
            self.halver.find_middle(cut)
            for i in range(cut.middle_size):
                self.flags[cut.middle[i]] ^= IN_MIDDLE
        return cuts

    @cython.cfunc
    @cython.exceptval(check=False)
    def _flag_between(self, other_side: cython.int) -> cython.void:
        """The edges between side 1 and another."""
        i: cython.int
        cell: cython.int
        for i in range(self.vertex_count):
            vertex: cython.int = self.vertices[i]
            for cell in range(self.first[vertex], self.first[vertex + 1]):
                half: cython.int = self.leaving[cell]
                if self.side[vertex] == 1 and self.side[self.ends[half]] == other_side:
                    self.flags[half >> 1] ^= IN_MIDDLE

    @cython.cfunc
    def _subtour_cuts(self, sides: cython.int) -> list[Cut]:
        """Around each of the first sides, unless it or the rest has fewer than two vertices."""
        side: cython.int
        i: cython.int
        cuts = []
        for side in range(sides):
            size: cython.int = 0
            for i in range(self.vertex_count):
                size += self._is_within(self.vertices[i], side)
            if 1 < size < self.n - 1:
                cut: Cut = around(cython.address(self.listed[0]), self._list_boundary(side))
                cuts.append(self.subtours.setdefault(cut.key, cut))
        return cuts

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_within(self, vertex: cython.int, side: cython.int) -> cython.bint:
        """Side 0 is the outside, so it is given by the other two."""
        return self.side[vertex] == side if side else self.side[vertex] != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_sides(self, term: cython.int) -> cython.void:
        side: cython.int
        i: cython.int
        self.vertex_count = 0
        for side in range(1 if self.terms.shapes[term] == LONE else 2):
            number: cython.int = self.terms.pairs[2 * term + side]
            for i in range(self.terms.sets.list_vertices(number, cython.address(self.listed[0]))):
                if not self.side[self.listed[i]]:
                    self.side[self.listed[i]] = side + 1
                    self.vertices[self.vertex_count] = self.listed[i]
                    self.vertex_count += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _trim(self, is_domino: cython.bint) -> cython.void:
        """Leave out the vertices that add no slack by going, such as the ends of paths."""
        i: cython.int
        for i in range(self.vertex_count):
            vertex: cython.int = self.vertices[i]
            while vertex >= 0 and self.side[vertex]:
                vertex = self._trim_vertex(vertex, is_domino)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _trim_vertex(self, vertex: cython.int, is_domino: cython.bint) -> cython.int:
        """If it goes, returns a neighbour that may go next. Else -1."""
        cell: cython.int
        inside: cython.double = 0
        neighbour: cython.int = -1
        for cell in range(self.first[vertex], self.first[vertex + 1]):
            far: cython.int = self.ends[self.leaving[cell]]
            if self.side[far] and self.x[self.leaving[cell] >> 1] > WHOLE:
                if self.side[far] != self.side[vertex]:
                    return -1
                if not is_domino and self.capacities[self.leaving[cell]] == UNCUTTABLE:
                    return -1
                inside += self.x[self.leaving[cell] >> 1]
                neighbour = far
        if neighbour < 0 or inside > 1 + WHOLE:
            return -1
        self.side[vertex] = 0
        return neighbour

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_boundary(self, side: cython.int) -> cython.int:
        count: cython.int = 0
        i: cython.int
        cell: cython.int
        for i in range(self.vertex_count):
            vertex: cython.int = self.vertices[i]
            if self._is_within(vertex, side):
                for cell in range(self.first[vertex], self.first[vertex + 1]):
                    if not self._is_within(self.ends[self.leaving[cell]], side):
                        self.listed[count] = self.leaving[cell] >> 1
                        count += 1
        return count

    # The handle

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _should_leave(self, edge: cython.int) -> cython.bint:
        """Whether F is as proposed on an edge only if that leaves the handle."""
        return self.flags[edge] == IN_MIDDLE or self.flags[edge] == CHOSEN

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_handle(self) -> cython.void:
        """Its vertices get the role BLOCKED, and are listed in `vertices`."""
        edge: cython.int
        i: cython.int
        j: cython.int
        self.flows.role[:] = OPEN
        self.flows.residual[:] = self.capacities
        self.vertex_count = 0
        for edge in range(self.m):
            if self._should_leave(edge):
                self.flows.residual[2 * edge] = self.flows.residual[2 * edge + 1] = 0
                is_new: cython.bint = self.flows.role[self.ends[2 * edge]] == OPEN
                if is_new and self.capacities[2 * edge] == UNCUTTABLE:
                    self._divide(self.ends[2 * edge])
        for i in range(self.vertex_count):
            self.flows.push(self.vertices[i], UNCUTTABLE)
            for j in range(1, self.flows.queued):
                self.flows.role[self.flows.queue[j]] = BLOCKED
                self.vertices[self.vertex_count] = self.flows.queue[j]
                self.vertex_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _divide(self, start: cython.int) -> cython.void:
        """Divide a component of the fractional edges as proposed. The smaller part goes in."""
        i: cython.int = 0
        cell: cython.int
        count: cython.int = 1
        inside: cython.int = 0
        self.listed[0], self.flows.role[start] = start, SINK
        while i < count:
            vertex: cython.int = self.listed[i]
            inside += self.flows.role[vertex] == BLOCKED
            for cell in range(self.first[vertex], self.first[vertex + 1]):
                half: cython.int = self.leaving[cell]
                far: cython.int = self.ends[half]
                if self.capacities[half] == UNCUTTABLE and self.flows.role[far] == OPEN:
                    self.flows.role[far] = self.flows.role[vertex]
                    if self._should_leave(half >> 1):
                        self.flows.role[far] ^= SINK ^ BLOCKED
                    self.listed[count] = far
                    count += 1
            i += 1
        for i in range(count):
            vertex = self.listed[i]
            if 2 * inside > count:
                self.flows.role[vertex] ^= SINK ^ BLOCKED
            if self.flows.role[vertex] == BLOCKED:
                self.vertices[self.vertex_count] = vertex
                self.vertex_count += 1
        self.own_work += 2 * count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _list_odd_edges(self) -> cython.int:
        """Write F to `listed`. Returns its size."""
        count: cython.int = 0
        i: cython.int
        cell: cython.int
        for i in range(self.vertex_count):
            for cell in range(self.first[self.vertices[i]], self.first[self.vertices[i] + 1]):
                edge: cython.int = self.leaving[cell] >> 1
                self.flags[edge] ^= IN_MIDDLE
        flags: cython.p_uchar = cython.address(self.flags[0])
        for i in range(self.m):
            flags[i] &= IN_MIDDLE
        for i in range(self.m):
            if flags[i]:
                self.halver.thin_out(self.flags, self.ends[2 * i], self.is_pinned)
                self.halver.thin_out(self.flags, self.ends[2 * i + 1], self.is_pinned)
        for i in range(self.m):
            if flags[i]:
                self.listed[count] = i
                count += 1
        return count
