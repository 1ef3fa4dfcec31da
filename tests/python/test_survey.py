import json
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, WorkerPlugin
from osgeo import gdal

import naw
import naw.dask

COMMAND = os.environ["NAW_COMMAND"]


@pytest.fixture(scope="module")
def tiles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey") / "tiles"
    subprocess.run([COMMAND, "generate", "survey", "60000", "-o", folder], check=True)
    return folder


def cells_of(path):
    image = gdal.Open(str(path))
    return image.ReadAsArray()


def test_a_generated_survey_has_its_count_and_a_lake(tiles, tmp_path):
    report = naw.make("outline", tiles, tmp_path / "a.geojson", max_edge=3)
    assert report.points == 60000 and report.summary.endswith("1 polygon, 1 hole")


def test_two_workers_give_the_commands_cells_though_one_is_killed(client, tiles, tmp_path):
    class KillOnce(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and len([*tmp_path.glob("scratch/*/*/frontier-*")]) >= 5:
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    subprocess.run([COMMAND, "raster", tiles, "--class", "2", "--cell", "0.3", "--max-edge", "9",
                    "-o", tmp_path / "command.tif"], check=True)
    client.register_worker_plugin(KillOnce(), name="killer")
    report = naw.dask.make(client, "raster", tiles, tmp_path / "dask.tif", classes=[2], cell=0.3,
                           max_edge=9, memory_limit="512K", scratch=tmp_path / "scratch")
    assert (tmp_path / "killed").exists() and report.points == 60000
    assert (tmp_path / "dask.tif").read_bytes() == (tmp_path / "command.tif").read_bytes()
    assert not any((tmp_path / "scratch").iterdir())


@pytest.mark.parametrize("product, name, options", [
    ("delaunay", "a.ply", {}), ("hull", "a.obj", {}), ("outline", "a.svg", {"max_edge": 1}),
    ("contours", "a.geojson", {"interval": 1}), ("voronoi", "a.svg", {"memory_limit": "64M"})])
def test_dask_makes_the_other_products(client, tiles, tmp_path, product, name, options):
    limit = {"memory_limit": "2M", "scratch": tmp_path, **options}
    naw.dask.make(client, product, [tiles], tmp_path / name, **limit)
    naw.make(product, tiles, tmp_path / f"here-{name}", **limit)
    assert (tmp_path / name).read_bytes() == (tmp_path / f"here-{name}").read_bytes()


@pytest.mark.parametrize("z", [[7.5], []])
def test_lines_reach_the_workers_by_relative_paths(client, tiles, tmp_path, monkeypatch, z):
    ring = [[500_000 + x, 4_000_000 + y, *z] for x, y in [(9, 9), (50, 12), (20, 44), (9, 9)]]
    monkeypatch.chdir(tmp_path)
    Path("a,b.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    subprocess.run([COMMAND, "raster", tiles, "--cell", "1", "--lakes", "a,b.geojson",
                    "--clip", "a,b.geojson", "-o", "command.asc"], check=True)
    report = naw.dask.make(client, "raster", tiles, "dask.asc", cell=1, lakes="a,b.geojson",
                           clip=[Path("a,b.geojson")], memory_limit="2M")
    assert report.skipped > 0
    assert Path("dask.asc").read_bytes() == Path("command.asc").read_bytes()


def test_a_trusted_window_reads_the_same_few_files_on_the_workers(client, tiles, tmp_path):
    window = {"cell": 0.5, "box": (500_050, 4_000_005, 500_070, 4_000_020)}
    naw.make("raster", tiles, tmp_path / "all.asc", **window)
    here = naw.make("raster", tiles, tmp_path / "here.asc", trust_bounds=True, **window)
    there = naw.dask.make(client, "raster", tiles, tmp_path / "dask.asc", trust_bounds=True,
                          memory_limit="128K", **window)
    assert here.summary == there.summary and here.summary.endswith("2 of 9 files read")
    assert len({path.read_bytes() for path in tmp_path.glob("*.asc")}) == 1


