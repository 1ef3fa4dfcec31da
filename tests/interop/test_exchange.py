"""GLB, LandXML and DXF hold the same shapes as the older formats, with the right units."""
import itertools
import json
import os
import subprocess

import ezdxf
import meshio
import numpy as np
import pytest
from osgeo import ogr, osr

from commands import NAW, run
from exchange import LAND, entities, glb_chunks, land_root, read_corners
from sites import EAST, NORTH, geojson, las, line, rectangle, tile, warnings_in

ogr.UseExceptions()
osr.UseExceptions()

every_format = pytest.mark.parametrize("extension", ["glb", "xml", "dxf"])
CUBE = list(itertools.product((0, 1), repeat=3))
HEPTAGON = [(0, 0, 5), (4, -1, 5), (7, 1, 5), (8, 4, 5), (6, 7, 5), (2, 8, 5), (-1, 4, 5)]


def table(folder, points, name="in.txt"):
    (folder / name).write_text("x y z\n" + "".join("%r %r %r\n" % tuple(p) for p in points))
    return folder / name


def make(output, *arguments, warning=""):
    said = warnings_in(run(NAW, *arguments, "-o", output).stderr)
    assert warning in said if warning else not said
    return output


def hills(count, bits):
    """Points at map coordinates, in steps of 2^-bits. Up to 16 bits, a GLB holds them exactly."""
    x, y = np.random.default_rng(3).random((2, count)) * 100
    points = np.column_stack([x, y, 50 + 9 * np.sin(x / 9) * np.cos(y / 11)])
    return (np.round(points * 2.0**bits) / 2.0**bits + (EAST, NORTH, 0)).tolist()


def ply_corners(path):
    mesh = meshio.read(path)
    return mesh.points[mesh.cells_dict["triangle"]]


def assert_same_corners(path, expected):
    found = read_corners(path)
    assert found.shape == expected.shape
    assert np.abs(found - expected).max() <= (1e-5 if path.suffix == ".glb" else 0)


def as_set(corners):
    """Sorts the triangles, each starting at its least corner."""
    triangles = [list(map(tuple, each)) for each in corners.tolist()]
    return sorted(min(t, t[1:] + t[:1], t[2:] + t[:2]) for t in triangles)


