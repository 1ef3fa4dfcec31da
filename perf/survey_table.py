"""usage: survey_table.py BIN_FOLDER WORK_FOLDER SMALL LARGE

Prints the tables of surveys in parts, for `naw generate survey` of SMALL and LARGE points. Each
figure is of a whole process, and the contenders take turns.
"""
import filecmp
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 3
LIMIT = ["--memory-limit", "256M"]
RASTER = ["--cell", "0.5"]
PRODUCTS = {"raster": (RASTER, "tif"), "delaunay": (list[str](), "ply"),
            "hull": (["--compact"], "ply")}
Command = list[str | Path]
Sample = tuple[float, float]


def measure(command: Command, output: Path) -> Sample:
    """The seconds, and the peak of resident memory in MiB, mapped files included."""
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    child = subprocess.Popen([*command, "-o", output], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def in_turns(*runs: tuple[Command, Path]) -> list[Sample]:
    """For each, the median time and the greatest peak."""
    rounds = [[measure(*run) for run in runs] for _ in range(ROUNDS)]
    return [(statistics.median(seconds for seconds, _ in samples), max(peak for _, peak in samples))
            for samples in zip(*rounds)]


def generate(binaries: Path, folder: Path, count: int, as_laz: bool) -> Path:
    subprocess.run([binaries / "naw", "generate", "survey", str(count), "-o", folder], check=True,
                   stderr=subprocess.DEVNULL)
    for tile in sorted(folder.iterdir()) if as_laz else []:
        with tile.open("rb") as las, tile.with_suffix(".laz").open("wb") as laz:
            subprocess.run([binaries / "naw-laz"], stdin=las, stdout=laz, check=True)
        tile.unlink()
    return folder


def against_memory(binaries: Path, work: Path, count: int) -> None:
    tiles = generate(binaries, work / "las", count, False)
    print(f"\n### {count:,} points of LAS\n\n| Product | In memory | Peak | Under 256M | Peak | "
          "Ratio |\n|---|--:|--:|--:|--:|--:|")
    for product, (options, kind) in PRODUCTS.items():
        command: Command = [binaries / "naw", product, tiles, *options, "--scratch", work]
        whole, parts = in_turns(([*command, "--memory-limit", "1T"], work / f"whole.{kind}"),
                                ([*command, *LIMIT], work / f"parts.{kind}"))
        if kind == "tif" and not filecmp.cmp(work / "whole.tif", work / "parts.tif", False):
            sys.exit("the rasters differ")
        print(f"| `{product}`, as `{kind}` | {whole[0]:.2f} s | {whole[1]:,.0f} MiB "
              f"| {parts[0]:.2f} s | {parts[1]:.0f} MiB | {parts[0] / whole[0]:.2f}x |")
    shutil.rmtree(tiles)


def growth(binaries: Path, work: Path, counts: list[int]) -> None:
    command: Command = [binaries / "naw", "raster", *RASTER, *LIMIT, "--scratch", work]
    surveys = [generate(binaries, work / str(count), count, True) for count in counts]
    samples = in_turns(*[([*command, tiles], work / "parts.tif") for tiles in surveys])
    print("\n### From LAZ to GeoTIFF, under 256M\n\n| Points | Time | Against the first | Peak | "
          "Points a second |\n|--:|--:|--:|--:|--:|")
    for count, (seconds, peak) in zip(counts, samples):
        print(f"| {count:,} | {seconds:.1f} s | {seconds / samples[0][0]:.1f}x | {peak:.0f} MiB "
              f"| {count / seconds:,.0f} |")


def main(binaries: str, work: str, small: str, large: str) -> None:
    against_memory(Path(binaries), Path(work), int(float(small)))
    growth(Path(binaries), Path(work), [int(float(large)) // 10, int(float(large))])


main(*sys.argv[1:])
