import ctypes
import gc
import io
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import scipy.io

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


def test_a_batch_copies_what_an_iterator_may_overwrite():
    def growing():
        buffer = np.empty((3, 2))
        for size in (2, 4):
            buffer[:] = [[0, 0], [size, 0], [0, size]]
            yield buffer
        yield [[10**400, 0]]

    small, large, error = naw.convex_hull_batch(growing())
    assert (small.volume, large.volume, type(error)) == (2, 8, OverflowError)


@pytest.mark.parametrize("size", [1e-300, 1e-170, 1, 2e154, 1e308])
def test_derived_arrays_hold_at_any_scale(size):
    points = np.array([[-1, -1], [1, -1], [-1, 1.0]])
    scaled, unit = naw.Delaunay(points * size), naw.Delaunay(points)
    assert np.allclose(scaled.transform[:, :2] * size, unit.transform[:, :2])
    scaled, unit = naw.ConvexHull(points * size), naw.ConvexHull(points)
    assert np.allclose(scaled.equations / [1, 1, size], unit.equations)


def test_the_transform_of_a_very_flat_triangle():
    mesh = naw.Delaunay([[0, 0], [1e200, 0], [0, 1e-200]])
    (transform,), corners = mesh.transform, mesh.points[mesh.simplices[0]]
    assert np.allclose((corners[:2] - transform[2]) @ transform[:2].T, np.eye(2))


