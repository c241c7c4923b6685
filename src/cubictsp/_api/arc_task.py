"""The walk through pieces with one-way streets as a `OneWayProblem`, as large as the network.

A forced arc leads from the last end back to the first. A free end is one more vertex, which is
joined to every stop.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cubictsp._api.rules import Edges
from cubictsp._api.scale import DENSE_PRECISION, Scale, scale_links
from cubictsp._api.task import Task, in_series
from cubictsp._kernel.pieces import Subnetwork
from cubictsp._model.errors import InputError
from cubictsp._model.problem import INFINITY, Tour
from cubictsp._model.route_problem import OneWayProblem


def task_on_arcs(pieces: Sequence[Subnetwork], unit: Scale) -> Task:
    """One problem for one piece or several. A piece with a free end is the only one."""
    networks = [piece.network for piece in pieces]
    origin = np.concatenate([piece.origin for piece in pieces])
    ends = [network.ends or (int(network.stops[0]),) * 2 for network in networks]
    numbers = in_series([network.n for network in networks], [(s or 0, t or 0) for s, t in ends])
    pairs = np.vstack([new[old.pairs] for new, old in zip(numbers, networks, strict=True)])
    stops = np.concatenate([new[old.stops] for new, old in zip(numbers, networks, strict=True)])
    s, t, n = ends[0][0], ends[-1][1], int(pairs.max()) + 1
    first = n if s is None else numbers[0][s]
    last = n + (s is None) if t is None else numbers[-1][t]
    added = [np.column_stack([np.full_like(stops, first), stops])] if s is None else []
    if t is None:
        added.append(np.column_stack([stops, np.full_like(stops, last)]))
    if first != last:
        added.append(np.array([[last, first]]))
    lengths = np.concatenate([network.lengths for network in networks])
    # A route may pass each arc once for each stop, and its cost must not overflow.
    factor = 1 << (2 * len(stops) * int(lengths.sum()) // INFINITY).bit_length()
    if factor > 1 and unit.whole:
        raise InputError(
            "the weights are too large to be exact with one-way streets: the limit for their sum "
            "times the number of stops is 2**60; give them as floats"
        )
    arcs = np.vstack([pairs, *added], dtype=np.int32)
    forced, required = np.zeros(len(arcs), np.uint8), np.zeros(arcs.max() + 1, np.uint8)
    forced[-1], required[stops], required[n:] = first != last, 1, 1
    weights = np.pad(lengths // factor, (0, len(arcs) - len(pairs)))
    problem = OneWayProblem(len(required), arcs.ravel(), weights, forced, required)

    def edges_of(tour: Tour, alternative: int) -> Edges:
        walked = tour[tour < len(pairs)]
        if first != last and np.array_equal(*np.sort(pairs[walked].T)):
            # With a free end it may return to its start, and is then a step too long.
            spoke, side = arcs[tour[tour >= len(pairs)].min()], int(t is None)
            walked = np.delete(walked, (pairs[walked, side] == spoke.min()).argmax())
        return origin[walked]

    scale = scale_links(weights, factor, 0, 2 * len(pairs) * (factor > 1), 0, unit)
    return Task(
        [problem], replace(scale, precision=DENSE_PRECISION) if factor > 1 else scale, edges_of
    )
