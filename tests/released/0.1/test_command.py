"""The command lines and output layouts of release 0.1. Never edit this file."""
import ast
import json
import os
import re
import struct
from functools import partial
from xml.etree import ElementTree

import pytest
from pytest import approx

from samples import (FRAME, PYRAMID, PYRAMID_FACES, PYRAMID_TRIANGLES, REPEATS, SLOPE, SLOPE_CELLS,
                     SLOPE_TRIANGLES, SQUARE_TRIANGLES, WINNERS, in_order, las, neighbors_of, ring,
                     run, signed_area, text)

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def naw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, points in dict(slope=SLOPE, pyramid=PYRAMID, repeats=REPEATS).items():
        (tmp_path / f"{name}.xyz").write_text(text(points))
    (tmp_path / "slope.las").write_bytes(las(SLOPE, [2, 2, 2, 2, 9, 5]))
    return partial(run, tmp_path)


def content(path):
    with open(path, encoding="latin-1", newline="") as file:
        return file.read()


def save(path, data):
    with open(path, "wb") as file:
        file.write(data if isinstance(data, bytes) else data.encode())


def numbers(lines, kind=float):
    return [[kind(word) for word in line.split()] for line in lines]


def faces(output):
    assert re.fullmatch(r"(\d+( \d+)*\n)*", output)
    return in_order(numbers(output.splitlines(), int))


def uncounted(rows):
    assert all(row[0] == len(row) - 1 for row in rows)
    return [row[1:] for row in rows]


def rows_in(points, corners):
    return [points.index(list(corner)) for corner in corners]


def read_ply(data):
    header, body = data.encode("latin-1").split(b"end_header\n", 1)
    lines = [" ".join(str(int(word)) if word.isdigit() else word for word in line.split())
             for line in header.decode().splitlines() if not line.startswith("comment")]
    vertices, count = int(lines[2].split()[2]), int(lines[6].split()[2])
    assert lines == ["ply", "format binary_little_endian 1.0", f"element vertex {vertices}",
                     "property double x", "property double y", "property double z",
                     f"element face {count}", "property list uchar int vertex_indices"]
    points = [list(point) for point in struct.iter_unpack("<3d", body[:24 * vertices])]
    body, found = body[24 * vertices:], []
    while body:
        found.append(list(struct.unpack_from(f"<{body[0]}i", body, 1)))
        body = body[1 + 4 * body[0]:]
    assert len(found) == count
    return points, in_order(found)


def read_obj(data):
    def statements(letter):
        return [line[2:] for line in data.splitlines() if line.startswith(letter + " ")]
    return numbers(statements("v")), in_order(
        [row - 1 for row in face] for face in numbers(statements("f"), int))


def read_off(data):
    magic, counts, *lines = data.splitlines()
    vertices, count, edges = map(int, counts.split())
    assert (magic, edges, len(lines)) == ("OFF", 0, vertices + count)
    return numbers(lines[:vertices]), in_order(uncounted(numbers(lines[vertices:], int)))


def read_geojson(data):
    """Each feature's properties and open rings."""
    collection = json.loads(data)
    assert collection["type"] == "FeatureCollection"
    found = []
    for feature in collection["features"]:
        assert (feature["type"], feature["geometry"]["type"]) == ("Feature", "Polygon")
        rings = feature["geometry"]["coordinates"]
        assert all(each[0] == each[-1] for each in rings)
        found.append((feature["properties"], [each[:-1] for each in rings]))
    return found


def read_svg(data):
    picture = ElementTree.fromstring(data)
    assert picture.tag == SVG + "svg"
    return picture, [path.attrib for path in picture.iter(SVG + "path")]


def read_grid(data):
    lines = data.splitlines()
    header = {name: float(value) for name, value in map(str.split, lines[:6])}
    assert list(header) == ["ncols", "nrows", "xllcorner", "yllcorner", "cellsize", "NODATA_value"]
    rows = numbers(lines[6:])
    assert [len(row) for row in rows] == [header["ncols"]] * int(header["nrows"])
    return list(header.values()), sum(rows, [])


