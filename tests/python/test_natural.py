"""Natural-neighbour interpolation, against the areas of SciPy's Voronoi cells."""
import itertools
import os
import signal
import sys
import threading

import numpy as np
import pytest

import naw

spatial = pytest.importorskip("scipy.spatial")

SQUARE = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])


def scene(count=60):
    """The points start with the unit square's corners, and the rest are inside it."""
    random = np.random.default_rng(1)
    points = np.vstack([SQUARE, random.random((count, 2))])
    return points, random.random(len(points)), 0.4 + 0.2 * random.random((5, 2))


def cell_areas(points):
    """Far points close every cell, and take nothing from those in the middle."""
    diagram = spatial.Voronoi(np.vstack([points, 20 * SQUARE - 10]))
    regions = (diagram.regions[i] for i in diagram.point_region[:len(points)])
    return np.array([spatial.ConvexHull(diagram.vertices[region]).volume for region in regions])


def centres(raster):
    rows, columns = np.indices(raster.values.shape)
    return raster.west + (columns + 0.5) * raster.cell, raster.north - (rows + 0.5) * raster.cell


def test_weights_are_stolen_areas():
    points, values, places = scene()
    before = cell_areas(points)
    stolen = [before - cell_areas(np.vstack([points, place]))[:-1] for place in places]
    expected = [np.average(values, weights=areas) for areas in stolen]
    found = naw.Delaunay(points).interpolate(values, places, method="natural")
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_a_raster_has_the_values_at_its_centres():
    points, values, _ = scene()
    mesh = naw.Delaunay(points)
    raster = mesh.raster(values, 1 / 16, method="natural")
    expected = mesh.interpolate(values, centres(raster), method="natural")
    np.testing.assert_array_equal(raster.values, expected)

    part = mesh.trim(max_edge=0.25)
    natural = part.raster(values, 1 / 16, method="natural").values
    linear = part.raster(values, 1 / 16).values
    assert np.isnan(linear).any() and np.nanmax(abs(natural - linear)) > 0.01
    np.testing.assert_array_equal(np.isnan(natural), np.isnan(linear))


def test_a_segment_hides_what_is_behind_it():
    points, _, _ = scene()
    values = np.where(points[:, 0] > points[:, 1], 100.0, 7.0)
    along = np.linspace(0.1, 0.9, 20)
    places = (along, along + 0.01)
    walled = naw.ConstrainedDelaunay(points, [[0, 2]])
    assert (walled.interpolate(values, places, method="natural") == 7).all()
    assert (naw.Delaunay(points).interpolate(values, places, method="natural") > 7).any()


def test_an_unknown_method_is_refused():
    mesh = naw.Delaunay(SQUARE)
    with pytest.raises(ValueError, match="natural"):
        mesh.interpolate(np.zeros(4), [0.5, 0.5], method="sibson")
    with pytest.raises(ValueError, match="natural"):
        mesh.raster(np.zeros(4), 1, method="sibson")


def test_a_table_is_interpolated_column_by_column():
    points, values, places = scene()
    places = np.vstack([places, places[:2], points[:6], [[0.3, 0]]])
    table = np.column_stack([values + 1j * values**2, -values])
    found = naw.griddata(points, table, places, method="natural")
    mesh = naw.Delaunay(points)
    for column, given in zip(found.view(float).T, table.view(float).T):
        np.testing.assert_array_equal(column, mesh.interpolate(given, places, method="natural"))


def test_only_places_beyond_rounding_are_filled():
    places = [[0.25, -1e-16], [0.25, -1e-9], [0.25, -1e-9], [np.nan, 0]]
    found = naw.griddata(SQUARE, [0, 4, 9, 9], places, method="natural", fill_value=-1)
    np.testing.assert_allclose(found, [1, -1, -1, -1])


@pytest.mark.parametrize("entry", ["interpolate", "sample_natural", "raster"])
def test_ctrl_c_cancels_few_places_with_many_neighbours(entry):
    angles = np.linspace(0, 2 * np.pi, 9000, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    places = np.random.default_rng(2).uniform(-0.5, 0.5, (10_000, 2))
    mesh, engine = naw.Delaunay(ring), naw._engines.engine(None)
    arguments = {
        "interpolate": (mesh._locator, places, angles, True),
        "sample_natural": (engine.sampler(mesh._mesh, ring, 0, 0), places, angles, np.zeros(1)),
        "raster": (mesh.trim()._part, ring, angles, 0.02, 0, True)}[entry]
    calling, results = threading.Event(), []

    def interrupt():
        calling.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a released GIL lets the other thread in
    try:
        with pytest.raises(KeyboardInterrupt):
            calling.set()
            # A call that ran to its end would be stored before Python could see the signal.
            results.extend(itertools.starmap(getattr(engine, entry), [arguments]))
    finally:
        sys.setswitchinterval(interval)
    assert not results
