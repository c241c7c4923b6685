"""The search at any degrees: use an edge, or else drop it.

It extends the path that grew last, at the end with fewer choices, and first towards the neighbour
that has the fewest edges to spare (Warnsdorff's rule).

While a hub lacks an edge, each of its neighbours has one to spare, and few consequences follow. So
each restart begins by giving the hub both its edges. That finds a tour sooner, but is a bad
way to a proof.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.paths import Paths
from cython.cimports.cubictsp._kernel.backtracking.room import new_ints
from cython.cimports.cubictsp._kernel.backtracking.walker import (
    EdgeList,
    EdgeStatus,
    Halt,
    Walker,
)
from cython.cimports.cubictsp._kernel.random_numbers import random_below
from cython.cimports.cubictsp._model.arrays import Bytes

# The work of a node, apart from that of the edges that it looks at.
NODE_WORK = cython.declare(cython.int, 4)
# Warnsdorff's rule compares no more neighbours than this, however high the degree.
MOST_COMPARED = cython.declare(cython.int, 12)
# A hub has so many times the mean degree.
HUB_FACTOR = cython.declare(cython.longlong, 4)


class GeneralWalker(Walker):
    """Room for so many vertices and edges. `taken[d]` is the half-edge branched on at level d."""

    def __init__(self, vertices: int, edges: int, seed: int = 0) -> None:
        super().__init__(edges + 1, seed)
        self.fresh = False
        self.start = 0
        self.graph = Paths(vertices, edges)
        self.guide = new_ints(2 * vertices)  # a tour's two half-edges at each vertex
        self.is_guided = False
        self.hub = -1  # only a search that is restarted knows it

    def follow(self, is_used: Bytes) -> None:
        half: cython.int
        self.guide[:] = -1
        for half in range(2 * self.m):
            if is_used[half >> 1]:
                cell: cython.int = 2 * self.graph.ends[half]
                self.guide[cell + (self.guide[cell] >= 0)] = half
        self.is_guided = True

    def decisions_at(self, level: int) -> list[int]:
        decision = self.graph.trail[self.trail_before[level]]
        return [decision, decision ^ 1] if self.untried[level] else [decision]

    def walk(self, until: cython.longlong) -> Halt:
        while True:
            if self.fresh:
                self.fresh = False
                if self.graph.used == self.n:
                    self.leaves += 1
                    return Halt.FOUND
                self.taken[self.depth] = self._branch_half(self._branch_vertex())
                self.untried[self.depth] = True
                self.trail_before[self.depth] = self.graph.length
                self.depth += 1
            else:
                while self.depth > 0 and not self.untried[self.depth - 1]:
                    self.depth -= 1
                if self.depth == 0:
                    return Halt.EXHAUSTED
                self.untried[self.depth - 1] = False
                self.graph.undo(self.trail_before[self.depth - 1])
            self.graph.work = NODE_WORK
            self.fresh = self.graph.decide(self.taken[self.depth - 1], self.untried[self.depth - 1])
            self.nodes += 1
            self.leaves += not self.fresh
            self.work += self.graph.work
            if self.work >= until:
                return Halt.PAUSED

    def list_tour(self, edges: cython.p_int) -> None:
        at: cython.int
        half: cython.int
        for at in range(self.n):
            edges[2 * at] = -1
        for at in range(self.graph.length):
            decision: cython.int = self.graph.trail[at]
            for half in range(decision - 1, decision + 1 if decision & 1 else -1):
                cell: cython.int = 2 * self.graph.ends[half]
                edges[cell + (edges[cell] >= 0)] = half >> 1

    def _settle(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        feasible: cython.bint = self.graph.settle(graph)
        self.root = self.graph.length
        self.work += graph.m
        self.descent = 4 * cython.cast(cython.longlong, graph.m) + 12 * graph.n
        vertex: cython.int
        for vertex in range(self.n if feasible else 0):
            least: cython.int = self.graph.vertices[self.start].free
            if least == 0 or 0 < self.graph.vertices[vertex].free < least:
                self.start = vertex
        return feasible

    def _copy_graph(self, other: Walker) -> None:
        self.graph.copy(cython.cast(GeneralWalker, other).graph)
        self.work += self.m
        self.graph.undo(self.root)
        self.hub = -1
        most: cython.int = HUB_FACTOR * 2 * self.m // self.n
        vertex: cython.int
        for vertex in range(self.n):
            if self.graph.vertices[vertex].free > most:
                self.hub, most = vertex, self.graph.vertices[vertex].free

    def _undo(self, length: cython.int) -> None:
        self.graph.undo(length)

    def _branch_vertex(self) -> cython.int:
        if self.hub >= 0 and self.graph.vertices[self.hub].lacking:
            return self.hub
        if self.depth == 0:
            while self.graph.vertices[self.start].lacking == 0:
                self.start = (self.start + 1) % self.n
            return self.start
        one: cython.int = self.graph.latest
        other: cython.int = self.graph.vertices[one].other_end
        return other if self.graph.vertices[other].free < self.graph.vertices[one].free else one

    def _branch_half(self, vertex: cython.int) -> cython.int:
        k: cython.int
        for k in range(2 * self.is_guided):
            if self.graph.status[self.guide[2 * vertex + k] >> 1] == EdgeStatus.FREE:
                return self.guide[2 * vertex + k]
        free: cython.int = self.graph.vertices[vertex].free
        at: cython.int = random_below(cython.address(self.random), free)
        best: cython.int = -1
        least: cython.int = self.m
        for _ in range(min(free, MOST_COMPARED)):
            half: cython.int = self.graph.cells[self.graph.vertices[vertex].first + at]
            neighbour: cython.int = self.graph.ends[half ^ 1]
            spare: cython.int = (
                self.graph.vertices[neighbour].free - self.graph.vertices[neighbour].lacking
            )
            if spare < least:
                best, least = half, spare
            at = 0 if at + 1 == free else at + 1
        return best
