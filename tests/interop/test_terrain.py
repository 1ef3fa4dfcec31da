"""naw raster, outline and voronoi, judged by GDAL, SciPy and Shapely."""
import json
import os
import struct
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from osgeo import gdal, osr
from scipy.interpolate import LinearNDInterpolator
from shapely.geometry import Point, Polygon, shape
from shapely.ops import unary_union

from commands import NAW, rows, run

gdal.UseExceptions()
DATA = Path(os.environ.get("NAW_TEST_DATA", Path(__file__).resolve().parents[3] / "shared"))
CORNER = np.array([500_000, 5_000_000, 0])
UTM_33 = 32633
images = pytest.mark.skipif(os.environ.get("NAW_WITH_IMAGES") == "0", reason="built without images")
GRIDS = ["asc", pytest.param("tif", marks=images)]


def text(points):
    return "".join(" ".join(repr(float(value)) for value in point) + "\n" for point in points)


def scatter(count=500):
    return np.random.default_rng(1).random((count, 3)) * [100, 60, 30] + CORNER


def lattice(side):
    return np.mgrid[:side, :side].reshape(2, -1).T.astype(float)


def tile(name):
    path = DATA / "data" / "las" / name
    if not path.exists():
        pytest.skip("no test data")
    return path


def las_points(path):
    data = path.read_bytes()
    start, size, count = struct.unpack_from("<I5xHI", data, 96)
    scale, offset = np.frombuffer(data, "<f8", 6, 131).reshape(2, 3)
    return np.ndarray((count, 3), "<i4", data, start, (size, 4)) * scale + offset


def write_las(path, records):
    """A 30 by 20 rectangle in LAS 1.2, with these projection records."""
    extra = b"".join(struct.pack("<2x16sHH32x", b"LASF_Projection", number, len(data)) + data
                     for number, data in records.items())
    header = struct.pack("<4s20xBB68xHIIBHI20x12d", b"LASF", 1, 2, 227, 227 + len(extra),
                         len(records), 0, 20, 4, 1, 1, 1, *CORNER, *[0] * 6)
    body = b"".join(struct.pack("<3i8x", x, y, 7) for x in (0, 30) for y in (0, 20))
    path.write_bytes(header + extra + body)
    return path


def geo_keys(*keys):
    return np.array([(1, 1, 0, len(keys)), *keys], "<u2").tobytes()


def raster(source, out, *options):
    """The cells, with NaN for no data, and the x and y of their centres."""
    is_file = isinstance(source, Path)
    run(NAW, "raster", source if is_file else "-", "-o", out, *options,
        stdin="" if is_file else text(source))
    gdal.SetConfigOption("AAIGRID_DATATYPE", "Float64")
    image = gdal.Open(str(out))
    assert image.GetRasterBand(1).GetNoDataValue() == -9999
    cells = image.ReadAsArray()
    west, cell, _, north, _, down = image.GetGeoTransform()
    assert down == -cell and west % cell == 0 and north % cell == 0
    row, column = np.indices(cells.shape) + 0.5
    return np.where(cells == -9999, np.nan, cells), west + column * cell, north - row * cell


def assert_close(cells, expected, tolerance):
    assert np.array_equal(np.isnan(cells), np.isnan(expected))
    difference = np.nanmax(abs(cells - expected))
    print("largest difference", difference, "in", cells.size, "cells")
    assert difference <= tolerance


def assert_like_scipy(points, cells, x, y):
    points = points[np.unique(points[:, :2], axis=0, return_index=True)[1]]
    middle = points[:, :2].mean(axis=0)
    surface = LinearNDInterpolator(points[:, :2] - middle, points[:, 2])
    assert_close(cells, surface(x - middle[0], y - middle[1]), 1e-3)


def gdalinfo(source, out):
    run(NAW, "raster", source, "--cell", "10", "-o", out)
    return json.loads(run("gdalinfo", "-json", out).stdout)


def system_of(info):
    return osr.SpatialReference(info["coordinateSystem"]["wkt"])


def features(command, points, *options):
    found = json.loads(run(NAW, command, "-", *options, stdin=text(points)).stdout)["features"]
    return [(shape(feature["geometry"]), feature["properties"]) for feature in found]


@pytest.mark.parametrize("kind", GRIDS)
def test_raster_matches_scipy_at_any_height(tmp_path, kind):
    points = scatter() + [0, 0, 1e7]
    assert_like_scipy(points, *raster(points, tmp_path / f"a.{kind}", "--cell", "0.5"))


