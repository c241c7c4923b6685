"""Adjacency lists: a row `v a b c` or `v: a b c` for each vertex.

Each edge is listed at both its ends, or each at just one, as networkx does it. With colons, as
the House of Graphs and nauty's showg write them, a file may hold many graphs.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, dropwhile, islice

import numpy as np

from cubictsp._formats.blocks import RowBlock, rows_of
from cubictsp._formats.detection import Evidence
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.neighbour_lists import Listing, joined, listed_edges
from cubictsp._formats.numbers import is_count, is_number
from cubictsp._formats.rows import LINKS, SAMPLE, Table, is_content, lines_of, most, table_of
from cubictsp._formats.source import CHUNK, Source, once_per_source
from cubictsp._formats.tables.ends import named_ends
from cubictsp._formats.tables.integer_rows import integer_rows
from cubictsp._formats.tables.list_titles import NETWORKX, rows_above
from cubictsp._formats.tables.named_rows import named_rows
from cubictsp._model.column_names import is_measure
from cubictsp._model.graph import Graph

# Enough that some vertex of an edge list begins two of them, even among millions.
_FIRST_ROWS = 5000
_NUMBERED = r"(?i)(?:vertex|node) (\d+)"
_COLON_ROW = r"\{?([^:,;\t{]+)\t*:(?=[\s\[]|[\d ,;]*$)([^:{]*)"


@once_per_source
def evidence(source: Source) -> Evidence:
    if _has_colons(source):
        return Evidence.KEYWORDS
    if re.match(NETWORKX, source.text) and "{" not in source.text[:CHUNK]:
        return Evidence.KEYWORDS
    table = table_of(source)
    if _has_header_of_edges(table):
        return Evidence.NONE
    if _are_short_mutual_rows(table) or _are_neighbours(table):
        return Evidence.SHAPE
    if not _may_be_successors(table):
        return Evidence.NONE
    fits_edges = all(2 <= len(row) <= 3 for _, row in table.sample[1:])
    return Evidence.POSSIBLE if fits_edges else Evidence.SHAPE


def read(source: Source) -> Iterator[Graph]:
    has_colons = _has_colons(source)
    if (found := _edges_at_once(source, has_colons)) is not None:
        yield _graph(*found)
    elif has_colons:
        listings = _colon_rows(source)
        for first in filter(None, listings):
            yield _graph(*listed_edges(source, chain([first], iter(listings.__next__, None))))
    else:
        skipped, note = rows_above(table_of(source))
        rows = islice(table_of(source), skipped, None)
        lists = ((line, row[0], list(filter(None, row[1:]))) for line, row in rows)
        graph = _graph(*listed_edges(source, lists))
        yield replace(graph, _note=note, _advice=note) if note else graph


def _edges_at_once(source: Source, has_colons: bool) -> tuple[EdgeRows, int] | None:
    """What `listed_edges` gives, for one graph with plain rows and nothing above them."""
    if has_colons:
        rows = integer_rows(source.text.replace(",", " ").replace(";\n", "\n"), None, True)
        rows = rows or named_rows(source.text, None, True)
    else:
        table = table_of(source)
        # A name above numbered rows is a title.
        has_title = table.integers is None and table.sample and is_count(table.sample[-1][1][0])
        rows = None if has_title else table.numbered
    if rows is None or not len(rows.lines):
        return None
    owners, degrees = rows.firsts(), np.diff(rows.starts) - 1
    if rows.names:  # the words of a title have no rows
        has_heading = not (degrees[0] and np.isin(rows.values[: rows.starts[1]], owners).all())
    else:
        has_heading = degrees[0] < 2 and owners[0] == len(owners) - 1
    if (has_heading and not has_colons) or not np.diff(np.sort(owners)).all():
        return None
    names = np.concatenate([np.repeat(owners, 2 * degrees), owners])
    names[1 : -len(owners) : 2] = np.delete(rows.values, rows.starts[:-1])
    lines = np.repeat(rows.lines, degrees)
    return EdgeRows.of_integers(source, lines, names, rows.names), len(owners)


def _has_colons(source: Source) -> bool:
    lines = islice(filter(is_content, map(str.strip, lines_of(source.text))), SAMPLE)
    return most([":" in line and _is_colon_row(line) for line in lines])


def _is_colon_row(line: str) -> bool:
    """`a -> b: 5`, `a to b: 5 km` and `a-b: 5` are weighted edges."""
    is_edge = re.fullmatch(
        r"\w.*(?:->|--|\u2192| (?:-|\u2013|to) ).*: *[-+.\d]+(?: ?[a-z]+)?|\d+ ?- ?\d+: *[-+.\d]+",
        line,
    )
    has_degree = re.match(r"\d+ *\(\d+\) *:", line)  # left to the table of neighbours
    return not is_edge and not has_degree and re.fullmatch(_COLON_ROW, line) is not None


def _has_header_of_edges(table: Table) -> bool:
    """Numbered rows of edges may otherwise name each other back by chance."""
    top, *rows = [fields for _, fields in table.sample] or [[]]
    if top[:2] == ["", "0"]:
        return True
    has_names = len(top) < 100 and named_ends(top) and any(map(is_measure, top))
    return bool(has_names) and all(set(top).isdisjoint(row) for row in rows)


def _may_be_successors(table: Table) -> bool:
    """Rows of several lengths, one for each vertex, that name only those vertices."""
    rows = [row for _, row in table.sample]
    if len({len(row) for row in rows[1:]}) < 2 or max(map(len, rows)) < 3 or len(rows) < 4:
        return False
    if len({row[0] for row in rows}) < len(rows):
        return False
    owners = Counter(row[0] for _, row in table)
    return max(owners.values()) == 1 and all(name in owners for row in rows for name in row)


def _are_short_mutual_rows(table: Table) -> bool:
    """A triangle or a path. As edges, the rows would give one twice, or lack some weights."""
    lists = {row[0]: row[1:] for _, row in table.sample}
    widths = set(map(len, lists.values()))
    if not 2 < len(lists) == len(table.sample) < SAMPLE or max(widths) != 2:
        return False
    has_repeat = len({frozenset(row[:2]) for _, row in table.sample}) < len(lists)
    arcs = [(v, w) for v in lists for w in lists[v]]
    is_mutual = all(v != w and arcs.count((w, v)) == 1 for v, w in arcs)
    return is_mutual and (has_repeat or len(widths) > 1)


def _are_neighbours(table: Table) -> bool:
    """Whether the rows make sense as neighbours; an edge list next to never does."""
    firsts = [row[0] for _, row in table.sample[len(table.sample) // 2 :] if len(row) > 2]
    if len(set(firsts)) < len(firsts):
        return False
    rows = [row for _, row in islice(table, _FIRST_ROWS)]
    is_whole, is_numbered = len(rows) < _FIRST_ROWS, bool(rows) and is_count(rows[-1][0])
    rows = list(dropwhile(lambda row: len(row) < 3 or (is_numbered and not is_count(row[0])), rows))
    lists = {row[0]: row[1:] for row in rows}
    if len(rows) < 3 or len(lists) < len(rows) or list(map(len, rows)) == [3, 3, 3]:
        return False
    # One vertex's neighbours stand for the rest, which `_graph` checks.
    vertex, *neighbours = next(row for row in rows[len(rows) // 2 :] + rows if len(row) > 2)
    if len(neighbours) > 2 and len(set(neighbours)) == 1:
        return False  # a row of the matrix of a star
    found, last = _lists_of(table, set(neighbours))
    if len(found) < len(set(neighbours)):
        return False
    if len(last) == 1:  # networkx has listed all of the last vertex's edges before
        return True
    # In a weighted cycle or a matrix, one row may agree by chance.
    widths = set(map(len, rows))
    is_doubtful = max(widths) == 3 or widths == {len(rows)} or table.source.rows_are_arcs
    checked = lists if is_doubtful else {vertex: neighbours}
    known = lists | found
    return all(v in known[w] if w in known else not is_whole for v in checked for w in checked[v])


def _lists_of(table: Table, wanted: set[str]) -> tuple[dict[str, list[str]], list[str]]:
    """The neighbours of these vertices, and the last row."""
    if (rows := table.numbered) is not None:
        places = np.flatnonzero(np.isin(rows.firsts(), rows.values_of(wanted))).tolist()
        return {row[0]: row[1:] for row in map(rows.row, places)}, rows.row(len(rows.lines) - 1)
    found, last = {}, []
    for item in table.rows_and_blocks():
        if isinstance(item, RowBlock) and wanted.isdisjoint(item.columns[0]):
            last = [column[-1] for column in item.columns]
            continue
        for _, last in rows_of([item]):
            if last[0] in wanted:
                found[last[0]] = last[1:]
    return found, last


def _graph(edges: EdgeRows, lists: int) -> Graph:
    source = edges.source
    if lists < len(edges.labels) and isinstance(edges.labels[0], str):
        for vertex in set(edges.ends[:, 1].tolist()) - set(edges.ends[:, 0].tolist()):
            if re.fullmatch(r"\S+ ?[(:=] ?[\d.]+\)?|[\d.]+\)", name := str(edges.labels[vertex])):
                raise source.error(
                    f"{name!r:.40} looks like a neighbour with a weight; write weighted edges as "
                    "rows 'from to weight'"
                )
        _refuse_edges_with_values(edges, lists)
    _refuse_numbered_edges(edges, lists)
    return joined(source, _without_closing_marks(edges, lists))


def _refuse_edges_with_values(edges: EdgeRows, lists: int) -> None:
    """Rows such as `Ely Diss: 12`, where the words before the colon are two vertices."""
    owners, others = ([str(edges.labels[v]) for v in ends[:SAMPLE]] for ends in edges.ends.T)
    are_values = len(edges) == lists and all(map(is_number, others))
    if are_values and all(" " in owner for owner in owners) and edges.source.format is None:
        raise edges.source.error(
            "each row could be an edge with its weight or a vertex with a neighbour; write edges "
            "as rows 'from,to,weight', or say --format adjlist"
        )


def _refuse_numbered_edges(edges: EdgeRows, lists: int) -> None:
    """Rows such as `7: 2 5` and `Edge 7: 2 - 5`, where no row names most of the numbers back."""
    tails, heads = edges.ends.T
    are_pairs = lists > 5 and len(edges) == 2 * lists and np.bincount(tails).max() == 2
    are_few = are_pairs and len(edges.labels) == lists and 4 * len(np.unique(heads)) <= 3 * lists
    has_link = isinstance(edges.labels[0], str) and not set(LINKS).isdisjoint(edges.labels)
    if (are_few or has_link) and edges.source.format is None:
        raise edges.source.error(
            "each row could be a numbered edge or a vertex with its neighbours; write edges as "
            "rows 'from to', or say --format adjlist"
        )


def _without_closing_marks(edges: EdgeRows, lists: int) -> Graph:
    """Every list may end in -1, or in 0 if that is no vertex."""
    labels, ends = edges.labels, edges.ends
    lasts = np.flatnonzero(np.diff(ends[:, 0], append=-1))
    is_closed = labels[0] in (-1, 0) and len(labels) == lists + 1 == len(lasts) + 1 > 3
    if not is_closed or not np.array_equal(lasts, np.flatnonzero((ends == 0).any(axis=1))):
        return edges.graph()
    rest = Graph._of(labels[1:], np.delete(ends, lasts, axis=0) - 1, _source=edges.source.name)
    is_mutual = 2 * len(rest._opposite_pairs(None)) == len(rest._ends) > 0
    return rest if is_mutual else edges.graph()


def _colon_rows(source: Source) -> Iterator[Listing | None]:
    """The rows, with None between graphs: where the first vertex comes again after a gap."""
    first, gap, stray = None, False, None
    long_names = set(re.findall(r"(?m)^[ \t]*+([^\s:]++(?: [^\s:]++)++):", source.text))
    is_row, is_numbered = re.compile(_COLON_ROW).fullmatch, re.compile(_NUMBERED).fullmatch
    plain = r"[0-9]++ ?: [0-9 ]*+" + r"|[A-Za-z]\w*+: [\w ]*+" * (not long_names)
    is_plain = re.compile(plain).fullmatch
    for line, text in enumerate(map(str.strip, lines_of(source.text)), 1):
        if first and not gap and is_plain(text):  # the usual row, by a shorter way
            vertex, _, rest = text.partition(":")
            yield line, vertex.rstrip(), rest.split()
            continue
        match = is_content(text) and is_row(text.partition(" #")[0])
        if not match:
            gap = True
            if first and is_content(text.strip("{}")):
                stray = stray or line
            continue
        vertex, rest = match[1].strip(" '\""), match[2].strip(" \t[](){};,.")
        cells = rest.split(",") if "," in rest or rest in long_names else rest.split()
        if (numbered := is_numbered(vertex)) and all(is_count(cell.strip()) for cell in cells):
            vertex = numbered[1]
        if gap and vertex == first:
            stray = None
            yield None
        if stray:
            break
        neighbours = [name for cell in cells if (name := cell.strip(" \t'\""))]
        if is_count(vertex) and not all(is_count(w) or w == "-1" for w in neighbours):
            raise source.error(f"expected vertex numbers, found {rest!r:.40}", line)
        first, gap = first or vertex, False
        yield line, vertex, neighbours
    if stray:
        raise source.error("expected a row 'vertex: neighbours'", stray)
