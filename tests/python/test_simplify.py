import json
import os
import pickle
import subprocess

import numpy as np
import pytest
import scipy.interpolate

import naw
import naw.dask

COMMAND = os.environ["NAW_COMMAND"]
TENT = [[0, 0, 0], [4, 0, 0], [2, 2, 0.1], [4, 4, 0], [0, 4, 0], [2, 2, 9]]


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    path = tmp_path_factory.mktemp("hills") / "hills.xyz"
    subprocess.run([COMMAND, "generate", "hills", "20000", "-o", path], check=True)
    return path


def greatest_error(xyz, rows):
    """By SciPy's own triangulation of the rows, which is ours where there are no ties."""
    xy = xyz[:, :2] - xyz[:, :2].min(axis=0)
    return np.abs(scipy.interpolate.griddata(xy[rows], xyz[rows, 2], xy) - xyz[:, 2]).max()


def test_scipy_finds_every_point_within_the_tolerance(hills):
    xyz = naw.read(hills)
    tin = naw.simplify(xyz, 0.5)
    assert 100 < len(tin.rows) < 2000
    assert 0.49 < tin.max_error <= 0.5
    assert greatest_error(xyz, tin.rows) == pytest.approx(tin.max_error, abs=1e-9)
    assert np.array_equal(np.unique(tin.simplices), tin.rows)
    assert np.array_equal(tin.heights, xyz[tin.rows, 2])
    errors = tin.interpolate(xyz[:, 2], xyz[:, :2]) - xyz[:, 2]
    assert np.abs(errors).max() == pytest.approx(tin.max_error, abs=1e-9)


def test_neither_order_nor_threads_nor_front_end_change_the_rows(hills, tmp_path):
    xyz = naw.read(hills)
    tin = naw.simplify(xyz, 0.5, threads=1)
    order = np.random.default_rng(1).permutation(len(xyz))
    assert np.array_equal(np.sort(order[naw.simplify(xyz[order], 0.5, threads=3).rows]), tin.rows)
    report = naw.make("delaunay", hills, tmp_path / "tin.npy", tolerance=0.5)
    assert np.array_equal(np.unique(np.load(tmp_path / "tin.npy")), tin.rows)
    assert (report.kept_vertices, report.max_error) == (len(tin.rows), tin.max_error)
    assert pickle.loads(pickle.dumps(report)) == report


def test_a_tolerance_of_zero_is_an_option_like_any_other(hills, tmp_path):
    report = naw.make("delaunay", hills, tmp_path / "tin.ply", tolerance=0)
    assert report.kept_vertices == 20000 and "simplified to 20000 vertices" in report.summary


def test_duplicates_pick_the_height_that_is_bounded_and_written(tmp_path):
    assert naw.simplify(TENT, 1).rows.tolist() == [0, 1, 3, 4]
    tin = naw.simplify([*TENT, [1, 1, 4.5]], 1, duplicates="highest")
    assert tin.representatives.tolist() == [0, 1, 2, 3, 4, 2, -1]
    tin.write(tmp_path / "tent.obj")
    assert naw.read(tmp_path / "tent.obj").tolist() == [*TENT[:2], [2, 2, 9], *TENT[3:5]]


def test_methods_choose_among_duplicates_as_the_mesh_did(tmp_path):
    tin = pickle.loads(pickle.dumps(naw.simplify(TENT, 1, duplicates="highest")))
    z = np.array(TENT)[:, 2]
    assert tin.interpolate(z, [2, 2]) == 9
    assert tin.interpolate(z, [2, 2], duplicates="first") == 0.1
    assert [level for level, _ in tin.trim().contours(z, [5])] == [5]
    tin.write(tmp_path / "tent.obj", z)
    assert naw.read(tmp_path / "tent.obj")[2, 2] == 9


def test_a_pickle_keeps_its_rows_and_answers_queries(hills):
    xyz = naw.read(hills).astype(np.float32)
    tin = naw.simplify(xyz, 1)
    copy = pickle.loads(pickle.dumps(tin))
    assert type(copy) is naw.SimplifiedMesh and repr(copy) == repr(tin)
    assert np.array_equal(copy.rows, tin.rows) and copy.max_error == tin.max_error
    places = xyz[:500, :2] + 0.3
    assert np.array_equal(copy.find_simplex(places), tin.find_simplex(places))


@pytest.mark.parametrize("points, tolerance, words", [
    (TENT, -1, "negative or NaN"), (TENT, np.nan, "negative or NaN"),
    (np.zeros((5, 2)), 1, r"only \(n, 3\)"), ([*TENT, [1, 1, np.nan]], 1, "row 6")])
def test_bad_input_is_refused(points, tolerance, words):
    with pytest.raises(ValueError, match=words):
        naw.simplify(points, tolerance)


def test_dask_keeps_the_promise_in_parts(client, hills, tmp_path):
    report = naw.dask.make(client, "delaunay", hills, tmp_path / "tin.npy", tolerance=0.5,
                           memory_limit="2M")
    rows = np.unique(np.load(tmp_path / "tin.npy"))
    xyz = naw.read(hills)
    assert report.kept_vertices == len(rows) < 1.05 * len(naw.simplify(xyz, 0.5).rows)
    assert report.max_error <= 0.5
    assert greatest_error(xyz, rows) == pytest.approx(report.max_error, abs=1e-9)


def test_a_batch_reports_the_vertices_and_the_error(hills, tmp_path):
    line = subprocess.run([COMMAND, "batch", hills, "--tolerance", "0.5", "--format", "glb", "-o",
                           tmp_path, "--report", "-"], check=True, capture_output=True).stdout
    record, tin = json.loads(line), naw.simplify(naw.read(hills), 0.5)
    assert (record["kept_vertices"], record["max_error"]) == (len(tin.rows), tin.max_error)
