"""The counts above an edge list: a row `n m`, or either or both on a row each.

A row `n m` looks like an edge. It is taken for counts if it fits the rows below, or if as an edge
it would bring in a vertex that no other row has. In that case a wrong count is an error.
"""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from cubictsp._formats.blocks import Row
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import is_count, vertex_count
from cubictsp._formats.source import CHUNK, Source
from cubictsp._formats.tables.headings import IF_AN_EDGE, Layout
from cubictsp._model.limits import MOST_VERTICES

TAKEN_AS_AN_EDGE = "is taken as an edge; if it counts the vertices and edges, delete it"
_NO_EDGE = ["-1", "-1"]  # may end the list
_FEW_VERTICES = 20  # among more, an edge would hardly fit as counts by chance


class Count(NamedTuple):
    cell: str
    line: int


def check_claimed_size(source: Source) -> None:
    """Refuse a long table whose first row counts too many vertices, without reading it."""
    source.fill_head()
    if len(source.head) < CHUNK:
        return
    lines = enumerate(source.start.split(b"\n")[:-1], 1)
    numbered = ((line, text) for line, text in lines if text.lstrip()[:1].isdigit())
    rows = [(line, re.split(rb"[\s,;:|]+", text.strip())) for line, text in islice(numbered, 2000)]
    if len(rows) < 3 or not all(map(bytes.isdigit, rows[0][1])) or len(rows[0][1][0]) > 99:
        return
    line, (n, *rest) = rows[0]
    if int(n) <= MOST_VERTICES or len(rest) > 3 or any(len(cell) > 99 for cell in rest):
        return
    # As an edge, the row would have the two greatest vertices, and they would be in no other.
    names = [cell for _, row in rows[1:] for cell in row[:2]]
    are_below = all(name.isdigit() and len(name) < 99 and int(name) <= int(n) for name in names)
    is_apart = not rest or (int(rest[0]) >= int(n) - 1 and (rest[0] == n or rest[0] not in names))
    if are_below and is_apart:
        vertex_count(source, n.decode(), line)


def may_be_counts(layout: Layout, body: list[Row]) -> bool:
    """Judge the first row of `body` by a sample, which spares most files a second reading."""
    first = body[0][1]
    if len(first) != 2 or not all(map(is_count, first)) or layout.names or layout.counts:
        return False
    if len(body) == 1:
        return first in (["0", "0"], ["1", "0"]) or int(first[1]) >= int(first[0]) >= 3
    vertices = {v for _, row in body[1:] if row != _NO_EDGE for v in row[:2]}
    return _is_weighted(body) or int(first[0]) >= len(vertices)


def are_counts(body: list[Row], rest: EdgeRows, has_end_mark: bool) -> bool:
    """Whether the first row of `body` is `n m`, given the edges that follow it."""
    line, (n, m) = body[0][0], map(int, body[0][1])
    labels = rest.labels
    if not labels or not isinstance(labels[-1], int):
        return str(n) not in labels or str(m) not in labels
    are_vertices = n in labels and m in labels
    if _is_weighted(body):
        return not are_vertices or n >= len(labels)
    is_doubled = len(rest) == 2 * m and len(rest.graph()._without_reversals()._ends) == m
    fits = n >= len(labels) and (len(rest) == m or is_doubled)
    has_end_mark |= body[-1][1] == _NO_EDGE
    if has_end_mark and m != n == len(labels) <= _FEW_VERTICES and _is_a_new_edge(n, m, rest):
        return False  # a list with counts needs no mark
    if not are_vertices:
        return fits or m >= n >= max(3, len(labels), labels[-1])
    if n == m:  # as an edge it is a loop, which changes nothing
        return m >= len(rest)
    if not fits or n > len(labels):
        return False
    degrees = np.bincount(rest.ends.ravel())
    if not is_doubled and degrees[labels.index(n)] == degrees[labels.index(m)] < 3:
        if has_end_mark:
            return not _is_a_new_edge(n, m, rest)
        raise rest.source.error(
            f"'{n} {m}' could count the vertices and edges or be an edge; if it counts them, "
            f"delete it; {IF_AN_EDGE}",
            line,
        )
    return True


def _is_a_new_edge(n: int, m: int, rest: EdgeRows) -> bool:
    """Whether as an edge the row repeats none, and leaves no gap above the other vertices."""
    pairs = np.array(rest.labels)[rest.ends]
    return bool(m <= pairs.max() + 1) and not np.isin(pairs, [n, m]).all(axis=1).any()


def note_on_counts(body: list[Row], rest: EdgeRows, is_counts: bool) -> str | None:
    """Where the first row of `body` would have done for the other reading too."""
    (n, m), labels = map(int, body[0][1]), rest.labels
    if not labels or not isinstance(labels[-1], int) or _is_weighted(body) or n == m:
        return None
    if not is_counts:
        return f"'{n} {m}' {TAKEN_AS_AN_EDGE}" if len(rest) == m else None
    is_in_doubt = n > len(labels) or max(n, m) <= labels[-1] + 1
    return f"'{n} {m}' is taken as counts; {IF_AN_EDGE}" if is_in_doubt else None


def _is_weighted(body: list[Row]) -> bool:
    return all(len(row) > 2 for _, row in body[1:-1] or body[1:])
