"""The real engines, split, stopped and resumed, against runs that were left alone."""

import itertools

import naive
import pytest
from oracle import all_tours, optimum
from samples import random_problem

from cubictsp._engines.walk import TourCounter
from cubictsp._portfolio.methods import METHODS, Method, Strategy, auto
from cubictsp._running import Options, executors, monitor
from cubictsp._running.run import run

COUNT_BY_SEARCH = Method("count", (Strategy("auto-count", TourCounter),), counts=True)
ALL_METHODS = {**METHODS, "count": auto(counts=True), "count by search": COUNT_BY_SEARCH}
each_method = pytest.mark.parametrize("method", ALL_METHODS.values(), ids=list(ALL_METHODS))


@pytest.fixture(autouse=True)
def tiny_slices(monkeypatch):
    monkeypatch.setattr(executors.Executor, "longest_slice", lambda self: 5000)
    monkeypatch.setattr(monitor, "PROGRESS_SECONDS", 0)


def answer(outcome, method):
    assert outcome.finished
    return outcome.count if method.counts else outcome.cost


@each_method
def test_threads_give_the_oracles_answer(method):
    for seed in range(20):
        problem = random_problem(seed, least=14, most=20)
        expected = len(all_tours(problem)) if method.counts else optimum(problem)
        assert answer(run([problem], method, Options(workers=3)), method) == expected


@each_method
@pytest.mark.parametrize("scale", [0, 1], ids=["unweighted", "weighted"])
def test_a_run_in_pieces_gives_the_answer_of_an_unbroken_one(method, scale, tmp_path):
    graph = naive.weighted_graph(40)
    problems = [graph.with_weights(graph.weights * scale)]
    # The pieces grow, since an engine with tables may have to start again each time.
    for piece, workers in enumerate(itertools.cycle([1, 3, 2])):
        options = Options(
            workers=workers, checkpoint=tmp_path / "run.json", progress=naive.stop_after(2**piece)
        )
        if (outcome := run(problems, method, options)).finished:
            break
    plain = COUNT_BY_SEARCH if method.counts else METHODS["simple"]
    assert answer(outcome, method) == answer(run(problems, plain, Options()), plain)
