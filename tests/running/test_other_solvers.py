"""HiGHS has one thread scheduler a process, and clashes with OR-Tools. Solving must not load it."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.processes

SOLVE = """
import sys, networkx as nx, cubictsp

graph = nx.random_regular_graph(5, 80, seed=1)
for at, (u, v) in enumerate(graph.edges):
    graph[u][v]["weight"] = 1 + at * 7919 % 1000
auto, linear = cubictsp.solve(graph), cubictsp.solve(graph, method="linear")
assert auto.status == linear.status == "optimal" and auto.cost == linear.cost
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
