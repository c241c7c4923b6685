"""Between the user's weights and the small whole numbers that the engines minimise.

Every tour has the same number of edges, so a common shift and a common factor change no answer.
Both are taken out: 10^6 w + 7 and w / 1000 give the engines the very problem that w gives them.

Floats that are multiples of a power of ten are read as those decimals. Others are rounded *down*
to a grid. A bound on the rounded weights is then a bound on the real ones, and the distance from
it to the real cost of the tour found shows whether that tour may be called optimal.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.errors import InputError
from cubictsp._model.problem import WEIGHT_LIMIT, LongArray
from cubictsp._model.result import Number

Floats = NDArray[np.float64]

# For float weights, `optimal` means within this share of the cost.
PRECISION = 1e-9
# Floats with more digits are taken for real numbers, not for decimals.
DECIMAL_DIGITS = 12
# How far arithmetic such as w * 0.001 leaves a float from the decimal that it stands for.
ROUNDING_NOISE = 2.0**-50


class Grid(NamedTuple):
    """Weights as whole `steps` of numerator / denominator."""

    steps: NDArray[Any]
    numerator: int = 1
    denominator: int = 1
    exact: bool = True
    tolerance: int = 0  # steps by which a tour may miss the cheapest


@dataclass(frozen=True)
class Scale:
    """The engines' weights, and the way back from one of their costs to the user's."""

    weights: LongArray
    factor: int
    offset: int
    numerator: int  # negative when maximising
    denominator: int
    whole: bool  # the user's weights are integers
    rounding: int  # the most that rounding took off the cost of a tour
    tolerance: int  # by how much the engines may miss their optimum

    def to_user(self, cost: int) -> Number:
        value = (cost * self.factor + self.offset) * self.numerator
        return value if self.whole else value / self.denominator


def scale_weights(weights: NDArray[Any], length: int, maximize: bool) -> Scale:
    """Normalise finite weights (int64, Python integers or float64) for tours of `length` edges."""
    whole = weights.dtype != np.float64
    if whole and len(weights) and max(-int(weights.min()), int(weights.max())) >= 2**61:
        weights = weights.astype(object)
    signed = -weights if maximize else weights
    for grid in [Grid(signed)] if whole else _float_grids(signed, length):
        if reduced := _reduce(grid.steps):
            small, factor, shift = reduced
            return Scale(
                weights=small,
                factor=factor,
                offset=shift * length,
                numerator=-grid.numerator if maximize else grid.numerator,
                denominator=grid.denominator,
                whole=whole,
                rounding=0 if grid.exact else -(-length // factor),
                tolerance=grid.tolerance // factor,
            )
    raise InputError(
        "the weights are too large to be exact: the limit for the sum of their absolute values "
        f"is 2**53 = {WEIGHT_LIMIT}; give them as floats to solve within a relative {PRECISION}"
    )


def _reduce(steps: NDArray[Any]) -> tuple[LongArray, int, int] | None:
    """(small, factor, shift) with steps = factor * small + shift, or None if none are small."""
    if not len(steps):
        return np.zeros(0, np.int64), 1, 0
    shift = int(steps.min())
    small = steps - shift
    factor = int(np.gcd.reduce(small)) or 1
    if factor > 1:
        small //= factor
    if not _within_limit(small):
        # No shift leaves a smaller sum of absolute values than the median.
        median = int(np.sort(small)[len(small) // 2])
        small, shift = small - median, shift + factor * median
        if not _within_limit(abs(small)):
            return None
    return small.astype(np.int64, copy=False), factor, shift


def _within_limit(sizes: NDArray[Any]) -> bool:
    return int(sizes.max()) * len(sizes) <= WEIGHT_LIMIT or sum(sizes.tolist()) <= WEIGHT_LIMIT


def _float_grids(weights: Floats, length: int) -> Iterator[Grid]:
    """Ways to make the weights whole, the best first. The last is always within the limit."""
    largest = float(abs(weights).max(initial=0))
    if math.isinf(4 * largest * len(weights)):
        raise InputError(f"weights as large as {largest} cannot be added up as floats")
    if largest < 2**61 and (weights == np.rint(weights)).all():
        yield Grid(weights.astype(np.int64))
    if decimals := _decimal_grid(weights, largest):
        yield decimals
    yield _binary_grid(weights, length)


def _decimal_grid(weights: Floats, largest: float) -> Grid | None:
    """The coarsest power of ten of which every weight is a multiple, if there is one."""
    # Where weights can cancel, noise in the last bit may be all that is left of a cost.
    noise = 0.0 if weights.min() < 0 < weights.max() else ROUNDING_NOISE
    places = _decimal_places(largest)
    while abs(places) < 300 and largest * 10.0**places < 10**DECIMAL_DIGITS:
        power = 10 ** abs(places)
        steps = np.rint(weights * float(power) if places > 0 else weights / float(power))
        meant = steps / float(power) if places > 0 else steps * float(power)
        misfits = weights[abs(weights - meant) > noise * abs(weights)]
        if not len(misfits):
            return Grid(steps.astype(np.int64), *((1, power) if places > 0 else (power, 1)))
        places = max(places + 1, _decimal_places(misfits[0]))
    return None


def _decimal_places(value: float) -> int:
    """2 for 1.25, and -2 for 300."""
    digits, exponent = f"{abs(value):.{DECIMAL_DIGITS}e}".split("e")
    return len(digits.rstrip("0")) - len("0.") - int(exponent)


def _binary_grid(weights: Floats, length: int) -> Grid:
    """Round down to a power of two, fine enough for PRECISION if the limit on weights allows."""
    ordered = np.sort(weights)
    least_cost = max(ordered[:length].sum(), -ordered[-length:].sum(), 0.0)
    # A quarter of the allowed error goes to rounding, and half to the engines' tolerance.
    allowed = PRECISION * least_cost
    finest = math.frexp(abs(weights).sum() * 1.001)[1] - 53
    wanted = math.frexp(allowed / (4 * length))[1] - 1 if allowed / (4 * length) else finest
    exponent = max(wanted, finest)
    steps = np.floor(np.ldexp(weights, -exponent))
    steps -= np.ldexp(steps, exponent) > weights  # a negative weight that underflowed to 0
    return Grid(
        steps.astype(np.int64),
        numerator=2 ** max(exponent, 0),
        denominator=2 ** max(-exponent, 0),
        exact=False,
        tolerance=int(math.ldexp(allowed / 2, -exponent)) if wanted >= finest else 0,
    )