@pytest.mark.parametrize("kind", GRIDS)
def test_real_tile_matches_scipy(tmp_path, kind):
    path = tile("mvk-thin.las")
    assert_like_scipy(las_points(path), *raster(path, tmp_path / f"a.{kind}", "--cell", "10"))


@pytest.mark.parametrize("kind", GRIDS)
def test_tilted_plane(tmp_path, kind):
    def plane(x, y):
        return 0.3 * (x - CORNER[0]) - 0.7 * (y - CORNER[1]) + 400

    points = np.vstack([scatter(), CORNER + [[0, 0, 0], [100, 0, 0], [0, 60, 0], [100, 60, 0]]])
    points[:, 2] = plane(points[:, 0], points[:, 1])
    cells, x, y = raster(points, tmp_path / f"a.{kind}", "--cell", "0.25")
    assert_close(cells, plane(x, y), 1e-11)


@pytest.mark.parametrize("rule, z", [("first", 2), ("last", 3), ("lowest", 1), ("highest", 4)])
def test_duplicates(tmp_path, rule, z):
    points = [(x, y, height) for height in (2, 1, 4, 3) for x, y in lattice(2)]
    cells, _, _ = raster(points, tmp_path / "a.asc", "--cell", "1", "--duplicates", rule)
    assert cells.tolist() == [[z]]
    mesh = run(NAW, "delaunay", "-", "--format", "geojson", "--duplicates", rule,
               stdin=text(points))
    assert {corner[2] for face in json.loads(mesh.stdout)["features"]
            for corner in face["geometry"]["coordinates"][0]} == {z}


@images
@pytest.mark.parametrize("record", ["keys", "untidy keys", "wkt"])
def test_coordinate_system(tmp_path, record):
    utm = osr.SpatialReference()
    utm.ImportFromEPSG(UTM_33)
    code = (3072, 0, 1, UTM_33)
    records = {
        "keys": {34735: geo_keys((1024, 0, 1, 1), code)},
        # Pixels as points would shift the origin. The others are padding and bad offsets.
        "untidy keys": {34735: geo_keys(code, (1025, 0, 1, 2), (0, 0, 0, 0), (2057, 34736, 1, 9),
                                        (1026, 34737, 9, 99))},
        "wkt": {2112: utm.ExportToWkt().encode() + b"\0"}}[record]
    info = gdalinfo(write_las(tmp_path / "a.las", records), tmp_path / "a.tif")
    assert info["geoTransform"] == [500_000, 10, 0, 5_000_020, 0, -10]
    assert info["size"] == [3, 2]
    assert system_of(info).IsSame(utm)


@images
@pytest.mark.parametrize("records", [{}, {2112: b"''\0"}])
def test_no_coordinate_system_is_made_up(tmp_path, records):
    info = gdalinfo(write_las(tmp_path / "a.las", records), tmp_path / "a.tif")
    assert "coordinateSystem" not in info
    assert b"ESRI" not in (tmp_path / "a.tif").read_bytes()