def test_version_and_help(naw):
    assert re.match(r"naw \d+\.\d+\.\d+", naw("--version")[0])
    assert "delaunay" in naw("--help")[0] and "delaunay" in naw("-h")[0]
    for command in ("delaunay", "hull", "raster", "outline", "voronoi", "batch", "verify",
                    "generate", "qdelaunay", "qconvex"):
        assert naw(command, "--help")[0] and naw(command, "-h")[0]


@pytest.mark.parametrize("status, line", [
    (1, "delaunay absent.xyz"), (1, "delaunay nan.xyz"), (1, "hull nan.xyz"),
    (1, "delaunay slope.xyz -o slope.xyz/tin.ply"), (1, "raster flat.xy --cell 1"),
    (2, ""), (2, "no-such-command"), (2, "delaunay"), (2, "delaunay slope.xyz --no-such-flag"),
    (2, "delaunay slope.xyz --format no-such-format"), (2, "delaunay slope.xyz --threads many"),
    (2, "raster slope.xyz --cell 0"), (2, "voronoi slope.xyz --box 1"),
    (2, "delaunay slope.xyz --format text -o slope.xyz"), (2, "generate no-such-shape 5"),
    (2, "batch slope.xyz slope.las -o out")])
def test_exit_statuses(naw, status, line):
    save("nan.xyz", text(SLOPE) + "nan 1 1\n")
    save("flat.xy", "0 0\n4 0\n0 4\n")
    output, errors = naw(*line.split(), status=status)
    assert errors and not output
    assert content("slope.xyz") == text(SLOPE)


def test_index_text(naw):
    output = naw("delaunay", "slope.xyz")[0]
    assert faces(output) == SLOPE_TRIANGLES
    assert naw("delaunay", "-", "-o", "-", "--format=text", stdin=text(SLOPE))[0] == output
    for flag, name in (("-o", "tin.txt"), ("--output", "tin")):
        assert naw("delaunay", flag, name, "slope.xyz")[0] == "" and content(name) == output
    for points in ("", "5 5\n", "0 0\n1 1\n2 2\n"):
        assert naw("delaunay", "-", stdin=points)[0] == ""


@pytest.mark.parametrize("line, parts", [
    ("delaunay slope.xyz", ["6 points", "5 triangles"]),
    ("delaunay slope.xyz --max-edge 5", ["6 points", "4 kept"]),
    ("delaunay repeats.xyz", ["6 points", "3 duplicates", "1 triangle"]),
    ("delaunay slope.las --class 2", ["6 points", "2 skipped", "2 triangles"]),
    ("hull pyramid.xyz", ["6 points", "5 corners", "6 triangles", "area 36", "volume 8"]),
    ("hull pyramid.xyz --2d", ["6 points", "4 corners", "area 16", "perimeter 16"]),
    ("raster slope.xyz --cell 2", ["6 points", "6 by 2 cells"]),
    ("outline slope.xyz", ["6 points", "1 polygon", "0 holes"]),
    ("voronoi slope.xyz", ["6 points", "6 cells"]),
    ("verify slope.xyz", ["valid", "6 points", "5 triangles"]),
    ("generate uniform 7", ["7 points"])])
def test_summary_is_one_line_of_counts_and_then_times(naw, line, parts):
    summary = naw(*line.split())[1]
    assert re.search(".*".join(rf"\b{part}\b" for part in parts) + r".*; .*\d s\b", summary)


@pytest.mark.parametrize("command", ["delaunay", "hull", "raster --cell 2", "outline", "voronoi",
                                     "verify", "verify --hull", "batch -o out"])
