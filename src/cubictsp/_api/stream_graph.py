"""Decide one graph of a stream with all the engines."""

from threading import Event

import numpy as np

from cubictsp._api.demands import read_demands
from cubictsp._api.limits import read_limits
from cubictsp._api.question import Question, ask
from cubictsp._api.rules import Edges, read_rules
from cubictsp._api.witness import walk_along
from cubictsp._formats import planar_code
from cubictsp._formats.graph6 import graph_of_line
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._running import Options, find_cheapest
from cubictsp._streams.query import Query
from cubictsp._streams.quick import Verdict
from cubictsp._streams.reading import Batch


def decide_graph(
    single: Batch, name: str, query: Query, time_limit: float | None, closed: Event
) -> Verdict:
    """Seek a tour, and then one more for each edge that no tour so far has served."""
    options = read_limits(time_limit=time_limit).options._replace(
        progress=lambda _: closed.is_set()
    )
    graph = _graph_of(single, f"{name}, {single.place}")
    rules = read_rules(graph, weight=None, force=query.force, forbid=query.forbid, ends=query.ends)
    question, wanted = ask(rules), query.every_edge == "used"
    waiting = rules.allowed & ~read_demands(rules).forced & (query.every_edge is not None)
    tested = -1
    while not closed.is_set():
        edges = _seek(question, tested, wanted, options)
        if isinstance(edges, Verdict):
            return edges
        walk_along(rules, edges)
        waiting &= np.isin(np.arange(len(waiting)), edges) != wanted
        if not waiting.any():
            return Verdict.YES
        tested = int(waiting.argmax())
    return Verdict.UNDECIDED


def _graph_of(single: Batch, place: str) -> Graph:
    [record] = single.records
    if not single.is_planar:
        graph = graph_of_line(record, place)
        assert graph is not None
        return graph
    try:
        n, ends = planar_code.decode(record)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    return Graph._of(range(1, n + 1), ends, _source=place)


def _seek(question: Question, tested: int, wanted: bool, options: Options) -> Edges | Verdict:
    """The edges of a tour that has the tested edge, or lacks it; -1 tests none."""
    parts = []
    for number, origin in enumerate(question.origins):
        edge = np.flatnonzero(origin == tested)
        if len(edge) or not wanted or tested < 0:
            force, forbid = (edge, edge[:0]) if wanted else (edge[:0], edge)
            parts.append((number, *question.problems[number].restricted(force, forbid)))
    outcome = find_cheapest([problem for _, problem, _ in parts], options)
    if outcome.tour is None:
        return Verdict.NO if outcome.finished else Verdict.UNDECIDED
    number, _, kept = parts[outcome.alternative]
    return question.edges_of(kept[outcome.tour], number)
