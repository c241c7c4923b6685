"""Turn a 2-factor into a tour: open one cycle into a path, and move its ends.

The head of the path takes a free edge, and the vertex that it runs into gives up another, whose
far end is the new head. If that vertex lies on another cycle, the path absorbs the cycle. If it
lies on the path, the path is rotated (Posa 1976, Thomason 1978). If it is the tail, the path
closes: into a tour, or into a cycle, and then another cycle is opened.

Rotations alone can repeat for ever. So an end that has long reached no new vertex, measured by how
many it has reached, escapes by cutting off a cycle, which is absorbed later from another side.

Where a forced edge bars the rotation, as it always does in a graph made from arcs, the end cuts off
a cycle at once. It seldom cuts twice in a row, so it mostly absorbs that cycle again: elsewhere if
it can (Angluin and Valiant, 1979), or else where it was.

Every state covers all vertices and holds all forced edges, so one closed cycle is a tour. A step
takes amortised logarithmic time at any degree. Nothing bounds the number of steps: this is a
heuristic.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.finder.rotator import End
from cython.cimports.cubictsp._engines.finder.strands import Strands
from cython.cimports.cubictsp._kernel.random_numbers import random_below
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._model.problem import IntArray, Problem, Tour

# The work of a step, apart from that of the rotations of the splay trees.
STEP_WORK = cython.declare(cython.int, 10)
ROTATION_WORK = cython.declare(cython.int, 2)
# The ends change roles in one step out of so many.
TURN_ODDS = cython.declare(cython.int, 4)
# An end is trapped after PATIENCE * (reached + GRACE) stale steps. It then escapes in one step
# out of ESCAPE_ODDS.
PATIENCE = cython.declare(cython.longlong, 4)
GRACE = cython.declare(cython.int, 5)
ESCAPE_ODDS = cython.declare(cython.int, 4)
SECOND_CUT_ODDS = cython.declare(cython.int, 16)
# The head chooses among so many of its edges.
MOST_SEEN = cython.declare(cython.int, 8)
# A hub has so many times the head's degree. Edges to it lead to the same few states again and
# again, so the head takes one only once in HUB_ODDS times.
HUB_FACTOR = cython.declare(cython.int, 8)
HUB_ODDS = cython.declare(cython.int, 16)


class Rotator:
    """Half-edges are those of `Problem.neighbourhoods`. Cells 2v and 2v + 1 of `held` have the
    used ones that point away from v; at an end of the path the second is -1.

    The path is a strand from tail to head, and each cycle a strand from any of its vertices.
    `cycles` counts the other strands, and the stack `pending` holds a vertex of each.
    """

    def __init__(self, problem: Problem, two_factor: IntArray, seed: int) -> None:
        self.ends, self.forced = problem.ends, problem.forced
        self.starts, self.halves = problem.neighbourhoods
        self.held = np.full(2 * problem.n, -1, np.int32)
        used: Ints = two_factor
        at: cython.int
        for at in range(len(used)):
            self._gain(2 * used[at])
        self.strands = Strands(problem.n)
        self.pending = np.empty(problem.n, np.int32)
        self.is_pending = np.zeros(problem.n, np.uint8)
        self.marks = np.zeros(2 * problem.n, np.uint32)
        self.random = seed % 2**64
        self.head = self.tail = End(0, 0, 0, 0, 0, False)
        self.head_side = self.pending_count = self.steps = self.escapes = 0
        self.closed, self.cycles = True, -1
        self.has_forced_subtour = False
        self._trace_cycles(problem.n)

    @property
    def work(self) -> int:
        return self._work()

    def advance(self, work: cython.longlong) -> bool:
        """Go on until there is a tour, and say so, or until the work is spent."""
        assert not self.has_forced_subtour
        until: cython.longlong = self._work() + work
        with cython.nogil:
            while self._work() < until and (self.cycles or not self.closed):
                self.steps += 1
                if self.closed:
                    self._open_another_cycle()
                else:
                    self._step()
        return self.closed and self.cycles == 0

    def tour(self) -> Tour:
        held = np.asarray(self.held)
        return np.sort(held[held & 1 == 0] >> 1)

    def _work(self) -> cython.longlong:
        return STEP_WORK * self.steps + ROTATION_WORK * self.strands.rotations

    def _trace_cycles(self, n: cython.int) -> None:
        order: Ints = np.empty(n, np.int32)
        seen: Bytes = np.zeros(n, np.uint8)
        first: cython.int
        for first in range(n):
            if seen[first]:
                continue
            length: cython.int = 0
            forced: cython.int = 0
            half: cython.int = self.held[2 * first]
            while not seen[self.ends[half]]:
                seen[self.ends[half]] = True
                order[length] = self.ends[half]
                length += 1
                forced += self.forced[half >> 1]
                half = self._held_beside(half ^ 1)
            self.has_forced_subtour |= forced == length and length < n
            self.strands.lay_out(order, 0, length, -1)
            self._add_cycle(first)

    def _step(self) -> None:
        if self._one_in(TURN_ODDS):
            self._turn_round()
        half: cython.int = self._next_half()
        target: cython.int = self.ends[half]
        if target == self.tail.vertex:
            self._gain(half)
            self.closed = True
            return
        self.strands.lift(self.head.vertex)
        self.strands.lift(target)
        if self.strands.is_top(self.head.vertex):
            self._absorb(half, target)
        else:
            self._rotate(half, target)

    def _absorb(self, half: cython.int, target: cython.int) -> None:
        lost: cython.int = self._loose_half(target)
        if lost < 0:
            self.head.dropped = half
            return
        self._unroll(lost)
        self.strands.attach(target, 0, self.head.vertex)
        self.cycles -= 1
        self._move(half, lost)
        self._forget_reached()

    def _rotate(self, half: cython.int, target: cython.int) -> None:
        after: cython.int = self.strands.lift_end(self.strands.detach(target, 1), 0)
        onward: cython.int = self.held[2 * target]
        backward: cython.int = self.held[2 * target + 1]
        if self.ends[onward] != after:
            onward, backward = backward, onward
        if self._should_cut(target, onward) and not self.forced[backward >> 1]:
            self.strands.detach(target, 0)
            self._add_cycle(target)
            self._move(half, backward)
            self._forget_reached()
            self.head.has_cut = True
            self.escapes += 1
        elif not self.forced[onward >> 1]:
            self.strands.reverse(after)
            self._move(half, onward)
        else:
            self.head.dropped = half
        self.strands.attach(target, 1, after)

    def _should_cut(self, target: cython.int, onward: cython.int) -> bool:
        if self._is_trapped(target) and self._one_in(ESCAPE_ODDS):
            return True
        return self.forced[onward >> 1] and (not self.head.has_cut or self._one_in(SECOND_CUT_ODDS))

    def _is_trapped(self, target: cython.int) -> bool:
        """Note that the head has run into this vertex, and judge its progress."""
        if self.marks[2 * target + self.head_side] != self.head.colour:
            self.marks[2 * target + self.head_side] = self.head.colour
            self.head.reached += 1
            self.head.stale = 0
        elif self.head.stale < PATIENCE * (self.head.reached + GRACE):
            self.head.stale += 1
        else:
            return True
        return False

    @cython.overflowcheck(False)
    def _forget_reached(self) -> None:
        self.head.colour += 1
        self.head.reached = self.head.stale = 0
        self.head.has_cut = False

    def _open_another_cycle(self) -> None:
        closed: cython.int = self.head.vertex
        vertex: cython.int = closed
        while vertex == closed or not self.strands.is_top(closed):
            self.pending_count -= 1
            vertex = self.pending[self.pending_count]
            self.is_pending[vertex] = False
            self.strands.lift(closed)
            self.strands.lift(vertex)
        self._add_cycle(closed)
        self.cycles -= 1
        half: cython.int = self.held[2 * vertex]
        while self.forced[half >> 1]:
            half = self._held_beside(half ^ 1)
        self._unroll(half)
        self._lose(half)
        self.closed = False
        self.tail.vertex, self.tail.dropped = self.ends[half ^ 1], half
        self.head.vertex, self.head.dropped = self.ends[half], half ^ 1
        self._forget_reached()
        self._turn_round()
        self._forget_reached()

    def _unroll(self, half: cython.int) -> None:
        """Let a cycle's strand run from this half-edge's vertex, its top, round to its far end."""
        first: cython.int = self.ends[half ^ 1]
        self.strands.lift(first)
        before: cython.int = self.strands.detach(first, 0)
        rest: cython.int = self.strands.detach(first, 1)
        if rest < 0:
            rest = before
        else:
            rest = self.strands.lift_end(rest, 1)
            self.strands.attach(rest, 1, before)
        rest = self.strands.lift_end(rest, 1)
        if rest != self.ends[half]:
            self.strands.reverse(rest)
        self.strands.attach(first, 1, rest)

    def _move(self, gained: cython.int, lost: cython.int) -> None:
        self._lose(lost)
        self._gain(gained)
        self.head.dropped = lost ^ 1
        self.head.vertex = self.ends[lost]

    def _turn_round(self) -> None:
        self.strands.lift(self.head.vertex)
        self.strands.reverse(self.head.vertex)
        self.head, self.tail = self.tail, self.head
        self.head_side ^= 1

    def _add_cycle(self, vertex: cython.int) -> None:
        self.cycles += 1
        if not self.is_pending[vertex]:
            self.is_pending[vertex] = True
            self.pending[self.pending_count] = vertex
            self.pending_count += 1

    def _gain(self, half: cython.int) -> None:
        each: cython.int
        for each in range(half & ~1, (half | 1) + 1):
            cell: cython.int = 2 * self.ends[each ^ 1]
            self.held[cell + (self.held[cell] >= 0)] = each

    def _lose(self, half: cython.int) -> None:
        each: cython.int
        for each in range(half & ~1, (half | 1) + 1):
            cell: cython.int = 2 * self.ends[each ^ 1]
            self.held[cell] = self._held_beside(each)
            self.held[cell + 1] = -1

    def _held_beside(self, half: cython.int) -> cython.int:
        """The other used half-edge that points away from the same vertex."""
        cell: cython.int = 2 * self.ends[half ^ 1]
        return self.held[cell] ^ self.held[cell + 1] ^ half

    def _next_half(self) -> cython.int:
        """Where the head goes next: to the tail, or else not straight back, if it has a choice."""
        first: cython.int = self.starts[self.head.vertex]
        degree: cython.int = self.starts[self.head.vertex + 1] - first
        at: cython.int = self._below(degree)
        chosen: cython.int = self.head.dropped
        for _ in range(min(degree, MOST_SEEN)):
            half: cython.int = self.halves[first + at]
            at = 0 if at + 1 == degree else at + 1
            if half == self.head.dropped or half == self.held[2 * self.head.vertex]:
                continue
            target: cython.int = self.ends[half]
            is_hub: cython.bint = (
                self.starts[target + 1] - self.starts[target]
            ) // HUB_FACTOR >= degree
            if target == self.tail.vertex and not (is_hub and self.cycles):
                return half
            if chosen == self.head.dropped and (not is_hub or self._one_in(HUB_ODDS)):
                chosen = half
        return chosen

    def _loose_half(self, vertex: cython.int) -> cython.int:
        """A used half-edge of this vertex that is not forced, at random; -1 if there is none."""
        one: cython.int = self.held[2 * vertex + self._below(2)]
        if not self.forced[one >> 1]:
            return one
        other: cython.int = self._held_beside(one)
        return -1 if self.forced[other >> 1] else other

    def _one_in(self, odds: cython.int) -> bool:
        return self._below(odds) == 0

    def _below(self, limit: cython.int) -> cython.int:
        return random_below(cython.address(self.random), limit)
