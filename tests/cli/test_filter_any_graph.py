"""`cubictsp filter` on any degree, paths, arcs and planar_code."""

import random
import shutil
import subprocess
from itertools import pairwise, permutations
from threading import Event

import networkx as nx
import pytest
from commands import run
from samples import data_path

import cubictsp
from cubictsp._api.stream_graph import decide_graph
from cubictsp._streams.batch import BatchDecider
from cubictsp._streams.query import Query
from cubictsp._streams.quick import Verdict
from cubictsp._streams.reading import Batch

HEADER = b">>planar_code<<"


def digraph6(n, arcs):
    bits = "".join("01"[(u, v) in arcs] for u in range(n) for v in range(n))
    bits += "0" * (-len(bits) % 6)
    digits = [63 + int(bits[at : at + 6], 2) for at in range(0, len(bits), 6)]
    return bytes([ord("&"), 63 + n, *digits, 10])


def planar(graph):
    lists = [[u + 1 for u in graph[v]] + [0] for v in range(len(graph))]
    entries = [len(graph), *(entry for each in lists for entry in each)]
    if len(graph) < 256:
        return bytes(entries)
    return b"\0" + b"".join(entry.to_bytes(2, "big") for entry in entries)


def renamed(graph, names):
    result = nx.Graph()
    result.add_nodes_from(sorted(graph, key=names.__getitem__))
    result.add_edges_from(graph.edges)
    return result


def drawn_case(seed):
    """A line, a query that fits it, and the answer by trying all orders of the vertices."""
    rng = random.Random(seed)
    n, density = rng.randint(3, 6), rng.choice([0.5, 0.7, 0.9])
    arcs = {(u, v) for u in range(n) for v in range(n) if rng.random() < density}
    if rng.random() < 0.5:
        arcs = {(u, v) for u in range(n) for v in range(n) if (min(u, v), max(u, v)) in arcs}
    is_symmetric = all((v, u) in arcs for u, v in arcs)
    line = digraph6(n, arcs)
    if is_symmetric and rng.random() < 0.7:
        line = nx.to_sparse6_bytes(nx.compose(nx.empty_graph(n), nx.Graph(arcs)), header=False)
    key = frozenset if is_symmetric else tuple
    pairs = list({key(arc): arc for arc in rng.sample(sorted(arcs), len(arcs))}.values())
    pairs = [(u, v) for u, v in pairs if u != v]
    force, forbid = ([pairs.pop()] if pairs and rng.random() < 0.3 else [] for _ in range(2))
    s, t = rng.sample(range(n), 2)
    ends = rng.choice([None, None, (None, None), (s, None), (None, t), (s, t)])
    every_edge = rng.choice([None, None, "used", "avoided"])
    tours = []
    for order in permutations(range(n)):
        steps = list(pairwise(order if ends else order + order[:1]))
        first, last = ends or (None, None)
        if set(steps) <= arcs and first in (None, order[0]) and last in (None, order[-1]):
            tours.append(set(map(key, steps)))
    tours = [x for x in tours if x >= set(map(key, force)) and x.isdisjoint(map(key, forbid))]
    served = [any((key(pair) in x) == (every_edge == "used") for x in tours) for pair in pairs]
    has_it = bool(tours) and (every_edge is None or all(served))
    return line, Query(force, forbid, every_edge, ends), Verdict.YES if has_it else Verdict.NO


def test_the_plain_search_settles_small_graphs_as_brute_force_does():
    seen = set()
    for seed in range(700):
        line, query, expected = drawn_case(seed)
        assert list(BatchDecider(query, 10**7).decide([line])) == [expected], seed
        seen.add((line[0], query.every_edge, query.ends is None, expected))
    assert len(seen) == 24


def test_a_cut_vertex_ends_the_plain_search_and_its_absence_does_not():
    """Complete graphs of 30 and 20 vertices, which share none, one or two of them."""
    for seed in range(30):
        shared, names = seed % 3, random.Random(seed).sample(range(50), 50)
        graph = nx.compose(
            nx.complete_graph(30), nx.complete_graph(range(30 - shared, 50 - shared))
        )
        line = nx.to_graph6_bytes(renamed(graph, names))
        [verdict] = BatchDecider(Query(), 100_000).decide([line])
        assert (verdict == Verdict.NO) == (shared < 2), seed


