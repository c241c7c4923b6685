"""Large texts are split in blocks, which must give what splitting row by row gives."""

import random

import pytest
from graph_files import canonical, edges_of, parse, rows

from cubictsp._formats import blocks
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

    assert items("a b\nc  d") == [blocks.Block(range(1, 3), [["a", "c"], ["b", "d"]])]
    assert items("a b\nc\nd e f") == [(1, "a b"), (2, "c"), (3, "d e f")]
