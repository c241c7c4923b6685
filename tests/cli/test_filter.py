"""`cubictsp filter`: its answers against brute force, and its manners in a pipeline."""

import gzip
import random
import select
import shutil
import signal
import subprocess

import networkx as nx
import numpy as np
import pytest
from commands import COMMAND, run
from oracle import all_tours
from samples import data_path, random_problem

from cubictsp._api import filter as filtering
from cubictsp._model.errors import InputError
from cubictsp._model.problem import Problem
from cubictsp._streams.batch import BatchDecider
from cubictsp._streams.query import Query
from cubictsp._streams.quick import Verdict
from cubictsp._streams.reading import whole_lines

K4, CUBE, PETERSEN = b"C~\n", b"Gr`HOk\n", b"IheA@GUAo\n"


def sparse6(n, pairs):
    graph = nx.empty_graph(n, nx.MultiGraph)
    graph.add_edges_from(pairs)
    return nx.to_sparse6_bytes(graph, header=False)


def petersen(k):
    """GP(k, 2) has no tour if k is 5 modulo 6."""
    spokes = [(i, k + i) for i in range(k)]
    rims = [(i, (i + 1) % k) for i in range(k)] + [(k + i, k + (i + 2) % k) for i in range(k)]
    return sparse6(2 * k, spokes + rims)


def passed(stream, *options):
    result = run("filter", *options, stdin=stream)
    assert result.exit_code == 0, result.stderr
    return result.stdout_bytes


@pytest.fixture
def no_quick_search(monkeypatch):
    monkeypatch.setattr(filtering, "QUICK_WORK", 0)


def expected_answer(problem, every_edge, force=None, forbid=None):
    pairs = [set(pair) for pair in problem.ends.reshape(-1, 2).tolist()]
    tours = [
        tour
        for tour in all_tours(Problem.of(problem.n, problem.ends))
        if (force is None or any(pairs[edge] == force for edge in tour))
        and all(pairs[edge] != forbid for edge in tour)
    ]
    given = [edge for edge, pair in enumerate(pairs) if pair == forbid]
    given += [pairs.index(force)] if pairs.count(force) == 1 else []
    tested = set(range(problem.m)) - set(given) if every_edge else ()
    wanted = every_edge == "used"
    return bool(tours) and all(any((e in tour) == wanted for tour in tours) for e in tested)


def check_against_brute_force(problems, every_edge, force=None, forbid=None):
    lines = [sparse6(p.n, p.ends.reshape(-1, 2).tolist()) for p in problems]
    answers = [expected_answer(p, every_edge, force, forbid) for p in problems]
    assert True in answers
    assert False in answers
    options = ["--every-edge", every_edge] if every_edge else []
    options += ["--force", *force, "--forbid", *forbid] if force else []
    for flags, wanted in [([], True), (["--non-hamiltonian", "--workers", 2], False)]:
        chosen = [line for line, answer in zip(lines, answers, strict=True) if answer == wanted]
        assert passed(b"".join(lines), *options, *flags) == b"".join(chosen)


@pytest.mark.parametrize("every_edge", [None, "used", "avoided"])
def test_agrees_with_brute_force(every_edge):
    check_against_brute_force([random_problem(seed, 12, 1) for seed in range(300)], every_edge)


@pytest.mark.parametrize("every_edge", [None, "used", "avoided"])
def test_the_full_solver_gives_the_same_answers(every_edge, no_quick_search):
    check_against_brute_force([random_problem(seed, 12, 6) for seed in range(25)], every_edge)


@pytest.mark.parametrize("every_edge", [None, "used"])
def test_forced_and_forbidden_edges(every_edge):
    problems = []
    for seed in range(200):
        problem = random_problem(seed, 14, 6)
        named = list(dict.fromkeys([*problem.ends[:4].tolist(), *range(problem.n)]))
        if len(set(problem.ends[:4])) == 4:
            problems.append(Problem.of(problem.n, np.argsort(named)[problem.ends]))
    check_against_brute_force(problems, every_edge, {0, 1}, {2, 3})


def test_a_forbidden_edge_does_not_count_for_the_degree_nor_a_forced_one_as_avoidable():
    line = sparse6(6, [(2, 3), *((u, v) for u in (0, 2, 3) for v in (1, 4, 5))])
    assert passed(line, "--every-edge", "avoided", "--force", 1, 0, "--forbid", 3, 2) == line


def test_small_graphs_never_need_the_full_solver():
    lines = [K4, b"\n", PETERSEN, sparse6(3, [(0, 0), (0, 1), (1, 2), (0, 2)]), b"?\n"]
    verdicts = BatchDecider(Query(), 10_000).decide(lines)
    assert list(verdicts) == [Verdict.YES, Verdict.NO_GRAPH, Verdict.NO, Verdict.YES, Verdict.NO]


@pytest.mark.skipif(not shutil.which("nauty-geng"), reason="needs nauty")
@pytest.mark.parametrize(("n", "without"), [(8, 0), (10, 2), (12, 5), (14, 35)])
def test_published_numbers_of_cubic_graphs_without_a_tour(n, without):
    stream = subprocess.check_output(["nauty-geng", "-cq", "-d3", "-D3", str(n)])
    assert passed(stream, "--non-hamiltonian").count(b"\n") == without


