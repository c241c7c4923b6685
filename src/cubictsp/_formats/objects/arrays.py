"""NumPy arrays and SciPy's sparse matrices."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.tables.points import with_hint_of_points
from cubictsp._model.columns import WEIGHT, column_of_array
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_VERTICES
from cubictsp._model.matrices import graph_of_entries, graph_of_matrix


def from_sparse(matrix: Any) -> Graph:
    """Each stored entry is an edge, a stored zero too."""
    n = matrix.shape[0]
    if matrix.shape != (n, n):
        raise InputError(f"the matrix has shape {matrix.shape}; it must be square")
    if n > MOST_VERTICES:
        raise InputError(f"the matrix has {n:,} rows; the limit is {MOST_VERTICES:,} vertices")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if matrix.format == "bsr":  # its blocks are padded with zeros that nobody stored
        entries.eliminate_zeros()
    return graph_of_entries(range(n), entries.row, entries.col, entries.data, "the matrix")


def from_array(array: NDArray[Any]) -> Graph:
    values = np.asarray(array)
    if values.ndim == 1:
        return Graph.from_edges(values.tolist())
    if values.ndim == 2 and len(values) == values.shape[1] and values.dtype.kind not in "US":
        n = len(values)
        absent = np.ma.getmaskarray(array) if hasattr(array, "mask") else None
        graph = graph_of_matrix(range(n), values, "the matrix", absent)
        if n <= 3 and graph.directed and len(set(values.diagonal().tolist())) > 1:
            raise InputError(
                "a square array is never a list of edges, but this one does not look like a "
                "matrix; pass array.tolist() for edges, or give the matrix a diagonal of zeros"
            )
        return graph
    if values.ndim == 2 and values.shape[1] in (2, 3):
        return with_hint_of_points(_from_edge_array(values))
    raise InputError(
        f"the array has shape {values.shape}; expected a matrix (n, n) or edges (m, 2) or (m, 3)"
    )


def _from_edge_array(array: NDArray[Any]) -> Graph:
    if array.dtype.kind not in "iuf":
        return Graph.from_edges(array.tolist())
    pairs = array[:, :2]
    if array.dtype.kind == "f":
        whole = (np.abs(pairs.astype(np.float64)) <= 2**53) & (pairs == np.floor(pairs))
        for row in np.flatnonzero(~whole.all(axis=1))[:1]:
            raise InputError(
                f"row {row} of the array is {array[row].tolist()}; each row is an edge, "
                "and must begin with two whole vertex numbers"
            )
        pairs = pairs.astype(np.int64)
    labels, ends = np.unique(pairs, return_inverse=True)
    weights = {WEIGHT: column_of_array(array[:, 2])} if array.shape[1] == 3 else {}
    return Graph._of(labels.tolist(), ends, _columns=weights)._without_reversals()
