"""Cubic interpolation: against SciPy, and where SciPy has no answer."""
import pickle

import numpy as np
import pytest
import scipy.interpolate
from numpy.testing import assert_allclose, assert_array_equal

import naw
from naw import CloughTocher2DInterpolator as Cubic

POINTS = np.random.default_rng(1).random((500, 2))
PLACES = np.random.default_rng(2).uniform(-0.1, 1.1, (2000, 2))


def waves(points):
    return np.sin(5 * points[:, 0]) * np.cos(3 * points[:, 1])


@pytest.mark.parametrize("rescale", [False, True])
def test_values_and_gradients_are_scipys(rescale):
    values = np.random.default_rng(3).random((500, 2, 6)).view(complex)
    options = {"fill_value": 7, "tol": 1e-11, "rescale": rescale}
    ours = Cubic(POINTS * (1, 9), values, **options)
    theirs = scipy.interpolate.CloughTocher2DInterpolator(POINTS * (1, 9), values, **options)
    assert_allclose(ours.grad, theirs.grad, rtol=1e-6, atol=1e-6)
    assert_allclose(ours(PLACES * (1, 9)), theirs(PLACES * (1, 9)), atol=1e-7)


def test_threads_change_no_byte_and_many_blocks_agree_with_scipy():
    points = np.random.default_rng(4).random((30_000, 2))
    one, *more = (naw.griddata(points, waves(points), PLACES, "cubic", threads=threads)
                  for threads in (1, 2, 5))
    assert all(each.tobytes() == one.tobytes() for each in more)
    expected = scipy.interpolate.griddata(points, waves(points), PLACES, "cubic")
    assert_allclose(one, expected, atol=1e-6)


def test_a_plane_at_map_coordinates_is_kept_on_vertices_edges_and_the_rim():
    origin = np.array([500_000, 4_000_000])
    grid = np.mgrid[:9, :9].reshape(2, -1).T
    places = np.mgrid[:33, :33].reshape(2, -1).T / 4
    surface = Cubic(grid + origin, grid @ (2, -3) + 400)
    assert_allclose(surface(places + origin), places @ (2, -3) + 400, rtol=1e-13)
    assert_allclose(surface(np.nextafter(origin[0], 0), origin[1] + 0.25), 399.25)


def test_edges_agree_with_scipy():
    points = np.round(POINTS * 2**20)
    ours = Cubic(points, waves(POINTS), tol=1e-12)
    places = points[ours.tri.simplices[:, 0]] * 0.25 + points[ours.tri.simplices[:, 1]] * 0.75
    theirs = scipy.interpolate.CloughTocher2DInterpolator(points, waves(POINTS), tol=1e-15)
    assert_allclose(ours(places), theirs(places), atol=1e-8)


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_units_change_nothing(unit):
    found = Cubic(POINTS * unit, waves(POINTS), tol=1e-10)(PLACES * unit)
    assert_allclose(found, Cubic(POINTS, waves(POINTS), tol=1e-10)(PLACES), atol=1e-8)


def test_repeated_and_skipped_rows_have_no_say():
    mesh = naw.Delaunay(np.vstack([POINTS, POINTS[:1], [[np.nan, 0]]]), skip_invalid=True)
    surface = Cubic(mesh, np.append(waves(POINTS), [99, np.nan]))
    assert_allclose(surface(PLACES), Cubic(POINTS, waves(POINTS))(PLACES), atol=1e-6)
    assert np.isnan(surface.grad[-2:]).all()


@pytest.mark.parametrize("rescale", [False, True])
def test_a_polar_scan_whose_last_ray_repeats_the_first_to_rounding(rescale):
    random = np.random.default_rng(5)
    angles, radii = np.meshgrid(np.linspace(0, 2 * np.pi, 61), np.linspace(0.05, 1, 20))
    points = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1).reshape(-1, 2)
    values = points[:, 0] + random.normal(0, 0.01, len(points))
    seam = np.linspace(points[0], points[-1], 200)
    places = np.vstack([random.uniform(-0.7, 0.7, (2000, 2)), seam, points])
    surface = Cubic(points, values, rescale=rescale)
    assert_allclose(surface(places), places[:, 0], atol=0.1)
    assert_allclose(surface(points[60::61]), values[::61], atol=1e-12)
    assert_array_equal(pickle.loads(pickle.dumps(surface))(places), surface(places))


