"""Lists of tiles, and folders within folders."""
import json

import pytest
from numpy.testing import assert_allclose

from commands import NAW, run
from sites import SLOPE, plane, raster, refusal, tile

WEST = [point for point in SLOPE if point[0] <= 50]
EAST = [point for point in SLOPE if point[0] > 50]


@pytest.fixture
def survey(tmp_path):
    tile(tmp_path, "survey/west.las", WEST)
    tile(tmp_path, "survey/block 1/deep/east.las", EAST)
    return tmp_path / "survey"


def assert_whole(*arguments):
    cells, warnings = raster(*arguments)
    assert_allclose(cells, plane())
    assert warnings == ""


@pytest.mark.parametrize("text, encoding", [
    ("west.las\nblock 1/deep/east.las", "utf-8"),
    ("# two tiles\r\n\r\n ./west.las \r\n\"block 1\\deep\\east.las\"\r\n", "utf-8-sig"),
    ("west.las\r\nblock 1/deep\r\n", "utf-16")])
def test_a_list_is_relative_to_itself(survey, text, encoding):
    (survey / "list.txt").write_bytes(text.encode(encoding))
    assert_whole(f"@{survey}/list.txt")


def test_a_list_may_be_piped(survey):
    paths = "\n".join(str(path) for path in survey.rglob("*.las"))
    assert "121 points" in run(NAW, "hull", "@-", stdin=paths).stderr


def test_a_file_whose_name_starts_with_the_mark_is_points(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_whole(tile(tmp_path, "@all.las").name)


@pytest.mark.parametrize("text, words", [
    ("west.las\n\nnorth.las\n", "line 3: there is no file"), ("\n", "lists no files"),
    ("s3://bucket/a.laz", "line 1: 's3://bucket/a.laz' is not a local file")])
def test_a_bad_list_is_refused(survey, text, words):
    (survey / "list.txt").write_text(text)
    message = refusal(f"@{survey}/list.txt")
    assert "list.txt: " in message and words in message


def test_a_list_is_not_overwritten(survey):
    (survey / "list.txt").write_text("west.las")
    assert "input" in run(NAW, "hull", f"@{survey}/list.txt", "-o", survey / "list.txt",
                          status=2).stderr


def test_a_virtual_point_cloud_gives_its_files(survey):
    items = [{"assets": {"data": {"href": "./west.las"}}},
             {"assets": {"a preview": {"href": "a.png", "roles": ["thumbnail"]},
                         "east": {"href": f"file://{survey}/block%201/deep/east.las",
                                  "roles": ["data"]}}}]
    text = json.dumps({"type": "FeatureCollection", "features": items}, indent=1)
    vpc = survey / "all.vpc"
    vpc.write_text(text)
    assert_whole(vpc)
    assert "list of tiles" in run(NAW, "verify", vpc, status=1).stderr
    run(NAW, "batch", vpc, "-o", survey / "out")
    assert sorted(path.name for path in (survey / "out").iterdir()) == ["east.txt", "west.txt"]
    for bad, words in [(text[:99], "truncated"), (text.replace(":", ";", 1), "line 2"),
                       (text.replace("href", "ref"), "feature 0"), ("[]", "no virtual point")]:
        vpc.write_text(bad)
        assert words in refusal(vpc)


def test_an_entwine_dataset_gives_the_nodes_of_its_hierarchy(tmp_path):
    dataset = tmp_path / "dataset"
    for node, points in [("0-0-0-0", WEST), ("1-1-0-0", EAST), ("1-0-1-0", [(5, 5, 900)])]:
        tile(dataset, f"ept-data/{node}.laz", points, code=None)
    (dataset / "ept-hierarchy").mkdir()
    (dataset / "ept-hierarchy/0-0-0-0.json").write_text('{"0-0-0-0":66,"1-1-0-0":-1,"1-0-0-0":0}')
    (dataset / "ept-hierarchy/1-1-0-0.json").write_text('{"1-1-0-0":55}')
    ept = dataset / "ept.json"
    ept.write_text('{"dataType":"laszip","srs":{"authority":"EPSG","horizontal":"26915"}}')
    for arguments in [[ept], [dataset], [tmp_path, "--recursive"]]:
        assert_whole(*arguments)
    assert "EPSG::26915" in run(NAW, "outline", ept).stdout
    run(NAW, "batch", ept, "--outline", "-o", tmp_path / "out")
    assert "EPSG::26915" in (tmp_path / "out/0-0-0-0.geojson").read_text()
    (dataset / "ept-data/1-1-0-0.laz").unlink()
    assert "node 1-1-0-0: there is no file" in refusal(ept)
    ept.write_text('{"dataType":"zstandard"}')
    assert "only 'laszip'" in refusal(ept)


def test_sub_folders_are_entered_or_named(survey):
    (survey / "reports").mkdir()
    (survey / "reports/control.csv").write_text("5,5,900\n")
    (survey / "block 1/loop").symlink_to(survey)
    assert_whole(survey, "--recursive")
    cells, warnings = raster(survey)
    assert cells.shape == (10, 5) and "block 1 holds point files" in warnings
    assert "--recursive" in warnings and "--recursive" in refusal(survey / "block 1")
    (survey / "block 1/deep/east.las").unlink()
    assert raster(survey).warnings == ""


def test_a_batch_mirrors_sub_folders_and_skips_its_own(tmp_path):
    for name in ["a/tile.xyz", "b/tile.xyz"]:
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text("0 0 1\n9 0 2\n0 9 3\n")
    assert "--recursive" in run(NAW, "batch", tmp_path, "-o", tmp_path / "out").stderr
    for _ in range(2):
        done = run(NAW, "batch", tmp_path, "--recursive", "-o", tmp_path / "out")
        assert "2 files" in done.stderr
    assert (tmp_path / "out/a/tile.txt").exists() and (tmp_path / "out/b/tile.txt").exists()
