"""Every format that is read.

A format's module has `evidence(source)`, which says how sure it is that the input is its own, and
`read(source)`, which yields the graphs. The module is imported only if its clue is in the input.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Format(NamedTuple):
    name: str  # for `format=`
    title: str  # for people
    home: str  # the module, below this package
    clue: bytes = b""  # a short pattern that `Source.start` must contain
    is_binary: bool = False

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__package__}.{self.home}")


# Four edges on a line, or two ends that are joined and then a weight.
_RUNNING = rb"(?m)^(?:[^-,;\xe2\n]*+.){3}|\w(?:[-\x93]\w++|[)}]) ?[ \t:=] *+-?\d| -+>? .* -+>? "

# Each graph is passed on as it arrives, so these may be sure of an input that has only begun.
STREAMS = (
    Format("graph6", "graph6", "graph6", rb"(?m)6<<|^ *[:;&]?[?-~]+\s*$"),
    Format("planar_code", "planar_code", "planar_code", rb"\A>>planar_code|\0", is_binary=True),
    Format("plantri", "plantri's ASCII code", "plantri_ascii", rb"\A\s*\d+ [a-z]"),
)
# These have a mark or keywords near their start.
MARKED = (
    Format("dimacs", "DIMACS", "dimacs", rb"p[ \t]|(?:\A|\n)e[ \t]"),
    Format("tsplib", "TSPLIB", "tsplib.instance", rb"(?i)dimen|_se"),
    Format("mtx", "Matrix Market", "matrix_market", rb"(?i)%matrix"),
    Format("listg", "nauty's listing", "listg", rb"(?m)rder|:=|n=\d|;n\d|^[01]{3,}$|\d  \d"),
    Format("writegraph", "writegraph", "writegraph", rb">>write"),
    Format("graphml", "GraphML", "markup.graphml", rb"graphml"),
    Format("gexf", "GEXF", "markup.gexf", rb"<gexf"),
    Format("gml", "GML", "markup.gml", rb"graph\s*\["),
    Format("dot", "DOT", "markup.dot", rb"(?i)graph"),
    Format("pajek", "Pajek", "markup.pajek", rb"\*"),
    Format("tgf", "Trivial Graph Format", "markup.tgf", rb"\n#\s*\n"),
    Format("json", "JSON", "markup.node_link", rb'\{\s*"'),
    Format("python", "Python literal", "literal", rb"[\[{]"),
    Format("mathematica", "Mathematica list", "mathematica", rb"\{"),
    Format("julia", "Julia's edges", "julia", rb"Edge \d+ =>"),
    Format("text", "edges in running text", "running_text", _RUNNING),
    Format("xlsx", "workbook", "tables.workbook", rb"\APK\x03", is_binary=True),
    Format("xyz", "XYZ molecule", "molecules.xyz", rb"(?m)^[ \t]*\d+[ \t]*$"),
    Format("mol", "MOL molecule", "molecules.mol", rb"V[23]000|M  END"),
    Format("pdb", "PDB molecule", "molecules.pdb", rb"ATOM  |HETATM|\AHEADER"),
    Format("off", "OFF mesh", "meshes.off", rb"OFF"),
    Format("obj", "OBJ mesh", "meshes.obj", rb"v[ \t]"),
    Format("ply", "PLY mesh", "meshes.ply", rb"\Aply", is_binary=True),
    Format("stl", "STL mesh", "meshes.stl", rb"(?i)solid|\0", is_binary=True),
)
# These have only their shape, and are asked when no other format claims the input.
TABLES = (
    Format("edgelist", "edge list", "tables.edge_list"),
    Format("adjlist", "adjacency list", "tables.adjacency_list"),
    Format("matrix", "matrix", "tables.matrix"),
    Format("neighbours", "table of neighbours", "tables.neighbours"),
    Format("metis", "METIS", "tables.metis", rb"(?m)\A(?:%.*\n|\s)*+\d+[ \t]+\d"),
    Format("lgl", "LGL", "tables.lgl", rb"\A\s*#"),
    Format("multiline_adjlist", "multiline adjacency list", "tables.multiline", rb"\{"),
)

BY_NAME = {format.name: format for format in (*TABLES, *STREAMS, *MARKED)}
BY_NAME |= dict.fromkeys(["sparse6", "digraph6"], BY_NAME["graph6"])
ALIASES = {
    "csv": "edgelist",
    "g6": "graph6",
    "gv": "dot",
    "hcp": "tsplib",
    "s6": "sparse6",
    "sdf": "mol",
    "showg": "listg",
}
