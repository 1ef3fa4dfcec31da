import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading

import numpy as np
import pytest

import naw

XYZ = np.random.default_rng(1).random((30_000, 3))
XY = XYZ[:, :2]


@pytest.mark.parametrize("points", [XY, XY[::2], XYZ.astype(np.float32)[:, 1:]])
def test_float_rows_are_read_in_place(points):
    mesh = naw.Delaunay(points)
    assert mesh._input is points
    assert np.array_equal(mesh.simplices, naw.Delaunay(points.tolist()).simplices)


@pytest.mark.parametrize("points", [
    np.asfortranarray(XY[:99]), XY[99::-1], XY[:99, ::-1], XY[:99].astype(">f8"),
    (XY[:99] * 1000).astype(int), np.broadcast_to(XY[0], (9, 2))])
def test_other_layouts_are_converted(points):
    assert np.array_equal(naw.Delaunay(points).simplices, naw.Delaunay(points.tolist()).simplices)


def test_results_are_views_that_keep_their_owner():
    expected = naw.Delaunay(XY).simplices.copy()
    view = naw.Delaunay(XY).simplices
    gc.collect()
    naw.Delaunay(XY[::-1])
    naw.release_memory()
    assert not view.flags.owndata and not view.flags.writeable
    assert np.array_equal(view, expected)


def test_bad_input_names_its_row():
    points = XYZ[:50].copy()
    points[17, 1] = np.nan
    for job, rows in ((naw.Delaunay, points[:, :2]), (naw.ConvexHull, points)):
        with pytest.raises(ValueError, match="row 17 "):
            job(rows)
        assert 17 not in job(rows, skip_invalid=True).simplices


def test_a_batch_gives_each_set_its_outcome():
    sets = [XY[:300], [[0, 0], [np.inf, 0]], "words", XYZ[:200], XY]
    meshes, hulls = naw.delaunay_batch(sets), naw.convex_hull_batch(sets)
    assert [isinstance(m, ValueError) for m in meshes] == [False, True, True, True, False]
    assert np.array_equal(meshes[4].neighbors, naw.Delaunay(XY).neighbors)
    assert "row 1 " in str(hulls[1])
    assert [hulls[i].volume for i in (0, 3)] == [naw.ConvexHull(sets[i]).volume for i in (0, 3)]


def test_results_pickle():
    mesh = naw.Delaunay(XY[:900])
    for result in (mesh, mesh.trim(max_edge=0.05), naw.ConvexHull(XYZ), naw.ConvexHull(XY)):
        assert np.array_equal(pickle.loads(pickle.dumps(result)).neighbors, result.neighbors)
    assert np.array_equal(pickle.loads(pickle.dumps(mesh)).find_simplex(XY), mesh.find_simplex(XY))


def test_a_format_1_pickle_keeps_its_own_order_of_triangles():
    kite = np.array([[-3.0, 0], [0, -1], [3, 0], [0, 1]])
    for simplices, left in (([[0, 1, 3], [2, 3, 1]], 0), ([[2, 3, 1], [0, 1, 3]], 1)):
        mesh = naw.Delaunay.__new__(naw.Delaunay)
        mesh.__setstate__({
            "version": 1, "_input": kite, "_threads": None, "simplices": np.int32(simplices),
            "neighbors": np.int32([[1, -1, -1], [0, -1, -1]]), "boundary": np.int32([0, 1, 2, 3]),
            "representatives": np.int32([0, 1, 2, 3]), "dimension": 2})
        assert mesh.find_simplex([[-1, 0], [1, 0], [9, 9]]).tolist() == [left, 1 - left, -1]


def test_other_threads_run_during_a_call_and_ctrl_c_cancels_it():
    calling = threading.Event()

    def interrupt():
        calling.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    engine, long_work = naw._engines.engine(None), [np.tile(XYZ, (30, 1))] * 20_000
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a released GIL lets the other thread in
    try:
        with pytest.raises(KeyboardInterrupt):
            calling.set()
            engine.solids(long_work, False)
    finally:
        sys.setswitchinterval(interval)
    assert naw.Delaunay(XY).dimension == 2


def work(_):
    mesh = naw.Delaunay(XY)
    return mesh.simplices.sum(), mesh.find_simplex(XY).sum(), naw.ConvexHull(XYZ).volume


def test_a_forked_worker_does_not_hang():
    expected = work(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, range(4)).get(timeout=120) == [expected] * 4
