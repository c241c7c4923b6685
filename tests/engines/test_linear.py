from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from oracle import all_tours, is_tour, optimum, tour_cost
from reduced import (
    all_linear_prices,
    cheapest_two_factor,
    circuit_search,
    cuts_near,
    reduced_mixed_problems,
    reduced_problems,
    weighted,
)
from samples import mixed_problem, outcome, run_engine

from cubictsp._engines.bounded import BoundedSearch
from cubictsp._engines.interface import Report, Settings
from cubictsp._engines.linear import LinearSearch, program, search
from cubictsp._engines.linear.cut import as_rows, slacks, with_recipes
from cubictsp._engines.linear.cutter import Cutter
from cubictsp._engines.linear.separation import Separator
from cubictsp._generators import generate
from cubictsp._model.cuts import Kind
from cubictsp._model.problem import INFINITY, Problem


@pytest.fixture
def few_cuts(monkeypatch):
    """So that small graphs have a tree."""
    for rounds in ("_ROOT_ROUNDS", "_FIRST_ROUNDS", "_NODE_ROUNDS"):
        monkeypatch.setattr(search, rounds, 0)


def test_optimum():
    for problem in reduced_problems(50):
        assert run_engine(LinearSearch(problem, Settings()), problem) == optimum(problem)


def test_optimum_at_any_degree_with_cuts_that_an_optimal_tour_meets():
    for problem in reduced_mixed_problems(150):
        engine = LinearSearch(problem, Settings())
        if tours := list(all_tours(problem)):
            best = min(tours, key=lambda tour: tour_cost(problem, tour))
            engine.adopt(Report(0, np.int32(list(best))))
        assert run_engine(engine, problem) == optimum(problem)


def test_branching_alone_finds_the_optimum_at_any_degree(few_cuts):
    nodes = 0
    for problem in reduced_mixed_problems(100) + reduced_problems(40):
        engine = LinearSearch(problem, Settings())
        assert run_engine(engine, problem) == optimum(problem)
        nodes += engine.counters()["nodes"]
    assert nodes > 20


def test_problems_that_are_not_presolved():
    for seed in range(200):
        problem = mixed_problem(seed)
        if problem.degrees.min() >= 2:
            assert run_engine(LinearSearch(problem, Settings()), problem) == optimum(problem), seed


def test_agrees_with_the_papers_search_on_middle_graphs():
    for problem in reduced_problems(20, sizes=(30, 40, 50)):
        expected = run_engine(circuit_search(problem), problem)
        assert run_engine(LinearSearch(problem, Settings()), problem) == expected


