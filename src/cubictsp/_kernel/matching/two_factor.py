"""The cheapest 2-factor of a problem, with the duals that prove it."""

from dataclasses import dataclass

import numpy as np

from cubictsp._kernel.matching.matcher import Matcher
from cubictsp._model.problem import INFINITY, IntArray, LongArray, Problem


@dataclass(frozen=True, eq=False)
class TwoFactor:
    """A cheapest 2-factor through the forced edges. Duals and slacks are in halves of a weight.

    Nodes 0 to n - 1 are the vertices and the rest are blossoms: odd sets of vertices of degree 3.
    Any 2-factor F through the forced edges omits an odd number k(B) of the edges that leave a
    blossom B, and

        2 cost(F) = 2 cost + (sum of slacks[e] over e not in F) + (sum of duals[B] (k(B) - 1)).

    Slacks and the duals of blossoms are never negative. An edge that is forced or has an end of
    degree 2 has slack 0; any other has -2 weight less the duals of the nodes that it leaves.
    """

    cost: int
    edges: IntArray
    slacks: LongArray  # by edge
    parents: IntArray  # by node: the smallest blossom around it, or -1
    duals: LongArray  # by node


def has_low_degree(problem: Problem) -> bool:
    """Whether the graph is empty or has a degree below 2, which the matcher does not take."""
    return problem.n == 0 or bool((problem.incident[1::3] < 0).any())


class TwoFactorSolver:
    """Finds the cheapest 2-factor in instalments. The absolute weights may sum to 2**57."""

    def __init__(self, problem: Problem) -> None:
        possible = not has_low_degree(problem)
        self._matcher = Matcher(problem, 0) if possible else None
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
        parents, duals = self._matcher.node_duals()
        in_use = np.arange(len(parents)) < len(parents) // 2
        in_use[parents[parents >= 0]] = True
        number = np.append(np.cumsum(in_use) - 1, -1).astype(np.int32)
        return TwoFactor(
            cost=self._matcher.lower_bound(),
            edges=np.flatnonzero(self._matcher.omitted_edges() == 0).astype(np.int32),
            slacks=self._matcher.slacks(),
            parents=number[parents[in_use]],
            duals=duals[in_use],
        )


def cheapest_two_factor(problem: Problem) -> TwoFactor | None:
    solver = TwoFactorSolver(problem)
    solver.advance(INFINITY)
    return solver.result()
