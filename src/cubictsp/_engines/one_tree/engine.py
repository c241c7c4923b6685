"""The ascent runs on a sparse core of the edges, and every so often all edges are priced.

Those that would make the tree cheaper join the core, until there is none. Only then is the tree
the cheapest of the whole graph, and only then is its bound reported.
"""

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Report, Settings
from cubictsp._engines.one_tree.ascent import Ascent, most_potential
from cubictsp._engines.one_tree.tree import OneTree
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.nearest import nearest_edges, with_potentials
from cubictsp._model.edge_bounds import EdgeBounds
from cubictsp._model.problem import INFINITY, IntArray, LongArray, Problem

BYTES_PER_EDGE = 28
BYTES_PER_VERTEX = 600
_MOST_SCALE = 1 << 20
# Edges of each vertex that are in the core after a pricing.
_CORE_DEGREE = 6
# So many of those show by how much the costs at a vertex differ.
_SPREAD_DEGREE = 4
# Steps until the first pricing. Each later stage is longer by the factor.
_FIRST_STAGE, _STAGE_GROWTH = 50, 1.5
_MOST_STAGES = 12
_PRICING_WORK_PER_EDGE = 2
_SLICE = WORK_PER_MILLISECOND // 2


class OneTreeBound(Stepwise):
    """Raises the bound as far as it goes, reporting `edge_bounds` on the way, and then gives up."""

    name = "one_tree"
    goals = Goal.CHEAPEST

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._memory = settings.memory
        self._in_tours = np.zeros(problem.m, np.bool_)

    def adopt(self, report: Report) -> None:
        """Without a tour among its edges, the core's bound could rise for ever."""
        if report.tour is not None:
            self._in_tours[report.tour] = True

    def _steps(self) -> Steps[bool]:
        problem = self._problem
        if BYTES_PER_EDGE * problem.m + BYTES_PER_VERTEX * problem.n > self._memory:
            return False
        if problem.n < 2 or problem.degrees.min() < 2:
            return True
        total = int(np.abs(problem.weights).sum())
        self._scale = min(_MOST_SCALE, INFINITY // 8 // max(total, 1))
        self._special = int(problem.degrees.argmax())
        self._core = problem.forced > 0
        self._core[np.flatnonzero(problem.ends == self._special) >> 1] = True
        ascent = yield from self._first_ascent()
        for stage in range(_MOST_STAGES):
            tree = yield from self._price(ascent.potentials)
            if not tree.is_whole:
                return True
            if (tour := tree.tour()) is not None:
                if problem.forced[tour].sum() == np.count_nonzero(problem.forced):
                    self._offer(tour)
                return True
            if ascent.has_settled:
                break
            ascent.go_on_with(tree)
            steps = int(_FIRST_STAGE * _STAGE_GROWTH**stage)
            while steps and not ascent.has_settled:
                ascent.climb(taken := min(steps, 1 + _SLICE // tree.work))
                steps -= taken
                self._counters["one_trees"] += taken
                yield taken * tree.work
        return False

    def _first_ascent(self) -> Steps[Ascent]:
        """The first potentials bring the cheapest edges at each vertex near 0."""
        problem, limit = self._problem, most_potential(self._problem.n)
        nearest = nearest_edges(problem, problem.weights, 1)[:, 0]
        halves = np.where(nearest >= 0, self._scale * problem.weights[nearest] // -2, 0)
        potentials = halves.clip(-limit, limit)
        yield _PRICING_WORK_PER_EDGE * problem.m // 2
        costs = with_potentials(problem, self._scale, potentials)
        nearest = self._widen_core(costs)[:, :_SPREAD_DEGREE]
        yield _PRICING_WORK_PER_EDGE * problem.m
        rests = costs[nearest[nearest >= 0]]
        rests = np.sort(rests[rests > 0])
        return Ascent(potentials, float(rests[len(rests) // 2] if len(rests) else self._scale))

    def _price(self, potentials: LongArray) -> Steps[OneTree]:
        """The cheapest tree of all edges. Those nearest to being in it join the core."""
        problem, is_widened = self._problem, False
        self._core |= self._in_tours
        while True:
            core = np.flatnonzero(self._core).astype(np.int32)
            tree = OneTree(problem, core, self._special, self._scale)
            tree.span(potentials)
            excess = tree.excess(problem, potentials)
            yield _PRICING_WORK_PER_EDGE * problem.m + 10 * tree.work
            is_cheapest = excess.min() >= 0
            if is_cheapest and (is_widened or len(core) == problem.m):
                break
            self._widen_core(excess)
            is_widened = True
            yield _PRICING_WORK_PER_EDGE * problem.m
        if tree.is_whole:
            self._raise_bound(-(-tree.value // self._scale))
            self._news["edge_bounds"] = EdgeBounds(self._scale, tree.value, excess, potentials)
        return tree

    def _widen_core(self, keys: LongArray) -> IntArray:
        nearest = nearest_edges(self._problem, keys, _CORE_DEGREE)
        self._core[nearest[nearest >= 0]] = True
        return nearest
