"""Put a tour in order and check it against the input, trusting nothing that an engine did."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.question import Edges
from cubictsp._api.rules import Rules
from cubictsp._model.columns import Column
from cubictsp._model.result import Number


class Walk(NamedTuple):
    vertices: NDArray[np.int32]  # from the start
    edges: Edges  # edge i leaves vertex i


def walk_along(rules: Rules, edges: Edges) -> Walk:
    """Follow a tour from the start towards its lower-numbered neighbour."""
    _require(len(edges) == rules.length and rules.allowed[edges].all(), "has wrong edges")
    # Half-edges 2 * i and 2 * i + 1 belong to edge i. A path is closed by one more edge.
    corners = rules.graph._ends[edges].ravel()
    if rules.ends is not None:
        corners = np.append(corners, np.array(rules.ends, np.int32))
    _require((np.bincount(corners, minlength=rules.n) == 2).all(), "misses a vertex")
    exits = np.flatnonzero(corners[: 2 * len(edges)] == rules.start)
    steps = _follow(corners, min(exits.tolist(), key=lambda half: corners[half ^ 1]))
    vertices = corners[steps]
    _require(np.bincount(vertices).max() == 1, "is not connected")
    walk = Walk(vertices, edges[steps[: len(edges)] // 2])
    _require(unmet_demand(rules, walk.edges) is None, "misses a forced edge")
    return walk


def unmet_demand(rules: Rules, edges: Edges) -> int | None:
    """The key of a forced pair or fixed edge that these edges lack, if there is one."""
    graph = rules.graph
    if not len(rules.required) and not len(graph._fixed):
        return None
    pairs = rules.required[~np.isin(rules.required, rules.keys(graph._ends[edges]))]
    fixed = graph._fixed[~np.isin(graph._fixed, edges)]
    return next(iter([*pairs[:1], *rules.keys(graph._ends[fixed[:1]])]), None)


def total(weights: Column) -> Number:
    """The exact sum of integers, or the correctly rounded sum of floats."""
    return math.fsum(weights.tolist()) if weights.dtype == np.float64 else sum(weights.tolist())


def _follow(corners: NDArray[np.int32], first: int) -> NDArray[np.intp]:
    """The half-edges by which n steps leave their vertices. Each vertex has two half-edges."""
    halves = np.arange(len(corners))
    sums = np.bincount(corners, halves).astype(np.intp)
    after = (sums[corners] - halves)[halves ^ 1].astype(np.int32).data
    half = first
    steps = [first, *[half := after[half] for _ in range(len(corners) // 2 - 1)]]
    return np.array(steps, np.intp)


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise RuntimeError(f"a bug in cubictsp, please report it: the tour found {fault}")
