"""What may be read in two ways is refused, or read in one with a word about the other."""

import json
import warnings

import networkx as nx
import numpy as np
import pytest
from commands import run
from graph_files import NUMBERED_K, K, as_file, canonical, edges_of, parse, rows, unweighted

import cubictsp
from cubictsp._formats.summary import summary
from cubictsp._model.errors import InputError

CHEAPEST = 10  # of the tours of K


def attributed(**makers):
    graph = nx.Graph()
    graph.add_edges_from((u, v, {name: make(w) for name, make in makers.items()}) for u, v, w in K)
    return graph


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph))


def dot(attribute):
    return "graph {\n" + rows(f"{{u}} -- {{v}} [{attribute}]") + "}"


ONES = attributed(weight=lambda _: 1.0, length=int)


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type,Id,Label,Weight,length\n" + rows("{u},{v},Undirected,{i},,1.0,{w}"),
        "\n".join(nx.generate_gexf(ONES)),
        graphml(ONES).replace("<key", '<key id="edgelabel" for="edge" attr.name="x"/><key', 1),
        'Creator "Gephi"\n' + "\n".join(nx.generate_gml(ONES)),
    ],
)
def test_the_weight_that_gephi_fills_in_gives_way_to_a_length(text):
    assert edges_of(parse(text)) == canonical(K)
    assert "weights from 'length' (" in summary(parse(text))
    assert cubictsp.solve(parse(text)).cost == CHEAPEST
    assert cubictsp.solve(parse(text), weight="weight").cost == 4
    assert f"cost: {CHEAPEST}" in run("solve", "-", stdin=text).stdout
    chosen = run("solve", "-", "--weight", "weight", stdin=text)
    assert "cost: 4" in chosen.stdout and "from 'weight'" in chosen.stderr.lower()


def test_a_weight_that_varies_goes_before_a_length():
    text = "Source,Target,Type,Weight,length\n" + rows("{u},{v},Undirected,{w},7{i}")
    assert cubictsp.solve(parse(text)).cost == CHEAPEST


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("from,to,weight,length\n" + rows("{u},{v},1,{w}"), "length"),
        (rows("{u} {v} {{'weight': 1, 'length': {w}}}"), "length"),
        (graphml(ONES), "length"),
        (graphml(attributed(effort=int)), "effort"),
        ("\n".join(nx.generate_gml(attributed(effort=int))), "effort"),
    ],
)
def test_numbers_that_are_passed_over_get_a_warning(text, name):
    with pytest.warns(UserWarning, match=f"say --weight '{name}' or --unweighted"):
        assert cubictsp.solve(parse(text)).cost == 4
    with warnings.catch_warnings(action="error"):
        assert cubictsp.solve(parse(text), weight=name).cost == CHEAPEST
        assert cubictsp.solve(parse(text), weight=None).cost == 4
        assert "weight" not in text or cubictsp.solve(parse(text), weight="weight").cost == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (dot("effort={w}"), "say --weight 'effort' or --unweighted"),
        (
            json.dumps([{"source": u, "target": v, "effort": w} for u, v, w in K]),
            "say --weight 'effort' or --unweighted",
        ),
        *(
            (dot(f'label="{label}"'), "may be weights, but are not plain numbers")
            for label in ["0:1{w}", "approx {w}", "ca. {w} km", "w={w}", "{w} (toll road)"]
        ),
    ],
)
def test_numbers_that_may_be_weights_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text).weights()
    assert run("solve", "-", "--unweighted", stdin=text).exit_code == 0


@pytest.mark.filterwarnings("default")
def test_the_command_prints_a_warning_as_one_line():
    text = "from,to,weight,length\n" + rows("{u},{v},1,{w}")
    [_, line] = run("solve", "-", stdin=text).stderr.splitlines()
    assert line.startswith("Warning: standard input: 'weight' is 1 on every edge")
    assert run("solve", "-", "--quiet", stdin=text).stderr == ""


def test_labels_that_are_nearly_weights_get_a_warning():
    with pytest.warns(UserWarning, match="labels such as 'approx 1'"):
        cubictsp.solve(parse(graphml(attributed(label="approx {}".format))))


