"""A symmetric matrix as a graph."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.columns import DEFAULT_WEIGHT, column_of_array
from cubictsp._model.graph import Graph


def graph_of_matrix(
    labels: Sequence[Hashable],
    matrix: NDArray[Any],
    source: str,
    absent: NDArray[np.bool_] | None = None,
) -> Graph:
    """Unless `absent` marks them, missing edges are the infs or, if there are none, the zeros."""
    if absent is None:
        absent = np.asarray(matrix == np.inf)
        if np.count_nonzero(absent) == np.count_nonzero(absent.diagonal()):
            absent = np.asarray(matrix == 0)
    rows, columns = np.nonzero(~absent)
    return graph_of_entries(labels, rows, columns, matrix[rows, columns], source)


def graph_of_entries(
    labels: Sequence[Hashable],
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    source: str,
) -> Graph:
    """Each finite entry off the diagonal is an edge, and its mirror image must equal it."""
    kept = (rows != columns) & (values != np.inf)
    ends = np.column_stack([rows[kept], columns[kept]])
    weights = {DEFAULT_WEIGHT: column_of_array(values[kept])}
    graph = Graph._of(labels, ends, _columns=weights, _source=source)._undirected()
    graph._weights(DEFAULT_WEIGHT)  # raises for a matrix that is not symmetric
    return graph
