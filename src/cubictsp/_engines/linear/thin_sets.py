"""Sets of vertices that a fractional solution leaves little more than twice.

First any two *clusters* that are joined by a total value of 1 are merged, starting from single
vertices. That loses no domino worth having, and leaves a *kernel* of outermost clusters. Then sets
grow from each of those, and from the sets of known cuts, by the neighbour that is joined best.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.linear.cut import Cut
from cython.cimports.cubictsp._engines.linear.storage import KeyIndex, Line, SparseLines
from numpy.typing import NDArray

from cubictsp._model.problem import Problem

WHOLE = cython.declare(cython.double, 1e-6)
# The most that a thin set is left.
MOST_CUT = 2.9
# Clusters added to a single one, and to a known set. Noise decides among near ties.
STEPS, SEED_STEPS = 10, 4
NOISE = 0.05
# A set stops growing once it is left this often.
HOPELESS = cython.declare(cython.double, 4.5)
SETS_PER_VERTEX = 8
NOISES = cython.declare(cython.int, 1021)


class ThinSets:
    """Sets 0 to n - 1 are the vertices, then come the merged clusters, and then the grown sets."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        n = self.n = problem.n
        self.most = most = SETS_PER_VERTEX * n
        self.random = random
        self.work = self.count = self.clusters = self.kernel_size = self.draws = 0
        self.ends = problem.ends
        self.first, self.leaving = problem.neighbourhoods
        # By set: the half-edges of positive value that leave it, their sum, and its vertices.
        self.boundary, self.cuts, self.sizes = (
            SparseLines(most),
            np.zeros(most),
            np.ones(most, np.int32),
        )
        self.parts = SparseLines(most)  # its outermost clusters; none for an inner cluster
        self.keys = random.integers(2**64, size=most, dtype=np.uint64)  # sums modulo 2
        self.known = KeyIndex(most)
        # By cluster.
        self.parent, self.outermost = np.zeros((2, 2 * n), np.int32)
        self.children = np.zeros(4 * n, np.int32)
        # The set that grows: its clusters, their neighbours, and how well each is joined to it.
        self.size = self.frontier_size = self.key = self.cut = 0
        self.grown, self.frontier = np.zeros((2, 2 * n), np.int32)
        self.mark, self.pull = np.zeros(2 * n, np.uint8), np.zeros(2 * n)
        # The search for the sides of a cut.
        self.is_wall = np.zeros(problem.m, np.uint8)
        self.queues, self.reached = np.zeros(2 * n, np.int32), np.zeros(2, np.int32)

    def find(self, values: NDArray[np.float64], seeds: list[Cut]) -> None:
        """`seeds` are subtour cuts whose sets are worth a look."""
        seed: Cut
        i: cython.int
        steps: cython.int = STEPS
        seed_steps: cython.int = SEED_STEPS
        self.most_cut = MOST_CUT
        self.x = values
        self.noise = self.random.uniform(0, NOISE, NOISES)
        with cython.nogil:
            self.known.clear()
            self._shrink()
            for i in range(self.clusters):
                if self.parent[i] < 0:
                    self._include(i)
                    self._record()
                    self._grow(0)
        for seed in seeds:
            if seed.size:
                self._flood(seed.edges, seed.size)
                self._grow(seed_steps if self._record() else 0)
        with cython.nogil:
            for i in range(self.clusters):
                if self.parent[i] < 0:
                    self._include(i)
                    self._grow(steps)

    # The kernel

    def _shrink(self) -> cython.int:
        cluster: cython.int
        cell: cython.int
        self.boundary.clear(max(self.count, self.n))
        self.parts.clear(self.count)
        for cluster in range(self.n):
            self.parent[cluster], self.outermost[cluster], self.cuts[cluster] = -1, cluster, 2
            for cell in range(self.first[cluster], self.first[cluster + 1]):
                if self.x[self.leaving[cell] >> 1] > WHOLE:
                    self.boundary.add(cluster, self.leaving[cell], self.x[self.leaving[cell] >> 1])
        self.count = self.kernel_size = self.n
        cluster = 0
        while cluster < self.count and self.kernel_size > 3:
            partner: cython.int = self._partner(cluster) if self.parent[cluster] < 0 else -1
            if partner >= 0:
                self._merge(cluster, partner)
            cluster += 1
        self.clusters = self.count
        for cluster in range(self.n):
            self.outermost[cluster] = self._top(cluster)
        self.work += 15 * self.n + self.leaving.shape[0] // 4
        return 0

    def _top(self, cluster: cython.int) -> cython.int:
        while self.outermost[cluster] != cluster:
            self.outermost[cluster] = self.outermost[self.outermost[cluster]]
            cluster = self.outermost[cluster]
        return cluster

    def _partner(self, cluster: cython.int) -> cython.int:
        """The smallest cluster that is joined to this one by a value of 1, or -1."""
        line: cython.pointer[Line] = self.boundary.at + cluster
        partner: cython.int = -1
        i: cython.int
        for i in range(line.size):
            far: cython.int = self._top(self.ends[line.entries[i].index])
            self.pull[far] += line.entries[i].value
        for i in range(line.size):
            far = self._top(self.ends[line.entries[i].index])
            if self.pull[far] > 1 - WHOLE and (
                partner < 0 or self.sizes[far] < self.sizes[partner]
            ):
                partner = far
            self.pull[far] = 0
        return partner

    def _merge(self, one: cython.int, other: cython.int) -> cython.int:
        both: cython.int = self.count
        side: cython.int
        i: cython.int
        self.count += 1
        self.kernel_size -= 1
        self.parent[one] = self.parent[other] = both
        self.outermost[one] = self.outermost[other] = self.outermost[both] = both
        self.children[2 * both], self.children[2 * both + 1] = one, other
        self.parent[both], self.cuts[both] = -1, 0
        self.sizes[both] = self.sizes[one] + self.sizes[other]
        self.keys[both] = self.keys[one] ^ self.keys[other]
        for side in range(2):
            line: cython.pointer[Line] = self.boundary.at + self.children[2 * both + side]
            for i in range(line.size):
                if self._top(self.ends[line.entries[i].index]) != both:
                    self.boundary.add(both, line.entries[i].index, line.entries[i].value)
                    self.cuts[both] += line.entries[i].value
        return 0

    # Growing

    def _include(self, cluster: cython.int) -> cython.void:
        line: cython.pointer[Line] = self.boundary.at + cluster
        i: cython.int
        self.mark[cluster] = True
        self.grown[self.size] = cluster
        self.size += 1
        self.key ^= self.keys[cluster]
        self.cut += self.cuts[cluster] - 2 * self.pull[cluster]
        for i in range(line.size):
            far: cython.int = self.outermost[self.ends[line.entries[i].index]]
            if not self.mark[far]:
                if self.pull[far] == 0:
                    self.frontier[self.frontier_size] = far
                    self.frontier_size += 1
                self.pull[far] += line.entries[i].value
        self.work += line.size

    def _grow(self, steps: cython.int) -> cython.int:
        """Record the thin sets on the way, and empty the set at the end."""
        i: cython.int
        self.draws = (self.draws + 97) % NOISES
        while steps > 0 and self.cut < HOPELESS:
            steps -= 1
            best: cython.int = -1
            most: cython.double = 0
            for i in range(self.frontier_size):
                cluster: cython.int = self.frontier[i]
                if not self.mark[cluster]:
                    pull: cython.double = self.pull[cluster]
                    pull += self.noise[(cluster + self.draws) % NOISES]
                    if pull > most:
                        best, most = cluster, pull
            self.work += self.frontier_size // 3
            if best < 0:
                break
            self._include(best)
            self._record()
        for i in range(self.frontier_size):
            self.pull[self.frontier[i]] = 0
        for i in range(self.size):
            self.mark[self.grown[i]] = False
        self.size = self.frontier_size = self.key = 0
        self.cut = 0
        return 0

    def _record(self) -> cython.int:
        """Keep the growing set if it is thin and new. Returns whether it was."""
        i: cython.int
        j: cython.int
        if self.cut > self.most_cut or self.count == self.most:
            return False
        if not 0 < self.size < self.kernel_size - 1 or self.known.find(self.key)[0] >= 0:
            return False
        number: cython.int = self.count
        self.count += 1
        self.known.find(self.key)[0] = number
        self.keys[number], self.cuts[number], self.sizes[number] = self.key, self.cut, 0
        for i in range(self.size):
            line: cython.pointer[Line] = self.boundary.at + self.grown[i]
            self.parts.add(number, self.grown[i], 0)
            self.sizes[number] += self.sizes[self.grown[i]]
            for j in range(line.size):
                if not self.mark[self.outermost[self.ends[line.entries[j].index]]]:
                    self.boundary.add(number, line.entries[j].index, line.entries[j].value)
        self.work += 3 * self.size
        return True

    def _flood(self, edges: cython.p_int, count: cython.int) -> cython.void:
        """If these edges make a thin cut, include the clusters that meet its smaller side."""
        i: cython.int
        side: cython.int
        cut: cython.double = 0
        strongest: cython.int = edges[0]
        for i in range(count):
            cut += self.x[edges[i]]
            if self.x[edges[i]] > self.x[strongest]:
                strongest = edges[i]
        self.work += count // 2
        if cut > self.most_cut:
            return
        for i in range(count):
            self.is_wall[edges[i]] = True
        side = self._smaller_side(strongest)
        for i in range(count):
            self.is_wall[edges[i]] = False
        for i in range(self.reached[side]):
            cluster: cython.int = self.outermost[self.queues[side * self.n + i]]
            if not self.mark[cluster]:
                self._include(cluster)

    def _smaller_side(self, edge: cython.int) -> cython.int:
        """Search from both its ends in turns. Returns the side that runs out first."""
        side: cython.int
        i: cython.int
        turn: cython.int = 0
        for side in range(2):
            self.queues[side * self.n], self.reached[side] = self.ends[2 * edge + side], 1
            self.mark[self.ends[2 * edge + side]] = True
        while turn >> 1 < self.reached[turn & 1]:
            side = turn & 1
            line: cython.pointer[Line] = self.boundary.at + self.queues[side * self.n + (turn >> 1)]
            for i in range(line.size):
                half: cython.int = line.entries[i].index
                if not self.is_wall[half >> 1] and not self.mark[self.ends[half]]:
                    self.mark[self.ends[half]] = True
                    self.queues[side * self.n + self.reached[side]] = self.ends[half]
                    self.reached[side] += 1
            turn += 1
        for side in range(2):
            for i in range(self.reached[side]):
                self.mark[self.queues[side * self.n + i]] = False
        self.work += turn
        return turn & 1

    def list_vertices(self, number: cython.int, vertices: cython.p_int) -> cython.int:
        """Write the vertices of a set. Returns how many they are."""
        i: cython.int
        count: cython.int = max(self.parts.at[number].size, 1)
        vertices[0] = number
        for i in range(self.parts.at[number].size):
            vertices[i] = self.parts.at[number].entries[i].index
        i = 0
        while i < count:
            if vertices[i] < self.n:
                i += 1
            else:
                vertices[count] = self.children[2 * vertices[i] + 1]
                vertices[i] = self.children[2 * vertices[i]]
                count += 1
        return count