@pytest.mark.parametrize(
    ("attribute", "end"),
    [
        ('label="Route {w}"', "unweighted; labels such as 'Route 1' are not taken as weights"),
        ('label="e{i}"', "unweighted"),
        ("lanes={w}", "unweighted (--weight can choose 'lanes')"),
        ("effort=3", "unweighted (--weight can choose 'effort')"),
    ],
)
def test_numbers_that_describe_an_edge_are_no_weights(attribute, end):
    graph = parse(dot(attribute))
    assert edges_of(graph) == canonical(unweighted(K))
    assert summary(graph).endswith(end)


TRIANGLE = [(0, 1, 2), (0, 2, 3), (1, 2, 4)]
K4 = [(0, 1, 5), (0, 2, 1), (0, 3, 4), (1, 2, 4), (1, 3, 1), (2, 3, 1)]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("0 1 2\n1 0 2\n2 0 1\n", unweighted(TRIANGLE)),
        ("1 2\n2 1 3\n3 2\n", [(1, 2, 1), (2, 3, 1)]),
        *((f"{x} 2 3\n2 {x} 4\n3 4 {x}\n", TRIANGLE) for x in (9999, -1, 1)),
        (
            "-1 1 10 4\n1 -1 2 20\n10 2 -1 3\n4 20 3 -1\n",
            [(u - 1, v - 1, w) for u, v, w in NUMBERED_K],
        ),
        ("# 0\n1\n2\n3\n", [(0, 1, 1), (0, 2, 1), (0, 3, 1)]),
        ("0\n2 0\n3 4 0\n", TRIANGLE),
        ("0,2,3\n0,4\n0\n", TRIANGLE),
        ("0 5 1 4\n5 0 4 1\n1 4 0 1\n4 1 1 0\n", K4),
        ("2 4\n4 2 7\n7 4 9\n9 7\n", [(2, 4, 1), (4, 7, 1), (7, 9, 1)]),
        (
            "0,1,2,3,4,5,6,7\n" + "".join(f"{v},0\n" for v in range(1, 8)),
            [(0, v, 1) for v in range(1, 8)],
        ),
        ("0 1 1\n1 2 3\n2 3 1\n3 0 2\n-1\n", [(0, 1, 1), (1, 2, 3), (2, 3, 1), (3, 0, 2)]),
        ("p,q,r\n1,2,5\n1,3,2\n1,4,2\n1,5,3\n", [(1, 2, 5), (1, 3, 2), (1, 4, 2), (1, 5, 3)]),
        ("0 -- 1\n1 -- 2\n2 -- 0\n", unweighted(TRIANGLE)),
        ("p,q,r\n0,1,0\n2,1,1\n3,0,0\n", [(0, 1, 0), (2, 1, 1), (3, 0, 0)]),
        (
            "1: 3 4 5 6\n2: 3 4 5 6\n3: 5 6\n4: 5 6\n5:\n6:\n",
            [(u, v, 1) for u in range(1, 5) for v in range(3 if u < 3 else 5, 7)],
        ),
        ("2 1 1\n2 5\n1 5\n", [(1, 2, 5)]),
        ("3 1 2\n2 3 1\n1 2 3\n", [(3, 1, 2), (2, 3, 1), (1, 2, 3)]),
    ],
)
def test_small_tables_of_numbers(text, edges):
    assert edges_of(parse(text)) == canonical(edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 3\n0 2\n1 3\n0 2\n", "--format edgelist .* --format neighbours"),
        ("# 0\n1 5\n2 6\n3 7\n", "--format edgelist .* --format lgl"),
        ("6 9 001\n2 5 4 6\n1 5 3 7\n2 7 4 8\n", "9 edges are promised.* cut off"),
        ("4 6 1\n" + rows("{u} {v} {w}", NUMBERED_K), "could count the vertices and edges"),
        (",a,b,c,d\na,0,1,10,4\nb,1,0,2,20\nc,10,2,0,3\n", "'d' has no row"),
        (",a,b,c,x\na,0,1,10,4\nb,1,0,2,20\nc,10,2,0,3\n", "'x' has no row"),
        (",A,B,C,Zone 4\nA,0,1,10,4\nB,1,0,2,20\nC,10,2,0,3\n", "'Zone 4' has no row"),
    ],
)
def test_tables_that_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0,1\n0,2\n1,2\n2,3\n3,4\n4,0\n1,4\n", "the header of pandas"),
        ("1 2 5\n2 3 4\n3 4 5\n4 5 1\n", "if it numbers the rows"),
        ("0 2\n2 1\n3 0\n0 0\n", "not as points"),
        ("0 1 5\n1 2 4\n2 3 5\n3 4 2\n5 4 2\n6 5 2\n", None),
        ("".join(f"{v} {v // 2} {v % 7}\n" for v in range(1, 99)), None),
        ("0,1,2\n0,2,3\n0,3,4\n1,2,5\n1,3,6\n2,3,7\n", None),
        ("1 2 3\n2 3 1\n3 1 2\n", "--format adjlist"),
        ("1 4\n0 2\n1 3\n2 4\n3 0\n", "--format neighbours"),
        ("# 1\n2 3\n3 4\n4 2\n", "--format lgl"),
        ("4 4 1\n1 2 7\n2 3 8\n3 4 9\n4 1 9\n", "if it counts the vertices"),
        ("0,1\n1,2\n2,3\n3,0\n", None),
        ("1 2 70\n2 3 80\n3 4 90\n4 1 90\n", None),
    ],
)
def test_an_edge_list_that_may_be_another_table_gets_a_note(text, note):
    graph = parse(text)
    assert len(graph.edges) == text.count("\n") - text.count("#")
    assert note in summary(graph) if note else ";" not in summary(graph)


