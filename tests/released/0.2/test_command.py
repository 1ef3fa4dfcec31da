"""The command lines and output layouts that were new in release 0.2. Never edit this file."""
import json
import os
import re
import shutil
from xml.etree import ElementTree

import pytest
from pytest import approx

from samples import (CROSSED_TRIANGLES, GEO_KEYS, KITE, NOTCH_TRIANGLES, RIDGE_TRIANGLES, TILE,
                     TILE_FIELDS, TILES, VALLEY_TRIANGLES, areas, faces, geojson, ground,
                     ground_cells, las, read_grid, read_obj, signed_area, square, text)

PRODUCTS = ["delaunay", "hull", "raster --cell 2", "outline", "voronoi"]


def rows_in(output):
    return sorted({row for face in faces(output) for row in face})


def corner_sets(output):
    """Quicker than `faces` for a large mesh, but without the winding."""
    return sorted(" ".join(sorted(line.split())) for line in output.splitlines())


@pytest.mark.parametrize("options, rows", [
    ("", [0, 1, 2, 3, 4, 5]),
    ("--keep-withheld", [0, 1, 2, 3, 4, 5, 6]),
    ("--drop-class 9", [0, 1, 2, 3, 5]),
    ("--drop-class 5,9", [0, 1, 2, 3]),
    ("--returns first", [0, 1, 2, 3, 4]),
    ("--returns last", [0, 1, 2, 3, 5]),
    ("--nodata 16", [0, 1, 2, 3, 4])])
def test_filters_keep_the_row_numbers(command, folder, options, rows):
    shutil.copytree(TILES, folder, dirs_exist_ok=True)
    for name in ["tile.las", "pointwise.laz", "layered.laz"]:
        assert rows_in(command(f"delaunay {name} {options}")[0]) == rows


def test_laz_is_an_input_format(command, folder):
    shutil.copy(TILES / "layered.laz", folder / "nameless")
    output = command("delaunay nameless --input-format laz --keep-withheld --format obj")[0]
    assert read_obj(output)[0] == TILE


@pytest.mark.parametrize("name", [*PRODUCTS, "verify", "batch -o out"])
def test_each_command_takes_the_filters(command, name):
    options = "--drop-class 7,18 --returns first --keep-withheld --nodata 6"
    if name != "verify":
        options += " --memory-limit 1G --scratch ."
    summary = command(f"{name} tile.las {options}")[1]
    assert os.path.exists("out/tile.txt") if "batch" in name else "2 skipped" in summary


def test_a_marker_of_no_data_is_kept_with_a_warning(command):
    points = text(KITE + [[4, 2, -9999]])
    output, errors = command("delaunay -", points)
    assert faces(output) == CROSSED_TRIANGLES and "--nodata" in errors
    assert faces(command("delaunay - --nodata -9999", points)[0]) == VALLEY_TRIANGLES


@pytest.mark.parametrize("name, header, order", [
    ("a.csv", "norte este cota\n", "yxz"), ("a.csv", "UTM_N UTM_E RL\n", "yxz"),
    ("a.nez", "", "yxz"), ("a.neh", "", "yxz"), ("a.yxz", "", "yxz"), ("a.enz", "", "xyz"),
    ("a.enh", "", "xyz"), ("a.pnezd", "", "pyxzd"), ("a.penzd", "", "pxyzd")])
def test_surveyors_columns(command, folder, name, header, order):
    rows = [dict(zip("xyz", point), p=row + 1, d="peg") for row, point in enumerate(KITE)]
    (folder / name).write_text(header + text([row[column] for column in order] for row in rows))
    assert read_obj(command(f"delaunay {name} --format obj")[0])[0] == KITE


@pytest.mark.parametrize("product", PRODUCTS)
def test_files_and_folders_are_one_cloud(command, folder, product):
    (folder / "parts").mkdir()
    (folder / "parts/b.las").write_bytes(las(TILE[3:], TILE_FIELDS[3:]))
    (folder / "parts/a.las").write_bytes(las(TILE[:3], TILE_FIELDS[:3]))
    for sidecar in ["a.lax", "README", ".hidden"]:
        (folder / "parts" / sidecar).write_text("no points")
    product += " --keep-withheld"  # without the spike, the hull is flat
    whole = command(f"{product} tile.las")[0]
    assert whole and command(f"{product} parts")[0] == whole
    assert command(f"{product} parts/a.las parts/b.las")[0] == whole


