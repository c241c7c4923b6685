"""Compile every module that imports `cython`.

CUBICTSP_CHECKED=1 makes the checked build: array bounds, integer overflow and `assert`.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("CUBICTSP_CHECKED") == "1"
BUILD = Path("build") / ("checked" if CHECKED else "fast")
JOBS = os.cpu_count() or 1
# Cython's memoryview support is compiled once into this module instead of into each.
SHARED_MODULE = "cubictsp._cython_runtime"


def extension(name: str, source: Path) -> Extension:
    optimise = ["-O1" if CHECKED else "-O2", "-g0"]
    return Extension(
        name,
        [source.as_posix()],
        define_macros=[] if CHECKED else [("CYTHON_WITHOUT_ASSERTIONS", None)],
        extra_compile_args=[] if sys.platform == "win32" else optimise,
    )


def compiled_modules() -> list[Extension]:
    return [
        extension(".".join(source.with_suffix("").parts[1:]), source)
        for source in sorted(Path("src").rglob("*.py"))
        if re.search(r"^import cython$", source.read_text(encoding="utf-8"), re.MULTILINE)
    ]


if __name__ == "__main__":
    BUILD.mkdir(parents=True, exist_ok=True)
    setup(
        ext_modules=cythonize(
            [*compiled_modules(), extension(SHARED_MODULE, BUILD / "_cython_runtime.c")],
            build_dir=str(BUILD),
            include_path=["src"],
            nthreads=JOBS if sys.platform == "linux" else 0,
            shared_utility_qualified_name=SHARED_MODULE,
            compiler_directives={
                "language_level": 3,
                "auto_pickle": False,
                "boundscheck": CHECKED,
                "cdivision": True,
                "initializedcheck": CHECKED,
                "overflowcheck": CHECKED,
                "show_performance_hints": False,
                "wraparound": False,
            },
        ),
        options={"build": {"build_base": str(BUILD)}, "build_ext": {"parallel": JOBS}},
    )
