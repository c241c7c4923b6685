"""The choice among the edges of a hub, against brute force."""

import random
from collections import Counter

import numpy as np
import pytest
from oracle import all_tours, is_tour, optimum, tour_cost
from scheduled import scheduled

import cubictsp
from cubictsp._engines import hub
from cubictsp._engines.interface import Settings
from cubictsp._generators import generate
from cubictsp._model.problem import Problem


def cubic_with_hub(seed):
    """A ring with chords, some parallel or missing, and a hub with any number and weights."""
    rng = random.Random(seed)
    n = rng.choice([6, 8, 10])
    order = rng.sample(range(n), n)
    pairs = [(v, (v + 1) % n) for v in range(n)]
    pairs += [pair for pair in zip(order[::2], order[1::2], strict=True) if rng.random() < 0.85]
    forced = [edge < n and rng.random() < 0.1 for edge in range(len(pairs))]
    weights = [rng.randint(-20, 20) for _ in pairs]
    ends = [*range(n), *rng.choices(range(n), k=2)][rng.randint(0, 1) :]
    pairs += [(end, n) for end in ends]
    forced += [rng.random() < 0.5] + [False] * (len(ends) - 1)
    weights += [rng.randint(-5, 5) * (seed % 2) for _ in ends]
    names = np.array(rng.sample(range(n + 1), n + 1))
    return Problem.of(n + 1, names[pairs], weights, forced)


def last_value(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def test_no_tour_through_a_spoke_is_below_its_bound():
    seen = Counter()
    for seed in range(300):
        problem = cubic_with_hub(seed)
        tours = {tour: tour_cost(problem, tour) for tour in all_tours(problem)}
        for spoke, bound in zip(*last_value(hub.spoke_bounds(problem)), strict=True):
            if costs := [cost for tour, cost in tours.items() if spoke in tour]:
                assert bound <= min(costs), seed
                seen["tight"] += bound == min(costs)
                seen["useful"] += bound > min(tours.values())
    assert min(seen.values()) > 100


@pytest.mark.parametrize("first", [1, 3])
def test_finds_the_cheapest_tour_beyond_the_first_spokes(monkeypatch, first):
    monkeypatch.setattr(hub, "FIRST_SPOKES", first)
    monkeypatch.setattr(hub, "GROWTH", 2)
    for seed in range(80):
        problem = cubic_with_hub(seed)
        search, best, tour = (
            hub.HubSearch(problem, Settings(all_engines=scheduled)),
            optimum(problem),
            None,
        )
        while True:
            report = search.advance(1)
            tour = tour if report.tour is None else report.tour
            assert not report.gave_up and (best is None or report.bound <= best), seed
            if report.finished:
                break
        assert (None if tour is None else tour_cost(problem, tour)) == best, seed
        assert tour is None or is_tour(problem, tour)


def test_gives_up_where_the_rest_is_not_cubic():
    problem = Problem.of(6, np.argwhere(np.triu(np.ones((6, 6)), 1)), range(15))
    assert hub.HubSearch(problem, Settings(all_engines=scheduled)).advance(10**6).gave_up


@pytest.mark.parametrize("ends", [(0, None), (None, None)])
def test_takes_the_free_ends_of_a_random_cubic_graph(ends):
    result = cubictsp.solve(generate("random", 400, weights=(1, 1000)), ends=ends)
    assert (result.status, result.stats["engine"]) == ("optimal", "hub")
