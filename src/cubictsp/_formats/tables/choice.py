"""Tell the three kinds of table apart."""

import re
from collections.abc import Iterator
from itertools import islice

from cubictsp._formats.rows import SAMPLE, Table, lines_of, most
from cubictsp._formats.source import Source
from cubictsp._formats.tables import adjacency_list, edge_list, matrix
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    lines = list(islice(filter(str.strip, lines_of(source.text)), SAMPLE))
    try:
        yield from _graphs(source)
    except InputError:
        if most([len(re.findall(r"\b[A-Za-z]+ ", line)) > 4 for line in lines]):
            raise source.error("this is prose, not a graph in a known format") from None
        raise


def _graphs(source: Source) -> Iterator[Graph]:
    if adjacency_list.has_colons(source):
        yield from adjacency_list.read(source)
        return
    table = Table(source)
    if matrix.is_matrix(table):
        yield matrix.graph_of(table)
    elif adjacency_list.is_adjacency_list(table):
        yield adjacency_list.graph_of(source, adjacency_list.body_of(table))
    else:
        yield edge_list.graph_of(table)
