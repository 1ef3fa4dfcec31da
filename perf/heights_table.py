"""usage: heights_table.py BIN_FOLDER WORK_FOLDER POINTS MEMORY_LIMIT

Prints the table of heights above the ground and of canopies, against a terrain model.
"""
import math
import struct
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from processes import in_turns
from surveys import UNLIMITED, Survey, require_same_output
from units import three_digits

POINTS_PER_SQUARE_METRE = 8
GROUND_SHARE = 1 / 5
# Where a LAS header says that its points start, and where a record of format 0 has its class.
POINTS_START_AT, RECORD_SIZE, CLASS_AT = 96, 20, 15
UNCLASSIFIED, GROUND = 1, 2


def thin_the_ground(tile: Path) -> None:
    """Leaves an evenly spread fifth of the tile's points in the ground class."""
    data = bytearray(tile.read_bytes())
    first = struct.unpack_from("<I", data, POINTS_START_AT)[0] + CLASS_AT
    classes = data[first::RECORD_SIZE]
    ground = 0
    for row, kind in enumerate(classes):
        if kind == GROUND and ground < GROUND_SHARE * row:
            ground += 1
        elif kind == GROUND:
            classes[row] = UNCLASSIFIED
    data[first::RECORD_SIZE] = classes
    tile.write_bytes(data)


def main(survey: Survey, limit: str) -> None:
    tiles = survey.las()
    # In other processes, since a child's peak memory starts from its parent's.
    with ProcessPoolExecutor() as pool:
        list(pool.map(thin_the_ground, tiles.iterdir()))
    cell = "--cell", f"{1 / math.sqrt(POINTS_PER_SQUARE_METRE * GROUND_SHARE):.2f}"
    whole, parts = (("--memory-limit", memory) for memory in (UNLIMITED, limit))
    runs = {
        "`raster --class 2`": survey.run("raster", tiles, "a.tif", "--class", "2", *cell, *whole),
        "`heights`": survey.run("heights", tiles, "a.npy", *whole),
        f"`heights`, under {limit}": survey.run("heights", tiles, "b.npy", *parts),
        "`raster --above-ground`":
            survey.run("raster", tiles, "b.tif", "--above-ground", *cell, *whole),
        "`raster --pit-free 5 --max-edge 2`":
            survey.run("raster", tiles, "c.tif", "--pit-free", "5", "--max-edge", "2", *cell,
                       *whole)}
    samples = in_turns(*runs.values())
    require_same_output(runs["`heights`"], runs[f"`heights`, under {limit}"])
    print(f"### From {survey.points:,} points of LAS with a fifth on the ground, and a cell for "
          "each of those\n")
    print("| Command | Time | Peak | Over the terrain model's |\n|---|--:|--:|--:|")
    for title, sample in zip(runs, samples):
        print(f"| {title} | {sample.time()} | {sample.peak()} "
              f"| {three_digits(sample.seconds / samples[0].seconds)}x |")


if __name__ == "__main__":
    main(Survey(Path(sys.argv[1]), Path(sys.argv[2]), int(float(sys.argv[3]))), sys.argv[4])
