"""Check a tour from anywhere. No engine takes part, and degrees may exceed 3."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.labels import edge_name
from cubictsp._api.question import Edges
from cubictsp._api.rules import Rules, read_rules
from cubictsp._api.witness import total, unmet_demand
from cubictsp._formats import read_tour
from cubictsp._model.errors import InputError, InvalidTour
from cubictsp._model.result import Number, Pair


def verify(
    graph: Any,
    tour: Iterable[Hashable] | str | os.PathLike[str],
    *,
    weight: str | None = "weight",
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    ends: Pair | None = None,
    maximize: bool = False,
) -> Number:
    """Return the cost of a tour, given as its vertices in order or as the path of a tour file.

    A cycle may repeat its first vertex at the end, and a path may run either way. Of parallel
    edges the cheapest is taken, or with `maximize` the dearest. The other arguments are those of
    `solve`.

    Raises:
        InvalidTour: It is not a tour. The message says where it goes wrong.
        InputError: The graph or an argument cannot be used.

    >>> from cubictsp import verify
    >>> square = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4)]
    >>> verify(square, ["c", "b", "a", "d"])
    10
    >>> verify(square, ["a", "b", "d", "c"])
    Traceback (most recent call last):
    cubictsp.InvalidTour: step 2 of the tour, 'b'-'d', is not an edge
    """
    rules = read_rules(graph, weight=weight, force=force, forbid=forbid, ends=ends)
    if isinstance(tour, str | os.PathLike):
        tour = read_tour(tour, rules.graph)
    if not isinstance(tour, Iterable):
        raise InputError(f"the tour must be a sequence of vertices, not {tour!r:.60}")
    edges = _steps(rules, _vertices(rules, list(tour)), maximize)
    if (missed := unmet_demand(rules, edges)) is not None:
        raise InvalidTour(f"the tour does not use the forced edge {rules.pair_name(missed)}")
    return total(rules.weights[edges])


def _vertices(rules: Rules, tour: list[Hashable]) -> NDArray[np.intp]:
    """The numbers of the vertices, if each occurs once."""
    numbers = [rules.labels.find(label) for label in tour]
    if rules.ends is None and len(numbers) > 1 and numbers[0] == numbers[-1]:
        numbers.pop()
    places = [0] * rules.n
    for place, (label, vertex) in enumerate(zip(tour, numbers, strict=False), 1):
        if vertex is None:
            raise InvalidTour(f"position {place} of the tour: {rules.labels.missing(label)}")
        if places[vertex]:
            raise InvalidTour(
                f"vertex {label!r} is visited twice, at positions {places[vertex]} and {place}"
            )
        places[vertex] = place
    if len(numbers) < rules.n:
        raise InvalidTour(
            f"vertex {rules.graph._labels[places.index(0)]!r} is never visited: "
            f"the tour has {len(numbers):,} of the {rules.n:,} vertices"
        )
    if rules.n < 2:
        raise InvalidTour("a graph with fewer than two vertices has no tour")
    if rules.ends is not None and {numbers[0], numbers[-1]} != set(rules.ends):
        s, t = rules.labels.of(np.array(rules.ends))
        raise InvalidTour(f"the path runs from {tour[0]!r} to {tour[-1]!r}, not {s!r} to {t!r}")
    return np.array(numbers, np.intp)


def _steps(rules: Rules, vertices: NDArray[np.intp], maximize: bool) -> Edges:
    """The best edge for each step."""
    pairs = np.column_stack([vertices, np.roll(vertices, -1)])[: rules.length]
    wanted = rules.keys(pairs)
    edges = _by_pair(rules, maximize)
    keys = np.append(rules.keys(rules.graph._ends[edges]), rules.n**2)
    found = np.searchsorted(keys, wanted)
    if rules.n == rules.length == 2 and keys[found[0]] == wanted[0]:
        found[1] += 1  # there and back needs two parallel edges
        if keys[found[1]] != wanted[1]:
            raise InvalidTour("a tour of two vertices needs two parallel edges")
    for step in np.flatnonzero(keys[found] != wanted)[:1]:
        u, v = rules.labels.of(pairs[step])
        exists = wanted[step] in rules.keys(rules.graph._ends)
        fault = "is forbidden or has the weight inf" if exists else "is not an edge"
        raise InvalidTour(f"step {step + 1} of the tour, {edge_name((u, v))}, {fault}")
    return edges[found]


def _by_pair(rules: Rules, maximize: bool) -> Edges:
    """The allowed edges by their ends; among parallel ones the fixed first, then the best."""
    edges = np.flatnonzero(rules.allowed)
    edges = edges[np.argsort(rules.weights[edges], kind="stable")][:: -1 if maximize else 1]
    is_free = ~np.isin(edges, rules.graph._fixed)
    return edges[np.argsort(2 * rules.keys(rules.graph._ends[edges]) + is_free, kind="stable")]