def test_a_few_huge_weights_do_not_blur_the_others():
    problem = weighted("grid", 100)
    is_huge = np.random.default_rng(0).random(problem.m) < 0.1
    problem = problem.with_weights(np.where(is_huge, 10**12, problem.weights // 10))
    engine = LinearSearch(problem, Settings())
    assert run_engine(engine, problem) == run_engine(BoundedSearch(problem, Settings()), problem)
    assert engine.counters()["nodes"] < 30


def test_proves_that_a_snark_has_no_tour(few_cuts):
    problem = Problem.of(20, generate("flower", 20), range(30))
    engine = LinearSearch(problem, Settings())
    assert run_engine(engine, problem) is None
    assert engine.counters()["leaves"] > 1


def test_wrong_duals_cost_time_but_not_the_optimum(monkeypatch):
    honest, rng = program.LinearProgram._rounded, np.random.default_rng(0)

    def noisy(self, problem, scale, duals, to_report):
        return honest(self, problem, scale, duals * rng.uniform(0.99, 1.01, len(duals)), to_report)

    monkeypatch.setattr(program.LinearProgram, "_rounded", noisy)
    for seed in range(2):
        problem = weighted("prism", 10, seed)
        assert run_engine(LinearSearch(problem, Settings()), problem) == optimum(problem)


def test_an_optimal_tour_stays_in_an_open_part_until_one_is_found(few_cuts):
    steps = 0
    for problem in reduced_problems(40):
        tour = min(all_tours(problem), key=lambda tour: tour_cost(problem, tour), default=None)
        if tour is None:
            continue
        best, engine = tour_cost(problem, tour), LinearSearch(problem, Settings())
        while engine.advance(1, best + 1).tour is None:
            steps += 1
            assert any(
                floor <= best and all((decision >> 1 in tour) == decision & 1 for decision in path)
                for floor, path, *_ in engine.open_subproblems()
            )
    assert steps > 100


def test_parts_given_away_and_parts_kept_hold_the_optimum(few_cuts):
    problem = weighted("petersen", 50)
    first, best = LinearSearch(problem, Settings()), INFINITY
    while not (given := first.split()):
        report = first.advance(1, best)
        assert not report.finished
        best = best if report.tour is None else problem.cost(report.tour)
    rest = [LinearSearch(problem, Settings(), parts) for parts in (given, first.open_subproblems())]
    costs = [best, *(run_engine(engine, problem) or INFINITY for engine in rest)]
    assert min(costs) == run_engine(LinearSearch(problem, Settings()), problem)


def test_gives_up_for_want_of_memory():
    assert LinearSearch(weighted("torus", 200), Settings(memory=1000)).advance(1).gave_up


def test_separation_finds_a_subtour_cut_exactly_when_one_is_violated():
    outcomes = set()
    for seed, problem in enumerate(reduced_problems(12, sizes=(12,))):
        weights = np.random.default_rng(seed).integers(99, size=(2, problem.m))
        factors = [cheapest_two_factor(problem.with_weights(each)) for each in weights]
        values = sum(np.bincount(each.edges, minlength=problem.m) / 2 for each in factors)
        sides = (
            set(side) for k in range(1, problem.n) for side in combinations(range(problem.n), k)
        )
        pairs = problem.ends.reshape(-1, 2).tolist()
        cuts = {
            frozenset(e for e, (u, v) in enumerate(pairs) if (u in side) != (v in side))
            for side in sides
        }
        violated = {cut for cut in cuts if sum(values[e] for e in cut) < 2}
        found = as_rows(Separator(problem, seed).subtours(values))
        assert {frozenset(cut) for cut in np.split(found.edges, found.starts[1:])[:-1]} <= violated
        assert bool(len(found)) == bool(violated)
        outcomes.add(bool(violated))
    assert outcomes == {False, True}


def test_separation_finds_the_blossom_around_an_odd_cycle_of_halves():
    problem = Problem.of(10, generate("prism", 10))
    is_rung = np.abs(problem.ends[::2] - problem.ends[1::2]) == 5
    found = as_rows(Separator(problem, 0).blossoms(np.where(is_rung, 1, 0.5)))
    assert set(found.edges) == set(np.flatnonzero(is_rung))


def recipe_slack(cuts, cut, used):
    """A tour's slack in a cut, worked out from the recipe and checked against the row."""
    cells = slice(cuts.starts[cut], cuts.starts[cut + 1])
    excess = int(cuts.coefficients[cells] @ used[cuts.edges[cells]]) - int(cuts.least[cut])
    if (recipe := cuts.recipes[cut]) is None:
        assert excess >= 0 and excess % 2 == 0
        return excess // 2
    hits = np.count_nonzero(used[recipe.edges] != recipe.guess)
    hits += sum(recipe_slack(recipe.members, each, used) for each in range(len(recipe.members)))
    assert hits % 2 == 1 and excess == recipe.step * (hits // 2)
    return hits // 2


def test_every_tour_satisfies_every_cut_as_its_recipe_says():
    steps = Counter()
    for seed, problem in enumerate(reduced_problems(40) + reduced_mixed_problems(60)):
        tours = [*all_tours(problem)][:12]
        cuts = with_recipes(cuts_near(problem, tours[0], seed, rounds=6) if tours else [])
        for tour in tours:
            used = np.isin(np.arange(problem.m), list(tour)).astype(int)
            for cut in range(len(cuts)):
                recipe_slack(cuts, cut, used)
        steps.update(recipe.step for recipe in cuts.recipes if recipe)
    assert steps[4] > 100 and steps[8] > 5


@pytest.mark.parametrize("family", ["sphere", "grid"])
def test_cuts_on_a_middle_graph_hold_for_tours_of_other_weights(family):
    problem = weighted(family, 144, seed=2)
    relaxation, cuts = program.LinearProgram(problem), []
    cutter = Cutter(problem, relaxation, 0, Counter(), 10**7)
    for _ in range(20):
        outcome(relaxation.solve(INFINITY))
        cuts += outcome(cutter.cut_off(relaxation.values(), True))
    assert any(cut.step > 4 for cut in cuts)
    for seed in range(4):
        other = problem.with_weights(np.random.default_rng(seed).permutation(problem.weights))
        tour = LinearSearch(other, Settings()).advance(INFINITY).tour
        assert is_tour(problem, tour)
        found = slacks(cuts, np.bincount(tour, minlength=problem.m).astype(float))
        assert found.min() >= 0 and (found == found.round()).all()


def test_parity_cuts_close_most_of_the_gap_that_subtour_cuts_and_blossoms_leave():
    problem = weighted("sphere", 400, seed=4)
    relaxation, separator = program.LinearProgram(problem), Separator(problem, 0)
    for _ in range(40):
        outcome(relaxation.solve(INFINITY))
        values = relaxation.values()
        relaxation.add_cuts(separator.subtours(values) + separator.blossoms(values))
    prices, best = (
        all_linear_prices(problem)[-1],
        run_engine(LinearSearch(problem, Settings()), problem),
    )
    assert Kind.PARITY in prices.cuts.kinds
    assert 0 <= 2 * (best - prices.bound) < best - relaxation.objective
