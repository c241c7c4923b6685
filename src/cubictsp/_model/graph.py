"""A graph as the user gave it, before loops are dropped or degrees checked."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.problem import IntArray


class Graph:
    """An undirected multigraph with the user's own vertex labels."""

    _labels: Sequence[Hashable]  # by vertex number; a range where that will do
    _ends: IntArray  # shape (m, 2), vertex numbers; an edge listed in both directions is here once
    _columns: Mapping[str, NDArray[Any]]  # edge values by name: int64, float64 or objects
    _fixed: IntArray  # numbers of the edges that the file itself forces
    _positions: NDArray[np.float64] | None  # shape (n, 2) or (n, 3)
    _source: str | None  # where it came from, for messages
