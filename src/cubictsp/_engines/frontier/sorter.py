"""Deal rows into buckets by which of the edges that a batch leaves alone they use.

The batch cannot change that, so rows of different buckets never merge. Each bucket goes through
the whole batch by itself, within the processor's cache and on any thread.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import Plan
from cython.cimports.cubictsp._model.arrays import Ints, Words
from numpy.typing import NDArray

_MIXER = cython.declare(cython.ulonglong, 0xD6E8FEB86659FD93)


@cython.final
@cython.cclass
class Sorter:
    keys: cython.int
    shift: cython.int
    low_bits: Words  # of each field that is left alone, all but the top bit
    top_bits: Words
    cursors: Ints

    def __init__(self, plan: Plan, alone: bytes, bucket_bits: int) -> None:
        self.keys = plan.key_words
        self.shift = 64 - bucket_bits
        self.low_bits = np.zeros(self.keys, np.uint64)
        self.top_bits = np.zeros(self.keys, np.uint64)
        self.cursors = np.zeros(1 << bucket_bits, np.int32)
        top: cython.ulonglong = 1 << (plan.field_bits - 1)
        slot: cython.int
        for slot in range(plan.slots):
            if alone[slot]:
                self.low_bits[plan.slot_word[slot]] |= (top - 1) << plan.slot_shift[slot]
                self.top_bits[plan.slot_word[slot]] |= top << plan.slot_shift[slot]

    def tally(self, rows: NDArray[np.uint64]) -> None:
        words: Words = rows.reshape(-1)
        stride: cython.int = rows.shape[1]
        row: cython.Py_ssize_t
        with cython.nogil:
            for row in range(words.shape[0] // stride):
                self.cursors[self._bucket(cython.address(words[row * stride]))] += 1

    def lay_out(self) -> NDArray[np.int32]:
        """Once all rows are tallied: where each bucket starts, and where the last one ends."""
        starts = np.concatenate([[0], np.cumsum(self.cursors)]).astype(np.int32)
        self.cursors = starts[: len(starts) - 1].copy()
        return starts

    def deal(self, rows: NDArray[np.uint64], table: NDArray[np.uint64]) -> None:
        words: Words = rows.reshape(-1)
        cells: Words = table.reshape(-1)
        stride: cython.int = rows.shape[1]
        row: cython.Py_ssize_t
        word: cython.int
        with cython.nogil:
            for row in range(words.shape[0] // stride):
                bucket: cython.int = self._bucket(cython.address(words[row * stride]))
                place: cython.Py_ssize_t = self.cursors[bucket]
                self.cursors[bucket] += 1
                for word in range(stride):
                    cells[place * stride + word] = words[row * stride + word]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    @cython.overflowcheck(False)
    def _bucket(self, row: cython.p_ulonglong) -> cython.int:
        key: cython.ulonglong = 0
        word: cython.int
        for word in range(self.keys):
            # The sum carries into the top bit of each field whose low bits are not all 0.
            carried: cython.ulonglong = (row[word] & self.low_bits[word]) + self.low_bits[word]
            key = (key ^ key >> 29 ^ (carried | row[word]) & self.top_bits[word]) * _MIXER
        return cython.cast(cython.int, (key ^ key >> 29) * _MIXER >> self.shift)
