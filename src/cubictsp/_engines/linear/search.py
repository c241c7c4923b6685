"""Branch and cut: take the open node of least bound, and dive from it.

A node is closed only by exact `Prices`, by an exactly checked ray, or when all its edges are
decided. Where the solver is too inexact for that, the search simply branches on.
"""

import heapq
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.interface import Goal, Report, Search, Settings
from cubictsp._engines.linear.branching import PseudoCosts, Series, fractional_edges
from cubictsp._engines.linear.cut import slacks
from cubictsp._engines.linear.cutter import PLAIN_ROUNDS, Cutter
from cubictsp._engines.linear.program import LinearProgram
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.subproblem import WHOLE, Subproblem

BYTES_PER_VERTEX, BYTES_PER_EDGE = 12_000, 500
_BYTES_PER_NODE = 2_000
# Rounds of cuts at most: at the root, at the first node of a search without one, and at others.
_ROOT_ROUNDS, _FIRST_ROUNDS, _NODE_ROUNDS = 300, 20, 3
# They end once so many rounds have closed less than this share of the gap.
_ROOT_TAIL, _NODE_TAIL = (3, 0.25), (1, 0.05)
# Beyond this size the gap has so many separate causes that cuts pay for longer than branches.
_BRANCHING_VERTICES = 1000
# Without a good tour, the gap is put at this share of what parity cuts have gained at the root.
_LIKELY_GAP = 0.15
# The root reports its prices after so many rounds, whenever those have grown by this factor, and at
# its end.
_FIRST_REPORT, _REPORT_GROWTH = 10, 4
# Series looked at, and how often each is tried out before its record is trusted.
_CANDIDATES = 8
_RELIABLE = 1.0
_TRIAL_ITERATIONS = 40
# A dive goes on while its bound is within this share of the gap above the least open bound.
_DIVE_SHARE = 0.5
_NODE_WORK, _PRICES_WORK = 30_000, 10_000
_LEAST_NODES_TO_SPLIT = 8


class _Node(NamedTuple):
    floor: int
    serial: int
    decisions: tuple[int, ...]
    # The branch that made it, and the objective before that branch.
    series: Series | None = None
    objective: float = 0.0


def _subproblems(nodes: list[_Node], cutoff: int) -> list[Subproblem]:
    return [Subproblem(node.floor, node.decisions) for node in nodes if node.floor < cutoff]


