"""What becomes of lines whose heights are missing, wrong or elsewhere, and of those far away."""
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from commands import NAW, run
from sites import (EAST, NORTH, SLOPE, geojson, line, plane, raster, rectangle, refusal, tile,
                   warnings_in)


@pytest.fixture
def ground(tmp_path):
    return tile(tmp_path)


@pytest.fixture
def save(tmp_path):
    return lambda *features: geojson(tmp_path / "lines.geojson", *features)


@pytest.mark.parametrize("option, flat, at_zero", [
    ("--breaklines", line((55, 15), (55, 85)), line((55, 15, 0), (55, 85, 0))),
    ("--breaklines", line((-50, 15), (155, 85)), line((-50, 15, 0), (155, 85, 0))),
    ("--lakes", rectangle(30, 30, 70, 70), rectangle(30, 30, 70, 70, 0))])
@pytest.mark.parametrize("height", [0, -200])
def test_a_file_at_zero_is_draped_far_from_zero(tmp_path, save, option, flat, at_zero, height):
    ground = tile(tmp_path, points=[(x, y, z + height) for x, y, z in SLOPE])
    expected = raster(ground, option, save(flat)).cells
    cells, warnings = raster(ground, option, save(at_zero))
    assert_array_equal(cells, expected)
    assert "lines.geojson: its every z is 0" in warnings and "\n" not in warnings
    assert raster(ground, option, save(at_zero), "--drape").warnings == ""


def test_lines_at_sea_level_on_a_coast_stay(tmp_path, save):
    coast = tile(tmp_path, points=[(x, y, max(1, x - 20)) for x, y, _ in SLOPE])
    cells, warnings = raster(coast, "--lakes", save(rectangle(-20, 0, 20, 100, 0)))
    assert warnings == "" and cells.shape == (10, 12) and not cells[:, :4].any()
    assert "every z is 0" in raster(coast, "--breaklines", save(line((85, 5, 0), (85, 95, 0))))[1]


@pytest.mark.parametrize("option, feature", [
    ("--lakes", rectangle(30, 30, 70, 70, 103 / 0.3048)),
    ("--lakes", rectangle(30, 30, 70, 70, 103 * 0.3048)),
    ("--breaklines", line((55, 15, 105), (55, 45, 0), (55, 85, 105))),
    ("--breaklines", line((50, 10, 345), (50, 90, 345)))])
def test_heights_far_from_the_ground_get_a_warning(ground, save, option, feature):
    warnings = raster(ground, option, save(feature)).warnings
    assert "lines.geojson" in warnings and "far from the ground" in warnings
    assert "--drape" in warnings
    cells, warnings = raster(ground, option, save(feature), "--drape")
    assert warnings == "" and 100 < cells.min() and cells.max() < 110


