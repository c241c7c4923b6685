"""The proof of Xiao and Nagamochi's bound, made runnable.

`bound` recomputes the bound from the branch vectors, `audit` checks the proof at every node of a
real search, and `explain` shows the structures that it speaks of in one instance.
"""

from cubictsp.analysis._audit import Audit, audit
from cubictsp.analysis._bound import Bound, bound, branching_factor
from cubictsp.analysis._explain import Explanation, explain

__all__ = ["Audit", "Bound", "Explanation", "audit", "bound", "branching_factor", "explain"]
