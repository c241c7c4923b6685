"""A decomposition with joins, from eliminating the vertices by least fill.

To eliminate a vertex is to make its neighbours adjacent, and its *fill* is the number of edges
that this adds. The vertex joins the tables of the earlier vertices for which it is the next
neighbour, and adds its own edges to later ones.
"""

import heapq
import random
from typing import Any

import cython
import numpy as np

from cubictsp._engines.frontier.decomposition import JOIN, Decomposition
from cubictsp._engines.frontier.loads import Loads
from cubictsp._engines.stepwise import Steps
from cubictsp._model.grouping import grouped
from cubictsp._model.problem import Problem

# No table with more vertices than this could be joined.
_WIDEST = 24
_WORK_PER_NEIGHBOUR = 15
_WORK_PER_VERTEX = 600


def by_elimination(
    problem: Problem, loads: Loads, rng: random.Random
) -> Steps[Decomposition | None]:
    """Ties and small choices go by chance. None if the graph is too wide."""
    later = yield from _eliminate(problem, rng)
    if later is None:
        return None
    position = np.empty(problem.n, np.int32)
    position[list(later)] = np.arange(problem.n)
    places = position.tolist()
    children: list[list[int]] = [[] for _ in range(problem.n + 1)]  # the last is above all roots
    sizes = [1] * (problem.n + 1)
    for place, neighbours in enumerate(later.values()):
        parent = min([places[neighbour] for neighbour in neighbours] or [problem.n])
        children[parent].append(place)
        sizes[parent] += sizes[place]
    firsts = position[problem.ends].reshape(-1, 2).min(axis=1)
    starts, own = (each.tolist() for each in grouped(firsts, problem.n + 1))
    # A small subtree is better swept into its sibling's table than joined to it.
    most_swept = rng.choice((1, 2, 4, 8, 16))
    edges: list[int] = []
    begins: list[int] = []
    tables = [0]  # their first steps
    tasks = [("visit", problem.n)]
    while tasks:
        task, place = tasks.pop()
        if task == "visit":
            tasks.append(("add", place))
            for rank, child in enumerate(sorted(children[place], key=sizes.__getitem__), 1):
                is_joined = rank < len(children[place]) and sizes[child] > most_swept
                tasks += [("join", child)] * is_joined + [("visit", child)]
                tasks += [("begin", child)] * is_joined
        elif task == "begin":
            tables.append(len(edges))
        else:
            if task == "join":
                tables.pop()
            steps = [JOIN] if task == "join" else own[starts[place] : starts[place + 1]]
            edges += steps
            begins += [tables[len(tables) - 1]] * len(steps)
    yield _WORK_PER_VERTEX * problem.n
    return Decomposition(problem, np.array(edges, np.int32), np.array(begins, np.int32), loads)


def _eliminate(problem: Problem, rng: random.Random) -> Steps[dict[int, set[int]] | None]:
    """The vertices in their order, each with the neighbours that it had in the end."""
    neighbours: list[set[int]] = [set() for _ in range(problem.n)]
    for one, other in problem.ends.reshape(-1, 2).tolist():
        neighbours[one].add(other)
        neighbours[other].add(one)
    # How much a neighbour counts against a vertex, beside its fill.
    degree_weight = rng.choice((-0.5, 0, 0, 0.5, 1))
    scores = [_score(neighbours, v, degree_weight, rng) for v in range(problem.n)]
    queue = sorted(scores)
    later: dict[int, set[int]] = {}
    while queue:
        vertex = (entry := heapq.heappop(queue))[2]
        if vertex in later or entry is not scores[vertex]:
            continue
        later[vertex] = around = neighbours[vertex]
        if len(around) > _WIDEST:
            return None
        for other in around:
            theirs: set[int] = neighbours[other]
            theirs |= around
            theirs.discard(vertex)
            theirs.discard(other)
        for other in sorted(around):
            scores[other] = _score(neighbours, other, degree_weight, rng)
            heapq.heappush(queue, scores[other])
        yield _WORK_PER_VERTEX + _WORK_PER_NEIGHBOUR * sum([len(neighbours[v]) for v in around])
    return later


@cython.cfunc
def _score(
    neighbours: list[set[int]], vertex: int, degree_weight: cython.double, rng: random.Random
) -> tuple[Any, ...]:
    if len(neighbours[vertex]) > _WIDEST:
        return float("inf"), 0, vertex
    around: list[int] = list(neighbours[vertex])
    fill: cython.int = 0
    place: cython.Py_ssize_t
    earlier: cython.Py_ssize_t
    for place in range(1, len(around)):
        theirs: set[int] = neighbours[around[place]]
        for earlier in range(place):
            fill += around[earlier] not in theirs
    return fill + degree_weight * len(around) if fill else -_WIDEST, rng.random(), vertex
