"""The ways in which tools and people write one graph give that graph, or a message."""

import json
import unicodedata
from itertools import product

import networkx as nx
import pytest
from commands import run
from graph_files import arcs_of, as_file, parse, parse_all
from prisms import (
    EDGES,
    GML_NODES,
    MOL,
    MOLECULES,
    NEAR,
    PRISMS,
    TOWNS,
    UNWEIGHTED,
    WEIGHTED,
    edges,
    vertices,
)

from cubictsp._formats import read
from cubictsp._formats.catalogue import BY_NAME
from cubictsp._formats.detection import detect
from cubictsp._formats.source import Source
from cubictsp._model.errors import InputError


def assert_prism(text, weighted, format=None):
    graph, found, prism = parse(text, format), nx.MultiGraph(), nx.MultiGraph()
    found.add_nodes_from(graph.vertices)
    found.add_weighted_edges_from(
        (*e, w) for e, w in zip(graph.edges, graph.weights(), strict=True)
    )
    prism.add_weighted_edges_from((u, v, w if weighted else 1) for u, v, w in EDGES)
    assert not graph.directed
    assert nx.is_isomorphic(found, prism, edge_match=lambda a, b: a == b)


@pytest.mark.parametrize(("format", "text"), PRISMS)
def test_each_format_is_recognised(format, text):
    assert detect(Source("", as_file(text))) == BY_NAME[format]


@pytest.mark.parametrize(("format", "text"), WEIGHTED + UNWEIGHTED)
def test_each_format_gives_the_prism(format, text):
    for named, line_end in [(None, "\n"), (format, "\r\n")]:
        assert_prism(text.replace("\n", line_end), (format, text) in WEIGHTED, named)


@pytest.mark.parametrize(("format", "text"), MOLECULES)
def test_molecules(format, text):
    graph = parse(text)
    assert set(map(frozenset, graph.edges)) == {frozenset(edge[:2]) for edge in EDGES}
    assert graph.weights() == pytest.approx([1.5] * 9, abs=0.01)


@pytest.mark.parametrize(
    "text",
    [
        *(
            edges("{k},{a},{b},{lanes},{w}", f"id,from,to,lanes,{name}\n")
            for name in [
                "Length (km)",
                "DISTANCE_KM",
                "travel_time",
                "Shape_Leng",
                "cost",
                "minutes",
            ]
        ),
        *(
            edges(f"{{a}},{{b}},{cell},{{lanes}}", "from,to,time,lanes\n")
            for cell in ["{w} min", "{w}km", "${w}", '"{w},0 km"']
        ),
        *(
            edges("R{k},{a},{b},{w}", f"route,{ends},km\n")
            for ends in ["from_stop,to_stop", "Node A,Node B", "stop,next_stop", "place,other"]
        ),
        *(
            edges("{a},{b},{w}", "from,to,km\n", towns=["", name, *TOWNS[2:]])
            for name in ["#1 Depot", "# 1", "%x", "//x", "EOF"]
        ),
        edges("{a},{b},40,{w}", "from,to,weight_limit,km\n"),
        edges("{u},{v},{lanes},{w}", "#from,to,lanes,km\n"),
        edges("{a},{b},{w}", "0,1,2\n"),
        edges("{a},{b},{w}", "1,2,3\n"),
        edges("{k},{u},{v},{w}", ",0,1,2\n"),
        edges("{u},{v},{w}", ",,0\n"),
        edges("{u},{v},{w}", "_c0,_c1,_c2\n"),
        edges("{a},{b},30{lanes},{w}", "from,to,diameter_mm,length_m\n"),
        edges("{u},{v},{w}", "x,y,z\n"),
        edges("{u} {v} {w}", "Roads of Fife\n"),
        edges("{u},{v},{w}", "X1,X2,X3\n"),
        edges("{k},{a},{b},{w}"),
        edges("{a},{b},{w},{k}", "from,to,km,\n"),
        edges('"{k}" {u} {v} {w}', '"V1" "V2" "V3"\n'),
        edges("{a} to {b}: {w} km"),
        edges("{a} - {b}, {w}"),
        edges("Edge {u} {v} {w}"),
        edges("Stop {u} -- Stop {v} {w}"),
        edges("Edge {u} -- Edge {v} {w}"),
        edges("Arc {u} North,Arc {v} North,{w}"),
        edges("- {a}, {b}, {w}"),
        edges("{a} -- {b} [label={w}];"),
        edges("add_edge({u}, {v}, {w});"),
        edges("{u} {v} {w}", end="\n-1 -1 -1\n"),
        edges("| {a} | {b} | {w} |", "| from | to | km |\n|---|---|---|\n"),
        edges("{u} {v} {{'distance': {w}}}"),
        json.dumps({u: {v: str(w) for v, w in near.items()} for u, near in NEAR.items()}),
    ],
)
def test_weights_and_ends_are_found(text):
    assert_prism(text, weighted=True)


