"""HiGHS has one thread scheduler a process, and clashes with OR-Tools. Solving must not load it."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.processes

SOLVE = """
import sys, numpy as np, cubictsp

points = np.random.default_rng(0).random((100, 2)) @ [1000, 1000j]
assert cubictsp.solve(abs(points[:, None] - points).round() + 1).status == "optimal"
assert "cubictsp._engines.linear.search" in sys.modules, "the graph needs no branch and cut"
assert not [name for name in sys.modules if "highs" in name.lower()]
"""

# SciPy has HiGHS too. It fails if the scheduler was started with another number of threads.
OWN_USE = """
import warnings
from scipy.optimize import linprog

with warnings.catch_warnings(action="ignore"):  # it passes the option on, and says so
    assert linprog([1], bounds=[(2, 5)], options={"threads": 3}).fun == 2
"""


def run(script, folder=None):
    command = [sys.executable, "-W", "error", "-c", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr


def test_branch_and_cut_needs_no_highspy(tmp_path):
    (tmp_path / "highspy.py").write_text("raise ImportError('undefined symbol')\n")
    run(SOLVE, folder=tmp_path)


def test_the_caller_may_use_highs_afterwards_with_any_threads():
    run(SOLVE + OWN_USE)
