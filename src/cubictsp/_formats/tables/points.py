"""Tell a table of points from an edge list, which it is not."""

from dataclasses import replace
from numbers import Real

import numpy as np

from cubictsp._formats.numbers import is_number
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_COMPLETE

HOW_TO_GIVE_POINTS = (
    "list the pairs that may follow each other as 'from,to,weight', or to allow all pairs give a "
    f"matrix of distances or a TSPLIB file with a NODE_COORD_SECTION (up to {MOST_COMPLETE:,} "
    "points)"
)
POINTS_ADVICE = f"this looks like a table of points, not of edges; {HOW_TO_GIVE_POINTS}"
IF_EDGES = "; if the rows are all edges, say --format edgelist"
IF_POINTS = f"if these are points and not edges, {HOW_TO_GIVE_POINTS}"


def are_points(listed: Graph) -> bool:
    """Whether the second fields are numbers, and as edges the rows would lie in many pieces."""
    labels, m = listed._labels, len(listed._ends)
    if m < 3 or isinstance(labels, range) or len(labels) <= 1.2 * m + 1:
        return False
    return all(is_number(str(labels[vertex])) for vertex in np.unique(listed._ends[:200, 1]))


def with_hint_of_points(graph: Graph) -> Graph:
    """For bare rows of whole numbers, which are edges by convention even if meant as points.

    Vertices are mostly numbered without gaps and have no loops. Coordinates know no such rule.
    """
    labels, (tails, heads) = graph._labels, graph._ends[:200].T
    if len(tails) < 3 or not all(isinstance(labels[vertex], Real) for vertex in heads):
        return graph
    numbers = [label for label in labels if isinstance(label, int | float | np.number)]
    has_gaps = len(numbers) < len(labels) or max(numbers) >= min(numbers) + len(numbers)
    return replace(graph, _advice=IF_POINTS) if has_gaps or (tails == heads).any() else graph


def refuse_points(listed: Graph, otherwise: str = "") -> None:
    if are_points(listed):
        raise listed._error(POINTS_ADVICE + otherwise)
