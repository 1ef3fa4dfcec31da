import os
import signal
import subprocess
import threading

import numpy as np
import pytest
from dask.sizeof import sizeof
from distributed import WorkerPlugin

import naw
import naw.dask


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_arrays_give_results_or_errors(client):
    points = np.random.default_rng(1).random((500, 2))
    mesh, error = naw.dask.map_arrays(client, [points, np.array([[0, np.nan]])])
    assert np.array_equal(mesh.simplices, naw.Delaunay(points).simplices)
    assert isinstance(error, ValueError) and "row 0 " in str(error)


def test_an_input_that_cannot_be_sent_spoils_no_other(client):
    points = np.random.default_rng(1).random((50, 2))
    cancelled, scattered = client.scatter([points + 1, points])
    cancelled.cancel()
    *errors, mesh = naw.dask.map_arrays(client, [threading.Lock(), cancelled, scattered])
    assert all(isinstance(error, Exception) for error in errors)
    assert np.array_equal(mesh.simplices, naw.Delaunay(points).simplices)


def test_dask_books_results_at_their_size():
    xyz = np.random.default_rng(1).random((20_000, 3))
    mesh, hull = naw.Delaunay(xyz[:, :2]), naw.ConvexHull(xyz)
    raster = mesh.raster(xyz[:, 2], 0.01)
    arrays = sum(each.nbytes for each in (mesh.points, mesh.simplices, mesh.neighbors))
    assert arrays < sizeof(mesh) < 1.2 * arrays < sizeof(mesh.trim())
    assert sizeof(hull) > xyz.nbytes and sizeof(raster) > raster.values.nbytes


def test_few_futures_are_held_at_once(client):
    held, points = [], np.random.default_rng(1).random((60, 2))

    def arrays():
        for count in range(60):
            held.append(len(client.futures))
            yield points[:count]

    meshes = naw.dask.map_arrays(client, arrays())
    assert [mesh.npoints for mesh in meshes] == [*range(60)]
    assert max(held) < 30


def test_outputs_may_not_clash(client, tmp_path):
    with pytest.raises(ValueError, match="both the output of .*a/tile.las and the output of"):
        naw.dask.map_files(client, ["a/tile.las", "b/tile.xyz"], tmp_path)
    with pytest.raises(ValueError, match="both the input"):
        naw.dask.map_files(client, [tmp_path / "tile.ply"], tmp_path)
    with pytest.raises(ValueError, match="a list of files"):
        naw.dask.map_files(client, "tiles", tmp_path)


@pytest.mark.parametrize("job, kind", [("delaunay", "ply"), ("hull", "svg")])
def test_files_match_naw_batch_though_a_worker_is_killed(client, tmp_path, job, kind):
    class KillOnce(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and len([*(tmp_path / "dask").glob("*")]) >= 2:
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    command, tiles = os.environ["NAW_COMMAND"], tmp_path / "tiles"
    tiles.mkdir()
    for seed in range(8):
        subprocess.run([command, "generate", "terrain", "5000", "--seed", str(seed),
                        "-o", tiles / f"{seed}.xyz"], check=True)
    (tiles / "bad.xyz").write_text("0 0 0\n1 1 oops\n")
    batch = subprocess.run([command, "batch", tiles, "-o", tmp_path / "batch", "--format", kind,
                            *(["--hull"] if job == "hull" else [])])
    assert batch.returncode == 1

    client.register_worker_plugin(KillOnce(), name="killer")
    paths = sorted(tiles.iterdir())
    *written, error = naw.dask.map_files(client, paths, tmp_path / "dask", job=job,
                                         extension=kind)
    assert (tmp_path / "killed").exists()
    assert [path.name for path in written] == [f"{seed}.{kind}" for seed in range(8)]
    assert "bad.xyz" in str(error)
    assert contents(tmp_path / "dask") == contents(tmp_path / "batch")
