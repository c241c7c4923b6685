"""Gather rows of the form `u v value...` into arrays: the common part of the text formats."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, groupby, islice, zip_longest
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.blocks import Row, RowBlock, rows_of
from cubictsp._formats.numbers import INTEGERS, JOINT, column_of_cells, is_number, labels_of
from cubictsp._formats.rows import SPREADSHEET_ERRORS
from cubictsp._formats.source import Source
from cubictsp._model.columns import UNIT_ADVICE, WEIGHT, Column
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_VERTICES
from cubictsp._model.problem import IntArray

_BATCH = 256
_MISSING = ("NaN", "nan", "NA", "N/A", "n/a", "None", "null", "NULL", "inf", "-", "?")


class EdgeRows:
    """Edges with the lines that they came from. Integer labels are sorted; names keep order."""

    def __init__(
        self,
        source: Source,
        items: Iterable[Row | RowBlock],
        width: int,
        vertices: Iterable[str] = (),
    ) -> None:
        """A row may have `width` fields at most. `vertices` is read after the rows."""
        self.source = source
        self._width = width
        self._runs: list[list[str]] = [[] for _ in range(width - 2)]
        names, lines = [], [np.zeros(0, np.int32)]
        for numbers, (first, second, *values) in self._batches(items):
            names.append(JOINT.join(chain.from_iterable(zip(first, second, strict=True))))
            lines.append(np.array(numbers, np.int32))
            for runs, cells in zip_longest(self._runs, values, fillvalue=[""] * len(first)):
                runs.append(JOINT.join(cells))
        names += filter(None, [JOINT.join(vertices)])
        self._keep(np.concatenate(lines), *_numbered(names))

    @classmethod
    def of_integers(
        cls,
        source: Source,
        lines: NDArray[np.intp],
        values: NDArray[np.int64],
        names: list[str] | None = None,
    ) -> "EdgeRows":
        """`values` has two for each line, and then any further vertices.

        They are the labels, or else places in `names`.
        """
        rows = cls(source, (), width=2)
        rows._keep(lines, *(_ranked(values) if names is None else _named(names, values)))
        return rows

    def _keep(self, lines: NDArray[Any], labels: Sequence[Hashable], ends: IntArray) -> None:
        self.lines, self.labels = lines, labels
        self.ends = ends[: 2 * len(self.lines)].reshape(-1, 2)
        if len(self.labels) > MOST_VERTICES:
            raise self.source.error(f"the graph is over the limit of {MOST_VERTICES:,} vertices")
        if self.labels and isinstance(self.labels[0], str):
            self._refuse_gaps()

    def __len__(self) -> int:
        return len(self.ends)

    def error(self, cause: str, row: int) -> InputError:
        return self.source.error(cause, int(self.lines[row]))

    def values(self, index: int, separator: str | None = None) -> Column:
        """The column that stands `index` places after the two ends."""
        return column_of_cells(self._runs[index], separator, self.error)

    def integers(self, index: int) -> NDArray[np.int64] | None:
        """The same, if it holds only plain whole numbers."""
        return _integers(self._runs[index]) if index < len(self._runs) else None

    def check_numbers(self, column: Column) -> Column:
        if column.dtype == object:
            for row, value in enumerate(column):
                if isinstance(value, str):
                    advice = UNIT_ADVICE * value[0].isdigit()
                    raise self.error(f"the weight {value!r:.40} is not a number{advice}", row)
        return column

    def optional_weights(self) -> dict[str, Any]:
        """The fields of a graph that make the third cells its weights, if any row has one."""
        if not any(run.strip(JOINT) for run in self._runs[0]):
            return {}
        weights = {WEIGHT: self.check_numbers(self.values(0))}
        return {"_columns": weights, "_weight_origin": "the number after each edge"}

    def with_vertices(self, graph: Graph, n: int, line: int) -> Graph:
        """Check the labels against a header's count, and add the vertices that no edge names."""
        labels = self.labels
        if len(labels) == n:
            return graph
        if labels and not isinstance(labels[0], int):
            raise self.source.error(f"{n} vertices are promised, but {len(labels)} are named", line)
        numbers = np.array(labels, np.int64)
        first = 0 if 0 in numbers else 1
        for row, side in np.argwhere(((numbers < first) | (numbers >= first + n))[self.ends])[:1]:
            raise self.error(
                f"vertex {labels[self.ends[row, side]]} is not among the {n} that line {line} "
                f"promises ({first} to {first + n - 1})",
                row,
            )
        ends = (numbers - first).astype(np.int32)[graph._ends]
        return replace(graph, _labels=range(first, first + n), _ends=ends)

    def expect_edges(self, m: int, graph: Graph, line: int) -> None:
        """Check a header's count, which may count an edge in both directions once or twice."""
        if m not in (len(self), len(graph._ends)):
            hint = "; is the file cut off?" if len(self) < m else ""
            raise self.source.error(f"{m} edges are promised, but {len(self)} follow{hint}", line)

    def graph(self, **fields: Any) -> Graph:
        """The rows as they are: an edge that is listed in both directions is there twice."""
        return Graph._of(self.labels, self.ends, _source=self.source.name, **fields)

    def _batches(
        self, items: Iterable[Row | RowBlock]
    ) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]]]]:
        """Line numbers and columns."""
        for are_blocks, run in groupby(items, self._is_sound_block):
            if are_blocks:
                yield from cast(Iterator[RowBlock], run)
                continue
            rows = rows_of(run)
            while batch := list(islice(rows, _BATCH)):
                yield [line for line, _ in batch], self._columns(batch)

    def _is_sound_block(self, item: Row | RowBlock) -> bool:
        return type(item) is RowBlock and 2 <= len(item.columns) <= self._width

    def _columns(self, batch: list[Row]) -> list[Sequence[str]]:
        width = self._width
        columns: list[Sequence[str]] = list(zip_longest(*(row for _, row in batch), fillvalue=""))
        if not 2 <= len(columns) <= width or "" in columns[0] or "" in columns[1]:
            for line, row in batch:
                if len(row) < 2:
                    cause = f"expected two vertices, found {''.join(row)!r:.60}"
                    raise self.source.error(f"{cause}; is the line cut off?", line)
                if not (row[0] and row[1]):
                    raise self.source.error(
                        "expected two vertices, found an empty field; if the row holds totals, "
                        "units or a note, delete it",
                        line,
                    )
                if len(row) > width:
                    raise self.source.error(f"expected {width} fields, found {len(row)}", line)
        return columns

    def _refuse_gaps(self) -> None:
        """Refuse a mark for a missing value: a spreadsheet's, or among numbered vertices any."""
        marks = sorted({*SPREADSHEET_ERRORS, *_MISSING}.intersection(map(str, self.labels)))
        for mark in marks:
            if mark[0] == "#" or all(name in marks or is_number(str(name)) for name in self.labels):
                for row, _ in np.argwhere(self.ends == self.labels.index(mark))[:1]:
                    raise self.error(f"expected a vertex, found {mark!r}", row)


