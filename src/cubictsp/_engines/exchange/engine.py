"""The engine: a greedy tour and kicks, and then ever larger populations, with kicks between them.

Costs and candidates come from the latest bounds on edges, where another engine reports any.
"""

from cubictsp._engines.exchange.costs import Costs
from cubictsp._engines.exchange.greedy import greedy_order, order_along
from cubictsp._engines.exchange.improver import Improver
from cubictsp._engines.exchange.population import BYTES_PER_CELL, Population
from cubictsp._engines.exchange.random_source import RandomSource
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Report, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.nearest import with_potentials
from cubictsp._model.edge_bounds import EdgeBounds
from cubictsp._model.problem import INFINITY, IntArray, Problem, Tour

BYTES_PER_EDGE = 48
BYTES_PER_VERTEX = 600
# Many edges add nothing to the bound. The cheaper of those are the better candidates.
_TIE_BREAK = 1024
_FIRST_KICKS_PER_VERTEX = 0.25
_SHAKES_PER_VERTEX = 4
_SIZES = (8, 16, 32, 64, 128, 256, 256, 256)
# Kicks after a population, for each vertex of each of its tours.
_KICKS_PER_CELL = 1 / 64
_VAIN_GENERATIONS = 3
# It gives up once so many populations in a row have ended at just the cost of the best tour.
_CONFIRMATIONS = 2
_SLICE = WORK_PER_MILLISECOND // 2


class ExchangeSearch(Stepwise):
    """Finds ever better tours, and proves nothing."""

    name = "exchange"
    goals = Goal.CHEAPEST

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._room = settings.memory - BYTES_PER_EDGE * problem.m - BYTES_PER_VERTEX * problem.n
        self._random = RandomSource(settings.seed)
        self._new_bounds: EdgeBounds | None = None
        self._best: Tour | None = None  # it may be dearer than the cutoff
        self._least = INFINITY

    def adopt(self, report: Report) -> None:
        self._new_bounds = report.edge_bounds or self._new_bounds
        if report.tour is not None and (cost := self._problem.cost(report.tour)) < self._least:
            self._best, self._least = report.tour, cost

    def _steps(self) -> Steps[bool]:
        n = self._problem.n
        if self._room < 0 or n < 3:
            return False
        self._costs = Costs(self._problem)
        yield 2 * self._problem.m
        order = yield from self._first_order()
        while self._best is None:  # kicks may yet get rid of the steps that have no edge
            order = yield from self._improve(order, kicks=n // 16 + 1)
        yield from self._kick_the_best(_FIRST_KICKS_PER_VERTEX)
        confirmed = 0
        for size in _SIZES:
            size, before = min(size, self._room // (BYTES_PER_CELL * n) - 1), self._least
            reached = (yield from self._breed(size)) if size > 1 else INFINITY
            yield from self._kick_the_best(_KICKS_PER_CELL * max(size, _SIZES[0]))
            confirmed = confirmed + 1 if reached == before == self._least else 0
            if confirmed == _CONFIRMATIONS:
                break
        return False

    def _first_order(self) -> Steps[IntArray]:
        problem = self._problem
        candidates = self._costs.set(problem, problem.weights.copy(), problem.weights.copy())
        yield 2 * problem.m
        order = greedy_order(problem, candidates)
        yield problem.m + 100 * problem.n
        return (yield from self._improve(order))

    def _best_order(self) -> Steps[IntArray]:
        """Nothing may hold costs at this moment, as they are brought up to date."""
        if (bounds := self._new_bounds) is not None:
            self._new_bounds = None
            costs = with_potentials(self._problem, bounds.scale, bounds.potentials)
            self._costs.set(self._problem, costs, costs // _TIE_BREAK + bounds.excess)
            yield 3 * self._problem.m
        assert self._best is not None
        return order_along(self._problem, self._best)

    def _kick_the_best(self, per_vertex: float) -> Steps[None]:
        order = yield from self._best_order()
        yield from self._improve(order, kicks=int(per_vertex * len(order)))

    def _improve(self, order: IntArray, shakes: int = 0, kicks: int = 0) -> Steps[IntArray]:
        improver = Improver(self._costs, order, self._random, shakes, kicks)
        self._counters["kicks"] += kicks
        yield 2_000 + 5 * len(order)
        seen = 0
        while not improver.is_done:
            work = improver.advance(max(_SLICE, 50 * len(order)))
            if improver.is_done or (improver.gains > seen and not shakes):
                seen, work = improver.gains, work + 3 * len(order)
                self._consider(order := improver.order)
            yield work
        return order

    def _consider(self, order: IntArray) -> None:
        if (tour := self._costs.tour_along(order)) is not None:
            self.adopt(Report(0, tour))
            self._offer(tour)

    def _breed(self, size: int) -> Steps[int]:
        """Returns the cost that the population reached by itself.

        The best tour joins only after that, or else all would soon be like it.
        """
        order = yield from self._best_order()
        population = Population(self._costs, size + 1, self._random)
        for _ in range(size):
            variant = yield from self._improve(order, _SHAKES_PER_VERTEX * len(order))
            order = order if self._costs.tour_along(variant) is None else variant
            population.add(order)
        reached = yield from self._converge(population)
        assert self._best is not None
        population.add(order_along(self._problem, self._best))
        yield from self._converge(population)
        return reached

    def _converge(self, population: Population) -> Steps[int]:
        """Returns the cost of its best tour."""
        vain = 0
        while vain < _VAIN_GENERATIONS:
            before = population.totals
            for tour, other in population.pairs():
                yield population.cross(tour, other)
            self._counters["generations"] += 1
            vain = vain + 1 if (population.totals == before).all() else 0
            if population.totals.min() < before.min():
                self._consider(population.best_order())
            yield 2_000
        best = self._costs.tour_along(population.best_order())
        return INFINITY if best is None else self._problem.cost(best)
