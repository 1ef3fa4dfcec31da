"""The Python names and arguments of release 0.1. Never edit this file."""
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import naw
from samples import (FRAME, PYRAMID, PYRAMID_TRIANGLES, REPEATS, SLOPE, SLOPE_CELLS,
                     SLOPE_TRIANGLES, SQUARE_TRIANGLES, WINNERS, in_order, las, neighbors_of, ring,
                     signed_area, text)

XY, Z = np.array(SLOPE, float)[:, :2], np.array(SLOPE, float)[:, 2]
UNTIDY = [*XY.tolist(), [4, 0], [np.nan, 0]]
CELLS = np.reshape(SLOPE_CELLS, (2, 6))


def faces(result):
    assert result.simplices.dtype == result.neighbors.dtype == np.int32
    assert result.neighbors.tolist() == neighbors_of(result.simplices.tolist())
    return in_order(result.simplices.tolist())


def test_module():
    assert re.match(r"\d+\.\d+\.\d+", naw.__version__)
    assert set(naw.__all__) >= {"ConvexHull", "Delaunay", "Raster", "TrimmedMesh", "read",
                                "convex_hull_batch", "delaunay_batch", "release_memory"}
    mesh = naw.Delaunay(XY)
    naw.release_memory()
    assert faces(mesh) == SLOPE_TRIANGLES


def test_constructors():
    for points in (XY, XY.tolist(), XY.astype(np.float32), XY.astype(int), np.asfortranarray(XY)):
        assert faces(naw.Delaunay(points, False, False, None)) == SLOPE_TRIANGLES
    assert faces(naw.Delaunay(points=XY, furthest_site=False, incremental=False, qhull_options=None,
                              skip_invalid=False, threads=2)) == SLOPE_TRIANGLES
    assert faces(naw.ConvexHull(PYRAMID, False, None)) == PYRAMID_TRIANGLES
    assert faces(naw.ConvexHull(points=PYRAMID + [[np.inf, 0, 0]], incremental=False,
                                qhull_options=None, skip_invalid=True,
                                threads=None)) == PYRAMID_TRIANGLES


@pytest.mark.parametrize("kind", [naw.Delaunay, naw.ConvexHull])
def test_what_results_share(kind):
    result = kind(XY.astype(np.float32), threads=1)
    assert result.points.dtype == np.float64 and result.points.tolist() == XY.tolist()
    assert (result.npoints, result.ndim, result.nsimplex, result.dimension) == (6, 2, 5, 2)
    assert (result.min_bound.tolist(), result.max_bound.tolist()) == ([0, 0], [12, 4])
    assert not result.furthest_site and result.coplanar.shape == (0, 3)
    # Not being incremental, it takes no more points.
    with pytest.raises(RuntimeError):
        result.add_points([[1, 2]], False)
    with pytest.raises(RuntimeError):
        result.add_points(points=[[1, 2]], restart=False)
    result.close()
    assert result.nsimplex == 5
    for bad in (UNTIDY, [1, 2, 3]):
        with pytest.raises(ValueError):
            kind(bad)
    for dimension, points in enumerate([np.empty((0, 2)), [[1, 1]], [[0, 0], [2, 2], [1, 1]]], -1):
        assert (kind(points).dimension, kind(points).nsimplex) == (dimension, 0)


