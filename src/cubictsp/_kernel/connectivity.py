"""Components, bridges and circuits (Lemma 2 of the paper), from one depth-first search.

Run on the unforced edges, this finds the U-components, the eliminable edges and the circuits. Run
on all edges, it tells whether G is 2-edge-connected and finds the cuts of two edges.

Call the back edges that leave the subtree below a tree edge its cover. A tree edge is a bridge if
its cover is empty, forms a 2-cut with a back edge if that is its whole cover, and forms a 2-cut
with another tree edge if their covers are equal. A circuit is a class of edges any two of which
form a 2-cut.

Equal covers are recognised exactly, without hashing. Of two tree edges on one path from the root,
what only the lower one's cover has ends lower than what only the upper one's has. So the covers
are equal if they agree in size and in the sum of their upper ends. Both edges then lie on the
trail of the back edge that reaches highest, and every cover between them contains theirs, so the
only candidate is the nearest edge down that trail whose cover is no larger. A stack along each
trail finds it in constant amortised time, and the whole survey is linear.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import NONE, TreeNode, Vertex, Visit


class Connectivity:
    """The result of the last `survey` is in `nodes[1 : node_count + 1]`; see `TreeNode`."""

    def __init__(self, instance: Instance, unforced_only: cython.bint) -> None:
        room: cython.int = instance.capacity + 2
        arena: Arena = Arena()
        self.arena = arena
        self.instance = instance
        self.unforced_only = unforced_only
        self.nodes = cython.cast(
            cython.pointer[TreeNode], arena.take(room, cython.sizeof(TreeNode))
        )
        self.node_of = cython.cast(cython.p_int, arena.take(room, cython.sizeof(cython.int)))
        self.visits = cython.cast(cython.pointer[Visit], arena.take(room + 1, cython.sizeof(Visit)))

    def survey(self) -> cython.void:
        index: cython.int
        number: cython.int
        alive: cython.p_int = self.instance.alive
        self.node_count = self.component_count = self.bridge_count = self.two_cut_count = 0
        for index in range(self.instance.size):
            self.node_of[alive[index]] = 0
        index = 0
        while self.node_count < self.instance.size:
            while self.node_of[alive[index]]:
                index += 1
            self.grow_tree(alive[index])
        for number in range(self.node_count, 0, -1):
            if self.nodes[number].parent:
                self.link_circuit(number)
                self.add_to_parent(number)

    def grow_tree(self, start: cython.int) -> cython.void:
        """Number the vertices of one component in preorder, and note its back edges."""
        slot: cython.int
        root: cython.int = self.node_count + 1
        waiting: cython.int = 1
        self.visits[0] = Visit(start, NONE, 0)
        self.component_count += 1
        while waiting:
            waiting -= 1
            if self.node_of[self.visits[waiting].vertex]:
                continue
            node: cython.pointer[TreeNode] = self.add_node(self.visits[waiting], root)
            vertex: cython.pointer[Vertex] = self.instance.vertices + node.vertex
            for slot in range(vertex.unforced if self.unforced_only else vertex.degree):
                e: cython.int = vertex.edges[slot]
                ancestor: cython.int = self.node_of[vertex.neighbours[slot]]
                if not ancestor:
                    self.visits[waiting] = Visit(vertex.neighbours[slot], e, self.node_count)
                    waiting += 1
                elif e != node.edge:
                    self.add_back_edge(self.node_count, ancestor, e)

    def add_node(self, visit: Visit, root: cython.int) -> cython.pointer[TreeNode]:
        self.node_count += 1
        self.node_of[visit.vertex] = self.node_count
        vertex: cython.pointer[Vertex] = self.instance.vertices + visit.vertex
        node: cython.pointer[TreeNode] = self.nodes + self.node_count
        node.vertex = visit.vertex
        node.edge = visit.edge
        node.parent = visit.parent
        node.root = root
        node.size = 1
        node.forced = vertex.degree - vertex.unforced
        node.cover = node.cover_sum = 0
        node.low = self.node_count
        node.low_child = node.next_in_circuit = 0
        node.first_in_circuit = False
        return node

    def add_back_edge(self, lower: cython.int, upper: cython.int, e: cython.int) -> cython.void:
        node: cython.pointer[TreeNode] = self.nodes + lower
        node.cover += 1
        node.cover_sum += upper
        self.nodes[upper].cover -= 1
        self.nodes[upper].cover_sum -= upper
        if upper < node.low:
            node.low = upper
            node.low_edge = e

    def link_circuit(self, number: cython.int) -> cython.void:
        """Put a node's edge at the head of its circuit. The nodes below it are done."""
        node: cython.pointer[TreeNode] = self.nodes + number
        if not node.cover:
            self.bridge_count += 1
            return
        node.first_in_circuit = True
        below: cython.int = node.low_child
        while self.nodes[below].cover > node.cover:
            below = self.nodes[below].thinner
        candidate: cython.pointer[TreeNode] = self.nodes + below
        if candidate.cover == node.cover:
            if candidate.cover_sum == node.cover_sum:
                node.next_in_circuit = below
                candidate.first_in_circuit = False
            below = candidate.thinner
        node.thinner = below
        self.two_cut_count += node.next_in_circuit != 0 or node.cover == 1

    def add_to_parent(self, number: cython.int) -> cython.void:
        node: cython.pointer[TreeNode] = self.nodes + number
        parent: cython.pointer[TreeNode] = self.nodes + node.parent
        parent.size += node.size
        parent.forced += node.forced
        parent.cover += node.cover
        parent.cover_sum += node.cover_sum
        if node.low < parent.low:
            parent.low = node.low
            parent.low_edge = node.low_edge
            parent.low_child = number
