"""A table of whole numbers does not show that its rows are edges. See what else they may be.

Its first row may be a heading, its first column may number the rows, and the rows may be points.
The sign is the graph that each reading gives: chance would leave it with loops, repeats, pieces
and dead ends. If another reading is as natural as the plain one, the table is refused. If it is
only possible, a note names it.
"""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cubictsp._formats.edge_rows import EdgeRows
from cubictsp._formats.numbers import is_count, number
from cubictsp._formats.rows import SAMPLE, Table
from cubictsp._formats.tables.counts import TAKEN_AS_AN_EDGE
from cubictsp._formats.tables.lgl import may_be_a_star
from cubictsp._formats.tables.points import HOW_TO_GIVE_POINTS, IF_EDGES, IF_POINTS, POINTS_ADVICE
from cubictsp._model.errors import warn
from cubictsp._model.limits import MOST_COMPLETE
from cubictsp._model.matrices import of_mutual_lists


class TableShape:
    """The graph whose edges are some pairs of numbers."""

    def __init__(self, pairs: NDArray[np.int64]) -> None:
        self.pairs = pairs
        self.labels, ends, degrees = np.unique(pairs, return_inverse=True, return_counts=True)
        self._tails, self._heads = ends.reshape(-1, 2).T
        self.loops = int(np.count_nonzero(self._tails == self._heads))
        self.has_dead_ends = bool(degrees.min() < 2)
        self.has_gaps = bool(np.ptp(self.labels) >= len(self.labels))

    @cached_property
    def repeats(self) -> int:
        return len(self.pairs) - len(np.unique(self._keys(self._tails, self._heads)))

    @cached_property
    def reversals(self) -> int:
        """The rows that are also there backwards."""
        there, back = self._keys(self._tails, self._heads), self._keys(self._heads, self._tails)
        return int(np.count_nonzero(np.isin(there, back))) - self.loops

    @cached_property
    def pieces(self) -> int:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        entries = np.ones(len(self.pairs)), (self._tails, self._heads)
        return int(connected_components(coo_array(entries, 2 * self.labels.shape), False)[0])

    @property
    def is_mutual(self) -> bool:
        return self.reversals + self.loops == len(self.pairs)

    @property
    def flaws(self) -> int:
        repeats = self.repeats + (0 if self.is_mutual else self.reversals // 2)
        return self.loops + repeats + self.pieces - 1 + self.has_dead_ends

    def _keys(self, tails: NDArray[np.intp], heads: NDArray[np.intp]) -> NDArray[np.intp]:
        return tails * len(self.labels) + heads


def other_reading(
    table: Table, edges: EdgeRows, has_heading: bool
) -> tuple[str | None, str | None]:
    """For a table whose columns have no names and whose labels are integers.

    Returns any note, and any advice for the case that there is no tour.
    """
    rows = [fields for _, fields in table.sample]
    notes: list[str | None] = []
    if not has_heading:
        top = f"{(table.separator or ' ').join(rows[0])!r:.40}"
        notes += _counts_and_flag(rows[0], edges, top), _pandas_header(table, edges, top)
        notes.append(_lists_of_neighbours(table, rows))
    notes.append(_row_numbers(edges))
    if not _may_be_points(edges, len(rows[-1])):
        return next(filter(None, notes), None), None
    return next(filter(None, notes), "the rows are taken as edges, not as points"), IF_POINTS


def _shape(edges: EdgeRows) -> TableShape:
    return TableShape(np.array(edges.labels)[edges.ends])


def _counts_and_flag(first: list[str], edges: EdgeRows, top: str) -> str | None:
    """`n m 1` says that there are weights, as in METIS."""
    if first[1:2] != [str(len(edges) - 1)] or not re.fullmatch("0{0,2}1", " ".join(first[2:])):
        return None
    if not edges.labels[edges.ends[0, 0]] == len(np.unique(edges.ends[1:])) > 2:
        return None
    if np.count_nonzero(edges.ends == edges.ends[0, 1]) == 1 and len(edges) > len(edges.labels):
        cause = f"{top} could count the vertices and edges or be an edge; if it counts them"
        raise edges.error(f"{cause}, delete it{IF_EDGES}", 0)
    return f"{top} {TAKEN_AS_AN_EDGE}"


def _pandas_header(table: Table, edges: EdgeRows, top: str) -> str | None:
    """pandas heads columns without names `0,1,2`, and so begins many an edge list."""
    first, *rows = (fields for _, fields in table.sample)
    if table.separator is None or first != list(map(str, range(len(first)))) or len(rows) < 2:
        return None
    edge, rest = edges.ends[0], edges.ends[1:]
    is_repeat, is_reverse = ((rest == ends).all(axis=1).any() for ends in (edge, edge[::-1]))
    leaving, entering = (np.bincount(ends, minlength=len(edges.labels)) for ends in edges.ends.T)
    degrees = leaving + entering
    if not np.ptp(degrees) or (is_reverse and not is_repeat and (leaving == entering).all()):
        return None  # the graph is regular, or has each edge both ways
    has_dead_ends = degrees.min() < 2
    degrees[edge] -= 1
    without = degrees[degrees > 0]
    is_out_of_order = {"0", "1", "2"}.isdisjoint(rows[0][:2])
    is_odd = is_repeat or (is_reverse and not table.source.rows_are_arcs) or _is_unlike_two(rows)
    if without.min() < 2:  # the graph may need the row
        is_odd |= has_dead_ends and is_out_of_order
    else:
        is_odd |= has_dead_ends or is_out_of_order or not np.ptp(without)
        is_odd |= len(first) > 2 and 4 * sum(row[2:3] == ["2"] for row in rows) < len(rows)
    advice = f"if it is the header of pandas, put # before it{IF_EDGES}"
    if is_odd:
        raise edges.error(f"{top} could be a heading or an edge; {advice}", 0)
    if len(first) == 2:
        return f"{top} is taken as an edge; {advice.removesuffix(IF_EDGES)}"
    warn(f"{table.source.name}: {top} is taken as an edge; {advice}")
    return None


def _is_unlike_two(rows: list[list[str]]) -> bool:
    """Whether the writer of these weights would have written 2.0, or they are all far greater."""
    weights = ["".join(row[2:3]) for row in rows]
    if all("." in cell for cell in weights):
        return len(weights) > 7 or any(cell.endswith(".0") for cell in weights)
    return len(weights) > 7 and all((number(cell) or 0) > 10 for cell in weights)


def _row_numbers(edges: EdgeRows) -> str | None:
    """Rows `k u v` look like the rows `u v weight` of a cycle, or of a tree by its children."""
    m = len(edges)
    if m < 3 or len(edges.labels) < m or np.bincount(edges.ends[:, 0]).max() > 1:
        return None
    third = edges.integers(0)
    # Weights may take few values, but the two ends of edges take about as many.
    if third is None or 4 * len(np.unique(third)) < len(np.unique(edges.ends[:, 1])):
        return None
    plain = _shape(edges)
    if not (plain.has_dead_ends or plain.loops):
        return None
    numbered = TableShape(np.column_stack([plain.pairs[:, 1], third]))
    if len(numbered.labels) > m + 1:
        return None
    is_counted = plain.pairs[0, 0] in (0, 1) and (np.diff(plain.pairs[:, 0]) == 1).all()
    is_as_good = is_counted and m > 3 and numbered.flaws <= plain.flaws + m // 20
    is_path = (np.ptp(plain.pairs, axis=1) == 1).all()
    if numbered.flaws < plain.flaws or (is_as_good and not (numbered.has_gaps or is_path)):
        raise edges.source.error(
            "the first column could number the rows or name vertices; if it numbers them, add a "
            f"header row such as 'id from to'{IF_EDGES}. For points, {HOW_TO_GIVE_POINTS}"
        )
    note = "column 1 is taken as vertices; if it numbers the rows, add the header 'id from to'"
    return note if is_as_good else None


def _may_be_points(edges: EdgeRows, width: int) -> bool:
    """Vertices mostly have no loops, and no gaps in their numbers. Coordinates may have both."""
    tails, heads = edges.ends.T
    if not 3 < len(edges) <= MOST_COMPLETE or width > 3 or (width == 2 and (tails < heads).all()):
        return False
    shape = _shape(edges)
    if width == 3 and not (np.diff(shape.pairs[:, 0]) == 1).all():  # else they may be `k x y`
        return False
    if not (shape.has_gaps or shape.loops):
        if width == 3:  # a path or a tree by its children has dead ends too
            return shape.has_dead_ends and bool((tails < heads).any() and (tails > heads).any())
        has_repeats = shape.reversals and not (shape.is_mutual or edges.source.rows_are_arcs)
        return bool(has_repeats) or len(edges) < len(edges.labels) - 1
    is_scattered = shape.has_gaps and shape.has_dead_ends and shape.pieces > 1
    is_crowded = width == 2 and shape.loops + shape.has_gaps > 1 and shape.reversals
    if shape.is_mutual:  # as a full grid of points is, but also a list of each edge both ways
        is_crowded = is_crowded and len(edges) == len(edges.labels) ** 2
    if is_scattered or (is_crowded and not (shape.repeats or edges.source.rows_are_arcs)):
        raise edges.source.error(POINTS_ADVICE + IF_EDGES)
    return shape.flaws > 0


def _lists_of_neighbours(table: Table, rows: list[list[str]]) -> str | None:
    """A few tables are both a star or a short cycle, and lists of neighbours."""
    note = "the rows are taken as edges; if they list neighbours, say --format "
    if may_be_a_star(table.source):
        return note + "lgl"
    cells = [cell for row in rows for cell in row]
    if not 2 < len(rows) < SAMPLE or not all(is_count(cell) and len(cell) < 4 for cell in cells):
        return None
    lists = [list(map(int, row)) for row in rows]
    if len(rows) == 3 and all(sorted(row) == sorted(each[0] for each in lists) for row in lists):
        return note + "adjlist"
    is_mutual = len(rows) > 3 and any(of_mutual_lists(lists, first) for first in (0, 1))
    return note + "neighbours" if is_mutual else None
