"""The dual graph of a triangle mesh: triangles that share a side are joined.

Sides are matched by their corners' numbers first, and those left over by position. That closes
the seams of an STL or OBJ file without gluing surfaces that only touch.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.graph import Graph, Mesh
from cubictsp._model.problem import IntArray

# Corners are one point if they agree to this fraction of the mesh's size.
_RESOLUTION = 2.0**-30


def dual_graph(source: Source, points: NDArray[np.float64], triangles: IntArray) -> Graph:
    """Vertices are the triangles' numbers, from 0; an edge weighs the distance of two centroids."""
    places = _places(points)
    corners = places[triangles]
    # A triangle with two corners at one point has no area, and its neighbours meet each other.
    kept = np.flatnonzero((corners != np.roll(corners, 1, axis=1)).all(axis=1))
    labels = range(len(kept)) if len(kept) == len(triangles) else kept.tolist()
    mesh = Mesh(points, triangles[kept])
    ends = _neighbours(source, mesh, corners[kept], labels)
    centroids = np.column_stack([axis[mesh.triangles].mean(axis=1) for axis in points.T])
    lengths = np.sqrt(sum((axis[ends[:, 0]] - axis[ends[:, 1]]) ** 2 for axis in centroids.T))
    return Graph._of(
        labels,
        ends,
        _columns={DEFAULT_WEIGHT: lengths},
        _positions=centroids,
        _mesh=mesh,
        _source=source.name,
    )


def _neighbours(source: Source, mesh: Mesh, places: IntArray, labels: Sequence[int]) -> IntArray:
    """Pairs of triangles. Side 3t + i runs from corner i of triangle t to the next."""
    pairs, unmatched = [], np.arange(mesh.triangles.size, dtype=np.int32)
    for corners in (mesh.triangles, places):
        keys = _side_keys(corners)[unmatched]
        unmatched = unmatched[np.argsort(keys, kind="stable")]
        keys.sort()
        for at in np.flatnonzero(keys[2:] == keys[:-2])[:1]:
            raise source.error(_non_manifold(mesh, unmatched[keys == keys[at]], labels))
        first = np.flatnonzero(keys[1:] == keys[:-1])
        pairs.append(np.column_stack([unmatched[first], unmatched[first + 1]]) // 3)
        unmatched = np.delete(unmatched, np.append(first, first + 1))
    return np.concatenate(pairs)


def _side_keys(corners: IntArray) -> NDArray[np.int64]:
    following = np.roll(corners, -1, axis=1)
    low, high = np.minimum(corners, following), np.maximum(corners, following)
    return (low.astype(np.int64) << 32 | high).ravel()


def _non_manifold(mesh: Mesh, sides: IntArray, labels: Sequence[int]) -> str:
    triangle, corner = divmod(sides[0], 3)
    tips = mesh.points[mesh.triangles[triangle, [corner, (corner + 1) % 3]]]
    a, b = ("({:g}, {:g}, {:g})".format(*tip) for tip in tips)
    sharing = ", ".join(str(labels[side // 3]) for side in sorted(sides)[:6])
    return (
        f"the mesh is not manifold: the edge from {a} to {b} lies on {len(sides)} triangles "
        f"({sharing}), and at most two may share one"
    )


def _places(points: NDArray[np.float64]) -> IntArray:
    """A number for each point, the same for coincident ones."""
    size = np.ptp(points, axis=0).max() or 1.0
    places = np.zeros(len(points), np.int64)
    for axis in points.T:
        keys = places << 31 | np.rint((axis - axis.min()) / size / _RESOLUTION).astype(np.int64)
        order = np.argsort(keys)
        keys = keys[order]
        places[order] = np.cumsum(np.append(False, keys[1:] != keys[:-1]))
    return places.astype(np.int32)
