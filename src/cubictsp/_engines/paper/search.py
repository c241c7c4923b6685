"""The paper's algorithms as engines. Costs decide nothing but what is done at a leaf."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from cubictsp._engines.interface import Goal, Report, Search, Settings
from cubictsp._engines.paper.events import Event, Snapshot
from cubictsp._engines.paper.tree import SearchTree
from cubictsp._model.problem import INFINITY, CubicProblem, Problem, cubic
from cubictsp._model.subproblem import WHOLE, Subproblem


class PaperSearch(Search):
    """Reduce, branch on a circuit, and go on depth first.

    The search tree depends on the problem alone, so a subproblem is a path down it. The decision 1
    includes the first edge of the circuit at that depth, and 0 deletes it.
    """

    goals = Goal.CHEAPEST | Goal.ANY
    graphs = CubicProblem
    simple: ClassVar[bool]

    def __init__(
        self, problem: Problem, settings: Settings, subproblems: Sequence[Subproblem] = WHOLE
    ) -> None:
        [subproblem] = subproblems
        self._tree = SearchTree(cubic(problem), self.simple, subproblem)

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        spent, tour = self._tree.advance(min(work, INFINITY), min(cutoff, INFINITY))
        return Report(work=spent, tour=tour, finished=self._tree.finished)

    def counters(self) -> Mapping[str, int]:
        return self._tree.counters()

    def open_subproblems(self) -> list[Subproblem]:
        return [] if self._tree.finished else [self._tree.remaining()]

    def split(self) -> list[Subproblem]:
        remaining = self._tree.remaining()
        if not remaining.branches:
            return []
        self._tree.drop_branch(remaining.branches[0].depth)
        return [remaining.halved()[0]]

    def events(self) -> Iterator[Event]:
        """Go through the same tree as `advance` does, finishing every leaf, step by step."""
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
