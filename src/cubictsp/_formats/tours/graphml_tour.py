"""A tour as a GraphML graph of its own edges, with each vertex's position along it.

A route may pass a vertex more than once. The vertex has its first position, and each step its own.
"""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from cubictsp._formats.markup.graphml import Attributes, Reader
from cubictsp._formats.numbers import is_count
from cubictsp._formats.source import Source
from cubictsp._formats.tours.record import VERSION, TourRecord, check_version, labels_named, legible
from cubictsp._model.graph import Graph

_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}


def lines(record: TourRecord) -> Iterator[str]:
    facts = {name: value for name, value in record.facts.items() if value is not None}
    points = record.graph._positions
    axes = "" if points is None else "xyz"[: points.shape[1]]
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield from (_key("graph", name, type(value)) for name, value in facts.items())
    yield _key("node", "position", int)
    yield from (_key("node", axis, float) for axis in axes)
    yield _key("edge", "weight", type(facts["cost"]))
    if record.asked.revisit:
        yield _key("edge", "step", int)
    yield f'  <graph edgedefault="{"directed" if record.asked.directed else "undirected"}">'
    yield from (f"    {_data(name, value)}" for name, value in facts.items())
    seen = set()
    for position, (label, vertex) in enumerate(zip(record.tour, record.numbers(), strict=True), 1):
        if vertex not in seen:
            seen.add(vertex)
            place = "" if points is None else "".join(map(_data, axes, points[vertex].tolist()))
            yield f'    <node id="{_escaped(label)}">{_data("position", position)}{place}</node>'
    for step, (u, v, weight) in enumerate(record.steps(), 1):
        ends = f'source="{_escaped(u)}" target="{_escaped(v)}"'
        data = _data("weight", weight) + (_data("step", step) if record.asked.revisit else "")
        yield f"    <edge {ends}>{data}</edge>"
    yield from ("  </graph>", "</graphml>")


def vertices(source: Source, graph: Graph) -> list[Hashable]:
    reader = _TourReader(source)
    reader.parse()
    if not reader.visits and not reader.steps:
        raise source.error(
            "this XML names no vertex of a tour; GPX, for one, holds only the places"
        )
    steps = sorted(reader.steps)
    if not steps:
        return labels_named(graph, (name for _, name in sorted(reader.visits)))
    # A tool that saves an undirected graph again may swap the ends of its edges.
    walk = [min(reader.visits, default=steps[0])[1]]
    for step, u, v in steps:
        if walk[-1] not in (u, v):
            raise source.error(f"step {step} does not begin where the step before it ends")
        walk.append(v if walk[-1] == u else u)
    return labels_named(graph, walk)


class _TourReader(Reader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.visits: list[tuple[int, str]] = []
        self.steps: list[tuple[int, str, str]] = []

    def take(self, tag: str, attributes: Attributes, data: dict[str, Any]) -> None:
        if tag == "graph":
            check_version(self.source, data.get("version", VERSION))
        elif tag == "node":
            position = str(data.get("position"))
            if not is_count(position):
                raise self.source.error("the node has no position: this is no tour", self.line)
            self.visits.append((int(position), self.required(tag, attributes, "id")))
        elif tag == "edge" and is_count(step := str(data.get("step"))):
            u, v = (self.required(tag, attributes, end) for end in ("source", "target"))
            self.steps.append((int(step), u, v))


def _key(domain: str, name: str, kind: type) -> str:
    return f'  <key id="{name}" for="{domain}" attr.name="{name}" attr.type="{_TYPES[kind]}"/>'


def _data(key: str, value: object) -> str:
    return f'<data key="{key}">{str(value).lower()}</data>'


def _escaped(label: Hashable) -> str:
    if isinstance(label, int):
        return str(label)
    return re.sub('[&<>"\t\n\r]', lambda match: f"&#{ord(match[0])};", legible(label))
