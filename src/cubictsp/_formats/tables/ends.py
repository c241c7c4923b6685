"""Which two columns of an edge list hold the ends of the edges."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, islice

from cubictsp._formats.numbers import count_up, is_number
from cubictsp._model.column_names import is_identifier, is_measure, words_of

_MARKS = [
    *(("from", "to"), ("source", "target"), ("source", "destination"), ("source", "dest")),
    *(("source", "sink"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg")),
    *(("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("tail", "head")),
    *(("start", "end"), ("begin", "end"), ("start", "finish"), ("departure", "arrival")),
    *(("von", "nach"), ("van", "naar"), ("origen", "destino"), ("origem", "destino")),
    *(("init", "term"), ("inlet", "outlet"), ("desde", "hasta"), ("départ", "arrivée")),
    *(("upstream", "downstream"), ("parent", "child"), ("first", "second"), ("ego", "alter")),
    *(("sender", "receiver"), ("start", "ziel"), ("depart", "arrive")),
    *(("u", "v"), ("i", "j")),
]
_NUMBERED = [("1", "2"), ("0", "1"), ("a", "b"), ("f", "t")]  # these need a word beside them
_FIRSTS, _SECONDS = ({*marks} - {*"uvij"} for marks in zip(*_MARKS, strict=True))
_PART = r"(?:node|vertex|city|point|atom|id|name|label|index)*"
_VERTICES = [("node",), ("vertex",), ("city",)]
_PLACES = frozenset(["x", "y", "z", "lat", "lon", "lng", "long", "latitude", "longitude"])
_PLACES |= {"easting", "northing", "coord", "coordinate", "xcoord", "ycoord"}
_NO_VERTICES = _PLACES | {"date", "year", "elevation", "elev", "height", "level", "valid"}


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are named alike but for "from" and "to" or the like."""
    words = [_words(name) for name in names]
    places = {each: at for at, each in reversed(list(enumerate(words)))}
    pairs = []
    for at, each in enumerate(words):
        for first, second in _MARKS + _NUMBERED * (len(each) > 1):
            if first in each:
                other = places.get(tuple(second if word == first else word for word in each))
                pairs += [] if other is None else [(at, other)]
    return pairs


def named_ends(names: Sequence[str], rows: Sequence[Sequence[object]] = ()) -> list[int]:
    """The two columns, or none. Among several pairs, one whose `rows` share vertices goes first."""

    def may_name_vertices(at: int) -> bool:
        return _NO_VERTICES.isdisjoint(words_of(names[at])) and not is_measure(names[at])

    def share_no_vertex(pair: tuple[int, int]) -> bool:
        first, second = ({row[at] for row in rows if at < len(row)} for at in pair)
        return first.isdisjoint(second)

    if pairs := [pair for pair in end_pairs(names) if may_name_vertices(pair[0])]:
        return list(min(pairs, key=share_no_vertex))
    words = [_words(name) if may_name_vertices(at) else () for at, name in enumerate(names)]
    for at, each in enumerate(words):
        partners = [("neighbor",), ("neighbour",)] * (each in _VERTICES) + [("next", *each)]
        for other in filter(words.__contains__, partners if each else ()):
            return [at, words.index(other)]
    firsts, seconds = (
        [at for at, each in enumerate(words) if not marks.isdisjoint(each[:1] + each[-1:])]
        for marks in (_FIRSTS, _SECONDS)
    )
    return [firsts[0], seconds[0]] if firsts and seconds and firsts[0] != seconds[0] else []


def unnamed_ends(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int] | None:
    """Where no names pair up: the first two columns that can be the ends. None for points."""
    # In `id,next,km` the first column is a vertex, and so it is in pandas's `,,0`.
    is_other = is_identifier(names[0]) and any(names[:2]) and not is_measure("".join(names[2:3]))
    first = int(len(names) > 2 and (is_other or (len(names[0]) > 1 and is_measure(names[0]))))
    pairs = [[(*row[at : at + 2], "", "")[:2] for row in rows] for at in range(len(names) - 1)]
    if not share_vertices(pairs[first]):
        for at, cells in enumerate(pairs):
            are_free = not any(is_measure(n) or is_coordinate(n) for n in names[at : at + 2])
            is_simple = len(set(cells)) == len(cells) > 3 and all(u != v for u, v in cells)
            if at > first and are_free and is_simple and hang_together(cells):
                return [at, at + 1]
    if not name_coordinates(names):
        return [first, first + 1]
    degrees = Counter(chain.from_iterable(pairs[first]))
    if not any(map(is_coordinate, names[first : first + 2])):
        return [first, first + 1] if max(degrees.values(), default=2) > 1 else None
    # Columns named x and y may hold vertices all the same: names, or numbers that make a graph.
    if not {*names[:2]} <= {"x", "y"}:
        return None
    is_named = not all(map(is_number, degrees))
    has_no_gaps = count_up(sorted(degrees, key=lambda name: (len(name), name)) or ["0"])
    is_plain = len(degrees) <= len(rows) + 1 and all(u != v for u, v in pairs[first])
    has_no_dead_ends = len(rows) > 4 and min(degrees.values()) > 1
    return [0, 1] if is_named or (is_plain and (has_no_gaps or has_no_dead_ends)) else None


def hang_together(pairs: Sequence[Sequence[Hashable]]) -> bool:
    """Whether two columns that nothing names as the ends show themselves to be.

    Vertex numbers and weights may share values by chance. That leaves loops, or the table is short.
    """
    degrees = Counter(chain.from_iterable(pairs))
    are_names = not any(is_number(str(name)) for name in degrees)
    if not are_names and 100 * sum(u == v for u, v in pairs) > len(pairs):
        return False
    if min(degrees.values()) > 1 and len({u for u, _ in pairs} & {v for _, v in pairs}) > 1:
        return True
    return (are_names or len(pairs) > 20) and share_vertices(pairs)


def share_vertices(pairs: Sequence[Sequence[Hashable]]) -> bool:
    """Whether many of the first things are second things too, as the ends of edges are."""
    firsts, seconds = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    return 3 * len(firsts & seconds) >= max(len(firsts), len(seconds))


def name_coordinates(names: Iterable[object]) -> bool:
    """Whether there are two axes among the names. R's X1 and X2 are none."""
    axes = {tuple(words_of(name)) for name in islice(names, 100) if is_coordinate(str(name))}
    return len(axes) > 1


def lacks_an_end(names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether one of two columns is named as an end, and the other holds something else."""
    marked = [not {"from", "to", "source", "target"}.isdisjoint(words_of(name)) for name in names]
    return sum(marked) == 1 and {row[0] for row in rows}.isdisjoint(row[1] for row in rows)


def is_coordinate(name: str) -> bool:
    return not _PLACES.isdisjoint(words_of(name)) and not is_measure(name)


def _words(name: str) -> tuple[str, ...]:
    """`FromNodeId`, `fromnode`, `node1` and `NODEA` each have a word for the end."""
    if not any(map(str.isalpha, name)):
        return ()
    words = [*words_of(name), *re.findall(r"\d+", name)]
    if len(words) == 1 and len(words[0]) > 4:
        mark = "from|to|source|target|src|dst|dest|start|end|origin|[abftuvij]"
        if match := re.fullmatch(f"({_PART})({mark})({_PART})", words[0]):
            words = list(filter(None, match.groups()))
    return tuple(words)
