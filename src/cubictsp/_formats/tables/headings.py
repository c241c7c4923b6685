"""Tell the rows above an edge list (title, column names, counts) from its first edges.

Dropping an edge or inventing one would change the answer, so a row that could be either is an
error. The chief sign is that a vertex is named again further down and a heading is not.
"""

import re
from dataclasses import dataclass, field

from cubictsp._formats.blocks import Row
from cubictsp._formats.numbers import is_count, is_number
from cubictsp._formats.rows import SPREADSHEET_ERRORS, Table, most

_PART = r"(?:node|vertex|city|point|atom|id|name|label|index)"
_FIRST_END = re.compile(rf"{_PART}?(?:from|source|src|start|origin|tail){_PART}*|{_PART}[1aiu]")
_SECOND_END = re.compile(
    rf"{_PART}?(?:to|target|tgt|dst|dest|destination|end|head){_PART}*|{_PART}[2bjv]"
)
_SHORT_ENDS = [("u", "v"), ("i", "j"), ("v1", "v2"), ("n1", "n2"), ("node", "neighbor")]
_WEIGHT = re.compile(r"w|(?:edge)?(?:weight|cost|length|dist|value|time).*")
_ROW_NUMBER = re.compile(r"(?:edge)?(?:id|index|key|no|nr|number)?|unnamed\d")
_TITLE_WORD = re.compile(r"graph|table|sheet|edges|edgelist|vertices|nodes|example|instance")
_MOST_COLUMNS = 1000
_MOST_HEADINGS = 20
ARROWS = ("->", "-->", "\u2192")
LINKS = ("-", "--", "<->", "\u2013", "\u2014", *ARROWS)
IF_AN_EDGE = "if it is an edge, put the header row 'from to' above it"


@dataclass
class Layout:
    margin: int  # empty columns at the left
    is_linked: bool  # whether rows read `u - v`
    skipped: int = 0  # rows above the first edge
    counts: list[Row] = field(default_factory=list)  # rows that give numbers of vertices or edges
    order: list[int] = field(default_factory=list)  # the columns to use, the two ends first
    names: list[str] | None = None  # of those columns


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def is_row_number(name: str) -> bool:
    return _ROW_NUMBER.fullmatch(plain(name)) is not None


def layout_of(table: Table) -> Layout:
    lower_half = [fields for _, fields in table.sample[len(table.sample) // 2 :]]
    margin = min(next((at for at, cell in enumerate(row) if cell), 0) for row in lower_half)
    body = [row[margin:] for row in lower_half]
    layout = Layout(margin, most([len(row) > 2 and row[1] in LINKS for row in body]))
    header = _skip_headings(table, layout, body)
    width = max((len(fields) - margin for _, fields in table.sample[layout.skipped :]), default=0)
    if max(width, len(header or ())) > _MOST_COLUMNS:
        raise table.source.error(f"an edge list may have {_MOST_COLUMNS} columns at most")
    if header and not _names_both_ends(header) and not _could_name_columns(table, header, width):
        header = None
    columns = _ends_first(header) if header else range(max(width, 3))
    layout.order = [margin + column for column in columns]
    layout.names = header and [header[column] for column in columns]
    return layout


def _skip_headings(table: Table, layout: Layout, body: list[list[str]]) -> list[str] | None:
    """Note the rows above the first edge in `layout`. Returns the one that may name columns."""
    header = None
    rows = [(line, fields[layout.margin :]) for line, fields in table.sample[:_MOST_HEADINGS]]
    for (line, fields), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=True):
        if _is_header(table, fields):
            layout.skipped += 1
            return fields
        is_numbers = bool(below and fields) and all(map(is_count, fields))
        if is_numbers and (len(fields) == 1 or (len(fields) == 2 and _is_header(table, below))):
            layout.counts.append((line, fields))
        elif _looks_like_the_body(table, layout, fields, body[-1], header):
            break
        elif _is_heading(table, (line, fields), body):
            header = fields if len(fields) >= max(2, min(map(len, body))) else header
        else:
            break
        layout.skipped += 1
    return header


def _looks_like_the_body(
    table: Table, layout: Layout, fields: list[str], last: list[str], header: list[str] | None
) -> bool:
    if layout.is_linked:
        return fields[1:2] == last[1:2]
    return bool(header and table.separator and len(header) == len(fields) == len(last) > 2)


def _is_header(table: Table, fields: list[str]) -> bool:
    return _names_both_ends(fields) and not _names_vertices(table, fields)


def _could_name_columns(table: Table, fields: list[str], width: int) -> bool:
    """Blanks split a title into words as well, and those name nothing."""
    if table.separator is not None:
        return len(fields) >= width
    return len(fields) == width and any(_WEIGHT.fullmatch(plain(name)) for name in fields[2:])


def _named_ends(fields: list[str]) -> list[int]:
    names = list(map(plain, fields))
    for first, second in _SHORT_ENDS:
        if first in names and second in names:
            return [names.index(first), names.index(second)]
    firsts = [i for i, name in enumerate(names) if _FIRST_END.fullmatch(name)]
    seconds = [i for i, name in enumerate(names) if _SECOND_END.fullmatch(name)]
    return firsts[:1] + seconds[:1]


def _names_both_ends(fields: list[str]) -> bool:
    return len(_named_ends(fields)) == 2 and not any(map(is_number, fields))


def _names_vertices(table: Table, fields: list[str]) -> bool:
    """Whether a row such as `u v` or `start end` is an edge after all."""
    return len(fields) == 2 and any(_recurs(table, name) for name in fields)


def _ends_first(header: list[str]) -> list[int]:
    ends = _named_ends(header)
    if len(ends) < 2:
        ends = [1, 2] if len(header) > 2 and is_row_number(header[0]) else [0, 1]
    return ends + [column for column in range(len(header)) if column not in ends]


def _is_heading(table: Table, row: Row, body: list[list[str]]) -> bool:
    fields = row[1]
    if len(fields) < 2 or not fields[0]:
        named = (is_number(cell) or _recurs(table, cell) for cell in fields[:2] if cell)
        return not any(named)
    if (is_number(fields[0]) and is_number(fields[1])) or "".join(fields[2:]).startswith("{"):
        return False
    if len(fields) == len(body[-1]) and any(cell in SPREADSHEET_ERRORS for cell in fields):
        return False
    if len(fields) > 2 and _WEIGHT.fullmatch(plain(fields[2])):
        return True
    strangers = [name for name in fields[:2] if not _recurs(table, name)]
    if not strangers or len(table.sample) == 1:
        return False
    weighted = most([len(other) > 2 and is_number(other[2]) for other in body])
    if len(fields) > 2:
        return not is_number(fields[2]) or len(fields) > max(3, *map(len, body)) or not weighted
    numbered = all(is_number(cell) for other in body for cell in other[:2])
    if len(strangers) == 2 and (weighted or (numbered and not any(map(is_number, fields)))):
        return True
    if any(_TITLE_WORD.fullmatch(plain(name)) for name in strangers):
        return True
    if numbered or (len(strangers) == 2 and len(table.sample) > 3):
        raise table.source.error(
            f"{' '.join(fields)!r:.60} could be a heading or an edge; if it is a heading, "
            f"put # before it; {IF_AN_EDGE}",
            row[0],
        )
    return False


def _recurs(table: Table, name: str) -> bool:
    """Whether two rows have `name` among their first fields."""
    if table.source.text.count(name.partition('"')[0]) < 2:
        return False
    holders = (True for _, fields in table if name in fields[:3])
    return next(holders, False) and next(holders, False)
