"""The shortest walk through some stops, which may pass a place more than once."""

import math
import os
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from cubictsp._api.answer import Answer
from cubictsp._api.limits import Limits, read_limits
from cubictsp._api.plan import plan_route
from cubictsp._api.refutation import Refuted
from cubictsp._api.rules import Edges, Rules, read_rules
from cubictsp._api.scale import chained, scale_weights
from cubictsp._api.stops import checked_network, read_stops
from cubictsp._api.task import Task
from cubictsp._api.witness import walk_through
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import warn
from cubictsp._model.result import Pair, Progress, Result
from cubictsp._model.route_problem import OneWayProblem
from cubictsp._running import Interrupted, Outcome, Stop, find_cheapest
from cubictsp._running.monitor import PROGRESS_SECONDS

_MAY_NOT_END = (
    "with one-way streets, so many stops get a proved gap but seldom a proof, and the search goes "
    "on until it is stopped; give a gap or a time limit"
)


def route(
    graph: Any,
    *,
    weight: str | None = DEFAULT_WEIGHT,
    stops: Iterable[Hashable] | None = None,
    start: Hashable = None,
    ends: Pair | None = None,
    forbid: Iterable[Pair] = (),
    time_limit: float | None = None,
    gap: float = 0.0,
    memory_limit: int | str | None = None,
    workers: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> Result:
    """Find the shortest walk that visits every stop. It may repeat vertices and edges.

    `Result.tour` is the walk, vertex by vertex; the step that closes it is implied. Stops that
    cannot reach one another are "infeasible". The other arguments are those of `solve`.

    Args:
        stops: The vertices to visit; by default all. `start` and given `ends` count as stops.
        ends: `(s, t)` asks for a walk from s to t, and None in place of either leaves it free.

    Raises:
        InputError: The graph or an argument cannot be used, or a weight is negative.
        KeyboardInterrupt: On Ctrl-C. Its `result` is the best so far, or None before the search.

    >>> from cubictsp import route
    >>> fork = [("a", "b", 1), ("b", "c", 2), ("b", "d", 4)]
    >>> route(fork)
    Result(status='optimal', cost=14, tour=['a', 'b', 'c', 'b', 'd', 'b'])
    >>> route(fork, stops=["c", "d"], ends=("a", None)).tour
    ['a', 'b', 'c', 'b', 'd']
    """
    limits = read_limits(
        time_limit=time_limit,
        gap=gap,
        memory_limit=memory_limit,
        workers=workers,
        seed=seed,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
    )
    run = None
    try:
        rules = read_rules(graph, weight=weight, forbid=forbid, start=start, ends=ends)
        run = _Routing(rules, stops, limits)
        run.go()
        return run.result()
    except KeyboardInterrupt:
        interrupt: Any = KeyboardInterrupt()
        interrupt.result = None if run is None else run.result()
        raise interrupt from None


class _Stopped(Exception):
    """Before the last task has begun."""

    def __init__(self, stop: Stop | None) -> None:
        self.stop = stop


def _without_search(stop: Stop | None, engine: str | None = None) -> Outcome:
    return Outcome(stop is None, stop, None, 0, None, 0, 0, engine, {}, None)


class _Routing:
    """Works through a plan. `result` holds at any moment, so an interrupt may strike anywhere."""

    def __init__(self, rules: Rules, stops: Any, limits: Limits) -> None:
        self._rules, self._limits = rules, limits
        self._stops = read_stops(rules, stops)
        self._show_at = limits.began + PROGRESS_SECONDS
        self._refuted: Refuted | None = None
        self._outcome = _without_search(Stop.INTERRUPT)
        self._counters: Counter[str] = Counter()
        self._edges: list[Edges] = []  # of the network, for all but the last task
        self._last: Task | None = None
        try:
            self._network, self._origin, self._unit = checked_network(rules, self._stops)
            self._scale = self._unit
        except Refuted as refuted:
            self._refuted, self._outcome = refuted, _without_search(None, "obstacle")

    def go(self) -> None:
        if self._refuted is not None:
            return
        try:
            certain, tasks = plan_route(self._network, self._unit, self._poll)
            self._edges.append(certain)
            settled = sum(self._network.lengths[certain].tolist())
            for task in tasks[:-1]:
                settled += self._solve_quickly(task)
        except _Stopped as stopped:
            self._outcome = _without_search(stopped.stop)
            return
        self._last = tasks[-1] if tasks else None
        inner = tasks[-1].scale if tasks else scale_weights(np.zeros(0, np.int64), 0, False)
        self._scale = chained(inner, settled, self._unit)
        if self._last is None:
            self._outcome = _without_search(None, "presolve")
            return
        has_no_limit = not self._limits.gap and self._limits.options.deadline is None
        if has_no_limit and isinstance(self._last.problems[0], OneWayProblem):
            warn(_MAY_NOT_END)
        try:
            self._outcome = find_cheapest(self._last.problems, self._limits.with_costs(self._scale))
        except Interrupted as interrupted:
            self._outcome = interrupted.outcome
            raise

    def _solve_quickly(self, task: Task) -> int:
        """Returns a bound on the length of its part, which is tight but for rounding."""
        options = self._limits.options._replace(
            tolerance=task.scale.tolerance,
            workers=1,
            progress=lambda _: self._is_cancelled(),
            checkpoint=None,
            client=None,
        )
        outcome = find_cheapest(task.problems, options)
        if not outcome.finished:
            raise _Stopped(outcome.stop)
        assert outcome.tour is not None
        self._edges.append(task.edges_of(outcome.tour, outcome.alternative))
        self._counters.update(outcome.counters)
        return math.floor(task.scale.to_user(outcome.bound))

    def _poll(self) -> None:
        if self._limits.is_past_deadline():
            raise _Stopped(Stop.TIME)
        if self._is_cancelled():
            raise _Stopped(Stop.CALLBACK)

    def _is_cancelled(self) -> bool:
        if (now := time.monotonic()) < self._show_at:
            return False
        self._show_at = now + PROGRESS_SECONDS
        return self._limits.show()

    def result(self) -> Result:
        outcome, counters = self._outcome, self._counters.copy()
        counters.update(outcome.counters)
        answer = Answer(
            self._rules, replace(outcome, counters=counters), self._limits.began, self._stops
        )
        if self._refuted is not None:
            return answer.infeasible(self._refuted)
        if not outcome.finished and outcome.tour is None:
            return answer.unknown(self._scale)
        edges = self._edges.copy()
        if self._last is not None and outcome.tour is not None:
            edges.append(self._last.edges_of(outcome.tour, outcome.alternative))
        walk = walk_through(self._rules, self._stops, self._origin[np.concatenate(edges)])
        return answer.with_walk(walk, self._scale)
