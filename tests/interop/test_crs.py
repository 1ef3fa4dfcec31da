"""Coordinate systems, from LAS to each product, as GDAL reads them."""
import itertools
import json
import os
import re
import struct

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

from commands import NAW, run
from sites import las

gdal.UseExceptions()
images = pytest.mark.skipif(os.environ.get("NAW_WITH_IMAGES") == "0", reason="built without images")
GRIDS = ["asc", pytest.param("tif", marks=images)]
SHIFTED = "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121,1,2,3,4"
CUSTOM = "+proj=tmerc +lon_0=10.5 +k=0.9999 +x_0=70000 +datum=NAD83 +units=us-ft"


def system(name):
    found = osr.SpatialReference()
    assert found.SetFromUserInput(f"EPSG:{name}" if str(name)[0].isdigit() else name) == 0
    return found


def wkt(name, form="WKT1"):
    return system(name).ExportToWkt([f"FORMAT={form}", "MULTILINE=YES"])


def make(source, kind, product="raster", cell=10):
    """The output, and the warnings."""
    out = source.with_name("out." + kind)
    options = ["--cell", str(cell)] if product == "raster" else []
    lines = run(NAW, product, source, "-o", out, *options).stderr.splitlines()
    return out, "\n".join(line for line in lines if "warning" in line)


def assert_same(found, name):
    loosely = ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
               "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"]
    assert found and found.IsSame(system(name), loosely), (name, found and found.ExportToWkt())


def assert_grid_has(source, kind, name):
    out, warnings = make(source, kind)
    assert not warnings
    assert_same(gdal.Open(str(out)).GetSpatialRef(), name)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("keys, text_id, bit, code", [
    ({3072: 26916}, 2112, True, 26915),
    ({3072: 26916}, 2112, False, 26916),
    ({3072: 26915, 4096: 5703}, 2112, True, 26915),
    ({1024: 1, 3072: 32767}, 2112, False, 26915),
    ({1024: 1, 2048: 4269, 3072: 0}, 2112, False, 26915),
    ({2048: 32767, 3076: 9001}, 4224, False, 26915),
    (None, 4224, True, 26915)])
def test_which_record_counts(tmp_path, kind, keys, text_id, bit, code):
    assert_grid_has(las(tmp_path, keys, wkt(26915), text_id=text_id, bit=bit), kind, code)


@pytest.mark.parametrize("kind", GRIDS)
def test_the_bit_does_not_hide_keys_behind_a_placeholder(tmp_path, kind):
    assert_grid_has(las(tmp_path, {3072: 26916}, "''", bit=True), kind, 26916)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("form", ["WKT1", "WKT2_2015", "WKT2_2019"])
@pytest.mark.parametrize("name", [4326, 4269, 25832, 27700, 2154, 5070, 2056, 3078, 3448, 2048,
                                  3395, 2193, 7415, "6543+6360", "32633+3855", "4326+5773", CUSTOM,
                                  SHIFTED])
def test_text_of_any_form(tmp_path, kind, form, name):
    assert_grid_has(las(tmp_path, text=wkt(name, form), bit=True), kind, name)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("name, form", [("6543+6360", "WKT2_2019"), ("25832+7837", "WKT2_2019"),
                                        ("26915+5703", "WKT1_ESRI")])
def test_long_text_without_codes(tmp_path, kind, name, form):
    text = re.sub(r',\s*ID\["EPSG",\d+\]', "", wkt(name, form))
    assert_grid_has(las(tmp_path, text=text), kind, name)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("keys, name", [
    ({3072: 26915, 4096: 5703}, "26915+5703"),
    ({3072: 26915, 4096: 5703, 4099: 9003}, "26915+6360"),
    ({3072: 26915, 4096: 32767, 4098: 5103, 4099: 9002}, "26915+8228"),
    ({3072: 26915, 4099: 9001}, 26915),
    ({1024: 1, 3072: 4326}, 4326),
    ({2048: 4269, 3072: 32767, 3075: 1, 3076: 9003, 3080: 10.5, 3081: 0.0,
      3082: 70000 * 3937 / 1200, 3083: 0.0, 3092: 0.9999}, CUSTOM)])
def test_keys(tmp_path, kind, keys, name):
    assert_grid_has(las(tmp_path, keys), kind, name)


@images
def test_old_vertical_codes_stay_in_the_old_version(tmp_path):
    out, _ = make(las(tmp_path, {3072: 26915, 4096: 5103}), "tif")
    assert struct.pack("<8H", 1, 1, 0, 4, 1024, 0, 1, 1) in out.read_bytes()


ZONES = [32601, 32660, 32701, 32760, 32201, 32360, 26701, 26722, 26901, 26923, 3740, 3749, 3708,
         3726, 6328, 6329, 6330, 6348, 3154, 3157, 2955, 2957, 3158, 3160, 2958, 2962, 31965, 31976,
         31977, 31985, 25828, 25837, 23028, 23038, 28348, 28358, 7846, 7859, 2133, 2135, 3097, 3101,
         6688, 6692]
