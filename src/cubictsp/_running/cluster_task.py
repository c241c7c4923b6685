"""A slice as a Dask task. This file runs on the workers.

Rebuilding an engine for each slice would throw its tables away, so a task parks its engine in the
worker's process and returns a ticket for it. A ticket is good once. A task that Dask moves or runs
again finds no engine and says so, and the job starts again from what was last written down.
"""

import threading
import uuid
from dataclasses import dataclass

from distributed import get_worker

from cubictsp._engines.interface import Search
from cubictsp._model.problem import Problem
from cubictsp._running.slices import Loss, Order, Start, Step, build, carry_out

# An engine that nobody has come back for in this time is freed.
PARKING_SECONDS = 30.0

_parked: dict[str, tuple[Search, threading.Timer]] = {}


@dataclass(frozen=True)
class Ticket:
    worker: str
    key: str


@dataclass(frozen=True)
class Errand:
    source: Start | Ticket
    order: Order


def publish(problem: Problem) -> Problem:
    """As a task's result, unlike scattered data, the problem survives the loss of its worker."""
    return problem


def run_errand(problem: Problem, errand: Errand) -> tuple[Step | Loss, Ticket | None]:
    source = errand.source
    try:
        engine = _fetch(source) if isinstance(source, Ticket) else build(problem, source)
        if engine is None:
            return Loss.WORKER, None
        step = carry_out(engine, errand.order)
        if step.report.finished or step.report.gave_up:
            return step, None
        if step.held is None:
            step = step._replace(held=engine.open_subproblems())
    except MemoryError:
        return Loss.MEMORY, None
    return step, _park(engine)


def _park(engine: Search) -> Ticket:
    key = uuid.uuid4().hex
    expiry = threading.Timer(PARKING_SECONDS, _parked.pop, (key, None))
    expiry.daemon = True
    _parked[key] = engine, expiry
    expiry.start()
    return Ticket(get_worker().address, key)


def _fetch(ticket: Ticket) -> Search | None:
    parked = _parked.pop(ticket.key, None)
    if parked is None:
        return None
    engine, expiry = parked
    expiry.cancel()
    return engine
