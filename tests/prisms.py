"""One prism in the formats that no library at hand writes."""

import numpy as np

EDGES = [(1, 2, 14), (2, 3, 27), (3, 1, 35), (4, 5, 42), (5, 6, 58), (6, 4, 63)]
EDGES += [(1, 4, 71), (2, 5, 89), (3, 6, 96)]
TOWNS = ["", "Ayr", "Bath", "Cork", "Deal", "Eton", "Fife"]
NEAR = {x: {u + v - x: w for u, v, w in EDGES if x in (u, v)} for x in range(1, 7)}
POINTS = {
    v: (0.87 * np.cos(v * 2 * np.pi / 3), 0.87 * np.sin(v * 2 * np.pi / 3), 1.5 * (v > 3))
    for v in NEAR
}


def edges(template, top="", end="\n", between="\n", towns=TOWNS):
    """{u} {v} are the ends' numbers, {a} {b} their names, {w} the weight, {k} the row from 1."""
    rows = (
        template.format(u=u, v=v, w=w, a=towns[u], b=towns[v], k=k, lanes=1 + k % 3)
        for k, (u, v, w) in enumerate(EDGES, 1)
    )
    return top + between.join(rows) + end


def ascending(text):
    """Julia prints the smaller end of an undirected edge first."""
    return text.replace("3 => 1", "1 => 3").replace("6 => 4", "4 => 6")


def vertices(template, each="{v}", between=" "):
    """{u} is the vertex's number, {a} its name, {x} {y} {z} its place, {near} its neighbours."""
    rows = []
    for u, (x, y, z) in POINTS.items():
        near = between.join(each.format(v=v, b=TOWNS[v], w=w) for v, w in NEAR[u].items())
        rows.append(template.format(u=u, a=TOWNS[u], x=x, y=y, z=z, near=near) + "\n")
    return "".join(rows)


MOL = (
    "prism\n\n\n  6  9  0  0  0  0  0  0  0  0999 V2000\n"
    + vertices("{x:10.4f}{y:10.4f}{z:10.4f} C   0  0")
    + edges("{u:3}{v:3}  1  0", end="\nM  END\n")
)
PDB_ATOMS = vertices(
    "HETATM{u:5}  C   UNL     1    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00           C"
)
XYZ_ATOMS = vertices("C {x:.4f} {y:.4f} {z:.4f} 6")
GML_NODES = vertices('node [ id {u} label "{a}" ]')

# Each with the name of its format.
WEIGHTED = [
    ("metis", "% a prism\n6 9 1\n" + vertices("{near}", "{v} {w}")),
    ("metis", "6 9 011\n" + vertices("5 {near}", "{v} {w}")),
    ("mtx", edges("{v} {u} {w}", "%%MatrixMarket matrix coordinate integer symmetric\n6 6 9\n")),
    ("dot", edges('"{a}" -- {b}:n [label="{w} km"];', "/* x */ strict graph g {\n", "}")),
    ("dot", edges("subgraph {{ edge [weight={w}] {a} -- {{ {b} }} }}", "graph {", "}")),
    ("dot", edges("{a} -> {b} [dir=none, len={w}]", "digraph { rankdir=LR; ", "}")),
    (
        "gml",
        edges("edge [ source {u} target {v} value {w} ]", f'Creator "x"\ngraph\n[{GML_NODES}', "]"),
    ),
    (
        "gml",
        edges(
            'edge [ source {u} target {v} LabelGraphics [ text "{w}" ] ]',
            f"graph [{GML_NODES}",
            "]",
        ),
    ),
    ("tgf", vertices("{u} {a}") + edges("{u} {v} {w}", "#\n")),
    ("lgl", edges("# {a}\n{b} {w}")),
    ("json", edges('{{"from": "{a}", "to": "{b}", "km": "{w}"}}', "```json\n[", "]\n```", ",")),
    ("json", edges('{{"source": {u}, "target": {v}, "value": {w}}}', '{"links": [', "]}", ",")),
    ("python", edges("({u}, {v}, {w})", "G = Graph([", "])", ", ")),
    ("python", edges("({u},\n  {v}, {w})", "[", "]", ",\n ")),
    ("python", f"Graph({NEAR})"),
    ("julia", ascending(edges("Edge {u} => {v} with weight {w}.0"))),
    (
        "mathematica",
        edges("{u} <-> {v}", "Graph[{", "}, ", ", ") + edges("{w}", "EdgeWeight -> {", "}]", ","),
    ),
    ("text", edges("{a}-{b}: {w}", between=", ")),
]
UNWEIGHTED = [
    ("metis", "6 9\n" + vertices("{near}")),
    ("neighbours", vertices("{near}")),
    ("neighbours", "6\n" + vertices("3 {near}")),
    ("adjlist", vertices("Vertex {u}: {near}")),
    ("adjlist", vertices("St {a}: {near}", "St {b}", ", ")),
    ("plantri", "6 bcd,ace,abf,aef,bdf,cde\n"),
    ("writegraph", ">>writegraph2d planar <<\n" + vertices("{u} {x:.2f} {y:.2f} {near}") + "0\n"),
    ("listg", "\nGraph 1, order 6.\n" + vertices("  {u} : {near};")),
    ("listg", "\nGraph 1, order 6.\n6 9\n0 1  0 2  0 3  1 2  1 4  2 5  3 4  3 5\n4 5\n"),
    ("python", edges("({u}, {v}, None)", "[", "]", ", ")),
    (
        "julia",
        ascending(edges(" Edge {u} => {v}", "9-element Vector{Graphs.SimpleEdge{Int64}}:\n")),
    ),
    ("julia", ascending(edges("Edge {u} => {v}", "Graphs.SimpleEdge{Int64}[", "]", ", "))),
    ("mathematica", edges("UndirectedEdge[{u}, {v}]", "{", "}", ", ")),
    (
        "tsplib",
        "DIMENSION: 6\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n" + vertices("{u} {near}"),
    ),
    ("tsplib", edges("{u} {v}", "DIMENSION: 6\nEDGE_DATA_SECTION\n", " -1\nEOF\n")),
]
MOLECULES = [
    ("mol", MOL),
    (
        "mol",
        "\n\n\n  0  0  0     0  0            999 V3000\n"
        + "M  V30 COUNTS 6 9 0 0 0\nM  V30 BEGIN ATOM\n"
        + vertices("M  V30 {u} C {x:.4f} {y:.4f} -\nM  V30 {z:.4f} 0")
        + edges("M  V30 {k} 1 {u} {v}", "M  V30 END ATOM\nM  V30 BEGIN BOND\n", "\nM  END\n"),
    ),
    ("pdb", PDB_ATOMS),
    ("pdb", PDB_ATOMS + vertices("CONECT{u:5}{near}", "{v:5}", "") + "END\n"),
    ("xyz", "6\nProperties=species:S:1:pos:R:3:Z:I:1\n" + XYZ_ATOMS),
]
PRISMS = WEIGHTED + UNWEIGHTED + MOLECULES
