"""The subproblems of the search, and how they are written down.

A subproblem lists decisions: 2e + 1 forces edge e, and 2e forbids it. It may end with one negative
number, `floor - INFINITY`, which says that its tours below that cost have been looked at.
"""

from typing import NamedTuple

from cubictsp._engines.interface import Subproblem
from cubictsp._model.problem import INFINITY


class Part(NamedTuple):
    floor: int
    decisions: tuple[int, ...]

    @classmethod
    def decode(cls, subproblem: Subproblem) -> "Part":
        if subproblem and subproblem[-1] < 0:
            return cls(subproblem[-1] + INFINITY, tuple(subproblem[:-1]))
        return cls(-INFINITY, tuple(subproblem))

    def encode(self) -> Subproblem:
        if self.floor == -INFINITY:
            return self.decisions
        return (*self.decisions, self.floor - INFINITY)


WHOLE = (Part(-INFINITY, ()),)
