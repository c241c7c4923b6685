"""A short proof that a problem has no tour."""

from enum import StrEnum, auto
from typing import NamedTuple


class ObstacleKind(StrEnum):
    """What stands in the way, and what an obstacle's vertices and edges then are."""

    TOO_FEW_VERTICES = auto()  # fewer than two
    LOW_DEGREE = auto()  # a vertex, and its edges: fewer than two
    THREE_FORCED = auto()  # a vertex, and its three forced edges
    FORCED_SUBTOUR = auto()  # a cycle of forced edges that misses some vertex
    DISCONNECTED = auto()  # the smallest component
    BRIDGE = auto()  # the smaller side, and the one edge that leaves it
    CUT_VERTEX = auto()  # the vertex first, then a part that only it joins to the rest
    PARITY = auto()  # vertices, and the edges that leave them: all forced, and odd in number
    UNBALANCED_BIPARTITE = auto()  # the larger class, which has no edge inside it


class Obstacle(NamedTuple):
    """Vertices and edges are given by their numbers in the problem."""

    kind: ObstacleKind
    vertices: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
