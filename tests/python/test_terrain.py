import os
import signal
import threading

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import cKDTree

import naw

RANDOM = np.random.default_rng(2)
XY = RANDOM.random((800, 2)) * 100
Z = RANDOM.random(800)


def test_interpolation_and_nearest_match_scipy():
    mesh, places = naw.Delaunay(XY), RANDOM.random((2000, 2)) * 110 - 5
    expected = LinearNDInterpolator(XY, Z)(places)
    assert np.allclose(mesh.interpolate(Z, places), expected, equal_nan=True)
    assert np.array_equal(mesh.nearest(places), cKDTree(XY).query(places)[1])


def test_a_raster_samples_cell_centres():
    raster = naw.Delaunay(XY).raster(Z, 4)
    assert (raster.west, raster.north, raster.values.shape) == (0, 100, (25, 25))
    x, y = np.meshgrid(np.arange(2, 100, 4), np.arange(98, 0, -4))
    assert np.allclose(raster.values, LinearNDInterpolator(XY, Z)(x, y), equal_nan=True)
    with pytest.raises(ValueError, match="would make a grid of"):
        naw.Delaunay(XY).raster(Z, 1e-6)


def test_a_rule_chooses_among_duplicates():
    mesh = naw.Delaunay([[0, 0], [1, 0], [0, 1], [0, 0], [0, 0], [0, 0]])
    assert [mesh.interpolate([5, 0, 0, 1, 9, 6], (0, 0), duplicates=rule)
            for rule in ("first", "last", "lowest", "highest")] == [5, 6, 1, 9]


def test_trimming_opens_a_hole():
    grid = np.array([(x, y) for x in range(7) for y in range(7) if max(abs(x - 3), abs(y - 3)) > 1])
    part = naw.Delaunay(grid).trim(max_edge=1.5)
    (shell, hole), = part.outlines()
    assert (len(shell), len(hole)) == (24, 12)
    assert part.raster(np.ones(len(grid)), 1, no_data=0).values.sum() == 24


def test_files_are_read_and_written(tmp_path):
    (tmp_path / "in.csv").write_text("id,north,east,up\n1,0,0,5\n2,0,2,6\n3,1,0,7\n")
    points = naw.read(tmp_path / "in.csv", columns=["east", "north", "up"])
    assert points.tolist() == [[0, 0, 5], [2, 0, 6], [0, 1, 7]]
    naw.Delaunay(points[:, :2]).write(tmp_path / "out.ply", points[:, 2])
    assert np.array_equal(naw.read(tmp_path / "out.ply"), points)
    (tmp_path / "bad.txt").write_text("0 0\n1 0\n2 two\n")
    with pytest.raises(ValueError, match="line 3"):
        naw.read(tmp_path / "bad.txt")
    with pytest.raises(OSError, match="absent.las"):
        naw.read(tmp_path / "absent.las")


@pytest.mark.parametrize("x, y", [
    (np.array([20., 30]), np.array([40., 70])), ([20, 30], [40, 70]), ((20, 30), (40, 70)),
    (np.arange(20, 25), 50), (20, 30), np.mgrid[20:23, 40:42], np.ogrid[20:23, 40:44], ([], [])])
def test_a_tuple_is_x_and_y_as_in_scipy(x, y):
    expected = LinearNDInterpolator(XY, Z)((x, y))
    found = naw.Delaunay(XY).interpolate(Z, (x, y))
    assert found.shape == expected.shape and np.allclose(found, expected)


def test_other_sequences_are_points():
    mesh, places = naw.Delaunay(XY), [(20, 30), (40, 70), (50, 50)]
    expected = LinearNDInterpolator(XY, Z)(places)
    assert np.allclose(mesh.interpolate(Z, places[:2]), expected[:2])
    assert np.allclose(mesh.interpolate(Z, tuple(places)), expected)
    with pytest.raises(ValueError, match="taken as .x, y., but the shapes"):
        mesh.interpolate(Z, ([1, 2], [1, 2, 3]))


def test_ctrl_c_cancels_a_read_that_would_never_end(tmp_path):
    path, ended = tmp_path / "endless.xyz", threading.Event()
    os.mkfifo(path)

    def feed():
        with open(path, "wb", buffering=0) as pipe:
            pipe.write(b"1 2 3\n" * 200_000)  # More than a pipe holds, so the read is under way.
            os.kill(os.getpid(), signal.SIGINT)
            ended.wait()

    threading.Thread(target=feed, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        naw.read(path)
    ended.set()
