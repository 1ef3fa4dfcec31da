import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import cKDTree

import naw
import naw.dask

COMMAND = os.environ["NAW_COMMAND"]
DATA = Path(os.environ.get("NAW_TEST_DATA", Path(__file__).resolve().parents[3] / "shared"))


@pytest.fixture(scope="module")
def tiles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey") / "tiles"
    subprocess.run([COMMAND, "generate", "survey", "20000", "-o", folder], check=True)
    return folder


def scipy_heights(points, ground):
    """The heights, and whether SciPy's triangle at each is one of ours. Ties may differ."""
    ground = ground[np.isfinite(ground[:, 0])]
    ground = ground[np.sort(np.unique(ground[:, :2], axis=0, return_index=True)[1])]
    corner = np.floor(ground[:, :2].min(axis=0))
    xy, places = ground[:, :2] - corner, points[:, :2] - corner
    surface = LinearNDInterpolator(xy, ground[:, 2])
    level = surface(places)
    beyond = np.isnan(level)
    level[beyond] = ground[cKDTree(xy).query(places[beyond])[1], 2]
    ours = {tuple(each) for each in np.sort(naw.Delaunay(xy).simplices)}
    is_ours = np.array([tuple(each) in ours for each in np.sort(surface.tri.simplices)])
    return points[:, 2] - level, beyond | is_ours[surface.tri.find_simplex(places)]


def test_autzen_agrees_with_scipy_at_any_size(tmp_path):
    tile = DATA / "data" / "las" / "autzen_trim.laz"
    if not tile.exists():
        pytest.skip("no test data")
    naw.make("heights", tile, tmp_path / "whole.npy")
    naw.make("heights", tile, tmp_path / "parts.npy", memory_limit="2M")
    heights = np.load(tmp_path / "whole.npy")
    expected, is_comparable = scipy_heights(naw.read(tile), naw.read(tile, classes=[2]))
    assert is_comparable.mean() > 0.999
    assert np.abs(heights - expected)[is_comparable].max() < 1e-8
    assert (tmp_path / "parts.npy").read_bytes() == (tmp_path / "whole.npy").read_bytes()


def test_a_survey_agrees_with_scipy_and_text_has_the_same_numbers(tiles, tmp_path):
    report = naw.make("heights", tiles, tmp_path / "heights.npy", classes=[5])
    heights = np.load(tmp_path / "heights.npy")
    assert heights.shape == (20000,) and heights.dtype == np.float64
    points, ground = (np.concatenate([naw.read(tile, **choice) for tile in sorted(tiles.iterdir())])
                      for choice in ({}, {"classes": [2]}))
    is_tree = np.isnan(ground[:, 0])
    assert np.array_equal(np.isfinite(heights), is_tree) and report.skipped == (~is_tree).sum()
    expected, is_comparable = scipy_heights(points, ground)
    assert np.abs(heights - expected)[is_tree & is_comparable].max() < 1e-8
    text = subprocess.run([COMMAND, "heights", tiles, "--class", "5"], check=True,
                          capture_output=True).stdout
    assert np.array_equal(np.array(text.split(), float), heights, equal_nan=True)


@pytest.mark.parametrize("product, name, options", [
    ("heights", "heights.npy", {}),
    ("raster", "canopy.asc", {"cell": 0.5, "pit_free": 6, "max_edge": 2}),
    ("raster", "smooth.asc", {"cell": 0.5, "classes": [2], "method": "natural"})])
def test_dask_gives_the_same_bytes(client, tiles, tmp_path, product, name, options):
    here = naw.make(product, tiles, tmp_path / name, **options)
    there = naw.dask.make(client, product, tiles, tmp_path / f"dask-{name}", memory_limit="3M",
                          **options)
    assert there.summary == here.summary
    assert (tmp_path / f"dask-{name}").read_bytes() == (tmp_path / name).read_bytes()


def test_a_batch_and_a_map_measure_each_tile_from_the_whole_surveys_ground(client, tiles, tmp_path):
    naw.make("heights", tiles, tmp_path / "all.npy")
    lines = subprocess.run([COMMAND, "batch", tiles, "--heights", "--ground-from", tiles,
                            "--ground", "2", "--format", "npy", "-o", tmp_path / "batch",
                            "--report", "-"], check=True, capture_output=True).stdout.splitlines()
    mapped = naw.dask.map_files(client, sorted(tiles.iterdir()), tmp_path / "map", job="heights",
                                ground_from=tiles, ground=[2])
    for files in ([json.loads(line)["output"] for line in lines], mapped):
        assert np.array_equal(np.concatenate([np.load(file) for file in files]),
                              np.load(tmp_path / "all.npy"))


def test_a_ground_that_is_elsewhere_gets_a_warning_and_another_system_is_refused(tiles, tmp_path):
    ground = tmp_path / "ground.xyz"
    ground.write_text("0 0 1\n9 0 1\n0 9 1\n")
    with pytest.warns(UserWarning, match="ground.xyz: no point is within the hull"):
        naw.make("heights", tiles, tmp_path / "heights.npy", ground_from=ground)
    with pytest.raises(ValueError, match="ground.xyz: its coordinate system"):
        naw.make("heights", tiles, tmp_path / "heights.npy", ground_from=ground, crs="EPSG:32633")


def test_a_system_that_only_the_ground_names_holds_for_the_points(tiles, tmp_path):
    points = tmp_path / "points.npy"
    np.save(points, naw.read(min(tiles.iterdir())))
    with pytest.warns(UserWarning, match="points.npy: no coordinate system is named"):
        naw.make("raster", points, tmp_path / "canopy.asc", cell=1, above_ground=True,
                 ground_from=tiles, ground=[2])
    assert "UTM" in (tmp_path / "canopy.prj").read_text()


def test_a_flaw_of_files_that_are_both_input_and_ground_is_told_once(tiles, tmp_path):
    with pytest.warns(UserWarning, match="does not apply") as told:
        naw.make("heights", tiles, tmp_path / "heights.npy", ground_from=tiles, crs="EPSG:26915")
    assert len(told) == 1


def test_dask_takes_the_ground_from_a_list(client, tiles, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ground.txt").write_text("".join(f"{tile}\n" for tile in sorted(tiles.iterdir())))
    naw.make("heights", tiles, "here.npy")
    naw.dask.make(client, "heights", tiles, "there.npy", ground_from="@ground.txt", ground=[2])
    assert Path("there.npy").read_bytes() == Path("here.npy").read_bytes()


@pytest.mark.parametrize("words, cause", [
    (["--ground-from", "-"], "cannot be a pipe"),
    (["--ground-from", "out"], "this is also the output folder"),
    (["--ground-from", "out/a.xyz", "--report", "out/a.xyz"], "both the input out/a.xyz and"),
    (["--lakes", "out/a.xyz", "--report", "out/a.xyz"], "both the input out/a.xyz and")])
def test_a_batch_refuses_to_spoil_what_all_its_tiles_read(tiles, tmp_path, words, cause):
    source = tmp_path / "out" / "a.xyz"
    source.parent.mkdir()
    source.write_text("0 0 1\n")
    done = subprocess.run([COMMAND, "batch", tiles, "--heights", "-o", "out", *words], input="",
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0 and cause in done.stderr
    assert list(source.parent.iterdir()) == [source] and source.read_text() == "0 0 1\n"
