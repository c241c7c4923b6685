"""Circuits and the blocks along them (Sections 2.3, 7 and 8 of the paper).

They are read off the depth-first forest of the unforced edges, in which every U-component must be
2-edge-connected. A circuit's tree edges lie on one path from the root, and a back edge may close
it. A block is what lies between two of them, a difference of subtrees, so its size and parity take
constant time and a whole circuit takes time in proportion to its length.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import (
    CRITICAL,
    NONE,
    NORMAL,
    REDUCIBLE,
    TRIVIAL,
    BlockKind,
    BlockSubtrees,
    TreeNode,
    Vertex,
)

from cubictsp._model.problem import CubicProblem

KIND_NAMES = {TRIVIAL: "trivial", REDUCIBLE: "reducible", CRITICAL: "critical", NORMAL: "normal"}


class CircuitReader:
    """One circuit at a time: `blocks[i]` lies between `edges[i]` and the next edge."""

    def __init__(self, connectivity: Connectivity) -> None:
        room: cython.int = connectivity.instance.capacity
        self.arena = Arena()
        self.instance = connectivity.instance
        self.connectivity = connectivity
        self.nodes = connectivity.nodes
        self.length = 0
        self.edges = self.arena.ints(room)
        # The places of the blocks that have more than one vertex.
        self.larger = self.arena.ints(room)
        self.blocks = cython.cast(
            cython.pointer[BlockSubtrees], self.arena.take(room, cython.sizeof(BlockSubtrees))
        )

    def read(self, first: cython.int) -> cython.void:
        """Become the circuit whose highest edge is a node's."""
        nodes: cython.pointer[TreeNode] = self.nodes
        last: cython.int = first
        self.length = self.larger_count = 0
        while nodes[last].next_in_circuit:
            append(self, nodes[last].edge, BlockSubtrees(last, nodes[last].next_in_circuit, 0))
            last = nodes[last].next_in_circuit
        if nodes[last].cover == 1:
            append(self, nodes[last].edge, BlockSubtrees(last, 0, 0))
            append(self, nodes[last].low_edge, BlockSubtrees(nodes[first].root, first, 0))
        else:
            append(self, nodes[last].edge, BlockSubtrees(nodes[first].root, first, last))

    def size(self, block: BlockSubtrees) -> cython.int:
        nodes: cython.pointer[TreeNode] = self.nodes
        return nodes[block.outer].size - nodes[block.inner].size + nodes[block.core].size

    def forced_ends(self, block: BlockSubtrees) -> cython.int:
        """The ends of forced edges in a block. It is odd or even as this number is."""
        nodes: cython.pointer[TreeNode] = self.nodes
        return nodes[block.outer].forced - nodes[block.inner].forced + nodes[block.core].forced

    def contains(self, block: BlockSubtrees, v: cython.int) -> cython.bint:
        number: cython.int = self.connectivity.node_of[v]
        if self.is_below(number, block.inner):
            return self.is_below(number, block.core)
        return self.is_below(number, block.outer)

    def is_below(self, number: cython.int, top: cython.int) -> cython.bint:
        return top <= number < top + self.nodes[top].size

    def next_node(self, block: BlockSubtrees, number: cython.int) -> cython.int:
        """A block's nodes run in preorder from `outer`; this is the one after `number`."""
        number += 1
        if block.core and number == block.inner:
            return block.core
        if number == block.inner or number == block.core + self.nodes[block.core].size:
            return block.inner + self.nodes[block.inner].size
        return number

    def kind(self, block: BlockSubtrees) -> BlockKind:
        size: cython.int = self.size(block)
        if size == 1:
            return TRIVIAL if self.forced_ends(block) else REDUCIBLE
        if (size == 6 or size == 8) and self.forced_ends(block) == 4 and self.is_critical(block):
            return CRITICAL
        return NORMAL

    def is_critical(self, block: BlockSubtrees) -> cython.bint:
        """Whether six or eight vertices, four of them forced, are a 2-pendent critical block.

        Those four and the two endpoints have two unforced edges inside. So six vertices form a
        6-cycle. If two more have three edges inside, three paths of nine edges in all join them,
        and that is an extension of a 6-cycle if one path has three edges. Neither may have a chord.
        """
        slot: cython.int
        _: cython.int
        fork: cython.int = NONE
        number: cython.int = block.outer
        for _ in range(self.size(block)):
            v: cython.int = self.nodes[number].vertex
            vertex: cython.pointer[Vertex] = self.instance.vertices + v
            if vertex.unforced < vertex.degree and self.contains(block, vertex.neighbours[2]):
                return False
            if self.inner_degree(block, v) == 3:
                fork = v
            number = self.next_node(block, number)
        if fork == NONE:
            return self.size(block) == 6
        for slot in range(3):
            if self.path_length(block, fork, slot) == 3:
                return True
        return False

    def inner_degree(self, block: BlockSubtrees, v: cython.int) -> cython.int:
        slot: cython.int
        degree: cython.int = 0
        for slot in range(self.instance.vertices[v].unforced):
            degree += self.contains(block, self.instance.vertices[v].neighbours[slot])
        return degree

    def path_length(self, block: BlockSubtrees, start: cython.int, slot: cython.int) -> cython.int:
        """The number of edges from one fork of a block to the other, setting out along a slot."""
        vertices: cython.pointer[Vertex] = self.instance.vertices
        e: cython.int = vertices[start].edges[slot]
        at: cython.int = vertices[start].neighbours[slot]
        length: cython.int = 1
        while self.inner_degree(block, at) == 2:
            slot = 0
            while vertices[at].edges[slot] == e or not self.contains(
                block, vertices[at].neighbours[slot]
            ):
                slot += 1
            e = vertices[at].edges[slot]
            at = vertices[at].neighbours[slot]
            length += 1
        return length


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def append(circuit: CircuitReader, e: cython.int, block: BlockSubtrees) -> cython.void:
    length: cython.int = circuit.length
    assert length < circuit.instance.capacity
    circuit.edges[length] = e
    circuit.blocks[length] = block
    circuit.larger[circuit.larger_count] = length
    circuit.larger_count += circuit.size(block) > 1
    circuit.length = length + 1


def list_circuits(problem: CubicProblem) -> list[list[tuple[int, list[int], str]]]:
    """Each nontrivial circuit, as its edges, each with the vertices and kind of the next block."""
    instance: Instance = Instance(problem.n, undoable=False)
    instance.load(problem)
    connectivity: Connectivity = Connectivity(instance, unforced_only=True)
    connectivity.survey()
    if connectivity.bridge_count:
        raise ValueError("a U-component is not 2-edge-connected")
    circuit: CircuitReader = CircuitReader(connectivity)
    circuits = []
    for first in range(1, connectivity.node_count + 1):
        if connectivity.nodes[first].first_in_circuit:
            circuit.read(first)
            circuits.append([describe(circuit, i) for i in range(circuit.length)])
    return circuits


@cython.cfunc
def describe(circuit: CircuitReader, i: cython.int) -> tuple[int, list[int], str]:
    block: BlockSubtrees = circuit.blocks[i]
    number: cython.int = block.outer
    vertices = []
    for _ in range(circuit.size(block)):
        vertices.append(circuit.nodes[number].vertex)
        number = circuit.next_node(block, number)
    return circuit.edges[i], vertices, KIND_NAMES[circuit.kind(block)]
