"""Other people's readers open each output, and find the same mesh in it."""
import itertools
import json
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from commands import NAW, rows, run

SKIPPED = 0
CUBE = "x y z\n" + "".join("%d %d %d\n" % p for p in itertools.product((0, 1), repeat=3))


class Survey:
    """Points at map coordinates, which need every bit of a double. One row is invalid."""

    def __init__(self, folder, command):
        self.points = np.random.default_rng(1).random((1500, 3)) * 100 + (5e5, 5e6, 0)
        self.points[SKIPPED] = np.nan
        self.folder = folder
        np.savetxt(folder / "in.txt", self.points)
        self.command = (NAW, command, folder / "in.txt", "--skip-invalid")
        self.triangles = np.array(rows(run(*self.command).stdout))
        self.corners = self.points[self.triangles]

    def write(self, name, *options, warning=False):
        done = run(*self.command, "-o", self.folder / name, *options)
        assert ("warning" in done.stderr) == warning
        return self.folder / name


@pytest.fixture(scope="module", params=["delaunay", "hull"])
def survey(request, tmp_path_factory):
    return Survey(tmp_path_factory.mktemp(request.param), request.param)


@pytest.mark.parametrize("name", ["a.ply", "a.obj", "a.off"])
def test_indexed_meshes_keep_rows_and_doubles(survey, name):
    mesh = meshio.read(survey.write(name))
    assert np.array_equal(mesh.cells_dict["triangle"], survey.triangles)
    assert np.array_equal(mesh.points[1:], survey.points[1:])
    assert np.array_equal(mesh.points[SKIPPED], survey.points[1])


@pytest.mark.filterwarnings("ignore:overflow")  # meshio first tries it as binary.
def test_text_stl_keeps_doubles(survey):
    mesh = meshio.read(survey.write("text.stl", "--format", "stl-ascii"))
    assert np.array_equal(mesh.points[mesh.cells_dict["triangle"]], survey.corners)
    a, b, c = survey.corners.transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    assert np.allclose(mesh.cell_data["facet_normals"][0], normals)


def test_binary_stl_rounds_and_warns(survey):
    mesh = meshio.read(survey.write("a.stl", warning=True))
    assert np.array_equal(mesh.points[mesh.cells_dict["triangle"]], survey.corners.astype("f4"))


def test_npy_holds_the_triangles(survey):
    array = np.load(survey.write("a.npy"))
    assert array.dtype == np.int32
    assert np.array_equal(array, survey.triangles)


def test_naw_names_the_neighbours_across_ab_ac_bc(survey):
    header, body = survey.write("a.naw").read_text().split("\n", 1)
    table = rows(body)
    assert header.split()[:2] == [str(len(table)), "6"]
    assert np.array_equal(np.array(table)[:, :3], survey.triangles + 1)
    owner = {edge: number for number, (a, b, c, *_) in enumerate(table, 1)
             for edge in ((a, b), (b, c), (c, a))}
    for a, b, c, *across in table:
        assert across == [owner.get(edge, 0) for edge in ((b, a), (a, c), (c, b))]


def test_geojson_opens_in_gdal_and_keeps_doubles(survey):
    path = survey.write("a.geojson")
    done = run("ogrinfo", "-al", "-so", path)
    assert done.stderr == ""
    for fact in ("3D Polygon", f"Feature Count: {len(survey.triangles)}\n", "face: Integer"):
        assert fact in done.stdout
    rings = [f["geometry"]["coordinates"][0] for f in json.loads(path.read_text())["features"]]
    assert np.array_equal(rings, survey.corners[:, [0, 1, 2, 0]])


def test_svg_is_xml_with_every_triangle_seen_from_above(survey):
    paths = ElementTree.parse(survey.write("a.svg")).iter("{http://www.w3.org/2000/svg}path")
    a, b, c = survey.corners.transpose(1, 0, 2)
    upward = np.cross(b - a, c - a)[:, 2] > 0
    assert sum(path.get("d").count("z") for path in paths) == upward.sum()


@pytest.mark.parametrize("name", ["a.ply", "a.obj"])
def test_polygons_stay_whole(tmp_path, name):
    run(NAW, "hull", "-", "--polygons", "-o", tmp_path / name, stdin=CUBE)
    expected = rows(run(NAW, "hull", "-", "--polygons", stdin=CUBE).stdout)
    assert meshio.read(tmp_path / name).cells_dict["quad"].tolist() == expected


def test_a_footprint_is_one_valid_feature(tmp_path):
    path = tmp_path / "a.geojson"
    run(NAW, "hull", "-", "--2d", "-o", path, stdin="0 0\n3 0\n3 2\n0 2\n1 1\n")
    assert "POLYGON ((0 0,3 0,3 2,0 2,0 0))" in run("ogrinfo", "-al", path).stdout


def test_no_triangles_is_still_a_file(tmp_path):
    for name in ("a.geojson", "a.npy"):
        run(NAW, "delaunay", "-", "-o", tmp_path / name)
    assert "Feature Count: 0" in run("ogrinfo", "-al", "-so", tmp_path / "a.geojson").stdout
    assert np.load(tmp_path / "a.npy").shape == (0, 3)
