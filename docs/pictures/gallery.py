"""Draw the README's picture: `python docs/pictures/gallery.py`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import trimesh
from matplotlib.figure import Figure

import cubictsp
from cubictsp._generators import generate


def ring() -> cubictsp.Graph:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "ring.ply"
        trimesh.creation.torus(2, 1, major_sections=30, minor_sections=12).export(path)
        return cubictsp.read(path)


def bridged() -> nx.Graph:
    """Two cubes, each with a new vertex on one edge, and an edge between those two."""
    half = nx.cubical_graph()
    half.remove_edge(0, 1)
    nx.add_path(half, [0, 8, 1])
    graph = nx.disjoint_union(half, half)
    graph.add_edge(8, 17)
    return graph


def main() -> None:
    figure = Figure(figsize=(13, 4.5), layout="constrained")
    panels = [(generate("buckyball", weights=(1, 99)), "weight"), (ring(), None), (bridged(), None)]
    for axes, (graph, weight) in zip(figure.subplots(1, 3), panels, strict=True):
        cubictsp.plot(graph, cubictsp.solve(graph, weight=weight), ax=axes)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
