"""Which of the rules of Section 3 apply to an instance. It is reduced when none does."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from cubictsp.analysis._circuits import Circuit, eliminable_edges
from cubictsp.analysis._instance import Instance, Vertices, cut, edges_by_signature, pieces, reach

# The most vertices that a 3-cut or 4-cut reduction replaces.
SMALL = 10


class Finding(NamedTuple):
    """A rule that applies, and where."""

    rule: str
    vertices: Vertices = frozenset()
    edges: tuple[int, ...] = ()


def applicable_rules(
    instance: Instance, circuits: Mapping[Vertices, Sequence[Circuit]]
) -> list[Finding]:
    """Given the circuits of each U-component. Proofs of infeasibility leave no room for others."""
    if len(instance.around) < 2:
        return [Finding("infeasible: fewer than two vertices")]
    parts = pieces(instance.around, instance.around)
    if len(parts) > 1:
        return [Finding("infeasible: disconnected", min(parts, key=len))]
    cuts = edges_by_signature(instance.around, min(instance.around))
    return list(_infeasibility(instance, cuts, circuits)) or [
        *_edge_rules(instance, cuts),
        *_three_cuts(instance, cuts),
        *_four_cuts(instance),
    ]


def _infeasibility(
    instance: Instance,
    cuts: Mapping[int, list[int]],
    circuits: Mapping[Vertices, Sequence[Circuit]],
) -> Iterator[Finding]:
    """Lemma 3."""
    for bridge in cuts.get(0, []):
        yield Finding("infeasible: bridge", edges=(bridge,))
    for component in instance.u_components:
        if instance.is_odd(component):
            yield Finding("infeasible: odd U-component", component)
            continue
        for circuit in circuits[component]:
            if sum(block.odd for block in circuit.blocks) % 2:
                yield Finding("infeasible: odd number of odd blocks", edges=circuit.edges)


def _edge_rules(instance: Instance, cuts: Mapping[int, list[int]]) -> Iterator[Finding]:
    """Section 3.2, and the contraction of forced paths of Section 2.2."""
    for vertex, pairs in instance.forced.items():
        if len(pairs) == 2:
            yield Finding("forced path", frozenset([vertex]))
    for component in instance.u_components:
        if edges := eliminable_edges(instance, component):
            yield Finding("eliminable edges", edges=tuple(edges))
    for group in cuts.values():
        unforced = tuple(edge for edge in group if not instance.edges[edge].forced)
        if len(group) > 1 and unforced:
            yield Finding("reducible edges", edges=unforced)
    between: dict[Vertices, list[int]] = {}
    for number, (u, v, _) in instance.edges.items():
        between.setdefault(frozenset((u, v)), []).append(number)
    for edges in between.values():
        if len(edges) > 1:
            yield Finding("parallel edges", edges=tuple(edges))


def _three_cuts(instance: Instance, cuts: Mapping[int, list[int]]) -> Iterator[Finding]:
    """The sides of 2 to 10 vertices of the cuts of three edges (Lemma 4)."""
    sides: set[Vertices] = set()
    for a, b in combinations(sorted(cuts), 2):
        if a ^ b > b and a ^ b in cuts:
            for edges in _close_triples(instance, cuts[a], cuts[b], cuts[a ^ b]):
                sides.update(_small_sides(instance, edges))
    for side in sorted(sides, key=lambda side: (len(side), sorted(side))):
        yield Finding("3-cut", side, tuple(sorted(cut(instance.around, side))))


def _close_triples(instance: Instance, *groups: list[int]) -> Iterator[tuple[int, ...]]:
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


def _small_sides(instance: Instance, edges: Sequence[int]) -> Iterator[Vertices]:
    for start in instance.edges[edges[0]][:2]:
        side = reach(instance.around, start, edges, most=SMALL)
        if 2 <= len(side) <= SMALL:
            yield side


def _four_cuts(instance: Instance) -> Iterator[Finding]:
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
        fits = len(inside) <= SMALL and len(edges) == len(terminals) == 4
        if fits and len(_feasible_pairings(instance, inside, terminals)) < 3:
            yield Finding("4-cut", inside, tuple(sorted(edges)))


def _feasible_pairings(instance: Instance, inside: Vertices, terminals: set[int]) -> set[int]:
    """The terminals that one terminal reaches in some cover by two paths with all forced edges."""
    inner = {e for v in inside for e, other in instance.around[v] if other in inside}
    optional = sorted(edge for edge in inner if not instance.edges[edge].forced)
    leaving = set(instance.cut_f(inside))
    first, partners = min(terminals), set()
    # Two paths through k vertices have k - 2 edges.
    for dropped in combinations(optional, max(len(inner) - len(inside) + 2, 0)):
        if any(sum(e not in dropped for e, _ in instance.around[v]) != 2 for v in inside):
            continue
        paths = pieces(instance.around, [first, *inside], leaving.union(dropped))
        if len(paths) == 2:
            partners |= terminals & paths[0] - {first}
    return partners
