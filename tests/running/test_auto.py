import random

import pytest
from oracle import all_tours, is_tour, optimum
from reduced import weighted
from samples import random_problem, run_engine

from cubictsp._engines.bounded import BoundedSearch
from cubictsp._engines.frontier import FrontierSearch
from cubictsp._engines.interface import ROOT, Settings
from cubictsp._engines.parts import Part
from cubictsp._engines.walk import TourCounter
from cubictsp._kernel.presolve import presolve
from cubictsp._model.problem import INFINITY
from cubictsp._running.auto import cheapest, counting, lineup
from cubictsp._running.auto.cheapest import CheapestSearch
from cubictsp._running.auto.counting import AutoCounter
from cubictsp._running.auto.handover import Handover, Tree


@pytest.fixture
def eager(monkeypatch):
    """Bring in every engine, and allow splits, from the start and in short turns."""
    for name in ("_LINEAR_DELAY", "_SEEKER_DELAY", "_LEAST_DELAY", "_NARROW_WORK"):
        monkeypatch.setattr(lineup, name, 0)
    monkeypatch.setattr(lineup, "_TRIAL", 10)
    monkeypatch.setattr(lineup, "_BOUNDED_TRIAL", 10)
    monkeypatch.setattr(cheapest, "_LEAST_WORK_TO_SPLIT", 0)
    monkeypatch.setattr(cheapest, "_TURN_WORK", 200)


def test_cheapest_tours_of_small_problems():
    for seed in range(300):
        problem = random_problem(seed)
        assert run_engine(CheapestSearch(problem, Settings()), problem) == optimum(problem)


@pytest.mark.parametrize("threads", [1, 3])
def test_all_engines_at_once(eager, threads):
    for seed in range(6):
        problem = weighted("sphere", 80, seed)
        expected = run_engine(FrontierSearch(problem, Settings()), problem)
        assert run_engine(CheapestSearch(problem, Settings(threads=threads)), problem) == expected


@pytest.mark.parametrize("tree", Tree)
@pytest.mark.parametrize("seed", range(2))
def test_splitting_and_resuming_lose_nothing(eager, monkeypatch, tree, seed):
    problem, rng = weighted("petersen", 38 + 4 * seed, seed), random.Random(seed)
    expected = run_engine(FrontierSearch(problem, Settings()), problem)
    # Only this tree search is left with the memory to work.
    monkeypatch.setattr(lineup.Lineup, "_sweep_settings", lambda self: Settings(memory=1000))
    other = "linear" if tree is Tree.BOUNDED else "bounded"
    monkeypatch.setattr(f"cubictsp._engines.{other}.search.BYTES_PER_VERTEX", 2**40)
    monkeypatch.setattr(lineup.Lineup, "is_complete", True)
    waiting, best, handovers = [ROOT], INFINITY, 0
    while waiting:
        engine = CheapestSearch(problem, Settings(), waiting.pop())
        while True:
            report = engine.advance(500, best)
            if report.tour is not None:
                assert is_tour(problem, report.tour)
                best = problem.cost(report.tour)
            assert min(report.whole_bound, best) <= expected
            if report.finished:
                break
            if handovers < 6 and rng.random() < 0.8 and (given := engine.split()):
                waiting += [given, *engine.open_subproblems()]
                handovers += 1
                break
    assert best == expected
    assert handovers


def test_a_handover_reads_back_as_written():
    presolved = presolve(weighted("sphere", 100))
    parts = [Part(-INFINITY, ()), Part(-7, (3, 10)), Part(10**12, (8,))]
    handover = Handover(Tree.LINEAR, True, parts)
    assert Handover.read(handover.write(presolved), presolved) == handover


def test_an_engine_short_of_memory_gives_way_to_another(monkeypatch):
    problem = weighted("petersen", 42)
    monkeypatch.setattr(lineup.Lineup, "_sweep_settings", lambda self: Settings(memory=1000))
    engine = CheapestSearch(problem, Settings())
    assert run_engine(engine, problem) == run_engine(BoundedSearch(problem, Settings()), problem)
    assert engine.name == "bounded"


def test_counts_of_small_problems(monkeypatch):
    monkeypatch.setattr(counting, "_OPENING_WORK", 0)
    for seed in range(300):
        problem = random_problem(seed)
        report = AutoCounter(problem, Settings()).advance(INFINITY)
        assert (report.finished, report.count) == (True, len(all_tours(problem)))


def test_counting_branches_when_tables_do_not_fit_and_can_stop_anywhere(monkeypatch):
    monkeypatch.setattr(counting, "_MOST_WORK_BEFORE_BRANCHING", 1)
    problem, rng = weighted("random", 80), random.Random(0)
    waiting, total, engines = [ROOT], 0, 0
    while waiting:
        engine = AutoCounter(problem, Settings(memory=200_000), waiting.pop())
        engines += 1
        report = engine.advance(rng.choice([100_000, 1_000_000]))
        total += report.count
        waiting += [*filter(None, [engine.split()]), *engine.open_subproblems()]
    assert total == TourCounter(problem, Settings()).advance(INFINITY).count
    assert engines > 3