def test_a_stray_zero_on_a_steep_slope_gets_one(tmp_path, save):
    random = np.random.default_rng(5)
    xy = random.integers(0, 500, (300, 2))
    slope = tile(tmp_path, points=[(x, y, 100 + x * 3 // 10) for x, y in xy.tolist()])
    for x, y, to_x, to_y in random.uniform(50, 450, (20, 4)):
        stray = save(line((x, y, 0), (to_x, to_y, 100 + 0.3 * to_x)))
        assert "height of 0, far from" in raster(slope, "--breaklines", stray).warnings


def test_a_dam_gets_none(ground, save):
    cells, warnings = raster(ground, "--breaklines", save(line((55, 15, 135), (55, 85, 135))))
    assert warnings == "" and cells.max() == 135


@pytest.mark.parametrize("mark", [-9999, -32768, -3.4028235e38])
@pytest.mark.parametrize("more", [[], ["--line-step", "7"]])
def test_marks_for_no_data_are_draped(ground, save, mark, more):
    lines = save(line((55, 15, 105.5), (55, 45, mark), (55, 85, 105.5)))
    warnings = raster(ground, "--breaklines", lines).warnings
    assert "--nodata" in warnings and "\n" not in warnings
    cells, warnings = raster(ground, "--breaklines", lines, f"--nodata={mark}", *more)
    assert_allclose(cells, plane())
    assert warnings == ""


def test_heights_come_from_a_field(tmp_path, ground, save):
    pond = geojson(tmp_path / "pond.geojson", rectangle(10, 30, 30, 70, level=98))
    ridge = save(line((55, 15, 1), (55, 85, 1), Elev=120, name="a"))
    cells, warnings = raster(ground, "--breaklines", ridge, "--lakes", pond, "--z-field", "ELEV")
    assert warnings == "" and cells[5, 5] == 120 and cells[5, 1] == 101
    assert "'level', 'Elev', 'name'" in refusal(ground, "--breaklines", ridge, "--lakes", pond,
                                                "--z-field", "height")
    assert "nor any other" in refusal(ground, "--z-field", "height")


def test_steps_make_a_line_follow_the_ground(tmp_path, save):
    hill = tile(tmp_path, points=[(x, y, 150 - abs(x - 50)) for x, y, _ in SLOPE])
    track = save(line((0, 55), (100, 55)))
    assert set(raster(hill, "--breaklines", track).cells[4]) == {100}
    assert_allclose(raster(hill, "--breaklines", track, "--line-step", "10").cells,
                    raster(hill).cells)
    assert "--line-step" in refusal(hill, "--breaklines", track, "--line-step", "1e-300", status=2)
    assert "--memory-limit" in refusal(hill, "--breaklines", track, "--line-step", "1e-4",
                                       "--memory-limit", "32M")


def test_steps_leave_no_holes_when_trimming(ground, save):
    options = [ground, "--breaklines", save(line((55, 15, 120), (55, 85, 120))), "--max-edge", "30"]
    assert (raster(*options).cells == -9999).any()
    assert (raster(*options, "--line-step", "10").cells > 100).all()


def test_lines_that_share_a_segment_share_its_steps(tmp_path, ground, save):
    a, b = (13.1, 17.3, 101), (88.7, 61.9, 108)
    done = run(NAW, "delaunay", ground, "--breaklines", save(line(a, b), line(b, a)),
               "--line-step", "3", "-o", tmp_path / "out.ply")
    assert "60 segments" in done.stderr and "crossing" not in done.stderr


def test_lines_are_cut_at_the_hull(ground, save):
    far = save(line((55, 15, 120), (55, 915, 120)), line((900, 0, 300), (900, 90, 300)))
    assert "--cut-lines" in raster(ground, "--breaklines", far).warnings
    cells, warnings = raster(ground, "--breaklines", far, "--cut-lines")
    assert warnings == "" and cells.shape == (10, 10) and set(cells[:9, 5]) == {120}
    near = save(line((55, 15, 120), (55, 150, 120)))
    assert raster(ground, "--breaklines", near).warnings == ""


def test_a_river_that_is_cut_keeps_its_slope(ground, save):
    river = rectangle(70, -100, 200, 200)
    for vertex in river["geometry"]["coordinates"][0]:
        vertex.append(100 + (vertex[1] - NORTH) / 100)
    whole = raster(ground, "--lakes", save(river), "--box",
                   f"{EAST},{NORTH},{EAST + 100},{NORTH + 100}").cells
    cells = raster(ground, "--lakes", save(river), "--cut-lines").cells
    assert_allclose(cells[:, 7:], whole[:, 7:])
    assert_allclose(cells[:, 9], 100.95 - np.arange(10) / 10)


def test_a_stray_vertex_is_named_when_the_raster_is_refused(ground, save):
    stray = save(line((55, 15, 105), (-EAST, -NORTH, 105)))
    assert "--cut-lines" in refusal(ground, "--breaklines", stray, status=2)


@pytest.fixture
def pair(tmp_path):
    tile(tmp_path, "pair/west.las", [p for p in SLOPE if p[0] <= 50])
    return tile(tmp_path, "pair/east.las", [p for p in SLOPE if p[0] >= 50]).parent


def batch(folder, *options):
    done = run(NAW, "batch", folder, "--raster", "--cell", "10", "-o", folder.parent / "out",
               *options)
    east = np.loadtxt(folder.parent / "out/east.asc", skiprows=6, ndmin=2)
    return east, warnings_in(done.stderr)


def test_a_tile_that_no_line_meets_succeeds(pair, save):
    west = save(rectangle(10, 30, 30, 70, 101))
    for option in ["--lakes", "--breaklines"]:
        east, warnings = batch(pair, option, west)
        assert_allclose(east, plane()[:, 5:])
        assert warnings == ""
    east, warnings = batch(pair, "--clip", west)
    assert warnings == "" and (east == -9999).all()
    assert "meet none of the tiles" in batch(pair, "--lakes", save(rectangle(900, 0, 990, 90)))[1]


def test_a_shore_at_sea_level_is_no_concern_of_an_inland_tile(tmp_path, save):
    for name, east in [("west", 0), ("east", 100)]:
        tile(tmp_path, f"coast/{name}.las", [(east + x, y, (east + x) // 4) for x, y, _ in SLOPE])
    shore = save(line((5, 0, 0), (5, 130, 0), (200, 130, 0)))
    assert batch(tmp_path / "coast", "--breaklines", shore)[1] == ""


def test_a_draped_lake_across_tiles_gets_a_warning(pair, save):
    assert "from tile to tile" in batch(pair, "--lakes", save(rectangle(30, 30, 70, 70)))[1]
    assert batch(pair, "--lakes", save(rectangle(30, 30, 70, 70, 103)))[1] == ""
    assert batch(pair, "--lakes", save(rectangle(10, 30, 30, 70)))[1] == ""
    assert raster(pair, "--lakes", save(rectangle(30, 30, 170, 70))).warnings == ""


def test_lines_alone_make_a_surface(tmp_path, save):
    rims = save(line((0, 0), (0, 100), z=100), line((100, 0), (100, 100), z=110))
    options = ["--breaklines", rims, "--z-field", "z"]
    cells, warnings = raster(*options)
    assert_allclose(cells, plane())
    assert warnings == ""
    pond = geojson(tmp_path / "pond.geojson", rectangle(30, 30, 70, 70))
    assert_allclose(raster(*options, "--lakes", pond).cells[3:7, 3:7], 103)
    plan = geojson(tmp_path / "plan.geojson", line((55, 15, 0), (55, 85, 0)))
    cells, warnings = raster(*options, "--breaklines", plan)
    assert_allclose(cells, plane())
    assert "plan.geojson: its every z is 0" in warnings
    mesh = run(NAW, "delaunay", *options, "--format", "obj").stdout
    assert sorted(each[0] for each in mesh.splitlines() if each[0] in "vf") == list("ffvvvv")
    lines = json.loads(run(NAW, "contours", *options, "--levels", "105").stdout)
    assert "26915" in lines["crs"]["properties"]["name"] and len(lines["features"]) == 1
    assert "--z-field" in refusal("--breaklines", rims)
    assert "--drape needs points" in refusal(*options, "--drape", status=2)
