"""The dual graph of a mesh: faces that share a side are joined.

Sides are matched by their corners' numbers first, and those left over by position. That closes
the seams of an STL or OBJ file without gluing surfaces that only touch.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.source import Source
from cubictsp._model.columns import WEIGHT
from cubictsp._model.graph import Graph
from cubictsp._model.limits import FARTHEST, MOST_VERTICES
from cubictsp._model.mesh import Mesh
from cubictsp._model.problem import IntArray

# Corners are one point if they agree to this fraction of the mesh's size.
_RESOLUTION = 2.0**-30
_BOUNDARY = (
    "the mesh has a boundary: try --path for a strip that need not close, or route for one that "
    "may repeat faces"
)


def dual_graph(
    source: Source, points: NDArray[Any], corners: NDArray[Any], sizes: NDArray[Any]
) -> Graph:
    """Vertices are the faces' numbers, from 0; an edge weighs the distance of two centroids.

    `corners` has the rows of `points` for one face after another, and `sizes` how many for each.
    """
    _check(source, points, corners, sizes)
    mesh = Mesh(points.astype(np.float64), corners.astype(np.int32), sizes.astype(np.int32))
    places = _places(mesh.points)
    mesh, kept = _without_collapsed_sides(mesh, places)
    labels = range(len(kept)) if len(kept) == len(sizes) else kept.tolist()
    sides = _shared_sides(source, mesh, places, labels)
    ends = mesh.faces()[sides]
    centroids = mesh.centroids()
    lengths = np.sqrt(sum((axis[ends[:, 0]] - axis[ends[:, 1]]) ** 2 for axis in centroids.T))
    return Graph._of(
        labels,
        ends,
        _columns={WEIGHT: lengths},
        _weight_origin="the distances between the faces' centres",
        _advice=_BOUNDARY if sides.size < len(mesh.corners) else None,
        _positions=centroids,
        _mesh=mesh._replace(shared=sides),
        _source=source.name,
    )


def _check(
    source: Source, points: NDArray[Any], corners: NDArray[Any], sizes: NDArray[Any]
) -> None:
    if not 0 < len(sizes) <= MOST_VERTICES:
        over = f"the mesh is over the limit of {MOST_VERTICES:,} faces"
        raise source.error(over if len(sizes) else "the mesh has no faces")
    with np.errstate(invalid="ignore"):
        if points.shape[1:] != (3,) or not (np.abs(points) < FARTHEST).all():
            raise source.error(f"each vertex needs three coordinates, below {FARTHEST:g}")
    for face in np.flatnonzero(sizes < 3)[:1]:
        raise source.error(f"face {face} has fewer than three corners; is the file cut off?")
    for wrong in np.flatnonzero((corners < 0) | (corners >= len(points)))[:1]:
        face = np.searchsorted(np.cumsum(sizes), wrong, "right")
        raise source.error(f"face {face} has no vertex for its corner {wrong - sizes[:face].sum()}")


def _without_collapsed_sides(mesh: Mesh, places: IntArray) -> tuple[Mesh, NDArray[np.intp]]:
    """A face with under three sides left has no area, and its neighbours meet each other.

    Also returns the numbers of the faces that stay.
    """
    at, faces = places[mesh.corners], mesh.faces()
    has_length = at != at[mesh.following()]
    sizes = np.bincount(faces[has_length], minlength=len(mesh.sizes)).astype(np.int32)
    kept = np.flatnonzero(sizes > 2)
    return Mesh(mesh.points, mesh.corners[has_length & (sizes > 2)[faces]], sizes[kept]), kept


def _shared_sides(source: Source, mesh: Mesh, places: IntArray, labels: Sequence[int]) -> IntArray:
    """Pairs of sides. Side i runs from corner i to the next of its face."""
    pairs, unmatched = [], np.arange(len(mesh.corners), dtype=np.int32)
    following = mesh.following()
    for corners in (mesh.corners, places[mesh.corners]):
        a, b = corners[unmatched], corners[following[unmatched]]
        keys = np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
        unmatched = unmatched[np.argsort(keys, kind="stable")]
        keys.sort()
        for at in np.flatnonzero(keys[2:] == keys[:-2])[:1]:
            raise source.error(_non_manifold(mesh, unmatched[keys == keys[at]], labels))
        first = np.flatnonzero(keys[1:] == keys[:-1])
        pairs.append(np.column_stack([unmatched[first], unmatched[first + 1]]))
        unmatched = np.delete(unmatched, np.append(first, first + 1))
    return np.concatenate(pairs)


def _non_manifold(mesh: Mesh, sides: IntArray, labels: Sequence[int]) -> str:
    tips = mesh.points[mesh.corners[[sides[0], mesh.following()[sides[0]]]]]
    a, b = ("({:g}, {:g}, {:g})".format(*tip) for tip in tips)
    sharing = ", ".join(str(labels[face]) for face in np.sort(mesh.faces()[sides])[:6])
    return (
        f"the mesh is not manifold: the edge from {a} to {b} lies on {len(sides)} faces "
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
