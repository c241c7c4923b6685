"""An instance as the paper sees it: forced edges, circuits, and the blocks along one circuit."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from cubictsp._model.result import Pair
from cubictsp._plots.colours import CULPRIT, INK, SPARE
from cubictsp._plots.layout import layout
from cubictsp.analysis import Explanation
from cubictsp.analysis._structure import Circuit, Structure

Places = Mapping[Hashable, ArrayLike]

CIRCUIT_COLOURS = ("#0b62b5", "#009e73", "#9c4dcc", "#56b4e9", "#8c6d1f", "#cc79a7")
BLOCK_COLOURS = {
    "trivial": "#ffe08a",
    "critical": "#f7c6d9",
    "normal": "#d3e6f8",
    "minimal normal": "#bfe8c8",
}
MOST_LABELLED = 60
FORCED = {"color": INK, "linewidth": 4.0}
UNFORCED = {"color": SPARE, "linewidth": 1.2}
CHOSEN = {"color": CULPRIT, "linewidth": 3.0, "linestyle": (0, (2, 1))}


def explanation_figure(explanation: Explanation) -> Figure:
    """The instance as given and, beside it, what the reductions leave."""
    panels = {"As given": explanation.given, "Reduced": explanation.reduced}
    shown = {title: structure for title, structure in panels.items() if structure is not None}
    figure = Figure(figsize=(6.5 * len(shown), 7), layout="constrained")
    chosen = explanation.branching.circuit if explanation.branching else None
    for index, (title, structure) in enumerate(shown.items(), 1):
        axes = figure.add_subplot(1, len(shown), index)
        is_last = index == len(shown)
        draw_structure(axes, structure, _places(structure), chosen if is_last else None)
        caption = f"{title}: measure {float(structure.measure):.2f}"
        if is_last:
            case = explanation.branching.case if explanation.branching else explanation.outcome
            caption += f"; {case}"
        axes.set_title(caption, color=INK)
    add_legend(figure, BLOCK_COLOURS)
    return figure


def draw_structure(
    axes: Axes, structure: Structure, places: Places, chosen: Circuit | None, sketch: bool = False
) -> None:
    """Each circuit gets a colour; the chosen one is dashed, and its blocks are shaded by kind.

    A sketch has no labels, no other circuits, and no vertices at the ends of its forced stubs.
    """
    scale = float(np.clip((40 / max(len(places), 1)) ** 0.5, 0.25, 1))
    pen = _Pen(axes, places, scale)
    chosen_edges = chosen.edges if chosen else ()
    circuits = [c for part in structure.components for c in part.circuits if c != chosen]
    plain = Counter(structure.unforced) - Counter(chosen_edges)
    if chosen:
        _shade_blocks(axes, structure, places, chosen, scale)
    if sketch:
        circuits = []
        places = {vertex: places[vertex] for pair in structure.unforced for vertex in pair}
    pen.draw(structure.forced, FORCED)
    for circuit, colour in zip(circuits, cycle(CIRCUIT_COLOURS)):
        pen.draw(circuit.edges, {"color": colour, "linewidth": 2.0})
        plain -= Counter(circuit.edges)
    pen.draw(plain.elements(), UNFORCED)
    pen.draw(chosen_edges, CHOSEN)
    _draw_vertices(axes, places, scale, not sketch and len(places) <= MOST_LABELLED)
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.margins(0.08)
    axes.autoscale_view()


def add_legend(figure: Figure, kinds: Iterable[str], sketch: bool = False) -> None:
    """For the edges, and for these kinds of block."""
    styles: dict[str, Mapping[str, Any]] = {
        "forced edge": FORCED,
        "circuit" if sketch else "circuit branched on": CHOSEN,
        "other unforced edge": UNFORCED,
    }
    if not sketch:
        styles["other circuits, a colour each"] = {"color": CIRCUIT_COLOURS[0], "linewidth": 2.0}
    for kind in kinds:
        styles[f"{kind} block"] = {
            "color": BLOCK_COLOURS[kind],
            "linewidth": 9,
            "solid_capstyle": "butt",
        }
    handles = [Line2D([], [], label=name, **style) for name, style in styles.items()]
    columns = len(handles) if sketch else len(handles) // 2
    figure.legend(
        handles=handles, loc="outside lower center", ncols=columns, frameon=False, fontsize=8
    )


class _Pen:
    """Draws edges, and bends one that would hide a parallel edge."""

    def __init__(self, axes: Axes, places: Places, scale: float) -> None:
        self._axes = axes
        self._places = places
        self._scale = scale
        self._drawn: Counter[frozenset[Hashable]] = Counter()

    def draw(self, pairs: Iterable[Pair], style: Mapping[str, Any]) -> None:
        style = {**style, "linewidth": style["linewidth"] * self._scale}
        self._axes.add_collection(LineCollection([self._line(pair) for pair in pairs], **style))

    def _line(self, pair: Pair) -> ArrayLike:
        a, b = np.array(sorted(tuple(np.asarray(self._places[end])) for end in pair))
        bend = (0, 0.2, -0.2)[self._drawn[frozenset(pair)]]
        self._drawn[frozenset(pair)] += 1
        return np.array([a, (a + b) / 2 + bend * (b - a)[::-1] * [1, -1], b])


def _shade_blocks(
    axes: Axes, structure: Structure, places: Places, circuit: Circuit, scale: float
) -> None:
    for block in circuit.blocks:
        colour = BLOCK_COLOURS["minimal normal" if block.minimal else block.kind]
        inside = set(block.vertices)
        lines = [
            np.array([places[u], places[v]]) for u, v in structure.unforced if {u, v} <= inside
        ]
        axes.add_collection(LineCollection(lines, color=colour, linewidth=16 * scale, zorder=0))
        x, y = np.array([places[vertex] for vertex in inside]).T
        axes.scatter(x, y, (28 * scale) ** 2, colour, linewidths=0, zorder=0)


def _draw_vertices(axes: Axes, places: Places, scale: float, labelled: bool) -> None:
    x, y = np.array(list(places.values())).reshape(-1, 2).T
    axes.scatter(x, y, 40 * scale**2, "white", edgecolors=INK, linewidths=scale, zorder=3)
    if labelled:
        box = {"boxstyle": "round,pad=0.25,rounding_size=0.7", "fc": "white", "ec": INK}
        for label, at_x, at_y in zip(places, x, y, strict=True):
            text = str(label)[:20]
            axes.text(
                at_x, at_y, text, size=7, ha="center", va="center", bbox=box, parse_math=False
            )


def _places(structure: Structure) -> Places:
    labels = [vertex for part in structure.components for vertex in part.vertices]
    numbers = {label: number for number, label in enumerate(labels)}
    ends = [(numbers[u], numbers[v]) for u, v in structure.forced + structure.unforced]
    return dict(zip(labels, layout(len(labels), np.array(ends, np.intp)), strict=True))
