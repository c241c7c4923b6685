"""Random cubic graphs."""

import numpy as np

from cubictsp._model.problem import LongArray


def random_cubic(n: int, rng: np.random.Generator) -> LongArray:
    """Uniform among simple cubic graphs: pair up half-edges until no loop or repeat occurs.

    About one pairing in e^2 is simple, whatever n.
    """
    while True:
        edges = rng.permutation(3 * n).reshape(-1, 2) // 3
        low, high = np.minimum(*edges.T), np.maximum(*edges.T)
        if (low == high).any():
            continue
        keys = np.sort(low * n + high)
        if np.diff(keys).all():
            return np.column_stack(np.divmod(keys, n))


def sphere(n: int, rng: np.random.Generator) -> LongArray:
    """Planar: the dual of the convex hull of random points on a sphere."""
    from scipy.spatial import ConvexHull

    points = rng.standard_normal((n // 2 + 2, 3))
    hull = ConvexHull(points / np.linalg.norm(points, axis=1, keepdims=True))
    neighbours = hull.neighbors.ravel()
    triangles = np.arange(len(neighbours)) // 3
    return np.column_stack([triangles, neighbours])[triangles < neighbours]
