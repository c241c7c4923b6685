"""The graphs of networkx, igraph and rustworkx, and networkx's views of edges."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cubictsp._formats.objects.arrays import from_array
from cubictsp._model.columns import WEIGHT, column_of, with_text_as_numbers
from cubictsp._model.errors import warn
from cubictsp._model.graph import Graph
from cubictsp._model.items import collect
from cubictsp._model.places import places

from_networkx = Graph.from_networkx


def from_edge_view(view: Any) -> Graph:
    """`G.edges`, with or without data. A multigraph's keys are no weights."""
    kind = type(view).__name__
    edges: Iterable[Any] = view
    if "Multi" in kind and ("Data" not in kind or view.keys):
        edges = ((u, v, *data) for u, v, _, *data in view)
    if "Data" not in kind and any(w is not None for *_, w in view(data=WEIGHT)):
        warn("G.edges leaves out the weights, so each edge weighs 1; pass G itself to use them")
    labels, ends, columns = collect(edges, ())
    columns = {name: with_text_as_numbers(column) for name, column in columns.items()}
    listed = Graph._of(labels, ends, _columns=columns)
    return listed._as_arcs() if kind.startswith(("Out", "In")) else listed


def from_igraph(graph: Any) -> Graph:
    """Vertices go by their attribute `name`, or else by their numbers."""
    attributes = graph.vs.attributes()
    names: list[Any] = next(
        (graph.vs[key] for key in ("name", "_nx_name") if key in attributes), []
    )
    listed = Graph._of(
        names if names and _are_labels(names) else range(graph.vcount()),
        graph.get_edgelist(),
        _columns={name: column_of(graph.es[name]) for name in graph.es.attributes()},
        **places(lambda name: graph.vs[name] if name in attributes else None),
    )
    return _directed_if(graph.is_directed(), listed)


def from_igraph_matrix(matrix: Any) -> Graph:
    return from_array(np.array(matrix.data))


def from_rustworkx(graph: Any) -> Graph:
    """Vertices go by their payloads if those can name them, or else by their indices.

    An edge's payload is its weight, or a dict of attributes.
    """
    indices, payloads = list(graph.node_indices()), list(graph.nodes())
    if payloads and all(isinstance(each, Mapping) for each in payloads):
        payloads = [each.get("__networkx_node__") for each in payloads]
    _, ends, columns = collect(graph.weighted_edge_list(), indices)
    if all(value is None for value in columns.get(WEIGHT, ())):
        columns.pop(WEIGHT, None)
    listed = Graph._of(payloads if _are_labels(payloads) else indices, ends, _columns=columns)
    return _directed_if(hasattr(graph, "in_degree"), listed)


def _directed_if(is_directed: bool, listed: Graph) -> Graph:
    columns = {name: with_text_as_numbers(column) for name, column in listed._columns.items()}
    listed = replace(listed, _columns=columns)._with_flagged_edges_fixed()
    return listed._as_arcs() if is_directed else listed


def _are_labels(names: Sequence[Hashable]) -> bool:
    try:
        return len(set(names) - {None}) == len(names)
    except TypeError:
        return False
