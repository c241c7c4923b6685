"""The circuit to branch on in a reduced instance (Sections 5 and 8 of the paper).

The main algorithm takes (1) a circuit with no normal block if there is one, and (2) otherwise one
with a minimal normal block. The paper leaves the rest of the choice open, but its bound needs two
more rules. They are part of the proof (docs/proof.md, rules 4 and 5), and the audit checks them.

- The chain rule. Call a circuit a chain if all its blocks but one are trivial. If some circuit is
  not a chain, the smallest normal block of all such circuits is minimal, and is taken. A chain
  whose block holds a critical block can gain too little: (3.25; 10/3) in Case 1 of Section 9.2.
- After branching on a normal block with endpoint x, the circuit C_x comes first if it is of kind
  (1). The analysis bounds those two branchings together (Case 3.3).

If all circuits are chains, no normal block contains another, so all are minimal and the proof
allows any. The chain taken is the one whose branches promise to determine most edges.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.circuits import CircuitReader
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.records import NONE, NORMAL, BlockSubtrees, TreeNode, Vertex


class CircuitChooser:
    """A circuit is known by the node of its highest edge, and node 0 stands for none."""

    def __init__(self, connectivity: Connectivity, simple: cython.bint) -> None:
        room: cython.int = connectivity.instance.capacity + 1
        self.arena = Arena()
        self.connectivity = connectivity
        self.circuit = CircuitReader(connectivity)
        self.simple = simple
        self.candidates = self.arena.ints(room)

    def choose(self, last_endpoint: cython.int) -> cython.bint:
        """Leave the choice in `circuit`. False if every U-component is a 4-cycle.

        `endpoint` becomes x, or NONE if there is none, to be passed in at the next level.
        """
        self.endpoint = NONE
        if not self.connectivity.nodes[1].forced:
            self.circuit.read(2)  # With no forced edge every circuit is trivial, and any will do.
            return True
        self.list_candidates()
        if not self.candidate_count:
            return False
        if self.simple:
            self.circuit.read(self.with_trivial_block())
            return True
        self.circuit.read(self.by_normal_blocks(last_endpoint))
        if self.smallest_normal_block():
            self.endpoint = self.normal_endpoint()
        return True

    def list_candidates(self) -> cython.void:
        """The nontrivial circuits outside 4-cycles."""
        number: cython.int
        nodes: cython.pointer[TreeNode] = self.connectivity.nodes
        count: cython.int = 0
        for number in range(1, self.connectivity.node_count + 1):
            self.candidates[count] = number
            count += nodes[number].first_in_circuit & (nodes[nodes[number].root].size > 4)
        self.candidate_count = count

    def with_trivial_block(self) -> cython.int:
        """The simple algorithm's rule. Every forced vertex is such a block."""
        i: cython.int
        for i in range(self.candidate_count):
            self.circuit.read(self.candidates[i])
            if self.circuit.larger_count < self.circuit.length:
                return self.candidates[i]
        return 0

    def by_normal_blocks(self, last_endpoint: cython.int) -> cython.int:
        i: cython.int
        best: cython.int = 0
        best_merit: cython.int = 0
        for i in range(self.candidate_count):
            self.circuit.read(self.candidates[i])
            size: cython.int = self.smallest_normal_block()
            if not size:
                return self.without_normal_block(i, last_endpoint)
            if self.circuit.larger_count == 1:
                merit: cython.int = self.chain_merit()
            else:
                merit = 4 * self.connectivity.node_count - size  # the chain rule: above any chain
            if merit > best_merit:
                best = self.candidates[i]
                best_merit = merit
        return best

    def without_normal_block(self, start: cython.int, last_endpoint: cython.int) -> cython.int:
        """C_x if it has no normal block, or else the first candidate known to have none."""
        i: cython.int
        if last_endpoint != NONE:
            for i in range(start, self.candidate_count):
                self.circuit.read(self.candidates[i])
                if self.passes(last_endpoint) and not self.smallest_normal_block():
                    return self.candidates[i]
        return self.candidates[start]

    def smallest_normal_block(self) -> cython.int:
        """Its number of vertices, or 0 if there is none. Its place goes to `normal_place`."""
        i: cython.int
        least: cython.int = 0
        for i in range(self.circuit.larger_count):
            block: BlockSubtrees = self.circuit.blocks[self.circuit.larger[i]]
            size: cython.int = self.circuit.size(block)
            if (not least or size < least) and (size > 8 or self.circuit.kind(block) == NORMAL):
                least = size
                self.normal_place = self.circuit.larger[i]
        return least

    def chain_merit(self) -> cython.int:
        """Its edges, and the forced vertices next to its ends, where deductions will go on.

        A chain of even length earns one more, since each of its branches deletes an end edge.
        """
        length: cython.int = self.circuit.length
        after: cython.int = self.normal_place + 1 if self.normal_place + 1 < length else 0
        nearby: cython.int = self.forced_around(self.circuit.edges[self.normal_place])
        return (length | 1) + nearby + self.forced_around(self.circuit.edges[after])

    def forced_around(self, e: cython.int) -> cython.int:
        """The number of forced vertices next to the end of e that is not forced."""
        vertices: cython.pointer[Vertex] = self.connectivity.instance.vertices
        ends: cython.p_int = self.connectivity.instance.edges[e].ends
        around: cython.p_int = vertices[ends[vertices[ends[0]].unforced != 3]].neighbours
        unforced: cython.int = vertices[around[0]].unforced + vertices[around[1]].unforced
        return 9 - unforced - vertices[around[2]].unforced

    def passes(self, v: cython.int) -> cython.bint:
        """Whether v is a trivial block along the circuit."""
        i: cython.int
        for i in range(self.circuit.length):
            ends: cython.p_int = self.connectivity.instance.edges[self.circuit.edges[i]].ends
            if ends[0] == v or ends[1] == v:
                return self.connectivity.instance.vertices[v].unforced == 2
        return False

    def normal_endpoint(self) -> cython.int:
        e: cython.int = self.circuit.edges[self.normal_place]
        ends: cython.p_int = self.connectivity.instance.edges[e].ends
        return ends[self.circuit.contains(self.circuit.blocks[self.normal_place], ends[1])]
