"""Tell the rows above an edge list (title, column names, counts) from its first edges.

Dropping an edge or inventing one would change the answer, so a row that could be either is an
error. The chief sign is that a vertex is named again further down and a heading is not.
"""

import re
from collections.abc import Sequence
from itertools import islice

from cubictsp._formats.blocks import Row
from cubictsp._formats.numbers import count_up, is_count, is_number
from cubictsp._formats.rows import LINKS, SPREADSHEET_ERRORS, Table, margin_of, most
from cubictsp._formats.tables.ends import (
    hang_together,
    lacks_an_end,
    name_coordinates,
    named_ends,
    share_vertices,
    unnamed_ends,
)
from cubictsp._formats.tables.points import IF_EDGES, POINTS_ADVICE
from cubictsp._formats.tables.totals import are_units
from cubictsp._model.column_names import is_identifier, is_measure, is_property, words_of

_TITLE_WORDS = {"graph", "table", "sheet", "edges", "edgelist", "vertices", "nodes", "example"}
_TITLE_WORDS |= {"instance", "adjacency", "neighbours", "neighbors"}
_NUMBERED_EDGES = ["", "from", "to"]  # the header that such rows are given
_MOST_COLUMNS = 1000
_MOST_HEADINGS = 20
IF_AN_EDGE = "if it is an edge, put the header row 'from to' above it"


class Layout:
    def __init__(self, margin: int, links: Sequence[str] = ()) -> None:
        self.margin = margin  # empty columns at the left
        self.links = links  # the second fields, where rows read `u - v`
        self.skipped = 0  # rows above the first edge
        self.counts: list[Row] = []  # rows that give numbers of vertices or edges
        self.order: list[int] = []  # the columns to use, the two ends first
        self.names: list[str] | None = None  # of those columns
        self.are_ends_named = False
        self.note: str | None = None  # on the first or last row; known once the rows are read
        self.comment: list[str] = []  # the names that a comment gives to columns without a header


