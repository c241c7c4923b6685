"""From Python's edges and points to arrays."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.columns import WEIGHT, Column, column_of
from cubictsp._model.errors import InputError


def collect(
    edges: Iterable[Any], vertices: Iterable[Hashable]
) -> tuple[Sequence[Hashable], list[int], dict[str, Column]]:
    """The labels, two vertex numbers for each edge, and the edges' values by name."""
    numbers = {label: number for number, label in enumerate(dict.fromkeys(vertices))}
    ends: list[int] = []
    values: dict[str, list[object]] = {}
    for index, edge in enumerate(edges):
        try:
            u, v, data = _unpack(edge)
            ends += numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))
        except (TypeError, ValueError):
            raise InputError(
                f"item {index} of the edges is {edge!r:.60}; "
                "expected (u, v) or (u, v, weight) with hashable labels"
            ) from None
        for name, value in data:
            column = values.setdefault(name, [])
            column += [None] * (index - len(column))
            column.append(value)
    m = len(ends) // 2
    columns = {name: column_of(some + [None] * (m - len(some))) for name, some in values.items()}
    return tuple(numbers), ends, columns


def _unpack(edge: Any) -> tuple[Hashable, Hashable, Iterable[tuple[str, object]]]:
    if isinstance(edge, str | bytes | dict):
        raise TypeError
    if len(edge) == 2:
        u, v = edge
        return u, v, ()
    u, v, data = edge
    return u, v, data.items() if hasattr(data, "items") else [(WEIGHT, data)]


def points_of(points: Sequence[Any]) -> NDArray[np.float64] | None:
    """The points as an array, if each is finite and all are in the plane or all in space."""
    try:
        array = np.array(points, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape[1:] in ((2,), (3,)) and np.isfinite(array).all() else None
