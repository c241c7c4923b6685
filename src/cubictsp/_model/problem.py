"""The question as the kernel and the engines see it: numbers only, always minimised."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cubictsp._model.grouping import grouped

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


class Neighbourhoods(NamedTuple):
    """The edges at vertex v are in the cells from `starts[v]` to `starts[v + 1]`.

    Each is given as a half-edge h that points away from v: it is edge h >> 1, leads to `ends[h]`,
    and h ^ 1 points back.
    """

    starts: IntArray
    halves: IntArray


@dataclass(frozen=True, eq=False)
class Problem:
    """A forced instance (G, F) on vertices 0 to n - 1, of any degree and without loops.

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
    ) -> Self:
        """Build from pairs of ends; by default every weight is 0 and no edge is forced.

        The result is a `CubicProblem` wherever the degrees allow.
        """
        flat = np.ascontiguousarray(ends, dtype=np.int32).reshape(-1)
        m = len(flat) // 2
        is_cubic = 2 * m <= 3 * n and np.bincount(flat).max(initial=0) <= 3
        kind = CubicProblem if is_cubic else cls
        problem = kind(
            n,
            flat,
            np.zeros(m, np.int64) if weights is None else np.ascontiguousarray(weights, np.int64),
            np.zeros(m, np.uint8) if forced is None else np.ascontiguousarray(forced, np.uint8),
        )
        return cast(Self, problem)

    @property
    def m(self) -> int:
        return len(self.weights)

    @cached_property
    def degrees(self) -> IntArray:
        return np.bincount(self.ends, minlength=self.n).astype(np.int32)

    @cached_property
    def neighbourhoods(self) -> Neighbourhoods:
        starts, arriving = grouped(self.ends, self.n)
        return Neighbourhoods(starts, arriving ^ 1)

    def cost(self, tour: Tour) -> int:
        return int(self.weights[tour].sum())

    def with_weights(self, weights: LongArray) -> Self:
        return replace(self, weights=weights)

    def restricted(self, force: ArrayLike, forbid: ArrayLike) -> tuple[Self, IntArray]:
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
        return self.of(self.n, ends, self.weights[kept], forced[kept]), kept


@dataclass(frozen=True, eq=False, repr=False)
class CubicProblem(Problem):
    """A problem of maximum degree 3. Code with three cells for each vertex takes only this."""

    def __post_init__(self) -> None:
        if self.degrees.max(initial=0) > 3:
            vertex = self.degrees.argmax()
            raise ValueError(
                f"vertex {vertex} of a cubic problem has degree {self.degrees[vertex]}"
            )

    @cached_property
    def leaving(self) -> IntArray:
        """The half-edges that point away from v in cells 3 * v to 3 * v + 2, padded with -1."""
        if 2 * self.m == 3 * self.n:
            return self.neighbourhoods.halves
        cells = np.full((self.n, 3), -1, np.int32)
        cells[np.arange(3) < self.degrees[:, None]] = self.neighbourhoods.halves
        return cells.reshape(-1)

    @cached_property
    def incident(self) -> IntArray:
        """Like `leaving`, but the edges themselves."""
        return self.leaving >> 1


def cubic(problem: Problem) -> CubicProblem:
    """For compiled code, where annotations check nothing and a fourth edge would overrun a cell."""
    if not isinstance(problem, CubicProblem):
        raise TypeError("this code takes only a problem of maximum degree 3")
    return problem
