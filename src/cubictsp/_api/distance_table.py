"""The walk through a piece as a tour of its stops, with the shortest paths between them as edges.

This takes arcs and any ends, and its size is the square of the number of stops.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.question import ask
from cubictsp._api.rules import Edges, Numbers, plain_rules
from cubictsp._api.scale import Scale, scale_distances
from cubictsp._api.task import Task
from cubictsp._kernel.pieces import Subnetwork
from cubictsp._kernel.shortest import NO_WAY, ShortestPaths
from cubictsp._model.graph import Graph
from cubictsp._model.problem import Tour


def only_walk(piece: Subnetwork, poll: Callable[[], object]) -> Edges | None:
    """The edges of the shortest walk, if the order of the stops leaves no choice."""
    network = piece.network
    order = np.arange(len(network.stops))
    if network.ends is None and len(order) <= (2 if network.directed else 3):
        steps = np.column_stack([order, np.roll(order, -1)])
    elif network.ends is not None and None not in network.ends and len(order) <= 3:
        steps = np.column_stack([order[:-1], order[1:]])
    else:
        return None
    return _DistanceTable(piece, poll).edges(steps)


def task_on_distances(
    pieces: Sequence[Subnetwork], unit: Scale, poll: Callable[[], object]
) -> Task:
    """One tour problem for one piece or several: the last stop of each is the first of the next."""
    tables = [_DistanceTable(piece, poll) for piece in pieces]
    network, in_series = tables[0].network, len(tables) > 1
    steps = [table.steps(in_series) for table in tables]
    firsts = np.cumsum([0, *(pairs.max() for pairs in steps)]).tolist()
    pairs = np.concatenate([pairs + first for pairs, first in zip(steps, firsts, strict=False)])
    ends = (0, firsts[-1]) if in_series else network.ends
    if ends is not None:
        ends = (None if ends[0] is None else 0, None if ends[1] is None else firsts[-1])
    graph = Graph._of(range(firsts[-1] + 1), pairs, _directed=network.directed)
    rules = plain_rules(graph, ends)
    distances = np.concatenate(
        [table.lengths(some) for table, some in zip(tables, steps, strict=True)]
    )
    scale = scale_distances(distances, rules.length, unit)
    question = ask(rules, scale.weights)
    starts = np.cumsum([0, *map(len, steps)])

    def edges_of(tour: Tour, alternative: int) -> Edges:
        used = np.sort(question.edges_of(tour, alternative))
        parts = np.split(used, used.searchsorted(starts[1:-1]))
        return np.concatenate(
            [
                table.edges(some[part - start])
                for table, some, part, start in zip(tables, steps, parts, starts, strict=False)
            ]
        )

    return Task(question.problems, scale, edges_of)


class _DistanceTable:
    """The distances between a piece's stops. A given first end is stop 0, a given last the last."""

    def __init__(self, piece: Subnetwork, poll: Callable[[], object]) -> None:
        self.network, self._origin = piece
        stops, (first, last) = self.network.stops, self.network.ends or (None, None)
        self._stops = stops[np.argsort((stops == last) * 1 - (stops == first), kind="stable")]
        self._paths = ShortestPaths(self.network)
        self.distances = self._paths.distances(self._stops, poll)
        self.size = len(stops)

    def steps(self, in_series: bool) -> Numbers:
        """The pairs of stops that may follow each other.

        In series with others, a closed walk is one from stop 0 to its copy, numbered `size`.
        """
        size = self.size + (in_series and self.network.ends is None)
        stops = np.arange(size) % self.size
        usable = (self.distances[np.ix_(stops, stops)] != NO_WAY) & (stops != stops[:, None])
        if in_series:
            usable[0, -1] = usable[:, 0] = usable[-1] = False
        return np.argwhere(usable if self.network.directed else np.triu(usable))

    def lengths(self, steps: Numbers) -> NDArray[np.int64]:
        return self.distances[steps[:, 0] % self.size, steps[:, 1] % self.size]

    def edges(self, steps: Numbers) -> Edges:
        sources, targets = self._stops[steps % self.size].T
        return self._origin[self._paths.edges(sources, targets, self.lengths(steps))]
