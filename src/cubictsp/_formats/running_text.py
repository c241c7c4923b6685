"""Edges as people type them and programs print them: `1-2, 2-3, ...`, or rows `(a, b): 5`.

The whole text must be edges of one form, with nothing but punctuation between them.
"""

import re
from collections.abc import Iterator

import numpy as np

from cubictsp._formats.blocks import Row
from cubictsp._formats.detection import PAST_COMMENTS, Evidence
from cubictsp._formats.directions import mixed
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.source import CHUNK, Source
from cubictsp._formats.tables.points import refuse_points
from cubictsp._model.graph import Graph

_NAME = r"""['"]?(\w++)['"]?"""
_NUMBER = r"-?\d++(?:\.\d++)?"
_AFTER = rf"(?:(?: *[:=] *|[ \t]+)({_NUMBER})(?![\w-]| ?-| ?<->))?"
# The groups are an end, the link, the other end, and the weight if there is one.
_FORMS = (
    rf"{_NAME} ?(--?|->|<->|\u2013) ?{_NAME}{_AFTER}",
    rf"[({{] *{_NAME} *(,) *{_NAME} *[)}}]{_AFTER}",
    rf"[({{] *{_NAME} *(,) *{_NAME} *, *({_NUMBER}) *[)}}]",
    rf"{_NAME}( +){_NAME}(?: +({_NUMBER}))?(?= *(?:[;\]]|\n|\Z))",
    r"(\d++)(,)(\d++)(?!,\d)()",
)
_BETWEEN = r"[\s,;.]*+"
_OPENING = PAST_COMMENTS.decode() + r"(?:\w+ *= *)?[\[{]??\s*"
# Fewer on a line could be a row of a table, whose vertices have names such as 0-1 or (0, 1).
_FEWEST_ON_A_LINE = 4


def evidence(source: Source) -> Evidence:
    text = source.start[:4096].decode(errors="ignore")
    for form in _FORMS:
        edges, end = _edges(text, form)
        is_whole = end == len(text) or (len(source.start) > 4096 and end > len(text) - 100)
        # Names of vertices, and numbers with decimal commas, would come again and again.
        different = {(edge[1], edge[3]) for edge in edges if edge[1] != edge[3]}
        if len(edges) < 3 or not is_whole or len(different) < 0.9 * len(edges):
            continue
        is_running = "\n" not in text[edges[0].start() : edges[:_FEWEST_ON_A_LINE][-1].start()]
        # The tables read `u - v 5`, and `u v 5`.
        is_joined = all(e[4] and e[2] in "-,\u2013" and " - " not in e[0] for e in edges[:-1])
        if (is_running and len(edges) >= _FEWEST_ON_A_LINE) or (is_joined and form in _FORMS[:2]):
            return Evidence.SHAPE
    return Evidence.NONE


def read(source: Source) -> Iterator[Graph]:
    text = source.text
    form = max(_FORMS, key=lambda form: _edges(text[:CHUNK], form)[1])
    found, end = _edges(text, form)
    if end < len(text) or not found:
        line = text.count("\n", 0, end) + 1
        raise source.error(f"expected an edge like the first, found {text[end : end + 30]!r}", line)
    edges = EdgeRows(source, _rows(text, found), width=3)
    listed = edges.graph(**edges.optional_weights())
    refuse_points(listed)
    is_arc = np.array([edge[2] == "->" for edge in found]) | source.rows_are_arcs
    yield mixed(listed, is_arc, may_repeat=True)


def _edges(text: str, form: str) -> tuple[list[re.Match[str]], int]:
    """The edges at the start of the text, and where they and any closing bracket end."""
    edge, edges = re.compile(form + _BETWEEN), []
    opening = re.match(f"{_OPENING}(?={form})", text)
    end = opening.end() if opening else 0
    while match := edge.match(text, end):
        edges.append(match)
        end = match.end()
    if opening and opening[0].rstrip().endswith(("[", "{")):
        closing = re.compile(rf"[\]}}]{_BETWEEN}").match(text, end)
        return edges, closing.end() if closing else min(end, len(text) - 1)
    return edges, end


def _rows(text: str, edges: list[re.Match[str]]) -> Iterator[Row]:
    line, counted = 1, 0
    for edge in edges:
        line, counted = line + text.count("\n", counted, edge.start()), edge.start()
        yield line, [edge[1], edge[3], *filter(None, [edge[4]])]
