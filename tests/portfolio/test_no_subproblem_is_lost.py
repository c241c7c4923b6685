"""A dropped subproblem would mean a wrong "optimal", "no tour" or count.

So these tests hide the answer in each subproblem in turn, and keep the books on every tour while
searches are split, written down and resumed.
"""

import random
from itertools import product

import pytest
from oracle import is_tour, tour_cost
from reduced import weighted
from samples import run_engine
from scheduled import EAGER, give_little_memory, scheduled

from cubictsp._engines.interface import Settings
from cubictsp._engines.walk import TourCounter, list_tours
from cubictsp._kernel.presolve import presolve
from cubictsp._model.problem import INFINITY
from cubictsp._model.subproblem import WHOLE, Branch, Subproblem
from cubictsp._portfolio.methods import METHODS, auto
from cubictsp._running import stored_subproblems
from cubictsp._running.ledger import Account, Bundle


def all_tours(problem):
    """These graphs are too large for the oracle, and the plain search is held to it elsewhere."""
    return {frozenset(tour.tolist()) for tour in list_tours(problem)}


HELPER = Settings(is_main=False)
# Presolve leaves these graphs as they are, so the tours of the input are those that are searched.
TORUS = weighted("torus", 32)
TOURS = {tour: tour_cost(TORUS, tour) for tour in all_tours(TORUS)}
THREE_TOURS = weighted("petersen", 42)


def unweighted(problem):
    return problem.with_weights(0 * problem.weights)


