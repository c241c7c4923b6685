"""An engine written as one generator, which yields its work wherever it can pause."""

from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

from cubictsp._engines.interface import Engine, Report
from cubictsp._model.problem import INFINITY, Problem, Tour

_Value = TypeVar("_Value")
Steps: TypeAlias = Generator[int, None, _Value]


def counted(steps: Steps[_Value]) -> Steps[tuple[_Value, int]]:
    """Run the steps, and return their value and their work."""
    spent = 0
    try:
        while True:
            spent += (work := next(steps))
            yield work
    except StopIteration as end:
        return end.value, spent


class Stepwise(Engine):
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cutoff = INFINITY  # the caller's, or the cost of a better tour found here
        self._bound = -INFINITY
        self._counters: Counter[str] = Counter()
        self._news: dict[str, Any] = {}  # fields of the next report
        self._running: Steps[bool] | None = None
        self._proved: bool | None = None

    def _steps(self) -> Steps[bool]:
        """Do all the work. Returns True for a proof and False to give up."""
        raise NotImplementedError

    def _offer(self, tour: Tour | None) -> bool:
        """Report a tour if it beats the cutoff."""
        if tour is None or (cost := self._problem.cost(tour)) >= self._cutoff:
            return False
        self._news["tour"], self._cutoff = tour, cost
        return True

    def _raise_bound(self, bound: int) -> None:
        self._bound = max(self._bound, min(bound, self._cutoff))

    def _add_count(self, count: int) -> None:
        self._news["count"] = self._news.get("count", 0) + count

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        """An estimate of the work ends the call, so that the caller can act on it at once."""
        self._cutoff = min(self._cutoff, cutoff)
        self._news = {}
        if self._running is None:
            self._running = self._steps()
        spent = 0
        while self._proved is None and spent < work and "expected_work" not in self._news:
            try:
                spent += next(self._running)
            except StopIteration as end:
                self._proved = end.value
            if self._bound >= self._cutoff:
                self._running.close()
                self._proved = True
        finished, gave_up = self._proved is True, self._proved is False
        return Report(spent, bound=self._bound, finished=finished, gave_up=gave_up, **self._news)

    def _inner_engines(self) -> Iterable[Engine]:
        """Those that it runs now. Their counters add to its own, and they close with it."""
        return ()

    def _retire(self, engine: Engine) -> None:
        """Keep the counters of an inner engine that is through, and free its memory."""
        self._counters.update(engine.counters())
        engine.close()

    def counters(self) -> Mapping[str, int]:
        totals = self._counters.copy()
        for engine in self._inner_engines():
            totals.update(engine.counters())
        return totals

    def close(self) -> None:
        if self._running is not None:
            self._running.close()
        for engine in self._inner_engines():
            engine.close()
