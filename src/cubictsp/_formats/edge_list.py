"""Edge lists and CSV: a row `u v [weight ...]` for each edge."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from cubictsp._formats.edge_list_layout import IF_AN_EDGE, Layout, is_row_number, layout_of, plain
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import is_count, vertex_count
from cubictsp._formats.rows import Row, Table
from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT, Column, column_of
from cubictsp._model.graph import Graph

_LINKS = ("-", "--", "<->", "->", "\u2013", "\u2014")
_END_MARKS = (["-1"], ["EOF"], ["END"])


def read(source: Source) -> Iterator[Graph]:
    yield graph_of(Table(source))


def graph_of(table: Table) -> Graph:
    source = table.source
    if not table.sample:
        raise source.error("the file is empty: it holds no graph")
    layout = layout_of(table)
    body = table.sample[layout.skipped :]
    if not body:
        raise source.error(
            "no edge follows; this is no graph in a known format", table.sample[-1][0]
        )
    if len(body[0][1]) == 2 and all(map(is_count, body[0][1])) and _may_count(layout, body):
        edges = _edges(table, layout, layout.skipped + 1)
        if _are_counts(body[0], edges, weighted=all(len(row) > 2 for _, row in body[1:])):
            return _counted(table, layout, edges, body[0])
    edges = _edges(table, layout, layout.skipped)
    return _counted(table, layout, edges, None)


def edge_list_text(graph: Graph) -> bytes:
    """An `n m` line, then the edges by vertex number, with their weights if they have any."""
    columns = [*graph._ends.T.tolist(), *([graph.weights()] if graph._columns else [])]
    row = " ".join(["%r"] * len(columns)) + "\n"
    rows = "".join(row % fields for fields in zip(*columns, strict=True))
    return f"{len(graph._labels)} {len(graph._ends)}\n{rows}".encode()


def _may_count(layout: Layout, body: list[Row]) -> bool:
    """A cheap test that spares most files without an `n m` line a second reading."""
    n = int(body[0][1][0])
    if all(len(row) > 2 for _, row in body[1:]):
        return len(body) > 1 or (body[0][1][1] == "0" and not layout.names)
    named = {name for _, row in body[1:] for name in row[:2]}
    return not layout.names and not layout.counts and n >= len(named) - 1


def _are_counts(row: Row, edges: EdgeRows, weighted: bool) -> bool:
    """Whether a first row of two whole numbers is `n m` rather than an edge."""
    line, (n, m) = row[0], map(int, row[1])
    labels = edges.labels
    are_vertices = n in labels and m in labels
    if weighted or (labels and isinstance(labels[0], str)):
        return not are_vertices or n >= len(labels)
    if not are_vertices:
        fits = m in (len(edges), len(edges) / 2) and n >= len(labels) - 1
        return fits or (n >= max(3, len(labels), labels[-1]) and m not in labels and m >= n)  # type: ignore[call-overload]
    if n != len(labels) or m != len(edges):
        return n == m > len(edges)
    degrees = np.bincount(edges.ends.ravel())
    if n != m and degrees[labels.index(n)] == degrees[labels.index(m)] == 1:
        raise edges.source.error(
            f"'{n} {m}' could count the vertices and edges or be an edge; if it counts them, "
            f"delete it; {IF_AN_EDGE}",
            line,
        )
    return True


def _counted(table: Table, layout: Layout, edges: EdgeRows, both: Row | None) -> Graph:
    """The graph, checked against the counts above it: `n m`, or either or both on a line each."""
    counts = [(both[0], cell) for cell in both[1]] if both else []
    counts = counts or [(line, fields[0]) for line, fields in layout.counts]
    columns, stand_ins = _columns(table, layout, edges)
    if len(counts) == 1 and int(counts[0][1]) == len(edges):
        counts = []
    if counts:
        n = vertex_count(table.source, counts[0][1], counts[0][0])
    if len(counts) > 1 and int(counts[1][1]) > len(edges):
        edges.expect_edges(int(counts[1][1]), edges.graph({}), counts[1][0])
    if counts:
        edges.expect_vertices(n, counts[0][0])
    graph = edges.graph(columns, stand_ins)._without_reversals()
    if len(counts) > 1:
        edges.expect_edges(int(counts[1][1]), graph, counts[1][0])
    return graph


def _edges(table: Table, layout: Layout, skipped: int) -> EdgeRows:
    rows = _until_end(table, islice(table, skipped, None))
    last = table.sample[-1][1]
    if len(last) > 2 and last[1] in _LINKS:
        rows = ((line, _unlinked(fields)) for line, fields in rows)
    elif layout.order != list(range(len(layout.order))):
        rows = ((line, _reordered(fields, layout.order)) for line, fields in rows)
    return EdgeRows(table.source, rows, len(layout.order))


def _unlinked(fields: list[str]) -> list[str]:
    return [fields[0], *fields[2:]] if len(fields) > 1 and fields[1] in _LINKS else fields


def _reordered(fields: list[str], order: list[int]) -> list[str]:
    return [fields[at] if at < len(fields) else "" for at in order] + fields[max(order) + 1 :]


def _until_end(table: Table, rows: Iterator[Row]) -> Iterator[Row]:
    """Drop a closing mark, and refuse a last line that stops short."""
    last, narrowest = next(rows, None), None
    if last is None:
        return
    for row in rows:
        yield last
        if narrowest is None or len(last[1]) < narrowest:
            narrowest = len(last[1])
        last = row
    if last[1] in _END_MARKS:
        return
    if narrowest and len(last[1]) < narrowest and not table.source.text.endswith("\n"):
        raise table.source.error("the last line is shorter than the rest; is it cut off?", last[0])
    yield last


def _columns(
    table: Table, layout: Layout, edges: EdgeRows
) -> tuple[dict[str, Column], tuple[str, ...]]:
    """The values by name, and the names that stand in for the default."""
    names = layout.names[2:] if layout.names else list(map(str, range(3, len(layout.order) + 1)))
    columns: dict[str, Column] = {}
    for index, name in enumerate(names):
        column = edges.values(index, table.separator)
        if (
            len(names) == 1
            and isinstance(column[0] if len(column) else 0, str)
            and column[0][0] == "{"
        ):
            return _attributes(edges, column), ()
        if name in columns:
            raise table.source.error(f"two columns are named {name!r}")
        if name and any(value is not None for value in column):
            columns[name] = column
    chosen = [name for name in columns if plain(name).startswith(DEFAULT_WEIGHT)] or [
        name
        for name, column in columns.items()
        if not is_row_number(name) and (name == "3" or _has_number(column))
    ]
    chosen = [DEFAULT_WEIGHT] if DEFAULT_WEIGHT in columns else chosen
    if len(chosen) == 1 or "3" in chosen:
        edges.check_numbers(columns[chosen[0]])
    if not layout.names and list(columns) == ["3"]:
        return {DEFAULT_WEIGHT: columns["3"]}, ()
    return columns, () if DEFAULT_WEIGHT in columns else tuple(chosen)


def _has_number(column: Column) -> bool:
    return any(value is not None and not isinstance(value, str) for value in column)


def _attributes(edges: EdgeRows, cells: Column) -> dict[str, Column]:
    """Columns from the dictionaries that networkx writes after the two ends."""
    from ast import literal_eval

    dictionaries = []
    for row, cell in enumerate(cells):
        try:
            text = re.sub(r"\binf\b(?=[,}])", "1e999", re.sub(r"np\.\w+\(", "(", cell or "{}"))
            dictionaries.append(dict(literal_eval(text)) if text != "{}" else {})
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            raise edges.error(f"cannot read the attributes {cell!r:.60}", row) from None
    names = dict.fromkeys(chain.from_iterable(dictionaries))
    return {name: column_of([values.get(name) for values in dictionaries]) for name in names}
