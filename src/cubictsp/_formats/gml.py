"""GML, parsed by networkx."""

import re
from collections.abc import Iterator
from typing import Any

from cubictsp._formats.markup import Drawing
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_MARKUP_BYTES

# A string or a comment, to pass over; or a number like 1e-05, which networkx reads as 1.
_BARE_EXPONENT = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)([eE][-+]?\d+)')


def read(source: Source) -> Iterator[Graph]:
    import networkx as nx

    text = source.read_text(MOST_MARKUP_BYTES)
    try:
        parsed = nx.parse_gml(_for_networkx(text), label=None)
    except Exception as error:  # whatever its parser happens to trip over
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        line = int(place[1]) if place else None
        raise source.error(f"the GML is damaged or cut off ({cause:.80})", line) from error
    drawing = Drawing(source)
    for node, data in parsed.nodes(data=True):
        graphics: Any = data.get("graphics")
        drawing.add_node(str(node), data | (graphics if isinstance(graphics, dict) else {}))
    for u, v, data in parsed.edges(data=True):
        drawing.add_edge(str(u), str(v), data, parsed.is_directed())
    yield drawing.graph()


def _for_networkx(text: str) -> str:
    """Allow what other programs write: parallel edges without notice, UTF-8, bare exponents."""
    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(r"\bmultigraph\s+0", "", text)
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    text = _BARE_EXPONENT.sub(lambda m: f"{m[1]}.{m[2]}" if m[1] else m[0], text)
    return text.encode("ascii", "xmlcharrefreplace").decode()
