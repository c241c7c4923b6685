"""All tours, one at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._engines.walk.walker import Halt, Walker
from cubictsp._model.problem import Problem, Tour

SLICE = 5 * WORK_PER_MILLISECOND


def list_tours(
    problem: Problem, first: Tour | None = None, poll: Callable[[], object] | None = None
) -> Iterator[Tour]:
    """Yield each tour once, in linear space.

    The search heads straight for `first`, a tour known already, and goes on from there. `poll` is
    called at least every few milliseconds of search, and may raise to stop it.
    """
    walker = Walker(problem.n)
    walker.start_search(walker.graph.load(problem, problem.forced, np.zeros(problem.m, np.uint8)))
    if first is not None:
        walker.follow(first)
    while (halt := walker.next_tour(SLICE)) != Halt.EXHAUSTED:
        if halt == Halt.FOUND:
            yield walker.graph.tour()
        if poll is not None:
            poll()
