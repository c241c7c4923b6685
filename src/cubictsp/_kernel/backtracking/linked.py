"""A graph without weights on which edges are deleted and put back at the least possible cost.

A tour leaves out exactly one edge at each vertex of degree 3. So deleting an edge bypasses both
its ends: the other two edges of each merge into one forced edge. What is left is cubic again,
and the deleted edges describe a tour once no vertex is left. Two rules call for more deletions:
the third edge at a vertex with two forced edges, and an edge parallel to a forced one while there
are other vertices. Neither loses a tour, so this state serves counting too.

A bypassed vertex keeps its own links, which is all that undoing needs (Knuth's dancing links).
Either direction takes constant time a vertex.

Vertex v owns the half-edges 4v + 1 to 4v + 3. `link[half]` is twice the half-edge at the other
end, plus 1 if the edge is forced; `edge[half]` is its number in the input, or -1 if there is none.
`link[4v]` is 0 while v is present, and then the half-edge that it lost. The first `bypassed`
cells of `trail` list those half-edges in order.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.linked import Index, sibling, third
from cython.cimports.cubictsp._kernel.backtracking.room import new_ints
from cython.cimports.cubictsp._kernel.backtracking.walker import EdgeList, EdgeStatus


class LinkedGraph:
    """Room for any graph of up to `capacity` vertices.

    A method that returns False has proved that there is no tour; `undo` or `take` must follow.
    """

    def __init__(self, capacity: int) -> None:
        self.link = new_ints(4 * capacity)
        self.edge = new_ints(4 * capacity)
        self.trail = new_ints(capacity)
        # Half-edges waiting to be deleted: up to three a vertex in `settle`, and two a bypass.
        self.doomed = new_ints(5 * capacity + 2)

    def list_tour(self, edges: cython.p_int) -> None:
        """The two edges at each vertex that were not deleted, once every vertex is bypassed."""
        v: Index
        for v in range(self.n):
            lost: Index = self.link[4 * v]
            edges[2 * v] = self.edge[sibling(lost)]
            edges[2 * v + 1] = self.edge[third(lost, sibling(lost))]

    def take(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        """False if a degree is above 3. Until `settle`, `link[4v]` is the last half-edge of v."""
        self.n = graph.n
        self.bypassed = 0
        if not self._number_halves(graph):
            return False
        edge: Index
        count: Index = 0
        for edge in range(graph.m):
            if graph.status[edge] != EdgeStatus.ABSENT:
                forced: Index = graph.status[edge] == EdgeStatus.FORCED
                at_u: Index = self.doomed[count]
                at_v: Index = self.doomed[count + 1]
                count += 2
                self.link[at_u], self.link[at_v] = 2 * at_v + forced, 2 * at_u + forced
                self.edge[at_u] = self.edge[at_v] = edge
        return True

    def settle(self) -> cython.bint:
        """Bypass the vertices of degree 2 and apply the rules."""
        v: Index
        half: Index
        has_forced: Index = 0
        self.doomed_count = 0
        for v in range(self.n):
            if self.link[4 * v] & 3 < 2:
                return False
            if self.link[4 * v] & 3 == 2:
                self.link[4 * v + 3] = 2 * (4 * v + 3)
                self.edge[4 * v + 3] = -1
                has_forced = 1
            self.link[4 * v] = 0
            has_forced |= self.link[4 * v + 1] | self.link[4 * v + 2] | self.link[4 * v + 3]
        for v in range(self.n if has_forced & 1 else 0):
            if self.edge[4 * v + 3] < 0:
                if not self._bypass(4 * v + 3):
                    return False
                continue
            for half in range(4 * v + 1, 4 * v + 4):
                if self.link[half] & 1:
                    self._inspect(half, self.link[half] >> 3)
        return self.n >= 2 and self._propagate()

    def delete(self, half: Index) -> cython.bint:
        """Delete the edge at this half-edge of a present vertex, and all that the rules ask."""
        self.doomed[0] = half
        self.doomed_count = 1
        return self._propagate()

    def undo(self, bypassed: Index) -> None:
        """Go back to when only so many vertices were bypassed."""
        position: Index
        for position in range(self.bypassed - 1, bypassed - 1, -1):
            lost: Index = self.trail[position]
            left: Index = sibling(lost)
            right: Index = third(lost, left)
            to_left: Index = self.link[left]
            to_right: Index = self.link[right]
            self.link[to_left >> 1] = 2 * left + (to_left & 1)
            self.link[to_right >> 1] = 2 * right + (to_right & 1)
            self.link[lost & ~3] = 0
        self.bypassed = bypassed

    def copy(self, other: "LinkedGraph") -> None:
        """Become equal to the other graph, its history included."""
        cell: Index
        self.n = other.n
        self.bypassed = other.bypassed
        for cell in range(4 * other.n):
            self.link[cell] = other.link[cell]
            self.edge[cell] = other.edge[cell]
        for cell in range(other.bypassed):
            self.trail[cell] = other.trail[cell]

    def _number_halves(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        """List in `doomed` the half-edge for each end. In one loop with the links this stalls."""
        k: cython.Py_ssize_t
        count: cython.Py_ssize_t = 0
        for k in range(graph.n):
            self.link[4 * k] = 4 * k
        for k in range(2 * graph.m):
            if graph.status[k >> 1] != EdgeStatus.ABSENT:
                v: cython.Py_ssize_t = graph.ends[k]
                half: Index = self.link[4 * v] + 1
                if half & 3 == 0:
                    return False
                self.link[4 * v] = self.doomed[count] = half
                count += 1
        return True

    def _propagate(self) -> cython.bint:
        done: Index = 0
        while done < self.doomed_count:
            half: Index = self.doomed[done]
            done += 1
            lost: Index = self.link[half & ~3]
            if lost == half:
                continue
            across: Index = self.link[half]
            if lost | (across & 1):
                return False
            if not (self._bypass(half) and self._bypass(across >> 1)):
                return False
        return True

    def _bypass(self, lost: Index) -> cython.bint:
        """Merge the two edges beside this half-edge, unless that would close a short cycle."""
        beside: Index = sibling(lost)
        left: Index = self.link[beside] >> 1
        right: Index = self.link[third(lost, beside)] >> 1
        if left >> 2 == right >> 2 and self.bypassed + 2 < self.n:
            return False
        self.link[left] = 2 * right + 1
        self.link[right] = 2 * left + 1
        self.link[lost & ~3] = lost
        self.trail[self.bypassed] = lost
        self.bypassed += 1
        self._inspect(left, right >> 2)
        self._inspect(right, -1)
        return True

    def _inspect(self, half: Index, far_end: Index) -> None:
        """Apply the rules beside a forced half-edge that leads to the vertex `far_end`.

        If both edges must go, deleting one shows the failure. A candidate is written down and then
        kept or not: that is faster than a jump.
        """
        first: Index = sibling(half)
        second: Index = third(half, first)
        to_first: Index = self.link[first]
        to_second: Index = self.link[second]
        if self.bypassed + 2 >= self.n:
            far_end = -1
        loses_first: Index = (to_second & 1) | (to_first >> 3 == far_end)
        loses_second: Index = (to_first & 1) | (to_second >> 3 == far_end)
        count: Index = self.doomed_count
        self.doomed_count = count + (loses_first | loses_second)
        # `first` if it is lost and else `second`, chosen without a jump.
        self.doomed[count] = second ^ ((first ^ second) & -loses_first)
