"""The heuristic beside the search: merge cycles into a tour, then improve it region by region."""

from collections.abc import Generator, Iterator
from typing import TypeAlias

import numpy as np

from cubictsp._engines.bounded.merger import Merger
from cubictsp._engines.bounded.regions import RegionImprover
from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._model.problem import WEIGHT_LIMIT, Problem, Tour

# The work that a step took, and the tour that it found.
Step: TypeAlias = tuple[int, Tour | None]

MOST_ATTEMPTS = 8
# The merger's weights: a unit becomes GRID, and noise below NOISE is added.
GRID = 1 << 16
NOISE = 1 << 8


def scout(problem: Problem, unit: int, seed: int, memory: int) -> Iterator[Step]:
    """Short steps, whose tours get ever cheaper. `unit` is the scale of the weights."""
    random = np.random.default_rng(seed)
    for _ in range(MOST_ATTEMPTS):
        node = Relaxation(_without_ties(problem, unit, random), memory)
        tour = yield from _merge(node, int(random.integers(1 << 62)))
        del node  # the regions need its memory
        if tour is not None:
            yield 0, tour
            yield from RegionImprover(problem, tour, random, memory).steps()
            return


def _without_ties(problem: Problem, unit: int, random: np.random.Generator) -> Problem:
    """Nearly the same weights. Among ties, each repair of the matching would roam the graph."""
    centred = problem.weights - np.sort(problem.weights)[problem.m // 2]
    most = WEIGHT_LIMIT // problem.m
    scaled = (centred * (GRID / max(unit, 1))).clip(-most, most).astype(np.int64)
    return problem.with_weights(scaled + random.integers(NOISE, size=problem.m))


def _merge(node: Relaxation, seed: int) -> Generator[Step, None, Tour | None]:
    while (solved := node.solve(WORK_PER_MILLISECOND)) is None:
        yield WORK_PER_MILLISECOND, None
    if not solved:
        return None
    merger, tour = Merger(node, seed), None
    while tour is None and not merger.is_stuck():
        before = node.matcher.work
        tour = merger.advance(WORK_PER_MILLISECOND)
        yield node.matcher.work - before, None
    return tour
