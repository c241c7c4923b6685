"""The search for the cheapest tour: presolve, then a team of engines on what is left.

The two tree searches can write down and give away their open parts. Once one has given some away,
it alone says what is left to do, and its bound speaks only of that. The other engines always work
on the whole problem.
"""

from collections.abc import Mapping
from dataclasses import replace

from cubictsp._engines.interface import ROOT, WORK_PER_MILLISECOND, Report, Settings, Subproblem
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.presolve import Presolved, presolve
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._running.auto.handover import Handover, Tree
from cubictsp._running.auto.lineup import Lineup
from cubictsp._running.auto.relay import Relay
from cubictsp._running.auto.team import Member

_TURN_WORK = WORK_PER_MILLISECOND
# Up to this size, one turn on matchings often settles it before another engine is even loaded.
_OPENING_VERTICES = 250
_PRESOLVE_WORK_PER_VERTEX = 100
_LEAST_WORK_TO_SPLIT = 100 * WORK_PER_MILLISECOND


class CheapestSearch(Stepwise):
    _presolved: Presolved

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem)
        self.name = "presolve"  # of the engine that gave the proof, or that leads
        self._settings = settings
        self._subproblem = subproblem
        self._lineup: Lineup | None = None
        self._is_main = True
        self._partial: Tree | None = None  # the tree search that holds only some of the tours
        self._whole_bound = -INFINITY

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        return replace(super().advance(work, cutoff), whole_bound=self._whole_bound)

    def counters(self) -> Mapping[str, int]:
        return {"nodes": 0, "leaves": 0, **(self._lineup.counters() if self._lineup else {})}

    def open_subproblems(self) -> list[Subproblem]:
        if self._proved:
            return []
        if self._lineup is None:
            return [self._subproblem]
        tree = self._keeper(self._lineup)
        parts = self._lineup.trees[tree].open_parts()
        return [Handover(tree, self._is_main, parts).write(self._presolved)]

    def split(self) -> Subproblem | None:
        """Only a tree search that has won the lead gives work away. The others have threads."""
        lineup = self._lineup
        if self._proved is not None or lineup is None or not lineup.team.members:
            return None
        tree, leader = self._keeper(lineup), lineup.team.leader
        has_won = leader.engine is lineup.trees[tree] and lineup.is_complete
        if not (has_won or not self._is_main) or leader.work < _LEAST_WORK_TO_SPLIT:
            return None
        if not (parts := lineup.trees[tree].give_parts()):
            return None
        self._partial = tree
        return Handover(tree, False, parts).write(self._presolved)

    def _keeper(self, lineup: Lineup) -> Tree:
        """The tree search whose open parts stand for what is left."""
        if self._partial is not None:
            return self._partial
        bounds = {member.engine: member.bound for member in lineup.team.members}
        return max(lineup.trees, key=lambda tree: bounds.get(lineup.trees[tree], -INFINITY))

    def _steps(self) -> Steps[bool]:
        presolved = presolve(self._problem)
        yield _PRESOLVE_WORK_PER_VERTEX * self._problem.n
        if presolved is None:
            return True
        self._presolved = presolved
        self._lineup = lineup = Lineup(presolved.problem, self._settings)
        if self._subproblem:
            self._partial, self._is_main, parts = Handover.read(self._subproblem, presolved)
            lineup.start_tree(self._partial, parts, alone=not self._is_main)
        if self._is_main:
            if Tree.BOUNDED not in lineup.trees:
                lineup.start_tree(Tree.BOUNDED)
            if presolved.problem.n <= _OPENING_VERTICES:
                yield self._take_turns(lineup)
            yield from lineup.survey()
        while lineup.team.members:
            yield self._take_turns(lineup)
            lineup.review(has_tour=self._cutoff < INFINITY)
        return False

    def _take_turns(self, lineup: Lineup) -> int:
        offset = self._presolved.offset
        cutoff = self._cutoff if self._cutoff == INFINITY else self._cutoff - offset
        turns = lineup.team.take_turns(_TURN_WORK, cutoff)
        for member, report in turns:
            if report.tour is not None:
                self._offer(self._presolved.lift(report.tour))
                bounded = lineup.trees.get(Tree.BOUNDED)
                if isinstance(bounded, Relay) and bounded is not member.engine:
                    bounded.adopt(report.tour)
            if report.finished:
                self._book_bound(lineup, member, self._cutoff)
            elif report.bound > -INFINITY:
                self._book_bound(lineup, member, min(report.bound + offset, self._cutoff - 1))
        return sum(report.work for _, report in turns)

    def _book_bound(self, lineup: Lineup, member: Member, bound: int) -> None:
        if bound > self._bound:
            self.name = member.engine.name
        self._raise_bound(bound)
        if self._partial is None or member.engine is not lineup.trees[self._partial]:
            self._whole_bound = max(self._whole_bound, bound)