def _integers(runs: list[str]) -> NDArray[np.int64] | None:
    if not all(INTEGERS.fullmatch(run + JOINT) for run in runs):
        return None
    return np.concatenate([np.fromstring(r.replace(JOINT, " "), np.int64, sep=" ") for r in runs])


def _numbered(runs: list[str]) -> tuple[Sequence[Hashable], IntArray]:
    """The labels, and the number of each name in these runs of joined names."""
    if not runs:
        return range(0), np.zeros(0, np.int32)
    if (integers := _integers(runs)) is not None:
        return _ranked(integers)
    seen: dict[str, int] = defaultdict(count().__next__)
    names = chain.from_iterable(run.split(JOINT) for run in runs)
    numbers = np.fromiter(map(seen.__getitem__, names), np.int32)
    labels = labels_of(list(seen))
    if isinstance(labels[0], int):
        return _ranked(np.array(labels)[numbers])
    return (labels, numbers) if all(map(str.isascii, runs)) else _in_one_form(list(seen), numbers)


def _named(names: list[str], places: NDArray[np.int64]) -> tuple[Sequence[Hashable], IntArray]:
    """Number the names in the order in which `places` first has them."""
    firsts = np.full(len(names), len(places))
    np.minimum.at(firsts, places, np.arange(len(places)))
    if (np.diff(firsts) < 0).any():
        order = np.argsort(firsts, kind="stable")
        names, places = [names[at] for at in order.tolist()], np.argsort(order)[places]
    numbers = places.astype(np.int32)
    return (names, numbers) if all(map(str.isascii, names)) else _in_one_form(names, numbers)


def _in_one_form(names: list[str], numbers: IntArray) -> tuple[Sequence[Hashable], IntArray]:
    """Unicode has two ways to write an accented letter. A name keeps the first that it had."""
    from unicodedata import normalize

    forms: dict[str, tuple[int, str]] = {}
    merged = [forms.setdefault(normalize("NFC", name), (len(forms), name))[0] for name in names]
    return [name for _, name in forms.values()], np.array(merged, np.int32)[numbers]


def _ranked(integers: NDArray[np.int64]) -> tuple[Sequence[Hashable], IntArray]:
    low, high = int(integers.min()), int(integers.max())
    if high - low < len(integers):
        ranks, is_used = (integers - low).astype(np.int32), np.zeros(high - low + 1, np.bool_)
        is_used[ranks] = True
        if is_used.all():
            return range(low, high + 1), ranks
    labels, places = np.unique(integers, return_inverse=True)
    return labels.tolist(), places.astype(np.int32)
