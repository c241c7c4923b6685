"""A graph with its tour, or with what shows that it has none."""

import os
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.convert import as_graph
from cubictsp._api.labels import Labels
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.result import Result, Status
from cubictsp._plots.canvas import check_target, new_axes, save
from cubictsp._plots.colours import CULPRIT, INK, SPARE, TOUR
from cubictsp._plots.space import turned_to_viewer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Points = NDArray[np.float64]
Numbers = NDArray[np.intp]

MOST_VERTICES = 500_000
MOST_TO_LAY_OUT = 20_000
MOST_LABELLED = 50
MOST_DOTTED = 600


def plot(
    graph: Any,
    result: Result,
    path: str | os.PathLike[str] | None = None,
    *,
    ax: "Axes | None" = None,
) -> Any:
    """Draw a graph and the result of `solve` on it. Returns the Matplotlib figure.

    It uses the graph's coordinates if it has some, draws on the surface of a mesh, and avoids
    crossings in a planar graph. Without a tour it marks the bridge or cut that proves so, if any.

    Args:
        graph: What was given to `solve`.
        result: What `solve` returned.
        path: A .png, .svg or .pdf file to write.
        ax: Axes to draw on, instead of a new figure.

    Raises:
        ImportError: Matplotlib is missing; it comes with `pip install 'cubictsp[plot]'`.
        InputError: The graph is too large, the result is not its own, or the path is unusable.
    """
    graph = as_graph(graph)
    if not isinstance(result, Result):
        raise InputError(f"plot needs the Result that solve returned, not {result!r:.60}")
    check_size(graph)
    if path is not None:
        check_target(path, [])
    axes = new_axes() if ax is None else ax
    labels = Labels(graph)
    steps = _numbers(labels, result.edges or ())
    if graph._mesh is not None and result.tour is not None:
        from cubictsp._plots.surface import draw_surface

        draw_surface(axes, graph._mesh, steps)
    else:
        points = _points(graph)
        _draw_edges(axes, points, graph._ends, SPARE if result.tour else INK, 1.0)
        _draw_edges(axes, points, steps, TOUR, 2.6)
        _draw_edges(axes, points, _numbers(labels, result._culprits.edges), CULPRIT, 4.0)
        marked = [labels.number(label, "result") for label in result._culprits.vertices]
        _draw_vertices(axes, points, graph, marked)
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.autoscale_view()
    axes.set_title(textwrap.fill(_caption(result), 70), color=INK, parse_math=False)
    if path is not None:
        save(axes.figure, path)
    return axes.figure


def check_size(graph: Graph) -> None:
    if len(graph._labels) > (MOST_TO_LAY_OUT if graph._positions is None else MOST_VERTICES):
        raise graph._error(
            f"cannot draw {len(graph._labels):,} vertices; the limit is {MOST_VERTICES:,} with "
            f"coordinates and {MOST_TO_LAY_OUT:,} without"
        )


def _numbers(labels: Labels, pairs: Any) -> Numbers:
    return np.array([labels.pair(pair, "result") for pair in pairs], np.intp).reshape(-1, 2)


def _points(graph: Graph) -> Points:
    """Rows (x, y, nearness from 0 to 1)."""
    n = len(graph._labels)
    if n and graph._positions is not None and graph._positions.shape[1] == 3:
        points = turned_to_viewer(graph._positions)
        points[:, 2] = 1 - (points[:, 2].max() - points[:, 2]) / (np.ptp(points[:, 2]) or 1)
        return points
    from cubictsp._plots.layout import layout

    return np.column_stack([layout(n, graph._ends, graph._positions if n else None), np.ones(n)])


def _fineness(n: int) -> float:
    """By how much to thin lines and dots, so that they don't run together."""
    return float(np.clip((80 / max(n, 1)) ** 0.3, 0.15, 1))


def _faded(colour: str, nearness: Points) -> Points:
    from matplotlib.colors import to_rgb

    return np.column_stack([np.tile(to_rgb(colour), (len(nearness), 1)), 0.12 + 0.88 * nearness**2])


def _draw_edges(
    axes: "Axes", points: Points, ends: NDArray[Any], colour: str, width: float
) -> None:
    from matplotlib.collections import LineCollection

    segments = points[ends]
    lines = LineCollection(
        list(segments[:, :, :2]),
        colors=_faded(colour, segments[:, :, 2].mean(axis=1)),
        linewidths=width * _fineness(len(points)),
        capstyle="round",
    )
    axes.add_collection(lines)


def _draw_vertices(axes: "Axes", points: Points, graph: Graph, marked: list[int]) -> None:
    n = len(points)
    x, y, nearness = points.T
    if n <= MOST_LABELLED:
        rims = np.full(n, INK, object)
        rims[marked] = CULPRIT
        for label, at_x, at_y, rim in zip(graph._labels, x, y, rims, strict=True):
            box = {"boxstyle": "round,pad=0.3,rounding_size=0.5", "fc": "white", "ec": rim}
            text = str(label)[:20]
            axes.text(
                at_x, at_y, text, size=8, ha="center", va="center", bbox=box, parse_math=False
            ).set_color(rim)
        axes.update_datalim(points[:, :2])
        return
    area = 24 * _fineness(n) ** 2
    if n <= MOST_DOTTED:
        axes.scatter(x, y, area, _faded(INK, nearness), linewidths=0, zorder=3)
    axes.scatter(x[marked], y[marked], 2 * area, CULPRIT, linewidths=0, zorder=4)


def _caption(result: Result) -> str:
    if result.status == Status.INFEASIBLE:
        return f"No tour: {result.reason}"
    if result.cost is None:
        return f"No tour found: {result.reason}"
    cost = f"{result.cost:.10g}" if isinstance(result.cost, float) else result.cost
    if result.status == Status.OPTIMAL:
        return f"Optimal tour, cost {cost}"
    return f"Tour of cost {cost}, gap {result.gap:.2%}"