class LinearSearch(Stepwise, Search):
    """Takes a presolved problem. Only the main one works on the root, for its prices."""

    name = "linear"
    goals = Goal.CHEAPEST

    def __init__(
        self, problem: Problem, settings: Settings, subproblems: Sequence[Subproblem] = WHOLE
    ) -> None:
        super().__init__(problem)
        self._settings = settings
        self._serials = count()
        self._open = sorted(
            _Node(each.floor, next(self._serials), each.decisions) for each in subproblems
        )
        self._current: _Node | None = None
        self._likely_gap = np.inf
        self._next_report = _FIRST_REPORT  # in rounds at the root
        self._known_tour: NDArray[np.float64] | None = None

    def adopt(self, report: Report) -> None:
        if report.tour is not None:
            self._known_tour = np.bincount(report.tour, minlength=self._problem.m).astype(float)

    def open_subproblems(self) -> list[Subproblem]:
        nodes = [*self._open, *([self._current] if self._current else [])]
        return [] if self._proved else _subproblems(nodes, self._cutoff)

    def split(self) -> list[Subproblem]:
        """Give up every other open node, if they are enough to pay for a second program."""
        nodes = sorted(node for node in self._open if node.floor < self._cutoff)
        if len(nodes) < _LEAST_NODES_TO_SPLIT:
            return []
        self._open = nodes[::2]
        return _subproblems(nodes[1::2], self._cutoff)

    def _steps(self) -> Steps[bool]:
        problem, settings = self._problem, self._settings
        room = settings.memory - BYTES_PER_VERTEX * problem.n - BYTES_PER_EDGE * problem.m
        if room <= 0:
            return False
        self._program = LinearProgram(problem)
        self._cutter = Cutter(problem, self._program, settings.seed, self._counters, room // 2)
        self._pseudo_costs = PseudoCosts(problem)
        return (yield from self._search(room // 2))

    def _search(self, room: int) -> Steps[bool]:
        if self._settings.is_main and (yield from self._tighten(_ROOT_ROUNDS)) is None:
            return True
        while self._open and self._open[0].floor < self._cutoff:
            if len(self._open) * _BYTES_PER_NODE > room:
                return False
            self._current = heapq.heappop(self._open)
            self._restore(self._current.decisions)
            while self._current is not None:
                self._current = yield from self._expand(self._current)
        return True

    def _restore(self, decisions: Sequence[int]) -> None:
        lower, upper = self._problem.forced.copy(), np.ones(self._problem.m, np.uint8)
        for decision in decisions:
            (lower if decision & 1 else upper)[decision >> 1] = decision & 1
        self._program.set_bounds(lower, upper)

    def _expand(self, node: _Node) -> Steps[_Node | None]:
        """Close a node, or open its children. Returns the child to dive into, if any."""
        program = self._program
        self._counters["nodes"] += 1
        yield _NODE_WORK
        values = yield from self._tighten(_NODE_ROUNDS if program.iterations else _FIRST_ROUNDS)
        if node.series is not None:
            gain = min(program.objective, self._cutoff) - node.objective
            if gain < INFINITY / 2:
                self._pseudo_costs.record(node.series, bool(node.decisions[-1] & 1), gain)
        if values is None:
            self._counters["leaves"] += 1
            return None
        objective = program.objective
        series = yield from self._choose(values)
        edge = series.edge if series else int(np.argmax(program.lower < program.upper))
        first = 2 * edge + int(values[edge] > 0.5)
        assert self._current is not None
        floor = self._current.floor
        child, sibling = (
            _Node(floor, next(self._serials), (*node.decisions, decision), series, objective)
            for decision in (first, first ^ 1)
        )
        heapq.heappush(self._open, sibling)
        least = self._open[0].floor
        if floor - least > _DIVE_SHARE * (self._cutoff - least):
            heapq.heappush(self._open, child)
            return None
        self._fix(edge, first & 1)
        return child

    def _fix(self, edge: int, value: int) -> None:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        lower[edge] = upper[edge] = value
        self._program.set_bounds(lower, upper)

    def _tighten(self, rounds: int) -> Steps[NDArray[np.float64] | None]:
        """Solve and add cuts. Returns values to branch on, or None if the node is closed."""
        program, objectives, stops_early = self._program, [], True
        while not (program.lower > program.upper).any():
            is_optimal = yield from program.solve(self._cutoff if stops_early else INFINITY)
            prices = program.prices()
            if prices is not None:
                self._raise_floor(prices.bound)
            yield _PRICES_WORK + 10 * self._problem.m
            if (prices and prices.bound >= self._cutoff) or program.is_proved_infeasible():
                return None
            if stops_early and not is_optimal:  # too early, as the exact bound shows
                stops_early = False
                continue
            values = program.values()
            is_whole = not fractional_edges(values).any()
            objectives.append(program.objective)
            pays = len(objectives) <= rounds and not self._tails_off(objectives)
            if len(objectives) >= self._next_report:
                self._report_prices(will_rise=True)
            if is_optimal and (pays or is_whole) and (yield from self._add_cuts(values)):
                continue
            self._report_prices(will_rise=False)
            if is_whole:
                self._offer_if_tour(values > 0.5)
            if prices is not None and not self._fix_by_prices(prices):
                return None
            if (program.lower < program.upper).any():
                return values
            self._offer_if_tour(program.lower > 0)
            break
        return None

    def _add_cuts(self, values: NDArray[np.float64]) -> Steps[bool]:
        self._counters["cut_rounds"] += 1
        cuts = yield from self._cutter.cut_off(values, self._current is None)
        assert self._known_tour is None or (slacks(cuts, self._known_tour) >= 0).all()
        return bool(cuts)

    def _report_prices(self, will_rise: bool) -> None:
        if self._current is None:
            self._news.update(prices=self._program.prices(True), prices_will_rise=will_rise)
            self._next_report *= _REPORT_GROWTH

    def _tails_off(self, objectives: list[float]) -> bool:
        is_root = self._current is None
        rounds, share = _ROOT_TAIL if is_root else _NODE_TAIL
        if len(objectives) <= rounds + PLAIN_ROUNDS * is_root:
            return False
        if is_root:
            self._likely_gap = _LIKELY_GAP * (objectives[-1] - objectives[PLAIN_ROUNDS])
            share *= min(1, _BRANCHING_VERTICES / self._problem.n) ** 5
        gap = min(self._cutoff - objectives[-1], self._likely_gap)
        return gap < INFINITY / 2 and objectives[-1] - objectives[-1 - rounds] <= share * gap

    def _raise_floor(self, bound: int) -> None:
        if self._current is not None:
            self._current = self._current._replace(floor=max(self._current.floor, bound))
            bound = min(node.floor for node in (self._current, *self._open[:1]))
        self._raise_bound(bound)

    def _offer_if_tour(self, used: NDArray[np.bool_]) -> None:
        problem = self._problem
        degrees = np.bincount(problem.ends[np.repeat(used, 2)], minlength=problem.n)
        if (degrees != 2).any() or not used[problem.forced > 0].all():
            return
        if self._cutter.is_connected(used):
            self._offer(np.flatnonzero(used).astype(np.int32))

    def _fix_by_prices(self, prices: Prices) -> bool:
        """Decide the edges that only one way can beat the cutoff. False if nothing can."""
        slack = prices.slack_below(self._cutoff)
        lower, upper = self._program.lower, self._program.upper
        self._program.set_bounds(
            lower | (prices.reduced < -slack), upper & (prices.reduced <= slack)
        )
        return slack >= 0

    def _choose(self, values: NDArray[np.float64]) -> Steps[Series | None]:
        """The series to branch on; those with too short a record are tried out first."""
        program = self._program
        values = np.where(program.lower < program.upper, values, program.lower)
        if not fractional_edges(values).any():
            return None
        candidates = self._pseudo_costs.best_series(values, _CANDIDATES)
        untried = [series for series in candidates if series.trials < _RELIABLE]
        for series in untried:
            for used in (False, True):
                reached = yield from program.trial(
                    series.edge, used, self._cutoff, _TRIAL_ITERATIONS
                )
                if reached < INFINITY / 2:
                    self._pseudo_costs.record(series, used, reached - program.objective)
        return self._pseudo_costs.best_series(values, 1)[0] if untried else candidates[0]
