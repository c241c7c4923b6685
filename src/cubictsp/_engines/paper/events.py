"""What an observer of the search sees."""

from dataclasses import dataclass
from enum import StrEnum, auto


class EventKind(StrEnum):
    REDUCTION = auto()  # a rule has been applied
    BRANCHING = auto()  # the instance is reduced, and a circuit has been chosen
    BRANCH = auto()  # the circuit procedure has made one of the two children
    INFEASIBLE = auto()  # a leaf without a tour
    SOLVED = auto()  # a leaf with one


@dataclass(frozen=True)
class Event:
    kind: EventKind
    # The number of branchings above the instance.
    depth: int
    # The reduction, the cause of infeasibility, or how a leaf was solved.
    rule: str | None = None
    # The edges of the circuit, in order. Where no edge is forced it is trivial: a single edge.
    circuit: tuple[int, ...] = ()
    # Those of them that a branch has forced. It has deleted the others.
    included: tuple[int, ...] = ()


@dataclass(frozen=True)
class Snapshot:
    """An instance. Vertices keep their numbers; a 4-cut reduction uses edge numbers again."""

    vertices: tuple[int, ...]
    # For each edge number, the two ends and whether the edge is forced.
    edges: dict[int, tuple[int, int, bool]]