def test_a_first_row_that_counts_three_columns_gets_a_warning():
    with pytest.warns(UserWarning, match="'0,1,2' is taken as an edge"):
        assert len(parse("0,1,2\n2,1,1\n2,3,3\n4,3,2\n5,4,1\n").edges) == 5


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("0,1,2 0,2,3 1,2,4 2,3,5 3,4,2 4,0,7 1,4,1", "header of pandas"),
        ("0,1,2 1,2,4.0 2,3,5.5", "header of pandas"),
        ("0,1 1,2 2,3 3,1 1,4 4,2", "header of pandas"),
        ("0,1 0,1 1,2 2,3", "header of pandas"),
        ("0,1 4,5 1,2 0,3 3,4 2,0 5,6", "header of pandas"),
        (",0,1,2 0,0,1,4 1,0,2,3 2,1,2,2", "--format matrix"),
        ("1,3,5 2,5,1 3,1,4 4,2,3 5,4,2 6,1,2", "could number the rows"),
        ("1,0,1 2,0,2 3,1,3 4,2,3 5,3,4", "could number the rows"),
        ("17,0,1,9 23,1,2,8 31,2,3,7 40,3,0,6", "could number the rows"),
        ("0,0 0,10 10,10 10,0", "table of points"),
        ("0,0 0,1 0,2 1,0 1,1 1,2", "table of points"),
        ("3,8 8,5 5,12 12,3 20,21 21,30", "table of points"),
        ("1,30,7 2,30,45 3,52,16 4,52,80 5,30,99", "table of points"),
    ],
)
def test_whole_numbers_with_two_readings_are_edges_only_if_the_flag_says_so(table, message):
    text = table.replace(" ", "\n") + "\n"
    with pytest.raises(InputError, match=message) as refusal:
        parse(text)
    assert "--format edgelist" in str(refusal.value)
    assert len(parse(text, "edgelist").edges) >= 3


def test_loops_and_reverses_are_ordinary_among_arcs_and_in_a_list_of_both_ways():
    arcs = "0,1\n1,0\n1,2\n2,0\n1,1\n2,2\n"
    assert len(cubictsp.read(as_file(arcs), directed=True).edges) == 6
    assert cubictsp.solve(parse(arcs + "2,1\n0,2\n")).cost == 3


@pytest.mark.parametrize("text", ["1\n10 2\n4 20 3\n", "1,10,4\n2,20\n3\n"])
def test_half_a_matrix_without_its_diagonal(text):
    with pytest.raises(InputError, match="--format matrix"):
        parse(text)
    assert edges_of(parse(text, "matrix")) == canonical((u - 1, v - 1, w) for u, v, w in NUMBERED_K)


