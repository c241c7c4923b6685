"""A run that is stopped says so, and its bound is right in the user's units."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from cubictsp import LimitReached, count, solve, tours, verify
from cubictsp._generators import generate

# Far beyond the paper's search alone, and beyond any way of counting.
HARD = generate("random", 300, weights=(1, 1000))


def weighted(n, change):
    return [(u, v, change(w)) for u, v, w in generate("random", n, weights=(1, 1000)).tolist()]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("change", [lambda w: 5 * w + 3000, lambda w: -w, lambda w: w**0.5])
def test_bound_and_gap_enclose_the_optimum(change, sign):
    edges = weighted(80, change)
    best = solve(edges, maximize=sign < 0).cost
    for limit in ({"time_limit": 0}, {"gap": 0.5, "method": "circuit"}):
        result = solve(edges, maximize=sign < 0, **limit)
        assert result.status == ("feasible" if "gap" in limit else "unknown")
        assert sign * result.bound <= sign * best
    assert result.reason == "gap reached"
    assert sign * best <= sign * result.cost == sign * verify(edges, result.tour)
    assert result.gap == abs(result.cost - result.bound) / abs(result.cost) <= 0.5


def test_progress_is_in_the_users_units_and_can_stop_the_run():
    shown = []
    edges = weighted(160, lambda w: w + 10**6)
    result = solve(edges, method="circuit", progress=lambda at: shown.append(at) or at.cost)
    assert result.status == "feasible"
    assert (shown[-1].cost, shown[-1].gap) == (result.cost, result.gap)
    assert 160 * 10**6 < shown[-1].bound < result.cost


def test_ctrl_c_keeps_the_best_tour():
    def interrupt_at_first_tour(progress):
        if progress.cost is not None:
            signal.raise_signal(signal.SIGINT)

    edges = weighted(160, int)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(edges, method="circuit", progress=interrupt_at_first_tour)
    result = caught.value.result
    assert (result.status, result.reason) == ("feasible", "interrupted")
    assert verify(edges, result.tour) == result.cost


def test_a_count_or_list_cut_short_is_an_error():
    with pytest.raises(LimitReached, match="time limit"):
        count(HARD, time_limit=0.02)
    with pytest.raises(LimitReached, match="callback"):
        count(HARD, progress=lambda _: True)
    with pytest.raises(LimitReached, match="time limit"):
        list(tours(HARD, time_limit=0.05))


def test_threads_get_the_tours_of_single_calls_and_nothing_is_printed(capfd):
    graphs = [generate("random", 50, seed=seed, weights=(0, 3)) for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(solve, graphs)) == list(map(solve, graphs))
    assert capfd.readouterr() == ("", "")
