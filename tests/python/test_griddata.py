import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, spatial

import naw

RANDOM = np.random.default_rng(2)
XY = RANDOM.random((400, 2)) * [1, 50]
PLACES = (RANDOM.random((6, 50, 2)) * 1.2 - 0.1) * [1, 50]
X, Y = np.moveaxis(PLACES, -1, 0)
TRIANGLE = np.array([[0.0, 0], [1, 0], [0, 1]])
MAP = np.array([500_000, 5_400_000])
CLASSES = ["LinearNDInterpolator", "NearestNDInterpolator"]


def assert_same(ours, theirs):
    assert (np.shape(ours), ours.dtype) == (np.shape(theirs), theirs.dtype)
    assert_allclose(ours, theirs, rtol=0, atol=1e-11)


@pytest.mark.parametrize("method", ["linear", "nearest"])
@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.parametrize("shape", [(), (1,), (2, 3), (0,)])
@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int16, np.complex64])
def test_griddata_matches_scipy(method, rescale, shape, kind):
    real, imaginary = np.random.default_rng(3).normal(0, 9, (2, len(XY), *shape))
    values = (real + 1j * imaginary if kind is np.complex64 else real).astype(kind)
    arguments = (XY, values, PLACES, method, -7, rescale)
    assert_same(naw.griddata(*arguments), interpolate.griddata(*arguments))


@pytest.mark.parametrize("name", CLASSES)
@pytest.mark.parametrize("places", [
    (X, Y), ((X, Y),), (X[0], Y[:, :1]), (X, 20), (0.5, 20), ((0.5, 20),), ([0.5, 20],),
    ([0.5, 20, 0.6, 21],), (PLACES.tolist(),), (PLACES.astype(np.float32),), (np.empty((0, 2)),),
    (np.ma.array(X), np.ma.array(Y))])
def test_places_are_spelled_as_in_scipy(name, places):
    values = XY[:, ::-1] ** 0.5
    assert_same(getattr(naw, name)(tuple(XY.T), values)(*places),
                getattr(interpolate, name)(tuple(XY.T), values)(*places))


def test_each_column_has_the_bits_of_interpolate_on_any_threads():
    random = np.random.default_rng(4)
    mesh = naw.Delaunay(np.vstack([random.integers(0, 300, (30_000, 2)), TRIANGLE * 600]))
    values = random.normal(size=(mesh.npoints, 3))
    places = np.vstack([random.integers(-9, 620, (30_000, 2)) / 2, random.random((9000, 2)) * 400])
    expected = np.column_stack([mesh.interpolate(column, places) for column in values.T])
    for threads in (1, 2):
        assert_array_equal(naw.griddata(mesh, values, places, threads=threads), expected)


@pytest.mark.parametrize("rescale", [False, True])
def test_a_plane_is_reproduced_to_rounding_at_map_coordinates(rescale):
    random = np.random.default_rng(5)
    points = np.vstack([random.random((20_000, 2)), TRIANGLE, [1, 1]]) * 10 + MAP
    places = random.random((20_000, 2)) * 10 + MAP
    heights = naw.griddata(points, (points - MAP) @ [0.3, -0.7] + 100, places, rescale=rescale)
    assert_allclose(heights, (places - MAP) @ [0.3, -0.7] + 100, rtol=4 * np.finfo(float).eps)


@pytest.mark.parametrize("scale, offset, rescale", [
    (1, 0, False), (10, MAP, False), (10, MAP, True), ([1e-9, 1e9], 0, False), (1e-300, 0, False),
    (1e-310, 0, False), (1.7e308, 0, False)])
def test_within_rounding_of_the_hull_is_inside_and_further_is_not(scale, offset, rescale):
    random = np.random.default_rng(6)
    angles = np.sort(random.random(100)) * 2 * np.pi
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    share = random.random((50, 100, 1))
    on_sides = ring * share + np.roll(ring, 1, axis=0) * (1 - share)
    mesh = naw.Delaunay(ring * scale + offset)
    assert (mesh.find_simplex(on_sides * scale + offset) < 0).any()
    linear = naw.LinearNDInterpolator(mesh.points, ring, rescale=rescale)
    assert_allclose(linear(on_sides * scale + offset), on_sides,
                    atol=1e-9 if np.any(offset) else 1e-12)
    beyond = 1 + (1e-8 if np.any(offset) else 1e-11)
    assert np.isnan(linear(on_sides * beyond * scale + offset)).all()


def test_the_edge_of_rounding():
    linear = naw.LinearNDInterpolator(TRIANGLE, [1, 2, 3], fill_value=0)
    assert linear(0.25, [-2.0**-44, -2.0**-43]).tolist() == [1.25, 0]
    assert linear([1 + 2.0**-44, 1 + 2.0**-43], 0).tolist() == [2, 0]


