"""The identifiers of a file's nodes, and the ends of its edges, which may come before them.

They are matched at the end, all at once: in a large file, a look-up for each end as it comes
would cost as much as the parsing.
"""

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.numbers import INTEGERS, JOINT
from cubictsp._formats.source import Source

_BATCH = 8192


class NodeNames:
    def __init__(self, source: Source) -> None:
        self.declared: list[str] = []
        self._source = source
        self._lines = array("i")  # of the declarations, or 0
        self._runs: list[str] = []  # of joined ends
        self._latest: list[str] = []

    def declare(self, name: str, line: int | None) -> int:
        """Returns the node's number."""
        self.declared.append(name)
        self._lines.append(line or 0)
        return len(self.declared) - 1

    def join(self, u: str, v: str) -> None:
        self._latest += u, v
        if len(self._latest) == _BATCH:
            self._close_run()

    def declare_all(self, names: list[str]) -> None:
        self.declared += names
        self._lines.extend([0] * len(names))

    def join_all(self, tails: Iterable[str], heads: Iterable[str]) -> None:
        self._close_run()
        ends = chain.from_iterable(zip(tails, heads, strict=True))
        while batch := list(islice(ends, _BATCH)):
            self._runs.append(self._joined(batch))

    def ends(self) -> NDArray[np.intp]:
        """The numbers of the nodes, two for each edge."""
        self._close_run()
        found = self._by_number()
        return np.fromiter(self._by_name(), np.intp) if found is None else found

    def _close_run(self) -> None:
        if self._latest:
            self._runs.append(self._joined(self._latest))
            self._latest = []

    def _joined(self, names: list[str]) -> str:
        run = JOINT.join(names)
        if run.count(JOINT) >= len(names):
            raise self._source.error("the name of a node holds the character NUL")
        return run

    def _by_number(self) -> NDArray[np.intp] | None:
        """For names such as 7 or n7, with few gaps. None for others, and for any fault."""
        if not self._runs or not self.declared:
            return None
        mark = JOINT + self.declared[0].rstrip("0123456789")
        parts = []
        for run in (JOINT + run for run in [self._joined(self.declared), *self._runs]):
            bare = run.replace(mark, JOINT)[1:] + JOINT
            if run.count(mark) != run.count(JOINT) or not INTEGERS.fullmatch(bare):
                return None
            parts.append(np.fromstring(bare.replace(JOINT, " "), np.int64, sep=" "))
        nodes, ends = parts[0], np.concatenate(parts[1:])
        low, high = min(nodes.min(), ends.min()), max(nodes.max(), ends.max())
        if high - low > 4 * len(nodes):
            return None
        numbers = np.full(high - low + 1, -1, np.intp)
        numbers[nodes - low] = np.arange(len(nodes))
        found = numbers[ends - low]
        return found if found.min() >= 0 and (numbers >= 0).sum() == len(nodes) else None

    def _by_name(self) -> Iterator[int]:
        numbers = _Numbers(self._source)
        for number, name in enumerate(self.declared):
            if numbers.setdefault(name, number) != number:
                line = self._lines[number] or None
                raise self._source.error(f"the node {name!r:.40} is declared twice", line)
        return map(numbers.__getitem__, chain.from_iterable(r.split(JOINT) for r in self._runs))


class _Numbers(dict[str, int]):
    """Finds a name in Unicode's other way to write an accented letter too."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def __missing__(self, name: str) -> int:
        for form in (normalize("NFC", name), normalize("NFD", name)):
            if form in self:
                return self[form]
        raise self._source.error(f"an edge ends at {name!r:.40}, which is no declared node")