def layout_of(table: Table) -> Layout:
    lower_half = [fields for _, fields in table.sample[len(table.sample) // 2 :]]
    margin = min(map(margin_of, lower_half))
    body = [row[margin:] for row in lower_half]
    layout = Layout(margin, _links(body))
    if max(len(fields) for _, fields in table.sample) - margin > _MOST_COLUMNS:
        raise table.source.error(f"an edge list may have {_MOST_COLUMNS} columns at most")
    header = _header_without_corner(table, layout) or _skip_headings(table, layout, body)
    rows = [fields[margin:] for _, fields in table.sample[layout.skipped :]]
    width = max(map(len, rows), default=0)
    header = header or _commented_header(table, layout, width)
    is_named = header and (header[:3] == _NUMBERED_EDGES or _names_both_ends(header))
    ends = named_ends(header, rows) if header and is_named else []
    if header and not ends and not _could_name_columns(table, header, rows):
        header = None
    if header and ends and len(rows) > 2 and {len(row) for row in rows} == {len(header) + 1}:
        header = header + [""] * count_up([row[-1] for row in rows])  # row numbers come last
    if header and len(rows) > 1 and are_units(rows[0]):
        cells = [cell for at in ends or [0, 1] for cell in rows[0][at : at + 1]]
        if all(words_of(cell) in ([], ["unit"]) for cell in cells):
            layout.skipped, rows = layout.skipped + 1, rows[1:]
    layout.are_ends_named = bool(ends)
    columns = list(range(len(header) if header else max(width, 3)))
    if header:
        ends = ends or _unnamed_ends(table, header, rows)
        columns = ends + [column for column in columns if column not in ends]
        layout.names = [header[column] for column in columns]
    layout.order = [margin + column for column in columns]
    return layout


def _links(body: list[list[str]]) -> Sequence[str]:
    """A sign may stand between the ends, or always the same word, as in `Ely to Diss`."""
    if most([len(row) > 2 and row[1] in LINKS for row in body]):
        return LINKS
    words = {row[1] if len(row) > 2 else "" for row in body}
    if len(body) < 3 or len(words) > 1 or not (word := words.pop()).isalpha() or not word.islower():
        return ()
    are_alike = all(is_number(row[0]) == is_number(row[2]) for row in body)
    ends = [(row[0], row[2]) for row in body]
    return [word] if are_alike and (word in ("to", "pp") or share_vertices(ends)) else ()


def _header_without_corner(table: Table, layout: Layout) -> list[str] | None:
    """R's `write.table` begins each row with its number, and gives that column no name."""
    top, *rows = (fields for _, fields in table.sample)
    if len(rows) < 3 or len(top) < 2 or any(map(is_number, top)) or layout.links:
        return None
    if any(len(row) != len(top) + 1 for row in rows):
        return None
    names = [row[0] for row in rows]
    is_quoted = f'\n"{rows[0][0]}"' in table.text and f'\n"{rows[1][0]}"' in table.text
    firsts, seconds = {row[1] for row in rows}, {row[2] for row in rows}
    are_ends = bool(named_ends(top)) or 2 * len(firsts & seconds) >= min(len(firsts), len(seconds))
    are_own = len(set(names)) == len(rows) and (
        all(map(is_count, names)) or (are_ends and firsts.isdisjoint(names))
    )
    if not ((is_quoted and are_own) or (count_up(names) and are_ends)):
        return None
    layout.skipped = 1
    return ["", *top]


def _commented_header(table: Table, layout: Layout, width: int) -> list[str] | None:
    """A header such as `#,from,to` or `# id u v`, where the columns' places would mislead."""
    if layout.skipped == len(table.sample):
        return None
    comment = table.line_above(table.sample[layout.skipped][0])
    if not comment.startswith(("#", "%", "//")):
        return None
    for text in (comment, comment.lstrip("#%/")):
        fields = [field.strip(' "') for field in text.split(table.separator)]
        if len(fields) == width > 2 and _names_both_ends(fields):
            layout.comment = fields
            misleads = is_identifier(fields[2]) or (width == 3 and is_property(fields[2]))
            return fields if misleads or named_ends(fields) != [0, 1] else None
    return None


def _skip_headings(table: Table, layout: Layout, body: list[list[str]]) -> list[str] | None:
    """Note the rows above the first edge in `layout`. Returns the one that may name columns."""
    header = None
    rows = [(line, fields[layout.margin :]) for line, fields in table.sample[:_MOST_HEADINGS]]
    for (line, fields), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=True):
        if _is_header(table, fields):
            layout.skipped += 1
            return fields
        if not header and _numbers_the_columns(table, fields, body):
            layout.skipped += 1
            return None if fields[0] else [*_NUMBERED_EDGES, *fields[3:]]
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


def _numbers_the_columns(table: Table, fields: list[str], body: list[list[str]]) -> bool:
    """Whether the row is `0,1,2`, the header that pandas writes for columns without names."""
    numbers = fields[1:] if fields and not fields[0] else fields
    if len(numbers) < 2 or numbers[0] not in ("0", "1") or not count_up(numbers):
        return False
    if len(fields) != len(body[-1]) or len(table.sample) < 3:
        return False
    if numbers is not fields or not any(is_number(cell) for other in body for cell in other[:2]):
        return not any(_recurs(table, name, 2) for name in fields[:2]) or numbers is not fields
    # As vertices, they would have been written 0.0 and 1.0, like the others.
    is_plain = table.separator and not table.source.format and numbers[0] == "0"
    return bool(is_plain) and all("." in other[0] for other in body)


def _looks_like_the_body(
    table: Table, layout: Layout, fields: list[str], last: list[str], header: list[str] | None
) -> bool:
    if layout.links:
        return len(fields) > 1 and fields[1] in layout.links
    return bool(header and table.separator and len(header) == len(fields) == len(last) > 2)


def _is_header(table: Table, fields: list[str]) -> bool:
    return _names_both_ends(fields) and not _names_vertices(table, fields)


def _could_name_columns(table: Table, fields: list[str], rows: list[list[str]]) -> bool:
    """Blanks split a title into words as well, and those name nothing."""
    width = max(map(len, rows), default=0)
    if table.separator is not None or len(fields) != width:
        return table.separator is not None and len(fields) >= width
    if any(map(is_measure, fields[2:])) or name_coordinates(fields):
        return True
    has_ids = is_identifier(fields[0]) and len({row[0] for row in rows if row}) == len(rows)
    return has_ids and min(map(len, rows)) > 2 and hang_together([row[1:3] for row in rows])


def _names_both_ends(fields: list[str]) -> bool:
    return not any(map(is_number, fields)) and bool(named_ends(fields))


def _names_vertices(table: Table, fields: list[str]) -> bool:
    """Whether a row such as `u v`, `n1 n2` or `start end` is an edge after all."""
    names = [fields[at] for at in named_ends(fields) if _recurs(table, fields[at], len(fields))]
    holders = [row for name in names for row in islice(table.rows_with(name, len(fields)), 9)]
    if names and len(table.sample) > len(holders) and all(row == fields for _, row in holders):
        raise table.source.error("the header comes again; delete it here", holders[1][0])
    return bool(names)


def _unnamed_ends(table: Table, header: list[str], rows: list[list[str]]) -> list[int]:
    ends = unnamed_ends(header, rows)
    if ends is None and table.source.format is None:
        raise table.source.error(POINTS_ADVICE + IF_EDGES)
    ends = ends or [0, 1]
    pairs = [[row[at] for at in ends] for row in rows if len(row) > max(ends)]
    if (
        len(pairs) > 3
        and not table.source.format
        and lacks_an_end([header[at] for at in ends], pairs)
    ):
        raise table.source.error(
            "the header names only one end of the edges; name the two columns 'from' and 'to'"
        )
    return ends


def _is_heading(table: Table, row: Row, body: list[list[str]]) -> bool:
    fields = row[1]
    if len(fields) < 2 or not fields[0]:
        named = (is_number(cell) or _recurs(table, cell) for cell in fields[:2] if cell)
        return not any(named)
    if (is_number(fields[0]) and is_number(fields[1])) or "".join(fields[2:]).startswith("{"):
        return False
    if len(fields) == len(body[-1]) and any(cell in SPREADSHEET_ERRORS for cell in fields):
        return False
    if len(fields) > 2 and is_measure(fields[2]) and not any(map(str.isdigit, fields[2][:1])):
        return True
    kinds = list(map(is_number, fields))
    if len(fields) > 2 and any(kinds) and kinds == list(map(is_number, body[-1])):
        return False
    strangers = [name for name in fields[:2] if not _recurs(table, name)]
    if not strangers or len(table.sample) == 1:
        return False
    weighted = most([len(other) > 2 and is_number(other[2]) for other in body])
    if len(fields) > 2:
        if len(strangers) == 1 and len(fields) == len(body[-1]) and not weighted:
            return False  # a dead end, or a row number, in a table of text
        return not is_number(fields[2]) or len(fields) > max(3, *map(len, body)) or not weighted
    numbered = all(is_number(cell) for other in body for cell in other[:2])
    if len(strangers) == 2 and (weighted or (numbered and not any(map(is_number, fields)))):
        return True
    if any(map(says_title, strangers)):
        return True
    if numbered or (len(strangers) == 2 and len(table.sample) > 3):
        raise table.source.error(
            f"{' '.join(fields)!r:.60} could be a heading or an edge; if it is a heading, "
            f"put # before it; {IF_AN_EDGE}",
            row[0],
        )
    return False


def says_title(word: str) -> bool:
    return re.sub(r"[\W_]", "", word.lower()) in _TITLE_WORDS


def _recurs(table: Table, name: str, width: int = 3) -> bool:
    """Whether two rows have `name` among their first fields."""
    text, word = table.text, name.partition('"')[0]
    if text.find(word, text.find(word) + 1) < 0:
        return False
    holders = table.rows_with(name, width)
    return bool(next(holders, None) and next(holders, None))
