"""Split text into numbered rows of fields, the way people and spreadsheets write tables."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from cubictsp._formats.blocks import Block, Lines, Row, rows_and_blocks, stretches
from cubictsp._formats.source import Source

SAMPLE = 200  # rows that decide the layout of a table
_LONGEST_LINE = 2**20
_COMMENT_MARKS = ("#", "%", "//", "```")
# A spreadsheet writes these in place of a value. They begin no comment.
SPREADSHEET_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
_SPACED_FIELD = re.compile(
    r'"((?:[^"]|"")*)"(?!\S)|(\{.*\S)|(#(?!\S).*|(?<=\s)#(?!\d|[A-Z/0]+[!?]|N/A).*)|(\S+)'
)
_BRACKETED = re.compile(r"[(\[{][(\[{ ]*+([^()\[\]{}]*+)[)\]}][)\]}, ]*+")
# Signs that a separator splits a row at the wrong place.
_SPACED_ROW = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+(?:[-+]?[\d.]+,\d+(?:[eE].*)?$|\{)")
_DECIMAL_COMMA_ROW = re.compile(r"[;\t] *[-+]?[\d.]+,\d")
_SPACED_EDGE = re.compile(r"\S+\s+\S+\s+[-+]?[\d.,]+")
_SPACED_NUMBERS = re.compile(r"\d+ +\d+(?:\s|$)|\d+\t+\d+ +[-\d]")


def lines_of(text: str) -> Iterator[str]:
    """The lines, without holding them all at once."""
    return chain.from_iterable(stretch.split("\n") for stretch in stretches(text))


def words(lines: Lines) -> Iterator[Row]:
    """The rows of a format that knows only blanks as separators."""
    return ((number, fields) for number, line in lines if (fields := line.split()))


class Table:
    """The rows of a text, less comments, blank rows, padding and empty fields at a row's end."""

    def __init__(self, source: Source, trim_quoted: bool = True) -> None:
        self.source = source
        self._trim_quoted = trim_quoted
        sample = list(islice(filter(is_content, map(str.strip, lines_of(source.text))), SAMPLE))
        if any(len(line) > _LONGEST_LINE for line in sample):
            raise source.error(
                f"a line is over the limit of {_LONGEST_LINE:,} characters for a table"
            )
        self._bracketed = most([bool(_BRACKETED.fullmatch(line)) for line in sample])
        self.separator = _separator(sample)  # None for blanks
        self.sample = list(islice(self, SAMPLE))

    def __iter__(self) -> Iterator[Row]:
        lines = lines_of(self.source.text)
        if self._bracketed:
            lines = map(_without_brackets, lines)
        return self._rows(enumerate(lines, 1))

    def rows_and_blocks(self) -> Iterator[Row | Block]:
        """The same as iterating, but faster. The sample always comes as rows."""
        text = self.source.text
        # A quoted field may span lines, and with them two stretches.
        if self._bracketed or text.find('"', text.find("\n")) >= 0:
            return iter(self)
        return rows_and_blocks(text, self.separator, self._rows, self.sample[-1][0])

    def _rows(self, lines: Lines) -> Iterator[Row]:
        return self._separated(lines, self.separator) if self.separator else spaced_rows(lines)

    def _separated(self, numbered: Lines, separator: str) -> Iterator[Row]:
        for number, line in numbered:
            if not is_content(line.lstrip()):
                continue
            if '"' in line:
                fields = self._quoted(line, number, numbered, separator)
            else:
                fields = (line.partition(" # ")[0] if "#" in line else line).split(separator)
            if self._trim_quoted or '"' not in line:
                fields = list(map(str.strip, fields))
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield number, fields

    def _quoted(self, line: str, number: int, rest: Lines, separator: str) -> list[str]:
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
                for quoted, braced, comment, plain in _SPACED_FIELD.findall(line)
                if not comment
            ]
        yield number, fields


def is_content(line: str) -> bool:
    return bool(line) and (
        not line.startswith(_COMMENT_MARKS) or line.startswith(SPREADSHEET_ERRORS)
    )


def _without_brackets(line: str) -> str:
    """Undo Python's way to print an edge: `('a', 'b', 3),`."""
    match = _BRACKETED.fullmatch(line.strip())
    return match[1].replace("'", '"') if match else line.strip("[] \t")


def _separator(sample: list[str]) -> str | None:
    if sample and (declared := re.fullmatch(r'"?sep=([,;|])"?', sample[0])):
        return declared[1]
    lines = [
        re.sub(r'"[^"]*"', "x", line).partition(" # ")[0] for line in sample if line.strip(",;")
    ]
    if most([re.fullmatch(r"\w+-\w+", line) is not None for line in lines]):
        return "-"
    # The last rows count twice: a title above them may hold any character.
    votes = lines + lines[len(lines) // 2 :]
    likely = [mark for mark in "\t;,|" if most([_splits(line, mark) for line in votes])]
    even = [mark for mark in likely if len({line.count(mark) for line in lines}) == 1]
    return next(iter(even + likely), None)


def _splits(line: str, separator: str) -> bool:
    if separator not in line.strip(separator) or _SPACED_NUMBERS.match(line):
        return False
    if separator == "\t":
        return not (line.count("\t") == 1 and _SPACED_EDGE.fullmatch(line))
    if separator == "," and _DECIMAL_COMMA_ROW.search(line):
        return False
    return not _SPACED_ROW.match(line)


def most(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)
