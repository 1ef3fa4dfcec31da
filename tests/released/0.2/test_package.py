"""The Python names and arguments that were new in release 0.2. Never edit this file."""
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import naw
from samples import (CROSSED_TRIANGLES, GEO_KEYS, KITE, NOTCH, NOTCH_RING, NOTCH_TRIANGLES,
                     QUINCUNX, RIDGE_TRIANGLES, TILE, TILES, VALLEY_TRIANGLES, WKT, areas, faces,
                     ground, ground_cells, in_order, read_grid, read_obj, ring, text)

KITE_XY, KITE_Z = np.array(KITE, float)[:, :2], np.array(KITE, float)[:, 2]
SITES = np.array(QUINCUNX, float)
PLANE = SITES @ [1, 2]


def triangles(mesh):
    return in_order(mesh.simplices.tolist())


def test_module():
    assert set(naw.__all__) >= {
        "ConstrainedDelaunay", "CoordinateSystem", "InsideMesh", "LinearNDInterpolator",
        "NearestNDInterpolator", "Report", "Voronoi", "griddata", "make", "read_coordinate_system"}


def test_constrained_delaunay():
    mesh = naw.ConstrainedDelaunay(KITE_XY, [[1, 0]])
    assert isinstance(mesh, naw.Delaunay) and triangles(mesh) == RIDGE_TRIANGLES
    assert mesh.segments.tolist() == [[1, 0]] and mesh.path(segment=0).tolist() == [1, 0]
    assert mesh.constrained_edges.dtype == bool
    assert_array_equal(mesh.constrained_edges, mesh.simplices >= 2)
    assert (mesh.added_points.shape, mesh.added_segments.shape) == ((0, 2), (0, 2))
    assert mesh.crossing_count == 0
    assert mesh.interpolate(KITE_Z, [[4, 2]]) == approx([20])
    assert 3 in mesh.simplices[mesh.find_simplex([4, 3])]
    assert triangles(naw.ConstrainedDelaunay(KITE_XY, [])) == VALLEY_TRIANGLES


def test_crossings():
    diagonals = [[0, 1], [2, 3]]
    for options in [{}, {"crossings": "refuse"}]:
        with pytest.raises(ValueError):
            naw.ConstrainedDelaunay(KITE_XY, diagonals, **options)
    mesh = naw.ConstrainedDelaunay(points=KITE_XY, segments=diagonals, crossings="split", threads=2)
    assert triangles(mesh) == CROSSED_TRIANGLES and mesh.crossing_count == 1
    assert (mesh.npoints, mesh.points[4].tolist()) == (5, [4, 2])
    assert (mesh.added_points.tolist(), mesh.added_segments.tolist()) == ([[4, 2]], [[0, 1]])
    assert [mesh.path(k).tolist() for k in range(2)] == [[0, 4, 1], [2, 4, 3]]


def test_inside():
    mesh = naw.ConstrainedDelaunay(NOTCH + [[np.nan, 0]], NOTCH_RING, skip_invalid=True)
    part = mesh.inside()
    assert isinstance(part, naw.InsideMesh) and isinstance(part, naw.TrimmedMesh)
    assert triangles(part) == NOTCH_TRIANGLES and part.whole.nsimplex == 4
    assert np.count_nonzero(part.neighbors == -1) == 5
    (shell,), = part.outlines()
    assert ring(shell.tolist()) == [0, 1, 2, 3, 4]
    assert np.isnan(part.raster(np.ones(6), 2).values).tolist() == [[True, True], [False, False]]


def test_voronoi():
    diagram = naw.Voronoi(SITES)
    assert (diagram.npoints, diagram.ndim, diagram.dimension) == (5, 2, 2)
    assert (diagram.min_bound.tolist(), diagram.max_bound.tolist()) == ([0, 0], [4, 4])
    assert diagram.points.tolist() == QUINCUNX and diagram.furthest_site is False
    corners = diagram.vertices.tolist()
    regions = [diagram.regions[number] for number in diagram.point_region]
    assert ring(corners[k] for k in regions[4]) == [[0, 2], [2, 0], [4, 2], [2, 4]]
    assert [(region[0], len(region)) for region in regions[:4]] == [(-1, 3)] * 4
    assert diagram.regions.count([]) == 1
    pairs = list(map(tuple, diagram.ridge_points.tolist()))
    assert diagram.ridge_dict == dict(zip(pairs, diagram.ridge_vertices)) and len(pairs) == 8
    for (a, b), ends in diagram.ridge_dict.items():
        assert (-1 in ends) == (4 not in (a, b))
        assert set(ends) == set(regions[a]) & set(regions[b])


def test_voronoi_arguments():
    untidy = naw.Voronoi(points=QUINCUNX + [[0, 0], [np.nan, 0]], furthest_site=False,
                         incremental=False, qhull_options="Qbb Qc", skip_invalid=True, threads=2)
    assert untidy.point_region[5:].tolist() == [untidy.point_region[0], -1]
    assert [] not in untidy.regions
    assert naw.Voronoi(SITES[:4], False, False, "Qz").vertices.tolist() == [[2, 2]]
    assert naw.Voronoi([[0, 0], [1, 1]]).ridge_vertices == [[-1, -1]]


