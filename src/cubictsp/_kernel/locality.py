"""Balls around vertices, and whether they hold many short cycles, as in a mesh."""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._model.problem import IntArray, Problem

# A vertex with more edges is a *hub*: it is near everything. Those of any other fit the bits of an
# int.
HUB_DEGREE = 30
_SAMPLED_BALLS = 8
_BALL_VERTICES = 200
# A ball is nearly a tree if it has more vertices than this for each independent cycle.
_VERTICES_PER_CYCLE = 10


def is_local(problem: Problem, size: int = 0) -> bool:
    """Judged by balls around a few vertices. By default their `size` is small beside the graph."""
    size, balls = size or min(_BALL_VERTICES, problem.n // 20 or 1), Balls(problem)
    room = size + bool(problem.degrees.max() > HUB_DEGREE)  # a hub would take a place in each
    centres = range(0, problem.n, -(-problem.n // _SAMPLED_BALLS))
    cycles = sum(balls.cycles_in(balls.around(centre, room)) for centre in centres)
    return cycles * _VERTICES_PER_CYCLE > size * len(centres)


@cython.final
@cython.cclass
class Balls:
    ends: Ints
    starts: Ints
    halves: Ints
    is_inside: Bytes  # all false between two calls
    hub_degree: cython.int

    def __init__(self, problem: Problem) -> None:
        self.ends, self.hub_degree = problem.ends, HUB_DEGREE
        self.starts, self.halves = problem.neighbourhoods
        self.is_inside = np.zeros(problem.n, np.uint8)

    def around(self, centre: cython.int, size: cython.int) -> IntArray:
        """Up to `size` vertices, the nearest to the centre first. It does not grow through hubs."""
        vertices = np.empty(size, np.int32)
        queue: Ints = vertices
        queue[0], self.is_inside[centre] = centre, True
        count: cython.int = 1
        head: cython.int = 0
        cell: cython.int
        while head < count < size:
            vertex: cython.int = queue[head]
            head += 1
            if self._is_hub(vertex) and head > 1:
                continue
            for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                neighbour: cython.int = self.ends[self.halves[cell]]
                if not self.is_inside[neighbour] and count < size:
                    queue[count], self.is_inside[neighbour] = neighbour, True
                    count += 1
        for head in range(count):
            self.is_inside[queue[head]] = False
        return vertices[:count]

    def cycles_in(self, ball: Ints) -> int:
        """The number of its independent cycles that avoid hubs, or less if it is around a hub."""
        cycles: cython.int = 1
        vertex: cython.int
        cell: cython.int
        for vertex in ball:
            if not self._is_hub(vertex):
                for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                    cycles += self.is_inside[self.ends[self.halves[cell]]]
                self.is_inside[vertex] = True
                cycles -= 1
        for vertex in ball:
            self.is_inside[vertex] = False
        return max(cycles, 0)

    @cython.cfunc
    def _is_hub(self, vertex: cython.int) -> cython.bint:
        return self.starts[vertex + 1] - self.starts[vertex] > self.hub_degree
