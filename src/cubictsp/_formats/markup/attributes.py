"""Which attribute of a drawing's edges holds the weights by default."""

import re
from typing import Any

from cubictsp._formats.source import Source
from cubictsp._formats.weight_columns import (
    beside_ones,
    by_name,
    counts_rows,
    doubt_about,
    is_amount,
)
from cubictsp._model.column_names import is_property, possible_weights, words_of
from cubictsp._model.columns import Column

_LABELS = ("label", "Label", "Edge Label", "xlabel", "headlabel", "taillabel")
_LOOKS = frozenset(["size", "opacity", "alpha", "curvature", "thickness", "r", "g", "b"])
_GEPHI = rb'(?i:creator)\W+Gephi|<gexf|id="edgelabel"'
# 0:12, approx 12, ~12, w=12 and 12 (toll), but not e12 or Route 66.
_NEARLY_AN_AMOUNT = (
    r"(?i)(?:(?:approx\w*|about|around|ca?|circa|est|weight|cost|length|dist\w*|time)\b\.?"
    r"|\w+ ?[=:]|[~<>(\u2248])? ?\d[\d.,]*+(?!st|nd|rd|th)"
)


def weights_among(
    columns: dict[str, Column], source: Source, shows_weights: bool, refuses_doubt: bool
) -> dict[str, Any]:
    """The graph's fields. Where no name says "weight", labels that are mostly numbers serve."""
    named = beside_ones(columns, by_name(columns), re.search(_GEPHI, source.start) is not None)
    names = named["_stand_ins"]
    if (label := _label_with_amounts(columns, shows_weights)) is None:
        return named if names else _unweighted(columns, "_doubt" if refuses_doubt else "_warning")
    shown = _given(columns[label])
    if not shows_weights and shown[0] in (0, 1) and counts_rows(shown):
        return named if names else {"_doubt": doubt_about(label, "the number of each edge")}
    # One value for all edges may be a program's default, or only set the layout.
    if names and (_varies(columns[names[0]]) or not _varies(columns[label])):
        return named
    return {"_stand_ins": (*names, label)}


def _unweighted(columns: dict[str, Column], field: str) -> dict[str, Any]:
    """Say what may hold weights all the same."""
    for name in possible_weights(columns):
        is_other = name in _LABELS or is_property(name) or not _LOOKS.isdisjoint(words_of(name))
        if not is_other and _varies(columns[name]):
            return {field: doubt_about(name, "only describe each edge")}
    for name in filter(columns.__contains__, _LABELS):
        shown = list(map(str, _given(columns[name])))
        near = [text for text in shown if re.match(_NEARLY_AN_AMOUNT, text)]
        if 2 * len(near) > len(shown):
            return {
                field: f"labels such as {near[0]!r:.40} may be weights, but are not plain numbers; "
                "write them as numbers, or say --unweighted (weight=None in Python)"
            }
        for text in filter(re.compile(r"\b\d").search, shown):
            return {"_note": f"labels such as {text!r:.40} are not taken as weights"}
    return {}


def _label_with_amounts(columns: dict[str, Column], shows_weights: bool) -> str | None:
    for name in filter(columns.__contains__, _LABELS):
        shown = _given(columns[name])
        amounts = sum(map(is_amount, shown))
        if amounts and (2 * amounts > len(shown) or shows_weights):
            return name
    return None


def _given(column: Column) -> list[Any]:
    return [value for value in column.tolist() if value is not None]


def _varies(column: Column) -> bool:
    return any(repr(value) != repr(column[0]) for value in column)
