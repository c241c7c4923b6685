"""How the search for the cheapest tour writes down its open work.

A subproblem names one tree search and lists parts for it, one after the other. Each part is its
decisions on the input's edges, 2e + 1 to force edge e and 2e to forbid it, closed by the negative
number `floor - INFINITY`: none of its tours below the cost `floor` is still to be looked at.
"""

from enum import IntEnum
from typing import NamedTuple

from cubictsp._engines.interface import Subproblem
from cubictsp._engines.parts import Part
from cubictsp._kernel.presolve import Presolved
from cubictsp._model.problem import INFINITY


class Tree(IntEnum):
    BOUNDED = 0
    LINEAR = 1


class Handover(NamedTuple):
    tree: Tree
    # One holder of a run's subproblems also runs the other engines, on the whole problem.
    is_main: bool
    parts: list[Part]  # in terms of the presolved problem

    def write(self, presolved: Presolved) -> Subproblem:
        origin = presolved.origin.tolist()
        entries = [2 * self.tree + self.is_main]
        for floor, decisions in self.parts:
            entries += [2 * origin[decision >> 1] + (decision & 1) for decision in decisions]
            entries.append(_shifted(floor, presolved.offset) - INFINITY)
        return tuple(entries)

    @classmethod
    def read(cls, subproblem: Subproblem, presolved: Presolved) -> "Handover":
        """A decision on an edge that presolve has removed is dropped, which only adds tours."""
        forced = presolved.problem.forced.tolist()
        origins = enumerate(presolved.origin.tolist())
        edge_of = {origin: edge for edge, origin in origins if not forced[edge]}
        parts, decisions = [], []
        for entry in subproblem[1:]:
            if entry >= 0 and entry >> 1 in edge_of:
                decisions.append(2 * edge_of[entry >> 1] + (entry & 1))
            elif entry < 0:
                parts.append(Part(_shifted(entry + INFINITY, -presolved.offset), tuple(decisions)))
                decisions = []
        return cls(Tree(subproblem[0] >> 1), bool(subproblem[0] & 1), parts)


def _shifted(floor: int, offset: int) -> int:
    return floor if floor == -INFINITY else min(floor + offset, INFINITY - 1)