def test_a_missing_file_is_not_found(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.las"):
        naw.read(tmp_path / "absent.las")


def test_reading_options_settle_what_is_ambiguous(tmp_path):
    (tmp_path / "a.obj").write_text("7\n1,234\t5,678\n")
    points = naw.read(tmp_path / "a.obj", format="text", skip_lines=1, decimal="comma")
    assert points.tolist() == [[1.234, 5.678]]


def test_classes_may_be_an_iterator(tmp_path):
    (tmp_path / "a.txt").write_text("1 2\n")
    with pytest.raises(ValueError, match="for LAS"):
        naw.read(tmp_path / "a.txt", classes=iter([2]))


@pytest.mark.parametrize("count", [2000, 100_000])
def test_python_exits_cleanly_with_a_daemon_thread_in_a_call(count):
    subprocess.run([sys.executable, "-c", f"""if True:
        import threading, numpy, naw
        points, started = numpy.random.default_rng(1).random(({count}, 2)), threading.Event()
        def loop():
            while naw.Delaunay(points):
                started.set()
        threading.Thread(target=loop, daemon=True).start()
        started.wait()"""], check=True)


def test_results_pickle():
    mesh = naw.Delaunay(XY[:900])
    for result in (mesh, mesh.trim(max_edge=0.05), naw.ConvexHull(XYZ), naw.ConvexHull(XY)):
        assert np.array_equal(pickle.loads(pickle.dumps(result)).neighbors, result.neighbors)
    assert np.array_equal(pickle.loads(pickle.dumps(mesh)).find_simplex(XY), mesh.find_simplex(XY))


def test_a_format_1_pickle_keeps_its_own_order_of_triangles():
    kite = np.array([[-3.0, 0], [0, -1], [3, 0], [0, 1]])
    for simplices, left in (([[0, 1, 3], [2, 3, 1]], 0), ([[2, 3, 1], [0, 1, 3]], 1)):
        mesh = from_format_1(
            naw.Delaunay, _input=kite, _threads=None, simplices=np.int32(simplices),
            neighbors=np.int32([[1, -1, -1], [0, -1, -1]]), boundary=np.int32([0, 1, 2, 3]),
            representatives=np.int32([0, 1, 2, 3]), dimension=2)
        assert mesh.find_simplex([[-1, 0], [1, 0], [9, 9]]).tolist() == [left, 1 - left, -1]


def from_format_1(kind, **state):
    result = kind.__new__(kind)
    result.__setstate__({"version": 1, **state})
    return result


def test_format_1_opens_for_every_class_and_with_ties():
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    loop, halves = np.int32([0, 1, 2, 3]), np.int32([[0, 1, 3], [2, 3, 1]])
    across = np.int32([[1, -1, -1], [0, -1, -1]])
    mesh = from_format_1(naw.Delaunay, _input=square, _threads=None, simplices=halves,
                         neighbors=across, boundary=loop, representatives=loop, dimension=2)
    assert mesh.find_simplex([[0.1, 0.5], [0.9, 0.5]]).tolist() == [0, 1]
    part = from_format_1(naw.TrimmedMesh, whole=mesh, _limits=(2.0, np.inf), simplices=halves,
                         neighbors=across)
    assert part.raster([0, 4, 4, 0], 0.5).values.tolist() == [[1, 3], [1, 3]]
    hull = from_format_1(
        naw.ConvexHull, _input=square, _threads=1, vertices=loop, area=4.0, volume=1.0, dimension=2,
        simplices=np.int32([[0, 1], [1, 2], [2, 3], [3, 0]]),
        neighbors=np.int32([[1, 3], [2, 0], [3, 1], [0, 2]]),
        equations=np.array([[0.0, -1, 0], [1, 0, -1], [0, 1, -1], [-1, 0, 0]]))
    assert (hull.nsimplex, hull.max_bound.tolist()) == (4, [1, 1])
    raster = from_format_1(naw.Raster, values=np.ones((1, 2)), west=3.0, north=4.0, cell=0.5)
    assert pickle.loads(pickle.dumps(raster)).north == 4


def test_a_pickle_of_points_that_were_changed_is_refused():
    points = XY[:50].copy()
    mesh = naw.Delaunay(points)
    points[:] = XY[50:100]
    with pytest.raises(ValueError, match="were changed"):
        pickle.loads(pickle.dumps(mesh)).find_simplex(points)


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


def test_a_fork_while_another_thread_derives_an_array_does_not_hang():
    inside, forked = threading.Event(), threading.Event()

    class Slow:
        def __array__(self, dtype=None):
            inside.set()
            forked.wait()
            return XY

    slow = naw.Delaunay(XY[:9])
    slow._input = Slow()
    threading.Thread(target=lambda: slow.points).start()
    inside.wait()
    child = multiprocessing.get_context("fork").Process(
        target=lambda: naw.Delaunay(XY[:9]).points, daemon=True)
    child.start()
    forked.set()
    child.join(120)
    assert child.exitcode == 0


def work(_):
    mesh = naw.Delaunay(XY)
    return mesh.simplices.sum(), mesh.find_simplex(XY).sum(), naw.ConvexHull(XYZ).volume


def test_a_forked_worker_does_not_hang():
    expected = work(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, range(4)).get(timeout=120) == [expected] * 4


def test_the_module_does_not_use_numpys_binary_interface():
    assert b"_ARRAY_API" not in Path(naw._core.__file__).read_bytes()


@pytest.mark.parametrize("count", [0, 1, 50])
def test_results_keep_their_types_and_shapes(count):
    mesh, hull = naw.Delaunay(XY[:count]), naw.ConvexHull(XYZ[:count])
    for view, kind, row in [(mesh.simplices, np.int32, (3,)), (mesh.boundary, np.int32, ()),
                            (hull.neighbors, np.int32, (3,)), (hull.equations, np.float64, (4,))]:
        assert type(view) is np.ndarray and view.dtype.type is kind and view.shape[1:] == row
        assert view.flags.aligned and not view.flags.owndata and not view.flags.writeable
        with pytest.raises(ValueError):
            view.setflags(write=True)
    heights = mesh.interpolate(XYZ[:count, 2], XY[:count])
    assert heights.shape == (count,) and heights.flags.writeable and not heights.flags.owndata


@pytest.mark.parametrize("kind", ["f4", "f8", ">f8"])
def test_unaligned_and_read_only_input_is_read(kind):
    records = np.zeros(500, [("tag", "u1"), ("xy", kind, 2), ("z", kind)])
    records["xy"], records["z"] = XY[:500], XYZ[:500, 2]
    records.setflags(write=False)
    found = naw.Delaunay(records["xy"]).interpolate(records["z"], records["xy"])
    assert np.allclose(found, records["z"])


def through_ctypes(array):
    return np.ctypeslib.as_ctypes(array.copy())


def through_other_endian_ctypes(array):
    scalar = np.ctypeslib.as_ctypes_type(array.dtype.newbyteorder())
    for size in reversed(array.shape):
        scalar *= size
    return scalar.from_buffer_copy(array.byteswap().tobytes())


def through_matlab(array):
    file = io.BytesIO()
    scipy.io.savemat(file, {"array": array})
    return scipy.io.loadmat(file)["array"].reshape(array.shape)


def with_order(order, offset=0):
    def spell(array):
        kind = array.dtype.newbyteorder(order)
        data = bytes(offset) + array.astype(kind).tobytes()
        return np.ndarray(array.shape, kind, data, offset)
    return spell


def results_of_every_call(spell, kind, folder):
    xyz, xy, z, places, levels, x, y = (
        spell(np.array(each, kind)) for each in
        (XYZ[:60], XY[:60], XYZ[:60, 2], XY[60:90], [0.25, 0.5], XY[60:90, 0], XY[60:90, 1]))
    mesh, grown = naw.Delaunay(xy), naw.Delaunay(xy, incremental=True)
    grown.add_points(places)
    mesh.write(folder / "a.ply", z)
    naw.ConvexHull(xyz).write(folder / "b.ply")
    naw.Raster(xyz, 0, 0, 1).write(folder / "c.asc")
    return [
        mesh.simplices, grown.simplices, mesh.find_simplex(places), mesh.nearest(places),
        mesh.find_simplex(places, tol=0.1), mesh.interpolate(z, places), mesh.raster(z, 0.1).values,
        mesh.interpolate(z, (x, y)), mesh.contours(z, levels), mesh.trim(max_edge=0.3).outlines(),
        pickle.loads(pickle.dumps(mesh)).find_simplex(places),
        naw.ConvexHull(xy).vertices, naw.Voronoi(xy).vertices,
        naw.delaunay_batch([xy])[0].simplices, naw.convex_hull_batch([xyz])[0].volume,
        naw.ConstrainedDelaunay(xy, spell(np.int32([[0, 1]]))).simplices,
        naw.ConstrainedDelaunay(xy, spell(np.uint64([[0, 1]]))).simplices,
        naw.griddata(xy, xyz, places), naw.griddata((x, y), x, xy, "nearest"),
        naw.LinearNDInterpolator(xy, z, rescale=True)(x, y),
        naw.NearestNDInterpolator(xy, z)(places),
        [path.read_bytes() for path in sorted(folder.iterdir())]]


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("spell", [
    through_ctypes, through_other_endian_ctypes, through_matlab, memoryview,
    lambda array: memoryview(through_ctypes(array)),
    *(with_order(order, offset) for order in "<>=" for offset in (0, 1))])
def test_every_argument_takes_every_spelling_of_a_format(spell, kind, tmp_path):
    np.testing.assert_equal(results_of_every_call(spell, kind, tmp_path),
                            results_of_every_call(np.asarray, kind, tmp_path))


def test_a_ctypes_array_is_read_in_place():
    rows = (ctypes.c_double * 2 * 3)((0, 0), (1, 0), (0, 1))
    assert np.shares_memory(naw.Delaunay(rows).points, np.asarray(rows))
