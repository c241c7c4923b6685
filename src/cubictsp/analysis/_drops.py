"""How far the measure falls below a node of the search, set against the vector of a case."""

from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from cubictsp.analysis._cases import Case
from cubictsp.analysis._circuits import PlainCircuit, nontrivial_circuits
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._linear import Weights
from cubictsp.analysis._vectors import FIRST_LEVEL, Vector

Drops: TypeAlias = tuple[Fraction, ...]


@dataclass
class Node:
    """A reduced instance on which the search branches."""

    instance: PlainInstance
    measure: Fraction
    circuit: tuple[int, ...]
    cases: list[Case] = field(default_factory=list)
    branches: list["SeenBranch"] = field(default_factory=list)


@dataclass
class SeenBranch:
    included: Collection[int]
    child: Node | None = None  # none if it ends in a leaf

    @property
    def measure(self) -> Fraction:
        return self.child.measure if self.child else Fraction(0)


class Comparison(NamedTuple):
    vector: Vector
    drops: Drops  # in the order of the vector
    is_whole: bool = True  # false for the first level alone of Case 3.3, which gives no bound


def compare(node: Node, case: Case) -> Comparison:
    """The vector that a case claims, given what came of both branches, and what they gained."""
    deleting, including = sorted(node.branches, key=lambda branch: case.edge in branch.included)
    drops = node.measure - including.measure, node.measure - deleting.measure
    if not case.cx:
        return Comparison(case.vector, drops)
    child = including.child
    cx = child and _unchanged_cx(child.instance, case)
    if not cx and case.if_changed:
        return Comparison(case.if_changed, drops)
    if not child:
        return Comparison(case.vector, drops)
    if cx and set(cx.edges) != set(child.circuit):
        return Comparison(FIRST_LEVEL[case.vector], drops, is_whole=False)
    below = sorted(node.measure - branch.measure for branch in child.branches)
    return Comparison(case.vector, (*below, drops[1]))


def _unchanged_cx(instance: PlainInstance, case: Case) -> PlainCircuit | None:
    """Cx, if B1 has become a U-component that still has the same blocks along it."""
    if case.b1 is None or case.b1.vertices not in instance.u_components:
        return None
    circuits = nontrivial_circuits(instance, case.b1.vertices)
    return next((circuit for circuit in circuits if case.cx == set(circuit.blocks)), None)


@lru_cache(maxsize=4096)
def meets(drops: Drops, vector: Vector, weights: Weights) -> bool:
    """Entry by entry. The second level of Case 3.3 may also be more even than the vector is, in
    which case the vector still covers it (Section 2.4)."""
    *least, least_last = vector.at(weights)
    *seen, last = drops
    if len(seen) < len(least):  # Case 3.3 has come to a leaf one level early
        least = least[1:]
    return last >= least_last and seen[0] >= least[0] and sum(seen) >= sum(least)