@pytest.mark.parametrize("kind, size, before, after", [
    (naw.Delaunay, lambda mesh: mesh.nsimplex, 1, 4),
    (naw.ConvexHull, lambda hull: hull.volume, 8, 16),
    (naw.Voronoi, lambda diagram: len(diagram.vertices), 1, 4)])
def test_adding_points(kind, size, before, after):
    result = kind(SITES[:3], incremental=True)
    assert size(result) == approx(before)
    result.add_points(SITES[3:4])
    result.add_points(points=SITES[4:], restart=True)
    result.close()
    assert size(result) == approx(after) and result.points.tolist() == QUINCUNX
    with pytest.raises(RuntimeError):
        result.add_points([[9, 9]])


def test_qhull_options_that_change_nothing():
    options = "Qt Qz Qbb Qc Q12 QJ Qx Pp"
    assert triangles(naw.Delaunay(KITE_XY, qhull_options=options)) == VALLEY_TRIANGLES
    assert naw.ConvexHull(KITE_XY, qhull_options=options).volume == approx(16)


def test_places():
    mesh = naw.Delaunay(SITES)
    below = [[2, -0.01], [2, -1]]
    assert mesh.find_simplex(below, tol=0.01).tolist() == [mesh.find_simplex([2, 1]), -1]
    assert_allclose(mesh.interpolate(PLANE, ([1, 2, 3], [[1], [2]])), [[3, 4, 5], [5, 6, 7]])


def test_the_size_of_a_result_counts_its_arrays():
    mesh = naw.Delaunay(np.random.default_rng(1).random((1000, 2)))
    assert sys.getsizeof(mesh) > mesh.simplices.nbytes + mesh.neighbors.nbytes


@pytest.mark.parametrize("points", [SITES, tuple(SITES.T), naw.Delaunay(SITES)])
def test_linear_interpolator(points):
    linear = naw.LinearNDInterpolator(points, PLANE)
    assert isinstance(linear.tri, naw.Delaunay) and linear.points.tolist() == QUINCUNX
    assert linear.values.ravel().tolist() == PLANE.tolist() and np.isnan(linear.fill_value)
    assert_allclose(linear([[1, 1], [9, 9], [2, -1e-15]]), [3, np.nan, 2])
    assert_allclose(linear([1, 2, 3], [[1], [2]]), [[3, 4, 5], [5, 6, 7]])
    assert_allclose(linear(([1, 2], [3, 3])), [7, 8])


def test_values_of_any_shape():
    linear = naw.LinearNDInterpolator(points=SITES, values=np.outer(PLANE, [1, 1j]), fill_value=-1,
                                      rescale=False, threads=2)
    assert_allclose(linear([[1, 1], [9, 9]]), [[3, 3j], [-1, -1]])
    nearest = naw.NearestNDInterpolator(x=SITES, y=np.arange(10).reshape(5, 2), rescale=False,
                                        tree_options={"leafsize": 4}, threads=2)
    found = nearest([[9, 9], [1, 1]])
    assert found.tolist() == [[4, 5], [0, 1]] and found.dtype.kind == "i"
    assert nearest([0, 4], 4).tolist() == [[6, 7], [4, 5]]


def test_rescaling():
    # Once the axes have one extent, the Delaunay diagonal of this kite joins the summits.
    lopsided = KITE_XY + [[0, 0], [0, 0], [2, 0], [-2, 0]]
    linear = naw.LinearNDInterpolator(lopsided, KITE_Z, np.nan, True)
    assert (linear.offset.tolist(), linear.scale.tolist()) == ([4, 2], [8, 4])
    assert linear([[4, 2]]) == approx([20])
    assert naw.LinearNDInterpolator(lopsided, KITE_Z)([[4, 2]]) == approx([12])
    assert naw.NearestNDInterpolator(KITE_XY, KITE_Z, True)([[3, 2]]).tolist() == [20]
    assert naw.NearestNDInterpolator(KITE_XY, KITE_Z)([[3, 2]]).tolist() == [12]


def test_griddata():
    places = ([1, 9], [0.5, 9])
    assert_allclose(naw.griddata(SITES, PLANE, places), [2, np.nan])
    assert_allclose(naw.griddata(SITES, PLANE, places, "linear", -1, True), [2, -1])
    assert_allclose(naw.griddata(points=SITES, values=PLANE, xi=places, method="nearest",
                                 fill_value=-1, rescale=False, threads=2), [0, 12])


@pytest.mark.parametrize("options, skipped", [
    ({}, [6]), ({"keep_withheld": True, "input_format": "laz"}, []),
    ({"drop_classes": [5, 9]}, [4, 5, 6]), ({"returns": "first"}, [5, 6]),
    ({"returns": "last", "format": "laz"}, [4, 6]), ({"nodata": 8}, [3, 6])])
@pytest.mark.parametrize("name", ["pointwise.laz", "layered.laz"])
def test_reading(name, options, skipped):
    expected = np.array(TILE, float)
    expected[skipped] = np.nan
    assert_array_equal(naw.read(TILES / name, **options), expected)


