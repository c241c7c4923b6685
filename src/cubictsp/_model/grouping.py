"""Items grouped by a small key, in linear time."""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Ints
from numpy.typing import NDArray


def grouped(keys: NDArray[np.int32], groups: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Where each group starts, with the end of the last, and the items in order of their keys."""
    starts, items = np.zeros(groups + 1, np.int32), np.empty(len(keys), np.int32)
    key_of: Ints = np.ascontiguousarray(keys, np.int32)
    cursor: Ints = starts
    cells: Ints = items
    item: cython.int
    group: cython.int
    with cython.nogil:
        for item in range(key_of.shape[0]):
            cursor[key_of[item]] += 1
        for group in range(1, cursor.shape[0]):
            cursor[group] += cursor[group - 1]
        # Each group fills from its end, which leaves its cursor at its start.
        for item in range(key_of.shape[0] - 1, -1, -1):
            cursor[key_of[item]] -= 1
            cells[cursor[key_of[item]]] = item
    return starts, items
