import copy
import pickle

import numpy as np
import pytest

import naw

XY = np.random.default_rng(9).random((60, 2))
SHARED = ["points", "npoints", "min_bound", "max_bound", "dimension"]
NAMES = {
    naw.Delaunay: [*SHARED, "simplices", "neighbors", "nsimplex", "boundary", "representatives",
                   "convex_hull", "coplanar", "vertex_to_simplex", "vertex_neighbor_vertices",
                   "transform"],
    naw.ConvexHull: [*SHARED, "simplices", "neighbors", "vertices", "equations", "area", "volume"],
    naw.Voronoi: [*SHARED, "vertices", "ridge_points", "ridge_vertices", "ridge_dict", "regions",
                  "point_region"]}
each_kind = pytest.mark.parametrize("kind", NAMES)


def assert_as_if_at_once(result, points, names=None):
    whole = type(result)(points, qhull_options="Qc", skip_invalid=True)
    for name in names or NAMES[type(result)]:
        np.testing.assert_equal(getattr(result, name), getattr(whole, name), name)


@each_kind
def test_whatever_is_read_first_is_up_to_date(kind):
    result = kind([], incremental=True)
    result.label = "kept"
    for number, name in enumerate(NAMES[kind]):
        result.add_points(XY[3 * number:3 * number + 3], restart=number % 2)
        assert_as_if_at_once(result, XY[:3 * number + 3], [name, *NAMES[kind]])
    assert result.label == "kept"


@pytest.mark.parametrize("ask", [
    lambda mesh: mesh.find_simplex(XY), lambda mesh: mesh.find_simplex(XY * 1.1, tol=0.5),
    lambda mesh: mesh.nearest(XY), lambda mesh: mesh.interpolate(mesh.points[:, 0], XY),
    lambda mesh: mesh.trim(max_edge=0.3).simplices,
    lambda mesh: naw.griddata(mesh, mesh.points, XY)])
def test_queries_see_new_points(ask):
    mesh = naw.Delaunay(XY[:9], incremental=True)
    ask(mesh)
    mesh.add_points(XY[9:])
    np.testing.assert_equal(ask(mesh), ask(naw.Delaunay(XY)))


def test_what_was_derived_earlier_does_not_change():
    mesh = naw.Delaunay(XY[:9], incremental=True)
    mesh.add_points(XY[9:12])
    part, linear, twin = mesh.trim(), naw.LinearNDInterpolator(mesh, XY[:12]), copy.copy(mesh)
    mesh.add_points(XY[12:15])
    twin.add_points(XY[20:23])
    assert_as_if_at_once(part.whole, XY[:12])
    np.testing.assert_equal(linear(XY), naw.griddata(XY[:12], XY[:12], XY))
    assert_as_if_at_once(mesh, XY[:15])


@each_kind
def test_one_buffer_may_bring_every_lot(kind):
    buffer = XY[:20].copy()
    result = kind(buffer, incremental=True)
    for buffer[:] in (XY[20:40], XY[40:]):
        result.add_points(buffer)
    buffer[:] = 0
    result.close()
    assert_as_if_at_once(result, XY)
    with pytest.raises(RuntimeError, match="incremental=True"):
        result.add_points(XY)


@each_kind
def test_a_bad_lot_is_refused_whole(kind):
    result = kind(XY, incremental=True)
    for lot, words in (([[5, 5], [np.nan, 0]], "row 1"), (np.eye(3), r"only \(n, 2\)")):
        with pytest.raises(ValueError, match=words):
            result.add_points(lot)
    assert_as_if_at_once(result, XY)


@each_kind
def test_a_pickle_takes_more_points_until_it_is_closed(kind):
    points = np.vstack([XY, [np.nan, 0]])
    result = kind(points[:9], incremental=True, skip_invalid=True)
    result.add_points(points[9:30])
    result = pickle.loads(pickle.dumps(result))
    assert_as_if_at_once(result, points[:30])
    result.add_points(points[30:])
    result.close()
    result = pickle.loads(pickle.dumps(result))
    assert_as_if_at_once(result, points)
    with pytest.raises(RuntimeError):
        result.add_points(XY)
