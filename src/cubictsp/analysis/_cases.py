"""The case analysis of Section 9: the branch vector that the paper claims for a circuit."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from cubictsp.analysis import _vectors
from cubictsp.analysis._circuits import (
    PlainBlock,
    PlainCircuit,
    allowed_circuits,
    block_on,
    is_critical,
    minimal_normal_blocks,
    nontrivial_circuits,
)
from cubictsp.analysis._instance import PlainInstance, Vertices, cut, edges_by_signature, pieces
from cubictsp.analysis._vectors import Vector


class Choice(NamedTuple):
    """The circuit that is branched on, and all the nontrivial circuits of its U-component."""

    circuit: PlainCircuit  # one edge and no block if no edge is forced
    circuits: Sequence[PlainCircuit]


class Case(NamedTuple):
    """The vector's last entry is for the branch that deletes `edge`, the others for the other."""

    vector: Vector
    edge: int
    b1: PlainBlock | None = None
    # In Case 3.3: the blocks along Cx, and the vector, if any, for when reductions change them.
    cx: frozenset[PlainBlock] = frozenset()
    if_changed: Vector | None = None


class NotAllowed(Exception):
    """Step 2 of the algorithm may not branch on these edges. The message says why."""


def read_choice(instance: PlainInstance, edges: Sequence[int]) -> Choice:
    """The circuit of these edges in a reduced instance, if step 2 of the algorithm allows it."""
    if len(edges) == 1 and not any(instance.forced.values()):
        return Choice(PlainCircuit((edges[0],), ()), ())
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
    return Choice(circuit, circuits)


def claims(instance: PlainInstance, choice: Choice) -> list[Case]:
    """Any minimal normal block may be taken as B1, so there is a case for each, smallest first."""
    circuit = choice.circuit
    if not circuit.blocks:
        return [Case(_vectors.FIRST_BRANCH, circuit.edges[0])]
    if not circuit.blocks_of_kind("normal"):
        return [_without_normal_block(instance, circuit)]
    blocks = sorted(minimal_normal_blocks(*choice), key=lambda block: len(block.vertices))
    return [_with_normal_block(instance, circuit, block) for block in blocks]


def _without_normal_block(instance: PlainInstance, circuit: PlainCircuit) -> Case:
    """Section 9.1."""
    entries = [circuit.edge_into(block) for block in circuit.blocks_of_kind("critical")]
    if not entries:
        is_hexagon = len(circuit.edges) == 6
        return Case(_vectors.SIX_CYCLE if is_hexagon else _vectors.LONG_CYCLE, circuit.edges[0])
    if len(entries) == 1:
        component = circuit.vertices
        has_chord = len(component) == 8 and not is_critical(instance, component)
        return Case(_vectors.CHORDED_EXTENSION if has_chord else _vectors.ONE_CRITICAL, entries[0])
    signs = circuit.signs(entries[0], True)
    in_step = all(signs[edge] for edge in entries)
    return Case(_vectors.CRITICAL_IN_STEP if in_step else _vectors.CRITICAL_OUT_OF_STEP, entries[0])


def _with_normal_block(instance: PlainInstance, circuit: PlainCircuit, b1: PlainBlock) -> Case:
    """Section 9.2."""
    case = partial(Case, edge=circuit.edge_into(b1), b1=b1)
    if b1.odd:
        return case(_vectors.ODD_BLOCK)
    others = _kind_of_others([block for block in circuit.blocks if block != b1])
    cx = _blocks_along_cx(instance, b1.vertices)
    if not cx:
        return case(_vectors.APART[others])
    kinds = [block.kind for block in cx]
    if "critical" not in kinds:
        # The paper lists the lengths 4 and 8 onwards. A normal 6-cycle has a forced chord, so it
        # too loses all its weight in both branches (Lemma 6).
        return case(_vectors.SHORT_CYCLE_BLOCK if len(cx) < 8 else _vectors.CYCLE_BLOCK[others])
    if len(cx) == 3:
        return case(_vectors.THREE_BLOCKS[others])
    vectors = _vectors.TWO_LEVELS_A if kinds.count("trivial") > 2 else _vectors.TWO_LEVELS_B
    return case(vectors[others], cx=cx)


def _kind_of_others(blocks: Sequence[PlainBlock]) -> str:
    if any(block.odd for block in blocks):
        return "odd"
    return "critical" if all(block.kind == "critical" for block in blocks) else "normal"


def _blocks_along_cx(instance: PlainInstance, b1: Vertices) -> frozenset[PlainBlock]:
    """The blocks along Cx once cut_U(B1) is forced; none if Cx and Cy are different circuits."""
    outer = set(cut(instance.unforced, b1))
    x, y = (end for edge in outer for end in instance.edges[edge][:2] if end in b1)
    at_x, at_y = ({edge for edge, _ in instance.unforced[end]} - outer for end in (x, y))
    groups = edges_by_signature(instance.unforced, x, outer).values()
    cx = next(group for group in groups if at_x.issubset(group))
    if not at_y.issubset(cx):
        return frozenset()
    inner = pieces(instance.unforced, b1 - {x, y}, outer.union(cx))
    ends = (PlainBlock(frozenset([end]), "trivial", odd=True) for end in (x, y))
    return frozenset([*ends, *(block_on(instance, inside) for inside in inner)])
