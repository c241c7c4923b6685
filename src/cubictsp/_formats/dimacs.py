"""DIMACS: a line `p edge N M`, then `e U V [WEIGHT]` for each edge or `a U V WEIGHT` for each arc.

Source: "Clique and Coloring Problems Graph Format", DIMACS, 1993.
"""

import re
from collections.abc import Iterator

import numpy as np

from cubictsp._formats.blocks import Row, RowBlock, rows_and_blocks, rows_of
from cubictsp._formats.detection import Evidence
from cubictsp._formats.directions import mixed
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import check_header, is_count, vertex_count
from cubictsp._formats.rows import lines_of, words
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph

# Comments, and the descriptors of vertex values and geometry, which a tour does not depend on.
_SKIPPED = frozenset("cndvx")


def evidence(source: Source) -> Evidence:
    """The problem line names a known problem, or edges follow it, or there are only edges."""
    line = (
        rb"(?m)^[ \t]*p[ \t]+(?:(?:edges?|col|sp|tw)[ \t]+\d+[ \t]+\d+[ \t]*$"
        rb"|(?:\w+[ \t]+)?\d+[ \t]+\d+[ \t]*\n(?:[ \t]*(?:[cn]\b[^\n]*)?\n)*+"
        rb"[ \t]*[ea][ \t]+\d+[ \t]+\d)"
        rb"|\A(?:c\b[^\n]*\n)*+(?:e[ \t]+\d+[ \t]+\d[^\n]*\n){2,}+(?:e[^\n]*)?\s*\Z"
    )
    return Evidence.KEYWORDS.given(re.search(line, source.start))


def read(source: Source) -> Iterator[Graph]:
    check_header(source, rb"(?m)^[ \t]*p[ \t]+(?:[A-Za-z]\w*[ \t]+)?(\d+)")
    yield from map(_graph, source.parts(r"(?:\A|\n)p[ \t]"))


def _graph(source: Source) -> Graph:
    lines = enumerate(lines_of(source.text), 1)
    line, fields = next((row for row in words(lines) if row[1][0] in ("p", "e", "a")), (1, []))
    if len(fields) not in (3, 4) or fields[0] != "p" or not is_count(fields[-1]):
        raise source.error("expected the problem line 'p edge VERTICES EDGES'", line)
    n = vertex_count(source, fields[-2], line)
    arrows = bytearray()
    edges = EdgeRows(source, _edge_rows(source, line, arrows), width=3)
    listed = edges.graph(**edges.optional_weights())
    if int(fields[-1]) != len(edges):
        edges.expect_edges(int(fields[-1]), listed._without_reversals(), line)
    listed = edges.with_vertices(listed, n, line)
    return mixed(listed, np.array(arrows, np.bool_) | source.rows_are_arcs, may_repeat=True)


def _edge_rows(source: Source, problem_line: int, arrows: bytearray) -> Iterator[Row | RowBlock]:
    """`arrows` is filled with whether each row is an arc."""
    for item in rows_and_blocks(source.text, None, words, problem_line):
        if isinstance(item, RowBlock) and set(item.columns[0]) in ({"e"}, {"a"}):
            arrows += bytes([item.columns[0][0] == "a"]) * len(item.lines)
            yield RowBlock(item.lines, item.columns[1:])
            continue
        for line, fields in rows_of([item]):
            if line <= problem_line:
                continue
            kind = "e" if fields[0].isdigit() else fields.pop(0)  # PACE's files leave the e out
            if kind in ("e", "a"):
                arrows.append(kind == "a")
                yield line, fields
            elif kind not in _SKIPPED and kind[0] not in "c#%" and kind != "EOF":
                raise source.error(f"expected an edge 'e U V', found {kind!r:.40}", line)
