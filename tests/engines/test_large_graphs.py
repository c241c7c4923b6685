"""The engines for large meshes: the first-order bound and the windows."""

import networkx as nx
import numpy as np
import pytest
from oracle import all_tours, is_tour, optimum, tour_cost
from reduced import cheapest_two_factor, reduced_mixed_problems, reduced_problems, weighted
from samples import run_engine
from scheduled import scheduled
from scipy.optimize import linprog

from cubictsp._engines.first_order import FirstOrderBound, engine
from cubictsp._engines.first_order.clusters import violated_cuts
from cubictsp._engines.frontier import WindowSearch, windows
from cubictsp._engines.frontier.cycles import Cycles
from cubictsp._engines.interface import Report, Settings
from cubictsp._generators import generate
from cubictsp._kernel.locality import Balls, is_local
from cubictsp._kernel.presolve import presolve
from cubictsp._kernel.primal_dual import Iteration
from cubictsp._model.cuts import Cuts
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._portfolio.tuning import Tuning

SMALL = reduced_problems(15) + reduced_mixed_problems(15)


@pytest.fixture(autouse=True)
def few_rounds(monkeypatch):
    monkeypatch.setattr(engine, "_BOUNDS_PER_PRICES", (2,))
    monkeypatch.setattr(windows, "_VAIN_LEVELS", 2)


def first_order_prices(problem):
    return FirstOrderBound(problem, Settings()).advance(INFINITY).prices


def tours_of_windows(problem, adopted=None):
    search, tours = WindowSearch(problem, Settings()), []
    search.adopt(Report(0, adopted, prices=first_order_prices(problem)))
    while not (report := search.advance(100_000)).gave_up:
        tours += [] if report.tour is None else [report.tour]
    return tours + ([] if report.tour is None else [report.tour])


def cycle_count(problem, edges):
    graph = nx.MultiGraph(problem.ends.reshape(-1, 2)[edges].tolist())
    assert len(graph) == problem.n and {degree for _, degree in graph.degree} == {2}
    return nx.number_connected_components(graph)


def test_gradient_steps_approach_the_optimum_of_the_program():
    rng = np.random.default_rng(0)
    matrix = rng.integers(-1, 3, (12, 20)).astype(np.int32)
    point, costs = rng.random(20) < 0.5, rng.normal(size=20).astype(np.float32)
    sides = (matrix @ point).astype(np.int32)
    rows, columns = np.nonzero(matrix)
    starts = rows.searchsorted(range(13)).astype(np.int32)
    cuts = Cuts(starts, np.int32(columns), matrix[rows, columns], sides, np.zeros(12), [None] * 12)
    values, duals = np.zeros(20, np.float32), np.zeros(12, np.float32)
    for _ in range(20):
        Iteration(cuts, 4, costs, np.zeros(20, np.float32), 1, values, duals).advance(3000)
    best = linprog(costs, -matrix[4:], -sides[4:], matrix[:4], sides[:4], (0, 1)).fun
    assert costs @ values == pytest.approx(best, abs=0.01)
    assert sides @ duals + (costs - duals @ matrix).clip(max=0).sum() == pytest.approx(
        best, abs=0.01
    )


def test_cuts_are_violated_by_the_values_and_by_no_tour():
    kinds = set()
    for seed, problem in enumerate(SMALL):
        values = np.random.default_rng(seed).choice(np.float32([0, 0, 0.5, 1]), problem.m)
        cuts = violated_cuts(problem, values, 20)
        assert (cuts.excess(values) < 0).all()
        for tour in all_tours(problem):
            assert (cuts.excess(np.isin(np.arange(problem.m), list(tour))) >= 0).all()
        kinds |= set(cuts.kinds.tolist())
    assert len(kinds) == 2


def test_no_tour_is_below_the_bound():
    for problem in SMALL:
        if (best := optimum(problem)) is not None:
            assert FirstOrderBound(problem, Settings()).advance(INFINITY).bound <= best


def test_the_bound_of_a_planar_graph_beats_the_two_factor():
    problem = presolve(weighted("sphere", 1000)).problem
    assert first_order_prices(problem).bound > cheapest_two_factor(problem).cost


def test_a_window_keeps_the_cycles_that_it_touches():
    problem, rng = presolve(weighted("sphere", 200)).problem, np.random.default_rng(0)
    factor = Cycles(problem, cheapest_two_factor(problem).edges)
    for centre in rng.integers(problem.n, size=30).tolist():
        window, used = factor.window(Balls(problem).around(centre, 50)), np.flatnonzero(factor.used)
        other = cheapest_two_factor(
            window.problem.with_weights(rng.integers(99, size=window.problem.m))
        )
        before = cycle_count(problem, used) - cycle_count(window.problem, window.edges)
        factor.replace(window, other.edges)
        after = cycle_count(problem, np.flatnonzero(factor.used))
        assert after == factor.numbers().max() + 1
        assert after - cycle_count(window.problem, other.edges) == before


def test_windows_give_only_tours_on_small_multigraphs():
    improved = 0
    for problem in SMALL:
        if tours := sorted(all_tours(problem), key=lambda tour: -tour_cost(problem, tour)):
            found = tours_of_windows(problem, np.int32(list(tours[0])))
            assert found and all(is_tour(problem, tour) for tour in found)
            improved += problem.cost(found[-1]) < tour_cost(problem, tours[0])
    assert improved > 10


@pytest.mark.parametrize(("family", "n"), [("sphere", 300), ("grid", 144)])
def test_windows_come_close_to_the_optimum(family, n):
    problem = presolve(weighted(family, n, seed=1)).problem
    tours, best = tours_of_windows(problem), run_engine(scheduled(problem), problem)
    assert all(is_tour(problem, tour) for tour in tours)
    assert best <= problem.cost(tours[-1]) <= 1.005 * best


def test_the_scheduler_hands_on_prices_and_tours():
    problem = weighted("sphere", 400)
    tuning = Tuning(least_large_mesh_vertices=0)
    search = scheduled(problem, tuning=tuning)
    assert run_engine(search, problem) == run_engine(scheduled(problem), problem)
    assert search.counters()["windows_improved"] > 0


def test_a_mesh_is_local_with_or_without_a_hub_and_a_random_graph_is_not():
    n = 2000
    for family in ("sphere", "random"):
        pairs = generate(family, n).tolist()
        assert is_local(Problem.of(n, pairs)) == (family == "sphere")
        with_hub = Problem.of(n + 1, pairs + [(v, n) for v in range(n)])
        assert is_local(with_hub) == (family == "sphere")