def normals(corners):
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The points have a skipped row and a duplicate."""
    folder = tmp_path_factory.mktemp("site")
    points = hills(400, 40)
    table(folder, [(np.nan,) * 3, *points, points[5]])
    table(folder, hills(20_000, 10), "large.txt")
    geojson(folder / "road.json", line((5, 5, 40), (95, 80, 60)), line((5, 90), (60, 3)), code=0)
    geojson(folder / "lake.json", rectangle(60, 10, 90, 30, 45), code=0)
    geojson(folder / "clip.json", rectangle(10, 8, 80, 70), code=0)
    return folder


@every_format
@pytest.mark.parametrize("words", [
    "delaunay", "delaunay --compact", "delaunay --max-edge 6", "hull", "hull --compact",
    "delaunay --breaklines road.json --lakes lake.json --clip clip.json"])
def test_meshes_are_those_of_ply(site, tmp_path, monkeypatch, words, extension):
    monkeypatch.chdir(site)
    command = *words.split(), "in.txt", "--skip-invalid"
    expected = ply_corners(make(tmp_path / "a.ply", *command))
    assert_same_corners(make(tmp_path / f"a.{extension}", *command), expected)


@every_format
@pytest.mark.parametrize("words", [
    "delaunay --max-edge 0.8", "hull --polygons",
    "delaunay --max-edge 1 --breaklines road.json --lakes lake.json --clip clip.json"])
def test_parts_give_the_same_triangles(site, tmp_path, monkeypatch, words, extension):
    monkeypatch.chdir(site)
    command = *words.split(), "large.txt"
    whole = as_set(read_corners(make(tmp_path / f"a.{extension}", *command)))
    parts = make(tmp_path / f"b.{extension}", *command, "--memory-limit", "2M")
    assert whole and as_set(read_corners(parts)) == whole
    if words.startswith("delaunay"):
        # Another order shows that the points were cut into parts.
        assert parts.read_bytes() != (tmp_path / f"a.{extension}").read_bytes()


@pytest.mark.parametrize("name, extension", [("glb", "glb"), ("landxml", "xml"), ("dxf", "dxf")])
def test_batches_pipes_and_threads_give_the_same_bytes(site, tmp_path, name, extension):
    points = site / "large.txt"
    expected = make(tmp_path / f"a.{extension}", "delaunay", points, "--threads", "1").read_bytes()
    make(tmp_path / "out", "batch", points, "--format", name)
    assert (tmp_path / "out" / f"large.{extension}").read_bytes() == expected
    command = NAW, "delaunay", points, "--format", name, "--threads", "3"
    assert subprocess.run(command, capture_output=True, check=True).stdout == expected


@every_format
@pytest.mark.parametrize("words, points", [
    ("delaunay", []), ("delaunay", CUBE[:1]), ("delaunay", CUBE[:4]), ("hull", []),
    ("hull", HEPTAGON), ("delaunay --max-edge 1", HEPTAGON), ("hull --2d", CUBE[:4])])
def test_no_triangles_make_an_empty_file(tmp_path, words, points, extension):
    path = make(tmp_path / f"a.{extension}", *words.split(), table(tmp_path, points),
                warning="fewer than three corners" if "--2d" in words else "")
    assert read_corners(path).size == 0


@every_format
def test_polygons_are_cut_into_fans(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    cube = read_corners(make(path, "hull", table(tmp_path, CUBE + [(0.5,) * 3]), "--polygons"))
    assert len(cube) == 12
    assert np.sum(normals(cube) * cube[:, 0]) == 6  # Six times the volume, if all face outwards.
    for option in "--2d", "--polygons":
        flat = read_corners(make(path, "hull", table(tmp_path, HEPTAGON + [(3, 3, 5)]), option))
        assert len(flat) == 5 and set(map(tuple, flat.reshape(-1, 3))) == set(HEPTAGON)
        assert normals(flat)[:, 2].min() > 0 and normals(flat)[:, 2].sum() == 113


@every_format
def test_an_extension_does_not_hide_a_table(tmp_path, extension):
    points = table(tmp_path, [(0, 0, 0), (1, 0, 0), (0, 1, 0)], f"in.{extension}")
    assert sorted(run(NAW, "delaunay", points).stdout.split()) == ["0", "1", "2"]


def test_glb_has_y_up_and_its_origin_in_the_middle(tmp_path):
    points = [(EAST, NORTH, 10), (EAST + 8, NORTH, 10), (EAST, NORTH + 4, 12)]
    scene, [data] = glb_chunks(make(tmp_path / "a.glb", "delaunay", table(tmp_path, points)))
    assert scene["nodes"][0]["translation"] == [EAST + 4, 11, -NORTH - 2]
    positions = np.frombuffer(data[:36], "<f4").reshape(3, 3)
    assert positions.tolist() == [[-4, -1, 2], [4, -1, 2], [-4, 1, -2]]
    assert normals(positions[np.frombuffer(data[36:], "<u4")][None]).tolist() == [[0, 32, 16]]


def test_glb_keeps_a_small_shape_that_is_far_away(tmp_path):
    points = table(tmp_path, np.add(HEPTAGON, 1e15).tolist())
    expected = ply_corners(make(tmp_path / "a.ply", "delaunay", points))
    assert_same_corners(make(tmp_path / "a.glb", "delaunay", points), expected)


@pytest.mark.parametrize("point, crs, millimetres", [
    ((65_536.0009, 0, 0), "", None),
    ((65_536.002, 0, 0), "", "2"),
    ((65_536.0009, 65_536.0009, 0), "EPSG:26915", "1.27"),
    ((65_536.002, 0, 0), "EPSG:2263", None),
    ((65_536.0036, 0, 0), "EPSG:2263", "1.1"),
    ((0, 0, 65_536.002), "EPSG:2263", None),
    ((0, 0, 65_536.002), "EPSG:2263+5703", "2")])
def test_glb_warns_beyond_a_millimetre(tmp_path, point, crs, millimetres):
    """Floats from 65,536 up are 1/128 apart. EPSG:2263 is in feet, and 5703 in metres."""
    far = 2**17
    points = table(tmp_path, [(-far, -far, -far), (far, -far, far), (0, far, 0), point])
    make(tmp_path / "a.glb", "delaunay", points, *(("--crs", crs) if crs else ()),
         warning=f"move by up to {millimetres} mm" if millimetres else "")


def test_glb_measures_degrees_on_the_ground(tmp_path):
    points = table(tmp_path, [(8, 58, 0), (12, 58, 0), (10, 62, 0), (11 + 4e-8, 59, 0)])
    make(tmp_path / "a.glb", "delaunay", points)
    said = run(NAW, "delaunay", points, "--crs", "EPSG:4326", "-o", tmp_path / "a.glb").stderr
    assert "up to 2.23 mm" in said and "x and y are angles" in said


def land_element(path, name):
    element = land_root(path).find(name, LAND)
    return None if element is None else element.attrib


@pytest.mark.parametrize("keys, units, drawing_unit, warning", [
    ({3072: 26915}, ("Metric", "meter", "meter"), 6, ""),
    ({3072: 2263}, ("Imperial", "USSurveyFoot", "feet"), 21, ""),
    ({3072: 2992}, ("Imperial", "foot", "feet"), 2, ""),
    ({3072: 2992, 4096: 6360}, ("Imperial", "foot", "feet"), 2, ""),
    ({3072: 26915, 3076: 9003}, ("Imperial", "USSurveyFoot", "feet"), 21, ""),
    ({3072: 2263, 4096: 5703}, ("Imperial", "USSurveyFoot", "meter"), 21, "units of 1 m"),
    ({3072: 26915, 4099: 9002}, ("Metric", "meter", "feet"), 6, "units of 0.3048 m"),
    ({3072: 2314}, None, 0, "no name for a unit of 0.3047973 m"),
    ({1024: 2, 2048: 4326}, None, 0, "x and y are angles"),
    (None, None, 0, "")])
def test_units(tmp_path, keys, units, drawing_unit, warning):
    points = las(tmp_path, keys)
    root = land_root(make(tmp_path / "a.xml", "delaunay", points, warning=warning))
    found = [(each.tag.split("}")[1], each.get("linearUnit"), each.get("elevationUnit"))
             for each in root.findall("Units/*", LAND)]
    assert found == ([units] if units else [])
    assert (root.find("CoordinateSystem", LAND) is None) == (keys is None)
    for words in ["delaunay"], ["outline"]:
        of_angles = warning if "angles" in warning else ""
        drawing = ezdxf.readfile(make(tmp_path / "a.dxf", *words, points, warning=of_angles))
        assert drawing.header["$INSUNITS"] == drawing_unit


def test_landxml_names_the_system(tmp_path):
    path = make(tmp_path / "a.xml", "delaunay", las(tmp_path, {3072: 26915, 4096: 5703}))
    system = land_element(path, "CoordinateSystem")
    expected = osr.SpatialReference()
    expected.SetFromUserInput("EPSG:26915+5703")
    assert osr.SpatialReference(system.pop("ogcWktCode")).IsSame(expected)
    assert system == {"name": "NAD83 / UTM zone 15N", "epsgCode": "26915",
                      "verticalDatum": "North American Vertical Datum 1988"}
    # The code of a zone in metres would misplace coordinates that are in feet.
    make(path, "delaunay", las(tmp_path, {3072: 26915, 3076: 9002}))
    assert "epsgCode" not in land_element(path, "CoordinateSystem")


def test_landxml_escapes_names(tmp_path):
    odd = b"<a> & 'b'\t\x01\xe9 \xc3\xa9\xef\xbf\xbf\n"
    plain = "<a> & 'b'\t\ufffd\ufffd \xe9\ufffd\n"
    points = table(tmp_path, HEPTAGON, os.fsdecode(odd + b'".txt'))
    points.with_suffix(".prj").write_bytes(
        b'LOCAL_CS["%s""",LOCAL_DATUM["site",0],UNIT["metre",1]]' % odd)
    path = make(tmp_path / "a.xml", "delaunay", points)
    assert land_element(path, "Surfaces/Surface") == {"name": plain + '"'}
    system = land_element(path, "CoordinateSystem")
    assert system["name"] == plain + '"' and plain in system["ogcWktCode"]


