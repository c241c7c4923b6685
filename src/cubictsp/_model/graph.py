"""A graph as the user gave it, before loops are dropped or degrees checked."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cubictsp._model import arcs
from cubictsp._model.columns import DEFAULT_WEIGHT, Column, Weights, column_of, weights_of
from cubictsp._model.errors import InputError
from cubictsp._model.problem import IntArray

FIXED = "fixed_edge"  # the edge attribute that forces an edge
_DIRECTED = ": the input is directed and not symmetric, and only undirected graphs are solved"


class Mesh(NamedTuple):
    """The surface whose dual a graph is: vertex v is triangle v."""

    points: NDArray[np.float64]  # shape (p, 3)
    triangles: IntArray  # shape (n, 3), rows of `points`


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Graph:
    """An immutable undirected multigraph with the user's own vertex labels.

    Get one from `cubictsp.read`, `Graph.from_edges` or `Graph.from_networkx`.

    >>> graph = Graph.from_edges([("a", "b", 2), ("b", "c", 3), ("c", "a", 4)])
    >>> graph
    <Graph: 3 vertices, 3 edges>
    >>> graph.edges
    (('a', 'b'), ('b', 'c'), ('c', 'a'))
    >>> graph.weights()
    (2, 3, 4)
    """

    _labels: Sequence[Hashable]  # by vertex number; a range where that will do
    _ends: IntArray  # shape (m, 2), vertex numbers; an edge listed in both directions is here once
    _columns: Mapping[str, Column] = field(default_factory=dict)  # edge values by name
    # Columns that a file offers in place of one with the default name. Two are one too many.
    _stand_ins: tuple[str, ...] = ()
    # Numbers of the edges that the file itself forces.
    _fixed: IntArray = field(default_factory=lambda: np.zeros(0, np.int32))
    _positions: NDArray[np.float64] | None = None  # shape (n, 2) or (n, 3)
    _mesh: Mesh | None = None
    _source: str | None = None  # where it came from, for messages

    def __post_init__(self) -> None:
        if not isinstance(self._labels, range):
            object.__setattr__(self, "_labels", tuple(self._labels))

    @classmethod
    def from_edges(cls, edges: Iterable[Any], vertices: Iterable[Hashable] = ()) -> "Graph":
        """Build from `(u, v)`, `(u, v, weight)` or `(u, v, {name: value})` items.

        `vertices` may add vertices without edges. One edge given in both directions with the
        same weight is one edge; any other repeat is a parallel edge.
        """
        return _collect(edges, vertices)._without_reversals()

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """Convert any networkx graph. A directed one needs the reverse of each arc.

        Edge attributes become weights to choose from, `fixed_edge=True` forces an edge, and the
        node attribute `pos` gives coordinates.
        """
        result = _collect(graph.edges(data=True), graph)
        result = replace(result, _positions=_coordinates([p for _, p in graph.nodes(data="pos")]))
        return (result._undirected() if graph.is_directed() else result)._with_flagged_edges_fixed()

    @property
    def vertices(self) -> Sequence[Hashable]:
        """The label of each vertex."""
        return self._labels

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The ends of each edge, loops and parallel edges included."""
        labels = self._labels
        return tuple((labels[u], labels[v]) for u, v in self._ends.tolist())

    def weights(self, name: str | None = DEFAULT_WEIGHT) -> tuple[int | float, ...]:
        """The weight of each edge, in the order of `edges`, as `solve(weight=name)` sees it."""
        values, present = self._weights(name)
        return tuple(np.where(present, values.astype(object), np.inf).tolist())

    def to_networkx(self) -> Any:
        """A new `networkx.Graph`, or `networkx.MultiGraph` if there are parallel edges."""
        import networkx as nx

        edges = self.edges
        graph = nx.Graph() if len(set(map(frozenset, edges))) == len(edges) else nx.MultiGraph()
        graph.add_nodes_from(self._labels)
        if self._positions is not None:
            points = map(tuple, self._positions.tolist())
            nx.set_node_attributes(graph, dict(zip(self._labels, points, strict=True)), "pos")
        columns = {name: column.tolist() for name, column in self._columns.items()}
        if len(self._stand_ins) == 1:
            columns[DEFAULT_WEIGHT] = columns[self._stand_ins[0]]
        data = [
            {name: values[edge] for name, values in columns.items() if values[edge] is not None}
            for edge in range(len(edges))
        ]
        for edge in self._fixed:
            data[edge][FIXED] = True
        graph.add_edges_from((u, v, values) for (u, v), values in zip(edges, data, strict=True))
        return graph

    def __repr__(self) -> str:
        n, m = len(self._labels), len(self._ends)
        size = f"{n} {'vertex' if n == 1 else 'vertices'}, {m} {'edge' if m == 1 else 'edges'}"
        return f"<Graph: {size}>" if self._source is None else f"<Graph of {self._source}: {size}>"

    @classmethod
    def _of(cls, labels: Sequence[Hashable], ends: ArrayLike, **fields: Any) -> "Graph":
        """Build from pairs of vertex numbers, taken as they are."""
        pairs = np.ascontiguousarray(ends, np.int32).reshape(-1, 2)
        return cls(_labels=labels, _ends=pairs, **fields)

    def _weights(self, name: str | None) -> Weights:
        """The checked weights under `name`; all 1 for None, or for a default that no edge has."""
        if name == DEFAULT_WEIGHT and self._stand_ins:
            if len(self._stand_ins) > 1:
                raise self._error(
                    f"any of the columns {', '.join(map(repr, self._stand_ins))} could hold the "
                    "weights; choose one with --weight (weight= in Python)"
                )
            name = self._stand_ins[0]
        if name is not None and name in self._columns:
            return weights_of(self._columns[name], self._describe_edge)
        if name is not None and name != DEFAULT_WEIGHT:
            known = ", ".join(map(repr, self._columns)) or "none"
            raise self._error(f"no edge has a weight named {name!r} (names here: {known})")
        return weights_of(np.ones(len(self._ends), np.int64), self._describe_edge)

    def _error(self, cause: str) -> InputError:
        return InputError(self._located(cause))

    def _located(self, text: str) -> str:
        return text if self._source is None else f"{self._source}: {text}"

    def _describe_edge(self, edge: int) -> str:
        u, v = self._ends[edge]
        return self._located(f"the edge {self._labels[u]!r}-{self._labels[v]!r}")

    def _with_flagged_edges_fixed(self) -> "Graph":
        flags = self._columns.get(FIXED, ())
        fixed = np.flatnonzero([isinstance(f, Integral | np.bool_) and bool(f) for f in flags])
        return replace(self, _fixed=fixed.astype(np.int32))

    def _keeping(self, edges: NDArray[np.intp]) -> "Graph":
        assert not len(self._fixed)
        columns = {name: column[edges] for name, column in self._columns.items()}
        return replace(self, _ends=self._ends[edges], _columns=columns)

    def _without_reversals(self) -> "Graph":
        """Drop each edge that repeats another backwards, with the same weight."""
        names = [DEFAULT_WEIGHT] if DEFAULT_WEIGHT in self._columns else self._stand_ins
        keys = [self._columns[name] for name in names or self._columns]
        pairs = arcs.opposite_pairs(self._ends, keys)
        return self._merging(pairs) if len(pairs) else self

    def _undirected(self, cause: str = _DIRECTED) -> "Graph":
        """Take the edges as arcs, and merge each with its reverse, which must exist."""
        pairs = arcs.symmetric_pairs(self._ends, self._columns)
        for u, v in self._ends[arcs.unpaired(len(self._ends), pairs)]:
            if u != v:
                raise self._error(
                    f"{self._labels[u]!r} leads to {self._labels[v]!r} but not back{cause}"
                )
        return self._merging(pairs)

    def _merging(self, pairs: NDArray[np.intp]) -> "Graph":
        columns = {n: arcs.marked_where_asymmetric(c, pairs) for n, c in self._columns.items()}
        return replace(self, _columns=columns)._keeping(arcs.unpaired(len(self._ends), pairs[:, 1]))


