"""A tour as CSV: a row for each vertex, with the step that leaves it."""

from collections.abc import Hashable, Iterator
from itertools import islice, zip_longest

from cubictsp._formats.numbers import number
from cubictsp._formats.rows import Table
from cubictsp._formats.source import Source
from cubictsp._formats.tours.record import VERSION, TourRecord, check_version, labels_named, legible
from cubictsp._model.graph import Graph

_HEADER = "position,vertex,next,weight,format_version"
# A spreadsheet would run a cell that begins like this; an apostrophe before it makes it text.
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def lines(record: TourRecord) -> Iterator[str]:
    # Excel takes a file without a byte-order mark for the local code page.
    yield _HEADER if all(str(label).isascii() for label in record.tour) else "\ufeff" + _HEADER
    for position, (label, step) in enumerate(zip_longest(record.tour, record.steps()), 1):
        onward = f"{_cell(step[1])},{step[2]}" if step else ","
        yield f"{position},{_cell(label)},{onward},{VERSION}"


def vertices(source: Source, graph: Graph) -> list[Hashable]:
    table = Table(source, trim_quoted=False)
    top = next((at for at, (_, row) in enumerate(table.sample) if "vertex" in _lower(row)), None)
    if top is None:
        raise source.error("the table has no column named 'vertex'")
    header, steps = _lower(table.sample[top][1]), []
    for line, fields in islice(table, top + 1, None):
        row = dict(zip_longest(header, fields, fillvalue=""))
        check_version(source, row.get("format_version", "").strip() or VERSION)
        position = number(row["position"].strip()) if "position" in row else line
        if position is None:
            raise source.error(f"the position {row['position']!r:.40} is not a number", line)
        steps.append((position, row["vertex"]))
    # A spreadsheet may have sorted the rows, or taken the apostrophes away.
    guarded = {_guarded(legible(v)): v for v in graph._labels if isinstance(v, str)}
    return labels_named(graph, (guarded.get(name, name) for _, name in sorted(steps)))


def _lower(fields: list[str]) -> list[str]:
    return [field.strip().lower() for field in fields]


def _guarded(text: str) -> str:
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def _cell(label: Hashable) -> str:
    if isinstance(label, int):
        return str(label)
    return '"' + _guarded(legible(label)).replace('"', '""') + '"'
