"""The question of a route as the engines see it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cubictsp._model.problem import ByteArray, Problem


@dataclass(frozen=True, eq=False, repr=False)
class WalkProblem(Problem):
    """Its tours may pass a vertex more than once, and need only touch those that are required.

    There is always a tour, and at least two vertices are required.
    """

    required: ByteArray


@dataclass(frozen=True, eq=False)
class RouteProblem(WalkProblem):
    """Link i is two parallel edges: 2i for passing it once, and 2i + 1 for passing it twice.

    A tour takes at most one edge of each link, and every forced edge. It is connected, and has an
    even number of "once" edges at every vertex.

    A link may stand for a part of the network with stops inside. Its weights are relative to the
    third choice, not to pass through, so a "once" edge may be negative or dearer than its partner.
    No "twice" edge is negative or forced. Both ends of a negative or forced edge are required.
    The absolute weights sum to at most 4 * WEIGHT_LIMIT.
    """

    @classmethod
    def of_links(
        cls, pairs: ArrayLike, weights: ArrayLike, required: ArrayLike, forced: ArrayLike = ()
    ) -> Self:
        """`weights` has a row (once, twice) for each link. `forced` lists links by number."""
        ends = np.asarray(pairs, np.int32).reshape(-1, 2).repeat(2, axis=0).reshape(-1)
        is_forced = np.zeros(len(ends) // 2, np.uint8)
        is_forced[2 * np.asarray(forced, np.intp)] = 1
        flags = np.ascontiguousarray(required, np.uint8)
        flat = np.ascontiguousarray(weights, np.int64).reshape(-1)
        return cls(len(flags), ends, flat, is_forced, flags)

    @cached_property
    def links(self) -> Problem:
        """The graph with one edge for each link, which is its "once" edge."""
        ends = self.ends.reshape(-1, 4)[:, :2]
        return Problem.of(self.n, ends, self.weights[::2], self.forced[::2])


@dataclass(frozen=True, eq=False)
class OneWayProblem(WalkProblem):
    """Each edge is an arc from its first end to its second, and no weight is negative.

    A tour is a closed walk, and lists an arc as often as it passes it. At most one arc is forced.
    That is passed exactly once, and joins two required vertices.
    """