def test_what_is_doubtful_is_a_warning(folder):
    Path("marked.xyz").write_text(text(KITE + [[4, 2, -9999]]))
    with pytest.warns(UserWarning):
        assert len(naw.read("marked.xyz")) == 5
    with pytest.warns(UserWarning) as caught:
        report = naw.make("delaunay", "marked.xyz", "out.txt")
    assert report.warnings == [str(warning.message) for warning in caught]


def test_coordinate_systems(folder):
    system = naw.read_coordinate_system("tile.las")
    assert system == naw.CoordinateSystem(wkt="", geo_keys=GEO_KEYS, geo_doubles=(), geo_ascii=b"")
    assert naw.read_coordinate_system(path=TILES / "layered.laz") == naw.CoordinateSystem(WKT)
    assert naw.read_coordinate_system("kite.xyz") == naw.CoordinateSystem()
    raster = naw.Raster(np.array([[1, np.nan], [3, 4]]), 10, 20, 2)
    raster.write("dem.asc", coordinate_system=system)
    assert read_grid(Path("dem.asc").read_text()) == {(11, 19): 1, (11, 17): 3, (13, 17): 4}
    assert "33N" in Path("dem.prj").read_text()
    raster.write(path=folder / "bare", format="asc", threads=2)
    assert Path("bare").read_text() == Path("dem.asc").read_text()


def test_reports(folder):
    report = naw.make("delaunay", "tile.las", "out.txt", max_edge=5)
    assert isinstance(report, naw.Report) and "7 points" in report.summary
    assert (report.points, report.skipped, report.triangles) == (7, 1, 4)
    assert (report.dimension, report.has_z, report.warnings) == (2, True, [])
    assert report.seconds["read"] >= 0 and report.seconds["write"] >= 0
    report = naw.make(product="hull", inputs=[folder / "kite.xyz", "kite.xyz"],
                      output=folder / "out.txt", threads=2)
    assert (report.points, report.dimension, report.volume) == (8, 3, approx(128 / 3))
    assert report.area == approx(naw.ConvexHull(KITE).area)
    with pytest.raises(OSError):
        naw.make("hull", "absent.xyz", "out.txt")
    with pytest.raises(ValueError):
        naw.make("raster", "kite.xyz", "out.asc", cell=-1)


@pytest.fixture
def made(folder):
    def make(product, source, **options):
        naw.make(product, source, "out", **options)
        return Path("out").read_text()
    return make


def test_options_of_meshes(made):
    points, _ = read_obj(made("delaunay", "tile.las", format="obj", compact=True, classes=[2, 9],
                              drop_classes=[9], returns="first", keep_withheld=True, nodata=8,
                              algorithm="paper", memory_limit="1G", scratch="."))
    assert points == TILE[:3] + [TILE[6]]
    assert len(faces(made("delaunay", "tile.las", max_radius=3, memory_limit=1 << 30))) == 4
    assert faces(made("hull", "kite.xyz", planar=True)) == [[0, 2, 1, 3]]
    assert faces(made("hull", "ground.xyz", polygons=True)) in ([[0, 72, 80, 8]], [[0, 8, 80, 72]])
    Path("odd").write_text("title\n2,0;0;1\n2,0;8;1\n0,0;4;1\n4,0;4;1\nnan;1;1\n")
    assert faces(made("delaunay", "odd", input_format="text", skip_lines=1, decimal="comma",
                      columns=[2, 1], skip_invalid=True)) == VALLEY_TRIANGLES


def test_options_of_maps(made):
    with open("ground.xyz", "a") as points:
        points.write("2 2 99\n")
    cells = read_grid(made("raster", "ground.xyz", cell=1, origin=(0.5, 0.5), duplicates="lowest",
                           box=(1.5, 1.5, 3.5, 2.5), type="float64", compress=False))
    assert cells == approx({(2, 2): 99, (3, 2): ground(3, 2)})
    output = made("voronoi", "kite.xyz", box=[0, 0, 10, 10])
    assert sum(areas(output)) == approx(100) and len(areas(output)) == 4


def test_options_of_lines(made, folder):
    assert faces(made("delaunay", "notch.xy", segments="ring.txt", inside=True)) == NOTCH_TRIANGLES
    assert read_obj(made("delaunay", "kite.xyz", segments=folder / "diagonals.txt", format="obj",
                         crossings="split"))[1] == CROSSED_TRIANGLES
    with pytest.raises(ValueError):
        made("delaunay", "kite.xyz", segments="diagonals.txt", format="obj", crossings="refuse")
    assert read_obj(made("delaunay", "kite.xyz", breaklines=["ridge.geojson"], compact=True,
                         format="obj")) == (KITE, RIDGE_TRIANGLES)
    cells = read_grid(made("raster", "ground.xyz", cell=1, lakes="lake.geojson"))
    assert {cells[place] for place in ground_cells(2, 5)} == {ground(2, 2)}
    assert areas(made("outline", "ground.xyz", clip=[folder / "site.geojson"])) == approx([3.5**2])
