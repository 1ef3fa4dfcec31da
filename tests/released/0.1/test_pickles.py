"""Pickles made by release 0.1 open whole. Never edit this file.

Each NAME.pickle has a line in attributes.jsonl: what the public attributes of that object were in
release 0.1.0, which wrote both with NumPy 1.24 and pickle protocols 2 to 5.
"""
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import naw
from samples import FRAME, PYRAMID, signed_area

FOLDER = Path(__file__).parent / "pickles"
RECORDS = {record["name"]: record
           for record in map(json.loads, (FOLDER / "attributes.jsonl").read_text().splitlines())}


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def compare(result, record):
    assert isinstance(result, getattr(naw, record["class"]))
    for name, value in record["numbers"].items():
        assert getattr(result, name) == value, name
    for name, (dtype, shape, values) in record["arrays"].items():
        array = getattr(result, name)
        assert (array.dtype, list(array.shape)) == (dtype, shape), name
        assert_array_equal(array.ravel(), values, name)
    if "whole" in record:
        compare(result.whole, record["whole"])


@pytest.mark.parametrize("name", RECORDS)
def test_attributes_survive_and_pickle_again(name):
    compare(load(name), RECORDS[name])
    compare(pickle.loads(pickle.dumps(load(name))), RECORDS[name])


@pytest.mark.parametrize("name", ["delaunay", "delaunay_float32", "delaunay_ties",
                                  "delaunay_untidy", "delaunay_from_batch"])
def test_queries_answer_in_the_stored_order(name, tmp_path):
    mesh = load(name)
    centres = mesh.points[mesh.simplices].mean(axis=1)
    assert mesh.find_simplex(centres).tolist() == list(range(mesh.nsimplex))
    assert_allclose(np.einsum("tij,tj->ti", mesh.transform[:, :2], centres - mesh.transform[:, 2]),
                    1 / 3)
    rows = np.unique(mesh.simplices)
    assert all(row in mesh.simplices[mesh.vertex_to_simplex[row]] for row in rows)
    assert mesh.nearest(mesh.points[rows]).tolist() == rows.tolist()
    assert_allclose(mesh.interpolate(mesh.points @ [1, 2], centres), centres @ [1, 2])
    assert len(mesh.vertex_neighbor_vertices[1]) == 3 * mesh.nsimplex + len(mesh.convex_hull)
    assert len(mesh.trim().simplices) == mesh.nsimplex
    mesh.write(tmp_path / "tin.txt")
    assert_array_equal(np.loadtxt(tmp_path / "tin.txt"), mesh.simplices)


def test_duplicates_are_still_known():
    assert load("delaunay_untidy").coplanar[:, [0, 2]].tolist() == [[6, 1]]


@pytest.mark.parametrize("name", ["trimmed_by_edge", "trimmed_by_radius"])
def test_a_trimmed_mesh_keeps_its_limits(name):
    part = load(name)
    rings, = part.outlines()
    assert [signed_area(np.array(FRAME)[rows]) for rows in rings] == [16, -2]
    assert np.isnan(part.raster(np.ones(len(FRAME)), 0.5).values[3:5, 3:5]).all()
    assert part.raster(np.ones(len(FRAME)), 0.5).values[0] == pytest.approx([1] * 8)
    assert load("trimmed_to_nothing").outlines() == []


def test_a_hull_can_still_be_written(tmp_path):
    load("hull").write(tmp_path / "hull.ply")
    assert naw.read(tmp_path / "hull.ply").tolist() == PYRAMID
