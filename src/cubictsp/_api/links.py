"""The walk through undirected pieces as a `RouteProblem`, whose size is that of the network."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cubictsp._api.free_ends import Hub
from cubictsp._api.rules import Edges
from cubictsp._api.scale import Scale, scale_links
from cubictsp._api.task import Task, in_series
from cubictsp._kernel.pieces import Subnetwork
from cubictsp._kernel.series_parallel import MergedNetwork
from cubictsp._kernel.shortest import ShortestPaths
from cubictsp._model.errors import InputError
from cubictsp._model.network import Network
from cubictsp._model.problem import WEIGHT_LIMIT, Tour
from cubictsp._model.route_problem import RouteProblem


class LinkedPiece:
    """A tour of `problem` is a walk of length `offset + factor * cost`, but for rounding."""

    def __init__(self, piece: Subnetwork, unit: Scale) -> None:
        network, self._origin = piece
        self.least = _least_length(network) if unit.rounding else 0
        self._hub = Hub(network) if None in (network.ends or ()) else None
        network = network if self._hub is None else self._hub.network
        excess = network.lengths.sum(dtype=float) / WEIGHT_LIMIT if self._hub else 0
        self.factor = 1 << int(excess).bit_length()
        if self.factor > 1 and unit.whole:
            raise InputError(
                "the weights are too large to be exact with a free end: the limit for the number "
                "of stops times the distance between two is 2**53; give them as floats"
            )
        self.rounding = 2 * len(network.pairs) * (self.factor > 1)
        self._merged = MergedNetwork(replace(network, lengths=network.lengths // self.factor))
        self.problem: RouteProblem = self._merged.problem
        self.offset = self._merged.offset * self.factor - (self._hub.toll if self._hub else 0)

    def only_walk(self) -> Edges | None:
        """The edges of the shortest walk, if a single link is left."""
        is_settled = self.problem.m == 2 and not self.rounding
        return self.edges_of(np.ones(1, np.int32)) if is_settled else None

    def edges_of(self, tour: Tour) -> Edges:
        passes = self._merged.passes(tour)
        edges = np.arange(len(passes)).repeat(passes)
        return self._origin[edges if self._hub is None else self._hub.removed_from(edges)]


def task_on_links(pieces: Sequence[LinkedPiece], unit: Scale) -> Task:
    """One problem for one piece or several. A piece with a free end is the only one."""
    problem = _joined([piece.problem for piece in pieces])
    starts = np.cumsum([0, *(piece.problem.m for piece in pieces)]).tolist()
    offset, least = sum(piece.offset for piece in pieces), sum(piece.least for piece in pieces)
    scale = scale_links(problem.weights, pieces[0].factor, offset, pieces[0].rounding, least, unit)

    def edges_of(tour: Tour, alternative: int) -> Edges:
        tour = np.sort(tour)
        parts = zip(pieces, np.split(tour, tour.searchsorted(starts[1:-1])), starts, strict=False)
        return np.concatenate([piece.edges_of(part - start) for piece, part, start in parts])

    return Task([problem], scale, edges_of)


def _joined(problems: Sequence[RouteProblem]) -> RouteProblem:
    """The last required vertex of each is the first of the next."""
    stops = [np.flatnonzero(problem.required) for problem in problems]
    numbers = in_series(
        [problem.n for problem in problems], [some[[0, -1]].tolist() for some in stops]
    )
    ends = np.concatenate([new[old.ends] for new, old in zip(numbers, problems, strict=True)])
    required = np.zeros(numbers[-1].max() + 1, np.uint8)
    required[np.concatenate([new[old] for new, old in zip(numbers, stops, strict=True)])] = 1
    weights = np.concatenate([problem.weights for problem in problems])
    forced = np.concatenate([problem.forced for problem in problems])
    return RouteProblem(len(required), ends, weights, forced, required)


def _least_length(network: Network) -> int:
    """A lower bound: each stop pays for half of its shortest edge, and the furthest is reached."""
    shortest = np.full(network.n, WEIGHT_LIMIT)
    np.minimum.at(shortest, network.pairs.ravel(), network.lengths.repeat(2))
    return max(int(shortest[network.stops].sum()) // 2, ShortestPaths(network).reach())
