"""The scheduler: the engines of the table take turns on one problem until one of them finishes.

The engine whose clock is furthest behind goes next. Each covers all tours by itself, except the
*holder*: a search that was resumed with subproblems, or has given some away. It alone says what is
left to do here. The others cover more than that, which does no harm: their tours are tours, and
their bounds hold for every subproblem too.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import partial
from math import inf
from typing import Any

from cubictsp._engines.interface import Engine, Goal, Report, Search, Settings, build
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.presolve import presolve
from cubictsp._kernel.thinning import Thinning
from cubictsp._model.log import log
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.reduced import Reduced
from cubictsp._model.subproblem import WHOLE, Subproblem, enclosing
from cubictsp._portfolio.shares import Member, leader
from cubictsp._portfolio.table import EngineRow, Facts, all_rows
from cubictsp._portfolio.tuning import TUNING, Tuning
from cubictsp._portfolio.turns import Turns, take_turns


class _NoTour(Exception):
    """Shown before any engine got the problem."""


class Scheduler(Stepwise, Search):
    """A count is reported only when it is complete, and takes no subproblems."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        subproblems: Sequence[Subproblem] = WHOLE,
        counts: bool = False,
        only: Collection[str] = (),
        tuning: Tuning = TUNING,
    ) -> None:
        super().__init__(problem)
        self.name = "presolve"  # of the engine that gave the proof, or the best bound
        self._goal = Goal.COUNT if counts else Goal.of(problem)
        self._only, self._tuning = only, tuning
        given = Reduced.unchanged(problem)
        self._facts = Facts(self._goal, settings, given, given)
        self._rows: dict[str, EngineRow] = {}  # by engine
        self._begun: set[str] = set()  # the rows that are not to start, or not again
        self._members: list[Member] = []
        self._holder: Member | None = None
        self._held = list(subproblems)  # what is left to do while there is no holder
        self._findings: dict[str, tuple[Reduced, Report]] = {}  # the best of each kind
        self._best: Tour | None = None
        self._thinning: Thinning | None = None  # by the latest bounds
        self._work = 0
        self._clock = 0.0  # of the member that went last

    def _inner_engines(self) -> list[Engine]:
        return [member.engine for member in self._members]

    def open_subproblems(self) -> list[Subproblem]:
        if self._proved:
            return []
        search = self._best_search()
        return self._held if search is None else search.open_subproblems()

    def split(self) -> list[Subproblem]:
        search = self._best_search()
        if self._proved is not None or search is None or not self._pays_to_split(search):
            return []
        if given := search.split():
            self._holder = search
        return given

    def _best_search(self) -> Member | None:
        """The search whose open subproblems stand for what is left."""
        if self._holder is not None or tuple(self._held) != WHOLE:
            return self._holder
        searches = [member for member in self._members if member.row.split_after is not None]
        return max(searches, key=lambda member: member.bound, default=None)

    def _pays_to_split(self, search: Member) -> bool:
        """A search whose share depends on merit must have won the lead. The others have threads."""
        if search.row.split_after is None or self._work < search.row.split_after:
            return False
        if search.trial == inf or not self._facts.settings.is_main:
            return True
        untried = any(row.trial for row in self._waiting())
        on_trial = any(member.work < member.trial for member in self._members)
        return not untried and not on_trial and search is leader(self._members, self._cutoff)

    def _steps(self) -> Steps[bool]:
        try:
            # Presolve chooses among tours by cost, so all who share a run must presolve the same
            # problem. Without costs it keeps some tour of whatever it is given, and can be put off.
            if self._goal is Goal.ANY:
                self._raise_bound(0)
                self._learn(restricted=_possible(Reduced.to(self._problem, enclosing(self._held))))
            else:
                yield from self._presolve()
            if tuple(self._held) != WHOLE:
                yield from self._take_over()
            for row in [row for row in self._waiting() if row.first_turn]:
                member = yield from self._join(row, row.delay)
                yield self._book([(member, member.advance(row.first_turn, self._cutoff))])
            while (yield from self._review()):
                queue = sorted(self._members, key=lambda member: member.clock)
                self._clock, threads = queue[0].clock, self._facts.settings.threads
                yield self._book(take_turns(queue, self._cutoff, threads, self._tuning))
        except _NoTour:
            self.name = "presolve"
            return True
        return False

    def _presolve(self) -> Steps[Reduced]:
        base, keep_all_tours = self._facts.restricted, self._goal is Goal.COUNT
        view = base.then(_possible(presolve(base.problem, keep_all_tours=keep_all_tours)))
        is_dense = self._goal is Goal.CHEAPEST and self._tuning.is_dense(view.problem)
        self._learn(presolved=view, thinned=view if is_dense else None)
        yield self._tuning.presolve_per_vertex * self._problem.n
        return view

    def _learn(self, **changes: Any) -> None:
        """If these facts are new, read the table again, and end the engines that it outdates."""
        if (facts := self._facts._replace(**changes)) == self._facts:
            return
        self._facts, before, rows = facts, self._rows, all_rows(facts, self._tuning)
        self._rows = {row.engine: row for row in rows if not self._only or row.name in self._only}
        for old, new in zip(before.values(), self._rows.values(), strict=False):
            if old.view is not new.view or old.prices is not new.prices:
                self._begun.discard(new.engine)
        for member in self._members.copy():
            member.row = row = self._rows[member.row.engine]
            if member is not self._holder and not (row.wanted and row.engine in self._begun):
                self._dismiss(member)

    def _take_over(self) -> Steps[None]:
        """Give the subproblems to the search that wrote them, or else to another."""
        for row in [row for row in self._waiting() if row.thins]:
            member = yield from self._join(row, 0)
            while member in self._members:
                yield self._book([(member, member.advance(self._tuning.turn, self._cutoff))])
        self._thin()
        if searches := [row for row in self._rows.values() if row.split_after is not None]:
            row = max(searches, key=lambda row: row.name == self._held[0].search)
            self._holder = yield from self._join(row, 0, self._held)
        if self._goal is not Goal.ANY and not self._facts.settings.is_main:
            self._begun.update(self._rows)

    def _thin(self) -> None:
        """A holder keeps its problem, and so do the others for its sake."""
        view, rows = self._facts.thinned, [*self._waiting(), *(each.row for each in self._members)]
        if view is None or any(row.thins for row in rows):
            return
        if self._thinning and self._holder is None and self._tuning.is_dense(view.problem):
            thinner = _possible(self._thinning.thinner(view, self._cutoff, self._best))
            if thinner is not view:
                self._learn(thinned=thinner, prices=None, is_wide=False)
        self._learn(is_bounded=True)

    def _review(self) -> Steps[bool]:
        """Bring in the engines whose time has come. False if none is left."""
        self._learn(has_tour=self._cutoff < INFINITY)
        self._thin()
        while row := min(self._waiting(), key=lambda row: row.delay, default=None):
            if any(member.clock < row.delay for member in self._members):
                break
            yield from self._join(row, max(row.delay, self._clock))
        return bool(self._members)

    def _waiting(self) -> list[EngineRow]:
        return [row for row in self._rows.values() if row.wanted and row.engine not in self._begun]

    def _join(
        self, row: EngineRow, clock: float, *subproblems: Sequence[Subproblem]
    ) -> Steps[Member]:
        view = row.view or self._facts.presolved or (yield from self._presolve())
        self._begun.add(row.engine)
        all_engines = partial(Scheduler, only=self._only, tuning=self._tuning)
        settings = self._facts.settings._replace(memory=int(row.memory), all_engines=all_engines)
        given = map(view.reduced_subproblems, subproblems)
        engine = build(row.engine, view.problem, settings, *given)
        assert self._goal in engine.goals and isinstance(view.problem, engine.graphs)
        self._members.append(member := Member(row, engine, view, self._tuning, clock))
        self._members.sort(key=lambda member: [*self._rows].index(member.row.engine))
        for finding in self._findings.values():
            member.adopt(*finding)
        return member

    def _dismiss(self, member: Member) -> None:
        self._members.remove(member)
        if member is self._holder:
            self._held, self._holder = member.open_subproblems(), None
        self._retire(member.engine)

    def _book(self, turns: Turns) -> int:
        work_by_engine = self._news.setdefault("work_by_engine", Counter())
        for member, report in turns:
            self._work += report.work
            work_by_engine[member.engine.name] += report.work
            member.book(report, self._members, self._cutoff)
            self._book_results(member, report)
        for member, report in turns:
            if member in self._members:
                self._act_on_advice(member, report)
        return sum(report.work for _, report in turns)

    def _book_results(self, member: Member, report: Report) -> None:
        if report.tour is not None and self._offer(tour := member.view.lift(report.tour)):
            self._best, self._news["tour_engine"] = tour, member.engine.name
            if self._goal is Goal.ANY:
                self.name = member.engine.name
            else:
                self._pass_on(member, "tour", report.tour)
        if self._goal is Goal.COUNT and not report.finished:
            return
        bound = self._cutoff if report.finished else min(member.bound, self._cutoff - 1)
        if bound > self._bound:
            self.name = member.engine.name
            self._raise_bound(bound)
            self._add_count(member.count)
        if member is not self._holder and self._facts.restricted.problem is self._problem:
            self._news["whole_bound"] = max(self._news.get("whole_bound", bound), bound)

    def _act_on_advice(self, member: Member, report: Report) -> None:
        if report.has_divided:
            self._learn(is_divided=True)
        if report.expected_work is not None:
            self._learn(is_wide=self._facts.is_wide or report.expected_work == inf)
            member.expect(report.expected_work)
        if bounds := report.edge_bounds or report.prices:
            self._thinning = Thinning(member.view, bounds, self._tuning.worth_thinning)
        if report.edge_bounds:
            self._pass_on(member, "edge_bounds", report.edge_bounds)
        if report.prices:
            self._learn(prices_will_rise=report.prices_will_rise)
            member.start_afresh()
            if self._facts.prices is None or self._facts.prices.bound <= report.prices.bound:
                self._learn(prices=report.prices)
                self._pass_on(member, "prices", report.prices)
        if report.branch_edge is not None:
            edge = int(member.view.origin[report.branch_edge])
            self._news.update(branch_edge=edge, most_states=report.most_states)
        if report.gave_up and member in self._members:
            log("%s has stopped without a proof", member.engine.name)
            self._dismiss(member)

    def _pass_on(self, source: Member, kind: str, value: Any) -> None:
        """To the other members, and to those that join later. `kind` is a field of `Report`."""
        self._findings[kind] = finding = source.view, Report(0, **{kind: value})
        for member in self._members:
            if member is not source:
                member.adopt(*finding)


def _possible(view: Reduced | None) -> Reduced:
    if view is None:
        raise _NoTour
    return view
