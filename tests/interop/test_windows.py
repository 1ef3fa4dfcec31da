"""--trust-bounds: a raster's window reads only what it needs, and has the same cells."""
import json
import os
import re
import shutil
import struct
from pathlib import Path

import pytest

from commands import NAW, run
from sites import EAST, NORTH, geojson, line, rectangle, warnings_in

DATA = Path(os.environ.get("NAW_TEST_DATA", Path(__file__).resolve().parents[3] / "shared"))
BOX_AT, COPC_INFO_AT = 179, 429


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """Nine tiles in a square of 100, with a lake around (42, 56)."""
    folder = tmp_path_factory.mktemp("windows") / "tiles"
    run(NAW, "generate", "survey", "80000", "-o", folder)
    return folder


@pytest.fixture
def tiles(generated, tmp_path):
    return shutil.copytree(generated, tmp_path / "tiles")


def box(west, south, east, north):
    return f"--box={EAST + west},{NORTH + south},{EAST + east},{NORTH + north}"


def trusted(*arguments, cell="0.5"):
    """Compares the cells with those that all the inputs give, and returns the summary."""
    everything = run(NAW, "raster", "--cell", cell, *arguments)
    window = run(NAW, "raster", "--cell", cell, *arguments, "--trust-bounds")
    assert window.stdout == everything.stdout
    assert "read" not in everything.stderr.splitlines()[-1].split(";")[0]
    return window.stderr


def files_read(summary):
    return int(re.findall(r"(\d+) of \d+ files? read", summary)[0])


def set_box(path, west, south, east, north):
    with path.open("r+b") as file:
        file.seek(BOX_AT)
        file.write(struct.pack("<4d", east, west, north, south))


@pytest.mark.parametrize("window, most", [
    ((80, 10, 90, 20), 1), ((25, 10, 40, 20), 2), ((40, 54, 44, 58), 4), ((95, 45, 120, 55), 3),
    ((300, 40, 310, 50), 5)])
@pytest.mark.parametrize("options", [
    [], ["--class", "2", "--duplicates", "last"], ["--max-edge", "1"], ["--memory-limit", "64K"]])
def test_few_files_are_read(generated, window, most, options):
    summary = trusted(generated, box(*window), *options)
    assert files_read(summary) <= most + ("--max-edge" in options)
    assert "of 9 files read" in summary and not warnings_in(summary)


def test_without_a_window_all_are_read(generated):
    assert "9 of 9 files read" in trusted(generated, cell="5")


def test_a_file_that_is_not_needed_is_not_decoded(tiles):
    far = tiles / "strip0000_0002.las"
    far.write_bytes(far.read_bytes()[:1000])
    run(NAW, "raster", tiles, "--cell", "1", box(80, 10, 90, 20), status=1)
    run(NAW, "raster", tiles, "--cell", "1", box(80, 10, 90, 20), "--trust-bounds")


def test_a_file_outside_its_box_has_all_read(tiles):
    set_box(tiles / "strip0000_0000.las", EAST + 70, NORTH, EAST + 100, NORTH + 30)
    summary = trusted(tiles, box(80, 10, 90, 20))
    assert files_read(summary) == 9
    assert "strip0000_0000.las" in warnings_in(summary) and "--trust-bounds" in summary


@pytest.mark.parametrize("stated", [(0, 0, 0, 0), (9, 9, 1, 1), [float("nan")] * 4])
def test_files_without_a_box_are_always_read(tiles, stated):
    set_box(tiles / "strip0000_0002.las", *stated)
    (tiles / "mast.xyz").write_text(f"{EAST + 85.25} {NORTH + 15.25} 900\n")
    summary = trusted(tiles, box(80, 10, 90, 20), "--crs", "EPSG:32610")
    assert files_read(summary) == 3 and not warnings_in(summary)


@pytest.mark.parametrize("option, feature, read", [
    ("--clip", rectangle(80, 10, 90, 20), 1), ("--lakes", rectangle(82, 12, 86, 16, 104), 1),
    ("--lakes", rectangle(82, 25, 86, 36), 2),
    ("--breaklines", line((85, 5, 105), (85, 95, 105)), 2),
    ("--lakes", rectangle(82, 12, 86, 16, 0), 9)])
