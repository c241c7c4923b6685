"""What `audit` and `explain` share: the user's graph as a problem, and the search's snapshots."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from cubictsp._api.question import ask
from cubictsp._api.rules import read_rules
from cubictsp._api.scale import scale_weights
from cubictsp._api.scope import require_cubic
from cubictsp._engines.paper.search import PaperSearch
from cubictsp._model.problem import Problem
from cubictsp._model.result import Pair
from cubictsp.analysis._instance import PlainEdge, PlainInstance

# The blocks along all circuits together hold a quadratic number of vertices.
MOST_VERTICES = 1000


def read_problem(
    graph: Any, force: Iterable[Pair], forbid: Iterable[Pair]
) -> tuple[Problem, Sequence[Hashable]]:
    """The problem that `solve` would search, and its labels."""
    rules = read_rules(graph, force=force, forbid=forbid)
    require_cubic(rules, "the analysis")
    if rules.n > MOST_VERTICES:
        raise rules.graph._error(
            f"the graph has {rules.n:,} vertices; explain and audit take at most {MOST_VERTICES:,}"
        )
    weights = scale_weights(rules.weights[rules.allowed], rules.length, False).weights
    return ask(rules, weights).problems[0], rules.graph._labels


def current_instance(search: PaperSearch) -> PlainInstance:
    snapshot = search.snapshot()
    edges = {number: PlainEdge(*edge) for number, edge in snapshot.edges.items()}
    return PlainInstance(snapshot.vertices, edges)
