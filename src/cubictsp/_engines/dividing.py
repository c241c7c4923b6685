"""A count, one subproblem at a time. One whose table does not fit is divided in two."""

from collections import Counter
from collections.abc import Callable, Sequence

from cubictsp._engines.interface import Engine, Report, Search, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.problem import Problem
from cubictsp._model.reduced import Reduced
from cubictsp._model.subproblem import Subproblem


class DividingCounter(Stepwise, Search):
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        subproblems: Sequence[Subproblem],
        scheduler: Callable[[Problem, Settings], Engine],
        turn: int,
        patience: int,
    ) -> None:
        """`patience` is the work that other engines get once the table is known not to fit."""
        super().__init__(problem)
        self.name = "presolve"  # of the engine that counted last
        self._settings = settings
        self._build = scheduler
        self._scheduler: Engine | None = None
        self._turn, self._patience = turn, patience
        self._open = list(subproblems)  # the decisions of the last are being counted

    def _inner_engines(self) -> list[Engine]:
        return [self._scheduler] if self._scheduler else []

    def open_subproblems(self) -> list[Subproblem]:
        return self._open.copy()

    def split(self) -> list[Subproblem]:
        if not self._open or not self._open[-1].branches:
            return []
        given, self._open[-1] = self._open[-1].halved()
        return [given]

    def _steps(self) -> Steps[bool]:
        while self._open:
            restricted = Reduced.to(self._problem, self._open[-1])
            edge = None if restricted is None else (yield from self._count(restricted))
            counted = self._open.pop()
            if rest := counted.backtracked() if edge is None else counted.divided(2 * edge):
                self._open.append(rest)
        return True

    def _count(self, restricted: Reduced) -> Steps[int | None]:
        """Count all its tours, or else none of them and return an edge to branch on."""
        self._scheduler = scheduler = self._build(restricted.problem, self._settings)
        edge, patience, report = None, self._patience, Report(0)
        while not (report.finished or report.gave_up) and patience > 0:
            report = scheduler.advance(self._turn)
            self._news.setdefault("work_by_engine", Counter()).update(report.work_by_engine)
            patience -= 0 if edge is None else max(report.work, 1)
            if report.branch_edge is not None:
                edge = int(restricted.origin[report.branch_edge])
                self._settings = self._settings._replace(most_states=report.most_states)
            yield report.work
        self._retire(scheduler)
        self.name, self._scheduler = scheduler.name, None
        # No pause may come between adding the count and closing its subproblem.
        self._add_count(report.count)
        assert report.finished or edge is not None
        return None if report.finished else edge
