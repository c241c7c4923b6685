"""Rules for compiled modules that the compiler does not enforce."""

import ast
from pathlib import Path

import cubictsp


def test_no_index_counts_from_the_end():
    """They are compiled without wraparound, so `array[-1]` raises an error from NumPy 2.5 on."""
    package = Path(cubictsp.__file__).parent
    sources = {path: path.read_text(encoding="utf-8") for path in package.rglob("*.py")}
    compiled = {path: text for path, text in sources.items() if "\nimport cython\n" in text}
    assert compiled
    assert not [
        f"{path.name}:{node.lineno}"
        for path, text in compiled.items()
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Subscript)
        for index in [node.slice, *(getattr(node.slice, end, None) for end in ("lower", "upper"))]
        if isinstance(index, ast.UnaryOp) and isinstance(index.op, ast.USub)
    ]
