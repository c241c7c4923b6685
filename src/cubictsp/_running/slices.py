"""One slice of work on one engine. It is the same on the caller's thread, another, or a cluster."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from cubictsp._engines.interface import Report, Search, Settings, Subproblem
from cubictsp._model.problem import Problem
from cubictsp._running.methods import Entry


class Start(NamedTuple):
    """How to build an engine."""

    entry: Entry
    settings: Settings
    subproblem: Subproblem


class Order(NamedTuple):
    work: int
    cutoff: int
    split: bool  # whether a worker is waiting for something to do


class Step(NamedTuple):
    """What came of an order."""

    engine: str
    report: Report
    counters: Mapping[str, int]
    given: Subproblem | None
    # All that the engine still holds, if it was written down. It always is after giving.
    held: list[Subproblem] | None


class Loss(Enum):
    """Why an engine is gone, and with it all that it did since it was last written down."""

    MEMORY = auto()
    WORKER = auto()


def build(problem: Problem, start: Start) -> Search:
    return start.entry.build(problem, start.settings, start.subproblem)


def carry_out(engine: Search, order: Order) -> Step:
    """Give work away at once if that is wanted and possible; otherwise advance."""
    given = engine.split() if order.split else None
    if given is not None:
        return Step(engine.name, Report(0), engine.counters(), given, engine.open_subproblems())
    report = engine.advance(order.work, order.cutoff)
    return Step(engine.name, report, engine.counters(), given=None, held=None)
