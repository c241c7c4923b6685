"""The plain search behind the engine interface."""

from collections.abc import Mapping

from cubictsp._engines.interface import ROOT, Report, Settings, Subproblem
from cubictsp._engines.walk import subproblems
from cubictsp._engines.walk.seeker import Seeker
from cubictsp._engines.walk.walker import Halt, Walker
from cubictsp._model.problem import INFINITY, Problem

# The work of loading a part or of pricing a tour, apart from what each vertex adds.
CALL_WORK = 1000


class _PlainSearch:
    """What both engines share: a walker goes through the parts of a subproblem, last one first."""

    def __init__(self, problem: Problem, subproblem: Subproblem, walker: Walker) -> None:
        self._problem = problem
        self._walker = walker
        self._subproblem: Subproblem | None = subproblem  # None once all is searched
        self._loaded = False  # whether the walker is inside the subproblem's last part
        self._call_work = CALL_WORK + 2 * problem.n

    def open_subproblems(self) -> list[Subproblem]:
        remaining = self._subproblem
        if remaining is not None and self._loaded:
            remaining = subproblems.still_open(remaining, self._walker)
        return [] if remaining is None else [remaining]

    def split(self) -> Subproblem | None:
        if self._subproblem is None:
            return None
        for remaining in self.open_subproblems():
            if (position := subproblems.first_open(remaining)) is None:
                break
            if position < len(self._subproblem):
                self._subproblem = self._subproblem[:position] + self._subproblem[position + 1 :]
            else:
                self._walker.drop_first_open_branch()
            return subproblems.open_part(remaining, position)
        return None

    def _load(self) -> bool:
        """Give the walker the last part. False if that plainly has no tour."""
        assert self._subproblem is not None
        self._loaded = True
        forced, forbidden = subproblems.last_part(self._subproblem, self._problem.m)
        return self._walker.graph.load(self._problem, forced | self._problem.forced, forbidden)

    def _close_part(self) -> None:
        assert self._subproblem is not None
        self._loaded = False
        self._subproblem = subproblems.without_last_part(self._subproblem)


class TourCounter(_PlainSearch):
    """Counts tours by visiting each. Weights and the cutoff play no part."""

    name = "walk-count"

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem, subproblem, Walker(problem.n))

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        walker, spent, count = self._walker, 0, 0
        while self._subproblem is not None and spent < max(work, 1):
            if not self._loaded:
                walker.start_search(self._load())
                spent += self._call_work
            before = walker.work
            found, halt = walker.count_tours(work - spent)
            count += found
            spent += walker.work - before
            if halt == Halt.EXHAUSTED:
                self._close_part()
        return Report(spent, count=count, finished=self._subproblem is None)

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
        seeker, spent, cheaper = self._seeker, 0, None
        self._best = min(self._best, cutoff)
        while self._subproblem is not None and cheaper is None and spent < max(work, 1):
            if not self._loaded:
                seeker.start_search(self._load())
                spent += self._call_work
            before = seeker.spent()
            halt = seeker.next_tour(work - spent)
            spent += seeker.spent() - before
            if halt == Halt.EXHAUSTED:
                self._close_part()
            elif halt == Halt.FOUND:
                spent += self._call_work
                tour = (seeker.scout if seeker.scouting else seeker.main).graph.tour()
                if (cost := self._problem.cost(tour)) < self._best:
                    self._best, cheaper = cost, tour
            if self._best <= self._bound:
                self._subproblem = None
        return Report(spent, cheaper, self._bound, finished=self._subproblem is None)

    def counters(self) -> Mapping[str, int]:
        main, scout = self._seeker.main, self._seeker.scout
        return {
            "nodes": main.nodes + scout.nodes,
            "leaves": main.leaves + scout.leaves,
            "restarts": self._seeker.restarts,
        }
