"""The cheapest 2-factor of a problem: a lower bound on every tour."""

from typing import NamedTuple

from cubictsp._kernel.matching.matcher import Matcher
from cubictsp._kernel.matching.ports import with_ports
from cubictsp._model.problem import IntArray, LongArray, Problem


class TwoFactor(NamedTuple):
    """Disjoint cycles through every vertex and forced edge."""

    cost: int
    edges: IntArray
    potentials: LongArray  # the matcher's, which at degree 3 are by the problem's own vertices


def has_low_degree(problem: Problem) -> bool:
    """Whether the graph is empty or has a degree below 2, which the matcher does not take."""
    return problem.n == 0 or bool(problem.degrees.min() < 2)


class TwoFactorSolver:
    """Finds the cheapest 2-factor in instalments. The absolute weights may sum to 2**57."""

    def __init__(self, problem: Problem) -> None:
        possible = not has_low_degree(problem)
        self._matcher = Matcher(with_ports(problem).problem, 0) if possible else None
        self._m = problem.m
        self._exists: bool | None = None if possible else False

    @property
    def work(self) -> int:
        return 0 if self._matcher is None else self._matcher.work

    def advance(self, work: int) -> bool:
        """Go on for about `work` units. Returns whether `result` is ready."""
        if self._matcher is not None and self._exists is None:
            self._exists = self._matcher.solve(work)
        return self._exists is not None

    def result(self) -> TwoFactor | None:
        """The cheapest 2-factor, or None if there is none."""
        assert self._exists is not None
        if self._matcher is None or not self._exists:
            return None
        edges = self._matcher.two_factor()
        return TwoFactor(
            self._matcher.lower_bound(), edges[edges < self._m], self._matcher.potentials()
        )
