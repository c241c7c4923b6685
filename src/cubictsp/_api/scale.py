"""Between the user's weights and the small whole numbers that the engines minimise.

Every tour has the same number of edges, so a common shift and a common factor change no answer.
Both are taken out: 10^6 w + 7 and w / 1000 give the engines the very problem that w gives them.

Floats that are whole multiples of one unit, such as 0.01 or 1/3, but for their last bits, are read
as those multiples. Others are rounded *down* to a grid. A bound on the rounded weights is then a
bound on the real ones, and the distance from it to the real cost of the tour found shows whether
that tour may be called optimal. The same goes for the last bits of multiples, which matter only
where weights of both signs cancel.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.stand_in import Cap, capped
from cubictsp._model.errors import InputError
from cubictsp._model.problem import WEIGHT_LIMIT, LongArray
from cubictsp._model.result import Number

Floats = NDArray[np.float64]

# For float weights, `optimal` means within this share of the cost.
PRECISION = 1e-9
# With more edges than this for each of a tour's, the limit on the sum of all weights may leave too
# few digits for that. Only then, this share will do.
DENSE, DENSE_PRECISION = 10, 1e-7
MANY_LENGTHS = 50_000  # the same for a route's network with more edges than this
# Floats with more digits are taken for real numbers, not for decimals.
DECIMAL_DIGITS = 12
# Beyond this many units, any two floats would pass for multiples of one.
MOST_UNITS = 2**20
# How far arithmetic such as w * 0.001 leaves a float from the multiple that it stands for.
ROUNDING_NOISE = 2.0**-50


class Grid(NamedTuple):
    """Weights as whole `steps` of numerator / denominator."""

    steps: NDArray[Any]
    numerator: int = 1
    denominator: int = 1
    exact: bool = True
    tolerance: int = 0  # steps by which a tour may miss the cheapest
    noise: float = 0.0  # the most by which the last bits of multiples move the cost of a tour
    precision: float = PRECISION


@dataclass(frozen=True, eq=False, repr=False)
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
    noise: float = 0.0  # as in `Grid`
    precision: float = PRECISION
    cap: Cap | None = None

    def to_user(self, cost: int) -> Number:
        value = (cost * self.factor + self.offset) * self.numerator
        scaled = value if self.whole else value / self.denominator
        return scaled if self.cap is None else self.cap.restored(scaled)

    def bound_to_user(self, bound: int) -> Number:
        value = self.to_user(bound)
        if not self.noise:
            return value
        return value - self.noise if self.numerator > 0 else value + self.noise

    def is_exact_near(self, cost: Number) -> bool:
        """Whether the engines' optimum is the user's, if it has this cost."""
        return not self.rounding and (not self.noise or 2 * self.noise <= PRECISION * abs(cost))


def scale_weights(
    weights: NDArray[Any], length: int, maximize: bool, *, may_cap: bool = False
) -> Scale:
    """Normalise finite weights (int64, Python integers or float64) for tours of `length` edges.

    With `may_cap`, a stand-in for a missing edge takes no more digits than it needs.
    """
    whole = weights.dtype != np.float64
    weights, cap = capped(weights, length, maximize) if may_cap else (weights, None)
    if whole and len(weights) and max(-int(weights.min()), int(weights.max())) >= 2**61:
        weights = weights.astype(object)
    signed = -weights if maximize else weights
    grids = [Grid(signed)] if whole else _float_grids(signed, max(length, 1))
    scale = _first_that_fits(grids, length, maximize, whole)
    return scale if cap is None else replace(scale, cap=cap)


def scale_lengths(lengths: NDArray[Any]) -> Scale:
    """For walks, which differ in their number of edges, so that no shift may be taken out."""
    whole = lengths.dtype != np.float64
    # Beside a length of 0, the least is 0 already, and the finest grid is the one that is wanted.
    padded = np.append(lengths, np.zeros(1, lengths.dtype))
    grids = [Grid(padded)] if whole else _float_grids(padded, 1)
    scale = _first_that_fits(grids, 2 * len(lengths), False, whole, may_centre=False)
    is_short = scale.rounding and len(lengths) > MANY_LENGTHS
    precision = DENSE_PRECISION if is_short else PRECISION
    return replace(scale, weights=scale.weights[:-1], precision=precision)


def scale_distances(distances: LongArray, length: int, unit: Scale) -> Scale:
    """For tours on sums of the lengths that `unit` gave. Its costs map back to such sums."""
    if not unit.rounding:
        try:
            return scale_weights(distances, length, False)
        except InputError:
            if unit.whole:
                raise
    grid = _binary_grid(distances.astype(np.float64), length)
    return _first_that_fits([grid], length, False, whole=False)


def scale_links(
    weights: LongArray, factor: int, offset: int, rounding: int, least: int, unit: Scale
) -> Scale:
    """For walks of length `offset + factor * cost`, which is at least `least`, in `unit`."""
    tolerance = int(PRECISION / 2 * least) // factor if unit.rounding else 0
    return Scale(weights, factor, offset, 1, 1, True, rounding, tolerance)


def chained(inner: Scale, extra: int, unit: Scale) -> Scale:
    """From the engines' costs, by `inner` and with `extra` added, and then by `unit`."""
    factor = inner.factor * inner.numerator
    return replace(
        unit,
        weights=inner.weights,
        factor=factor * unit.factor,
        offset=(inner.offset * inner.numerator + extra * inner.denominator) * unit.factor,
        denominator=inner.denominator * unit.denominator,
        rounding=inner.rounding - (-unit.rounding * inner.denominator // factor),
        tolerance=inner.tolerance,
        precision=max(inner.precision, unit.precision),
    )


def _first_that_fits(
    grids: Iterable[Grid], length: int, maximize: bool, whole: bool, may_centre: bool = True
) -> Scale:
    for grid in grids:
        if reduced := _reduce(grid.steps, may_centre):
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
                noise=grid.noise,
                precision=grid.precision,
            )
    raise InputError(
        "the weights are too large to be exact: the limit for the sum of their absolute values "
        f"is 2**53 = {WEIGHT_LIMIT}; give them as floats to solve within a relative {PRECISION}"
    )


