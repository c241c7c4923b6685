"""A tour of a mesh's dual, drawn on the mesh: shaded triangles, painted from far to near."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from numpy.typing import NDArray

from cubictsp._model.graph import Mesh
from cubictsp._plots.colours import SURFACE, TOUR
from cubictsp._plots.space import turned_to_viewer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Points = NDArray[np.float64]

LIGHT = np.array([-0.36, 0.48, 0.8])


def draw_surface(axes: "Axes", mesh: Mesh, steps: NDArray[np.intp]) -> None:
    """`steps` has a row for each two triangles that follow each other."""
    corners = turned_to_viewer(mesh.points)[mesh.triangles]
    strokes, owners = _strokes(mesh, corners, steps)
    # Each stroke is a flat polygon that is painted right after the triangle on which it lies.
    depths = corners[:, :, 2].mean(axis=1)
    order = np.argsort(np.concatenate([depths, depths[owners]]), kind="stable")
    shades = _shades(corners)
    ink = np.tile(to_rgba(TOUR), (len(strokes), 1))
    width = float(np.clip(55 / np.sqrt(len(corners)), 0.2, 3))
    widths = np.repeat([width / 4, width], [len(corners), len(strokes)])
    polygons = PolyCollection(
        list(np.concatenate([corners, strokes])[order, :, :2]),
        facecolors=np.concatenate([shades, ink])[order],
        edgecolors=np.concatenate([shades * [0.85, 0.85, 0.85, 1], ink])[order],
        linewidths=widths[order],
        joinstyle="round",
    )
    axes.add_collection(polygons)


def _strokes(
    mesh: Mesh, corners: Points, steps: NDArray[np.intp]
) -> tuple[Points, NDArray[np.intp]]:
    """From the centre of a triangle to the middle of each side by which the tour leaves it."""
    here, there = np.concatenate([steps, steps[:, ::-1]]).T
    shared = (mesh.triangles[here, :, None] == mesh.triangles[there, None, :]).any(axis=2)
    middles = np.einsum("sc,scx->sx", shared, corners[here]) / shared.sum(axis=1, keepdims=True)
    return np.stack([corners[here].mean(axis=1), middles, middles], axis=1), here


def _shades(corners: Points) -> Points:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(normals, axis=1)
    brightness = 0.6 + 0.4 * abs(normals @ LIGHT) / np.where(lengths > 0, lengths, 1)
    shades = np.outer(brightness, to_rgba(SURFACE))
    shades[:, 3] = 1
    return shades
