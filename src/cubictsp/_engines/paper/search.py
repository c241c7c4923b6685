"""The paper's algorithms as engines. They look at costs only to keep the best tour."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from cubictsp._engines.interface import ROOT, Report, Settings, Subproblem
from cubictsp._engines.paper.events import Event, Snapshot
from cubictsp._engines.paper.tree import SearchTree
from cubictsp._model.problem import INFINITY, Problem


class PaperSearch:
    """Reduce, branch on a circuit, and go on depth first.

    A subproblem is a path down the search tree, which depends on the problem alone. At each level
    it holds 0 for the branch that includes the circuit's first edge, 1 for the branch that deletes
    it, or 2 for the former with all of the latter still to come.
    """

    name: str
    simple: ClassVar[bool]

    def __init__(self, problem: Problem, settings: Settings, subproblem: Subproblem = ROOT) -> None:
        self._tree = SearchTree(problem, self.simple, subproblem)

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        spent, tour = self._tree.advance(min(work, INFINITY), min(cutoff, INFINITY))
        return Report(work=spent, tour=tour, finished=self._tree.finished)

    def counters(self) -> Mapping[str, int]:
        return self._tree.counters()

    def open_subproblems(self) -> list[Subproblem]:
        return [] if self._tree.finished else [self._tree.remaining_path()]

    def split(self) -> Subproblem | None:
        return self._tree.split()

    def events(self) -> Iterator[Event]:
        """Run the same search as `advance` does, pausing after everything that happens in it."""
        while not self._tree.finished:
            yield self._tree.next_event()

    def snapshot(self) -> Snapshot:
        """The instance as the last event left it."""
        return self._tree.snapshot()


class CircuitSearch(PaperSearch):
    """The algorithm of Section 8, in O*(1.2312^n) time."""

    name = "circuit"
    simple = False


class SimpleSearch(PaperSearch):
    """The algorithm of Section 5, in O*(1.260^n) time."""

    name = "simple"
    simple = True
