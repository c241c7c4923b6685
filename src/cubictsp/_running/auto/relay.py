"""The search on matchings over several parts, one after the other."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cubictsp._engines.bounded import BoundedSearch
from cubictsp._engines.interface import Report, Settings
from cubictsp._engines.parts import Part
from cubictsp._model.problem import INFINITY, Problem, Tour


class Relay:
    name = BoundedSearch.name

    def __init__(self, problem: Problem, settings: Settings, parts: Sequence[Part]) -> None:
        self._problem = problem
        self._settings = settings
        self._waiting = sorted(parts, reverse=True)  # the least floor goes first, from the end
        self._counted: Counter[str] = Counter()
        self._search: BoundedSearch | None = None

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        if self._search is None:
            if not self._waiting:
                return Report(0, finished=True)
            part = self._waiting.pop()
            self._search = BoundedSearch(self._problem, self._settings, part.encode())
        report = self._search.advance(work, cutoff)
        if not self._waiting:
            return report
        if report.finished:
            self._counted.update(self._search.counters())
            self._search = None
        return replace(report, bound=min(report.bound, self._waiting[-1].floor), finished=False)

    def adopt(self, tour: Tour) -> None:
        if self._search is not None:
            self._search.adopt(tour)

    def counters(self) -> Mapping[str, int]:
        totals = self._counted.copy()
        totals.update(self._search.counters() if self._search else {})
        return totals

    def open_parts(self) -> list[Part]:
        under_way = self._search.open_subproblems() if self._search else []
        return [*map(Part.decode, under_way), *self._waiting]

    def give_parts(self) -> list[Part]:
        if self._waiting:
            given, self._waiting = self._waiting[::2], self._waiting[1::2]
            return given
        part = self._search.split() if self._search else None
        return [] if part is None else [Part.decode(part)]
