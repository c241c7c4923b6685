"""The heuristic beside the search, which proves nothing.

It merges cycles into a tour and, on a cubic graph, improves that region by region. Then it makes
variants in the same way, each from slightly different weights. A variant is usually dearer overall
but better in places, and solving the region where the two tours differ takes the best of both.

Source: Cook and Seymour, "Tour merging via branch-decomposition" (2003), for the last idea.
"""

from __future__ import annotations  # or else they would load numpy.random

from collections.abc import Generator, Iterator

import numpy as np

from cubictsp._engines.bounded.merger import Merger
from cubictsp._engines.bounded.regions import RegionImprover, WorkAndTour, has_regions
from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._model.problem import WEIGHT_LIMIT, CubicProblem, Problem, Tour

MOST_FAILED_MERGES = 8
MOST_VAIN_VARIANTS = 48
# The merger's weights: a unit becomes GRID, and noise is added. The first tour needs only enough
# to break ties, among which each repair of the matching would roam the whole graph.
GRID = 1 << 16
FIRST_NOISE = GRID >> 8
VARIANT_NOISE = GRID >> 1


class Heuristic:
    def __init__(self, problem: Problem, unit: int, seed: int, memory: int) -> None:
        """`unit` is the scale of the weights, and `memory` caps a trail."""
        self._problem = problem
        self._unit = unit
        self._seed = seed
        self._memory = memory
        self._adopted: Tour | None = None

    def adopt(self, tour: Tour) -> None:
        """Take a tour from elsewhere as the next variant, if it holds the forced edges."""
        if self._problem.forced[tour].sum() == self._problem.forced.sum():
            self._adopted = tour

    def steps(self) -> Iterator[WorkAndTour]:
        """Short steps, until more seem vain. A tour need not be cheaper than those before it."""
        random = np.random.default_rng(self._seed)
        tour = yield from self._merge(random, FIRST_NOISE)
        problem = self._problem
        if tour is None or not isinstance(problem, CubicProblem) or not has_regions(problem):
            return
        best = RegionImprover(problem, tour, random, self._memory)
        while (yield from best.sweep()):
            pass
        vain = 0
        while vain < MOST_VAIN_VARIANTS:
            variant = yield from self._next_variant(problem, random)
            if variant is None:
                return
            before = best.cost
            if variant.cost < best.cost:
                best, variant = variant, best
            yield best.cross(variant.tour)
            vain += 1
            if best.cost < before:
                vain = 0
                yield from best.sweep()

    def _next_variant(
        self, problem: CubicProblem, random: np.random.Generator
    ) -> Generator[WorkAndTour, None, RegionImprover | None]:
        tour = self._take_adopted()
        if tour is None:
            tour = yield from self._merge(random, VARIANT_NOISE)
        if tour is None:
            return None
        variant = RegionImprover(problem, tour, random, self._memory)
        yield from variant.sweep()
        return variant

    def _merge(
        self, random: np.random.Generator, noise: int
    ) -> Generator[WorkAndTour, None, Tour | None]:
        for _ in range(MOST_FAILED_MERGES):
            node = Relaxation(self._perturbed(random, noise), self._memory)
            while (solved := node.solve(WORK_PER_MILLISECOND)) is None:
                yield WORK_PER_MILLISECOND, None
            if not solved:
                break
            merger = Merger(node, int(random.integers(1 << 62)))
            while not merger.is_stuck():
                before = node.matcher.work
                tour = merger.advance(WORK_PER_MILLISECOND)
                yield node.matcher.work - before, tour
                if tour is not None:
                    return tour
            del node, merger  # before the next attempt takes as much memory
            if self._adopted is not None:
                break
        return self._take_adopted()

    def _take_adopted(self) -> Tour | None:
        tour, self._adopted = self._adopted, None
        return tour

    def _perturbed(self, random: np.random.Generator, noise: int) -> Problem:
        problem = self._problem
        centred = problem.weights - np.sort(problem.weights)[problem.m // 2]
        most = WEIGHT_LIMIT // problem.m
        scaled = (centred * (GRID / max(self._unit, 1))).clip(-most, most).astype(np.int64)
        return problem.with_weights(scaled + random.integers(noise, size=problem.m))
