"""What `solve` spends outside the search, and how the form of the weights changes its time."""

import argparse
import time
from collections.abc import Callable

import numpy as np

import cubictsp
from benchmarks.common import Table
from cubictsp._api.answer import Answer
from cubictsp._api.convert import as_graph
from cubictsp._api.question import ask
from cubictsp._api.rules import read_rules
from cubictsp._api.scale import scale_weights
from cubictsp._api.witness import walk_along
from cubictsp._generators import generate
from cubictsp._running import Outcome

FORMS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "w": lambda w: w,
    "w * 10^6": lambda w: w * 10**6,
    "w / 1000": lambda w: w / 1000,
    "w * pi": lambda w: w * np.pi,
    "w + a random fraction": lambda w: w + np.random.default_rng(0).random(len(w)),
}


def overhead(n: int, form: str, repeats: int) -> float:
    """CPU seconds to prepare a graph, then check and label a tour that is known beforehand."""
    rng = np.random.default_rng(0)
    cycle = rng.permutation(n)
    ends = np.concatenate([np.column_stack([cycle, np.roll(cycle, 1)]), cycle.reshape(2, -1).T])
    graph = as_graph(np.column_stack([ends, FORMS[form](rng.integers(1, 1001, len(ends)))]))
    tour = np.arange(n, dtype=np.int32)
    outcome = Outcome(False, None, tour, 0, 0, 0, 0, None, {}, None)
    began = time.process_time()
    for _ in range(repeats):
        rules = read_rules(graph)
        scale = scale_weights(rules.weights[rules.allowed], n, maximize=False)
        walk = walk_along(rules, ask(rules, scale.weights).edges_of(tour, 0))
        Answer(rules, outcome, 0.0).with_walk(walk, scale)
    return (time.process_time() - began) / repeats


def solving(n: int, form: str, seeds: int) -> float:
    """CPU seconds to solve some random graphs."""
    seconds = 0.0
    for seed in range(seeds):
        rows = generate("random", n, seed=seed, weights=(1, 1000))
        graph = as_graph(np.column_stack([rows[:, :2], FORMS[form](rows[:, 2])]))
        began = time.process_time()
        cubictsp.solve(graph, time_limit=10)
        seconds += time.process_time() - began
    return seconds


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=1000, help="of the graphs that are solved")
    n = parser.parse_args(argv).vertices
    solving(n, "w", 1)  # so that no import is timed
    table = Table("weights", "overhead at 200, ms", "at 1,000,000, s", f"solving {n}, relative")
    solved = {form: solving(n, form, 8) for form in FORMS}
    for form in FORMS:
        small, large = overhead(200, form, 500), overhead(1_000_000, form, 1)
        table.row(form, 1000 * small, large, solved[form] / solved["w"])


if __name__ == "__main__":
    main()
