"""A pandas table: an edge list, or a matrix whose rows and columns bear the same names."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cubictsp._formats.directions import marked_as_arcs, mixed
from cubictsp._formats.tables.ends import named_ends, unnamed_ends
from cubictsp._formats.tables.points import POINTS_ADVICE
from cubictsp._model.columns import WEIGHT, column_of, with_text_as_numbers
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.items import collect
from cubictsp._model.matrices import graph_of_matrix


def from_frame(frame: Any) -> Graph:
    if not frame.columns.is_unique:
        raise InputError("two columns of the table have the same name")
    if frame.shape[1] == len(frame) + 1 > 2 and _is_matrix(frame.set_index(frame.columns[0])):
        frame = frame.set_index(frame.columns[0])  # as `read_csv` leaves a matrix
    if _is_matrix(frame):
        return _from_matrix(frame)
    top, side = [*map(str, frame.columns)], [*map(str, frame.index.names)]
    if not named_ends(top) and (len(side) > 1 or named_ends(side + top)):
        frame = frame.reset_index()  # OSMnx has the ends in the index
    return from_columns({name: _cells(frame[name]) for name in frame.columns})


def from_series(series: Any) -> Graph:
    """Weights under an index of two ends, as `stack` and `groupby` leave them; or else edges."""
    if series.index.nlevels != 2:
        return Graph.from_edges(series)
    return from_frame(series.rename(WEIGHT).rename_axis(["from", "to"]).reset_index())


def _cells(series: Any) -> list[Any]:
    """pandas has several marks for a missing value."""
    return [
        np.nan if gap else cell for cell, gap in zip(series.tolist(), series.isna(), strict=True)
    ]


def _is_matrix(frame: Any) -> bool:
    if len(frame) != frame.shape[1] or len(frame) < 2:
        return False
    top, side = [*map(str, frame.columns)], [*map(str, frame.index)]
    if len(frame) <= 3 and top == side == [*map(str, range(len(frame)))]:  # as likely edges
        return all(frame.iat[at, at] in (0, np.inf) for at in range(len(frame)))
    is_unnamed = side == [*map(str, range(len(frame)))] and len(frame) > 3
    return set(top) == set(side) or (is_unnamed and not frame.values.diagonal().astype(bool).any())


def _from_matrix(frame: Any) -> Graph:
    """NaN means no edge, as inf does."""
    names = {str(name): name for name in frame.columns}
    is_named = set(names) == set(map(str, frame.index))
    labels = frame.index.tolist() if is_named else list(frame.columns)
    columns = [_cells(frame[names[str(label)]]) for label in labels]
    cells = [np.inf if cell != cell else cell for row in zip(*columns, strict=True) for cell in row]
    entries = with_text_as_numbers(column_of(cells)).reshape(len(labels), -1)
    return graph_of_matrix(labels, entries, "the table")


def from_columns(table: Mapping[Any, list[Any]]) -> Graph:
    """As in networkx, the weights are the column `weight`; without names, the third."""
    names = list(table)
    first, second = (names[at] for at in _ends(table))
    for name in (first, second):
        for row in (row for row, cell in enumerate(table[name]) if cell is None or cell != cell):
            raise InputError(f"row {row} of the table has no vertex in the column {name!r}")
    labels, ends, _ = collect(zip(table[first], table[second], strict=True), ())
    columns = {
        str(name): with_text_as_numbers(column_of(table[name]))
        for name in names
        if name not in (first, second)
    }
    if names == [0, 1, 2]:
        columns = {WEIGHT: columns["2"]}
    listed = Graph._of(labels, ends, _columns=columns, _source="the table")
    is_arc = marked_as_arcs(listed, lambda cause, row: InputError(f"row {row}: {cause}"))
    return mixed(listed, is_arc, may_repeat=True)


def _ends(table: Mapping[Any, list[Any]]) -> list[int]:
    names = list(map(str, table))
    if len(names) < 2:
        raise InputError("a table of edges needs two columns for their ends")
    rows = list(zip(*(map(str, cells[:200]) for cells in table.values()), strict=True))
    if ends := named_ends(names, rows):
        return ends
    first, second = unnamed_ends(names, rows) or (0, 0)
    cells = [cell for column in list(table.values())[first : second + 1] for cell in column[:200]]
    if first == second or any(isinstance(cell, float) and cell % 1 > 0 for cell in cells):
        raise InputError(POINTS_ADVICE)
    return [first, second]
