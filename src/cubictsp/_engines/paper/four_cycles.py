"""The polynomial case, in which every U-component is a 4-cycle (Lemma 7 of the paper).

A tour takes one pair of opposite edges from each 4-cycle. The cheaper pairs and the forced edges
cover the graph by cycles. Where a pair lies on two cycles, switching to the other pair merges them
at the difference in price. The switches of any tour connect all cycles, and those of any spanning
tree give a tour, so a minimum spanning tree gives the best. There is one, since a reduced instance
is connected. Boruvka's algorithm finds it without sorting, in O(n log n) time.

Source: Eppstein, "The traveling salesman problem for cubic graphs".
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.records import NONE, Edge, TreeNode


class FourCycleSolver:
    """Square s is a 4-cycle with corners 4 s to 4 s + 3; side i leads from corner i to the next.

    A depth-first search goes round a cycle in order, so corner c is node c + 1 of the forest.
    """

    def __init__(self, connectivity: Connectivity) -> None:
        corners: cython.int = connectivity.instance.capacity
        arena: Arena = Arena()
        self.arena = arena
        self.connectivity = connectivity
        # A union-find structure on the corners, with a set for each cycle.
        self.leader = arena.ints(corners)
        self.cheapest_merge = arena.ints(corners)
        # For each square, 0 for sides 0 and 2 or 1 for sides 1 and 3, and what a switch costs.
        self.pair = arena.ints(corners // 4)
        self.price = cython.cast(
            cython.p_longlong, arena.take(corners // 4, cython.sizeof(cython.longlong))
        )

    def solve(self) -> cython.longlong:
        """The cost of the best tour of the reduced instance."""
        self.count = self.connectivity.instance.size // 4  # none in the instance of two vertices
        self.cost = self.connectivity.instance.offset
        self.take_cheaper_pairs()
        while self.cycles > 1:
            self.merge_cycles()
        return self.cost

    def take_cheaper_pairs(self) -> cython.void:
        corner: cython.int
        square: cython.int
        self.cycles = 4 * self.count
        for corner in range(4 * self.count):
            self.leader[corner] = corner
        for corner in range(4 * self.count):
            v: cython.int = self.connectivity.nodes[corner + 1].vertex
            partner: cython.int = self.connectivity.instance.vertices[v].neighbours[2]
            self.unite(corner, self.connectivity.node_of[partner] - 1)
        for square in range(self.count):
            pair: cython.int = self.pair_weight(square, 1) < self.pair_weight(square, 0)
            self.pair[square] = pair
            self.cost += self.pair_weight(square, pair)
            self.price[square] = self.pair_weight(square, 1 - pair) - self.pair_weight(square, pair)
            self.unite(4 * square + pair, 4 * square + pair + 1)
            self.unite(4 * square + pair + 2, 4 * square + (pair + 3) % 4)

    def merge_cycles(self) -> cython.void:
        """Make the cheapest merge of every cycle."""
        corner: cython.int
        square: cython.int
        for corner in range(4 * self.count):
            self.cheapest_merge[corner] = NONE
        for square in range(self.count):
            # Opposite corners lie on different edges of either pair.
            if self.find(4 * square) != self.find(4 * square + 2):
                self.offer(self.find(4 * square), square)
                self.offer(self.find(4 * square + 2), square)
        for corner in range(4 * self.count):
            square = self.cheapest_merge[corner]
            if square != NONE and self.unite(4 * square, 4 * square + 2):
                self.pair[square] ^= 1
                self.cost += self.price[square]

    def offer(self, cycle: cython.int, square: cython.int) -> cython.void:
        best: cython.int = self.cheapest_merge[cycle]
        if best == NONE or self.price[square] < self.price[best]:
            self.cheapest_merge[cycle] = square

    def edge(self, square: cython.int, side: cython.int) -> cython.int:
        corners: cython.pointer[TreeNode] = self.connectivity.nodes + 4 * square + 1
        assert corners[0].size == 4 and corners[3].cover == 1
        return corners[side + 1].edge if side < 3 else corners[3].low_edge

    def pair_weight(self, square: cython.int, pair: cython.int) -> cython.longlong:
        edges: cython.pointer[Edge] = self.connectivity.instance.edges
        return edges[self.edge(square, pair)].weight + edges[self.edge(square, pair + 2)].weight

    def find(self, corner: cython.int) -> cython.int:
        while self.leader[corner] != corner:
            self.leader[corner] = self.leader[self.leader[corner]]
            corner = self.leader[corner]
        return corner

    def unite(self, corner: cython.int, other: cython.int) -> cython.bint:
        corner = self.find(corner)
        other = self.find(other)
        self.leader[corner] = other
        self.cycles -= corner != other
        return corner != other

    def flag_edges(self, used: cython.p_uchar) -> cython.void:
        """Flag the unforced edges of the best tour."""
        square: cython.int
        for square in range(self.count):
            used[self.edge(square, self.pair[square])] = 1
            used[self.edge(square, self.pair[square] + 2)] = 1
