"""Tours are written so that they come back, and tours from other programs are understood."""

import csv
import io
import json
import os
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from graph_files import NUMBERED_K, K, as_file

from cubictsp._cli.display import tour_text
from cubictsp._formats import read
from cubictsp._formats.atomic import replacing
from cubictsp._formats.tours.reading import read_tour
from cubictsp._formats.tours.writing import check_tour_path, write_tour
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.result import Result, Status

EXTENSIONS = [".tour", ".json", ".csv", ".graphml"]
VERSION_1 = Path(__file__).parent / "tours_v1"
AWKWARD = ["=1+1", "<b>", "$x$", 'say "a, b"', "'=x", "-1", " x ", "two\nlines", "Köln", "\x1b[0m"]
AWKWARD += ["EOF", "# x", "TOUR_SECTION", "vertex", "a\\b", "\t=2", "x\r", "007", "7"]


def result_of(tour, weights):
    steps = list(zip(tour, tour[1:] + tour[:1], strict=True))[: len(weights)]
    cost = sum(weights)
    return Result(Status.OPTIMAL, cost, cost, tour, steps, _step_weights=np.array(weights))


def saved(path, labels, closed=True):
    graph = Graph._of(labels, [])
    tour = list(labels[1::2]) + list(labels[::2])
    write_tour(path, graph, result_of(tour, list(range(len(tour) - (not closed)))))
    return graph, tour


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("labels", [range(5), range(1, 6), [3, 1, 2, 4], [-2, 0, 9], AWKWARD])
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_labels_round_trip(tmp_path, extension, labels, closed):
    graph, tour = saved(path := tmp_path / f"t{extension}", labels, closed)
    assert read_tour(path, graph) == tour
    assert read_tour(path, Graph._of(labels[::-1], [])) == tour


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_files_of_version_1_are_still_read_and_later_ones_refused(extension):
    text = (VERSION_1 / f"k4{extension}").read_text()
    assert read_tour(as_file(text), Graph.from_edges(K)) == ["c", "b", "a", "d"]
    for mark in ("cubictsp-tour ", '"version": ', '"version">', "3,"):
        text = text.replace(mark + "1", mark + "2")
    with pytest.raises(InputError, match="format version 2"):
        read_tour(as_file(text), Graph.from_edges(K))


def test_other_programs_can_read_the_files(tmp_path):
    graph = Graph.from_edges([("=1+1", "<b>", w) for w in (1, 2, 5)])
    for extension in EXTENSIONS:
        write_tour(tmp_path / f"t{extension}", graph, result_of(["<b>", "=1+1"], [2, 1]))
    assert json.loads((tmp_path / "t.json").read_text())["weights"] == [2, 1]
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert [(row["vertex"], row["weight"]) for row in rows] == [("<b>", "2"), ("'=1+1", "1")]
    drawn = nx.read_graphml(tmp_path / "t.graphml")
    assert sorted(drawn.edges(data="weight")) == [("<b>", "=1+1", 1), ("<b>", "=1+1", 2)]
    assert drawn.graph["cost"] == 3
    assert (tmp_path / "t.tour").read_text().endswith("TOUR_SECTION\n2\n1\n-1\nEOF\n")


def test_a_path_has_no_closing_step(tmp_path):
    saved(tmp_path / "t.graphml", range(4), closed=False)
    assert nx.is_tree(nx.read_graphml(tmp_path / "t.graphml"))


FROM_ZERO = [(u - 1, v - 1) for u, v, _ in NUMBERED_K]
TSPLIB = "TYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n{}\n-1\nEOF\n"


@pytest.mark.parametrize(
    ("edges", "text", "tour"),
    [
        (NUMBERED_K, TSPLIB.format("2 1\n4 3"), [2, 1, 4, 3]),
        (FROM_ZERO, TSPLIB.format("2 1 4 3"), [1, 0, 3, 2]),
        (FROM_ZERO, TSPLIB.format("1 0 3 2"), [1, 0, 3, 2]),
        (NUMBERED_K, TSPLIB.format("2 1 9"), [2, 1, 9]),
        (NUMBERED_K, "4\n0 2 1\n3 \n", [1, 3, 2, 4]),
        (FROM_ZERO, "4\n0 2 1 3\n", [0, 2, 1, 3]),
        (NUMBERED_K, "4 4\n0 2 9\n2 1 9\n1 3 9\n3 0 9\n", [1, 3, 2, 4]),
        (NUMBERED_K, "4\n1\n2\n3\n", [4, 1, 2, 3]),
        (NUMBERED_K, "4\n1\n2\n3\n4\n", [4, 1, 2, 3, 4]),
        (NUMBERED_K, "[2, 1, 4, 3]", [2, 1, 4, 3]),
        (K, "['a', 'b', 'c', 'd']", ["a", "b", "c", "d"]),
        (K, "a -> b -> z", ["a", "b", "z"]),
        ([("New York", "Ely")], "Ely, New York", ["Ely", "New York"]),
        ([("New York", "Ely")], 'status: optimal\ntour: Ely "New York"\n', ["Ely", "New York"]),
        (K, '{"status": "optimal", "tour": ["b", "a"]}\n', ["b", "a"]),
        ([(0, "0"), ("0", (1, 2))], '[[1, 2], "0", 0]', [(1, 2), "0", 0]),
        ([("=x", "y")], "\ufeffposition;vertex\r\n2;=x\r\n1;y\r\n", ["y", "=x"]),
    ],
)
def test_tours_from_elsewhere(edges, text, tour):
    assert read_tour(as_file(text), Graph.from_edges(edges)) == tour


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ('{"status": "infeasible", "tour": null}', "no list"),
        ('{"tour": [1]}\n{"tour": [2]}', "line 2: .*more than one"),
        ("status: infeasible\n", "found 0"),
        (TSPLIB.format("1 2 -1 2 1"), "more than one tour"),
        (TSPLIB.format("1 2.5"), "line 4: expected a vertex number"),
        ("DIMENSION : 4\nEDGE_DATA_SECTION\n1 2\n", "not a tour"),
        ('<graphml><graph><node id="a"/></graph></graphml>', "no position"),
    ],
)
def test_what_is_no_tour_file(text, message):
    with pytest.raises(InputError, match=message):
        read_tour(as_file(text), Graph.from_edges(K))


def test_the_input_is_never_overwritten_under_any_name(tmp_path):
    source, link = tmp_path / "roads.csv", tmp_path / "link.csv"
    source.write_text("a,b\nb,c\nc,a\n")
    link.symlink_to(source)
    for path in (source, link):
        with pytest.raises(InputError, match="it is the input"):
            check_tour_path(path, [source])
        with pytest.raises(InputError, match="it is the input"):
            write_tour(path, read(source), result_of(["a", "b", "c"], [1, 1, 1]))
    assert source.read_text() == "a,b\nb,c\nc,a\n"


@pytest.mark.parametrize(
    ("name", "message"), [("t.txt", "must end in"), ("no/t.csv", "no folder"), ("", "a folder")]
)
def test_a_path_that_cannot_take_a_tour(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_tour_path(tmp_path / name)


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "kept"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["kept"])


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    path, link = tmp_path / "private", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    with replacing(link) as file:
        file.write(b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (
        "new",
        0o600,
        True,
    )


def test_a_printed_tour_is_read_back_whatever_the_encoding_lacks(monkeypatch):
    names = ["Łeba", "Kórnik", "Nowy Sącz"]
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    printed = f"tour: {tour_text(names)}\n".encode("cp1252")
    assert read_tour(io.BytesIO(printed), Graph.from_edges([], names)) == names
