"""The linear program of a route: three variables for each link, and two kinds of cuts.

Shrink each component of a tour's "once" edges to a point. The "twice" edges then hold a spanning
tree; direct it towards a root. Now every set with a required vertex and without the root is left by
two "once" edges or by a "twice" edge in its direction. With undirected "twice" edges, half of one
would do all that a "once" edge does and escape every parity cut, and the bound would be only
Held and Karp's.

Column i is the "once" edge of link i. With L links, column L + h is the "twice" edge that points
along half-link h.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.linear.program import ROOM
from cubictsp._engines.linear.routes.thin_cuts import Boundaries
from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.prices import Prices
from cubictsp._model.problem import ByteArray, IntArray, Problem
from cubictsp._model.route_problem import RouteProblem

Floats = NDArray[np.float64]


def columns_of(problem: RouteProblem) -> Problem:
    """The problem with an edge for each column."""
    ends, (once, twice) = problem.links.ends.reshape(-1, 2), problem.weights.reshape(-1, 2).T
    return Problem(
        problem.n,
        np.vstack([ends, ends.repeat(2, axis=0)]).reshape(-1),
        np.append(once, twice.repeat(2)),
        np.append(problem.links.forced, np.zeros(problem.m, np.uint8)),
    )


def column_bounds(lower: ByteArray, upper: ByteArray) -> tuple[ByteArray, ByteArray]:
    """From bounds on the edges. A "twice" edge that is taken points both ways, so is paid twice."""
    return np.append(lower[::2], lower[1::2].repeat(2)), np.append(
        upper[::2], upper[1::2].repeat(2)
    )


def edge_values(values: Floats) -> Floats:
    once, arcs = np.split(values, [len(values) // 3])
    return np.column_stack([once, np.minimum(arcs[::2] + arcs[1::2], 1)]).reshape(-1)


def column_prices(
    columns: Problem,
    scale: int,
    cuts: Cuts,
    duals: Floats,
    bounds: tuple[ByteArray, ByteArray] | None = None,
) -> Prices | None:
    """Exact prices from any duals, for the tours within these bounds on the columns."""
    if not abs(duals).max(initial=0) * scale < ROOM:
        return None
    fixed = None if bounds is None else np.where(bounds[0] == bounds[1], bounds[0], np.int8(-1))
    whole = np.rint(duals * scale).astype(np.int64)
    return Prices.of(columns, scale, np.zeros(columns.n, np.int64), cuts, whole, fixed)


def edge_prices(prices: Prices, overpaid: int = 0) -> Prices:
    """From prices on the columns. What depends on directions is left out of the slack."""
    once, arcs = np.split(prices.reduced, [len(prices.reduced) // 3])
    reduced = np.column_stack([once, np.minimum(arcs[::2], arcs[1::2])]).reshape(-1)
    is_kept = prices.cuts.kinds == Kind.BLOSSOM
    cuts = prices.cuts[is_kept]
    base = prices.base - prices.scale * overpaid
    return Prices(
        prices.scale, base, reduced, replace(cuts, edges=2 * cuts.edges), prices.cut_duals[is_kept]
    )


def connecting_cuts(sets: Boundaries, links: int) -> Cuts:
    """For each set: the "once" edges that leave it, and double the "twice" edges, sum to 2."""
    count = len(sets.starts) - 1
    columns = np.column_stack([sets.halves >> 1, links + sets.halves]).reshape(-1)
    coefficients = np.tile(np.array([1, 2], np.int32), len(sets.halves))
    return _cuts(2 * sets.starts, columns, coefficients, np.full(count, 2, np.int32), Kind.SUBTOUR)


def passing_cuts(sets: Boundaries) -> Cuts:
    """For each set of a `OneWayProblem`: the arcs into it and out of it are passed twice in all."""
    least = np.full(len(sets.starts) - 1, 2, np.int32)
    return _cuts(sets.starts, sets.halves >> 1, np.ones_like(sets.halves), least, Kind.SUBTOUR)


def parity_cuts(sets: Boundaries, once: Floats) -> Cuts:
    """For each set: the "once" edges that leave it are not the odd choice nearest to `once`."""
    links, firsts, sizes = sets.halves >> 1, sets.starts[:-1], np.diff(sets.starts)
    if not len(links):
        return Cuts.none()
    values = once[links]
    is_tooth, doubt = values > 0.5, -abs(values - 0.5)
    is_most = doubt == np.maximum.reduceat(doubt, firsts).repeat(sizes)
    in_most_doubt = np.maximum.reduceat(np.arange(len(links)) * is_most, firsts)
    is_tooth[in_most_doubt] ^= ~np.logical_xor.reduceat(is_tooth, firsts)
    teeth = is_tooth.astype(np.int32)
    least = 1 - np.add.reduceat(teeth, firsts, dtype=np.int32)
    return _cuts(sets.starts, links, 1 - 2 * teeth, least, Kind.BLOSSOM)


def _cuts(
    starts: IntArray, columns: IntArray, coefficients: IntArray, least: IntArray, kind: Kind
) -> Cuts:
    kinds = np.full(len(least), kind, np.uint8)
    return Cuts(starts, columns, coefficients, least, kinds, [None] * len(least))
