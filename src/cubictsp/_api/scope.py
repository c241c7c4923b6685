"""Which graphs are taken: by the default method, and by the paper's algorithms and their proof."""

import numpy as np

from cubictsp._api.rules import Rules
from cubictsp._model.limits import MOST_COMPLETE

# Of a graph with more edges than the largest complete one that is taken.
MOST_MEAN_DEGREE = 100


def check_scope(rules: Rules, method: str) -> None:
    if method != "auto":
        require_cubic(rules, f"the method {method}")
    m = np.count_nonzero(rules.allowed)
    entries = m if rules.graph.directed else 2 * m  # of the graph's matrix
    most = max(MOST_COMPLETE * (MOST_COMPLETE - 1), MOST_MEAN_DEGREE * rules.n)
    if entries > most and rules.n > MOST_COMPLETE:
        raise rules.graph._error(
            f"the graph is dense, with {rules.graph._size(',')}; cubictsp is made for sparse "
            f"graphs, and takes dense ones up to {MOST_COMPLETE:,} vertices; use LKH for a good "
            "tour, or Concorde for a proof"
        )


def require_cubic(rules: Rules, user: str) -> None:
    """Refuse what the paper does not cover. `user` names what needs that, such as "audit"."""
    if rules.is_cubic:
        return
    if rules.graph.directed:
        raise rules.graph._error(
            f"the graph is directed, and {user} takes only undirected graphs, as the paper does; "
            "the default method of solve takes arcs"
        )
    counts = rules.degrees
    crowded = np.flatnonzero(counts > 3)
    others = f" (it is one of {len(crowded):,} such vertices)" if len(crowded) > 1 else ""
    raise rules.graph._error(
        f"vertex {rules.graph._labels[crowded[0]]!r} has degree {counts[crowded[0]]}{others}; "
        f"{user} takes only graphs of maximum degree 3, as the paper does; "
        "the default method of solve takes any degree"
    )
