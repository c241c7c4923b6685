"""The engines: what each takes, and on what terms it gets work. A new engine is one more row."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property
from importlib import import_module
from math import inf
from typing import Any, TypeAlias

from cubictsp._engines.interface import Settings
from cubictsp._kernel.locality import is_local
from cubictsp._model.problem import CubicProblem, Problem
from cubictsp._model.route_problem import RouteProblem
from cubictsp._portfolio.tuning import Tuning


class Goal(Flag):
    """The kind of question."""

    CHEAPEST = auto()
    ANY = auto()  # all weights are 0
    COUNT = auto()
    ROUTE = auto()  # the cheapest tour of a `RouteProblem`

    @staticmethod
    def of(problem: Problem) -> "Goal":
        """Of a question that is no count."""
        if isinstance(problem, RouteProblem):
            return Goal.ROUTE
        return Goal.CHEAPEST if problem.weights.any() else Goal.ANY


@dataclass(eq=False, repr=False)
class Facts:
    """What is known so far. The terms of a row may depend on it."""

    tuning: Tuning
    settings: Settings
    input_n: int
    n: int  # after presolve, once that has run
    input_m: int = 0
    has_tour: bool = False
    has_prices: bool = False
    is_wide: bool = False  # beyond the dynamic program: an expander, unless it is a mesh
    is_divided: bool = False
    # These too are of the presolved problem.
    m: int = 0
    most_degree: int = 0
    is_dense: bool = False

    def note(self, presolved: Problem) -> None:
        self.n, self.m = presolved.n, presolved.m
        self.most_degree = int(presolved.degrees.max(initial=0))
        is_thinnable = not isinstance(presolved, RouteProblem)
        self.is_dense = is_thinnable and self.tuning.is_dense(self.n, self.m)
        self._presolved = presolved

    @cached_property
    def is_local(self) -> bool:
        """With many short cycles. Terms ask this last, as it takes a while to tell."""
        return not self.is_dense and is_local(self._presolved)

    @property
    def is_mesh(self) -> bool:
        return self.n >= self.tuning.least_mesh_vertices and self.is_local

    def delay(self, per_vertex: int) -> int:
        return max(per_vertex * self.n, self.tuning.least_delay)

    def trial(self) -> int:
        return self.tuning.trial_per_vertex * self.n

    def tree_memory(self, factor: int = 1) -> int:
        whole, tuning = self.settings.memory, self.tuning
        needed = max(
            factor * tuning.tree_bytes_per_vertex * self.n, tuning.least_tree_memory * whole
        )
        return int(min(needed, tuning.most_tree_memory * whole)) if self.settings.is_main else whole

    def table_memory(self) -> int:
        """What two tree searches and the engines that help to a first tour leave."""
        return self.settings.memory - 3 * self.tree_memory()

    def edge_memory(self) -> int:
        part = self.tuning.dense_edge_memory if self.is_dense else self.tuning.sparse_edge_memory
        return int(self.settings.memory * (part if self.settings.is_main else 1))

    def suits_linear(self) -> bool:
        return self.n <= self.tuning.most_linear_vertices

    def is_large_mesh(self) -> bool:
        return self.n >= self.tuning.least_large_mesh_vertices and self.is_mesh

    def share_beside_windows(self) -> float:
        return self.tuning.least_share if self.has_prices and self.is_large_mesh() else 1

    def share_of_matchings(self) -> float:
        """Above degree 3 they are slow, and prove little but graphs without short cycles."""
        is_weak = self.is_loose() and self.is_local
        return self.tuning.least_share if is_weak else self.share_beside_windows()

    def is_loose(self) -> bool:
        return self.m - self.most_degree >= self.tuning.exchange_edges_per_vertex * self.n

    def suits_hub(self) -> bool:
        is_rest_cubic = 2 * (self.m - self.most_degree) <= 3 * (self.n - 1)
        return (
            self.most_degree >= self.tuning.least_hub_degree and is_rest_cubic and not self.is_local
        )

    def suits_exchange(self) -> bool:
        return self.is_dense or (self.is_loose() and self.has_tour and not self.is_large_mesh())

    def exchange_delay(self) -> int:
        delay = self.delay(self.tuning.exchange_delay_per_vertex)
        return 0 if self.is_dense else min(delay, self.tuning.most_exchange_delay)

    def after_greedy(self) -> int:
        return self.tuning.greedy_per_edge * self.m * self.is_dense

    def is_whole(self) -> bool:
        return not self.is_divided

    def has_shrunk(self) -> bool:
        return self.n < self.tuning.worth_a_restart * self.input_n

    def after_finder(self, per_vertex: int = 0) -> int:
        size = max(self.input_n * self.input_n.bit_length(), self.input_m)
        alone = self.tuning.finder_alone_per_vertex * size / self.tuning.finder_share
        return int(alone) + per_vertex * self.n


Term: TypeAlias = Callable[[Facts], float]


@dataclass(frozen=True, eq=False, repr=False)
class Row:
    """One use of an engine. Delays count the work that an engine with a full share has had."""

    name: str  # the engine's folder in `_engines`
    engine: str  # its class, from that folder
    goal: Goal
    graphs: type[Problem] = Problem
    presolved: bool = True  # whether it gets the presolved problem
    thins: bool = False  # whether it reports `edge_bounds`, and then leaves
    thinned: bool = False  # whether it waits for those, and gets a dense problem thinned by them
    divides: bool = False  # whether it gets a way to run the other rows on a piece
    # For a `Search`: the work of all engines after which it gives subproblems away.
    split_after: Term | None = None
    wanted: Callable[[Facts], bool] = lambda f: True  # it runs only while this holds
    restarts_on_prices: bool = False  # whenever better ones are found
    first_turn: Term = lambda f: 0  # work that it gets ahead of all others
    delay: Term = lambda f: 0
    share: Term = lambda f: 1
    trial: Term = lambda f: inf  # after this work, its share shrinks unless it does best
    memory: Callable[[Facts], int] = lambda f: f.settings.memory

    def takes(self, goal: Goal, problem: Problem) -> bool:
        return goal in self.goal and isinstance(problem, self.graphs)

    def build(self, *arguments: Any) -> Any:
        """Each engine is imported only when it is first built."""
        module, _, name = f"cubictsp._engines.{self.name}.{self.engine}".rpartition(".")
        return getattr(import_module(module), name)(*arguments)


_TOUR_HELP = Row(
    "finder",
    "TourFinder",
    Goal.CHEAPEST,
    wanted=lambda f: not f.has_tour,
    delay=lambda f: f.delay(f.tuning.tour_help_delay_per_vertex) + 2 * f.after_greedy(),
    share=lambda f: f.share_beside_windows() if f.most_degree <= 3 else 1,
    trial=Facts.trial,
    memory=lambda f: f.tree_memory() // 2,
)

# Of two that are due at once, the earlier row goes first.
ENGINES = (
    # The cheapest tour.
    Row(
        "hub",
        "HubSearch",
        Goal.CHEAPEST,
        divides=True,
        wanted=Facts.suits_hub,
        first_turn=lambda f: f.tuning.turn,
        delay=lambda f: -f.tuning.hub_head_start_per_vertex * f.n,
        trial=Facts.trial,
        memory=Facts.table_memory,  # it runs `frontier` itself
    ),
    Row(
        "exchange",
        "ExchangeSearch",
        Goal.CHEAPEST,
        wanted=Facts.suits_exchange,
        delay=Facts.exchange_delay,
        trial=lambda f: f.tuning.exchange_trial_per_pair * f.n**2,
        memory=Facts.edge_memory,
    ),
    Row(
        "one_tree",
        "OneTreeBound",
        Goal.CHEAPEST,
        thins=True,
        wanted=Facts.suits_exchange,
        delay=lambda f: f.exchange_delay() + f.after_greedy(),
        memory=Facts.edge_memory,
    ),
    Row(
        "frontier",
        "FrontierSearch",
        Goal.CHEAPEST,
        thinned=True,
        wanted=lambda f: f.is_whole() and not (f.is_wide and f.has_prices and f.is_large_mesh()),
        restarts_on_prices=True,
        trial=lambda f: f.trial() if f.has_prices else 0,
        memory=Facts.table_memory,
    ),
    Row(
        "bounded",
        "BoundedSearch",
        Goal.CHEAPEST,
        thinned=True,
        split_after=lambda f: f.tuning.split_after,
        first_turn=lambda f: f.tuning.turn * (f.n <= f.tuning.bounded_first_vertices),
        share=Facts.share_of_matchings,
        trial=lambda f: f.tuning.bounded_trial_per_vertex * f.n,
        memory=lambda f: (
            f.tree_memory() * (2 if f.settings.is_main and not f.suits_linear() else 1)
        ),
    ),
    _TOUR_HELP,
    replace(_TOUR_HELP, name="learning", engine="LearningSearch"),
    Row(
        "linear",
        "LinearSearch",
        Goal.CHEAPEST,
        thinned=True,
        split_after=lambda f: f.tuning.split_after,
        wanted=Facts.suits_linear,
        delay=lambda f: f.delay(f.tuning.linear_delay_per_vertex),
        trial=lambda f: 0 if f.is_wide and not f.is_mesh else f.trial(),  # weak on expanders
        memory=lambda f: f.tree_memory(2),
    ),
    Row(
        "first_order",
        "FirstOrderBound",
        Goal.CHEAPEST,
        wanted=Facts.is_large_mesh,
        delay=lambda f: min(
            f.tuning.bounded_trial_per_vertex * f.n, f.tuning.most_first_order_delay
        ),
    ),
    Row(
        "frontier",
        "WindowSearch",
        Goal.CHEAPEST,
        wanted=lambda f: f.has_prices and f.is_mesh,
        trial=Facts.trial,
        memory=Facts.tree_memory,
    ),
    # Routes.
    Row(
        "linear",
        "routes.RouteSearch",
        Goal.ROUTE,
        RouteProblem,
        split_after=lambda f: f.tuning.split_after,
        trial=lambda f: f.tuning.route_trial_per_vertex * f.n,
        memory=lambda f: f.settings.memory // 2,
    ),
    Row(
        "exchange",
        "routes.RouteExchange",
        Goal.ROUTE,
        RouteProblem,
        wanted=lambda f: f.has_tour,
        delay=lambda f: f.tuning.route_exchange_delay,
        trial=lambda f: f.tuning.route_trial_per_vertex * f.n,
        memory=lambda f: f.settings.memory // 4,
    ),
    Row(
        "frontier",
        "FrontierSearch",
        Goal.ROUTE,
        RouteProblem,
        wanted=lambda f: not f.is_wide,
        restarts_on_prices=True,
        delay=lambda f: f.tuning.route_frontier_delay,
        trial=lambda f: f.trial() if f.has_prices else 0,
        memory=Facts.table_memory,
    ),
    # Any tour.
    Row(
        "walk",
        "TourSearch",
        Goal.ANY,
        presolved=False,
        split_after=lambda f: f.tuning.walk_split_after_per_vertex * f.input_n,
        first_turn=lambda f: f.tuning.walk_first_turn * (f.n <= f.tuning.walk_first_vertices),
        delay=lambda f: f.after_finder(f.tuning.walk_delay_per_vertex),
        share=lambda f: f.tuning.divided_walk_share if f.is_divided else f.tuning.walk_share,
    ),
    Row(
        "finder",
        "TourFinder",
        Goal.ANY,
        presolved=False,
        wanted=lambda f: f.is_whole() and not f.has_shrunk(),
        share=lambda f: f.tuning.finder_share,
        trial=Facts.trial,
    ),
    Row("pieces", "PieceSearch", Goal.ANY, divides=True, delay=Facts.after_finder),
    Row(
        "frontier",
        "FrontierSearch",
        Goal.ANY,
        wanted=Facts.is_whole,
        delay=Facts.after_finder,
        memory=lambda f: f.settings.memory // 2,
    ),
    Row(
        "finder",
        "TourFinder",
        Goal.ANY,
        wanted=lambda f: f.is_whole() and f.has_shrunk(),
        share=lambda f: f.tuning.finder_share,
        trial=Facts.trial,
    ),
    Row(
        "learning",
        "LearningSearch",
        Goal.ANY,
        wanted=Facts.is_whole,
        delay=lambda f: f.after_finder(f.tuning.learning_delay_per_vertex),
        memory=lambda f: f.settings.memory // 2,
    ),
    # Counts.
    Row(
        "walk",
        "TourCounter",
        Goal.COUNT,
        first_turn=lambda f: f.tuning.walk_first_turn,
        share=lambda f: f.tuning.counting_walk_share,
    ),
    Row("frontier", "FrontierCounter", Goal.COUNT),
)

# These have trees of their own, so they run beside the scheduler and not under it.
CIRCUIT = Row("paper", "CircuitSearch", Goal.CHEAPEST | Goal.ANY, CubicProblem, presolved=False)
SIMPLE = replace(CIRCUIT, engine="SimpleSearch")
