"""A square table of weights, with or without names along its top and side."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from cubictsp._formats.numbers import JOINT, column_of_cells, is_number, labels_of, number
from cubictsp._formats.rows import Table, most
from cubictsp._formats.source import Source
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.matrices import graph_of_matrix

_MOST_TITLES = 5
_MOST_ROWS = 5000


def read(source: Source) -> Iterator[Graph]:
    yield graph_of(Table(source))


class Frame(NamedTuple):
    """What surrounds the entries."""

    skipped: int  # rows above them
    names: list[str]  # of the columns; may be empty
    has_side: bool  # whether each row begins with its name


def is_matrix(table: Table) -> bool:
    """Whether rows and columns bear the same names, or the table is square with a bare diagonal."""
    skipped, names, has_side = _frame(table)
    if has_side:
        return True
    rows = [fields for _, fields in table.sample[skipped:]]
    n = len(names) or max(map(len, rows), default=0)
    if n < 3 or len(rows) > n or min(map(len, rows)) < max(2, n - 1):
        return False
    diagonal = [cell for at, row in enumerate(rows) for cell in row[at : at + 1]]
    if not all(not cell or number(cell) in (0, np.inf) for cell in diagonal):
        return False
    return len(rows) == n > 3 or (len(rows) == n and rows[0][1] == rows[1][0]) or len(rows) > 8


def graph_of(table: Table) -> Graph:
    source, frame = table.source, _frame(table)
    side, rows = [], []  # each row as its line, its width and its joined cells
    for line, fields in islice(table, frame.skipped, None):
        side.append(fields.pop(0) if frame.has_side else "")
        rows.append((line, len(fields), JOINT.join(fields)))
    n = len(frame.names) or max((width for _, width, _ in rows), default=0)
    if len(rows) != n or not 0 < n <= _MOST_ROWS:
        raise source.error(
            f"the matrix has {n} columns and {len(rows)} rows; it must be square, "
            f"with {_MOST_ROWS:,} rows at most"
        )
    for at, (line, width, _) in enumerate(rows):
        if width > n or (width < n and table.separator is None):
            raise source.error(f"row {at + 1} of the matrix has {width} entries, not {n}", line)

    def complain(cause: str, entry: int) -> InputError:
        return source.error(cause, rows[entry // n][0])

    runs = [run + JOINT * (n - max(width, 1)) for _, width, run in rows]
    cells = column_of_cells(runs, table.separator, complain)
    if cells.dtype == object:
        cells[np.equal(cells, np.array(None))] = np.inf
    entries = cells.reshape(n, n)
    if frame.has_side:
        entries = entries[:, _columns_in_order(source, frame.names, side)]
    labels = labels_of(side if frame.has_side else frame.names) or range(n)
    if len(set(labels)) < n:
        raise source.error("two vertices of the matrix have the same name")
    return graph_of_matrix(labels, entries, source.name)


def _columns_in_order(source: Source, top: list[str], side: list[str]) -> list[int]:
    spelling = str if set(top) == set(side) else str.casefold
    places = {spelling(name): at for at, name in enumerate(top)}
    order = [places.pop(spelling(name), -1) for name in side]
    if -1 in order:
        raise source.error(f"the row {side[order.index(-1)]!r:.40} has no column of its own")
    return order


def _frame(table: Table) -> Frame:
    rows = [fields for _, fields in table.sample]
    for at, top in enumerate(rows[: max(0, min(_MOST_TITLES, len(rows) - 2))]):
        below = rows[at + 1 :]
        # R leaves the corner out. Elsewhere it is empty or a word, as a number would be an entry.
        names = top if all(len(row) == len(top) + 1 for row in below) else top[1:]
        if (names is top or not is_number(top[0])) and _heads_rows(names, below):
            return Frame(at + 1, names, True)
        if len(top) > 1 and all(is_number(cell) for cell in top if cell):
            is_header = at > 0 and len(rows[at - 1]) == len(rows) - at > 2
            return Frame(at, rows[at - 1] if is_header else [], False)
    return Frame(0, [], False)


def _heads_rows(names: list[str], rows: list[list[str]]) -> bool:
    """Whether each row is of numbers, and begins with a name of its own from `names`."""
    side = {row[0] for row in rows}
    known = set(map(str.casefold, names))
    return (
        min(len(names), len(rows)) > 2
        and len(side) == len(rows) <= len(names) + 1
        and sum(name.casefold() in known for name in side) >= max(3, len(side) - 1)
        and most([is_number(cell) for row in rows[:9] for cell in row[1:9] if cell])
    )
