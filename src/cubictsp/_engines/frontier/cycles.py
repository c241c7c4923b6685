"""Disjoint cycles through all vertices, and the small problem that a window cuts out of them."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._model.problem import IntArray, Problem


class Window(NamedTuple):
    """Its first edges are those inside. Each stretch of a cycle outside is one forced edge."""

    problem: Problem
    origin: IntArray  # of the edges inside
    edges: IntArray  # that the cycles use now
    work: int


@cython.final
@cython.cclass
class Cycles:
    problem: Problem
    used = cython.declare(object, visibility="readonly")  # by edge
    is_used: Bytes
    ends: Ints
    starts: Ints
    halves: Ints
    exits: Ints  # for each vertex, its two used half-edges
    neighbours: Ints  # for each vertex, the exclusive or of the two vertices that they lead to
    place: Ints  # in the window at hand, or -1

    def __init__(self, problem: Problem, edges: IntArray) -> None:
        self.problem, self.ends = problem, problem.ends
        self.starts, self.halves = problem.neighbourhoods
        self.is_used = self.used = np.zeros(problem.m, np.uint8)
        self.exits, self.neighbours = (
            np.empty(2 * problem.n, np.int32),
            np.empty(problem.n, np.int32),
        )
        self.place = np.full(problem.n, -1, np.int32)
        self.used[edges] = True
        self._read_exits(np.arange(problem.n, dtype=np.int32))

    def replace(self, window: Window, edges: IntArray) -> None:
        """Take these edges of a window in place of those there."""
        self.used[window.origin] = False
        self.used[window.origin[edges[edges < len(window.origin)]]] = True
        self._read_exits(self.problem.ends.reshape(-1, 2)[window.origin].reshape(-1))

    def _read_exits(self, vertices: Ints) -> None:
        vertex: cython.int
        cell: cython.int
        for vertex in vertices:
            target: cython.int = 2 * vertex
            self.neighbours[vertex] = 0
            for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                if self.is_used[self.halves[cell] >> 1]:
                    self.exits[target] = self.halves[cell]
                    self.neighbours[vertex] ^= self.ends[self.halves[cell]]
                    target += 1

    def edges(self) -> IntArray:
        return np.flatnonzero(self.used).astype(np.int32)

    def count(self) -> int:
        return int(self.numbers().max()) + 1

    def numbers(self) -> IntArray:
        """For each vertex, the number of its cycle, from 0 up."""
        numbers = np.full(self.problem.n, -1, np.int32)
        cycle_of: Ints = numbers
        count: cython.int = 0
        first: cython.int
        for first in range(cycle_of.shape[0]):
            if cycle_of[first] < 0:
                before: cython.int = self.ends[self.exits[2 * first]]
                vertex: cython.int = first
                while cycle_of[vertex] < 0:
                    cycle_of[vertex] = count
                    before, vertex = vertex, self.neighbours[vertex] ^ before
                count += 1
        return numbers

    def window(self, vertices: IntArray) -> Window:
        """A vertex whose used edges both lead outside is left out."""
        problem, place = self.problem, np.asarray(self.place)
        exits = np.asarray(self.exits).reshape(-1, 2)
        place[vertices] = 0
        is_held = place[problem.ends[exits[vertices]]].max(axis=1) == 0
        place[vertices] = -1
        vertices = vertices[is_held]
        place[vertices] = np.arange(len(vertices))
        origin = self._edges_inside(vertices)
        stretches, work = self._stretches(vertices)
        ends = np.concatenate([place[problem.ends.reshape(-1, 2)[origin]], stretches])
        place[vertices] = -1
        extra = (0, len(stretches))
        weights = np.pad(problem.weights[origin], extra)
        forced, used = (
            np.append(each[origin], [1] * extra[1]) for each in (problem.forced, self.used)
        )
        small = Problem.of(len(vertices), ends, weights, forced)
        return Window(small, origin, np.flatnonzero(used).astype(np.int32), work)

    def _edges_inside(self, vertices: Ints) -> IntArray:
        edges = np.empty(self.problem.degrees[vertices].sum() // 2, np.int32)
        cells: Ints = edges
        count: cython.int = 0
        vertex: cython.int
        cell: cython.int
        for vertex in vertices:
            for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                if self.place[self.ends[self.halves[cell]]] > self.place[vertex]:
                    cells[count] = self.halves[cell] >> 1
                    count += 1
        return edges[:count]

    def _stretches(self, vertices: Ints) -> tuple[IntArray, int]:
        """The places of the two ends of each stretch outside, and the work of following them."""
        pairs = np.empty(vertices.shape[0], np.int32)
        cells: Ints = pairs
        is_done: Bytes = np.zeros(vertices.shape[0], np.uint8)
        count: cython.int = 0
        steps: cython.int = 0
        first: cython.int
        cell: cython.int
        with cython.nogil:
            for first in range(vertices.shape[0]):
                for cell in range(2 * vertices[first], 2 * vertices[first] + 2):
                    before: cython.int = vertices[first]
                    vertex: cython.int = self.ends[self.exits[cell]]
                    if is_done[first] or self.place[vertex] >= 0:
                        continue
                    while self.place[vertex] < 0:
                        before, vertex = vertex, self.neighbours[vertex] ^ before
                        steps += 1
                    cells[count], cells[count + 1] = first, self.place[vertex]
                    is_done[self.place[vertex]] = True
                    count += 2
        return pairs[:count].reshape(-1, 2), steps // 2
