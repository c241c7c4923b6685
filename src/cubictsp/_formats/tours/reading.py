"""Read a tour in any format, recognised by content."""

from __future__ import annotations

import re
from collections.abc import Hashable
from importlib import import_module
from typing import TYPE_CHECKING

from cubictsp._formats.source import Readable, opened

if TYPE_CHECKING:
    from cubictsp._model.graph import Graph

_MARKS = {
    "graphml": r"\A\s*<(?:\?xml|graphml)",
    "json": r'\A\s*+(?:(?:[#/`].*)?\n)*+(?:\{\s*"|\[\s*(?:"|\[))',
    "tsplib": r"(?im)^[ \t]*(?:TOUR_SECTION|DIMENSION[ \t]*:)",
    "csv": r'(?im)\A(?:.*\n){0,5}?(?:.*[,;\t] *)?"?vertex"? *(?:[,;\t]|$)',
}


def read_tour(source: Readable, graph: Graph) -> list[Hashable]:
    """The vertices of a tour file in order, by the graph's labels. The tour is not checked.

    A name that is no vertex is passed through, so that the check can say where it stands.
    """
    with opened(source) as data:
        kind = next((kind for kind, mark in _MARKS.items() if re.search(mark, data.text)), "plain")
        return import_module(f"{__package__}.{kind}_tour").vertices(data, graph)
