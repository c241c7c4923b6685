"""The cheapest tour."""

import os
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from cubictsp._api.answer import Answer
from cubictsp._api.limits import Limits, read_limits
from cubictsp._api.question import Question, ask
from cubictsp._api.reasons import why_no_tour
from cubictsp._api.rules import read_rules
from cubictsp._api.scale import Scale, scale_weights
from cubictsp._api.scope import check_scope
from cubictsp._api.witness import walk_along
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import warn
from cubictsp._model.result import Pair, Progress, Result
from cubictsp._running import Interrupted, Outcome, find_cheapest


def solve(
    graph: Any,
    *,
    weight: str | None = DEFAULT_WEIGHT,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    start: Hashable = None,
    ends: Pair | None = None,
    maximize: bool = False,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 0.0,
    memory_limit: int | str | None = None,
    workers: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> Result:
    """Find the cheapest tour of a graph, or prove that there is none.

    Args:
        graph: A `Graph`, a path, edges as `(u, v)` or `(u, v, weight)`, a networkx graph, or a
            SciPy or NumPy matrix. It may be directed, and is never changed.
        weight: The name of the weights; None to take any tour.
        force: Pairs `(u, v)` that the tour must use; arcs, if the graph is directed.
        forbid: Pairs `(u, v)` that it must avoid.
        start: The vertex at which `Result.tour` begins.
        ends: `(s, t)` asks for a Hamiltonian path from s to t instead of a cycle. None in
            place of s or t leaves that end free.
        maximize: Find the dearest tour.
        method: "auto"; "circuit" for Xiao and Nagamochi's O*(1.2312^n) algorithm with nothing
            added; "simple" for their O*(1.260^n) algorithm. These two take only undirected
            graphs of maximum degree 3.
        time_limit: Stop after this many seconds.
        gap: Stop once the tour is proved to be within this share of the best; 0.01 is 1%.
        memory_limit: Bytes for the engines' tables, or a size such as "500M".
        workers: Threads to use; -1 for all cores.
        seed: With one worker, the same seed gives the same tour.
        progress: Called now and then with a `Progress`; a true result stops the run.
        checkpoint: A file in which to save the run, and from which to resume it.
        client: A `dask.distributed.Client` on whose workers to search.

    Raises:
        InputError: The graph or an argument cannot be used. A graph without a tour is no error.
        KeyboardInterrupt: On Ctrl-C. Its `result` is the best so far, or None before the search.

    >>> from cubictsp import solve
    >>> square = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4), ("a", "c", 10)]
    >>> solve(square)
    Result(status='optimal', cost=10, tour=['a', 'b', 'c', 'd'])
    >>> solve(square, ends=("b", "d")).cost
    14
    """
    limits = read_limits(
        method=method,
        time_limit=time_limit,
        gap=gap,
        memory_limit=memory_limit,
        workers=workers,
        seed=seed,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
    )
    outcome = None
    try:
        rules = read_rules(graph, weight=weight, force=force, forbid=forbid, start=start, ends=ends)
        check_scope(rules, method)  # before the weights, which take longer
        weights = rules.weights[rules.allowed]
        scale = scale_weights(weights, rules.length, bool(maximize), may_cap=not rules.is_cubic)
        question = ask(rules, scale.weights, method)
        outcome = find_cheapest(question.problems, limits.with_costs(scale))
        result = _result(question, scale, outcome, limits)
    except KeyboardInterrupt as caught:
        outcome = caught.outcome if isinstance(caught, Interrupted) else outcome
        interrupt: Any = KeyboardInterrupt()
        interrupt.result = None if outcome is None else _result(question, scale, outcome, limits)
        raise interrupt from None
    if result._note is not None:
        warn(result._note)
    return result


def _result(question: Question, scale: Scale, outcome: Outcome, limits: Limits) -> Result:
    answer = Answer(question.rules, outcome, limits.began)
    if outcome.tour is not None:
        edges = question.edges_of(outcome.tour, outcome.alternative)
        return answer.with_walk(walk_along(question.rules, edges), scale)
    if outcome.finished:
        return answer.infeasible(why_no_tour(question, outcome.obstacle))
    return answer.unknown(scale)