def test_the_full_solver_agrees_with_brute_force():
    for seed in range(250):
        line, query, expected = drawn_case(seed)
        assert decide_graph(Batch(1, [line]), "stream", query, None, Event()) == expected, seed


@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ([], [3]),
        (["--path"], [0, 1, 3]),
        (["--path", "--start", 1], [3]),
        (["--ends", 2, 0], [0, 3]),
    ],
)
def test_the_flags_for_ends(options, numbers):
    graphs = nx.path_graph(3), {(0, 1), (1, 2)}, nx.star_graph(4), nx.complete_graph(9)
    lines = [digraph6(3, g) if isinstance(g, set) else nx.to_graph6_bytes(g) for g in graphs]
    result = run("filter", *options, stdin=b"".join(lines))
    assert result.stdout_bytes == b"".join(lines[number] for number in numbers)
    assert ("with a path" in result.stderr) == bool(options)


def test_graphs_of_one_and_two_vertices_have_a_path_if_connected():
    assert run("filter", "--path", stdin=b"@\nA?\nA_\n&AO\n&A?\n").stdout == "@\nA_\n&AO\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--start", 0], "--path"), (["--ends", 1, 1], "different"), (["--ends", 0, 4], "no vertex")],
)
def test_ends_that_do_not_fit(options, cause):
    result = run("filter", *options, stdin=b"C~\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("header", [HEADER, b">>planar_code be<<", b""])
def test_planar_code_is_passed_on_in_kind(header):
    with_tour = [planar(nx.wheel_graph(n)) for n in (4, 10, 62, 300)]
    without = [planar(nx.complete_bipartite_graph(2, n)) for n in (3, 8, 60, 298)]
    stream = header + b"".join(a + b for a, b in zip(with_tour, without, strict=True)) * 40
    for flags, wanted in [([], with_tour), (["--non-hamiltonian", "--workers", 2], without)]:
        assert run("filter", *flags, stdin=stream).stdout_bytes == header + b"".join(wanted) * 40


def test_planar_code_keeps_its_header_when_nothing_passes_and_numbers_from_one():
    square = HEADER + planar(nx.cycle_graph(4))
    assert run("filter", stdin=HEADER).stdout_bytes == HEADER
    assert run("filter", "--forbid", 1, 4, stdin=square).stdout_bytes == HEADER
    assert run("filter", "--force", 1, 4, stdin=square).stdout_bytes == square
    assert "no vertex 0" in run("filter", "--force", 0, 1, stdin=square).stderr


@pytest.mark.parametrize(
    ("bad", "cause"), [(bytes([3, 2, 0, 3, 0, 1, 0]), "only one of its ends"), (b"\3\2", "cut off")]
)
def test_a_bad_plane_graph_is_named_after_all_before_it_is_written(bad, cause):
    good = HEADER + planar(nx.wheel_graph(5)) * 2
    result = run("filter", stdin=good + bad)
    assert (result.exit_code, result.stdout_bytes) == (2, good)
    assert "graph 3" in result.stderr
    assert cause in result.stderr


def test_undecided_plane_graphs_make_a_file_of_planar_code(tmp_path):
    kept, record = tmp_path / "later.pc", planar(nx.dodecahedral_graph())
    for _ in range(2):
        result = run("filter", "--time-limit", 0, "--undecided", kept, stdin=HEADER + record)
        assert "graph 1: undecided" in result.stderr
    assert kept.read_bytes() == HEADER + 2 * record


def test_a_file_from_plantri_gets_the_answers_of_solve():
    path = data_path("data/formats/planar_code/quad_25_F3F4.plc")
    tours = [cubictsp.solve(graph).tour is not None for graph in cubictsp.read_all(path)]
    assert run("filter", path).stderr.startswith(f"{len(tours)} graph")
    assert f": {sum(tours)} with a tour" in run("filter", path).stderr


@pytest.mark.skipif(not shutil.which("nauty-geng"), reason="needs nauty")
def test_published_numbers_of_graphs_with_a_tour_or_a_path():
    """OEIS A003216 and A057864."""
    stream = subprocess.check_output(["nauty-geng", "-q", "8"])
    assert run("filter", stdin=stream).stdout.count("\n") == 6196
    assert run("filter", "--path", stdin=stream).stdout.count("\n") == 10030
