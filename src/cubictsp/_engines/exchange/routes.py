"""Better routes, found as tours of the stops on the paths between near ones."""

from contextlib import closing

from cubictsp._engines.exchange.engine import ExchangeSearch
from cubictsp._engines.exchange.near_stops import NearStops
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Report, Settings
from cubictsp._engines.route_making import first_route, route_around
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.problem import Tour
from cubictsp._model.route_problem import RouteProblem

_BYTES_PER_STOP = 2_500
# A tour is turned into a route no more often than this, which hides the cost of that.
_WORK_PER_LINK_BETWEEN_ROUTES = 500


class RouteExchange(Stepwise):
    """Proves nothing. It starts again as long as that improves the best route known."""

    name = "exchange"
    goals = Goal.ROUTE
    graphs = RouteProblem
    _problem: RouteProblem

    def __init__(self, problem: RouteProblem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._best: Tour | None = None

    def adopt(self, report: Report) -> None:
        if report.tour is not None:
            self._best = report.tour

    def _steps(self) -> Steps[bool]:
        problem = self._problem
        if self._best is None:
            self._consider((yield from first_route(problem)))
        stops, tried = int(problem.required.sum()), None
        while 3 < stops <= self._settings.memory / _BYTES_PER_STOP and self._best is not tried:
            assert self._best is not None
            tried, near = self._best, NearStops(problem)
            yield from near.build(tried)
            with closing(ExchangeSearch(near.problem, self._settings)) as search:
                search.adopt(Report(0, near.tour))
                yield from self._follow(search, near)
        return False

    def _follow(self, search: ExchangeSearch, near: NearStops) -> Steps[None]:
        problem, has_ended = self._problem, False
        while not has_ended:
            tour, left = None, _WORK_PER_LINK_BETWEEN_ROUTES * problem.links.m
            while left > 0 and not has_ended:
                report = search.advance(WORK_PER_MILLISECOND)
                tour = tour if report.tour is None else report.tour
                left, has_ended = left - report.work, report.gave_up or report.finished
                yield report.work
            if tour is not None:
                odd, twice = near.odd_links(tour), problem.weights[1::2].astype(float)
                self._consider((yield from route_around(problem, odd, twice)))

    def _consider(self, route: Tour) -> None:
        if self._offer(route) or self._best is None:
            self._best = route
