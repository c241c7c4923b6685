"""Tours that are only read: Concorde's, the text that `solve` prints, and lists of vertices."""

import json
import re
from collections.abc import Hashable

from cubictsp._formats.numbers import is_count
from cubictsp._formats.rows import is_content, lines_of
from cubictsp._formats.source import Source
from cubictsp._formats.tours.record import labels_named
from cubictsp._model.graph import Graph

_PRINTED_WORD = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')
_LISTED_WORD = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,;\[\]()]+)""")
_ARROWS = ("-", "--", "->", "\u2192")


def vertices(source: Source, graph: Graph) -> list[Hashable]:
    if re.match(r"\s*(?:status|tour): ", source.text):
        return labels_named(graph, _printed(source))
    lines = list(filter(is_content, map(str.strip, lines_of(source.text))))
    if not lines:
        raise source.error("the file is empty: it holds no tour")
    known = set(map(str, graph._labels))
    names = [name for line in lines for name in _names(line, known)]
    if set(names) != known and (places := _concorde(lines, len(known))) is not None:
        return [graph._labels[place] if place < len(known) else place for place in places]
    return labels_named(graph, names)


def _printed(source: Source) -> list[str]:
    tours = re.findall(r"(?m)^tour: (.*)", source.text)
    if len(tours) != 1:
        raise source.error(f"expected one line that begins 'tour:', found {len(tours)}")
    try:
        return [json.loads(w) if w[0] == '"' else w for w in _PRINTED_WORD.findall(tours[0])]
    except ValueError:
        raise source.error("a quotation mark in the tour is never closed") from None


def _names(line: str, known: set[str]) -> list[str]:
    cells = [cell.strip() for cell in re.split(r"[,;\t]", line)]
    for whole in ([line], cells):
        if known.issuperset(whole):
            return whole
    words = map("".join, _LISTED_WORD.findall(line))
    return [word for word in words if word in known or word not in _ARROWS]


def _concorde(lines: list[str], n: int) -> list[int] | None:
    """Concorde writes `n` and then places from 0; its linkern writes `n n` and then edges."""
    top, *rows = map(str.split, lines)
    if top == [str(n)] * 2 and all(len(row) == 3 for row in rows):
        words = [row[0] for row in rows]
    elif top == [str(n)]:
        words = [word for row in rows for word in row]
    else:
        return None
    return list(map(int, words)) if "0" in words and all(map(is_count, words)) else None
