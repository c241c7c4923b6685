"""GraphML, with yEd's extensions.

This drives expat directly. networkx's reader would drop default weights, nested graphs and
parallel edges that share an id, and cannot see that an edge in yEd has no arrowhead.

Source: "GraphML Primer", graphml.graphdrawing.org.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

from cubictsp._formats.detection import Evidence
from cubictsp._formats.markup.drawing import Drawing
from cubictsp._formats.markup.graphml_runs import ElementRun, pieces, run_of
from cubictsp._formats.markup.xml_parsing import keeps_up, parse_xml, xml_parser
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph

_TRUE = ("true", "1")
_MACHINE_MADE_ID = re.compile(r"n\d+(?:::n\d+)*")
# What the parser adds to an element's XML attributes. No attribute can have such a name.
_IS_GROUP = "holds other nodes"
_IS_REVERSED = "points backwards"

Attributes = dict[str, str]


class Key(NamedTuple):
    name: str | None  # None for graphics, whose text is no value
    is_flag: bool = False


def evidence(source: Source) -> Evidence:
    return Evidence.SIGNATURE.given(re.match(rb"(?s)\s*(?=<).*?<(?:\w+:)?graphml\b", source.start))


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
        self.open: list[tuple[Attributes, dict[str, Any]]] = []  # elements, each with its data
        self.has_drawn_labels = False  # as in yEd, where a number on an edge is its weight
        self._keys: dict[str, Key] = {}
        self._defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        self._key: Key | None = None  # of the data element that is open
        self._text: list[str] = []
        self._parser = xml_parser(source)
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def parse(self) -> None:
        parse_xml(self.source, self._parser)

    @abstractmethod
    def take(self, tag: str, attributes: Attributes, data: dict[str, Any]) -> None: ...

    def required(self, tag: str, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            raise self.source.error(f"the {tag} has no {name}", self.line)
        return attributes[name]

    def _start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self._key is not None:
            self._start_graphics(tag, attributes)
            return
        self._text.clear()
        if tag == "data":
            if self.open:
                key = attributes.get("key", "")
                self._key = self._keys.get(key) or Key(key)
        elif tag in self._defaults:
            if tag == "graph" and self.open:
                self.open[-1][0][_IS_GROUP] = ""
            self.open.append((attributes, self._defaults[tag].copy()))
        elif tag == "key":
            name = self.required(tag, attributes, "id")
            title = None if "yfiles.type" in attributes else attributes.get("attr.name") or name
            self._keys[name] = Key(title, attributes.get("attr.type") == "boolean")
            self.open.append((attributes, {}))
        elif tag == "hyperedge":
            raise self.source.error("hyperedges are not read", self.line)

    def _start_graphics(self, tag: str, attributes: Attributes) -> None:
        owner, data = self.open[-1]
        if tag == "Geometry":  # yEd's y grows downwards
            y = attributes.get("y", "")
            data |= {"x": attributes.get("x"), "y": y[1:] if y[:1] == "-" else f"-{y}"}
        elif tag == "Arrows":
            back, forth = (attributes.get(end, "none") != "none" for end in ("source", "target"))
            owner["directed"] = str(back != forth).lower()
            if back and not forth:
                owner[_IS_REVERSED] = ""
        elif tag in ("NodeLabel", "EdgeLabel"):
            self._text.clear()
            self.has_drawn_labels |= tag == "EdgeLabel"

    def _end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self._key is not None:
            if tag == "data":
                self._store(self._key, self.open[-1][1])
                self._key = None
            elif tag in ("NodeLabel", "EdgeLabel") and (caption := "".join(self._text).strip()):
                self.open[-1][1].setdefault("label", caption)
        elif tag in self._defaults:
            attributes, data = self.open.pop()
            self.take(tag, attributes, data)
        elif tag == "default" and self.open and (key := self.open[-1][0]).get("id") in self._keys:
            for domain, defaults in self._defaults.items():
                if key.get("for", "all") in (domain, "all"):
                    self._store(self._keys[key["id"]], defaults)
        elif tag == "key":
            self.open.pop()

    def _store(self, key: Key, data: dict[str, Any]) -> None:
        name, is_flag = key
        text = "".join(self._text).strip()
        if text and name is not None:
            data[name] = text.lower() in _TRUE if is_flag else text


class _GraphReader(Reader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.graphs: list[Graph] = []
        self._drawing = Drawing(source)

    def parse(self) -> None:
        parse_xml(self.source, self._parser, self._pieces() if keeps_up(self._parser) else ())

    def _pieces(self) -> Iterator[str]:
        """Of a run that is taken at once, the parser gets only the line ends to count."""
        for piece, is_markup in pieces(self.source.text):
            is_in_graph = len(self.open) == 1 and self._key is None
            run = run_of(piece) if is_markup and is_in_graph else None
            yield "\n" * piece.count("\n") if run and self._take_run(run) else piece

    def _take_run(self, run: ElementRun) -> bool:
        keys = [self._keys.get(key) or Key(key) for key in run.data]
        needed = {"id"} if run.tag == "node" else {"source", "target"}
        if any(key.name is None or key.is_flag for key in keys) or needed - run.attributes.keys():
            return False
        count = len(run.attributes[min(needed)])
        columns = {name: [value] * count for name, value in self._defaults[run.tag].items()}
        columns |= {str(k.name): cells for k, cells in zip(keys, run.data.values(), strict=True)}
        if run.tag == "node":
            self._drawing.add_nodes(run.attributes["id"], columns)
        else:
            tails, heads = run.attributes["source"], run.attributes["target"]
            self._drawing.add_edges(tails, heads, columns, [self._has_arcs()] * count)
        return True

    def _has_arcs(self) -> bool:
        return bool(self.open) and self.open[-1][0].get("edgedefault") == "directed"

    def take(self, tag: str, attributes: Attributes, data: dict[str, Any]) -> None:
        if tag == "edge":
            self._take_edge(attributes, data)
        elif tag == "node" and _IS_GROUP not in attributes:
            name = self.required(tag, attributes, "id")
            self._drawing.add_node(name, data, self._parser.CurrentLineNumber)
        elif tag == "graph" and not self.open:
            self._drawing.crs, self._drawing.shows_weights = data.get("crs"), self.has_drawn_labels
            ids_mean_nothing = all(map(_MACHINE_MADE_ID.fullmatch, self._drawing.names))
            self.graphs.append(self._drawing.graph(use_captions=ids_mean_nothing))
            self._drawing = Drawing(self.source)

    def _take_edge(self, attributes: Attributes, data: dict[str, Any]) -> None:
        u, v = attributes.get("source"), attributes.get("target")
        if u is None or v is None:
            raise self.source.error(f"the edge has no {'target' if u else 'source'}", self.line)
        if "directed" in attributes:
            directed = attributes["directed"] in _TRUE
            u, v = (v, u) if _IS_REVERSED in attributes else (u, v)
        else:
            directed = self._has_arcs()
        self._drawing.add_edge(u, v, data, directed)
