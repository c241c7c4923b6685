"""Rows that a spreadsheet has besides its data: units below the header, totals at the end."""

import math
import re
from itertools import islice

from cubictsp._formats.blocks import Row
from cubictsp._formats.numbers import is_number, number
from cubictsp._formats.rows import Table
from cubictsp._model.column_names import UNITS, words_of

_TOTAL = r"(?i)(?:(?:grand|row|col|column) ?)?(?:totals?|sum|summe|gesamt|totale|totaal):?"


def says_total(cell: str) -> bool:
    return re.fullmatch(_TOTAL, cell) is not None


def are_units(fields: list[str]) -> bool:
    """Whether the row has no digit, and no words but units and "unit"."""
    if any(map(str.isdigit, text := " ".join(fields))):
        return False
    words = set(words_of(re.sub(r"[$\xa3\xa5\u20ac]", " usd ", text))) - {"unit"}
    return bool(words) and words <= UNITS


def are_totals(table: Table, row: Row, ends: list[int], skipped: int) -> bool:
    """Whether the last row of an edge list adds up the others, and so is no edge."""
    line, fields = row
    names = [fields[at] for at in ends if at < len(fields) and fields[at]]
    if not says_total(next(filter(None, fields), "")):
        return not names and _is_a_sum(table, row, skipped)
    if len(fields) < len(table.sample[skipped][1]) and is_number(fields[-1]):
        names = names[:1]  # blanks leave no empty field, so the sum stands in place of an end
    return all(next(table.rows_with(name, max(ends) + 1))[0] == line for name in names)


def _is_a_sum(table: Table, row: Row, skipped: int) -> bool:
    at = len(row[1]) - 1
    cells = ["".join(fields[at : at + 1]) for _, fields in islice(table, skipped, None)]
    for mark in ".,":
        *parts, total = (min(abs(number(cell, mark) or 0), 1e300) for cell in cells)
        if total and len(parts) > 1 and math.isclose(sum(parts), total, rel_tol=1e-6):
            return True
    return False
