"""Tell apart the three kinds of plain table: matrix, adjacency list and edge list."""

from collections.abc import Iterator

from cubictsp._formats import adjacency_list, edge_list, matrix
from cubictsp._formats.rows import Table
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph


def read(source: Source) -> Iterator[Graph]:
    if adjacency_list.has_colons(source):
        yield from adjacency_list.read(source)
        return
    table = Table(source)
    if matrix.is_matrix(table):
        yield matrix.graph_of(table)
    elif adjacency_list.is_adjacency_list(table):
        yield adjacency_list.graph_of(source, iter(table))
    else:
        yield edge_list.graph_of(table)
