"""Edge lists and CSV: a row `u v [weight ...]` for each edge."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from cubictsp._formats.blocks import Row, RowBlock, rows_of
from cubictsp._formats.detection import Evidence
from cubictsp._formats.directions import marked_as_arcs, mixed
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import count_up, vertex_count
from cubictsp._formats.rows import ARROWS, BACK_ARROWS, Table, table_of
from cubictsp._formats.source import Source
from cubictsp._formats.tables.counts import (
    Count,
    are_counts,
    check_claimed_size,
    may_be_counts,
    note_on_counts,
)
from cubictsp._formats.tables.ends import hang_together
from cubictsp._formats.tables.headings import Layout, layout_of
from cubictsp._formats.tables.other_readings import other_reading
from cubictsp._formats.tables.points import IF_EDGES, refuse_points
from cubictsp._formats.tables.totals import are_totals
from cubictsp._formats.tables.values import named_values
from cubictsp._model.column_names import is_measure
from cubictsp._model.graph import Graph


def evidence(source: Source) -> Evidence:
    return Evidence.POSSIBLE


def read(source: Source) -> Iterator[Graph]:
    check_claimed_size(source)
    table = table_of(source)
    if not table.sample:
        raise source.error("the file is empty: it holds no graph")
    layout = layout_of(table)
    if layout.skipped == len(table.sample):
        raise source.error("found no edge, and no other known format", table.sample[-1][0])
    arrows = bytearray()
    edges, counts = _edges_and_counts(table, layout, arrows)
    note, advice = layout.note, None
    if not (layout.are_ends_named or layout.links or source.format):
        is_bare = not (counts or layout.names) and len(edges) and isinstance(edges.labels[0], int)
        if is_bare:
            other, advice = other_reading(table, edges, has_heading=layout.skipped > 0)
            note = note or other
        elif not counts:
            edges = _past_row_names(table, layout, edges)
        if not counts or [int(count.cell) for count in counts] == [len(edges)]:
            refuse_points(edges.graph(), IF_EDGES)
    listed = edges.graph(_note=note, _advice=advice, **named_values(edges, layout, table.separator))
    if len(counts) > 1 and int(counts[1].cell) != len(edges):
        vertex_count(source, *counts[0])
        edges.expect_edges(int(counts[1].cell), listed._without_reversals(), counts[1].line)
    if len(counts) > 1 or (counts and int(counts[0].cell) != len(edges)):
        listed = edges.with_vertices(listed, vertex_count(source, *counts[0]), counts[0].line)
    if source.rows_are_arcs:
        is_arc = np.ones(len(edges), np.bool_)
    else:
        is_arc = np.array(arrows, np.bool_) if layout.links else marked_as_arcs(listed, edges.error)
    yield mixed(listed, is_arc, may_repeat=True)


def edge_list_text(graph: Graph) -> bytes:
    """An `n m` line, then the edges by vertex number, with their weights if they have any."""
    columns = [*graph._ends.T.tolist(), *([graph.weights()] if graph._columns else [])]
    row = " ".join(["%r"] * len(columns)) + "\n"
    rows = "".join(row % fields for fields in zip(*columns, strict=True))
    return f"{len(graph._labels)} {len(graph._ends)}\n{rows}".encode()


def _past_row_names(table: Table, layout: Layout, edges: EdgeRows) -> EdgeRows:
    """The edges of the second and third columns, if the first only names the rows."""
    first, second, *rest = layout.order
    if not rest or not _may_name_rows(edges) or (layout.names and is_measure(layout.names[2])):
        return edges
    if any(len(row) <= rest[0] or not row[rest[0]] for _, row in table.sample[1:]):
        return edges
    others = Layout(layout.margin)
    others.order = [second, *rest, first]
    shifted = _edges(table, others, layout.skipped, bytearray())
    pairs = shifted.graph().edges
    if len(shifted.labels) > len(pairs) + 1 or not hang_together(pairs):
        return edges
    names = layout.names or [str(at + 1) for at in layout.order]
    # Numbers that do not count the rows may be the weights, if no other column is.
    if not layout.names and (
        len(rest) > 1 or count_up([row[first] for _, row in table.sample[layout.skipped :]])
    ):
        names[0] = ""
    layout.order, layout.names = others.order, [*names[1:], names[0]]
    return shifted


def _may_name_rows(edges: EdgeRows) -> bool:
    """Whether each row has a first field of its own, and many of those are in no other row."""
    if len(edges) < 3 or len(edges.labels) < len(edges) or np.bincount(edges.ends[:, 0]).max() > 1:
        return False
    degrees = np.bincount(edges.ends.ravel())
    return 4 * int(np.count_nonzero(degrees[edges.ends[:, 0]] == 1)) > len(edges)


def _edges_and_counts(
    table: Table, layout: Layout, arrows: bytearray
) -> tuple[EdgeRows, list[Count]]:
    body = [(line, fields[layout.margin :]) for line, fields in table.sample[layout.skipped :]]
    if may_be_counts(layout, body):
        rest = _edges(table, layout, layout.skipped + 1, arrows)
        is_counts = are_counts(body, rest, table.has_end_mark)
        layout.note = note_on_counts(body, rest, is_counts)
        if is_counts:
            return rest, [Count(cell, body[0][0]) for cell in body[0][1]]
        del rest
    counts = [Count(cell, line) for line, fields in layout.counts for cell in fields]
    return _edges(table, layout, layout.skipped, arrows), counts


def _edges(table: Table, layout: Layout, skipped: int, arrows: bytearray) -> EdgeRows:
    """Where rows read `u - v`, `arrows` is filled with whether each is an arc."""
    items = _until_end(table, layout, islice(table.rows_and_blocks(), skipped, None))
    if layout.links:
        arrows.clear()
        items = _unlinked(rows_of(items), layout.links, arrows)
    elif layout.order != list(range(len(layout.order))):
        items = _reordered(items, layout.order)
    return EdgeRows(table.source, items, len(layout.order))


def _unlinked(rows: Iterator[Row], links: Sequence[str], arrows: bytearray) -> Iterator[Row]:
    for line, fields in rows:
        link = fields[1] if len(fields) > 1 else ""
        arrows.append(link in ARROWS or link in BACK_ARROWS)
        if link in BACK_ARROWS:
            yield line, [*fields[2:3], fields[0], *fields[3:]]
        else:
            yield line, [fields[0], *fields[2:]] if link in links else fields


def _reordered(items: Iterator[Row | RowBlock], order: list[int]) -> Iterator[Row | RowBlock]:
    width = max(order) + 1
    for item in items:
        if isinstance(item, RowBlock) and len(item.columns) == width:
            yield RowBlock(item.lines, [item.columns[at] for at in order])
            continue
        for line, fields in rows_of([item]):
            yield line, [fields[at] if at < len(fields) else "" for at in order] + fields[width:]


def _until_end(
    table: Table, layout: Layout, items: Iterator[Row | RowBlock]
) -> Iterator[Row | RowBlock]:
    """Drop a closing mark or totals, and refuse a last line that stops short."""
    last, widths = next(items, None), set()
    if last is None:
        return
    for item in items:
        yield last
        widths.add(len(last[1]))
        last = item
    if isinstance(last, RowBlock) and len(last.lines) > 1:
        yield RowBlock(last.lines[:-1], [column[:-1] for column in last.columns])
        last = last.lines[-1], [column[-1] for column in last.columns]
    if not isinstance(last, RowBlock):
        if _is_closing_mark(table, last):
            return
        may_have_totals = layout.names and widths and len(layout.order) > 2
        if may_have_totals and are_totals(table, last, layout.order[:2], layout.skipped):
            layout.note = "the last row is taken as totals"
            return
    if len(last[1]) < min(widths, default=0) and not table.text.endswith("\n"):
        line = table.text.count("\n") + 1
        raise table.source.error("the last line is shorter than the rest; is it cut off?", line)
    yield last


def _is_closing_mark(table: Table, row: Row) -> bool:
    """A row such as `-1 -1` or `0 0` is a loop if its vertex is in another row too."""
    line, fields = row
    if set(fields) not in ({"0"}, {"-1"}) or len(fields) < 2 or len(table.sample) < 4:
        return fields in (["-1"], ["EOF"], ["END"])
    if next(table.rows_with(fields[0], 2), row)[0] != line:
        return False
    if fields[0] == "0" and not table.source.format:
        cause = "the row of zeros could end the list or be a loop; delete it"
        raise table.source.error(cause + IF_EDGES, line)
    return fields[0] == "-1"
