"""All tours, one at a time.

The plain search is the fastest way from a tour to its neighbours, but can take exponential time to
cross a part that has none. So when it has found nothing for a while, it writes down its stack and
takes up the parts one by one. A part in which it is stuck again goes to a stronger solver, which
refutes it or gives a tour to head for. The parts stay disjoint, so no tour is listed twice.
"""

from collections.abc import Callable, Generator, Iterator
from typing import TypeAlias

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._engines.walk.walkers import left_to, load, tour_of, walker_for
from cubictsp._kernel.backtracking.walker import Halt, Walker
from cubictsp._model.problem import Problem, Tour
from cubictsp._model.subproblem import Subproblem

# Work without a tour after which the search counts as stuck, and what each edge adds to it.
PATIENCE = 2 * WORK_PER_MILLISECOND
PATIENCE_PER_EDGE = 14

# Gives any tour of a problem, or None if it has proved that there is none.
TourSeeker: TypeAlias = Callable[[Problem], Tour | None]


def list_tours(
    problem: Problem, *, find: TourSeeker | None = None, poll: Callable[[], object] | None = None
) -> Iterator[Tour]:
    """Yield each tour once, in linear space.

    `find` is asked where the search is stuck. `poll` is called after every few milliseconds of
    search. Either may raise to stop the listing.
    """
    walker = walker_for(problem)
    remaining: Subproblem | None = Subproblem()
    known: Tour | None = None
    while remaining is not None:
        load(walker, problem, remaining)
        if known is not None:
            walker.follow(np.bincount(known, minlength=problem.m).astype(np.uint8))
        halt, any_found = yield from _walk_until_stuck(
            walker, poll, patient=find is None, guided=known is not None
        )
        known = None
        if halt == Halt.EXHAUSTED:
            remaining = remaining.backtracked()
        elif any_found:
            remaining = left_to(walker, remaining)
        elif find is not None:
            forced, forbidden = remaining.flags(problem.m)
            part, origin = problem.restricted(np.flatnonzero(forced), np.flatnonzero(forbidden))
            if (tour := find(part)) is None:
                remaining = remaining.backtracked()
            else:
                known = origin[tour]


def _walk_until_stuck(
    walker: Walker, poll: Callable[[], object] | None, patient: bool, guided: bool
) -> Generator[Tour, None, tuple[Halt, bool]]:
    """Yield tours; return why the search stopped and whether there were any.

    A guided search is never stuck before its first tour.
    """
    work = PATIENCE + PATIENCE_PER_EDGE * walker.m
    any_found = False
    while True:
        halt = walker.next_tour(work)
        if poll is not None:
            poll()
        if halt == Halt.FOUND:
            any_found = True
            yield tour_of(walker)
        elif halt == Halt.EXHAUSTED or not (patient or (guided and not any_found)):
            return halt, any_found
