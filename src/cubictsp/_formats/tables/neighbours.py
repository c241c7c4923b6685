"""A table whose row k lists the neighbours of vertex k, each edge at both its ends.

A title or the counts may stand above it. Each row may begin with the vertex, its degree or both,
and may be filled up with -1, or with 0 if the vertices are numbered from 1. Lists that are so
mutual are evidence enough, and any punctuation may stand between the numbers.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import NamedTuple

from cubictsp._formats.detection import Evidence
from cubictsp._formats.numbers import is_count
from cubictsp._formats.rows import SAMPLE, is_content, lines_of
from cubictsp._formats.source import Source, once_per_source
from cubictsp._formats.tables import adjacency_list, metis
from cubictsp._model.graph import Graph
from cubictsp._model.matrices import of_mutual_lists

_PUNCTUATION = re.compile(r"-+>|=>|[\u2192,;:|()\[\]{}\"]")


class Reading(NamedTuple):
    skipped: int  # rows above the first vertex
    has_vertex: bool  # at the start of each row
    has_degree: bool
    first: int  # the number of the first vertex

    def neighbours(self, vertex: int, fields: list[str]) -> list[int] | None:
        """None if the row does not fit."""
        leading = self.has_vertex + self.has_degree
        cells = [cell for cell in fields[leading:] if cell != "-1"]
        if not all(is_count(cell) and len(cell) < 10 for cell in cells):
            return None
        found = [other for other in map(int, cells) if other >= self.first]
        expected = [str(vertex)] * self.has_vertex + [str(len(found))] * self.has_degree
        return found if fields[:leading] == expected and vertex not in found else None


def evidence(source: Source) -> Evidence:
    sample = list(islice(_rows(source), SAMPLE))
    if sample and len(sample[0]) == 2 and metis.evidence(source):
        return Evidence.NONE
    found = _found(source)
    if found is None or len(found[0]._labels) < 4:
        return Evidence.NONE
    graph, reading = found
    # Rows of two are an edge list too, and that of a small cycle may be mutual by chance.
    if all(len(fields) <= 2 for fields in sample):
        has_repeats = len(set(map(frozenset, sample))) < len(sample)
        return Evidence.POSSIBLE.given(len(graph._labels) > 5 or has_repeats)
    is_metis = reading == (1, False, False, 1) and sample[0][1:2] == [str(len(graph._ends))]
    return Evidence.SHAPE.given(not is_metis)


def read(source: Source) -> Iterator[Graph]:
    found = _found(source)
    if found is None:
        raise source.error(
            "expected row k to list the neighbours of vertex k, with each edge at both its ends"
        )
    yield found[0]


def _rows(source: Source) -> Iterator[list[str]]:
    lines = filter(is_content, map(str.strip, lines_of(source.text)))
    return filter(None, (_PUNCTUATION.sub(" ", line.partition(" #")[0]).split() for line in lines))


@once_per_source
def _found(source: Source) -> tuple[Graph, Reading] | None:
    sample = list(islice(_rows(source), SAMPLE))
    if not sample:
        return None
    top = sample[0]
    is_heading = not is_count(top[0])
    skips = [1] if is_heading else [0, 1] if len(top) < 3 else [0]
    for reading in map(Reading._make, product(skips, (True, False), (True, False), (0, 1))):
        if not _fits_the_sample(source, sample, reading):
            continue
        is_plain = reading.has_vertex and not reading.has_degree and not source.format
        if is_plain and adjacency_list.evidence(source) >= Evidence.SHAPE:
            return None
        graph = of_mutual_lists(_lists(_rows(source), reading), reading.first, source.name)
        if graph and (is_heading or not reading.skipped or top[0] == str(len(graph._labels))):
            return graph, reading
    return None


def _lists(rows: Iterable[list[str]], reading: Reading) -> list[list[int]]:
    """Empty if a row does not fit."""
    lists = []
    for vertex, fields in enumerate(islice(rows, reading.skipped, None), reading.first):
        if (neighbours := reading.neighbours(vertex, fields)) is None:
            return []
        lists.append(neighbours)
    return lists


def _fits_the_sample(source: Source, sample: list[list[str]], reading: Reading) -> bool:
    """Ask the neighbour that has the earliest row, which spares a large edge list the rest."""
    lists = dict(enumerate(_lists(sample, reading), reading.first))
    named = [(other, vertex) for vertex, each in lists.items() for other in each]
    if not named or any(v not in lists[other] for other, v in named if other in lists):
        return False
    other, vertex = min(named)
    if other in lists:
        return True
    if other > source.text.count("\n"):
        return False
    row = next(islice(_rows(source), reading.skipped + other - reading.first, None), None)
    return row is not None and vertex in (reading.neighbours(other, row) or ())
