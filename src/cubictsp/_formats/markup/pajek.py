"""Pajek networks: `*Vertices N`, then `*Edges`, `*Arcs`, their `list` forms or `*Matrix`."""

import re
from collections.abc import Iterator

from cubictsp._formats.detection import PAST_COMMENTS, Evidence
from cubictsp._formats.markup.drawing import Drawing
from cubictsp._formats.numbers import check_header, is_count, is_number, number, vertex_count
from cubictsp._formats.rows import lines_of, spaced_rows
from cubictsp._formats.source import Source
from cubictsp._model.columns import WEIGHT
from cubictsp._model.graph import Graph

_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def evidence(source: Source) -> Evidence:
    mark = rb"(?i:\*(?:vertices|network))"
    return Evidence.SIGNATURE.given(re.match(PAST_COMMENTS + mark, source.start))


def read(source: Source) -> Iterator[Graph]:
    check_header(source, rb"(?i)\*vertices[ \t]+(\d+)")
    cells: list[str] = []  # of a matrix
    drawing, section, n = Drawing(source), "", None
    nodes: dict[int, list[str]] = {}
    for line, (first, *rest) in spaced_rows(enumerate(lines_of(source.text), 1)):
        if first.startswith("*"):
            section = first.lower()
            if section not in _SECTIONS or (section == "*vertices" and n is not None):
                raise source.error(f"the section {first!r:.40} is not read", line)
            if section == "*vertices":
                n = vertex_count(source, "".join(rest[:1]), line)
                if n > len(source.text):
                    raise source.error(f"{n} vertices are promised; is the file cut off?", line)
            continue
        if section == "*matrix":
            cells += first, *rest
            continue
        others = [] if section == "*vertices" else rest if "list" in section else rest[:1] or [""]
        if not all(is_count(word) and 1 <= int(word) <= (n or 0) for word in [first, *others]):
            raise source.error(f"expected vertex numbers from 1 to {n or 0}", line)
        if section == "*vertices":
            nodes[int(first)] = rest
        data = {WEIGHT: rest[1]} if len(rest) > 1 and "list" not in section else {}
        for other in others:
            drawing.add_edge(str(int(first)), str(int(other)), data, "arcs" in section)
    if n is None:
        raise source.error("the line '*Vertices N' is missing")
    if len(cells) not in (0, n * n):
        raise source.error(f"expected {n * n} entries in the matrix, found {len(cells)}")
    for at, cell in enumerate(cells):
        if number(cell) != 0:
            drawing.add_edge(str(at // n + 1), str(at % n + 1), {WEIGHT: cell}, True)
    for vertex in range(1, n + 1):
        label, *place = nodes.get(vertex) or [""]
        point = dict(zip("xy", filter(is_number, place), strict=False))
        drawing.add_node(str(vertex), {"label": label, **point})
    yield drawing.graph()
