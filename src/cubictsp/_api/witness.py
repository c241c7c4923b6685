"""Put a tour in order and check it against the input, trusting nothing that an engine did."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.rules import Edges, Rules
from cubictsp._kernel.euler import euler_walk
from cubictsp._model.columns import Column
from cubictsp._model.result import Number


class Walk(NamedTuple):
    vertices: NDArray[np.int32]  # from the start
    edges: Edges  # edge i leaves vertex i


def walk_along(rules: Rules, edges: Edges) -> Walk:
    """Follow a tour from its start: along the arcs, or towards the lower-numbered neighbour."""
    require(len(edges) == rules.length and rules.allowed[edges].all(), "has wrong edges")
    if not len(edges):
        return Walk(np.arange(rules.n, dtype=np.int32), edges)
    # Half-edges 2 * i and 2 * i + 1 belong to edge i. A path is closed by one more edge.
    corners = rules.graph._ends[edges].ravel()
    start = rules.start or 0
    if rules.ends is not None:
        first, last = ends_of(rules, corners)
        corners = np.append(corners, np.array([last, first], np.int32))
        start = first if rules.start is None else rules.start
    require((np.bincount(corners, minlength=rules.n) == 2).all(), "misses a vertex")
    exits = np.flatnonzero(corners[: 2 * len(edges)] == start).tolist()
    directed = rules.graph.directed
    steps = euler_walk(rules.n, corners, start, directed=False)
    require(len(steps) == rules.n, "is not connected")
    if steps[0] != min(exits, key=lambda half: half & 1 if directed else corners[half ^ 1]):
        steps = steps[::-1] ^ 1
    vertices = corners[steps]
    require(not directed or not (steps & 1).any(), "goes against an arc")
    walk = Walk(vertices, edges[steps[: len(edges)] // 2])
    require(unmet_demand(rules, walk.edges) is None, "misses a forced edge")
    return walk


def walk_through(rules: Rules, stops: NDArray[np.intp], edges: Edges) -> Walk:
    """Put in order a route's edges, each given as often as it is used. The first stop starts it."""
    corners = rules.graph._ends[edges].ravel()
    start = last = int(stops[0])
    if rules.ends is not None and len(edges):
        start, last = ends_of(rules, corners)
        if rules.start == last:
            start, last = last, start
    steps = euler_walk(rules.n, corners, start, rules.graph.directed)
    vertices = np.append(np.int32(start), corners[steps ^ 1])
    require(len(steps) == len(edges) and rules.allowed[edges].all(), "has wrong edges")
    require((vertices[:-1] == corners[steps]).all() and vertices[-1] == last, "is no walk")
    require(not rules.graph.directed or not (steps & 1).any(), "goes against an arc")
    require(np.isin(stops, vertices).all(), "misses a stop")
    return Walk(vertices[:-1] if rules.ends is None and len(edges) else vertices, edges[steps // 2])


def ends_of(rules: Rules, corners: NDArray[np.int32]) -> tuple[int, int]:
    """The first and last vertex of an open walk that has these ends of edges, in any order."""
    assert rules.ends is not None
    odd = np.flatnonzero(np.bincount(corners) % 2).tolist()
    require(len(odd) == 2, "has no two ends")
    s, t = rules.ends
    if rules.graph.directed:
        is_reversed = bool((corners[::2] == odd[0]).sum() < (corners[1::2] == odd[0]).sum())
    else:
        is_reversed = s == odd[1] or t == odd[0]
    first, last = odd[::-1] if is_reversed else odd
    require(s in (None, first) and t in (None, last), "has the wrong ends")
    return first, last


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


def require(condition: object, fault: str) -> None:
    if not condition:
        raise RuntimeError(f"a bug in cubictsp, please report it: the tour found {fault}")
