"""Look at points in space."""

import numpy as np
from numpy.typing import NDArray

TURN, TILT = 0.45, 0.3  # radians; a view straight along an axis hides one edge behind another


def turned_to_viewer(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rows (right, up, towards the viewer), seen from near the axis of least extent."""
    extents = np.ptp(points, axis=0)
    axis = 2 if extents[2] < 1.3 * extents.min() else int(extents.argmin())
    x, y, z = points.T
    right, up, near = [(-z, y, x), (-x, z, y), (x, y, z)][axis]
    if extents[axis] > 0:
        right, near = _rotated(right, near, TURN)
        up, near = _rotated(up, near, TILT)
    return np.column_stack([right, up, near])


def _rotated(
    a: NDArray[np.float64], b: NDArray[np.float64], angle: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    return a * np.cos(angle) - b * np.sin(angle), a * np.sin(angle) + b * np.cos(angle)
