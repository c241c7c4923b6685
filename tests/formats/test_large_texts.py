"""Large texts are split in blocks, which must give what splitting row by row gives."""

import random
import re

import networkx as nx
import pytest
from graph_files import as_file, canonical, edges_of, parse, rows

from cubictsp._formats import blocks, read_all
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.markup import dot_tokens, graphml, graphml_runs
from cubictsp._formats.tables import integer_rows, named_rows
from cubictsp._model.errors import InputError

N = 600
EDGES = [(v, v % N + 1, 7 * v % 1000) for v in random.Random(0).sample(range(1, N + 1), N)]
FORMATS = [
    (f"{N} {N}", "{u} {v} {w}", ""),
    ("from;to;km", " {u} ;{v};{w},0", ""),
    (",weight,to,from", "{i},{w},{v},{u}", ""),
    ("", "{u} - {v} {w}", "END"),
    (f"p edge {N} {N}", "e {u} {v} {w}", ""),
    (f"DIMENSION: {N}\nEDGE_DATA_SECTION", "{u} {v} {w}", "-1\nEOF"),
]


@pytest.fixture(autouse=True)
def short_stretches(monkeypatch):
    monkeypatch.setattr(blocks, "CHUNK", 100)


@pytest.mark.parametrize(("top", "style", "bottom"), FORMATS)
@pytest.mark.parametrize("extra", ["", "\n", "# 1 2\n"])
def test_blocks_hold_the_same_edges(top, style, bottom, extra):
    text = f"{top}\n{rows(style, EDGES[:400])}{extra}{rows(style, EDGES[400:])}{bottom}"
    assert edges_of(parse(text)) == canonical(EDGES)


@pytest.mark.parametrize(("top", "style", "bottom"), FORMATS)
def test_an_error_in_a_block_names_its_line(top, style, bottom):
    edges = [*EDGES[:500], (*EDGES[500][:2], "1x"), *EDGES[501:]]
    with pytest.raises(InputError, match=f"line {502 + len(top.splitlines()[1:])}: the weight '1x"):
        parse(f"{top}\n{rows(style, edges)}{bottom}")


def test_a_stretch_is_a_block_only_if_every_line_is_alike():
    def items(text):
        return list(blocks.rows_and_blocks(text, None, iter))

    assert items("a b\nc  d") == [blocks.RowBlock(range(1, 3), [["a", "c"], ["b", "d"]])]
    assert items("a b\nc\nd e f") == [(1, "a b"), (2, "c"), (3, "d e f")]


def outcome(text, **keywords):
    """All that is read, or the error."""
    try:
        graphs = list(read_all(as_file(text), **keywords))
        return [
            (
                list(g.vertices),
                g.edges,
                g.directed,
                g.weights(),
                g._fixed.tolist(),
                repr(g._positions),
            )
            for g in graphs
        ]
    except InputError as error:
        return str(error)


def uses_of_shortcut(texts, module, function, monkeypatch):
    """Checks that the texts give the same when that function declines them."""
    taken, shortcut = [], EdgeRows.of_integers
    monkeypatch.setattr(EdgeRows, "of_integers", lambda *a: taken.append(a) or shortcut(*a))
    at_once = [outcome(text, format=format) for text in texts for format in (None, "adjlist")]
    uses = len(taken)
    monkeypatch.setattr(module, function, lambda *_: None)
    assert at_once == [outcome(t, format=format) for t in texts for format in (None, "adjlist")]
    return uses


@pytest.mark.parametrize("style", ["{} {}", "{}: {}", "{},{}", "{}\t{}", " {} : {};", "{}:{}"])
def test_whole_numbers_are_read_at_once_as_they_are_row_by_row(style, monkeypatch):
    rng = random.Random(style)
    between = style[2] if style[2] in ",\t" else rng.choice([" ", ", "][: 1 + (":" in style)])
    texts = []
    for seed in range(60):
        graph = nx.gnm_random_graph(12, 20, seed, directed=seed % 5 == 0)
        lines = [style.format(v, between.join(map(str, graph[v]))) for v in graph]
        odd = rng.choice(["", "", "12", "12 20", "# 1", "07 1", "3 4", "9" * 19 + " 1", ": 1", "x"])
        lines.insert(rng.choice([0, 5, 12]), odd)
        texts.append("\n".join(lines) + "\n")
    assert uses_of_shortcut(texts, integer_rows, "_numbers", monkeypatch) > 10


