"""The GeoTIFF and PNG rasters of release 0.1. Never edit this file."""
import struct
import zlib

import pytest

from samples import SLOPE, SLOPE_CELLS, las, run

WAYS = [("out.{}", []), ("out", ["--format={}"])]


def raster(folder, name, path, options):
    (folder / "slope.las").write_bytes(las(SLOPE, [2] * 6))
    run(folder, "raster", "slope.las", "--cell", 2, "-o", path.format(name),
        *(option.format(name) for option in options))
    return (folder / path.format(name)).read_bytes()


def tiff_tags(data):
    """Of TIFF or BigTIFF, in either byte order."""
    order = {b"II": "<", b"MM": ">"}[data[:2]]

    def read(kind, at, count=1):
        return struct.unpack_from(f"{order}{count}{kind}", data, at)

    word, counter = {42: "IH", 43: "QQ"}[read("H", 2)[0]]
    size = struct.calcsize(order + word)
    start, = read(word, size)
    tags = {}
    for entry in range(read(counter, start)[0]):
        at = start + struct.calcsize(order + counter) + entry * (4 + 2 * size)
        (tag, code), (count,) = read("H", at, 2), read(word, at + 4)
        kind = {2: "s", 3: "H", 4: "I", 12: "d", 16: "Q"}.get(code, "B")
        at += 4 + size
        in_place = count * struct.calcsize(order + kind) <= size
        tags[tag] = read(kind, at if in_place else read(word, at)[0], count)
    return order, tags


@pytest.mark.parametrize("name", ["tif", "tiff"])
@pytest.mark.parametrize("path, options", WAYS)
def test_geotiff(tmp_path, name, path, options):
    data = raster(tmp_path, name, path, options)
    order, tags = tiff_tags(data)
    assert (tags[256], tags[257]) == ((6,), (2,))
    # One uncompressed band of doubles.
    assert (tags.get(277, (1,)), tags.get(259, (1,)), tags[258], tags[339]) == (
        (1,), (1,), (64,), (3,))
    assert tags[33550][:2] == (2, 2) and tags[33922] == (0, 0, 0, 0, 4, 0)
    assert float(tags[42113][0].rstrip(b"\0")) == -9999
    assert (3072, 0, 1, 32633) in [tags[34735][k:k + 4] for k in range(4, len(tags[34735]), 4)]
    # The cells are in one tile, or in strips.
    starts, width, height = (tags[324], *tags[322], *tags[323]) if 324 in tags else (
        tags[273], 6, *tags.get(278, (2,)))
    cells = [cell for row in range(2) for cell in struct.unpack_from(
        order + "6d", data, starts[row // height] + 8 * width * (row % height))]
    assert cells == pytest.approx(SLOPE_CELLS)


def unfiltered(data, width, step):
    rows = [[0] * (step + width)]
    for start in range(0, len(data), 1 + width):
        row, above = [0] * step, rows[-1]
        for k, byte in enumerate(data[start + 1:start + 1 + width]):
            left, up, corner = row[k], above[k + step], above[k]
            paeth = min((left, up, corner), key=lambda near: abs(left + up - corner - near))
            row.append((byte + (0, left, up, (left + up) // 2, paeth)[data[start]]) % 256)
        rows.append(row)
    return [byte for row in rows[1:] for byte in row[step:]]


@pytest.mark.parametrize("path, options", WAYS)
def test_hillshade_is_grey_and_clear_where_there_is_no_data(tmp_path, path, options):
    data = raster(tmp_path, "png", path, options)
    assert data.startswith(b"\x89PNG\r\n\x1a\n")
    assert struct.unpack_from(">IIBB", data, 16) == (6, 2, 8, 4)
    at, packed = 8, b""
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8:at + 8 + size] if kind == b"IDAT" else b""
        at += 12 + size
    alpha = unfiltered(zlib.decompress(packed), 12, 2)[1::2]
    assert alpha == [0 if cell == -9999 else 255 for cell in SLOPE_CELLS]
