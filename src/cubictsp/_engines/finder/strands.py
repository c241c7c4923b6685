"""Sequences of vertices that can be cut, joined and reversed in amortised logarithmic time.

Each strand is a splay tree (Sleator and Tarjan, 1985) whose in-order is the sequence. A reversal
is a mark on a subtree, handed down whenever the subtree is entered. The root of a tree is its
*top*. Side 0 of a vertex is what comes before it and side 1 what comes after; -1 is no strand.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Ints

# A vertex has four cells, which share a cache line: its two children, then these.
PARENT = cython.declare(cython.int, 2)
REVERSED = cython.declare(cython.int, 3)


class Strands:
    def __init__(self, n: int) -> None:
        self.cells = np.zeros(4 * n, np.int32)
        self.rotations = 0

    def lay_out(self, order: Ints, start: cython.int, stop: cython.int, parent: cython.int) -> int:
        """Make a balanced tree of `order[start:stop]` and return its top."""
        if start == stop:
            return -1
        middle: cython.int = (start + stop) // 2
        top: cython.int = order[middle]
        self.cells[4 * top] = self.lay_out(order, start, middle, top)
        self.cells[4 * top + 1] = self.lay_out(order, middle + 1, stop, top)
        self.cells[4 * top + PARENT] = parent
        return top

    def lift(self, vertex: cython.int) -> None:
        """Make the vertex the top of its strand."""
        self._settle(vertex)
        while self.cells[4 * vertex + PARENT] >= 0:
            parent: cython.int = self.cells[4 * vertex + PARENT]
            grandparent: cython.int = self.cells[4 * parent + PARENT]
            if grandparent >= 0:
                self._settle(grandparent)
            self._settle(parent)
            self._settle(vertex)
            if grandparent >= 0:
                in_line: cython.bint = (self.cells[4 * grandparent] == parent) == (
                    self.cells[4 * parent] == vertex
                )
                self._rotate(parent if in_line else vertex)
            self._rotate(vertex)

    def is_top(self, vertex: cython.int) -> bool:
        return self.cells[4 * vertex + PARENT] < 0

    def detach(self, top: cython.int, side: cython.int) -> int:
        """Cut off what lies on this side of a top, and return the top of that."""
        self._settle(top)
        other: cython.int = self.cells[4 * top + side]
        self.cells[4 * top + side] = -1
        if other >= 0:
            self.cells[4 * other + PARENT] = -1
        return other

    def attach(self, top: cython.int, side: cython.int, other: cython.int) -> None:
        """Join another strand to a top that has nothing on this side."""
        self._settle(top)
        assert self.cells[4 * top + side] < 0
        self.cells[4 * top + side] = other
        if other >= 0:
            self.cells[4 * other + PARENT] = top

    def reverse(self, top: cython.int) -> None:
        if top >= 0:
            self.cells[4 * top + REVERSED] ^= 1

    def lift_end(self, top: cython.int, side: cython.int) -> int:
        """Lift the first (side 0) or the last vertex of a strand, and return it."""
        self._settle(top)
        while self.cells[4 * top + side] >= 0:
            top = self.cells[4 * top + side]
            self._settle(top)
        self.lift(top)
        return top

    def _settle(self, vertex: cython.int) -> None:
        """Hand a mark of reversal down to the children."""
        at: cython.int = 4 * vertex
        if self.cells[at + REVERSED]:
            self.cells[at + REVERSED] = 0
            self.cells[at], self.cells[at + 1] = self.cells[at + 1], self.cells[at]
            self.reverse(self.cells[at])
            self.reverse(self.cells[at + 1])

    def _rotate(self, vertex: cython.int) -> None:
        """Raise a vertex above its parent. Neither is marked."""
        parent: cython.int = self.cells[4 * vertex + PARENT]
        grandparent: cython.int = self.cells[4 * parent + PARENT]
        side: cython.int = self.cells[4 * parent + 1] == vertex
        inner: cython.int = self.cells[4 * vertex + 1 - side]
        self.cells[4 * parent + side] = inner
        if inner >= 0:
            self.cells[4 * inner + PARENT] = parent
        self.cells[4 * vertex + 1 - side] = parent
        self.cells[4 * parent + PARENT] = vertex
        self.cells[4 * vertex + PARENT] = grandparent
        if grandparent >= 0:
            self.cells[4 * grandparent + (self.cells[4 * grandparent + 1] == parent)] = vertex
        self.rotations += 1