@pytest.mark.parametrize("origin", [0, 4_000_000])
def test_of_points_within_rounding_the_first_gives_the_value(origin):
    points = POINTS + origin
    steps = np.random.default_rng(6).integers(-1, 2, (3, *points.shape))
    blurred = np.vstack([points, *(points + steps * np.spacing(points))])
    surface = Cubic(blurred, np.append(waves(POINTS), np.full(1500, 99)), tol=1e-10)
    expected = Cubic(points, waves(POINTS), tol=1e-10)(PLACES + origin)
    assert_allclose(surface(PLACES + origin), expected, atol=1e-8)
    assert np.isnan(surface.grad[500:]).all()


def test_a_chain_of_close_points_does_not_shrink_to_one():
    chain = [[k * 0.75 * 2.0**-44, 0] for k in range(6)]
    surface = Cubic([*chain, [1, 0], [0, 1]], np.zeros(8))
    assert np.isnan(surface.grad[:6, 0, 0]).tolist() == [False, True] * 3


def test_segments_follow_points_that_count_as_one():
    points = np.vstack([POINTS, np.nextafter(POINTS[:1], 1), [[np.nan, 0]]])
    values = np.append(waves(POINTS), [99, 99])
    found = Cubic(naw.ConstrainedDelaunay(points, [[500, 1]], skip_invalid=True), values)(PLACES)
    expected = Cubic(naw.ConstrainedDelaunay(POINTS, [[0, 1]]), waves(POINTS))(PLACES)
    assert_allclose(found, expected, atol=1e-6)


def test_segments_that_cross_once_points_count_as_one_are_given_up():
    # Row 1 moves to row 0, which takes its segment across the end of the other one.
    points = np.array([[0, 0], [2e-15, 0], [0, 1], [5e-16, 0.5], [-1, 0.5], [1, 0.5]])
    mesh = naw.ConstrainedDelaunay(points, [[1, 2], [3, 4]])
    assert_allclose(Cubic(mesh, points[:, 0])(0.2, 0.3), 0.2)


@pytest.mark.parametrize("count", [0, 1, 5])
def test_points_without_area_give_the_fill_value(count):
    line = np.arange(count, dtype=float)
    assert_array_equal(naw.griddata((line, line), line, [[0, 0], [1, 2]], "cubic", -1), [-1, -1])


def test_nan_spoils_only_its_column():
    values = np.column_stack([waves(POINTS)] * 2)
    values[17, 0] = np.nan
    found = Cubic(POINTS, values)(PLACES)
    assert np.isnan(found[:, 0]).all()
    assert_array_equal(found[:, 1], Cubic(POINTS, waves(POINTS))(PLACES))


def test_too_few_sweeps_warn():
    with pytest.warns(UserWarning, match="not converged"):
        Cubic(POINTS, waves(POINTS), maxiter=1)


@pytest.mark.parametrize("maxiter", [1e3, np.float32(400), np.inf])
def test_maxiter_may_be_a_float(maxiter):
    assert_array_equal(Cubic(POINTS, waves(POINTS), maxiter=maxiter).grad,
                       Cubic(POINTS, waves(POINTS)).grad)


@pytest.mark.parametrize("options", [{"tol": np.nan}, {"maxiter": -1}])
def test_bad_limits_are_refused(options):
    with pytest.raises(ValueError, match="must be 0 or more"):
        Cubic(POINTS, waves(POINTS), **options)


def test_a_pickle_keeps_changed_gradients():
    surface = Cubic(POINTS, np.outer(waves(POINTS), [1, 2j]), rescale=True)
    before = surface(PLACES)
    surface.grad[..., 0] = 0
    assert np.nanmax(np.abs(surface(PLACES) - before)) > 1e-3
    assert_array_equal(pickle.loads(pickle.dumps(surface))(PLACES), surface(PLACES))
