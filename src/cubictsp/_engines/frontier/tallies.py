"""The cuts of some prices, as tallies that a state keeps while the frontier passes through them.

A tally counts hits. A subtour cut is hit by each of its edges that is used, and a blossom by each
that is left out. A parity cut is hit by each edge that differs from its guess, and each time one of
its members is exceeded. A tour ends every tally at its least number of hits, 2 for a subtour cut
and otherwise 1, or an even number above that. So the first hit too many already costs the toll for
two.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.prices import Prices
from cubictsp._model.problem import IntArray, LongArray


class Tallies(NamedTuple):
    tolls: LongArray
    is_subtour: NDArray[np.bool_]
    # A cell for each tally and edge of it.
    cell_tally: IntArray
    cell_edge: IntArray
    cell_is_used: NDArray[np.bool_]  # whether it is a hit to use the edge, or to leave it out
    # A link for each parity cut and member of it, in the order of the members.
    members: IntArray
    followers: IntArray

    @classmethod
    def of(cls, prices: Prices) -> "Tallies":
        builder = _Builder()
        for cut, dual in enumerate(prices.cut_duals.tolist()):
            recipe = prices.cuts.recipes[cut]
            if recipe is None:
                builder.tolls[builder.plain(prices.cuts, cut)] += 2 * dual
                continue
            # Its row counts each hit twice.
            follower = builder.add(4 * dual, False, recipe.edges, recipe.guess == 0)
            for member in range(len(recipe.members)):
                builder.links.append((builder.plain(recipe.members, member), follower))
        members, followers = np.array(sorted(builder.links), np.int32).reshape(-1, 2).T
        sizes = [len(edges) for edges in builder.edges]
        return cls(
            np.array(builder.tolls, np.int64),
            np.array(builder.is_subtour),
            np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
            np.concatenate(builder.edges),
            np.concatenate(builder.is_used),
            members.copy(),
            followers.copy(),
        )


class _Builder:
    def __init__(self) -> None:
        self.tolls: list[int] = []
        self.is_subtour: list[bool] = []
        self.edges: list[IntArray] = []
        self.is_used: list[NDArray[np.bool_]] = []
        self.links: list[tuple[int, int]] = []
        self._known: dict[tuple[bool, bytes], int] = {}

    def add(self, toll: int, is_subtour: bool, edges: IntArray, is_used: NDArray[np.bool_]) -> int:
        self.tolls.append(toll)
        self.is_subtour.append(is_subtour)
        self.edges.append(edges)
        self.is_used.append(is_used)
        return len(self.tolls) - 1

    def plain(self, cuts: Cuts, cut: int) -> int:
        """The tally of a subtour cut or blossom, which is made when it is first asked for."""
        edges = np.sort(cuts.edges[cuts.starts[cut] : cuts.starts[cut + 1]])
        is_subtour = bool(cuts.kinds[cut] == Kind.SUBTOUR)
        if (key := (is_subtour, edges.tobytes())) not in self._known:
            self._known[key] = self.add(0, is_subtour, edges, np.full(len(edges), is_subtour))
        return self._known[key]
