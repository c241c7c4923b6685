from collections import Counter

import numpy as np
import pytest
from oracle import all_tours, is_tour, optimum, tour_cost
from reduced import (
    circuit_search,
    linear_prices,
    parity_prices,
    random_prices,
    reduced_mixed_problems,
    reduced_problems,
    weighted,
)
from samples import outcome, run_engine

from cubictsp._engines.frontier import FrontierCounter, FrontierSearch, ancestry, search, sweep
from cubictsp._engines.frontier.loads import plain_loads
from cubictsp._engines.frontier.order import Order
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.interface import Report, Settings, Threads
from cubictsp._engines.walk import TourCounter
from cubictsp._generators import generate
from cubictsp._model.cuts import Cuts
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._running.threads import ThreadPool


@pytest.fixture
def tiny_limits(monkeypatch):
    """Make small graphs go through beams, buckets, pieces and collection of the ancestry."""
    monkeypatch.setattr(search, "_FIRST_BEAM", 1)
    monkeypatch.setattr(sweep, "_BUCKET_ROWS", 2)
    monkeypatch.setattr(sweep, "_PIECE_ROWS", 16)
    monkeypatch.setattr(ancestry, "_SMALL", 4)


@pytest.fixture(params=[1, 3])
def threads(request):
    yield (pool := ThreadPool(request.param))
    pool.close()


def priced_search(problem, settings, prices):
    engine = FrontierSearch(problem, settings)
    engine.adopt(Report(0, prices=prices))
    return engine


def any_order(problem, seed):
    vertices = np.random.default_rng(seed).permutation(problem.n).astype(np.int32)
    return Order.of(problem, vertices, plain_loads(problem))


def to_the_end(engine):
    while not ((report := engine.advance(INFINITY)).finished or report.gave_up):
        pass
    return report


def count(engine):
    report = to_the_end(engine)
    assert report.finished
    return report.count


def test_optimum_without_prices():
    for problem in reduced_problems(100):
        assert run_engine(FrontierSearch(problem, Settings()), problem) == optimum(problem)


def test_any_prices_keep_the_optimum(tiny_limits, threads):
    for seed, problem in enumerate(reduced_problems(40)):
        engine = priced_search(problem, Settings(threads=threads), random_prices(problem, seed))
        assert run_engine(engine, problem) == optimum(problem)


def test_the_tightest_cutoff_drops_no_optimal_tour(tiny_limits):
    pruned = 0
    for seed, problem in enumerate(reduced_problems(30)):
        if (best := optimum(problem)) is None:
            continue
        for prices in filter(None, (random_prices(problem, seed), linear_prices(problem))):
            report = priced_search(problem, Settings(), prices).advance(INFINITY, best + 1)
            assert report.finished and problem.cost(report.tour) == best
            report = priced_search(problem, Settings(), prices).advance(INFINITY, best)
            assert report.finished and report.tour is None
            pruned += 1
    assert pruned > 30


def test_no_round_raises_the_bound_past_the_optimum(tiny_limits, monkeypatch):
    """No tour is found before an aim reaches it, and new orders take over between the rounds."""
    monkeypatch.setattr(search, "_LEAST_ORDER_WORK_PER_VERTEX", 1)
    monkeypatch.setattr(FrontierSearch, "_seek", lambda *_: iter(()))
    rises = 0
    for seed, problem in enumerate(reduced_problems(30, sizes=(12, 14))):
        tours = sorted(all_tours(problem), key=lambda tour: tour_cost(problem, tour))
        if not tours or (prices := parity_prices(problem, tours[-1], seed)) is None:
            continue
        best, reports = tour_cost(problem, tours[0]), [Report(0)]
        engine = priced_search(problem, Settings(seed), prices)
        while not reports[-1].finished:
            reports.append(engine.advance(1))
            assert reports[-1].bound <= best and not reports[-1].gave_up
        assert min(problem.cost(each.tour) for each in reports if each.tour is not None) == best
        rises += len({each.bound for each in reports}) - 3
    assert rises > 30


def test_any_degree(tiny_limits):
    for seed, problem in enumerate(reduced_mixed_problems(40)):
        best = optimum(problem)
        assert run_engine(FrontierSearch(problem, Settings()), problem) == best
        assert (
            run_engine(priced_search(problem, Settings(), linear_prices(problem)), problem) == best
        )
        assert count(FrontierCounter(problem, Settings(seed))) == len(all_tours(problem))


def test_hubs_that_cut_the_graph_into_pieces():
    """Two hubs, each joined to both ends and to the rest of two long paths."""
    k = 40
    paths = [(v, v + 1) for v in range(2 * k - 1) if v != k - 1]
    spokes = [(hub, v) for hub in (2 * k, 2 * k + 1) for v in range(2 * k)]
    assert count(FrontierCounter(Problem.of(2 * k + 2, paths + spokes), Settings())) == 4


