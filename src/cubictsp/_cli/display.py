"""Tours and progress as people read them."""

import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from cubictsp._model.result import Number, Progress

QUIET_SECONDS = 0.5  # a shorter run shows no progress, and never imports Rich


def tour_text(tour: list[Hashable]) -> str:
    """Labels between spaces. One that could be misread, or could steer a terminal, is quoted."""
    return " ".join([str(label) if isinstance(label, int) else _word(str(label)) for label in tour])


def _word(text: str) -> str:
    is_legible = text.isprintable() and (text.isascii() or _can_be_printed(text))
    if is_legible and text.split() == [text] and '"' not in text:
        return text
    import json

    return json.dumps(text, ensure_ascii=not is_legible)


def _can_be_printed(text: str) -> bool:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding) == text


def number_text(value: Number) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


@contextmanager
def live_progress(activity: str) -> Iterator[Callable[[Progress], None] | None]:
    """Gives a `progress` callback that keeps one line up to date on a terminal, or else None."""
    status: Any = None

    def show(progress: Progress) -> None:
        nonlocal status
        if progress.seconds < QUIET_SECONDS:
            return
        if status is None:
            from rich.console import Console

            status = Console(stderr=True).status(activity)
            status.start()
        status.update(_progress_text(activity, progress))

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        if status is not None:
            status.stop()


def _progress_text(activity: str, progress: Progress) -> str:
    parts = [f"{activity} {progress.seconds:.0f} s"]
    if progress.cost is not None:
        parts.append(f"best {number_text(progress.cost)}")
    elif progress.bound is not None:
        parts.append("no tour yet")
    if progress.bound is not None:
        parts.append(f"bound {number_text(progress.bound)}")
    if progress.gap is not None:
        parts.append(f"gap {progress.gap:.3%}")
    return "   ".join(parts)
