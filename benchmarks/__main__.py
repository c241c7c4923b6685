"""Run one benchmark: python -m benchmarks NAME [options]."""

import ast
import runpy
import sys
from pathlib import Path


def summaries() -> dict[str, str]:
    """The first line of the docstring of each module here that defines `main`."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("[!_]*.py")):
        module = ast.parse(path.read_text(encoding="utf-8"))
        if any(isinstance(node, ast.FunctionDef) and node.name == "main" for node in module.body):
            found[path.stem] = (ast.get_docstring(module) or "").partition("\n")[0]
    return found


def dispatch() -> int:
    known = summaries()
    name = sys.argv.pop(1) if len(sys.argv) > 1 else "--help"
    if name in known:
        runpy.run_module(f"benchmarks.{name}", run_name="__main__", alter_sys=True)
        return 0
    print("usage: python -m benchmarks NAME [options]; NAME --help shows the options\n")
    for script, summary in known.items():
        print(f"  {script:<10} {summary}")
    return 0 if name in ("-h", "--help") else 2


if __name__ == "__main__":
    sys.exit(dispatch())
