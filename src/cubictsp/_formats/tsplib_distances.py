"""The weights of a TSPLIB instance: by formula from coordinates, or from a matrix.

Source: G. Reinelt, "TSPLIB 95", sections 1.1.7 and 2.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.numbers import number
from cubictsp._formats.tsplib_file import TsplibFile
from cubictsp._model.columns import Column, column_of
from cubictsp._model.problem import IntArray

Points: TypeAlias = NDArray[np.float64]


def _geographic(a: Points, b: Points) -> Points:
    def radians(points: Points) -> Points:
        degrees = np.trunc(points)  # the digits after the point are minutes
        return (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T

    p, q = radians(a), radians(b)
    q1, q2, q3 = np.cos(p[1] - q[1]), np.cos(p[0] - q[0]), np.cos(p[0] + q[0])
    return 6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)) + 1


# Each is rounded down afterwards.
_FORMULAS: dict[str, Callable[[Points, Points], Points]] = {
    "EUC": lambda a, b: np.linalg.norm(a - b, axis=1) + 0.5,
    "MAN": lambda a, b: np.abs(a - b).sum(axis=1) + 0.5,
    "MAX": lambda a, b: np.abs(a - b).max(axis=1) + 0.5,
    "CEIL": lambda a, b: np.ceil(np.linalg.norm(a - b, axis=1)),
    "ATT": lambda a, b: np.ceil(np.sqrt(((a - b) ** 2).sum(axis=1) / 10)),
    "GEO": _geographic,
}
# A triangle listed by columns is the opposite triangle listed by rows.
_BY_ROWS = {
    "UPPER_COL": "LOWER_ROW",
    "LOWER_COL": "UPPER_ROW",
    "UPPER_DIAG_COL": "LOWER_DIAG_ROW",
    "LOWER_DIAG_COL": "UPPER_DIAG_ROW",
}
# The place of the entry for vertices i <= j in a matrix of order n.
_PLACES: dict[str, Callable[..., NDArray[np.int64]]] = {
    "FULL_MATRIX": lambda i, j, n: i * n + j,
    "UPPER_ROW": lambda i, j, n: i * n - i * (i + 1) // 2 + j - i - 1,
    "LOWER_ROW": lambda i, j, n: j * (j - 1) // 2 + i,
    "UPPER_DIAG_ROW": lambda i, j, n: i * n - i * (i + 1) // 2 + j,
    "LOWER_DIAG_ROW": lambda i, j, n: j * (j + 1) // 2 + i,
}


def distances(file: TsplibFile, ends: IntArray, points: Points | None) -> Column | None:
    """The weight of each edge, or None if the file gives none."""
    if "EDGE_WEIGHT_SECTION" in file:
        return _from_matrix(file, ends)
    kind = file.word("EDGE_WEIGHT_TYPE")
    if not kind or file.word("TYPE") == "HCP":
        return None
    formula = _FORMULAS.get(kind.partition("_")[0])
    if formula is None or points is None:
        cause = "has no weights or coordinates to go with it" if points is None else "is not read"
        raise file.source.error(f"EDGE_WEIGHT_TYPE {kind} {cause}", file.lines["EDGE_WEIGHT_TYPE"])
    return np.floor(formula(points[ends[:, 0]], points[ends[:, 1]])).astype(np.int64)


def _from_matrix(file: TsplibFile, ends: IntArray) -> Column:
    n, line = file.dimension(), file.lines["EDGE_WEIGHT_SECTION"]
    layout = file.word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
    place = _PLACES.get(_BY_ROWS.get(layout, layout))
    if place is None:
        raise file.source.error(f"EDGE_WEIGHT_FORMAT {layout} is not read", line)
    cells = [word for _, words in file.rows("EDGE_WEIGHT_SECTION") for word in words]
    size = n * n if layout == "FULL_MATRIX" else n * (n + 1 if "DIAG" in layout else n - 1) // 2
    if len(cells) != size:
        raise file.source.error(f"expected {size} weights, found {len(cells)}", line)

    def entry(i: int, j: int) -> int | float:
        value = 0 if i == j else number(cell := cells[place(i, j, n)])
        if value is None:
            raise file.source.error(f"the weight {cell!r:.40} is not a number", line)
        return value

    pairs = np.sort(ends, axis=1).tolist()
    if layout == "FULL_MATRIX" and any(entry(i, j) != entry(j, i) for i, j in pairs):
        raise file.source.error("the matrix is not symmetric", line)
    return column_of([entry(i, j) for i, j in pairs])
