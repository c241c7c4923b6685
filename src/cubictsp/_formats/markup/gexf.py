"""GEXF, Gephi's format: nodes, their positions, and edges with their weights and attributes."""

import re
from collections.abc import Iterator

from cubictsp._formats.detection import Evidence
from cubictsp._formats.markup.drawing import Drawing
from cubictsp._formats.markup.xml_parsing import parse_xml, xml_parser
from cubictsp._formats.source import Source
from cubictsp._model.columns import WEIGHT
from cubictsp._model.graph import Graph

Attributes = dict[str, str]


def evidence(source: Source) -> Evidence:
    return Evidence.SIGNATURE.given(re.match(rb"(?s)\s*(?=<).*?<gexf\b", source.start))


def read(source: Source) -> Iterator[Graph]:
    reader = _Reader(source)
    try:
        parse_xml(source, reader.parser)
    except KeyError as error:
        line = reader.parser.CurrentLineNumber
        raise source.error(f"the attribute {error} is missing", line) from None
    yield reader.drawing.graph()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.drawing = Drawing(source)
        self.parser = xml_parser(source)
        self._text: list[str] = []
        self._edge_type = "undirected"
        # Nodes and edges each have their own attributes, whose ids may coincide.
        self._titles: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._domains = ["node", "edge"]  # of the attributes that are being declared
        self._title = ""  # of the latest
        self._open: list[tuple[str, Attributes, Attributes]] = []  # tag, XML attributes and data
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._text.append

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._text.clear()
        if tag == "graph":
            self._edge_type = attributes.get("defaultedgetype", self._edge_type)
        elif tag == "attributes":
            self._domains = [each for each in self._titles if attributes.get("class", each) == each]
        elif tag == "attribute":
            self._title = attributes.get("title", attributes["id"])
            for domain in self._domains:
                self._titles[domain][attributes["id"]] = self._title
        elif tag in self._titles:
            kept = {key: attributes[key] for key in ("label", WEIGHT) if key in attributes}
            self._open.append((tag, attributes, self._defaults[tag] | kept))
        elif tag == "attvalue" and self._open:
            domain, _, data = self._open[-1]
            key = attributes.get("for") or attributes["id"]
            data[self._titles[domain].get(key, key)] = attributes["value"]
        elif tag.endswith(":position") and self._open:
            self._open[-1][2].update(attributes)

    def _end(self, tag: str) -> None:
        if tag == "default":
            for domain in self._domains:
                self._defaults[domain][self._title] = "".join(self._text)
        elif tag == "node":
            _, attributes, data = self._open.pop()
            self.drawing.add_node(attributes["id"], data, self.parser.CurrentLineNumber)
        elif tag == "edge":
            _, attributes, data = self._open.pop()
            directed = attributes.get("type", self._edge_type) == "directed"
            self.drawing.add_edge(attributes["source"], attributes["target"], data, directed)
