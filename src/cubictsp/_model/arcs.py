"""Turn edges that are listed in both directions into undirected edges."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.columns import Column, Unusable
from cubictsp._model.problem import IntArray


def opposite_pairs(ends: IntArray, keys: Sequence[Column] = ()) -> NDArray[np.intp]:
    """Match edges u-v with edges v-u that agree on `keys`. Each row is (earlier, later)."""
    backward = ends[:, 0] > ends[:, 1]
    if backward.all() or not backward.any():
        return np.zeros((0, 2), np.intp)
    pair = ends.min(axis=1).astype(np.int64) << 32 | ends.max(axis=1)
    order = np.argsort(pair, kind="stable")
    repeated = pair[order[1:]] == pair[order[:-1]]
    edges = order[np.append(repeated, False) | np.append(False, repeated)]
    if not len(edges):
        return np.zeros((0, 2), np.intp)

    # Sorted, each group of equal edges has its forward members first.
    traits = [*(_sortable(key[edges]) for key in keys), pair[edges]]
    order = np.lexsort([backward[edges], *traits])
    edges = edges[order]
    differs = np.any([trait[order[1:]] != trait[order[:-1]] for trait in traits], axis=0)
    starts = np.flatnonzero(np.append(True, differs))
    sizes = np.diff(starts, append=len(edges))
    forwards = sizes - np.add.reduceat(backward[edges], starts, dtype=np.intp)
    rank = np.arange(len(edges)) - np.repeat(starts, sizes)
    first = np.flatnonzero(rank < np.repeat(np.minimum(forwards, sizes - forwards), sizes))
    second = first + np.repeat(forwards, sizes)[first]
    return np.sort(np.column_stack([edges[first], edges[second]]), axis=1)


def symmetric_pairs(ends: IntArray, columns: Mapping[str, Column]) -> NDArray[np.intp]:
    """Match opposite arcs: those that agree on every column first, then any others."""
    exact = opposite_pairs(ends, list(columns.values()))
    rest = unpaired(len(ends), exact)
    return np.concatenate([exact, rest[opposite_pairs(ends[rest])]])


def unpaired(count: int, paired: NDArray[np.intp]) -> NDArray[np.intp]:
    free = np.ones(count, np.bool_)
    free[paired] = False
    return np.flatnonzero(free)


def marked_where_asymmetric(column: Column, pairs: NDArray[np.intp]) -> Column:
    codes = _sortable(column)
    differing = pairs[codes[pairs[:, 0]] != codes[pairs[:, 1]]]
    if not len(differing):
        return column
    marked = column.astype(object)
    for there, back in differing.tolist():
        marked[there] = Unusable(
            f"weighs {marked[there]} one way and {marked[back]} the other: "
            "the input is directed and not symmetric"
        )
    return marked


def _sortable(column: Column) -> NDArray[Any]:
    """Integers that are equal exactly where the values are; NaN equals NaN."""
    if column.dtype == np.int64:
        return column
    if column.dtype == np.float64:
        return np.unique(column, return_inverse=True)[1]
    codes: dict[object, int] = {}
    return np.array([codes.setdefault(_key(value), len(codes)) for value in column], np.int64)


def _key(value: object) -> object:
    if value is None:
        return 1
    if isinstance(value, Unusable):
        return Unusable
    return value if isinstance(value, int | float | np.number) and value == value else repr(value)
