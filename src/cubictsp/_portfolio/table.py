"""The engines for each question, and on what terms they get work. A new engine is one more row.

The table is read again whenever the facts change. Of two rows that are due at once, the earlier
goes first.
"""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from cubictsp._engines.interface import Goal, Settings
from cubictsp._kernel.locality import is_local
from cubictsp._model.problem import CubicProblem, Problem
from cubictsp._model.reduced import Reduced
from cubictsp._model.route_problem import OneWayProblem
from cubictsp._portfolio.tuning import Tuning

if TYPE_CHECKING:
    from cubictsp._model.prices import Prices


class Facts(NamedTuple):
    goal: Goal
    settings: Settings
    given: Reduced
    restricted: Reduced  # to the decisions that all subproblems begin with
    presolved: Reduced | None = None
    thinned: Reduced | None = None  # if that is dense: without the edges that bounds rule out
    is_bounded: bool = False  # whether the engines that give those bounds are through
    prices: "Prices | None" = None  # the best since the last thinning
    prices_will_rise: bool = False
    has_tour: bool = False
    is_wide: bool = False  # beyond the dynamic program: an expander, unless it is a mesh
    is_divided: bool = False

    @property
    def problem(self) -> Problem:
        return (self.presolved or self.given).problem

    @property
    def is_piece(self) -> bool:
        """Whether an engine made this problem by dividing another. It is not divided again."""
        return self.settings.all_engines is not None


class EngineRow(NamedTuple):
    """One use of an engine. Delays count the work that an engine with a full share has had."""

    engine: str  # its folder in `_engines`, and its class from there
    memory: float
    wanted: bool = True  # it runs only while this holds
    delay: float = 0
    share: float = 1
    trial: float = inf  # after this work, its share shrinks unless it does best
    first_turn: int = 0  # work that it gets ahead of all others
    # For a `Search`: the work of all engines after which it gives subproblems away.
    split_after: int | None = None
    thins: bool = False  # whether it reports `edge_bounds`, and then leaves
    # It starts again when either of these changes.
    view: Reduced | None = None  # the problem that it gets; by default the presolved one
    prices: "Prices | None" = None

    @property
    def name(self) -> str:
        return self.engine.partition(".")[0]


def all_rows(facts: Facts, tuning: Tuning) -> Iterator[EngineRow]:
    parts = {Goal.CHEAPEST: _cheapest, Goal.ROUTE: _route, Goal.ANY: _any_tour, Goal.COUNT: _count}
    return parts[facts.goal](facts, tuning)