def _collect(edges: Iterable[Any], vertices: Iterable[Hashable]) -> Graph:
    numbers = {label: number for number, label in enumerate(dict.fromkeys(vertices))}
    ends: list[int] = []
    values: dict[str, list[object]] = {}
    for index, edge in enumerate(edges):
        try:
            u, v, data = _unpack(edge)
            ends += numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))
        except (TypeError, ValueError):
            raise InputError(
                f"item {index} of the edges is {edge!r:.60}; "
                "expected (u, v) or (u, v, weight) with hashable labels"
            ) from None
        for name, value in data:
            column = values.setdefault(name, [])
            column += [None] * (index - len(column))
            column.append(value)
    m = len(ends) // 2
    columns = {name: column_of(some + [None] * (m - len(some))) for name, some in values.items()}
    return Graph._of(tuple(numbers), ends, _columns=columns)


def _unpack(edge: Any) -> tuple[Hashable, Hashable, Iterable[tuple[str, object]]]:
    if isinstance(edge, str | bytes | dict):
        raise TypeError
    if len(edge) == 2:
        u, v = edge
        return u, v, ()
    u, v, data = edge
    return u, v, data.items() if hasattr(data, "items") else [(DEFAULT_WEIGHT, data)]


def _coordinates(points: list[Any]) -> NDArray[np.float64] | None:
    """The points as an array, if each is finite and all are in the plane or all in space."""
    try:
        array = np.array(points, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape[1:] in ((2,), (3,)) and np.isfinite(array).all() else None
