"""A table of edges in the shapes that pandas's `to_dict` and `to_json` give it."""

from collections.abc import Mapping, Sequence, Sized
from itertools import chain
from typing import Any

from cubictsp._formats.tables.ends import named_ends
from cubictsp._model.columns import values_by_name

Columns = dict[Any, list[Any]]

_MOST_COLUMNS = 100


def columns_of(given: Any) -> Columns | None:
    """The table, if `given` is one whose column names say where the ends are."""
    table = _table(given)
    if not table or len(table) > _MOST_COLUMNS or not named_ends(list(map(str, table))):
        return None
    # In a dict of neighbours, the keys would be among the values.
    is_named_again = any(isinstance(cell, str) and cell in table for cell in chain(*table.values()))
    return None if is_named_again else table


def with_rows_named(given: Any) -> Any:
    """A matrix that pandas has split into names and rows, as a dict of dicts; else `given`."""
    if not isinstance(given, Mapping) or not isinstance(names := given.get("index"), list):
        return given
    table = _table(given) if given.get("columns") == names and "data" in given else None
    if not table or any(len(column) != len(table) for column in table.values()):
        return given
    return {u: {v: column[at] for v, column in table.items()} for at, u in enumerate(table)}


def _table(given: Any) -> Columns | None:
    if isinstance(given, list | tuple):
        return _of_records(given)
    if not isinstance(given, Mapping) or not given:
        return None
    if isinstance(given.get("data"), list) and "schema" in given:
        return _of_records(given["data"])
    if isinstance(given.get("data"), list) and isinstance(given.get("columns"), list):
        names = [name if isinstance(name, int) else str(name) for name in given["columns"]]
        rows = given["data"]
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return None
        return {name: [row[at] for row in rows] for at, name in enumerate(names)}
    if any(isinstance(key, tuple) for key in given):
        return None  # edges, or the vertices of a grid
    parts = list(given.values())
    if not all(isinstance(part, Sized) and not isinstance(part, str) for part in parts):
        return None
    if len(set(map(len, parts))) > 1:
        return None
    if not all(isinstance(part, Mapping) for part in parts):
        if len(parts) > len(parts[0]) and all(str(name)[-1:].isdigit() for name in given):
            return None  # v0, v1, ... are vertices or points
        return {name: list(part) for name, part in given.items()}
    if any(part.keys() != parts[0].keys() for part in parts) or given.keys() & parts[0].keys():
        return None
    if named_ends(list(map(str, parts[0]))[:_MOST_COLUMNS]):
        return _of_records(parts)
    return {name: [part[row] for row in parts[0]] for name, part in given.items()}


def _of_records(records: Sequence[Any]) -> Columns | None:
    if not all(isinstance(record, Mapping) for record in records):
        return None
    names = dict.fromkeys(chain.from_iterable(records))
    return values_by_name(records, names) if len(names) <= _MOST_COLUMNS else None
