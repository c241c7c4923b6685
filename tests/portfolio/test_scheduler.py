"""The scheduler on real engines: answers, each engine alone, and what passes between them."""

import logging
from pkgutil import resolve_name

import pytest
from oracle import all_tours, optimum
from reduced import weighted
from samples import random_problem, run_engine
from scheduled import EAGER, give_little_memory, scheduled

import cubictsp
from cubictsp._engines.bounded import BoundedSearch
from cubictsp._engines.frontier import FrontierSearch
from cubictsp._engines.interface import Goal, Settings
from cubictsp._model.problem import INFINITY, CubicProblem, Problem
from cubictsp._model.reduced import Reduced
from cubictsp._portfolio.methods import auto
from cubictsp._portfolio.table import Facts, all_rows
from cubictsp._portfolio.tuning import TUNING
from cubictsp._running import Options
from cubictsp._running.run import run
from cubictsp._running.threads import ThreadPool


def test_cheapest_tours_of_small_problems():
    for seed in range(300):
        problem = random_problem(seed)
        assert run_engine(scheduled(problem), problem) == optimum(problem)


def test_counts_of_small_problems():
    for seed in range(300):
        problem = random_problem(seed)
        report = scheduled(problem, counts=True, tuning=EAGER).advance(INFINITY)
        assert (report.finished, report.count) == (True, len(all_tours(problem)))


@pytest.mark.parametrize("threads", [1, 3])
def test_all_engines_at_once(threads):
    pool = ThreadPool(threads)
    for seed in range(6):
        problem = weighted("sphere", 80, seed)
        expected = run_engine(FrontierSearch(problem, Settings()), problem)
        search = scheduled(problem, Settings(threads=pool), tuning=EAGER)
        assert run_engine(search, problem) == expected
    pool.close()


@pytest.mark.parametrize(
    ("engine", "goal"),
    [
        *((engine, Goal.CHEAPEST) for engine in ("bounded", "frontier", "linear")),
        *((engine, Goal.ANY) for engine in ("frontier", "learning", "walk")),
        *((engine, Goal.COUNT) for engine in ("frontier", "walk")),
    ],
)
def test_an_engine_runs_alone(engine, goal):
    problem = weighted("petersen", 24)
    problem = problem.with_weights(problem.weights * (goal is Goal.CHEAPEST))
    outcome = run([problem], auto(goal is Goal.COUNT, only=[engine]), Options())
    assert outcome.engine.startswith(engine)
    if goal is Goal.COUNT:
        assert outcome.count == len(all_tours(problem))
    else:
        assert outcome.cost == optimum(problem)


@pytest.mark.parametrize("goal", Goal)
def test_each_row_names_an_engine_that_takes_its_question(goal):
    view = Reduced.unchanged(weighted("petersen", 24))
    rows = list(all_rows(Facts(goal, Settings(), view, view), TUNING))
    assert len({row.engine for row in rows}) == len(rows) > 1
    for row in rows:
        assert goal in resolve_name(f"cubictsp._engines.{row.engine}").goals


def test_an_engine_short_of_memory_gives_way_to_another(monkeypatch):
    give_little_memory(monkeypatch, "frontier")
    problem = weighted("petersen", 42)
    search = scheduled(problem)
    assert run_engine(search, problem) == run_engine(BoundedSearch(problem, Settings()), problem)
    assert search.name == "bounded"


def test_the_prices_of_one_engine_reach_another(monkeypatch):
    adopted, adopt = [], FrontierSearch.adopt

    def spy(self, report):
        adopted.extend([report.prices] if report.prices else [])
        adopt(self, report)

    monkeypatch.setattr(FrontierSearch, "adopt", spy)
    problem = weighted("sphere", 200, seed=4)
    run_engine(scheduled(problem, only=["frontier", "linear"]), problem)
    assert adopted and all(prices.cuts for prices in adopted)


def test_a_problem_is_cubic_only_if_its_degrees_allow():
    star = [(0, leaf) for leaf in range(1, 5)]
    assert type(Problem.of(4, star[:3])) is CubicProblem
    assert type(Problem.of(5, star)) is Problem
    with pytest.raises(ValueError, match="vertex 0 of a cubic problem has degree 4"):
        CubicProblem.of(5, star)


def test_the_log_tells_of_engines_tours_bounds_and_work(caplog):
    problem = weighted("sphere", 200, seed=4)
    edges = zip(problem.ends[::2], problem.ends[1::2], 10 * problem.weights + 5, strict=True)
    with caplog.at_level(logging.INFO, "cubictsp"):
        result = cubictsp.solve(list(edges))
    for line in (
        "bounded has begun",
        f"tour of cost {result.cost}, by",
        "s: bound ",
        "bounded did",
    ):
        assert line in caplog.text
    assert f"proved by {result.stats['engine']}" in caplog.text
