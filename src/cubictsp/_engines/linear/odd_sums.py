"""Find *odd sums*: terms whose slacks, for any tour, sum to an odd number.

A fractional edge is a term too, and its slack is its distance from its rounded value. The edges at
a vertex make a sum of known parity, and so does any other term with its middle edges. Adding those
modulo 2 gives all the others, and to find the lightest odd one is NP-hard. So Gaussian elimination
picks a basis of light terms, which leaves one sum for each other term. Each odd sum then takes up
even ones while that makes it lighter. Noise in the weights gives another basis at each attempt.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.storage import KeyIndex, Line, SparseLines
from cython.cimports.cubictsp._engines.linear.terms import Terms
from cython.cimports.cubictsp._model.arrays import Bytes, Doubles, Ints, Words
from numpy.typing import NDArray

from cubictsp._model.problem import IntArray, Problem

WHOLE = cython.declare(cython.double, 1e-6)
# A term weighs its slack, and this much for each edge that it adds to a cut.
PRICE = 0.003
NOISE = 0.2
HEAVIEST_ODD, HEAVIEST_EVEN = 2.0, 2.5
# Odd sums that are made lighter, for each fractional edge.
STARTS_PER_EDGE = 0.7
LEAST_VIOLATION = 0.03
# The square of the cosine between two sums, above which one is a near copy of the other.
MOST_LIKENESS = 0.25
MOST_WORDS = 4_000_000
MOST_FOUND = cython.declare(cython.int, 4000)
DE_BRUIJN = cython.declare(cython.ulonglong, 0x03F79D71B4CB0A89)
BIT_NUMBERS = cython.declare(
    Ints,
    np.argsort([(0x03F79D71B4CB0A89 * 2**bit) % 2**64 >> 58 for bit in range(64)]).astype(np.int32),
)


@cython.final
@cython.cclass
class OddSums:
    """For one fractional solution. The fractional edges are the first terms, then the others."""

    work = cython.declare(cython.longlong, visibility="readonly")
    problem: Any
    random: Any
    terms: Terms
    edges: Any
    edge_count: cython.int
    ends: Ints  # by fractional edge, among the vertices that have one
    term_of: Ints  # by edge
    has_odd_degree: Bytes  # in the rounded solution
    # By term.
    slacks: Doubles
    prices: Doubles  # what it adds to the length of a cut
    weights: Doubles
    keys: Words
    slot_of: Ints  # its bit if it is in the basis, else 0
    # For each fractional edge, the basic terms that make a sum with it. Bit 0 is the parity.
    bits: Words
    stride: cython.int
    row: Words
    basic: Ints  # by bit
    # The sums of one attempt.
    sums: SparseLines
    sum_count: cython.int
    sum_weight: Doubles
    holders: SparseLines  # by term: the even sums with it
    odd: Ints
    odd_count: cython.int
    overlap: Doubles
    met: Ints
    is_in: Bytes
    # What has been found.
    found: SparseLines
    found_count: cython.int
    merits: Doubles
    known: KeyIndex
    heaviest: cython.double
    heaviest_odd: cython.double
    least_violation: cython.double

    def __init__(self, problem: Problem, terms: Terms, random: np.random.Generator) -> None:
        most = problem.m + terms.most + 1
        self.problem, self.random, self.terms = problem, random, terms
        self.keys = random.integers(2**64, size=most, dtype=np.uint64)
        self.sums, self.holders, self.found = (
            SparseLines(most),
            SparseLines(most),
            SparseLines(MOST_FOUND + 1),
        )
        self.sum_weight, self.overlap = np.zeros((2, most))
        self.odd, self.met, self.slot_of, self.basic = np.zeros((4, most), np.int32)
        self.is_in = np.zeros(most, np.uint8)
        self.merits, self.known = np.zeros(MOST_FOUND), KeyIndex(MOST_FOUND)

    def begin(self, values: NDArray[np.float64]) -> None:
        """The terms must be those of these values."""
        problem = self.problem
        distances, count = np.minimum(values, 1 - values), self.terms.count
        is_fractional = (values > WHOLE) & (values < 1 - WHOLE)
        self.edges = edges = np.flatnonzero(is_fractional).astype(np.int32)
        self.edge_count = len(edges)
        self.term_of = np.cumsum(is_fractional, dtype=np.int32) - 1
        ends = problem.ends.reshape(-1, 2)[edges].reshape(-1)
        is_loose = np.bincount(ends, minlength=problem.n) > 0
        self.ends = (np.cumsum(is_loose, dtype=np.int32) - 1)[ends]
        degrees = np.bincount(problem.ends[(values > 0.5).repeat(2)], minlength=problem.n)
        self.has_odd_degree = (degrees[is_loose] % 2).astype(np.uint8)
        self.slacks = np.append(distances[edges], self.terms.slacks[:count])
        self.prices = np.append(np.ones(len(edges)), self.terms.lengths[:count])
        self.found_count = 0
        self.known.clear()
        self.heaviest, self.heaviest_odd = HEAVIEST_EVEN, HEAVIEST_ODD
        self.least_violation = LEAST_VIOLATION

    def attempt(self) -> None:
        noise = self.random.uniform(1 - NOISE, 1 + NOISE, (2, len(self.slacks)))
        self.weights = weights = self.slacks * noise[0] + PRICE * noise[1] * self.prices
        self.work += 10 * len(weights) + 5000
        if not self._span(np.argsort(-weights[: self.edge_count]).astype(np.int32)):
            return
        order: Ints = np.argsort(weights[self.edge_count :]).astype(np.int32)
        i: cython.int
        with cython.nogil:
            for i in range(order.shape[0]):
                self._offer(self.edge_count + order[i])
        self.weights = np.add(self.slacks, np.multiply(PRICE, self.prices))
        with cython.nogil:
            self._list_sums()
        odd = np.asarray(self.odd[: self.odd_count])
        order = odd[np.argsort(np.asarray(self.sum_weight)[odd])][
            : int(STARTS_PER_EDGE * self.edge_count)
        ]
        with cython.nogil:
            for i in range(order.shape[0]):
                self._lighten(self.sums.at + order[i])
                self._keep()

    def best(self, most: cython.int) -> list[tuple[IntArray, IntArray]]:
        """The edges and other terms of the best sums found, leaving out near copies."""
        number: cython.int
        i: cython.int
        chosen: list[tuple[IntArray, IntArray]] = []
        self.holders.clear(self.slacks.shape[0])
        for number in np.argsort(self.merits[: self.found_count])[::-1].tolist():
            line: cython.pointer[Line] = self.found.at + number
            if len(chosen) < most and not self._is_near_copy(number, MOST_LIKENESS):
                terms = np.array([line.entries[i].index for i in range(line.size)], np.int32)
                is_edge = terms < self.edge_count
                chosen.append((self.edges[terms[is_edge]], terms[~is_edge] - self.edge_count))
                for i in range(line.size):
                    self.holders.add(line.entries[i].index, number, 0)
        return chosen

    @cython.cfunc
    def _is_near_copy(self, number: cython.int, most: cython.double) -> cython.bint:
        i: cython.int
        line: cython.pointer[Line] = self.found.at + number
        is_near: cython.bint = False
        for i in range(self._overlap_with(line)):
            other: cython.int = self.met[i]
            is_near |= self.overlap[other] ** 2 > most * _total(line) * _total(
                self.found.at + other
            )
            self.overlap[other] = 0
        return is_near

    # The basis

    @cython.cfunc
    def _span(self, heaviest_first: Ints) -> cython.bint:
        """Start from the edges outside a heaviest spanning forest. False if they are too many."""
        n: cython.int = self.has_odd_degree.shape[0]
        leader: Ints = np.arange(n, dtype=np.int32)
        # By vertex: the number of its edges in the forest, and their sum modulo 2.
        degree: Ints = np.zeros(n, np.int32)
        edge_sum: Ints = np.zeros(n, np.int32)
        slots: cython.int = 1
        edge: cython.int
        half: cython.int
        self.slot_of[: self.slacks.shape[0]] = 0
        for edge in heaviest_first:
            one: cython.int = _leader(leader, self.ends[2 * edge])
            other: cython.int = _leader(leader, self.ends[2 * edge + 1])
            if one == other:
                self.slot_of[edge], self.basic[slots] = slots, edge
                slots += 1
                continue
            leader[one] = other
            for half in range(2 * edge, 2 * edge + 2):
                degree[self.ends[half]] += 1
                edge_sum[self.ends[half]] ^= half
        self.stride = (slots + 63) >> 6
        if self.stride * (self.edge_count + n) > MOST_WORDS:
            return False
        self._sum_subtrees(slots, degree, edge_sum)
        return True

    @cython.cfunc
    def _sum_subtrees(self, slots: cython.int, degree: Ints, edge_sum: Ints) -> cython.void:
        """An edge of the forest makes a sum with the others that leave the subtree below it."""
        n: cython.int = degree.shape[0]
        vertex: cython.int
        slot: cython.int
        half: cython.int
        self.bits = np.zeros((self.edge_count + n + 1) * self.stride, np.uint64)  # vertices next
        self.row = self.bits[(self.edge_count + n) * self.stride :]
        for slot in range(1, slots):
            edge: cython.int = self.basic[slot]
            self._bits(edge)[slot >> 6] = cython.cast(cython.ulonglong, 1) << (slot & 63)
            for half in range(2 * edge, 2 * edge + 2):
                self._add(self._bits(edge), self._bits(self.edge_count + self.ends[half]))
        for vertex in range(n):
            self.bits[(self.edge_count + vertex) * self.stride] ^= self.has_odd_degree[vertex]
        for vertex in range(n):
            leaf: cython.int = vertex
            while degree[leaf] == 1:
                half = edge_sum[leaf]
                above: cython.int = self.ends[half ^ 1]
                self._add(self._bits(self.edge_count + leaf), self._bits(half >> 1))
                self._add(self._bits(half >> 1), self._bits(self.edge_count + above))
                degree[leaf] = 0
                degree[above] -= 1
                edge_sum[above] ^= half ^ 1
                leaf = above

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _bits(self, edge: cython.int) -> cython.p_ulonglong:
        return cython.address(self.bits[edge * self.stride])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, source: cython.p_ulonglong, target: cython.p_ulonglong) -> cython.void:
        word: cython.int
        for word in range(self.stride):
            target[word] ^= source[word]
        self.work += 1 + self.stride // 8

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _expand(self, term: cython.int, number: cython.int) -> cython.int:
        """Write a term's sum to `row`, and to a line of `sums` with the term itself first."""
        i: cython.int
        self.row[:] = 0
        if term < self.edge_count:
            self._add(self._bits(term), cython.address(self.row[0]))
        else:
            middle: cython.pointer[Line] = self.terms.middles.at + (term - self.edge_count)
            self.row[0] = self.terms.is_odd[term - self.edge_count]
            for i in range(middle.size):
                edge: cython.int = self.term_of[middle.entries[i].index]
                self._add(self._bits(edge), cython.address(self.row[0]))
        self.sums.at[number].size = 0
        self.sums.add(number, term, self.weights[term])
        for i in range(self.stride):
            word: cython.ulonglong = self.row[i] >> (i == 0) << (i == 0)
            while word:
                term = self.basic[64 * i + _lowest_bit(word)]
                self.sums.add(number, term, self.weights[term])
                word &= word - 1  # clears the lowest bit
        self.work += self.sums.at[number].size
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _offer(self, term: cython.int) -> cython.int:
        """Let a term replace the heaviest one of its sum."""
        heaviest: cython.int = term
        i: cython.int
        self._expand(term, 0)
        for i in range(self.sums.at[0].size):
            if self.sums.at[0].entries[i].value > self.weights[heaviest]:
                heaviest = self.sums.at[0].entries[i].index
        if heaviest == term:
            return 0
        slot: cython.int = self.slot_of[heaviest]
        bit: cython.ulonglong = cython.cast(cython.ulonglong, 1) << (slot & 63)
        self.slot_of[heaviest], self.slot_of[term], self.basic[slot] = 0, slot, term
        self.row[slot >> 6] ^= bit
        for i in range(self.edge_count):
            if self._bits(i)[slot >> 6] & bit:
                self._add(cython.address(self.row[0]), self._bits(i))
        self.work += self.edge_count // 10
        return 0

    # The sums

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _list_sums(self) -> cython.int:
        term: cython.int
        i: cython.int
        self.sum_count = self.odd_count = 0
        self.holders.clear(self.slacks.shape[0])
        for term in range(self.slacks.shape[0]):
            if self.slot_of[term]:
                continue
            number: cython.int = self.sum_count
            line: cython.pointer[Line] = self.sums.at + number
            self._expand(term, number)
            self.sum_weight[number] = _total(line)
            if self.row[0] & 1 and self.sum_weight[number] < self.heaviest_odd:
                self.odd[self.odd_count] = number
                self.odd_count += 1
                self.sum_count += 1
            elif not self.row[0] & 1 and self.sum_weight[number] < self.heaviest:
                for i in range(line.size):
                    self.holders.add(line.entries[i].index, number, 0)
                self.sum_count += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _overlap_with(self, line: cython.pointer[Line]) -> cython.int:
        """Add to `overlap` what each holder shares with a sum. Returns how many are in `met`."""
        met: cython.int = 0
        i: cython.int
        j: cython.int
        for i in range(line.size):
            holders: cython.pointer[Line] = self.holders.at + line.entries[i].index
            for j in range(holders.size):
                other: cython.int = holders.entries[j].index
                self.met[met] = other
                met += self.overlap[other] == 0
                self.overlap[other] += line.entries[i].value
            self.work += holders.size // 3
        return met

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _lighten(self, start: cython.pointer[Line]) -> cython.int:
        """Leave the result in the first free line of `found`."""
        i: cython.int
        self.found.at[self.found_count].size = 0
        self._take_up(start)
        while True:
            best: cython.int = -1
            most: cython.double = WHOLE
            for i in range(self._overlap_with(self.found.at + self.found_count)):
                other: cython.int = self.met[i]
                if 2 * self.overlap[other] - self.sum_weight[other] > most:
                    best, most = other, 2 * self.overlap[other] - self.sum_weight[other]
                self.overlap[other] = 0
            if best < 0:
                return 0
            self._take_up(self.sums.at + best)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _take_up(self, other: cython.pointer[Line]) -> cython.int:
        line: cython.pointer[Line] = self.found.at + self.found_count
        size: cython.int = 0
        i: cython.int
        for i in range(other.size):
            self.found.add(self.found_count, other.entries[i].index, other.entries[i].value)
        for i in range(line.size):
            term: cython.int = line.entries[i].index
            self.is_in[term] ^= 1
        for i in range(line.size):
            if self.is_in[line.entries[i].index]:
                self.is_in[line.entries[i].index] = False
                line.entries[size] = line.entries[i]
                size += 1
        line.size = size
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep(self) -> cython.void:
        """Count the newest sum as found, if it is new and its slack is below 1."""
        line: cython.pointer[Line] = self.found.at + self.found_count
        violation: cython.double = 1
        length: cython.double = 4
        key: cython.ulonglong = 0
        i: cython.int
        for i in range(line.size):
            term: cython.int = line.entries[i].index
            violation -= self.slacks[term]
            line.entries[i].value = self.prices[term]
            length += self.prices[term]
            key ^= self.keys[term]
        if violation < self.least_violation or self.found_count == MOST_FOUND:
            return
        if self.known.find(key)[0] < 0:
            self.known.find(key)[0] = self.found_count
            self.merits[self.found_count] = violation * violation / length
            self.found_count += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _total(line: cython.pointer[Line]) -> cython.double:
    total: cython.double = 0
    i: cython.int
    for i in range(line.size):
        total += line.entries[i].value
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
@cython.overflowcheck(False)
def _lowest_bit(word: cython.ulonglong) -> cython.int:
    # That bit alone shifts the de Bruijn sequence, whose top six bits then tell how far.
    return BIT_NUMBERS[(word & ~(word - 1)) * DE_BRUIJN >> 58]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _leader(leader: Ints, vertex: cython.int) -> cython.int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex
