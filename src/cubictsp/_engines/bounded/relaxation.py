"""A node of the search: the edges decided so far, and the cheapest 2-factor that obeys them.

Forcing an edge bans it from the matching. Forbidding one forces the other edges at its ends.
Two rules then run until nothing changes: a vertex with two forced edges loses its third, and an
edge that would close a forced path into a subtour is forbidden. Every change goes on the matcher's
trail. Arcs are numbered as in the matcher: those of vertex `arc >> 2` begin at `arc & ~3`.

Above degree 3, all this happens in the cubic problem of `matching/ports.py`. Its new edges take no
part in paths and cycles, for which the first port of a vertex stands for all.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.matching.matcher import NO_ARC, SOLVED, Matcher
from cython.cimports.cubictsp._model.arrays import Bytes

from cubictsp._kernel.matching import with_ports
from cubictsp._model.problem import ByteArray, IntArray, Problem


class Relaxation:
    """Takes a problem with no degree below 2. `memory` caps the trail."""

    def __init__(self, given: Problem, memory: int) -> None:
        problem, first_port, self.ports_begin, self.ports_end = with_ports(given)
        n = self.n = problem.n
        self.tour_size, self.m = given.n, given.m
        self.first_port, self.first_inner = first_port, first_port + len(self.ports_end)
        self.taken = np.zeros(len(self.ports_end), np.int32)  # by first port: forced edges
        self.matcher = Matcher(problem, memory)
        self.trail = self.matcher.trail
        self.arc_of = np.empty(problem.m, np.int32)  # by edge
        arc: cython.int
        for arc in range(4 * self.n):
            if self.matcher.twin[arc] != NO_ARC:
                self.arc_of[self.matcher.edge[arc]] = arc
        self.forced = np.zeros(n, np.int32)  # bit i: arc 4v + i is forced
        self.far_end = np.arange(n, dtype=np.int32)  # of the forced path that ends here
        self.forced_count = 0
        self.pending = np.zeros(10 * n + 12 * len(self.ports_end) + 4, np.int32)  # arcs to force
        self.pending_count = 0
        self.cycle_of = np.zeros(n, np.int32)
        self.exits = np.zeros(n, np.int32)  # by cycle: the free edges that leave it
        self.cut = np.zeros(n, np.int32)
        self.cycles = self.cut_size = 0

    def solve(self, work: int) -> bool | None:
        """Go on with the first matching. Returns None until it is done; False: there is no tour."""
        solved = self.matcher.solve(work)
        if not solved:
            return solved
        arc: cython.int
        for arc in range(4 * self.n):
            if self.matcher.twin[arc] > arc and self.matcher.live[arc] == NO_ARC:
                self.pending[self.pending_count] = arc
                self.pending_count += 1
        return self._propagate()

    def start(self, decisions: tuple[int, ...]) -> bool:
        """Go back to the first matching and decide these edges. False: there is no such tour."""
        self.trail.undo(0)
        self.trail.mark()
        for decision in decisions:
            arc: cython.int = self.arc_of[decision >> 1]
            if not (self.force(arc) if decision & 1 else self.forbid(arc)):
                return False
        return True

    def is_overrun(self) -> bool:
        """Whether memory has run out, so that nothing since can be trusted."""
        return self.matcher.overrun()

    def unit(self) -> int:
        """The scale of the weights: a middling reduced cost, or 0 if all are 0."""
        slacks = self.matcher.slacks()
        slacks.sort()
        positive = slacks[slacks.searchsorted(1) :]
        return int(positive[len(positive) // 2]) // 2 if len(positive) else 0

    def first_cycles(self) -> int:
        """The number of cycles in the first 2-factor. Call it before any search."""
        return self.count_cycles()

    def forced_edges(self) -> ByteArray:
        flags = np.zeros(self.matcher.m, np.uint8)
        cells: Bytes = flags
        arc: cython.int
        for arc in range(4 * self.n):
            if self.is_forced(arc):
                cells[self.matcher.edge[arc]] = True
        return flags[: self.m]

    def two_factor(self) -> IntArray:
        edges = self.matcher.two_factor()
        return edges[: edges.searchsorted(self.m)]

    # Decisions. After one that returns False, the caller must undo the trail.

    def is_forced(self, arc: cython.int) -> cython.bint:
        return self.forced[arc >> 2] >> (arc & 3) & 1

    def is_free(self, arc: cython.int) -> cython.bint:
        forced: cython.int = self.forced[arc >> 2]
        return forced & (forced - 1) == 0 and not self.is_forced(arc)  # at most one bit set

    def force(self, arc: cython.int) -> cython.bint:
        self.pending[0] = arc
        self.pending_count = 1
        return self._propagate()

    def forbid(self, arc: cython.int) -> cython.bint:
        if self.is_forced(arc):
            return False
        self.pending_count = 0
        self._force_rest(arc)
        self._force_rest(self.matcher.twin[arc])
        return self._propagate()

    def _force_rest(self, arc: cython.int) -> cython.void:
        other: cython.int
        for other in range(arc & ~3, arc | 3):
            if other != arc and self.matcher.twin[other] != NO_ARC and not self.is_forced(other):
                self.pending[self.pending_count] = other
                self.pending_count += 1

    def _propagate(self) -> cython.bint:
        while self.pending_count > 0:
            self.pending_count -= 1
            arc: cython.int = self.pending[self.pending_count]
            if not self.is_forced(arc) and not self._join(arc):
                return False
        return True

    def _join(self, arc: cython.int) -> cython.bint:
        """Force an arc, which makes one path of the two at its ends."""
        twin: cython.int = self.matcher.twin[arc]
        if not self.is_free(arc) or not self.is_free(twin):
            return False
        self.matcher.work += 8
        self.matcher.ban(arc)
        self._take(arc)
        self._take(twin)
        if arc >> 2 >= self.first_port and self.matcher.edge[arc] >= self.m:
            return True
        near: cython.int = self._vertex(arc >> 2)
        far: cython.int = self._vertex(twin >> 2)
        one: cython.int = self.far_end[near]
        other: cython.int = self.far_end[far]
        if one == far and self.forced_count < self.tour_size - 1:
            return False
        if not self._take_port(near) or not self._take_port(far):
            return False
        self.trail.set_int(cython.address(self.forced_count), self.forced_count + 1)
        self.trail.set_int(cython.address(self.far_end[one]), other)
        self.trail.set_int(cython.address(self.far_end[other]), one)
        if self.forced_count < self.tour_size - 1:
            self._keep_open(one if self._ports(one) <= self._ports(other) else other)
        return True

    def _vertex(self, port: cython.int) -> cython.int:
        return port if port < self.first_port else self.ports_begin[port - self.first_port]

    def _ports(self, vertex: cython.int) -> cython.int:
        return 0 if vertex < self.first_port else self.ports_end[vertex - self.first_port] - vertex

    def _take_port(self, vertex: cython.int) -> cython.bint:
        """Count a forced edge at a wide vertex. If it is the second there, forbid the others."""
        port: cython.int
        if vertex < self.first_port:
            return True
        taken: cython.p_int = cython.address(self.taken[vertex - self.first_port])
        self.trail.set_int(taken, taken[0] + 1)
        for port in range(vertex, vertex + (self._ports(vertex) if taken[0] == 2 else 0)):
            if not self.is_forced(4 * port):
                self._force_rest(4 * port)
        return taken[0] <= 2

    def _take(self, arc: cython.int) -> cython.void:
        """Record a forced arc at its vertex. If it is the second there, forbid the third."""
        before: cython.int = self.forced[arc >> 2]
        after: cython.int = before | 1 << (arc & 3)
        self.trail.set_int(cython.address(self.forced[arc >> 2]), after)
        if before != 0:
            # Of the three bits one is left: 1, 2 or 4, for arc 0, 1 or 2 of this vertex.
            third: cython.int = self.matcher.twin[(arc & ~3) + ((7 - after) >> 1)]
            if third != NO_ARC:
                self._force_rest(third)

    def _keep_open(self, end: cython.int) -> cython.void:
        """Forbid an edge from this end of a forced path to its other end."""
        arc: cython.int
        i: cython.int
        stride: cython.int = 1 if end < self.first_port else 4
        for i in range(max(self._ports(end), 3)):
            arc = 4 * end + stride * i
            twin: cython.int = self.matcher.twin[arc]
            if self._vertex(twin >> 2) == self.far_end[end] and not self.is_forced(arc):
                self._force_rest(arc)
                self._force_rest(twin)

    def probe(self, arc: cython.int, limit: cython.longlong) -> cython.longlong:
        """A bound on the tours through an arc, or `limit` if none is cheaper. Decides nothing."""
        # The duals that expose this arc are kept if possible, since they serve its neighbours too.
        if self.trail.has_room_to_spare():
            self.matcher.expose(arc)
        mark: cython.Py_ssize_t = self.trail.mark()
        if self.matcher.reroute(arc, limit) == SOLVED:
            limit = self.matcher.bound()
        self.trail.undo(mark)
        return limit

    # The cycles of the 2-factor, once the matcher has settled

    def count_cycles(self) -> cython.int:
        start: cython.int
        self.matcher.work += self.n // 4 * self.matcher.step_work
        self.cycles = 0
        for start in range(self.first_inner):
            self.cycle_of[start] = -1
        for start in range(self.first_inner):
            if self.cycle_of[start] >= 0:
                continue
            # Any arc of the 2-factor will do as the way in, and at a wide vertex any at all.
            entry: cython.int = 4 * start + (self.matcher.matched[start] & 3 == 0)
            while self.cycle_of[entry >> 2] < 0:
                entry = self.matcher.twin[self._pass_through(entry)]
            self.cycles += 1
        return self.cycles

    def _pass_through(self, entry: cython.int) -> cython.int:
        """Put a vertex on the current cycle. Returns another arc of the 2-factor there."""
        vertex: cython.int = entry >> 2
        port: cython.int
        if vertex < self.first_port:
            self.cycle_of[vertex] = self.cycles
            # Of slots 0, 1 and 2, leave by the one neither entered by nor omitted.
            return 4 * vertex + 3 - (entry & 3) - min(self.matcher.matched[vertex] & 3, 2)
        leaving: cython.int = entry
        vertex = self._vertex(vertex)
        for port in range(vertex, vertex + self._ports(vertex)):
            self.cycle_of[port] = self.cycles
            if self.matcher.matched[port] != 4 * port and port != entry >> 2:
                leaving = 4 * port
        return leaving

    def _is_exit(self, vertex: cython.int) -> cython.bint:
        """Whether the edge that this vertex or port omits is free, and leaves its cycle."""
        arc: cython.int = self.matcher.matched[vertex]
        if arc == NO_ARC or not self.is_free(arc):
            return False
        far: cython.int = self.matcher.twin[arc] >> 2
        return far < self.first_inner and self.cycle_of[far] != self.cycle_of[vertex]

    def narrowest_cycle(self) -> cython.int:
        """The cycle that the fewest free edges leave."""
        i: cython.int
        self.matcher.work += self.n // 2
        for i in range(self.cycles):
            self.exits[i] = 0
        for i in range(self.first_inner):
            self.exits[self.cycle_of[i]] += self._is_exit(i)
        narrowest: cython.int = 0
        for i in range(self.cycles):
            if self.exits[i] < self.exits[narrowest]:
                narrowest = i
        return narrowest

    def list_cut(self, cycle: cython.int) -> cython.void:
        """Put in `cut` the free arcs that leave a cycle. Every tour takes at least two of them."""
        vertex: cython.int
        self.cut_size = 0
        for vertex in range(self.first_inner):
            if self.cycle_of[vertex] == cycle and self._is_exit(vertex):
                self.cut[self.cut_size] = self.matcher.matched[vertex]
                self.cut_size += 1
