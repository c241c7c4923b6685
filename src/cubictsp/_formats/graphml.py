"""GraphML, with yEd's extensions.

This drives expat directly. networkx's reader would drop default weights, nested graphs and
parallel edges that share an id, and cannot see that an edge in yEd has no arrowhead.

Source: "GraphML Primer", graphml.graphdrawing.org.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cubictsp._formats.markup import Drawing, parse_xml, xml_parser
from cubictsp._formats.numbers import is_number
from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.graph import Graph

_TRUE = ("true", "1")
_MACHINE_MADE_ID = re.compile(r"n\d+(?:::n\d+)*")


@dataclass(slots=True)
class Element:
    """A key, graph, node or edge, with the data found in it."""

    tag: str
    attributes: dict[str, str]
    line: int
    data: dict[str, Any] = field(default_factory=dict)
    is_group: bool = False  # a node that only holds other nodes
    is_drawn: bool = False  # has graphics, as in yEd, where a number on an edge is its weight


def read(source: Source) -> Iterator[Graph]:
    reader = _GraphReader(source)
    reader.parse()
    if not reader.graphs:
        raise source.error("the file holds no graph")
    yield from reader.graphs


class Reader(ABC):
    """Calls `take` with each graph, node and edge as it closes."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.open: list[Element] = []
        self._keys: dict[str, Element] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self._key: Element | None = None  # of the data element that is open
        self._text: list[str] = []
        self._parser = xml_parser(source)
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append

    def parse(self) -> None:
        parse_xml(self.source, self._parser, self.source.text)

    @abstractmethod
    def take(self, element: Element) -> None: ...

    def required(self, element: Element, name: str) -> str:
        if name not in element.attributes:
            raise self.source.error(f"the {element.tag} has no {name}", element.line)
        return element.attributes[name]

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self._parser.CurrentLineNumber
        if self._key is not None:
            self._start_graphics(tag, attributes)
            return
        self._text.clear()
        if tag == "hyperedge":
            raise self.source.error("hyperedges are not read", line)
        if tag == "data" and self.open:
            key = attributes.get("key", "")
            self._key = self._keys.get(key) or Element("key", {"id": key}, line)
        elif tag == "key" or tag in self._defaults:
            if tag == "graph" and self.open:
                self.open[-1].is_group = True
            self.open.append(Element(tag, attributes, line, dict(self._defaults.get(tag, ()))))

    def _start_graphics(self, tag: str, attributes: dict[str, str]) -> None:
        owner = self.open[-1]
        owner.is_drawn = True
        if tag == "Geometry":  # yEd's y grows downwards
            y = attributes.get("y", "")
            owner.data |= {"x": attributes.get("x"), "y": y[1:] if y[:1] == "-" else f"-{y}"}
        elif tag == "Arrows":
            heads = [attributes.get(end, "none") != "none" for end in ("source", "target")]
            owner.attributes["directed"] = str(heads[0] != heads[1]).lower()
        elif tag in ("NodeLabel", "EdgeLabel"):
            self._text.clear()

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if self._key is not None:
            if tag in ("NodeLabel", "EdgeLabel") and (caption := "".join(self._text).strip()):
                self.open[-1].data.setdefault("label", caption)
            elif tag == "data":
                self._store(self._key, self.open[-1].data)
                self._key = None
        elif tag == "default" and self.open:
            for domain, defaults in self._defaults.items():
                if self.open[-1].attributes.get("for", "all") in (domain, "all"):
                    self._store(self.open[-1], defaults)
        elif tag == "key":
            key = self.open.pop()
            self._keys[self.required(key, "id")] = key
        elif tag in self._defaults:
            self.take(self.open.pop())

    def _store(self, key: Element, data: dict[str, Any]) -> None:
        text = "".join(self._text).strip()
        if text and "yfiles.type" not in key.attributes:
            is_flag = key.attributes.get("attr.type") == "boolean"
            name = key.attributes.get("attr.name") or self.required(key, "id")
            data[name] = text.lower() in _TRUE if is_flag else text


class _GraphReader(Reader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.graphs: list[Graph] = []
        self._drawing = Drawing(source)
        self._ids_mean_nothing = True

    def take(self, element: Element) -> None:
        if element.tag == "node" and not element.is_group:
            name = self.required(element, "id")
            self._ids_mean_nothing &= _MACHINE_MADE_ID.fullmatch(name) is not None
            self._drawing.add_node(name, element.data, element.line)
        elif element.tag == "edge":
            self._take_edge(element)
        elif element.tag == "graph" and not self.open:
            self.graphs.append(self._drawing.graph(use_captions=self._ids_mean_nothing))
            self._drawing, self._ids_mean_nothing = Drawing(self.source), True

    def _take_edge(self, edge: Element) -> None:
        if "directed" in edge.attributes:
            directed = edge.attributes["directed"] in _TRUE
        else:
            directed = bool(self.open) and self.open[-1].attributes.get("edgedefault") == "directed"
        is_captioned = edge.is_drawn and is_number(str(edge.data.get("label")))
        if is_captioned and DEFAULT_WEIGHT not in map(str.lower, edge.data):
            edge.data[DEFAULT_WEIGHT] = edge.data["label"]
        ends = self.required(edge, "source"), self.required(edge, "target")
        self._drawing.add_edge(*ends, edge.data, directed)
