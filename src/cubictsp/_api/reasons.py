"""Say why there is no tour, in the user's labels."""

from cubictsp._api.demands import outline
from cubictsp._api.question import Question
from cubictsp._api.refutation import TRY_ROUTE, Refuted, refuted_by
from cubictsp._api.rules import Rules
from cubictsp._api.survey import possible_ends
from cubictsp._kernel.obstacles import find_obstacle
from cubictsp._model.obstacle import Obstacle

EXHAUSTED = "exhausted search"


def why_no_tour(question: Question, obstacle: Obstacle | None) -> Refuted:
    """`obstacle` is what the run found in the question's problem, if anything."""
    rules = question.rules
    refuted = _refutation(question, obstacle)
    reason = refuted.reason
    if rules.ends is not None:
        claim = f"no path{_span(rules)} visits every vertex"
        reason = f"{reason}: {claim}" if reason == EXHAUSTED else f"{claim}: {reason}"
    refuted.reason = f"{reason}; {TRY_ROUTE}" if refuted.route_helps else reason
    return refuted


def _refutation(question: Question, obstacle: Obstacle | None) -> Refuted:
    rules = question.rules
    if rules.ends is not None or rules.graph.directed:
        try:
            possible_ends(rules)
        except Refuted as refuted:
            return refuted
        return Refuted(EXHAUSTED)
    if obstacle is not None and question.problems[0].n != rules.n:
        obstacle = find_obstacle(outline(rules)[0])
    if obstacle is None:
        return Refuted(EXHAUSTED)
    return refuted_by(obstacle, rules, question.origins[0])


def _span(rules: Rules) -> str:
    assert rules.ends is not None
    words = zip(("from", "to"), rules.ends, strict=True)
    return "".join(f" {word} {rules.labels.name(end)}" for word, end in words if end is not None)
