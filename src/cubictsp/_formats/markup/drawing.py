"""Nodes and edges as a file declares them, in any order, and the graph that they make."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from cubictsp._formats.directions import mixed
from cubictsp._formats.markup.attributes import weights_among
from cubictsp._formats.markup.node_names import NodeNames
from cubictsp._formats.numbers import JOINT, column_of_cells, labels_of, number
from cubictsp._formats.source import Source
from cubictsp._formats.weight_columns import without_units
from cubictsp._model.columns import Column, Unusable, column_of, values_by_name
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.places import PLACE_NAMES, places

_NODE_NAMES = PLACE_NAMES | {"label", "name"}

Values = Mapping[str, list[Any]]  # of each attribute, with None where it is missing


class Drawing:
    def __init__(self, source: Source) -> None:
        self.crs: object = None  # the coordinate system of x and y
        self.shows_weights = False  # whether any number on an edge is its weight, as in yEd
        self.refuses_doubt = False  # whether numbers that may be weights are an error, or a warning
        self._source = source
        self._nodes = NodeNames(source)
        self._is_arc = bytearray()
        self._node_values: dict[str, list[Any]] = defaultdict(list)
        self._edge_values: dict[str, list[Any]] = defaultdict(list)

    @property
    def names(self) -> list[str]:
        """The identifiers of the nodes."""
        return self._nodes.declared

    def add_node(self, name: str, data: Mapping[str, Any], line: int | None = None) -> None:
        """`data` may give a `label` or `name`, and a place."""
        row = self._nodes.declare(name, line)
        if data:
            _add_row(self._node_values, row, {key: data[key] for key in _NODE_NAMES & data.keys()})

    def add_edge(self, u: str, v: str, data: Mapping[str, Any], directed: bool) -> None:
        if data:
            _add_row(self._edge_values, len(self._is_arc), data)
        self._nodes.join(u, v)
        self._is_arc.append(directed)

    def add_nodes(self, names: list[str], columns: Values) -> None:
        kept = {key: columns[key] for key in _NODE_NAMES & columns.keys()}
        _add_rows(self._node_values, len(self.names), kept)
        self._nodes.declare_all(names)

    def add_edges(
        self, tails: Iterable[str], heads: Iterable[str], columns: Values, are_arcs: Iterable[bool]
    ) -> None:
        _add_rows(self._edge_values, len(self._is_arc), columns)
        self._nodes.join_all(tails, heads)
        self._is_arc.extend(are_arcs)

    def graph(self, use_captions: bool = True) -> Graph:
        """Nodes go by their captions if each has its own, and else by their identifiers."""
        m = len(self._is_arc)
        ends = self._nodes.ends()
        labels = self._labels(use_captions)
        columns = {
            name: _column(values + [None] * (m - len(values)))
            for name, values in self._edge_values.items()
        }
        units = without_units(columns)
        fields = places(self._place, self.crs)
        if fields["_positions"] is not None and not np.ptp(fields["_positions"], axis=0).any():
            fields = {}
        graph = Graph._of(
            labels,
            ends,
            _columns=columns,
            _units=units,
            _source=self._source.name,
            **weights_among(columns, self._source, self.shows_weights, self.refuses_doubt),
            **fields,
        )
        return mixed(graph._with_flagged_edges_fixed(), np.array(self._is_arc, np.bool_))

    def _labels(self, use_captions: bool) -> Sequence[Hashable]:
        names = self.names
        captions: list[str] = []
        if use_captions and not self._node_values.keys().isdisjoint(["label", "name"]):
            both = zip(self._of_nodes("label"), self._of_nodes("name"), strict=True)
            given = (name if label is None else label for label, name in both)
            captions = [str(caption).strip() for caption in given if caption is not None]
        if len(set(captions) - {""}) < len(names):
            captions = names
        labels = labels_of(captions)
        return labels if len(set(labels)) == len(labels) else captions

    def _of_nodes(self, name: str) -> list[Any]:
        values = self._node_values.get(name, [])
        return values + [None] * (len(self.names) - len(values))

    def _place(self, name: str) -> list[Any] | None:
        if name not in self._node_values:
            return None
        return [x.replace(",", ".") if isinstance(x, str) else x for x in self._of_nodes(name)]


def node_values(records: Sequence[Mapping[str, Any]]) -> Values:
    return values_by_name(records, _NODE_NAMES.intersection(chain.from_iterable(records)))


def _add_row(columns: dict[str, list[Any]], row: int, data: Mapping[str, Any]) -> None:
    for name, value in data.items():
        column = columns[name]
        if len(column) < row:
            column += [None] * (row - len(column))
        column.append(value)


def _add_rows(columns: dict[str, list[Any]], row: int, more: Values) -> None:
    for name, values in more.items():
        columns[name] += [None] * (row - len(columns[name])) + values


def _column(values: list[Any]) -> Column:
    """Text that is a number becomes one, whatever type the file claims for it."""
    if not {str, type(None)}.issuperset(map(type, values)):
        return column_of([_value(value) if isinstance(value, str) else value for value in values])
    cells = [value.strip() if value else "" for value in values]
    if not any(cell[:1].isdigit() or number(cell[:40]) is not None for cell in cells):
        return column_of([cell or None for cell in cells])
    runs = [JOINT.join(cells[at : at + 4096]) for at in range(0, len(cells), 4096)]
    try:
        column = column_of_cells(runs, None, lambda cause, _: InputError(cause))
    except InputError as error:
        return column_of([Unusable(f"has a weight that is not clear: {error}")] * len(cells))
    return column if len(column) == len(cells) else column_of(list(map(_value, cells)))


def _value(text: str) -> object:
    value = number(text.strip())
    return text.strip() or None if value is None else value
