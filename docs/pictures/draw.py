"""Draw the pictures of docs/algorithm.md into this folder: python docs/pictures/draw.py.

Only coordinates and edges are given here. Circuits, blocks and their kinds are computed.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cubictsp._model.problem import Problem
from cubictsp._plots.explanation import add_legend, draw_structure
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._structure import Describer


class Drawing:
    """A U-component. Each vertex with two edges gets the stub of a forced one, pointing away."""

    def __init__(self) -> None:
        self.points: list[complex] = []
        self.pairs: list[tuple[int, int]] = []

    def vertex(self, point: complex) -> int:
        self.points.append(point)
        return len(self.points) - 1

    def polygon(self, sides: int, centre: complex = 0, radius: float = 1, turn: float = 0) -> list:
        angles = 2 * np.pi * (np.arange(sides) + turn) / sides
        corners = [self.vertex(point) for point in centre + radius * np.exp(1j * angles)]
        self.path(*corners, corners[0])
        return corners

    def path(self, *vertices: int) -> None:
        self.pairs += pairwise(vertices)

    def draw(self, axes, title: str, edge: tuple[int, int]) -> None:
        """Show the circuit through an edge, with its blocks."""
        points, stubs = list(self.points), []
        for vertex, point in enumerate(self.points):
            near = [self.points[u + v - vertex] for u, v in self.pairs if vertex in (u, v)]
            if len(near) == 2:
                away = sum((point - other) / abs(point - other) for other in near)
                points.append(point + 0.45 * away / abs(away))
                stubs.append((vertex, len(points) - 1))
        signs = [0] * len(self.pairs) + [1] * len(stubs)
        problem = Problem.of(len(points), self.pairs + stubs, forced=signs)
        describer = Describer(PlainInstance.of(problem), range(len(points)))
        places = {vertex: (point.real, point.imag) for vertex, point in enumerate(points)}
        chosen = describer.circuit_through(self.pairs.index(edge))
        draw_structure(axes, describer.structure(), places, chosen, sketch=True)
        axes.set_title(title, fontsize=10)


def circuit(axes) -> None:
    drawing = Drawing()
    hexagon = drawing.polygon(6, -3, turn=0.5)
    square = drawing.polygon(4, 3.6 + 0.2j, 0.8, turn=0.5)
    pentagon = drawing.polygon(5, 0.3 - 2j, 0.8, turn=1.25)
    top = [drawing.vertex(point) for point in (-1.4 + 1.9j, 0.3 + 2.2j, 2 + 1.9j)]
    drawing.path(hexagon[1], *top, square[1])
    drawing.path(square[3], pentagon[3])
    drawing.path(pentagon[2], hexagon[4])
    drawing.draw(axes[0], "A circuit of six edges and its six blocks", (top[0], top[1]))


def critical(axes) -> None:
    drawing = Drawing()
    drawing.polygon(6)
    drawing.draw(axes[0], "6-cycle", (0, 1))
    for distance, panel in enumerate(axes[1:], 1):
        drawing = Drawing()
        corners = drawing.polygon(6, turn=1.5 - distance / 2)
        a, b = (drawing.vertex(side * (0.1 + 0.4 * distance) + 2j) for side in (1, -1))
        drawing.path(corners[0], a, b, corners[distance])
        drawing.draw(panel, f"Extension, ends {distance} apart", (a, b))


def bottlenecks(axes) -> None:
    drawing = Drawing()
    drawing.polygon(6)
    drawing.draw(axes[0], "(a) a 6-cycle: (3; 3)", (0, 1))
    # The blocks stand for any normal block: an odd one in (b) and an even one in (c).
    chains = [("(b) a chain of two edges: (3; 3)", 7, [2.3j])]
    chains += [("(c) a chain of three edges: (5; 2)", 8, [0.6 + 2.2j, -0.6 + 2.2j])]
    for panel, (title, sides, points) in zip(axes[1:], chains, strict=True):
        drawing = Drawing()
        corners = drawing.polygon(sides, radius=1.2, turn=sides / 4 - 1)
        chain = [drawing.vertex(point) for point in points]
        drawing.path(corners[0], *chain, corners[2])
        drawing.draw(panel, title, (corners[0], chain[0]))


def main() -> None:
    pictures = [
        (circuit, 1, 4.2, ["trivial", "critical", "minimal normal"]),
        (critical, 4, 3.2, ["trivial", "critical"]),
        (bottlenecks, 3, 3.4, ["trivial", "minimal normal"]),
    ]
    for draw, panels, height, kinds in pictures:
        figure = Figure(figsize=(8, height), layout="constrained")
        draw(figure.subplots(1, panels, squeeze=False, sharex=True, sharey=True)[0])
        add_legend(figure, kinds, sketch=True)
        figure.savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=90)


if __name__ == "__main__":
    main()