@pytest.mark.parametrize("name", ["{}", "n{}", "0{}", "town {}", "a&{}"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_runs_of_graphml_are_read_as_the_parser_reads_them(name, kind, monkeypatch):
    graph = kind(edge_default={"toll": 3})
    graph.add_nodes_from((name.format(v), {"x": v, "y": -v}) for v in range(1, 41))
    graph.add_weighted_edges_from(
        (name.format(v), name.format(v % 40 + 1), v) for v in range(1, 41)
    )
    graph.add_edge(name.format(1), name.format(9), toll=8, fixed_edge=True)
    whole = "\n".join(nx.generate_graphml(graph))
    edges = [match.start() for match in re.finditer("<edge ", whole)]
    texts = [whole, whole[: edges[30]], whole.replace(f'target="{name.format(20)}"', 'target="?"')]
    for opening, closing in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<edge/>", ""), ("<", "")]:
        parts = whole[: edges[5]], whole[edges[5] : edges[30]], whole[edges[30] :]
        texts.append(parts[0] + opening + parts[1] + closing + parts[2])
    by_parser = list(map(outcome, texts))
    assert len(by_parser[0][0][1]) == 41
    runs = []
    monkeypatch.setattr(graphml_runs, "CHUNK", 200)
    monkeypatch.setattr(
        graphml, "run_of", lambda p: runs.append(graphml_runs.run_of(p)) or runs[-1]
    )
    assert list(map(outcome, texts)) == by_parser
    assert any(runs) == ("&" not in name)


def test_plain_statements_of_dot_are_read_as_the_parser_reads_them(monkeypatch):
    rng = random.Random(0)
    names = ["a", "b", "c", "7", "-1", '"a b"', '""', "node1", "é", "a\xa0b", "a:n", '"a" + "b"']
    forms = ["{} -- {}", "{}--{}", "{}", "{} -- {} -- c", "{}\n-- {}", "{{{} -- {}}}", "{} = {}"]
    forms += ["{}, {}", "edge", "{} -- subgraph s {{ a; {} }}"]
    lists = ["", "", " [weight=2]", '[label="3", key=1;]', "\n[dir=back weight=4] [x=1]", " []"]

    def statement():
        text = rng.choice(forms).format(*rng.choices(names, k=2)) + rng.choice(lists)
        return text + rng.choice([";", ";\n", "\n", " ", " // x\n"])

    tops = ["graph {", "strict graph {"] * 200 + ["digraph {"] * 10
    texts = [top + "".join(statement() for _ in range(5)) + "}" for top in tops]
    taken, shortcut = [], dot_tokens.Tokens.plain_statements

    def counted(tokens, link):
        for each in shortcut(tokens, link):
            taken.append(each)
            yield each

    monkeypatch.setattr(dot_tokens.Tokens, "plain_statements", counted)
    in_one_step = list(map(outcome, texts))
    assert len(taken) > 100
    monkeypatch.setattr(dot_tokens.Tokens, "plain_statements", lambda *_: ())
    assert list(map(outcome, texts)) == in_one_step


@pytest.mark.parametrize("name", ["v{}", "a_long_name_of_vertex_{}", "Évora{}", "St. Ives {}"])
@pytest.mark.parametrize("style", ["{} {}", "{}: {}", "{},{}", "{}\t{}"])
def test_names_are_read_at_once_as_they_are_row_by_row(name, style, monkeypatch):
    rng = random.Random(name + style)
    name = name if style[2] in ",\t" else name.replace(". Ives ", "")
    texts = []
    for seed in range(40):
        between = style[2] if style[2] in ",\t" else rng.choice([" ", ", "][: 1 + (":" in style)])
        graph = nx.gnm_random_graph(12, 18, seed, directed=seed % 5 == 0)
        graph = nx.relabel_nodes(graph, name.format)
        near = {v: [w for w in graph[v] if seed % 3 or w > v] for v in graph}
        lines = [style.format(v, between.join(near[v])).rstrip(" ,\t") for v in graph]
        odd = rng.choice(["", "12", "# x", "x", "x: y z, w", "x,,y", "x " * 2, lines[3], "y" * 70])
        lines.insert(rng.choice([0, 5, 12]), odd if seed % 2 else "z" + style[2].strip(" ,\t"))
        texts.append("\n".join(lines) + "\n")
    assert uses_of_shortcut(texts, named_rows, "_numbered", monkeypatch) > 20


def test_names_with_one_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(named_rows, "_MIXER", named_rows._MIXER * 0)
    cycle = nx.relabel_nodes(nx.cycle_graph(9), "a_long_name_{}".format)
    graph = parse("".join(f"{v}: {' '.join(cycle[v])}\n" for v in cycle))
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, cycle.edges))