def test_each_command_takes_the_common_options(naw, command):
    def result(path, options):
        output = naw(*command.split(), path, *options.split())[0]
        if command in ("outline", "voronoi"):
            return in_order(shell for _, (shell,) in read_geojson(output))
        if command.startswith("raster"):
            return read_grid(output)
        return faces(content("out/in.txt") if command.startswith("batch") else output)

    # Both files hold the pyramid, and then a row to skip.
    save("in.las", las(PYRAMID + [[9, 9, 9]], [2, 2, 2, 2, 9, 9, 5]))
    rows = "".join(f"{z};{y};{x}\n".replace(".", ",") for x, y, z in PYRAMID)
    save("in.ply", "7;7;7\nc;b;a\n" + rows + "nan;9;9\n")
    expected = result("in.las", "--class 2,9 --threads 0 --algorithm tiled")
    assert bool(expected) != command.startswith("verify")
    assert expected == result("in.ply", "--input-format text --skip-lines 1 --columns a,b,c "
                                        "--decimal comma --skip-invalid --threads 2")


def test_more_ways_to_read_and_compute(naw):
    assert faces(naw("delaunay", "slope.xyz", "--algorithm", "paper")[0]) == SLOPE_TRIANGLES
    assert faces(naw("hull", "pyramid.xyz", "--algorithm", "paper")[0]) == PYRAMID_TRIANGLES
    assert faces(naw("delaunay", "--class", 2, "--class", 9, "slope.las")[0]) == SQUARE_TRIANGLES
    mirrored = faces(naw("delaunay", "slope.xyz", "--columns", "2,1")[0])
    assert mirrored == in_order(face[::-1] for face in SLOPE_TRIANGLES)
    output = naw("delaunay", "-", "--decimal", "point", "--format", "obj",
                 stdin="0 0\n1,234 0\n0 0.5\n")[0]
    assert read_obj(output)[0] == [[0, 0, 0], [1234, 0, 0], [0, 0.5, 0]]


CORNERS = [[7, 0, 1], [4, 0.5, 2], [0, 4, 3]]
ROWS = text(CORNERS)
NPY_HEADER = b"{'descr': '<f8', 'fortran_order': False, 'shape': (3, 3), }".ljust(117) + b"\n"
INPUTS = {
    "text": "name,z,y,x\n" + "".join(f"p,{z},{y},{x}\n" for x, y, z in CORNERS),
    "las": las(CORNERS, [2, 2, 2]),
    "ply": "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
           "property float z\nend_header\n" + ROWS,
    "pcd": "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 3\nHEIGHT 1\n"
           "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS 3\nDATA ascii\n" + ROWS,
    "npy": b"\x93NUMPY\1\0\x76\0" + NPY_HEADER + struct.pack("<9d", *sum(CORNERS, [])),
    "obj": text(["v", *corner] for corner in CORNERS),
    "off": "OFF\n3 0 0\n" + ROWS,
    "stl": "solid s\nfacet normal 0 0 1\nouter loop\n"
           + text(["vertex", *corner] for corner in CORNERS) + "endloop\nendfacet\nendsolid s\n",
    "pts": "3\n" + ROWS,
    "ptx": "3\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n"
           + text([*corner, 0.5] for corner in CORNERS),
    "qhull": "3 rbox 3\n3\n" + ROWS}


@pytest.mark.parametrize("name", INPUTS)
def test_input_formats(naw, name):
    for path, *options in ([f"in.{name}"], ["in", "--input-format", name]):
        save(path, INPUTS[name])
        assert read_obj(naw("delaunay", path, "--format", "obj", *options)[0])[0] == CORNERS


def written(naw, name, *arguments):
    """The output in one format, which --format and the extension must agree on."""
    naw(*arguments, "-o", f"out.{name}")
    output = naw(*arguments, "--format", name)[0]
    assert content(f"out.{name}") == output
    return output


@pytest.mark.parametrize("name, read", [("ply", read_ply), ("obj", read_obj), ("off", read_off)])
def test_meshes_have_every_row_as_a_vertex(naw, name, read):
    assert read(written(naw, name, "delaunay", "slope.xyz")) == (SLOPE, SLOPE_TRIANGLES)
    output = naw("hull", "pyramid.xyz", "--polygons", "--format", name)[0]
    assert read(output) == (PYRAMID, PYRAMID_FACES)
    output = naw("delaunay", "slope.las", "--class", "2,9", "--format", name)[0]
    assert read(output) == (SLOPE[:5] + SLOPE[:1], SQUARE_TRIANGLES)


