"""A problem of any degree as a cubic one with the same 2-factors.

A *wide* vertex, of degree above 3, becomes one *port* for each of its edges, and two *selectors*.
In the matching of omitted edges each selector takes one port, so exactly two ports keep their own
edge. The first selector need not reach the last port, nor the second the first one. A selector with
more than three edges hands two of them to a new vertex, which it reaches through a *link*: a vertex
that must be matched to one of the two. Forced edges give the vertices of degree 2 their third.

Source: Tutte, "A short proof of the factor theorem for finite graphs" (1954).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.problem import CubicProblem, IntArray, Problem

Numbers = NDArray[np.integer]


class Ports(NamedTuple):
    """The vertices that are not wide come first, then the ports, and then all others.

    The old edges keep their numbers, so each is the first edge at its port. New ones weigh 0.
    """

    problem: CubicProblem
    first_port: int
    # For each port, where those of its vertex begin and end.
    begins: IntArray
    ends: IntArray


def cubic_size(problem: Problem) -> int:
    """The number of vertices that `with_ports` makes."""
    if isinstance(problem, CubicProblem):
        return problem.n
    return problem.n + 5 * int((problem.degrees - 3).clip(0).sum())


def with_ports(problem: Problem) -> Ports:
    if isinstance(problem, CubicProblem):
        return Ports(problem, problem.n, np.zeros(0, np.int32), np.zeros(0, np.int32))
    is_wide, leaving = problem.degrees > 3, problem.neighbourhoods.halves
    first_port, degrees = problem.n - int(np.count_nonzero(is_wide)), problem.degrees[is_wide]
    ports = np.arange(first_port, first_port + degrees.sum(), dtype=np.int32)
    ends = (np.cumsum(~is_wide) - 1)[problem.ends]
    ends[leaving[is_wide.repeat(problem.degrees)] ^ 1] = ports
    stops = first_port + np.cumsum(degrees, dtype=np.int32)
    begins, owners = stops - degrees, np.arange(len(degrees)).repeat(degrees)
    is_first, is_last = ports == begins[owners], ports == stops[owners] - 1
    n, inner = _selectors(
        np.append(2 * owners[~is_last], 2 * owners[~is_first] + 1),
        np.append(ports[~is_last], ports[~is_first]),
        int(stops[-1]),
    )
    ends = np.concatenate([ends, inner])
    needy = np.flatnonzero(np.bincount(ends, minlength=n)[first_port:] == 2) + first_port
    added = (len(inner) + len(needy)) // 2
    forced = np.pad(problem.forced, (0, added))
    forced[len(ends) // 2 :] = 1
    cubic = CubicProblem.of(n, np.append(ends, needy), np.pad(problem.weights, (0, added)), forced)
    return Ports(cubic, first_port, begins[owners], stops[owners])


def _selectors(selectors: Numbers, targets: Numbers, n: int) -> tuple[int, Numbers]:
    """Join each selector, numbered from n on, to its targets by a balanced tree.

    Returns the new number of vertices, and the ends of the edges.
    """
    selectors, pairs = selectors + n, []
    n = int(selectors.max()) + 1
    while len(selectors):
        order = np.argsort(selectors, kind="stable")
        selectors, targets = selectors[order], targets[order]
        begins = np.searchsorted(selectors, selectors)
        sizes = np.searchsorted(selectors, selectors, "right") - begins
        places = np.arange(len(selectors)) - begins
        is_handed = places < 2 * np.minimum(sizes // 2, sizes - 3)
        forks = n + 2 * np.arange(np.count_nonzero(is_handed) // 2)
        n += 2 * len(forks)
        pairs += [
            np.column_stack([selectors, targets])[sizes == 3],
            np.column_stack([forks.repeat(2), targets[is_handed]]),
            np.column_stack([forks, forks + 1]),
        ]
        stays = ~is_handed & (sizes > 3)
        selectors = np.append(selectors[stays], selectors[is_handed][::2])
        targets = np.append(targets[stays], forks + 1)
    return n, np.concatenate(pairs).reshape(-1)