HEIGHTS = [5703, 6360, 8228, 7968, 5702, 5713, 6647, 5701, 5709, 5783, 7837, 5711, 5773, 3855]


def test_codes_are_spelt_as_the_registry_has_them(tmp_path):
    for code in ZONES:
        assert_grid_has(las(tmp_path, {3072: code}), "asc", code)
    for code in {system(zone).GetAuthorityCode("GEOGCS") for zone in ZONES}:
        assert_grid_has(las(tmp_path, {2048: int(code)}), "asc", code)
    for code in HEIGHTS:
        assert_grid_has(las(tmp_path, {3072: 32633, 4096: code}), "asc", f"32633+{code}")


def test_an_older_prj_is_replaced_or_reported(tmp_path):
    assert make(las(tmp_path), "asc")[1] == "" and not (tmp_path / "out.prj").exists()
    assert_grid_has(las(tmp_path, {3072: 26915}), "asc", 26915)
    assert_grid_has(las(tmp_path, {3072: 26916}), "asc", 26916)
    assert "older out.prj" in make(las(tmp_path), "asc")[1]
    warnings = make(las(tmp_path, {3072: 1999}), "asc")[1]
    assert "EPSG:1999, is left out" in warnings and "older out.prj" in warnings


def test_a_prj_replaces_nothing_else(tmp_path):
    source = las(tmp_path, {3072: 26915}, name="out.prj")
    assert "is an input" in make(source, "asc")[1] and source.read_bytes().startswith(b"LASF")
    source = source.rename(tmp_path / "in.las")
    os.mkfifo(tmp_path / "out.prj")
    assert "not a regular file" in make(source, "asc")[1]
    run(NAW, "raster", source, "--cell", "10", "--format", "asc", "-o", tmp_path / "grid.prj")
    assert (tmp_path / "grid.prj").read_text().startswith("ncols")
    (tmp_path / "null.asc").symlink_to(os.devnull)
    run(NAW, "raster", source, "--cell", "10", "-o", tmp_path / "null.asc")
    assert not (tmp_path / "null.prj").exists()


@pytest.mark.parametrize("product", ["delaunay", "hull", "outline", "voronoi"])
@pytest.mark.parametrize("keys, text, name", [
    ({3072: 2154}, None, 2154), ({2048: 4269}, None, 4269),
    (None, wkt("6543+6360"), 6543), (None, wkt(7415, "WKT2"), 7415),
    (None, wkt("ESRI:102003"), "ESRI:102003")])
def test_geojson_names_its_system(tmp_path, product, keys, text, name):
    out, warnings = make(las(tmp_path, keys, text), "geojson", product)
    assert not warnings
    source = ogr.Open(str(out))
    assert_same(source.GetLayer().GetSpatialRef(), name)


@pytest.mark.parametrize("keys, text, warns", [
    (None, None, False), ({2048: 4326}, None, False), (None, wkt(4326, "WKT1_ESRI"), False),
    (None, wkt(CUSTOM), True), (None, wkt(SHIFTED, "WKT2"), True), (None, wkt(2154)[:99], True),
    ({1024: 1, 2048: 4269}, None, True), ({3072: 26995, 3076: 9003}, None, True)])
def test_geojson_without_a_code(tmp_path, keys, text, warns):
    out, warnings = make(las(tmp_path, keys, text), "geojson", "outline")
    assert "crs" not in json.loads(out.read_text()) and ("degrees" in warnings) == warns


COMMON = [27700, 2263, 2154, 25832, 31467, 28992, 2056, 3857, 3035, 5070, 2193, 28355, 7855, 3006,
          3067, 31370, 2180, 5514, 6543, 2927, 2229, 26915, 32633, 3395, 6677, 2157, 4326]


@pytest.mark.parametrize("code", COMMON)
def test_esri_text_is_the_system_of_its_code(tmp_path, code):
    keyed = las(tmp_path, {2048 if code == 4326 else 3072: code}, name="a.las")
    texted = las(tmp_path, text=wkt(code, "WKT1_ESRI"), name="b.las")
    assert "warning" not in run(NAW, "hull", keyed, texted).stderr
    assert_grid_has(keyed, "asc", code)
    other = las(tmp_path, text=wkt(26916, "WKT1_ESRI"), name="c.las")
    assert "c.las: its coordinate system" in run(NAW, "hull", keyed, other, status=1).stderr


@pytest.mark.parametrize("order", itertools.permutations(range(3)))
def test_every_pair_of_tiles_is_compared(tmp_path, order):
    heights = [{}, {4096: 5703}, {4096: 6360}]
    for name, kind in zip("abc", order):
        las(tmp_path, {3072: 26915, **heights[kind]}, name=name + ".las")
    assert "heights differ" in run(NAW, "hull", tmp_path, status=1).stderr


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("name", [32615, 9000])
def test_a_system_with_an_epoch_is_kept(tmp_path, kind, name):
    text = f"COORDINATEMETADATA[{wkt(name, 'WKT2')},EPOCH[2021.5]]"
    assert_grid_has(las(tmp_path, text=text, bit=True), kind, name)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("name", ["EPSG:26915", "epsg:26915+5703", "2154", "ESRI:102003", CUSTOM,
                                  wkt(27700)])
