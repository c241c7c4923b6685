"""The worm behind the engine interface."""

from cubictsp._engines.finder.worm import Worm
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.two_factors import seek_two_factor
from cubictsp._model.problem import Problem

_SLICE = WORK_PER_MILLISECOND // 4
_SETUP_WORK_PER_VERTEX = 30


class TourFinder(Stepwise):
    """Seeks one tour, starting from the cheapest 2-factor, and gives up once it has found it.

    It finishes only with what the 2-factor proves: that there is none, that forced edges close a
    subtour, or that no tour is cheaper than the cutoff or the tour found. So with equal weights
    its tour finishes it. On other graphs without a tour it never stops.
    """

    name = "finder"

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._seed = settings.seed

    def _steps(self) -> Steps[bool]:
        two_factor = yield from seek_two_factor(self._problem)
        if two_factor is None:
            return True
        self._raise_bound(two_factor.cost)
        worm = Worm(self._problem, two_factor.edges, self._seed)
        if worm.has_forced_subtour:
            return True
        yield _SETUP_WORK_PER_VERTEX * self._problem.n
        found = False
        while not found:
            before = worm.work
            found = worm.crawl(_SLICE)
            self._counters["crawls"], self._counters["escapes"] = worm.steps, worm.escapes
            if found:
                self._offer(worm.tour())
            yield worm.work - before
        return False
