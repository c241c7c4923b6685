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
    parts_wanted: int  # for workers that have nothing to do


class Step(NamedTuple):
    """What came of an order."""

    engine: str
    report: Report
    counters: Mapping[str, int]
    given: list[Subproblem]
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
    given: list[Subproblem] = []
    while len(given) < order.parts_wanted and (part := engine.split()) is not None:
        given.append(part)
    report = Report(work=0) if given else engine.advance(order.work, order.cutoff)
    held = engine.open_subproblems() if given else None
    return Step(engine.name, report, engine.counters(), given, held)
