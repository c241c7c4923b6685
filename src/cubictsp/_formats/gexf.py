"""GEXF, Gephi's format: nodes, their positions, and edges with their weights and attributes."""

from collections.abc import Iterator

from cubictsp._formats.markup import Drawing, parse_xml, xml_parser
from cubictsp._formats.source import Source
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    drawing, parser = Drawing(source), xml_parser(source)
    titles: dict[str, str] = {}  # of the attributes, by id
    opened: list[tuple[dict[str, str], dict[str, str]]] = []  # XML attributes and data
    edge_type = "undirected"

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal edge_type
        if name == "graph":
            edge_type = attributes.get("defaultedgetype", edge_type)
        elif name == "attribute":
            titles[attributes["id"]] = attributes.get("title", attributes["id"])
        elif name in ("node", "edge"):
            kept = "label" if name == "node" else DEFAULT_WEIGHT
            opened.append((attributes, {kept: attributes[kept]} if kept in attributes else {}))
        elif name == "attvalue" and opened:
            opened[-1][1][titles[attributes["for"]]] = attributes["value"]
        elif name.endswith(":position") and opened:
            opened[-1][1].update(attributes)

    def end(name: str) -> None:
        if name == "node":
            attributes, data = opened.pop()
            drawing.add_node(attributes["id"], data, parser.CurrentLineNumber)
        elif name == "edge":
            attributes, data = opened.pop()
            directed = attributes.get("type", edge_type) == "directed"
            drawing.add_edge(attributes["source"], attributes["target"], data, directed)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        parse_xml(source, parser, source.text)
    except KeyError as error:
        raise source.error(f"the attribute {error} is missing", parser.CurrentLineNumber) from None
    yield drawing.graph()
