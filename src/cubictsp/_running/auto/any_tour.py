"""The search for any tour: engines with different strengths share the work until one answers.

The plain search goes first, since it settles small graphs before the others are even built. It
alone keeps the account of open subproblems. The others work on the presolved problem under the
decisions that all open parts have in common. That may hold more tours than the parts do, which
does no harm: any tour is an answer, and if there is none, the parts have none either.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import takewhile

from cubictsp._engines.finder import TourFinder
from cubictsp._engines.frontier import FrontierSearch
from cubictsp._engines.interface import (
    ROOT,
    WORK_PER_MILLISECOND,
    Engine,
    Report,
    Settings,
    Subproblem,
)
from cubictsp._engines.learning import LearningSearch
from cubictsp._engines.walk import TourSearch
from cubictsp._kernel.obstacles import find_obstacle
from cubictsp._kernel.presolve import Presolved, presolve
from cubictsp._model.problem import INFINITY, IntArray, Problem, Tour

# The plain search has this much work to itself, on graphs that it stands a chance on.
_OPENING_WORK = WORK_PER_MILLISECOND // 2
_OPENING_VERTICES = 500
_PRESOLVE_WORK_PER_VERTEX = 100
_TURN_WORK = 2 * WORK_PER_MILLISECOND
# Before this much work a vertex, other workers would only repeat what this one is about to do.
_SPLIT_WORK_PER_VERTEX = 5000


@dataclass
class _Member:
    """An engine, built at its first turn. The one whose clock is furthest behind goes next."""

    build: Callable[[], Engine]
    clock: float  # starts ahead to delay the first turn
    share: float
    engine: Engine | None = None


class AnyTourSearch:
    """A `Search` for a problem whose weights are all 0. Its subproblems are the plain search's."""

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        self.name = TourSearch.name  # of the engine that worked last
        self._problem = problem
        self._settings = settings
        self._subproblem = subproblem
        self._walk: TourSearch | None = None
        self._members: list[_Member] = []
        self._retired: Counter[str] = Counter()
        self._presolved: tuple[Presolved, IntArray] | None = None
        self._work = 0
        self._finished = False

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        start, tour = self._work, None
        self._finished |= cutoff <= 0
        while not self._finished and self._work < start + max(work, 1):
            report = self._turn(min(_TURN_WORK, start + max(work, 1) - self._work))
            self._work += max(1, report.work)
            tour = report.tour
            self._finished = report.finished or tour is not None
        return Report(self._work - start, tour, bound=0, finished=self._finished)

    def counters(self) -> Mapping[str, int]:
        totals = self._retired.copy()
        for engine in {self._walk, *(member.engine for member in self._members)}:
            if engine is not None:
                totals.update(engine.counters())
        return dict(sorted(totals.items()))

    def open_subproblems(self) -> list[Subproblem]:
        if self._finished:
            return []
        return [self._subproblem] if self._walk is None else self._walk.open_subproblems()

    def split(self) -> Subproblem | None:
        if self._finished or self._work < _SPLIT_WORK_PER_VERTEX * self._problem.n:
            return None
        return self._plain_search().split()

    def _plain_search(self) -> TourSearch:
        if self._walk is None:
            self._walk = TourSearch(self._problem, self._settings, self._subproblem)
        return self._walk

    def _turn(self, work: int) -> Report:
        if self._problem.n <= _OPENING_VERTICES and self._work < _OPENING_WORK:
            return self._plain_search().advance(min(work, _OPENING_WORK - self._work))
        if not self._members:
            self.name = "presolve"
            possible = self._prepare()
            return Report(_PRESOLVE_WORK_PER_VERTEX * self._problem.n, finished=not possible)
        member = min(self._members, key=lambda member: member.clock)
        engine = member.engine = member.engine or member.build()
        self.name = engine.name
        report = engine.advance(work)
        member.clock += report.work / member.share
        if report.gave_up:
            self._members.remove(member)
            self._retired.update(engine.counters())
        if report.tour is None or engine is self._walk:
            return report
        return Report(report.work, self._lift(report.tour))

    def _prepare(self) -> bool:
        """Presolve and line up the engines. False if there proves to be no tour."""
        common = set(takewhile(lambda decision: decision >= 0, self._subproblem))
        force = [decision // 2 for decision in common if decision % 2]
        forbid = [decision // 2 for decision in common if not decision % 2]
        if not set(force).isdisjoint(forbid) or self._problem.forced[forbid].any():
            return False
        restricted, kept = self._problem.restricted(force, forbid)
        presolved = presolve(restricted)
        if presolved is None or find_obstacle(presolved.problem) is not None:
            return False
        self._presolved = presolved, kept
        reduced, n = presolved.problem, presolved.problem.n
        settings = replace(self._settings, memory=self._settings.memory // 2)
        self._members = [
            _Member(lambda: TourFinder(reduced, settings), clock=0, share=1),
            _Member(lambda: FrontierSearch(reduced, settings), clock=1000 * n, share=1),
            _Member(lambda: LearningSearch(reduced, settings), clock=1500 * n, share=1),
            _Member(self._plain_search, clock=2000 * n, share=0.25),
        ]
        return True

    def _lift(self, tour: Tour) -> Tour:
        assert self._presolved is not None
        presolved, kept = self._presolved
        return kept[presolved.lift(tour)]
