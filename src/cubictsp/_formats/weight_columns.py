"""Which of a file's columns holds the weights by default."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from cubictsp._formats.numbers import JOINT, column_of_cells
from cubictsp._model.column_names import UNITS, named_as_weights, words_of
from cubictsp._model.columns import WEIGHT, Column, holds_numbers
from cubictsp._model.errors import InputError

# A number, perhaps with a currency before it or a unit after it.
_AMOUNT = (
    r"([$\xa3\xa5\u20ac]|[A-Z]{3} |) ?([-+\u2212]?[\d.,](?:[\d.,' \xa0]*\d)?)"
    r"\s?([^\W\d_]+(?:/\w+)?\.?|[%$\xa3\xa5\u20ac]|)"
)
_DATE = r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}"


def by_name(columns: Mapping[str, Column]) -> tuple[str, ...]:
    """The columns that are named as weights. One that holds only words or dates is passed over."""
    if WEIGHT in columns:
        return (WEIGHT,)
    return named_as_weights(name for name, column in columns.items() if _has_digits(column))


def beside_ones(
    columns: Mapping[str, Column], names: tuple[str, ...], is_gephi: bool
) -> dict[str, Any]:
    """A graph's fields for the weights `names`, which may be all 1 beside a real measure.

    Gephi gives each edge the weight 1 unasked. From anyone else, the ones may be meant.
    """
    if len(names) != 1 or len(columns) < 2 or not all(v in (1, None) for v in columns[names[0]]):
        return {"_stand_ins": names}
    rest = {name: column for name, column in columns.items() if name != names[0]}
    others = tuple(name for name in by_name(rest) if any(v not in (1, None) for v in rest[name]))
    if not others or is_gephi:
        return {"_stand_ins": others or names}
    warning = (
        f"{names[0]!r:.40} is 1 on every edge, and {others[0]!r:.40} is not used; say --weight "
        f"{others[0]!r:.40} or --unweighted (weight= in Python)"
    )
    return {"_stand_ins": names, "_warning": warning}


def doubt_about(name: str, other_meaning: str) -> str:
    return (
        f"{name!r:.40} may be the weight or {other_meaning}; say --weight {name!r:.40} or "
        "--unweighted (weight= in Python)"
    )


def counts_rows(values: Sequence[object]) -> bool:
    """Whether each of several values is one more than the last."""
    first = values[0] if len(values) > 3 else None
    return isinstance(first, int) and all(v == first + at for at, v in enumerate(values))


def _has_digits(column: Column) -> bool:
    texts = (value for value in column if isinstance(value, str))
    return holds_numbers(column) or any(
        re.search(r"\d", text) and not re.match(_DATE, text) for text in texts
    )


def is_amount(value: object) -> bool:
    """Also true of "3 km" and "$3", which are weights or errors, but never passed over."""
    if not isinstance(value, str):
        return isinstance(value, int | float)
    match = re.fullmatch(_AMOUNT, value)
    is_known = match is not None and not UNITS.isdisjoint(words_of(match[3]))
    return is_known or re.fullmatch(r"\W?[\d., ]*\d[., ]*\D{0,5}", value) is not None


def without_units(columns: dict[str, Column], separator: str | None = None) -> dict[str, str]:
    """Turn each column whose cells all have one unit into numbers. Returns the units."""
    units = {}
    for name, column in columns.items():
        if column.dtype == object and (found := _numbers_and_unit(column, separator)):
            columns[name], units[name] = found
    return units


def _numbers_and_unit(column: Column, separator: str | None) -> tuple[Column, str] | None:
    cells, units = [], {}
    for value in column:
        if value is None:
            cells.append("")
        elif isinstance(value, str) and (match := re.fullmatch(_AMOUNT, value)):
            cells.append(match[2])
            unit = (match[1] + match[3]).strip()
            units[unit.rstrip(".").removesuffix("s") if len(unit) > 2 else unit] = unit
        else:
            return None
    # One letter without a blank is as likely to end a name, as in 12A, unless it is a known unit.
    if len(units) != 1 or not (unit := units.popitem()[1]) or _is_part_of_a_name(unit):
        return None
    try:
        numbers = column_of_cells(
            [JOINT.join(cells)], separator, lambda cause, _: InputError(cause)
        )
    except InputError:
        return None
    return None if any(isinstance(value, str) for value in numbers) else (numbers, unit)


def _is_part_of_a_name(unit: str) -> bool:
    return unit.lower() == "th" or (len(unit) == 1 and unit.isalpha() and unit not in UNITS)
