"""The scheduler: the engines of the table take turns on one problem until one of them finishes.

The engine whose clock is furthest behind goes next. Each covers all tours by itself, except the
*holder*: a search that was resumed with subproblems, or has given some away. It alone says what is
left to do here. The others cover more than that, which does no harm: their tours are tours, and
their bounds hold for every subproblem too.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from cubictsp._engines.interface import Report, Search, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.presolve import presolve
from cubictsp._model.log import log
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.reduced import Reduced
from cubictsp._model.subproblem import WHOLE, Subproblem, enclosing
from cubictsp._portfolio.shares import Member, leader
from cubictsp._portfolio.side_by_side import Turns, side_by_side
from cubictsp._portfolio.table import Facts, Goal, Row
from cubictsp._portfolio.thinning import Thinning
from cubictsp._portfolio.tuning import Tuning

if TYPE_CHECKING:
    from cubictsp._model.prices import Prices


class _NoTour(Exception):
    """Shown before any engine got the problem."""


class Scheduler(Stepwise, Search):
    """A count is reported only when it is complete, and takes no subproblems."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        subproblems: Sequence[Subproblem],
        goal: Goal,
        rows: Sequence[Row],
        tuning: Tuning,
    ) -> None:
        super().__init__(problem)
        self.name = "presolve"  # of the engine that gave the proof, or the best bound
        self._goal = goal
        self._facts = Facts(tuning, settings, problem.n, problem.n, problem.m)
        self._table = rows
        self._rows = [row for row in rows if row.takes(goal, problem)]
        self._waiting = self._rows.copy()
        self._members: list[Member] = []
        self._holder: Member | None = None
        self._held = list(subproblems)  # what is left to do while there is no holder
        self._prices: tuple[Reduced, Prices] | None = None
        self._best: Tour | None = None
        self._work = 0
        self._clock = 0.0  # of the member that went last
        self._counters.update(nodes=0, leaves=0)
        # Presolve chooses among tours by cost, so all who share a run must presolve the same
        # problem. Without costs it keeps some tour of whatever it is given.
        self._scope = enclosing(subproblems) if goal is Goal.ANY else Subproblem()

    def counters(self) -> Mapping[str, int]:
        totals = self._counters.copy()
        for member in self._members:
            totals.update(member.engine.counters())
        return totals

    def close(self) -> None:
        super().close()
        for member in self._members:
            member.engine.close()

    def open_subproblems(self) -> list[Subproblem]:
        if self._proved:
            return []
        search = self._best_search()
        return self._held if search is None else _open_subproblems(search)

    def split(self) -> list[Subproblem]:
        search = self._best_search()
        if self._proved is not None or search is None or not self._pays_to_split(search):
            return []
        assert isinstance(search.engine, Search)
        if given := search.engine.split():
            self._holder = search
        return _lifted(search, given)

    def _best_search(self) -> Member | None:
        """The search whose open subproblems stand for what is left."""
        if self._holder is not None or tuple(self._held) != WHOLE:
            return self._holder
        searches = [member for member in self._members if member.row.split_after]
        return max(searches, key=lambda member: member.bound, default=None)

    def _pays_to_split(self, search: Member) -> bool:
        """A search whose share depends on merit must have won the lead. The others have threads."""
        facts = self._facts
        if search.row.split_after is None or self._work < search.row.split_after(facts):
            return False
        if search.trial == inf or not facts.settings.is_main:
            return True
        untried = any(row.wanted(facts) and row.trial(facts) for row in self._waiting)
        on_trial = any(member.work < member.trial for member in self._members)
        return not untried and not on_trial and search is leader(self._members, self._cutoff)

    def _steps(self) -> Steps[bool]:
        if self._goal is Goal.ANY:
            self._raise_bound(0)
        try:
            yield from self._take_over()
            yield from self._first_turns()
            while (yield from self._review()):
                yield self._book(self._next_turns())
        except _NoTour:
            self.name = "presolve"
            return True
        return False

    def _take_over(self) -> Steps[None]:
        """Give the subproblems to the search that wrote them, or else to another."""
        searches = [row for row in self._rows if row.split_after and tuple(self._held) != WHOLE]
        if searches and self._goal is Goal.CHEAPEST:
            yield from self._thin_first()
        if searches:
            row = max(searches, key=lambda row: row.name == self._held[0].search)
            self._holder = yield from self._join(row, 0, self._held)
        if self._goal in Goal.CHEAPEST | Goal.ROUTE and not self._facts.settings.is_main:
            self._waiting.clear()

    def _thin_first(self) -> Steps[None]:
        yield from self._view(presolved=True)
        for row in [row for row in self._waiting if row.thins and self._facts.is_dense]:
            member = yield from self._join(row, 0)
            while member in self._members:
                yield self._book([(member, member.advance(self._facts.tuning.turn, self._cutoff))])
        self._thinning.thin(self._cutoff, self._best)

    def _first_turns(self) -> Steps[None]:
        if all(row.presolved for row in self._rows):
            yield from self._view(presolved=True)  # so that the terms see the size that is left
        for row in filter(self._is_wanted, self._waiting.copy()):
            if work := int(row.first_turn(self._facts)):
                member = yield from self._join(row, row.delay(self._facts))
                yield self._book([(member, member.advance(work, self._cutoff))])

    def _review(self) -> Steps[bool]:
        """Send away and bring in engines, by the table. False if none is left."""
        facts = self._facts
        facts.has_tour = self._cutoff < INFINITY
        may_thin = facts.is_dense and self._holder is None and self._is_bounded()
        if may_thin and self._thinning.thin(self._cutoff, self._best):
            self._prices, facts.has_prices, facts.is_wide = None, False, False
            self._restart(lambda row: row.thinned)
        for member in self._members.copy():
            if member is not self._holder and not member.row.wanted(facts):
                self._dismiss(member)
        while wanted := list(filter(self._is_wanted, self._waiting)):
            row = min(wanted, key=lambda row: row.delay(facts))
            if any(member.clock < row.delay(facts) for member in self._members):
                break
            yield from self._join(row, max(row.delay(facts), self._clock))
        return bool(self._members)

    def _is_wanted(self, row: Row) -> bool:
        must_wait = row.thinned and self._facts.is_dense and not self._is_thin_enough()
        return row.wanted(self._facts) and not must_wait

    def _is_thin_enough(self) -> bool:
        clock = min((member.clock for member in self._members), default=inf)
        return self._is_bounded() and self._thinning.is_ready(clock, self._facts.settings.memory)

    def _is_bounded(self) -> bool:
        """Whether the engines whose bounds thin a dense problem are through."""
        return not any(row.thins for row in [*self._waiting, *(m.row for m in self._members)])

    def _restart(self, is_meant: Callable[[Row], bool]) -> None:
        for member in [member for member in self._members if is_meant(member.row)]:
            self._dismiss(member)
        self._waiting += [row for row in self._rows if is_meant(row) and row not in self._waiting]

    def _join(
        self, row: Row, clock: float, subproblems: Sequence[Subproblem] = WHOLE
    ) -> Steps[Member]:
        self._waiting.remove(row)
        if row.split_after and not row.presolved:
            view = Reduced.to(self._problem, Subproblem())
            assert view is not None
        else:
            view = yield from self._view(row.presolved)
        if row.thinned and (view := self._thinning.view) is None:
            raise _NoTour
        if row.presolved and subproblems is not WHOLE:
            subproblems = view.reduced_subproblems(subproblems)
        settings = replace(self._facts.settings, memory=row.memory(self._facts))
        more = [subproblems] if row.split_after else [self._for_piece] if row.divides else []
        engine = row.build(view.problem, settings, *more)
        if self._prices and view is self._prices[0]:
            engine.adopt(Report(0, prices=self._prices[1]))
        if self._best is not None:
            engine.adopt(Report(0, view.reduced_tour(self._best)))
        self._members.append(member := Member(row, engine, view, self._facts, clock))
        self._members.sort(key=lambda member: self._rows.index(member.row))
        return member

    def _for_piece(self, piece: Problem, settings: Settings) -> "Scheduler":
        rows = [row for row in self._table if not row.divides]
        return Scheduler(piece, settings, WHOLE, self._goal, rows, self._facts.tuning)

    def _dismiss(self, member: Member) -> None:
        """Keep its counters and subproblems, and free its memory."""
        self._counters.update(member.engine.counters())
        self._members.remove(member)
        if member is self._holder:
            self._held, self._holder = _open_subproblems(member), None
        member.engine.close()

    def _view(self, presolved: bool) -> Steps[Reduced]:
        if presolved and "_presolved" not in vars(self):
            self._facts.note(self._presolved.problem)
            yield self._facts.tuning.presolve_per_vertex * self._problem.n
        return self._presolved if presolved else self._restricted

    @cached_property
    def _restricted(self) -> Reduced:
        if (restricted := Reduced.to(self._problem, self._scope)) is None:
            raise _NoTour
        return restricted

    @cached_property
    def _presolved(self) -> Reduced:
        if self._goal is Goal.ROUTE:
            return self._restricted  # it was reduced as it was made
        presolved = presolve(self._restricted.problem, keep_all_tours=self._goal is Goal.COUNT)
        if presolved is None:
            raise _NoTour
        return self._restricted.then(presolved)

    @cached_property
    def _thinning(self) -> Thinning:
        return Thinning(self._presolved, self._facts.tuning)

    def _next_turns(self) -> Turns:
        tuning, threads = self._facts.tuning, self._facts.settings.threads
        queue = sorted(self._members, key=lambda member: member.clock)[: threads.count]
        self._clock = queue[0].clock
        horizon = self._clock + tuning.turns_side_by_side * tuning.turn
        if len(due := [member for member in queue if member.clock <= horizon]) > 1:
            return side_by_side(due, self._cutoff, threads, tuning)
        return [(due[0], due[0].advance(tuning.turn, self._cutoff))]

    def _book(self, turns: Turns) -> int:
        work_by_engine = self._news.setdefault("work_by_engine", Counter())
        for member, report in turns:
            self._work += report.work
            work_by_engine[member.engine.name] += report.work
            member.book(report)
            member.clock += max(report.work, 1) / member.share(self._members, self._cutoff)
            self._book_results(member, report)
        for member, report in turns:
            if member in self._members:
                self._act_on_advice(member, report)
        return sum(report.work for _, report in turns)

    def _book_results(self, member: Member, report: Report) -> None:
        if report.tour is not None and self._offer(tour := member.view.lift(report.tour)):
            self.name = member.engine.name if self._goal is Goal.ANY else self.name
            self._news["tour_engine"] = member.engine.name
            if self._goal in Goal.CHEAPEST | Goal.ROUTE:
                self._best = tour
                for other in self._members:
                    if other is not member:
                        is_same = other.view is member.view
                        theirs = report.tour if is_same else other.view.reduced_tour(tour)
                        other.engine.adopt(Report(0, theirs))
        if self._goal is Goal.COUNT and not report.finished:
            return
        bound = self._cutoff if report.finished else min(member.bound, self._cutoff - 1)
        if bound > self._bound:
            self.name = member.engine.name
            self._raise_bound(bound)
            self._add_count(member.count)
        if member is not self._holder and not self._scope.decisions:
            self._news["whole_bound"] = max(self._news.get("whole_bound", bound), bound)

    def _act_on_advice(self, member: Member, report: Report) -> None:
        self._facts.is_divided |= report.has_divided
        if report.expected_work is not None:
            self._facts.is_wide |= report.expected_work == inf
            member.expect(report.expected_work)
        if report.prices is not None:
            member.start_afresh()
            self._thinning.learn(member.view, report.prices)
            self._share_prices(member.view, report.prices)
        if report.edge_bounds is not None:
            self._thinning.learn(member.view, report.edge_bounds)
            for other in self._members:
                if other.view is member.view:
                    other.engine.adopt(Report(0, edge_bounds=report.edge_bounds))
        if report.branch_edge is not None:
            edge = int(member.view.origin[report.branch_edge])
            self._news.update(branch_edge=edge, most_states=report.most_states)
        if report.gave_up:
            log("%s has stopped without a proof", member.engine.name)
            self._dismiss(member)

    def _share_prices(self, view: Reduced, prices: "Prices") -> None:
        if self._prices and view is self._prices[0] and prices.bound < self._prices[1].bound:
            return
        self._prices, self._facts.has_prices = (view, prices), True
        self._restart(lambda row: row.restarts_on_prices)
        for member in self._members:
            if member.view is view:
                member.engine.adopt(Report(0, prices=prices))


def _open_subproblems(search: Member) -> list[Subproblem]:
    assert isinstance(search.engine, Search)
    return _lifted(search, search.engine.open_subproblems())


def _lifted(search: Member, subproblems: list[Subproblem]) -> list[Subproblem]:
    if not search.row.presolved:
        return subproblems
    lifted = map(search.view.lifted_subproblem, subproblems)
    return [subproblem._replace(search=search.row.name) for subproblem in lifted]