def test_delaunay_attributes():
    mesh = naw.Delaunay(UNTIDY, skip_invalid=True)
    assert faces(mesh) == SLOPE_TRIANGLES
    assert mesh.boundary.tolist() == [0, 1, 5, 2, 3]
    assert mesh.representatives.tolist() == [0, 1, 2, 3, 4, 5, 1, -1]
    assert sorted(mesh.convex_hull.tolist()) == [[0, 1], [1, 5], [2, 3], [3, 0], [5, 2]]
    assert all(row in mesh.simplices[mesh.vertex_to_simplex[row]] for row in range(6))
    assert mesh.vertex_to_simplex[7] == -1
    (row, simplex, vertex), = mesh.coplanar
    assert (row, vertex) == (6, 1) and 1 in mesh.simplices[simplex]
    indptr, indices = mesh.vertex_neighbor_vertices
    assert len(indptr) == 9 and sorted(indices[indptr[1]:indptr[2]]) == [0, 2, 4, 5]
    assert mesh.transform.shape == (5, 3, 2)
    for transform, corners in zip(mesh.transform, XY[mesh.simplices]):
        assert_allclose(transform[:2] @ (corners - transform[2]).T, np.eye(2, 3), atol=1e-12)
    assert callable(mesh.lift_points) and callable(mesh.plane_distance)


def test_hull_attributes():
    solid = naw.ConvexHull(PYRAMID)
    assert (solid.ndim, solid.dimension, solid.good) == (3, 3, None)
    assert solid.vertices.tolist() == [0, 1, 2, 3, 4]
    assert (solid.area, solid.volume) == approx((36, 8))
    flat = naw.ConvexHull(XY[:5])
    assert ring(flat.vertices.tolist()) == [0, 1, 2, 3]
    assert faces(flat) == [[0, 1], [0, 3], [1, 2], [2, 3]]
    assert (naw.ConvexHull(XY[:5] * 2).area, naw.ConvexHull(XY[:5] * 2).volume) == approx((32, 64))
    for hull in (solid, flat):
        normals, offsets = hull.equations[:, :-1], hull.equations[:, -1]
        assert_allclose(np.linalg.norm(normals, axis=1), 1)
        assert_allclose((normals * hull.points[hull.simplices[:, 0]]).sum(axis=1), -offsets,
                        atol=1e-12)
        assert (normals @ hull.points[-1] + offsets < 0).all()
    tilted = naw.ConvexHull(SLOPE)
    assert tilted.dimension == 2 and ring(tilted.vertices.tolist()) == [0, 1, 5, 2, 3]


def test_places():
    mesh = naw.Delaunay(XY)
    places = np.array([[2, 1], [20, 2]])
    for inside, outside in (mesh.find_simplex(places), mesh.find_simplex(places, True, None),
                            mesh.find_simplex(xi=places, bruteforce=False, tol=None)):
        assert sorted(mesh.simplices[inside]) == [0, 1, 4] and outside == -1
    assert mesh.find_simplex([20, 2]).shape == ()
    assert mesh.nearest(places).tolist() == [4, 5]
    assert mesh.nearest(xi=places[None]).tolist() == [[4, 5]]
    assert_allclose(mesh.interpolate(Z, places), [4, np.nan])
    assert_allclose(mesh.interpolate(values=Z.tolist(), xi=places.tolist()), [4, np.nan])


@pytest.mark.parametrize("rule", [None, *WINNERS])
def test_duplicates(rule):
    points, options = np.array(REPEATS), {"duplicates": rule} if rule else {}
    mesh, expected = naw.Delaunay(points[:, :2]), approx(WINNERS[rule or "first"] / 2)
    assert mesh.interpolate(points[:, 2], np.ones((1, 2)), **options)[0] == expected
    for source in (mesh, mesh.trim()):
        assert source.raster(points[:, 2], 2, **options).values[1, 0] == expected


def test_trimmed_meshes():
    mesh = naw.Delaunay(XY)
    for part in (mesh.trim(max_edge=5), mesh.trim(max_radius=3), naw.TrimmedMesh(mesh, 5, np.inf),
                 naw.TrimmedMesh(whole=mesh, max_edge=np.inf, max_radius=3)):
        assert isinstance(part, naw.TrimmedMesh) and part.whole is mesh
        assert faces(part) == SQUARE_TRIANGLES
        assert_allclose(part.raster(values=Z, cell=2, no_data=-1).values,
                        [[7, 9, -1, -1, -1, -1], [3, 5, -1, -1, -1, -1]])
    rings, = naw.Delaunay(FRAME).trim(max_edge=1.5).outlines()
    assert [signed_area(np.array(FRAME)[rows]) for rows in rings] == [16, -2]


