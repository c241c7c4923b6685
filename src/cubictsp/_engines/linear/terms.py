"""The *terms* of parity cuts: slacks that are whole for a tour, and small at a fractional solution.

A slack has the parity of the number of its *middle* edges that a tour uses, plus a constant.

- That of a thin set is half the excess over its subtour cut, and its middle is the edges inside.
- A *domino* divides the vertices into three sets. Its slack is the sum of theirs, and its middle
  just the edges between two of them. Two thin sets make a domino if they are disjoint or nested,
  and share much of their boundary.
- Any other known cut is a term too, with the middle that `halving.py` finds.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.cut import Cut
from cython.cimports.cubictsp._engines.linear.halving import Halver
from cython.cimports.cubictsp._engines.linear.storage import KeyIndex, Line, SparseLines
from cython.cimports.cubictsp._engines.linear.terms import DISJOINT, KNOWN, LONE, NESTED, Overlap
from cython.cimports.cubictsp._engines.linear.thin_sets import ThinSets
from cython.cimports.libc.math import sqrt

from cubictsp._model.problem import Problem

WHOLE = cython.declare(cython.double, 1e-6)
TERMS_PER_VERTEX = 12
MOST_SLACK = 0.9
MOST_STEP = 2**14
# About what is left of the edges inside a set, once they are thinned out.
MIDDLE_PER_VERTEX = cython.declare(cython.double, 0.2)
# An edge is followed into no more sets than this.
MOST_HOLDERS = cython.declare(cython.int, 48)


class Terms:
    def __init__(self, problem: Problem, sets: ThinSets, random: np.random.Generator) -> None:
        self.sets = sets
        self.work = self.count = 0
        self.most = most = TERMS_PER_VERTEX * problem.n
        # By term. Of two nested sets the inner comes first.
        self.pairs = np.zeros(2 * most, np.int32)
        self.middles = SparseLines(most)  # only the edges of fractional value
        self.slacks, self.lengths = np.zeros((2, most))  # about the edges that it adds to a cut
        self.shapes = np.zeros(most, np.uint8)
        self.is_odd = np.zeros(most, np.uint8)  # its slack, if the middle edges are as rounded
        self.edge_keys = random.integers(2**64, size=problem.m + 1, dtype=np.uint64)
        self.known = KeyIndex(most)
        self.holders = SparseLines(2 * problem.m)  # by half-edge: the sets so far that it leaves
        # For the set at hand.
        self.met, self.shared = np.zeros(sets.most, np.int32), np.zeros(sets.most)
        self.leaves_first = np.zeros(2 * problem.m, np.uint8)
        self.in_first = np.zeros(2 * problem.n, np.uint8)
        self.vertices, self.is_inside = np.zeros(problem.n, np.int32), np.zeros(problem.n, np.uint8)

    def find(self, cuts: list[Cut], halver: Halver) -> None:
        """From these cuts, and the sets that were found last."""
        sets: ThinSets = self.sets
        number: cython.int
        i: cython.int
        self.most_slack = MOST_SLACK
        self.count, self.cuts = 0, cuts
        self.known.clear()
        for number in range(len(cuts)):
            cut: Cut = cuts[number]
            slack: cython.double = cut.excess(cython.address(sets.x[0])) / cut.step
            if not cut.is_subtour and cut.step <= MOST_STEP and slack < self.most_slack:
                halver.find_middle(cut)
                self._add_cut(number, slack)
        with cython.nogil:
            self.holders.clear(self.holders.count)
            for number in range(sets.n, sets.clusters):
                self._flag(sets.children[2 * number], True)
                self._add_domino(sets.children[2 * number], sets.children[2 * number + 1], False)
                self._flag(sets.children[2 * number], False)
            for number in range(sets.clusters, sets.count):
                self._add_set(number)
                self._flag(number, True)
                self._pair_up(number, False)
                self._pair_up(number, True)
                self._flag(number, False)
                line: cython.pointer[Line] = sets.boundary.at + number
                for i in range(line.size):
                    if self.holders.at[line.entries[i].index].size < MOST_HOLDERS:
                        self.holders.add(line.entries[i].index, number, 0)

    def _flag(self, first: cython.int, flag: cython.bint) -> cython.void:
        i: cython.int
        for i in range(self.sets.boundary.at[first].size):
            self.leaves_first[self.sets.boundary.at[first].entries[i].index] = flag
        for i in range(self.sets.parts.at[first].size):
            self.in_first[self.sets.parts.at[first].entries[i].index] = flag

    def _pair_up(self, first: cython.int, nested: cython.bint) -> cython.int:
        line: cython.pointer[Line] = self.sets.boundary.at + first
        met: cython.int = 0
        i: cython.int
        j: cython.int
        for i in range(line.size):
            holders: cython.pointer[Line] = self.holders.at + (line.entries[i].index ^ (not nested))
            for j in range(holders.size):
                second: cython.int = holders.entries[j].index
                self.met[met] = second
                met += self.shared[second] == 0
                self.shared[second] += line.entries[i].value
            self.work += holders.size // 2
        for i in range(met):
            second = self.met[i]
            slack: cython.double = self.sets.cuts[first] + self.sets.cuts[second] - 3
            slack -= self.shared[second]
            self.shared[second] = 0
            if -0.5 < slack < self.most_slack and self._fits(first, second, nested):
                self._add_domino(first, second, nested)
        return 0

    def _fits(self, first: cython.int, second: cython.int, nested: cython.bint) -> cython.bint:
        """Whether the two make a domino that no other pair makes."""
        line: cython.pointer[Line] = self.sets.parts.at + second
        size: cython.int = self.sets.parts.at[first].size
        common: cython.int = 0
        i: cython.int
        self.work += 2
        if nested and self.sets.known.find(self.sets.keys[first] ^ self.sets.keys[second])[0] >= 0:
            return False
        self.work += line.size // 8
        for i in range(line.size):
            common += self.in_first[line.entries[i].index]
        if nested:
            return common == min(size, line.size) and size != line.size
        return common == 0 and size + line.size < self.sets.kernel_size

    def _add_domino(self, first: cython.int, second: cython.int, nested: cython.bint) -> cython.int:
        line: cython.pointer[Line] = self.sets.boundary.at + second
        slack: cython.double = self.sets.cuts[first] + self.sets.cuts[second] - 3
        i: cython.int
        self._begin(True)
        for i in range(line.size):
            if self.leaves_first[line.entries[i].index ^ (not nested)]:
                slack -= line.entries[i].value
                self._count(line.entries[i].index >> 1)
        self.work += line.size // 2
        if nested and self.sets.sizes[first] > self.sets.sizes[second]:
            first, second = second, first
        length: cython.double = 2 * sqrt(self.sets.sizes[first] + self.sets.sizes[second])
        self._keep(NESTED if nested else DISJOINT, first, second, slack, length)
        return 0

    def _add_set(self, number: cython.int) -> cython.int:
        size: cython.int = self.sets.list_vertices(number, cython.address(self.vertices[0]))
        i: cython.int
        j: cython.int
        self._begin(size % 2 == 0)
        for i in range(size):
            line: cython.pointer[Line] = self.sets.boundary.at + self.vertices[i]
            for j in range(line.size):
                if self.is_inside[self.sets.ends[line.entries[j].index]]:
                    self._count(line.entries[j].index >> 1)
            self.is_inside[self.vertices[i]] = True
        for i in range(size):
            self.is_inside[self.vertices[i]] = False
        self.work += 3 * size
        length: cython.double = 2 * sqrt(size) + MIDDLE_PER_VERTEX * size
        self._keep(LONE, number, -1, self.sets.cuts[number] / 2 - 1, length)
        return 0

    def _add_cut(self, number: cython.int, slack: cython.double) -> cython.int:
        cut: Cut = self.cuts[number]
        i: cython.int
        self._begin(cut.is_odd)
        for i in range(cut.middle_size):
            self._count(cut.middle[i])
        self.work += cut.size // 4 + cut.middle_size
        self._keep(KNOWN, number, -1, slack, 0.5 * cut.size + cut.middle_size)
        return 0

    # The next term

    def _begin(self, is_odd: cython.bint) -> cython.void:
        self.middles.at[self.count].size = 0
        self.is_next_odd, self.own_slack, self.key = is_odd, 0, 0

    def _count(self, edge: cython.int) -> cython.int:
        """Put an edge in its middle."""
        value: cython.double = self.sets.x[edge]
        self.is_next_odd ^= value > 0.5
        if WHOLE < value < 1 - WHOLE:
            self.own_slack += min(value, 1 - value)
            self.key ^= self.edge_keys[1 + edge]
            self.middles.add(self.count, edge, value)
        return 0

    def _keep(
        self,
        shape: Overlap,
        first: cython.int,
        second: cython.int,
        slack: cython.double,
        length: cython.double,
    ) -> cython.void:
        """Unless its middle edges by themselves, or a term with the same, have no more slack."""
        number: cython.int = self.count
        if number == self.most - 1 or slack > self.most_slack:
            return
        if not self.is_next_odd and self.own_slack <= slack + WHOLE:
            return
        rival: cython.p_int = self.known.find(self.key ^ self.edge_keys[0] * self.is_next_odd)
        if rival[0] < 0:
            rival[0] = number
            self.count += 1
        elif slack + WHOLE * length < self.slacks[rival[0]] + WHOLE * self.lengths[rival[0]]:
            number = rival[0]
        self.pairs[2 * number], self.pairs[2 * number + 1] = first, second
        self.slacks[number], self.lengths[number] = max(slack, 0), length
        self.shapes[number], self.is_odd[number] = shape, self.is_next_odd
