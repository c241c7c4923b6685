"""How much work an engine gets for how it is doing.

A bound tends to rise with the logarithm of the work. The leader is the engine that would thus reach
the cutoff soonest or, while that is far off for all, the one with the highest bound. It gets a full
share, as does an engine that keeps finding better tours. The share of any other shrinks as it works
in vain, but never to nothing.
"""

from bisect import bisect
from collections.abc import Iterable
from math import inf
from typing import cast

from cubictsp._engines.interface import Engine, Report, Search
from cubictsp._model.problem import INFINITY
from cubictsp._model.reduced import Reduced
from cubictsp._model.subproblem import Subproblem
from cubictsp._portfolio.table import EngineRow
from cubictsp._portfolio.tuning import Tuning


class Member:
    """An engine at work, with its record. Costs here are those of the input."""

    def __init__(
        self, row: EngineRow, engine: Engine, view: Reduced, tuning: Tuning, clock: float
    ) -> None:
        self.row = row
        self.engine = engine
        self.view = view  # the problem that the engine was given
        self.clock = clock  # its work, each turn divided by its share at the time
        self.trial = row.trial
        self.work = self.count = self._work_at_tour = 0
        self._tuning = tuning
        self._history = [(0, -INFINITY)]  # its work and bound, each time the bound rose

    @property
    def bound(self) -> int:
        return self._history[-1][1]

    def advance(self, work: int, cutoff: int) -> Report:
        return self.engine.advance(work, self.view.reduced_cost(cutoff))

    def open_subproblems(self) -> list[Subproblem]:
        held = cast(Search, self.engine).open_subproblems()
        return self.view.lifted_subproblems(held, self.row.name)

    def split(self) -> list[Subproblem]:
        return self.view.lifted_subproblems(cast(Search, self.engine).split(), self.row.name)

    def adopt(self, view: Reduced, finding: Report) -> None:
        """Of what was found in another view, only a tour carries over."""
        if view is self.view:
            self.engine.adopt(finding)
        elif finding.tour is not None:
            self.engine.adopt(Report(0, self.view.reduced_tour(view.lift(finding.tour))))

    def book(self, report: Report, members: Iterable["Member"], cutoff: int) -> None:
        self.work += max(report.work, 1)
        self.count += report.count
        if (bound := self.view.lifted_cost(report.bound)) > self.bound:
            self._history.append((self.work, bound))
        if report.tour is not None:
            self._work_at_tour = self.work
        share = self.row.share
        finds_tours = self._work_at_tour >= (1 - self._tuning.tour_patience) * self.work
        if self.work > self.trial and not finds_tours and self is not leader(members, cutoff):
            share *= max(self._tuning.least_share, (self.trial / self.work) ** self._tuning.decay)
        self.clock += max(report.work, 1) / share

    def start_afresh(self) -> None:
        """Judge it only by what it does from now on."""
        self.work, self._work_at_tour, self.trial = 0, 0, self.row.trial
        self._history = [(0, self.bound)]

    def expect(self, work: float) -> None:
        """Act on the engine's own estimate of the work that it needs."""
        cheap = self._tuning.cheap_estimate_per_vertex * self.view.problem.n
        self.clock += -self._tuning.estimate_margin * cheap if work <= cheap else work / 2
        self.trial = max(self.trial, self._tuning.estimate_margin * work)

    def work_to_go(self, cutoff: int) -> float:
        span = self._tuning.span
        earlier = self._history[bisect(self._history, (self.work // span, INFINITY)) - 1][1]
        if earlier in (-INFINITY, self.bound):
            return inf
        spans = (cutoff - self.bound) / (self.bound - earlier)
        return self.work * (span**spans - 1) if spans <= self._tuning.most_spans else inf


def leader(members: Iterable[Member], cutoff: int) -> Member:
    return min(members, key=lambda member: (member.work_to_go(cutoff), -member.bound))