def test_landxml_names_the_surface_after_its_input(tmp_path):
    tile(tmp_path, "north/a.las")
    path = make(tmp_path / "a.xml", "hull", f"{tmp_path}/north/")
    assert land_element(path, "Surfaces/Surface") == {"name": "north"}
    (tmp_path / "tiles.txt").write_text(f"{table(tmp_path, HEPTAGON)}\n")
    subprocess.run([NAW, "delaunay", "@tiles.txt", "-o", path], cwd=tmp_path, check=True)
    assert land_element(path, "Surfaces/Surface") == {"name": "tiles"}
    run(NAW, "delaunay", "-", "-o", path, stdin="0 0\n1 0\n0 1\n")
    assert land_element(path, "Surfaces/Surface") == {"name": "surface"}


def gdal_geometries(path):
    source = ogr.Open(str(path))
    return [feature.GetGeometryRef().Clone() for feature in source.GetLayer()]


def test_gdal_reads_dxf_faces(site, tmp_path):
    command = "delaunay", site / "in.txt", "--skip-invalid"
    faces = gdal_geometries(make(tmp_path / "a.dxf", *command))
    rings = np.array([face.GetGeometryRef(0).GetPoints() for face in faces])
    assert np.array_equal(rings[:, :3], ply_corners(make(tmp_path / "a.ply", *command)))


