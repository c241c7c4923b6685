"""The cheapest tour, from sweeps with ever wider beams.

A sweep that drops no state below the cutoff is a proof. Otherwise the least slack that it dropped
is a lower bound. How high that gets depends greatly on the order and even on its direction, since
it helps to meet the costly part of the graph early. So each round first tries out some orders with
a narrow beam, and gives the wide one to the winner.

The gap of a large graph is a sum of local gaps, and a sweep may spend early what later parts will
need. So short sweeps from the far end first find the least slack within the last third of the
order, and so on. Those edges are still undecided before then, and a tally's toll for all its hits
is at least the sum of its tolls for two parts of them. So that slack can be added to a state's own.
This is Russian doll search (Verfaillie, Lemaitre and Schiex).
"""

from math import inf

import numpy as np

from cubictsp._engines.frontier.decomposition import Decomposition
from cubictsp._engines.frontier.loads import plain_loads, priced_loads
from cubictsp._engines.frontier.order import Order, OrderSearch
from cubictsp._engines.frontier.plan import WIDEST, Plan
from cubictsp._engines.frontier.sweep import Outlook, Sweep, TableFull, widest_beam
from cubictsp._engines.frontier.tallies import Pricing
from cubictsp._engines.interface import Goal, Report, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.route_problem import RouteProblem

_FIRST_BEAM = 256
_GROWTH = 4
# Beside a round's sweep for a proof, how much narrower its trials and its sweep for a tour are.
_TRIAL_NARROWING = 16
_TOUR_NARROWING = 24
_NEW_ORDERS = 3
# The ends of the order whose least slack is found, as parts of its length.
_TAILS = (0.3, 0.5, 0.65, 0.8)
_TAIL_NARROWING = 2
_ORDER_WORK_PER_VERTEX = 30_000  # at most, for one order
_FIRST_ORDER_WORK_PER_VERTEX = 3_000
_PLAINLY_NARROW = 16
_WAIT_PER_VERTEX = 8_000
_VERTICES_PER_WIDTH = 14  # a random cubic graph has 6
_ROUNDS_AT_WIDEST = 3
_PLAN_WORK_PER_VERTEX = 300


