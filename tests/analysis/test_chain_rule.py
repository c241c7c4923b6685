"""Without the chain rule, a search that the paper allows breaks the bound's proof."""

from itertools import islice

from blocks import HEXAGON, dot, odd_hexagons, reduced_assemblies

from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch
from cubictsp._engines.paper.events import Event, EventKind
from cubictsp._model.problem import Problem
from cubictsp.analysis._audit import audit_problem
from cubictsp.analysis._auditor import Auditor
from cubictsp.analysis._circuits import allowed_circuits, nontrivial_circuits
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._observing import current_instance
from cubictsp.analysis._proofs import PRINTED, REPAIRED

PROBLEMS = list(islice(reduced_assemblies([odd_hexagons([HEXAGON]), dot]), 10))


def audit_from(problem, circuit, proof):
    """Branch on this circuit first, and let the real search go on in both branches."""
    root = PlainInstance.of(problem)
    auditor = Auditor(root, proof)
    auditor.see(Event(EventKind.BRANCHING, 0, circuit=circuit.edges), root)
    for first in (True, False):
        signs = circuit.signs(circuit.edges[0], first)
        edges = {
            number: edge._replace(forced=edge.forced or number in signs)
            for number, edge in root.edges.items()
            if signs.get(number, True)
        }
        included = tuple(number for number in signs if signs[number])
        auditor.see(
            Event(EventKind.BRANCH, 1, included=included), PlainInstance(root.around, edges)
        )
        pairs, forced = [edge[:2] for edge in edges.values()], [e.forced for e in edges.values()]
        search = CircuitSearch(Problem.of(problem.n, pairs, forced=forced), Settings())
        for event in search.events():
            auditor.see(event, current_instance(search))
    assert auditor.finished
    return [(check, message) for check, message, _ in auditor.examples]


def circuits_of(instance):
    return nontrivial_circuits(instance, max(instance.u_components, key=len))


def complaints(chain, proof=REPAIRED):
    """For each first circuit that the paper's step 2 allows and that is a chain, or is none."""
    return [
        audit_from(problem, circuit, proof)
        for problem in PROBLEMS
        for circuit in allowed_circuits(circuits_of(PlainInstance.of(problem)))
        if circuit.is_chain == chain
    ]


def test_taking_a_chain_fails_the_check_of_its_own():
    assert {found[0][0] for found in complaints(chain=True)} == {"chain"}


def test_taking_a_chain_takes_the_root_above_the_bound():
    messages = {message for found in complaints(chain=True) for _, message in found}
    assert any("(11) claims" in text and "root is 1.2344" in text for text in messages)


def test_the_proof_as_printed_has_no_such_check_but_misses_its_vector():
    assert {check for found in complaints(True, PRINTED) for check, _ in found} == {"vector"}


def test_with_the_rule_the_same_instances_pass():
    found = complaints(chain=False)
    assert len(found) >= len(PROBLEMS) and not any(found)
    assert not any(audit_problem(problem, range(problem.n)).violations for problem in PROBLEMS)
