"""Check a tour from anywhere. No engine takes part."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.rules import Edges, Rules, read_rules
from cubictsp._api.stops import read_stops
from cubictsp._api.witness import total, unmet_demand
from cubictsp._formats.tours.reading import read_tour
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import InputError, InvalidTour
from cubictsp._model.result import Number, Pair


def verify(
    graph: Any,
    tour: Iterable[Hashable] | str | os.PathLike[str],
    *,
    weight: str | None = DEFAULT_WEIGHT,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    ends: Pair | None = None,
    maximize: bool = False,
    revisit: bool = False,
    stops: Iterable[Hashable] | None = None,
) -> Number:
    """Return the cost of a tour, given as its vertices in order or as the path of a tour file.

    A cycle may repeat its first vertex at the end, and an undirected path may run either way. Of
    parallel edges the cheapest is taken, or with `maximize` the dearest. The other arguments are
    those of `solve`. With `revisit` it is a route, which may repeat vertices and edges, and must
    visit the `stops`; by default all vertices.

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
    if stops is not None and not revisit:
        raise InputError("stops: only a route has stops; add --revisit (revisit=True in Python)")
    wanted = read_stops(rules, stops) if revisit else np.arange(rules.n)
    if isinstance(tour, str | os.PathLike):
        tour = read_tour(tour, rules.graph)
    if not isinstance(tour, Iterable):
        raise InputError(f"the tour must be a sequence of vertices, not {tour!r:.60}")
    vertices = _vertices(rules, list(tour), revisit)
    _check_visits(rules, vertices, wanted, revisit)
    _check_ends(rules, vertices)
    edges = _steps(rules, vertices, maximize, revisit)
    if (missed := unmet_demand(rules, edges)) is not None:
        raise InvalidTour(f"the tour does not use the forced edge {rules.pair_name(missed)}")
    return total(rules.weights[edges])


def _vertices(rules: Rules, tour: list[Hashable], revisit: bool) -> NDArray[np.intp]:
    numbers = [rules.labels.find(label) for label in tour]
    if rules.ends is None and len(numbers) > 1 and numbers[0] == numbers[-1]:
        numbers.pop()
    places = [0] * rules.n
    for place, (label, vertex) in enumerate(zip(tour, numbers, strict=False), 1):
        if vertex is None:
            raise InvalidTour(f"position {place} of the tour: {rules.labels.missing(label)}")
        if places[vertex] and not revisit:
            raise InvalidTour(
                f"vertex {label!r} is visited twice, at positions {places[vertex]} and {place}"
            )
        places[vertex] = place
    return np.array(numbers, np.intp)


def _check_visits(
    rules: Rules, vertices: NDArray[np.intp], wanted: NDArray[np.intp], revisit: bool
) -> None:
    missed = wanted[~np.isin(wanted, vertices)]
    if len(missed):
        raise InvalidTour(
            f"vertex {rules.labels.name(missed[0])} is never visited: the tour has "
            f"{len(wanted) - len(missed):,} of the {len(wanted):,} "
            f"{'stops' if revisit else 'vertices'}"
        )
    if len(vertices) < (2 if rules.ends is None and not revisit else 1):
        raise InvalidTour("a graph with fewer than two vertices has no tour")


def _check_ends(rules: Rules, vertices: NDArray[np.intp]) -> None:
    s, t = rules.ends or (None, None)
    ends = vertices[[0, -1]].tolist()
    ways = [ends] if rules.graph.directed else [ends, ends[::-1]]
    if not any(s in (None, first) and t in (None, last) for first, last in ways):
        first, last = map(rules.labels.name, ends)
        wanted = " to ".join(
            "anywhere" if end is None else rules.labels.name(end) for end in (s, t)
        )
        raise InvalidTour(f"the path runs from {first} to {last}, not {wanted}")


def _steps(rules: Rules, vertices: NDArray[np.intp], maximize: bool, revisit: bool) -> Edges:
    """The best edge for each step."""
    pairs = np.column_stack([vertices, np.roll(vertices, -1)])
    if rules.ends is not None or len(vertices) == 1:
        pairs = pairs[:-1]
    wanted = rules.keys(pairs)
    edges = _by_pair(rules, maximize)
    keys = np.append(rules.keys(rules.graph._ends[edges]), rules.n**2)
    found = np.searchsorted(keys, wanted)
    if rules.n == len(pairs) == 2 and not revisit and keys[found[0]] == wanted[0] == wanted[1]:
        found[1] += 1  # there and back needs two parallel edges
        if keys[found[1]] != wanted[1]:
            raise InvalidTour("a tour of two vertices needs two parallel edges")
    for step in np.flatnonzero(keys[found] != wanted)[:1]:
        exists = wanted[step] in rules.keys(rules.graph._ends)
        fault = "is forbidden or has the weight inf" if exists else "is not an edge"
        if rules.graph.directed and not exists:
            is_reversed = rules.keys(pairs[step, ::-1]) in rules.keys(rules.graph._ends)
            fault = "goes against an arc" if is_reversed else "is not an arc"
        raise InvalidTour(
            f"step {step + 1} of the tour, {rules.labels.pair_name(*pairs[step])}, {fault}"
        )
    return edges[found]


def _by_pair(rules: Rules, maximize: bool) -> Edges:
    """The allowed edges by their ends; among parallel ones the fixed first, then the best."""
    edges = np.flatnonzero(rules.allowed)
    edges = edges[np.argsort(rules.weights[edges], kind="stable")][:: -1 if maximize else 1]
    is_free = ~np.isin(edges, rules.graph._fixed)
    return edges[np.argsort(2 * rules.keys(rules.graph._ends[edges]) + is_free, kind="stable")]
