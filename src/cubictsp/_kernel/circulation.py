"""The cheapest circulation that passes some arcs, by successive shortest paths.

Under the potentials no arc has a negative reduced cost, and only one with none is passed more often
than it must be. They are kept from one question to the next, so a small change takes little work.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.matching.storage import Agenda
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Longs
from numpy.typing import NDArray

from cubictsp._model.problem import IntArray, LongArray
from cubictsp._model.route_problem import OneWayProblem

_WORK_PER_VERTEX = cython.declare(cython.int, 6)


@cython.final
@cython.cclass
class Circulation:
    """A forced arc is passed exactly once."""

    work = cython.declare(cython.longlong, visibility="readonly")
    ends: Ints
    starts: Ints
    halves: Ints
    weights: Longs
    is_forced: Bytes
    least: Bytes
    flow: Ints
    potential: Longs
    surplus: Ints  # of arrivals
    source: cython.int  # no vertex before it has a surplus
    # Of the current search.
    agenda: Agenda
    reached_by: Ints  # -1 for a vertex that is not settled
    settled: Ints

    def __init__(self, problem: OneWayProblem) -> None:
        self.ends, self.weights, self.is_forced = problem.ends, problem.weights, problem.forced
        self.starts, self.halves = problem.neighbourhoods
        self.flow, self.potential = np.zeros(problem.m, np.int32), np.zeros(problem.n, np.int64)
        self.agenda, self.reached_by = Agenda(), np.full(problem.n, -1, np.int32)
        self.settled = np.zeros(problem.n, np.int32)

    def passes(self) -> IntArray:
        return np.array(self.flow)

    def reduced_costs(self) -> LongArray:
        potentials = np.asarray(self.potential)[self.ends]
        return np.asarray(self.weights) + potentials[::2] - potentials[1::2]

    def demand(self, arcs: NDArray[np.bool_]) -> None:
        """Begin on a new question. The arcs include a forced one."""
        flow = np.where(self.reduced_costs() == 0, np.maximum(self.flow, arcs), arcs)
        self.least, self.flow, self.source = arcs.astype(np.uint8), flow.astype(np.int32), 0
        signed = np.column_stack([-flow, flow]).ravel()
        self.surplus = np.bincount(self.ends, signed, len(self.potential)).astype(np.int32)
        self.work += 3 * len(flow)

    def advance(self, work: int) -> bool | None:
        """Go on for about `work` units. Returns whether there is one, or None if not yet known."""
        until: cython.longlong = self.work + work
        while self.source < self.surplus.shape[0]:
            if self.surplus[self.source] <= 0:
                self.source += 1
            elif self.work >= until:
                return None
            elif not self._send():
                return False
        return True

    @cython.cfunc
    def _send(self) -> cython.bint:
        """Send a unit from the source to the nearest vertex that lacks one."""
        count: cython.int = 0
        vertex: cython.int = self.source
        half: cython.int = 0
        self.agenda.clear()
        while True:
            if self.reached_by[vertex] < 0:
                self.reached_by[vertex], self.settled[count] = half, vertex
                count += 1
                if self.surplus[vertex] >= 0:
                    self._scan(vertex)
                self.potential[vertex] += self.agenda.now
            if self.surplus[vertex] < 0 or self.agenda.is_empty():
                break
            half = self.agenda.pop()
            vertex = self.ends[half]
        if self.agenda.overrun:
            raise MemoryError("the circulation ran out of room")
        is_found: cython.bint = self.surplus[vertex] < 0
        if is_found:
            self._augment(vertex)
        for vertex in self.settled[:count]:
            self.potential[vertex] -= self.agenda.now
            self.reached_by[vertex] = -1
        self.work += _WORK_PER_VERTEX * count
        return is_found

    @cython.cfunc
    def _scan(self, vertex: cython.int) -> cython.void:
        """An odd half-edge goes along its arc, and an even one takes a pass back."""
        cell: cython.int
        for cell in range(self.starts[vertex], self.starts[vertex + 1]):
            half: cython.int = self.halves[cell]
            arc: cython.int = half >> 1
            far: cython.int = self.ends[half]
            if self.reached_by[far] >= 0 or self.is_forced[arc]:
                continue
            if half & 1:
                reduced: cython.longlong = self.weights[arc] + self.potential[vertex]
                self.agenda.add(self.agenda.now + reduced - self.potential[far], half)
            elif self.flow[arc] > self.least[arc]:
                self.agenda.add(self.agenda.now, half)

    @cython.cfunc
    def _augment(self, vertex: cython.int) -> cython.void:
        self.surplus[vertex] += 1
        self.surplus[self.source] -= 1
        while vertex != self.source:
            half: cython.int = self.reached_by[vertex]
            self.flow[half >> 1] += 2 * (half & 1) - 1
            vertex = self.ends[half ^ 1]
