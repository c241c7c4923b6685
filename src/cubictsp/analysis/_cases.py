"""The case analysis of Section 9: the branch vector that the paper claims for a circuit."""

from collections.abc import Sequence
from typing import NamedTuple

from cubictsp.analysis import _vectors
from cubictsp.analysis._circuits import (
    Block,
    Circuit,
    allowed_circuits,
    block_kind,
    is_critical,
    minimal_normal_blocks,
    nontrivial_circuits,
)
from cubictsp.analysis._instance import Instance, Vertices, cut, edges_by_signature, pieces
from cubictsp.analysis._vectors import Vector


class Case(NamedTuple):
    """The vector's last entry is for the branch that deletes `edge`, the others for the other."""

    vector: Vector
    edge: int


class NotAllowed(Exception):
    """Step 2 of the algorithm may not branch on these edges. The message says why."""


def claims(instance: Instance, edges: Sequence[int]) -> list[Case]:
    """The cases that cover a branching on `edges` in a reduced instance."""
    if len(edges) == 1 and not any(instance.forced.values()):
        return [Case(_vectors.FIRST_BRANCH, edges[0])]
    component = next(part for part in instance.u_components if instance.edges[edges[0]].u in part)
    circuits = nontrivial_circuits(instance, component)
    circuit = next((c for c in circuits if set(c.edges) == set(edges)), None)
    if circuit is None:
        raise NotAllowed("the edges are not a nontrivial circuit")
    if instance.is_four_cycle(component):
        raise NotAllowed("the circuit's U-component is a 4-cycle")
    if circuit not in allowed_circuits(circuits):
        if minimal_normal_blocks(circuit, circuits):
            raise NotAllowed("the circuit has a normal block, but another has none")
        raise NotAllowed("no normal block along the circuit is minimal")
    return _cases(instance, circuit, circuits)


def _cases(instance: Instance, circuit: Circuit, circuits: Sequence[Circuit]) -> list[Case]:
    """For a circuit that the rule allows, among the `circuits` of a reduced U-component.

    Any minimal normal block along it may be taken as B1, so there is a case for each.
    """
    if not circuit.blocks_of_kind("normal"):
        return [_without_normal_block(instance, circuit)]
    blocks = sorted(minimal_normal_blocks(circuit, circuits), key=lambda b: len(b.vertices))
    return [Case(_with_normal_block(instance, circuit, b), circuit.edge_into(b)) for b in blocks]


def _without_normal_block(instance: Instance, circuit: Circuit) -> Case:
    """Section 9.1."""
    entries = [circuit.edge_into(block) for block in circuit.blocks_of_kind("critical")]
    if not entries:
        is_hexagon = len(circuit.edges) == 6
        return Case(_vectors.SIX_CYCLE if is_hexagon else _vectors.LONG_CYCLE, circuit.edges[0])
    if len(entries) == 1:
        component = frozenset().union(*(block.vertices for block in circuit.blocks))
        has_chord = len(component) == 8 and not is_critical(instance, component)
        return Case(_vectors.CHORDED_EXTENSION if has_chord else _vectors.ONE_CRITICAL, entries[0])
    signs = circuit.signs(entries[0], True)
    in_step = all(signs[edge] for edge in entries)
    return Case(_vectors.CRITICAL_IN_STEP if in_step else _vectors.CRITICAL_OUT_OF_STEP, entries[0])


def _with_normal_block(instance: Instance, circuit: Circuit, b1: Block) -> Vector:
    """Section 9.2."""
    if b1.odd:
        return _vectors.ODD_BLOCK
    others = _kind_of_others([block for block in circuit.blocks if block != b1])
    inner = _blocks_along_cx(instance, b1.vertices)
    if inner is None:
        return {
            "odd": _vectors.APART_WITH_ODD,
            "normal": _vectors.APART_WITH_NORMAL,
            "critical": _vectors.APART_WITH_CRITICAL,
        }[others]
    kinds = [block_kind(instance, block) for block in inner]
    if "critical" not in kinds:
        # The paper lists the lengths 4 and 8 onwards. A normal 6-cycle has a forced chord, so it
        # too loses all its weight in both branches (Lemma 6).
        return _vectors.SHORT_CYCLE_BLOCK if len(b1.vertices) < 8 else _vectors.CYCLE_BLOCK[others]
    if len(kinds) == 1:
        return _vectors.THREE_BLOCKS[others]
    return (_vectors.TWO_LEVELS_A if "trivial" in kinds else _vectors.TWO_LEVELS_B)[others]


def _kind_of_others(blocks: Sequence[Block]) -> str:
    if any(block.odd for block in blocks):
        return "odd"
    return "critical" if all(block.kind == "critical" for block in blocks) else "normal"


def _blocks_along_cx(instance: Instance, b1: Vertices) -> list[Vertices] | None:
    """The blocks other than {x} and {y} along Cx, or None if Cx and Cy are different circuits."""
    outer = set(cut(instance.unforced, b1))
    x, y = (end for edge in outer for end in instance.edges[edge][:2] if end in b1)
    at_x, at_y = ({edge for edge, _ in instance.unforced[end]} - outer for end in (x, y))
    groups = edges_by_signature(instance.unforced, x, outer).values()
    cx = next(group for group in groups if at_x.issubset(group))
    if not at_y.issubset(cx):
        return None
    return pieces(instance.unforced, b1 - {x, y}, outer.union(cx))
