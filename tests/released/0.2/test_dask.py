"""What was new in naw.dask in release 0.2. Never edit this file."""
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster

import naw.dask
from samples import NOTCH_TRIANGLES, faces, read_grid


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://",
                      host="127.0.0.1", dashboard_address="127.0.0.1:0",
                      local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        with Client(cluster) as connected:
            yield connected


def test_make(client, folder):
    assert "make" in naw.dask.__all__
    report = naw.dask.make(client, "delaunay", "notch.xy", "out.txt", segments="ring.txt",
                           inside=True)
    assert isinstance(report, naw.Report) and (report.points, report.triangles) == (5, 3)
    assert faces(Path("out.txt").read_text()) == NOTCH_TRIANGLES
    with pytest.raises(OSError):
        naw.dask.make(client, "hull", "absent.xyz", "out.txt")


def test_make_in_parts(client, folder):
    tiles = [folder / "west.npy", folder / "east.npy"]
    for tile, points in zip(tiles, np.random.default_rng(1).random((2, 75_000, 3))):
        np.save(tile, points * 100)
    naw.make("raster", tiles, "at_once.asc", cell=5)
    report = naw.dask.make(client=client, product="raster", inputs=tiles, output=folder / "out.asc",
                           scratch="scratch", threads=2, memory_limit="4M", cell=5)
    cells = read_grid(Path("out.asc").read_text())
    assert cells == read_grid(Path("at_once.asc").read_text()) and len(cells) == 400
    assert report.points == 150_000 and not any(Path("scratch").iterdir())


@pytest.mark.parametrize("job, options, name", [
    ("delaunay", {"lakes": "lake.geojson", "compact": True}, "ground.ply"),
    ("hull", {"planar": True, "format": "text"}, "ground.txt"),
    ("raster", {"cell": 1, "format": "asc"}, "ground.asc"),
    ("outline", {"clip": ["site.geojson"]}, "ground.geojson"),
    ("voronoi", {"box": (0, 0, 9, 9)}, "ground.geojson")])
def test_map_files_makes_any_product(client, folder, job, options, name):
    made, = naw.dask.map_files(client, ["ground.xyz"], folder / "out", job=job, **options)
    naw.make(job, "ground.xyz", name, **options)
    assert made == folder / "out" / name and made.read_bytes() == Path(name).read_bytes()
