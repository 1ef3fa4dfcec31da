import os
import pickle
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import naw
import naw.dask

COMMAND = Path(os.environ["NAW_COMMAND"])


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    """A LAZ file of point format 6 in EPSG:32610, with three classes."""
    random = np.random.default_rng(1)
    records = np.zeros(6000, [("xyz", "<i4", 3), ("skipped", "V4"), ("class", "u1"),
                              ("rest", "V13")])
    records["xyz"] = random.integers(0, 10_000, (6000, 3))
    records["class"] = random.integers(1, 4, 6000)
    keys = struct.pack("<8H", 1, 1, 0, 1, 3072, 0, 1, 32610)
    system = struct.pack("<2x16sHH32x", b"LASF_Projection", 34735, len(keys)) + keys
    header = bytearray(b"LASF".ljust(375, b"\0"))
    header[24:26] = 1, 4
    struct.pack_into("<HIIBH", header, 94, 375, 375 + len(system), 1, 6, 30)
    struct.pack_into("<6d", header, 131, 0.01, 0.01, 0.01, 5e5, 4e6, 0)
    struct.pack_into("<Q", header, 247, len(records))
    path = tmp_path_factory.mktemp("tiles") / "tile.laz"
    path.write_bytes(subprocess.check_output([COMMAND.with_name("naw-laz")],
                                             input=bytes(header) + system + records.tobytes()))
    return path


@pytest.mark.parametrize("product, kind, flags, options", [
    ("delaunay", "ply", "--max-edge 4 --compact", {"max_edge": 4, "compact": True}),
    ("hull", "obj", "--polygons", {"polygons": True}),
    ("raster", "tif", "--cell 0.7 --duplicates lowest", {"cell": 0.7, "duplicates": "lowest"}),
    ("outline", "geojson", "--max-radius 2", {"max_radius": np.float64(2)}),
    ("voronoi", "svg", "--box 500010,4000010,500050,4000050",
     {"box": (500010, 4000010, 500050, 4000050)}),
])
def test_every_front_end_writes_the_same_bytes(client, tile, tmp_path, product, kind, flags,
                                               options):
    name, flags = f"tile.{kind}", [*flags.split(), "--class", "2"]
    subprocess.run([COMMAND, product, tile, "-o", tmp_path / name, *flags], check=True)
    expected = (tmp_path / name).read_bytes()
    subprocess.run([COMMAND, "batch", tile, f"--{product}", "--format", kind,
                    "-o", tmp_path / "batch", *flags], check=True)
    assert (tmp_path / "batch" / name).read_bytes() == expected

    report = naw.make(product, tile, tmp_path / f"python.{kind}", classes=[2], **options)
    assert (tmp_path / f"python.{kind}").read_bytes() == expected
    assert report.points == 6000 and 3800 < report.skipped < 4200
    assert pickle.loads(pickle.dumps(report)) == report

    written = naw.dask.map_files(client, [tile], tmp_path / "dask", job=product, format=kind,
                                 classes=[2], **options)
    assert written == [tmp_path / "dask" / name]
    assert written[0].read_bytes() == expected


def test_a_raster_of_arrays_is_written_with_its_system(tile, tmp_path):
    xyz = naw.read(tile, drop_classes="1,3")
    raster = naw.Delaunay(xyz[:, :2], skip_invalid=True).raster(xyz[:, 2], 2)
    system = pickle.loads(pickle.dumps(naw.read_coordinate_system(tile)))
    raster.write(tmp_path / "a.tif", coordinate_system=system)
    naw.make("raster", [tile], tmp_path / "b.tif", cell=2, classes=np.array([2]))
    ours, made = gdal.Open(str(tmp_path / "a.tif")), gdal.Open(str(tmp_path / "b.tif"))
    assert ours.GetSpatialRef().GetAuthorityCode(None) == "32610"
    assert ours.GetGeoTransform() == made.GetGeoTransform()
    assert np.allclose(ours.ReadAsArray(), made.ReadAsArray(), rtol=0, atol=1e-9)


