"""The cuts of some prices, as tallies that a state keeps while the frontier passes through them.

A tally counts hits. A subtour cut is hit by each of its edges that is used, and twice by an edge
that a route passes twice. A blossom is hit by each tooth that is left out and each other edge that
is used. A parity cut is hit by each edge that differs from its guess, and each time one of its
members is exceeded. A tour ends every tally at its least number of hits, 2 for a subtour cut and
otherwise 1, or an even number above that. So the first hit too many already costs the toll for two.

The slack of a cut that gets no tally, or no bit for it, goes unseen. That is safe.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.cuts import Cuts, Kind, Recipe
from cubictsp._model.grouping import grouped
from cubictsp._model.prices import Prices
from cubictsp._model.problem import IntArray, LongArray


class Tallies(NamedTuple):
    tolls: LongArray
    is_subtour: NDArray[np.bool_]
    # A cell for each tally and edge of it.
    cell_tally: IntArray
    cell_edge: IntArray
    cell_hits: IntArray  # if the edge is used, or -1 for a hit if it is left out
    # A link for each parity cut and member of it, in the order of the members.
    members: IntArray
    followers: IntArray
    is_whole: bool = True  # False if they may have more hits than these

    @classmethod
    def of(cls, prices: Prices) -> "Tallies":
        builder = _Builder()
        kinds = prices.cuts.kinds.tolist()
        for cut, dual in enumerate(prices.cut_duals.tolist()):
            if kinds[cut] in (Kind.SUBTOUR, Kind.BLOSSOM) or prices.cuts.recipes[cut] is not None:
                tally = builder.tally(prices.cuts, cut)
                builder.tolls[tally] += builder.excesses[tally] * dual
        members, followers = np.array(sorted(builder.links), np.int32).reshape(-1, 2).T
        sizes = [len(edges) for edges in builder.edges]
        return cls(
            np.array(builder.tolls, np.int64),
            np.array(builder.is_subtour, np.bool_),
            np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
            np.concatenate([np.zeros(0, np.int32), *builder.edges]),
            np.concatenate([np.zeros(0, np.int32), *builder.hits]),
            members.copy(),
            followers.copy(),
        )


class Pricing(NamedTuple):
    """What a plan needs of some prices."""

    reduced: LongArray
    tallies: Tallies

    @classmethod
    def of(cls, prices: Prices) -> "Pricing":
        return cls(prices.reduced, Tallies.of(prices))


class PricingByEdge:
    """Cuts the pricing of a few edges out of a large one, in time for those few."""

    def __init__(self, pricing: Pricing) -> None:
        self._pricing = pricing
        self._starts, self._cells = grouped(pricing.tallies.cell_edge, len(pricing.reduced))

    def of_edges(self, edges: IntArray, m: int) -> Pricing:
        """For a problem of m edges that begins with these."""
        whole, counts = self._pricing.tallies, self._starts[edges + 1] - self._starts[edges]
        cell_edge = np.arange(len(edges), dtype=np.int32).repeat(counts)
        offsets = self._starts[edges] - (counts.cumsum() - counts)
        cells = self._cells[offsets[cell_edge] + np.arange(len(cell_edge))]
        kept, cell_tally = np.unique(whole.cell_tally[cells], return_inverse=True)
        is_linked = np.isin(whole.members, kept) & np.isin(whole.followers, kept)
        members, followers = (
            kept.searchsorted(ends[is_linked]).astype(np.int32)
            for ends in (whole.members, whole.followers)
        )
        reduced = np.zeros(m, np.int64)
        reduced[: len(edges)] = self._pricing.reduced[edges]
        cell_columns = cell_tally.astype(np.int32), cell_edge, whole.cell_hits[cells]
        tallies = Tallies(
            whole.tolls[kept], whole.is_subtour[kept], *cell_columns, members, followers, False
        )
        return Pricing(reduced, tallies)


class _Builder:
    def __init__(self) -> None:
        self.tolls: list[int] = []
        self.excesses: list[int] = []  # by which two more hits exceed the row
        self.is_subtour: list[bool] = []
        self.edges: list[IntArray] = []
        self.hits: list[IntArray] = []
        self.links: list[tuple[int, int]] = []
        self._known: dict[Hashable, int] = {}

    def tally(self, cuts: Cuts, cut: int) -> int:
        """It is made when it is first asked for."""
        if (recipe := cuts.recipes[cut]) is not None:
            return self._parity(recipe)
        cells = slice(cuts.starts[cut], cuts.starts[cut + 1])
        by_edge = cuts.edges[cells].argsort()
        edges, hits = cuts.edges[cells][by_edge], cuts.coefficients[cells][by_edge]
        is_subtour = bool(cuts.kinds[cut] == Kind.SUBTOUR)
        if (key := (is_subtour, edges.tobytes(), hits.tobytes())) not in self._known:
            self._add(key, 2, is_subtour, edges, hits)
        return self._known[key]

    def _parity(self, recipe: Recipe) -> int:
        if (key := id(recipe)) not in self._known:
            members = [self.tally(recipe.members, cut) for cut in range(len(recipe.members))]
            self._add(key, recipe.step, False, recipe.edges, 1 - 2 * recipe.guess.astype(np.int32))
            self.links += [(member, self._known[key]) for member in members]
        return self._known[key]

    def _add(
        self, key: Hashable, excess: int, is_subtour: bool, edges: IntArray, hits: IntArray
    ) -> None:
        self._known[key] = len(self.tolls)
        self.tolls.append(0)
        self.excesses.append(excess)
        self.is_subtour.append(is_subtour)
        self.edges.append(edges)
        self.hits.append(hits)
