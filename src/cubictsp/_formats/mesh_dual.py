"""The dual graph of a triangle mesh: triangles that share a side are joined.

Sides are matched by their corners' numbers first, and those left over by position. That closes
the seams of an STL or OBJ file without gluing surfaces that only touch.
"""

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.graph import Graph, Mesh

Indices = NDArray[np.int64]

# Corners are one point if they agree to this fraction of the mesh's size.
_RESOLUTION = 2.0**-30


def dual_graph(source: Source, points: NDArray[np.float64], triangles: Indices) -> Graph:
    """Vertices are the triangles' numbers, from 0; an edge weighs the distance of two centroids."""
    places = _places(points)
    corners = places[triangles]
    # A triangle with two corners at one point has no area, and its neighbours meet each other.
    kept = np.flatnonzero((corners != np.roll(corners, 1, axis=1)).all(axis=1))
    labels = range(len(kept)) if len(kept) == len(triangles) else kept.tolist()
    triangles = triangles[kept]
    sides = np.column_stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()])

    pairs, unmatched = [], np.arange(len(sides))
    for names in (np.arange(len(points)), places):
        order, sizes = _grouped(names[sides[unmatched]])
        grouped = unmatched[order]
        for at in np.flatnonzero(sizes > 2)[:1]:
            a, b = ("({:g}, {:g}, {:g})".format(*p) for p in points[sides[grouped[at]]])
            sharing = kept[grouped[at : at + sizes[at]] // 3]
            raise source.error(
                f"the mesh is not manifold: the edge from {a} to {b} lies on {sizes[at]} triangles "
                f"({', '.join(map(str, sharing[:6]))}), and at most two may share one"
            )
        pairs.append(grouped[sizes == 2].reshape(-1, 2) // 3)
        unmatched = grouped[sizes == 1]

    ends = np.concatenate(pairs)
    centroids = points[triangles].mean(axis=1)
    lengths = np.linalg.norm(centroids[ends[:, 0]] - centroids[ends[:, 1]], axis=1)
    return Graph._of(
        labels,
        ends,
        _columns={DEFAULT_WEIGHT: lengths},
        _positions=centroids,
        _mesh=Mesh(points, triangles.astype(np.int32)),
        _source=source.name,
    )


def _places(points: NDArray[np.float64]) -> Indices:
    """A number for each point, the same for coincident ones."""
    size = np.ptp(points, axis=0).max() or 1.0
    cells = np.rint((points - points.min(axis=0)) / size / _RESOLUTION).astype(np.int64)
    in_plane = np.unique(cells[:, 0] << 31 | cells[:, 1], return_inverse=True)[1]
    return np.unique(in_plane << 31 | cells[:, 2], return_inverse=True)[1]


def _grouped(sides: Indices) -> tuple[Indices, Indices]:
    """An order that puts equal sides together, and the size of each one's group."""
    keys = sides.min(axis=1) << 32 | sides.max(axis=1)
    sizes = np.unique(keys, return_counts=True)[1]
    return np.argsort(keys, kind="stable"), np.repeat(sizes, sizes)
