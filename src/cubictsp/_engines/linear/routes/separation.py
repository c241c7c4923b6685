"""Find the connecting cuts and parity cuts that a fractional route violates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.linear.routes.formulation import (
    Floats,
    connecting_cuts,
    parity_cuts,
    passing_cuts,
)
from cubictsp._engines.linear.routes.thin_cuts import Boundaries, ThinCuts
from cubictsp._engines.stepwise import Steps
from cubictsp._model.cuts import Cuts
from cubictsp._model.ordered import distinct
from cubictsp._model.problem import Problem
from cubictsp._model.route_problem import OneWayProblem, RouteProblem, WalkProblem

_PAUSE = 100_000
_SMALL_SET, _LARGE_SET = 100, 10_000
_WORK_PER_LINK = 40


class _Separator:
    def __init__(self, links: Problem, problem: WalkProblem, seed: int) -> None:
        self._links = links
        self._random = np.random.default_rng(seed % 2**64)
        self._is_required = problem.required > 0
        required = np.flatnonzero(self._is_required)
        self._root = int(self._random.choice(required))
        self._others = required[required != self._root]
        self._stars = Boundaries(*links.neighbourhoods)
        self._keys = self._random.integers(2**40, size=3 * links.m)

    def _stops_in_any_order(self) -> NDArray[Any]:
        return np.append(self._root, self._random.permutation(self._others))

    def _thin_cuts(
        self, capacities: Floats, least: float, order: NDArray[Any], largest: int
    ) -> Steps[Boundaries]:
        search, is_done = ThinCuts(self._links, capacities, least, order, largest), False
        while not is_done:
            before, is_done = search.work, search.advance(_PAUSE)
            yield search.work - before
        return search.boundaries()

    def _distinct(self, cuts: Cuts) -> Cuts:
        sums = np.append(0, np.cumsum(self._keys[cuts.edges] * cuts.coefficients))
        is_first = np.zeros(len(cuts), np.bool_)
        is_first[np.unique(np.diff(sums[cuts.starts]), return_index=True)[1]] = True
        return cuts[is_first]


class RouteSeparator(_Separator):
    def __init__(self, problem: RouteProblem, seed: int) -> None:
        super().__init__(problem.links, problem, seed)

    def first_cuts(self) -> Cuts:
        """Around each required vertex but the root, and around all but the root."""
        starts, halves = self._stars.starts, self._stars.halves.copy()
        halves[starts[self._root] : starts[self._root + 1]] ^= 1
        return connecting_cuts(Boundaries(starts, halves), self._links.m)[self._is_required]

    def separate(self, values: Floats, violation: float, is_quick: bool = False) -> Steps[Cuts]:
        """Cuts that the values miss by more than `violation`.

        A quick search finds a large set only if it is nearly cut off.
        """
        count = self._links.m
        # Tiny values would make for many paths of flow.
        rounded = np.where(values < violation / 10, 0, values)
        once, twice = rounded[:count], rounded[count:]
        cuts = parity_cuts(self._stars, once)
        forward = once.repeat(2) + 2 * twice
        passes = [(forward, 2 - violation, _SMALL_SET), (forward, 0.5, self._links.n)]
        if not is_quick:
            # This shows at once a set far from the rest, which directed cuts take many rounds to.
            both_ways = (once + 2 * (twice[::2] + twice[1::2])).repeat(2)
            passes = [(each, 2 - violation, _LARGE_SET) for each in (forward, both_ways)]
        for capacities, least, largest in passes:
            sets = yield from self._thin_cuts(
                capacities, least, self._stops_in_any_order(), largest
            )
            cuts += connecting_cuts(sets, count)
        doubts = np.minimum(once, 1 - once)
        doubts[doubts < violation / 10] = 0
        order = distinct(self._links.ends.reshape(-1, 2)[doubts > 0])
        if len(order):
            order = self._random.permutation(order)
            sets = yield from self._thin_cuts(doubts.repeat(2), 1 - violation, order, _LARGE_SET)
            cuts += parity_cuts(sets, once)
        yield _WORK_PER_LINK * count + 30_000
        return self._distinct(cuts[cuts.excess(values) < -violation])


class OneWaySeparator(_Separator):
    """The same for arcs, which need no parity cuts."""

    def __init__(self, problem: OneWayProblem, seed: int) -> None:
        super().__init__(problem, problem, seed)

    def first_cuts(self) -> Cuts:
        return passing_cuts(self._stars)[self._is_required]

    def separate(self, values: Floats, violation: float, is_quick: bool) -> Steps[Cuts]:
        capacities, cuts = np.where(values < violation / 10, 0, values).repeat(2), Cuts.none()
        quick = [(2 - violation, _SMALL_SET), (0.5, self._links.n)]
        for least, largest in quick if is_quick else [(2 - violation, _LARGE_SET)]:
            sets = yield from self._thin_cuts(
                capacities, least, self._stops_in_any_order(), largest
            )
            cuts += passing_cuts(sets)
        yield _WORK_PER_LINK * self._links.m + 30_000
        return self._distinct(cuts[cuts.excess(values) < -violation])
