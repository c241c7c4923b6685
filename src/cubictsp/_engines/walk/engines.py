"""The plain search behind the engine interface.

A subproblem is a list of decisions on the problem's edges: 2e forbids edge e and 2e + 1 forces it.
"""

from collections.abc import Mapping

import numpy as np

from cubictsp._engines.interface import ROOT, Report, Settings, Subproblem
from cubictsp._engines.walk.seeker import Seeker
from cubictsp._engines.walk.walker import Halt, Walker
from cubictsp._model.problem import INFINITY, Problem

# Writing down d levels takes d * d / 2 numbers, so work below this level is rather done again.
SAVED_LEVELS = 256
# The work of fetching and pricing a tour, apart from one unit a vertex.
PRICING_WORK = 1000


class _PlainSearch:
    """What both engines share: a walker's stack, read as subproblems."""

    def __init__(self, problem: Problem, subproblem: Subproblem, walker: Walker) -> None:
        self._problem = problem
        self._subproblem = subproblem
        self._walker = walker
        self._loaded = False
        self._finished = False
        self._saved_levels = SAVED_LEVELS

    def open_subproblems(self) -> list[Subproblem]:
        if not self._loaded:
            return [self._subproblem]
        branches = [] if self._finished else self._walker.open_branches(self._saved_levels)
        return [self._without(edges) for edges in branches]

    def split(self) -> Subproblem | None:
        edges = None if self._finished else self._walker.give_branch()
        return None if edges is None else self._without(edges)

    def _without(self, edges: list[int]) -> Subproblem:
        return (*self._subproblem, *(2 * edge for edge in edges))

    def _load(self) -> bool:
        """Give the walker its graph. False if that plainly has no tour."""
        self._loaded = True
        decided = np.zeros(2 * self._problem.m, np.uint8)
        decided[list(self._subproblem)] = True
        forced = self._problem.forced | decided[1::2]
        return self._walker.graph.load(self._problem, forced, decided[::2].copy())


class TourCounter(_PlainSearch):
    """Counts tours by visiting each. Weights and the cutoff play no part."""

    name = "walk-count"

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem, subproblem, Walker(problem.n))

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        walker = self._walker
        if not self._loaded:
            walker.start_search(self._load())
        before = walker.work
        count, halt = walker.count_tours(work)
        if count:
            # Work that is done again must not hold a counted tour.
            self._saved_levels = self._problem.n
        self._finished = halt == Halt.EXHAUSTED
        return Report(walker.work - before + 1, count=count, finished=self._finished)

    def counters(self) -> Mapping[str, int]:
        return {"nodes": self._walker.nodes, "leaves": self._walker.leaves}


class TourSearch(_PlainSearch):
    """Finds a tour or proves that there is none.

    If all weights are equal that finishes it. Otherwise it goes on through all tours, unguided
    by their weights, and reports each that is cheaper than the cutoff.
    """

    name = "walk"

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        self._seeker = Seeker(problem.n, settings.seed)
        super().__init__(problem, subproblem, self._seeker.main)
        self._bound = problem.n * int(problem.weights.min()) if problem.m else 0
        self._best = INFINITY

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        seeker = self._seeker
        if not self._loaded:
            seeker.start_search(self._load())
        self._best = min(self._best, cutoff)
        spent, cheaper = 0, None
        while not self._finished and cheaper is None and spent < max(work, 1):
            before = seeker.spent()
            halt = seeker.next_tour(work - spent)
            spent += seeker.spent() - before + 1
            if halt == Halt.FOUND:
                spent += PRICING_WORK + self._problem.n
                tour = (seeker.scout if seeker.scouting else seeker.main).graph.tour()
                if (cost := self._problem.cost(tour)) < self._best:
                    self._best, cheaper = cost, tour
            self._finished = halt == Halt.EXHAUSTED or self._best <= self._bound
        return Report(spent, cheaper, self._bound, finished=self._finished)

    def counters(self) -> Mapping[str, int]:
        main, scout = self._seeker.main, self._seeker.scout
        return {
            "nodes": main.nodes + scout.nodes,
            "leaves": main.leaves + scout.leaves,
            "restarts": self._seeker.restarts,
        }
