"""A problem made from another, with the way back for its tours, costs and subproblems."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cubictsp._model.problem import INFINITY, IntArray, Problem, Tour
from cubictsp._model.subproblem import Subproblem


@dataclass(frozen=True, eq=False, repr=False)
class Reduced:
    """A problem whose tours stand for tours of an input."""

    problem: Problem
    # The tour of the input that a tour of this problem stands for.
    lift: Callable[[Tour], Tour]
    # For each unforced edge, an input edge that a lifted tour uses exactly when this one is used.
    origin: IntArray
    # What a lifted tour costs more than the reduced one.
    offset: int = 0
    is_unchanged: bool = False  # only then may subproblems have branches

    @classmethod
    def unchanged(cls, problem: Problem) -> "Reduced":
        return cls(problem, lambda tour: tour, np.arange(problem.m, dtype=np.int32), 0, True)

    @classmethod
    def to(cls, problem: Problem, subproblem: Subproblem) -> "Reduced | None":
        """The tours that obey a subproblem's decisions, or None if those clash."""
        if not subproblem.decisions:
            return cls.unchanged(problem)
        forced, forbidden = subproblem.flags(problem.m)
        if ((forced | problem.forced) & forbidden).any():
            return None
        restricted, kept = problem.restricted(np.flatnonzero(forced), np.flatnonzero(forbidden))
        return cls(restricted, kept.take, kept)

    def then(self, further: "Reduced") -> "Reduced":
        """From the input to a problem that was made from this one."""
        return Reduced(
            further.problem,
            lambda tour: self.lift(further.lift(tour)),
            self.origin[further.origin],
            self.offset + further.offset,
        )

    def reduced_tour(self, tour: Tour) -> Tour:
        """The inverse of `lift`, for a tour that it can return."""
        used = np.isin(self.origin, tour, kind="table") | (self.problem.forced > 0)
        return np.flatnonzero(used).astype(np.int32)

    def lifted_cost(self, cost: int) -> int:
        return _shifted(cost, self.offset)

    def reduced_cost(self, cost: int) -> int:
        return _shifted(cost, -self.offset)

    def lifted_subproblems(self, subproblems: list[Subproblem], search: str) -> list[Subproblem]:
        """`search` names the engine that is to go on with them."""
        if self.is_unchanged:
            return subproblems
        assert not any(each.branches for each in subproblems)
        lifted = []
        for each in subproblems:
            decisions = np.array(each.decisions, np.intp)
            decisions = 2 * self.origin[decisions >> 1] + (decisions & 1)
            floor = self.lifted_cost(each.floor)
            lifted.append(Subproblem(floor, tuple(decisions.tolist()), search=search))
        return lifted

    def reduced_subproblems(self, subproblems: Sequence[Subproblem]) -> list[Subproblem]:
        """A decision on an edge that is gone or forced here is dropped, which only adds tours."""
        if self.is_unchanged:
            return list(subproblems)
        assert not any(each.branches for each in subproblems)
        free = np.flatnonzero(self.problem.forced == 0)
        edge_of = dict(zip(self.origin[free].tolist(), free.tolist(), strict=True))
        return [
            Subproblem(
                self.reduced_cost(each.floor),
                tuple(2 * edge_of[d >> 1] + (d & 1) for d in each.decisions if d >> 1 in edge_of),
            )
            for each in subproblems
        ]


def _shifted(cost: int, offset: int) -> int:
    return cost if abs(cost) == INFINITY else min(cost + offset, INFINITY - 1)
