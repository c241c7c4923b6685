"""JSON with lists of nodes and edges.

That is node-link JSON, as networkx, rustworkx and D3 have it, and its near relatives: networkx's
adjacency data, Cytoscape's elements, JSON Graph Format, graphology, and pandas's records.
"""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import Any
from unicodedata import normalize

from cubictsp._formats.detection import PAST_COMMENTS, Evidence
from cubictsp._formats.directions import of_edge_list
from cubictsp._formats.literal import graph_of_literal
from cubictsp._formats.markup.drawing import Drawing, node_values
from cubictsp._formats.objects.records import columns_of, with_rows_named
from cubictsp._formats.source import Source
from cubictsp._formats.tables.ends import name_coordinates, named_ends
from cubictsp._formats.tables.points import POINTS_ADVICE
from cubictsp._model.columns import WEIGHT, values_by_name
from cubictsp._model.graph import Graph

Record = dict[str, Any]

_NOT_BLANK = re.compile(r"\S")
_NESTED = ("data", "attributes", "metadata", "position")
_LISTS = ("edges", "links", "adjacency")
_COUNTS = ("n", "N", "nodes", "vertices", "num_nodes", "num_vertices", "n_nodes", "node_count")
_WRAPPERS = ("graph", "elements")
_PARTS = frozenset(_LISTS + _WRAPPERS)


def evidence(source: Source) -> Evidence:
    return Evidence.SIGNATURE.given(
        re.match(PAST_COMMENTS + rb'(?:\[\s*)?\{\s*"(?:[^"\\]|\\.)*+"\s*:', source.start)
    )


def read(source: Source) -> Iterator[Graph]:
    documents = _documents(source)
    if not documents:
        raise source.error("the file is empty: it holds no graph")
    if len(documents) > 1 and all(map(_is_edge, documents)):  # JSON Lines
        documents = [documents]
    for document in documents:
        is_many = isinstance(document, dict) and isinstance(document.get("graphs"), list)
        for each in document["graphs"] if is_many else [document]:
            yield graph_of_document(source, each)


def is_node_link(document: Any) -> bool:
    if not isinstance(document, dict) or _PARTS.isdisjoint(document):
        return False
    lists = map(document.get, _LISTS)
    # In a dict of neighbours, a vertex named "edges" would have a list of names.
    has_edges = any(
        isinstance(each, list) and not (each and isinstance(each[0], str)) for each in lists
    )
    return has_edges or any(is_node_link(document.get(key)) for key in _WRAPPERS)


def graph_of_document(source: Source, document: Any) -> Graph:
    if isinstance(document, list) and document and all(isinstance(x, dict) for x in document):
        records = list(map(_flat, document))
        if not any(map(_is_edge, records)) and name_coordinates(records[0]):
            raise source.error(POINTS_ADVICE)
        nodes = [record for record in records if "id" in record and not _is_edge(record)]
        edges = [record for record in records if "id" not in record or _is_edge(record)]
        return _graph(source, {"nodes": nodes, "edges": edges})
    if is_node_link(document):
        inners = (document[key] for key in _WRAPPERS if is_node_link(document.get(key)))
        inner: Record = next(inners, {})
        return _graph(source, document | inner)
    document = with_rows_named(document)
    if table := columns_of(document):
        rows = zip(*table.values(), strict=True)
        return _graph(source, {"edges": [dict(zip(table, row, strict=True)) for row in rows]})
    if isinstance(document, dict) and document.get("format") == "cubictsp-tour":
        raise source.error("this is a tour, not a graph")
    if isinstance(document, dict) and "features" in document and "type" in document:
        raise source.error("GeoJSON has shapes but no vertices; save the network as GraphML or CSV")
    if isinstance(document, dict) and "nodes" in document:
        raise source.error("the JSON has 'nodes', but no list of 'edges' or 'links'")
    return graph_of_literal(source, document)


