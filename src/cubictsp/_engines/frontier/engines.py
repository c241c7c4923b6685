"""The engines that run sweeps: for the cheapest tour, and for the number of tours.

They take a presolved problem, and give up on one that is disconnected or too wide.
"""

from cubictsp._engines.frontier.order import Order, OrderSearch
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull
from cubictsp._engines.interface import Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem

_FIRST_BEAM = 256


class _Sweeping(Stepwise):
    name = "frontier"

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._orders: OrderSearch | None = None

    def _order(self, work: float) -> Steps[Order | None]:
        """The best order after this much search in all."""
        if self._orders is None:
            self._orders = OrderSearch(self._problem, self._settings.seed)
        while self._orders.work <= work:
            yield self._orders.improve()
        return self._orders.best


class FrontierSearch(_Sweeping):
    """Sweeps with ever wider beams, until one drops nothing that matters."""

    def __init__(self, problem: Problem, settings: Settings, prices: Prices | None = None) -> None:
        super().__init__(problem, settings)
        self._prices = prices

    def _steps(self) -> Steps[bool]:
        prices, beam = self._prices, _FIRST_BEAM
        weightless = not self._problem.weights.any()
        while True:
            order = yield from self._order((beam - _FIRST_BEAM) * self._problem.n // 2)
            if order is None:
                return False
            sweep = Sweep(Plan(self._problem, order, prices), self._settings)
            ceiling = prices.slack_below(self._cutoff) if prices else INFINITY
            try:
                swept = yield from sweep.cheapest(ceiling, beam)
            except TableFull:
                return False
            finally:
                self._counters["states"] += sweep.states
            self._offer(swept.tour)
            if swept.least_missed == INFINITY:
                return True
            if prices or weightless:
                self._raise_bound(prices.cost_at(swept.least_missed) if prices else 0)
            yield 1
            beam *= 4


class FrontierCounter(_Sweeping):
    """Counts all tours in one sweep, or gives up."""

    def _steps(self) -> Steps[bool]:
        order = yield from self._order(0)
        if order is None:
            return False
        sweep = Sweep(Plan(self._problem, order, None), self._settings)
        try:
            self._count = yield from sweep.count()
        except TableFull:
            return False
        return True
