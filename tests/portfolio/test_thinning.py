"""Dense problems, which the scheduler thins while it works on them."""

import csv
import random
from itertools import product

import naive
import numpy as np
import pytest
from mixed_graphs import complete_problem, mixed_problem
from oracle import all_tours, optimum, tour_cost
from samples import data_path, run_engine
from scheduled import EAGER, scheduled

import cubictsp
from cubictsp._engines.interface import Settings
from cubictsp._engines.one_tree import OneTreeBound
from cubictsp._kernel.thinning import Thinning
from cubictsp._model.problem import INFINITY, WEIGHT_LIMIT
from cubictsp._model.reduced import Reduced
from cubictsp._model.subproblem import Subproblem
from cubictsp._portfolio.methods import auto
from cubictsp._running import Options, monitor
from cubictsp._running.run import run

ALWAYS = EAGER._replace(dense_edges_per_vertex=0, worth_thinning=1)


@pytest.fixture
def sizes(monkeypatch):
    """The edges that each thinning has left."""
    left, thinner = [], Thinning.thinner

    def spy(self, view, *arguments):
        new = thinner(self, view, *arguments)
        left.extend([new.problem.m] if new and new is not view else [])
        return new

    monkeypatch.setattr(Thinning, "thinner", spy)
    return left


def test_every_tour_below_the_cutoff_stays_and_so_does_the_best():
    """Keeping just an optimal one would not do: the workers must all keep the same one."""
    lost = 0
    for seed in range(300):
        problem = mixed_problem(seed)
        costs = {tour: tour_cost(problem, tour) for tour in all_tours(problem)}
        if not costs:
            continue
        best = sorted(costs, key=costs.get)[min(seed % 4, len(costs) - 1)]
        whole = Reduced.to(problem, Subproblem())
        bounds = OneTreeBound(problem, Settings()).advance(INFINITY).edge_bounds
        view = Thinning(whole, bounds, 1).thinner(whole, costs[best], np.array(list(best)))
        assert view is not whole
        kept = set()
        for tour in all_tours(view.problem):
            lifted = view.lift(np.array(list(tour), np.int32))
            assert set(view.reduced_tour(lifted)) == tour
            kept.add(frozenset(lifted.tolist()))
        assert kept >= {best, *(tour for tour in costs if costs[tour] < costs[best])}
        lost += len(costs) - len(kept)
    assert lost > 1000


def test_small_problems_thinned_at_every_chance():
    for seed in range(400):
        problem = mixed_problem(seed)
        assert run_engine(scheduled(problem, tuning=ALWAYS), problem) == optimum(problem)


def test_workers_with_different_cutoffs_find_the_optimum_between_them(sizes):
    for seed in range(4):
        problem, rng = complete_problem(24, seed, directed=seed % 2), random.Random(seed)
        expected = run_engine(scheduled(problem, only=["linear"]), problem)
        free = np.flatnonzero(problem.forced == 0)
        edges = rng.sample(free[problem.weights[free].argsort()[:30]].tolist(), 2)
        found = []
        for decisions in product(*((2 * edge, 2 * edge + 1) for edge in edges)):
            subproblem = Subproblem(-INFINITY, decisions, (), "linear")
            search = scheduled(problem, Settings(is_main=False), [subproblem], tuning=ALWAYS)
            report = search.advance(INFINITY, expected + rng.choice([1, 30, 200]))
            assert report.finished
            found += [] if report.tour is None else [problem.cost(report.tour)]
        assert min(found) == expected
    assert len(set(sizes)) > 2


def test_a_run_in_pieces_on_several_workers(tmp_path, monkeypatch, sizes):
    monkeypatch.setattr(monitor, "PROGRESS_SECONDS", 0)
    problem, method = complete_problem(40, 1, directed=True), auto(tuning=EAGER)
    expected = run([problem], auto(), Options()).cost
    assert 0 < min(sizes) < problem.m / 3
    for piece in range(1, 100):
        stop = naive.stop_after(2 * piece)
        options = Options(checkpoint=tmp_path / "run.json", workers=1 + piece % 3, progress=stop)
        outcome = run([problem], method, options)
        assert outcome.bound <= expected
        if outcome.finished:
            break
    assert piece > 1 and outcome.finished and outcome.cost == expected


def test_no_proof_begins_on_more_edges_than_memory_allows():
    problem = complete_problem(60, 0)
    search = scheduled(problem, Settings(memory=1_000_000), only=["linear"])
    report = search.advance(INFINITY)
    assert report.gave_up and not report.work_by_engine


def test_published_optima_of_tsplib():
    answers = data_path("data/tsplib/answers.tsv")
    for row in csv.DictReader(answers.read_text().splitlines(), delimiter="\t"):
        result = cubictsp.solve(answers.with_name(row["file"]))
        assert (result.status, result.cost) == ("optimal", int(row["optimum"])), row["file"]


@pytest.mark.parametrize("directed", [False, True])
def test_weights_at_the_limit(directed):
    """Raised alike, or on edges that the best tour avoids, they leave that tour the best."""
    problem = complete_problem(30, 2, directed)
    best = run([problem], auto(), Options()).tour
    is_free, room = problem.forced == 0, WEIGHT_LIMIT - 2 * int(problem.weights.sum())
    one_edge = np.arange(problem.m) == np.setdiff1d(np.arange(problem.m), best)[0]
    avoided = np.random.default_rng(0).random(problem.m) < 0.8
    avoided[best] = False
    for raised, sign in ((is_free, 1), (is_free, -1), (one_edge, 1), (avoided, 1)):
        heavy = problem.with_weights(problem.weights + raised * sign * (room // raised.sum()))
        assert run_engine(scheduled(heavy), heavy) == heavy.cost(best)
