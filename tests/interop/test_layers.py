"""Lines and points in the containers that GDAL writes, and in other coordinate systems."""
import ctypes.util
import os
import shutil
import socket
import subprocess
import zipfile
from pathlib import Path

import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal

from commands import NAW, run
from sites import SLOPE, geojson, line, plane, raster, rectangle, refusal, spot, tile

gdal.UseExceptions()
DRIVERS = {"gpkg": "GPKG", "gdb": "OpenFileGDB", "dxf": "DXF", "kml": "LIBKML", "kmz": "LIBKML",
           "shp": "ESRI Shapefile", "geojson": "GeoJSON"}
RIDGE = line((55, 15, 120), (55, 85, 120), elev=125.25)
SITE = rectangle(12, 12, 58, 58)
SPOTS = [spot(*point, elev=point[2] + 1) for point in SLOPE]


@pytest.fixture
def ground(tmp_path):
    return tile(tmp_path)


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, file.relative_to(path.parent))
    return path


def converted(path, *features, **options):
    if path.suffix == ".zip":
        inner = converted(path.with_suffix(".shp"), *features, **options)
        return zipped(path, *(inner.with_suffix(each) for each in [".shp", ".shx", ".dbf", ".prj"]))
    source = geojson(path.with_name("source.json"), *features)
    fields = ["-select", ""] if path.suffix == ".dxf" else []
    gdal.VectorTranslate(str(path), str(source), options=fields, format=DRIVERS[path.suffix[1:]],
                         **{"layerName": path.stem, **options})
    return path


@pytest.mark.parametrize("kind", [*DRIVERS, "zip"])
def test_lines_are_the_same_in_every_container(tmp_path, ground, kind):
    for option, feature in [("--breaklines", RIDGE), ("--clip", SITE)]:
        expected = raster(ground, option, geojson(tmp_path / "plain.geojson", feature)).cells
        lines = converted(tmp_path / f"{option[2:]}.{kind}", feature)
        cells, warnings = raster(ground, option, lines)
        assert_allclose(cells, expected, atol=1e-4)
        assert warnings == ""
    if kind != "dxf":
        ridge = tmp_path / f"breaklines.{kind}"
        cells = raster(ground, "--breaklines", ridge, "--z-field", "Elev").cells
        assert_allclose(cells.max(), 125.25)
        assert "'elev'" in refusal(ground, "--breaklines", ridge, "--z-field", "level")


@pytest.mark.parametrize("kind", ["gpkg", "gdb", "dxf", "shp", "geojson", "zip"])
def test_point_layers_are_points(tmp_path, kind):
    spots = converted(tmp_path / f"spots.{kind}", *SPOTS)
    cells, warnings = raster(spots)
    assert_allclose(cells, plane(), atol=1e-6)
    assert warnings == ""
    assert_array_equal(raster(spots, "--memory-limit", "20K").cells, cells)
    if kind != "dxf":
        assert_allclose(raster(spots, "--z-field", "elev").cells, plane() + 1, atol=1e-6)
        run(NAW, "raster", spots, "--cell", "10", "-o", tmp_path / "out.asc")
        assert "UTM" in (tmp_path / "out.prj").read_text()
    assert "give it as --breaklines" in refusal(converted(tmp_path / f"ridge.{kind}", RIDGE))


def test_a_point_without_a_height_is_invalid(tmp_path):
    spots = geojson(tmp_path / "spots.geojson", *SPOTS, spot(5, 5))
    assert "feature 121" in refusal(spots)
    assert_allclose(raster(spots, "--skip-invalid").cells, plane())
    piped = run(NAW, "hull", "-", "--2d", "--skip-invalid", stdin=spots.read_text())
    assert "122 points" in piped.stderr


def test_one_of_several_layers_is_named(tmp_path, ground):
    project = converted(tmp_path / "project.gpkg", RIDGE, layerName="ridge")
    converted(project, *SPOTS, layerName="spots", accessMode="update")
    assert raster(project, "--breaklines", project).cells.max() == 120
    converted(project, SITE, layerName="my site", accessMode="update")
    assert "'my site', 'ridge'" in refusal(ground, "--clip", project)
    assert raster(ground, "--clip", f"{project}:my site").cells.shape == (5, 5)
    assert "no layer 'lakes'; there are" in refusal(ground, "--lakes", f"{project}:lakes")
    assert "this is the input" in refusal(f"{project}:spots", "--format", "asc", "-o", project,
                                          status=2)
    assert "no layers" in refusal(f"{ground}:a")


