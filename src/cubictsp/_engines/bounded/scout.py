"""The heuristic beside the search: merge cycles into a tour, then improve it region by region."""

from collections.abc import Generator, Iterator

from cubictsp._engines.bounded.merger import Merger
from cubictsp._engines.bounded.regions import RegionImprover
from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._model.problem import Problem, Tour

SLICE = WORK_PER_MILLISECOND
MOST_ATTEMPTS = 8

Step = tuple[int, Tour | None]


def scout(problem: Problem, seed: int, memory: int) -> Iterator[Step]:
    """Short steps, each with its work and any tour found. Every tour is cheaper than the last."""
    tour = yield from _merge(problem, seed, memory)
    if tour is not None:
        yield 20 * problem.n, tour
        yield from RegionImprover(problem, tour, seed, memory).steps()


def _merge(problem: Problem, seed: int, memory: int) -> Generator[Step, None, Tour | None]:
    node = Relaxation(problem, memory)
    while (solved := node.solve(SLICE)) is None:
        yield SLICE, None
    if not solved:
        return None
    merger = Merger(node, seed)
    for _ in range(MOST_ATTEMPTS):
        merger.begin()
        while not merger.is_stuck() and not node.is_overrun():
            before = node.matcher.work
            tour = merger.advance(SLICE)
            yield node.matcher.work - before, None
            if tour is not None:
                return tour
    return None
