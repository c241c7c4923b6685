"""Good tours of large graphs: the dynamic program solves one window at a time, the rest fixed.

It starts from the cheapest 2-factor, and charges a penalty for each cycle, so the first windows
merge the cycles. Each *level* then goes over the graph with larger windows and a wider beam than
the last, those of most slack first. It proves nothing.
"""

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.frontier.cycles import Cycles, Window
from cubictsp._engines.frontier.loads import plain_loads
from cubictsp._engines.frontier.order import OrderSearch
from cubictsp._engines.frontier.plan import Guide, Plan
from cubictsp._engines.frontier.sweep import Sweep, TableFull
from cubictsp._engines.frontier.tallies import Pricing, PricingByEdge
from cubictsp._engines.interface import Goal, Report, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.two_factors import seek_two_factor
from cubictsp._kernel.locality import Balls
from cubictsp._model.ordered import distinct
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, IntArray, Problem, Tour

_FIRST_SIZE, _SIZE_GROWTH, _LARGEST_SIZE = 800, 1.25, 2500
_FIRST_BEAM, _BEAM_GROWTH, _WIDEST_BEAM = 100, 2, 30_000
# It leaves after so many levels in a row without gain.
_VAIN_LEVELS = 5
# The part of a window, from its centre out, that needs no other window in the same level.
_CORE = 0.7
# In typical reduced costs: the penalty of a cycle, which grows while cycles are left, and the
# range of what a state is charged for each field in which it differs from the present solution.
_FIRST_PENALTY, _PENALTY_GROWTH = 6, 2
_DEVIATION = (0.3, 2.0)
_MOST_PENALTY = 2**48
_MERGING_PASSES = 8
# A stretch outside is always used, and should not lead the order across the window.
_STRETCH_LOAD = 4
# The search for an order gets this much work for each edge and state of the beam.
_ORDER_WORK = 0.05
_WINDOW_WORK = 100_000
# A tour is reported after this much work since the last, since all that hear of it go over it.
_REPORT_WORK_PER_VERTEX = 300


