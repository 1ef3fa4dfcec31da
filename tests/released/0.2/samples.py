"""Tiny inputs with known results, and ways to compare that ignore what is not promised."""
import json
import os
import struct
import subprocess
from pathlib import Path

# A square, its centre and a far point on the plane z = x + 2y, and a spike.
TILE = [[0, 0, 0], [4, 0, 4], [4, 4, 12], [0, 4, 8], [2, 2, 6], [12, 2, 16], [2, 1, 40]]
# Each row's class, return number, number of returns and withheld flag.
TILE_FIELDS = [(2, 1, 1, 0)] * 4 + [(9, 1, 2, 0), (5, 2, 2, 0), (2, 1, 1, 1)]
# Holds that tile as LAZ: pointwise.laz in point format 0 with the keys, and layered.laz in point
# format 6 with the text.
TILES = Path(__file__).resolve().parent / "tiles"
GEO_KEYS = (1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633)
WKT = ('PROJCS["WGS 84 / UTM zone 33N",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,'
       '298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],'
       'PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],'
       'PARAMETER["central_meridian",15],PARAMETER["scale_factor",0.9996],'
       'PARAMETER["false_easting",500000],PARAMETER["false_northing",0],UNIT["metre",1],'
       'AUTHORITY["EPSG","32633"]]')

# Two summits and two saddles. The Delaunay diagonal joins the saddles, rows 2 and 3.
KITE = [[0, 2, 20], [8, 2, 20], [4, 0, 12], [4, 4, 12]]
VALLEY_TRIANGLES = [[0, 2, 3], [1, 3, 2]]
RIDGE_TRIANGLES = [[0, 1, 3], [0, 2, 1]]
# With both diagonals, which cross at row 4.
CROSSED_TRIANGLES = [[0, 2, 4], [0, 4, 3], [1, 3, 4], [1, 4, 2]]

# A polygon of area 10, in a hull of area 16.
NOTCH = [[0, 0], [4, 0], [4, 4], [2, 1], [0, 4]]
NOTCH_RING = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]
NOTCH_TRIANGLES = [[0, 1, 3], [0, 3, 4], [1, 2, 3]]

# The corners of a square, and its centre.
QUINCUNX = [[0, 0], [4, 0], [4, 4], [0, 4], [2, 2]]


def ground(x, y):
    return 100 + x + 2 * y


GROUND = [[x, y, ground(x, y)] for x in range(9) for y in range(9)]


def ring(corners):
    """From the least corner, since where a face starts is not promised."""
    corners = list(corners)
    start = corners.index(min(corners))
    return corners[start:] + corners[:start]


def in_order(faces):
    return sorted(map(ring, faces))


def signed_area(corners):
    corners = list(corners)
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(corners, corners[1:] + corners[:1])) / 2


def text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def square(low, high, *z):
    """A closed, counter-clockwise ring."""
    return [[x, y, *z] for x, y in [(low, low), (high, low), (high, high), (low, high), (low, low)]]


def geojson(kind, *shapes):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {}, "geometry": {"type": kind, "coordinates": shape}}
        for shape in shapes]})


def las(points=TILE, fields=TILE_FIELDS, keys=GEO_KEYS):
    """LAS 1.2 in point format 0, by default in UTM zone 33 north."""
    record = struct.pack(f"<H16sHH32x{len(keys)}H", 0, b"LASF_Projection", 34735, 2 * len(keys),
                         *keys)
    limits = [pick(axis) for axis in zip(*points) for pick in (max, min)]
    header = struct.pack("<4s20xBB68xHIIBHI20x12d", b"LASF", 1, 2, 227, 227 + len(record), 1, 0, 20,
                         len(points), 0.5, 0.5, 0.5, 0, 0, 0, *limits)
    return header + record + b"".join(
        struct.pack("<3i2xBB4x", *(2 * value for value in point), number | returns << 3,
                    kind | withheld << 7)
        for point, (kind, number, returns, withheld) in zip(points, fields))


def write_inputs(folder):
    files = {"ground.xyz": text(GROUND), "kite.xyz": text(KITE), "notch.xy": text(NOTCH),
             "ring.txt": text(NOTCH_RING), "diagonals.txt": "0 1\n2 3\n",
             "ridge.geojson": geojson("LineString", [[0, 2], [8, 2]]),
             "lake.geojson": geojson("Polygon", [square(2, 6)]),
             "site.geojson": geojson("Polygon", [square(1.25, 4.75)])}
    for name, content in files.items():
        (folder / name).write_text(content)
    (folder / "tile.las").write_bytes(las())


def faces(output):
    """Of index text."""
    return in_order([int(word) for word in line.split()] for line in output.splitlines())


def read_obj(output):
    lines = [line.split() for line in output.splitlines() if line]
    return ([[float(word) for word in words[1:]] for words in lines if words[0] == "v"],
            in_order([int(word) - 1 for word in words[1:]] for words in lines if words[0] == "f"))


def read_grid(output):
    """The cells of an ASCII grid that have data, by the x and y of their centres."""
    lines = [line.split() for line in output.splitlines()]
    header = {name.lower(): float(value) for name, value in lines[:6]}
    assert [len(row) for row in lines[6:]] == [header["ncols"]] * int(header["nrows"])
    west, south, cell = header["xllcorner"], header["yllcorner"], header["cellsize"]
    return {(west + (column + 0.5) * cell, south + (row + 0.5) * cell): float(word)
            for row, words in enumerate(reversed(lines[6:])) for column, word in enumerate(words)
            if float(word) != -9999}


def ground_cells(first=0, last=7):
    """What read_grid gives for a square of the ground's cells of 1."""
    centres = [k + 0.5 for k in range(first, last + 1)]
    return {(x, y): ground(x, y) for x in centres for y in centres}


def areas(output):
    """Of each polygon in GeoJSON, without its holes."""
    return [sum(map(signed_area, feature["geometry"]["coordinates"]))
            for feature in json.loads(output)["features"]]


def run(folder, line, stdin="", status=0):
    """Runs the command in `folder` and checks its exit status. Gives its output and its errors."""
    done = subprocess.run([os.environ["NAW_COMMAND"], *line.split()], cwd=folder,
                          input=stdin.encode(), capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
