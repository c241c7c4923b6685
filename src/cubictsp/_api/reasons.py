"""Say why there is no tour, in the user's labels."""

from collections.abc import Hashable, Sequence

import numpy as np

from cubictsp._api.labels import edge_name
from cubictsp._api.question import Question, forced_edges, joins_ends
from cubictsp._api.rules import Rules
from cubictsp._model.obstacle import Obstacle, ObstacleKind
from cubictsp._model.result import Culprits

SHOWN = 5

TEMPLATES = {
    ObstacleKind.TOO_FEW_VERTICES: "a tour needs at least two vertices",
    ObstacleKind.LOW_DEGREE: "vertex {first} has degree {edge_count}",
    ObstacleKind.THREE_FORCED: "three forced edges meet at vertex {first}: {edges}",
    ObstacleKind.FORCED_SUBTOUR: "the forced edges close a cycle through only {vertices}",
    ObstacleKind.DISCONNECTED: "the graph is disconnected: no edge leaves {vertices}",
    ObstacleKind.BRIDGE: "the edge {edges} is a bridge",
    ObstacleKind.PARITY: (
        "parity: an odd number of edges leaves {vertices}, and all are forced: {edges}"
    ),
    ObstacleKind.UNBALANCED_BIPARTITE: (
        "parity: no edge joins two of {count} vertices, and there are only {others} others"
    ),
}


def why_no_tour(question: Question, obstacle: Obstacle | None) -> tuple[str, Culprits]:
    rules = question.rules
    if rules.ends is not None:
        return _why_no_path(rules)
    if obstacle is None:
        return "exhausted search", Culprits()
    vertices = rules.labels.of(np.array(obstacle.vertices, np.intp))
    edges = [rules.labels.of_edge(edge) for edge in question.origins[0][list(obstacle.edges)]]
    reason = TEMPLATES[obstacle.kind].format(
        first=repr(vertices[0]) if vertices else "",
        vertices=_vertex_list(vertices),
        count=len(vertices),
        others=rules.n - len(vertices),
        edges=_some([edge_name(edge) for edge in edges[:SHOWN]], len(edges)),
        edge_count=len(edges),
    )
    return reason, Culprits(tuple(vertices), tuple(edges))


def _why_no_path(rules: Rules) -> tuple[str, Culprits]:
    """The engines saw a changed graph, whose obstacles would mean nothing to the user."""
    assert rules.ends is not None
    graph = rules.graph
    s, t = rules.labels.of(np.array(rules.ends))
    if joins_ends(rules):
        return f"the forced edge {edge_name((s, t))} joins the ends", Culprits((s, t), ((s, t),))
    needed = np.full(rules.n, 2)
    needed[list(rules.ends)] = 1
    degrees = np.bincount(graph._ends[rules.allowed].ravel(), minlength=rules.n)
    forced = np.bincount(graph._ends[forced_edges(rules)].ravel(), minlength=rules.n)
    for vertex in np.flatnonzero((degrees < needed) | (forced > needed))[:1]:
        label = graph._labels[vertex]
        is_short = degrees[vertex] < needed[vertex]
        has = f"degree {degrees[vertex]}" if is_short else f"{forced[vertex]} forced edges"
        reason = f"vertex {label!r} has {has}, and the path uses {needed[vertex]} of its edges"
        return reason, Culprits((label,))
    return f"exhausted search: no path from {s!r} to {t!r} visits every vertex", Culprits()


def _vertex_list(labels: Sequence[Hashable]) -> str:
    names = _some([repr(label) for label in labels[:SHOWN]], len(labels))
    return f"vertex {names}" if len(labels) == 1 else f"the vertices {names}"


def _some(names: list[str], count: int) -> str:
    return ", ".join(names) + (f" and {count - len(names):,} more" if count > len(names) else "")