@pytest.mark.parametrize(
    "text",
    [
        *(edges("10{k},{u},{v}", f"{name},from,to\n") for name in ["FID", "link_id", "#", "No."]),
        *(edges("{u},{v},10{k}", f"from,to,{name}\n") for name in ["osmid", "OBJECTID", "key"]),
        edges('"e{k}" {u} {v}', '"from" "to"\n'),
        edges("{a},{b}", "sender,receiver\n"),
        edges("{a} --- {b}", "graph TD\n"),
        edges("edge({u},{v})."),
        *map(edges, ["Edge {u} {v}", "Edge {u} -- {v}", "edge ({u}, {v})", "Edge {u}, {v}"]),
        *map(edges, ["Node {u} -- Node {v}", "Node {u} -- {v}"]),
        edges("10{k} {u} {v}", "id p q\n"),
        vertices("{u} {near}") + "EOF\n",
        edges("{u} -- {v};"),
        edges("{a} | {b}", "from | to\n---+---\n", "\n(9 rows)\n"),
    ],
)
def test_identifiers_and_punctuation_are_no_weights(text):
    assert_prism(text, weighted=False)


@pytest.mark.parametrize(
    "form",
    [
        ("{a},{b}",),
        ("{a} -- {b}", "graph {", "}"),
        ('["{a}", "{b}"]', "[", "]", ", "),
        ('{{"u": "{a}", "v": "{b}"}}',),
    ],
)
def test_a_name_in_two_forms_of_unicode_is_one_vertex(form):
    text = edges(*form, towns=["", "Évora", *TOWNS[2:]])
    assert_prism(text.replace("É", unicodedata.normalize("NFD", "É"), 1), weighted=False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (edges("{a},{b},{lanes}", "from,to,lanes\n"), "may be the weight or only describe"),
        (edges("{a},{b},4{lanes}", "from,to,maxweight\n"), "may be the weight or only describe"),
        (edges("{u},{v},{lanes}", "#from,to,lanes\n"), "may be the weight or only describe"),
        (edges("{a},{b},{w},{k}", "from,to,km,minutes\n"), "choose one with --weight"),
        (edges("{a},{b},{w} km").replace("96 km", "96 mi"), "the same unit"),
        (edges("{a} -- {b} [label={w}]", "graph {", "}").replace("96", '"96 km"'), "the same unit"),
        (
            edges('edge [ source {u} target {v} value 1 label "{w}" ]', f"graph [{GML_NODES}", "]"),
            "choose one with --weight",
        ),
        (edges("{a} -- {b} [label={w}, weight=1]", "graph {", "}"), "choose one with --weight"),
        (edges("{w},{a},{b}"), "may be the weight or the number of each edge"),
        (json.dumps({"n": 7, "edges": EDGES}), "'n' is 7, but the edges name 6"),
        (json.dumps([{"from": "", "to": "a"}]), "expected 'from' and 'to'"),
        (edges("{a},{b},{w}\n{b},{a},{w}.5"), "--directed keeps both"),
        (edges("{u},{v},{w}", "0,1,2\n"), "could be a heading or an edge"),
        (edges("{k},{u},{v}", end="\n10,10,1\n"), "could number the rows"),
        (edges("{k},{b},{w}", ",target,weight\n"), "only one end"),
        (edges("{a},{b}", "from,to\n", "\nfrom,to\n"), "line 11: the header comes again"),
        (edges("{u} {v} {w}", end="\n0 0 0\n"), "could end the list or be a loop"),
        (edges("{a},{b},{w}", "from,to,km\n", "\n,,77\n"), "line 11: .* totals"),
        (edges("{a} {b}: {w}"), "could be an edge with its weight"),
        (
            vertices(
                "{a},{x:.2f},{y:.2f}",
            ),
            "table of points",
        ),
        (edges("{u}0,{v}0", "x,y\n", "\n20,75\n"), "table of points"),
        ("name,lat,lon\n" + vertices("{a},{u},{u}0"), "table of points"),
        (
            vertices('{{"name": "{a}", "x": {x}, "y": {y}}},').join("[]").replace(",\n]", "]"),
            "table of points",
        ),
        (json.dumps({town: {"x": 1, "y": len(town)} for town in TOWNS[1:]}), "table of points"),
        (
            edges("{u} {v}", "DIMENSION: 6\nEDGE_DATA_SECTION\n", "\nFIXED_SECTION\n1 2\n"),
            "FIXED_SECTION is not known",
        ),
        ("IGRAPH U--- 3 3 --\n+ edges:\n0--1 1--2 0--2\n", "igraph's summary"),
        ("data_x\nloop_\n_atom_site_label\nC1 0 0 0\n", "CIF and MOL2"),
        (MOL[:-40], "cut off"),
        ("graph { a -- b", "cut off"),
    ],
)
def test_what_has_two_readings_or_none_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text).weights()


