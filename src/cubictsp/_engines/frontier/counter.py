"""The number of tours, from one sweep."""

from cubictsp._engines.frontier.loads import plain_loads
from cubictsp._engines.frontier.order import OrderSearch
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.problem import Problem

# For an order that may turn out too wide, and for one that will be swept.
_FIRST_ORDER_WORK = 100 * WORK_PER_MILLISECOND
_MOST_ORDER_WORK = 500 * WORK_PER_MILLISECOND
_BYTES_PER_STATE = 24


class FrontierCounter(Stepwise):
    """Counts all tours or, if the table does not fit, gives up and names an edge to branch on."""

    name = "frontier"
    goals = Goal.COUNT

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings

    def _steps(self) -> Steps[bool]:
        problem, settings = self._problem, self._settings
        orders = OrderSearch(problem, plain_loads(problem), settings.seed)
        order = yield from orders.good_enough(_FIRST_ORDER_WORK)
        if order is None:
            return self._give_up(int(problem.forced.argmin()), settings.most_states)
        if order.peak > min(settings.most_states, settings.memory / _BYTES_PER_STATE):
            return self._give_up(order.busiest_edge(problem), settings.most_states)
        self._news["expected_work"] = order.effort
        order = (yield from orders.good_enough(_MOST_ORDER_WORK)) or order
        try:
            sweep = Sweep(Plan(problem, order, None), settings, self._counters)
            self._add_count((yield from sweep.count()))
        except TableFull:
            return self._give_up(order.busiest_edge(problem), order.peak / 2)
        return True

    def _give_up(self, branch_edge: int, most_states: float) -> bool:
        self._news.update(branch_edge=branch_edge, most_states=most_states)
        return False