def _documents(source: Source) -> list[Any]:
    text, decoder = source.text.rstrip("` \t\n"), json.JSONDecoder()
    comments = re.match(PAST_COMMENTS.decode(), text)
    at = comments.end() if comments else 0
    documents: list[Any] = []
    try:
        while value := _NOT_BLANK.search(text, at):
            document, at = decoder.raw_decode(text, value.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        from cubictsp._formats.literal import python_value

        if (value := python_value(source)) is not None:
            return [value]
        raise source.error(f"the JSON is damaged or cut off ({error.msg})", error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("the JSON is nested too deeply, or has too long a number") from None
    return documents


def _flat(record: Record) -> Record:
    if record.keys().isdisjoint(_NESTED):
        return record
    flat = {
        key: value
        for key, value in record.items()
        if key not in _NESTED or not isinstance(value, dict | None)
    }
    for key in _NESTED:
        if isinstance(record.get(key), dict):
            flat = record[key] | flat
    return flat


def _is_edge(record: Any) -> bool:
    is_flat = isinstance(record, dict) and not is_node_link(record)
    return is_flat and _name_ends(tuple(record))


@lru_cache(maxsize=16)  # the records of a file have few different sets of keys
def _name_ends(keys: tuple[object, ...]) -> bool:
    return bool(named_ends(list(map(str, keys[:100]))))


def _graph(source: Source, document: Record) -> Graph:
    nodes = _nodes(source, document.get("nodes") or document.get("vertices") or [])
    key = next((key for key in ("id", "key", "name", "label") if nodes and key in nodes[0]), None)
    ids = [node.get(key) for node in nodes] if key else list(range(len(nodes)))
    names = list(_names(ids))
    tails, heads, columns = _edges(source, document, names)
    if _are_places(tails + heads, ids):
        tails, heads = ([names[at] for at in ends] for ends in (tails, heads))
    if not nodes:
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(_names(chain.from_iterable(zip(tails, heads, strict=True)))):
            spellings.setdefault(normalize("NFC", name), name)
        names = list(spellings.values())
        for word in _COUNTS:
            if type(n := document.get(word)) is int and n != len(names):
                raise source.error(f"{word!r} is {n}, but the edges name {len(names)} vertices")
    drawing = Drawing(source)
    drawing.refuses_doubt = bool(source.head)  # a dict keeps to the convention of networkx
    about = document.get("graph")
    drawing.crs = about.get("crs") if isinstance(about, dict) else None
    drawing.add_nodes(names, node_values(nodes))
    options = document.get("options")
    is_stated = "directed" in document or isinstance(options, dict)
    are_arcs = document.get("directed", source.rows_are_arcs) in (True, "true")
    are_arcs |= isinstance(options, dict) and options.get("type") in ("directed", "mixed")
    is_doubled = "adjacency" in document and not are_arcs
    marks = (columns.pop(name, [None] * len(tails)) for name in ("directed", "undirected"))
    is_arc = (
        is_doubled or ((are_arcs if directed is None else directed is True) and both is not True)
        for directed, both in zip(*marks, strict=True)
    )
    drawing.add_edges(_names(tails), _names(heads), columns, is_arc)
    graph = drawing.graph(use_captions=False)
    return graph if is_stated or graph.directed or graph._unmerged else of_edge_list(graph)


def _are_places(ends: list[Any], ids: list[Any]) -> bool:
    """D3 may name a node by its place in the list."""
    if int in map(type, ids) or not all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return False
    return not set(_names(ids)).issuperset(_names(ends))


def _nodes(source: Source, nodes: Any) -> list[Record]:
    if type(nodes) is int:  # only their number
        return []
    if isinstance(nodes, dict):
        nodes = [
            (data if isinstance(data, dict) else {}) | {"id": id} for id, data in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise source.error("expected a list of 'nodes'")
    return [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _edges(
    source: Source, document: Record, names: list[str]
) -> tuple[list[Any], list[Any], Record]:
    """The two ends of each edge, and the columns of their other values."""
    listed: list[Any] = next(document[k] for k in _LISTS if isinstance(document.get(k), list))
    if "adjacency" in document and listed is document["adjacency"]:
        if len(listed) != len(names) or not all(isinstance(each, list) for each in listed):
            raise source.error("expected a list in 'adjacency' for each node")
        rows = zip(names, listed, strict=True)
        listed = [_from(name, edge) for name, each in rows for edge in each]
    records = [_flat(edge if isinstance(edge, dict) else _as_record(edge)) for edge in listed]
    ends = ["source", "target"]
    if records and not records[0].keys() >= set(ends):
        keys = list(map(str, records[0]))[:100]
        ends = [keys[place] for place in named_ends(keys)] or ends
    columns = values_by_name(records)
    pair = []
    for end in ends:
        cells = columns.pop(end, [None] * len(records))
        for at in (cells.index(gap) for gap in (None, "") if gap in cells):
            cause = f"edge {at} is {listed[at]!r:.60}; expected {ends[0]!r} and {ends[1]!r}"
            raise source.error(cause)
        # D3 puts the nodes themselves in place of their ids.
        pair.append([v.get("id", v.get("index")) if isinstance(v, dict) else v for v in cells])
    return pair[0], pair[1], columns


def _as_record(edge: Any) -> Record:
    if not isinstance(edge, list | tuple) or len(edge) not in (2, 3):
        return {}
    third = "data" if isinstance(edge[-1], dict) else WEIGHT
    return dict(zip(["source", "target", third], edge, strict=False))


def _from(name: str, edge: Any) -> Any:
    if not isinstance(edge, dict):
        return [name, edge]
    return {k: v for k, v in edge.items() if k != "id"} | {"source": name, "target": edge.get("id")}


def _names(ids: Iterable[Any]) -> Iterator[str]:
    return (str(tuple(id)) if isinstance(id, list) else str(id).strip() for id in ids)
