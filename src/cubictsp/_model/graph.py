"""A graph as the user gave it, before loops are dropped or degrees checked."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cubictsp._model import arcs
from cubictsp._model.columns import (
    DEFAULT_WEIGHT,
    WEIGHT,
    Column,
    Unchosen,
    WeightColumn,
    weights_of,
    with_text_as_numbers,
)
from cubictsp._model.errors import InputError, warn
from cubictsp._model.items import collect
from cubictsp._model.problem import IntArray

if TYPE_CHECKING:
    from cubictsp._model.mesh import Mesh

FIXED = "fixed_edge"  # the edge attribute that forces an edge
UNWEIGHTED = "no edge has a 'weight', so each weighs 1"
SAY_WHICH = (
    "say what is meant: --directed keeps both directions (directed=True in Python), and "
    "--undirected the cheaper one (Graph.undirected); for parallel edges, write their ends in "
    "the same order"
)
_MANY_ARCS = 100_000  # a sample of so many mostly shows that they are no edges


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Graph:
    """An immutable multigraph, directed or not, with the user's own vertex labels.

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
    _directed: bool = False  # whether the rows of `_ends` are arcs
    _columns: Mapping[str, Column] = field(default_factory=dict)  # edge values by name
    # Columns that a file offers in place of one with the default name. Two are one too many.
    _stand_ins: tuple[str, ...] = ()
    _doubt: str | None = None  # why the file does not show whether it has weights
    _warning: str | None = None  # what the default weights pass over, though it may be meant
    _note: str | None = None  # how else the file can be read
    # Numbers of the edges that the file itself forces.
    _fixed: IntArray = field(default_factory=lambda: np.zeros(0, np.int32))
    _positions: NDArray[np.float64] | None = None  # shape (n, 2) or (n, 3)
    _degrees: NDArray[np.float64] | None = None  # longitude and latitude, where they are known
    _mesh: "Mesh | None" = None
    # The columns in which the two directions of some edge differ, each with an example, and the
    # graph from before they were merged. That is directed if the input said so.
    _asymmetric: Mapping[str, str] = field(default_factory=dict)
    _unmerged: "Graph | None" = None
    _format: str | None = None  # of the file
    _weight_origin: str | None = None  # what the default weights are, if no named column
    _units: Mapping[str, str] = field(default_factory=dict)  # of the columns that stated one
    _advice: str | None = None  # what the reader knows that may explain why there is no tour
    _source: str | None = None  # where it came from, for messages

    def __post_init__(self) -> None:
        if not isinstance(self._labels, range):
            object.__setattr__(self, "_labels", tuple(self._labels))

    @classmethod
    def from_edges(
        cls, edges: Iterable[Any], vertices: Iterable[Hashable] = (), *, directed: bool = False
    ) -> "Graph":
        """Build from `(u, v)`, `(u, v, weight)` or `(u, v, {name: value})` items.

        `vertices` may add vertices without edges. One edge given in both directions with the
        same weight is one edge; any other repeat is a parallel edge. With `directed`, each item
        is an arc from u to v.
        """
        labels, ends, columns = collect(edges, vertices)
        listed = cls._of(labels, ends, _columns=columns)
        return listed._as_arcs() if directed else listed._without_reversals()

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """Convert any networkx graph.

        Edge attributes become weights to choose from, and `fixed_edge=True` forces an edge. The
        node attribute `pos`, or `x` and `y`, gives coordinates.
        """
        from cubictsp._model.places import places

        def attribute(name: str) -> list[Any] | None:
            is_there = len(graph) and name in graph.nodes[next(iter(graph))]
            return [value for _, value in graph.nodes(data=name)] if is_there else None

        labels, ends, columns = collect(graph.edges(data=True), graph)
        columns = {name: with_text_as_numbers(column) for name, column in columns.items()}
        listed = cls._of(
            labels, ends, _columns=columns, **places(attribute, graph.graph.get("crs"))
        )
        listed = listed._with_flagged_edges_fixed()
        return listed._as_arcs() if graph.is_directed() else listed

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs. Arcs that all have a reverse of equal weight are not."""
        return self._directed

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

    def undirected(self) -> "Graph":
        """The graph with its directions forgotten. Of two opposite arcs the cheaper stays.

        >>> arcs = Graph.from_edges([(0, 1, 5), (1, 0, 3), (1, 2, 4)], directed=True)
        >>> arcs.undirected().weights()
        (3, 4)
        """
        if self._unmerged is None and not self._directed:
            return self
        listed = self._unmerged or self
        return replace(
            listed._merging(listed._opposite_pairs(DEFAULT_WEIGHT)), _format=self._format
        )

    def to_networkx(self) -> Any:
        """A new `networkx.Graph` or `DiGraph`; with parallel edges, a multigraph of that kind."""
        import networkx as nx

        edges = self.edges
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self._directed else (nx.Graph, nx.MultiGraph)
        graph = kinds[len(set(edges if self._directed else map(frozenset, edges))) < len(edges)]()
        graph.add_nodes_from(self._labels)
        if self._positions is not None:
            points = map(tuple, self._positions.tolist())
            nx.set_node_attributes(graph, dict(zip(self._labels, points, strict=True)), "pos")
        columns = {n: c.tolist() for n, c in self._columns.items() if n not in self._asymmetric}
        if len(self._stand_ins) == 1 and self._stand_ins[0] in columns:
            columns[WEIGHT] = columns[self._stand_ins[0]]
        data = [
            {name: values[edge] for name, values in columns.items() if values[edge] is not None}
            for edge in range(len(edges))
        ]
        for edge in self._fixed:
            data[edge][FIXED] = True
        graph.add_edges_from((u, v, values) for (u, v), values in zip(edges, data, strict=True))
        return graph

    def __repr__(self) -> str:
        return f"<Graph{'' if self._source is None else f' of {self._source}'}: {self._size()}>"

    def _size(self, style: str = "") -> str:
        n, m, edge = len(self._labels), len(self._ends), "arc" if self._directed else "edge"
        return (
            f"{n:{style}} {'vertex' if n == 1 else 'vertices'}, {m:{style}} {edge}{'s' * (m != 1)}"
        )

    @classmethod
    def _of(cls, labels: Sequence[Hashable], ends: ArrayLike, **fields: Any) -> "Graph":
        """Build from pairs of vertex numbers, taken as they are."""
        pairs = np.ascontiguousarray(ends, np.int32).reshape(-1, 2)
        return cls(_labels=labels, _ends=pairs, **fields)

    def _for_weight(self, name: str | None) -> "Graph":
        """The graph to solve with the weights `name`: directed only if directions matter then."""
        self._warn_of_other_weights(name)
        return self._oriented(name)

    def _oriented(self, name: str | None) -> "Graph":
        if self._directed:
            return self._as_arcs(name)
        differs = not self._asymmetric.keys().isdisjoint(self._names_for(name))
        if differs and self._unmerged and self._unmerged._directed:
            return self._unmerged._as_arcs(name)  # parallel arcs may pair off otherwise now
        return self

    def _weights(self, name: str | None) -> WeightColumn:
        """The checked weights under `name`; all 1 for None, or for a default that no edge has."""
        names = self._names_for(name)
        if name == WEIGHT and self._doubt:
            raise self._error(self._doubt)
        if len(names) > 1:
            raise self._error(
                f"any of the columns {', '.join(map(repr, names))} could hold the "
                "weights; choose one with --weight (weight= in Python)"
            )
        if names and names[0] in self._asymmetric:
            raise self._error(f"{self._asymmetric[names[0]]}; {SAY_WHICH}")
        if names:
            return weights_of(self._columns[names[0]], self._describe_edge)
        if name is not None and name != WEIGHT:
            known = ", ".join(map(repr, self._columns)) or "none"
            raise self._error(f"no edge has a weight named {name!r} (names here: {known})")
        return weights_of(np.ones(len(self._ends), np.int64), self._describe_edge)

    def _names_for(self, name: str | None) -> tuple[str, ...]:
        """The columns that `name` may mean."""
        if name == WEIGHT and self._stand_ins:
            return self._chosen_by(name) or self._stand_ins
        return (name,) if name is not None and name in self._columns else ()

    def _chosen_by(self, name: str | None) -> tuple[str, ...]:
        """The column `weight` or `Weight`, if a caller has asked for it in so many words."""
        if name != WEIGHT or isinstance(name, Unchosen):
            return ()
        return tuple(each for each in (WEIGHT, WEIGHT.title()) if each in self._columns)[:1]

    def _likely_names(self, name: str | None) -> Sequence[str]:
        """The same; or if there are none, the column that is likeliest to be chosen later."""
        return self._names_for(name) or self._unused_weights(name)[:1]

    def _unused_weights(self, name: str | None) -> list[str]:
        """The columns that the user may have taken for the default weights, though none is."""
        if name != WEIGHT or not self._columns or self._names_for(name):
            return []
        from cubictsp._model.column_names import possible_weights

        return possible_weights(self._columns)

    def _warn_of_other_weights(self, name: str | None) -> None:
        if name == WEIGHT and self._warning and not self._chosen_by(name):
            warn(self._located(self._warning))
        elif others := self._unused_weights(name):
            advice = f"pass weight={others[0]!r} to use that attribute, or weight=None for none"
            warn(self._located(f"{UNWEIGHTED}; {advice}"))

    def _error(self, cause: str) -> InputError:
        return InputError(self._located(cause))

    def _located(self, text: str) -> str:
        return text if self._source is None else f"{self._source}: {text}"

    def _describe_edge(self, edge: int) -> str:
        return self._located(self._edge_name(edge))

    def _edge_name(self, edge: int) -> str:
        u, v = (self._labels[end] for end in self._ends[edge])
        return f"the arc {u!r}->{v!r}" if self._directed else f"the edge {u!r}-{v!r}"

    def _with_flagged_edges_fixed(self) -> "Graph":
        flags = self._columns.get(FIXED, ())
        fixed = np.flatnonzero([isinstance(f, Integral | np.bool_) and bool(f) for f in flags])
        return replace(self, _fixed=fixed.astype(np.int32))

    def _as_arcs(self, name: str | None = DEFAULT_WEIGHT) -> "Graph":
        """Take the rows as arcs. If each has a reverse of equal weight, the two are one edge."""
        listed = self if self._directed else replace(self, _directed=True)
        if len(self._ends) > _MANY_ARCS and self._sample()._reversals(name) is None:
            return listed
        pairs = self._reversals(name)
        return listed if pairs is None else listed._merging_reversibly(pairs)

    def _sample(self) -> "Graph":
        """All the edges between a few of the pairs of vertices."""
        rows = np.flatnonzero((self._ends[:, 0] ^ self._ends[:, 1]) & 127 == 1)
        columns = {name: column[rows] for name, column in self._columns.items()}
        return replace(self, _ends=self._ends[rows], _columns=columns)

    def _reversals(self, name: str | None) -> arcs.Pairs | None:
        """None unless each arc has a reverse of equal weight."""
        pairs = self._opposite_pairs(name)
        differs = len(arcs.one_way(self._ends, pairs)) or self._unequal(pairs, name).any()
        return None if differs else pairs

    def _without_reversals(self) -> "Graph":
        """Drop each edge that repeats another backwards, with the same weight."""
        pairs = self._opposite_pairs(DEFAULT_WEIGHT)
        for name in self._names_for(DEFAULT_WEIGHT) or self._columns:
            column = self._columns[name]
            pairs = pairs[arcs.agree(column, pairs)]
        return self._merging(pairs, cheaper=False) if len(pairs) else self

    def _opposite_pairs(self, name: str | None) -> arcs.Pairs:
        weights = [self._columns[each] for each in self._likely_names(name)]
        return arcs.best_pairs(self._ends, self._columns, weights)

    def _unequal(self, pairs: arcs.Pairs, name: str | None) -> NDArray[np.bool_]:
        differ = np.zeros(len(pairs), np.bool_)
        for each in self._names_for(name):
            differ |= arcs.unequal(self._columns[each], pairs)
        return differ

    def _merging_reversibly(self, pairs: arcs.Pairs) -> "Graph":
        """Make each pair one edge, but keep the rows for the columns in which some pair differs."""
        asymmetric = {}
        for name, column in self._columns.items():
            for there, back in pairs[arcs.unequal(column, pairs)][: name != FIXED]:
                u, v = (self._labels[end] for end in self._ends[there])
                a, b = column[[there, back]].tolist()
                asymmetric[name] = f"the edge {u!r}-{v!r} weighs {a} one way and {b} the other"
        merged = self._merging(pairs, cheaper=False)
        return replace(merged, _asymmetric=asymmetric, _unmerged=self) if asymmetric else merged

    def _merging(self, pairs: arcs.Pairs, cheaper: bool = True) -> "Graph":
        """Make each pair one edge: the earlier, or with `cheaper` the best of both."""
        rows = np.arange(len(self._ends))  # the row that gives each edge its direction and text
        if cheaper and (names := self._likely_names(DEFAULT_WEIGHT)):
            later = pairs[arcs.later_is_cheaper(self._columns[names[0]], pairs)]
            rows[later[:, 0]] = later[:, 1]
        kept = arcs.unpaired(len(rows), pairs[:, 1])
        columns = {
            name: arcs.least(column, pairs, rows)[kept] if cheaper else column[kept]
            for name, column in self._columns.items()
        }
        is_fixed = np.zeros(len(rows), np.bool_)
        is_fixed[self._fixed] = True
        is_fixed[pairs[:, 0]] |= is_fixed[pairs[:, 1]]
        fixed = np.flatnonzero(is_fixed[kept]).astype(np.int32)
        ends = self._ends[rows[kept]]
        return replace(self, _ends=ends, _directed=False, _columns=columns, _fixed=fixed)

    def _refusing_one_way(self, advice: str) -> "Graph":
        """For lists of neighbours that name each edge at both its ends."""
        pairs = self._opposite_pairs(DEFAULT_WEIGHT)
        for u, v in self._ends[arcs.one_way(self._ends, pairs)[:1]]:
            raise self._error(
                f"{self._labels[u]!r} leads to {self._labels[v]!r} but not back; {advice}"
            )
        return self._merging_reversibly(pairs)
