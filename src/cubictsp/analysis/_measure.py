"""The measure of Sections 6 and 7: the weights of the vertices plus those of the U-components.

The repaired proof has another delta, and weighs two more kinds of U-component apart.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

from cubictsp.analysis import _repaired_vectors
from cubictsp.analysis._circuits import is_critical, is_extension
from cubictsp.analysis._instance import PlainInstance, Vertices
from cubictsp.analysis._linear import DELTA, GAMMA, W3, Linear, W
from cubictsp.analysis._vectors import PAPER_WEIGHTS

ComponentKind: TypeAlias = Literal["trivial", "4-cycle", "critical", "other"]


def component_kind(instance: PlainInstance, component: Vertices) -> ComponentKind:
    if len(component) == 1:
        return "trivial"
    if instance.is_four_cycle(component):
        return "4-cycle"
    return "critical" if is_critical(instance, component) else "other"


def component_measure(
    instance: PlainInstance, component: Vertices, repaired: bool = False
) -> Fraction:
    """w(H) + c(H). The paper sets c of a 4-cycle so that this is zero.

    So must it be for two parallel edges, or Lemma 9(i) fails: a 3-cut reduction can make them
    out of a 4-cycle. No reduced instance has them, so no branch vector depends on this.
    """
    kind = component_kind(instance, component)
    if kind in ("trivial", "4-cycle") or (len(component) == 2 and instance.is_u_cycle(component)):
        return Fraction(0)
    degrees = [(len(instance.unforced[v]), len(instance.forced[v])) for v in component]
    unforced, forced = degrees.count((3, 0)), degrees.count((2, 1))
    own = DELTA
    if kind == "critical":
        own = GAMMA
    elif repaired and unforced == len(component):
        own = _repaired_vectors.UNFORCED_GRAPH
    elif repaired and (unforced, forced) == (2, 6) and is_extension(instance, component):
        own = _repaired_vectors.CHORDED
    return _weigh(unforced, forced, own, repaired)


def measure(instance: PlainInstance, repaired: bool = False) -> Fraction:
    large = (component for component in instance.u_components if len(component) > 1)
    return sum((component_measure(instance, part, repaired) for part in large), Fraction(0))


@lru_cache(maxsize=4096)
def _weigh(unforced: int, forced: int, own: Linear, repaired: bool) -> Fraction:
    weights = _repaired_vectors.WEIGHTS if repaired else PAPER_WEIGHTS
    return (unforced * W3 + forced * W + own).at(weights)