def holders(tour, subproblems):
    """The floor of each subproblem or branch that holds the tour. Shares no code with those."""
    return [
        each.floor
        for each in subproblems
        for decisions in [each.decisions, *((*each.decisions[:at], d) for at, d in each.branches)]
        if all((decision // 2 in tour) == decision % 2 for decision in decisions)
    ]


def stored(problem, subproblems, method=METHODS["auto"], is_main=False):
    """What a checkpoint gives back for one bundle."""
    account = Account(0, problem, method.strategies[0])
    codes = stored_subproblems.encode(account, Bundle(-INFINITY, subproblems, is_main))
    return [each for code in codes for each in stored_subproblems.decode(account, code)]


@pytest.mark.parametrize("search", ["bounded", "linear"])
def test_the_optimum_is_found_in_whichever_subproblem_it_lies(search):
    cases = list(product((0, 1), (34, 35), (80, 81)))
    for seed in range(12):
        rng = random.Random(seed)
        chosen = rng.sample(cases, 4)
        subproblems = [Subproblem(rng.randrange(9000), case, (), search) for case in chosen]
        expected = min(cost for tour, cost in TOURS.items() if holders(tour, subproblems))
        engine = scheduled(TORUS, HELPER, stored(TORUS, subproblems))
        assert run_engine(engine, TORUS) == expected
        assert engine.name == search


@pytest.mark.parametrize("only", [(), ("walk",), ("walk", "frontier"), ("walk", "learning")])
def test_a_tour_is_found_in_whichever_open_branch_it_lies(only):
    problem = unweighted(THREE_TOURS)
    tour = min(all_tours(problem), key=sorted)
    for depth in range(0, 40, 3):
        right = [2 * edge + (edge in tour) for edge in range(depth + 1)]
        # Beyond the one branch that holds the tour, every decision is wrong.
        decisions = (*right[:-1], right[-1] ^ 1, 0, 1)
        branches = (Branch(depth, right[-1]), Branch(depth + 3, 2))[: 1 + depth % 2]
        subproblems = stored(problem, [Subproblem(-INFINITY, decisions, branches)])
        for settings in (Settings(), HELPER):
            search = scheduled(problem, settings, subproblems, only=only, tuning=EAGER)
            assert run_engine(search, problem) == 0


def keep_the_books(problem, tours, seed, turn, **options):
    """Split and resume at random, and check at every pause that no wanted tour is lost.

    `tours` maps each to its cost. Returns the best cost, and the number of splits.
    """
    rng = random.Random(seed)
    waiting, best, splits = [(list(WHOLE), True)], INFINITY, 0
    while waiting and best > 0:
        subproblems, is_main = waiting.pop(rng.randrange(len(waiting)))
        settings = Settings(seed, is_main=is_main)
        search = scheduled(problem, settings, subproblems, tuning=EAGER, **options)
        while True:
            report = search.advance(turn, best)
            assert not report.gave_up
            if report.tour is not None:
                assert is_tour(problem, report.tour)
                best = problem.cost(report.tour)
            given = search.split() if splits < 12 and rng.random() < 0.7 else []
            waiting += [(stored(problem, given), False)] if given else []
            splits += bool(given)
            held = search.open_subproblems()
            everything = [*held, *(each for bundle, _ in waiting for each in bundle)]
            for tour, cost in tours.items():
                if cost < best:
                    assert report.whole_bound <= cost
                    assert not holders(tour, held) or report.bound <= cost
                    assert any(floor <= cost for floor in holders(tour, everything))
            if given and held and rng.random() < 0.5:
                waiting.append((stored(problem, held, is_main=is_main), is_main))
                break
            if report.finished:
                break
    return best, splits


@pytest.mark.parametrize("only", [["bounded"], ["linear"], ["bounded", "linear", "frontier"]])
def test_every_cheaper_tour_stays_in_some_subproblem(only, monkeypatch):
    give_little_memory(monkeypatch, "frontier")
    total = 0
    for seed in range(3):
        problem = weighted("petersen", 42, seed)
        tours = {tour: tour_cost(problem, tour) for tour in all_tours(problem)}
        best, splits = keep_the_books(problem, tours, seed, 500, only=only)
        assert best == min(tours.values())
        total += splits
    assert total >= 3


def test_every_tour_stays_in_some_subproblem_until_one_is_found():
    problem, total = unweighted(THREE_TOURS), 0
    for seed in range(6):
        tours = dict.fromkeys(all_tours(problem), 0)
        best, splits = keep_the_books(problem, tours, seed, 1, only=["walk"])
        assert best == 0
        total += splits
    assert total > 12


def test_a_search_that_gives_up_keeps_its_subproblems(monkeypatch):
    give_little_memory(monkeypatch, "bounded")
    subproblems = [Subproblem(5, (0, 3), (), "bounded"), Subproblem(7, (1,), (), "bounded")]
    search = scheduled(TORUS, HELPER, subproblems)
    assert search.open_subproblems() == subproblems
    assert search.advance(INFINITY).gave_up
    assert search.open_subproblems() == subproblems


def test_another_search_takes_the_subproblems_of_one_that_is_missing():
    subproblems = [Subproblem(-INFINITY, (decision,), (), "linear") for decision in (0, 1)]
    search = scheduled(TORUS, HELPER, subproblems, only=["bounded"])
    assert run_engine(search, TORUS) == min(TOURS.values())


def test_a_count_is_divided_where_tables_do_not_fit_and_can_stop_anywhere(monkeypatch):
    give_little_memory(monkeypatch, "frontier", 40_000)
    problem, rng = weighted("random", 64), random.Random(0)
    method = auto(counts=True)
    waiting, total, searches = [list(WHOLE)], 0, 0
    while waiting:
        search = scheduled(problem, None, waiting.pop(), True, tuning=EAGER)
        searches += 1
        for _ in range(rng.randrange(1, 4)):
            total += search.advance(rng.choice([50_000, 500_000])).count
            given = search.split() if rng.random() < 0.5 else []
            waiting += [stored(problem, given, method)] if given else []
        waiting += [stored(problem, [each], method) for each in search.open_subproblems()]
    assert total == TourCounter(problem, Settings()).advance(INFINITY).count
    assert searches > 10


def test_a_search_that_has_given_the_optimum_away_claims_no_bound_on_all_tours():
    times_given_away = 0
    for seed in range(6):
        problem = weighted("petersen", 42, seed)
        optimum, tour = min((tour_cost(problem, tour), tour) for tour in all_tours(problem))
        engine, best, given = scheduled(problem, only=["bounded"], tuning=EAGER), INFINITY, []
        while not (report := engine.advance(200, best)).finished:
            best = best if report.tour is None else problem.cost(report.tour)
            given += engine.split() if not holders(tour, given) else []
            assert report.whole_bound <= optimum
        assert report.whole_bound <= optimum
        times_given_away += bool(holders(tour, given)) and best > optimum
    assert times_given_away


def test_a_subproblem_without_a_tour_says_nothing_of_the_others():
    problem = unweighted(THREE_TOURS)
    tours, refuted_by_search = all_tours(problem), 0
    for decisions in product((0, 1), (20, 21), (50, 51)):
        if not any(holders(tour, [Subproblem(decisions=decisions)]) for tour in tours):
            search = scheduled(problem, None, [Subproblem(decisions=decisions)], only=["frontier"])
            report = search.advance(INFINITY)
            assert report.finished and report.tour is None and report.whole_bound <= 0
            refuted_by_search += search.name != "presolve"
    assert refuted_by_search


def test_a_count_takes_all_the_subproblems_of_its_bundle():
    subproblems = [Subproblem(decisions=case) for case in product((0, 1), (34, 35))]
    assert scheduled(TORUS, None, subproblems, True).advance(INFINITY).count == len(TOURS)
    stopped = scheduled(TORUS, None, subproblems, True)
    counted = stopped.advance(1).count
    assert counted + sum(len(holders(tour, stopped.open_subproblems())) for tour in TOURS) == len(
        TOURS
    )


def test_a_checkpoint_gives_back_every_subproblem_of_a_large_bundle():
    cases = enumerate(product((0, 1), (34, 35), (80, 81), (6, 7), (10, 11), (20, 21)))
    subproblems = [Subproblem(floor - 9, case, (), "linear") for floor, case in cases]
    assert stored(TORUS, subproblems) == subproblems


def test_a_decision_on_an_edge_that_presolve_removes_loses_no_tour():
    problem = weighted("sphere", 60)
    tours = {tour: tour_cost(problem, tour) for tour in all_tours(problem)}
    optimal = min(tours, key=tours.get)
    assert 2 < presolve(problem).problem.n < problem.n
    for edge in range(0, problem.m, 3):
        subproblem = Subproblem(-INFINITY, (2 * edge + (edge in optimal),), (), "bounded")
        assert run_engine(scheduled(problem, HELPER, [subproblem]), problem) == tours[optimal]


@pytest.mark.parametrize("search", ["bounded", "linear"])
def test_the_floor_of_one_subproblem_says_nothing_of_another(search):
    optimal = min(TOURS, key=TOURS.get)
    floors = {0 in optimal: 0, 0 not in optimal: max(TOURS.values())}
    subproblems = [Subproblem(floors[used], (int(used),), (), search) for used in floors]
    report = scheduled(TORUS, HELPER, subproblems).advance(INFINITY, TOURS[optimal] + 1)
    assert report.finished and TORUS.cost(report.tour) == TOURS[optimal]
