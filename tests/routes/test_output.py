"""The command `route`, and its files and pictures."""

import json
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from commands import records, run

from cubictsp import plot, route, solve

FORK = "a b 1\nb c 2\nb d 4\n"
GPX = "{http://www.topografix.com/GPX/1/1}"
ODD = '=1+1 <b>&"'
PLACES = {"a": (10.0, 50.0), "b": (10.1, 50.0), "c": (10.1, 50.1), ODD: (10.2, 50.1)}
BEND = (10.0, 50.1)


def streets():
    """As OSMnx has it: a one-way triangle with a bend and a detour, and a dead end."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in PLACES.items())
    graph.add_edge("c", "a", length=9.5, geometry="LINESTRING (10.1 50.1, 9 51, 10 50)")
    graph.add_edge("c", "a", length=2.5, geometry="LINESTRING (10.1 50.1, 10 50.1, 10 50)")
    graph.add_edges_from([("a", "b"), ("b", "c"), ("c", ODD), (ODD, "c")], length=1.25)
    return graph


@pytest.fixture
def town(tmp_path):
    nx.write_graphml(streets(), tmp_path / "town.graphml")
    return tmp_path / "town.graphml"


def test_it_prints_what_solve_prints():
    result = run("route", "-", stdin=FORK)
    assert (result.exit_code, result.stdout) == (
        0,
        "status: optimal\ncost: 14\ntour: a b c b d b\n",
    )
    assert (
        records("route", "-", stdin=FORK)[0].keys() == records("solve", "-", stdin=FORK)[0].keys()
    )
    assert run("route", "-", "--time-limit", 0, stdin="IheA@GUAo\n").exit_code == 3


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        ("--stop a --stop c", 6),
        ("--stop c --start d", 12),
        ("--path", 8),
        ("--path --start a", 9),
        ("--ends a b", 13),
        ("--unweighted --workers 2 --seed 1 --gap 0.1 --memory-limit 9M", 6),
        ("--directed --stop c --path --start a", 3),
    ],
)
def test_each_keyword_is_a_flag(flags, cost):
    assert records("route", "-", *flags.split(), stdin=FORK)[0]["cost"] == cost


def test_stops_from_a_file(tmp_path):
    graph, stops = tmp_path / "g.csv", tmp_path / "stops.csv"
    graph.write_text("from,to,weight\nOld Mill,7,1\n7,Gate,2\n7,Far,50\n")
    stops.write_text("# today\nOld Mill\n7\n")
    assert records("route", graph, "--stops", stops, "--stop", "Gate")[0]["cost"] == 6
    walk = run("route", graph, "--stops", stops).stdout
    assert run("verify", graph, "-", "--revisit", "--stops", stops, stdin=walk).exit_code == 0
    assert run("verify", graph, "-", "--revisit", stdin=walk).exit_code == 1
    more = ["--stops", stops, "--start", "Far"]
    assert run("verify", graph, "-", "--revisit", *more, stdin=walk).exit_code == 1
    assert run("route", graph, "--stops", stops, "-o", stops).exit_code == 2
    assert "only one" in run("route", "-", "--stops", "-", stdin=FORK).stderr


@pytest.mark.parametrize("extension", ["json", "csv", "graphml", "geojson"])
@pytest.mark.parametrize(("flags", "cost"), [([], 7.5), (["--path"], 3.75), (["--stop", "b"], 0)])
def test_a_saved_route_is_verified(town, extension, flags, cost):
    saved = town.with_name(f"route.{extension}")
    assert run("route", town, "-o", saved, *flags).exit_code == 0
    assert records("verify", town, saved, "--revisit", *flags)[0]["cost"] == cost


def test_a_format_that_cannot_hold_the_answer_is_refused_at_once(tmp_path):
    for name, message in [("a.tour", "cannot hold a vertex twice"), ("a.gpx", "no longitudes")]:
        result = run("route", "-", "-o", tmp_path / name, stdin=FORK)
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr


COURSE = [*(PLACES[name] for name in ("a", "b", "c", ODD, "c")), BEND, PLACES["a"]]


def test_geojson_follows_each_streets_own_course(town):
    saved = town.with_name("route.geojson")
    run("route", town, "--stop", "a", "--stop", ODD, "-o", saved)
    line, *stops = json.loads(saved.read_text())["features"]
    assert list(map(tuple, line["geometry"]["coordinates"])) == COURSE
    assert [stop["properties"]["name"] for stop in stops] == ["a", ODD]


def test_gpx_turns_a_street_that_is_walked_backwards(town):
    saved = town.with_name("route.gpx")
    run(
        "route",
        town,
        "--undirected",
        "--forbid",
        "a",
        "b",
        "--stop",
        ODD,
        "--stop",
        "a",
        "-o",
        saved,
    )
    root = ElementTree.parse(saved).getroot()
    track = [(float(at.get("lon")), float(at.get("lat"))) for at in root.iter(f"{GPX}trkpt")]
    assert track == COURSE[3:] + COURSE[3:-1][::-1]
    assert [point.findtext(f"{GPX}name") for point in root.iter(f"{GPX}wpt")] == [ODD, "a"]
    assert "names no vertex" in run("verify", town, saved, "--revisit").stderr


def courses(collection):
    return sorted(tuple(map(tuple, course.tolist())) for course in collection.get_segments())


def test_the_picture_shows_streets_and_which_are_repeated():
    pytest.importorskip("matplotlib")
    [axes] = plot(streets(), route(streets(), weight="length")).axes
    _, walked, _, repeated = axes.collections
    assert (PLACES["c"], BEND, PLACES["a"]) in courses(walked)
    assert courses(repeated) == [(PLACES["c"], PLACES[ODD]), (PLACES[ODD], PLACES["c"])]
    assert axes.get_title() == "Optimal route, cost 7.5"
    assert axes.get_aspect() == pytest.approx(1 / np.cos(np.radians(50.05)))


def test_of_a_complete_graph_only_the_tour_is_drawn():
    pytest.importorskip("matplotlib")
    graph = nx.complete_graph(60)
    spare, tour, *_ = plot(graph, solve(graph)).axes[0].collections
    assert (len(spare.get_segments()), len(tour.get_segments())) == (0, 60)
