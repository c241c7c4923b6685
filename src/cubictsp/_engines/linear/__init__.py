"""Linear programming with subtour cuts and blossoms, on HiGHS."""

from cubictsp._engines.linear.search import LinearSearch

__all__ = ["LinearSearch"]
