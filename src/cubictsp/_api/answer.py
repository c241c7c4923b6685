"""From what a run established to a `Result` in the user's terms."""

import time
from collections.abc import Callable
from functools import partial

from cubictsp._api.hints import with_hints
from cubictsp._api.refutation import Refuted
from cubictsp._api.rules import Numbers, Rules
from cubictsp._api.scale import Scale
from cubictsp._api.stand_in import note_on
from cubictsp._api.witness import Walk, total
from cubictsp._model.result import Asked, Result, Status
from cubictsp._running import Outcome


class Answer:
    """The kinds of `Result` for a run that has ended. Only a route has `stops`."""

    def __init__(
        self, rules: Rules, outcome: Outcome, began: float, stops: Numbers | None = None
    ) -> None:
        self._rules, self._outcome, self._is_route = rules, outcome, stops is not None
        some = None if stops is None or len(stops) == rules.n else tuple(rules.labels.of(stops))
        asked = Asked(rules.weight, rules.graph.directed, rules.ends is None, self._is_route, some)
        stats = {"seconds": time.monotonic() - began, "engine": outcome.engine}
        stats |= {"nodes": 0, "leaves": 0, **outcome.counters}
        self._result: Callable[..., Result] = partial(Result, stats=stats, _asked=asked)

    def unknown(self, scale: Scale) -> Result:
        bound = scale.bound_to_user(self._outcome.bound)
        return self._result(Status.UNKNOWN, bound=bound, reason=str(self._outcome.stop))

    def infeasible(self, refuted: Refuted) -> Result:
        rules, culprits = self._rules, refuted.culprits(self._rules)
        is_cycle = rules.ends is None and not self._is_route
        reason = with_hints(refuted.reason, rules.graph, culprits.vertices, not is_cycle)
        return self._result(Status.INFEASIBLE, reason=reason, _culprits=culprits)

    def with_walk(self, walk: Walk, scale: Scale) -> Result:
        rules, outcome = self._rules, self._outcome
        tour, weights = rules.labels.of(walk.vertices), rules.weights[walk.edges]
        cost, bound = total(weights), scale.bound_to_user(outcome.bound)
        is_exact, maximize = outcome.finished and scale.is_exact_near(cost), scale.numerator < 0
        # A sum of floats may fall on the wrong side of the bound by its last bit.
        is_tight = is_exact or (bound > cost) != maximize
        result = self._result(
            Status.OPTIMAL if outcome.finished else Status.FEASIBLE,
            cost=cost,
            bound=cost if is_tight else bound,
            tour=tour,
            edges=list(zip(tour, (tour[1:] + tour[:1])[: len(walk.edges)], strict=False)),
            reason=None if outcome.finished else str(outcome.stop),
            _step_weights=weights,
            _step_edges=walk.edges,
            _note=None if maximize or self._is_route else note_on(rules, weights),
        )
        if outcome.finished and (result.gap or 0.0) > scale.precision:
            raise rules.graph._error(
                f"the weights are spread too widely to prove a cost near {cost} within a relative "
                f"{scale.precision}; round them, or use inf for an edge that is not to be used"
            )
        return result
