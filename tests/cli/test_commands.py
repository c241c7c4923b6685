"""What the commands print, write and return."""

import json
import sys

import pytest
from commands import records, run
from samples import data_path
from small import k4

from cubictsp import __version__
from cubictsp._cli.group import COMMANDS

PETERSEN, K4 = "IheA@GUAo\n", "C~\n"


@pytest.fixture
def k(tmp_path):
    path = tmp_path / "k.txt"
    path.write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in k4()))
    return path


def generated(*words):
    return run("generate", *words).stdout


def test_solve_prints_text(k):
    result = run("solve", k)
    assert (result.exit_code, result.stderr.count("\n")) == (0, 1)  # what was read
    assert result.stdout == "status: optimal\ncost: 10\ntour: a b c d\n"


@pytest.mark.parametrize(
    ("flags", "cost", "tour"),
    [
        ("--maximize", 36, "acbd"),
        ("--force a c --force b d --forbid a d", 34, "abdc"),
        ("--start c", 10, "cbad"),
        ("--ends a c", 24, "abdc"),
        ("--unweighted --forbid a c", 4, "abcd"),
        ("--method simple --seed 3 --workers 2 --time-limit 9 --memory-limit 1.5GiB", 10, "abcd"),
    ],
)
def test_each_keyword_is_a_flag(k, flags, cost, tour):
    [record] = records("solve", k, *flags.split())
    assert {"seconds", "nodes", "leaves"} <= record.pop("stats").keys()
    assert record == dict(status="optimal", cost=cost, bound=cost, tour=list(tour), reason=None)


def test_typed_vertices_are_numbers_or_names_as_the_file_has_them():
    for last in ("7", "x"):
        [record] = records("solve", "-", "--start", "5", stdin=f"1 5\n5 {last}\n{last} 1\n")
        assert record["tour"][0] == (5 if last == "7" else "5")


def test_many_graphs_from_standard_input():
    stream = K4 + PETERSEN + K4
    statuses = [record["status"] for record in records("solve", "-", stdin=stream)]
    assert statuses == ["optimal", "infeasible", "optimal"]
    assert run("solve", "-", stdin=stream).stdout.split("\n\n")[1].startswith("status: infeasible")
    assert run("count", "-", stdin=stream).stdout == "3\n0\n3\n"
    assert records("count", "-", stdin=stream) == [{"count": 3}, {"count": 0}, {"count": 3}]
    listed = records("tours", "-", "--limit", 2, stdin=stream)
    assert [record["graph"] for record in listed] == [1, 1, 3, 3]


def test_tours_prints_a_line_each(k):
    lines = run("tours", k, "--ends", "a", "c").stdout.splitlines()
    assert sorted(lines) == ["a b d c", "a d b c"]


def test_a_count_of_any_size_is_printed(monkeypatch):
    monkeypatch.setattr("cubictsp._cli.count.count", lambda *_, **__: 10**5000 + 1)
    assert run("count", "-", stdin=K4).stdout == "1" + "0" * 4999 + "1\n"


def test_a_limit_gives_exit_code_3_and_no_false_answer():
    graph = generated("random", 300, "--weights", 1, 1000)
    solved = run("solve", "-", "--time-limit", 0, stdin=graph)
    assert solved.stdout.startswith("status: unknown\nreason: time limit reached\nbound: ")
    counted = run("count", "-", "--time-limit", 0, "--json", stdin=graph)
    assert json.loads(counted.stdout) == {"count": None}
    listed = run("tours", "-", "--time-limit", 0, stdin=graph)
    assert "not complete" in listed.stderr
    assert (solved.exit_code, counted.exit_code, listed.exit_code) == (3, 3, 3)


@pytest.mark.parametrize("extension", ["tour", "json", "csv", "graphml"])
def test_a_saved_tour_is_verified(k, extension):
    path = k.with_name(f"best.{extension}")
    assert run("solve", k, "-o", path).exit_code == 0
    assert records("verify", k, path) == [{"valid": True, "cost": 10, "reason": None}]


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_what_solve_prints_is_verified(flags):
    path = data_path("data/fhcp/graph1.col")
    result = run("verify", path, "-", stdin=run("solve", path, *flags).stdout)
    assert (result.exit_code, result.stdout) == (0, "valid\ncost: 66\n")


def test_a_wrong_tour_gives_exit_code_1(k):
    result = run("verify", k, "-", stdin="a b c\n")
    assert result.exit_code == 1
    assert result.stdout.startswith("invalid: vertex 'd' is never visited")


def test_without_a_tour_an_older_file_is_kept(tmp_path):
    path = tmp_path / "old.json"
    path.write_text("old")
    result = run("solve", "-", "-o", path, stdin=PETERSEN)
    assert (result.exit_code, path.read_text()) == (0, "old")
    assert "not written" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.txt", "absent.txt"),
        ("solve k.txt --force a z", "no vertex 'z'"),
        ("solve k.txt --force a", "requires 2 arguments"),
        ("solve k.txt --method fast", "'auto'"),
        ("solve k.txt --format word", "unknown format"),
        ("solve k.txt --gap -1", "gap must be"),
        ("solve k.txt -o best.xls", "best.xls"),
        ("solve k.txt -o nowhere/best.json", "no folder"),
        ("solve k.csv -o ./k.csv", "it is the input"),
        ("solve k.txt --plot k.jpg", ".png, .svg or .pdf"),
        ("solve k.txt -o run.json --checkpoint run.json", "same file"),
        ("solve - -o best.json", "several graphs, but --output takes only one"),
        ("count - --checkpoint run.json", "several graphs"),
        ("verify - k.txt", "several graphs"),
        ("verify - -", "only one of"),
        ("generate random 7", "even"),
        ("generate cube --weights 1 2 --format graph6", "cannot hold weights"),
        ("slove k.txt", "No such command"),
    ],
)
def test_bad_input_gets_a_short_error_before_any_work(k, monkeypatch, words, message):
    monkeypatch.chdir(k.parent)
    k.with_suffix(".csv").write_text(k.read_text())
    result = run(*words.split(), stdin=K4 + K4)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) <= 2
    assert sorted(path.name for path in k.parent.iterdir()) == ["k.csv", "k.txt"]


def test_a_missing_extra_names_its_install_command(k, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = run("solve", k, "--plot", k.with_suffix(".png"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "pip install 'cubictsp[plot]'" in result.stderr


def test_labels_stay_text():
    graph = 'from,to\n"New York",\u202ex\n\u202ex,[b]é\n[b]é,"New York"\n'
    assert run("solve", "-", stdin=graph).stdout.endswith('tour: "New York" "\\u202ex" [b]é\n')


@pytest.mark.parametrize("format", ["edgelist", "graph6", "sparse6"])
def test_generated_graphs_are_read_back(format, tmp_path):
    path = tmp_path / "ball"
    assert run("generate", "buckyball", "--format", format, "-o", path).stdout == ""
    assert path.read_text() == generated("buckyball", "--format", format)
    assert records("count", path) == [{"count": 1090}]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples(name):
    assert name in run("--help").stdout
    assert f"cubictsp {name}" in run(name, "--help").stdout.split("Examples:")[1]


def test_version():
    assert run("--version").stdout == f"cubictsp, version {__version__}\n"
