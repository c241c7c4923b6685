"""Counting: by dynamic programming where the tables fit, after branching where they do not.

Each part is presolved without losing tours. The plain search gets a small share of what a sweep
would cost, which settles small parts and those with few tours. A part's count is reported only
when it is complete. Subproblems are written as the plain search writes them.
"""

from cubictsp._engines.interface import ROOT, WORK_PER_MILLISECOND, Engine, Settings, Subproblem
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.walk import TourCounter, subproblems
from cubictsp._kernel.presolve import presolve
from cubictsp._model.problem import Problem

_TURN_WORK = 2 * WORK_PER_MILLISECOND
_OPENING_WORK = WORK_PER_MILLISECOND // 2
_WALK_SHARE = 1 / 32
# For a part that will be branched on anyway.
_MOST_WORK_BEFORE_BRANCHING = 100 * WORK_PER_MILLISECOND
_PRESOLVE_WORK_PER_VERTEX = 100
# What the estimate of a table's size is multiplied by before any table has overflowed.
_BYTES_PER_STATE = 24


class AutoCounter(Stepwise):
    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        super().__init__(problem)
        self.name = "presolve"  # of the engine that counted last
        self._settings = settings
        self._parts: Subproblem | None = subproblem
        self._largest_table = settings.memory / _BYTES_PER_STATE

    def open_subproblems(self) -> list[Subproblem]:
        return [] if self._parts is None else [self._parts]

    def split(self) -> Subproblem | None:
        parts = self._parts
        if parts is None or (position := subproblems.first_open(parts)) is None:
            return None
        self._parts = parts[:position] + parts[position + 1 :]
        return subproblems.open_part(parts, position)

    def _steps(self) -> Steps[bool]:
        while self._parts is not None:
            count, edge = yield from self._count_last_part(self._parts)
            if edge is None:
                self._count += count
                self._parts = subproblems.without_last_part(self._parts)
            else:
                self._parts = (*self._parts, ~(2 * edge + 1), 2 * edge)
        return True

    def _count_last_part(self, parts: Subproblem) -> Steps[tuple[int, int | None]]:
        """As `_count_or_branch`, with the edge numbered as in the input."""
        if (restricted := subproblems.restrict(self._problem, parts)) is None:
            return 0, None
        part, kept = restricted
        presolved = presolve(part, keep_all_tours=True)
        yield _PRESOLVE_WORK_PER_VERTEX * part.n
        if presolved is None:
            return 0, None
        count, edge = yield from self._count_or_branch(presolved.problem)
        return count, None if edge is None else int(kept[presolved.origin[edge]])

    def _count_or_branch(self, problem: Problem) -> Steps[tuple[int, int | None]]:
        """The number of tours and None, or else 0 and an edge to branch on."""
        walk = _Tally(TourCounter(problem, self._settings))
        if (count := (yield from self._run(walk, _OPENING_WORK))) is not None:
            return count, None

        from cubictsp._engines.frontier import FrontierCounter

        frontier = FrontierCounter(problem, self._settings)
        order = yield from frontier.order(_MOST_WORK_BEFORE_BRANCHING)
        if order is None or order.peak > self._largest_table:
            count = yield from self._run(walk, _MOST_WORK_BEFORE_BRANCHING)
        elif (count := (yield from self._run(walk, order.effort * _WALK_SHARE))) is None:
            count = yield from self._run(_Tally(frontier), float("inf"))
            if count is None:
                self._largest_table = order.peak / 2
        if count is not None:
            return count, None
        return 0, int(problem.forced.argmin()) if order is None else order.busiest_edge

    def _run(self, tally: "_Tally", work: float) -> Steps[int | None]:
        """Go on with an engine. Returns its count if it finishes within the work."""
        engine = tally.engine
        while work > 0:
            self._counters.subtract(engine.counters())
            report = engine.advance(int(min(work + 1, _TURN_WORK)))
            self._counters.update(engine.counters())
            tally.count += report.count
            work -= max(report.work, 1)
            yield report.work
            if report.finished:
                self.name = engine.name
                return tally.count
            if report.gave_up:
                break
        return None


class _Tally:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.count = 0
