"""One run of the dynamic program through a plan, batch by batch and join by join.

A table holds a state for each way in which a solution can meet its frontier. Time is linear in the
number of steps and exponential only in the width.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.frontier.ancestry import Ancestry
from cubictsp._engines.frontier.decomposition import JOIN
from cubictsp._engines.frontier.joiner import Joiner
from cubictsp._engines.frontier.plan import BATCH_EDGES, COST_WORD, SLACK_WORD, TRACE_WORD, Plan
from cubictsp._engines.frontier.route_rule import RouteRule
from cubictsp._engines.frontier.sorter import Sorter, lay_out
from cubictsp._engines.frontier.stepper import Stepper
from cubictsp._engines.frontier.tour_rule import TourRule
from cubictsp._engines.interface import Settings
from cubictsp._engines.stepwise import Steps
from cubictsp._model.problem import INFINITY, IntArray, Tour
from cubictsp._model.route_problem import RouteProblem

Rows: TypeAlias = NDArray[np.uint64]
# The greatest slack still of interest, given the least slack missed so far.
Ceiling: TypeAlias = Callable[[int], int]

_BUCKET_ROWS = 2048
_PIECE_ROWS = 32_768  # rows that one thread carries between two pauses
_BATCH_WORK = 4_000
_JOIN_WORK = 500_000  # between two pauses
_TRIE_BYTES = 24  # for each row and contact, at most
_BEAM_STEPS = 9
# However much memory there is, the rows of a table and the words of a bucket have 32-bit numbers.
_MOST_ROWS = 2**31 - 1
_MOST_BUCKET_BYTES = 2**31


class TableFull(Exception):
    """The table would pass its limit on memory or on rows."""


def widest_beam(plan: Plan, settings: Settings) -> int:
    """A beam that leaves room for its successors and its ancestry."""
    return max(min(settings.memory // (8 * plan.cost_row_words), _MOST_ROWS) // 6, 1)


class _Waiting(NamedTuple):
    """A table further down the stack."""

    rows: Rows
    ancestry: Ancestry
    least_slack: int
    stop: int  # the step at which the next table began


class Sweep:
    """Generators that yield their work as they go. Each sweep runs one of them, once.

    All of them may raise `TableFull`.
    """

    def __init__(self, plan: Plan, settings: Settings, counters: Counter[str]) -> None:
        self._plan = plan
        self._rule = RouteRule if isinstance(plan.problem, RouteProblem) else TourRule
        self._settings = settings
        self._counters = counters
        self._counting = False
        self._ceiling: Ceiling = lambda _: INFINITY
        self._beam = self._least_missed = INFINITY
        self.peak = 0  # the most rows that a batch began with
        self._step = 0
        self._steppers: list[Stepper] = []
        self._chunks: list[Rows] = []  # the table on top of the stack
        self._ancestry = Ancestry()
        self._waiting: list[_Waiting] = []

    def count(self) -> Steps[int]:
        """The number of tours."""
        self._counting = True
        yield from self._run()
        counts = [row[self._plan.key_words :] for chunk in self._chunks for row in chunk]
        return sum(int.from_bytes(count.astype("<u8").tobytes(), "little") for count in counts)

    def cheapest(self, ceiling: Ceiling, beam: int) -> Steps[tuple[Tour | None, int]]:
        """The cheapest tour that survives, and the least slack of a tour that the beam dropped.

        Each batch starts from about `beam` states at most, and drops those that must end above the
        ceiling.
        """
        self._ceiling, self._beam = ceiling, beam
        yield from self._run()
        if not self._size():
            return None, self._least_missed
        rows = np.concatenate(self._chunks)
        self._ancestry.record(rows[:, TRACE_WORD], None)
        steps = self._ancestry.used_steps(int(rows[:, COST_WORD].view(np.int64).argmin()))
        return np.asarray(self._plan.edges)[steps], self._least_missed

    def _run(self) -> Steps[None]:
        plan, threads = self._plan, self._settings.threads.count
        # A stepper holds a bucket and a piece, each with as much room to spare.
        share = min(self._settings.memory // (16 * threads), _MOST_BUCKET_BYTES)
        self._steppers = [
            Stepper(plan, self._rule(plan), self._counting, share, self._beam)
            for _ in range(threads)
        ]
        self._chunks = [self._first_row()]
        while self._step < plan.steps and (size := self._size()):
            # Only the stepper can follow a guide, and it keeps one bucket to the beam by itself.
            is_one_bucket = plan.is_guided or size < _BUCKET_ROWS
            if size > self._beam and not is_one_bucket:
                yield from self._thin()
            if plan.edges[self._step] == JOIN:
                yield from self._join()
            elif plan.begins[self._step] == self._step > 0 and not self._is_table_new():
                yield from self._begin_table()
            elif is_one_bucket:
                yield self._add_edges_to_bucket()
            else:
                yield from self._add_edges_to_buckets()

    def _is_table_new(self) -> bool:
        return bool(self._waiting) and self._waiting[-1].stop == self._step

    def _first_row(self) -> Rows:
        if not self._counting:
            return np.zeros((1, self._plan.cost_row_words), np.uint64)
        return np.array([[0] * self._plan.key_words + [1]], np.uint64)

    def _begin_table(self) -> Steps[None]:
        rows = self._gather()
        least = 0 if self._counting else int(rows[:, SLACK_WORD].min())
        self._waiting.append(_Waiting(rows, self._ancestry, least, self._step))
        self._chunks, self._ancestry = [self._first_row()], Ancestry()
        yield rows.size // 4

    def _add_edges_to_bucket(self) -> int:
        """A narrow graph takes thousands of such small batches, so they are spared all sorting."""
        stepper, stop = self._steppers[0], self._plan.batch(self._step, BATCH_EDGES, -1)[0]
        table = self._chunks[0] if len(self._chunks) == 1 else np.concatenate(self._chunks)
        self._begin_batch(table)
        buckets = np.array([0, len(table)], np.int32)
        rows = stepper.run(table, buckets, self._step, stop, self._highest())
        while stepper.table.overflowed:
            table = self._with_longer_counts(table)
            rows = stepper.run(table, buckets, self._step, stop, INFINITY)
        if stepper.table.out_of_memory:
            raise TableFull
        self._chunks, self._step = [rows] if len(rows) else [], stop
        self._reserve(0)
        if stepper.beam.least_dropped < INFINITY:
            self._note_dropped(stepper.beam.least_dropped)
        return _BATCH_WORK // 2 + stepper.work

    def _add_edges_to_buckets(self) -> Steps[None]:
        crowded = 2 * self._size() > self._beam
        stop, table, buckets = yield from self._sort(_BEAM_STEPS if crowded else BATCH_EDGES)
        self._begin_batch(table)
        yield len(table) * (0 if self._counting else 2)
        while not (yield from self._carry(table, buckets, stop)):
            table = self._with_longer_counts(table)

    def _begin_batch(self, table: Rows) -> None:
        self._counters["states"] += len(table)
        self.peak = max(self.peak, len(table))
        if not self._counting:
            self._ancestry.record(table[:, TRACE_WORD], self._step)

    def _with_longer_counts(self, table: Rows) -> Rows:
        self._reserve(2 * table.nbytes)
        return np.pad(table, ((0, 0), (0, 1 + (table.shape[1] - self._plan.key_words) // 8)))

    def _join(self) -> Steps[None]:
        """The smaller table goes into the trie."""
        tables = [self._waiting.pop()[:2], (self._gather(), self._ancestry)]
        (second, other), (first, self._ancestry) = sorted(tables, key=lambda each: len(each[0]))
        if not self._counting:
            other.record(second[:, TRACE_WORD], None)
            self._ancestry.record(first[:, TRACE_WORD], other)
        held = first.nbytes + 2 * second.nbytes + _TRIE_BYTES * self._plan.slots * len(second)
        memory = min(self._reserve(held) // 3, 8 * _MOST_ROWS)
        rule, stop = self._rule(self._plan), self._step + 1
        joiner = Joiner(self._plan, rule, self._step, first, second, self._counting, memory)
        self._counters.update(joins=1, states=len(first) + len(second))
        yield 5 * _BATCH_WORK + 2 * len(first) + 20 * len(second)
        ceiling = self._highest()
        while not joiner.is_done:
            yield joiner.advance(_JOIN_WORK, ceiling)
            if joiner.table.out_of_memory:
                raise TableFull
            if len(joiner.rows) > 2 * self._beam:
                self._chunks = [joiner.rows]
                ceiling = (yield from self._thin()) - 1
                joiner.keep_only(self._gather())
        rows = joiner.rows
        while self._counting and len(rows) and not rows[:, -1].any():
            rows = rows[:, :-1]
        self._chunks = [
            rows[at : at + _PIECE_ROWS].copy() for at in range(0, len(rows), _PIECE_ROWS)
        ]
        self._step = stop

    def _gather(self) -> Rows:
        self._reserve(sum(chunk.nbytes for chunk in self._chunks))
        rows, self._chunks = np.concatenate(self._chunks), []
        return rows

    def _elsewhere(self) -> int:
        """The slack that every solution has outside the table on top."""
        return sum(table.least_slack for table in self._waiting)

    def _highest(self) -> int:
        return self._ceiling(self._least_missed) - self._elsewhere()

    def _size(self) -> int:
        return sum(map(len, self._chunks))

    def _reserve(self, extra: int) -> int:
        """Returns the bytes that are then left."""
        held = sum(chunk.nbytes for chunk in self._chunks) + self._ancestry.nbytes
        held += sum(table.rows.nbytes + table.ancestry.nbytes for table in self._waiting)
        left = self._settings.memory * 3 // 4 - held - extra
        if left < 0 or self._size() > _MOST_ROWS:
            raise TableFull
        return left

    def _thin(self) -> Steps[int]:
        """Keep the beam's worth of states with least slack. Returns the least slack dropped."""
        beam = self._beam
        slacks = np.concatenate([chunk[:, SLACK_WORD] for chunk in self._chunks])
        slacks.partition(beam)
        least_dropped = slacks[beam]
        ties = beam - np.count_nonzero(slacks[:beam] < least_dropped)
        yield len(slacks)
        for place, chunk in enumerate(self._chunks):
            keep = chunk[:, SLACK_WORD] < least_dropped
            tied = np.flatnonzero(chunk[:, SLACK_WORD] == least_dropped)[:ties]
            keep[tied] = True
            ties -= len(tied)
            self._chunks[place] = chunk.compress(keep, axis=0)
            yield _BATCH_WORK + len(chunk)
        self._chunks = [chunk for chunk in self._chunks if len(chunk)]
        self._note_dropped(int(least_dropped))
        return int(least_dropped)

    def _note_dropped(self, slack: int) -> None:
        self._least_missed = min(self._least_missed, slack + self._elsewhere())

    def _sort(self, longest: int) -> Steps[tuple[int, Rows, IntArray]]:
        """Choose the next batch and deal the chunks into one table of buckets for it."""
        size, threads = self._size(), self._settings.threads
        count = len(self._steppers)  # the pool's own may fall at any time
        bucket_bits = max((size // _BUCKET_ROWS).bit_length(), 1)
        stop, alone = self._plan.batch(self._step, longest, bucket_bits + 3)
        sorters = [Sorter(alone, bucket_bits) for _ in range(count)]
        firsts = range(0, len(self._chunks), count)
        for first in firsts:
            shares = list(zip(sorters, self._chunks[first : first + count], strict=False))
            threads.run_all([partial(sorter.tally, chunk) for sorter, chunk in shares])
            yield sum(len(chunk) for _, chunk in shares) // 2
        buckets = lay_out(sorters)
        self._reserve(8 * size * self._chunks[0].shape[1])
        table = np.empty((size, self._chunks[0].shape[1]), np.uint64)
        for _ in firsts:
            shares = list(zip(sorters, self._chunks, strict=False))
            del self._chunks[:count]
            threads.run_all([partial(sorter.deal, chunk, table) for sorter, chunk in shares])
            yield sum(chunk.size for _, chunk in shares) // 3
        return stop, table, buckets

    def _carry(self, table: Rows, buckets: IntArray, stop: int) -> Steps[bool]:
        """Carry the table through the batch into new chunks. False if a count overflowed."""

        def run(stepper: Stepper, piece: IntArray) -> Rows:
            return stepper.run(table, piece, self._step, stop, ceiling)

        self._chunks = []
        ceiling = self._highest()
        for pieces in self._rounds(buckets):
            steppers = self._steppers[: len(pieces)]
            calls = [partial(run, *each) for each in zip(steppers, pieces, strict=True)]
            chunks = self._settings.threads.run_all(calls)
            self._chunks += [chunk for chunk in chunks if len(chunk)]
            if any(stepper.table.out_of_memory for stepper in steppers):
                raise TableFull
            self._reserve(table.nbytes)
            yield _BATCH_WORK + sum(stepper.work for stepper in steppers)
            if any(stepper.table.overflowed for stepper in steppers):
                return False
            self._note_dropped(min(stepper.beam.least_dropped for stepper in steppers))
            if self._size() > 2 * self._beam:
                ceiling = yield from self._thin()
        self._step = stop
        return True

    def _rounds(self, buckets: IntArray) -> Iterator[list[IntArray]]:
        """Runs of buckets of about equal size, one for each thread at a time."""
        size, threads = int(buckets[-1]), len(self._steppers)
        if len(buckets) <= 4:
            yield [buckets]
            return
        count = threads * (1 + size // (_PIECE_ROWS * threads))
        limits = np.searchsorted(buckets, np.arange(count + 1) * size // count)
        pieces = [buckets[limits[place] : limits[place + 1] + 1] for place in range(count)]
        for first in range(0, count, threads):
            yield pieces[first : first + threads]
