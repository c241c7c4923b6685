"""The columns after an edge's two ends, and which of them holds the weights by default."""

import re
from typing import Any

from cubictsp._formats.directions import ONE_WAY
from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.tables.ends import end_pairs, is_coordinate, name_coordinates
from cubictsp._formats.tables.headings import Layout
from cubictsp._formats.weight_columns import (
    beside_ones,
    by_name,
    counts_rows,
    doubt_about,
    is_amount,
    without_units,
)
from cubictsp._model.column_names import UNITS, is_identifier, is_property, words_of
from cubictsp._model.columns import (
    WEIGHT,
    Column,
    column_of,
    values_by_name,
    with_text_as_numbers,
)

_MANY_ROWS = 8  # so many weights would hardly be 1, 2, 3, ...
_COUNTING_WEIGHTS = (
    "the weights go up by 1 in each row; if they only number the edges, say --unweighted "
    "(weight=None in Python)"
)


def named_values(edges: EdgeRows, layout: Layout, separator: str | None) -> dict[str, Any]:
    """The fields of a graph that hold the values. Without a header, columns go by number."""
    names = layout.names[2:] if layout.names else [str(at + 1) for at in layout.order[2:]]
    columns: dict[str, Column] = {}
    for index, name in enumerate(names):
        column = edges.values(index, separator)
        if name and any(value is not None for value in column):
            if name in columns:
                raise edges.source.error(f"two columns are named {name!r}")
            columns[name] = column
    if not columns:
        return {}
    first = next(iter(columns))
    if len(columns) == 1 and not layout.names and str(columns[first][0]).startswith("{"):
        return attributes(edges, columns[first])
    units = without_units(columns, separator)
    choices = by_name(columns)
    if layout.comment and not layout.names:
        numbers = dict(zip(layout.comment[2:], names, strict=False))
        titled = {title: columns[name] for title, name in numbers.items() if name in columns}
        choices = tuple(numbers[title] for title in by_name(titled))
    is_gephi = {"Source", "Target", "Weight"} <= {*(layout.names or ())}
    fields = beside_ones(columns, choices, is_gephi and not {"Type", "Id"}.isdisjoint(columns))
    choices = fields["_stand_ins"]
    if not choices:
        choices = _amounts(columns, layout.names or [])
        if layout.names and len(edges) >= _MANY_ROWS:
            choices = tuple(name for name in choices if not counts_rows(columns[name].tolist()))
        if len(choices) == 1 and (doubt := _doubt(choices[0], layout)):
            return {"_columns": columns, "_doubt": doubt, "_units": units}
    if len(choices) == 1:
        _check_one_unit(edges, columns, choices[0])
    # With another column to choose, a fault in this one waits until it is chosen.
    if not layout.names or (len(choices) == 1 and _amounts(columns, layout.names) == choices):
        edges.check_numbers(
            columns[choices[0] if len(choices) == 1 and (layout.names or layout.comment) else first]
        )
    has_heading = layout.comment or layout.skipped > len(layout.counts)
    is_guess = has_heading and not fields["_stand_ins"] and len(choices) == 1
    if is_guess and counts_rows(columns[choices[0]].tolist()):
        fields["_warning"] = _COUNTING_WEIGHTS
    if len(columns) == 1 and not layout.names:
        return {
            "_warning": fields.get("_warning"),
            "_columns": {WEIGHT: columns[first]},
            "_units": {WEIGHT: units[first]} if units else {},
            "_weight_origin": f"column {first}",
        }
    return fields | {"_columns": columns, "_stand_ins": choices, "_units": units}


def _doubt(name: str, layout: Layout) -> str | None:
    """About the only column of numbers, whose name does not say that it holds weights."""
    if is_property(name):
        return doubt_about(name, "only describe each edge")
    if layout.names and layout.order[layout.names.index(name, 2)] < min(layout.order[:2]):
        return doubt_about(name, "the number of each edge")
    return None


def _amounts(columns: dict[str, Column], header: list[str]) -> tuple[str, ...]:
    """Where no name says "weight": the columns of numbers that are not about the ends."""
    about_ends = {header[at] for pair in end_pairs(header) if min(pair) > 1 for at in pair}
    has_places = name_coordinates(header[2:])
    return tuple(
        name
        for name, column in columns.items()
        if not (name in about_ends or is_identifier(name) or (has_places and is_coordinate(name)))
        and words_of(name) not in ONE_WAY
        and any(map(is_amount, column.tolist() if column.dtype == object else [0]))
    )


def _check_one_unit(edges: EdgeRows, columns: dict[str, Column], name: str) -> None:
    """The unit may have a column of its own, right after the weights."""
    names = list(columns)
    for following in names[names.index(name) + 1 :][:1]:
        cells = columns[following].tolist()
        units = {cell: "".join(words_of(cell)) for cell in set(cells) if cell is not None}
        if UNITS.issuperset(units.values()) and len(set(units.values())) > 1:
            first = next(cell for cell in cells if cell)
            row = next(at for at, cell in enumerate(cells) if cell and units[cell] != units[first])
            raise edges.error(f"the weights are in {first} and in {cells[row]}; use one unit", row)


def attributes(edges: EdgeRows, cells: Column) -> dict[str, Any]:
    """The same from the dictionaries that networkx writes after the two ends."""
    from ast import literal_eval

    dictionaries = []
    for row, cell in enumerate(cells):
        try:
            text = re.sub(r"\binf\b(?=[,})])", "1e999", re.sub(r"np\.\w+\(", "(", cell or "{}"))
            dictionaries.append(dict(literal_eval(text)) if text != "{}" else {})
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            raise edges.error(f"cannot read the attributes {cell!r:.60}", row) from None
    values = values_by_name(dictionaries)
    columns = {name: with_text_as_numbers(column_of(each)) for name, each in values.items()}
    return {"_columns": columns, **beside_ones(columns, by_name(columns), is_gephi=False)}
