"""Tell a title or counts above an adjacency list from its first rows."""

import re
from collections import Counter
from itertools import islice

from cubictsp._formats.blocks import RowBlock
from cubictsp._formats.numbers import is_count
from cubictsp._formats.rows import Table
from cubictsp._formats.tables.headings import says_title

NETWORKX = r"#.*\n# GMT \w{3} \w{3} .*\n#"  # the lines that its `write_adjlist` begins with


def rows_above(table: Table) -> tuple[int, str | None]:
    """How many rows stand above the first vertex, and a note if that is in doubt."""
    top = table.sample[0][1] if table.sample else [""]
    is_numbered = bool(table.sample) and is_count(table.sample[-1][1][0])
    if len(top) < 3 if is_count(top[0]) else is_numbered:
        return _above_numbers(table, is_numbered), None
    if is_numbered or len(table.sample) < 4 or re.match(NETWORKX, table.text):
        return 0, None
    return _above_names(table, top)


def _above_numbers(table: Table, is_numbered: bool) -> int:
    """Counts, and a title if the vertices are numbers."""
    owners: Counter[str] = Counter()
    for item in table.rows_and_blocks():
        owners.update(item.columns[0] if isinstance(item, RowBlock) else item[1][:1])
    skipped = 0
    for _, fields in table.sample[:-1]:
        is_counts = len(fields) < 3 and fields[0] == str(owners.total() - skipped - 1)
        is_alone = owners[fields[0]] == 1 and not any(name in owners for name in fields[1:])
        is_title = is_alone and is_numbered and not is_count(fields[0])
        if not is_title and not (is_counts and (is_alone or owners[fields[0]] > 1)):
            break
        skipped += 1
    return skipped


def _above_names(table: Table, top: list[str]) -> tuple[int, str | None]:
    """The words of a title are in no other row, while each vertex has a row of its own."""
    first, *others = top
    if others and all(re.search(rf"\n{re.escape(name)}\b", table.text) for name in others[:20]):
        return 0, None  # this spares most files the pass below
    owners: set[str] = set()
    named: set[str] = set()
    for _, fields in islice(table, 1, None):
        owners.add(fields[0])
        named.update(filter(None, fields))
    strangers = set(top) - named
    if first in named or (others and len(strangers) < 2):
        return 0, None
    # A single word may be a vertex without edges.
    is_phrase = others or (" " in first and any(map(says_title, first.split())))
    if is_phrase and len(strangers) == len(top) and named == owners:
        return 1, "the first row is taken as a title"
    return 0, f"{first!r:.40} is taken as a vertex; if its row is a title, put # before it"
