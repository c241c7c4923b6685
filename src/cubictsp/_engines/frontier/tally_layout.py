"""Each tally holds one of 64 bits, from its first edge until one table has all its edges."""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Ints, Words
from numpy.typing import NDArray

from cubictsp._engines.frontier.decomposition import JOIN, Decomposition
from cubictsp._engines.frontier.tallies import Tallies
from cubictsp._model.grouping import grouped
from cubictsp._model.problem import IntArray


class TallyLayout:
    """For each step, the bits and the tallies that it concerns."""

    def __init__(self, m: int, decomposition: Decomposition, tallies: Tallies) -> None:
        edges, count = decomposition.edges, len(tallies.tolls)
        step_of = np.full(m + 1, -1, np.int32)
        step_of[edges] = np.arange(len(edges))
        planned = step_of[tallies.cell_edge] >= 0
        steps, owners = step_of[tallies.cell_edge[planned]], tallies.cell_tally[planned]
        hits = tallies.cell_hits[planned]
        begins, ends = np.full(count, len(edges), np.int32), np.zeros(count, np.int32)
        np.minimum.at(begins, owners, steps)
        np.maximum.at(ends, owners, steps)
        _spread(np.minimum, begins, tallies.members, tallies.followers)
        _spread(np.maximum, ends, tallies.members, tallies.followers)
        ends = decomposition.meeting_steps(begins, ends)
        worth = tallies.tolls.copy()
        _spread(np.maximum, worth, tallies.followers, tallies.members)
        by_worth = np.argsort(-worth, kind="stable").astype(np.int32)
        self.bits = bits = _assign_bits(begins, ends, by_worth, len(edges))
        self.tolls, self.followers = tallies.tolls, tallies.followers
        self.first_follower = grouped(tallies.members, count)[0]

        def gathered(where: IntArray, some: NDArray[np.uint64]) -> NDArray[np.uint64]:
            masks = np.zeros(len(edges), np.uint64)
            np.bitwise_or.at(masks, where, some)
            return masks

        self.used_bits = gathered(steps, bits[owners] * (hits > 0))
        self.double_bits = gathered(steps, bits[owners] * (hits > 1))
        self.unused_bits = gathered(steps, bits[owners] * (hits < 0))
        # A tally that misses hits, on its edges or from its members, may end with too few.
        is_whole = (bits > 0) & tallies.is_whole
        is_whole[tallies.cell_tally[~planned]] = False
        _spread(np.minimum, is_whole, tallies.members, tallies.followers)
        checked = bits * is_whole
        self.closing_bits, self.checked_bits = gathered(ends, bits), gathered(ends, checked)
        for join in np.flatnonzero(edges == JOIN):
            pending = np.flatnonzero((begins < join) & (join <= ends) & (bits > 0)).astype(np.int32)
            steps, owners = (
                np.append(steps, np.full_like(pending, join)),
                np.append(owners, pending),
            )
        self.subtour_bits = gathered(steps, (bits * tallies.is_subtour)[owners])
        self.first_tally, by_step = grouped(steps, len(edges))
        self.tallies = owners[by_step]


def _spread(
    extreme: np.ufunc, values: NDArray[np.generic], sources: IntArray, targets: IntArray
) -> None:
    """Let each value become the extreme of all that lead to it, over any number of links."""
    while (extreme(values[sources], values[targets]) != values[targets]).any():
        extreme.at(values, targets, values[sources])


def _assign_bits(begins: Ints, ends: Ints, by_worth: Ints, steps: int) -> NDArray[np.uint64]:
    """A bit for each tally, or 0 if none is free."""
    bits = np.zeros(len(begins), np.uint64)
    cells: Words = bits
    taken: Words = np.zeros(steps, np.uint64)
    tally: cython.int
    step: cython.int
    for tally in by_worth:
        free: cython.ulonglong = ~cython.cast(cython.ulonglong, 0)
        for step in range(begins[tally], ends[tally] + 1):
            free &= ~taken[step]
        if free and begins[tally] <= ends[tally]:
            cells[tally] = free & ~(free - 1)  # the lowest free bit
        for step in range(begins[tally], ends[tally] + 1):
            taken[step] |= cells[tally]
    return bits