def test_a_zip_file_may_hold_folders_and_several_layers(tmp_path, ground):
    for name, feature in [("a", RIDGE), ("b", SITE)]:
        (tmp_path / name).mkdir()
        converted(tmp_path / name / "layer.shp", feature)
    (tmp_path / "a/._layer.shp").write_text("macOS")
    both = zipped(tmp_path / "both.zip", *tmp_path.glob("[ab]/*"))
    assert "'a/layer.shp', 'b/layer.shp'" in refusal(ground, "--clip", both)
    assert raster(ground, "--clip", f"{both}:b/layer").cells.shape == (5, 5)
    database = converted(tmp_path / "c.gdb", SITE)
    packed = zipped(tmp_path / "c.zip", *database.iterdir())
    assert raster(ground, "--clip", packed).cells.shape == (5, 5)
    assert raster(ground, "--clip", f"{database}/").cells.shape == (5, 5)


def test_a_drawing_has_layers_arcs_and_labels(tmp_path, ground):
    def entity(kind, layer, *groups):
        return f"0\n{kind}\n8\n{layer}\n" + "".join(f"{code}\n{value}\n" for code, value in groups)

    at = [(10, 500_050), (20, 4_000_050)]
    drawing = tmp_path / "plan.dxf"
    drawing.write_text("0\nSECTION\n2\nENTITIES\n"
                       + entity("CIRCLE", "Pond", *at, (30, 99), (40, 20))
                       + entity("TEXT", "Pond", *at, (30, 0), (40, 1), (1, "label"))
                       + entity("LINE", "Pond", (67, 1), *at, (11, 0), (21, 0))
                       + entity("LINE", "Frame", *at, (11, 0), (21, 0)) + "0\nENDSEC\n0\nEOF\n")
    cells, warnings = raster(ground, "--lakes", f"{drawing}:pond")
    assert warnings == "" and (cells == 99).sum() == 12
    assert "'Frame', 'Pond'" in refusal(ground, "--lakes", f"{drawing}:lake")


@pytest.mark.parametrize("kind, code", [("geojson", 4326), ("shp", 4269), ("shp", 26916),
                                        ("gpkg", 3857), ("shp", 3601)])
def test_lines_that_miss_the_points_are_reprojected(tmp_path, ground, kind, code):
    standard = ["RFC7946=YES", "COORDINATE_PRECISION=12"] if kind == "geojson" else []
    ridge = converted(tmp_path / f"ridge.{kind}", RIDGE, dstSRS=f"EPSG:{code}",
                      layerCreationOptions=standard)
    options = ["--line-step", "8", "--max-edge", "30", "--breaklines"]
    expected = raster(ground, *options, geojson(tmp_path / "plain.geojson", RIDGE)).cells
    cells, warnings = raster(ground, *options, ridge)
    assert_allclose(cells, expected, atol=1e-3)
    assert warnings == ""
    assert_array_equal(raster(ground, *options, ridge, "--memory-limit", "20K").cells, cells)
    bare = tile(tmp_path, "bare.las", code=None)
    assert "with --crs" in refusal(bare, *options, ridge)
    assert_array_equal(raster(bare, *options, ridge, "--crs", "EPSG:26915").cells, cells)
    assert "even reprojected" in refusal(tile(tmp_path, "far.las", code=26914), *options, ridge)


def test_a_prj_counts_beside_a_drawing_and_in_any_case_in_a_zip_file(tmp_path, ground):
    shapefile = converted(tmp_path / "a.shp", RIDGE, dstSRS="EPSG:26916")
    drawing = converted(tmp_path / "b.dxf", RIDGE, dstSRS="EPSG:26916")
    shutil.copy(tmp_path / "a.prj", tmp_path / "b.prj")
    prj = (tmp_path / "a.prj").rename(tmp_path / "a.Prj")
    packed = zipped(tmp_path / "a.zip", shapefile, shapefile.with_suffix(".shx"), prj)
    for lines in [drawing, packed]:
        assert_allclose(raster(ground, "--breaklines", lines).cells.max(), 120)
    assert "no .shx" in refusal(ground, "--breaklines", zipped(packed, shapefile))


def test_reprojected_heights_in_another_unit_get_a_warning(tmp_path):
    ground = tile(tmp_path, code=None)
    lines = converted(tmp_path / "a.shp", RIDGE, dstSRS="EPSG:26916")
    (tmp_path / "a.prj").write_text(run("gdalsrsinfo", "-o", "wkt1", "EPSG:26916+5703").stdout)
    options = [ground, "--breaklines", lines, "--crs"]
    assert "are not converted" in raster(*options, "EPSG:26915 + 6360").warnings
    assert raster(*options, "EPSG:26915+5703").warnings == ""


@pytest.mark.parametrize("mode, top", [("absolute", 120), ("clampToGround", 109.5),
                                       ("relativeToGround", 109.5)])