def test_a_system_is_assigned(tmp_path, kind, name):
    out = tmp_path / f"out.{kind}"
    done = run(NAW, "raster", las(tmp_path), "--cell", "10", "--crs", name, "-o", out)
    assert "warning" not in done.stderr
    assert_same(gdal.Open(str(out)).GetSpatialRef(), name)


def test_an_assigned_system_overrules_none(tmp_path):
    source, out = las(tmp_path, {3072: 26915}), tmp_path / "out.asc"
    command = [NAW, "raster", source, "--cell", "10", "-o", out, "--crs"]
    assert "--crs does not apply" in run(*command, "EPSG:26916").stderr
    assert_same(gdal.Open(str(out)).GetSpatialRef(), 26915)
    assert "warning" not in run(*command, "EPSG:26915+5703").stderr
    assert_same(gdal.Open(str(out)).GetSpatialRef(), "26915+5703")
    for name in ["EPSG:1", "UTM 15", "PROJCS["]:
        assert "not a known coordinate system" in run(*command, name, status=2).stderr


@pytest.mark.parametrize("extension", ["prj", "PRJ", "Prj"])
def test_a_prj_beside_the_points_counts(tmp_path, extension):
    (tmp_path / f"in.{extension}").write_text(wkt(26915, "WKT1_ESRI"))
    (tmp_path / "in.xyz").write_text("0 0 1\n30 0 2\n0 30 3\n")
    assert_grid_has(tmp_path / "in.xyz", "asc", 26915)
    assert_grid_has(las(tmp_path), "asc", 26915)
    assert_grid_has(las(tmp_path, {3072: 26916}), "asc", 26916)


def test_a_shapefiles_prj_is_its_own(tmp_path):
    (tmp_path / "out.shp").touch()
    (tmp_path / "out.prj").write_text(wkt(4326))
    assert "would be that of out.shp too" in make(las(tmp_path, {3072: 26915}), "asc")[1]
    assert make(las(tmp_path, {2048: 4326}), "asc")[1] == ""
    assert (tmp_path / "out.prj").read_text() == wkt(4326)
    assert '"crs"' not in run(NAW, "outline", las(tmp_path, name="out.las")).stdout
    (tmp_path / "out.prj").write_text(wkt(2154))
    assert '"crs"' not in run(NAW, "outline", tmp_path / "out.las").stdout


def test_an_assigned_system_can_be_corrected(tmp_path):
    source, out = las(tmp_path), tmp_path / "in.asc"
    for code in [26916, 26915]:
        done = run(NAW, "raster", source, "--cell", "10", "-o", out, "--crs", f"EPSG:{code}")
        assert "warning" not in done.stderr
        assert_same(gdal.Open(str(out)).GetSpatialRef(), code)
    assert "its .prj file names" in run(NAW, "outline", source, "--crs", "EPSG:2154").stderr


def greys(source, cell):
    out, warnings = make(source, "png", cell=cell)
    shade, alpha = gdal.Open(str(out)).ReadAsArray()
    return shade[alpha == 255].astype(int), warnings


def slope(east, north):
    """A square of 1000 steps, and the rise over each of its sides."""
    return [(1000 * x, 1000 * y, round(x * east + y * north)) for x in (0, 1) for y in (0, 1)]


@images
@pytest.mark.parametrize("latitude", [0, 45, -70, 89])
@pytest.mark.parametrize("keys, text, z_unit", [
    ({2048: 4326}, None, 1), ({2048: 4269, 4099: 9002}, None, 0.3048),
    (None, wkt("4269+6360", "WKT2"), 0.3048)])
def test_hillshade_of_degrees(tmp_path, latitude, keys, text, z_unit):
    side = 111_200 / z_unit
    points = slope(side * np.cos(np.radians(latitude)), side)
    shade, warnings = greys(las(tmp_path, keys, text, points=points, scale=(1e-6, 1e-6, 1e-3),
                                offset=(20, latitude, 0)), 1e-4)
    assert abs(shade - 104).max() <= 1 and not warnings


@images
def test_hillshade_of_feet_and_metres(tmp_path):
    points = slope(304.8, 304.8)
    assert set(greys(las(tmp_path, text=wkt("6543+5703"), points=points), 100)[0]) == {104}


@images
def test_hillshade_doubts_its_units(tmp_path):
    points = slope(50, 50)
    assert "longitude" in greys(las(tmp_path, points=points, scale=(1e-6, 1e-6, 1)), 1e-4)[1]
    assert "no latitude" in greys(las(tmp_path, {2048: 4326}, points=points), 100)[1]


@images
def test_hillshade_has_no_seam_between_bands(tmp_path):
    shade, _ = greys(las(tmp_path, points=slope(1000, 1000)), 0.78125)
    assert shade.size == 1280 * 1280 and set(np.unique(shade)) == {104}