POINTS = [(0, 0), (0, 10), (10, 10), (10, 0), (5, 20)]


@pytest.mark.parametrize("keys", ["abcde", range(1, 6)])
def test_a_dict_of_points_is_refused(keys):
    with pytest.raises(InputError, match="table of points"):
        cubictsp.solve(dict(zip(keys, POINTS, strict=True)))


def test_one_side_of_a_bipartite_graph_is_no_dict_of_points():
    assert cubictsp.solve({"a": [1, 2], "b": [2, 3], "c": [3, 1]}).cost == 6


@pytest.mark.parametrize(
    "points",
    [
        POINTS,
        np.array(POINTS),
        [(3, 8), (15, 2), (9, 40), (21, 7)],
        [(0, 0), (0, 1), (1, 1), (1, 2), (2, 2)],
        [(name, *point) for name, point in zip("abcde", POINTS, strict=True)],
        {"a": (0, 0), "b": (0, 1), "c": (1, 1), "d": (1, 0)},
    ],
)
def test_whole_points_without_a_tour_get_a_hint(points):
    assert cubictsp.solve(points).reason.count("if these are points") == 1


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2), (2, 3)], ["ab", "bc", "cd"]])
def test_plain_edges_get_no_hint_of_points(edges):
    assert "points" not in cubictsp.solve(list(map(tuple, edges))).reason


def matrix(top, row, bottom="", n=4):
    """A matrix of distinct entries between these margins, and its edges."""
    names = [f"t{v}" for v in range(n)]
    entries = [[(u != v) * (u * v + u + v) for v in range(n)] for u in range(n)]
    lines = [top.format(",".join(names), units=",km" * n)]
    for at, each in enumerate(entries):
        lines.append(row.format(",".join(map(str, each)), name=names[at], at=at, sum=sum(each)))
    lines.append(bottom.format(",".join(str(sum(each)) for each in entries)))
    edges = [(names[u], names[v], entries[u][v]) for u in range(n) for v in range(u)]
    return "\n".join(lines), edges


@pytest.mark.parametrize("n", [4, 205])
@pytest.mark.parametrize(
    "margins",
    [
        ("id,name,{}", "{at},{name},{}"),
        ("{},town", "{},{name}"),
        ("Distances\nname,region,{}", "{name},N,{}"),
        (",{},demand,remark", "{name},{},7,by ferry"),
        ("name,x,y,{}", "{name},{at},5,{}"),
        (",{},Total", "{name},{},{sum}", "Total,{},999"),
        (",{}", "{name},{}", "Sum,{}"),
        (",{}\n{units}", "{name},{}"),
    ],
)
def test_a_matrix_within_margins(margins, n):
    text, edges = matrix(*margins, n=n)
    assert edges_of(parse(text)) == canonical(edges)


def test_columns_beside_a_matrix_are_named_and_a_vertex_may_be_called_total():
    assert summary(parse(matrix(",{},demand", "{name},{},7")[0])).endswith("left out: 'demand'")
    assert parse(matrix(",{}", "{name},{}")[0].replace("t3", "Total")).vertices[3] == "Total"


@pytest.mark.parametrize(
    ("top", "row", "bottom"),
    [
        *(("from,to,km", "{u},{v},{w}", end) for end in ["Total,,40", ",,40", "Sum,all,40"]),
        ("from to km", "{u} {v} {w}", "Total 40"),
        ("id,from,to,km", "{i},{u},{v},{w}", "Total,,,40"),
        *((f"from,to,length\n{units}", "{u},{v},{w}", "") for units in [",,km", "-,-,[m]"]),
    ],
)
def test_units_and_totals_are_no_edges(top, row, bottom):
    graph = parse(f"{top}\n{rows(row)}{bottom}")
    assert edges_of(graph) == canonical(K)
    assert summary(graph).endswith("taken as totals") == bool(bottom)


def test_a_vertex_of_an_edge_list_may_be_called_total():
    assert ("Total", "a") in parse(f"from,to,km\n{rows('{u},{v},{w}')}Total,a,40").edges