def test_stl(naw):
    data = written(naw, "stl", "delaunay", "slope.xyz").encode("latin-1")
    assert not data.startswith(b"solid") and struct.unpack_from("<I", data, 80) == (5,)
    binary = list(struct.iter_unpack("<12f2x", data[84:]))
    output = naw("delaunay", "slope.xyz", "--format", "stl-ascii")[0]
    facet = (r"facet normal (.+)\s+outer loop\s+" + r"vertex (.+)\s+" * 3
             + r"endloop\s+endfacet\s+")
    assert re.fullmatch(rf"solid.*\s+(?:{facet})+endsolid.*\n", output)
    for facets in (binary, numbers(map(" ".join, re.findall(facet, output)))):
        assert in_order(rows_in(SLOPE, (f[3:6], f[6:9], f[9:])) for f in facets) == SLOPE_TRIANGLES
        for each in facets:
            assert list(each[:3]) == approx([part / 6 ** 0.5 for part in (-1, -2, 1)])


def test_npy(naw):
    data = written(naw, "npy", "delaunay", "slope.xyz").encode("latin-1")
    assert data.startswith(b"\x93NUMPY\1\0")
    end = 10 + struct.unpack_from("<H", data, 8)[0]
    header = ast.literal_eval(data[10:end].decode())
    assert header == {"descr": "<i4", "fortran_order": False, "shape": (5, 3)}
    assert in_order(struct.iter_unpack("<3i", data[end:])) == SLOPE_TRIANGLES


def test_the_papers_triangle_file(naw):
    first, *lines = written(naw, "naw", "delaunay", "slope.xyz").splitlines()
    assert first.split()[:2] == ["5", "6"]
    rows = [[number - 1 for number in row] for row in numbers(lines, int)]
    triangles = [row[:3] for row in rows]
    assert in_order(triangles) == SLOPE_TRIANGLES
    assert [row[3:][::-1] for row in rows] == neighbors_of(triangles)


def test_geojson_mesh(naw):
    features = read_geojson(written(naw, "geojson", "delaunay", "slope.xyz"))
    assert [properties["face"] for properties, _ in features] == [0, 1, 2, 3, 4]
    assert in_order(rows_in(SLOPE, shell) for _, (shell,) in features) == SLOPE_TRIANGLES
    output = naw("delaunay", "-", "--format", "geojson", stdin="0 0\n4 0\n0 4\n")[0]
    assert ring(read_geojson(output)[0][1][0]) == [[0, 0], [4, 0], [0, 4]]


@pytest.mark.parametrize("command", ["delaunay", "hull", "outline", "voronoi"])
def test_svg(naw, command):
    picture, paths = read_svg(written(naw, "svg", command, "slope.xyz"))
    assert 1000 <= float(picture.get("width")) < 1200 and float(picture.get("height")) < 600
    assert paths and all(path["d"] for path in paths)


@pytest.mark.parametrize("limit", ["--max-edge=5", "--max-radius=3"])
def test_trimming(naw, limit):
    assert faces(naw("delaunay", "slope.xyz", limit)[0]) == SQUARE_TRIANGLES
    cells = read_grid(naw("raster", "slope.xyz", "--cell", 2, limit)[0])[1]
    assert cells == approx([7, 9] + [-9999] * 4 + [3, 5] + [-9999] * 4)
    (_, (shell,)), = read_geojson(naw("outline", "slope.xyz", limit)[0])
    assert ring(shell) == [[0, 0], [4, 0], [4, 4], [0, 4]]
    naw("batch", "slope.xyz", "-o", "out", limit)
    assert faces(content("out/slope.txt")) == SQUARE_TRIANGLES


@pytest.mark.parametrize("rule", [None, *WINNERS])
def test_duplicates(naw, rule):
    arguments = ["repeats.xyz", "--duplicates", rule] if rule else ["repeats.xyz"]
    height = WINNERS[rule or "first"]
    output = naw("delaunay", *arguments, "--format", "obj")[0]
    assert read_obj(output) == ([[0, 0, height]] + REPEATS[1:], [[0, 1, 2]])
    assert read_grid(naw("raster", *arguments, "--cell", 2)[0])[1][2] == approx(height / 2)
    naw("batch", *arguments, "--format", "obj", "-o", "out")
    assert content("out/repeats.obj") == output


