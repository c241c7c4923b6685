"""The step of the dynamic program: carry a table of states across some vertices.

A state is a row of words. Its key has a field for each slot: 0 if that frontier edge is unused,
else 1 + the slot at the other end of its path. After the key comes either a count, least word
first, or the fields below, which describe the cheapest way found to reach the state.

That way's slack (see `Prices`) only grows, so a state whose slack passes the ceiling is dropped:
any completion of it is too dear, and a dearer way to the same key would do no better.

A partial plan seeks the least slack instead of the least cost. The slack still to come depends on
the tallies, so there they count as part of the key.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import Plan
from cython.cimports.cubictsp._model.arrays import Ints, Words
from cython.cimports.libc.string import memcpy, memset
from numpy.typing import NDArray

_COST = cython.declare(cython.int, 0)
_SLACK = cython.declare(cython.int, 1)
# High half: the row that this state came from in the last batch. Low half: the edges used since.
_TRACE = cython.declare(cython.int, 2)
# A bit for each open tally: its next hit is one too many; it has had a hit.
_ARMED = cython.declare(cython.int, 3)
_SEEN = cython.declare(cython.int, 4)
COST, SLACK, TRACE = _COST, _SLACK, _TRACE
FIELDS, FIELDS_WITH_CUTS = _ARMED, _SEEN + 1

_MIXER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)

# One way to choose the departing edges of a step.
Choice = cython.struct(
    edges=cython.int,
    first_field=cython.int,
    second_field=cython.int,
    cost=cython.longlong,
    slack=cython.longlong,
    trace=cython.ulonglong,
)
# Where a slot lies in the key. `unit` is the key that has 1 there and 0 elsewhere.
Place = cython.struct(
    word=cython.int, shift=cython.int, mask=cython.ulonglong, unit=cython.ulonglong[14]
)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _signed(word: cython.ulonglong) -> cython.longlong:
    return cython.cast(cython.longlong, word)


@cython.final
@cython.cclass
class Stepper:
    """Scratch space and rules for one thread."""

    plan: Plan
    counting: cython.bint
    rank: cython.int  # the field whose least value wins a merge
    keyed_tallies: cython.bint
    keys: cython.int
    field_mask: cython.ulonglong
    stride: cython.int
    ceiling: cython.longlong
    most_words: cython.Py_ssize_t
    work = cython.declare(cython.longlong, visibility="readonly")
    # A count outgrew its words, or a bucket its memory. The result of that run is useless.
    overflowed = cython.declare(cython.bint, visibility="readonly")
    out_of_memory = cython.declare(cython.bint, visibility="readonly")
    table: Words
    next_table: Words
    flipped: cython.bint
    finished: Words
    finished_words: cython.Py_ssize_t
    index: Ints
    index_bits: cython.int
    # By field, that is by 1 + slot. Place 0 is empty, and always reads as unused.
    places = cython.declare(Place[128])
    # The step at hand. Choices are listed by the number of arriving edges that a state uses.
    step: cython.int
    arriving: cython.int
    arriving_fields = cython.declare(cython.int[3])
    staying = cython.declare(cython.ulonglong[14])  # the key's bits outside the arriving slots
    choice_counts = cython.declare(cython.int[3])
    choices = cython.declare(Choice[9])

    def __init__(self, plan: Plan, counting: bool, memory: int) -> None:
        self.plan = plan
        self.counting = counting
        self.rank = _SLACK if plan.is_partial else _COST
        self.keyed_tallies = plan.is_partial and plan.has_cuts
        self.keys = plan.key_words
        self.most_words = memory // 8
        self.table = np.empty(4096, np.uint64)
        self.next_table = np.empty(4096, np.uint64)
        self.finished = np.empty(4096, np.uint64)
        self.index = np.empty(4096, np.int32)
        self.field_mask = (1 << plan.field_bits) - 1
        slot: cython.int
        for slot in range(plan.slots):
            place: cython.pointer[Place] = cython.address(self.places[slot + 1])
            place.word, place.shift = plan.slot_word[slot], plan.slot_shift[slot]
            place.mask = self.field_mask
            place.unit[place.word] = cython.cast(cython.ulonglong, 1) << place.shift

    def run(
        self,
        rows: NDArray[np.uint64],
        buckets: Ints,
        start: cython.int,
        stop: cython.int,
        ceiling: int,
    ) -> NDArray[np.uint64]:
        """Carry each bucket `rows[buckets[i]:buckets[i + 1]]` from step `start` to `stop`."""
        words: Words = rows.reshape(-1)
        self.stride = rows.shape[1]
        self.ceiling = ceiling
        self.finished_words = self.work = 0
        self.overflowed = False
        bucket: cython.int
        with cython.nogil:
            for bucket in range(buckets.shape[0] - 1):
                size: cython.int = buckets[bucket + 1] - buckets[bucket]
                if size > 0 and not self.out_of_memory:
                    offset: cython.Py_ssize_t = buckets[bucket]
                    self._carry(cython.address(words[offset * self.stride]), size, start, stop)
        return np.array(self.finished[: self.finished_words]).reshape(-1, self.stride)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _carry(
        self, rows: cython.p_ulonglong, size: cython.int, start: cython.int, stop: cython.int
    ) -> cython.int:
        step: cython.int
        for step in range(start, stop):
            self._prepare(step, start)
            most: cython.Py_ssize_t = size
            most *= max(self.choice_counts[0], self.choice_counts[1], 1)
            self.out_of_memory = most * self.stride > self.most_words
            if self.out_of_memory:
                return 0
            target: cython.p_ulonglong = self._spare_table(most)
            produced: cython.int = self._advance(rows, size, target)
            self.work += 8 + (size + produced) * (self.stride + 4) // 7
            rows, size = target, produced
        words: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, size) * self.stride
        if self.finished_words + words >= self.finished.shape[0]:
            with cython.gil:
                self.finished = np.resize(self.finished, 2 * (self.finished_words + words))
        memcpy(cython.address(self.finished[self.finished_words]), rows, 8 * words)
        self.finished_words += words
        return 0

    @cython.cfunc
    @cython.nogil
    def _spare_table(self, rows: cython.Py_ssize_t) -> cython.p_ulonglong:
        """The table that the last step did not write, and an empty index, with room for `rows`."""
        cells: cython.Py_ssize_t = 16
        self.index_bits = 4
        while cells < 3 * rows and self.arriving > 1:
            cells *= 2
            self.index_bits += 1
        if cells > self.index.shape[0]:
            with cython.gil:
                self.index = np.empty(cells, np.int32)
        memset(cython.address(self.index[0]), 0, 4 * cells)
        self.flipped = not self.flipped
        if self.flipped:
            if rows * self.stride > self.table.shape[0]:
                with cython.gil:
                    self.table = np.empty(2 * rows * self.stride, np.uint64)
            return cython.address(self.table[0])
        if rows * self.stride > self.next_table.shape[0]:
            with cython.gil:
                self.next_table = np.empty(2 * rows * self.stride, np.uint64)
        return cython.address(self.next_table[0])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _prepare(self, step: cython.int, start: cython.int) -> cython.void:
        first: cython.int = self.plan.first_arrival[step]
        self.step = step
        self.arriving = self.plan.first_arrival[step + 1] - first
        which: cython.int
        for which in range(3):
            self.arriving_fields[which] = self.choice_counts[which] = 0
        for which in range(self.keys):
            self.staying[which] = ~cython.cast(cython.ulonglong, 0)
        for which in range(self.arriving):
            field: cython.int = self.plan.slot[self.plan.arrivals[first + which]] + 1
            self.arriving_fields[which] = field
            self.staying[self.places[field].word] ^= (
                self.places[field].mask << self.places[field].shift
            )
        departing: cython.int = (
            self.plan.first_departure[step + 1] - self.plan.first_departure[step]
        )
        for which in range(min(1 << departing, 7)):
            self._add_choice(which, start)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_choice(self, edges: cython.int, start: cython.int) -> cython.void:
        first: cython.int = self.plan.first_departure[self.step]
        choice = cython.declare(Choice)
        choice.edges = edges
        choice.cost = choice.slack = 0
        choice.first_field = choice.second_field = 0
        choice.trace = cython.cast(cython.ulonglong, edges) << (
            first - self.plan.first_departure[start]
        )
        needed: cython.int = 2
        edge: cython.int
        for edge in range(first, self.plan.first_departure[self.step + 1]):
            if edges >> (edge - first) & 1:
                choice.cost += self.plan.weight[edge]
                choice.slack += max(self.plan.reduced[edge], 0)
                choice.first_field = choice.second_field
                choice.second_field = self.plan.slot[edge] + 1
                needed -= 1
            elif self.plan.forced[edge]:
                return
            else:
                choice.slack += max(-self.plan.reduced[edge], 0)
        self.choices[3 * needed + self.choice_counts[needed]] = choice
        self.choice_counts[needed] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _advance(
        self, row: cython.p_ulonglong, size: cython.int, table: cython.p_ulonglong
    ) -> cython.int:
        """Write the successors of `size` rows to the table, and count them."""
        target: cython.p_ulonglong = table
        produced: cython.int = 0
        is_last: cython.bint = self.step == self.plan.steps - 1 and not self.plan.is_partial
        open_ends: cython.int = 0 if is_last else -1
        which: cython.int
        for _ in range(size):
            first: cython.int = self._mate(row, self.arriving_fields[0])
            second: cython.int = self._mate(row, self.arriving_fields[1])
            third: cython.int = self._mate(row, self.arriving_fields[2])
            used: cython.int = (first > 0) + (second > 0) + (third > 0)
            # The far ends of the paths that arrive; the choice supplies those that are 0.
            one: cython.int = max(first, second, third)
            other: cython.int = first + second + third - one
            if used == 3 or (self._closes(first, second) and not is_last):
                row += self.stride
                continue
            for which in range(3 * used, 3 * used + self.choice_counts[used]):
                choice: cython.pointer[Choice] = cython.address(self.choices[which])
                if not self._inherit(row + self.keys, target + self.keys, choice):
                    continue
                digest: cython.ulonglong = self._write_key(
                    row,
                    target,
                    (one | choice.first_field) & open_ends,
                    (other | choice.second_field) & open_ends,
                )
                # With one arriving edge, distinct states have distinct successors.
                if self.arriving < 2 or self._is_new(table, target, digest, produced):
                    target += self.stride
                    produced += 1
            row += self.stride
        return produced

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _mate(self, row: cython.p_ulonglong, field: cython.int) -> cython.int:
        place: cython.pointer[Place] = cython.address(self.places[field])
        return cython.cast(cython.int, row[place.word] >> place.shift & place.mask)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _closes(self, first: cython.int, second: cython.int) -> cython.bint:
        """Whether two arriving edges are the ends of one path, given the mates of two of them."""
        last: cython.int = self.arriving_fields[2]
        return (first > 0) & ((first == self.arriving_fields[1]) | (first == last)) | (
            second > 0
        ) & (second == last)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    @cython.overflowcheck(False)
    def _write_key(
        self,
        row: cython.p_ulonglong,
        target: cython.p_ulonglong,
        one: cython.int,
        other: cython.int,
    ) -> cython.ulonglong:
        """Copy a key with the arriving slots emptied and two slots made mates, and hash it.

        Each word is stored once, at an address that no data decides, which keeps the loads that
        follow from waiting.
        """
        digest: cython.ulonglong = 0
        word: cython.int
        for word in range(self.keys):
            at_one: cython.ulonglong = self.places[one].unit[word]
            at_other: cython.ulonglong = self.places[other].unit[word]
            kept: cython.ulonglong = self.staying[word] & ~((at_one | at_other) * self.field_mask)
            key: cython.ulonglong = row[word] & kept | at_one * other | at_other * one
            target[word] = key
            digest = (digest ^ digest >> 29 ^ key) * _MIXER
        if self.keyed_tallies:
            for word in range(self.keys + _ARMED, self.stride):
                digest = (digest ^ digest >> 29 ^ target[word]) * _MIXER
        return digest

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _inherit(
        self, old: cython.p_ulonglong, new: cython.p_ulonglong, choice: cython.pointer[Choice]
    ) -> cython.bint:
        """Write what follows the key of a successor. False to drop it."""
        if not self.counting:
            return self._pay(old, new, choice)
        word: cython.int
        for word in range(self.stride - self.keys):
            new[word] = old[word]
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _pay(
        self, old: cython.p_ulonglong, new: cython.p_ulonglong, choice: cython.pointer[Choice]
    ) -> cython.bint:
        new[_SLACK] = _signed(old[_SLACK]) + choice.slack
        if _signed(new[_SLACK]) > self.ceiling:
            return False
        new[_COST] = _signed(old[_COST]) + choice.cost
        new[_TRACE] = old[_TRACE] | choice.trace
        if not self.plan.has_cuts:
            return True
        new[_ARMED], new[_SEEN] = old[_ARMED], old[_SEEN]
        first: cython.int = self.plan.first_departure[self.step]
        edge: cython.int
        for edge in range(first, self.plan.first_departure[self.step + 1]):
            if not self._cross_cuts(new, edge, choice.edges >> (edge - first) & 1):
                return False
        return _signed(new[_SLACK]) <= self.ceiling

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cross_cuts(
        self, new: cython.p_ulonglong, edge: cython.int, used: cython.bint
    ) -> cython.bint:
        """Count an edge towards its tallies; False if one of them ends unmet.

        A subtour cut is armed after 2, 4, ... hits, and any other after 1, 3, ...
        """
        hit: cython.ulonglong = self.plan.used_bits[edge] if used else self.plan.unused_bits[edge]
        exceeded: cython.ulonglong = new[_ARMED] & hit
        new[_ARMED] ^= hit & (new[_SEEN] | ~self.plan.subtour_bits[edge])
        cell: cython.int
        if exceeded:
            for cell in range(self.plan.first_tally[edge], self.plan.first_tally[edge + 1]):
                if exceeded & self.plan.bit[self.plan.tallies[cell]]:
                    self._charge(new, self.plan.tallies[cell])
        unmet: cython.ulonglong = self.plan.checked_bits[edge] & ~new[_ARMED]
        new[_ARMED] &= ~self.plan.closing_bits[edge]
        new[_SEEN] = (new[_SEEN] | hit) & ~self.plan.closing_bits[edge]
        return unmet == 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _charge(self, new: cython.p_ulonglong, tally: cython.int) -> cython.void:
        """Pay for exceeding a tally, which in turn hits the parity cuts that it is a member of."""
        toll: cython.longlong = self.plan.toll[tally]
        link: cython.int
        for link in range(self.plan.first_follower[tally], self.plan.first_follower[tally + 1]):
            follower: cython.int = self.plan.followers[link]
            if new[_ARMED] & self.plan.bit[follower]:
                toll += self.plan.toll[follower]
            new[_ARMED] ^= self.plan.bit[follower]
        new[_SLACK] += cython.cast(cython.ulonglong, toll)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_new(
        self,
        table: cython.p_ulonglong,
        row: cython.p_ulonglong,
        digest: cython.ulonglong,
        place: cython.int,
    ) -> cython.bint:
        """Index a row of the table, or merge it into the earlier row with its key."""
        cell: cython.ulonglong = digest >> (64 - self.index_bits)
        word: cython.int
        while self.index[cell]:
            twin: cython.p_ulonglong = table + (self.index[cell] - 1) * self.stride
            difference: cython.ulonglong = 0
            for word in range(self.keys):
                difference |= twin[word] ^ row[word]
            if self.keyed_tallies:
                for word in range(self.keys + _ARMED, self.stride):
                    difference |= twin[word] ^ row[word]
            if difference == 0:
                self._merge(twin, row)
                return False
            cell = (cell + 1) & ((1 << self.index_bits) - 1)
        self.index[cell] = place + 1
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    @cython.overflowcheck(False)
    def _merge(self, twin: cython.p_ulonglong, row: cython.p_ulonglong) -> cython.void:
        word: cython.int
        carry: cython.ulonglong = 0
        if self.counting:
            for word in range(self.keys, self.stride):
                addend: cython.ulonglong = row[word] + carry
                twin[word] += addend
                carry = (addend < carry) | (twin[word] < addend)
            if carry:
                self.overflowed = True
        elif _signed(row[self.keys + self.rank]) < _signed(twin[self.keys + self.rank]):
            for word in range(self.keys, self.stride):
                twin[word] = row[word]
