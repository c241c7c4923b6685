"""Decide a stream on several threads, in constant memory, and hand the results on in order.

One thread reads, so that waiting for input never holds back an answer. A pool decides. The caller
takes the results, and is the only thread that Ctrl-C has to reach.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import NamedTuple, TypeAlias

from cubictsp._running.streams.batch import BatchDecider, Verdict
from cubictsp._running.streams.demands import Demands

BATCHES_AHEAD_PER_WORKER = 3

# Decides a line, given its number, by any means. It should give up once the event is set.
Fallback: TypeAlias = Callable[[bytes, int, threading.Event], Verdict]


class Decided(NamedTuple):
    first: int  # the number of the first line
    lines: list[bytes]
    verdicts: bytes  # a `Verdict` for each


class _Job(NamedTuple):
    first: int
    lines: list[bytes]
    verdicts: Future[bytes]
    is_final: bool = False  # if not, the verdicts may be undecided or too few


class Pipeline:
    """For one stream. Each graph gets `work` units of plain search before the fallback."""

    def __init__(self, demands: Demands, work: int, fallback: Fallback, workers: int) -> None:
        self._fallback = fallback
        self._local = threading.local()
        self._pool = ThreadPoolExecutor(
            workers,
            initializer=lambda: setattr(self._local, "decider", BatchDecider(demands, work)),
        )
        self._inbox: SimpleQueue[_Job | Exception | None] = SimpleQueue()
        self._room = threading.Semaphore(BATCHES_AHEAD_PER_WORKER * workers)
        self._closed = threading.Event()

    def run(self, batches: Iterable[list[bytes]]) -> Generator[Decided, None, None]:
        """An error in reading or deciding a line is raised after the results before it."""
        # A daemon, because it may be waiting for input when the caller has had enough.
        threading.Thread(target=self._read, args=[batches], daemon=True).start()
        try:
            while (job := self._inbox.get()) is not None:
                if isinstance(job, Exception):
                    raise job
                yield from self._results(job)
                self._room.release()
        finally:
            self._closed.set()
            self._room.release()
            self._pool.shutdown(cancel_futures=True)

    def _read(self, batches: Iterable[list[bytes]]) -> None:
        first = 1
        try:
            for lines in batches:
                self._room.acquire()
                if self._closed.is_set():
                    return
                self._inbox.put(self._quick_job(first, lines))
                first += len(lines)
            self._inbox.put(None)
        except Exception as error:
            self._inbox.put(error)

    def _results(self, batch: _Job) -> Generator[Decided, None, None]:
        jobs = deque([batch])
        while jobs:
            job = jobs.popleft()
            verdicts = job.verdicts.result()
            is_whole = len(verdicts) == len(job.lines) and Verdict.UNDECIDED not in verdicts
            if job.is_final or is_whole:
                yield Decided(job.first, job.lines, verdicts)
            else:
                jobs.extendleft(reversed(self._follow_up(job, verdicts)))

    def _follow_up(self, job: _Job, verdicts: bytes) -> list[_Job]:
        """Cut a batch at its undecided lines, and what was not reached into smaller batches."""
        jobs, at = [], 0
        for settled in verdicts.split(bytes([Verdict.UNDECIDED])):
            known: Future[bytes] = Future()
            known.set_result(settled)
            jobs.append(_Job(job.first + at, job.lines[at : at + len(settled)], known))
            at += len(settled)
            if at < len(verdicts):
                jobs.append(self._slow_job(job.first + at, job.lines[at]))
                at += 1
        size = len(verdicts)
        starts = range(size, len(job.lines), size)
        return jobs + [self._quick_job(job.first + i, job.lines[i : i + size]) for i in starts]

    def _quick_job(self, first: int, lines: list[bytes]) -> _Job:
        return _Job(first, lines, self._pool.submit(lambda: self._local.decider.decide(lines)))

    def _slow_job(self, number: int, line: bytes) -> _Job:
        future = self._pool.submit(lambda: bytes([self._fallback(line, number, self._closed)]))
        return _Job(number, [line], future, is_final=True)
