"""The columns after an edge's two ends, and which of them holds the weights by default."""

import re
from itertools import chain

from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.tables.headings import Layout, is_row_number, plain
from cubictsp._model.columns import DEFAULT_WEIGHT, Column, column_of


def named_values(
    edges: EdgeRows, layout: Layout, separator: str | None
) -> tuple[dict[str, Column], tuple[str, ...]]:
    """The columns by name, or by number without a header, and those that may be the weights."""
    names = layout.names[2:] if layout.names else [str(at + 1) for at in layout.order[2:]]
    columns: dict[str, Column] = {}
    for index, name in enumerate(names):
        column = edges.values(index, separator)
        if name and any(value is not None for value in column):
            if name in columns:
                raise edges.source.error(f"two columns are named {name!r}")
            columns[name] = column
    if layout.names or not columns:
        choices = _choices(columns)
        if len(choices) == 1:
            edges.check_numbers(columns[choices[0]])
        return columns, () if DEFAULT_WEIGHT in columns else choices
    first = next(iter(columns.values()))
    if len(columns) == 1 and str(first[0]).startswith("{"):
        return _attributes(edges, first), ()
    edges.check_numbers(first)
    choices = _choices(columns)
    return (columns, choices) if len(columns) > 1 else ({DEFAULT_WEIGHT: first}, ())


def _choices(columns: dict[str, Column]) -> tuple[str, ...]:
    if DEFAULT_WEIGHT in columns:
        return (DEFAULT_WEIGHT,)
    so_named = tuple(name for name in columns if plain(name).startswith(DEFAULT_WEIGHT))
    others = [name for name in columns if not is_row_number(name)]
    return so_named or tuple(name for name in others if _holds_amounts(columns[name]))


def _holds_amounts(column: Column) -> bool:
    """Also true of "3 km" and "$3": they are refused as weights, rather than passed over."""
    values = (value for value in column if value is not None)
    return any(not isinstance(v, str) or re.fullmatch(r"\W?[\d., ]+\D{0,5}", v) for v in values)


def _attributes(edges: EdgeRows, cells: Column) -> dict[str, Column]:
    """Columns from the dictionaries that networkx writes after the two ends."""
    from ast import literal_eval

    dictionaries = []
    for row, cell in enumerate(cells):
        try:
            text = re.sub(r"\binf\b(?=[,})])", "1e999", re.sub(r"np\.\w+\(", "(", cell or "{}"))
            dictionaries.append(dict(literal_eval(text)) if text != "{}" else {})
        except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            raise edges.error(f"cannot read the attributes {cell!r:.60}", row) from None
    names = dict.fromkeys(chain.from_iterable(dictionaries))
    return {name: column_of([values.get(name) for values in dictionaries]) for name in names}
