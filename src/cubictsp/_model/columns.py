"""Values attached to edges, one array a name, kept exactly as given until one is chosen."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Integral, Number
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.errors import InputError


class Unchosen(str):
    """A default argument, as against the same word from a caller."""


WEIGHT = "weight"  # the usual name of a column of weights
DEFAULT_WEIGHT: str = Unchosen(WEIGHT)  # asks for whichever column the input offers
UNIT_ADVICE = "; give all weights the same unit, or none"

# int64 or float64 where that loses nothing, else objects, with None for a missing value.
Column: TypeAlias = NDArray[Any]


@dataclass(frozen=True)
class Unusable:
    """Stands for a value that is an error only if its column is chosen as the weights."""

    reason: str  # completes "the edge a-b ..."


class WeightColumn(NamedTuple):
    """A column checked for use as weights."""

    values: Column  # int64, finite float64, or Python integers where one exceeds int64
    present: NDArray[np.bool_]  # False for weight inf, which means no edge; its value is 0


def object_column(values: Sequence[object]) -> Column:
    return np.fromiter(values, object, len(values))


def column_of(values: Sequence[object]) -> Column:
    kinds = set(map(type, values))
    if all(issubclass(kind, int | np.signedinteger) for kind in kinds):
        try:
            return np.array(values, np.int64)
        except OverflowError:
            return object_column(values)
    if all(issubclass(kind, float) for kind in kinds):
        return np.array(values, np.float64)
    return object_column(values)


def column_of_array(values: NDArray[Any]) -> Column:
    if np.can_cast(values.dtype, np.int64):
        return values.astype(np.int64)
    if values.dtype.kind == "f":
        return values.astype(np.float64)
    return column_of(values.tolist())


def values_by_name(
    records: Sequence[Mapping[Any, Any]], names: Iterable[Any] | None = None
) -> dict[Any, list[Any]]:
    """What the records hold under each of these names, or of all. None where it is missing."""
    names = dict.fromkeys(chain.from_iterable(records)) if names is None else names
    return {name: [record.get(name) for record in records] for name in names}


def holds_numbers(column: Column) -> bool:
    if column.dtype != object:
        return True
    return any(issubclass(kind, Number | Unusable) for kind in set(map(type, column)))


def with_text_as_numbers(column: Column) -> Column:
    """OSMnx saves numbers as text, and networkx loads them so. Any other text stays."""
    if column.dtype != object or not any(isinstance(value, str) for value in column):
        return column
    try:
        return column_of([_parsed(v) if isinstance(v, str) else v for v in column])
    except ValueError:
        return column


def _parsed(text: str) -> int | float:
    if "_" in text:
        raise ValueError
    return int(text) if text.lstrip("-").isdigit() else float(text)


def joined(parts: Sequence[Column]) -> Column:
    """One column from its pieces, without rounding integers to floats."""
    if not parts:
        return np.zeros(0, np.int64)
    return np.concatenate(parts, dtype=None if len({p.dtype for p in parts}) == 1 else object)


def weights_of(column: Column, describe: Callable[[int], str]) -> WeightColumn:
    """Check a column. `describe` names an edge, by its number, for an error message."""
    if column.dtype == np.int64:
        return WeightColumn(column, np.ones(len(column), np.bool_))
    if column.dtype == np.float64:
        present = np.isfinite(column)
        for edge in np.flatnonzero(~present & (column != math.inf))[:1]:
            _number(float(column[edge]), int(edge), describe)
        return WeightColumn(np.where(present, column, 0.0), present)
    numbers = [_number(value, edge, describe) for edge, value in enumerate(column.tolist())]
    present = np.array([number != math.inf for number in numbers], np.bool_)
    finite = [0 if number == math.inf else number for number in numbers]
    if float not in set(map(type, finite)):
        return WeightColumn(column_of(finite), present)
    try:
        return WeightColumn(np.array(finite, np.float64), present)
    except OverflowError:
        edge = max(range(len(finite)), key=lambda edge: abs(finite[edge]))
        raise InputError(f"{describe(edge)} has a weight too large to mix with fractions") from None


def _number(value: Any, edge: int, describe: Callable[[int], str]) -> int | float:
    if value is None:
        return 1
    if type(value) is int or isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, Unusable):
        raise InputError(f"{describe(edge)} {value.reason}")
    try:
        number = float(value) if isinstance(value, Number) else math.nan  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        cause = f"has the weight {value!r:.60}, which is not a number"
        advice = UNIT_ADVICE * (isinstance(value, str) and value[:1].isdigit())
        raise InputError(f"{describe(edge)} {cause}{advice}")
    if number == -math.inf:
        raise InputError(f"{describe(edge)} has the weight -inf; use inf for a missing edge")
    return number
