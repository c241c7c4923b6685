"""Decide a stream batch by batch, in constant memory, and hand the results on in order."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import NamedTuple, TypeAlias

from cubictsp._streams.batch import BatchDecider
from cubictsp._streams.query import Query
from cubictsp._streams.quick import Verdict
from cubictsp._streams.reading import Batch

# Decides a batch of one record by any means. It should give up once the event is set.
Fallback: TypeAlias = Callable[[Batch, threading.Event], Verdict]


class Decided(NamedTuple):
    batch: Batch
    verdicts: bytes  # a `Verdict` for each record


class Begun(NamedTuple):
    batch: Batch
    verdicts: Callable[[], bytes]  # returns when they are known
    is_final: bool = False  # if not, the verdicts may be undecided or too few


class Pipeline:
    """For one stream. Each graph gets `work` units of plain search before the fallback."""

    def __init__(self, query: Query, work: int, fallback: Fallback) -> None:
        self._fallback = fallback
        self._query = query
        self._work = work
        self._local = threading.local()
        self._closed = threading.Event()

    def run(self, batches: Iterable[Batch]) -> Generator[Decided, None, None]:
        """An error in reading or deciding a record is raised after the results before it."""
        for batch in batches:
            yield from self._results(self._quick_job(batch))

    def _begin(self, decide: Callable[[Batch], bytes], batch: Batch) -> Callable[[], bytes]:
        """On one thread, nothing is done until the verdicts are wanted."""
        return partial(decide, batch)

    def _results(self, whole: Begun) -> Generator[Decided, None, None]:
        jobs = deque([whole])
        while jobs:
            job = jobs.popleft()
            verdicts = job.verdicts()
            is_whole = len(verdicts) == len(job.batch.records) and Verdict.UNDECIDED not in verdicts
            if job.is_final or is_whole:
                yield Decided(job.batch, verdicts)
            else:
                jobs.extendleft(reversed(self._follow_up(job.batch, verdicts)))

    def _follow_up(self, batch: Batch, verdicts: bytes) -> list[Begun]:
        """Cut a batch at its undecided records, and what was not reached into smaller batches."""
        jobs, at = [], 0
        for settled in verdicts.split(bytes([Verdict.UNDECIDED])):
            jobs.append(Begun(batch.part(at, at + len(settled)), partial(bytes, settled)))
            at += len(settled)
            if at < len(verdicts):
                single = batch.part(at, at + 1)
                jobs.append(Begun(single, self._begin(self._decide_slowly, single), is_final=True))
                at += 1
        size = len(verdicts)
        starts = range(size, len(batch.records), size)
        return jobs + [self._quick_job(batch.part(start, start + size)) for start in starts]

    def _quick_job(self, batch: Batch) -> Begun:
        return Begun(batch, self._begin(self._decide_quickly, batch))

    def _decide_quickly(self, batch: Batch) -> bytes:
        if not hasattr(self._local, "decider"):
            self._local.decider = BatchDecider(self._query, self._work, batch.is_planar)
        decider: BatchDecider = self._local.decider
        return decider.decide(batch.records)

    def _decide_slowly(self, single: Batch) -> bytes:
        return bytes([self._fallback(single, self._closed)])
