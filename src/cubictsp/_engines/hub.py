"""The cheapest tour of a cubic graph with one more vertex, the *hub* that frees the ends of a path.

Each edge of the hub, a *spoke*, makes every matching slower, and few are of use. So the other
engines get the graph with its most promising spokes first, and then with those that could still
give a better tour.

The duals of the cheapest 2-factor without the hub bound the tours through a spoke. Such a tour
omits one more edge at each end of its path. Without those two, its omitted edges are a matching
that misses their far vertices.
"""

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Engine, Goal, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.two_factors import seek_two_factor
from cubictsp._model.problem import INFINITY, CubicProblem, IntArray, LongArray, Problem

FIRST_SPOKES = 48
GROWTH = 6
_PRICING_WORK_PER_VERTEX = 50
_OUT_OF_REACH = INFINITY // 4


def spoke_bounds(problem: Problem) -> Steps[tuple[IntArray, LongArray] | None]:
    """The unforced spokes, each with a bound on its tours. None if the rest is unsuitable."""
    hub, pairs = problem.degrees.argmax(), problem.ends.reshape(-1, 2)
    is_spoke = (pairs == hub).any(axis=1)
    pairs, is_forced = pairs - (pairs > hub), problem.forced[is_spoke] > 0
    rest = Problem.of(
        problem.n - 1, pairs[~is_spoke], problem.weights[~is_spoke], problem.forced[~is_spoke]
    )
    if not isinstance(rest, CubicProblem) or is_forced.sum() > 1:
        return None
    if (two_factor := (yield from seek_two_factor(rest))) is None:
        return None
    yield _PRICING_WORK_PER_VERTEX * rest.n
    doubled = _end_prices(rest, two_factor.potentials)[pairs[is_spoke].sum(axis=1) - hub]
    doubled += 2 * problem.weights[is_spoke]
    doubled += doubled[is_forced][0] if is_forced.any() else doubled.min()
    spokes = np.flatnonzero(is_spoke).astype(np.int32)
    return spokes[~is_forced], two_factor.cost + (doubled[~is_forced] + 1) // 2


def _end_prices(rest: CubicProblem, potentials: LongArray) -> LongArray:
    """For each vertex, twice the least that a path gains in cost by ending there."""
    edges, far = rest.incident, rest.ends[rest.leaving]
    # An edge that joins the two ends serves both, and each is credited with half of it.
    prices = -rest.weights[edges]
    prices += np.where(rest.degrees[far] == 3, np.minimum(prices - potentials[far], 0), 0)
    prices[rest.forced[edges] > 0] = _OUT_OF_REACH
    prices[edges < 0] = -_OUT_OF_REACH
    # An end of degree 3 omits two edges, and the dearer one may count as the added one.
    return np.sort(prices.reshape(-1, 3), axis=1)[:, 1]


class HubSearch(Stepwise):
    """It gives up at once unless the graph without its hub is cubic and has a 2-factor."""

    name = "hub"
    goals = Goal.CHEAPEST

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._search: Engine | None = None

    def _inner_engines(self) -> list[Engine]:
        return [self._search] if self._search else []

    def _steps(self) -> Steps[bool]:
        if (priced := (yield from spoke_bounds(self._problem))) is None:
            return False
        self._news["has_divided"] = True
        order = np.argsort(priced[1], kind="stable")
        spokes, bounds = priced[0][order], priced[1][order]
        self._raise_bound(int(bounds[0]))
        # Beside a forced spoke a tour has just one other, so none need be looked at twice.
        are_disjoint = len(spokes) < self._problem.degrees.max()
        done = 0
        while done < (useful := int(bounds.searchsorted(self._cutoff))):
            stop = (
                min(GROWTH * done or FIRST_SPOKES, useful) if are_disjoint or not done else useful
            )
            left_out = np.append(spokes[: done * are_disjoint], spokes[stop:])
            if not (yield from self._search_without(left_out, bounds[stop:].min(initial=INFINITY))):
                return False
            done = stop
        return True

    def _search_without(self, spokes: IntArray, their_bound: np.int64) -> Steps[bool]:
        part, kept = self._problem.restricted([], spokes)
        assert self._settings.all_engines is not None
        self._search = search = self._settings.all_engines(part, self._settings)
        while True:
            report = search.advance(WORK_PER_MILLISECOND, self._cutoff)
            self._offer(None if report.tour is None else kept[report.tour])
            self._raise_bound(min(report.bound, int(their_bound)))
            yield report.work
            if report.finished or report.gave_up:
                self._retire(search)
                self._search = None
                return report.finished
