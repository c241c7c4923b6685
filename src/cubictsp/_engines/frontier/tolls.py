"""The slack that a state pays for exceeding cuts, from the two bits that it keeps for each tally.

A subtour cut is armed after 2, 4, ... hits, and any other after 1, 3, ...
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import ARMED, SEEN

from cubictsp._engines.frontier.tally_layout import TallyLayout


class Tolls:
    """`cross` and `join` return the slack to add, or -1 if a tally has ended with too few hits.

    Their `bits` are a pair of words for each bank.
    """

    def __init__(self, layout: TallyLayout) -> None:
        self.banks = layout.banks
        self.hit_banks, self.closing_banks = np.zeros((2, layout.banks), np.int32)
        self.used_bits, self.unused_bits = layout.used_bits, layout.unused_bits
        self.double_bits, self.subtour_bits = layout.double_bits, layout.subtour_bits
        self.closing_bits, self.checked_bits = layout.closing_bits, layout.checked_bits
        self.first_tally, self.tallies = layout.first_tally, layout.tallies
        self.first_follower, self.followers = layout.first_follower, layout.followers
        self.bank, self.bit, self.toll = layout.bank, layout.bits, layout.tolls

    def prepare(self, step: cython.int, used: cython.bint) -> cython.bint:
        """Before `cross` or `join`. False if it would do nothing."""
        self.first_place = step * self.banks
        self.hits = cython.address(self.used_bits[self.first_place])
        if not used:
            self.hits = cython.address(self.unused_bits[self.first_place])
        self.hit_count = self.closing_count = 0
        bank: cython.int
        for bank in range(self.banks):
            self.hit_banks[self.hit_count] = self.closing_banks[self.closing_count] = bank
            self.hit_count += self.hits[bank] != 0
            self.closing_count += self.closing_bits[self.first_place + bank] != 0
        return self.hit_count + self.closing_count > 0

    def cross(self, bits: cython.p_ulonglong) -> cython.longlong:
        """Count the step's edge towards its tallies."""
        toll: cython.longlong = 0
        which: cython.int
        for which in range(self.hit_count):
            bank: cython.int = self.hit_banks[which]
            toll += self._hit(bits, bank, self.hits[bank])
            twice: cython.ulonglong = self.hits[bank] & self.double_bits[self.first_place + bank]
            if twice:
                toll += self._hit(bits, bank, twice)
        return toll if self._close(bits) else -1

    def join(self, bits: cython.p_ulonglong, other: cython.p_const_ulonglong) -> cython.longlong:
        """Add the hits of another table, which has paid for its own."""
        toll: cython.longlong = 0
        bank: cython.int
        for bank in range(self.banks):
            own: cython.p_ulonglong = bits + 2 * bank
            armed: cython.ulonglong = other[2 * bank + ARMED]
            seen: cython.ulonglong = other[2 * bank + SEEN]
            both: cython.ulonglong = own[SEEN] & seen & self.subtour_bits[self.first_place + bank]
            exceeded: cython.ulonglong = own[ARMED] & armed | both & (own[ARMED] | armed)
            own[ARMED] ^= armed ^ both
            own[SEEN] |= seen
            if exceeded:
                toll += self._charge(bits, bank, exceeded)
        return toll if self._close(bits) else -1

    def _hit(
        self, bits: cython.p_ulonglong, bank: cython.int, hit: cython.ulonglong
    ) -> cython.longlong:
        pair: cython.p_ulonglong = bits + 2 * bank
        subtours: cython.ulonglong = self.subtour_bits[self.first_place + bank]
        exceeded: cython.ulonglong = pair[ARMED] & hit
        pair[ARMED] ^= hit & (pair[SEEN] | ~subtours)
        pair[SEEN] |= hit & subtours
        return self._charge(bits, bank, exceeded) if exceeded else 0

    def _charge(
        self, bits: cython.p_ulonglong, bank: cython.int, exceeded: cython.ulonglong
    ) -> cython.longlong:
        place: cython.int = self.first_place + bank
        toll: cython.longlong = 0
        cell: cython.int
        for cell in range(self.first_tally[place], self.first_tally[place + 1]):
            if exceeded & self.bit[self.tallies[cell]]:
                toll += self._exceed(bits, self.tallies[cell])
        return toll

    def _exceed(self, bits: cython.p_ulonglong, tally: cython.int) -> cython.longlong:
        """Pay for a tally, which hits the parity cuts that it is a member of."""
        toll: cython.longlong = self.toll[tally]
        link: cython.int
        for link in range(self.first_follower[tally], self.first_follower[tally + 1]):
            follower: cython.int = self.followers[link]
            armed: cython.p_ulonglong = bits + 2 * self.bank[follower] + ARMED
            armed[0] ^= self.bit[follower]
            if self.bit[follower] & ~armed[0]:
                toll += self._exceed(bits, follower)
        return toll

    def _close(self, bits: cython.p_ulonglong) -> cython.bint:
        unmet: cython.ulonglong = 0
        which: cython.int
        for which in range(self.closing_count):
            place: cython.int = self.first_place + self.closing_banks[which]
            pair: cython.p_ulonglong = bits + 2 * self.closing_banks[which]
            unmet |= self.checked_bits[place] & ~pair[ARMED]
            pair[ARMED] &= ~self.closing_bits[place]
            pair[SEEN] &= ~self.closing_bits[place]
        return unmet == 0
