"""The search for a light decomposition, which decides the size of the tables."""

import random
from collections import deque
from typing import NamedTuple

import numpy as np

from cubictsp._engines.frontier.decomposition import Decomposition
from cubictsp._engines.frontier.elimination import by_elimination
from cubictsp._engines.frontier.growth import Grower
from cubictsp._engines.frontier.loads import Loads
from cubictsp._engines.frontier.plan import WIDEST
from cubictsp._engines.stepwise import Steps, counted
from cubictsp._model.problem import IntArray, Problem

_LARGEST_BEAM = 32
# Prefixes times positions that one beam search may hold.
_BEAM_CELLS = 200_000
_TRIES_PER_START = 6
# A sweep may start along a path between two of this many vertices of least degree.
_CORNERS = 8
# Finding a decomposition may take this share of the work that running it would.
_SEARCH_SHARE = 1 / 16
# Joins are tried again for as long as they come within this factor of the best sweep.
_JOIN_PATIENCE = 30
_MOST_VERTICES_FOR_JOINS = 50_000


class Order(NamedTuple):
    """A sweep that takes the vertices one by one, each with its edges to later ones."""

    vertices: IntArray
    steps: Decomposition

    @classmethod
    def of(cls, problem: Problem, vertices: IntArray, loads: Loads) -> "Order":
        position = np.empty(problem.n, np.int64)
        position[vertices] = np.arange(problem.n)
        one, other = position[problem.ends[::2]], position[problem.ends[1::2]]
        earlier, later = np.minimum(one, other), np.maximum(one, other)
        reached = np.full(problem.n, problem.n)
        np.minimum.at(reached, later, earlier)
        # Edges into the frontier go first, since the others make the table grow.
        edges = np.argsort(2 * earlier + (reached[later] == earlier), kind="stable")
        return cls(vertices, Decomposition.sweep(problem, edges.astype(np.int32), loads))


class OrderSearch:
    """Improves a decomposition of a connected graph, one try at a time.

    A try grows a fresh order, or keeps one end of the last good order and regrows the rest, or
    looks for joins.
    """

    def __init__(self, problem: Problem, loads: Loads, seed: int) -> None:
        self._problem = problem
        self._loads = loads
        self._random = random.Random(seed)
        self._grower = Grower(problem, loads, seed)
        self._tries = self._sweep_work = self._join_work = 0
        self._current: Order | None = None
        self._best: Order | None = None
        self._joined: Decomposition | None = None

    def fresh(self, work: float) -> Steps[Decomposition | None]:
        """The best order of this much more search, whether or not it beats earlier ones."""
        self._best = self._current = None
        goal = self._sweep_work + work
        while self._sweep_work <= goal:
            yield self._try_sweep()
        return self._best and self._best.steps

    def narrow(self, widest: int) -> Steps[Decomposition | None]:
        """A first try, which ends as soon as it passes this width, and then does not count."""
        yield self._try_sweep(widest)
        self._tries = int(self._best is not None)
        return self._lightest()

    def good_enough(self, most_work: float) -> Steps[Decomposition | None]:
        """Search for as long as that is cheap beside an unpruned run."""
        if not self._tries:
            yield self._try_sweep()
        while self._sweep_work + self._join_work < most_work:
            best = self._lightest()
            if best and self._sweep_work + self._join_work > best.effort * _SEARCH_SHARE:
                break
            if self._is_turn_of_joins():
                yield from self._try_joins()
            elif best is None:
                break
            else:
                yield self._try_sweep()
        return self._lightest()

    def _lightest(self) -> Decomposition | None:
        found = filter(None, (self._best and self._best.steps, self._joined))
        return min(found, key=lambda steps: steps.effort, default=None)

    def _is_turn_of_joins(self) -> bool:
        if not self._join_work:
            return self._problem.n <= _MOST_VERTICES_FOR_JOINS
        if self._joined is None or self._best is None:
            return self._joined is not None
        ratio = self._joined.effort / self._best.steps.effort
        return ratio < _JOIN_PATIENCE and self._join_work * min(ratio, 1) < self._sweep_work

    def _try_joins(self) -> Steps[None]:
        steps, work = yield from counted(by_elimination(self._problem, self._loads, self._random))
        self._join_work += work + 1
        if steps and (self._joined is None or steps.effort < self._joined.effort):
            self._joined = steps

    def _try_sweep(self, widest: int = WIDEST) -> int:
        n = self._problem.n
        if self._tries % _TRIES_PER_START == 0:
            self._current = None
        beam = max(2, min(2 + 2 * self._tries, _LARGEST_BEAM, _BEAM_CELLS // n))
        before = self._grower.work
        vertices = self._grower.complete(self._prefix(), beam, widest)
        self._tries += 1
        if vertices is not None:
            order = Order.of(self._problem, vertices, self._loads)
            if order.steps.width <= WIDEST:
                if self._current is None or order.steps.effort <= self._current.steps.effort:
                    self._current = order
                if self._best is None or order.steps.effort < self._best.steps.effort:
                    self._best = order
        work = self._grower.work - before + 15_000 + 10 * self._problem.m * (vertices is not None)
        self._sweep_work += work
        return work

    def _prefix(self) -> IntArray:
        n, degrees = self._problem.n, self._problem.degrees
        if self._current is not None:
            vertices = self._current.vertices[:: self._random.choice((1, -1))]
            return np.ascontiguousarray(vertices[: 1 + int(self._random.random() * 0.7 * n)])
        if self._tries // _TRIES_PER_START % 2 and degrees.min() < degrees.max():
            return self._path_between_corners()
        return np.array([self._random.randrange(n)], np.int32)

    def _path_between_corners(self) -> IntArray:
        """A grid is best swept from a whole side, though that begins worse than from a corner."""
        problem = self._problem
        totals = np.bincount(problem.ends, self._loads.edges.repeat(2), problem.n)
        corners = np.argsort(totals, kind="stable")[:_CORNERS].tolist()
        first, last = self._random.sample(corners, 2)
        starts, halves = problem.neighbourhoods
        parents, queue = {first: first}, deque([first])
        while queue and last not in parents:
            vertex = queue.popleft()
            for neighbour in problem.ends[halves[starts[vertex] : starts[vertex + 1]]].tolist():
                if neighbour not in parents:
                    parents[neighbour] = vertex
                    queue.append(neighbour)
        path = [last]
        while path[-1] != first:
            path.append(parents.get(path[-1], first))
        return np.array(path, np.int32)
