"""What the user asks of a route: its stops, and a checked network in which they can be visited."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.refutation import Refuted
from cubictsp._api.rules import Edges, Numbers, Rules
from cubictsp._api.scale import Scale, scale_lengths
from cubictsp._kernel.forest import components
from cubictsp._model.errors import InputError
from cubictsp._model.network import Network
from cubictsp._model.problem import Problem

_REMEDIES = (
    "choose fewer stops with --stop or --stops (stops= in Python), or let one-way streets be used "
    "both ways with --undirected (Graph.undirected)"
)


def read_stops(rules: Rules, stops: Any) -> Numbers:
    """Each stop once, the start and the given ends first. Refuses what has no shortest route."""
    graph = rules.graph
    for edge in np.flatnonzero(rules.allowed & (rules.weights < 0))[:1]:
        raise InputError(
            f"{graph._describe_edge(edge)} has the weight {rules.weights[edge]}; a route takes no "
            "negative weight, since it may use an edge any number of times"
        )
    for edge in graph._fixed[:1]:
        raise InputError(f"{graph._describe_edge(edge)} is fixed, and a route forces no edge")
    first = np.array([*([] if rules.start is None else [rules.start]), *rules.given_ends], np.intp)
    if stops is None:
        listed = np.arange(rules.n)
    elif isinstance(stops, Iterable) and not isinstance(stops, str | bytes):
        listed = np.array([rules.labels.number(stop, "stops") for stop in stops], np.intp)
        if not len(listed) and not len(first):
            raise InputError("stops: there is none; leave it out to visit every vertex")
    else:
        raise InputError(f"stops: expected a list of vertices, not {stops!r:.60}")
    listed = np.append(first, listed)
    return listed[np.sort(np.unique(listed, return_index=True)[1])]


def checked_network(rules: Rules, stops: Numbers) -> tuple[Network, Edges, Scale]:
    """Also the user's number of each edge, and the way back to their units. Raises `Refuted`."""
    if not len(stops):
        raise Refuted("the graph has no vertex")
    edges = _shortest_of_parallel(rules)
    pairs = rules.graph._ends[edges]
    _check_connected(rules, pairs, stops)
    if rules.graph.directed:
        from cubictsp._api.one_way import outermost_components

        try:
            outermost_components(rules, pairs, stops)
        except Refuted as refuted:
            refuted.reason += f"; {_REMEDIES}"
            raise
    unit = scale_lengths(rules.weights[edges])
    return (
        Network(rules.n, pairs, unit.weights, rules.graph.directed, stops, rules.ends),
        edges,
        unit,
    )


def _shortest_of_parallel(rules: Rules) -> Edges:
    edges = np.flatnonzero(rules.allowed)
    keys = rules.keys(rules.graph._ends[edges])
    if np.diff(np.sort(keys)).all():
        return edges
    by_weight = np.argsort(rules.weights[edges], kind="stable")
    return edges[np.sort(by_weight[np.unique(keys[by_weight], return_index=True)[1]])]


def _check_connected(rules: Rules, pairs: NDArray[np.int32], stops: Numbers) -> None:
    component = components(Problem.of(rules.n, pairs))
    is_inside = component[stops] == np.bincount(component[stops]).argmax()
    if not is_inside.all():
        u, v = map(rules.labels.name, stops[[is_inside.argmax(), is_inside.argmin()]])
        reason = f"the graph is disconnected: no way leads from the stop {u} to the stop {v}"
        raise Refuted(reason, stops[~is_inside])
