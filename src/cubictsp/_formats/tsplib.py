"""TSPLIB instances of type HCP or TSP, with the slips that published files have.

Source: G. Reinelt, "TSPLIB 95".
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from cubictsp._formats.blocks import Block, Row, rows_of
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import coordinates, is_count
from cubictsp._formats.source import Source
from cubictsp._formats.tsplib_distances import Points, distances
from cubictsp._formats.tsplib_file import TsplibFile
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.graph import Graph

_REFUSED_TYPES = {
    "TOUR": "this is a tour, not a graph",
    "ATSP": "an ATSP instance is directed, and only undirected graphs are solved",
    "SOP": "a sequential ordering problem is not a travelling salesman problem",
    "CVRP": "a vehicle routing problem is not a travelling salesman problem",
}


def read(source: Source) -> Iterator[Graph]:
    file = TsplibFile(source)
    if cause := _REFUSED_TYPES.get("TOUR" if "TOUR_SECTION" in file else file.word("TYPE")):
        raise source.error(cause, file.lines.get("TYPE"))
    n = file.dimension()
    edges = EdgeRows(source, _edge_rows(file, n), width=3)
    graph = edges.graph(edges.optional_weights())._without_reversals()
    graph = edges.with_vertices(graph, n, file.lines["DIMENSION"])
    points = _coordinates(file, "NODE_COORD_SECTION", graph)
    if not graph._columns and (weights := distances(file, graph._ends, points)) is not None:
        graph = replace(graph, _columns={DEFAULT_WEIGHT: weights})
    if points is None:
        points = _coordinates(file, "DISPLAY_DATA_SECTION", graph)
    yield replace(graph, _positions=points, _fixed=np.array(_fixed_edges(file, graph), np.int32))


def _edge_rows(file: TsplibFile, n: int) -> Iterator[Row | Block]:
    if "EDGE_DATA_SECTION" in file:
        is_adjacency = file.word("EDGE_DATA_FORMAT") == "ADJ_LIST"
        return _adjacent_pairs(file) if is_adjacency else _pairs(file, "EDGE_DATA_SECTION")
    if "NODE_COORD_SECTION" not in file and "EDGE_WEIGHT_SECTION" not in file:
        raise file.source.error("there is no EDGE_DATA_SECTION; is the file cut off?")
    if n > 4:
        raise file.source.error(
            f"with no EDGE_DATA_SECTION this is a complete graph, and vertex 1 has degree {n - 1}; "
            "cubictsp takes graphs of maximum degree 3"
        )
    return ((1, [str(u), str(v)]) for u, v in combinations(range(1, n + 1), 2))


def _pairs(file: TsplibFile, section: str) -> Iterator[Row | Block]:
    """Edges up to the closing -1: one a line, perhaps with a weight, or several a line."""
    closed = False
    for item in file.rows_and_blocks(section):
        is_plain = isinstance(item, Block) and len(item.columns) < 4 and "-1" not in item.columns[0]
        if is_plain and not closed:
            yield item
            continue
        for line, words in rows_of([item]):
            if closed and words != ["-1"]:
                raise file.source.error("more edges follow the -1 that ends their section", line)
            closed = words[0] == "-1" or (len(words) > 3 and words[-1] == "-1")
            words = [] if words[0] == "-1" else words[:-1] if closed else words
            size = 3 if len(words) == 3 else 2
            yield from ((line, words[at : at + size]) for at in range(0, len(words), size))


def _adjacent_pairs(file: TsplibFile) -> Iterator[Row]:
    vertex, line = None, 0
    for line, words in file.rows("EDGE_DATA_SECTION"):
        for word in words:
            if word == "-1":
                vertex = None
            elif vertex is None:
                vertex = word
            else:
                yield line, [vertex, word]
    if vertex is not None:
        raise file.source.error("the list does not end in -1; is the file cut off?", line)


def _coordinates(file: TsplibFile, section: str, graph: Graph) -> Points | None:
    if section not in file:
        return None
    points = {}
    for line, (name, *cells) in file.rows(section):
        point = coordinates(cells) or []
        if name != "-1":
            if not is_count(name) or len(point) not in (2, 3):
                raise file.source.error("expected a vertex and its 2 or 3 coordinates", line)
            points[int(name)] = point
    if set(points) != set(graph._labels) or len(set(map(len, points.values()))) != 1:
        raise file.source.error(
            "coordinates are missing, or are for no vertex", file.lines[section]
        )
    return np.array([points[v] for v in graph._labels], np.float64)  # type: ignore[index]


def _fixed_edges(file: TsplibFile, graph: Graph) -> list[int]:
    if "FIXED_EDGES_SECTION" not in file:
        return []
    rows = rows_of(_pairs(file, "FIXED_EDGES_SECTION"))
    wanted = {frozenset(words[:2]): line for line, words in rows}
    labels = graph._labels
    found: dict[frozenset[str], int] = {}
    touched = {name for pair in wanted for name in pair}
    near = np.array([str(label) in touched for label in labels], np.bool_)[graph._ends].all(axis=1)
    weights = graph._columns.get(DEFAULT_WEIGHT, np.ones(len(graph._ends)))
    for edge in np.flatnonzero(near).tolist():
        pair = frozenset(str(labels[v]) for v in graph._ends[edge])
        if pair in wanted and weights[found.setdefault(pair, edge)] != weights[edge]:
            raise file.source.error("the fixed edge could be either of two edges", wanted[pair])
    for pair, line in wanted.items():
        if pair not in found or len(pair) < 2:
            raise file.source.error(f"the fixed edge {'-'.join(sorted(pair))} is no edge", line)
    return sorted(found[pair] for pair in wanted)