@images
def test_real_tile_with_keys(tmp_path):
    path = tile("mvk-thin.las")
    info = gdalinfo(path, tmp_path / "a.tif")
    x, y, _ = las_points(path).T
    assert info["geoTransform"] == [x.min() // 10 * 10, 10, 0, -(-y.max() // 10) * 10, 0, -10]
    assert "Mississippi West" in system_of(info).GetName()
    assert system_of(info).GetLinearUnits() == pytest.approx(1200 / 3937)


@images
def test_real_tile_with_wkt(tmp_path):
    path = tile("1_4_w_evlr.las")
    data = path.read_bytes()
    wkt = data[data.index(b"PROJCS["):].split(b"\0")[0].decode()
    found = system_of(gdalinfo(path, tmp_path / "a.tif"))
    assert found.ExportToProj4() == osr.SpatialReference(wkt).ExportToProj4() != ""


@images
@pytest.mark.parametrize("east, north, grey", [(0, 0, 180), (1, -1, 251), (-1, 1, 0), (1, 1, 104)])
def test_hillshade_is_lit_from_the_north_west(tmp_path, east, north, grey):
    points = [(x, y, east * x + north * y) for x, y in [(0, 0), (8, 0), (8, 4), (0, 8)]]
    run(NAW, "raster", "-", "--cell", "1", "-o", tmp_path / "a.png", stdin=text(points))
    shade, alpha = gdal.Open(str(tmp_path / "a.png")).ReadAsArray()
    assert (shade[4:] == grey).all() and (alpha[4:] == 255).all() and alpha[0, -1] == 0


@pytest.mark.parametrize("points, options, status, message", [
    ("0 0 0\n100 0 0\n0 50 0\n", ["--cell", "0.0001"], 2, "1000000 by 500000 cells"),
    ("0 0 0\n", ["--cell", "0"], 2, "not above 0"),
    ("0 0 0\n", ["--cell", "nan"], 2, "not a finite number"),
    ("0 0 0\n", ["--cell", "1", "--format", "ply"], 2, "one of asc"),
    ("0 0\n1 0\n0 1\n", ["--cell", "1"], 1, "no z"),
    ("", ["--cell", "1"], 1, "no points")])
def test_refusal_keeps_the_old_file(tmp_path, points, options, status, message):
    out = tmp_path / "a.asc"
    out.write_text("old")
    done = run(NAW, "raster", "-", "-o", out, *options, stdin=points, status=status)
    assert message in done.stderr
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "old"


@pytest.mark.parametrize("points, options, area", [
    (scatter(), ["--box", "499990,4999990,500110,5000070"], 9600),
    (lattice(12), [], 121),
    (lattice(12) + CORNER[:2], [], 121),
    (lattice(12), ["--box", "-2,-1,3.5,4.25"], 28.875),
    ([(0, 0), (1, 0), (1, 0), (4, 0)], [], 16),
    ([(3, 3)], [], 1),
    ([], [], 0)])
def test_voronoi_cells_fill_the_box(points, options, area):
    cells = features("voronoi", points, *options)
    total = sum(values["area"] for _, values in cells)
    print("areas differ from the box by", total - area)
    assert total == pytest.approx(area, rel=1e-9)
    assert unary_union([cell for cell, _ in cells]).area == pytest.approx(area, rel=1e-9)
    for cell, values in cells:
        assert cell.is_valid and cell.area == pytest.approx(values["area"], rel=1e-6)
        distances = np.hypot(*(np.array(points)[:, :2] - cell.centroid.coords[0]).T)
        assert distances.argmin() == values["row"]


@pytest.mark.parametrize("limit", [["--max-edge", "1.5"], ["--max-radius", "0.75"]])
def test_outlines_are_valid_and_cover_the_kept_triangles(tmp_path, limit):
    points = lattice(30)[np.random.default_rng(2).random(900) < 0.8]
    polygons = [polygon for polygon, _ in features("outline", points, *limit)]
    kept = run(NAW, "delaunay", "-", *limit, stdin=text(points)).stdout
    assert all(polygon.is_valid and polygon.exterior.is_ccw for polygon in polygons)
    assert sum(polygon.area for polygon in polygons) == len(rows(kept)) / 2
    assert unary_union(polygons).equals(unary_union([Polygon(points[t]) for t in rows(kept)]))
    assert any(hole.intersects(p.exterior) for p in polygons for hole in p.interiors), "no pinch"

    (tmp_path / "a.xy").write_text(text(points))
    run(NAW, "batch", tmp_path / "a.xy", "-o", tmp_path / "out", *limit)
    assert (tmp_path / "out" / "a.txt").read_text() == kept


def test_trimmed_raster_has_data_only_inside_the_outline(tmp_path):
    cells, x, y = raster(scatter(), tmp_path / "a.asc", "--cell", "4", "--max-edge", "7")
    area = unary_union([p for p, _ in features("outline", scatter(), "--max-edge", "7")])
    inside = [area.intersects(Point(centre)) for centre in zip(x.flat, y.flat)]
    assert np.isfinite(cells).ravel().tolist() == inside and 0.2 < np.mean(inside) < 0.9


def test_real_outline_is_valid():
    polygons = features("outline", las_points(tile("mvk-thin.las")), "--max-edge", "120")
    assert all(p.is_valid for p, _ in polygons) and any(p.interiors for p, _ in polygons)


@pytest.mark.parametrize("command, paths", [("voronoi", 9), ("outline", 1)])
def test_svg_has_a_path_for_each_region(command, paths):
    picture = run(NAW, command, "-", "--format", "svg", stdin=text(lattice(3))).stdout
    assert len(ElementTree.fromstring(picture).findall(".//{*}path")) == paths
