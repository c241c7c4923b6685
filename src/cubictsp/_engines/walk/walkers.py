"""Walkers in terms of problems, subproblems and tours."""

import numpy as np

from cubictsp._kernel.backtracking.cubic import CubicWalker
from cubictsp._kernel.backtracking.general import GeneralWalker
from cubictsp._kernel.backtracking.walker import EdgeStatus, Walker
from cubictsp._model.problem import CubicProblem, Problem, Tour
from cubictsp._model.subproblem import Branch, Subproblem


def walker_for(problem: Problem, seed: int = 0) -> Walker:
    if isinstance(problem, CubicProblem):
        return CubicWalker(problem.n, seed)
    return GeneralWalker(problem.n, problem.m, seed)


def load(walker: Walker, problem: Problem, subproblem: Subproblem) -> None:
    """Begin a search of the tours that obey the subproblem's decisions."""
    if not subproblem.decisions and problem.m >= 2:
        walker.load(problem.n, problem.ends, problem.forced)  # a flag is a status too
        return
    forced, forbidden = subproblem.flags(problem.m)
    forced |= problem.forced
    if problem.m < 2 or (forced & forbidden).any():
        walker.clear()
    else:
        status = forced * np.uint8(EdgeStatus.FORCED) + forbidden * np.uint8(EdgeStatus.ABSENT)
        walker.load(problem.n, problem.ends, status)


def tour_of(walker: Walker) -> Tour:
    """The tour just found."""
    return np.sort(walker.tour())[::2].copy()


def left_to(walker: Walker, root: Subproblem) -> Subproblem | None:
    """What is left of a subproblem whose decisions make the root of this search."""
    decisions, branches = list(root.decisions), list(root.branches)
    for level in range(walker.depth):
        taken, *untried = walker.decisions_at(level)
        branches += [Branch(len(decisions), decision) for decision in untried]
        decisions.append(taken)
    stack = root._replace(decisions=tuple(decisions), branches=tuple(branches))
    return stack if walker.fresh else stack.backtracked()
