"""Graphviz DOT. A file may hold several graphs.

It is parsed here because the libraries either need Graphviz itself or leave defaults and
subgraphs unresolved.

Source: "DOT Language", graphviz.org/doc/info/lang.html.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from cubictsp._formats.detection import Evidence
from cubictsp._formats.markup.dot_tokens import NAME, Tokens
from cubictsp._formats.markup.drawing import Drawing, node_values
from cubictsp._formats.source import Source
from cubictsp._model.columns import values_by_name
from cubictsp._model.graph import Graph
from cubictsp._model.limits import MOST_EDGES

_DEEPEST = 100
# Attributes of an edge that only say how to draw it.
_LOOKS = frozenset(["pos", "lp", "xlp", "penwidth", "fontsize", "arrowsize", "minlen", "color"])

Attributes = dict[str, str]


class Scope(NamedTuple):
    """A graph or subgraph."""

    defaults: dict[str, Attributes]  # for "node" and "edge"
    nodes: dict[str, None]  # of a subgraph, in order
    depth: int


def evidence(source: Source) -> Evidence:
    above = rb"(?:\s++|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
    opening = rb'(?:strict\s+)?(?:di)?graph\b\s*+(?:"(?:[^"\\]|\\.)*+"|[^\s{\[(]*+)\s*+\{'
    return Evidence.SIGNATURE.given(re.match(rb"(?i)" + above + opening, source.start))


def read(source: Source) -> Iterator[Graph]:
    tokens = Tokens(source)
    yield _Parser(source, tokens).graph()
    while tokens.kind:
        yield _Parser(source, tokens).graph()


class _Parser:
    def __init__(self, source: Source, tokens: Tokens) -> None:
        self._source, self._tokens = source, tokens
        self._is_strict = tokens.skip("strict")
        self._link = "->" if tokens.kind == "digraph" else "--"
        self._nodes: dict[str, Attributes] = {}
        self._tails: list[str] = []
        self._heads: list[str] = []
        self._edges: list[Attributes] = []
        self._places: dict[object, int] = {}  # of the edges that may be named again
        self._subgraphs: dict[str, Scope] = {}
        # An edge between subgraphs stands for many, and a small file could so exhaust memory.
        self._most_edges = min(MOST_EDGES, 2**20 + len(source.text))

    def graph(self) -> Graph:
        self._tokens.take("digraph" if self._link == "->" else "graph")
        self._tokens.skip(NAME)
        self._body(Scope({"node": {}, "edge": {}}, {}, 0))
        drawing = Drawing(self._source)
        drawing.refuses_doubt = True
        for data in filter(None, self._nodes.values()):
            data.update(zip("xyz", data.pop("pos", "").rstrip("!").split(","), strict=False))
        drawing.add_nodes(list(self._nodes), node_values(list(self._nodes.values())))
        values = {
            key: cells for key, cells in values_by_name(self._edges).items() if key not in _LOOKS
        }
        is_arc = list(map(self._orient, range(len(self._edges))))
        self._edges.clear()
        drawing.add_edges(self._tails, self._heads, values, is_arc)
        # igraph and rustworkx number the nodes, and give their names as attributes.
        return drawing.graph(use_captions=list(self._nodes) == [*map(str, range(len(self._nodes)))])

    def _orient(self, edge: int) -> bool:
        """Put the edge's ends in the order of its arrow. Returns whether it has just one."""
        data = self._edges[edge]
        heads = data.get("dir", "forward" if self._link == "->" else "none")
        if heads == "back":
            self._tails[edge], self._heads[edge] = self._heads[edge], self._tails[edge]
        return heads in ("forward", "back") and data.get("arrowhead") != "none"

    def _body(self, scope: Scope) -> None:
        tokens = self._tokens
        tokens.take("{")
        while not tokens.skip("}"):
            if tokens.kind in ("graph", "node", "edge"):
                kind = tokens.kind
                tokens.take(kind)
                scope.defaults.get(kind, {}).update(self._attributes())
            elif not tokens.skip(";"):
                self._statement(scope)
                self._plain_statements(scope)

    def _plain_statements(self, scope: Scope) -> None:
        self._tokens.skip(";")
        for u, v, data in self._tokens.plain_statements(self._link):
            self._add_node(scope, u)
            if v is None:
                self._nodes[u].update(data)
            else:
                self._add_node(scope, v)
                self._add_edge(u, v, scope.defaults["edge"], data)

    def _statement(self, scope: Scope) -> None:
        tokens = self._tokens
        name = tokens.take(NAME) if tokens.kind == NAME else None
        if name is not None and tokens.skip("="):
            tokens.take(NAME)
            return
        groups = [self._group(scope, name)]
        while tokens.kind in ("--", "->"):
            tokens.take(self._link)
            groups.append(self._group(scope, None))
        data = self._attributes()
        if len(groups) == 1 and name is not None:
            for node in groups[0]:
                self._nodes[node].update(data)
        for tails, heads in pairwise(groups):
            if len(self._edges) + len(tails) * len(heads) > self._most_edges:
                raise tokens.error(f"the edges are over the limit of {self._most_edges:,}")
            for u, v in product(tails, heads):
                self._add_edge(u, v, scope.defaults["edge"], data)

    def _add_edge(self, u: str, v: str, defaults: Attributes, data: Attributes) -> None:
        """An edge that comes again in a strict graph, or with the same key, is the same edge."""
        if self._is_strict or "key" in data:
            ends = (u, v) if self._link == "->" or u < v else (v, u)
            place = self._places.setdefault(
                (*ends, self._is_strict or data["key"]), len(self._edges)
            )
            if place < len(self._edges):
                self._edges[place].update(data)
                return
        self._tails.append(u)
        self._heads.append(v)
        self._edges.append(defaults | data)

    def _add_node(self, scope: Scope, name: str) -> None:
        if name not in self._nodes:
            self._nodes[name] = scope.defaults["node"].copy()
        if scope.depth:
            scope.nodes[name] = None

    def _group(self, scope: Scope, name: str | None) -> list[str]:
        """The nodes at one end of an edge: `a`, `a, b` or a subgraph. `name` is already taken."""
        tokens = self._tokens
        if name is None and tokens.kind in ("subgraph", "{"):
            return self._subgraph(scope)
        names: list[str] = []
        while not names or tokens.skip(","):
            names.append(tokens.take(NAME) if names or name is None else name)
            while tokens.skip(":"):  # a port
                tokens.take(NAME)
            self._add_node(scope, names[-1])
        return names

    def _subgraph(self, outer: Scope) -> list[str]:
        if outer.depth == _DEEPEST:
            raise self._tokens.error(f"subgraphs are nested over the limit of {_DEEPEST}")
        defaults = {kind: data.copy() for kind, data in outer.defaults.items()}
        scope = Scope(defaults, {}, outer.depth + 1)
        if self._tokens.skip("subgraph") and self._tokens.kind == NAME:
            known = self._subgraphs.setdefault(self._tokens.take(NAME), scope)
            scope = known._replace(depth=scope.depth)
        self._body(scope)
        outer.nodes.update(scope.nodes)
        return list(scope.nodes)

    def _attributes(self) -> Attributes:
        tokens, data = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                key = tokens.take(NAME)
                tokens.take("=")
                data[key] = tokens.take(NAME)
                _ = tokens.skip(",") or tokens.skip(";")
        return data
