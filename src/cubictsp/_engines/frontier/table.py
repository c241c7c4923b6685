"""Rows of states, and the merging of those with equal keys.

Counts add up. Of two costs the lower stays, with its slack (see `Prices`). A slack only grows, so a
state is dropped once its slack passes a ceiling: any completion of it is too dear, and a dearer way
to the same key would do no better.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import COST, Plan
from cython.cimports.cubictsp._engines.frontier.table import signed_words
from cython.cimports.libc.string import memset

_MIXER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
_FIRST_WORDS = 4096


class StateTable:
    """Once it has `overflowed` a count or is `out_of_memory`, its rows are useless."""

    def __init__(self, plan: Plan, counting: bool, memory: int) -> None:
        self.counting, self.out_of_memory = counting, False
        self.key_words = plan.key_words
        self.most_words = memory // 8
        self.words = np.empty(_FIRST_WORDS, np.uint64)
        self.rows = cython.address(self.words[0])
        self.index = np.empty(_FIRST_WORDS, np.int32)

    def clear(self, stride: cython.int) -> cython.void:
        self.stride, self.size, self.overflowed = stride, 0, False

    def reserve(self, rows: cython.Py_ssize_t) -> cython.int:
        """Make room for this many rows in all, and say if there is. The rows may move."""
        self.out_of_memory |= rows * self.stride > self.most_words
        if not self.out_of_memory and rows * self.stride > self.words.shape[0]:
            with cython.gil:
                words = np.empty(min(2 * rows * self.stride, self.most_words), np.uint64)
                words[: self.size * self.stride] = self.words[: self.size * self.stride]
                self.words = words
            self.rows = cython.address(self.words[0])
        return not self.out_of_memory

    def clear_index(self, rows: cython.Py_ssize_t) -> cython.int:
        cells: cython.Py_ssize_t = 16
        self.index_bits = 4
        while cells < 3 * rows:
            cells *= 2
            self.index_bits += 1
        if cells > self.index.shape[0]:
            with cython.gil:
                self.index = np.empty(cells, np.int32)
        memset(cython.address(self.index[0]), 0, 4 * cells)
        return 0

    def merge_all(
        self, numbers: cython.p_const_int, count: cython.int, merged: cython.p_int
    ) -> cython.int:
        """Index these rows. List those that went into earlier ones, and count them."""
        twins: cython.int = 0
        which: cython.int
        for which in range(count):
            merged[twins] = numbers[which]
            twins += not self.is_new(numbers[which])
        return twins

    @cython.overflowcheck(False)
    def is_new(self, number: cython.int) -> cython.bint:
        """Index a row, or merge it into the indexed row with its key."""
        stride: cython.Py_ssize_t = self.stride
        row: cython.p_ulonglong = self.rows + number * stride
        digest: cython.ulonglong = 0
        word: cython.int
        for word in range(self.key_words):
            digest = (digest ^ digest >> 29 ^ row[word]) * _MIXER
        cell: cython.ulonglong = (digest ^ digest >> 29) * _MIXER >> (64 - self.index_bits)
        while self.index[cell]:
            twin: cython.p_ulonglong = self.rows + (self.index[cell] - 1) * stride
            difference: cython.ulonglong = 0
            for word in range(self.key_words):
                difference |= twin[word] ^ row[word]
            if difference == 0:
                self._merge(twin, row)
                return False
            # The next cell, modulo the size of the index.
            cell = (cell + 1) & ~cython.cast(cython.ulonglong, 0) >> (64 - self.index_bits)
        self.index[cell] = number + 1
        return True

    @cython.overflowcheck(False)
    def _merge(self, twin: cython.p_ulonglong, row: cython.p_ulonglong) -> cython.void:
        stride: cython.int = self.stride
        carry: cython.ulonglong = 0
        word: cython.int
        if self.counting:
            for word in range(self.key_words, stride):
                addend: cython.ulonglong = row[word] + carry
                twin[word] += addend
                carry = (addend < carry) | (twin[word] < addend)
            self.overflowed |= carry != 0
        elif signed_words(row)[stride + COST] < signed_words(twin)[stride + COST]:
            for word in range(self.key_words, stride):
                twin[word] = row[word]
