"""Join two tables under any rule: each state of one with each of the other that fits it.

The states of the second table stand in a trie, by the kinds of their fields at the contacts. A
state of the first goes down only the branches that fit, and that hold a slack small enough.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import COST, SLACK, TRACE, Plan
from cython.cimports.cubictsp._engines.frontier.rule import Rule, kind_of
from cython.cimports.cubictsp._engines.frontier.table import StateTable, signed_words
from cython.cimports.cubictsp._engines.frontier.tolls import Tolls
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Longs, Words
from cython.cimports.libc.string import memcpy, memset
from numpy.typing import NDArray

from cubictsp._model.problem import INFINITY

_LOW_HALF = cython.declare(cython.ulonglong, 2**32 - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _half(words: cython.p_ulonglong, place: cython.int) -> cython.ulonglong:
    return words[place >> 1] >> 32 * (place & 1) & _LOW_HALF


@cython.final
@cython.cclass
class Joiner:
    """With costs, a row's trace must be its own number: high in the first, low in the second."""

    plan: Plan
    rule: Rule
    tolls: Tolls
    table = cython.declare(StateTable, visibility="readonly")
    work: cython.longlong
    ceiling: cython.longlong
    indexed: cython.Py_ssize_t  # rows that the index has room for
    fitting: Bytes  # by contact and kind of field, a bit for each kind that fits it
    firsts: Words
    first_stride: cython.Py_ssize_t
    done: cython.Py_ssize_t  # words of the first table
    seconds: Words  # by leaf, and then by slack
    second_stride: cython.Py_ssize_t
    # By node of the trie. Node 0 is the root, and as a child it is none.
    children: Ints
    least_slack: Longs
    first_row: Ints

    def __init__(
        self,
        plan: Plan,
        rule: Rule,
        step: int,
        first: NDArray[np.uint64],
        second: NDArray[np.uint64],
        counting: bool,
        memory: int,
    ) -> None:
        self.plan, self.rule = plan, rule
        self.tolls = Tolls(plan.tally_layout) if plan.has_cuts else None
        self.table = StateTable(plan, counting, memory)
        self.firsts, self.first_stride = first.reshape(-1), first.shape[1]
        self.second_stride = second.shape[1]
        # A word to spare holds the sum of all products.
        self.table.clear(first.shape[1] + counting * (second.shape[1] - plan.key_words + 1))
        self.rule.prepare(step)
        if plan.has_cuts:
            self.tolls.prepare(step, False)
        self.fitting = np.zeros(4 * self.rule.contact_count + 1, np.uint8)
        cell: cython.int
        kind: cython.int
        for cell in range(4 * self.rule.contact_count):
            for kind in range(4):
                self.fitting[cell] |= self.rule.fits(cell >> 2, cell & 3, kind) << kind
        self._build_trie(second)

    def _build_trie(self, rows: NDArray[np.uint64]) -> None:
        depths: cython.int = self.rule.contact_count
        most = 1 + int(min(len(rows) * depths, 2 * 4.0**depths))
        self.children = np.zeros(4 * most, np.int32)
        self.least_slack = np.full(most, INFINITY, np.int64)
        slacks: Longs = np.zeros(len(rows), np.int64)
        if not self.table.counting:
            slacks = rows[:, SLACK].astype(np.int64)
        keys: Bytes = rows.reshape(-1).view(np.uint8)
        leaves: Ints = np.empty(len(rows), np.int32)
        nodes: cython.int = 1
        row: cython.Py_ssize_t
        contact: cython.int
        for row in range(leaves.shape[0]):
            node: cython.int = 0
            for contact in range(depths):
                field: cython.int = keys[
                    8 * row * self.second_stride + self.rule.contacts[contact].slot
                ]
                cell: cython.Py_ssize_t = 4 * cython.cast(cython.Py_ssize_t, node) + kind_of(field)
                if self.children[cell] == 0:
                    self.children[cell] = nodes
                    nodes += 1
                node = self.children[cell]
                self.least_slack[node] = min(self.least_slack[node], slacks[row])
            leaves[row] = node
        self.seconds = rows[np.lexsort((slacks, leaves))].reshape(-1)
        self.first_row = np.append(0, np.bincount(leaves, None, nodes).cumsum()).astype(np.int32)

    @property
    def is_done(self) -> bool:
        return self.done == self.firsts.shape[0]

    @property
    def rows(self) -> NDArray[np.uint64]:
        """The states so far. They are valid until the next call."""
        words = np.asarray(self.table.words)[: self.table.size * self.table.stride]
        return words.reshape(-1, self.table.stride)

    def keep_only(self, rows: NDArray[np.uint64]) -> None:
        self.table.size = len(rows)
        self.rows[:] = rows
        self.indexed = 0

    def advance(self, work: cython.longlong, ceiling: int) -> int:
        self.work, self.ceiling = 0, ceiling
        with cython.nogil:
            while self.work < work and self.done < self.firsts.shape[0]:
                row: cython.p_ulonglong = cython.address(self.firsts[self.done])
                self.done += self.first_stride
                slack: cython.longlong = 0
                if not self.table.counting:
                    slack = signed_words(row + self.first_stride)[SLACK]
                self._descend(row, self.ceiling - slack, 0, 0)
        return self.work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _descend(
        self,
        first: cython.p_ulonglong,
        room: cython.longlong,
        node: cython.Py_ssize_t,
        contact: cython.int,
    ) -> cython.int:
        """Pair a state with those below a node that fit it and have at most `room` of slack."""
        self.work += 1
        if contact == self.rule.contact_count:
            return self._pair_with_leaf(first, room, node)
        field: cython.int = cython.cast(cython.p_uchar, first)[self.rule.contacts[contact].slot]
        fitting: cython.int = self.fitting[4 * contact + kind_of(field)]
        kind: cython.int
        for kind in range(4):
            child: cython.int = self.children[4 * node + kind]
            if fitting >> kind & 1 and child != 0 and self.least_slack[child] <= room:
                self._descend(first, room, child, contact + 1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _pair_with_leaf(
        self, first: cython.p_ulonglong, room: cython.longlong, leaf: cython.Py_ssize_t
    ) -> cython.int:
        number: cython.int
        for number in range(self.first_row[leaf], self.first_row[leaf + 1]):
            second: cython.p_ulonglong = cython.address(self.seconds[number * self.second_stride])
            if not self.table.counting and signed_words(second + self.second_stride)[SLACK] > room:
                break
            if self.table.size >= self.indexed and not self._grow():
                break
            self.work += 2 + 2 * self.plan.key_words
            if self._pair(first, second) and self.table.is_new(self.table.size):
                self.table.size += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _grow(self) -> cython.int:
        rows: cython.Py_ssize_t = 2 * cython.cast(cython.Py_ssize_t, self.table.size) + 16
        if not self.table.reserve(rows):
            return False
        self.indexed = rows
        self.table.clear_index(rows)
        number: cython.int
        for number in range(self.table.size):
            self.table.is_new(number)
        self.work += 2 * self.table.size
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pair(self, first: cython.p_ulonglong, second: cython.p_ulonglong) -> cython.bint:
        """Write the state that two make after the last row, unless they make none."""
        stride: cython.Py_ssize_t = self.table.stride
        keys: cython.int = self.plan.key_words
        row: cython.p_ulonglong = self.table.rows + self.table.size * stride
        key: cython.p_uchar = cython.cast(cython.p_uchar, row)
        memcpy(row, first, 8 * self.first_stride)
        if not (self.rule.join(key, cython.cast(cython.p_uchar, second)) and self.rule.forget(key)):
            return False
        if self.table.counting:
            self._multiply(first + keys, second + keys, row + keys)
            return True
        toll: cython.longlong = 0
        if self.plan.has_cuts:
            toll = self.tolls.join(row + keys, second + keys)
        end: cython.p_longlong = signed_words(row + stride)
        end[COST] += signed_words(second + stride)[COST]
        end[SLACK] += signed_words(second + stride)[SLACK] + toll
        end[TRACE] |= signed_words(second + stride)[TRACE]
        return toll >= 0 and end[SLACK] <= self.ceiling

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _multiply(
        self, one: cython.p_ulonglong, other: cython.p_ulonglong, product: cython.p_ulonglong
    ) -> cython.void:
        """Long multiplication, by halves of words."""
        keys: cython.int = self.plan.key_words
        other_halves: cython.int = 2 * (self.second_stride - keys)
        memset(product, 0, 8 * (self.table.stride - keys))
        place: cython.int
        other_place: cython.int
        for place in range(2 * (self.first_stride - keys)):
            carry: cython.ulonglong = 0
            for other_place in range(other_halves + 1):
                target: cython.int = place + other_place
                old: cython.ulonglong = _half(product, target)
                carry += old
                if other_place < other_halves:
                    carry += _half(one, place) * _half(other, other_place)
                product[target >> 1] ^= (old ^ carry & _LOW_HALF) << 32 * (target & 1)
                carry >>= 32
