"""How the plain search writes down a part of the tours, or a whole stack of parts in linear space.

An entry 2e forbids edge e and 2e + 1 forces it. These decisions together make the *last part*.
A negative entry ~d is an *open branch*: one more part, made by the decisions before it and by d.
So (4, ~6, 8) holds the tours without edges 2 and 4, and the tours without edges 2 and 3.
"""

import numpy as np

from cubictsp._engines.interface import Subproblem
from cubictsp._engines.walk.walker import Walker
from cubictsp._model.problem import ByteArray, IntArray, Problem


def last_part(subproblem: Subproblem, m: int) -> tuple[ByteArray, ByteArray]:
    """For each of the m edges, whether the last part forces it and whether it forbids it."""
    decided = np.zeros(2 * m, np.uint8)
    decided[[entry for entry in subproblem if entry >= 0]] = True
    return decided[1::2].copy(), decided[::2].copy()


def restrict(problem: Problem, subproblem: Subproblem) -> tuple[Problem, IntArray] | None:
    """The last part as `Problem.restricted` gives it, or None if its decisions clash."""
    forced, forbidden = last_part(subproblem, problem.m)
    if ((forced | problem.forced) & forbidden).any():
        return None
    return problem.restricted(np.flatnonzero(forced), np.flatnonzero(forbidden))


def without_last_part(subproblem: Subproblem) -> Subproblem | None:
    """The other parts, or None if there are none."""
    for position in reversed(range(len(subproblem))):
        if subproblem[position] < 0:
            return (*subproblem[:position], ~subproblem[position])
    return None


def still_open(subproblem: Subproblem, walker: Walker) -> Subproblem | None:
    """What is left, if anything, of a subproblem whose last part this walker is searching."""
    stack = (*subproblem, *walker.open_branches())
    return stack if walker.fresh else without_last_part(stack)


def first_open(subproblem: Subproblem) -> int | None:
    """The position of the open branch with the fewest decisions, if there is any."""
    return next((position for position, entry in enumerate(subproblem) if entry < 0), None)


def open_part(subproblem: Subproblem, position: int) -> Subproblem:
    """The part that the open branch at this position stands for."""
    return (*(entry for entry in subproblem[:position] if entry >= 0), ~subproblem[position])
