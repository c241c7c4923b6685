"""Families of cubic graphs that are given by a formula. `n` is the even number of vertices."""

import math

import numpy as np

from cubictsp._model.errors import InputError
from cubictsp._model.problem import LongArray


def petersen(n: int, step: int) -> LongArray:
    """GP(n / 2, step): a cycle, its spokes, and an inner ring that joins every step-th spoke."""
    k = n // 2
    if step < 1 or 2 * step >= k:
        raise InputError(f"a step of {step} must be positive and below a quarter of {n} vertices")
    i = np.arange(k)
    return _joined((i, (i + 1) % k), (i, k + i), (k + i, k + (i + step) % k))


def prism(n: int) -> LongArray:
    if n < 6:
        raise InputError(f"a prism has at least 6 vertices, not {n}")
    return petersen(n, 1)


def flower(n: int) -> LongArray:
    """The flower snark J(n / 4): stars whose tips form one short and one doubly long cycle."""
    if n % 8 != 4 or n < 12:
        raise InputError(f"a flower snark has 12, 20, 28, ... vertices, not {n}")
    k = n // 4
    i, j = np.arange(k), np.arange(2 * k)
    stars = [(i, tip * k + i) for tip in (1, 2, 3)]
    return _joined(*stars, (k + i, k + (i + 1) % k), (2 * k + j, 2 * k + (j + 1) % (2 * k)))


def torus(n: int) -> LongArray:
    """The hexagonal lattice on a torus, two vertices a cell, as nearly square as n allows."""
    cells = n // 2
    rows = max(d for d in range(1, math.isqrt(cells) + 1) if cells % d == 0)
    if rows < 2:
        raise InputError(f"a torus has 2 * a * b vertices, with a and b at least 2, not {n}")
    cell = np.arange(cells).reshape(rows, -1)
    beside = [cell, np.roll(cell, 1, axis=0), np.roll(cell, 1, axis=1)]
    return _joined(*[(2 * cell.ravel(), 2 * other.ravel() + 1) for other in beside])


def _joined(*sides: tuple[LongArray, LongArray]) -> LongArray:
    return np.concatenate([np.column_stack(pair) for pair in sides])
