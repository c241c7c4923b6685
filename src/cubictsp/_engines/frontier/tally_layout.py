"""Each tally holds a bit, from its first edge until one table has all its edges.

The bits come in *banks* of 64. Arrays by *place* have a cell for each step and bank.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Ints, Words
from numpy.typing import NDArray

from cubictsp._engines.frontier.decomposition import JOIN, Decomposition
from cubictsp._engines.frontier.tallies import Tallies
from cubictsp._model.grouping import grouped
from cubictsp._model.problem import IntArray

_MOST_BANKS = 16


class TallyLayout:
    """For each step, the bits and the tallies that it concerns."""

    def __init__(self, decomposition: Decomposition, tallies: Tallies) -> None:
        edges, count = decomposition.edges, len(tallies.tolls)
        step_of = np.argsort(edges)[np.count_nonzero(edges == JOIN) :].astype(np.int32)
        steps, owners, hits = step_of[tallies.cell_edge], tallies.cell_tally, tallies.cell_hits
        begins, ends = np.full(count, len(edges), np.int32), np.zeros(count, np.int32)
        np.minimum.at(begins, owners, steps)
        np.maximum.at(ends, owners, steps)
        _spread(np.minimum, begins, tallies.members, tallies.followers)
        _spread(np.maximum, ends, tallies.members, tallies.followers)
        ends = decomposition.meeting_steps(begins, ends)
        worth = tallies.tolls.copy()
        _spread(np.maximum, worth, tallies.followers, tallies.members)
        by_worth = np.argsort(-worth, kind="stable").astype(np.int32)
        self.bank, self.bits = _assign_bits(begins, ends, by_worth, len(edges), _MOST_BANKS)
        self.banks, bits = int(self.bank.max()) + 1, self.bits
        self.tolls, self.followers = tallies.tolls, tallies.followers
        self.first_follower = grouped(tallies.members, count)[0]

        def gathered(places: IntArray, some: NDArray[np.uint64]) -> NDArray[np.uint64]:
            masks = np.zeros(len(edges) * self.banks, np.uint64)
            np.bitwise_or.at(masks, places, some)
            return masks

        places = steps * self.banks + self.bank[owners]
        self.used_bits = gathered(places, bits[owners] * (hits > 0))
        self.double_bits = gathered(places, bits[owners] * (hits > 1))
        self.unused_bits = gathered(places, bits[owners] * (hits < 0))
        # A tally that misses hits, on its edges or from its members, may end with too few.
        is_whole = (bits > 0) & tallies.is_whole
        _spread(np.minimum, is_whole, tallies.members, tallies.followers)
        last_places = ends * self.banks + self.bank
        self.closing_bits = gathered(last_places, bits)
        self.checked_bits = gathered(last_places, bits * is_whole)
        for join in np.flatnonzero(edges == JOIN).tolist():
            pending = np.flatnonzero((begins < join) & (join <= ends) & (bits > 0)).astype(np.int32)
            places = np.append(places, join * self.banks + self.bank[pending])
            owners = np.append(owners, pending)
        self.subtour_bits = gathered(places, (bits * tallies.is_subtour)[owners])
        self.first_tally, by_place = grouped(places, len(edges) * self.banks)
        self.tallies = owners[by_place]


def _spread(
    extreme: np.ufunc, values: NDArray[np.generic], sources: IntArray, targets: IntArray
) -> None:
    """Let each value become the extreme of all that lead to it, over any number of links."""
    while (extreme(values[sources], values[targets]) != values[targets]).any():
        extreme.at(values, targets, values[sources])


def _assign_bits(
    begins: Ints, ends: Ints, by_worth: Ints, steps: int, most_banks: cython.int
) -> tuple[IntArray, NDArray[np.uint64]]:
    """A bank and a bit for each tally. The bit is 0 if none is free."""
    banks: Ints = np.zeros(len(begins), np.int32)
    bits: Words = np.zeros(len(begins), np.uint64)
    taken: Words = np.zeros(steps * most_banks, np.uint64)
    tally: cython.int
    bank: cython.int
    step: cython.int
    for tally in by_worth:
        for bank in range(most_banks if begins[tally] <= ends[tally] else 0):
            free: cython.ulonglong = ~cython.cast(cython.ulonglong, 0)
            for step in range(begins[tally], ends[tally] + 1):
                free &= ~taken[step * most_banks + bank]
            if free:
                banks[tally], bits[tally] = bank, free & ~(free - 1)  # the lowest
                break
        for step in range(begins[tally], ends[tally] + 1):
            taken[step * most_banks + banks[tally]] |= bits[tally]
    return np.asarray(banks), np.asarray(bits)
