"""Rounds of gradient steps on the linear program, each followed by a search for cuts."""

import numpy as np

from cubictsp._engines.first_order.clusters import violated_cuts
from cubictsp._engines.interface import Goal, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.primal_dual import Iteration
from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.ordered import median
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, LongArray, Problem

_STEPS_PER_ROUND = 50
_STEPS_PER_PAUSE = 5
_ROUND_WORK_PER_EDGE = 50
# The change of a reduced cost that matters, in typical differences between weights.
_PRIMAL_WEIGHT = 3
_MOST_CUT_EDGES = 120
# The bound is taken after so many rounds. Prices are reported where each of these runs ends.
_ROUNDS_PER_BOUND = 4
_BOUNDS_PER_PRICES = (2, 6, 16)
_FINEST_SCALE = 1 << 10


class FirstOrderBound(Stepwise):
    """It never has a tour, and leaves once it has reported its last prices."""

    name = "first_order"
    goals = Goal.CHEAPEST

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._seed = settings.seed

    def _steps(self) -> Steps[bool]:
        self._begin()
        best = None
        for bounds in _BOUNDS_PER_PRICES:
            for _ in range(bounds):
                for _ in range(_ROUNDS_PER_BOUND):
                    yield from self._round()
                if (prices := self._prices()) is None:
                    return False
                best = prices if best is None or prices.bound > best.bound else best
                self._raise_bound(best.bound)
            self._news["prices"] = best
            yield 1
        return False

    def _begin(self) -> None:
        """Costs are taken relative to the mean at each end, and in units of their spread."""
        problem, weights = self._problem, self._problem.weights.astype(float)
        self._offsets = np.bincount(problem.ends, weights.repeat(2)) / problem.degrees / 2
        centred = weights - self._offsets[problem.ends].reshape(-1, 2).sum(axis=1)
        spreads = np.abs(centred[centred != 0])
        self._unit = median(spreads) if len(spreads) else 1.0
        self._costs = (centred / self._unit).astype(np.float32)
        starts, halves = problem.neighbourhoods
        ones, twos = np.ones_like(halves), np.full(problem.n, 2, np.int32)
        kinds = np.full(problem.n, Kind.SUBTOUR, np.uint8)
        self._degrees = Cuts(starts, halves >> 1, ones, twos, kinds, [None] * problem.n)
        self._cuts = Cuts.none()
        self._values = np.full(problem.m, problem.n / problem.m, np.float32)
        self._duals = np.zeros(problem.n, np.float32)
        self._edge_hashes = np.random.default_rng(self._seed % 2**64).integers(
            2**40, size=problem.m
        )

    def _round(self) -> Steps[None]:
        problem, n = self._problem, self._problem.n
        found = violated_cuts(problem, self._values, _MOST_CUT_EDGES)
        is_kept = self._duals[n:] > 0
        kept = self._cuts[is_kept]
        found = found[~np.isin(self._hashes(found), self._hashes(kept))]
        self._cuts, new_duals = kept + found, np.zeros(len(found), np.float32)
        self._duals = np.concatenate([self._duals[:n], self._duals[n:][is_kept], new_duals])
        self._counters["cuts"] += len(found)
        rows, lowest = self._degrees + self._cuts, problem.forced.astype(np.float32)
        iteration = Iteration(
            rows, n, self._costs, lowest, _PRIMAL_WEIGHT, self._values, self._duals
        )
        yield _ROUND_WORK_PER_EDGE * problem.m
        for _ in range(_STEPS_PER_ROUND // _STEPS_PER_PAUSE):
            iteration.advance(_STEPS_PER_PAUSE)
            yield _STEPS_PER_PAUSE * iteration.work_per_step

    def _hashes(self, cuts: Cuts) -> LongArray:
        sums = np.cumsum(self._edge_hashes[cuts.edges] * cuts.coefficients)
        return np.diff(np.append(0, sums)[cuts.starts])

    def _prices(self) -> Prices | None:
        """None if the duals are too large for exact arithmetic, as where there is no tour."""
        problem, duals = self._problem, self._duals.astype(float) * self._unit
        duals[: problem.n] += self._offsets
        magnitude = np.abs(problem.weights).sum(dtype=float) + np.abs(duals).sum()
        if not magnitude < INFINITY / 4:
            return None
        scale = int(np.clip(INFINITY / 64 / (magnitude + 1), 1, _FINEST_SCALE))
        whole = np.rint(scale * duals).astype(np.int64)
        return Prices.of(problem, scale, whole[: problem.n], self._cuts, whole[problem.n :])
