"""Circuits and blocks (Section 2.3), critical graphs (Section 7) and normal blocks (Section 8)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from cubictsp.analysis._instance import PlainInstance, Vertices, cut, edges_by_signature, reach

KindName: TypeAlias = Literal["trivial", "reducible", "critical", "normal"]


@dataclass(frozen=True)
class PlainBlock:
    vertices: Vertices
    kind: KindName
    odd: bool


@dataclass(frozen=True)
class PlainCircuit:
    """Block i lies between edges i and i + 1, and the last between the last edge and the first."""

    edges: tuple[int, ...]
    blocks: tuple[PlainBlock, ...]

    @property
    def vertices(self) -> Vertices:
        return frozenset().union(*(block.vertices for block in self.blocks))

    @property
    def is_chain(self) -> bool:
        """Whether all its blocks but one are trivial."""
        return len(self.blocks_of_kind("trivial")) == len(self.blocks) - 1

    def blocks_of_kind(self, kind: KindName) -> list[PlainBlock]:
        return [block for block in self.blocks if block.kind == kind]

    def edge_into(self, block: PlainBlock) -> int:
        return self.edges[self.blocks.index(block)]

    def signs(self, edge: int, included: bool) -> dict[int, bool]:
        """The circuit procedure: which edges are included, given the fate of one."""
        signs, sign = {}, True
        for number, block in zip(self.edges, self.blocks, strict=True):
            signs[number] = sign
            sign ^= block.odd
        return {number: (sign == signs[edge]) == included for number, sign in signs.items()}


def eliminable_edges(instance: PlainInstance, component: Vertices) -> list[int]:
    return edges_by_signature(instance.unforced, min(component)).get(0, [])


def nontrivial_circuits(instance: PlainInstance, component: Vertices) -> list[PlainCircuit]:
    """Those of a U-component; there are none unless it is 2-edge-connected."""
    groups = edges_by_signature(instance.unforced, min(component))
    if 0 in groups:
        return []
    return [_circuit(instance, edges) for edges in groups.values() if len(edges) > 1]


def circuits_by_component(instance: PlainInstance) -> dict[Vertices, list[PlainCircuit]]:
    return {part: nontrivial_circuits(instance, part) for part in instance.u_components}


def _circuit(instance: PlainInstance, edges: Sequence[int]) -> PlainCircuit:
    """Put a circuit's edges in order by walking from block to block."""
    members = set(edges)
    order, blocks = [edges[0]], []
    entry = instance.edges[edges[0]].v
    for _ in edges:
        inside = reach(instance.unforced, entry, members)
        blocks.append(block_on(instance, inside))
        (onward,) = (
            edge
            for edge in members
            if edge != order[-1] and not inside.isdisjoint(instance.edges[edge][:2])
        )
        u, v, _ = instance.edges[onward]
        entry = v if u in inside else u
        order.append(onward)
    return PlainCircuit(tuple(order[:-1]), tuple(blocks))


def block_on(instance: PlainInstance, inside: Vertices) -> PlainBlock:
    return PlainBlock(inside, block_kind(instance, inside), instance.is_odd(inside))


def block_kind(instance: PlainInstance, inside: Vertices) -> KindName:
    if len(inside) == 1:
        return "trivial" if instance.cut_f(inside) else "reducible"
    return "critical" if is_critical(instance, inside) else "normal"


def is_critical(instance: PlainInstance, inside: Vertices) -> bool:
    """Whether a connected U-graph is a 6-cycle or an extension of one, with six edges leaving."""
    if len(inside) not in (6, 8) or len(cut(instance.around, inside)) != 6:
        return False
    if len(inside) == 6:
        return instance.is_u_cycle(inside)
    return is_extension(instance, inside)


def is_extension(instance: PlainInstance, inside: Vertices) -> bool:
    """Whether a connected U-graph is an extension of a 6-cycle, with or without forced chords."""
    return len(inside) == 8 and any(
        _extends_six_cycle(instance, inside, a, b)
        for a in inside
        for b in instance.u_neighbours(a, inside)
    )


def _extends_six_cycle(instance: PlainInstance, inside: Vertices, a: int, b: int) -> bool:
    ring = inside - {a, b}
    feet = [instance.u_neighbours(end, ring) for end in (a, b)]
    if [len(foot) for foot in feet] != [1, 1] or not instance.is_u_cycle(ring):
        return False
    return reach(instance.unforced, min(ring), cut(instance.unforced, ring)) == ring


def minimal_normal_blocks(
    circuit: PlainCircuit, circuits: Collection[PlainCircuit]
) -> list[PlainBlock]:
    """The normal blocks along `circuit` that hold no normal block of any of `circuits`."""
    normal = [block.vertices for other in circuits for block in other.blocks_of_kind("normal")]
    return [
        block
        for block in circuit.blocks_of_kind("normal")
        if not any(vertices < block.vertices for vertices in normal)
    ]


def allowed_circuits(circuits: Sequence[PlainCircuit]) -> list[PlainCircuit]:
    """The circuits of one U-component on which step 2 of the algorithm may branch."""
    return [circuit for circuit in circuits if not circuit.blocks_of_kind("normal")] or [
        circuit for circuit in circuits if minimal_normal_blocks(circuit, circuits)
    ]
