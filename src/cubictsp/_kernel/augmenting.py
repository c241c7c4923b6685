"""Some 2-factor of a graph of any degrees, or the proof that there is none.

Greedy paths come first, and augmenting paths mend what they leave. Those are sought in a graph
whose perfect matchings are the 2-factors, and which is never built. It has a node for each
half-edge and two *seats* for each vertex. An unused edge matches its halves with each other, and a
used one matches each with a seat of its vertex. Forced edges and their seats are left out.

A tree grows from every free seat at once (Edmonds, 1965, with the labels of Gabow, 1976). Two that
meet give an augmenting path and dissolve. The others go on, but may miss what has changed behind
them, so only a round without any change is a proof. A few rounds of about linear time are usual.
"""

from collections.abc import Generator

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.augmenting import ForestVertex
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Longs

from cubictsp._model.problem import IntArray, Problem

NONE = cython.declare(cython.int, -1)
LEFT_OUT = cython.declare(cython.int, -2)  # as a mate
INNER = cython.declare(cython.int, -2)  # as a label
NODE_WORK = cython.declare(cython.int, 4)

_STEP = 100_000


def seek_any_two_factor(problem: Problem) -> Generator[int, None, IntArray | None]:
    """Yields the work of each step, and returns the edges."""
    augmenter, exists, before = Augmenter(problem), None, 0
    while exists is None:
        exists = augmenter.advance(_STEP)
        yield augmenter.work - before
        before = augmenter.work
    return augmenter.two_factor() if exists else None


