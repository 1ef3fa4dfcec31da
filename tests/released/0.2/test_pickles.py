"""Pickles of the kinds that were new in release 0.2 open whole. Never edit this file.

Each NAME.pickle has a line in attributes.jsonl: what the public attributes of that object were in
release 0.2.0, which wrote both with NumPy 1.24 and pickle protocols 2 to 5. An array is there as
its type, its shape and its values, and any other plain value as its repr.
"""
import json
import pickle
from ast import literal_eval
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import naw
from samples import GEO_KEYS, QUINCUNX, WKT, ring

FOLDER = Path(__file__).parent / "pickles"
RECORDS = {record["name"]: record
           for record in map(json.loads, (FOLDER / "attributes.jsonl").read_text().splitlines())}


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def compare(result, record):
    assert isinstance(result, getattr(naw, record["class"]))
    for name, value in record["values"].items():
        assert getattr(result, name) == literal_eval(value), name
    for name, (dtype, shape, values) in record["arrays"].items():
        array = getattr(result, name)
        assert (array.dtype, list(array.shape)) == (dtype, shape), name
        assert_array_equal(array.ravel(), np.array(values).astype(dtype), name)
    for name, part in record["parts"].items():
        compare(getattr(result, name), part)
    for segment, rows in enumerate(record.get("paths", [])):
        assert result.path(segment).tolist() == rows


@pytest.mark.parametrize("name", RECORDS)
def test_attributes_survive_and_pickle_again(name):
    compare(load(name), RECORDS[name])
    compare(pickle.loads(pickle.dumps(load(name))), RECORDS[name])


@pytest.mark.parametrize("name", ["constrained", "constrained_split", "constrained_untidy",
                                  "constrained_without_segments", "delaunay_closed",
                                  "delaunay_incremental"])
def test_queries_answer_in_the_stored_order(name, tmp_path):
    mesh = load(name)
    centres = mesh.points[mesh.simplices].mean(axis=1)
    assert mesh.find_simplex(centres).tolist() == list(range(mesh.nsimplex))
    assert_allclose(mesh.interpolate(mesh.points @ [1, 2], centres), centres @ [1, 2])
    assert len(mesh.trim().simplices) == mesh.nsimplex
    mesh.write(tmp_path / "tin.txt")
    assert_array_equal(np.loadtxt(tmp_path / "tin.txt"), mesh.simplices)


def test_rings_still_have_an_inside():
    for part in [load("inside"), load("constrained").inside()]:
        (shell,), = part.outlines()
        assert ring(shell.tolist()) == [0, 1, 2, 3, 4]
        assert np.isnan(part.raster(np.ones(5), 2).values).tolist() == [[True] * 2, [False] * 2]


def test_a_trimmed_mesh_keeps_its_segments():
    assert load("constrained_trimmed").raster([20, 20, 12, 12], 2).values[0, 1] == pytest.approx(16)
    (shell,), = load("constrained_trimmed").outlines()
    assert ring(shell.tolist()) == [0, 2, 1, 3]


@pytest.mark.parametrize("name, size, expected", [
    ("delaunay_incremental", lambda mesh: mesh.nsimplex, 5),
    ("hull_incremental", lambda hull: hull.volume, 32),
    ("voronoi_incremental", lambda diagram: len(diagram.vertices), 5)])
def test_incremental_results_take_more_points_and_still_skip(name, size, expected):
    result = load(name)
    result.add_points([[12, 2], [np.nan, 0]])
    assert result.points[:6].tolist() == QUINCUNX + [[12, 2]]
    assert size(result) == pytest.approx(expected)


def test_a_closed_result_stays_closed():
    with pytest.raises(RuntimeError):
        load("delaunay_closed").add_points([[12, 2]])


@pytest.mark.parametrize("name, expected", [
    ("linear", [7, -1]),
    ("linear_complex_rescaled", [[7, 7j], [0, 0]]),
    ("linear_constrained", [20, -1]),
    ("nearest", [4, 2]),
    ("nearest_rescaled", [20, 20])])
def test_interpolators_answer(name, expected):
    assert_allclose(load(name)([[3, 2], [20, 3]]), expected)


def test_coordinate_systems_can_still_be_written(tmp_path):
    assert load("system_keys") == naw.CoordinateSystem(geo_keys=GEO_KEYS)
    assert load("system_text") == naw.CoordinateSystem(wkt=WKT)
    naw.Raster(np.ones((1, 1)), 0, 0, 1).write(tmp_path / "dem.asc",
                                               coordinate_system=load("system_text"))
    assert "33N" in (tmp_path / "dem.prj").read_text()
