"""What the user asks of a tour, in the numbers of the graph's own vertices and edges."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.convert import as_graph
from cubictsp._api.labels import Labels
from cubictsp._model.columns import DEFAULT_WEIGHT, Column
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.problem import LongArray
from cubictsp._model.result import Pair

Mask = NDArray[np.bool_]
Numbers = NDArray[np.intp]
Edges = NDArray[np.intp]  # numbers of the graph's edges
Ends: TypeAlias = tuple[int | None, int | None]  # the first and the last vertex; None if free


@dataclass(frozen=True, eq=False, repr=False)
class Rules:
    graph: Graph
    labels: Labels
    weight: str | None  # the name of the weights
    weights: Column
    allowed: Mask  # by edge: no loop, finite weight, not forbidden
    required: LongArray  # keys of the pairs of vertices that must follow each other
    ends: Ends | None  # of a path
    start: int | None  # the vertex to list first, if the user chose one

    @property
    def n(self) -> int:
        return len(self.graph._labels)

    @property
    def length(self) -> int:
        """The number of edges of a tour."""
        return self.n if self.ends is None else max(self.n - 1, 0)

    @property
    def given_ends(self) -> list[int]:
        return [end for end in self.ends or () if end is not None]

    @property
    def free_ends(self) -> int:
        return (self.ends or ()).count(None)

    @cached_property
    def degrees(self) -> Numbers:
        ends = self.graph._ends if self.allowed.all() else self.graph._ends[self.allowed]
        return np.bincount(ends.ravel(), minlength=self.n)

    @cached_property
    def is_cubic(self) -> bool:
        return not self.graph.directed and self.degrees.max(initial=0) <= 3

    def keys(self, pairs: Any) -> LongArray:
        return pair_keys(pairs, self.n, self.graph.directed)

    def pair_name(self, key: int) -> str:
        return self.labels.pair_name(*divmod(key, self.n))


def pair_keys(pairs: Any, n: int, directed: bool) -> LongArray:
    """One number for each pair of vertices, whose order counts only if `directed`."""
    u, v = np.asarray(pairs, np.int64).reshape(-1, 2).T
    return u * n + v if directed else np.minimum(u, v) * n + np.maximum(u, v)


def read_rules(
    graph: Any,
    *,
    weight: str | None = DEFAULT_WEIGHT,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    start: Any = None,
    ends: Pair | None = None,
) -> Rules:
    graph = as_graph(graph)._for_weight(weight)
    labels = Labels(graph)
    weights, present = graph._weights(weight)
    required = _keys_of(force, "force", labels, graph)
    banned = _keys_of(forbid, "forbid", labels, graph)
    allowed = present & (graph._ends[:, 0] != graph._ends[:, 1])
    first = None if start is None else labels.number(start, "start")
    path = None if ends is None else _path_ends(labels.ends(ends), first, graph)
    rules = Rules(graph, labels, weight, weights, allowed, required, path, first)
    if len(required) or len(banned) or len(graph._fixed):
        _apply_demands(rules, banned)
    return rules


def plain_rules(graph: Graph, ends: Ends | None) -> Rules:
    """For a graph of our own making, which has no loops and is to be taken just as it is."""
    weights, allowed = graph._weights(None)
    return Rules(graph, Labels(graph), None, weights, allowed, np.zeros(0, np.int64), ends, None)


def _keys_of(pairs: Any, argument: str, labels: Labels, graph: Graph) -> LongArray:
    if not isinstance(pairs, Iterable | None):
        raise InputError(f"{argument}: expected pairs of vertices (u, v), not {pairs!r:.60}")
    numbers = [labels.pair(pair, argument) for pair in (() if pairs is None else pairs)]
    if not numbers:
        return np.zeros(0, np.int64)
    return pair_keys(numbers, len(graph._labels), graph.directed)


def _path_ends(ends: Ends, start: int | None, graph: Graph) -> Ends:
    """A start that is not one of the given ends takes the place of a free first one."""
    s, t = ends
    if s is not None and s == t:
        raise InputError("ends: give two different vertices; leave it out to ask for a cycle")
    if start is None or start == s or (start == t and not graph.directed):
        return ends
    label = graph._labels[start]
    if start == t:
        raise InputError(f"start: the graph is directed, and the path is to end at {label!r}")
    if s is not None:
        raise InputError(f"start: a path begins at one of its ends, and {label!r} is neither")
    return start, t


def _apply_demands(rules: Rules, banned: LongArray) -> None:
    """Take the forbidden edges out of `rules.allowed`, and refuse demands that make no sense."""
    graph = rules.graph
    keys = rules.keys(graph._ends)
    demanded = np.concatenate([rules.required, keys[graph._fixed]])
    edge = "arc" if graph.directed else "edge"
    faults = [
        (banned[~np.isin(banned, keys)], "cannot forbid {}: it is not an {}"),
        (demanded[~np.isin(demanded, keys[rules.allowed])], "cannot force {}: it is not an {}"),
        (keys[graph._fixed[~rules.allowed[graph._fixed]]], "cannot force {}: its weight is inf"),
        (demanded[np.isin(demanded, banned)], "the {1} {0} is both forced and forbidden"),
    ]
    for culprits, message in faults:
        if len(culprits):
            raise graph._error(message.format(rules.pair_name(culprits[0]), edge))
    rules.allowed[np.isin(keys, banned)] = False
