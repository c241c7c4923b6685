"""`explain` on instances whose structure is known, as text, as JSON and as a picture."""

from fractions import Fraction

import networkx as nx
import pytest
from blocks import HEXAGON, dot, reduced_assemblies
from commands import records, run

from cubictsp import InputError
from cubictsp.analysis import explain

DODECAHEDRON = "".join(f"{u} {v}\n" for u, v in nx.dodecahedral_graph().edges)


def test_a_critical_component_under_the_users_labels():
    problem = next(reduced_assemblies([HEXAGON, dot, dot]))
    pairs = [(f"v{u}", f"v{v}") for u, v in problem.ends.reshape(-1, 2)]
    found = explain(pairs, force=[p for p, sign in zip(pairs, problem.forced, strict=True) if sign])
    assert sorted(part.kind for part in found.given.components) == [*["4-cycle"] * 3, "critical"]
    assert found.given.measure == Fraction(16, 3)
    assert (found.given.reductions, found.applied, found.reduced) == ((), {}, None)
    assert found.branching.case == "9.1 case 2 (9)"
    assert {(block.kind, *sorted(block.vertices)) for block in found.branching.circuit.blocks} == {
        ("critical", "v0", "v1", "v2", "v3", "v4", "v5"),
        ("trivial", "v6"),
        ("trivial", "v7"),
    }


def test_the_first_branch_is_on_one_edge():
    found = explain(nx.dodecahedral_graph())
    assert found.given.measure == 20 + Fraction("1.27")
    assert (found.branching.case, len(found.branching.circuit.edges)) == ("first branch", 1)


def test_reductions_are_listed_and_the_reduced_instance_shown():
    [record] = records("explain", "-", "--force", 0, 1, "--force", 1, 2, stdin=DODECAHEDRON)
    rules = {reduction["rule"]: reduction for reduction in record["given"]["reductions"]}
    assert rules["forced path"]["vertices"] == [1]
    assert rules["eliminable edges"]["edges"] == [[1, 8]]
    assert record["reduced"]["measure"] == pytest.approx(14 + 4 / 3 + 1.27)
    assert record["reduced"]["reductions"] == []
    assert record["branching"]["vector"] == pytest.approx([10 / 3, 10 / 3])


@pytest.mark.parametrize(
    ("graph", "outcome"),
    [
        (nx.empty_graph(0), "infeasible"),
        (nx.empty_graph(1), "infeasible"),
        (nx.path_graph(2), "infeasible"),
        (nx.MultiGraph([(0, 1)] * 3), "solved"),
        (nx.cycle_graph(1000), "solved"),
        (nx.petersen_graph(), "infeasible"),
    ],
)
def test_instances_that_need_no_branching(graph, outcome):
    found = explain(graph)
    assert (found.outcome, found.branching) == (outcome, None)


def test_text_names_the_blocks_and_the_case():
    text = run("explain", "-", "--force", 0, 1, stdin=DODECAHEDRON).stdout
    assert "trivial block, odd: 0" in text
    assert "minimal normal block, odd" in text
    assert "9.2 case 1 (11)" in text


def test_labels_stay_text_in_the_picture(tmp_path):
    pytest.importorskip("matplotlib")
    edges = DODECAHEDRON.replace("19", r"$\x$")
    arguments = ["--force", 0, 1, "--force", 1, 2, "--plot", tmp_path / "picture.svg"]
    assert run("explain", "-", *arguments, stdin=edges).exit_code == 0
    picture = (tmp_path / "picture.svg").read_text()
    assert r"$\x$" in picture
    assert "Reduced: measure 16.60" in picture


def test_a_large_graph_is_refused():
    with pytest.raises(InputError, match="1,001 vertices"):
        explain(nx.cycle_graph(1001))
