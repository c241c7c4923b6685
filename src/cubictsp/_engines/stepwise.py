"""An engine written as one generator, which yields its work wherever it can pause."""

from collections import Counter
from collections.abc import Generator, Mapping
from typing import TypeAlias, TypeVar

from cubictsp._engines.interface import Report
from cubictsp._model.problem import INFINITY, Problem, Tour

_Value = TypeVar("_Value")
Steps: TypeAlias = Generator[int, None, _Value]


class Stepwise:
    name: str

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cutoff = INFINITY  # the caller's, or the cost of a better tour found here
        self._bound = -INFINITY
        self._count = 0
        self._counters: Counter[str] = Counter()
        self._tour: Tour | None = None
        self._running: Steps[bool] | None = None
        self._proved: bool | None = None

    def _steps(self) -> Steps[bool]:
        """Do all the work. Returns True for a proof and False to give up."""
        raise NotImplementedError

    def _offer(self, tour: Tour | None) -> None:
        if tour is not None and (cost := self._problem.cost(tour)) < self._cutoff:
            self._tour, self._cutoff = tour, cost

    def _raise_bound(self, bound: int) -> None:
        self._bound = max(self._bound, min(bound, self._cutoff))

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        self._cutoff = min(self._cutoff, cutoff)
        self._tour, self._count = None, 0
        if self._running is None:
            self._running = self._steps()
        spent = 0
        while self._proved is None and spent < work:
            try:
                spent += next(self._running)
            except StopIteration as end:
                self._proved = end.value
            if self._bound >= self._cutoff:
                self._running.close()
                self._proved = True
        return Report(
            work=spent,
            tour=self._tour,
            bound=self._bound,
            count=self._count,
            finished=self._proved is True,
            gave_up=self._proved is False,
        )

    def counters(self) -> Mapping[str, int]:
        return self._counters
