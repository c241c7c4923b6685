"""The edges in which two tours differ, as closed walks that take one from each in turn."""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.exchange.random_source import RandomSource


class AlternatingCycles:
    """Cycle i has the `vertices` from `starts[i]` to `starts[i + 1]`, and begins in the first tour.

    Cells 4v + 2t and the next of `unused` are the neighbours of v in tour t that are yet to be
    walked to, or -1. Cell 2v + t of `seen_at` is where the trail leaves v by tour t, or -1.
    """

    def __init__(self, n: int, random: RandomSource) -> None:
        self.n, self.random = n, random
        self.vertices, self.starts, self.trail, self.seen_at = np.full((4, 2 * n + 1), -1, np.int32)
        self.unused = np.empty(4 * n, np.int32)

    def find(self, first: cython.p_int, second: cython.p_int) -> None:
        """Each tour is given by the neighbours of v, in cells 2v and 2v + 1."""
        cell: cython.int
        for cell in range(2 * self.n):
            pair: cython.int = cell & ~1
            one: cython.int = first[cell]
            other: cython.int = second[cell]
            is_shared: cython.bint = (one == second[pair]) | (one == second[pair + 1])
            self.unused[cell + pair] = -1 if is_shared else one
            is_shared = (other == first[pair]) | (other == first[pair + 1])
            self.unused[cell + pair + 2] = -1 if is_shared else other
        self.count = self.starts[0] = 0
        vertex: cython.int
        for vertex in range(self.n):
            while max(self.unused[4 * vertex], self.unused[4 * vertex + 1]) >= 0:
                self._walk_from(vertex)

    def _walk_from(self, start: cython.int) -> None:
        """Walk at random, and take off each cycle as it closes, until no trail is left."""
        at: cython.int = 0
        self.trail[0], self.seen_at[2 * start] = start, 0
        while True:
            vertex: cython.int = self._step(self.trail[at], at & 1)
            at += 1
            earlier: cython.int = self.seen_at[2 * vertex + (at & 1)]
            if earlier >= 0:
                self._record(earlier, at)
                if earlier == 0:
                    return
                at = earlier
            self.trail[at], self.seen_at[2 * vertex + (at & 1)] = vertex, at

    def _step(self, vertex: cython.int, tour: cython.int) -> cython.int:
        cell: cython.int = 4 * vertex + 2 * tour
        if self.unused[cell] < 0 or (self.unused[cell + 1] >= 0 and self.random.below(2)):
            cell += 1
        reached: cython.int = self.unused[cell]
        back: cython.int = 4 * reached + 2 * tour
        self.unused[back + (self.unused[back] != vertex)] = self.unused[cell] = -1
        return reached

    def _record(self, first: cython.int, stop: cython.int) -> None:
        start: cython.int = self.starts[self.count]
        at: cython.int
        for at in range(first, stop):
            self.seen_at[2 * self.trail[at] + (at & 1)] = -1
            cell: cython.int = at - first + (first & 1)
            self.vertices[start + (cell if cell < stop - first else 0)] = self.trail[at]
        self.count += 1
        self.starts[self.count] = start + stop - first