def test_hull(naw):
    naw("hull", "pyramid.xyz", "--output", "hull.txt")
    assert faces(content("hull.txt")) == PYRAMID_TRIANGLES
    assert faces(naw("hull", "pyramid.xyz", "--polygons")[0]) == PYRAMID_FACES
    assert faces(naw("hull", "pyramid.xyz", "--2d")[0]) == [[0, 1, 2, 3]]
    assert naw("hull", "slope.xyz")[0] == ""
    assert faces(naw("hull", "slope.xyz", "--polygons")[0]) == [[0, 1, 5, 2, 3]]


def test_ascii_grid(naw):
    header, cells = read_grid(written(naw, "asc", "raster", "slope.xyz", "--cell", 2))
    assert header == [6, 2, 0, 0, 2, -9999] and cells == approx(SLOPE_CELLS)
    naw("raster", "-", "--cell", 0.5, "--output", "moved.asc",
        stdin=text([x - 99.75, y + 50.25, z] for x, y, z in SLOPE))
    assert read_grid(content("moved.asc"))[0] == [25, 9, -100, 50, 0.5, -9999]


def test_outline(naw):
    (_, (shell,)), = read_geojson(written(naw, "geojson", "outline", "slope.xyz"))
    assert ring(shell) == [[0, 0], [4, 0], [12, 2], [4, 4], [0, 4]]
    naw("outline", "-", "--max-edge", 1.5, "--output", "frame.geojson", stdin=text(FRAME))
    (_, rings), = read_geojson(content("frame.geojson"))
    assert list(map(signed_area, rings)) == [16, -2]


def test_voronoi(naw):
    cells = read_geojson(written(naw, "geojson", "voronoi", "slope.xyz", "--box", "0,0,4,4"))
    areas = {0: 2, 1: 2, 2: 2, 3: 2, 4: 8}
    assert {cell["row"]: cell["area"] for cell, _ in cells} == approx(areas)
    assert {cell["row"]: signed_area(shell) for cell, (shell,) in cells} == approx(areas)
    naw("voronoi", "slope.xyz", "--box=0,0,4,4", "--output", "cells.svg")
    paths = [path for path in read_svg(content("cells.svg"))[1] if "data-row" in path]
    assert {float(path["data-row"]): float(path["data-area"]) for path in paths} == approx(areas)
    for options, area in (([], 48), (["--box", "-1,-1,1,1"], 4)):
        cells = read_geojson(naw("voronoi", "slope.xyz", *options)[0])
        assert sum(cell["area"] for cell, _ in cells) == approx(area)


@pytest.mark.parametrize("name", ["text", "ply", "obj", "off", "stl", "stl-ascii", "npy", "geojson",
                                  "naw", "svg"])
def test_batch_names_and_bytes(naw, name):
    save("tile.1.xyz", text(SLOPE))
    naw("batch", "tile.1.xyz", "--output", "new/out", "--format", name)
    extension = {"text": "txt", "stl-ascii": "stl"}.get(name, name)
    output = naw("delaunay", "slope.xyz", "--format", name)[0]
    assert content(f"new/out/tile.1.{extension}") == output


def test_batch_report(naw):
    os.makedirs("tiles/deeper")
    for name in ("b.xyz", ".hidden.xyz", "old.jsonl", "deeper/d.xyz"):
        save(f"tiles/{name}", text(SLOPE))
    save("tiles/a.xy", "0 0\n1 1\n2 2\n")
    naw("batch", "tiles", "absent.xyz", "slope.las", "-o", "out", "--report", "log.jsonl", status=1)
    assert sorted(os.listdir("out")) == ["a.txt", "b.txt", "slope.txt"]
    lines = content("log.jsonl").splitlines()
    records = {record["input"]: record for record in map(json.loads, lines)}
    assert len(lines) == 4
    assert records["tiles/a.xy"].items() >= dict(
        output="out/a.txt", status="ok", points=3, skipped=0, triangles=0, dimension=1,
        axes=2).items()
    assert records["tiles/b.xyz"].items() >= dict(triangles=5, dimension=2, axes=3).items()
    assert records["slope.las"]["compute_s"] >= 0
    failed = records["absent.xyz"]
    assert (failed["output"], failed["status"]) == ("out/absent.txt", "failed") and failed["error"]


