"""Routes with one-way streets, each the cheapest circulation that holds a tree of the stops.

The tree ignores directions. It is drawn at random, near the current route and the values of the
linear program. Where the new route differs from the current one, each connected part of the
difference is a circulation too, and is taken or left by itself.
"""

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._engines.linear.routes.formulation import Floats
from cubictsp._engines.stepwise import Steps
from cubictsp._kernel.circulation import Circulation
from cubictsp._kernel.forest import components
from cubictsp._kernel.reach import Reach
from cubictsp._kernel.shortest import NO_LIMIT, ShortestPaths
from cubictsp._kernel.steiner import connecting_edges
from cubictsp._kernel.tour_check import is_connected
from cubictsp._model.network import Network
from cubictsp._model.problem import IntArray, Problem, Tour
from cubictsp._model.route_problem import OneWayProblem

Mask = NDArray[np.bool_]

# What an arc costs the tree: less by its value and by being in the route, and more by chance.
_ROUTE_SHARE, _NOISE = (0.1, 0.7), (0.2, 1.0)
# So many of all arcs cost the tree nothing, which tries those that the linear program lacks.
_MOST_SURPRISES = 0.006
# So often a tree keeps to the route's arcs between strong components, and else to the program's.
_SAME_CROSSINGS = 0.8
# A part that makes the route longer by about this share of a mean arc may yet be taken.
_TEMPERATURE = 0.1
# The potentials of a circulation drift, and would overflow in the end.
_TREES_PER_CIRCULATION = 64
_TREE_WORK_PER_ARC, _CHECK_WORK_PER_ARC, _CALL_WORK = 25, 5, 10_000


class OneWayWalks:
    """A route is held as the number of passes of each arc."""

    def __init__(self, problem: OneWayProblem, seed: int) -> None:
        self._problem, self._random = problem, np.random.default_rng(seed % 2**64)
        self._pairs, self._is_forced = problem.ends.reshape(-1, 2), problem.forced > 0
        self._reach = Reach(problem.n, self._pairs[~self._is_forced])
        # A route can take only one series of the arcs between strong components.
        self._is_crossing = np.not_equal(*self._reach.component[self._pairs].T)
        self._trees = 0

    def first(self) -> Steps[Tour]:
        costs = self._problem.weights.astype(np.float64) + 1
        passes = yield from self._around(self._crossing_path(), costs)
        assert passes is not None
        self._passes = passes
        return self._tour()

    def another(self, values: Floats) -> Steps[Tour]:
        """It may be a little longer than the last."""
        random, is_used = self._random, self._passes > 0
        share, chance = random.uniform(*_ROUTE_SHARE), random.random(self._problem.m)
        costs = 1.01 - share * is_used - (1 - share) * values.clip(max=1)
        costs += random.uniform(*_NOISE) * chance
        costs[chance > 1 - random.uniform(0, _MOST_SURPRISES)] = 0.01
        may_cross = is_used if random.random() < _SAME_CROSSINGS else values > 0.5
        if (passes := (yield from self._around(self._is_forced, costs, may_cross))) is not None:
            yield from self._take_the_best_of(passes)
        return self._tour()

    def _tour(self) -> Tour:
        return np.arange(self._problem.m, dtype=np.int32).repeat(self._passes)

    def _crossing_path(self) -> Mask:
        """The forced arc, and the crossings of a way back to it through each stop's component."""
        problem, arcs = self._problem, self._is_forced.copy()
        stops, free = np.flatnonzero(problem.required), np.flatnonzero(~self._is_forced)
        order = np.array(self._reach.in_order(stops), np.intp)
        if len(order) > 1:
            network = Network(
                problem.n, self._pairs[free], problem.weights[free], True, stops, None
            )
            path = ShortestPaths(network).edges(
                order[:-1], order[1:], np.full(len(order), NO_LIMIT)
            )
            arcs[free[path]] = True
        return arcs

    def _around(
        self, given: Mask, costs: Floats, may_cross: Mask | bool = False
    ) -> Steps[IntArray | None]:
        problem = self._problem
        if self._trees % _TREES_PER_CIRCULATION == 0:
            self._circulation = Circulation(problem)
        self._trees += 1
        costs = np.where(self._is_crossing > may_cross, 2 * costs.sum(), costs)
        circulation, exists = self._circulation, None
        circulation.demand(connecting_edges(problem, problem.required > 0, given, costs))
        yield _TREE_WORK_PER_ARC * problem.m + _CALL_WORK
        while exists is None:
            before, exists = circulation.work, circulation.advance(WORK_PER_MILLISECOND)
            yield circulation.work - before
        return circulation.passes() if exists else None

    def _take_the_best_of(self, passes: IntArray) -> Steps[None]:
        problem, weights = self._problem, self._problem.weights
        if passes @ weights < self._passes @ weights and is_connected(problem, passes > 0):
            self._passes, passes = passes, self._passes
        arcs = np.flatnonzero(passes != self._passes)
        part = components(Problem.of(problem.n, self._pairs[arcs]))[self._pairs[arcs, 0]]
        losses = np.bincount(part, (passes - self._passes)[arcs] * weights[arcs].astype(float))
        allowed = self._random.exponential(_TEMPERATURE * weights.mean(), len(losses))
        waiting = [np.flatnonzero((losses <= allowed) & (np.bincount(part) > 0))]
        # Parts are tried together, and those that would disconnect the route are found by halving.
        while waiting:
            trial, changed = self._passes.copy(), arcs[np.isin(part, parts := waiting.pop())]
            trial[changed] = passes[changed]
            if is_connected(problem, trial > 0):
                self._passes = trial
            elif len(parts) > 1:
                waiting += np.array_split(parts, 2)
            yield _CHECK_WORK_PER_ARC * problem.m + _CALL_WORK
