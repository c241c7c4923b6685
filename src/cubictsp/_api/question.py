"""From the user's rules to the problems that the engines take.

In general that is one problem, made by `transforms`. A cubic graph is kept cubic where it can be,
for the paper's search and its guarantee. The edge that closes a path would be the fourth at an end
of degree 3, so such an end gives two cases: the path leaves by one of its first two edges, or by
the third. The cases share no path, and there are at most four for two ends. A forced pair of
parallel edges needs nothing there: at degree 3, every tour uses one of them anyway.

Checkpoints hold a hash of the problems, so those of a cubic question must never change.
"""

from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from cubictsp._api import transforms
from cubictsp._api.demands import Demands, joins_ends, read_demands
from cubictsp._api.refutation import Refuted
from cubictsp._api.rules import Edges, Mask, Rules
from cubictsp._api.scope import check_scope
from cubictsp._api.survey import possible_ends
from cubictsp._model.problem import LongArray, Problem, Tour

# The paper's methods take free ends as one question for each choice of ends, up to this many.
MOST_CHOICES = 300


class Question(NamedTuple):
    """Problems whose tours, all together, are those that the rules admit, each once."""

    rules: Rules
    problems: list[Problem]  # none if it is plain that there is no tour
    origins: list[Edges]  # of each problem's first edges; the others were added

    def edges_of(self, tour: Tour, alternative: int) -> Edges:
        origin = self.origins[alternative]
        return origin[tour[tour < len(origin)]]


def ask(rules: Rules, weights: LongArray | None = None, method: str = "auto") -> Question:
    """`weights` has one entry for each allowed edge; without it every weight is 0."""
    check_scope(rules, method)
    kept = np.flatnonzero(rules.allowed)
    ends = rules.graph._ends if len(kept) == len(rules.allowed) else rules.graph._ends[kept]
    demands = read_demands(rules)
    problem = Problem.of(rules.n, ends, weights, demands.forced[kept])
    try:
        if not rules.is_cubic or (rules.free_ends and (method == "auto" or rules.n < 2)):
            return Question(rules, [_transformed(rules, problem, demands, kept)], [kept])
        if rules.ends is None:
            return Question(rules, [problem], [kept])
        choices = _choices_of_ends(rules, method)
    except Refuted:
        return Question(rules, [], [])
    cases = [(case, pair) for pair in choices for case in _path_cases(rules, problem, pair)]
    problems = [transforms.closed(_thinned(problem, case), *pair) for case, pair in cases]
    return Question(rules, problems, [kept[case] for case, _ in cases])


def _transformed(rules: Rules, problem: Problem, demands: Demands, kept: Edges) -> Problem:
    directed, given = rules.graph.directed, rules.given_ends
    # In a complete graph the survey of a cycle would take long, and find nothing.
    if rules.ends is not None or (directed and problem.m < rules.n * (rules.n - 1)):
        firsts, lasts = possible_ends(rules)
        if len(given) == 2:
            problem = transforms.closed(problem, given[1], given[0])
        elif rules.ends is not None and directed:
            problem = transforms.with_directed_hub(problem, firsts, lasts)
        elif rules.ends is not None and rules.n == 1:
            problem = transforms.with_hub(problem, [0], firsts)
        elif rules.ends is not None:
            problem = transforms.with_hub(
                problem, given, lasts if rules.ends[1] is None else firsts
            )
    if directed:
        problem = transforms.split(problem)
    parallel = np.searchsorted(kept, demands.parallel)
    return transforms.with_one_of_each(problem, parallel, demands.pair)


def _choices_of_ends(rules: Rules, method: str) -> list[tuple[int, int]]:
    if not rules.free_ends:
        s, t = rules.given_ends
        return [(s, t)]
    firsts, lasts = (ends.tolist() for ends in possible_ends(rules))
    count = len(firsts) * len(lasts) if rules.given_ends else len(firsts) * (len(firsts) - 1) // 2
    if count > MOST_CHOICES:
        raise rules.graph._error(
            f"the method {method} takes free ends only by trying each choice of them, at most "
            f"{MOST_CHOICES}, and here there are {count:,}; give the ends, or use the default "
            "method, which takes free ends"
        )
    return list(product(firsts, lasts) if rules.given_ends else combinations(firsts, 2))


def _path_cases(rules: Rules, problem: Problem, ends: tuple[int, int]) -> list[Mask]:
    """For each case, the edges that stay."""
    if joins_ends(replace(rules, ends=ends)):
        return []
    cases = []
    for at_s, at_t in product(*(_ways_to_thin(problem, end) for end in ends)):
        case = np.ones(problem.m, np.bool_)
        case[at_s] = case[at_t] = False
        if not problem.forced[~case].any():
            cases.append(case)
    return cases


def _ways_to_thin(problem: Problem, end: int) -> list[Edges]:
    """Sets of edges to delete at the end of a path, so that it has room for one more."""
    edges = np.flatnonzero(problem.ends == end) // 2
    return [edges[2:], edges[:2]] if len(edges) == 3 else [edges[:0]]


def _thinned(problem: Problem, case: Mask) -> Problem:
    return problem.restricted([], np.flatnonzero(~case))[0]
