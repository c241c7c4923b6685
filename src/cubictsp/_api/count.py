"""The number of tours."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from cubictsp._api.limits import read_limits
from cubictsp._api.question import ask
from cubictsp._api.rules import read_rules
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import LimitReached
from cubictsp._model.result import Pair, Progress
from cubictsp._running import count_tours


def count(
    graph: Any,
    *,
    weight: str | None = DEFAULT_WEIGHT,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    ends: Pair | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    workers: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> int:
    """Count the tours exactly. A tour is a set of edges, so an undirected one counts once.

    The arguments are those of `solve`. Weights matter only where `inf` removes an edge.

    Raises:
        InputError: The graph or an argument cannot be used.
        LimitReached: A limit or the `progress` callback stopped the count.

    >>> import networkx as nx
    >>> from cubictsp import count
    >>> count(nx.dodecahedral_graph())
    30
    """
    limits = read_limits(
        time_limit=time_limit,
        memory_limit=memory_limit,
        workers=workers,
        seed=seed,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
    )
    question = ask(read_rules(graph, weight=weight, force=force, forbid=forbid, ends=ends))
    outcome = count_tours(
        question.problems, limits.options._replace(progress=lambda _: limits.show())
    )
    if not outcome.finished:
        raise LimitReached(f"the count is not complete: {outcome.stop}")
    return outcome.count
