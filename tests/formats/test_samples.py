"""Published files are read as their publishers describe them."""

import networkx as nx
import numpy as np
import pytest
from samples import data_path

from cubictsp._formats import read, read_all
from cubictsp._formats.tours.reading import read_tour
from cubictsp._model.errors import InputError


def sample(name):
    return data_path(f"data/{name}")


def degrees(graph):
    return set(np.bincount(graph._ends.ravel(), minlength=len(graph.vertices)).tolist())


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("fhcp/graph1.col", 66),
        ("formats/fhcp_hcp/graph1.hcp", 66),
        ("formats/flinders_tsphcp/GP3_126.hcp", 126),
        ("formats/hc_toolbox/g5.flower.hcp", 20),
        ("cubic/snarks/ODD4-ALL.g6", 44),
        ("cubic/vertex_transitive/cubicvt4-300g6.txt", 4),
        ("cubic/fullerenes_xyz/C60-Ih.xyz", 60),
        ("meshes/geometry-central/fox.ply", 622),
        ("meshes/libigl/decimated-knight.off", 1000),
        ("meshes/trimesh/fuze.obj", 1000),
        ("meshes/trimesh/plate_holes.STL", 1252),
        ("meshes/trimesh/round.stl", 1120),
        ("meshes/trimesh/sphere.ply", 1280),
    ],
)
def test_cubic_samples(name, n):
    graph = next(read_all(sample(name)))
    assert (len(graph.vertices), degrees(graph)) == (n, {3})


@pytest.mark.parametrize("extension", ["gexf", "gml", "graph6", "graphml", "gv", "net"])
def test_one_graph_in_six_formats(extension):
    graph = read(sample(f"formats/graphs-collection/dodecahedral.{extension}"))
    assert nx.is_isomorphic(graph.to_networkx(), nx.dodecahedral_graph())


def test_a_yed_drawing_has_the_edges_that_networkx_finds():
    path = sample("formats/graphml/petersen.graphml")
    assert sorted(read(path).edges) == sorted(nx.read_graphml(path).edges)


def test_planar_code_sample():
    graphs = list(read_all(sample("formats/planar_code/quad_25_F3F4.plc")))
    assert [degrees(graph) for graph in graphs] == [{4}] * 51


def test_bonds_found_by_distance_are_those_that_the_file_lists(tmp_path):
    path = sample("cubic/fullerenes_xyz/C240-0.xyz")
    plain = tmp_path / "plain.xyz"
    plain.write_text("\n".join(" ".join(line.split()[:4]) for line in path.read_text().split("\n")))
    assert sorted(read(plain).edges) == sorted(read(path).edges)


def test_a_published_tour_runs_along_its_graph_and_its_fixed_edges():
    graph = read(sample("formats/tsplib/alb4000.hcp"))
    tour = read_tour(sample("formats/tsplib/alb4000.opt.tour"), graph)
    steps = set(map(frozenset, nx.utils.pairwise(tour, cyclic=True)))
    edges = list(map(frozenset, graph.edges))
    assert len(steps) == 4000
    assert len(graph._fixed) == 2
    assert {edges[edge] for edge in graph._fixed} <= steps <= set(edges)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formats/tsplib/alb1000.opt.tour", "a tour, not a graph"),
        ("formats/graphs-collection/LICENSE", "prose"),
        ("cubic/named/named.tsv", "whole graphs in one column"),
    ],
)
def test_samples_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read(sample(name))
