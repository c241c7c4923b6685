"""The number of tours, from one sweep."""

from cubictsp._engines.frontier.loads import plain_loads
from cubictsp._engines.frontier.order import Order, OrderSearch
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.problem import Problem

_MOST_ORDER_WORK = 500 * WORK_PER_MILLISECOND


class FrontierCounter(Stepwise):
    """Counts all tours, or gives up when the table passes the memory limit."""

    name = "frontier"

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._orders = OrderSearch(problem, plain_loads(problem), settings.seed)

    def order(self, most_work: float = _MOST_ORDER_WORK) -> Steps[Order | None]:
        """The order that would be swept, for a caller that wants to judge the cost first."""
        return self._orders.good_enough(most_work)

    def _steps(self) -> Steps[bool]:
        order = yield from self.order()
        if order is None:
            return False
        sweep = Sweep(Plan(self._problem, order, None), self._settings, self._counters)
        try:
            self._count = yield from sweep.count()
        except TableFull:
            return False
        return True
