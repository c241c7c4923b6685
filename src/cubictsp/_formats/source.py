"""The one place where bytes come in: files, pipes, gzip, encodings and line ends."""

import codecs
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, wraps
from itertools import chain, islice
from typing import IO, Any, TypeAlias, TypeVar

from cubictsp._model import limits
from cubictsp._model.errors import InputError

Readable: TypeAlias = str | os.PathLike[str] | IO[Any]

CHUNK = 2**16
_WIDE_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"(?:[\t-~]\0){4}": "utf-16-le",
    rb"(?:\0[\t-~]){4}": "utf-16-be",
}
_T = TypeVar("_T")
_TEXT = bytes([*b"\t\n\v\f\r\x1a", *range(32, 256)])


def once_per_source(find: Callable[["Source"], _T]) -> Callable[["Source"], _T]:
    """Keep what one format's `evidence` has worked out, for the others and for `read`."""

    @wraps(find)
    def kept(source: "Source") -> _T:
        if find not in source.findings:
            source.findings[find] = find(source)
        found: _T = source.findings[find]
        return found

    return kept


class Source:
    """An input that can be looked into and then read once. It is unpacked, and never UTF-16."""

    def __init__(self, name: str, stream: IO[Any]) -> None:
        self.name = name
        self.format: str | None = None  # if the user named it
        self.rows_are_arcs = False  # the user's word, for the formats that do not say
        self.separator: str | None = None  # of a table's fields, where that is known
        self.findings: dict[object, Any] = {}  # kept by `once_per_source`
        self._lines_above = 0
        self._start = b"", b""  # `head`, and the same with plain line ends
        self.head = b""  # the first bytes; `look_further` adds to them
        self._rest = _raw_chunks(stream)
        self._look_at(8)
        if self.head.startswith(b"\x1f\x8b"):
            self._restart(self._unpacked(self.chunks()))
        for mark, encoding in _WIDE_ENCODINGS.items():
            if (b"\0" in self.head[:8] or self.head[:1] >= b"\xfe") and re.match(mark, self.head):
                self._restart(self._transcoded(self.chunks(), encoding))
                break
        while self.head.startswith(codecs.BOM_UTF8):
            self.head = self.head.removeprefix(codecs.BOM_UTF8)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {cause}")

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line + self._lines_above}"

    @property
    def start(self) -> bytes:
        """`head` with plain line ends."""
        if self._start[0] is not self.head:
            self._start = self.head, plain_line_ends(self.head)
        return self._start[1]

    def fill_head(self) -> None:
        while len(self.head) < CHUNK and self.look_further():
            pass

    def part(self, text: str, first_line: int = 1, name: str | None = None) -> "Source":
        """Some text from this input, as an input of its own."""
        part = object.__new__(Source)
        vars(part).update(vars(self), text=text, findings={}, name=name or self.name)
        part.head, part._rest = text[:CHUNK].encode(errors="replace"), iter(())
        part._lines_above += first_line - 1
        return part

    def parts(self, beginning: str) -> Iterator["Source"]:
        """The text, cut before each match of the pattern but the first."""
        text, start, line = self.text, 0, 1
        for match in islice(re.finditer(beginning, text), 1, None):
            yield self.part(text[start : match.start()], line)
            line += text.count("\n", start, match.start())
            start = match.start()
        yield self.part(text[start:], line) if start else self

    def look_further(self) -> bool:
        """Add to `head`; False at the end of the input."""
        chunk = next(self._rest, b"")
        self.head += chunk
        return bool(chunk)

    def chunks(self) -> Iterator[bytes]:
        """All the bytes, as they arrive."""
        return chain([self.head], self._rest)

    def line_blocks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines as they arrive, each with the number of its first line.

        Every line ends in a plain newline, whatever it ended in before.
        """
        number, pending, after_return = 1, bytearray(), False
        for chunk in self.chunks():
            if after_return:
                chunk = chunk.removeprefix(b"\n")
            after_return = chunk.endswith(b"\r")
            lines, newline, rest = plain_line_ends(chunk).rpartition(b"\n")
            if newline:
                yield number, b"".join([pending, lines, newline])
                number += lines.count(b"\n") + 1
                pending.clear()
            pending += rest
            if len(pending) > limits.MOST_BYTES:
                raise self.error(f"the line is over the limit of {_mib(limits.MOST_BYTES)}", number)
        if pending:
            yield number, bytes(pending) + b"\n"

    def read(self, limit: int = limits.MOST_BYTES) -> bytes:
        parts, size = [], 0
        for chunk in self.chunks():
            parts.append(chunk)
            size += len(chunk)
            if size > limit:
                raise self.error(f"the file is over the limit of {_mib(limit)} for its format")
        return b"".join(parts)

    @cached_property
    def text(self) -> str:
        return self.read_text(limits.MOST_BYTES)

    def read_text(self, limit: int) -> str:
        """The whole input with plain line ends: UTF-8, as XML declares it, or else Windows-1252."""
        data = plain_line_ends(self.read(limit)).rstrip(b"\x1a")
        for control in data.translate(None, _TEXT)[:1]:
            cause = f"the byte {control:#04x} is binary data, not text in a known format"
            raise self.error(cause, data.count(b"\n", 0, data.index(control)) + 1)
        return self._decoded(data).replace("\ufeff", "")

    def _decoded(self, data: bytes) -> str:
        declared = data.startswith(b"<?") and re.match(
            rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE
        )
        if declared:
            with suppress(UnicodeError, LookupError):
                return data.decode(declared[1].decode())
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
        # A text that is UTF-8 in part is damaged, and Windows-1252 would garble that part.
        if data.decode(errors="ignore").isascii():
            with suppress(UnicodeError):
                return data.decode("cp1252")
        raise self.error("the text is neither UTF-8 nor Windows-1252; save it as UTF-8", line)

    def _look_at(self, size: int) -> None:
        while len(self.head) < size and not self.head.endswith(b"\n") and self.look_further():
            pass

    def _restart(self, chunks: Iterator[bytes]) -> None:
        self.head, self._rest = b"", filter(None, chunks)
        self._look_at(8)

    def _unpacked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        import zlib

        member, packed, unpacked = None, 0, 0
        for data in chunks:
            while data := data if member else data.lstrip(b"\0"):
                member = member or zlib.decompressobj(wbits=31)
                try:
                    chunk = member.decompress(data, CHUNK)
                except zlib.error as error:
                    raise self.error(f"the gzip data is damaged ({error})") from None
                left = member.unused_data if member.eof else member.unconsumed_tail
                packed += len(data) - len(left)
                unpacked += len(chunk)
                if unpacked > limits.FREE_EXPANSION_BYTES + limits.MOST_EXPANSION * packed:
                    raise self.error(
                        f"the gzip data unpacks to over {limits.MOST_EXPANSION} times its size, "
                        "which is the limit; if that is right, unpack it first"
                    )
                data, member = left, None if member.eof else member
                yield chunk
        if member:
            raise self.error("the gzip data is cut off")

    def _transcoded(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        try:
            yield from (text.encode() for text in codecs.iterdecode(chunks, encoding))
        except UnicodeError:
            raise self.error(f"the {encoding.upper()} text is damaged or cut off") from None


@contextmanager
def opened(source: Readable) -> Iterator[Source]:
    """Open a path, or "-" for standard input; or take an open file, which is left open."""
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        yield Source("standard input", getattr(sys.stdin, "buffer", sys.stdin))
    elif isinstance(source, str | os.PathLike):
        with _open_file(os.fspath(source)) as stream:
            yield Source(os.fspath(source), stream)
    elif hasattr(source, "read"):
        name = getattr(source, "name", None)
        yield Source(name if isinstance(name, str) else "the input", source)
    else:
        raise InputError(f"cannot read a {type(source).__name__}; give a path or an open file")


def _open_file(path: str) -> IO[bytes]:
    try:
        return open(path, "rb")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read {path:.200}: {cause.lower()}") from error


def _raw_chunks(stream: IO[Any]) -> Iterator[bytes]:
    # read1 returns what a pipe holds now, so that a slow writer's graphs are not kept waiting.
    read = getattr(stream, "read1", stream.read)
    try:
        while chunk := read(CHUNK):
            yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
    except (UnicodeError, EOFError, OSError) as error:
        raise InputError(f"cannot read {getattr(stream, 'name', 'the input')}: {error}") from error


def plain_line_ends(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def in_one_form(text: str) -> str:
    """Unicode has two ways to write an accented letter. A text that mixes them gets the usual."""
    from unicodedata import is_normalized, normalize

    return text if text.isascii() or is_normalized("NFD", text) else normalize("NFC", text)


def _mib(size: int) -> str:
    return f"{size >> 20:,} MiB"
