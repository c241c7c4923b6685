"""Read graphs from text, and compare them regardless of the order of edges and of their ends."""

import io

from cubictsp._formats import read, read_all
from cubictsp._model.columns import DEFAULT_WEIGHT

K = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4), ("a", "c", 10), ("b", "d", 20)]
NUMBERED_K = [("abcd".index(u) + 1, "abcd".index(v) + 1, w) for u, v, w in K]


def as_file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def parse(content, format=None):
    return read(as_file(content), format)


def parse_all(content, format=None):
    return list(read_all(as_file(content), format))


def rows(template, edges=K):
    """A line for each edge; the template may use {u}, {v}, {w} and the row's number {i}."""
    lines = (template.format(u=u, v=v, w=w, i=i) for i, (u, v, w) in enumerate(edges))
    return "\n".join(lines) + "\n"


def unweighted(edges):
    return [(u, v, 1) for u, v, *_ in edges]


def canonical(edges):
    return sorted((*sorted([repr(u), repr(v)]), w) for u, v, w in edges)


def edges_of(graph, weight=DEFAULT_WEIGHT):
    pairs = zip(graph.edges, graph.weights(weight), strict=True)
    return canonical((u, v, w) for (u, v), w in pairs)


def arcs_of(graph, weight=DEFAULT_WEIGHT):
    assert graph.directed
    return sorted((u, v, w) for (u, v), w in zip(graph.edges, graph.weights(weight), strict=True))
