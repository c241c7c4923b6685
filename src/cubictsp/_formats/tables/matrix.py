"""A square table of weights, with or without names along its top and side."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from cubictsp._formats.numbers import JOINT, column_of_cells, is_number, labels_of, number
from cubictsp._formats.rows import Row, Table
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph
from cubictsp._model.matrices import graph_of_matrix

_MOST_TITLES = 5


def read(source: Source) -> Iterator[Graph]:
    yield graph_of(Table(source))


def is_matrix(table: Table) -> bool:
    """Whether the table is square, with a diagonal that is empty, 0 or inf."""
    if len(table.sample) < 3:
        return False
    skipped, names, margin = _frame(table)
    rows = [fields[margin:] for _, fields in table.sample[skipped:]]
    n = len(names) or max(map(len, rows), default=0)
    diagonal = [cell for at, row in enumerate(rows) for cell in row[at : at + 1]]
    if n < 3 or len(rows) > n or not all(not c or number(c) in (0, np.inf) for c in diagonal):
        return False
    if not names and (min(map(len, rows)) < n - 1 or (n == 3 and rows[0][1] != rows[1][0])):
        return False
    return len(rows) == n or n > 8


def graph_of(table: Table) -> Graph:
    source = table.source
    skipped, names, margin = _frame(table)
    rows = list(_joined_rows(islice(table, skipped, None), margin))
    n = len(names) or max((width for _, width, _ in rows), default=0)
    if len(rows) != n or not n:
        raise source.error(f"the matrix has {n} columns but {len(rows)} rows")
    for at, (line, width, _) in enumerate(rows):
        if width > n or (width < n and table.separator is None):
            raise source.error(f"row {at + 1} of the matrix has {width} entries, not {n}", line)
    runs = [run + JOINT * (n - max(width, 1)) for _, width, run in rows]
    cells = column_of_cells(
        runs, table.separator, lambda why, at: source.error(why, rows[at // n][0])
    )
    if cells.dtype == object:
        cells[[cell is None for cell in cells]] = np.inf
    labels = labels_of(names) if names else range(n)
    if len(set(labels)) < n:
        raise source.error("two columns of the matrix have the same name")
    return graph_of_matrix(labels, cells.reshape(n, n), source.name)


def _joined_rows(rows: Iterator[Row], margin: int) -> Iterator[tuple[int, int, str]]:
    return ((line, len(fields) - margin, JOINT.join(fields[margin:])) for line, fields in rows)


def _frame(table: Table) -> tuple[int, list[str], int]:
    """The number of rows above the entries, the vertices' names, and of columns to their left."""
    rows = [fields for _, fields in table.sample]
    for at, top in enumerate(rows[: min(_MOST_TITLES, len(rows) - 2)]):
        side = [row[0] for row in rows[at + 1 :]]
        for names in (top, [] if is_number(top[0]) else top[1:]):
            if len(names) > 2 and names[: len(side)] == side and len(set(side)) == len(side):
                return at + 1, names, 1
        if len(top) > 1 and all(is_number(cell) for cell in top if cell):
            is_header = at > 0 and len(rows[at - 1]) == len(rows) - at > 2
            return at, rows[at - 1] if is_header else [], 0
    return 0, [], 0
