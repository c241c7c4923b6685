"""The search at degree 3, where a node costs a fraction of the general one.

Each tour leaves out exactly one edge at a vertex of degree 3, so branching on which one splits the
tours into disjoint parts. At the end of a forced path there are two choices. The search takes an
end of the path that grew last, the one with more neighbours that end paths too, because there the
consequences run furthest.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.linked import Index, LinkedGraph, sibling, third
from cython.cimports.cubictsp._kernel.backtracking.walker import EdgeList, Halt, Walker
from cython.cimports.cubictsp._kernel.random_numbers import random_below
from cython.cimports.cubictsp._model.arrays import Bytes

# The work of a node, apart from one unit for each vertex that it bypasses.
NODE_WORK = cython.declare(cython.int, 8)


class CubicWalker(Walker):
    """Room for a graph of maximum degree 3 on up to `capacity` vertices.

    Level d has deleted the half-edge `taken[d]`; bit s of `untried[d]` is set if slot s of the
    same vertex is still to be tried.
    """

    def __init__(self, capacity: int, seed: int = 0) -> None:
        super().__init__(capacity // 2 + 1, seed)
        self.fresh = False
        self.start = 0
        self.graph = LinkedGraph(capacity)
        self.guide = bytearray(capacity)  # the slot to try first at each vertex, or 0

    def follow(self, is_used: Bytes) -> None:
        half: cython.int
        for half in range(4 * self.n):
            if half & 3 and self.graph.edge[half] >= 0 and not is_used[self.graph.edge[half]]:
                self.guide[half >> 2] = half & 3

    def decisions_at(self, level: int) -> list[int]:
        taken, untried = self.taken[level], self.untried[level]
        halves = [taken] + [(taken & ~3) + slot for slot in (1, 2, 3) if untried >> slot & 1]
        return [2 * self.graph.edge[half] for half in halves]

    def walk(self, until: cython.longlong) -> Halt:
        while True:
            if self.fresh:
                self.fresh = False
                if self.graph.bypassed == self.graph.n:
                    self.leaves += 1
                    return Halt.FOUND
                self._branch()
            else:
                while self.depth > 0 and self.untried[self.depth - 1] == 0:
                    self.depth -= 1
                if self.depth == 0:
                    return Halt.EXHAUSTED
                top: cython.int = self.depth - 1
                # The lowest bit, 2, 4 or 8, is that of slot 1, 2 or 3. The next line clears it.
                slot: cython.int = min((self.untried[top] & -self.untried[top]) >> 1, 3)
                self.untried[top] &= self.untried[top] - 1
                self.taken[top] = (self.taken[top] & ~3) + slot
                self.graph.undo(self.trail_before[top])
            self.fresh = self.graph.delete(self.taken[self.depth - 1])
            self.nodes += 1
            self.leaves += not self.fresh
            self.work += NODE_WORK + self.graph.bypassed - self.trail_before[self.depth - 1]
            if self.work >= until:
                return Halt.PAUSED

    def list_tour(self, edges: cython.p_int) -> None:
        self.graph.list_tour(edges)

    def _settle(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        self.is_refused = not self.graph.take(graph)
        feasible: cython.bint = not self.is_refused and self.graph.settle()
        self.root = self.graph.bypassed
        self.descent = 5 * graph.n
        return feasible

    def _copy_graph(self, other: Walker) -> None:
        self.graph.copy(cython.cast(CubicWalker, other).graph)

    def _undo(self, length: cython.int) -> None:
        self.graph.undo(length)

    def _branch(self) -> None:
        """Open a level, and choose its first branch."""
        end: Index = self._path_end()
        first: Index = sibling(end)
        slots: Index = 0b1110 ^ ((self.graph.link[end] & 1) << (end & 3))
        if self.guide[end >> 2]:
            first = (end & ~3) + self.guide[end >> 2]
        else:
            # Rather go on to the end of another path. That leaves fewer of them.
            lead: Index = self._touched(first) - self._touched(third(end, first))
            coin: Index = random_below(cython.address(self.random), 2)
            swaps: Index = 2 * lead + coin > 0
            # The third edge if `swaps`, chosen without a jump.
            first ^= (first ^ third(end, first)) & -swaps
        self.taken[self.depth] = first
        self.untried[self.depth] = slots & ~(1 << (first & 3))
        self.trail_before[self.depth] = self.graph.bypassed
        self.depth += 1

    def _path_end(self) -> Index:
        """A half-edge of the vertex to branch on: a forced one, except perhaps at the root."""
        if self.depth == 0:
            while self.graph.link[4 * self.start]:
                self.start = (self.start + 1) % self.graph.n
            return 4 * self.start + 1
        left: Index = self.graph.link[sibling(self.graph.trail[self.graph.bypassed - 1])] >> 1
        right: Index = self.graph.link[left] >> 1
        return right if self._crowding(right) > self._crowding(left) else left

    def _crowding(self, end: Index) -> Index:
        """How many of the two edges beside this forced half-edge lead to the end of a path."""
        beside: Index = sibling(end)
        return self._touched(beside) + self._touched(third(end, beside))

    def _touched(self, half: Index) -> Index:
        """1 if the edge at this half-edge leads to the end of a path, else 0."""
        at: Index = (self.graph.link[half] >> 1) & ~3
        return (self.graph.link[at + 1] | self.graph.link[at + 2] | self.graph.link[at + 3]) & 1
