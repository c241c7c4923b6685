"""Weights reach the engines small and whole, and costs come back right."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from small import k4, random_edges, walks

from cubictsp import InputError, solve
from cubictsp._api.scale import scale_weights

PLAIN = np.random.default_rng(0).integers(1, 1001, 300)


@pytest.mark.parametrize(
    "changed",
    [
        PLAIN * 10**6,
        PLAIN * 3 - 10**17,
        PLAIN.astype(object) * 10**40,
        PLAIN * 1.0,
        PLAIN + 1e15,
        PLAIN / 1000,
        PLAIN * 0.001,
        PLAIN * 1.1,
        PLAIN / 8,
        PLAIN * 1e-30,
        PLAIN * 1e30,
        (PLAIN - 500) * 0.01,
        (PLAIN - 500) / 3,
        PLAIN * math.pi,
    ],
)
def test_scaled_weights_give_the_engines_the_same_problem(changed):
    scale = scale_weights(changed, 200, maximize=False)
    assert scale.weights.tolist() == (PLAIN - PLAIN.min()).tolist()
    assert scale.tolerance == 0
    assert scale.to_user(int(scale.weights[:200].sum())) == pytest.approx(
        sum(changed[:200].tolist()), rel=1e-13, abs=0
    )


@pytest.mark.parametrize("weight", [0, 7, -(2**70), 0.0, 0.1, math.pi, -1e-300])
def test_equal_weights_become_zero(weight):
    assert not scale_weights(np.array([weight] * 6), 4, maximize=False).weights.any()


def test_integers_are_exact_up_to_the_limit():
    weights = dict(ab=-(2**53) + 6, bc=1, cd=1, da=1, ac=1, bd=2)
    assert solve(k4(**weights)).cost == -(2**53) + 9
    assert solve(k4(**weights), maximize=True).cost == 5


KINDS = {
    "reals": lambda rng: rng.random(),
    "signed": lambda rng: rng.gauss(0, 1),
    "negative": lambda rng: -rng.random() * 1e200,
    "tiny": lambda rng: rng.random() * 1e-310,
    "ties": lambda rng: rng.randint(0, 3) ** 0.5,
    "thirds": lambda rng: rng.randint(-1, 2) / 3,
    "near ties": lambda rng: math.pi + rng.randint(0, 9) * 3e-9,
    "spread": lambda rng: 10 ** rng.uniform(-12, 12),
    "cancelling": lambda rng: rng.choice([-1, 1]) + rng.random() * 1e-8,
}


@pytest.mark.parametrize("kind", KINDS)
def test_floats_are_optimal_to_the_promised_precision_or_refused(kind):
    solved = 0
    for seed in range(25):
        edges = random_edges(seed, KINDS[kind], most=8)
        costs = [cost for _, cost in walks(edges).values()]
        sign = random.Random(seed).choice([1, -1])
        try:
            result = solve(edges, maximize=sign < 0)
        except InputError as error:
            assert kind in ("spread", "cancelling") and "spread too widely" in str(error)
            continue
        assert (result.status == "optimal") == bool(costs)
        if costs:
            best = float(sign * min(sign * cost for cost in costs))
            assert result.cost in map(float, costs)
            assert abs(Fraction(result.cost) - Fraction(best)) <= abs(Fraction(best)) / 10**9
            assert sign * result.bound <= sign * best
            solved += 1
    assert solved >= 8


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("large", [1e15, 2.0**49 + 0.5, 3e14 * math.pi])
def test_last_bits_that_decide_between_tours_are_not_ignored(large, sign):
    """The large weights cancel in every tour, and leave 0, 0.125 or 0.125."""
    for dearer in ("ab", "bc", "ac"):
        weights = dict(ab=large, bc=large, ac=large, cd=-large, da=-large, bd=-large)
        weights[dearer] += 0.125
        with pytest.raises(InputError, match="spread too widely"):
            solve(k4(**{edge: sign * w for edge, w in weights.items()}), maximize=sign < 0)


def test_decimals_cancel_as_written():
    result = solve(k4(ab=0.1, bc=0.2, cd=-0.3, da=0.0, ac=0.7, bd=0.9))
    assert (result.status, result.tour) == ("optimal", ["a", "b", "c", "d"])
    assert result.cost == result.bound == math.fsum([0.1, 0.2, -0.3])


def test_last_bits_do_not_matter_unless_the_cost_is_as_small():
    result = solve(k4(lambda weight: (weight - 7) * 0.1))
    assert (result.status, result.bound) == ("optimal", result.cost)
    assert result.cost == pytest.approx(-1.8)
