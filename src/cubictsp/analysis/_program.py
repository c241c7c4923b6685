"""Roots of branch vectors, and the weights that make the largest root least.

The program is quasiconvex in the weights. With t = ln(base) and y = t * weights, each vector's
condition, sum of exp(-t * entry) <= 1, is convex in (t, y) and each constraint is linear, so the
local optimum that SciPy's SLSQP finds is the global one.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from cubictsp._model.errors import InputError
from cubictsp.analysis._linear import DELTA, GAMMA, W3, Exact, Linear, W, Weights
from cubictsp.analysis._vectors import PAPER_WEIGHTS, Vector

# Roots and slacks that differ by less than this count as equal.
TOLERANCE = 1e-9
_UNKNOWNS = dict(zip(Weights._fields, (W, GAMMA, DELTA), strict=True))


def root(decreases: Sequence[Exact | float]) -> float:
    """The largest x with sum of x ** -a equal to 1; infinite unless every a is positive."""
    from scipy.optimize import brentq

    entries = [float(entry) for entry in decreases]
    if min(entries) <= 0:
        return math.inf
    if len(entries) == 1:
        return 1.0
    beyond = 2 * math.log(len(entries)) / min(entries)
    exponent = brentq(lambda t: sum(math.exp(-t * a) for a in entries) - 1, 0, beyond, xtol=1e-15)
    return math.exp(exponent) if exponent < 700 else math.inf


def largest_root(vectors: Sequence[Vector], weights: Weights) -> float:
    return max(root(vector.at(weights)) for vector in vectors)


def best_weights(
    vectors: Sequence[Vector], constraints: Sequence[Linear], fixed: Mapping[str, Fraction]
) -> Weights:
    """Minimise the largest root over the weights that are not fixed."""
    from scipy.optimize import minimize

    start = PAPER_WEIGHTS._replace(**fixed)
    if len(fixed) == len(start):
        return start
    branches = [_matrix(vector.entries) for vector in vectors]
    slacks = _matrix([limit for limit in constraints if not _is_settled(limit, fixed)])
    conditions = [
        {"type": "ineq", "fun": lambda z: [-np.logaddexp.reduce(-b @ z) for b in branches]},
        {"type": "ineq", "fun": lambda z: slacks @ z},
    ]
    if fixed:
        pins = _matrix([_UNKNOWNS[name] - value * W3 for name, value in fixed.items()])
        conditions.append({"type": "eq", "fun": lambda z: pins @ z})
    found = minimize(
        lambda z: z[0],
        np.ones(4),
        method="SLSQP",
        bounds=[(1e-9, None), *[(None, None)] * 3],
        constraints=conditions,
        options={"ftol": 1e-13, "maxiter": 200},
    )
    point = found.x / found.x[0]
    if not np.isfinite(point).all() or (slacks @ point < -1e-7).any():
        raise InputError("no weights meet the constraints and make every branch lower the measure")
    return Weights(*map(_nearest_simple, point[1:]))._replace(**fixed)


def delta_range(
    vectors: Sequence[Vector], constraints: Sequence[Linear], weights: Weights
) -> tuple[float, float]:
    """How far delta can move, the other weights staying, before a root or a constraint suffers.

    Roots are quasiconvex in delta, so what it may take is an interval, found by bisection.
    """
    ceiling = largest_root(vectors, weights) * (1 + 1e-13)
    floors = [(limit, min(limit.at(weights), Fraction(0))) for limit in constraints]

    def harmless(delta: float) -> bool:
        moved = weights._replace(delta=Fraction(delta))
        return (
            all(limit.at(moved) >= floor for limit, floor in floors)
            and largest_root(vectors, moved) <= ceiling
        )

    def end(outside: float) -> float:
        inside = float(weights.delta)
        while abs(outside - inside) > TOLERANCE:
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if harmless(middle) else (inside, middle)
        return inside

    reach = float(2 * sum(map(abs, weights)) + 2)
    return end(-reach), end(reach)


def _matrix(rows: Sequence[Linear]) -> np.typing.NDArray[np.float64]:
    return np.array([row.terms for row in rows], np.float64).reshape(-1, 4)


def _is_settled(limit: Linear, fixed: Mapping[str, Fraction]) -> bool:
    """Whether the fixed weights alone decide this constraint."""
    named = zip(Weights._fields, limit.terms[1:], strict=True)
    return all(name in fixed for name, term in named if term)


def _nearest_simple(value: float) -> Fraction:
    """A small fraction if the optimiser has come within rounding error of one."""
    simple = Fraction(value).limit_denominator(1000)
    return simple if abs(simple - Fraction(value)) < TOLERANCE else Fraction(value)
