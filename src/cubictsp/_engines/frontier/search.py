"""The cheapest tour, from sweeps that follow ever more slack.

A sweep that drops no state below the cutoff is a proof. Otherwise the least slack that it dropped
is a lower bound. So each round follows all states up to some slack, its *aim*, which rises by as
much as makes the work grow by a fixed factor. A beam guards against a wrong guess.

Orders of the same width, and even the two directions of one, can differ a hundredfold in their
work. So new orders repeat the last round, and the one that does it soonest gets the next.
"""

from math import inf, log
from typing import NamedTuple

from cubictsp._engines.frontier.decomposition import Decomposition
from cubictsp._engines.frontier.loads import plain_loads, priced_loads
from cubictsp._engines.frontier.order import OrderSearch
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull, widest_beam
from cubictsp._engines.frontier.tallies import Pricing
from cubictsp._engines.interface import Goal, Report, Settings
from cubictsp._engines.stepwise import Steps, Stepwise, counted
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.route_problem import RouteProblem

_FIRST_BEAM = 256
_BEAM_GROWTH = 4
_WORK_GROWTH = 3
# A round's beam, in peaks of the last round.
_BEAM_PER_PEAK = 6
# The work for new orders, as a part of that for rounds, and the part of it that one search gets.
_ORDERS_SHARE, _ONE_ORDER_SHARE = 0.6, 0.15
_LEAST_ORDER_WORK_PER_VERTEX = 3_000
_ORDER_WORK_PER_VERTEX = 30_000  # at most, for one order
# The beam of a sweep for a tour, by the work of the last round for each edge.
_TOUR_BEAM_PER_WORK = 0.1
_PLAINLY_NARROW = 16
_WAIT_PER_VERTEX = 8_000
_WAITS_FOR_JOINS = 3  # matchings settle many a mesh in less time than a look at joins takes
_VERTICES_PER_WIDTH = 14  # a random cubic graph has 6
_ROUNDS_AT_WIDEST = 3
_PLAN_WORK_PER_VERTEX = 300


class _Round(NamedTuple):
    plan: Plan
    aim: int
    beam: int
    reached: int  # every tour below the cutoff has this much slack
    work: int
    peak: int

    @property
    def is_complete(self) -> bool:
        return self.reached > self.aim


