"""Shapefiles of lines and polygons, as release 0.2 reads them. Never edit this file."""
import struct

import pytest

from samples import geojson, ground, ground_cells, read_grid, square

LINE, POLYGON, LINE_Z, POLYGON_Z = 3, 5, 13, 15


def write_shapefile(path, kind, corners):
    """One shape of one part, and its index."""
    xs, ys, *heights = zip(*corners)
    box = struct.pack("<4d", min(xs), min(ys), max(xs), max(ys))
    shape = struct.pack("<i", kind) + box + struct.pack("<3i", 1, len(corners), 0)
    shape += b"".join(struct.pack("<2d", x, y) for x, y in zip(xs, ys))
    for zs in heights:
        shape += struct.pack(f"<{2 + len(zs)}d", min(zs), max(zs), *zs)

    # Lengths and offsets are in words of two bytes.
    def with_header(body):
        return (struct.pack(">i20xi", 9994, 50 + len(body) // 2) + struct.pack("<2i", 1000, kind)
                + box + bytes(32) + body)

    path.write_bytes(with_header(struct.pack(">2i", 1, len(shape) // 2) + shape))
    path.with_suffix(".shx").write_bytes(with_header(struct.pack(">2i", 50, len(shape) // 2)))


@pytest.mark.parametrize("option, kind, corners", [
    ("--breaklines", LINE, [[0.5, 0.5], [7.5, 0.5]]),
    ("--breaklines", LINE_Z, [[2.5, y, ground(2.5, y) + 1] for y in (0, 8)]),
    ("--lakes", POLYGON, square(2, 6)),
    ("--lakes", POLYGON_Z, square(2, 6, 110)),
    ("--clip", POLYGON, square(1.25, 4.75))])
def test_a_shapefile_does_what_geojson_does(command, folder, option, kind, corners):
    with open("ground.xyz", "a") as points:
        points.write("4.5 0.75 109\n")  # a bump, which a draped line cuts off
    is_line = kind in (LINE, LINE_Z)
    write_shapefile(folder / "shape.shp", kind, corners if is_line else corners[::-1])
    (folder / "shape.geojson").write_text(
        geojson("LineString", corners) if is_line else geojson("Polygon", [corners]))

    def cells(options):
        return read_grid(command(f"raster ground.xyz --cell 1 {options}")[0])

    plain, expected = cells(""), cells(f"{option} shape.geojson")
    assert plain.keys() == ground_cells().keys() and expected != pytest.approx(plain)
    assert cells(f"{option} shape.shp") == pytest.approx(expected)
    (folder / "shape.shx").unlink()
    assert cells(f"{option} shape.shp") == pytest.approx(expected)
