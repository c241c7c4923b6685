"""The dual simplex method, against SciPy's linear programming."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from cubictsp._engines.linear.simplex import Simplex, SimplexStatus

FOREVER = 10**12


class Program:
    """A random program, kept both in a `Simplex` and as dense rows in the first variables."""

    def __init__(self, rng, m, density):
        self.rng, self.m, self.density = rng, m, density
        self.costs = rng.integers(-3, 4, m) + rng.integers(2) * rng.random(
            m
        )  # with ties, or without
        self.simplex = Simplex(self.costs.astype(float), 4 * m)
        self.lower, self.upper = np.zeros(m, np.uint8), np.ones(m, np.uint8)
        self.rows, self.least, self.point = np.zeros((0, m)), np.zeros(0), rng.random(m)
        self.uses = []  # for each row, the earlier rows whose sums it uses

    def add_rows(self, count):
        rng, shape = self.rng, (count, self.m + len(self.rows))
        given = rng.integers(-2, 3, shape) * (rng.random(shape) < self.density) * 1.0
        given[:, self.m :] = 0.5 * (rng.random((count, len(self.rows))) < self.density / 5)
        rows = given[:, : self.m] + given[:, self.m :] @ self.rows
        least, sparse = rows @ self.point - rng.choice([0, 0.3], count), csr_array(given)
        self.simplex.add_rows(sparse.indptr, sparse.indices, sparse.data, least, False)
        self.rows, self.least = np.vstack([self.rows, rows]), np.append(self.least, least)
        self.uses += [np.flatnonzero(row) for row in given[:, self.m :]]

    def drop_loose_rows(self):
        keep = ~self.simplex.loose_rows()
        for row in reversed(range(len(keep))):
            keep[self.uses[row]] |= keep[row]
        self.simplex.keep_rows(keep.view(np.uint8))
        self.rows, self.least = self.rows[keep], self.least[keep]
        self.uses = [np.cumsum(keep)[self.uses[row]] - 1 for row in np.flatnonzero(keep)]

    def fix_some(self):
        is_fixed = self.rng.random(self.m) < self.rng.choice([0, 0.05, 0.4])
        self.lower = (is_fixed & (self.point > 0.5)).view(np.uint8)
        self.upper = (~is_fixed | (self.point > 0.5)).view(np.uint8)
        self.simplex.set_bounds(self.lower, self.upper)

    def expected(self, fixed=None):
        bounds = np.column_stack([self.lower, self.upper])
        if fixed is not None:
            bounds[fixed[0]] = fixed[1]
        return linprog(self.costs, -self.rows, -self.least, bounds=bounds).fun

    def bound_from(self, costs, duals):
        reduced = costs - duals @ self.rows
        return duals @ self.least + np.minimum(reduced * self.lower, reduced * self.upper).sum()


@pytest.mark.parametrize(
    ("m", "density", "programs"), [(12, 0.4, 20), (80, 0.1, 4), (400, 0.006, 2)]
)
def test_optima_duals_and_rays_while_rows_and_bounds_change(m, density, programs):
    statuses = set()
    for seed in range(programs):
        program = Program(np.random.default_rng(seed), m, density)
        for _ in range(5):
            program.add_rows(m // 2)
            program.fix_some()
            statuses.add(status := program.simplex.run(np.inf, FOREVER))
            if (expected := program.expected()) is None:
                assert status is SimplexStatus.INFEASIBLE
                assert program.bound_from(0, program.simplex.ray().clip(0)) > 0
                continue
            assert status is SimplexStatus.OPTIMAL
            assert program.simplex.objective == pytest.approx(expected, abs=1e-6)
            assert (program.rows @ program.simplex.values() > program.least - 1e-6).all()
            bound = program.bound_from(program.costs, program.simplex.duals().clip(0))
            assert bound == pytest.approx(expected, abs=1e-5)
            program.drop_loose_rows()
    assert statuses == {SimplexStatus.OPTIMAL, SimplexStatus.INFEASIBLE}


def test_a_trial_reaches_the_optimum_of_its_branch_and_changes_nothing():
    program = Program(np.random.default_rng(1), 60, 0.1)
    program.add_rows(60)
    program.simplex.run(np.inf, FOREVER)
    values, iterations = program.simplex.values(), []
    for variable in np.flatnonzero((values > 0.01) & (values < 0.99))[:6]:
        for value in (0, 1):
            expected = program.expected((variable, value))
            reached = program.simplex.trial(variable, value, 1000, 100)
            assert reached == pytest.approx(1000 if expected is None else expected, abs=1e-6)
            assert program.simplex.trial(variable, value, 1000, 1) <= reached + 1e-9
            iterations.append(program.simplex.iterations)
            assert program.simplex.run(np.inf, FOREVER) is SimplexStatus.OPTIMAL
            assert program.simplex.iterations == iterations[-1]
            assert program.simplex.values() == pytest.approx(values)
    assert len(iterations) == 12


def test_a_run_stops_at_the_cutoff_or_when_its_work_is_spent():
    program = Program(np.random.default_rng(2), 60, 0.1)
    program.add_rows(60)
    best = program.expected()
    assert program.simplex.run(np.inf, 1) is SimplexStatus.UNFINISHED
    assert program.simplex.run(best - 1, FOREVER) is SimplexStatus.CUT_OFF
    assert best - 1 <= program.simplex.objective <= best + 1e-6
