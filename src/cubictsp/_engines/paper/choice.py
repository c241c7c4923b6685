"""The circuit to branch on in a reduced instance (Sections 5 and 8 of the paper)."""

import cython
from cython.cimports.cubictsp._kernel.circuits import Circuit
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.records import NORMAL, TRIVIAL


class CircuitChooser:
    def __init__(self, connectivity: Connectivity, simple: cython.bint) -> None:
        self.connectivity = connectivity
        self.circuit = Circuit(connectivity)
        self.simple = simple

    def choose(self) -> cython.bint:
        """Leave the choice in `circuit`. False if every U-component is a 4-cycle."""
        first: cython.int = self.with_trivial_block() if self.simple else self.by_normal_blocks()
        if not first and not self.connectivity.nodes[1].forced:
            first = 2  # Without a forced edge every circuit is trivial, and any one will do.
        if first:
            self.circuit.read(first)
        return first != 0

    def is_candidate(self, number: cython.int) -> cython.bint:
        """Whether a nontrivial circuit starts at a node, in a U-component that is no 4-cycle."""
        root: cython.int = self.connectivity.nodes[number].root
        return self.connectivity.nodes[root].size > 4 and self.circuit.starts_at(number)

    def with_trivial_block(self) -> cython.int:
        """The simple algorithm's rule: any circuit with a trivial block."""
        first: cython.int
        i: cython.int
        for first in range(1, self.connectivity.node_count + 1):
            if self.is_candidate(first):
                self.circuit.read(first)
                for i in range(self.circuit.length):
                    if self.circuit.kind(self.circuit.blocks[i]) == TRIVIAL:
                        return first
        return 0

    def by_normal_blocks(self) -> cython.int:
        """A circuit with no normal block if there is one, or else with a minimal normal block."""
        first: cython.int
        best: cython.int = 0
        least: cython.int = 0
        for first in range(1, self.connectivity.node_count + 1):
            if self.is_candidate(first):
                self.circuit.read(first)
                size: cython.int = self.smallest_normal_block()
                if not best or size < least:
                    best = first
                    least = size
        return best

    def smallest_normal_block(self) -> cython.int:
        """Its number of vertices, or 0 if the circuit has no normal block."""
        i: cython.int
        least: cython.int = 0
        for i in range(self.circuit.length):
            if self.circuit.kind(self.circuit.blocks[i]) == NORMAL:
                size: cython.int = self.circuit.size(self.circuit.blocks[i])
                if not least or size < least:
                    least = size
        return least
