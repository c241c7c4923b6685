"""Improve a tour by solving one region at a time exactly, while the rest stays as it is.

A region is any set of vertices. Each stretch of the tour outside it becomes one forced edge, which
leaves a small problem for the search. This pays where cycles are short, as in planar graphs; in a
random graph a ball is nearly a tree and leaves no choice.
"""

from __future__ import annotations  # or else they would load numpy.random

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

import numpy as np

from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.bounded.tree import Tree
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._kernel.locality import Balls, is_local
from cubictsp._model.problem import INFINITY, CubicProblem, IntArray, Tour

# The work that a step took, and the tour that it found.
WorkAndTour: TypeAlias = tuple[int, Tour | None]

SMALLEST_BALL = 50
LARGEST_BALL = 250
# The search of a region stops after this much work per square of its size, or at MOST_WORK.
PATIENCE = 5
MOST_WORK = 50 * WORK_PER_MILLISECOND
# The work done in plain Python, per region and per vertex of it.
REGION_WORK = 30_000
VERTEX_WORK = 150


def has_regions(problem: CubicProblem) -> bool:
    return _ball_size(problem) >= SMALLEST_BALL and is_local(problem, _ball_size(problem))


def _ball_size(problem: CubicProblem) -> int:
    return min(LARGEST_BALL, problem.n // 3)


def _neighbours(problem: CubicProblem) -> IntArray:
    """A row for each vertex, in the order of `incident` and padded with the vertex itself."""
    leaving = problem.leaving.reshape(-1, 3)
    own = np.arange(problem.n, dtype=np.int32)[:, None]
    return np.where(leaving < 0, own, problem.ends[leaving])


class OrderedTour(NamedTuple):
    """A tour in order: `edges[i]` leads from `vertices[i]` to the next."""

    vertices: IntArray
    edges: IntArray

    @classmethod
    def of(cls, problem: CubicProblem, tour: Tour) -> OrderedTour:
        ends = np.concatenate([2 * tour, 2 * tour + 1])
        at_vertex = ends[np.argsort(problem.ends[ends], kind="stable")]
        following = np.zeros(2 * problem.m, np.int32)
        following[at_vertex ^ 1] = at_vertex.reshape(-1, 2)[:, ::-1].reshape(-1)
        steps, walk = following.tolist(), [int(at_vertex[0])]
        for _ in range(problem.n - 1):
            walk.append(steps[walk[-1]])
        return cls(problem.ends[walk], np.array(walk, np.int32) >> 1)


class RegionImprover:
    """One tour, which only ever gets cheaper."""

    def __init__(
        self, problem: CubicProblem, tour: Tour, random: np.random.Generator, memory: int
    ) -> None:
        self._problem = problem
        self._memory = memory
        self._random = random
        self._incident = problem.incident.reshape(-1, 3)
        self._neighbours = _neighbours(problem)
        self._balls = Balls(problem)
        self._position = np.zeros(problem.n, np.int32)
        self._follow(OrderedTour.of(problem, tour))

    @property
    def tour(self) -> Tour:
        return self._route.edges

    @property
    def cost(self) -> int:
        return self._problem.cost(self.tour)

    def sweep(self) -> Generator[WorkAndTour, None, bool]:
        """Solve random balls whose inner halves cover the graph. Returns whether that gained."""
        size, before = _ball_size(self._problem), self.cost
        covered = np.zeros(self._problem.n, np.bool_)
        for centre in self._random.permutation(self._problem.n).tolist():
            if not covered[centre]:
                ball = self._balls.around(centre, size)
                covered[ball[: size // 2]] = True
                yield self._improve(ball)
        return self.cost < before

    def cross(self, other: Tour) -> WorkAndTour:
        """Solve the region where another tour differs from this one, and its surroundings."""
        differs = np.zeros(self._problem.m, np.bool_)
        differs[self.tour] = True
        differs[other] ^= True
        inside = np.zeros(self._problem.n, np.bool_)
        inside[self._neighbours[self._problem.ends.reshape(-1, 2)[differs]]] = True
        return self._improve(np.flatnonzero(inside).astype(np.int32)) if inside.any() else (0, None)

    def _follow(self, route: OrderedTour) -> None:
        self._route = route
        self._position[route.vertices] = np.arange(self._problem.n)

    def _improve(self, region: IntArray) -> WorkAndTour:
        stops = np.sort(self._position[region])
        small, chords = self._contract(stops)
        work, better = self._search(small)
        work += REGION_WORK + VERTEX_WORK * small.n
        if better is None:
            return work, None
        self._follow(self._lift(OrderedTour.of(small, better), stops, chords))
        return work + self._problem.n, self.tour

    def _search(self, small: CubicProblem) -> WorkAndTour:
        """The best tour found that is cheaper than the one made of the first edges."""
        node = Relaxation(small, self._memory)
        node.solve(INFINITY)
        tree = Tree(node)
        tree.begin(())
        best, limit = None, int(small.weights[: small.n].sum())
        budget = node.matcher.work + min(PATIENCE * small.n**2, MOST_WORK)
        while not tree.is_finished() and node.matcher.work < budget and not node.is_overrun():
            tour = tree.advance(budget - node.matcher.work, limit)
            if tour is not None:
                best, limit = tour, small.cost(tour)
        return node.matcher.work, best

    def _contract(self, stops: IntArray) -> tuple[CubicProblem, IntArray]:
        """The problem on the vertices at these positions of the tour, and its other edges.

        Its edge i is the stretch of the tour from stop i to the next. The chords come after.
        """
        problem, count = self._problem, len(stops)
        vertices, first_edges = self._route.vertices[stops], self._route.edges[stops]
        is_long = np.diff(stops, append=stops[0] + problem.n) > 1
        around = self._incident[vertices]
        far = self._position[self._neighbours[vertices]]
        far_stop = np.searchsorted(stops, far) % count
        is_chord = (stops[far_stop] == far) & (far > stops[:, None])
        is_chord &= (around != first_edges[:, None]) & (
            around != self._route.edges[stops - 1, None]
        )
        chords = around[is_chord]
        ring = np.column_stack([np.arange(count), np.arange(1, count + 1) % count])
        across = np.column_stack([is_chord.nonzero()[0], far_stop[is_chord]])
        edges = np.concatenate([first_edges, chords])
        forced = problem.forced[edges]
        forced[:count] |= is_long
        return CubicProblem.of(
            count, np.vstack([ring, across]), problem.weights[edges], forced
        ), chords

    def _lift(self, small: OrderedTour, stops: IntArray, chords: IntArray) -> OrderedTour:
        vertices, edges = (np.tile(column, 2) for column in self._route)
        limits = [*stops.tolist(), int(stops[0]) + self._problem.n]
        pieces = []
        for stop, edge in zip(small.vertices.tolist(), small.edges.tolist(), strict=True):
            if edge >= len(stops):
                pieces.append((vertices[limits[stop], None], chords[edge - len(stops), None]))
                continue
            begin, end = limits[edge], limits[edge + 1]
            if stop == edge:
                pieces.append((vertices[begin:end], edges[begin:end]))
            else:
                pieces.append((vertices[end:begin:-1], edges[begin:end][::-1]))
        return OrderedTour(*(np.concatenate(column) for column in zip(*pieces, strict=True)))
