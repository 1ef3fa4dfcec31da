"""naw.dask as in release 0.1. Never edit this file."""
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster

import naw.dask
from samples import (PYRAMID, PYRAMID_TRIANGLES, SLOPE, SLOPE_TRIANGLES, SQUARE_TRIANGLES, in_order,
                     las, text)

XY = np.array(SLOPE, float)[:, :2]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://",
                      host="127.0.0.1", dashboard_address="127.0.0.1:0",
                      local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        with Client(cluster) as connected:
            yield connected


def triangles_in(path):
    return in_order(np.loadtxt(path, int).tolist())


def test_map_arrays(client):
    assert set(naw.dask.__all__) >= {"map_arrays", "map_files"}
    *meshes, bad = naw.dask.map_arrays(client, [XY, client.scatter(XY), [[np.nan, 0]]])
    assert [in_order(mesh.simplices.tolist()) for mesh in meshes] == [SLOPE_TRIANGLES] * 2
    assert isinstance(meshes[0], naw.Delaunay) and isinstance(bad, ValueError)
    hull, = naw.dask.map_arrays(client=client, arrays=iter([np.array(PYRAMID + [[np.nan] * 3])]),
                                job="hull", skip_invalid=True, threads=2)
    assert isinstance(hull, naw.ConvexHull) and hull.volume == pytest.approx(8)
    assert naw.dask.map_arrays(client, [XY], job="delaunay")[0].nsimplex == 5


def test_map_files(client, tmp_path):
    tile, scan, out = tmp_path / "tile.1.las", tmp_path / "scan.xyz", tmp_path / "out"
    tile.write_bytes(las(SLOPE, [2, 2, 2, 2, 9, 5]))
    scan.write_text(text(PYRAMID) + "nan 0 0\n")
    made, bad, absent = naw.dask.map_files(client, [tile, scan, tmp_path / "absent.las"], out)
    assert isinstance(made, Path) and made == out / "tile.1.ply"
    assert naw.read(made, format="ply").tolist() == SLOPE
    assert isinstance(bad, ValueError) and isinstance(absent, OSError)
    made, = naw.dask.map_files(client=client, paths=[str(tile)], folder=str(out), job="delaunay",
                               extension=".txt", classes=[2, 9], threads=2)
    assert made == out / "tile.1.txt" and triangles_in(made) == SQUARE_TRIANGLES
    made, = naw.dask.map_files(client, iter([scan]), out, job="hull", extension="txt",
                               skip_invalid=True)
    assert made == out / "scan.txt" and triangles_in(made) == PYRAMID_TRIANGLES
    with pytest.raises(ValueError):
        naw.dask.map_files(client, [tile, tile.with_suffix(".xyz")], out)
