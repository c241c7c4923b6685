"""METIS: a line `n m [fmt [ncon]]`, then a line of neighbours for each vertex, numbered from 1.

The digits of `fmt` say whether there are vertex sizes, vertex weights and edge weights. A vertex
without edges has an empty line.

Source: G. Karypis, the METIS manual, "Graph file".
"""

from collections.abc import Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.blocks import Row
from cubictsp._formats.detection import Evidence
from cubictsp._formats.numbers import is_count, vertex_count
from cubictsp._formats.rows import SAMPLE, lines_of, table_of
from cubictsp._formats.source import Source, once_per_source
from cubictsp._model.columns import WEIGHT
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph

# A row for each neighbour, with any weight; and how many neighbours each vertex has.
Lists = tuple[NDArray[np.int64], NDArray[np.intp]]


class Header(NamedTuple):
    line: int
    n: int
    m: int
    leading: int  # numbers on each line before the neighbours
    step: int  # 2 if each neighbour is followed by a weight


def evidence(source: Source) -> Evidence:
    try:
        header = _header(source, _rows(source))
        if _begins_with_weights(header, _rows(source)):
            return Evidence.SHAPE
        comments = source.text.count("%")
        if source.text.rstrip().count("\n") + 3 < header.n or header.m < 1:
            return Evidence.NONE
        if source.text.strip().count("\n") > header.n + comments:
            return Evidence.NONE
        graph = _graph(source)
    except InputError:
        return Evidence.NONE
    return Evidence.SHAPE.given(header.n > 2 and (graph._ends[:, 0] != graph._ends[:, 1]).all())


def _begins_with_weights(header: Header, rows: Iterator[Row]) -> bool:
    """Whether the first rows name each other back with equal weights, be the counts right or not.

    An edge list with a weight in its first row does not go on with rows of even length.
    """
    lists = [fields[header.leading :] for _, fields in islice(rows, 1, SAMPLE)]
    if header.step == 1 or any(len(fields) % 2 or len(fields) > 2 * SAMPLE for fields in lists):
        return False
    seen = {str(vertex): fields for vertex, fields in enumerate(lists, 1) if fields}
    arcs = {
        (vertex, other, weight)
        for vertex, fields in seen.items()
        for other, weight in zip(fields[::2], fields[1::2], strict=True)
        if other in seen
    }
    are_mutual = bool(arcs) and all(u != v and (v, u, weight) in arcs for u, v, weight in arcs)
    return are_mutual and sum(map(bool, lists)) <= header.n


def read(source: Source) -> Iterator[Graph]:
    yield _graph(source)


def _rows(source: Source) -> Iterator[Row]:
    lines = enumerate(map(str.split, lines_of(source.text)), 1)
    rows = (row for row in lines if not row[1] or row[1][0][0] != "%")
    return dropwhile(lambda row: not row[1], rows)


def _header(source: Source, rows: Iterator[Row]) -> Header:
    line, fields = next(rows, (1, []))
    flags = "".join(fields[2:3]).zfill(3)
    if not 2 <= len(fields) <= 4 or not all(map(is_count, fields)) or flags.strip("01"):
        raise source.error("expected the line 'VERTICES EDGES [FMT [NCON]]'", line)
    sizes, vertex_weights, edge_weights = map(int, flags[-3:])
    leading = sizes + vertex_weights * max(int("".join(fields[3:]) or 1), 1)
    n = vertex_count(source, fields[0], line)
    return Header(line, n, int(fields[1]), leading, 1 + edge_weights)


@once_per_source
def _graph(source: Source) -> Graph:
    rows = _rows(source)
    header = _header(source, rows)
    n, step = header.n, header.step
    numbers, sizes = _at_once(source, header) or _row_by_row(source, header, rows)
    for wrong in numbers[(numbers[:, 0] < 1) | (numbers[:, 0] > n), 0][:1]:
        raise source.error(f"there is no vertex {wrong}; they are numbered from 1 to {n}")
    listed = Graph._of(
        range(1, n + 1),
        np.column_stack([np.repeat(np.arange(len(sizes)), sizes), numbers[:, 0] - 1]),
        _columns={WEIGHT: numbers[:, 1]} if step == 2 else {},
        _weight_origin="the numbers after the neighbours",
        _source=source.name,
    )
    return listed._refusing_one_way("METIS lists each edge at both its ends")


def _at_once(source: Source, header: Header) -> Lists | None:
    """None for any fault, and if some vertex has an empty line."""
    rows = table_of(source).integers
    if rows is None or table_of(source).separator not in (None, "\t") or header.leading:
        return None
    if not np.array_equal(rows.lines, header.line + np.arange(min(header.n, len(rows.lines)) + 1)):
        return None
    sizes, odd = np.divmod(np.diff(rows.starts[1:]), header.step)
    if odd.any() or sizes.sum() != 2 * header.m:
        return None
    numbers = rows.values[rows.starts[1] :].reshape(-1, header.step)
    has_loop = (numbers[:, 0] == np.repeat(np.arange(1, header.n + 1), sizes)).any()
    return None if has_loop else (numbers, sizes)


def _row_by_row(source: Source, header: Header, rows: Iterator[Row]) -> Lists:
    line, n, m, leading, step = header
    cells: list[str] = []
    sizes: list[int] = []
    for number, fields in rows:
        if len(sizes) == n and not fields:
            continue
        if len(sizes) == n:
            raise source.error(f"{n} vertices are promised, but more follow", number)
        digits = "".join(fields)
        is_whole = len(fields) >= leading and (len(fields) - leading) % step == 0
        if not is_whole or (digits and not (digits.isascii() and digits.isdigit())):
            raise source.error("expected the numbers of neighbours, as the header says", number)
        if str(len(sizes) + 1) in fields[leading::step]:
            raise source.error(f"vertex {len(sizes) + 1} is its own neighbour", number)
        cells += fields[leading:]
        sizes.append(len(fields[leading::step]))
    if sum(sizes) != 2 * m:
        raise source.error(
            f"{m} edges are promised, each at both its ends, but {sum(sizes)} neighbours follow"
            + "; is the file cut off?" * (len(sizes) < n),
            line,
        )
    try:
        return np.array(list(map(int, cells)), np.int64).reshape(-1, step), np.array(sizes, np.intp)
    except (OverflowError, ValueError):
        raise source.error("a number is too large") from None
