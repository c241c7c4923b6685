"""Numbers and vertex names as text holds them. Whole numbers stay exact."""

import math
import re
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cache
from typing import TypeAlias

import numpy as np

from cubictsp._formats.source import Source
from cubictsp._model.columns import Column, column_of, joined
from cubictsp._model.errors import InputError
from cubictsp._model.limits import FARTHEST, MOST_VERTICES

# Cells wait for their column's end joined by this character, which no text holds: a string
# apiece would take ten times the memory.
JOINT = "\0"
Complaint: TypeAlias = Callable[[str, int], InputError]  # from a cause and a row

_PLAIN = r"[-+]?(?:\d+{0}?\d*|{0}\d+)(?:[eE][-+]?\d+)?"
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{1} '\u2019\xa0\u202f]\d{{3}})+(?:{0}\d*)?"
_INFINITE = r"(?i)\+?(?:inf|infinity|\u221e)"
INTEGERS = re.compile(r"(?:(?:0|-?[1-9][0-9]{0,17}+)(?:\0|\Z))*+")  # plainly written, and joined
_WHOLE_FLOAT = r"-?(?!0\d)\d{1,15}(?:\.0+)?|-?\d(?:\.\d+)?[eE]\+\d\d?"


@cache
def _with_mark(mark: str) -> re.Pattern[str]:
    return re.compile(f"{_PLAIN}|{_GROUPED}".format(re.escape(mark), "," if mark == "." else "."))


def is_number(cell: str) -> bool:
    return any(number(cell, mark) is not None for mark in ".,")


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 100


def count_up(cells: Sequence[str]) -> bool:
    """Whether each cell is a whole number, and one more than the last."""
    first = int(cells[0]) if is_count(cells[0]) else 0
    return list(cells) == list(map(str, range(first, first + len(cells))))


def number(cell: str, mark: str = ".") -> int | float | None:
    """The value of a cell with the given decimal mark, or None if it is no number."""
    if is_count(cell):
        return int(cell)
    cell = cell.replace("\u2212", "-").replace("\uff0e", ".")
    if len(cell) > 1000 or not _with_mark(mark).fullmatch(cell):
        return math.inf if re.fullmatch(_INFINITE, cell) else None
    digits = re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", ".")
    if digits.lstrip("+-").isdigit():
        return int(digits)
    return float(digits) if math.isfinite(float(digits)) else None


def coordinates(cells: Sequence[str]) -> list[float] | None:
    """The point that the cells give, or None if one is not a number in range."""
    try:
        point = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return None
    return point if all(abs(x) < FARTHEST for x in point) else None


def column_of_cells(runs: Sequence[str], separator: str | None, complain: Complaint) -> Column:
    """The values of a column, given as runs of joined cells. What is no number stays text."""
    mark = _decimal_mark(runs, separator, complain)
    return joined([_values(run, mark) for run in runs])


def _values(run: str, mark: str) -> Column:
    cells = run.split(JOINT)
    if "_" not in run:
        with suppress(ValueError, OverflowError):
            return np.array(list(map(int, cells)), np.int64)
        with suppress(ValueError):
            floats = np.array(list(map(float, cells)))
            if mark == "." and (np.abs(floats) < 2**53).all():
                return floats
    values = (number(cell, mark) for cell in cells)
    return column_of([c or None if v is None else v for c, v in zip(cells, values, strict=True)])


def _decimal_mark(runs: Sequence[str], separator: str | None, complain: Complaint) -> str:
    """Let the first cell that has only one reading decide; 1,234 and 1.234 have two."""
    if separator != ";" and not any("," in run for run in runs):
        return "."
    doubtful: dict[str, tuple[int, str]] = {}
    has_whole = False
    for row, cell in enumerate(cell for run in runs for cell in run.split(JOINT)):
        if "," not in cell and "." not in cell:
            has_whole = True
            continue
        marks = [mark for mark in ".," if number(cell, mark) is not None]
        if len(marks) == 1:
            return marks[0]
        if marks:
            doubtful.setdefault("," if "," in cell else ".", (row, cell))
    if separator == ";" and set(doubtful) == {","}:
        return ","
    if not doubtful or (set(doubtful) == {"."} and not has_whole):
        return "."
    row, cell = min(doubtful.values())
    whole, fraction = re.sub("[.,]", "", cell), cell.replace(",", ".") + "0"
    raise complain(f"{cell} could mean {whole} or {fraction}; write it as one of those", row)


def labels_of(names: Sequence[str]) -> Sequence[Hashable]:
    """Integers if every name is one, as 7 or 7.0 but not 007; else the names as they are."""
    if INTEGERS.fullmatch(JOINT.join(names) + JOINT):
        return list(map(int, names))
    if all(map(re.compile(_WHOLE_FLOAT).fullmatch, names)):
        values = list(map(float, names))
        if all(value.is_integer() and abs(value) < 2**53 for value in values):
            return list(map(int, values))
    return names


def vertex_count(source: Source, cell: str, line: int | None) -> int:
    """The number of vertices that a header claims, if it is within the limit."""
    if not is_count(cell):
        raise source.error(f"expected the number of vertices, found {cell!r:.40}", line)
    if int(cell) > MOST_VERTICES:
        raise source.error(f"{int(cell):,} vertices are over the limit of {MOST_VERTICES:,}", line)
    return int(cell)


def check_header(source: Source, pattern: bytes) -> None:
    """Refuse too many vertices before the file is read. The pattern's group is their number."""
    source.fill_head()
    if match := re.search(pattern, source.start):
        vertex_count(source, match[1].decode(), source.start.count(b"\n", 0, match.start(1)) + 1)
