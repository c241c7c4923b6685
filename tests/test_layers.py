"""import-linter does not see Cython's cimports, so they are held to its layers here."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src" / "cubictsp"
CIMPORT = re.compile(r"^from (?:cython\.cimports\.)?cubictsp\.([\w.]+) c?import", re.MULTILINE)


def test_cimports_go_only_downwards_and_never_to_another_engine():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    depth = {name: level for level, layer in enumerate(layers) for name in layer.split(" | ")}
    imports = [
        (path.relative_to(PACKAGE).parts, target.split("."))
        for path in [*PACKAGE.glob("*/**/*.py"), *PACKAGE.glob("*/**/*.pxd")]
        for target in CIMPORT.findall(path.read_text("utf-8"))
    ]
    assert any(source[-1].endswith(".pxd") for source, _ in imports)
    for source, target in imports:
        assert source[0] == target[0] or depth[source[0]] < depth[target[0]], (source, target)
        if source[0] == target[0] == "_engines" and (PACKAGE / target[0] / target[1]).is_dir():
            assert source[1] == target[1], (source, target)
