"""A matrix as a graph, which is directed unless the matrix is symmetric."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.columns import WEIGHT, column_of_array
from cubictsp._model.graph import Graph


def graph_of_matrix(
    labels: Sequence[Hashable],
    matrix: NDArray[Any],
    source: str,
    absent: NDArray[np.bool_] | None = None,
) -> Graph:
    """Unless `absent` marks them, missing edges are the infs or, if there are none, the zeros."""
    origin = "the matrix"
    if absent is None:
        absent = np.asarray(matrix == np.inf)
        if np.count_nonzero(absent) == np.count_nonzero(absent.diagonal()):
            absent = np.asarray(matrix == 0)
            origin += " (0 is no edge)" * bool(absent.sum() > absent.diagonal().sum())
    # The usual case needs no search for each entry's mirror image.
    is_symmetric = (absent == absent.T).all() and ((matrix == matrix.T) | absent).all()
    rows, columns = np.nonzero(np.triu(~absent) if is_symmetric else ~absent)
    graph = graph_of_entries(labels, rows, columns, matrix[rows, columns], source, is_symmetric)
    return replace(graph, _weight_origin=origin)


def graph_of_entries(
    labels: Sequence[Hashable],
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    source: str,
    is_triangle: bool = False,
) -> Graph:
    """Each finite entry off the diagonal is an arc, or if they are one triangle's an edge."""
    kept = (rows != columns) & (values != np.inf)
    ends = np.column_stack([rows[kept], columns[kept]])
    weights = {WEIGHT: column_of_array(values[kept])}
    graph = Graph._of(labels, ends, _columns=weights, _weight_origin="the matrix", _source=source)
    graph._weights(WEIGHT)  # raises for an entry that is no number
    return graph if is_triangle else graph._as_arcs()


def of_mutual_lists(
    lists: Sequence[Sequence[int]], first: int, source: str | None = None
) -> Graph | None:
    """The graph in which vertex `first` + k has the neighbours `lists[k]`.

    None unless the vertices name only each other, and each as often as it is named back.
    """
    n = len(lists)
    tails = np.repeat(np.arange(n), list(map(len, lists)))
    heads = np.fromiter(chain.from_iterable(lists), np.int64) - first
    if not len(heads) or heads.min() < 0 or heads.max() >= n or (tails == heads).any():
        return None
    if not np.array_equal(np.sort(tails * n + heads), np.sort(heads * n + tails)):
        return None
    ends = np.column_stack([tails, heads])[tails < heads]
    return Graph._of(range(first, first + n), ends, _source=source)
