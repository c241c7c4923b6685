"""Damage good files at random. Whatever results must be read, or refused with an InputError."""

import contextlib
import gzip
import random
from pathlib import Path

from graph_files import NUMBERED_K, K, as_file, parse_all, rows
from prisms import PRISMS

from cubictsp._formats import FORMATS
from cubictsp._formats.tours.reading import read_tour
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph

POINTS = "0.0 0.0 0.0\n1.0 0.0 0.0\n0.0 1.0 0.0\n0.0 0.0 1.0\n"
GRAPH_TEXTS = [
    "4 6\n" + rows("{u} {v} {w}", NUMBERED_K),
    "4 6\n" + rows("{u} {v}", NUMBERED_K),
    "Roads\n,from,to,km\n" + rows('{i},"{u}",{v},{w}.5'),
    "von;nach;km\n" + rows("{u};{v};1.00{i},5"),
    rows("{u} {v} {{'weight': {w}}}"),
    rows("({u!r}, {v!r}),"),
    "1: 2 3\n2: 1 3\n3: 1 2\n\n1: 2\n2: 1\n",
    "1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n",
    ",a,b,c\na,0,1,2\nb,1,0,inf\nc,2,inf,0\n",
    "0 1 2\n1 0 3\n2 3 0\n",
    "c x\np edge 4 6\n" + rows("e {u} {v} {w}", NUMBERED_K),
    "DIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\n"
    "EDGE_DATA_SECTION\n1 2 3 -1\n-1\nFIXED_EDGES:\n1 2\n",
    "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3.3 4\nEOF\n",
    "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3\n",
    ">>graph6<<IsP@OkWHG\n:Fa@x^\n:~?@?_OK~\n",
    ">>planar_code<<\3\2\3\0\1\3\0\1\2\0\0\0\2\0\2\0\0\0\1\0\0",
    '<?xml version="1.0" encoding="latin1"?><graphml><key id="w" attr.name="weight"><default>1'
    '</default></key><graph edgedefault="directed"><node id="1"><data key="g"><Geometry x="1" y="2"'
    '/></data></node><edge source="1" target="1"><data key="w">2</data></edge></graph></graphml>',
    '<gexf><graph><attribute id="0"/><node id="a"><viz:position x="1"/></node>'
    '<edge source="a" target="a"><attvalue for="0" value="1"/></edge></graph></gexf>',
    'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 weight 3 ] ]',
    '*Vertices 2\n1 "a b" 0.5 0.5\n*Arcs\n1 2 3\n2 1 3\n',
    "2\nx\nC 0.0 0.0 0.0 1 2\nC 1.0 0.0 0.0 2 1\n",
    "2\nx\nC 0.0 0.0 0.0\nC 1.0 0.0 0.0\n",
    f"OFF\n4 2 0\n{POINTS}3 0 1 2\n3 0 1 3\n",
    "v " + POINTS.replace("\n", "\nv ", 3) + "f 1/1 2 3\nf -1 1 2\n",
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
    "property float z\nelement face 1\nproperty list uchar int vertex_indices\n"
    f"end_header\n{POINTS}3 0 1 2\n",
    "solid\nfacet normal 0 0 1\nouter loop\n"
    "vertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendsolid",
    *(text for _, text in PRISMS),
]
GRAPHS = [text.encode() for text in GRAPH_TEXTS]
GRAPHS += [gzip.compress(GRAPHS[0], mtime=0), GRAPH_TEXTS[2].encode("utf-16")]
TOURS = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("formats/tours_v*/*"))]
TOURS += [b"4\n0 1 2 3\n", b"4 4\n0 1 1\n1 2 1\n", b'status: optimal\ntour: a "b" c d\n']
PIECES = [bytes([byte]) for byte in b'\0\n\n\r\t  ,;:"#-.0019ex~?<>[]{}\xff']
PIECES += [b"-1", b"inf", b"nan", b"1e400", b"9" * 20, b"9" * 5000, "²".encode(), "٣".encode()]


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 1, 2, 5, 30, 1000])
        copied = data[rng.randrange(len(data) + 1) :][: rng.randrange(30)]
        data[start:end] = rng.choice([b"", copied, rng.choice(PIECES), rng.choice(PIECES)])
    return bytes(data)


def fuzz(seed):
    """Try one damaged graph and one damaged tour. Returns whether the graph was read."""
    rng = random.Random(seed)
    with contextlib.suppress(InputError):
        read_tour(as_file(damaged(rng, rng.choice(TOURS))), Graph.from_edges(K))
    data = damaged(rng, rng.choice(GRAPHS))
    try:
        for graph in parse_all(data, rng.choice(FORMATS) if rng.random() < 0.2 else None):
            assert ((graph._ends >= 0) & (graph._ends < len(graph.vertices))).all()
            assert isinstance(graph.vertices, range) or len({*graph.vertices}) == len(
                graph.vertices
            )
            assert len(graph.weights()) == len(graph.edges)
    except InputError:
        return False
    return True
