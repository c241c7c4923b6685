"""Sequences of exchanges, after Lin and Kernighan (1973).

An edge is dropped, which leaves a path. Its head takes an edge to a candidate, which drops one and
so frees the next head, for as long as the edges dropped outweigh those taken. The edge from head to
tail closes the sequence.

A step may also cut off a cycle, if a later one absorbs it. Those two move a piece without reversing
it, as Or-opt does, and are the only steps that the forced edges of split arcs allow.
"""

import cython
from cython.cimports.cubictsp._engines.exchange.costs import Costs
from cython.cimports.cubictsp._engines.exchange.random_source import RandomSource
from cython.cimports.cubictsp._engines.exchange.ring import Ring, apart
from cython.cimports.cubictsp._engines.exchange.sequencer import MOST_CHOICES
from cython.cimports.cubictsp._engines.exchange.shape import (
    MOST_STEPS,
    Shape,
    Step,
    follow,
    leaves_a_cycle,
)

from cubictsp._model.problem import INFINITY

# So many first steps are tried, one less of the second, and so on down to one.
FIRST_BREADTH = cython.declare(cython.int, 4)
LEAST_SHAKE = cython.declare(cython.int, 2)
MOST_SHAKE = cython.declare(cython.int, 10)
ANY_GAIN = cython.declare(cython.longlong, -INFINITY)


class Sequencer:
    """Places are counted from `base`, just after the first edge dropped. The ring is only read.

    After a success, `found` is the new tour, which is cheaper by `gain`.
    """

    def __init__(self, costs: Costs, ring: Ring, random: RandomSource) -> None:
        self.costs, self.ring, self.random = costs, ring, random
        self.n, self.work = ring.n, 0
        empty = cython.declare(Shape)
        empty.count = 0
        self.found = empty

    def improve(self, vertex: cython.int) -> bool:
        """Seek a sequence that starts at this vertex and gains."""
        shape = cython.declare(Shape)
        side: cython.int
        self.gain = 0
        for side in range(2):
            gain: cython.longlong = self._open(vertex, side, cython.address(shape))
            if gain != self.costs.forced:
                self._extend(cython.address(shape), gain, 0)
            if self.gain > 0:
                return True
        return False

    def shake(self, vertex: cython.int) -> bool:
        """Try one short sequence of random steps, whatever it costs, but along edges."""
        shape = cython.declare(Shape)
        steps = cython.declare(Step[MOST_CHOICES])
        side: cython.int = self.random.below(2)
        gain: cython.longlong = self._open(vertex, side, cython.address(self.found))
        if gain == self.costs.forced:
            gain = self._open(vertex, not side, cython.address(self.found))
        length: cython.int
        for length in range(1, MOST_SHAKE + 1 if gain != self.costs.forced else 0):
            shape = self.found
            count: cython.int = self._list_steps(cython.address(shape), gain, ANY_GAIN, steps)
            if not count:
                break
            step: cython.pointer[Step] = cython.address(steps[self.random.below(count)])
            follow(cython.address(shape), step, cython.address(self.found))
            gain = step.gain
            if length >= LEAST_SHAKE and not self.found.in_cycle:
                cost: cython.longlong = self._closing_cost(cython.address(shape), step, -ANY_GAIN)
                if cost != self.costs.missing:
                    self.gain = gain - cost
                    return True
        return False

    def vertex_at(self, place: cython.int) -> cython.int:
        return self.ring.order[self._in_ring(place)]

    def _in_ring(self, place: cython.int) -> cython.int:
        return place + self.base - (self.n if place + self.base >= self.n else 0)

    def _open(
        self, vertex: cython.int, is_onward: cython.bint, shape: cython.pointer[Shape]
    ) -> cython.longlong:
        """Drop one of the vertex's two edges, and make it the head. Returns what that edge cost."""
        self.work += 3
        self.base = (self.ring.place[vertex] + is_onward) % self.n
        shape.count, shape.in_cycle = 2, 0
        shape.tips[is_onward], shape.tips[not is_onward] = 0, self.n - 1
        return self.ring.link[self._in_ring(self.n - 1)]

    def _extend(
        self, shape: cython.pointer[Shape], gain: cython.longlong, level: cython.int
    ) -> None:
        """Once some sequence gains, the search goes deeper but never back."""
        steps = cython.declare(Step[MOST_CHOICES])
        following = cython.declare(Shape)
        count: cython.int = self._list_steps(shape, gain, self.gain, steps)
        at: cython.int
        for at in range(count):
            step: cython.pointer[Step] = cython.address(steps[at])
            if leaves_a_cycle(shape, step):
                continue
            gain = step.gain - self._closing_cost(shape, step, step.gain - self.gain)
            if gain > self.gain:
                self.gain = gain
                follow(shape, step, cython.address(self.found))
        for _ in range(min(count, max(FIRST_BREADTH - level, 1)) if level + 1 < MOST_STEPS else 0):
            step = cython.address(steps[0])
            for at in range(1, count):
                step = cython.address(steps[at]) if steps[at].gain > step.gain else step
            follow(shape, step, cython.address(following))
            self._extend(cython.address(following), step.gain, level + 1)
            if self.gain > 0:
                return
            count -= 1
            step[0] = steps[count]

    def _closing_cost(
        self, shape: cython.pointer[Shape], step: cython.pointer[Step], limit: cython.longlong
    ) -> cython.longlong:
        """That of the edge to the tail after this step, if it is below the limit."""
        self.work += 2
        tail: cython.int = self.vertex_at(shape.tips[shape.count - 1])
        return self.costs.if_below(tail, self.vertex_at(step.freed), limit)

    def _list_steps(
        self,
        shape: cython.pointer[Shape],
        gain: cython.longlong,
        least: cython.longlong,
        steps: cython.pointer[Step],
    ) -> cython.int:
        """Those whose new edge leaves more than the least gain. Returns how many they are."""
        head: cython.int = shape.tips[shape.in_cycle]
        first: cython.int = self.costs.width * self.vertex_at(head)
        count: cython.int = 0
        cell: cython.int
        side: cython.int
        for cell in range(first, first + self.costs.width):
            left: cython.longlong = gain - self.costs.of_targets[cell]
            if left <= least or self.costs.targets[cell] < 0:
                continue
            joined: cython.int = self.ring.place[self.costs.targets[cell]] - self.base
            joined += self.n if joined < 0 else 0
            if apart(joined, head) == 1 or apart(joined, head) == self.n - 1:
                continue  # an edge of the tour is never taken again
            piece: cython.int = _piece_with(shape, joined)
            for side in range(1 if 0 < shape.in_cycle <= piece else 2):
                tip: cython.int = shape.tips[piece + side]
                if tip != joined:  # nor is an edge dropped that was taken
                    freed: cython.int = joined + (1 if tip > joined else -1)
                    cost: cython.longlong = self.ring.link[self._in_ring(min(joined, freed))]
                    steps[count] = Step(left + cost, piece, joined, freed)
                    count += cost != self.costs.forced
        self.work += 6 + shape.count // 2 + 2 * count
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _piece_with(shape: cython.pointer[Shape], place: cython.longlong) -> cython.int:
    piece: cython.int = 0
    while (place - shape.tips[piece]) * (place - shape.tips[piece + 1]) > 0:
        piece += 2
    return piece
