"""Carry buckets of states across a batch of edges, under any rule.

Most states have one successor, so a step changes the rows in place. It first lists them by what
they allow, and then goes through each list, which keeps the processor's guesses right.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.beam import Beam
from cython.cimports.cubictsp._engines.frontier.plan import COST, SLACK, TRACE, Plan
from cython.cimports.cubictsp._engines.frontier.rule import Fate, Rule, kind_of
from cython.cimports.cubictsp._engines.frontier.table import StateTable, signed_words
from cython.cimports.cubictsp._engines.frontier.tolls import Tolls
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Words
from cython.cimports.libc.string import memcpy
from numpy.typing import NDArray

from cubictsp._model.problem import INFINITY

# What a state may do with the edge. These are also the numbers of the lists.
_NEITHER = cython.declare(cython.int, 0)
_SKIP = cython.declare(cython.int, 1)
_TAKE = cython.declare(cython.int, 2)
_BOTH = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Stepper:
    """Scratch space for one thread."""

    plan: Plan
    rule: Rule
    tolls: Tolls
    table = cython.declare(StateTable, visibility="readonly")
    work = cython.declare(cython.longlong, visibility="readonly")
    beam = cython.declare(Beam, visibility="readonly")
    ceiling: cython.longlong
    finished: Words
    finished_words: cython.Py_ssize_t
    cells: Ints
    lists = cython.declare(cython.p_int[4])
    counts = cython.declare(cython.int[4])
    is_dropped: Bytes

    def __init__(self, plan: Plan, rule: Rule, counting: bool, memory: int, beam: int) -> None:
        self.plan, self.rule = plan, rule
        self.beam = Beam(plan, rule, beam)
        self.tolls = Tolls(plan.tally_layout) if plan.has_cuts else None
        self.table = StateTable(plan, counting, memory)
        self.finished = np.empty(4096, np.uint64)
        self._allocate_lists(1024)

    def _allocate_lists(self, rows: int) -> None:
        self.cells = np.empty(4 * rows, np.int32)
        self.is_dropped = np.zeros(rows, np.uint8)
        which: cython.int
        for which in range(4):
            self.lists[which] = cython.address(self.cells[which * len(self.is_dropped)])

    def run(
        self,
        rows: NDArray[np.uint64],
        buckets: Ints,
        start: cython.int,
        stop: cython.int,
        ceiling: int,
    ) -> NDArray[np.uint64]:
        """Carry each bucket `rows[buckets[i]:buckets[i + 1]]` from step `start` to `stop`.

        A bucket that outgrows the beam by half is cut back to about the beam.
        """
        words: Words = rows.reshape(-1)
        stride: cython.Py_ssize_t = rows.shape[1]
        self.table.clear(stride)
        self.ceiling, self.beam.least_dropped = ceiling, INFINITY
        self.finished_words = self.work = 0
        bucket: cython.int
        with cython.nogil:
            for bucket in range(buckets.shape[0] - 1):
                size: cython.int = buckets[bucket + 1] - buckets[bucket]
                if size > 0:
                    self._carry(cython.address(words[buckets[bucket] * stride]), size, start, stop)
        return np.array(self.finished[: self.finished_words]).reshape(-1, stride)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _carry(
        self, rows: cython.p_ulonglong, size: cython.int, start: cython.int, stop: cython.int
    ) -> cython.int:
        stride: cython.Py_ssize_t = self.table.stride
        self.table.size = 0
        if not self.table.reserve(size):
            return 0
        memcpy(self.table.rows, rows, 8 * stride * size)
        self.table.size = size
        step: cython.int
        for step in range(start, stop):
            if not self._advance(step, step - start):
                return 0
        words: cython.Py_ssize_t = self.table.size * stride
        if self.finished_words + words >= self.finished.shape[0]:
            with cython.gil:
                self.finished = np.resize(self.finished, 2 * (self.finished_words + words))
        memcpy(cython.address(self.finished[self.finished_words]), self.table.rows, 8 * words)
        self.finished_words += words
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _advance(self, step: cython.int, trace_bit: cython.int) -> cython.int:
        """False if no state is left, or no memory."""
        size: cython.Py_ssize_t = self.table.size
        if 2 * size >= self.is_dropped.shape[0]:
            with cython.gil:
                self._allocate_lists(4 * size)
        self.rule.prepare(step)
        self._classify(self.plan.edges[step])
        if not self.table.reserve(size + self.counts[_BOTH]):
            return False
        self._copy_undecided()
        self._follow(step, _SKIP, 0)
        self._follow(step, _TAKE, cython.cast(cython.ulonglong, 1) << trace_bit)
        successors: cython.int = self.counts[_SKIP] + self.counts[_TAKE]
        which: cython.int
        if self.rule.may_merge:
            self.table.clear_index(successors)
            for which in range(_SKIP, _TAKE + 1):
                self.counts[_NEITHER] += self.table.merge_all(
                    self.lists[which],
                    self.counts[which],
                    self.lists[_NEITHER] + self.counts[_NEITHER],
                )
        self._close_gaps()
        if self.table.size > self.beam.width + self.beam.width // 2:
            self.counts[_NEITHER] = self.beam.list_worst(self.table, step, self.lists[_NEITHER])
            self.work += self.table.size * (3 + self.plan.key_words * self.plan.is_guided) // 5
            self._close_gaps()
        self.work += 8 + (size + successors * (1 + self.rule.may_merge)) * 2 // 5
        return self.table.size > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _classify(self, edge: cython.int) -> cython.void:
        allowed = cython.declare(cython.int[8])  # by contact and kind of field
        which: cython.int
        for which in range(8):
            may_skip: cython.bint = self.rule.fits(which >> 2, which & 3, 0)
            may_take: cython.bint = self.rule.fits(which >> 2, which & 3, self.rule.edge_field)
            allowed[which] = _SKIP * (may_skip and not self.plan.forced[edge]) | _TAKE * may_take
            self.counts[which & 3] = 0
        one: cython.int = self.rule.contacts[0].slot
        other: cython.int = self.rule.contacts[1].slot
        stride: cython.int = self.table.stride
        has_slack: cython.bint = not self.table.counting
        most_to_skip: cython.longlong = self.ceiling - max(-self.plan.reduced[edge], 0)
        most_to_take: cython.longlong = self.ceiling - max(self.plan.reduced[edge], 0)
        row: cython.p_ulonglong = self.table.rows
        number: cython.int
        for number in range(self.table.size):
            key: cython.p_uchar = cython.cast(cython.p_uchar, row)
            row += stride
            which = allowed[kind_of(key[one])] & allowed[4 + kind_of(key[other])]
            if has_slack:
                slack: cython.longlong = signed_words(row)[SLACK]
                which &= _SKIP * (slack <= most_to_skip) | _TAKE * (slack <= most_to_take)
            self.lists[which][self.counts[which]] = number
            self.counts[which] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _copy_undecided(self) -> cython.void:
        """A state that allows both is copied, if possible over one that allows neither."""
        which: cython.int
        for which in range(self.counts[_BOTH]):
            number: cython.int = self.lists[_BOTH][which]
            copy: cython.int = self.table.size
            if self.counts[_NEITHER] > 0:
                self.counts[_NEITHER] -= 1
                copy = self.lists[_NEITHER][self.counts[_NEITHER]]
            else:
                self.table.size += 1
            self._copy(number, copy)
            self.lists[_SKIP][self.counts[_SKIP] + which] = number
            self.lists[_TAKE][self.counts[_TAKE] + which] = copy
        self.counts[_SKIP] += self.counts[_BOTH]
        self.counts[_TAKE] += self.counts[_BOTH]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(self, step: cython.int, choice: cython.int, trace: cython.ulonglong) -> cython.void:
        """Carry out one choice on the states of its list."""
        edge: cython.int = self.plan.edges[step]
        used: cython.bint = choice == _TAKE
        cost: cython.longlong = self.plan.weight[edge] if used else 0
        slack: cython.longlong = max(self.plan.reduced[edge] * (1 if used else -1), 0)
        pays: cython.bint = not self.table.counting and (used or slack > 0)
        forgets: cython.bint = self.rule.contacts[0].is_last or self.rule.contacts[1].is_last
        crosses: cython.bint = self.plan.has_cuts and self.tolls.prepare(step, used)
        if not (used or pays or forgets or crosses):
            return
        stride: cython.Py_ssize_t = self.table.stride
        rows: cython.p_ulonglong = self.table.rows
        numbers: cython.p_int = self.lists[choice]
        dropped: cython.p_int = self.lists[_NEITHER] + self.counts[_NEITHER]
        kept: cython.int = 0
        which: cython.int
        for which in range(self.counts[choice]):
            number: cython.int = numbers[which]
            row: cython.p_ulonglong = rows + number * stride
            key: cython.p_uchar = cython.cast(cython.p_uchar, row)
            fate: Fate = self.rule.take(key) if used else Fate.ALIVE
            lives: cython.bint = fate != Fate.DEAD and (not forgets or self.rule.forget(key))
            end: cython.p_longlong = signed_words(row + stride)
            if fate == Fate.CLOSED_CYCLE:
                end[COST] += self.plan.cycle_cost
                end[SLACK] += self.plan.cycle_slack
            if pays:
                end[COST] += cost
                end[SLACK] += slack
                end[TRACE] |= trace
            if crosses:
                toll: cython.longlong = self.tolls.cross(row + self.plan.key_words)
                end[SLACK] += toll
                lives &= (toll >= 0) & (end[SLACK] <= self.ceiling)
            numbers[kept] = dropped[which - kept] = number
            kept += lives
        self.work += self.counts[choice] * crosses
        self.counts[_NEITHER] += self.counts[choice] - kept
        self.counts[choice] = kept

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _close_gaps(self) -> cython.void:
        """Move the last rows over those that were dropped."""
        dropped: cython.p_int = self.lists[_NEITHER]
        last: cython.int = self.table.size - 1
        self.table.size -= self.counts[_NEITHER]
        gaps: cython.int = 0
        which: cython.int
        for which in range(self.counts[_NEITHER]):
            number: cython.int = dropped[which]
            self.is_dropped[number] = number >= self.table.size
            dropped[gaps] = number
            gaps += number < self.table.size
        sources: cython.p_int = self.lists[_BOTH]
        found: cython.int = 0
        for number in range(self.table.size, last + 1):
            sources[found] = number
            found += not self.is_dropped[number]
            self.is_dropped[number] = False
        for which in range(gaps):
            self._copy(sources[which], dropped[which])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _copy(self, source: cython.int, target: cython.int) -> cython.void:
        stride: cython.Py_ssize_t = self.table.stride
        memcpy(self.table.rows + target * stride, self.table.rows + source * stride, 8 * stride)
