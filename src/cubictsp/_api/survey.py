"""Where a path can begin and end, and what plainly rules out a path or a directed tour.

The engines see a changed graph, whose obstacles would mean nothing to the user, and in which an
added vertex hides some. So these tests are made on the user's own graph, in linear time.
"""

import numpy as np

from cubictsp._api import transforms
from cubictsp._api.demands import joins_ends, outline
from cubictsp._api.refutation import Refuted, edge_list, refuted_by, vertex_list
from cubictsp._api.rules import Edges, Mask, Numbers, Rules
from cubictsp._kernel.blocks import blocks_of, end_blocks
from cubictsp._kernel.forest import Forest, depth_first_forest
from cubictsp._kernel.obstacles import find_forced_obstacle, find_obstacle
from cubictsp._model.obstacle import Obstacle, ObstacleKind
from cubictsp._model.problem import Problem


def possible_ends(rules: Rules) -> tuple[Numbers, Numbers]:
    """The vertices that may be first, and those that may be last. Raises `Refuted`."""
    if rules.n == 0:
        raise Refuted("the graph has no vertex")
    if rules.n == 1 and rules.ends is not None:
        return np.zeros(1, np.intp), np.zeros(1, np.intp)
    problem, origin = outline(rules)
    if joins_ends(rules):
        s, t = rules.given_ends
        edge = origin[rules.keys(problem.ends) == rules.keys([s, t])][:1]
        kind = "arc" if rules.graph.directed else "edge"
        name = rules.labels.pair_name(s, t)
        raise Refuted(f"the forced {kind} {name} joins the ends", [s, t], edge)
    may_be = np.ones((2, rules.n), np.bool_)
    if rules.graph.directed:
        from cubictsp._api.one_way import outermost_components  # SciPy is slow to import

        _check_arcs(rules, problem, origin)
        may_be &= outermost_components(rules, problem.ends.reshape(-1, 2), np.arange(rules.n))
    if rules.ends is None:
        if obstacle := find_obstacle(problem):
            raise refuted_by(obstacle, rules, origin)
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    _check_degrees(rules, problem)
    _check_forced_edges(rules, problem, origin)
    forest = depth_first_forest(problem)
    if len(forest.trees) > 1:
        start, stop = min(forest.trees, key=lambda tree: tree[1] - tree[0])
        part = tuple(sorted(forest.order[start:stop].tolist()))
        raise refuted_by(Obstacle(ObstacleKind.DISCONNECTED, part), rules, origin)
    may_be &= _by_cut_vertices(rules, problem, forest) & _by_colour(rules, problem, forest)
    may_be[:, rules.given_ends] = False
    firsts, lasts = (
        np.flatnonzero(flags) if end is None else np.array([end])
        for flags, end in zip(may_be, rules.ends, strict=True)
    )
    return firsts, lasts


def _check_arcs(rules: Rules, problem: Problem, origin: Edges) -> None:
    """Each vertex is entered once and left once, except at the ends of a path."""
    tails, heads = problem.ends.reshape(-1, 2).T
    sides = [(heads, "enter", "into"), (tails, "leave", "out of")]
    for side, (corners, verb, way) in enumerate(sides):
        needed = np.ones(rules.n, np.intp)
        end = None if rules.ends is None else rules.ends[side]
        if end is not None:
            needed[end] = 0
        lacking = np.flatnonzero(np.bincount(corners, minlength=rules.n) < needed)
        if len(lacking) > (rules.ends is not None and end is None):
            raise Refuted(f"no arc leads {way} {vertex_list(rules, lacking)}", lacking)
        forced = np.flatnonzero(problem.forced)
        for vertex in np.flatnonzero(np.bincount(corners[forced], minlength=rules.n) > needed)[:1]:
            arcs, name = origin[forced[corners[forced] == vertex]], rules.labels.name(vertex)
            cause = (
                f"{len(arcs)} forced arcs {verb} vertex {name}"
                if needed[vertex]
                else f"a forced arc would {verb} the {('first', 'last')[side]} vertex {name}"
            )
            raise Refuted(f"{cause}: {edge_list(rules, arcs)}", [vertex], arcs)


