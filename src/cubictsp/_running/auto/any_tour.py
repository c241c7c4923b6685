"""The search for any tour: engines with different strengths share the work until one answers.

It opens on the graph as it is, because the answer mostly comes before presolve would pay: from the
plain search if the graph is small, or else from the finder. After that four engines take turns.

The plain search alone keeps the account of open subproblems. The others heed only the decisions
that all open parts have in common. That may let in more tours than the parts hold, which does no
harm: any tour is an answer, and if there is none, the parts have none either.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from cubictsp._engines.interface import ROOT, WORK_PER_MILLISECOND, Engine, Settings, Subproblem
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.walk import TourSearch, subproblems
from cubictsp._model.problem import IntArray, Problem, Tour

_TURN_WORK = WORK_PER_MILLISECOND // 2
# Up to this size the plain search has the first turn.
_SMALL_VERTICES = 500
_WALK_SHARE = 0.25
# If presolve leaves less than this part of the vertices, the finder starts again on what is left.
_WORTH_A_RESTART = 0.75
# All of these are work for each vertex.
_FINDER_OPENING = 100  # times the binary logarithm of their number
_PRESOLVE_WORK = 200
_LEARNING_DELAY = 500
_WALK_DELAY = 1000
_LEAST_WORK_TO_SPLIT = 5000  # until then, other workers would only repeat what this one does


@dataclass
class _Player:
    """An engine, built at its first turn. The one whose clock is furthest behind goes next."""

    build: Callable[[], Engine]
    lift: Callable[[Tour], Tour]  # from its tours to those of the input
    clock: float = 0
    share: float = 1
    engine: Engine | None = None


class AnyTourSearch(Stepwise):
    """A `Search` for a problem whose weights are all 0. Its subproblems are the plain search's."""

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem)
        self.name = TourSearch.name  # of the engine that worked last
        self._settings = settings
        self._subproblem = subproblem
        self._players: list[_Player] = []
        self._work = 0
        self._raise_bound(0)

    def counters(self) -> Mapping[str, int]:
        totals = self._counters.copy()
        totals.update(nodes=0, leaves=0)
        for player in self._players:
            totals.update(player.engine.counters() if player.engine else {})
        return totals

    def open_subproblems(self) -> list[Subproblem]:
        return [] if self._proved else self._walk.open_subproblems()

    def split(self) -> Subproblem | None:
        if self._proved or self._work < _LEAST_WORK_TO_SPLIT * self._problem.n:
            return None
        return self._walk.split()

    @cached_property
    def _walk(self) -> TourSearch:
        return TourSearch(self._problem, self._settings, self._subproblem)

    def _steps(self) -> Steps[bool]:
        """A turn that settles the question raises the bound to the cutoff, which ends this."""
        n = self._problem.n
        walk = self._join(lambda: self._walk, lambda tour: tour, _WALK_DELAY * n, _WALK_SHARE)
        if n <= _SMALL_VERTICES:
            yield self._take_turn(walk)
        decisions = tuple(takewhile(lambda decision: decision >= 0, self._subproblem))
        if (common := subproblems.restrict(self._problem, decisions)) is None:
            return True
        restricted, kept = common
        finder = self._join_finder(restricted, kept.take)
        while finder.clock <= _FINDER_OPENING * n * n.bit_length():
            yield self._take_turn(finder)
        self.name = "presolve"
        if not self._join_after_presolve(restricted, kept, finder):
            return True
        yield _PRESOLVE_WORK * n
        while True:
            yield self._take_turn(min(self._players, key=lambda player: player.clock))

    def _join_after_presolve(self, problem: Problem, kept: IntArray, finder: _Player) -> bool:
        """False if presolve proves that there is no tour."""
        from cubictsp._engines.frontier import FrontierSearch
        from cubictsp._engines.learning import LearningSearch
        from cubictsp._kernel.presolve import presolve

        if (presolved := presolve(problem)) is None:
            return False

        def lift(tour: Tour) -> Tour:
            return kept[presolved.lift(tour)]

        reduced = presolved.problem
        settings = replace(self._settings, memory=self._settings.memory // 2)
        self._join(lambda: FrontierSearch(reduced, settings), lift)
        self._join(lambda: LearningSearch(reduced, settings), lift, _LEARNING_DELAY * reduced.n)
        finder.clock = 0
        if reduced.n < _WORTH_A_RESTART * problem.n:
            self._retire(finder)
            self._join_finder(reduced, lift)
        return True

    def _join_finder(self, problem: Problem, lift: Callable[[Tour], Tour]) -> _Player:
        from cubictsp._engines.finder import TourFinder

        return self._join(lambda: TourFinder(problem, self._settings), lift)

    def _join(
        self,
        build: Callable[[], Engine],
        lift: Callable[[Tour], Tour],
        delay: float = 0,
        share: float = 1,
    ) -> _Player:
        self._players.append(_Player(build, lift, delay, share))
        return self._players[-1]

    def _take_turn(self, player: _Player) -> int:
        engine = player.engine = player.engine or player.build()
        self.name = engine.name
        report = engine.advance(_TURN_WORK)
        work = max(1, report.work)
        self._work += work
        player.clock += work / player.share
        if report.tour is not None:
            self._offer(player.lift(report.tour))
        elif report.finished:
            self._raise_bound(self._cutoff)
        elif report.gave_up:
            self._retire(player)
        return work

    def _retire(self, player: _Player) -> None:
        """Keep its counters and free its memory."""
        self._counters.update(player.engine.counters() if player.engine else {})
        player.engine, player.clock = None, math.inf
