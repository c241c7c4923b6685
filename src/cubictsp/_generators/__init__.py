"""Seeded example graphs. Each family gives the edges of a cubic graph as an (m, 2) array."""

from collections.abc import Callable

import numpy as np

from cubictsp._generators.named import NAMED
from cubictsp._generators.randomised import random_cubic, sphere
from cubictsp._generators.regular import flower, petersen, prism, torus
from cubictsp._model.errors import InputError
from cubictsp._model.problem import LongArray

MOST_VERTICES = 10_000_000
FAMILIES = ["random", "sphere", "torus", "petersen", "flower", "prism"]


def generate(
    family: str,
    n: int | None = None,
    *,
    seed: int = 0,
    step: int = 2,
    weights: tuple[int, int] | None = None,
) -> LongArray:
    """Rows (u, v), or (u, v, weight) with weights drawn from a closed range, on n vertices."""
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    rng = np.random.default_rng(seed)
    edges = _edges(family, n, step, rng)
    if weights is None:
        return edges
    low, high = weights
    if not -(2**63) <= low <= high < 2**63:
        raise InputError(f"weights from {low} to {high}: give two 64-bit integers, the lower first")
    return np.column_stack([edges, rng.integers(low, high, len(edges), endpoint=True)])


def _edges(family: str, n: int | None, step: int, rng: np.random.Generator) -> LongArray:
    if family == "petersen" and n is None:
        n = 10
    if family in NAMED:
        edges = NAMED[family]()
        if n not in (None, 2 * len(edges) // 3):
            raise InputError(f"the {family} graph has {2 * len(edges) // 3} vertices, not {n}")
        return edges
    if family not in FAMILIES:
        raise InputError(f"no family {family!r}; choose from {', '.join([*FAMILIES, *NAMED])}")
    if n is None:
        raise InputError(f"the family {family!r} needs a number of vertices")
    if n % 2 or not 4 <= n <= MOST_VERTICES:
        raise InputError(f"the number of vertices must be even, from 4 to {MOST_VERTICES:,}: {n}")
    builders: dict[str, Callable[[int], LongArray]] = {
        "random": lambda n: random_cubic(n, rng),
        "sphere": lambda n: sphere(n, rng),
        "torus": torus,
        "petersen": lambda n: petersen(n, step),
        "flower": flower,
        "prism": prism,
    }
    return builders[family](n)
