"""The search for the cheapest tour: presolve, then a team of engines on what is left.

A narrow graph goes to the dynamic program at once. Otherwise the search on matchings starts, which
is quickest on small graphs and on expanders. If it takes long, the linear program joins, and as
soon as that has prices, the dynamic program that prunes by them.

The two tree searches can write down and give away their open parts. Once one has given some away,
it alone says what is left to do, and its bound speaks only of that.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from cubictsp._engines.bounded import BoundedSearch
from cubictsp._engines.interface import (
    ROOT,
    WORK_PER_MILLISECOND,
    Engine,
    Report,
    Settings,
    Subproblem,
)
from cubictsp._engines.parts import Part
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.presolve import Presolved, presolve
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._running.auto.handover import Handover, Tree
from cubictsp._running.auto.team import Member, Team

if TYPE_CHECKING:
    from cubictsp._engines.linear import LinearSearch

_TURN_WORK = WORK_PER_MILLISECOND
# Up to this size, one turn on matchings often settles it before another engine is even loaded.
_OPENING_VERTICES = 150
# All of these are work for each vertex.
_PRESOLVE_WORK = 100
_NARROW_WORK = 2_000  # a sweep this cheap has the graph to itself
_LINEAR_DELAY = 10_000
_BOUNDED_TRIAL = 10_000
_TRIAL = 100_000
_LEAST_LINEAR_DELAY = 20 * WORK_PER_MILLISECOND
_LEAST_WORK_TO_SPLIT = 100 * WORK_PER_MILLISECOND
# Beyond this, even the first linear program takes minutes.
_MOST_LINEAR_VERTICES = 30_000
_TREE_BYTES_PER_VERTEX = 8_000


class CheapestSearch(Stepwise):
    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem)
        self.name = "presolve"  # of the engine that gave the proof, or that leads
        self._settings = settings
        self._subproblem = subproblem
        self._team = Team()
        self._engines: list[Engine] = []
        self._presolved: Presolved | None = None
        self._bounded: BoundedSearch | None = None
        self._linear: LinearSearch | None = None
        self._is_main = True
        self._partial: Tree | None = None  # the tree search that holds only some of the tours
        self._whole_bound = -INFINITY

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        return replace(super().advance(work, cutoff), whole_bound=self._whole_bound)

    def counters(self) -> Mapping[str, int]:
        totals = Counter({"nodes": 0, "leaves": 0})
        for engine in self._engines:
            totals.update(engine.counters())
        return totals

    def open_subproblems(self) -> list[Subproblem]:
        if self._proved:
            return []
        tree = self._keeper()
        if tree is Tree.LINEAR and self._linear is not None:
            return [self._write(tree, self._is_main, self._linear.open_parts())]
        if tree is Tree.BOUNDED and self._bounded is not None:
            parts = map(Part.decode, self._bounded.open_subproblems())
            return [
                self._write(tree, self._is_main and place == 0, [part])
                for place, part in enumerate(parts)
            ]
        return [self._subproblem]

    def split(self) -> Subproblem | None:
        """Only a tree search that leads gives work away. The dynamic program has its threads."""
        if self._proved is not None or not self._team.members:
            return None
        tree, leader = self._keeper(), self._team.leader
        engine = self._tree_engine(tree)
        if leader.engine is not engine or leader.work < max(leader.trial, _LEAST_WORK_TO_SPLIT):
            return None
        parts: list[Part] = []
        if tree is Tree.LINEAR and self._linear is not None:
            parts = self._linear.give_parts()
        elif self._bounded is not None and (given := self._bounded.split()) is not None:
            parts = [Part.decode(given)]
        if not parts:
            return None
        self._partial = tree
        return self._write(tree, False, parts)

    def _write(self, tree: Tree, is_main: bool, parts: list[Part]) -> Subproblem:
        assert self._presolved is not None
        return Handover(tree, is_main, parts).write(self._presolved)

    def _tree_engine(self, tree: Tree | None) -> Engine | None:
        return None if tree is None else (self._bounded, self._linear)[tree]

    def _keeper(self) -> Tree:
        """The tree search whose open parts stand for what is left."""
        if self._partial is not None:
            return self._partial
        bounds: dict[Engine | None, int]
        bounds = {member.engine: member.bound for member in self._team.members}
        return max(Tree, key=lambda tree: bounds.get(self._tree_engine(tree), -INFINITY))

    def _steps(self) -> Steps[bool]:
        self._presolved = presolved = presolve(self._problem)
        yield _PRESOLVE_WORK * self._problem.n
        if presolved is None:
            return True
        if self._subproblem:
            self._resume(Handover.read(self._subproblem, presolved))
        if self._is_main:
            yield from self._lead(presolved.problem)
        while self._team.members:
            yield self._take_turn()
        return False

    def _resume(self, handover: Handover) -> None:
        self._is_main, self._partial = handover.is_main, handover.tree
        if handover.tree is Tree.LINEAR:
            self._start_linear(handover.parts)
        else:
            self._start_bounded(handover.parts[0])

    def _lead(self, problem: Problem) -> Steps[None]:
        """Take turns until every engine has been brought in, each when its time has come."""
        n, team = problem.n, self._team
        if self._bounded is None:
            self._start_bounded(Part.decode(ROOT))
        if n <= _OPENING_VERTICES:
            yield self._take_turn()

        from cubictsp._engines.frontier import FrontierSearch

        unpriced = FrontierSearch(problem, self._sweep_settings())
        expected = yield from unpriced.expected_work()
        narrow = expected <= _NARROW_WORK * n
        # Waiting for half its cost loses little, whether or not another engine is quicker.
        sweeper = self._join(
            unpriced, 4 * expected, -4 * _NARROW_WORK * n if narrow else expected / 2
        )
        linear_due = team.clock + max(_LINEAR_DELAY * n, _LEAST_LINEAR_DELAY)
        wants_linear = n <= _MOST_LINEAR_VERTICES and not narrow
        while team.members and (self._linear is None or self._linear.prices is None):
            if wants_linear and self._linear is None and team.clock >= linear_due:
                self._start_linear([Part.decode(ROOT)])
            yield self._take_turn()
        if self._linear is not None and self._linear.prices is not None:
            self._dismiss(sweeper)
            del unpriced, sweeper
            priced = FrontierSearch(problem, self._sweep_settings(), self._linear.prices)
            self._join(priced, _TRIAL * n)

    def _dismiss(self, member: Member) -> None:
        self._engines.remove(member.engine)
        if member in self._team.members:
            self._team.members.remove(member)

    def _join(self, engine: Engine, trial: float, delay: float = 0) -> Member:
        self._engines.append(engine)
        return self._team.join(engine, trial, delay)

    def _start_bounded(self, part: Part) -> None:
        assert self._presolved is not None
        problem = self._presolved.problem
        self._bounded = BoundedSearch(problem, self._tree_settings(), part.encode())
        self._join(self._bounded, _BOUNDED_TRIAL * problem.n)

    def _start_linear(self, parts: list[Part]) -> None:
        from cubictsp._engines.linear import LinearSearch

        assert self._presolved is not None
        problem = self._presolved.problem
        self._linear = LinearSearch(problem, self._tree_settings(), parts)
        self._join(self._linear, _TRIAL * problem.n)

    def _tree_settings(self) -> Settings:
        memory, n = self._settings.memory, self._problem.n
        share = min(max(memory // 16, _TREE_BYTES_PER_VERTEX * n), memory // 3)
        return Settings(self._settings.seed, share if self._is_main else memory)

    def _sweep_settings(self) -> Settings:
        trees = 2 if self._problem.n <= _MOST_LINEAR_VERTICES else 1
        left = self._settings.memory - trees * self._tree_settings().memory
        return replace(self._settings, memory=left)

    def _take_turn(self) -> int:
        assert self._presolved is not None
        offset = self._presolved.offset
        cutoff = self._cutoff if self._cutoff == INFINITY else self._cutoff - offset
        member, report = self._team.take_turn(_TURN_WORK, cutoff)
        if report.tour is not None:
            self._offer(self._presolved.lift(report.tour))
        bound = self._cutoff if report.finished else min(report.bound + offset, self._cutoff - 1)
        if report.bound > -INFINITY or report.finished:
            if bound > self._bound or report.finished:
                self.name = member.engine.name
            self._raise_bound(bound)
            if member.engine is not self._tree_engine(self._partial):
                self._whole_bound = max(self._whole_bound, bound)
        return report.work
