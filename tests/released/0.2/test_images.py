"""The kinds of GeoTIFF that were new in release 0.2. Never edit this file."""
import struct
import zlib
from itertools import accumulate

import pytest

from samples import ground

BITS, COMPRESSION, PREDICTOR, SAMPLE_FORMAT = 258, 259, 317, 339
TILE_WIDTH, TILE_OFFSETS, TILE_SIZES = 322, 324, 325


def whole_number_tags(data):
    """The byte order of a classic TIFF, and its tags that hold one whole number."""
    order = {b"II": "<", b"MM": ">"}[data[:2]]
    version, start = struct.unpack_from(order + "HI", data, 2)
    assert version == 42
    tags = {}
    for entry in range(struct.unpack_from(order + "H", data, start)[0]):
        tag, kind, count, value = struct.unpack_from(order + "HHI4s", data, start + 2 + 12 * entry)
        if count == 1 and kind in (3, 4):
            tags[tag], = struct.unpack_from(order + ("H" if kind == 3 else "I"), value)
    return order, tags


def unpredicted(row, size):
    """The big-endian cells of a row, which has the differences of its bytes, plane after plane."""
    planes = bytes(total % 256 for total in accumulate(row))
    width = len(row) // size
    return b"".join(planes[column::width] for column in range(width))


@pytest.mark.parametrize("compress", ["", "--compress"])
@pytest.mark.parametrize("option, code", [("", "d"), ("--type float64", "d"),
                                          ("--type float32", "f")])
def test_cell_types_and_compression(command, folder, option, code, compress):
    command(f"raster ground.xyz --cell 1 {option} {compress} -o dem.tif")
    data = (folder / "dem.tif").read_bytes()
    order, tags = whole_number_tags(data)
    size = struct.calcsize(code)
    assert (tags[BITS], tags[SAMPLE_FORMAT]) == (8 * size, 3)
    assert (tags.get(COMPRESSION, 1), tags.get(PREDICTOR, 1)) == ((8, 3) if compress else (1, 1))
    tile = data[tags[TILE_OFFSETS]:][:tags[TILE_SIZES]]
    if compress:
        tile, order = zlib.decompress(tile), ">"
    row_size = tags[TILE_WIDTH] * size
    for row in range(8):
        cells = tile[row_size * row:row_size * (row + 1)]
        if compress:
            cells = unpredicted(cells, size)
        assert struct.unpack_from(f"{order}8{code}", cells) == pytest.approx(
            [ground(column + 0.5, 7.5 - row) for column in range(8)])
