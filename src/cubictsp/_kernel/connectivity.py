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
        self.node_of = arena.ints(room)
        self.visits = cython.cast(cython.pointer[Visit], arena.take(2 * room, cython.sizeof(Visit)))

    def survey(self) -> cython.void:
        index: cython.int
        number: cython.int
        alive: cython.p_int = self.instance.alive
        self.node_count = self.component_count = self.bridge_count = 0
        for index in range(self.instance.size):
            self.node_of[alive[index]] = 0
        index = 0
        while self.node_count < self.instance.size:
            while self.node_of[alive[index]]:
                index += 1
            self.grow_tree(alive[index])
        for number in range(self.node_count, 0, -1):
            node: cython.pointer[TreeNode] = self.nodes + number
            if node.cover:
                link_circuit(self.nodes, node)
                add_to_parent(self.nodes + node.parent, node, number)
            elif node.parent:
                self.bridge_count += 1
                add_to_parent(self.nodes + node.parent, node, number)

    def grow_tree(self, start: cython.int) -> cython.void:
        """Number the vertices of one component in preorder, and note its back edges."""
        root: cython.int = self.node_count + 1
        number: cython.int = self.node_count
        top: cython.pointer[Visit] = self.visits + 1
        self.visits[0] = Visit(start, NONE, 0)
        while top != self.visits:
            top -= 1
            known: cython.int = self.node_of[top.vertex]
            if known:
                if known < top.parent:
                    add_back_edge(self.nodes, top.parent, known, top.edge)
                continue
            number += 1
            self.node_of[top.vertex] = number
            vertex: cython.pointer[Vertex] = self.instance.vertices + top.vertex
            start_node(self.nodes + number, top, number, root, vertex)
            degree: cython.int = vertex.unforced if self.unforced_only else vertex.degree
            entry: cython.int = top.edge
            top = plan_visit(top, vertex, 0, number, (degree > 0) & (vertex.edges[0] != entry))
            top = plan_visit(top, vertex, 1, number, (degree > 1) & (vertex.edges[1] != entry))
            top = plan_visit(top, vertex, 2, number, (degree > 2) & (vertex.edges[2] != entry))
        self.node_count = number
        self.component_count += 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def plan_visit(
    top: cython.pointer[Visit],
    vertex: cython.pointer[Vertex],
    slot: cython.int,
    parent: cython.int,
    wanted: cython.int,
) -> cython.pointer[Visit]:
    """Push a visit if `wanted` is 1, without a branch that would be hard to predict."""
    top.vertex = vertex.neighbours[slot]
    top.edge = vertex.edges[slot]
    top.parent = parent
    return top + wanted


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def start_node(
    node: cython.pointer[TreeNode],
    visit: cython.pointer[Visit],
    number: cython.int,
    root: cython.int,
    vertex: cython.pointer[Vertex],
) -> cython.void:
    node.vertex = visit.vertex
    node.edge = visit.edge
    node.parent = visit.parent
    node.root = root
    node.size = 1
    node.forced = vertex.degree - vertex.unforced
    node.low = number
    node.cover_sum = node.cover = node.low_child = node.next_in_circuit = 0
    node.first_in_circuit = False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def add_back_edge(
    nodes: cython.pointer[TreeNode], lower: cython.int, upper: cython.int, e: cython.int
) -> cython.void:
    node: cython.pointer[TreeNode] = nodes + lower
    node.cover += 1
    node.cover_sum += upper
    nodes[upper].cover -= 1
    nodes[upper].cover_sum -= upper
    if upper < node.low:
        node.low = upper
        node.low_edge = e


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def link_circuit(nodes: cython.pointer[TreeNode], node: cython.pointer[TreeNode]) -> cython.void:
    """Put a node's edge at the head of its circuit. The nodes below it are done."""
    below: cython.int = node.low_child
    while nodes[below].cover > node.cover:
        below = nodes[below].thinner
    candidate: cython.pointer[TreeNode] = nodes + below
    same_size: cython.int = candidate.cover == node.cover
    same_cover: cython.int = same_size & (candidate.cover_sum == node.cover_sum)
    candidate.first_in_circuit &= ~same_cover
    node.first_in_circuit = same_cover | (node.cover == 1)
    node.next_in_circuit = below * same_cover
    node.thinner = below + (candidate.thinner - below) * same_size


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def add_to_parent(
    parent: cython.pointer[TreeNode], node: cython.pointer[TreeNode], number: cython.int
) -> cython.void:
    parent.size += node.size
    parent.forced += node.forced
    parent.cover += node.cover
    parent.cover_sum += node.cover_sum
    if node.low < parent.low:
        parent.low = node.low
        parent.low_edge = node.low_edge
        parent.low_child = number
