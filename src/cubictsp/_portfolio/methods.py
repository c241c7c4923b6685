"""A method is a set of strategies, each of which covers all tours by itself.

The first to exhaust its subproblems proves the answer, so a method is never slower than any of its
strategies by more than the inverse of that one's share.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from cubictsp._engines.dividing import DividingCounter
from cubictsp._engines.interface import Search, Settings, build
from cubictsp._model.problem import CubicProblem, Problem
from cubictsp._model.subproblem import Subproblem
from cubictsp._portfolio.scheduler import Scheduler
from cubictsp._portfolio.tuning import TUNING, Tuning


class Strategy(NamedTuple):
    name: str  # checkpoints file their subproblems under it
    build: Callable[[Problem, Settings, Sequence[Subproblem]], Search]  # pickled for a cluster
    share: float = 1.0  # of the work, relative to the first strategy
    graphs: type[Problem] = Problem


class Method(NamedTuple):
    """What a user names with `method=`, or the way to count."""

    name: str
    strategies: tuple[Strategy, ...]  # the main one first
    counts: bool = False
    tuning: Tuning = TUNING


def auto(counts: bool = False, only: Collection[str] = (), tuning: Tuning = TUNING) -> Method:
    """The default method. Tests and benchmarks may name the `only` engines that are to run."""
    scheduler = partial(Scheduler, counts=counts, only=only, tuning=tuning)
    if counts:
        counter = partial(
            DividingCounter,
            scheduler=scheduler,
            turn=tuning.turn,
            patience=tuning.work_before_branching,
        )
        return Method("count", (Strategy("auto-count", counter),), True, tuning)
    paper = [] if only else [_CIRCUIT._replace(share=tuning.paper_share)]
    return Method("auto", (Strategy("auto", scheduler), *paper), False, tuning)


# These have trees of their own, so they run beside the scheduler and not under it.
_CIRCUIT = Strategy("circuit", partial(build, "paper.CircuitSearch"), graphs=CubicProblem)
_SIMPLE = Strategy("simple", partial(build, "paper.SimpleSearch"), graphs=CubicProblem)
METHODS = {"auto": auto()} | {each.name: Method(each.name, (each,)) for each in (_CIRCUIT, _SIMPLE)}
COUNT = auto(counts=True)