def test_the_vertices_of_json_may_lack_edges():
    assert len(parse(json.dumps({"vertices": [*range(7)], "edges": EDGES})).vertices) == 7


def test_a_tie_names_the_formats():
    with pytest.raises(InputError, match=r"--format edgelist .* or --format neighbours"):
        parse("".join(f"{(v - 1) % 8} {(v + 1) % 8}\n" for v in range(8)))


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("&BP_\n", [(0, 1, 1), (1, 2, 1), (2, 0, 1)]),
        ("digraph { 0 -> 1 -> 2; 0 -> 2 [dir=back] }", [(0, 1, 1), (1, 2, 1), (2, 0, 1)]),
        ("0 5 0\n0 0 6\n7 0 0\n", [(0, 1, 5), (1, 2, 6), (2, 0, 7)]),
        (
            "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n3 1 6\n",
            [(1, 2, 5), (3, 1, 6)],
        ),
        ("TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n9999 5\n6 9999\n", [(1, 2, 5), (2, 1, 6)]),
    ],
)
def test_formats_that_hold_arcs(text, arcs):
    assert arcs_of(parse(text)) == arcs


def test_files_of_several_graphs():
    matrix = "0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n"
    for text, m in [(MOL + "$$$$\n", 9), (matrix + "\n", 6), ("graph { a -- b }\n", 1)]:
        assert [len(graph.edges) for graph in parse_all(text * 2)] == [m, m]


def test_bonds_cross_a_periodic_cell():
    atoms = "".join(f"Po {x} {y} {z}\n" for x, y, z in product([0.0, 3.0, 6.0], repeat=3))
    for flags, bonds in [("T T T", 81), ("T F F", 63), ("F F F", 54)]:
        graph = parse(f'27\nLattice="9 0 0 0 9 0 0 0 9" pbc="{flags}"\n{atoms}')
        assert graph.weights() == pytest.approx([3] * bonds)


@pytest.mark.parametrize(
    "top",
    [
        "{n} {n}",
        "{n}",
        "p edge {n} 9",
        "DIMENSION: {n}",
        "*Vertices {n}",
        "Graph 1, order {n}.",
        "OFF\n{n} 1 0",
        "%%MatrixMarket matrix coordinate real general\n{n} {n} 9",
        "ply\nformat ascii 1.0\nelement vertex {n}",
        "DIMENSION: 2001\nEDGE_WEIGHT_SECTION",
    ],
)
def test_too_large_a_header_is_refused_before_the_rest_is_read(top):
    file = as_file(top.format(n=20_000_001) + "\n" + "1 2 3\n" * 500_000)
    with pytest.raises(InputError, match="limit"):
        read(file)
    assert file.tell() < 200_000


def test_the_command_says_what_it_read():
    text = edges("{a},{b},{w} km,{lanes}", "from,to,length,lanes\n")
    assert run("solve", "-", stdin=text).stderr == (
        "Read standard input: edge list, 6 vertices, 9 edges, undirected, weights from 'length' "
        "(in km; not 'lanes')\n"
    )
    assert run("solve", "-", "--quiet", stdin=text).stderr == ""
    assert run("solve", "-", stdin="C~\nC~\n").stderr == ""


@pytest.mark.parametrize("slip", ["AYR", "Ayr.", "Ayr\u200b", "\uff21yr", "Áyr"])
def test_the_command_points_out_names_that_may_be_one(slip):
    text = edges("{a},{b},{w}").replace("Ayr", slip, 1)
    assert f"; {slip!r} and 'Ayr' are two vertices" in run("route", "-", stdin=text).stderr