def test_julias_lines_are_arcs_if_one_has_the_greater_end_first():
    assert parse("Edge 1 => 2\nEdge 2 => 3\nEdge 3 => 1\n").directed
    ascending = "Edge 1 => 2\nEdge 1 => 3\nEdge 2 => 3\n"
    assert not parse(ascending).directed and "--directed" in summary(parse(ascending))
    assert cubictsp.read(as_file(ascending), directed=True).directed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Edge 1 => 2\n \u22ee\nEdge 8 => 9\n", "line 2: .*Julia shortens"),
        ("3-element Vector{Edge}:\n Edge 1 => 2\n Edge 1 => 3\n", "line 1: 3 edges are promised"),
        ("[Edge 1 => 2, Edge 1 => 3", "expected 'Edge u => v'"),
    ],
)
def test_a_part_of_julias_list_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


EACH_ONCE = "A B C D\nB C E\nC F\nD E F\nE F\nF\n"


@pytest.mark.parametrize("separator", " ,")
@pytest.mark.parametrize("title", ["My graph", "Adjacency list of a prism", "vertex neighbours"])
def test_a_title_above_named_lists_is_left_out(title, separator):
    graph = parse(f"{title}\n{EACH_ONCE.replace(' ', separator)}")
    assert edges_of(graph) == edges_of(parse(EACH_ONCE)) and len(graph.vertices) == 6
    assert summary(graph).endswith("taken as a title")


@pytest.mark.parametrize(
    ("text", "n"), [(f"Prism\n{EACH_ONCE}", 7), (f"Roads from A\n{EACH_ONCE}", 8)]
)
def test_a_first_row_that_may_be_a_title_is_pointed_out(text, n):
    graph = parse(text, "adjlist")
    assert len(graph.vertices) == n
    assert "is a title" in summary(graph) and "is a title" in cubictsp.solve(graph).reason


def test_a_first_row_whose_neighbour_has_a_row_is_no_title():
    graph = parse(f"My graph\ngraph\n{EACH_ONCE}")
    assert ("My", "graph") in graph.edges and "title" not in summary(graph)


@pytest.mark.parametrize("mark", ["-1", "EOF", "-1 -1"])
@pytest.mark.parametrize(
    ("text", "m", "note"),
    [
        ("4 3\n3 2\n2 1\n1 4\n", 4, "'4 3' is taken as an edge"),
        ("3 2\n0 1\n1 2\n", 3, "'3 2' is taken as an edge"),
        ("4 3\n1 2\n2 3\n3 4\n", 3, "'4 3' is taken as counts"),
        ("3 4\n2 1\n1 3\n", 3, None),
        ("4 6\n1 2\n2 3\n3 4\n4 1\n1 3\n2 4\n", 6, None),
    ],
)
def test_a_first_row_that_fits_as_counts_above_a_closing_mark(text, m, note, mark):
    graph = parse(text + mark)
    assert (len(graph.vertices), len(graph.edges)) == (4, m)
    assert note in summary(graph) if note else ";" not in summary(graph)


@pytest.mark.parametrize(
    "table",
    [
        "0,3 4,3 5,3 8,0",
        "3,5 2,4 7,5 6,1",
        "2,1 4,0 0,4 3,0 2,3",
        "1,8,5 2,0,5 3,2,8 4,7,2 5,9,3 6,1,0 7,6,7 8,7,5 9,6,6 10,2,5",
    ],
)
def test_points_that_pass_for_edges_are_named_in_the_reason(table):
    graph = parse(table.replace(" ", "\n"))
    assert "not as points" in summary(graph)
    assert cubictsp.solve(graph).reason.count("if these are points") == 1


@pytest.mark.parametrize("header", ["from to item", "p q Kante", "# u v item"])
@pytest.mark.parametrize("first", [0, 1])
def test_weights_of_unknown_name_that_count_the_rows_get_a_warning(header, first):
    body = "".join(f"{u} {v} {k}\n" for k, (u, v, _) in enumerate(NUMBERED_K, first))
    with pytest.warns(UserWarning, match="only number the edges"):
        cubictsp.solve(parse(f"{header}\n{body}"))
    with warnings.catch_warnings(action="error"):
        assert cubictsp.solve(parse(f"{header}\n{body}"), weight=None).cost == 4
        assert cubictsp.solve(parse(f"from to km\n{body}")).cost > 4
