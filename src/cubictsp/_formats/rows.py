"""Split text into numbered rows of fields, the way people and spreadsheets write tables."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING

from cubictsp._formats.blocks import Lines, Row, RowBlock, rows_and_blocks, rows_of, stretches
from cubictsp._formats.habits import HABITS, unwrapped, without_brackets, without_end_mark
from cubictsp._formats.source import Source, once_per_source

if TYPE_CHECKING:
    from cubictsp._formats.tables.integer_rows import IntegerRows

SAMPLE = 200  # rows that decide the layout of a table
_LONGEST_LINE = 2**20
_COMMENT_MARKS = ("#", "%", "//", "```")
# A spreadsheet writes these in place of a value. They begin no comment.
SPREADSHEET_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
ARROWS = ("->", "-->", "=>", "\u2192")
BACK_ARROWS = ("<-", "<--", "\u2190")
LINKS = ("-", "--", "---", "<->", "<-->", "\u2013", "\u2014", "\u2194", *ARROWS, *BACK_ARROWS)
# Patterns are compiled where they are first used, since most files need few of them.
_SPACED_FIELD = (
    r'"((?:[^"]|"")*)"(?!\S)|(\{.*\S)|(#(?!\S).*|(?<=\s)#(?!\d|[A-Z/0]+[!?]|N/A).*)|(\S+)'
)
_RULE = r"[ |:+]*---[-| :+]*"  # below the header of a Markdown table
# A comment at the end of a row, but not the number in a name such as "Stop # 4".
_REMARK = r"(?<=\d) # .*| # (?!\d+\w?\s*(?:[,;\t|]|$)).*"
# Signs that a separator splits a row at the wrong place.
_SPACED_ROW = r"[^\s,;]+\s+[^\s,;]+\s+(?:[-+]?[\d.]+,\d+(?:[eE].*)?$|\{)"
_DECIMAL_COMMA_ROW = r"[;\t] *[-+]?[\d.]+,\d"
_SPACED_EDGE = r"\S+\s+\S+\s+[-+]?[\d.,]+"
_SPACED_NUMBERS = r"\d+ +\d+(?:\s|$)|\d+\t+\d+ +[-\d]"


def lines_of(text: str) -> Iterator[str]:
    """The lines, without holding them all at once."""
    return chain.from_iterable(stretch.split("\n") for stretch in stretches(text))


def words(lines: Lines) -> Iterator[Row]:
    """The rows of a format that knows only blanks as separators."""
    return ((number, fields) for number, line in lines if (fields := line.split()))


@once_per_source
def table_of(source: Source) -> "Table":
    return Table(source)


class Table:
    """The rows of a text, less comments, blank rows, padding and empty fields at a row's end."""

    def __init__(self, source: Source, trim_quoted: bool = True) -> None:
        self.source = source
        text = unwrapped(source.text)
        self.text = without_end_mark(text)
        self.has_end_mark = len(self.text) < len(text)
        self._trim_quoted = trim_quoted
        sample = list(islice(filter(is_content, map(str.strip, lines_of(self.text))), SAMPLE))
        if any(len(line) > _LONGEST_LINE for line in sample):
            raise source.error(
                f"a line is over the limit of {_LONGEST_LINE:,} characters for a table"
            )
        self._rewrites: list[Callable[[str], str]] = []
        if source.separator is None:
            sample = self._choose_rewrites(sample)
        self.separator = source.separator or _separator(sample)  # None for blanks
        self.sample = list(islice(self, SAMPLE))
        if "#" in self.text or "%" in self.text or "//" in self.text:
            from cubictsp._formats.commented_rows import with_names_quoted

            self.text = with_names_quoted(self)
            if not sample:
                lines = filter(is_content, map(str.strip, lines_of(self.text)))
                self.separator = source.separator or _separator(list(islice(lines, SAMPLE)))
            self.sample = list(islice(self, SAMPLE))

    def __iter__(self) -> Iterator[Row]:
        lines = lines_of(self.text)
        for rewrite in self._rewrites:
            lines = map(rewrite, lines)
        return self._rows(enumerate(lines, 1))

    def rows_and_blocks(self) -> Iterator[Row | RowBlock]:
        """The same as iterating, but faster. The sample always comes as rows."""
        text = self.text
        # A quoted field may span lines, and with them two stretches.
        if self._rewrites or not self.sample or text.find('"', text.find("\n")) >= 0:
            return iter(self)
        return rows_and_blocks(text, self.separator, self._rows, self.sample[-1][0])

    @cached_property
    def integers(self) -> "IntegerRows | None":
        """The same rows in arrays, if they hold only plain whole numbers."""
        from cubictsp._formats.tables.integer_rows import integer_rows

        return integer_rows(self.text, self.separator) if self.sample else None

    @cached_property
    def numbered(self) -> "IntegerRows | None":
        """`integers`, or else the same for rows that hold only plain names."""
        if self.integers is not None or not self.sample:
            return self.integers
        from cubictsp._formats.tables.named_rows import named_rows

        is_plain = not self._rewrites and self.separator != "-"
        return named_rows(self.text, self.separator) if is_plain else None

    def rows_with(self, name: str, width: int) -> Iterator[Row]:
        """The rows that have `name` among their first `width` fields."""
        for item in self.rows_and_blocks():
            if not isinstance(item, RowBlock) or any(name in each for each in item.columns[:width]):
                yield from (row for row in rows_of([item]) if name in row[1][:width])

    def line_above(self, line: int) -> str:
        """The nearest line that is not blank."""
        above = islice(map(str.strip, lines_of(self.text)), line - 1)
        return next(filter(None, reversed(list(above))), "")

    def _choose_rewrites(self, sample: list[str]) -> list[str]:
        """Undo the ways in which programs print edges. Returns the sample as it then reads."""
        for has_habit, rewrite in HABITS:
            if most([bool(line and has_habit(line)) for line in sample]):
                self._rewrites.append(rewrite)
                # Brackets hide no separator, and the line is judged with them.
                sample = sample if rewrite is without_brackets else list(map(rewrite, sample))
        return sample

    def _rows(self, lines: Lines) -> Iterator[Row]:
        return self._separated(lines, self.separator) if self.separator else spaced_rows(lines)

    def _separated(self, numbered: Lines, separator: str) -> Iterator[Row]:
        for number, line in numbered:
            if not is_content(line.lstrip()):
                continue
            if '"' in line:
                fields = self._quoted(line, number, numbered, separator)
            else:
                fields = (re.sub(_REMARK, "", line) if " # " in line else line).split(separator)
            if self._trim_quoted or '"' not in line:
                fields = list(map(str.strip, fields))
            while fields and not fields[-1]:
                fields.pop()
            if fields and not (separator == "|" and re.fullmatch(_RULE, line)):
                yield number, fields

    def _quoted(self, line: str, number: int, rest: Lines, separator: str) -> list[str]:
        import csv

        def continued() -> Iterator[str]:
            yield line + "\n"
            yield from (more + "\n" for _, more in rest)
            raise csv.Error

        try:
            return next(csv.reader(continued(), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise self.source.error("a quotation mark is never closed", number) from None


def spaced_rows(lines: Lines) -> Iterator[Row]:
    for number, line in lines:
        fields = line.split()
        if not fields or (fields[0].startswith(_COMMENT_MARKS) and not is_content(fields[0])):
            continue
        if '"' in line or "{" in line or "#" in line:
            fields = [
                quoted.replace('""', '"') or braced or plain
                for quoted, braced, comment, plain in re.findall(_SPACED_FIELD, line)
                if not comment
            ]
        yield number, fields


def is_content(line: str) -> bool:
    return bool(line) and (
        not line.startswith(_COMMENT_MARKS) or line.startswith(SPREADSHEET_ERRORS)
    )


def _separator(sample: list[str]) -> str | None:
    if sample and (declared := re.fullmatch(r'"?sep=([,;|])"?', sample[0])):
        return declared[1]
    lines = [
        re.sub(r'"[^"]*"', "x", line).partition(" # ")[0] for line in sample if line.strip(",;")
    ]
    if most([re.fullmatch(r"\w+-\w+", line) is not None for line in lines]):
        return "-"
    # A vertex alone on its row, as in an adjacency list, says nothing about the separator.
    cells = {
        cell for line in lines if re.search("[\t;,]", line) for cell in re.split("[\t;,]", line)
    }
    lines = [line for line in lines if line not in cells]
    # The last rows count twice: a title above them may hold any character.
    votes = lines + lines[len(lines) // 2 :]
    likely = [mark for mark in "\t;,|" if most([_splits(line, mark) for line in votes])]
    even = [mark for mark in likely if len({line.count(mark) for line in lines}) == 1]
    return next(iter(even + likely), None)


def _splits(line: str, separator: str) -> bool:
    if separator not in line.strip(separator) or re.match(_SPACED_NUMBERS, line):
        return False
    if separator == "\t":
        return not (line.count("\t") == 1 and re.fullmatch(_SPACED_EDGE, line))
    if separator == "," and re.search(_DECIMAL_COMMA_ROW, line):
        return False
    return not re.match(_SPACED_ROW, line)


def margin_of(fields: list[str]) -> int:
    """The number of empty fields at the left."""
    return next((at for at, cell in enumerate(fields) if cell), 0)


def most(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)