@pytest.mark.parametrize("count", [4, 5, 6, 7])
def test_dxf_shows_only_the_outer_edges_of_a_polygon(tmp_path, count):
    ring = HEPTAGON[:count]
    faces = entities(make(tmp_path / "a.dxf", "hull", table(tmp_path, ring), "--2d"))
    edges = [(face[k].xyz, face[(k + 1) % 4].xyz) for face in faces for k in range(4)
             if not face.is_invisible_edge(k)]
    assert sorted((a, b) for a, b in edges if a != b) == sorted(zip(ring, ring[1:] + ring[:1]))


def features(folder, *command):
    return json.loads(make(folder / "a.geojson", *command).read_text())["features"]


def test_dxf_contours_lie_at_their_levels(site, tmp_path):
    command = "contours", site / "large.txt", "--levels", "44.1,50,57.3"
    expected = [[(x, y, each["properties"]["level"]) for x, y in each["geometry"]["coordinates"]]
                for each in features(tmp_path, *command)]
    path = make(tmp_path / "a.dxf", *command)
    assert [each.GetPoints() for each in gdal_geometries(path)] == expected
    polylines = entities(path)
    assert {each.is_closed for each in polylines} == {False, True}
    for polyline, points in zip(polylines, expected, strict=True):
        assert polyline.dxf.layer == "CONTOURS" and polyline.dxf.elevation.z == points[0][2]
        assert polyline.is_closed == (points[0] == points[-1])
        assert [p.xyz for p in polyline.points()] == (points[:-1] if polyline.is_closed else points)
    parts = make(tmp_path / "b.dxf", *command, "--memory-limit", "2M")
    assert parts.read_bytes() == path.read_bytes()
    assert entities(make(path, "contours", site / "large.txt", "--levels", "999")) == []


@pytest.mark.parametrize("words, layers", [("outline --max-edge 10", {"POLYGONS", "HOLES"}),
                                           ("voronoi", {"POLYGONS"})])
def test_dxf_rings_are_closed_polylines(site, tmp_path, words, layers):
    command = *words.split(), site / "in.txt", "--skip-invalid"
    expected = [("HOLES" if k else "POLYGONS", [(x, y, 0) for x, y in ring[:-1]])
                for each in features(tmp_path, *command)
                for k, ring in enumerate(each["geometry"]["coordinates"])]
    polylines = entities(make(tmp_path / "a.dxf", *command))
    assert all(each.is_closed for each in polylines)
    assert [(each.dxf.layer, [p.xyz for p in each.points()]) for each in polylines] == expected
    assert {layer for layer, ring in expected} == layers