def test_two_coordinate_systems_are_not_one_cloud(command, folder):
    (folder / "west.las").write_bytes(las(keys=GEO_KEYS[:-1] + (32632,)))
    errors = command("delaunay tile.las west.las", status=1)[1]
    assert "tile.las" in errors and "west.las" in errors


@pytest.mark.parametrize("product", ["delaunay", "outline", "voronoi"])
def test_geojson_names_the_coordinate_system(command, product):
    collection = json.loads(command(f"{product} tile.las --format geojson")[0])
    assert collection["crs"] == {"type": "name",
                                 "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}


def test_an_ascii_grid_has_a_prj_file(command, folder):
    command("raster tile.las --cell 2 -o dem.asc")
    assert re.match(r'PROJCS\["[^"]*33N".*Transverse_Mercator', (folder / "dem.prj").read_text(),
                    re.DOTALL)


def test_compact(command):
    points, triangles = read_obj(command("delaunay tile.las --returns last --compact "
                                         "--format obj")[0])
    assert points == TILE[:4] + [TILE[5]]
    assert sum(signed_area(points[row] for row in face) for face in triangles) == 32
    points, triangles = read_obj(command("hull - --compact --format obj",
                                         text([[4, 2, 16]] + KITE))[0])
    assert (points, len(triangles)) == (KITE, 4)


def test_a_rasters_window_and_origin(command):
    def cells(options):
        return read_grid(command(f"raster ground.xyz --cell 1 {options}")[0])

    assert cells("--box 2,2,5,5") == approx(ground_cells(2, 4))
    assert cells("--box -3,-3,2,2") == approx(ground_cells(0, 1))
    assert cells("--origin 0.5,0.5") == approx(
        {(x, y): ground(x, y) for x in range(9) for y in range(9)})


def test_segments(command):
    assert faces(command("delaunay kite.xyz --segments -", "0 1\n")[0]) == RIDGE_TRIANGLES
    assert len(faces(command("delaunay notch.xy --segments ring.txt")[0])) == 4
    assert faces(command("delaunay notch.xy --segments ring.txt --inside")[0]) == NOTCH_TRIANGLES
    assert areas(command("outline notch.xy --segments ring.txt --inside")[0]) == [10]
    cells = read_grid(command("raster kite.xyz --cell 2 --origin 1,1 --segments -", "0 1\n")[0])
    assert cells[4, 2] == approx(20)


@pytest.mark.parametrize("option", ["", "--crossings split"])
def test_a_crossing_follows_the_rows_at_the_height_of_the_first_segment(command, option):
    output, summary = command(f"delaunay kite.xyz --segments diagonals.txt --format obj {option}")
    assert read_obj(output) == (KITE + [[4, 2, 20]], CROSSED_TRIANGLES)
    assert re.search(r"\b2 segments\b.*\b1 crossing\b", summary)


def test_crossings_can_be_refused(command, folder):
    command("delaunay kite.xyz --segments diagonals.txt --crossings refuse -o out.obj", status=1)
    assert not (folder / "out.obj").exists()


def test_svg_draws_constrained_edges(command):
    def colours(options):
        drawing = ElementTree.fromstring(command(f"delaunay notch.xy --format svg {options}")[0])
        return {element.get("stroke") for element in drawing.iter()}

    assert colours("--segments ring.txt") > colours("")


def test_breaklines_with_z_set_the_height(command, folder):
    for name, x in [("a", 2.5), ("b", 5.5)]:
        wall = [[x, y, ground(x, y) + 1] for y in (0, 8)]
        (folder / f"{name}.geojson").write_text(geojson("LineString", wall))
    lines = "--breaklines a.geojson --breaklines b.geojson"
    assert read_grid(command(f"raster ground.xyz --cell 1 {lines}")[0]) == approx(
        {(x, y): z + (x in (2.5, 5.5)) for (x, y), z in ground_cells().items()})
    added = read_obj(command(f"delaunay ground.xyz --format obj {lines}")[0])[0][81:]
    assert sorted(added) == [[x, y, ground(x, y) + 1] for x in (2.5, 5.5) for y in (0, 8)]


def test_breaklines_with_z_extend_the_surface(command, folder):
    (folder / "edge.geojson").write_text(
        geojson("LineString", [[x, y, ground(x, y)] for x, y in [(8, 0), (10, 0), (10, 8)]]))
    assert areas(command("outline ground.xyz --breaklines edge.geojson")[0]) == [80]


def test_breaklines_without_z_are_draped(command):
    output = command("delaunay kite.xyz --breaklines ridge.geojson --compact --format obj")[0]
    assert read_obj(output) == (KITE, RIDGE_TRIANGLES)


@pytest.mark.parametrize("z, level", [((), ground(2, 2)), ((110,), 110)])
def test_lakes_are_flat_and_islands_are_not(command, folder, z, level):
    island = square(3.25, 4.75, *z)[::-1]
    (folder / "lake.geojson").write_text(geojson("Polygon", [square(2, 6, *z), island]))
    cells = read_grid(command("raster ground.xyz --cell 1 --lakes lake.geojson")[0])
    dry = ground_cells(3, 4)
    assert {cells[place] for place in ground_cells(2, 5) if place not in dry} == {level}
    assert all(cells[place] != level for place in dry)
    assert cells[0.5, 0.5] == approx(ground(0.5, 0.5))


def test_clip(command, folder):
    points, triangles = read_obj(command("delaunay ground.xyz --clip site.geojson --format obj")[0])
    assert sum(signed_area(points[row] for row in face) for face in triangles) == approx(3.5 ** 2)
    assert [z for _, _, z in points] == approx([ground(x, y) for x, y, _ in points])
    output = command("raster ground.xyz --cell 1 --clip site.geojson")[0]
    assert read_grid(output) == approx(ground_cells(1, 4)) and output.split()[1] == "4"
    (folder / "corner.geojson").write_text(geojson("MultiPolygon", [[square(7, 9)]]))
    output = command("outline ground.xyz --clip site.geojson --clip corner.geojson")[0]
    assert sorted(areas(output)) == approx([1, 3.5 ** 2])


@pytest.mark.parametrize("product, options, extension", [
    ("delaunay", "--lakes lake.geojson --compact --format obj", "obj"),
    ("hull", "--2d", "txt"),
    ("hull", "--polygons", "txt"),
    ("raster", "--cell 1 --origin 0.5,0 --box 1,1,7,7 --breaklines ridge.geojson", "asc"),
    ("outline", "--clip site.geojson --max-edge 2", "geojson"),
    ("voronoi", "--box -1,-1,9,9", "geojson")])
def test_a_batch_makes_any_product(command, folder, product, options, extension):
    report = command(f"batch ground.xyz --{product} {options} -o out --report -")[0]
    made = f"out/ground.{extension}"
    assert json.loads(report).items() >= {"output": made, "status": "ok", "points": 81}.items()
    assert (folder / made).read_text() == command(f"{product} ground.xyz {options}")[0]


@pytest.mark.parametrize("product", ["raster --cell 10", "delaunay", "hull"])
def test_a_survey_in_parts_has_the_same_result(command, folder, product):
    command("generate survey 150000 --seed 2 -o survey")
    assert {tile.suffix for tile in (folder / "survey").iterdir()} == {".las"}
    scratch = folder / "scratch"
    scratch.mkdir()
    os.utime(scratch, (0, 0))
    at_once, summary = command(f"{product} survey")
    in_parts = command(f"{product} survey --memory-limit 4M --scratch scratch")[0]
    assert re.search(r"\b150,?000 points", summary)
    assert scratch.stat().st_mtime > 0 and not any(scratch.iterdir())
    if "raster" in product:
        assert read_grid(at_once) and in_parts == at_once
    else:
        assert at_once and corner_sets(in_parts) == corner_sets(at_once)


@pytest.mark.parametrize("size", ["512M", "4G", "1.5GiB", "100000000"])
def test_sizes(command, size):
    assert faces(command(f"delaunay kite.xyz --memory-limit {size}")[0]) == VALLEY_TRIANGLES


@pytest.mark.parametrize("name, points", [
    ("qdelaunay", [point[:2] for point in KITE]), ("qconvex", KITE)])
def test_qhull_options_and_input(command, name, points):
    usual = f"{len(points[0])}\n4\n" + text(points)
    expected = command(f"{name} Qt Fv Fn", usual)[0]
    assert int(expected.split()[0]) == {"qdelaunay": 2, "qconvex": 4}[name]
    for options in ["Qtc Fvn", "QJ1e-9 Fv Fn", "Qt Tv Fv Fn", "Qt Tc Fv Fn"]:
        assert command(f"{name} {options}", usual)[0] == expected
    flowing = f"4 {len(points[0])} a comment\n" + text(points).replace("\n", " ") + "the end\n"
    assert command(f"{name} Qt Fv Fn", flowing)[0] == expected
