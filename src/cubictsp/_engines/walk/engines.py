"""The plain search behind the engine interface."""

from collections.abc import Mapping, Sequence

from cubictsp._engines.interface import Goal, Report, Search, Settings
from cubictsp._engines.walk.walkers import left_to, load, tour_of, walker_for
from cubictsp._kernel.backtracking.seeker import Seeker
from cubictsp._kernel.backtracking.walker import Halt, Walker
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.subproblem import WHOLE, Subproblem

# The work of loading a subproblem or of pricing a tour, apart from what each edge adds.
CALL_WORK = 1000


class _PlainSearch(Search):
    """What both engines share: a walker goes through a subproblem, its deepest branch first."""

    def __init__(self, problem: Problem, subproblems: Sequence[Subproblem], walker: Walker) -> None:
        [subproblem] = subproblems
        self._problem = problem
        self._walker = walker
        self._subproblem: Subproblem | None = subproblem  # None once all is searched
        self._loaded = False  # whether the walker is below the subproblem's decisions
        self._call_work = CALL_WORK + problem.m

    def open_subproblems(self) -> list[Subproblem]:
        remaining = self._subproblem
        if remaining is not None and self._loaded:
            remaining = left_to(self._walker, remaining)
        return [] if remaining is None else [remaining]

    def split(self) -> list[Subproblem]:
        remaining = self.open_subproblems()
        if self._subproblem is None or not remaining or not remaining[0].branches:
            return []
        if self._subproblem.branches:
            self._subproblem = self._subproblem.halved()[1]
        else:
            self._walker.drop_first_open_branch()
        return [remaining[0].halved()[0]]

    def _load(self) -> None:
        assert self._subproblem is not None
        self._loaded = True
        load(self._walker, self._problem, self._subproblem)

    def _backtrack(self) -> None:
        assert self._subproblem is not None
        self._loaded = False
        self._subproblem = self._subproblem.backtracked()


class TourCounter(_PlainSearch):
    """Counts tours by visiting each. Weights and the cutoff play no part."""

    name = "walk-count"
    goals = Goal.COUNT

    def __init__(
        self, problem: Problem, settings: Settings, subproblems: Sequence[Subproblem] = WHOLE
    ) -> None:
        super().__init__(problem, subproblems, walker_for(problem))

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        walker, spent, count = self._walker, 0, 0
        while self._subproblem is not None and spent < max(work, 1):
            if not self._loaded:
                self._load()
                spent += self._call_work
            before = walker.work
            found, halt = walker.count_tours(work - spent)
            count += found
            spent += walker.work - before
            if halt == Halt.EXHAUSTED:
                self._backtrack()
        return Report(spent, count=count, finished=self._subproblem is None)

    def counters(self) -> Mapping[str, int]:
        return {"nodes": self._walker.nodes, "leaves": self._walker.leaves}


class TourSearch(_PlainSearch):
    """Finds a tour or proves that there is none.

    If all weights are equal that finishes it. Otherwise it goes on through all tours, unguided
    by their weights, and reports each that is cheaper than the cutoff.
    """

    name = "walk"
    goals = Goal.ANY

    def __init__(
        self, problem: Problem, settings: Settings, subproblems: Sequence[Subproblem] = WHOLE
    ) -> None:
        self._seeker = Seeker(
            walker_for(problem, settings.seed), walker_for(problem, ~settings.seed)
        )
        super().__init__(problem, subproblems, self._seeker.main)
        self._bound = problem.n * int(problem.weights.min()) if problem.m else 0
        self._best = INFINITY

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        seeker, spent, cheaper = self._seeker, 0, None
        self._best = min(self._best, cutoff)
        while self._subproblem is not None and cheaper is None and spent < max(work, 1):
            if not self._loaded:
                self._load()
                seeker.begin()
                spent += self._call_work
            before = seeker.spent()
            halt = seeker.next_tour(work - spent)
            spent += seeker.spent() - before
            if halt == Halt.EXHAUSTED:
                self._backtrack()
            elif halt == Halt.FOUND:
                spent += self._call_work
                tour = tour_of(seeker.active)
                if (cost := self._problem.cost(tour)) < self._best:
                    self._best, cheaper = cost, tour
            if self._best <= self._bound:
                self._subproblem = None
        return Report(spent, cheaper, self._bound, finished=self._subproblem is None)

    def counters(self) -> Mapping[str, int]:
        main, restarted = self._seeker.main, self._seeker.restarted
        return {
            "nodes": main.nodes + restarted.nodes,
            "leaves": main.leaves + restarted.leaves,
            "restarts": self._seeker.restarts,
        }
