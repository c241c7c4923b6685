"""The rotator behind the engine interface."""

from cubictsp._engines.finder.rotator import Rotator
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.two_factors import seek_start
from cubictsp._model.problem import Problem

_SLICE = WORK_PER_MILLISECOND // 4
_SETUP_WORK_PER_VERTEX = 30


class TourFinder(Stepwise):
    """Seeks one tour, starting from a 2-factor, and gives up once it has found it.

    It finishes only with what the 2-factor proves: that there is none, that forced edges close a
    subtour, or that no tour is cheaper than the cutoff or the tour found. So with equal weights
    its tour finishes it. On other graphs without a tour it never stops.
    """

    name = "finder"
    goals = Goal.CHEAPEST | Goal.ANY

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._seed = settings.seed

    def _steps(self) -> Steps[bool]:
        if (start := (yield from seek_start(self._problem))) is None:
            return True
        two_factor, bound = start
        self._raise_bound(bound)
        rotator = Rotator(self._problem, two_factor, self._seed)
        if rotator.has_forced_subtour:
            return True
        yield _SETUP_WORK_PER_VERTEX * self._problem.n
        found = False
        while not found:
            before = rotator.work
            found = rotator.advance(_SLICE)
            self._counters["crawls"], self._counters["escapes"] = rotator.steps, rotator.escapes
            if found:
                self._offer(rotator.tour())
            yield rotator.work - before
        return False
