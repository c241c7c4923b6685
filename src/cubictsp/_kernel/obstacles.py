"""Reasons why a problem has no tour that a user can check by eye, found in linear time.

They speak of the problem as given, before any reduction. Each is checked against the edge list
before it is returned, by code that shares nothing with the search that found it.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from cubictsp._kernel.forest import depth_first_forest
from cubictsp._model.obstacle import Obstacle, ObstacleKind
from cubictsp._model.problem import IntArray, LongArray, Problem


def find_obstacle(problem: Problem) -> Obstacle | None:
    """The plainest obstacle to a tour. None does not mean that there is a tour."""
    return _checked(next(_obstacles(problem), None), problem)


def find_forced_obstacle(problem: Problem) -> Obstacle | None:
    """Three forced edges at a vertex, or a short cycle of them, whatever the other edges are."""
    return _checked(next(_among_forced_edges(problem), None), problem)


def _checked(obstacle: Obstacle | None, problem: Problem) -> Obstacle | None:
    if obstacle is not None and not holds(obstacle, problem):
        raise RuntimeError(f"internal error: a false obstacle of the kind {obstacle.kind}")
    return obstacle


def holds(obstacle: Obstacle, problem: Problem) -> bool:
    """Whether an obstacle is true of a problem, and so proves that it has no tour."""
    ends_inside = _ends_inside(problem, obstacle.vertices)
    size = len(set(obstacle.vertices))
    cut = ends_inside == 1
    forced = problem.forced != 0
    proper = 0 < size < problem.n
    match obstacle.kind:
        case ObstacleKind.TOO_FEW_VERTICES:
            return problem.n < 2
        case ObstacleKind.LOW_DEGREE | ObstacleKind.DISCONNECTED | ObstacleKind.BRIDGE:
            return proper and cut.sum() < 2
        case ObstacleKind.CUT_VERTEX:
            leaving = _ends_inside(problem, obstacle.vertices[1:]) == 1
            return proper and size > 1 and bool((ends_inside[leaving] == 2).all())
        case ObstacleKind.THREE_FORCED:
            return size == 1 and forced[cut].sum() > 2
        case ObstacleKind.PARITY:
            return bool(forced[cut].all() and cut.sum() % 2)
        case ObstacleKind.FORCED_SUBTOUR:
            return proper and forced[ends_inside == 2].sum() >= size
        case ObstacleKind.UNBALANCED_BIPARTITE:
            return 2 * size > problem.n and not (ends_inside == 2).any()


def _obstacles(problem: Problem) -> Iterator[Obstacle]:
    """Only the first is ever taken, so each test may assume that those before it have passed."""
    if problem.n < 2:
        yield Obstacle(ObstacleKind.TOO_FEW_VERTICES)
    degrees = problem.degrees
    if degrees.min() < 2:
        yield _with_cut(ObstacleKind.LOW_DEGREE, problem, [degrees.argmin()])
    any_forced = problem.forced.any()
    if any_forced:
        yield from _among_forced_edges(problem)
    forest = depth_first_forest(problem)
    if len(forest.trees) > 1:
        start, stop = min(forest.trees, key=lambda tree: tree[1] - tree[0])
        yield _with_cut(ObstacleKind.DISCONNECTED, problem, forest.order[start:stop])
    if forest.bridge is not None:
        start, stop = forest.bridge
        sides = forest.order[start:stop], np.delete(forest.order, slice(start, stop))
        yield _with_cut(ObstacleKind.BRIDGE, problem, min(sides, key=len))
    if forest.lobe is not None:
        start, stop = forest.lobe
        above = forest.parent[start]
        sides = forest.order[start:stop], np.delete(forest.order, np.r_[above, start:stop])
        part = _numbers(min(sides, key=len))
        yield Obstacle(ObstacleKind.CUT_VERTEX, (int(forest.order[above]), *part))
    if any_forced:
        yield from _odd_u_components(problem)
    yield from _unbalanced_classes(problem, forest.colours)


def _among_forced_edges(problem: Problem) -> Iterator[Obstacle]:
    degrees = _forced_degrees(problem)
    forced = np.flatnonzero(problem.forced)
    if degrees.max() > 2:
        edges = forced[_ends_inside(problem, [degrees.argmax()])[forced] == 1]
        yield Obstacle(ObstacleKind.THREE_FORCED, _numbers([degrees.argmax()]), _numbers(edges[:3]))
    for vertices in _components(problem, forced, 2 - degrees, lambda lack: lack == 0):
        if len(vertices) < problem.n:
            edges = forced[_ends_inside(problem, vertices)[forced] == 2]
            yield Obstacle(ObstacleKind.FORCED_SUBTOUR, _numbers(vertices), _numbers(edges))


def _odd_u_components(problem: Problem) -> Iterator[Obstacle]:
    unforced = np.flatnonzero(problem.forced == 0)
    for vertices in _components(problem, unforced, _forced_degrees(problem), lambda ends: ends % 2):
        yield _with_cut(ObstacleKind.PARITY, problem, vertices)


def _unbalanced_classes(problem: Problem, colours: IntArray) -> Iterator[Obstacle]:
    surplus = 2 * np.count_nonzero(colours) - problem.n
    if surplus and (colours[problem.ends[::2]] != colours[problem.ends[1::2]]).all():
        larger = np.flatnonzero(colours == (surplus > 0))
        yield Obstacle(ObstacleKind.UNBALANCED_BIPARTITE, _numbers(larger))


def _components(
    problem: Problem, edges: LongArray, values: IntArray, test: Callable[[IntArray], ArrayLike]
) -> Iterator[IntArray]:
    """The components that some edges form, where the sum of the vertices' values passes a test."""
    forest = depth_first_forest(Problem.of(problem.n, problem.ends.reshape(-1, 2)[edges]))
    roots = np.flatnonzero(forest.parent < 0)
    for root in roots[np.flatnonzero(test(np.add.reduceat(values[forest.order], roots)))]:
        yield forest.order[root : root + forest.size[root]]


def _forced_degrees(problem: Problem) -> IntArray:
    ends = problem.ends.reshape(-1, 2)[problem.forced != 0]
    return np.bincount(ends.ravel(), minlength=problem.n).astype(np.int32)


def _ends_inside(problem: Problem, vertices: ArrayLike) -> IntArray:
    """For each edge, how many of its ends are among the vertices."""
    inside = np.zeros(problem.n, np.int32)
    inside[np.asarray(vertices, np.intp)] = 1
    return inside[problem.ends[::2]] + inside[problem.ends[1::2]]


def _with_cut(kind: ObstacleKind, problem: Problem, vertices: ArrayLike) -> Obstacle:
    cut = np.flatnonzero(_ends_inside(problem, vertices) == 1)
    return Obstacle(kind, _numbers(vertices), _numbers(cut))


def _numbers(values: ArrayLike) -> tuple[int, ...]:
    return tuple(np.sort(values).tolist())
