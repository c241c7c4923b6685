"""A square table of weights, with or without names along its top and side.

Half of it may be left out. Several matrices without names may follow each other.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from cubictsp._formats.blocks import Row
from cubictsp._formats.detection import Evidence
from cubictsp._formats.numbers import (
    JOINT,
    column_of_cells,
    count_up,
    is_count,
    is_number,
    labels_of,
    number,
)
from cubictsp._formats.rows import SAMPLE, Table, margin_of, most, table_of
from cubictsp._formats.source import Source
from cubictsp._formats.tables.matrix_margins import MOST_TITLES, Margins, margins_of
from cubictsp._model.columns import Column
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.matrices import graph_of_matrix

_MOST_ROWS = 5000
_BLANKS = ("", "-", "--", "x", "X", "NA", "nan", "NaN", "\u2013", "\u2014")  # on the diagonal
_DASHES = ("-", "--", "\u2013", "\u2014")


class Frame(NamedTuple):
    """What surrounds the entries."""

    skipped: int  # rows above them
    names: list[str]  # of the columns; may be empty
    has_side: bool  # whether each row begins with its name


def _rows(table: Table) -> Iterator[Row]:
    """Without the empty columns at the left, as in Markdown or in the middle of a sheet."""
    margins = {margin_of(fields) for _, fields in table.sample[len(table.sample) // 2 :]}
    margin = margins.pop() if len(margins) == 1 else 0
    return ((line, fields[min(margin, margin_of(fields)) :]) for line, fields in table)


def evidence(source: Source) -> Evidence:
    """Rows and columns bear the same names, or the table is square with a bare diagonal."""
    table = table_of(source)
    sample = list(islice(_rows(table), SAMPLE))
    frame = _frame(sample)
    if frame.has_side or _margins(sample):
        return Evidence.KEYWORDS
    rows = sample[frame.skipped :]
    if _is_matrix([row for _, row in rows], len(frame.names)):
        return Evidence.SHAPE
    if not frame.names and _are_several(table, rows):
        return Evidence.SHAPE
    return Evidence.POSSIBLE.given(_is_bare_triangle(sample))


def read(source: Source) -> Iterator[Graph]:
    table = table_of(source)
    sample = list(islice(_rows(table), SAMPLE))
    if margins := _margins(sample):
        yield _within(table, margins)
        return
    if _is_bare_triangle(sample):
        yield _graph(table, Frame(0, [], False), _with_diagonal(list(_rows(table))))
        return
    frame = _frame(sample)
    rows = islice(_rows(table), frame.skipped, None)
    if frame.names or not _are_several(table, sample[frame.skipped :]):
        yield _graph(table, frame, rows)
    else:
        yield from (_graph(table, frame, square) for square in _squares(rows))


def _margins(sample: list[Row]) -> Margins | None:
    return margins_of([fields for _, fields in sample])


def _within(table: Table, margins: Margins) -> Graph:
    rows = margins.removed(_rows(table))
    graph = _graph(table, Frame(1, next(rows)[1][1:], True), rows)
    others = ", ".join(f"{name!r:.40}" for name in margins.others())
    return replace(graph, _note=f"left out: {others}") if others else graph


def _is_matrix(rows: list[list[str]], n: int = 0) -> bool:
    """`rows` may be only the first of them."""
    widths = list(map(len, rows))
    n = n or max(widths, default=0)
    if n < 3 or len(rows) > n or (n == 3 and all("".join(row[1:2]) in _DASHES for row in rows)):
        return False  # with a dash in each middle, the rows are edges `u - v`
    if len(rows) > 2 and widths == list(range(n, n - len(rows), -1)):
        return all(number(row[0]) == 0 for row in rows)
    is_lower = len(rows) > 2 and widths == list(range(1, len(rows) + 1))
    if not is_lower and n > 3 and any("" in row for row in rows):
        rows, widths = [row + [""] * (n - len(row)) for row in rows], [n]  # empty to its end
    if not is_lower and (min(widths) < max(2, n - 1) or len(rows) < min(n, 9)):
        return False
    diagonal = {cell for at, row in enumerate(rows) for cell in row[at : at + 1]}
    if all(cell in _BLANKS or number(cell) in (0, np.inf) for cell in diagonal):
        return n > 3 or all(is_number(cell) for row in rows for cell in row if cell not in _BLANKS)
    if is_lower or min(widths) < n or not all(map(is_number, rows[0])):
        return False
    is_symmetric = all(row[j] == rows[j][i] for i, row in enumerate(rows) for j in range(i))
    if len(diagonal) > 1:
        return is_symmetric and n > 4
    mark = number(rows[0][0]) or 0
    if n > 3:
        return is_symmetric or mark == -1 or mark == max(number(cell) or 0 for cell in rows[0])
    # Three rows of three are more often edges, so the diagonal must stand out from the rest.
    rest = [number(cell) for i, row in enumerate(rows) for j, cell in enumerate(row) if i != j]
    stands_out = all(x is not None and (mark == -1 < x or mark > 10 * x >= 0) for x in rest)
    return stands_out or (is_symmetric and None not in rest)


def _is_bare_triangle(sample: list[Row]) -> bool:
    """Half a matrix without names, whose longest diagonal varies and so is not the main one."""
    rows = [fields for _, fields in sample]
    steps = {len(below) - len(row) for row, below in pairwise(rows)}
    if len(rows) < 3 or steps not in ({1}, {-1}) or not all(map(is_number, rows[0] + rows[-1])):
        return False
    is_lower = steps == {1}
    has_tip = len(rows[0 if is_lower else -1]) == 1 or (not is_lower and len(rows) == SAMPLE)
    return has_tip and len({number(row[-1 if is_lower else 0]) for row in rows}) > 1


def _with_diagonal(rows: list[Row]) -> list[Row]:
    if len(rows[0][1]) == 1:
        return [(rows[0][0], ["0"]), *((line, [*fields, "0"]) for line, fields in rows)]
    return [*((line, ["0", *fields]) for line, fields in rows), (rows[-1][0], ["0"])]


def _squares(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Each run of as many rows as the first of them has entries. Its order may stand above it."""
    rows = iter(rows)
    for row in rows:
        if len(row[1]) > 1 or not is_number(row[1][0]):
            yield [row, *islice(rows, len(row[1]) - 1)]


