"""Save a tour in the format that the file's extension names."""

from __future__ import annotations

import os
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from cubictsp._formats.atomic import AnyPath, check_writable, replacing
from cubictsp._model.errors import InputError

if TYPE_CHECKING:
    from cubictsp._model.graph import Graph
    from cubictsp._model.result import Result

_WRITERS = {".tour": "tsplib", ".json": "json", ".csv": "csv", ".graphml": "graphml"}


def check_tour_path(path: AnyPath, inputs: Iterable[AnyPath] = ()) -> None:
    """Refuse, before any search, a path that `write_tour` would refuse."""
    check_writable(path, inputs)
    _writer(path)


def write_tour(path: AnyPath, graph: Graph, result: Result) -> None:
    """Write the result's tour atomically, and never over the file that the graph came from."""
    from cubictsp._formats.tours.record import TourRecord

    lines = import_module(f"{__package__}.{_writer(path)}").lines(TourRecord.of(graph, result))
    with replacing(path, [graph._source] if graph._source else []) as file:
        file.writelines(line.encode(errors="backslashreplace") + b"\n" for line in lines)


def _writer(path: AnyPath) -> str:
    extension = os.path.splitext(path)[1].lower()
    if extension not in _WRITERS:
        raise InputError(
            f"cannot write {os.fspath(path)}: the name must end in one of {', '.join(_WRITERS)}"
        )
    return f"{_WRITERS[extension]}_tour"
