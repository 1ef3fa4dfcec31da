"""Lakes and clips at map coordinates, judged by GDAL, SciPy and Shapely."""
import json
import os

import numpy as np
import pytest
from osgeo import gdal
from scipy.interpolate import LinearNDInterpolator
from shapely.affinity import translate
from shapely.geometry import MultiPoint, Point, Polygon, box, mapping, shape
from shapely.ops import unary_union
from shapely.prepared import prep

from commands import NAW, run

gdal.UseExceptions()
gdal.SetConfigOption("AAIGRID_DATATYPE", "Float64")
EAST, NORTH = 500_000, 5_000_000
images = pytest.mark.skipif(os.environ.get("NAW_WITH_IMAGES") == "0", reason="built without images")
POINTS = np.random.default_rng(2).random((3000, 3)) * [100, 60, 30] + [EAST, NORTH, 0]
HULL = MultiPoint(POINTS[:, :2].tolist()).convex_hull


def on_map(geometry):
    return translate(geometry, EAST, NORTH)


def ground(xy):
    return LinearNDInterpolator(POINTS[:, :2] - [EAST, NORTH], POINTS[:, 2])(xy - [EAST, NORTH])


def save(path, *geometries):
    features = [{"type": "Feature", "geometry": mapping(each)} for each in geometries]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def make(product, out, *options):
    np.savetxt(out.parent / "points.xyz", POINTS, fmt="%.17g")
    run(NAW, product, out.parent / "points.xyz", "-o", out, *options)
    return out


def cells(path):
    """The heights, and the centres as rows of x and y."""
    dataset = gdal.Open(str(path))
    west, size, _, north, _, _ = dataset.GetGeoTransform()
    heights = dataset.ReadAsArray()
    row, column = np.indices(heights.shape).reshape(2, -1) + 0.5
    return heights.ravel(), np.c_[west + column * size, north - row * size]


def within(polygon, centres):
    prepared = prep(polygon)
    return np.array([prepared.covers(Point(*centre)) for centre in centres])


def features(path):
    return [each["geometry"] for each in json.loads(path.read_text())["features"]]


LAKE = on_map(Point(40.1, 30.2).buffer(21.3).difference(Point(45, 28).buffer(6.1)))
CLIPS = [on_map(Point(30, 25).buffer(19.7).difference(box(22.2, 20.1, 27.3, 26))),
         on_map(Polygon([(35.5, 20.1), (130, -17), (140, 90), (70.7, 33.3)]))]


@pytest.mark.parametrize("extension", ["asc", pytest.param("tif", marks=images)])
def test_a_lake_with_z_is_flat_to_the_last_bit(tmp_path, extension):
    shell, island = ([(x, y, 12.3) for x, y in ring.coords]
                     for ring in (LAKE.exterior, *LAKE.interiors))
    lakes = save(tmp_path / "lakes.geojson", Polygon(shell, [island]))
    heights, centres = cells(make("raster", tmp_path / f"a.{extension}", "--cell", "0.7",
                                  "--lakes", lakes, "--max-edge", "9"))
    assert np.array_equal(heights == 12.3, within(LAKE, centres))


@pytest.mark.parametrize("lake", [LAKE, on_map(Point(95, 55).buffer(30))])
def test_a_lake_without_z_lies_at_the_lowest_of_its_shore(tmp_path, lake):
    heights, centres = cells(make("raster", tmp_path / "a.asc", "--cell", "0.7",
                                  "--lakes", save(tmp_path / "lakes.geojson", lake)))
    assert np.array_equal(heights != -9999, within(HULL, centres))
    (level,) = set(heights[within(lake.intersection(HULL), centres)])
    shore = lake.boundary.intersection(HULL.buffer(-1e-8))
    corners = np.vstack([line.coords for line in getattr(shore, "geoms", [shore])])
    assert level == pytest.approx(ground(corners).min(), abs=1e-4)


def test_a_clipped_mesh_has_the_area_and_the_heights_of_the_ground(tmp_path):
    clip = save(tmp_path / "clip.geojson", *CLIPS)
    wanted = unary_union(CLIPS).intersection(HULL)
    mesh = features(make("delaunay", tmp_path / "a.geojson", "--clip", clip))
    assert sum(shape(face).area for face in mesh) == pytest.approx(wanted.area, rel=1e-9)
    middles = np.array([np.mean(face["coordinates"][0][:3], axis=0) for face in mesh])
    assert np.allclose(middles[:, 2], ground(middles[:, :2]), rtol=0, atol=1e-4)

    (outline,) = map(shape, features(make("outline", tmp_path / "b.geojson", "--clip", clip)))
    assert outline.is_valid and outline.symmetric_difference(wanted).area < 1e-6


def test_a_lake_stays_flat_where_a_clip_leaves_the_hull_in_it(tmp_path):
    lake = on_map(Point(95, 55).buffer(30))
    clips = [on_map(box(60 + 3.1 * i, 40, 61.7 + 3.1 * i, 70)) for i in range(12)]
    mesh = features(make("delaunay", tmp_path / "a.geojson",
                         "--lakes", save(tmp_path / "lakes.geojson", lake),
                         "--clip", save(tmp_path / "clip.geojson", *clips)))
    water = [face["coordinates"][0] for face in mesh
             if shape(face).area > 1e-6 and lake.contains(shape(face).centroid)]
    assert len({z for ring in water for _, _, z in ring}) == 1


def test_a_clipped_raster_keeps_its_cells_and_shrinks_to_the_polygon(tmp_path):
    whole, centres = cells(make("raster", tmp_path / "a.asc", "--cell", "1"))
    clipped, kept = cells(make("raster", tmp_path / "b.asc", "--cell", "1",
                               "--clip", save(tmp_path / "clip.geojson", CLIPS[0])))
    assert len(clipped) == 40 * 40
    assert np.array_equal(clipped != -9999, within(CLIPS[0], kept))
    assert np.array_equal(clipped[clipped != -9999], whole[within(CLIPS[0], centres)])