def test_batch_of_hulls(naw):
    name = os.fsdecode(b'odd "\xff.xyz')
    save(name, text(PYRAMID) + "nan 0 0\n")
    output = naw("batch", name, "-o", "out", "--hull", "--skip-invalid", "--report", "-")[0]
    record = json.loads(output)
    assert record.items() >= dict(input=name, points=7, skipped=1, triangles=6, dimension=3).items()
    assert (record["area"], record["volume"]) == approx((36, 8))
    assert faces(content(record["output"])) == PYRAMID_TRIANGLES


def test_verify(naw):
    save("right.txt", text(SLOPE_TRIANGLES))
    assert naw("verify", "slope.xyz", "right.txt")[0] == ""
    assert naw("verify", "-", "right.txt", stdin=text(SLOPE))[0] == ""
    assert naw("verify", "slope.xyz", "-", stdin=text(SQUARE_TRIANGLES), status=1)[1]
    assert naw("verify", "--hull", "pyramid.xyz", "-", stdin=text(PYRAMID_TRIANGLES))[0] == ""
    assert naw("verify", "pyramid.xyz", "right.txt", "--hull", status=1)[1]


def test_generate(naw):
    for width, shapes in ((2, "uniform gaussian clusters grid scanlines outlier circle parabola "
                              "cross"),
                          (3, "terrain cube ball sphere rings helix arcs moment skin")):
        for shape in shapes.split():
            assert list(map(len, numbers(naw("generate", shape, 9)[0].splitlines()))) == [width] * 9
    points = naw("generate", "uniform", 5)[0]
    assert naw("generate", "uniform", 5, "--seed", 2, "--output", "-")[0] not in ("", points)
    for name in ("p.txt", "p.xyz", "p.xy", "p.asc", "p.dat", "p"):
        naw("generate", "uniform", 5, "--seed", 1, "-o", name)
        assert content(name) == points


PLAN = [point[:2] for point in SLOPE]


def qhull_input(points):
    return f"{len(points[0])}\n{len(points)}\n{text(points)}"


def qhull(naw, line, points):
    return numbers(naw(*line.split(), stdin=qhull_input(points))[0].splitlines())


def listed(rows):
    assert rows[0] == [len(rows) - 1]
    return rows[1:]


def test_qdelaunay_layouts(naw):
    assert in_order(listed(qhull(naw, "qdelaunay i", PLAN))) == SLOPE_TRIANGLES
    both = qhull(naw, "qdelaunay Fv Fn", PLAN)
    vertices = uncounted(listed(both[:6]))
    assert sorted(map(sorted, vertices)) == sorted(map(sorted, SLOPE_TRIANGLES))
    assert uncounted(listed(both[6:])) == neighbors_of(vertices)
    assert ring(listed(qhull(naw, "qdelaunay Fx", PLAN))) == [[0], [1], [5], [2], [3]]
    assert qhull(naw, "qdelaunay FS", PLAN) == [[0], approx([2, 32, 0])]
    lifted = [approx([x, y, (x * x + y * y) / 148 * 12]) for x, y in PLAN]
    assert qhull(naw, "qdelaunay p", PLAN) == [[3], [6], *lifted]
    rows = qhull(naw, "qdelaunay o", PLAN)
    assert rows[0] == [3] and rows[1][:2] == [6, 5] and len(rows[1]) == 3 and rows[2:8] == lifted
    assert in_order(uncounted(rows[8:])) == SLOPE_TRIANGLES


