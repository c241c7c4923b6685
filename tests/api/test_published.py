"""Published counts and theorems, through the public functions."""

import csv
import io
import shutil
import subprocess
from itertools import islice

import networkx as nx
import pytest
from samples import data_path

from cubictsp import count, read, read_all, solve, tours
from cubictsp._generators import generate


def test_tours_of_generalized_petersen_graphs():
    counts = [count(nx.generalized_petersen_graph(k, 2)) for k in range(5, 13)]
    assert counts == [0, 6, 7, 12, 3, 30, 0, 34]  # OEIS A195197


@pytest.mark.parametrize(
    ("name", "number"), [("dodecahedron", 30), ("heawood", 24), ("buckyball", 1090), ("tutte", 0)]
)
def test_tours_of_named_graphs(name, number):
    graph = generate(name)
    assert count(graph) == number
    listed = [tuple(tour) for tour in tours(graph)]
    assert len(listed) == len(set(listed)) == number


@pytest.mark.parametrize(
    ("n", "graphs", "without"),  # OEIS A002851 and A164919
    [(4, 1, 0), (6, 2, 0), (8, 5, 0), (10, 19, 2), (12, 85, 5), (14, 509, 35)],
)
def test_connected_cubic_graphs_without_a_tour(n, graphs, without, tmp_path):
    geng = shutil.which("nauty-geng") or shutil.which("geng") or pytest.skip("needs nauty")
    subprocess.run([geng, "-q", "-c", "-d3", "-D3", str(n), tmp_path / "all.g6"], check=True)
    statuses = [solve(graph).status for graph in read_all(tmp_path / "all.g6")]
    assert (len(statuses), statuses.count("infeasible")) == (graphs, without)


@pytest.mark.parametrize("seed", range(4))
def test_smiths_theorem_each_edge_of_a_cubic_graph_is_on_an_even_number_of_tours(seed):
    graph = generate("random", 30, seed=seed)
    through = [count(graph, force=[edge]) for edge in graph.tolist()]
    assert all(number % 2 == 0 for number in through)
    assert sum(through) == 30 * count(graph) > 0


def rows_of(name):
    with data_path(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_benchmark_graphs_of_up_to_102_vertices():
    rows = [row for row in rows_of("bench/answers.tsv") if int(row["graph"].split("-")[1]) <= 102]
    costs = {row["graph"]: solve(data_path(f"bench/{row['graph']}.edg")).cost for row in rows}
    assert costs["fullerene-100-bonds"] == 1383482
    assert costs == {
        row["graph"]: None if row["optimum"] == "none" else int(row["optimum"]) for row in rows
    }


def test_table_of_named_graphs():
    rows = [row for row in rows_of("data/cubic/named/named.tsv") if int(row["vertices"]) <= 64]
    assert len(rows) > 50
    for row in rows:
        graph = read(io.StringIO(row["graph6"]))
        assert (solve(graph).status == "optimal") == (row["has_tour"] == "yes"), row["name"]
        assert row["tours"] in ("?", str(count(graph))), row["name"]


def test_snarks_have_no_tour():
    snarks = read_all(data_path("data/cubic/snarks/Generated_graphs.30.05.sn.cyc4.g6"))
    assert {solve(graph).status for graph in islice(snarks, 0, 2000, 10)} == {"infeasible"}