class FrontierSearch(Stepwise):
    name = "frontier"
    goals = Goal.CHEAPEST | Goal.ANY | Goal.ROUTE

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._prices: Prices | None = None

    def adopt(self, report: Report) -> None:
        """Prices count only before the first call of `advance`."""
        if self._running is None and report.prices is not None:
            self._prices = report.prices

    def _steps(self) -> Steps[bool]:
        problem, prices = self._problem, self._prices
        self._loads = loads = (
            plain_loads(problem) if prices is None else priced_loads(problem, prices)
        )
        self._orders = OrderSearch(problem, loads, self._settings.seed)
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
        else:
            yield from self._estimate()
        while True:
            work = (beam - _FIRST_BEAM if weightless else _ORDER_WORK_PER_VERTEX) * problem.n
            order = yield from self._orders.good_enough(work)
            if order is None and weightless and problem.degrees.max() > 3:
                # Hubs widen a sweep far more than they do joins.
                order = yield from self._orders.good_enough(_ORDER_WORK_PER_VERTEX * problem.n)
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

    def _estimate(self) -> Steps[None]:
        """Unless the graph is plainly narrow, others get some turns before a closer look."""
        first = yield from self._orders.narrow(_PLAINLY_NARROW)
        wait = _WAIT_PER_VERTEX * self._problem.n
        if first is None or first.effort > wait:
            self._news["expected_work"] = wait
            yield 0
            first = yield from self._first_decomposition()
        self._news["expected_work"] = inf if first is None else first.effort
        yield 0

    def _first_decomposition(self) -> Steps[Decomposition | None]:
        """One quick sweep, and a look at joins where the graph is narrow for its size."""
        first = yield from self._orders.good_enough(0)
        if first is None or first.width * _VERTICES_PER_WIDTH > self._problem.n:
            return first
        return (yield from self._orders.good_enough(_FIRST_ORDER_WORK_PER_VERTEX * self._problem.n))

    def _rounds_with_joins(self, steps: Decomposition) -> Steps[bool]:
        beam = _FIRST_BEAM
        while True:
            plan = self._plan(steps)
            yield from self._sweep(plan, beam, for_tour=True)
            if beam >= (widest := widest_beam(plan, self._settings)):
                return False
            beam = min(beam * _GROWTH, widest)
            work = min(4 * beam, _ORDER_WORK_PER_VERTEX) * self._problem.n
            steps = (yield from self._orders.good_enough(work)) or steps

    def _rounds(self, prices: Prices) -> Steps[bool]:
        self._raise_bound(prices.bound)
        self._pricing = Pricing.of(prices)
        first = yield from self._first_decomposition()
        if first is not None and first.has_joins:
            return (yield from self._rounds_with_joins(first))
        beam, chances = _FIRST_BEAM, _ROUNDS_AT_WIDEST
        best = yield from self._new_order(beam)
        while best is not None and chances:
            narrow = beam // _TRIAL_NARROWING
            if narrow >= _FIRST_BEAM:
                best = yield from self._hold_trials(best, narrow)
            plan = self._plan(best.steps)
            yield from self._sweep(plan, max(beam // _TOUR_NARROWING, _FIRST_BEAM), for_tour=True)
            if beam > _FIRST_BEAM:
                yield from self._prove(prices, best, beam)
            widest = widest_beam(plan, self._settings)
            chances -= beam >= widest
            beam = min(beam * _GROWTH, widest)
        return self._bound >= self._cutoff

    def _plan(self, steps: Decomposition) -> Plan:
        return Plan(self._problem, steps, self._pricing)

    def _new_order(self, beam: int) -> Steps[Order | None]:
        return self._orders.fresh(min(4 * beam, _ORDER_WORK_PER_VERTEX) * self._problem.n)

    def _hold_trials(self, best: Order, beam: int) -> Steps[Order]:
        record = yield from self._sweep(self._plan(best.steps), beam, for_tour=False)
        for _ in range(_NEW_ORDERS):
            order = yield from self._new_order(beam)
            for way in () if order is None else (order, self._orders.reversed(order)):
                if way.steps.width > WIDEST:  # at high degrees, an order's reverse can be far wider
                    continue
                plan = self._plan(way.steps)
                reached = yield from self._sweep(plan, beam, for_tour=False, to_beat=record)
                if reached > record:
                    best, record = way, reached
        return best

    def _prove(self, prices: Prices, order: Order, beam: int) -> Steps[None]:
        problem, outlook = self._problem, []
        backwards = self._orders.reversed(order).steps.edges
        step_of = np.argsort(order.steps.edges)
        tails = () if isinstance(problem, RouteProblem) else _TAILS
        for steps in (int((1 - tail) * problem.m) for tail in tails):
            tail = backwards[step_of[backwards] > steps]
            if not len(tail):
                continue
            if (sweep := Decomposition.sweep(problem, tail, self._loads)).width > WIDEST:
                break
            plan = self._plan(sweep)
            yield _PLAN_WORK_PER_VERTEX * problem.n
            try:
                slack, is_best = yield from self._least_slack(prices, plan, beam // _TAIL_NARROWING)
            except TableFull:
                break
            outlook.append((steps + 1, slack))
            if not is_best:  # a longer tail would crowd the beam in the same place
                break
        plan = self._plan(order.steps)
        yield from self._sweep(plan, beam, for_tour=False, outlook=outlook)

    def _least_slack(self, prices: Prices, plan: Plan, widest: int) -> Steps[tuple[int, bool]]:
        """Narrow beams go first, as a small slack is proved by one."""
        for narrowing in (_GROWTH**4, _GROWTH**2, _GROWTH, 1):
            sweep = Sweep(plan, self._settings, self._counters)
            highest = prices.slack_below(self._cutoff) + 1
            slack, is_best = yield from sweep.least_slack(highest, max(widest // narrowing, 1))
            if is_best:
                break
        return slack, is_best

    def _sweep(
        self, plan: Plan, beam: int, for_tour: bool, to_beat: int = -1, outlook: Outlook = ()
    ) -> Steps[int]:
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
        tour, least_missed = yield from sweep.cheapest(ceiling, beam, outlook)
        self._offer(tour)
        if least_missed == INFINITY:
            self._raise_bound(INFINITY)
        elif prices is not None and least_missed > to_beat:
            self._raise_bound(prices.cost_at(least_missed))
        yield 1
        return least_missed
