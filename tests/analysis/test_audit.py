"""The audit passes on the real search, reaches every case, and fails when the search is wrong."""

import json
import random
from dataclasses import replace
from itertools import islice

import networkx as nx
import pytest
from blocks import CASES, random_assembly, random_critical_nest, reduced_assemblies
from commands import records, run
from samples import random_pairs, random_problem

from cubictsp import InputError, solve
from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch
from cubictsp._engines.paper.events import Event, EventKind
from cubictsp._model.problem import Problem
from cubictsp.analysis import audit, bound
from cubictsp.analysis._audit import audit_problem
from cubictsp.analysis._auditor import Auditor
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._observing import current_instance
from cubictsp.analysis._proofs import PRINTED, REPAIRED

PAIRS = random_pairs(random.Random(1), 36, simple=True)
TEXT = "".join(f"{u} {v}\n" for u, v in PAIRS)


def audited(problem, proof=REPAIRED):
    return audit_problem(problem, range(problem.n), proof=proof)


def story(problem):
    """Each event of the search, with the instance that it leaves."""
    search = CircuitSearch(problem, Settings())
    return [(event, current_instance(search)) for event in search.events()]


def failed_checks(problem, tampered, proof=REPAIRED):
    auditor = Auditor(PlainInstance.of(problem), proof)
    for event, instance in tampered:
        auditor.see(event, instance)
    return {check for check, _, _ in auditor.examples}


def test_the_audit_sees_the_tree_of_the_unobserved_search():
    edges = [(u, v, u * v % 7) for u, v in PAIRS]
    found = audit(edges)
    assert found.complete
    assert found.violations == 0
    assert found.leaves == solve(edges, method="circuit").stats["leaves"] == found.branchings + 1
    assert sum(found.cases.values()) == found.branchings > 10
    assert 1 < found.worst.root <= 2**0.3 + 1e-12
    assert found.leaves < found.leaf_bound


@pytest.mark.parametrize("proof", [REPAIRED, PRINTED], ids=lambda proof: proof.program)
def test_both_proofs_hold_on_multigraphs_and_on_nests_of_blocks(proof):
    problems = [random_problem(seed, most=24) for seed in range(150)]
    audits = [audited(problem, proof) for problem in [*problems, *map(random_assembly, range(40))]]
    assert [found.examples for found in audits if found.violations or not found.complete] == []
    assert sum(found.branchings for found in audits) > 50


def test_the_repaired_proof_holds_among_critical_blocks_by_the_vectors_of_its_program():
    audits = [audited(random_critical_nest(seed)) for seed in range(100)]
    assert [found.examples for found in audits if found.violations or not found.complete] == []
    cases = {case for found in audits for case in found.cases}
    assert len(cases) > 20
    assert cases <= {vector.name for vector in bound("repaired").vectors}


@pytest.mark.parametrize("case", CASES)
def test_each_case_is_reached_and_its_vector_met(case):
    audits = map(audited, islice(reduced_assemblies(CASES[case]), 20))
    assert next(found for found in audits if case in found.cases).examples == ()


def test_a_wrong_branching_rule_is_caught():
    found = audit(PAIRS, method="simple")
    assert found.violations > 0
    assert {violation.check for violation in found.examples} == {"circuit", "chain"}
    result = run("audit", "-", "--method", "simple", stdin=TEXT)
    assert result.exit_code == 1
    assert "circuit: " in result.stdout


def test_branching_before_the_instance_is_reduced_is_caught():
    problem = Problem.of(10, list(nx.petersen_graph().edges))
    branching = Event(EventKind.BRANCHING, 0, circuit=(0,))
    assert failed_checks(problem, [(branching, PlainInstance.of(problem))]) == {"reduced"}


@pytest.mark.parametrize(
    ("kind", "check"), [("reduction", "measure"), ("branch", "procedure"), ("infeasible", "leaf")]
)
def test_a_step_that_shows_the_wrong_instance_is_caught(kind, check):
    problem = Problem.of(36, PAIRS)
    steps = story(problem)
    place = max(i for i, (event, _) in enumerate(steps) if event.kind == kind)
    steps[place] = steps[place][0], PlainInstance.of(problem)
    assert check in failed_checks(problem, steps, PRINTED)
    # The repaired proof claims nothing of a single reduction.
    assert (check in failed_checks(problem, steps)) == (kind != "reduction")