def _check_degrees(rules: Rules, problem: Problem) -> None:
    needed = np.full(rules.n, 2)
    needed[rules.given_ends] = 1
    forced = np.bincount(problem.ends[problem.forced.repeat(2) > 0], minlength=rules.n)
    is_short = problem.degrees < (1 if rules.free_ends else needed)
    for vertex in np.flatnonzero(is_short | (forced > needed))[:1]:
        degree = problem.degrees[vertex]
        has = f"degree {degree}" if is_short[vertex] else f"{forced[vertex]} forced edges"
        uses = "1 or 2" if rules.free_ends and needed[vertex] == 2 else needed[vertex]
        raise Refuted(
            f"vertex {rules.labels.name(vertex)} has {has}, and the path uses {uses} of its edges",
            [vertex],
            route_helps=bool(is_short[vertex] and degree),
        )


def _check_forced_edges(rules: Rules, problem: Problem, origin: Edges) -> None:
    if not problem.forced.any():
        return
    # With a vertex to spare, a cycle through all the others is too short as well.
    spared = Problem.of(rules.n + 1, problem.ends, None, problem.forced)
    if obstacle := find_forced_obstacle(spared):
        raise refuted_by(obstacle, rules, origin)
    if not rules.free_ends and (
        obstacle := find_forced_obstacle(transforms.closed(problem, *rules.given_ends))
    ):
        raise Refuted(
            f"the forced edges join the ends through only {vertex_list(rules, obstacle.vertices)}",
            obstacle.vertices,
            origin[list(obstacle.edges[:-1])],
        )


def _by_cut_vertices(rules: Rules, problem: Problem, forest: Forest) -> Mask:
    """A part that one vertex joins to the rest cannot be left again, so it holds an end."""
    if forest.lobe is None:
        return np.ones(rules.n, np.bool_)
    part, hinges = end_blocks(blocks_of(forest))
    here, there = problem.ends, problem.ends.reshape(-1, 2)[:, ::-1].ravel()
    leaving = (part[here] >= 0) & (part[here] != part[there])
    if (hinges[part[here[leaving]]] != there[leaving]).any() or (part[hinges] >= 0).any():
        raise RuntimeError("internal error: a false cut vertex")
    unserved = np.flatnonzero(~np.isin(np.arange(len(hinges)), part[rules.given_ends]))
    is_inside = np.isin(part, unserved)
    if len(unserved) > rules.free_ends:
        vertices = np.flatnonzero(is_inside)
        samples = vertices[np.unique(part[vertices], return_index=True)[1]]
        spare = ("no other end", "only one other end", "only two ends")[rules.free_ends]
        dead_ends = "a dead end" if len(samples) == 1 else f"{len(samples):,} dead ends"
        cuts = vertex_list(rules, np.unique(hinges[unserved])).removeprefix("the ")
        raise Refuted(
            f"there {'is' if len(samples) == 1 else 'are'} {dead_ends}, with "
            f"{vertex_list(rules, samples)}, behind the cut {cuts}, and the path has {spare}",
            vertices,
            route_helps=True,
        )
    return is_inside if len(unserved) == rules.free_ends else np.ones(rules.n, np.bool_)


def _by_colour(rules: Rules, problem: Problem, forest: Forest) -> Mask:
    """In a bipartite graph a path alternates between the two classes."""
    colours, given = forest.colours, rules.given_ends
    if (colours[problem.ends[::2]] == colours[problem.ends[1::2]]).any():
        return np.ones(rules.n, np.bool_)
    surplus = 2 * np.count_nonzero(colours) - rules.n
    is_larger = colours == (surplus > 0)
    larger = np.flatnonzero(is_larger)
    others = rules.n - len(larger)
    sizes = f"no edge joins two of {len(larger)} vertices, and there are only {others} others"
    if abs(surplus) > 1:
        raise Refuted(f"parity: {sizes}", larger)
    if surplus:
        for end in np.array(given, np.intp)[~is_larger[given]][:1]:
            name = rules.labels.name(end)
            raise Refuted(f"parity: {sizes}, so the path cannot end at {name}, one of those", [end])
        return is_larger
    if len(given) == 2 and colours[given[0]] == colours[given[1]]:
        raise Refuted(
            "parity: the graph is bipartite with classes of equal size, and both ends lie in one",
            given,
        )
    return colours != colours[given[0]] if given else np.ones(rules.n, np.bool_)
