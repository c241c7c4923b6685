"""Decide each graph of a stream.

Importing the solver takes as long as some hundred thousand small graphs, so it waits for need.
"""

from collections.abc import Generator
from threading import Event

from cubictsp._api.arguments import seconds_allowed, thread_count
from cubictsp._streams.pipeline import Decided, Pipeline
from cubictsp._streams.query import Query
from cubictsp._streams.quick import Verdict
from cubictsp._streams.reading import Batch, batches, name_of

# How long the plain search tries a graph before all engines are called in, in work and in time.
QUICK_WORK = 2_000_000
QUICK_SECONDS = 0.02


def decide_stream(
    path: str, query: Query, *, time_limit: float | None = None, workers: int = 1
) -> Generator[Decided, None, None]:
    """The records of a file, or of standard input for "-", in order and each with its verdict.

    `time_limit` is for each graph. A bad record raises `InputError` after those before it.
    """
    seconds, threads = seconds_allowed(time_limit), thread_count(workers)

    def fallback(single: Batch, closed: Event) -> Verdict:
        from cubictsp._api.stream_graph import decide_graph

        return decide_graph(single, name_of(path), query, time_limit, closed)

    work = int(min(1, seconds / QUICK_SECONDS) * QUICK_WORK)
    if threads == 1:
        return Pipeline(query, work, fallback).run(batches(path))
    from cubictsp._streams.threaded import ThreadedPipeline

    return ThreadedPipeline(query, work, fallback, threads).run(batches(path))
