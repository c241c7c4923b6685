"""DIMACS: a line `p edge N M`, then `e U V [WEIGHT]` for each edge or `a U V WEIGHT` for each arc.

Source: "Clique and Coloring Problems Graph Format", DIMACS, 1993.
"""

from collections.abc import Iterator

from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import is_count, vertex_count
from cubictsp._formats.rows import Row, words_by_line
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph

# Comments, and the descriptors of vertex values and geometry, which a tour does not depend on.
_SKIPPED = frozenset("cndvx")


def read(source: Source) -> Iterator[Graph]:
    rows = words_by_line(source.text)
    line, words = next((row for row in rows if row[1][0] in ("p", "e", "a")), (1, []))
    if len(words) not in (3, 4) or words[0] != "p" or not is_count(words[-1]):
        raise source.error("expected the problem line 'p edge VERTICES EDGES'", line)
    n = vertex_count(source, words[-2], line)
    kinds: set[str] = set()
    edges = EdgeRows(source, _edge_rows(source, rows, kinds), width=3)
    listed = edges.graph(edges.optional_weights())
    edges.expect_edges(int(words[-1]), graph := listed._without_reversals(), line)
    yield edges.with_vertices(listed._undirected() if "a" in kinds else graph, n, line)


def _edge_rows(source: Source, rows: Iterator[Row], kinds: set[str]) -> Iterator[Row]:
    for line, words in rows:
        kind = "e" if words[0].isdigit() else words.pop(0)  # PACE's files leave the e out
        if kind == "e" or kind == "a":
            kinds.add(kind)
            yield line, words
        elif kind not in _SKIPPED and kind[0] not in "c#%" and kind != "EOF":
            raise source.error(f"expected an edge 'e U V', found {kind!r:.40}", line)
