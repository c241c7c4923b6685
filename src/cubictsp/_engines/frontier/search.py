"""The cheapest tour, from sweeps with ever wider beams.

A sweep that drops no state below the cutoff is a proof. Otherwise the least slack that it dropped
is a lower bound. How high that gets depends greatly on the order and even on its direction, since
it helps to meet the costly part of the graph early. So each round first tries out some orders with
a narrow beam, and gives the wide one to the winner.
"""

from math import inf

from cubictsp._engines.frontier.loads import plain_loads, priced_loads
from cubictsp._engines.frontier.order import Order, OrderSearch
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull, widest_beam
from cubictsp._engines.interface import Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem

_FIRST_BEAM = 256
_GROWTH = 4
# Beside a round's sweep for a proof, how much narrower its trials and its sweep for a tour are.
_TRIAL_NARROWING = 16
_TOUR_NARROWING = 8
_NEW_ORDERS = 3
_ORDER_WORK_PER_VERTEX = 30_000  # at most, for one order
_ROUNDS_AT_WIDEST = 3


class FrontierSearch(Stepwise):
    name = "frontier"

    def __init__(self, problem: Problem, settings: Settings, prices: Prices | None = None) -> None:
        super().__init__(problem)
        self._settings = settings
        self._prices = prices
        loads = plain_loads(problem) if prices is None else priced_loads(problem, prices)
        self._orders = OrderSearch(problem, loads, settings.seed)

    def expected_work(self) -> Steps[float]:
        """About what a sweep would take if nothing were pruned, judged from a first order."""
        order = yield from self._orders.good_enough(0)
        return inf if order is None else order.effort

    def _steps(self) -> Steps[bool]:
        try:
            if self._prices is not None:
                return (yield from self._rounds(self._prices))
            return (yield from self._unpriced())
        except TableFull:
            return False

    def _unpriced(self) -> Steps[bool]:
        """With nothing to rank states by, a beam is of use only where any tour will do."""
        problem, beam = self._problem, _FIRST_BEAM
        weightless = not problem.weights.any()
        if weightless:
            self._raise_bound(0)
        while True:
            work = (beam - _FIRST_BEAM if weightless else _ORDER_WORK_PER_VERTEX) * problem.n
            order = yield from self._orders.good_enough(work)
            if order is None:
                return False
            plan = Plan(problem, order, None)
            widest = widest_beam(plan, self._settings)
            beam = min(beam, widest) if weightless else widest
            if (yield from self._sweep(plan, beam, for_tour=weightless)) == INFINITY:
                return True
            if beam == widest:
                return False
            beam *= _GROWTH

    def _rounds(self, prices: Prices) -> Steps[bool]:
        self._raise_bound(prices.bound)
        beam, chances = _FIRST_BEAM, _ROUNDS_AT_WIDEST
        champion = yield from self._new_plan(beam)
        while champion is not None and chances:
            narrow = beam // _TRIAL_NARROWING
            if narrow >= _FIRST_BEAM:
                champion = yield from self._hold_trials(champion, narrow)
            yield from self._sweep(champion, max(beam // _TOUR_NARROWING, _FIRST_BEAM), True)
            if beam > _FIRST_BEAM:
                yield from self._sweep(champion, beam, for_tour=False)
            widest = widest_beam(champion, self._settings)
            chances -= beam >= widest
            beam = min(beam * _GROWTH, widest)
        return self._bound >= self._cutoff

    def _new_order(self, beam: int) -> Steps[Order | None]:
        return self._orders.fresh(min(4 * beam, _ORDER_WORK_PER_VERTEX) * self._problem.n)

    def _new_plan(self, beam: int) -> Steps[Plan | None]:
        order = yield from self._new_order(beam)
        return None if order is None else Plan(self._problem, order, self._prices)

    def _hold_trials(self, champion: Plan, beam: int) -> Steps[Plan]:
        record = yield from self._sweep(champion, beam, for_tour=False)
        for _ in range(_NEW_ORDERS):
            order = yield from self._new_order(beam)
            for way in (
                () if order is None else (order, order._replace(vertices=order.vertices[::-1]))
            ):
                plan = Plan(self._problem, way, self._prices)
                reached = yield from self._sweep(plan, beam, for_tour=False, to_beat=record)
                if reached > record:
                    champion, record = plan, reached
        return champion

    def _sweep(self, plan: Plan, beam: int, for_tour: bool, to_beat: int = -1) -> Steps[int]:
        """Sweep once, and return the least slack that was missed.

        Unless it is for a tour, the sweep follows no state beyond that slack, and ends once it
        has missed one within `to_beat`.
        """
        prices = self._prices

        def ceiling(least_missed: int) -> int:
            highest = INFINITY if prices is None else prices.slack_below(self._cutoff)
            if for_tour:
                return highest
            return min(highest, least_missed - 1) if least_missed > max(to_beat, 0) else -1

        sweep = Sweep(plan, self._settings, self._counters)
        tour, least_missed = yield from sweep.cheapest(ceiling, beam)
        self._offer(tour)
        if least_missed == INFINITY:
            self._raise_bound(INFINITY)
        elif prices is not None and least_missed > to_beat:
            self._raise_bound(prices.cost_at(least_missed))
        yield 1
        return least_missed
