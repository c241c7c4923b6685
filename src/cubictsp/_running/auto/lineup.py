"""Which engines join the search for the cheapest tour, when, and with how much memory.

A narrow graph goes to the dynamic program at once. Otherwise the search on matchings starts, which
is quickest on small graphs and on expanders. If it finds no tour soon, the engines that look for
any tour help until there is one. If it takes long, the linear program joins, and as soon as that
has prices, the dynamic program that prunes by them. That starts again when the prices improve.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, TypeAlias

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Engine, Settings
from cubictsp._engines.parts import WHOLE, Part
from cubictsp._engines.stepwise import Steps
from cubictsp._model.prices import Prices
from cubictsp._model.problem import Problem
from cubictsp._running.auto.handover import Tree
from cubictsp._running.auto.relay import Relay
from cubictsp._running.auto.team import Member, Team

if TYPE_CHECKING:
    from cubictsp._engines.linear import LinearSearch

TreeSearch: TypeAlias = "Relay | LinearSearch"

# All of these are work for each vertex.
_NARROW_WORK = 2_000  # a sweep this cheap has the graph to itself
_SEEKER_DELAY = 3_000
_LINEAR_DELAY = 10_000
_BOUNDED_TRIAL = 10_000
_TRIAL = 60_000
# Loading an engine takes about this long, however small the graph.
_LEAST_DELAY = 20 * WORK_PER_MILLISECOND
# Beyond this, even the first linear program takes minutes.
_MOST_LINEAR_VERTICES = 30_000
_TREE_BYTES_PER_VERTEX = 8_000


class Lineup:
    """The team for a presolved problem."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.team = Team(settings.threads)
        self.trees: dict[Tree, TreeSearch] = {}
        self._problem = problem
        self._settings = settings
        self._engines: list[Engine] = []
        self._retired: Counter[str] = Counter()
        self._linear: LinearSearch | None = None
        self._linear_due = self._seekers_due = inf
        self._linear_trial = _TRIAL * problem.n
        self._sweeper: Member | None = None
        self._prices: Prices | None = None
        self._seekers: list[Member] = []

    def counters(self) -> Counter[str]:
        totals = self._retired.copy()
        for engine in self._engines:
            totals.update(engine.counters())
        return totals

    @property
    def is_complete(self) -> bool:
        """Whether every engine that is wanted has joined and had its trial."""
        if self._linear_due < inf and self._linear_trial:
            return False
        joined = [
            member for member in self.team.members if self._prices or member is not self._sweeper
        ]
        return all(member.work >= member.trial for member in joined)

    def start_tree(self, tree: Tree, parts: Sequence[Part] = WHOLE, alone: bool = False) -> None:
        problem = self._problem
        shares = 1 if problem.n <= _MOST_LINEAR_VERTICES else 2
        memory = self._settings.memory if alone else shares * self._share()
        settings = Settings(self._settings.seed, memory)
        if tree is Tree.BOUNDED:
            self.trees[tree] = Relay(problem, settings, parts)
            self._join(self.trees[tree], _BOUNDED_TRIAL * problem.n)
        else:
            from cubictsp._engines.linear import LinearSearch

            self.trees[tree] = self._linear = LinearSearch(problem, settings, parts, not alone)
            self._join(self._linear, self._linear_trial)

    def survey(self) -> Steps[None]:
        """Look at the width of the graph, and plan when the other engines join."""
        from cubictsp._engines.frontier import FrontierSearch

        n, clock = self._problem.n, self.team.clock
        unpriced = FrontierSearch(self._problem, self._sweep_settings())
        expected = yield from unpriced.expected_work()
        if expected <= _NARROW_WORK * n:
            self._sweeper = self._join(unpriced, 4 * expected, delay=-4 * _NARROW_WORK * n)
            return
        # Waiting for half its cost loses little, whether or not another engine is quicker.
        self._sweeper = self._join(unpriced, 4 * expected, delay=expected / 2)
        self._seekers_due = clock + max(_SEEKER_DELAY * n, _LEAST_DELAY)
        if n <= _MOST_LINEAR_VERTICES:
            self._linear_due = clock + max(_LINEAR_DELAY * n, _LEAST_DELAY)
        if expected == inf:  # most likely an expander, where linear programs are slow and weak
            self._linear_trial = 0

    def review(self, has_tour: bool) -> None:
        """Bring in and send away the engines whose time has come."""
        clock = self.team.clock
        if has_tour:
            self._seekers_due = inf
            while self._seekers:
                self._retire(self._seekers.pop())
        if clock >= self._seekers_due:
            self._start_seekers()
        if clock >= self._linear_due and self._linear is None:
            self.start_tree(Tree.LINEAR)
        if self._sweeper and self._linear and self._linear.prices is not self._prices:
            from cubictsp._engines.frontier import FrontierSearch

            self._retire(self._sweeper)
            for member in self.team.members:
                if member.engine is self._linear:
                    member.start_afresh()
            self._prices, self._linear_due = self._linear.prices, inf
            priced = FrontierSearch(self._problem, self._sweep_settings(), self._prices)
            self._sweeper = self._join(priced, _TRIAL * self._problem.n)

    def _start_seekers(self) -> None:
        from cubictsp._engines.finder import TourFinder
        from cubictsp._engines.learning import LearningSearch

        self._seekers_due = inf
        settings = Settings(self._settings.seed, self._share() // 2)
        self._seekers = [
            self._join(engine(self._problem, settings), _TRIAL * self._problem.n)
            for engine in (TourFinder, LearningSearch)
        ]

    def _join(self, engine: Engine, trial: float, delay: float = 0) -> Member:
        self._engines.append(engine)
        return self.team.join(engine, trial, delay)

    def _retire(self, member: Member) -> None:
        self._retired.update(member.engine.counters())
        self._engines.remove(member.engine)
        self.team.dismiss(member)

    def _share(self) -> int:
        """The memory of one tree search, or of the two engines that look for any tour."""
        whole = self._settings.memory
        return min(max(whole // 16, _TREE_BYTES_PER_VERTEX * self._problem.n), whole // 4)

    def _sweep_settings(self) -> Settings:
        left = self._settings.memory - 3 * self._share()
        return replace(self._settings, memory=left)