def test_only_places_outside_are_filled():
    values = [[np.nan, np.inf, 1e308], [1, 1, -1e308], [1, 1, 1e308]]
    places = [[0.25, 0.25], [0.5, 0.5], [2, 2], [np.nan, 0], [0, np.inf]]
    assert_array_equal(naw.griddata(TRIANGLE, values, places, fill_value=7),
                       [[np.nan, np.inf, 5e307], [1, 1, 0], [7] * 3, [7] * 3, [7] * 3])


def test_untidy_points():
    mesh = naw.Delaunay([[np.nan, 0], *TRIANGLE, [1, 0]], skip_invalid=True)
    for method in ("linear", "nearest"):
        assert naw.griddata(mesh, [9, 1, 2, 3, 9], TRIANGLE, method).tolist() == [1, 2, 3]
    line = [[0, 0], [1, 0], [2, 0]]
    assert np.isnan(naw.griddata(line, [1, 2, 3], line, rescale=True)).all()
    assert np.isnan(naw.griddata([], [], line, rescale=True)).all()
    assert naw.griddata(line, ["a", "b", "c"], [[0.5, 1], [9, 9]], "nearest").tolist() == ["a", "c"]


def test_values_can_be_replaced():
    linear = naw.LinearNDInterpolator(TRIANGLE, [1, 2, 3])
    assert linear(1, 0) == 2
    linear.values = np.array([[4], [5], [6]])
    assert linear(1, 0) == 5
    linear.values = np.ones((2, 1))
    with pytest.raises(ValueError, match="one line for each point"):
        linear(1, 0)


@pytest.mark.parametrize("name", CLASSES)
def test_interpolators_pickle(name):
    before = getattr(naw, name)(XY, XY * 1j, rescale=True, threads=1)
    expected = before(PLACES)
    assert b"naw._" not in pickle.dumps(before)
    assert_array_equal(pickle.loads(pickle.dumps(before))(PLACES), expected)


@pytest.mark.parametrize("change, words", [
    ({"method": "quintic"}, "only 'linear', .* and 'nearest'"),
    ({"points": np.eye(3)}, r"only \(n, 2\)"),
    ({"points": ((0, 0), (1, 0), (0, 1))}, "not as a tuple"),
    ({"points": [[0, 0], [1, np.inf], [0, 1]], "rescale": True}, "row 1 .* skip_invalid"),
    ({"points": TRIANGLE * 1.7e308 + [0, 1e300] - TRIANGLE[::-1] * 1e308, "rescale": True},
     "too large"),
    ({"points": naw.Delaunay(TRIANGLE), "rescale": True}, "give its points"),
    ({"points": spatial.Delaunay(TRIANGLE)}, "only a naw.Delaunay"),
    ({"points": [], "values": [], "method": "nearest"}, "no points"),
    ({"values": [1, 2]}, "each of 3 points"),
    ({"values": 1}, "each of 3 points"),
    ({"values": np.ma.masked_equal([1, 2, 3], 2)}, "masked"),
    ({"xi": [1, 2, 3]}, r"\(..., 2\)"),
    ({"xi": ([1, 2], [1, 2, 3])}, "broadcast"),
    ({"xi": [[0, 0], [np.nan, 0]], "method": "nearest"}, "row 1"),
])
def test_bad_input_is_explained(change, words):
    with pytest.raises((ValueError, TypeError), match=words):
        naw.griddata(**{"points": TRIANGLE, "values": [1, 2, 3], "xi": [[0, 0]], **change})


def test_tree_options_are_accepted_unless_they_change_the_answer():
    assert naw.NearestNDInterpolator(TRIANGLE, [1, 2, 3], tree_options={"leafsize": 2})(9, 0) == 2
    with pytest.raises(NotImplementedError, match="boxsize"):
        naw.NearestNDInterpolator(TRIANGLE, [1, 2, 3], tree_options={"boxsize": 2})


@pytest.mark.parametrize("name", CLASSES)
@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("given", [
    np.asarray, np.ma.array, memoryview, lambda rows: tuple(rows.T), naw.Delaunay,
    lambda rows: naw.Delaunay(rows, incremental=True)])
@pytest.mark.parametrize("called_before", [False, True])
def test_the_caller_may_reuse_its_arrays(name, kind, given, called_before):
    points, values = XY.astype(kind), XY.astype(kind) ** 2
    expected = getattr(naw, name)(points.copy(), values.copy())(PLACES)
    interpolator = getattr(naw, name)(given(points), values)
    if called_before:
        interpolator(PLACES)
    points[:], values[:] = points[::-1] + 1, 0
    assert_array_equal(interpolator(PLACES), expected)
    assert_array_equal(interpolator.points, XY.astype(kind))
    assert_array_equal(pickle.loads(pickle.dumps(interpolator))(PLACES), expected)


