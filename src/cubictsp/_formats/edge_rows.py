"""Gather rows of the form `u v value...` into arrays: the common part of the text formats."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain, count, islice, zip_longest

import numpy as np

from cubictsp._formats.numbers import JOINT, column_of_cells, is_number, labels_of
from cubictsp._formats.rows import SPREADSHEET_ERRORS, Row
from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT, Column
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_VERTICES

_BATCH = 256
_MISSING = ("NaN", "nan", "NA", "N/A", "n/a", "None", "null", "NULL", "inf", "-", "?")


class EdgeRows:
    """Edges with the lines that they came from. Integer labels are sorted; names keep order."""

    def __init__(
        self, source: Source, rows: Iterable[Row], width: int, vertices: Iterable[str] = ()
    ) -> None:
        """A row may have `width` fields at most. `vertices` is read after the rows."""
        self.source = source
        self._runs: list[list[str]] = [[] for _ in range(width - 2)]
        numbers: dict[str, int] = defaultdict(count().__next__)
        ends, lines = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
        rows = iter(rows)
        while batch := list(islice(rows, _BATCH)):
            first, second, *values = self._columns(batch, width)
            names = chain.from_iterable(zip(first, second, strict=True))
            ends.append(np.fromiter(map(numbers.__getitem__, names), np.int32))
            lines.append(np.array([line for line, _ in batch], np.int32))
            for runs, cells in zip_longest(self._runs, values, fillvalue=[""] * len(batch)):
                runs.append(JOINT.join(cells))
            if len(numbers) > MOST_VERTICES:
                raise source.error(f"the graph is over the limit of {MOST_VERTICES:,} vertices")
        self.ends = np.concatenate(ends).reshape(-1, 2)
        self.lines = np.concatenate(lines)
        numbers.update(dict.fromkeys(vertices, 0))
        self.labels = self._sorted(labels_of(list(numbers)))
        if self.labels and isinstance(self.labels[0], str):
            self._refuse_gaps(numbers)

    def __len__(self) -> int:
        return len(self.ends)

    def error(self, cause: str, row: int) -> InputError:
        return self.source.error(cause, int(self.lines[row]))

    def values(self, index: int, separator: str | None = None) -> Column:
        """The column that stands `index` places after the two ends."""
        return column_of_cells(self._runs[index], separator, self.error)

    def check_numbers(self, column: Column) -> Column:
        if column.dtype == object:
            for row, value in enumerate(column):
                if isinstance(value, str):
                    raise self.error(f"the weight {value!r:.40} is not a number", row)
        return column

    def optional_weights(self) -> dict[str, Column]:
        """The third fields as the weights, if any row has one."""
        given = any(run.strip(JOINT) for run in self._runs[0])
        return {DEFAULT_WEIGHT: self.check_numbers(self.values(0))} if given else {}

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

    def graph(self, columns: dict[str, Column], stand_ins: tuple[str, ...] = ()) -> Graph:
        """The rows as they are: an edge that is listed in both directions is there twice."""
        return Graph._of(
            self.labels, self.ends, _columns=columns, _stand_ins=stand_ins, _source=self.source.name
        )

    def _columns(self, batch: list[Row], width: int) -> list[Sequence[str]]:
        columns: list[Sequence[str]] = list(zip_longest(*(row for _, row in batch), fillvalue=""))
        if not 2 <= len(columns) <= width or "" in columns[0] or "" in columns[1]:
            for line, row in batch:
                if len(row) < 2:
                    cause = f"expected two vertices, found {''.join(row)!r:.60}"
                    raise self.source.error(f"{cause}; is the line cut off?", line)
                if not (row[0] and row[1]):
                    raise self.source.error("expected two vertices, found an empty field", line)
                if len(row) > width:
                    raise self.source.error(f"expected {width} fields, found {len(row)}", line)
        return columns

    def _refuse_gaps(self, numbers: dict[str, int]) -> None:
        """Refuse a mark for a missing value: a spreadsheet's, or among numbered vertices any."""
        marks = [mark for mark in (*SPREADSHEET_ERRORS, *_MISSING) if mark in numbers]
        for mark in marks:
            if mark[0] == "#" or all(name in marks or is_number(name) for name in numbers):
                for row, _ in np.argwhere(self.ends == numbers[mark])[:1]:
                    raise self.error(f"expected a vertex, found {mark!r}", row)

    def _sorted(self, labels: Sequence[Hashable]) -> Sequence[Hashable]:
        if not labels or not isinstance(labels[0], int):
            return labels
        values, ranks = np.unique(np.array(labels, np.int64), return_inverse=True)
        self.ends = ranks.astype(np.int32)[self.ends]
        whole_range = range(values[0], values[-1] + 1)
        return whole_range if len(whole_range) == len(values) else values.tolist()