def test_every_front_end_reads_a_tile_that_counts_no_points(client, tile, tmp_path):
    uncounted = bytearray(tile.read_bytes())
    struct.pack_into("<Q", uncounted, 247, 0)
    path = tmp_path / "uncounted.laz"
    path.write_bytes(uncounted)
    words = "counts 0 points, but the file holds 6000"
    with pytest.warns(UserWarning, match=words):
        assert np.array_equal(naw.read(path), naw.read(tile))
    with pytest.warns(UserWarning, match=words):
        assert naw.make("raster", path, tmp_path / "a.asc", cell=2).points == 6000
    with pytest.warns(UserWarning, match=words):
        naw.dask.make(client, "raster", [path], tmp_path / "b.asc", cell=2, scratch=tmp_path)
    assert (tmp_path / "b.asc").read_bytes() == (tmp_path / "a.asc").read_bytes()


def test_every_front_end_removes_what_gdal_kept_of_the_old_raster(client, tile, tmp_path):
    path = tmp_path / "out" / "tile.tif"
    path.parent.mkdir()
    xyz = naw.read(tile)
    naw.make("raster", tile, path, cell=2)
    for replace in [
        lambda: naw.make("raster", tile, path, cell=2),
        lambda: naw.Delaunay(xyz[:, :2]).raster(xyz[:, 2], 2).write(path),
        lambda: naw.dask.make(client, "raster", [tile], path, cell=2, scratch=tmp_path),
        lambda: naw.dask.map_files(client, [tile], path.parent, job="raster", format="tif", cell=2),
    ]:
        old = gdal.Open(str(path))
        old.BuildOverviews("NEAREST", [2])
        old.GetRasterBand(1).ComputeStatistics(False)
        del old
        assert sorted(os.listdir(path.parent)) == ["tile.tif", "tile.tif.aux.xml", "tile.tif.ovr"]
        replace()
        assert os.listdir(path.parent) == ["tile.tif"]


def test_a_mask_and_erdas_overviews_go_with_the_old_raster(tile, tmp_path, monkeypatch):
    path = tmp_path / "out" / "tile.tif"
    path.parent.mkdir()
    naw.make("raster", tile, path, cell=2)
    monkeypatch.setenv("USE_RRD", "YES")
    monkeypatch.setenv("GDAL_TIFF_INTERNAL_MASK", "NO")
    old = gdal.Open(str(path))
    old.BuildOverviews("NEAREST", [2])
    old.CreateMaskBand(gdal.GMF_PER_DATASET)
    del old
    assert sorted(os.listdir(path.parent)) == ["tile.aux", "tile.tif", "tile.tif.msk"]
    naw.make("raster", tile, path, cell=2)
    assert os.listdir(path.parent) == ["tile.tif"]


def test_messages_name_arguments(tile, tmp_path):
    (tmp_path / "ids.txt").write_text("1 5 5\n2 9 5\n3 5 nan\n")
    with pytest.raises(ValueError, match="skip_invalid=True leaves such rows out"):
        naw.read(tmp_path / "ids.txt")
    with pytest.raises(ValueError, match="cell: '0' is not above 0"):
        naw.make("raster", tile, tmp_path / "a.tif", cell=0)
    with pytest.raises(ValueError, match="max_edge does not apply to hull"):
        naw.make("hull", tile, tmp_path / "a.ply", max_edge=1)
    with pytest.raises(TypeError, match="no option 'clases'"):
        naw.read(tile, clases=[2])
    with pytest.raises(ValueError, match="'tin' is not one of delaunay, hull"):
        naw.make("tin", tile, tmp_path / "a.ply")
    with pytest.warns(UserWarning, match='format="stl-ascii"'):
        naw.make("delaunay", tile, tmp_path / "a.stl")
