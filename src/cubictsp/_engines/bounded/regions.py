"""Improve a tour by solving one region at a time exactly, while the rest stays as it is.

A region is a ball of vertices. Each stretch of the tour outside it becomes one forced edge, which
leaves a small problem for the search. After a sweep that gains nothing the regions grow. This pays
where cycles are short, as in planar graphs; in a random graph a ball is nearly a tree.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.bounded.tree import Tree
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._model.problem import INFINITY, IntArray, Problem, Tour

SMALLEST_SIZE = 40
FIRST_SIZE = 250
LARGEST_SIZE = 4000
GROWTH = 1.4
# A ball is nearly a tree if it has more vertices than this for each independent cycle.
VERTICES_PER_CYCLE = 16
# The search of a region stops after this much work per square of its size.
PATIENCE = 5
# The work done in plain Python, per region and per vertex of it.
REGION_WORK = 30_000
VERTEX_WORK = 150


class Route(NamedTuple):
    """A tour in order: `edges[i]` leads from `vertices[i]` to the next."""

    vertices: IntArray
    edges: IntArray

    @classmethod
    def of(cls, problem: Problem, tour: Tour) -> "Route":
        ends = np.concatenate([2 * tour, 2 * tour + 1])
        at_vertex = ends[np.argsort(problem.ends[ends], kind="stable")]
        following = np.zeros(2 * problem.m, np.int32)
        following[at_vertex ^ 1] = at_vertex.reshape(-1, 2)[:, ::-1].reshape(-1)
        steps, walk = following.tolist(), [int(at_vertex[0])]
        for _ in range(problem.n - 1):
            walk.append(steps[walk[-1]])
        return cls(problem.ends[walk], np.array(walk, np.int32) >> 1)


class RegionImprover:
    def __init__(
        self, problem: Problem, tour: Tour, random: np.random.Generator, memory: int
    ) -> None:
        self._problem = problem
        self._memory = memory
        self._random = random
        self._incident = problem.incident.reshape(-1, 3)
        own = np.arange(problem.n)[:, None]
        far = problem.ends.reshape(-1, 2).sum(axis=1)[self._incident] - own
        self._neighbours = np.where(self._incident < 0, own, far)
        self._position = np.zeros(problem.n, np.int32)
        self._follow(Route.of(problem, tour))

    def steps(self) -> Iterator[tuple[int, Tour | None]]:
        """For each region the work that it took, and the new tour if that is cheaper."""
        n = self._problem.n
        size = min(FIRST_SIZE, n // 4)
        if size < SMALLEST_SIZE or self._are_balls_trees(size):
            return
        while size < min(3 * n // 4, LARGEST_SIZE):
            gained = False
            for region in self._sweep(size):
                work, better = self._improve(region)
                gained |= better
                yield work, self._route.edges if better else None
            if not gained:
                size = int(size * GROWTH)

    def _are_balls_trees(self, size: int) -> bool:
        for centre in self._random.integers(self._problem.n, size=8).tolist():
            ball = self._ball(centre, size)
            inside = np.zeros(self._problem.n, np.bool_)
            inside[ball] = True
            edges = (
                np.count_nonzero(inside[self._neighbours[ball]] & (self._incident[ball] >= 0)) // 2
            )
            if (edges - len(ball)) * VERTICES_PER_CYCLE > len(ball):
                return False
        return True

    def _sweep(self, size: int) -> Iterator[IntArray]:
        """Random balls whose inner halves cover the graph."""
        covered = np.zeros(self._problem.n, np.bool_)
        for centre in self._random.permutation(self._problem.n):
            if not covered[centre]:
                region = self._ball(int(centre), size)
                covered[region[: size // 2]] = True
                yield region

    def _ball(self, centre: int, size: int) -> IntArray:
        ball, seen = [centre], {centre}
        for vertex in ball:
            fresh = set(self._neighbours[vertex].tolist()) - seen
            seen |= fresh
            ball += sorted(fresh)
            if len(ball) >= size:
                break
        return np.array(ball, np.int32)

    def _follow(self, route: Route) -> None:
        self._route = route
        self._position[route.vertices] = np.arange(self._problem.n)

    def _improve(self, region: IntArray) -> tuple[int, bool]:
        stops = np.sort(self._position[region])
        small, chords = self._contract(stops)
        node = Relaxation(small, self._memory)
        node.solve(INFINITY)
        tree = Tree(node)
        tree.begin(())
        best, limit = None, int(small.weights[: small.n].sum())
        budget = min(PATIENCE * small.n**2, 50 * WORK_PER_MILLISECOND)
        while not tree.is_finished() and node.matcher.work < budget and not node.is_overrun():
            tour = tree.advance(budget - node.matcher.work, limit)
            if tour is not None:
                best, limit = tour, small.cost(tour)
        if best is not None:
            self._follow(self._lift(Route.of(small, best), stops, chords))
        return node.matcher.work + REGION_WORK + VERTEX_WORK * small.n, best is not None

    def _contract(self, stops: IntArray) -> tuple[Problem, IntArray]:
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
        return Problem.of(count, np.vstack([ring, across]), problem.weights[edges], forced), chords

    def _lift(self, small: Route, stops: IntArray, chords: IntArray) -> Route:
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
        return Route(*(np.concatenate(column) for column in zip(*pieces, strict=True)))