class WindowSearch(Stepwise):
    """It needs prices before its first turn, and takes better ones and better tours at any time."""

    name = "windows"
    goals = Goal.CHEAPEST

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._random = np.random.default_rng(settings.seed % 2**64)
        self._new_prices: Prices | None = None
        self._adopted: Tour | None = None
        self._cycles = 0
        self._penalty_in_units: float = _FIRST_PENALTY
        self._unreported_work = 0

    def adopt(self, report: Report) -> None:
        self._new_prices = report.prices or self._new_prices
        self._adopted = self._adopted if report.tour is None else report.tour

    def _steps(self) -> Steps[bool]:
        self._take_prices()
        self._balls = Balls(self._problem)
        if (first := (yield from seek_two_factor(self._problem))) is None:
            return False
        self._follow(first.edges)
        yield from self._merge_cycles()
        level = vain = 0
        while vain < _VAIN_LEVELS:
            self._take_tour()
            before = self._counters["windows_improved"]
            yield from self._pass(np.ones(self._problem.n, np.bool_), level)
            yield from self._merge_cycles()
            level, vain = level + 1, (vain + 1) * (self._counters["windows_improved"] == before)
        return False

    def _merge_cycles(self) -> Steps[None]:
        """Each pass goes to where the cycles touch one another, but for the longest."""
        problem = self._problem
        for attempt in range(_MERGING_PASSES):
            if self._cycles == 1:
                break
            cycles = self._factor.numbers()
            ends = problem.ends.reshape(-1, 2)
            borders = ends[cycles[ends[:, 0]] != cycles[ends[:, 1]]].reshape(-1)
            borders = borders[cycles[borders] != np.bincount(cycles).argmax()]
            centres = np.zeros(self._cycles, np.int32)
            borders = self._random.permutation(borders)
            centres[cycles[borders]] = borders
            is_open = np.zeros(problem.n, np.bool_)
            is_open[centres[distinct(cycles[borders])]] = True
            yield from self._pass(is_open, attempt // 2)
            self._penalty_in_units *= _PENALTY_GROWTH
        self._report()

    def _pass(self, is_open: NDArray[np.bool_], level: int) -> Steps[None]:
        """Solve windows whose cores cover the open vertices."""
        size = min(int(_FIRST_SIZE * _SIZE_GROWTH**level), _LARGEST_SIZE, self._problem.n * 2 // 3)
        beam = min(_FIRST_BEAM * _BEAM_GROWTH**level, _WIDEST_BEAM)
        self._take_prices()
        centres = self._by_slack(is_open)
        yield 20 * self._problem.m
        for centre in centres.tolist():
            if is_open[centre]:
                ball = self._balls.around(centre, size)
                yield from self._improve(self._factor.window(ball), beam)
                is_open[ball[: 1 + int(_CORE * size)]] = False
                if self._unreported_work > _REPORT_WORK_PER_VERTEX * self._problem.n:
                    self._report()

    def _by_slack(self, is_open: NDArray[np.bool_]) -> IntArray:
        problem, reduced = self._problem, self._prices.reduced
        slacks = np.maximum(np.where(self._factor.used, reduced, -reduced), 0.0)
        at_vertex = np.bincount(problem.ends, slacks.repeat(2), problem.n)
        centres = self._random.permutation(np.flatnonzero(is_open).astype(np.int32))
        return centres[np.argsort(-at_vertex[centres], kind="stable")]

    def _improve(self, window: Window, beam: int) -> Steps[None]:
        small = window.problem
        self._counters["windows"] += 1
        self._unreported_work += _WINDOW_WORK + beam * small.m
        yield _WINDOW_WORK + window.work
        if small.n < 3 or (edges := (yield from self._solve(window, beam))) is None:
            return
        more_cycles = Cycles(small, edges).count() - Cycles(small, window.edges).count()
        change = small.cost(edges) - small.cost(window.edges) + self._cycle_cost() * more_cycles
        if change < 0 and (more_cycles == 0 or self._cycles > 1):
            self._counters["windows_improved"] += 1
            self._cycles += more_cycles
            self._factor.replace(window, edges)

    def _solve(self, window: Window, beam: int) -> Steps[IntArray | None]:
        small, loads = window.problem, plain_loads(window.problem)
        loads.edges[len(window.origin) :] = _STRETCH_LOAD
        orders = OrderSearch(small, loads, int(self._random.integers(2**31)))
        if (steps := (yield from orders.fresh(_ORDER_WORK * beam * small.m))) is None:
            return None
        pricing = self._pricing.of_edges(window.origin, small.m)
        factor = np.exp(self._random.uniform(*np.log(_DEVIATION)))
        deviation = 1 + int(min(factor * np.abs(pricing.reduced).mean(), _MOST_PENALTY))
        plan = Plan(small, steps, pricing)
        plan.follow(Guide(window.edges, deviation, self._cycle_cost(), self._penalty()))
        sweep = Sweep(plan, self._settings, self._counters)
        try:
            return (yield from sweep.cheapest(lambda _: INFINITY, beam))[0]
        except TableFull:
            return None

    def _penalty(self) -> int:
        return int(min(self._penalty_in_units * self._unit, _MOST_PENALTY))

    def _cycle_cost(self) -> int:
        return 1 + self._penalty() // self._prices.scale

    def _follow(self, edges: IntArray) -> None:
        self._factor = Cycles(self._problem, edges)
        self._cycles = self._factor.count()

    def _take_prices(self) -> None:
        if (prices := self._new_prices) is None:
            return
        self._prices, self._new_prices = prices, None
        self._pricing = PricingByEdge(Pricing.of(prices))
        self._unit = float(np.abs(prices.reduced).mean() + prices.scale / 2)

    def _take_tour(self) -> None:
        tour, self._adopted = self._adopted, None
        own = self._problem.cost(self._factor.edges())
        if tour is not None and (self._cycles > 1 or self._problem.cost(tour) < own):
            self._follow(tour)

    def _report(self) -> None:
        self._unreported_work = 0
        if self._cycles == 1:
            self._offer(self._factor.edges())