def test_lists_and_reprojected_lines_reach_the_workers(client, tiles, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("list.txt").write_text(f"{tiles}\n")
    ring = [[-122.9999, 36.1448], [-122.9995, 36.1448], [-122.9997, 36.1451], [-122.9999, 36.1448]]
    Path("lake.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    options = {"cell": 1, "lakes": "lake.geojson", "line_step": 2}
    here = naw.make("raster", tiles, "here.asc", **options)
    there = naw.dask.make(client, "raster", "@list.txt", "dask.asc", memory_limit="2M", **options)
    assert there.skipped == here.skipped > 0
    assert Path("dask.asc").read_bytes() == Path("here.asc").read_bytes()


def test_lines_alone_make_a_surface_on_the_workers(client, tmp_path):
    rims = {"type": "MultiLineString",
            "coordinates": [[[x, y, x] for y in range(3000)] for x in (0, 10)]}
    (tmp_path / "rims.geojson").write_text(json.dumps(rims))
    options = {"cell": 5, "breaklines": tmp_path / "rims.geojson"}
    assert naw.make("raster", [], tmp_path / "here.asc", **options).points == 6000
    naw.dask.make(client, "raster", [], tmp_path / "dask.asc", **options)
    assert (tmp_path / "dask.asc").read_bytes() == (tmp_path / "here.asc").read_bytes()


def test_a_map_of_tiles_does_without_lines_that_are_away(client, tiles, tmp_path):
    far = tmp_path / "far.geojson"
    far.write_text(json.dumps({"type": "LineString", "coordinates": [[0, 900], [9, 900]]}))
    with pytest.warns(UserWarning, match="meet none of the tiles"):
        made = naw.dask.map_files(client, [tiles], tmp_path / "out", breaklines=far)
    assert made and all(isinstance(each, Path) for each in made)


def test_a_worker_keeps_the_lines_for_all_its_tasks_and_no_longer(client, tiles, tmp_path):
    class Remove(WorkerPlugin):
        """Takes the lines away once its worker has run a task with them."""

        def transition(self, key, start, finish, **_):
            if finish == "memory":
                (tmp_path / "line.geojson").unlink(missing_ok=True)

    line = [[500_009, 4_000_009], [500_050, 4_000_044]]
    (tmp_path / "line.geojson").write_text(json.dumps({"type": "LineString", "coordinates": line}))
    options = {"cell": 1, "breaklines": tmp_path / "line.geojson", "memory_limit": "2M"}
    naw.make("raster", tiles, tmp_path / "here.asc", **options)
    with Client(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://",
                host="127.0.0.1", dashboard_address=None, worker_dashboard_address=None,
                local_directory=tmp_path, set_as_default=False) as lone:
        lone.register_worker_plugin(Remove())
        naw.dask.make(lone, "raster", tiles, tmp_path / "dask.asc", **options)
    assert not (tmp_path / "line.geojson").exists()
    assert not any(naw.dask._lines_by_call.values())
    assert (tmp_path / "dask.asc").read_bytes() == (tmp_path / "here.asc").read_bytes()


def test_map_files_keeps_to_a_workers_limit(client, tiles, tmp_path, monkeypatch):
    worker = {"memory_limit": 8 << 20, "nthreads": 2}
    monkeypatch.setattr(client, "scheduler_info", lambda: {"workers": {"one": worker}})
    (outcome,) = naw.dask.map_files(client, [max(tiles.iterdir(), key=os.path.getsize)],
                                    tmp_path, job="voronoi")
    assert "the limit is 2M" in str(outcome)


def test_the_smallest_worker_counts_though_dask_lists_five(client, tiles, tmp_path, monkeypatch):
    def scheduler_info(n_workers=5, **_):
        workers = [{"memory_limit": size << 20, "nthreads": 2} for size in [800] * 6 + [8]]
        return {"workers": dict(enumerate(workers if n_workers == -1 else workers[:n_workers]))}

    monkeypatch.setattr(client, "scheduler_info", scheduler_info)
    with pytest.raises(ValueError, match="the limit is 2M"):
        naw.dask.make(client, "voronoi", tiles, tmp_path / "a.svg")


def test_no_limit_on_edges_may_be_given_as_infinity(tiles, tmp_path):
    plain = naw.make("outline", tiles, tmp_path / "a.geojson")
    assert naw.make("outline", tiles, tmp_path / "a.geojson", max_edge=np.inf,
                    max_radius=np.inf).summary == plain.summary
    with pytest.raises(ValueError, match="max_edge"):
        naw.make("outline", tiles, tmp_path / "a.geojson", max_edge=np.nan)


def test_contours_of_files_are_those_of_the_mesh(tiles, tmp_path):
    xyz = np.concatenate([naw.read(tile) for tile in sorted(tiles.iterdir())])
    expected = naw.Delaunay(xyz[:, :2]).trim(max_edge=3).contours(xyz[:, 2], np.arange(0, 999, 2))
    naw.make("contours", tiles, tmp_path / "a.geojson", interval=2, max_edge=3, memory_limit="2M")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    found = [(each["properties"]["level"], each["geometry"]["coordinates"]) for each in features]
    assert len(found) > 10 and found == [(level, line.tolist()) for level, line in expected]


def test_a_bad_tile_is_named_and_leaves_nothing(client, tiles, tmp_path):
    (tmp_path / "cut.las").write_bytes(next(tiles.iterdir()).read_bytes()[:-30])
    with pytest.raises(ValueError, match="cut.las: truncated"):
        naw.dask.make(client, "raster", [tiles, tmp_path / "cut.las"], tmp_path / "a.tif", cell=1,
                      scratch=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["cut.las"]


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("kind", ["float32", "float64"])
def test_gdal_reads_each_encoding_from_a_file_or_a_pipe(tiles, tmp_path, kind, compress):
    options = {"cell": 0.125, "box": (499_980, 4_000_000, 500_600, 4_000_040)}
    naw.make("raster", tiles, tmp_path / "a.asc", **options)
    naw.make("raster", tiles, tmp_path / "a.tif", type=kind, compress=compress, **options)
    cells = cells_of(tmp_path / "a.tif")
    assert cells.dtype == kind and cells.shape == (320, 4960)
    assert np.array_equal(cells, np.loadtxt(tmp_path / "a.asc", skiprows=6).astype(kind))
    assert ((tmp_path / "a.tif").stat().st_size < cells.nbytes / 2) == compress
    piped = subprocess.check_output(
        [COMMAND, "raster", tiles, "--cell", "0.125", "--box", "499980,4000000,500600,4000040",
         "--format", "tif", "--type", kind, *["--compress"][:compress]])
    assert piped == (tmp_path / "a.tif").read_bytes()


def test_an_origin_gives_points_on_whole_metres_back_as_cells(tmp_path):
    heights = np.random.default_rng(1).random((5, 7))
    rows, columns = np.indices(heights.shape)
    np.save(tmp_path / "a.npy", np.column_stack([columns.flat, -rows.ravel(), heights.flat]))
    naw.make("raster", tmp_path / "a.npy", tmp_path / "a.tif", cell=1, origin=(0.5, 0.5))
    assert np.array_equal(cells_of(tmp_path / "a.tif"), heights)


@pytest.mark.parametrize("ending", ["signal", "full disk"])
def test_the_command_leaves_no_scratch_files(tiles, tmp_path, ending):
    os.mkfifo(tmp_path / "never.txt")  # Nobody reads it, so only the signal ends the command.
    limit = "ulimit -f 64; " if ending == "full disk" else ""
    run = subprocess.Popen(
        ["sh", "-c", limit + 'exec "$@"', "sh", COMMAND, "delaunay", tiles, "--memory-limit", "1M",
         "--scratch", tmp_path / "scratch", "-o", tmp_path / "never.txt"], stderr=subprocess.PIPE)
    while ending == "signal" and run.poll() is None and not any(tmp_path.glob("scratch/*/faces-*")):
        pass
    if ending == "signal":
        run.terminate()
    message = run.communicate()[1]
    assert run.returncode == (-signal.SIGTERM if ending == "signal" else 1)
    assert ending == "signal" or b"cannot write this scratch file (--scratch names" in message
    assert not any((tmp_path / "scratch").iterdir())
