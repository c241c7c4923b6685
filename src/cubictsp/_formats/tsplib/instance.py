"""TSPLIB instances of type HCP, TSP or ATSP, with the slips that published files have."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from cubictsp._formats.blocks import Row, RowBlock, rows_of
from cubictsp._formats.detection import Evidence
from cubictsp._formats.directions import of_edge_list
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import check_header, coordinates, is_count
from cubictsp._formats.source import Source
from cubictsp._formats.tsplib.distances import Points, distances
from cubictsp._formats.tsplib.file import TsplibFile
from cubictsp._model.columns import WEIGHT, Column
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_COMPLETE

_REFUSED_TYPES = {
    "TOUR": "this is a tour, not a graph",
    "SOP": "a sequential ordering problem is not a travelling salesman problem",
    "CVRP": "a vehicle routing problem is not a travelling salesman problem",
}
_SECTIONS = ("EDGE_DATA", "EDGE_WEIGHT", "NODE_COORD", "DISPLAY_DATA", "FIXED_EDGES")
_DIMENSION = rb"(?im)^[ \t]*DIMEN[ST]ION[ \t]*:?[ \t]*(\d+)"


def evidence(source: Source) -> Evidence:
    words = (
        rb"(?im)^[ \t]*(?:DIMEN[ST]ION[ \t]*+(?::[ \t]*\d|\d+\s+[A-Z]+_)"
        rb"|(?:EDGE_DATA|NODE_COORD|TOUR)_SE\w+)"
    )
    return Evidence.KEYWORDS.given(re.search(words, source.start))


def read(source: Source) -> Iterator[Graph]:
    check_header(source, _DIMENSION)
    # A matrix is long, and its size can be refused from the lines above it.
    size, start = re.search(_DIMENSION, source.start), source.start.upper()
    if size and int(size[1]) > MOST_COMPLETE and b"EDGE_DATA_" not in start:
        has_only_points = b"NODE_COORD" in start and "EDGE_DATA_" not in source.text.upper()
        if b"EDGE_WEIGHT_SECTION" in start or has_only_points:
            _check_complete(source, int(size[1]))
    for part in source.parts(r"\A|(?<=\nEOF\n)(?=\s*NAME)"):
        yield _graph(TsplibFile(part))


def _graph(file: TsplibFile) -> Graph:
    _check_kind(file)
    n, is_listed = file.dimension(), "EDGE_DATA_SECTION" in file
    graph = _listed(file, n) if is_listed else _complete(file, n)
    are_arcs = is_listed and (file.word("TYPE") == "ATSP" or file.source.rows_are_arcs)
    if is_listed and not are_arcs:
        graph = of_edge_list(graph)
    points = _coordinates(file, "NODE_COORD_SECTION", graph)
    if not graph._columns and (found := distances(file, graph._ends, points)) is not None:
        there, back = found
        origin = file.word("EDGE_WEIGHT_TYPE") or "EXPLICIT"
        graph = replace(graph, _columns={WEIGHT: there}, _weight_origin=origin)
        if back is not None and not are_arcs:
            graph, are_arcs = _with_reverses(graph, back), True
    if points is None:
        points = _coordinates(file, "DISPLAY_DATA_SECTION", graph)
    fixed = np.array(_fixed_edges(file, graph, are_arcs), np.int32)
    graph = replace(graph, _positions=points, _fixed=fixed)
    return graph._as_arcs() if are_arcs else graph


def _check_kind(file: TsplibFile) -> None:
    kind = "TOUR" if "TOUR_SECTION" in file else file.word("TYPE")
    if kind in _REFUSED_TYPES:
        raise file.source.error(_REFUSED_TYPES[kind], file.lines.get("TYPE"))
    for key, line in file.lines.items():
        is_section = key.endswith("_SECTION") or file.has_numbers_below(key)
        if is_section and key.removesuffix("_SECTION") not in _SECTIONS:
            known = ", ".join(f"{name}_SECTION" for name in _SECTIONS)
            raise file.source.error(
                f"the section {key:.40} is not known, and may change the answer; delete it, or "
                f"spell it as one of {known}",
                line,
            )


def _check_complete(source: Source, n: int) -> None:
    if n > MOST_COMPLETE:
        raise source.error(
            f"with no EDGE_DATA_SECTION every two of the {n:,} vertices are joined, and the limit "
            f"for that is {MOST_COMPLETE:,}; use LKH for a good tour, or Concorde for a proof"
        )


def _complete(file: TsplibFile, n: int) -> Graph:
    if "NODE_COORD_SECTION" not in file and "EDGE_WEIGHT_SECTION" not in file:
        raise file.source.error("there is no EDGE_DATA_SECTION; is the file cut off?")
    _check_complete(file.source, n)
    if "EDGE_WEIGHT_SECTION" not in file and not file.word("EDGE_WEIGHT_TYPE"):
        raise file.source.error("the line 'EDGE_WEIGHT_TYPE : EUC_2D', or the like, is missing")
    top = next(file.rows("NODE_COORD_SECTION"), (0, [""]))[1]
    first = 0 if top[0] == "0" else 1
    ends = np.column_stack(np.triu_indices(n, 1))
    return Graph._of(range(first, first + n), ends, _source=file.source.name)


def _listed(file: TsplibFile, n: int) -> Graph:
    is_adjacency = file.word("EDGE_DATA_FORMAT") == "ADJ_LIST"
    rows = _adjacent_pairs(file) if is_adjacency else _pairs(file, "EDGE_DATA_SECTION")
    edges = EdgeRows(file.source, rows, width=3)
    return edges.with_vertices(edges.graph(**edges.optional_weights()), n, file.lines["DIMENSION"])


def _with_reverses(graph: Graph, back: Column) -> Graph:
    weights = np.concatenate([graph._columns[WEIGHT], back])
    ends = np.concatenate([graph._ends, graph._ends[:, ::-1]])
    return replace(graph, _ends=ends, _columns={WEIGHT: weights})


def _pairs(file: TsplibFile, section: str) -> Iterator[Row | RowBlock]:
    """Edges up to the closing -1: one a line, perhaps with a weight, or several a line."""
    closed = False
    # After two vertices, -1 is a weight only if the first edge has one too.
    top = [words for _, words in islice(file.rows(section), 2)]
    weighted = len(top) > 1 and len(top[0]) == 3 and (top[0][2] != "-1" or len(top[1]) == 3)
    for item in file.rows_and_blocks(section):
        is_plain = isinstance(item, RowBlock) and len(item.columns) < 4
        is_plain = is_plain and "-1" not in item[1][0] and "-1" not in item[1][-1]
        if is_plain and not closed:
            yield item
            continue
        for line, words in rows_of([item]):
            if closed and words != ["-1"]:
                raise file.source.error("more edges follow the -1 that ends their section", line)
            closed = words[0] == "-1" or (words[-1] == "-1" and (len(words) > 3 or not weighted))
            words = [] if words[0] == "-1" else words[:-1] if closed else words
            size = 3 if len(words) == 3 else 2
            yield from ((line, words[at : at + size]) for at in range(0, len(words), size))


def _adjacent_pairs(file: TsplibFile) -> Iterator[Row]:
    """A list ends at -1; or with its line, if only the last line has a -1."""
    rows = list(file.rows("EDGE_DATA_SECTION"))
    marked = [line for line, words in rows if "-1" in words and words != ["-1"]]
    lone = [line for line, words in rows[:-1] if words == ["-1"]]
    by_lines = len(rows) > 2 and not lone and marked in ([], [rows[-1][0]])
    vertex, line = None, 0
    for line, words in rows:
        for word in [*words, "-1"] if by_lines else words:
            if word == "-1":
                vertex = None
            elif vertex is None:
                vertex = word
            elif word == vertex:
                raise file.source.error(f"{word:.20} is its own neighbour; is a -1 missing?", line)
            else:
                yield line, [vertex, word]
    if vertex is not None and not (file.source.text.rstrip().endswith("EOF") and marked):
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


def _fixed_edges(file: TsplibFile, graph: Graph, are_arcs: bool) -> list[int]:
    if "FIXED_EDGES_SECTION" not in file:
        return []

    def pair_of(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(names if are_arcs else sorted(names))

    wanted = {
        pair_of(words[:2]): line for line, words in rows_of(_pairs(file, "FIXED_EDGES_SECTION"))
    }
    labels = graph._labels
    found: dict[tuple[str, ...], int] = {}
    touched = {name for pair in wanted for name in pair}
    near = np.array([str(label) in touched for label in labels], np.bool_)[graph._ends].all(axis=1)
    weights = graph._columns.get(WEIGHT, np.ones(len(graph._ends)))
    for edge in np.flatnonzero(near).tolist():
        pair = pair_of(str(labels[v]) for v in graph._ends[edge])
        if pair in wanted and weights[found.setdefault(pair, edge)] != weights[edge]:
            raise file.source.error("the fixed edge could be either of two edges", wanted[pair])
    for pair, line in wanted.items():
        if pair not in found or len(set(pair)) < 2:
            raise file.source.error(f"the fixed edge {'-'.join(pair):.60} is no edge", line)
    return sorted(found[pair] for pair in wanted)