def _are_several(table: Table, sample: list[Row]) -> bool:
    squares = list(_squares(sample))
    if len(squares) < 2 or len(sample[0][1]) < 3:
        return False
    first, second = squares[:2]
    is_apart = second[0][0] > first[-1][0] + 1 or len(first) > 3
    whole = squares if table.text.count("\n") <= sample[-1][0] else squares[:-1]
    return is_apart and all(_is_matrix([row for _, row in square]) for square in whole)


def _graph(table: Table, frame: Frame, body: Iterable[Row]) -> Graph:
    source = table.source
    side, rows = [], []  # each row as its line, its width and its joined cells
    for line, fields in islice(body, _MOST_ROWS + 1):
        side.append(fields.pop(0) if frame.has_side else "")
        cells = ("" if cell in _DASHES else cell for cell in fields)
        rows.append((line, len(fields), JOINT.join(cells)))
    widths = [width for _, width, _ in rows]
    n = len(frame.names) or max(widths, default=0)
    if len(rows) != n or not 0 < n <= _MOST_ROWS:
        extra = [name for name in frame.names if name not in side] if frame.has_side else []
        if len(rows) < n == len(rows) + len(extra):
            raise source.error(
                f"the matrix has {n} columns and {len(rows)} rows; {extra[0]!r:.40} has no row. "
                "Is the file cut off? If that column is no vertex, delete it"
            )
        raise source.error(
            f"the matrix has {n} columns and {len(rows)} rows; it must be square, "
            f"with {_MOST_ROWS:,} rows at most"
        )
    is_upper = widths == list(range(n, 0, -1))
    is_half = is_upper or widths in (list(range(n)), list(range(1, n + 1)))
    for at, (line, width, _) in enumerate(rows):
        if width > n or (width < n and table.separator is None and not is_half):
            raise source.error(f"row {at + 1} of the matrix has {width} entries, not {n}", line)

    def complain(cause: str, entry: int) -> InputError:
        return source.error(cause, rows[entry // n][0])

    gaps = [JOINT * (n - max(width, 1)) for width in widths]
    runs = [gap + row[2] if is_upper else row[2] + gap for row, gap in zip(rows, gaps, strict=True)]
    entries = column_of_cells(runs, table.separator, complain).reshape(n, n)
    if frame.has_side and frame.names:
        entries = entries[:, _columns_in_order(source, frame.names, side)]
    labels = labels_of(side if frame.has_side else frame.names) or range(n)
    if len(set(labels)) < n:
        raise source.error("two vertices of the matrix have the same name")
    diagonal = set(entries.diagonal().tolist()) - {None, np.inf} - ({0} if n > 3 else set())
    _refuse_minus_ones(source, entries)
    graph = graph_of_matrix(labels, _filled(entries), source.name)
    if graph.directed and len(diagonal) > 1 and source.format is None:
        raise source.error(
            "as a matrix this is neither symmetric nor bare on its diagonal; say --format matrix "
            "or --format edgelist"
        )
    return graph


def _refuse_minus_ones(source: Source, entries: Column) -> None:
    """Programs mark a missing edge with -1, and as a weight it would attract the tour."""
    if entries.dtype == object or source.format is not None:
        return
    apart = entries[~np.eye(len(entries), dtype=np.bool_)]
    if np.count_nonzero(apart == -1) > 2 and ((apart > 0) | (apart == -1)).all():
        raise source.error(
            "-1 may be a weight or stand for no edge; write inf for no edge, or say --format "
            "matrix for a weight"
        )


def _filled(entries: Column) -> Column:
    """An empty cell means no edge, but an empty half mirrors the other."""
    if entries.dtype != object:
        return entries
    is_empty = np.equal(entries, np.array(None))
    below = np.tri(len(entries), k=-1, dtype=np.bool_)
    for half in (below, below.T):
        if is_empty[half].all():
            entries[half], is_empty[half] = entries.T[half], is_empty.T[half]
            break
    entries[is_empty] = np.inf
    return entries


def _columns_in_order(source: Source, top: list[str], side: list[str]) -> list[int]:
    def spelling(name: str) -> str:
        return name if are_same else normalize("NFC", name.casefold())

    are_same = set(top) == set(side)
    places = {spelling(name): at for at, name in enumerate(top)}
    order = [places.pop(spelling(name), -1) for name in side]
    if -1 in order:
        raise source.error(f"the row {side[order.index(-1)]!r:.40} has no column of its own")
    return order


def _frame(sample: list[Row]) -> Frame:
    rows = [fields for _, fields in sample]
    for at, top in enumerate(rows[: max(0, min(MOST_TITLES, len(rows) - 2))]):
        below = rows[at + 1 :]
        # R leaves the corner out. Elsewhere it is empty or a word, as a number would be an entry.
        names = top if all(len(row) == len(top) + 1 for row in below) else top[1:]
        if len(below) == len(top) and [len(row) - 1 for row in below] == [*range(1, len(top) + 1)]:
            names = top  # a lower triangle
        if (names is top or not is_number(top[0])) and _heads_rows(names, below):
            return Frame(at + 1, names, True)
        if _numbers_the_columns(top, below):
            return Frame(at + 1, top, False)
        if _has_only_a_side(rows[at:]):
            return Frame(at, [], True)
        if top == [str(len(below))] * 2 and _is_matrix(below) and len(below) > 3:
            continue  # its size
        if top == ["0"] and len(below[0]) == 2 and len(below[1]) == 3:
            return Frame(at, [], False)
        if len(top) > 1 and all(is_number(cell) for cell in top if cell not in _BLANKS):
            is_header = at > 0 and len(rows[at - 1]) == len(rows) - at > 2
            return Frame(at, rows[at - 1] if is_header else [], False)
    return Frame(0, [], False)


def _numbers_the_columns(top: list[str], rows: list[list[str]]) -> bool:
    """As pandas writes a matrix without its index."""
    n = len(top)
    is_counted = top[0] in ("0", "1") and count_up(top)
    if not (is_counted or (all(map(is_count, top)) and len(set(top)) == n > 3)):
        return False
    if not is_counted and _is_matrix([top, *rows]):  # only its first rows are seen
        return False
    if not _is_matrix(rows, n) or len(rows) < min(n, SAMPLE - MOST_TITLES):
        return False
    return n > 3 or rows == [list(column) for column in zip(*rows, strict=False)]


def _has_only_a_side(rows: list[list[str]]) -> bool:
    """As in PHYLIP, each row begins with its name, and the columns have none."""
    if len(rows) < 4 or any(len(row) != len(rows[0]) for row in rows):
        return False
    if any(is_number(row[0]) for row in rows):
        are_names = len({row[0] for row in rows if is_count(row[0])}) == len(rows)
        if not are_names or len(rows) < min(len(rows[0]) - 1, SAMPLE) or _is_matrix(rows):
            return False
    return len(rows[0]) > 4 and _is_matrix([row[1:] for row in rows])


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
