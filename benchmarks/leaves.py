"""Count the leaves of the paper's two searches against n, and fit the base of their growth."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.common import Table
from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch, SimpleSearch
from cubictsp._generators import generate
from cubictsp._model.problem import INFINITY, Problem

SIZES = {
    "random": range(30, 91, 10),
    "sphere": range(30, 121, 10),
    "torus": (32, 40, 50, 60, 72, 84, 98),
    "petersen": range(30, 91, 12),
    "flower": range(28, 61, 8),
}
# The search, its colour, and the base that the paper gives for it.
SEARCHES = ((SimpleSearch, "#d9480f", 2 ** (1 / 3)), (CircuitSearch, "#0b62b5", 2**0.3))


def leaves(search: type, family: str, n: int, seed: int) -> int:
    """The vertices are shuffled, since their order breaks the ties between circuits."""
    pairs = np.random.default_rng(seed).permutation(n)[generate(family, n, seed=seed)]
    engine = search(Problem.of(n, pairs), Settings())
    while not engine.advance(10**7, INFINITY).finished:
        pass
    return engine.counters()["leaves"]


def fit_family(family: str, seeds: int, axes: Axes) -> list[str]:
    """Plot the geometric mean at each size, and return each search's fitted base."""
    sizes, bases = np.array(SIZES[family]), []
    for search, colour, proved in SEARCHES:
        counts = [[leaves(search, family, int(n), seed) for seed in range(seeds)] for n in sizes]
        means = np.log(counts).mean(axis=1)
        bases.append(f"{np.exp(np.polyfit(sizes, means, 1)[0]):.3f}")
        axes.plot(sizes, proved**sizes, "--", color=colour, lw=1, label=f"${proved:.4f}^n$")
        label = f"{search.name}, base {bases[-1]}"
        axes.plot(sizes, np.exp(means), "o-", color=colour, markersize=3, label=label)
    axes.set(title=family, xlabel="n", yscale="log", ylim=(1, 1e13))
    axes.legend(fontsize=8, frameon=False, loc="upper left")
    return bases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="graphs of each size")
    parser.add_argument("--plot", type=Path, default=Path("leaves.png"), metavar="PATH")
    options = parser.parse_args()
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    panels = figure.subplots(1, len(SIZES), sharey=True)
    panels[0].set_ylabel("leaves")
    table = Table("family", "n", *(search.name for search, _, _ in SEARCHES))
    for (family, sizes), axes in zip(SIZES.items(), panels, strict=True):
        table.row(family, f"{sizes[0]} to {sizes[-1]}", *fit_family(family, options.seeds, axes))
    figure.savefig(options.plot, dpi=85)


if __name__ == "__main__":
    main()