def test_kml_has_heights_only_if_they_are_absolute(tmp_path, ground, mode, top):
    kml = converted(tmp_path / "ridge.kml", RIDGE)
    kml.write_text(kml.read_text().replace(
        "<LineString>", f"<LineString><altitudeMode>{mode}</altitudeMode>"))
    assert_allclose(raster(ground, "--breaklines", kml).cells.max(), top, atol=1e-3)


def test_a_damaged_geodatabase_is_refused(tmp_path):
    database = converted(tmp_path / "spots.gdb", *SPOTS * 25)
    index = max(database.glob("*.gdbtablx"))
    index.write_bytes(index.read_bytes()[:8000])
    assert "truncated" in refusal(database)
    index.unlink()
    assert index.name in refusal(database)


def test_a_zip_file_with_a_wrong_checksum_is_refused(tmp_path, ground):
    packed = converted(tmp_path / "ridge.zip", RIDGE)
    with zipfile.ZipFile(packed) as archive:
        checksum = archive.getinfo("ridge.shp").CRC.to_bytes(4, "little")
    packed.write_bytes(packed.read_bytes().replace(checksum, b"1234"))
    assert "damaged" in refusal(ground, "--breaklines", packed)


def test_lines_that_meet_the_points_stay(tmp_path, ground):
    mislabelled = geojson(tmp_path / "a.json", RIDGE, code=26916)
    cells, warnings = raster(ground, "--breaklines", mislabelled)
    assert cells.max() == 120 and "is taken to be that of the points" in warnings


@pytest.mark.parametrize("kind", ["gpkg", "dxf", "kml", "kmz", "zip"])
def test_a_truncated_container_is_refused(tmp_path, ground, kind):
    lines = converted(tmp_path / f"lines.{kind}", *[RIDGE] * 2000)
    lines.write_bytes(lines.read_bytes()[:lines.stat().st_size * 2 // 3])
    message = refusal(ground, "--breaklines", lines)
    assert lines.name in message and message.count("\n") == 1


@pytest.mark.parametrize("kind", ["gpkg", "dxf", "kml", "kmz", "zip"])
def test_a_huge_container_is_refused(tmp_path, ground, kind):
    long = line(*[(55, 15, 120)] * 200_000)
    assert "--memory-limit" in refusal(ground, "--memory-limit", "8M", "--breaklines",
                                       converted(tmp_path / f"long.{kind}", long))


def test_nothing_is_fetched(tmp_path, ground):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.kml"
        kml = converted(tmp_path / "ridge.kml", RIDGE)
        link = f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
        kml.write_text(kml.read_text().replace(
            "<LineString>", f"<styleUrl>{url}#a</styleUrl><LineString>").replace(
            "<Placemark", link + "<Placemark"))
        subprocess.run([NAW, "raster", ground, "--cell", "10", "--breaklines", kml], check=True,
                       env={**os.environ, "LIBKML_EXTERNAL_STYLE": "YES",
                            "LIBKML_RESOLVE_STYLE": "YES"}, capture_output=True, timeout=60)
        (tmp_path / "virtual.kml").write_text(
            f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{url}"
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>")
        for name in [tmp_path / "virtual.kml", url, f"/vsicurl/{url}"]:
            refusal(ground, "--breaklines", name)
        with pytest.raises(BlockingIOError):
            server.accept()


def libraries_loaded(*arguments):
    return subprocess.run([NAW, *arguments], env={**os.environ, "LD_DEBUG": "files"}, text=True,
                          capture_output=True, check=True).stderr


def test_proj_and_gdal_are_loaded_only_when_needed(tmp_path, ground):
    ridge = geojson(tmp_path / "ridge.geojson", RIDGE, code=None)
    loaded = libraries_loaded("raster", ground, "--cell", "10", "--breaklines", ridge)
    assert "libtbb" in loaded and "libproj" not in loaded and "libgdal" not in loaded
    loaded = libraries_loaded("raster", ground, "--cell", "10", "-o", tmp_path / "out.asc")
    assert "libproj" in loaded and "libgdal" not in loaded


def test_an_absent_library_is_named(tmp_path, ground, monkeypatch):
    lines = converted(tmp_path / "ridge.gpkg", RIDGE)
    moved = converted(tmp_path / "ridge.shp", RIDGE, dstSRS="EPSG:26916")
    # Any other library, under the name that is tried first, lacks their functions.
    ctypes.CDLL(ctypes.util.find_library("z"))
    other = next(word for word in Path("/proc/self/maps").read_text().split() if "/libz.so" in word)
    for name in ["libgdal.so.52", "libproj.so.43"]:
        shutil.copy(other, tmp_path / name)
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    assert "gdal-bin" in refusal(ground, "--breaklines", lines)
    assert "proj-bin" in refusal(ground, "--breaklines", moved)
    assert "proj-bin" in run(NAW, "raster", ground, "--cell", "10", "-o", tmp_path / "a.asc").stderr
    assert_allclose(raster(ground).cells, plane())