def test_a_reduced_instance_that_outweighs_one_on_the_way_to_it_is_caught():
    problem = Problem.of(36, PAIRS)
    steps = story(problem)
    kinds = [event.kind for event, _ in steps]
    place = next(i for i in range(len(steps)) if kinds[i : i + 2] == ["reduction", "branching"])
    steps[place] = replace(steps[place][0], rule="forced_path"), PlainInstance(range(36), {})
    assert failed_checks(problem, steps) == {"measure"}


def test_case_3_3_is_caught_if_the_search_does_not_go_on_with_cx():
    case = "9.2 case 3.3a (22)"
    problem = next(p for p in reduced_assemblies(CASES[case]) if case in audited(p).cases)
    auditor = Auditor(PlainInstance.of(problem))
    for event, instance in story(problem):
        auditor.see(event, instance)
        if event.kind == "branching" and event.depth == 1:
            auditor._path[0].branches[-1].child = replace(auditor._path[1], circuit=())
    assert [(check, "Cx" in text) for check, text, _ in auditor.examples] == [("circuit", True)]


def test_a_3_cut_with_two_edges_at_one_vertex_is_caught():
    """Vertex 0 and the diamond behind it shrink to one vertex."""
    diamond = [(0, 1), (1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    before = Problem.of(8, [(0, 5), (0, 6), (4, 7), (5, 6), (5, 7), (6, 7), *diamond])
    after = Problem.of(8, [(0, 5), (0, 6), (0, 7), (5, 6), (5, 7), (6, 7)])
    step = Event(EventKind.REDUCTION, 0, "three_cut"), PlainInstance.of(after)
    assert failed_checks(before, [step]) == {"order"}
    assert failed_checks(before, [step], PRINTED) == set()


def test_a_branch_that_gains_too_little_is_caught():
    problem = Problem.of(36, PAIRS)
    steps = story(problem)
    assert failed_checks(problem, steps) == set()
    second = [i for i, (event, _) in enumerate(steps) if event.kind == "branching"][1]
    auditor = Auditor(PlainInstance.of(problem))
    for place, (event, instance) in enumerate(steps):
        auditor.see(event, instance)
        if place == second:  # the child claims to weigh as much as its parent
            root, child = auditor._path
            root.branches[0].child = replace(child, measure=root.measure)
    assert [check for check, _, _ in auditor.examples] == ["vector"]


def test_the_command_prints_text_and_json_for_each_graph():
    assert "violations: 0" in run("audit", "-", "--force", *PAIRS[0], stdin=TEXT).stdout
    graphs = nx.to_graph6_bytes(nx.heawood_graph()) + nx.to_graph6_bytes(nx.petersen_graph())
    heawood, petersen = records("audit", "-", stdin=graphs)
    assert heawood["branchings"] > 0 == heawood["violations"]
    assert heawood["program"] == "repaired"
    assert records("audit", "-", "--program", "circuit", stdin=TEXT)[0]["program"] == "circuit"
    assert (petersen["leaves"], petersen["branchings"], petersen["worst"]) == (1, 0, None)


def test_a_large_graph_needs_a_time_limit_and_a_huge_one_is_refused():
    text = "".join(f"{u} {v}\n" for u, v in random_pairs(random.Random(0), 200, simple=True))
    refusal = run("audit", "-", stdin=text)
    assert refusal.exit_code == 2
    assert "time limit" in refusal.stderr
    stopped = run("audit", "-", "--time-limit", 0.05, "--json", stdin=text)
    assert stopped.exit_code == 3
    assert json.loads(stopped.stdout)["complete"] is False
    with pytest.raises(InputError, match="at most 1,000"):
        audit(nx.cycle_graph(1001), time_limit=1)


def test_progress_can_stop_the_audit_and_an_interrupt_keeps_it():
    def interrupt(progress):
        raise KeyboardInterrupt

    pairs = random_pairs(random.Random(0), 100, simple=True)
    assert not audit(pairs, progress=lambda progress: True).complete
    with pytest.raises(KeyboardInterrupt) as caught:
        audit(pairs, progress=interrupt)
    assert caught.value.result.branchings > 0


@pytest.mark.parametrize(
    "keywords", [{"method": "auto"}, {"program": "plain"}, {"time_limit": -1}, {"force": [(0, 99)]}]
)
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(InputError):
        audit(PAIRS, **keywords)
