"""The benchmarks' own checks must be able to fail."""

import sys

import numpy as np
import pytest

from benchmarks import agreement
from benchmarks.attempts import Attempt
from benchmarks.cheapest import find_faults
from benchmarks.common import EdgeList, run
from cubictsp._model.prices import Prices

SQUARE = EdgeList(4, np.array([(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 0, 4), (0, 2, 10)]))
RIGHT = Attempt("optimal", 0, 10, 10, [0, 1, 2, 3])


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        (Attempt("optimal", 0, 10, tour=[0, 2, 1, 3]), "is wrong"),
        (Attempt("feasible", 0, 10, tour=[0, 1, 2, 1]), "is wrong"),
        (Attempt("feasible", 0, 11, tour=[0, 1, 2, 3]), "is wrong"),
        (Attempt("optimal", 0, 11), "refutes other"),
        (Attempt("unknown", 0, bound=11), "refutes other"),
        (Attempt("infeasible", 0), "refutes other"),
    ],
)
def test_a_wrong_claim_is_caught(other, fault):
    assert find_faults(SQUARE, {"right": RIGHT, "other": Attempt("unknown", 0, bound=10)}) == []
    (found,) = find_faults(SQUARE, {"right": RIGHT, "other": other})
    assert fault in found


def test_a_process_is_killed_at_its_limit():
    assert run([sys.executable, "-c", "import time; time.sleep(60)"], 0.1).timed_out


def test_the_engines_agree_unless_a_bound_is_too_high(monkeypatch, capsys):
    options = ["--count", "2", "--vertices", "30", "40", "--limit", "10"]
    assert agreement.main(options) == 0
    monkeypatch.setattr(Prices, "cost_at", lambda self, slack: 2**60)
    assert agreement.main(options) == 1
    assert "the optimum is at least" in capsys.readouterr().out
