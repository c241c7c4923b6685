"""Every tour, one at a time."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from cubictsp._api.limits import Limits, read_limits
from cubictsp._api.question import Question, ask
from cubictsp._api.rules import read_rules
from cubictsp._api.witness import walk_along
from cubictsp._engines.walk import list_tours
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import LimitReached
from cubictsp._model.problem import Problem, Tour
from cubictsp._model.result import Pair
from cubictsp._running import Stop, find_cheapest


def tours(
    graph: Any,
    *,
    weight: str | None = DEFAULT_WEIGHT,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    start: Hashable = None,
    ends: Pair | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Iterator[list[Hashable]]:
    """List the tours lazily, each once, as lists of vertices, in no particular order.

    The arguments are those of `solve`. Weights matter only where `inf` removes an edge. Tours
    that differ only in a choice among parallel edges are distinct, and give equal lists.

    Raises:
        InputError: At once, if the graph or an argument cannot be used.
        LimitReached: While iterating, if the time limit passes before the last tour.

    >>> import networkx as nx
    >>> from cubictsp import tours
    >>> sorted(tours(nx.complete_graph(4)))
    [[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3]]
    """
    limits = read_limits(time_limit=time_limit, seed=seed)
    rules = read_rules(graph, weight=weight, force=force, forbid=forbid, start=start, ends=ends)
    return _listed(ask(rules), limits)


def _listed(question: Question, limits: Limits) -> Iterator[list[Hashable]]:
    def check_time() -> None:
        if limits.is_past_deadline():
            raise _cut_short(Stop.TIME)

    def find(part: Problem) -> Tour | None:
        outcome = find_cheapest([part], limits.options)
        if not outcome.finished:
            raise _cut_short(outcome.stop)
        return outcome.tour

    rules = question.rules
    for alternative, problem in enumerate(question.problems):
        for tour in list_tours(problem, find=find, poll=check_time):
            yield rules.labels.of(walk_along(rules, question.edges_of(tour, alternative)).vertices)


def _cut_short(stop: Stop | None) -> LimitReached:
    return LimitReached(f"the list of tours is not complete: {stop}")
