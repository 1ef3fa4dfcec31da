"""Small inputs at map coordinates, and the rasters that naw makes of them."""
import json
import struct
from collections import namedtuple

import numpy as np

from commands import NAW, run

SQUARE = [(x, y, 7) for x in (0, 30) for y in (0, 20)]
EAST, NORTH = 500_000, 4_000_000
# A plane that rises from 100 in the west to 110 in the east.
SLOPE = [(x, y, 100 + x // 10) for x in range(0, 101, 10) for y in range(0, 101, 10)]

Raster = namedtuple("Raster", "cells warnings")


def las(folder, keys=None, text=None, *, text_id=2112, bit=False, points=SQUARE, scale=(1, 1, 1),
        offset=(0, 0, 0), name="in.las"):
    """LAS 1.4. A key whose value is a float goes among the doubles."""
    records = {text_id: text.encode() + b"\0"} if text else {}
    if keys:
        rows = [(key, 34736, 1, k) if isinstance(value, float) else (key, 0, 1, value)
                for k, (key, value) in enumerate(keys.items())]
        records[34735] = np.array([(1, 1, 0, len(rows)), *rows], "<u2").tobytes()
        records[34736] = np.array(list(keys.values()), "<f8").tobytes()
    extra = b"".join(struct.pack("<2x16sHH32x", b"LASF_Projection", number, len(data)) + data
                     for number, data in records.items())
    header = struct.pack("<4s2xH16xBB68xHIIBH24x6d68xQ120x", b"LASF", 16 * bit, 1, 4, 375,
                         375 + len(extra), len(records), 0, 20, *scale, *offset, len(points))
    (folder / name).write_bytes(header + extra + b"".join(struct.pack("<3i8x", *p) for p in points))
    return folder / name


def tile(folder, name="ground.las", points=SLOPE, code=26915):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    keys = {3072: code} if code else None
    return las(folder, keys, points=points, offset=(EAST, NORTH, 0), name=name)


def placed(points):
    return [[EAST + x, NORTH + y, *z] for x, y, *z in points]


def line(*points, **properties):
    return {"type": "Feature", "properties": properties,
            "geometry": {"type": "LineString", "coordinates": placed(points)}}


def rectangle(west, south, east, north, *z, **properties):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Feature", "properties": properties,
            "geometry": {"type": "Polygon", "coordinates": [placed((*xy, *z) for xy in corners)]}}


def spot(*point, **properties):
    return {"type": "Feature", "properties": properties,
            "geometry": {"type": "Point", "coordinates": placed([point])[0]}}


def geojson(path, *features, code=26915):
    crs = {"crs": {"type": "name", "properties": {"name": f"EPSG:{code}"}}} if code else {}
    path.write_text(json.dumps({"type": "FeatureCollection", **crs, "features": features}))
    return path


def warnings_in(text):
    return "\n".join(each for each in text.splitlines() if "warning" in each)


def raster(*arguments):
    """In cells of 10. The first row is the northernmost."""
    done = run(NAW, "raster", "--cell", "10", *arguments)
    return Raster(np.loadtxt(done.stdout.splitlines()[6:], ndmin=2), warnings_in(done.stderr))


def refusal(*arguments, status=1):
    return run(NAW, "raster", "--cell", "10", *arguments, status=status).stderr


def plane(columns=10, rows=10):
    """The raster of SLOPE."""
    return np.tile(100.5 + np.arange(columns), (rows, 1))
