"""The search for a vertex order of small cutwidth, which decides the size of the tables."""

import random
from dataclasses import dataclass

import numpy as np

from cubictsp._engines.frontier.growth import Grower
from cubictsp._model.problem import IntArray, LongArray, Problem

# A state names the partner of each frontier edge in at most seven bits.
WIDEST = 126
# Tables grow by about this factor with each frontier edge.
_GROWTH = 2.0
# Prefixes times positions that one beam search may hold.
_BEAM_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Order:
    vertices: IntArray
    widths: LongArray  # edges that leave the first 1, 2, ... vertices
    effort: float  # a rough figure for the states of an unpruned sweep

    @classmethod
    def of(cls, problem: Problem, vertices: IntArray) -> "Order":
        position = np.empty(problem.n, np.intp)
        position[vertices] = np.arange(problem.n)
        first, second = position[problem.ends[::2]], position[problem.ends[1::2]]
        opened = np.bincount(np.minimum(first, second), minlength=problem.n)
        closed = np.bincount(np.maximum(first, second), minlength=problem.n)
        widths = np.cumsum(opened - closed)
        return cls(vertices, widths, float((_GROWTH**widths).sum()))

    @property
    def width(self) -> int:
        return int(self.widths.max())


class OrderSearch:
    """Improves an order of a connected graph, one try at a time.

    A try grows a fresh order from one vertex, or keeps one end of an earlier order and regrows
    the rest.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self.best: Order | None = None
        self.work = 0
        self._problem = problem
        self._random = random.Random(seed)
        self._grower = Grower(problem, WIDEST, seed)
        self._tries = 0
        self._current: Order | None = None

    def improve(self) -> int:
        """Make one try and return its work."""
        n = self._problem.n
        fresh = self._current is None or self._tries % self.RESTART == 0
        beam = max(2, min(2 + 2 * self._tries, self.BEAM, _BEAM_CELLS // n))
        self._tries += 1
        before = self._grower.work
        vertices = self._grower.complete(self._prefix(fresh), beam)
        if vertices is not None:
            order = Order.of(self._problem, vertices)
            if fresh or self._current is None or order.effort <= self._current.effort:
                self._current = order
            if self.best is None or order.effort < self.best.effort:
                self.best = order
        work = self._grower.work - before + 5 * n + 5_000
        self.work += work
        return work

    RESTART = 6
    BEAM = 32

    def _prefix(self, fresh: bool) -> IntArray:
        n = self._problem.n
        if fresh or self._current is None:
            return np.array([self._random.randrange(n)], np.int32)
        vertices = self._current.vertices[:: self._random.choice((1, -1))]
        return np.ascontiguousarray(vertices[: 1 + int(self._random.random() * 0.7 * n)])
