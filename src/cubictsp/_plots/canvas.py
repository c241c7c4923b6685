"""Figures that need no display and leave Matplotlib's global state alone."""

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from cubictsp._formats.atomic import AnyPath, check_writable, replacing
from cubictsp._model.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = ("png", "svg", "pdf")


def check_target(path: AnyPath, inputs: list[str]) -> None:
    """Refuse now, before long work, a picture that could not be saved after it."""
    _require_matplotlib()
    _format_of(path)
    check_writable(path, inputs)


def new_axes(inches: float = 7.0) -> "Axes":
    """Bare square axes on a figure of their own."""
    _require_matplotlib()
    from matplotlib.figure import Figure

    axes = Figure(figsize=(inches, inches), layout="constrained").add_subplot()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return axes


def save(figure: Any, path: AnyPath) -> None:
    format = _format_of(path)
    with replacing(path) as file:
        figure.savefig(file, format=format, dpi=150, bbox_inches="tight")


def _format_of(path: AnyPath) -> str:
    format = os.path.splitext(path)[1].lower().lstrip(".")
    if format not in FORMATS:
        raise InputError(f"cannot draw to {os.fspath(path)}: end its name in .png, .svg or .pdf")
    return format


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise ImportError("pictures need Matplotlib: pip install 'cubictsp[plot]'")