def _reduce(steps: NDArray[Any], may_centre: bool) -> tuple[LongArray, int, int] | None:
    """(small, factor, shift) with steps = factor * small + shift, or None if none are small."""
    if not len(steps):
        return np.zeros(0, np.int64), 1, 0
    shift = int(steps.min())
    small = steps - shift
    factor = int(np.gcd.reduce(small)) or 1
    if factor > 1:
        small //= factor
    if not _within_limit(small):
        if not may_centre:
            return None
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
        yield decimals._replace(noise=_noise(weights, decimals, length, as_written=True))
    elif multiples := _unit_grid(weights, largest):
        yield multiples._replace(noise=_noise(weights, multiples, length, as_written=False))
    yield _binary_grid(weights, length)


def _noise(weights: Floats, grid: Grid, length: int, as_written: bool) -> float:
    """The most that a tour's weights differ from their multiples, if that can matter.

    With `as_written`, the float nearest to a multiple stands for it, as 0.1 does for a tenth.
    """
    if not weights.min(initial=0) < 0 < weights.max(initial=0):
        return 0.0

    def residual(weight: float, step: int) -> float:
        multiple = step * grid.numerator
        if as_written and multiple / grid.denominator == weight:
            return 0.0
        top, bottom = weight.as_integer_ratio()
        return abs(top * grid.denominator - multiple * bottom) / (bottom * grid.denominator)

    steps = grid.steps
    if as_written and grid.numerator == 1 and grid.denominator <= 10**22:  # still an exact float
        differ = steps / float(grid.denominator) != weights
        weights, steps = weights[differ], steps[differ]
    values, first, which = np.unique(weights, return_index=True, return_inverse=True)
    residuals = np.array(list(map(residual, values.tolist(), steps[first].tolist())))
    return float(np.sort(residuals[which])[-length:].sum())


def _decimal_grid(weights: Floats, largest: float) -> Grid | None:
    """The coarsest power of ten of which every weight is a multiple, if there is one."""
    places = _decimal_places(largest)
    while abs(places) < 300 and largest * 10.0**places < 10**DECIMAL_DIGITS:
        steps, misfit = _in_units(weights, 10.0**-places)
        if misfit is None:
            return Grid(steps, 10 ** max(-places, 0), 10 ** max(places, 0))
        places = max(places + 1, _decimal_places(misfit))
    return None


def _unit_grid(weights: Floats, largest: float) -> Grid | None:
    """The coarsest unit of any kind: the largest weight, cut into ever more parts."""
    from fractions import Fraction

    parts = 1
    while parts <= MOST_UNITS and largest > 1e-300:
        steps, misfit = _in_units(weights, largest / parts)
        if misfit is None:
            numerator, denominator = largest.as_integer_ratio()
            return Grid(steps, numerator, denominator * parts)
        needed = Fraction(misfit / largest).limit_denominator(MOST_UNITS).denominator
        if parts % needed == 0:
            break
        parts = math.lcm(parts, needed)
    return None


def _in_units(weights: Floats, unit: float) -> tuple[LongArray, float | None]:
    """The nearest multiples of a unit, and a weight that is not its multiple, if there is one."""
    steps = np.rint(weights / unit)
    misfits = abs(weights - steps * unit) > ROUNDING_NOISE * abs(weights)
    return steps.astype(np.int64), float(weights[misfits.argmax()]) if misfits.any() else None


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
    tolerance = int(math.ldexp(allowed / 2, -exponent)) if wanted >= finest else 0
    is_short = wanted <= finest and len(weights) > DENSE * length
    if is_short:
        tolerance = min(length, int(math.ldexp(DENSE_PRECISION * least_cost / 2, -exponent)))
    return Grid(
        steps.astype(np.int64),
        numerator=2 ** max(exponent, 0),
        denominator=2 ** max(-exponent, 0),
        exact=False,
        tolerance=tolerance,
        precision=DENSE_PRECISION if is_short else PRECISION,
    )
