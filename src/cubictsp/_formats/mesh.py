"""Triangle meshes (OFF, OBJ, PLY, STL), parsed by trimesh and turned into their dual graph.

trimesh splits polygons and passes over missing faces in silence, which would change what the
triangles' numbers mean. So each reader counts the faces itself.
"""

import io
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from cubictsp._formats.mesh_dual import dual_graph
from cubictsp._formats.numbers import FARTHEST, vertex_count
from cubictsp._formats.source import Source, plain_line_ends
from cubictsp._model.graph import Graph


def read_off(source: Source) -> Iterator[Graph]:
    text = re.sub(r"#.*", "", source.text)
    header = re.match(r"\s*\w*OFF\s*(\d+)\s+(\d+).*", text)
    if header is None:
        raise source.error("expected 'OFF' and the numbers of vertices and faces", 1)
    points, faces = (_promised(source, cell, len(text)) for cell in header.groups())
    data = f"OFF\n{points} {faces} 0{text[header.end() :]}".encode()
    yield _graph(source, "off", data, faces)


def read_obj(source: Source) -> Iterator[Graph]:
    # With geometry alone, trimesh keeps the faces in order and looks for no material files.
    lines, points = [], 0
    for match in re.finditer(r"(?m)^[ \t]*([vf])[ \t]+([^#\n]*)", source.text.replace("\\\n", " ")):
        if match[1] == "v":
            points += 1
            lines.append(" ".join(["v", *match[2].split()[:3]]))
        else:
            corners = (_obj_corner(source, word, points) for word in match[2].split())
            lines.append(" ".join(["f", *corners]))
    data = "\n".join(lines).encode()
    yield _graph(source, "obj", data, len(lines) - points, maintain_order=True)


def read_ply(source: Source) -> Iterator[Graph]:
    data = source.read()
    header = plain_line_ends(data[: max(data.find(b"end_header"), 0)]).decode("latin-1")
    if "format ascii" in header:
        data = b"\n".join(filter(None, map(bytes.strip, data.splitlines()))) + b"\n"
    elements = re.findall(r"(?m)^element[ \t]+(\w+)[ \t]+(\S+)", header)
    counts = {name: _promised(source, cell, len(data)) for name, cell in elements}
    yield _graph(source, "ply", data, counts.get("face", 0), skip_materials=True, fix_texture=False)


def read_stl(source: Source) -> Iterator[Graph]:
    data = source.read()
    if b"\0" not in data[:1000]:
        if b"endsolid" not in data[-1000:].lower():
            raise source.error("there is no closing 'endsolid'; is the file cut off?")
        data = plain_line_ends(data)
        # One solid keeps the triangles of several in order; normals are often not even numbers.
        facets = re.sub(rb"(?i)(?:end)?solid.*|normal(?:[ \t]+\S+){0,3}", b"", data)
        yield _graph(source, "stl", b"solid\n%sendsolid" % facets, facets.lower().count(b"endloop"))
        return
    faces = int.from_bytes(data[80:84], "little")
    if len(data) < 84 + 50 * faces:
        raise source.error(
            f"as binary STL it promises {faces:,} triangles, but it holds "
            f"{max(len(data) - 84, 0) // 50:,}; it is cut off, or in no known format"
        )
    yield _graph(source, "stl", data[: 84 + 50 * faces], faces)


def _promised(source: Source, cell: str, size: int) -> int:
    count = vertex_count(source, cell, None)
    if count > size:
        raise source.error(f"the header promises {count:,} elements; is the file cut off?")
    return count


def _obj_corner(source: Source, word: str, points: int) -> str:
    """The vertex of `vertex/texture/normal`; a negative one counts back from the latest."""
    number = word.partition("/")[0]
    if not re.fullmatch(r"-?[1-9][0-9]{0,9}", number) or int(number) < -points:
        raise source.error(f"a face has the corner {word!r:.40}, which is no vertex")
    return str(points + 1 + int(number)) if number[0] == "-" else number


def _parse(source: Source, kind: str, data: bytes, **options: Any) -> tuple[Any, Any]:
    """The points and the faces."""
    try:
        load = getattr(import_module(f"trimesh.exchange.{kind}"), f"load_{kind}")
    except ImportError as error:
        raise ImportError("reading a mesh needs trimesh: pip install 'cubictsp[mesh]'") from error
    try:
        with np.errstate(all="ignore"):
            mesh = load(io.BytesIO(data), **options)
            (mesh,) = mesh["geometry"].values() if "geometry" in mesh else [mesh]
            return np.asarray(mesh["vertices"], np.float64), np.asarray(mesh["faces"], np.int64)
    except Exception as error:  # whatever its parsers happen to trip over
        cause = f"the {kind.upper()} data is damaged or cut off ({error!s:.80})"
        raise source.error(cause) from error


def _graph(source: Source, kind: str, data: bytes, faces: int, **options: Any) -> Graph:
    if faces == 0:
        raise source.error("the mesh has no faces")
    points, triangles = _parse(source, kind, data, **options)
    if len(triangles) < faces:
        raise source.error(
            f"only {len(triangles)} of {faces} faces are whole; is the file cut off?"
        )
    if triangles.shape != (faces, 3):
        raise source.error("some faces are not triangles; triangulate the mesh first")
    if points.shape[1:] != (3,) or not (np.abs(points) < FARTHEST).all():
        raise source.error(f"each vertex needs three coordinates, below {FARTHEST:g}")
    for face, corner in np.argwhere((triangles < 0) | (triangles >= len(points)))[:1]:
        raise source.error(f"face {face} has no vertex for its corner {corner}")
    triangles = triangles.astype(np.int32)
    return dual_graph(source, points, triangles)