def test_qconvex_layouts(naw):
    clockwise = in_order(face[::-1] for face in PYRAMID_FACES)
    assert in_order(listed(qhull(naw, "qconvex i", PYRAMID))) == clockwise
    rows = qhull(naw, "qconvex o", PYRAMID)
    assert rows[:8] == [[3], [6, 5, 8], *PYRAMID] and in_order(uncounted(rows[8:])) == clockwise
    rows = qhull(naw, "qconvex p", PYRAMID)
    assert rows[0] == [3] and sorted(listed(rows[1:])) == sorted(PYRAMID[:5])
    rows = qhull(naw, "qconvex n", PYRAMID)
    assert rows[0] == [4]
    assert sorted([round(value, 9) for value in row] for row in listed(rows[1:])) == [
        [-0.6, 0, 0.8, 0], [0, -0.6, 0.8, 0], [0, 0, -1, 0], [0, 0.6, 0.8, -2.4],
        [0.6, 0, 0.8, -2.4]]
    both = qhull(naw, "qconvex Qt Fv Fn", PYRAMID)
    assert uncounted(listed(both[7:])) == neighbors_of(uncounted(listed(both[:7])))
    assert sorted(listed(qhull(naw, "qconvex Fx", PYRAMID))) == [[0], [1], [2], [3], [4]]
    assert qhull(naw, "qconvex FS", PYRAMID) == [[0], approx([2, 36, 8])]


def test_qconvex_in_the_plane(naw):
    assert sorted(listed(qhull(naw, "qconvex i", PLAN[:5]))) == [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert ring(listed(qhull(naw, "qconvex Fx", PLAN[:5]))) == [[0], [1], [2], [3]]
    assert qhull(naw, "qconvex FS", PLAN[:5]) == [[0], approx([2, 16, 16])]
    rows = qhull(naw, "qconvex n", PLAN[:5])
    assert rows[0] == [3]
    assert sorted(listed(rows[1:])) == [[-1, 0, 0], [0, -1, 0], [0, 1, -4], [1, 0, -4]]


def test_qhull_options(naw, tmp_path):
    assert in_order(listed(qhull(naw, "qdelaunay i Pp Qz Qbb Qc Q12", PLAN[:4]))) == [[0, 1, 2, 3]]
    for option in ("Qt", "QJ", "-Qt"):
        triangles = listed(qhull(naw, f"qdelaunay {option} i", PLAN[:4]))
        assert in_order(triangles) == [[0, 1, 3], [1, 2, 3]]
    save("in.txt", qhull_input(PLAN))
    for name in ("qdelaunay", "qconvex"):
        assert naw(name, "Qt i", "TI", "in.txt", "TO", "out.txt")[0] == ""
        (tmp_path / name).symlink_to(os.environ["NAW_COMMAND"])
        output = naw("Qt", "i", stdin=qhull_input(PLAN), program=tmp_path / name)[0]
        assert output.startswith("5\n") and output == content("out.txt")


def test_qhull_summaries_and_statuses(naw):
    def facts(summary):
        return {name: float(value) for name, value in re.findall(r"(?m)^  (.+): +(\S+)$", summary)}

    output = naw("qdelaunay", "FA", stdin=qhull_input(PLAN))[0]
    assert "Delaunay triangulation by the convex hull of 6 points in 3-d:" in output
    assert facts(output).items() >= {"Number of input sites": 6, "Number of Delaunay regions": 5,
                                     "Total facet area": 32}.items()
    output, errors = naw("qconvex", "s", "FA", stdin=qhull_input(PYRAMID))
    assert output == "" and "Convex hull of 6 points in 3-d:" in errors
    assert facts(errors).items() >= {
        "Number of vertices": 5, "Number of facets": 5, "Number of non-simplicial facets": 1,
        "Approximate facet area": 36, "Approximate volume": 8}.items()
    assert naw("qdelaunay", "i", stdin="2\n4\n0 0\n1 1\n2 2\n3 3\n", status=1)[1]
    assert naw("qconvex", "i", "TI", "absent.txt", status=1)[1]
    assert naw("qconvex", "i", stdin=qhull_input(SLOPE), status=2)[1]
