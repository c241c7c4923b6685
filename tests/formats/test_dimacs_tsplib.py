import pytest
from graph_files import NUMBERED_K, canonical, edges_of, parse, rows, unweighted

import cubictsp
from cubictsp._model.errors import InputError

PLAIN_K = canonical(unweighted(NUMBERED_K))
HCP = "NAME : k\nTYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n"
PAIRS = rows("{u} {v}", NUMBERED_K)
TSP = "TYPE: TSP\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: {}\n"


@pytest.mark.parametrize(
    "text",
    [
        "c a comment\np edge 4 6\n" + rows("e {u} {v}", NUMBERED_K),
        "p 4 6\nc DIMENSION : 4\nc EDGE_DATA_SECTION\n" + rows("e {u} {v}", NUMBERED_K),
        "p col 4 12\nn 1 5\n" + rows("e {u} {v}\ne {v} {u}", NUMBERED_K),
        "p edge 4 6\n" + rows("e {u} {v}\ne {v} {u}", NUMBERED_K),
        "p tw 4 6\n" + PAIRS,
        HCP + PAIRS + "-1\nEOF\n",
        HCP + PAIRS,
        HCP.lower() + PAIRS + "eof",
        HCP + PAIRS.replace("\n", " ") + "-1\n",
        "DIMENTION: 4\nEDGE_DATA_SELECTION\n" + rows("  {u}  {v}\n  {v}  {u}", NUMBERED_K),
        HCP.replace("EDGE_LIST", "ADJ_LIST") + "1 2 3 4 -1\n2 3\n4 -1\n3 4 -1\n-1\n",
        HCP.replace("EDGE_LIST", "ADJ_LIST") + "1 2 3 4 -1 2 1 3 4 -1 3 1 2 4 -1 4 1 2 3 -1 -1",
    ],
)
def test_unweighted_files(text):
    assert edges_of(parse(text)) == PLAIN_K


def explicit(layout, weights):
    return (
        f"{TSP.format(4, 'EXPLICIT')}EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}"
    )


@pytest.mark.parametrize(
    "text",
    [
        "p edge 4 6\n" + rows("e {u} {v} {w}", NUMBERED_K),
        "p sp 4 12\n" + rows("a {u} {v} {w}\na {v} {u} {w}", NUMBERED_K),
        HCP + rows("{u} {v} {w}", NUMBERED_K),
        explicit("FULL_MATRIX", "0 1 10 4\n1 0 2 20\n10 2 0 3\n4 20 3 0"),
        explicit("UPPER_ROW", "1 10 4 2 20 3"),
        explicit("LOWER_COL", "1 10 4 2 20 3"),
        explicit("LOWER_ROW", "1 10 2 4 20 3"),
        explicit("UPPER_DIAG_ROW", "0 1 10 4 0 2 20 0 3 0"),
        explicit("LOWER_DIAG_ROW", "0 1 0 10 2 0 4 20 3 0"),
    ],
)
def test_weighted_files(text):
    assert edges_of(parse(text)) == canonical(NUMBERED_K)


@pytest.mark.parametrize(
    ("kind", "points", "weight"),
    [
        ("EUC_2D", ["0 0", "1.5 2"], 3),
        ("EUC_2D", ["0 0", "1 1"], 1),
        ("CEIL_2D", ["0 0", "1 1"], 2),
        ("MAN_2D", ["0 0", "3 -4"], 7),
        ("MAX_3D", ["0 0 0", "3 -4 2"], 4),
        ("ATT", ["0 0", "10 0"], 4),
        ("GEO", ["0.00 0.00", "0.00 1.30"], 167),  # a degree and a half of the equator
    ],
)
def test_distances_follow_the_formulas_of_tsplib(kind, points, weight):
    graph = parse(f"{TSP.format(2, kind)}NODE_COORD_SECTION\n1 {points[0]}\n2 {points[1]}\nEOF")
    assert graph.weights() == (weight,)


