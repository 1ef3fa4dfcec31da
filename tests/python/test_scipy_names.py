import numpy as np
import pytest
from scipy import spatial

import naw

RANDOM = np.random.default_rng(1)
XY = RANDOM.random((500, 2))


def across(mesh):
    """For each simplex and corner, the simplex opposite, free of any numbering."""
    names = [frozenset(row) for row in mesh.simplices] + [None]
    return {(names[t], mesh.simplices[t, k]): names[other]
            for (t, k), other in np.ndenumerate(mesh.neighbors)}


def test_delaunay_matches_scipy():
    ours, theirs = naw.Delaunay(XY), spatial.Delaunay(XY)
    assert across(ours) == across(theirs)
    assert ours.simplices.dtype == ours.neighbors.dtype == theirs.simplices.dtype
    assert set(map(frozenset, ours.convex_hull)) == set(map(frozenset, theirs.convex_hull))
    starts, rows = ours.vertex_neighbor_vertices
    their_starts, their_rows = theirs.vertex_neighbor_vertices
    assert np.array_equal(starts, their_starts)
    assert all(set(rows[a:b]) == set(their_rows[a:b]) for a, b in zip(starts, starts[1:]))
    for name in ("npoints", "nsimplex", "ndim", "min_bound", "max_bound", "points", "coplanar"):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name


def test_find_simplex_and_transform_match_scipy():
    ours, theirs = naw.Delaunay(XY), spatial.Delaunay(XY)
    places = RANDOM.random((20, 30, 2)) * 1.2 - 0.1
    found, expected = ours.find_simplex(places), theirs.find_simplex(places)
    inside = expected >= 0
    assert np.array_equal(found >= 0, inside)
    corners = ours.simplices[found[inside]]
    assert np.array_equal(np.sort(corners), np.sort(theirs.simplices[expected[inside]]))
    transform = ours.transform[found[inside]]
    two = np.einsum("ijk,ik->ij", transform[:, :2], places[inside] - transform[:, 2])
    weights = np.column_stack([two, 1 - two.sum(axis=1)])
    assert np.allclose(np.einsum("ij,ijk->ik", weights, XY[corners]), places[inside])
    assert ours.find_simplex((9, 9)).shape == ()


@pytest.mark.parametrize("tol", [1e-3, 0.05, 2, np.inf])
@pytest.mark.parametrize("scale", [1, 2.0**-1000, 2.0**1020])
def test_tol_gives_the_simplex_that_is_missed_by_least(tol, scale):
    mesh, unscaled = naw.Delaunay(XY * scale), naw.Delaunay(XY)
    random = np.random.default_rng(2)
    noise = random.normal(size=(40, len(mesh.boundary), 2)) * np.logspace(-6, 0, 40)[:, None, None]
    places = (XY[mesh.convex_hull].mean(axis=1) + noise).reshape(-1, 2)
    assert np.array_equal(mesh.simplices, unscaled.simplices)
    transform = unscaled.transform
    two = np.einsum("tij,ptj->pti", transform[:, :2], places[:, None] - transform[:, 2])
    least = np.minimum(two.min(axis=2), 1 - two.sum(axis=2))
    expected = np.where(least.max(axis=1) >= -tol, least.argmax(axis=1), -1)
    assert np.array_equal(mesh.find_simplex(places * scale, tol=tol), expected)
    assert not np.array_equal(mesh.find_simplex(places * scale), expected)


def test_the_edge_of_tol():
    mesh = naw.Delaunay([[0, 0], [1, 0], [0, 1]])
    places = [[0.5, -5e-324], [1.5, -0.25], [1.5, -0.2500001], [np.nan, 0]]
    assert mesh.find_simplex(places, tol=0.25).tolist() == [0, 0, -1, -1]
    assert mesh.find_simplex(places, tol=0).max() == mesh.find_simplex(places).max() == -1
    assert naw.Delaunay([[0, 0], [1, 1]]).find_simplex([0, 0], tol=np.inf) == -1
    for tol in (-1, np.nan):
        with pytest.raises(ValueError, match="zero or more"):
            mesh.find_simplex(places, tol=tol)


@pytest.mark.parametrize("kind", [naw.Delaunay, naw.ConvexHull])
def test_idle_qhull_options_change_nothing(kind):
    with_options = kind(XY, qhull_options="Qt Qz  Qbb Qc Q12 QJ Qx Pp")
    assert np.array_equal(with_options.simplices, kind(XY).simplices)


@pytest.mark.parametrize("width", [2, 3])
def test_convex_hull_matches_scipy(width):
    points = RANDOM.normal(size=(900, width))
    ours, theirs = naw.ConvexHull(points), spatial.ConvexHull(points)
    assert across(ours) == across(theirs)
    start = list(theirs.vertices).index(ours.vertices[0])
    assert np.array_equal(ours.vertices, np.roll(theirs.vertices, -start))
    assert (ours.area, ours.volume) == pytest.approx((theirs.area, theirs.volume), rel=1e-12)
    planes = dict(zip(map(frozenset, theirs.simplices), theirs.equations))
    assert np.allclose(ours.equations, [planes[frozenset(row)] for row in ours.simplices])


def test_duplicates_are_coplanar_and_flat_input_is_no_error():
    assert naw.Delaunay([[0, 0], [1, 0], [0, 1], [1, 0]]).coplanar.tolist() == [[3, 0, 1]]
    line = naw.Delaunay([[2, 2], [0, 0], [1, 1]])
    assert (line.dimension, line.simplices.shape, line.boundary.tolist()) == (1, (0, 3), [1, 2, 0])
    assert line.transform.shape == (0, 3, 2) and line.find_simplex([[1, 1]]).tolist() == [-1]
    assert naw.ConvexHull([[0, 0, 1], [0, 1, 1], [1, 0, 1]]).vertices.tolist() == [0, 2, 1]
    assert naw.Delaunay([]).dimension == naw.ConvexHull([]).dimension == -1


def test_every_point_is_kept_at_map_coordinates():
    points = RANDOM.random((2000, 2)) * 10 + [500_000, 5_400_000]
    assert len(np.unique(naw.Delaunay(points).simplices)) == len(points)


@pytest.mark.parametrize("call", [
    lambda: naw.Delaunay(XY, furthest_site=True),
    lambda: naw.Voronoi(XY, furthest_site=True),
    lambda: naw.ConvexHull(XY, qhull_options="QJ QG4"),
    lambda: naw.Voronoi(np.eye(3)),
    lambda: naw.Delaunay(XY).lift_points(XY),
    lambda: naw.Delaunay(np.eye(3)),
    lambda: naw.ConvexHull(np.eye(4)),
])
def test_what_is_not_offered_says_so(call):
    with pytest.raises((NotImplementedError, ValueError), match="not offer"):
        call()
