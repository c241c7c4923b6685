"""The rules that the repaired proof (docs/proof.md) adds, and its changes to Section 9."""

from collections.abc import Sequence

from cubictsp.analysis import _repaired_vectors as repaired
from cubictsp.analysis import _vectors as printed
from cubictsp.analysis._cases import Case, Choice, claims
from cubictsp.analysis._circuits import PlainBlock, PlainCircuit, is_critical
from cubictsp.analysis._instance import PlainInstance, cut
from cubictsp.analysis._vectors import Vector

_REPLACED = {
    printed.FIRST_BRANCH: repaired.FIRST_BRANCH,
    printed.CHORDED_EXTENSION: repaired.CHORDED_EXTENSION,
    printed.ONE_CRITICAL: repaired.ONE_CRITICAL,
    **{printed.APART[others]: repaired.APART[others] for others in printed.XI},
    **{printed.THREE_BLOCKS[others]: repaired.THREE_BLOCKS[others] for others in printed.XI},
}


def breaks_chain_rule(choice: Choice) -> bool:
    """Whether a chain with a normal block is taken from a U-component that has other circuits."""
    circuit = choice.circuit
    if not (circuit.blocks_of_kind("normal") and circuit.is_chain):
        return False
    return not all(other.is_chain for other in choice.circuits)


def breaks_order_rule(rule: str | None, before: PlainInstance, after: PlainInstance) -> bool:
    """Whether a cut is reduced while a vertex has fewer than three edges or two forced ones, or
    though two of its edges leave from one vertex."""
    if rule not in ("three_cut", "four_cut"):
        return False
    if any(len(pairs) != 3 or len(before.forced[v]) > 1 for v, pairs in before.around.items()):
        return True
    if rule == "four_cut":  # its edges are forced, so their ends differ
        return False
    inner = (edge for number, edge in before.edges.items() if number not in after.edges)
    side = frozenset(end for edge in inner for end in edge[:2])
    return len(side & {end for e in cut(before.around, side) for end in before.edges[e][:2]}) != 3


def repaired_claims(instance: PlainInstance, choice: Choice) -> list[Case]:
    return [_repair(instance, choice.circuit, case) for case in claims(instance, choice)]


def _repair(instance: PlainInstance, circuit: PlainCircuit, case: Case) -> Case:
    others = [b for b in circuit.blocks if b != case.b1 and b.kind != "trivial"]
    if case.vector is printed.ONE_CRITICAL and is_critical(instance, circuit.vertices):
        return case._replace(vector=repaired.CRITICAL_COMPONENT)
    if case.vector is printed.ODD_BLOCK and others:
        second = next((block for block in others if not block.odd), others[0])
        return case._replace(vector=repaired.ODD_BLOCK_OFF_CHAIN, edge=circuit.edge_into(second))
    if case.cx:
        return case._replace(if_changed=_if_changed(circuit, case.edge, others))
    return case._replace(vector=_REPLACED.get(case.vector, case.vector))


def _if_changed(circuit: PlainCircuit, edge: int, others: Sequence[PlainBlock]) -> Vector:
    signs = circuit.signs(edge, True)
    if others and not any(block.odd or signs[circuit.edge_into(block)] for block in others):
        return repaired.CHANGED_OUT_OF_STEP
    return repaired.CHANGED
