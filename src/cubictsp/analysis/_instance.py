"""A forced instance (G, F), its cuts and its U-components, as Section 2 of the paper defines them.

Nothing here or in the modules built on it is shared with the search that they check.

Cuts are found by algebra. Give each edge, as a set of bits, the fundamental cycles of a spanning
forest that pass through it. A set of edges is a cut exactly when it meets every cycle evenly, that
is, when the exclusive or of its signatures is zero.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeAlias

from cubictsp._model.problem import Problem
from cubictsp._model.result import Pair

Vertices: TypeAlias = frozenset[int]
# For each vertex, its (edge, neighbour) pairs.
Adjacency: TypeAlias = Mapping[int, list[tuple[int, int]]]


class PlainEdge(NamedTuple):
    u: int
    v: int
    forced: bool

    def labelled(self, labels: Sequence[Hashable]) -> Pair:
        return labels[self.u], labels[self.v]


class PlainInstance:
    """Vertices and edges keep their numbers, which need not be consecutive."""

    def __init__(self, vertices: Iterable[int], edges: Mapping[int, PlainEdge]) -> None:
        self.edges = edges
        self.forced: Adjacency = {vertex: [] for vertex in vertices}
        self.unforced: Adjacency = {vertex: [] for vertex in self.forced}
        for number, (u, v, forced) in edges.items():
            around = self.forced if forced else self.unforced
            around[u].append((number, v))
            around[v].append((number, u))

    @classmethod
    def of(cls, problem: Problem) -> "PlainInstance":
        rows = zip(problem.ends.reshape(-1, 2).tolist(), problem.forced.tolist(), strict=True)
        edges = {number: PlainEdge(u, v, bool(sign)) for number, ((u, v), sign) in enumerate(rows)}
        return cls(range(problem.n), edges)

    @cached_property
    def around(self) -> Adjacency:
        return {vertex: pairs + self.unforced[vertex] for vertex, pairs in self.forced.items()}

    @cached_property
    def u_components(self) -> list[Vertices]:
        return pieces(self.unforced, self.unforced)

    @cached_property
    def signatures(self) -> dict[int, list[int]]:
        """The edges of G, which must be connected, grouped by signature."""
        return edges_by_signature(self.around, min(self.around))

    def labelled(self, labels: Sequence[Hashable]) -> tuple[tuple[Pair, ...], tuple[Pair, ...]]:
        """The forced edges and the unforced ones."""
        edges = self.edges.values()
        return (
            tuple(edge.labelled(labels) for edge in edges if edge.forced),
            tuple(edge.labelled(labels) for edge in edges if not edge.forced),
        )

    def cut_f(self, inside: Vertices) -> list[int]:
        return cut(self.forced, inside)

    def is_odd(self, inside: Vertices) -> bool:
        return len(self.cut_f(inside)) % 2 == 1

    def is_u_cycle(self, inside: Vertices) -> bool:
        """Whether a connected U-graph, with all unforced edges between its vertices, is a cycle."""
        return all(len(self.u_neighbours(vertex, inside)) == 2 for vertex in inside)

    def is_four_cycle(self, inside: Vertices) -> bool:
        return len(inside) == 4 and self.is_u_cycle(inside)

    def u_neighbours(self, vertex: int, inside: Vertices) -> list[int]:
        return [other for _, other in self.unforced[vertex] if other in inside]


def cut(around: Adjacency, inside: Vertices) -> list[int]:
    return [edge for vertex in inside for edge, other in around[vertex] if other not in inside]


def reach(
    around: Adjacency, start: int, without: Collection[int] = (), most: int | None = None
) -> Vertices:
    """The vertices connected to `start` without these edges; it stops at more than `most`."""
    seen, queue = {start}, [start]
    for vertex in islice(queue, most):
        for edge, other in around[vertex]:
            if other not in seen and edge not in without:
                seen.add(other)
                queue.append(other)
    return frozenset(seen)


def pieces(
    around: Adjacency, starts: Iterable[int], without: Collection[int] = ()
) -> list[Vertices]:
    """The connected components that hold the vertices `starts`."""
    found: list[Vertices] = []
    seen: set[int] = set()
    for start in starts:
        if start not in seen:
            found.append(reach(around, start, without))
            seen |= found[-1]
    return found


def edges_by_signature(
    around: Adjacency, start: int, without: Collection[int] = ()
) -> dict[int, list[int]]:
    """The edges of one connected component, grouped by signature.

    The bridges have signature 0. Two other edges form a cut exactly when they share a group.
    """
    parents = {start: (-1, start)}
    order = [start]
    signatures: dict[int, int] = {}
    leaving = dict.fromkeys(order, 0)  # the fundamental cycles that leave a vertex's subtree
    for vertex in order:
        for edge, other in around[vertex]:
            if edge in without or edge == parents[vertex][0]:
                continue
            if other in parents:
                leaving[vertex] ^= signatures.setdefault(edge, 1 << len(signatures))
            else:
                parents[other], leaving[other] = (edge, vertex), 0
                order.append(other)
    for vertex in reversed(order[1:]):
        edge, parent = parents[vertex]
        signatures[edge] = leaving[vertex]
        leaving[parent] ^= leaving[vertex]
    groups: dict[int, list[int]] = {}
    for edge in sorted(signatures):
        groups.setdefault(signatures[edge], []).append(edge)
    return groups
