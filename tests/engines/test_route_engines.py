"""The engines for routes, on problems that have every kind of link."""

import json

import numpy as np
import pytest
from oracle import tour_cost
from samples import outcome
from scheduled import scheduled
from small_routes import all_routes, random_route

from cubictsp._engines.exchange.routes import RouteExchange
from cubictsp._engines.interface import Settings
from cubictsp._engines.linear.routes import RouteSearch, search
from cubictsp._engines.route_making import first_route, rounded_route
from cubictsp._generators import generate
from cubictsp._kernel.degree_bound import degree_bound
from cubictsp._kernel.tour_check import is_tour
from cubictsp._model.problem import INFINITY
from cubictsp._model.route_problem import RouteProblem
from cubictsp._model.subproblem import Subproblem
from cubictsp._portfolio.methods import auto
from cubictsp._portfolio.tuning import Tuning
from cubictsp._running import Options, monitor
from cubictsp._running.run import run


def reports_of(engine, cutoff=INFINITY):
    reports = [engine.advance(100_000, cutoff)]
    while not reports[-1].finished and not reports[-1].gave_up:
        reports.append(engine.advance(100_000, cutoff))
    return reports


def tours_in(reports):
    return [report.tour for report in reports if report.tour is not None]


def grid_route(seed, n=49):
    rng = np.random.default_rng(seed)
    pairs, required = generate("grid", n)[:, :2], rng.random(n) < (0.8 if seed % 2 else 1)
    lengths, is_inner = rng.integers(30, 60, len(pairs)), required[pairs].all(axis=1)
    once = lengths + is_inner * (rng.random(len(pairs)) < 0.1) * rng.integers(-90, 40, len(pairs))
    forced = np.flatnonzero(is_inner)[: seed % 3]
    return RouteProblem.of_links(pairs, np.column_stack([once, 2 * lengths]), required, forced)


def test_the_check_and_the_quick_routes_agree_with_brute_force():
    for seed in range(60):
        problem, rng = random_route(seed), np.random.default_rng(seed)
        routes = set(all_routes(problem))
        assert degree_bound(problem) <= min(tour_cost(problem, route) for route in routes)
        made = outcome(first_route(problem)), outcome(rounded_route(problem, rng.random(problem.m)))
        assert {frozenset(route.tolist()) for route in made} <= routes
        for route in list(routes)[:5]:
            for edges in (route, *(route ^ {edge} for edge in range(problem.m))):
                assert is_tour(problem, np.array([*edges], np.int32)) == (edges in routes)


@pytest.mark.parametrize("is_rough", [False, True])
def test_bounds_prices_and_subproblems_agree_with_brute_force(is_rough, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_ROUGH_VERTICES", 0 if is_rough else 99)
    for seed in range(50 * is_rough, 50 * is_rough + 50):
        problem = random_route(seed)
        costs = {route: tour_cost(problem, route) for route in all_routes(problem)}
        reports = reports_of(RouteSearch(problem, Settings(seed)))
        assert reports[-1].finished
        assert costs[frozenset(tours_in(reports)[-1].tolist())] == min(costs.values())
        assert max(report.bound for report in reports) <= min(costs.values())
        for prices in (report.prices for report in reports if report.prices):
            for route, cost in costs.items():
                used = np.bincount([*route], minlength=problem.m)
                slack = (prices.reduced * (used - (prices.reduced < 0))).sum()
                slack += prices.cut_duals @ prices.cuts.excess(used).astype(int)
                assert prices.cost_at(int(slack)) <= cost


def test_no_route_of_a_subproblem_is_lost():
    for seed in range(12):
        problem, edge = grid_route(seed), 9 + seed
        best = min(map(problem.cost, tours_in(reports_of(scheduled(problem, only=["frontier"])))))
        parts = [[Subproblem(decisions=(2 * edge + used,))] for used in (0, 1)]
        runs = [reports_of(RouteSearch(problem, Settings(seed), part), best + 1) for part in parts]
        found = tours_in(runs[0] + runs[1])
        assert all(is_tour(problem, tour) for tour in found)
        assert min(map(problem.cost, found)) == best


def test_exchanges_come_near_the_shortest_route():
    for seed in range(6):
        problem = grid_route(seed)
        best = problem.cost(tours_in(reports_of(RouteSearch(problem, Settings())))[-1])
        reports = reports_of(RouteExchange(problem, Settings(seed)))
        assert reports[-1].gave_up and all(is_tour(problem, tour) for tour in tours_in(reports))
        assert best <= problem.cost(tours_in(reports)[-1]) <= 1.02 * best


def test_the_engines_are_shown_each_others_routes(monkeypatch):
    adopted = []
    monkeypatch.setattr(RouteExchange, "adopt", lambda _, report: adopted.append(report.tour))
    problem, tuning = grid_route(0, 144), Tuning(route_exchange_delay=0)
    reports_of(scheduled(problem, only=["linear", "exchange"], tuning=tuning))
    tours = [tour for tour in adopted if tour is not None]
    assert tours and all(is_tour(problem, tour) for tour in tours)


def test_a_search_resumes_from_its_stored_subproblems(tmp_path, monkeypatch):
    monkeypatch.setattr(monitor, "PROGRESS_SECONDS", 0)
    method = auto(only=["linear"])
    for seed in range(20):  # most are settled without branching
        problem, saved = grid_route(seed, 144), tmp_path / f"{seed}.json"
        stop = Options(checkpoint=saved, progress=lambda now: now.counters.get("nodes", 0) > 1)
        if not run([problem], method, stop).finished:
            break
    assert json.loads(saved.read_text())["state"]["open"][0]["subproblems"][0]["code"]
    resumed = run([problem], method, Options(checkpoint=saved))
    assert resumed.finished and resumed.cost == run([problem], auto(), Options()).cost
