"""The proof of Xiao and Nagamochi's bound, made runnable. See docs/analysis.md."""

from cubictsp.analysis._bound import Bound, bound, branching_factor

__all__ = ["Bound", "bound", "branching_factor"]
