"""Which of the rules of Section 3 apply to an instance. It is reduced when none does."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

from cubictsp.analysis._circuits import eliminable_edges
from cubictsp.analysis._instance import PlainInstance, Vertices, cut, pieces, reach

# The most vertices that a 3-cut or 4-cut reduction replaces.
SMALL = 10


class Finding(NamedTuple):
    """A rule that applies, and where."""

    rule: str
    vertices: Vertices = frozenset()
    edges: tuple[int, ...] = ()


def applicable_rules(instance: PlainInstance) -> list[Finding]:
    """Every rule and place; or, if the instance is infeasible by Lemma 3, just one reason why."""
    if reason := _infeasibility(instance):
        return [reason]
    return [*_edge_rules(instance), *_three_cuts(instance), *_four_cuts(instance)]


def is_plainly_infeasible(instance: PlainInstance) -> bool:
    """By Lemma 3, by a forced cycle that is no tour, or by a small cut that no tour can pass."""
    if _infeasibility(instance):
        return True
    for part in pieces(instance.forced, instance.forced):
        if len(part) < len(instance.forced) and all(len(instance.forced[v]) == 2 for v in part):
            return True
    for _, side, edges in chain(_four_cuts(instance), _three_cuts(instance)):
        ways = combinations(edges, 2) if len(edges) == 3 else [edges]
        forced = set(instance.cut_f(side))
        if not any(any(_path_covers(instance, side, used)) for used in ways if forced <= {*used}):
            return True
    return False


def _infeasibility(instance: PlainInstance) -> Finding | None:
    """Lemma 3. The blocks along a circuit partition their U-component, so the second parity
    condition fails only if the first does."""
    if len(instance.around) < 2:
        return Finding("infeasible: fewer than two vertices")
    parts = pieces(instance.around, instance.around)
    if len(parts) > 1:
        return Finding("infeasible: disconnected", min(parts, key=len))
    if 0 in instance.signatures:
        return Finding("infeasible: bridge", edges=(instance.signatures[0][0],))
    odd = next(filter(instance.is_odd, instance.u_components), None)
    return Finding("infeasible: odd U-component", odd) if odd else None


def _edge_rules(instance: PlainInstance) -> Iterator[Finding]:
    """Section 3.2, and the contraction of forced paths of Section 2.2."""
    for vertex, pairs in instance.forced.items():
        if len(pairs) == 2:
            yield Finding("forced path", frozenset([vertex]))
    for component in instance.u_components:
        if edges := eliminable_edges(instance, component):
            yield Finding("eliminable edges", edges=tuple(edges))
    for group in instance.signatures.values():
        unforced = tuple(edge for edge in group if not instance.edges[edge].forced)
        if len(group) > 1 and unforced:
            yield Finding("reducible edges", edges=unforced)
    between: dict[Vertices, list[int]] = {}
    for number, (u, v, _) in instance.edges.items():
        between.setdefault(frozenset((u, v)), []).append(number)
    for edges in between.values():
        if len(edges) > 1:
            yield Finding("parallel edges", edges=tuple(edges))


def _three_cuts(instance: PlainInstance) -> Iterator[Finding]:
    """The sides of 2 to 10 vertices of the cuts of three edges (Lemma 4)."""
    cuts = instance.signatures
    sides: set[Vertices] = set()
    for a, b in combinations(sorted(cuts), 2):
        if a ^ b > b and a ^ b in cuts:
            for edges in _close_triples(instance, cuts[a], cuts[b], cuts[a ^ b]):
                sides.update(_small_sides(instance, edges))
    for side in sorted(sides, key=lambda side: (len(side), sorted(side))):
        yield Finding("3-cut", side, tuple(sorted(cut(instance.around, side))))


def _close_triples(instance: PlainInstance, *groups: list[int]) -> Iterator[tuple[int, ...]]:
    """An edge from each group; if the choices are many, only those that lie near each other."""
    fewest, *others = sorted(groups, key=len)
    if len(others[-1]) <= SMALL:
        yield from product(*groups)
        return
    for edge in fewest:
        near = set(instance.edges[edge][:2])
        for _ in range(SMALL - 1):
            near |= {other for vertex in near for _, other in instance.around[vertex]}
        touching = {number for vertex in near for number, _ in instance.around[vertex]}
        yield from product([edge], *(touching.intersection(group) for group in others))


def _small_sides(instance: PlainInstance, edges: Sequence[int]) -> Iterator[Vertices]:
    for start in instance.edges[edges[0]][:2]:
        side = reach(instance.around, start, edges, most=SMALL)
        if 2 <= len(side) <= SMALL:
            yield side


def _four_cuts(instance: PlainInstance) -> Iterator[Finding]:
    """The 4-cut reducible subgraphs (Lemma 5), apart from a 4-cycle, which is what they become.

    No unforced edge leaves one, so it is a union of U-components. Once the rules for edges are
    exhausted each has at least four vertices, so unions of two suffice.
    """
    small = [component for component in instance.u_components if 4 <= len(component) <= SMALL]
    owner = {vertex: component for component in small for vertex in component}
    candidates = {component for component in small if not instance.is_four_cycle(component)}
    for u, v, forced in instance.edges.values():
        if forced and u in owner and v in owner and owner[u] != owner[v]:
            candidates.add(owner[u] | owner[v])
    for inside in sorted(candidates, key=sorted):
        edges = instance.cut_f(inside)
        terminals = {end for edge in edges for end in instance.edges[edge][:2] if end in inside}
        if len(inside) > SMALL or not len(edges) == len(terminals) == 4:
            continue
        covers = _path_covers(instance, inside, edges)
        if len({frozenset(path & terminals for path in paths) for paths in covers}) < 3:
            yield Finding("4-cut", inside, tuple(sorted(edges)))


def _path_covers(
    instance: PlainInstance, inside: Vertices, used: Sequence[int]
) -> Iterator[list[Vertices]]:
    """The ways to pass through all vertices and forced edges of a subgraph, entering and leaving
    by the cut edges `used`. Each way is given as the vertices of its paths."""
    leaving = set(cut(instance.around, inside))
    inner = {edge for vertex in inside for edge, _ in instance.around[vertex]} - leaving
    optional = [edge for edge in inner if not instance.edges[edge].forced]
    count = len(used) // 2
    # So many paths through k vertices have k - count edges.
    for dropped in combinations(optional, max(len(inner) - len(inside) + count, 0)):
        unused = leaving.difference(used).union(dropped)
        if all(sum(edge not in unused for edge, _ in instance.around[v]) == 2 for v in inside):
            paths = pieces(instance.around, inside, leaving | unused)
            if len(paths) == count:
                yield paths