def _cheapest(facts: Facts, tuning: Tuning) -> Iterator[EngineRow]:
    problem, n, m = facts.problem, facts.problem.n, facts.problem.m
    is_cubic, is_dense = isinstance(problem, CubicProblem), facts.thinned is not None
    most_degree = 3 if is_cubic else int(problem.degrees.max())
    is_loose = m - most_degree >= tuning.loose_edges_per_vertex * n
    has_hub = most_degree >= tuning.least_hub_degree and 2 * (m - most_degree) <= 3 * (n - 1)
    is_large = n >= tuning.least_large_mesh_vertices
    is_of_interest = is_loose or has_hub or is_large or facts.is_wide or bool(facts.prices)
    is_mesh = is_of_interest and not is_dense and is_local(problem)
    is_large_mesh = is_mesh and is_large
    by_size = min(max((tuning.small_mesh_vertices / n) ** 2, tuning.least_share), 1)
    beside_prices = by_size if is_mesh and facts.prices else 1
    suits_linear, trial = n <= tuning.most_linear_vertices, tuning.trial_per_vertex * n
    whole, is_main = facts.settings.memory, facts.settings.is_main
    tree = tuning.tree_memory(facts.settings, problem)

    frontier = _frontier(facts, tuning)
    wanted = has_hub and not is_mesh and not facts.is_piece
    delay = -tuning.hub_head_start_per_vertex * n
    # It runs `frontier` itself.
    yield EngineRow(
        "hub.HubSearch", frontier.memory, wanted, delay, trial=trial, first_turn=tuning.turn
    )
    part = tuning.dense_edge_memory if is_dense else tuning.sparse_edge_memory
    memory = whole * part if is_main else whole
    wanted = is_dense or (is_loose and facts.has_tour and not is_large_mesh)
    delay = min(tuning.delay(tuning.exchange_delay_per_vertex * n), tuning.most_exchange_delay)
    delay, greedy = (0, tuning.greedy_per_edge * m) if is_dense else (delay, 0)
    exchange_trial = tuning.exchange_trial_per_pair * n**2
    yield EngineRow("exchange.ExchangeSearch", memory, wanted, delay, trial=exchange_trial)
    yield EngineRow("one_tree.OneTreeBound", memory, wanted, delay + greedy, thins=True)
    # On a dense graph the engines that prove wait. While it is large, a better tour is worth more.
    view = facts.thinned
    left = view.problem.m if view and tuning.is_dense(view.problem) else 0
    may_prove = not is_dense or (facts.is_bounded and tuning.proof_bytes_per_edge * left <= whole)
    wait = tuning.proof_delay_per_pair * left**2
    is_vain = facts.is_divided or (facts.is_wide and facts.prices and is_large_mesh)
    share = by_size if facts.prices_will_rise else 1
    yield frontier._replace(wanted=may_prove and not is_vain, delay=wait, share=share, view=view)
    yield EngineRow(
        "bounded.BoundedSearch",
        2 * tree if is_main and not suits_linear else tree,  # with the part of branch and cut
        may_prove,
        wait,
        # Above degree 3 matchings are slow, and prove little but graphs without short cycles.
        share=tuning.least_share if is_loose and is_mesh else beside_prices,
        trial=(bounded_trial := tuning.bounded_trial_per_vertex * n),
        first_turn=tuning.turn if n <= tuning.bounded_first_vertices else 0,
        split_after=tuning.split_after,
        view=view,
    )
    delay = tuning.delay(tuning.tour_help_delay_per_vertex * n) + 2 * greedy
    for engine in ("finder.TourFinder", "learning.LearningSearch"):
        share = beside_prices if is_cubic else 1
        yield EngineRow(engine, tree // 2, not facts.has_tour, delay, share, trial)
    is_past_root = facts.prices and not facts.prices_will_rise
    linear_trial = tuning.branching_trial_per_vertex * n if is_past_root else trial
    yield EngineRow(
        "linear.LinearSearch",
        tuning.tree_memory(facts.settings, problem, tuning.linear_memory_factor),
        may_prove and suits_linear,
        max(wait, tuning.delay(tuning.linear_delay_per_vertex * n)),
        trial=0 if facts.is_wide and not is_mesh else linear_trial,  # weak on expanders
        split_after=tuning.split_after,
        view=view,
    )
    delay = min(bounded_trial, tuning.most_first_order_delay)
    yield EngineRow("first_order.FirstOrderBound", whole, is_large_mesh, delay)
    delay, share = (0, 1) if is_large_mesh else (trial, tuning.small_mesh_windows_share)
    wanted = is_mesh and bool(facts.prices)
    yield EngineRow("frontier.WindowSearch", tree, wanted, delay, share, trial)


def _frontier(facts: Facts, tuning: Tuning) -> EngineRow:
    """It gets the memory that two tree searches and the engines that seek a first tour leave."""
    memory = facts.settings.memory - 3 * tuning.tree_memory(facts.settings, facts.problem)
    trial = tuning.trial_per_vertex * facts.problem.n if facts.prices else 0
    return EngineRow("frontier.FrontierSearch", memory, trial=trial, prices=facts.prices)


def _route(facts: Facts, tuning: Tuning) -> Iterator[EngineRow]:
    if isinstance(facts.problem, OneWayProblem):
        yield EngineRow("linear.routes.one_way.OneWaySearch", facts.settings.memory)
        return
    whole, trial = facts.settings.memory, tuning.route_trial_per_vertex * facts.problem.n
    memory = tuning.route_linear_memory * whole
    yield EngineRow(
        "linear.routes.RouteSearch", memory, trial=trial, split_after=tuning.split_after
    )
    memory, delay = tuning.route_exchange_memory * whole, tuning.route_exchange_delay
    yield EngineRow("exchange.routes.RouteExchange", memory, facts.has_tour, delay, trial=trial)
    delay = tuning.route_frontier_delay
    yield _frontier(facts, tuning)._replace(wanted=not facts.is_wide, delay=delay)


def _any_tour(facts: Facts, tuning: Tuning) -> Iterator[EngineRow]:
    given, n, whole = facts.given.problem, facts.problem.n, facts.settings.memory
    size = max(given.n * given.n.bit_length(), given.m)
    delay = int(tuning.finder_alone_per_vertex * size / tuning.finder_share)
    is_whole, memory = not facts.is_divided, tuning.any_tour_memory * whole
    yield EngineRow(
        "walk.TourSearch",
        whole,
        delay=delay + tuning.walk_delay_per_vertex * n,
        share=tuning.walk_share if is_whole else tuning.divided_walk_share,
        first_turn=tuning.walk_first_turn if n <= tuning.walk_first_vertices else 0,
        split_after=tuning.walk_split_after_per_vertex * given.n,
        view=facts.given,  # since its subproblems name the edges of that
    )
    view = None if n < tuning.worth_a_restart * given.n else facts.restricted
    share, trial = tuning.finder_share, tuning.trial_per_vertex * n
    yield EngineRow("finder.TourFinder", whole, is_whole, share=share, trial=trial, view=view)
    yield EngineRow("pieces.PieceSearch", whole, not facts.is_piece, delay)
    yield EngineRow("frontier.FrontierSearch", memory, is_whole, delay)
    delay += tuning.learning_delay_per_vertex * n
    yield EngineRow("learning.LearningSearch", memory, is_whole, delay)


def _count(facts: Facts, tuning: Tuning) -> Iterator[EngineRow]:
    memory, share = facts.settings.memory, tuning.counting_walk_share
    yield EngineRow("walk.TourCounter", memory, share=share, first_turn=tuning.walk_first_turn)
    yield EngineRow("frontier.FrontierCounter", memory)
