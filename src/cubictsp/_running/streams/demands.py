"""The question that is put to each graph of a stream."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Demands:
    """Is there a tour through the forced pairs that avoids the forbidden ones?

    With `every_edge`, each other edge must also be used, or avoided, by some such tour.
    """

    force: Sequence[tuple[int, int]] = ()
    forbid: Sequence[tuple[int, int]] = ()
    every_edge: Literal["used", "avoided"] | None = None
