"""Edges as Julia's Graphs package prints them: `Edge 1 => 2`, perhaps `with weight 2.5`.

It prints arcs in the same way. Only an undirected graph is sure to have the smaller end first.
"""

import re
from collections.abc import Iterator

import numpy as np

from cubictsp._formats.blocks import Row
from cubictsp._formats.detection import PAST_COMMENTS, Evidence
from cubictsp._formats.directions import mixed
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph

_OPENING = PAST_COMMENTS.decode() + r"(?:julia>.*\s+)?(?:(\d{1,9})-element .*:|[\w.{}, ]*+\[)?\s*"
_EDGE = r"Edge (\d+) => (\d+)(?: with weight ([^\s,\]]+))?[\s,]*"
_IF_ARCS = "the lines are taken as edges; if they are arcs, say --directed"


def evidence(source: Source) -> Evidence:
    return Evidence.SIGNATURE.given(re.match((_OPENING + _EDGE).encode(), source.start))


def read(source: Source) -> Iterator[Graph]:
    opening = re.match(_OPENING, source.text)
    assert opening is not None
    edges = EdgeRows(source, _rows(source, opening), width=3)
    are_arcs = source.rows_are_arcs or (edges.ends[:, 0] > edges.ends[:, 1]).any()
    listed = edges.graph(_note=None if are_arcs else _IF_ARCS, **edges.optional_weights())
    if opening[1]:
        edges.expect_edges(int(opening[1]), listed, opening[0].count("\n", 0, opening.start(1)) + 1)
    yield mixed(listed, np.full(len(edges), are_arcs), may_repeat=True)


def _rows(source: Source, opening: re.Match[str]) -> Iterator[Row]:
    text, edge = source.text, re.compile(_EDGE)
    at, line = opening.end(), opening[0].count("\n") + 1
    while match := edge.match(text, at):
        yield line, list(filter(None, match.groups()))
        at, line = match.end(), line + match[0].count("\n")
    closing = "]" * opening[0].rstrip().endswith("[")
    if at == opening.end() or text[at:].strip("` \t\n") != closing:
        raise source.error(
            f"expected 'Edge u => v', found {text[at : at + 30]!r}; Julia shortens a long list, "
            "so print it with foreach(println, edges(g))",
            line,
        )
