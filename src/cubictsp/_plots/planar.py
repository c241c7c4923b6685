"""Straight edges without crossings, by Tutte's springs.

With the outer face pinned to a circle, any positive spring constants draw a triangulation without
crossings. So the faces are filled with triangles, and the springs are then tightened round large
triangles, which would otherwise squeeze the rest into a blot.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import splu

Points = NDArray[np.float64]

ROUNDS = 20


def planar_layout(embedding: Any) -> Points:
    """Points for the vertices 0 to n - 1 of a connected `networkx.PlanarEmbedding`, n >= 3."""
    n = len(embedding)
    triangles, rim, size = _triangulated(_faces(embedding), n)
    angles = np.linspace(0, 2 * np.pi, len(rim), endpoint=False) + np.pi / 2
    points = np.zeros((size, 2))
    points[rim] = np.column_stack([np.cos(angles), np.sin(angles)])
    free = np.setdiff1d(np.arange(size), rim)
    sides = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    tension = np.ones(len(triangles))
    for _ in range(ROUNDS):
        springs = coo_array((np.repeat(tension, 3), sides), (size, size))
        forces = laplacian(springs + springs.T).tocsr()[free]
        points[free] = splu(forces[:, free].tocsc()).solve(-(forces[:, rim] @ points[rim]))
        areas = abs(np.linalg.det(np.diff(points[triangles], axis=1)))
        tension *= np.clip(areas / areas.mean(), 0.25, 4) ** 0.2
    return points[:n]


def _faces(embedding: Any) -> list[list[int]]:
    seen: set[tuple[int, int]] = set()
    return [embedding.traverse_face(*side, seen) for side in embedding.edges if side not in seen]


def _triangulated(faces: list[list[int]], size: int) -> tuple[NDArray[np.intp], list[int], int]:
    """Triangles that fill all faces but the largest, the rim of that, and the number of points."""
    triangles = []
    rim: list[int] = []
    for face in sorted(faces, key=len, reverse=True):
        if len(set(face)) < len(face):
            # A face that meets a vertex twice is lined with a ring of new points, which does not.
            ring = list(range(size, size + len(face)))
            size += len(face)
            for (u, a), (v, b) in pairwise(zip(face + face[:1], ring + ring[:1], strict=True)):
                triangles += [(u, v, a), (v, b, a)]
            face = ring
        if rim:
            triangles += [(u, v, size) for u, v in pairwise(face + face[:1])]
            size += 1
        else:
            rim = face
    return np.array(triangles), rim, size