def test_agrees_with_the_papers_search_on_middle_graphs():
    for problem in reduced_problems(25, sizes=(40, 50, 60)):
        engine = priced_search(problem, Settings(), linear_prices(problem))
        assert run_engine(engine, problem) == run_engine(circuit_search(problem), problem)


def test_prices_prune():
    problem = weighted("torus", 72)
    plain = FrontierSearch(problem, Settings())
    priced = priced_search(problem, Settings(), linear_prices(problem))
    assert run_engine(plain, problem) == run_engine(priced, problem)
    assert 4 * priced.counters()["states"] < plain.counters()["states"]


def test_counts(tiny_limits, threads):
    for problem in reduced_problems(60, keep_all_tours=True):
        assert count(FrontierCounter(problem, Settings(threads=threads))) == len(all_tours(problem))


def test_counts_while_the_pool_loses_threads(tiny_limits):
    """A pool lowers its count when the system refuses it a thread, whichever engine asked."""

    class Shrinking(Threads):
        def __init__(self, calls_before):
            self.count, self.calls_left = 3, calls_before

        def run_all(self, calls):
            self.calls_left -= 1
            self.count = 3 if self.calls_left > 0 else 2
            return super().run_all(calls)

    problem = weighted("random", 30)
    tours, steady = count(TourCounter(problem, Settings())), Shrinking(10**6)
    assert count(FrontierCounter(problem, Settings(threads=steady))) == tours
    for calls in range(1, 10**6 - steady.calls_left):
        assert count(FrontierCounter(problem, Settings(threads=Shrinking(calls)))) == tours


@pytest.mark.filterwarnings("error")
def test_the_effort_of_an_order_that_begins_at_a_hub_does_not_overflow():
    k = 1500
    wheel = Problem.of(k + 1, [pair for v in range(k) for pair in ((v, (v + 1) % k), (v, k))])
    steps = Order.of(wheel, np.arange(k, -1, -1, dtype=np.int32), plain_loads(wheel)).steps
    assert steps.width > k and np.isfinite(steps.effort)


def test_a_bad_order_with_keys_of_several_words_counts_the_same():
    problem = weighted("random", 28)
    plan = Plan(problem, any_order(problem, 0).steps, None)
    assert plan.key_words > 1
    swept = outcome(sweep.Sweep(plan, Settings(), Counter()).count())
    assert swept == count(TourCounter(problem, Settings()))


def test_counts_of_several_words():
    """A ring of k doubled edges has 2**k tours."""
    k = 300
    pairs = [(v, (v + 1) % (2 * k)) for v in range(2 * k) for _ in range(2 - v % 2)]
    assert count(FrontierCounter(Problem.of(2 * k, pairs), Settings())) == 2**k


def test_finds_one_of_the_three_tours_of_a_large_petersen_graph():
    problem = Problem.of(2010, generate("petersen", 2010))
    report = FrontierSearch(problem, Settings()).advance(INFINITY)
    assert report.finished and is_tour(problem, report.tour)


@pytest.mark.parametrize("engine", [FrontierSearch, FrontierCounter])
@pytest.mark.parametrize(("n", "memory"), [(80, 20_000), (3000, 1 << 30)])
def test_gives_up_for_want_of_memory_or_of_an_order(engine, n, memory):
    report = to_the_end(engine(weighted("random", n), Settings(memory=memory)))
    assert report.gave_up and not report.finished and not report.count


@pytest.mark.parametrize("engine", [FrontierSearch, FrontierCounter])
@pytest.mark.parametrize("limit", ["_MOST_ROWS", "_MOST_BUCKET_BYTES"])
def test_gives_up_before_its_indices_overflow(monkeypatch, engine, limit):
    problem, plenty = weighted("random", 60), Settings(memory=2**60)
    assert to_the_end(engine(problem, plenty)).finished
    monkeypatch.setattr(sweep, limit, 50)
    assert to_the_end(engine(problem, plenty)).gave_up


def test_an_order_whose_reverse_is_too_wide_is_used_one_way_only():
    """From its hub, a wheel has its whole rim in the frontier."""
    rim = 200
    pairs = [(v, (v + 1) % rim) for v in range(rim)] + [(v, rim) for v in range(rim)]
    weights = np.random.default_rng(0).integers(1, 1000, 2 * rim)
    problem = Problem.of(rim + 1, pairs, weights)
    order = Order.of(problem, np.arange(rim, -1, -1, dtype=np.int32), plain_loads(problem))
    with pytest.raises(ValueError, match="frontier"):
        Plan(problem, order.steps, None)
    sides, spokes = weights[:rim], weights[rim:]
    best = sides.sum() + (spokes + np.roll(spokes, -1) - sides).min()
    prices = Prices.of(problem, 1, np.zeros(rim + 1, np.int64), Cuts.none(), np.zeros(0, np.int64))
    assert run_engine(priced_search(problem, Settings(), prices), problem) == best
