"""From what a run established to a `Result` in the user's terms."""

import time
from dataclasses import replace
from typing import Any

from cubictsp._api.question import Question
from cubictsp._api.reasons import why_no_tour
from cubictsp._api.scale import PRECISION, Scale
from cubictsp._api.witness import total, walk_along
from cubictsp._model.result import Result, Status
from cubictsp._running import Outcome


def answer(question: Question, scale: Scale, outcome: Outcome, began: float) -> Result:
    if outcome.tour is not None:
        result = _with_tour(question, scale, outcome)
    elif outcome.finished:
        reason, culprits = why_no_tour(question, outcome.obstacle)
        result = Result(Status.INFEASIBLE, reason=reason, _culprits=culprits)
    else:
        bound = scale.bound_to_user(outcome.bound)
        result = Result(Status.UNKNOWN, bound=bound, reason=str(outcome.stop))
    stats: dict[str, Any] = {"seconds": time.monotonic() - began, "engine": outcome.engine}
    return replace(result, stats={**stats, "nodes": 0, "leaves": 0, **outcome.counters})


def _with_tour(question: Question, scale: Scale, outcome: Outcome) -> Result:
    assert outcome.tour is not None
    rules = question.rules
    walk = walk_along(rules, question.edges_of(outcome.tour, outcome.alternative))
    tour = rules.labels.of(walk.vertices)
    weights = rules.weights[walk.edges]
    cost = total(weights)
    bound = scale.bound_to_user(outcome.bound)
    is_exact = outcome.finished and scale.is_exact_near(cost)
    # A sum of floats may fall on the wrong side of the bound by its last bit.
    is_tight = is_exact or (bound > cost) != (scale.numerator < 0)
    result = Result(
        Status.OPTIMAL if outcome.finished else Status.FEASIBLE,
        cost=cost,
        bound=cost if is_tight else bound,
        tour=tour,
        edges=list(
            zip(tour, tour[1:] + tour[:1] if rules.ends is None else tour[1:], strict=False)
        ),
        reason=None if outcome.finished else str(outcome.stop),
        _step_weights=weights,
    )
    if outcome.finished and (result.gap or 0.0) > PRECISION:
        raise rules.graph._error(
            f"the weights are spread too widely to prove a cost near {cost} within a relative "
            f"{PRECISION}; round them, or use inf for an edge that is not to be used"
        )
    return result
