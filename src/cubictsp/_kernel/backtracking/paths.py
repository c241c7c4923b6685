"""Part of a tour on a graph of any degrees: paths of used edges, and the edges still free.

Three rules follow each decision, and none loses a tour. A vertex with two used edges drops its
others; a vertex with no edge to spare uses all; an edge that would close a path too early is
dropped. Deciding an edge and undoing that take constant time, but for the last rule, which looks
through the free edges of whichever end has fewer.

Half-edge h belongs to edge h >> 1 and lies at the vertex `ends[h]`.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.backtracking.paths import PathVertex
from cython.cimports.cubictsp._kernel.backtracking.room import new_bytes, new_ints
from cython.cimports.cubictsp._kernel.backtracking.walker import EdgeList, EdgeStatus
from cython.cimports.libc.string import memcpy

# A vertex with more edges to drop waits until all else has held, so a failure never pays for them.
MANY_EDGES = cython.declare(cython.int, 16)


class Paths:
    """Room for so many vertices and edges.

    The first `length` cells of `trail` are the decisions so far, 2e + 1 to use edge e and 2e to
    drop it. `latest` is an end of the path that grew last, or the vertex of the last decision.
    A method that returns False has proved that there is no tour; `undo` or `settle` must follow.
    """

    def __init__(self, vertices: int, edges: int) -> None:
        self.arena = Arena()
        self.vertices = cython.cast(
            cython.pointer[PathVertex], self.arena.take(vertices, cython.sizeof(PathVertex))
        )
        self.ends = new_ints(2 * edges)
        self.cells = new_ints(2 * edges)
        self.place = new_ints(2 * edges)  # of each half-edge in `cells`
        self.status = new_bytes(edges)
        self.trail = new_ints(edges)
        self.queue = new_ints(vertices + 2 * edges + 1)  # of vertices for the rules
        self.postponed = new_ints(vertices + 2 * edges)
        self.n = self.m = self.used = self.length = self.work = 0

    def settle(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        """Take a graph, use its forced edges and apply the rules."""
        self._lay_out(graph)
        edge: cython.int
        for edge in range(self.m):
            if graph.status[edge] == EdgeStatus.FORCED and (
                self.status[edge] != EdgeStatus.FREE or not self._use(edge)
            ):
                return False
        return self.n >= 2 and self._propagate()

    def decide(self, half: cython.int, use: cython.bint) -> cython.bint:
        """Use or drop a free edge, and do all that the rules ask."""
        self.queued = self.postponed_count = 0
        self.latest = self.ends[half]
        if not use:
            self._drop(half >> 1)
        elif not self._use(half >> 1):
            return False
        return self._propagate()

    def undo(self, length: cython.int) -> None:
        """Go back to when the trail was so long. A half-edge lies just behind the free ones."""
        at: cython.int
        half: cython.int
        for at in range(self.length - 1, length - 1, -1):
            decision: cython.int = self.trail[at]
            self.status[decision >> 1] = EdgeStatus.FREE
            self.vertices[self.ends[decision]].free += 1
            self.vertices[self.ends[decision ^ 1]].free += 1
            if decision & 1:
                self.used -= 1
                for half in range(decision - 1, decision + 1):
                    v: cython.int = self.ends[half]
                    far: cython.int = v if self.vertices[v].lacking else self.vertices[v].other_end
                    self.vertices[far].other_end = v
                    self.vertices[v].lacking += 1
        self.length = length

    def copy(self, other: "Paths") -> None:
        """Become equal to the other, its history included."""
        self.n, self.m, self.used, self.length = other.n, other.m, other.used, other.length
        memcpy(self.vertices, other.vertices, self.n * cython.sizeof(PathVertex))
        k: cython.int
        for k in range(2 * self.m):
            self.ends[k] = other.ends[k]
            self.cells[k] = other.cells[k]
            self.place[k] = other.place[k]
        for k in range(self.m):
            self.status[k] = other.status[k]
            self.trail[k] = other.trail[k]

    def _lay_out(self, graph: cython.pointer[EdgeList]) -> None:
        v: cython.int
        half: cython.int
        self.n, self.m, self.queued = graph.n, graph.m, graph.n
        self.used = self.length = self.postponed_count = 0
        for v in range(self.n):
            self.vertices[v] = PathVertex(0, 0, 2, v)
            self.queue[v] = v
        for half in range(2 * self.m):
            self.ends[half] = graph.ends[half]
            self.vertices[graph.ends[half]].first += graph.status[half >> 1] != EdgeStatus.ABSENT
        for v in range(1, self.n):
            self.vertices[v].first += self.vertices[v - 1].first
        for half in range(2 * self.m):
            if graph.status[half >> 1] == EdgeStatus.ABSENT:
                self.status[half >> 1] = EdgeStatus.ABSENT
                continue
            self.status[half >> 1] = EdgeStatus.FREE
            vertex: cython.pointer[PathVertex] = self.vertices + graph.ends[half]
            vertex.first -= 1
            vertex.free += 1
            self.cells[vertex.first], self.place[half] = half, vertex.first

    def _propagate(self) -> cython.bint:
        done: cython.int = 0
        while done < self.queued or self.postponed_count:
            if done == self.queued:
                self.postponed_count -= 1
                self._drop_all(self.postponed[self.postponed_count])
                continue
            v: cython.int = self.queue[done]
            vertex: cython.pointer[PathVertex] = self.vertices + v
            done += 1
            while vertex.free == vertex.lacking > 0:
                if not self._use(self.cells[vertex.first] >> 1):
                    return False
            if vertex.free < vertex.lacking:
                return False
            if vertex.lacking == 0 and vertex.free > MANY_EDGES:
                self.postponed[self.postponed_count] = v
                self.postponed_count += 1
            elif vertex.lacking == 0:
                self._drop_all(v)
        return True

    def _use(self, edge: cython.int) -> cython.bint:
        u: cython.int = self.ends[2 * edge]
        v: cython.int = self.ends[2 * edge + 1]
        one: cython.int = self.vertices[u].other_end
        other: cython.int = self.vertices[v].other_end
        if self.vertices[u].lacking == 0 or self.vertices[v].lacking == 0:
            return False
        assert one != v or self.used + 1 == self.n
        self.status[edge] = EdgeStatus.FORCED
        self.trail[self.length] = 2 * edge + 1
        self.length += 1
        self.used += 1
        self.work += 2
        half: cython.int
        for half in range(2 * edge, 2 * edge + 2):
            vertex: cython.pointer[PathVertex] = self._take_out(half)
            vertex.lacking -= 1
            self.queue[self.queued] = self.ends[half]
            self.queued += vertex.lacking == 0
        self.vertices[one].other_end, self.vertices[other].other_end = other, one
        self.latest = one
        if self.used + 1 < self.n:
            self._drop_between(one, other)
        return True

    def _drop(self, edge: cython.int) -> None:
        self.status[edge] = EdgeStatus.ABSENT
        self.trail[self.length] = 2 * edge
        self.length += 1
        self.work += 1
        half: cython.int
        for half in range(2 * edge, 2 * edge + 2):
            vertex: cython.pointer[PathVertex] = self._take_out(half)
            self.queue[self.queued] = self.ends[half]
            self.queued += 0 < vertex.lacking >= vertex.free

    def _drop_all(self, v: cython.int) -> None:
        vertex: cython.pointer[PathVertex] = self.vertices + v
        while vertex.free:
            self._drop(self.cells[vertex.first + vertex.free - 1] >> 1)

    def _drop_between(self, one: cython.int, other: cython.int) -> None:
        if self.vertices[other].free < self.vertices[one].free:
            one, other = other, one
        first: cython.int = self.vertices[one].first
        self.work += self.vertices[one].free >> 2
        at: cython.int
        for at in range(first + self.vertices[one].free - 1, first - 1, -1):
            if self.ends[self.cells[at] ^ 1] == other:
                self._drop(self.cells[at] >> 1)

    def _take_out(self, half: cython.int) -> cython.pointer[PathVertex]:
        """Swap a half-edge with the last free one at its vertex, and return that vertex."""
        vertex: cython.pointer[PathVertex] = self.vertices + self.ends[half]
        vertex.free -= 1
        last: cython.int = vertex.first + vertex.free
        moved: cython.int = self.cells[last]
        self.cells[self.place[half]], self.place[moved] = moved, self.place[half]
        self.cells[last], self.place[half] = half, last
        return vertex
