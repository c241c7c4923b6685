"""The question as the kernel and the engines see it: numbers only, always minimised."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

ByteArray: TypeAlias = NDArray[np.uint8]
IntArray: TypeAlias = NDArray[np.int32]
LongArray: TypeAlias = NDArray[np.int64]

# The numbers of a tour's edges, in any order.
Tour: TypeAlias = IntArray

# Most that the absolute weights of an input may sum to. The ten spare bits of a 64-bit cost are
# room for reductions, penalties and scaled duals.
WEIGHT_LIMIT = 2**53
# Above the cost of any tour; two of these still add without overflow.
INFINITY = 2**61


@dataclass(frozen=True, eq=False)
class Problem:
    """A forced instance (G, F) on vertices 0 to n - 1: no loops, no degree above 3.

    Edges may be parallel. The arrays are contiguous and shared, so nobody writes to them.
    """

    n: int
    ends: IntArray  # edge e joins ends[2 * e] and ends[2 * e + 1]
    weights: LongArray
    forced: ByteArray

    @classmethod
    def of(
        cls,
        n: int,
        ends: ArrayLike,
        weights: ArrayLike | None = None,
        forced: ArrayLike | None = None,
    ) -> "Problem":
        """Build from pairs of ends; by default every weight is 0 and no edge is forced."""
        flat = np.ascontiguousarray(ends, dtype=np.int32).reshape(-1)
        m = len(flat) // 2
        return cls(
            n,
            flat,
            np.zeros(m, np.int64) if weights is None else np.ascontiguousarray(weights, np.int64),
            np.zeros(m, np.uint8) if forced is None else np.ascontiguousarray(forced, np.uint8),
        )

    @property
    def m(self) -> int:
        return len(self.weights)

    @cached_property
    def incident(self) -> IntArray:
        """The edges at vertex v in cells 3 * v to 3 * v + 2, padded at the end with -1."""
        by_vertex = np.argsort(self.ends, kind="stable")
        vertices = self.ends[by_vertex]
        degrees = np.bincount(vertices, minlength=self.n)
        rank = np.arange(len(vertices)) - (np.cumsum(degrees) - degrees)[vertices]
        cells = np.full(3 * self.n, -1, np.int32)
        cells[3 * vertices + rank] = by_vertex // 2
        return cells

    @cached_property
    def leaving(self) -> IntArray:
        """Like `incident`, but each edge as the cell of `ends` that holds its far end."""
        incident = self.incident
        is_near = self.ends[2 * incident] == np.arange(3 * self.n) // 3
        return np.where(incident < 0, -1, 2 * incident + is_near).astype(np.int32)

    def cost(self, tour: Tour) -> int:
        return int(self.weights[tour].sum())

    def with_weights(self, weights: LongArray) -> "Problem":
        return replace(self, weights=weights)

    def restricted(self, force: ArrayLike, forbid: ArrayLike) -> tuple["Problem", IntArray]:
        """Force and delete edges, by number. Also returns the old number of each edge left.

        No edge may be both forced, here or before, and deleted.
        """
        forced = self.forced.copy()
        forced[np.asarray(force, np.intp)] = 1
        keep = np.ones(self.m, np.bool_)
        keep[np.asarray(forbid, np.intp)] = False
        assert not forced[~keep].any()
        kept = np.flatnonzero(keep).astype(np.int32)
        ends = self.ends.reshape(-1, 2)[kept]
        return Problem.of(self.n, ends, self.weights[kept], forced[kept]), kept
