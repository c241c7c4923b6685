"""planar_code, as plantri, buckygen and fullgen write it. Vertices are numbered from 1.

After a header, each graph is its order and then each vertex's neighbours, closed by a 0. Entries
are bytes, or 16-bit words if the graph begins with a zero byte.
"""

from __future__ import annotations

import io
import re
import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from cubictsp._formats.detection import Evidence
from cubictsp._formats.source import Source
from cubictsp._model.errors import InputError

if TYPE_CHECKING:
    from cubictsp._model.graph import Graph

HEADER = re.compile(rb">>planar_code(?: (le|be))?<<")
_LONGEST_HEADER = len(b">>planar_code le<<")
_BYTE_ORDERS = {b"le": ["little"], b"be": ["big"], None: ["big", "little"]}


class Record(NamedTuple):
    raw: bytes  # as in the file, without a header
    n: int
    ends: list[int]  # two an edge, numbered from 0


def evidence(source: Source) -> Evidence:
    """With `plantri -h` there is no header, but no other bytes would make a graph."""
    if source.head.startswith(b">>planar_code"):
        return Evidence.SIGNATURE
    try:
        n, ends = decode(source.head)
    except ValueError:
        return Evidence.NONE
    return Evidence.SIGNATURE.given(n > 2 and len(set(ends)) == n)


def read(source: Source) -> Iterator[Graph]:
    from cubictsp._model.graph import Graph

    stream = _Stream(source)
    while stream.has_more():
        _, n, ends = stream.take()
        yield Graph._of(range(1, n + 1), ends, _source=f"{source.name}, graph {stream.taken}")


def header_of(source: Source) -> bytes:
    """The header to write before the records of `record_batches`."""
    while len(source.head) < _LONGEST_HEADER and not HEADER.match(source.head):
        if not source.look_further():
            break
    header = HEADER.match(source.head)
    return header[0] if header else b">>planar_code<<"


def record_batches(source: Source) -> Iterator[list[bytes]]:
    """The graphs as they arrive, undecoded. Only those of 16-bit words have been checked."""
    from cubictsp._formats.planar_codec import small_records

    wanted = _BYTE_ORDERS[header_of(source)[14:-2] or None]
    stream = _Stream(source)
    while stream.has_more():
        if batch := small_records(stream.data):
            stream.drop(batch)
        elif stream.data[0]:
            batch = [stream.take_small()]
        else:
            raw = stream.take().raw
            # Files that were joined may differ in their byte order.
            batch = [raw if stream.order in wanted else b"\0" + _swapped(raw[1:]).tobytes()]
        yield batch


def decode(record: bytes) -> tuple[int, list[int]]:
    """The order and the edges' ends, from 0, of one record. Raises ValueError with the cause."""
    stream = _Stream(Source("", io.BytesIO()))
    stream.data += record
    try:
        _, n, ends = stream.record()
    except ValueError as error:
        raise ValueError(f"the graph {error}") from None
    return n, ends


def _swapped(words: bytes) -> array[int]:
    entries = array("H", words)
    entries.byteswap()
    return entries


class _Stream:
    def __init__(self, source: Source) -> None:
        self.data = bytearray()  # from the start of the next graph
        self.order: str = sys.byteorder  # of the latest graph of 16-bit words
        self._source = source
        self._chunks = filter(None, source.chunks())
        self._orders = _BYTE_ORDERS[None]
        self.taken = 0

    def has_more(self) -> bool:
        self.skip_headers()
        return self.holds(1)

    def take(self) -> Record:
        with self._naming_the_graph():
            record = self.record()
        self.drop([record.raw])
        return record

    def take_small(self) -> bytes:
        with self._naming_the_graph():
            raw = self._small_record()
        self.drop([raw])
        return raw

    def drop(self, records: list[bytes]) -> None:
        del self.data[: sum(map(len, records))]
        self.taken += len(records)

    @contextmanager
    def _naming_the_graph(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except ValueError as error:
            raise self._source.error(f"graph {self.taken + 1} {error}") from None

    def holds(self, size: int) -> bool:
        while len(self.data) < size and (chunk := next(self._chunks, None)):
            self.data += chunk
        return len(self.data) >= size

    def skip_headers(self) -> None:
        while self.holds(1) and self.data[0] == ord(">"):
            self.holds(_LONGEST_HEADER)
            header = HEADER.match(self.data)
            if header is None:
                return
            self._orders = _BYTE_ORDERS[header[1] and bytes(header[1])]
            del self.data[: header.end()]

    def record(self) -> Record:
        if self.data[0]:
            raw = self._small_record()
            return Record(raw, raw[0], ends_of_lists(raw[0], list(raw[1:])))
        # Programs disagree on the byte order under the plain header. Only one makes a graph.
        self.holds(3)
        *others, last = sorted(self._orders, key=self._order_of_graph)
        for order in others:
            try:
                return self._wide_record(order)
            except ValueError:
                continue
        return self._wide_record(last)

    def _small_record(self) -> bytes:
        return self._through_lists(rb"(?:[^\0]{0,999}+\0){%d}+", 1, self.data[0])

    def _order_of_graph(self, order: str) -> int:
        return int.from_bytes(self.data[1:3], "big" if order == "big" else "little")

    def _wide_record(self, order: str) -> Record:
        n = self._order_of_graph(order)
        raw = self._through_lists(rb"(?s)(?:(?:[^\0].|\0[^\0]){0,65535}+\0\0){%d}+", 3, n)
        entries = array("H", raw[3:]) if order == sys.byteorder else _swapped(raw[3:])
        self.order = order
        return Record(raw, n, ends_of_lists(n, entries.tolist()))

    def _through_lists(self, pattern: bytes, start: int, n: int) -> bytes:
        """The bytes up to the end of the n-th list of neighbours."""
        lists = re.compile(pattern % n)
        while not (match := self.holds(start) and lists.match(self.data, start)):
            # A plane graph has under three edges a vertex; this leaves room for parallel ones.
            if len(self.data) > 2**16 + 64 * n:
                raise ValueError("is damaged: its lists of neighbours do not end")
            if not self.holds(len(self.data) + 1):
                raise ValueError("is cut off")
        return bytes(self.data[: match.end()])


def ends_of_lists(n: int, entries: list[int]) -> list[int]:
    """Two vertices, from 0, for each edge of lists of neighbours that a 0 closes."""
    if max(entries, default=0) > n:
        raise ValueError(f"is damaged: it has {n} vertices but names vertex {max(entries)}")
    upward, downward, loops, v = [], [], [], 1
    for w in entries:
        if w == 0:
            v += 1
        elif v < w:
            upward.append((v - 1, w - 1))
        elif w < v:
            downward.append((w - 1, v - 1))
        else:
            loops.append((v - 1, v - 1))
    if sorted(upward) != sorted(downward):
        raise ValueError("is damaged: an edge is listed at only one of its ends")
    return list(chain(*upward, *loops[::2]))
