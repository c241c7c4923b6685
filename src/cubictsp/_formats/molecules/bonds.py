"""From atoms to a graph, with the bonds that a file lists or those that distances show."""

from collections.abc import Hashable, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cubictsp._formats.molecules.elements import RADII
from cubictsp._formats.source import Source
from cubictsp._model.columns import WEIGHT
from cubictsp._model.graph import Graph

Points = NDArray[np.float64]
Bonds = tuple[NDArray[Any], NDArray[np.float64]]  # pairs of atoms, and their distances

# In a cage, bonds differ by under a tenth, and atoms that are not bonded lie 1.6 bonds apart.
_LONGEST_BOND = 1.3
_SLACK = 0.4  # Angstrom beyond the sum of two covalent radii
_MOST_NEAR = 500  # atoms within reach of one, on average; no matter is so dense
_HYDROGENS = "hydrogen atoms are vertices too; for the skeleton, save the molecule without them"


def molecule(
    source: Source,
    labels: Sequence[Hashable],
    elements: Sequence[str],
    points: Points,
    ends: ArrayLike,
    lengths: NDArray[np.float64] | None = None,
    is_drawing: bool = False,
) -> Graph:
    """A drawing, or a molecule without coordinates, has no lengths and so no weights."""
    pairs = np.asarray(ends, np.intp).reshape(-1, 2)
    if lengths is None:
        lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    return Graph._of(
        labels,
        pairs,
        _columns={WEIGHT: lengths} if points.any() and not is_drawing else {},
        _weight_origin="the lengths of the bonds",
        _advice=_HYDROGENS if "H" in elements else None,
        _positions=points if points.any() else None,
        _source=source.name,
    )


def by_distance(
    source: Source, elements: Sequence[str], points: Points, periods: Points | None = None
) -> Bonds:
    """Atoms of one element are bonded by the molecule's own scale, others by covalent radii.

    The molecule repeats along each row of `periods`.
    """
    from scipy.spatial import KDTree

    n = len(points)
    if n < 2:
        return np.zeros((0, 2), np.intp), np.zeros(0)
    points, images = (points, points) if periods is None else _with_images(source, points, periods)
    tree, all_trees = KDTree(points), KDTree(images)
    if len(set(elements)) == 1:
        nearest = np.median(all_trees.query(points, k=2)[0][:, 1])
        reach = np.full(n, _LONGEST_BOND * nearest / 2)
    else:
        for element in sorted(set(elements) - RADII.keys())[:1]:
            raise source.error(f"{element!r:.20} is no element with a known radius; list the bonds")
        reach = np.array([RADII[element] for element in elements]) + _SLACK / 2
    if tree.count_neighbors(all_trees, 2 * reach.max()) > _MOST_NEAR * n or not reach.any():
        raise source.error("the atoms lie too close to show their bonds; are they in Angstrom?")
    near = tree.sparse_distance_matrix(all_trees, 2 * reach.max(), output_type="ndarray")
    atoms, others, lengths = near["i"], near["j"] % n, near["v"]
    kept = np.flatnonzero((atoms < others) & (lengths <= reach[atoms] + reach[others]))
    kept = kept[np.lexsort([near["j"][kept], others[kept], atoms[kept]])]
    lengths = np.linalg.norm(points[atoms[kept]] - images[near["j"][kept]], axis=1)
    return np.column_stack([atoms[kept], others[kept]]), lengths


def _with_images(source: Source, points: Points, periods: Points) -> tuple[Points, Points]:
    """The atoms moved into one cell, and the same in that cell and all that touch it."""
    if np.linalg.matrix_rank(periods) < len(periods):
        raise source.error("the periodic cell has no volume")
    inside = points - np.floor(points @ np.linalg.pinv(periods)) @ periods
    shifts = np.array(list(product((0, -1, 1), repeat=len(periods)))) @ periods
    return inside, (shifts[:, None] + inside).reshape(-1, 3)