def test_lines_need_more_only_where_they_are_draped(generated, tmp_path, option, feature, read):
    lines = geojson(tmp_path / "lines.geojson", feature, code=32610)
    window = [] if option == "--clip" else [box(80, 10, 90, 20)]
    assert files_read(trusted(generated, option, lines, *window)) == read


def test_a_clip_in_degrees_is_reprojected_first(generated, tmp_path):
    ring = [[-122.9991, 36.1448], [-122.999, 36.1448], [-122.999, 36.1449], [-122.9991, 36.1448]]
    clip = tmp_path / "clip.geojson"
    clip.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    assert files_read(trusted(generated, "--clip", clip)) == 1


def test_lists_and_batches_take_it_too(generated, tmp_path):
    (tmp_path / "list.txt").write_text("\n".join(str(path) for path in generated.iterdir()))
    assert files_read(trusted(f"@{tmp_path}/list.txt", box(80, 10, 90, 20))) == 1
    batch = [NAW, "batch", generated, "--raster", "--cell", "1", box(25, 25, 40, 40), "-o"]
    run(*batch, tmp_path / "all")
    run(*batch, tmp_path / "less", "--trust-bounds")
    grids = sorted((tmp_path / "all").glob("*.asc"))
    assert len(grids) == 9
    assert all(each.read_bytes() == (tmp_path / "less" / each.name).read_bytes() for each in grids)


def test_an_entwine_dataset_gives_only_some_nodes(generated, tmp_path):
    nodes = {f"2-{n // 3}-{n % 3}-0": path for n, path in enumerate(sorted(generated.iterdir()))}
    for folder in ["ept-data", "ept-hierarchy"]:
        (tmp_path / folder).mkdir()
    for node, path in nodes.items():
        shutil.copy(path, tmp_path / f"ept-data/{node}.laz")
    (tmp_path / "ept-hierarchy/0-0-0-0.json").write_text(json.dumps(dict.fromkeys(nodes, 1)))
    (tmp_path / "ept.json").write_text('{"dataType":"laszip"}')
    assert "1 of 9 files read" in trusted(tmp_path / "ept.json", box(80, 10, 90, 20))


@pytest.fixture
def copc():
    path = DATA / "data" / "laz" / "lone-star.copc.laz"
    if not path.exists():
        pytest.skip("no test data")
    return bytearray(path.read_bytes())


def window_of_copc(data, folder):
    (folder / "a.copc.laz").write_bytes(data)
    return trusted(folder / "a.copc.laz", "--box=515378,4918352,515379,4918353", cell="0.02")


def test_copc_gives_only_some_nodes(copc, tmp_path):
    summary = window_of_copc(copc, tmp_path)
    assert int(re.findall(r"\((\d+) of 15 COPC nodes\)", summary)[0]) < 6
    assert not warnings_in(summary)


def test_copc_with_untrue_cubes_is_read_whole(copc, tmp_path):
    (centre_x,) = struct.unpack_from("<d", copc, COPC_INFO_AT)
    struct.pack_into("<d", copc, COPC_INFO_AT, centre_x + 5)
    summary = window_of_copc(copc, tmp_path)
    assert "outside the box" in warnings_in(summary) and "COPC nodes" not in summary


@pytest.mark.parametrize("count", [-1, 0, 7])
def test_copc_with_a_damaged_octree_is_one_node(copc, tmp_path, count):
    """With a count of -1, the first entry names its own page."""
    start, size = struct.unpack_from("<2Q", copc, COPC_INFO_AT + 40)
    struct.pack_into("<Q2i", copc, start + 16, start, size, count)
    assert "1 of 1 file read;" in window_of_copc(copc, tmp_path)


@pytest.mark.parametrize("entry, key", [
    (0, (0, 99, 0, 0)), (0, (1000, 0, 0, 0)), (0, (3, 0, 0, 0)), (1, (1, 2, 0, 0)),
    (1, (1, 0, -1, 0)), (1, (1, 1, 1, 0))])
def test_copc_with_an_impossible_key_is_one_node(copc, tmp_path, entry, key):
    """The key is beyond the root, takes the root's place, or is that of another node."""
    (start,) = struct.unpack_from("<Q", copc, COPC_INFO_AT + 40)
    struct.pack_into("<4i", copc, start + 32 * entry, *key)
    assert "1 of 1 file read;" in window_of_copc(copc, tmp_path)
