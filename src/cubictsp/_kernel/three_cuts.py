"""Finding a subgraph X of at most ten vertices that exactly three edges leave.

Every vertex has degree 3 here, so X has 3, 5, 7 or 9 vertices. It is enough to look for a
connected X with three distinct terminals: in a 2-edge-connected graph any other X contains one, or
a pair of parallel edges. The search starts from one edge of X. It decides for each vertex next to X
whether it is in or out, and gives up as soon as the cut or X must grow too large. That takes
constant time.

Few edges need such a search. X has a cycle of at most five edges, since no graph of girth 6 on up
to nine vertices has as many edges. So it is enough to start from one edge of each such cycle of
the input, and later from each edge that a reduction moves.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import MOST_SIDE_VERTICES, Vertex
from cython.cimports.cubictsp._kernel.sides import Side

# Far below any count of links, so that it survives their being counted up and down.
LEFT_OUT = cython.declare(cython.int, -8)


class ThreeCutFinder:
    """Leaves what it finds in `side`."""

    reached: cython.p_int  # X and its neighbours, in the order in which they are decided

    def __init__(self, instance: Instance, side: Side) -> None:
        self.arena = Arena()
        self.instance = instance
        self.side = side
        self.work = 0
        # For each vertex, its edges to X.
        self.links = self.arena.ints(instance.capacity)

    def list_short_cycles(self) -> cython.void:
        """List as moved an edge at the lowest vertex of each cycle of at most five edges."""
        v: cython.int
        first: cython.int
        second: cython.int
        for v in range(self.instance.size):
            vertex: cython.pointer[Vertex] = self.instance.vertices + v
            for first in range(vertex.degree - 1):
                for second in range(first + 1, vertex.degree):
                    if self.is_near(vertex.neighbours[first], vertex.neighbours[second], v, 3):
                        self.instance.list_moved(vertex.edges[first])
                        break

    def is_near(
        self, start: cython.int, goal: cython.int, floor: cython.int, steps: cython.int
    ) -> cython.bint:
        """Whether a walk of at most so many steps leads there through vertices above `floor`."""
        slot: cython.int
        if min(start, goal) <= floor:
            return False
        if start == goal or not steps:
            return start == goal
        vertex: cython.pointer[Vertex] = self.instance.vertices + start
        for slot in range(vertex.degree):
            # Stepping from either end in turn reads the fewest vertices.
            if self.is_near(goal, vertex.neighbours[slot], floor, steps - 1):
                return True
        return False

    def find_triangle(self, e: cython.int) -> cython.bint:
        """The commonest case of `find_side`, at a fraction of its cost."""
        slot: cython.int
        ends: cython.p_int = self.instance.edges[e].ends
        others: cython.p_int = self.instance.vertices[ends[1]].neighbours
        for slot in range(3):
            apex: cython.int = self.instance.vertices[ends[0]].neighbours[slot]
            if (apex == others[0]) | (apex == others[1]) | (apex == others[2]):
                self.side.size = 0
                self.side.add(ends[0])
                self.side.add(ends[1])
                self.side.add(apex)
                return self.side.has_cut(3)
        return False

    def find_side(self, e: cython.int) -> cython.bint:
        """Whether some X has both ends of e."""
        end: cython.int
        self.side.size = 0
        self.reached_count = 2
        for end in range(2):
            self.reached[end] = self.instance.edges[e].ends[end]
            self.links[self.reached[end]] = 1
        found: cython.bint = self.take_in(0, 0)
        for end in range(2):
            self.links[self.reached[end]] = 0
        return found

    def decide(self, position: cython.int, cut: cython.int) -> cython.bint:
        """Settle the reached vertices from `position` on, when `cut` edges are known to leave."""
        self.work += 3
        undecided: cython.int = self.reached_count - position
        if cut > 3 or self.side.size + undecided - (3 - cut) >= MOST_SIDE_VERTICES:
            return False
        if not undecided:
            return cut == 3 and self.side.has_cut(3)
        if self.side.size + 1 < MOST_SIDE_VERTICES and self.take_in(position, cut):
            return True
        return position >= 2 and self.leave_out(position, cut)

    def take_in(self, position: cython.int, cut: cython.int) -> cython.bint:
        slot: cython.int
        known: cython.int = self.reached_count
        vertex: cython.pointer[Vertex] = self.instance.vertices + self.reached[position]
        self.side.add(self.reached[position])
        for slot in range(3):
            neighbour: cython.int = vertex.neighbours[slot]
            self.reached[self.reached_count] = neighbour
            self.reached_count += self.links[neighbour] == 0
            cut += self.links[neighbour] < 0
            self.links[neighbour] += 1
        found: cython.bint = self.decide(position + 1, cut)
        for slot in range(3):
            self.links[vertex.neighbours[slot]] -= 1
        self.reached_count = known
        self.side.size -= not found
        return found

    def leave_out(self, position: cython.int, cut: cython.int) -> cython.bint:
        v: cython.int = self.reached[position]
        links: cython.int = self.links[v]
        self.links[v] = LEFT_OUT
        found: cython.bint = self.decide(position + 1, cut + links)
        self.links[v] = links
        return found
