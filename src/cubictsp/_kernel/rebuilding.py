"""Getting a tour of the input back from a tour of the reduced instance.

Edges keep their numbers through every reduction, so a tour is a flag for each edge of the input.
The edges of a contracted forced path are in every tour. Each 3/4-cut reduction leaves a record of
the subgraph that it took out; going through the records from the last to the first fills in one
subgraph after another, however deeply they nest, in linear time. The paper leaves this out.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.records import Replacement


class Replacements:
    """The 3/4-cut reductions made so far, oldest first."""

    def __init__(self, vertices: cython.int) -> None:
        self.arena = Arena()
        self.count = 0
        self.capacity = vertices // 2  # each takes at least two vertices away
        self.records = cython.cast(
            cython.pointer[Replacement], self.arena.take(self.capacity, cython.sizeof(Replacement))
        )

    def append(self) -> cython.pointer[Replacement]:
        """A new record, for the caller to fill."""
        assert self.count < self.capacity
        self.count += 1
        return self.records + self.count - 1

    def rebuild(self, used: cython.p_uchar) -> cython.void:
        """Turn the flags of a reduced tour and of all absorbed edges into the input's tour."""
        index: cython.int
        bit: cython.int
        for index in range(self.count - 1, -1, -1):
            record: cython.pointer[Replacement] = self.records + index
            way: cython.int = 0
            while way + 1 < record.way_count and used[record.skipped[way]]:
                way += 1
            for bit in range(record.edge_count):
                used[record.edges[bit]] = record.uses[way] >> bit & 1