def _next_rise(rise: int, old: _Round, new: _Round) -> int:
    """The logarithm of the work is taken to be linear in the aim."""
    if new.is_complete and new.work == old.work:  # the aim may prune nothing: leave it to the beam
        return INFINITY
    return int(rise / max(log(new.work / old.work, _WORK_GROWTH), 1 / 2))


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
                return (yield from self._priced(self._prices))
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
            yield from (self._seek if weightless else self._prove)(plan, beam)
            if beam == widest:
                return False
            beam *= _BEAM_GROWTH

    def _estimate(self) -> Steps[None]:
        """Unless the graph is plainly narrow, others get some turns before a closer look."""
        first = yield from self._orders.narrow(_PLAINLY_NARROW)
        wait = _WAIT_PER_VERTEX * self._problem.n
        if first is None or first.effort > wait:
            yield from self._announce(wait)
            first = yield from self._orders.good_enough(0)
            if first is not None and not isinstance(self._problem, RouteProblem):
                yield from self._announce(min(first.effort, _WAITS_FOR_JOINS * wait))
            first = yield from self._first_decomposition()
        yield from self._announce(inf if first is None else first.effort)

    def _announce(self, expected_work: float) -> Steps[None]:
        self._news["expected_work"] = expected_work
        yield 0

    def _first_decomposition(self) -> Steps[Decomposition | None]:
        """One quick sweep, and a look at joins where the graph is narrow for its size."""
        first = yield from self._orders.good_enough(0)
        if first is None or first.width * _VERTICES_PER_WIDTH > self._problem.n:
            return first
        return (yield from self._orders.good_enough(_LEAST_ORDER_WORK_PER_VERTEX * self._problem.n))

    def _priced(self, prices: Prices) -> Steps[bool]:
        self._raise_bound(prices.bound)
        self._pricing = Pricing.of(prices)
        steps = yield from self._first_decomposition()
        if steps is None:  # a first try can be twice as wide as a good one
            steps = yield from self._orders.fresh(_LEAST_ORDER_WORK_PER_VERTEX * self._problem.n)
        if steps is None:
            return False
        if steps.has_joins or isinstance(self._problem, RouteProblem):
            return (yield from self._widen_beams(steps))
        return (yield from self._raise_aims(prices, self._plan(steps)))

    def _widen_beams(self, steps: Decomposition) -> Steps[bool]:
        beam = _FIRST_BEAM
        while True:
            plan = self._plan(steps)
            yield from self._seek(plan, beam)
            if beam >= (widest := widest_beam(plan, self._settings)):
                return False
            beam = min(beam * _BEAM_GROWTH, widest)
            work = min(4 * beam, _ORDER_WORK_PER_VERTEX) * self._problem.n
            steps = (yield from self._orders.good_enough(work)) or steps

    def _raise_aims(self, prices: Prices, plan: Plan) -> Steps[bool]:
        yield from self._seek(plan, tour_beam := _FIRST_BEAM)
        last = yield from self._prove(plan, _FIRST_BEAM)
        reached, rise, chances = last.reached, last.reached // 2, _ROUNDS_AT_WIDEST
        credit = 0.0  # for new orders
        while chances:
            credit += _ORDERS_SHARE * _WORK_GROWTH * last.work
            search_work = _ONE_ORDER_SHARE * credit
            while credit > _LEAST_ORDER_WORK_PER_VERTEX * self._problem.n:
                last, work = yield from counted(self._try_order(last, search_work))
                credit -= work
            widest = widest_beam(last.plan, self._settings)
            beam = min(int(_TOUR_BEAM_PER_WORK * last.work / plan.steps), widest)
            if beam >= 2 * tour_beam:
                yield from self._seek(last.plan, tour_beam := beam)
            beam = last.peak * _BEAM_PER_PEAK if last.is_complete else last.beam * _BEAM_GROWTH
            beam = min(max(beam, _FIRST_BEAM), widest)
            reached = max(reached, last.reached)
            aim = reached + max(rise, prices.scale)
            if aim + rise // 2 > prices.slack_below(self._cutoff):
                aim = INFINITY
            new = yield from self._prove(last.plan, beam, aim)
            chances -= beam == widest and not new.is_complete
            gained = max(new.reached - reached, 0 if aim == INFINITY else rise // 2)
            rise, last = _next_rise(gained, last, new), new
        return False

    def _try_order(self, best: _Round, search_work: float) -> Steps[_Round]:
        """Repeat a round in both directions of a new order. Returns the best of the three."""
        problem = self._problem
        steps = yield from self._orders.fresh(min(search_work, _ORDER_WORK_PER_VERTEX * problem.n))
        if steps is None:
            return best
        backwards = Decomposition.sweep(problem, steps.edges[::-1].copy(), self._loads)
        for plan in map(self._plan, (steps, backwards)):
            yield _PLAN_WORK_PER_VERTEX * problem.n
            beam = max(best.peak, _FIRST_BEAM) if best.is_complete else best.beam
            new = yield from self._prove(plan, beam, best.aim, best.reached)
            if (new.reached, -new.work) > (best.reached, -best.work) and new.reached > 0:
                best = new
        return best

    def _plan(self, steps: Decomposition) -> Plan:
        return Plan(self._problem, steps, self._pricing)

    def _seek(self, plan: Plan, beam: int) -> Steps[None]:
        """Follow the beam to the end, for a better tour."""
        sweep = Sweep(plan, self._settings, self._counters)
        self._note(*(yield from sweep.cheapest(lambda _: self._slack_of_interest(), beam)))
        yield 1

    def _prove(self, plan: Plan, beam: int, aim: int = INFINITY, needed: int = 1) -> Steps[_Round]:
        """Follow no state beyond the aim or a slack that was missed. End if that is below need."""

        def ceiling(least_missed: int) -> int:
            if least_missed < max(needed, 1):
                return -1
            return min(self._slack_of_interest(), aim, least_missed - 1)

        sweep = Sweep(plan, self._settings, self._counters)
        (tour, least_missed), work = yield from counted(sweep.cheapest(ceiling, beam))
        reached = min(least_missed, aim + 1) if least_missed >= needed else 0
        self._note(tour, reached)
        yield 1
        return _Round(plan, aim, beam, reached, work, sweep.peak)

    def _slack_of_interest(self) -> int:
        return INFINITY if self._prices is None else self._prices.slack_below(self._cutoff)

    def _note(self, tour: Tour | None, reached: int) -> None:
        """No tour that was missed has less slack than `reached`."""
        self._offer(tour)
        if reached >= INFINITY:
            self._raise_bound(INFINITY)
        elif self._prices is not None:
            self._raise_bound(self._prices.cost_at(reached))