def test_rasters():
    mesh = naw.Delaunay(XY + [-10, 20])
    assert_allclose(mesh.raster(Z, 2).values, np.where(CELLS < 0, np.nan, CELLS))
    for raster in (mesh.raster(values=Z, cell=2, no_data=-9999), naw.Raster(CELLS, -10, 24, 2),
                   naw.Raster(values=CELLS, west=-10, north=24, cell=2)):
        assert isinstance(raster, naw.Raster)
        assert (raster.west, raster.north, raster.cell) == (-10, 24, 2)
        assert_allclose(raster.values, CELLS)


def test_batches():
    good, bad, wide = naw.delaunay_batch([XY, UNTIDY, [1, 2, 3]])
    assert isinstance(good, naw.Delaunay) and faces(good) == SLOPE_TRIANGLES
    assert isinstance(bad, ValueError) and isinstance(wide, ValueError)
    mesh, = naw.delaunay_batch(sets=iter([UNTIDY]), skip_invalid=True, threads=1)
    assert faces(mesh) == SLOPE_TRIANGLES
    solid, bad, flat = naw.convex_hull_batch([PYRAMID, UNTIDY, XY])
    assert isinstance(solid, naw.ConvexHull) and faces(solid) == PYRAMID_TRIANGLES
    assert isinstance(bad, ValueError) and flat.volume == approx(32)
    hull, = naw.convex_hull_batch(sets=iter([UNTIDY]), skip_invalid=True, threads=1)
    assert hull.volume == approx(32)


def test_reading(tmp_path):
    path = tmp_path / "points"
    path.write_text(text(SLOPE))
    assert isinstance(naw.read(path), np.ndarray)
    assert naw.read(str(path)).dtype == np.float64 and naw.read(path).tolist() == SLOPE
    for columns in ([1, 2], ("1", "2"), "1,2"):
        assert naw.read(path, columns=columns).tolist() == XY.tolist()
    path.write_text("7;7;7\na;b;c\n1,5;2;3\nnan;5;6\n")
    assert_allclose(naw.read(path=path, skip_invalid=True, columns=["b", "a", "c"], classes=(),
                             decimal="comma", skip_lines=1, format="text", threads=1),
                    [[2, 1.5, 3], [np.nan] * 3])
    path.write_text("1,234 5\n")
    assert naw.read(path, decimal="point").tolist() == [[1234, 5]]
    with pytest.raises(ValueError):
        naw.read(path, format="las")
    path.write_bytes(las(SLOPE, [2, 2, 2, 2, 9, 5]))
    assert_allclose(naw.read(path, classes=[2, 9], decimal=None, skip_lines=None, format=None,
                             threads=None), SLOPE[:5] + [[np.nan] * 3])
    with pytest.raises(FileNotFoundError):
        naw.read(tmp_path / "absent")


def test_writing(tmp_path):
    mesh, hull = naw.Delaunay(XY), naw.ConvexHull(PYRAMID)
    mesh.write(tmp_path / "tin.ply", Z)
    mesh.write(path=str(tmp_path / "tin"), z=Z, format="ply")
    hull.write(tmp_path / "hull.ply")
    hull.write(path=str(tmp_path / "hull"), format="ply")
    for name, points, result in (("tin", SLOPE, mesh), ("hull", PYRAMID, hull)):
        assert naw.read(tmp_path / f"{name}.ply", format="ply").tolist() == points
        assert (tmp_path / name).read_bytes() == (tmp_path / f"{name}.ply").read_bytes()
        result.write(tmp_path / "rows.txt")
        assert np.loadtxt(tmp_path / "rows.txt", int).tolist() == result.simplices.tolist()
    with pytest.raises(OSError):
        mesh.write(tmp_path / "tin" / "below.ply")