@cython.final
@cython.cclass
class Augmenter:
    """Node h < 2m is the half-edge at `ends[h]`; the seats of v are 2m + 2v and the next."""

    nodes: ForestVertex[::1]
    ends: Ints
    starts: Ints
    halves: Ints
    weights: Longs
    forced: Bytes
    queue: Ints  # circular, of outer nodes to scan
    is_queued: Bytes
    stack: Ints
    lacking: Ints
    choices: Ints  # edges to vertices that lack one, during the greedy start
    other_end: Ints
    seats: cython.int  # the first
    front: cython.int
    queued: cython.int
    stamp: cython.int
    greedy_at: cython.int
    changed: cython.bint
    impossible: cython.bint
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, problem: Problem) -> None:
        count = 2 * (problem.m + problem.n)
        fields = ["mate", "root", "label", "second", "base", "stamp"]
        self.nodes = np.zeros(count, [(field, np.int32) for field in fields])
        self.ends, self.weights, self.forced = problem.ends, problem.weights, problem.forced
        self.starts, self.halves = problem.neighbourhoods
        self.queue = np.empty(count, np.int32)
        self.is_queued = np.zeros(count, np.uint8)
        self.stack = np.empty(2 * count + 4, np.int32)
        self.lacking = np.full(problem.n, 2, np.int32)
        self.choices = problem.degrees.copy()
        self.other_end = np.arange(problem.n, dtype=np.int32)
        self.seats = 2 * problem.m
        self.changed = True
        self.impossible = problem.n == 0 or not self._take_forced_edges()
        self.work = count

    def advance(self, work: cython.longlong) -> bool | None:
        """Whether there is a 2-factor, or None if this much work does not tell."""
        until: cython.longlong = self.work + work
        is_perfect: cython.bint = False
        with cython.nogil:
            while self.work < until and not (self.impossible or is_perfect):
                if self.greedy_at < len(self.lacking):
                    self._extend_greedily()
                elif self.queued:
                    self._scan(self._pop())
                else:
                    self._plant_trees()
                    is_perfect = self.queued == 0
                    self.impossible = not (is_perfect or self.changed)
                    self.changed = False
        return is_perfect if is_perfect or self.impossible else None

    def two_factor(self) -> IntArray:
        mates = np.asarray(self.nodes)["mate"][: self.seats : 2]
        return np.flatnonzero((mates == LEFT_OUT) | (mates >= self.seats)).astype(np.int32)

    # The greedy start

    @cython.cfunc
    def _take_forced_edges(self) -> cython.bint:
        node: cython.int
        for node in range(len(self.nodes)):
            self.nodes[node].mate = node ^ 1 if node < self.seats else NONE
        for node in range(0, self.seats, 2):
            if self.forced[node >> 1]:
                if not (self.lacking[self.ends[node]] and self.lacking[self.ends[node + 1]]):
                    return False
                self._use(node)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _extend_greedily(self) -> cython.void:
        """Lengthen the path at the next vertex as far as it goes, by cheap edges."""
        vertex: cython.int = self.greedy_at
        self.greedy_at += 1
        while self.lacking[vertex]:
            half: cython.int = self._best_half(vertex)
            if half == NONE:
                return
            onward: cython.int = self.other_end[self.ends[half]]
            self._use(half)
            vertex = onward

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_half(self, vertex: cython.int) -> cython.int:
        """Of the cheapest edges that close no cycle, that to the vertex with the fewest choices."""
        best: cython.int = NONE
        cell: cython.int
        self.work += NODE_WORK + self.starts[vertex + 1] - self.starts[vertex]
        for cell in range(self.starts[vertex], self.starts[vertex + 1]):
            half: cython.int = self.halves[cell]
            far: cython.int = self.ends[half]
            if not self.lacking[far] or far == self.other_end[vertex]:
                continue
            if best == NONE or self.weights[half >> 1] < self.weights[best >> 1]:
                best = half
            elif self.weights[half >> 1] == self.weights[best >> 1]:
                best = half if self.choices[far] < self.choices[self.ends[best]] else best
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _use(self, half: cython.int) -> cython.void:
        one: cython.int = self.other_end[self.ends[half]]
        other: cython.int = self.other_end[self.ends[half ^ 1]]
        self.other_end[one], self.other_end[other] = other, one
        node: cython.int
        cell: cython.int
        for node in range(half & ~1, (half | 1) + 1):
            vertex: cython.int = self.ends[node]
            self.lacking[vertex] -= 1
            seat: cython.int = self.seats + 2 * vertex + self.lacking[vertex]
            self.nodes[node].mate = LEFT_OUT if self.forced[half >> 1] else seat
            self.nodes[seat].mate = LEFT_OUT if self.forced[half >> 1] else node
            if not self.lacking[vertex]:
                for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                    self.choices[self.ends[self.halves[cell]]] -= 1

    # Augmenting paths

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _plant_trees(self) -> cython.void:
        node: cython.int
        self.stamp = 0
        self.work += len(self.nodes) >> 2
        for node in range(len(self.nodes)):
            self.nodes[node].root, self.nodes[node].stamp = NONE, 0
            if self.nodes[node].mate == NONE:
                self._make_outer(node, node, NONE)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _scan(self, node: cython.int) -> cython.void:
        if not self._in_tree(node) or self.nodes[node].label == INNER:
            return
        cell: cython.int
        if node < self.seats:
            seat: cython.int = self.seats + 2 * self.ends[node]
            if self._follow(node, node ^ 1) and self._follow(node, seat):
                self._follow(node, seat + 1)
            return
        vertex: cython.int = (node - self.seats) >> 1
        for cell in range(self.starts[vertex], self.starts[vertex + 1]):
            if not self._follow(node, self.halves[cell] ^ 1):
                return

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(self, outer: cython.int, node: cython.int) -> cython.bint:
        """Take an edge from an outer node. False if that dissolves its tree."""
        root: cython.int = self.nodes[outer].root
        self.work += 2
        if self.nodes[node].mate == LEFT_OUT:
            return True
        if not self._in_tree(node):
            self.nodes[node].root, self.nodes[node].label = root, INNER
            self._make_outer(self.nodes[node].mate, root, outer)
        elif self.nodes[node].label != INNER:
            if self.nodes[node].root != root:
                self._augment(outer, node)
                return False
            self._shrink(outer, node)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shrink(self, one: cython.int, other: cython.int) -> cython.void:
        top: cython.int = self._common_base(self._base(one), self._base(other))
        side: cython.int
        for side in range(2):
            base: cython.int = self._base(other if side else one)
            while base != top:
                inner: cython.int = self.nodes[base].mate
                self._make_outer(inner, self.nodes[top].root, one)
                self.nodes[inner].second = other
                self.nodes[inner].base = self.nodes[base].base = top
                base = self._base(self.nodes[base].label)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _common_base(self, one: cython.int, other: cython.int) -> cython.int:
        """Climb from two bases by turns, so as not to go far past where the ways meet."""
        if one == other:
            return one
        self.stamp += 1
        while one == NONE or self.nodes[one].stamp != self.stamp:
            if one != NONE:
                self.nodes[one].stamp = self.stamp
                one = self.nodes[one].label
                one = NONE if one == NONE else self._base(one)
            one, other = other, one
        return one

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _base(self, node: cython.int) -> cython.int:
        while self.nodes[node].base != node:
            self.nodes[node].base = self.nodes[self.nodes[node].base].base
            node = self.nodes[node].base
        return node

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _augment(self, one: cython.int, other: cython.int) -> cython.void:
        """Match the two, and flip their paths to the roots. The stack holds nodes and new mates."""
        self.changed = True
        size: cython.int = self._push_both_ways(0, one, other)
        while size:
            size -= 2
            self.work += NODE_WORK
            node: cython.int = self.stack[size]
            old: cython.int = self.nodes[node].mate
            self.nodes[node].mate = self.stack[size + 1]
            if old == NONE or self.nodes[old].mate != node:
                continue
            if self.nodes[node].second == NONE:
                self.nodes[old].mate = self.stack[size] = self.nodes[node].label
                self.stack[size + 1] = old
                size += 2
            else:
                size = self._push_both_ways(size, self.nodes[node].label, self.nodes[node].second)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _push_both_ways(self, size: cython.int, one: cython.int, other: cython.int) -> cython.int:
        self.stack[size] = self.stack[size + 3] = one
        self.stack[size + 1] = self.stack[size + 2] = other
        return size + 4

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _in_tree(self, node: cython.int) -> cython.bint:
        return self.nodes[node].root != NONE and self.nodes[self.nodes[node].root].mate == NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _make_outer(self, node: cython.int, root: cython.int, label: cython.int) -> cython.void:
        self.nodes[node].root, self.nodes[node].label = root, label
        self.nodes[node].second, self.nodes[node].base = NONE, node
        if not self.is_queued[node]:
            self.is_queued[node] = True
            back: cython.int = self.front + self.queued
            self.queue[back if back < len(self.queue) else back - len(self.queue)] = node
            self.queued += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pop(self) -> cython.int:
        node: cython.int = self.queue[self.front]
        self.is_queued[node] = False
        self.front = 0 if self.front + 1 == len(self.queue) else self.front + 1
        self.queued -= 1
        self.work += NODE_WORK
        return node