@pytest.mark.parametrize("name", ["ODD4-ALL.g6", "12snarksForTest.s6"])
def test_snarks_come_out_unchanged(name):
    path = data_path(f"data/cubic/snarks/{name}")
    assert passed(b"", path, "--non-hamiltonian") == path.read_bytes().rstrip(b"\n") + b"\n"


@pytest.mark.parametrize("workers", [1, -1, 3])
def test_order_is_kept_over_many_batches_with_large_and_slow_graphs(workers):
    rng = random.Random(0)
    ring = sparse6(17_000, [(v, (v + 1) % 17_000) for v in range(17_000)])
    lines = rng.choices([K4, CUBE, PETERSEN], k=30_000) + [petersen(23)] * 600 + [ring] * 2
    rng.shuffle(lines)
    lines += [petersen(29)] * 100
    expected = b"".join(line for line in lines if line in (K4, CUBE, ring))
    assert passed(b"".join(lines), "--workers", workers) == expected


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        (b"", b""),
        (b"\n" + K4 + b" \n" + PETERSEN + CUBE.strip(), K4 + CUBE),
        (b">>graph6<<" + K4 + CUBE, b">>graph6<<" + K4 + CUBE),
        (b"C~\r\nIheA@GUAo\r\nC~\n", b"C~\r\nC~\n"),
        (b"C~\rIheA@GUAo\rC~\r", b"C~\rC~\r"),
        (b"\xef\xbb\xbf" + K4 + PETERSEN, K4),
        ((K4 + PETERSEN).decode().encode("utf-16"), K4),
        (gzip.compress(K4 + PETERSEN, mtime=0), K4),
    ],
)
def test_streams_as_users_save_them(stream, expected):
    assert passed(stream) == expected


def test_a_line_end_split_between_two_reads_is_one():
    batches = whole_lines([b"C~\r", b"\nC", b"~\r", b"\n"], "stream")
    assert [line for batch in batches for line in batch] == [b"C~\r\n"] * 2


def test_the_summary_counts_graphs_and_not_blank_lines():
    result = run("filter", stdin=K4 + b"\n" + PETERSEN + CUBE)
    assert result.stderr == "3 graphs: 2 with a tour, 1 without, 0 undecided; 2 passed on\n"


@pytest.mark.parametrize(
    ("bad", "options", "cause"),
    [
        (b"IheA@\n", [], "cut off"),
        (b"0 1 5\n", [], "character"),
        (b"C?\n", ["--force", 0, 1], "not an edge"),
        (b"A_\n", ["--forbid", 0, 2], "no vertex 2"),
    ],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_a_bad_line_is_named_after_all_before_it_is_written(bad, options, cause, workers):
    result = run("filter", *options, "--workers", workers, stdin=K4 * 30_000 + b"\n" + bad + K4)
    assert result.exit_code == 2
    assert result.stdout_bytes == K4 * 30_000
    assert "line 30002" in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--force", 0, 1, "--forbid", 1, 0], "both forced and forbidden"),
        (["--force", 0, 10**30], "no vertex"),
        (["--workers", 0], "workers"),
        (["--time-limit", -1], "time"),
        (["no-such-file"], "cannot read"),
    ],
)
def test_bad_options(options, cause):
    result = run("filter", *options, stdin=K4)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("options", [[], ["--non-hamiltonian"]])
def test_an_undecided_graph_is_set_aside_and_never_passed_on(options, tmp_path):
    kept, hard = tmp_path / "later.s6", petersen(53)
    result = run("filter", *options, "--time-limit", 0, "--undecided", kept, stdin=b"\n" + hard)
    assert (result.exit_code, result.stdout) == (3, "")
    assert "line 2: undecided" in result.stderr
    assert "1 undecided" in result.stderr
    assert kept.read_bytes() == hard


def test_undecided_graphs_are_never_added_to_the_input(tmp_path):
    path = tmp_path / "graphs.g6"
    path.write_bytes(K4)
    assert run("filter", path, "--undecided", path).exit_code == 2
    assert path.read_bytes() == K4


def test_closed_standard_input_is_bad_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(InputError, match="closed"):
        next(filtering.decide_stream("-", Query()))


@pytest.fixture(params=["1", "2"])
def process(request):
    """A filter that has answered one line, and whose input stays open."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(
        [*COMMAND, "filter", "--workers", request.param], bufsize=0, **pipes
    ) as process:
        try:
            process.stdin.write(K4)
            assert select.select([process.stdout], [], [], 60)[0], "no answer"
            assert process.stdout.readline() == K4
            yield process
        finally:
            process.kill()


@pytest.mark.processes
def test_ends_quietly_on_a_closed_pipe(process):
    process.stdout.close()
    process.stdin.write(K4)
    assert process.wait(60) == 0
    assert process.stderr.read() == b""


@pytest.mark.processes
@pytest.mark.parametrize("is_busy", [False, True])
def test_an_interrupt_ends_it(process, is_busy):
    if is_busy:
        process.stdin.write(K4 + petersen(5999))
        assert process.stdout.readline() == K4
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 130
    assert process.stderr.read().startswith(b"Interrupted after ")
