"""Single cubic graphs with a name."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from cubictsp._generators.regular import petersen
from cubictsp._model.problem import LongArray


def buckyball() -> LongArray:
    """C60, the truncated icosahedron: one atom for each end of each edge of an icosahedron."""
    import networkx as nx

    solid = nx.icosahedral_graph()
    atoms = {end: number for number, end in enumerate(solid.to_directed().edges)}
    bonds = [(atoms[u, v], atoms[v, u]) for u, v in solid.edges]
    for corner in solid:
        pentagon = [pair for pair in combinations(solid[corner], 2) if solid.has_edge(*pair)]
        bonds += [(atoms[corner, u], atoms[corner, v]) for u, v in pentagon]
    return np.array(bonds)


def _from_networkx(name: str) -> LongArray:
    import networkx as nx

    return np.array(getattr(nx, name)().edges)


NAMED: dict[str, Callable[[], LongArray]] = {
    "buckyball": buckyball,
    "cube": lambda: petersen(8, 1),
    "dodecahedron": lambda: petersen(20, 2),
    "heawood": lambda: _from_networkx("heawood_graph"),
    "tutte": lambda: _from_networkx("tutte_graph"),
}
