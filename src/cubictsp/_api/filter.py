"""Decide each line of a stream of graph6 or sparse6."""

import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from threading import Event

import numpy as np

from cubictsp._api.limits import read_options
from cubictsp._api.question import Question, ask
from cubictsp._api.rules import read_rules
from cubictsp._api.witness import walk_along
from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._formats.nauty_codec import decode
from cubictsp._formats.source import Source, opened
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_BYTES
from cubictsp._running import Options, find_cheapest
from cubictsp._running.run import usable_cores
from cubictsp._running.streams.batch import Verdict
from cubictsp._running.streams.demands import Demands
from cubictsp._running.streams.pipeline import Decided, Pipeline

# How long the plain search tries a graph before all engines are called in.
QUICK_MILLISECONDS = 20


def decide_stream(
    path: str, demands: Demands, *, time_limit: float | None = None, workers: int = 1
) -> Generator[Decided, None, None]:
    """The lines of a file, or of standard input for "-", in order and each with its verdict.

    `time_limit` is for each graph. A bad line raises `InputError` after the lines before it.
    """
    read_options(time_limit=time_limit, workers=workers)
    threads = usable_cores() if workers == -1 else workers
    name = "standard input" if path == "-" else path

    def decide_fully(line: bytes, number: int, closed: Event) -> Verdict:
        options = replace(read_options(time_limit=time_limit), progress=lambda _: closed.is_set())
        graph = _graph_of(line, f"{name}, line {number}")
        rules = read_rules(graph, weight=None, force=demands.force, forbid=demands.forbid)
        return _answer(ask(rules), demands, options, closed)

    milliseconds = min(QUICK_MILLISECONDS, np.inf if time_limit is None else 1000 * time_limit)
    pipeline = Pipeline(demands, int(milliseconds * WORK_PER_MILLISECOND), decide_fully, threads)
    return pipeline.run(_batches(path, name))


def _graph_of(line: bytes, place: str) -> Graph:
    try:
        decoded = decode(line)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    assert decoded is not None
    return Graph._of(range(decoded[0]), np.frombuffer(decoded[1], np.int32), _source=place)


def _answer(question: Question, demands: Demands, options: Options, closed: Event) -> Verdict:
    """Seek a tour, and then one more for each edge that no tour so far has served."""
    (problem,) = question.problems
    wanted = demands.every_edge == "used"
    waiting = (problem.forced == 0) & (demands.every_edge is not None)
    tested: list[int] = []
    while not closed.is_set():
        part, origin = problem.restricted(tested if wanted else [], [] if wanted else tested)
        outcome = find_cheapest([part], options)
        if outcome.tour is None:
            return Verdict.NO if outcome.finished else Verdict.UNDECIDED
        tour = origin[outcome.tour]
        walk_along(question.rules, question.edges_of(tour, 0))
        waiting &= np.isin(np.arange(problem.m), tour) != wanted
        if not waiting.any():
            return Verdict.YES
        tested = [int(waiting.argmax())]
    return Verdict.UNDECIDED


def _batches(path: str, name: str) -> Iterator[list[bytes]]:
    with _open_unbuffered(path, name) as source:
        yield from _whole_lines(source.chunks(), name)


def _open_unbuffered(path: str, name: str) -> AbstractContextManager[Source]:
    """Python aborts at exit if a thread is waiting inside the buffer of standard input."""
    if path != "-":
        return opened(path)
    if sys.stdin is None:
        raise InputError("standard input is closed; name a file")
    return nullcontext(Source(name, getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)))


def _whole_lines(chunks: Iterable[bytes], name: str) -> Iterator[list[bytes]]:
    """The lines as they arrive, with their own line ends; the last gets one if it has none."""
    pending, count = bytearray(), 0
    for chunk in chunks:
        # A return at the very end may be the first half of a line end.
        cut = (chunk.rfind(b"\n") + 1) or (chunk.rfind(b"\r", 0, -1) + 1)
        if cut:
            lines = b"".join([pending, chunk[:cut]]).splitlines(keepends=True)
            count += len(lines)
            pending.clear()
            yield lines
        pending += chunk[cut:]
        if len(pending) > MOST_BYTES:
            raise InputError(f"{name}, line {count + 1}: over the limit of {MOST_BYTES:,} bytes")
    if pending:
        yield (bytes(pending) + b"\n" * (not pending.endswith(b"\r"))).splitlines(keepends=True)