def test_coordinates_weigh_just_the_listed_edges():
    points = "".join(f"{v} {10 * v} 0\n" for v in range(5, 0, -1))
    graph = parse(
        f"{TSP.format(5, 'EUC_2D')}NODE_COORD_SECTION\n{points}EDGE_DATA_SECTION\n1 5\n2 3"
    )
    assert graph.weights() == (40, 10)
    assert graph._positions[:, 0].tolist() == [10, 20, 30, 40, 50]


@pytest.mark.parametrize("heading", ["FIXED_EDGES_SECTION", "FIXED_EDGES :"])
def test_fixed_edges(heading):
    graph = parse(f"{HCP}{PAIRS}-1\n{heading}\n 3 1 \n3 4\n-1\nEOF")
    assert [graph.edges[edge] for edge in graph._fixed] == [(3, 4), (1, 3)]


def test_vertices_that_no_edge_names_are_kept():
    assert list(parse("p edge 4 1\ne 2 3\n").vertices) == [1, 2, 3, 4]
    assert list(parse("p edge 3 1\ne 0 2\n").vertices) == [0, 1, 2]
    assert parse("p edge 4 1\ne 2 4\n").edges == ((2, 4),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p edge 4 6\ne 1 2\n", "line 1: 6 edges are promised, but 1 follow"),
        ("p edge 4 2\ne 1 2\ne 3", "line 3: expected two vertices"),
        ("p edge 3 2\ne 1 2\ne 3 9\n", "line 3: vertex 9 is not among the 3"),
        ("p edge 3 2\ne 1 2\ne 3 x\n", "3 vertices are promised, but 4 are named"),
        ("p edge 4 1\nq 1 2\n", "line 2: expected an edge"),
        ("e 3 4\np edge 4 1\ne 1 2\n", "line 1: expected the problem line"),
        ("p edge 1000000000000 0\n", "over the limit"),
        (HCP.replace(": 4", ": 1000000000000") + PAIRS, "line 3: .* over the limit"),
        (HCP.replace("DIMENSION : 4\n", "") + PAIRS, "DIMENSION .* is missing"),
        (HCP.replace("EDGE_DATA_SECTION\n", ""), "no EDGE_DATA_SECTION"),
        (HCP + "1 2\n3", "line 7: expected two vertices"),
        (HCP + "1 2\nx 3\n2 4\n", "line 7: expected numbers"),
        (HCP + "1 2\n-1\n2 4\n", "line 8: more edges follow"),
        (HCP + "1 2\n-1\nFIXED_EDGES_SECTION\n3 4\n", "line 9: the fixed edge 3-4 is no edge"),
        (HCP.replace("EDGE_LIST", "ADJ_LIST") + "1 2 3", "cut off"),
        (HCP + PAIRS + HCP + PAIRS, "a second DIMENSION"),
        (TSP.format(2001, "EUC_2D") + "NODE_COORD_SECTION\n", "limit for that is 2,000.*Concorde"),
        (TSP.format(2, "EUC_2D") + "NODE_COORD_SECTION\n1 0 0\n", "coordinates are missing"),
        (TSP.format(0, "GEO") + "NODE_COORD_SECTION\n1 0 0\n", "for no vertex"),
        (explicit("UPPER_ROW", "1 2 3"), "expected 6 weights, found 3"),
        ("DIMENSION: 3\nTOUR_SECTION\n1 2 3\n", "a tour, not a graph"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_edge_lines_without_a_problem_line_are_no_star_around_e(tmp_path):
    (path := tmp_path / "graph.txt").write_text("c a triangle\ne 1 2\ne 2 3\ne 3 1\n")
    with pytest.raises(cubictsp.InputError, match="line 2: expected the problem line"):
        cubictsp.read(path)
    path.write_text("e 1 2\ne 2 3\n1 2 1\n")
    assert cubictsp.solve(cubictsp.read(path)).cost == 6