def test_interpolators_share_a_mesh_that_was_already_in_use():
    points = XY.copy()
    mesh = naw.Delaunay(points)
    rows, simplices = mesh.nearest(PLACES), mesh.find_simplex(PLACES, tol=0.1)
    assert mesh.points is points
    first = naw.NearestNDInterpolator(mesh, np.arange(len(XY)))
    kept = first.points
    second = naw.LinearNDInterpolator(mesh, XY)
    points[:] = points[::-1] + 1
    assert first.tri is mesh is second.tri and second.points is kept
    assert_array_equal(kept, XY)
    assert_array_equal(first(PLACES), rows)
    assert_array_equal(mesh.find_simplex(PLACES, tol=0.1), simplices)


@pytest.mark.parametrize("rescale, bound", [(False, 0.2), (True, 0.03), (False, 0)])
@pytest.mark.parametrize("shape", [(), (2, 3)])
@pytest.mark.parametrize("kind, result", [("f8", "f8"), ("f4", "f4"), ("c8", "c8"), ("i2", "f8")])
def test_places_beyond_the_bound_are_those_of_scipys_tree(rescale, bound, shape, kind, result):
    values = np.random.default_rng(3).normal(0, 9, (len(XY), *shape)).astype(kind)
    scale = np.ptp(XY, axis=0) if rescale else 1
    rows = spatial.KDTree(XY / scale).query(PLACES / scale, distance_upper_bound=bound)[1]
    expected = np.concatenate([values, np.full((1, *shape), np.nan)])[rows].astype(result)
    nearest = naw.NearestNDInterpolator(XY, values, rescale)
    assert_same(nearest(X, Y, distance_upper_bound=bound), expected)
    assert_same(nearest(X[0, 0], Y[0, 0], distance_upper_bound=bound), expected[0, 0])
    assert_same(nearest(X, Y, distance_upper_bound=np.inf), nearest(X, Y))
    assert_array_equal(nearest.values, values)


@pytest.mark.parametrize("scale", [1, 2.0**-1060, 2.0**1020])
def test_a_point_exactly_at_the_bound_is_too_far(scale):
    nearest = naw.NearestNDInterpolator(TRIANGLE * scale, [1, 2, 3])
    places = np.array([[-3, -4], [-3, -3.99], [-15, -15]]) * scale
    assert_array_equal(nearest(places, distance_upper_bound=5 * scale), [np.nan, 1, np.nan])


@pytest.mark.parametrize("options, threads", [
    ({}, 3), ({"workers": 1}, 1), ({"workers": 2}, 2), ({"workers": -1}, None),
    ({"eps": 0.5, "p": 2}, 3)])
def test_workers_set_the_threads_of_one_call(options, threads, monkeypatch):
    nearest, asked = naw.NearestNDInterpolator(XY, XY, threads=3), []
    expected = nearest(PLACES)
    monkeypatch.setattr(naw._interpolate, "engine",
                        lambda limit: asked.append(limit) or naw._engines.engine(limit))
    assert_array_equal(nearest(PLACES, **options), expected)
    assert asked == [threads]


@pytest.mark.parametrize("options, error, words", [
    ({"workers": 0}, ValueError, "workers"), ({"workers": -2}, ValueError, "workers"),
    ({"workers": 10_000}, ValueError, "workers must be from 1 to 4096"),
    ({"workers": 1.5}, TypeError, "integer"), ({"p": 1}, NotImplementedError, "Euclidean"),
    ({"distance_upper_bound": -1}, ValueError, "0 or more"),
    ({"distance_upper_bound": np.nan}, ValueError, "0 or more"),
    ({"distance_upper_bound": 1}, ValueError, "can be NaN")])
def test_bad_query_options_are_explained(options, error, words):
    with pytest.raises(error, match=words):
        naw.NearestNDInterpolator(TRIANGLE, ["a", "b", "c"])(0, 0, **options)


@pytest.mark.parametrize("options", [{}, {"distance_upper_bound": 5}])
def test_one_place_gives_a_scalar(options):
    found = naw.NearestNDInterpolator(TRIANGLE, [1.5, 2.5, 3.5])(*TRIANGLE[1], **options)
    assert type(found) is np.float64 and found == 2.5
    pairs = naw.NearestNDInterpolator(TRIANGLE, [[1, 2], [3, 4], [5, 6]])
    assert pairs(*TRIANGLE[1], **options).tolist() == [3, 4]


def test_scipy_is_not_needed():
    program = ("import sys; sys.modules['scipy'] = None; import naw; p = [[0, 0], [1, 0], [0, 1]];"
               "print(naw.griddata(p, [1, 2, 3], (1, 0)), naw.Voronoi(p).vertices)")
    assert subprocess.check_output([sys.executable, "-c", program]) == b"2.0 [[0.5 0.5]]\n"
