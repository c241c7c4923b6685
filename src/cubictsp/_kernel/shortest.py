"""Shortest paths between the stops of a network, from a few sources at a time.

SciPy adds floats, which is exact here: the lengths are whole, and their sum is within 2^53.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.network import Network
from cubictsp._model.problem import LongArray

Numbers = NDArray[np.intp]

NO_WAY = -1
NO_LIMIT = 2**62  # for a distance that is not known
# Sources times vertices for one call of SciPy, which nothing can interrupt.
BATCH_CELLS = 200_000
VERTICES_IN_CACHE = 50_000


class ShortestPaths:
    def __init__(self, network: Network) -> None:
        from scipy.sparse import csgraph, csr_array  # slow to load, and most routes do without

        self._network = network
        n, pairs = network.n, network.pairs
        self._numbers = np.arange(n)
        if n > VERTICES_IN_CACHE:  # neighbours get near numbers, which can halve the time
            links = csr_array((np.ones(len(pairs), np.int8), pairs.T), shape=(n, n))
            self._numbers[csgraph.reverse_cuthill_mckee(links)] = np.arange(n)
            pairs = self._numbers[pairs].astype(np.int32)
        arcs = pairs if network.directed else np.concatenate([pairs, pairs[:, ::-1]])
        keys = arcs[:, 0].astype(np.int64) * n + arcs[:, 1]
        order = np.argsort(keys)
        self._keys, self._edges = keys[order], order % len(pairs)
        starts = np.searchsorted(self._keys, np.arange(n + 1) * n).astype(np.int32)
        # Built from its three arrays, the matrix keeps a length of 0 as an edge.
        lengths = network.lengths[self._edges].astype(np.float64)
        matrix = csr_array((lengths, arcs[order, 1], starts), shape=(n, n))
        self._dijkstra = partial(csgraph.dijkstra, matrix)

    def distances(self, stops: Numbers, poll: Callable[[], object]) -> LongArray:
        """From each stop to each, or NO_WAY. `poll` is called often, and may raise."""
        table, stops = np.empty((len(stops), len(stops))), self._numbers[stops]
        for rows in self._batches(len(stops)):
            poll()
            # By way of the first stop, no other is further than this.
            is_bounded = rows.start and not self._network.directed
            limit = table[0, rows].max() + table[0].max() if is_bounded else np.inf
            table[rows] = self._dijkstra(indices=stops[rows], limit=limit)[:, stops]
        return np.where(table < np.inf, table, NO_WAY).astype(np.int64)

    def reach(self) -> int:
        """The distance from the first stop to the furthest."""
        stops = self._numbers[self._network.stops]
        return int(self._dijkstra(indices=stops[0])[stops].max())

    def edges(self, sources: Numbers, targets: Numbers, distances: LongArray) -> Numbers:
        """The edges of a shortest path from each source to its target, within its distance."""
        keys, sources, targets = [], self._numbers[sources], self._numbers[targets]
        for rows in self._batches(len(sources)):
            limit = float(distances[rows].max())
            _, trees = self._dijkstra(indices=sources[rows], limit=limit, return_predecessors=True)
            for tree, target in zip(trees, targets[rows].tolist(), strict=True):
                before, head = tree.data, target
                while (tail := before[head]) >= 0:
                    keys.append(tail * self._network.n + head)
                    head = tail
        return self._edges[np.searchsorted(self._keys, keys)]

    def _batches(self, count: int) -> Iterator[slice]:
        size = max(BATCH_CELLS // (self._network.n + len(self._keys) // 4), 1)
        return (slice(first, first + size) for first in range(0, count, size))
