"""Prints, as Markdown, the Python package's times beside those of C++, SciPy and matplotlib."""
import math
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal, NamedTuple

import matplotlib.tri
import naw
import numpy as np
import scipy.interpolate
import scipy.spatial
from matplotlib._tri import TriContourGenerator
from numpy.typing import NDArray

from units import format_seconds, three_digits

ROUNDS = 15
# The three rounds in which a peer runs too.
PEER_ROUNDS = (2, 7, 12)
CONTOUR_LEVELS = 70


class Sample(NamedTuple):
    seconds: float
    page_faults: int | None = None


def page_faults() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt


def timed(call: Callable[[], object]) -> Sample:
    naw.release_memory()  # as a new engine would start
    faults_before = page_faults()
    start = time.perf_counter()
    result = call()
    sample = Sample(time.perf_counter() - start, page_faults() - faults_before)
    del result
    return sample


def timed_by_command(command: str, path: Path) -> Sample:
    summary = subprocess.run([command, "delaunay", path, "-o", "/dev/null", "--format", "npy"],
                             check=True, capture_output=True, text=True).stderr
    return Sample(float(re.findall(r"triangulate (\S+) s", summary)[0]))


def print_times(title: str, rows: dict[str, list[Sample]]) -> None:
    medians = {name: sorted(samples)[len(samples) // 2] for name, samples in rows.items()}
    first = next(iter(rows))
    print(f"\n### {title}\n")
    print(f"| Call | Median time (samples) | Over {first} | Page faults |\n|---|--:|--:|--:|")
    for name, (seconds, faults) in medians.items():
        print(f"| {name} | {format_seconds(seconds)} ({len(rows[name])}) "
              f"| {three_digits(seconds / medians[first].seconds)}x "
              f"| {'-' if faults is None else f'{faults:,}'} |")


def compare_delaunay(command: str, points: NDArray[np.float64]) -> None:
    ours, native, theirs = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.npy")
        np.save(path, points)
        for turn in range(ROUNDS):
            ours.append(timed(lambda: naw.Delaunay(points)))
            native.append(timed_by_command(command, path))
            if turn in PEER_ROUNDS:
                theirs.append(timed(lambda: scipy.spatial.Delaunay(points)))
    print_times(f"Delaunay from Python, {len(points):,} uniform points",
                {"`naw.Delaunay`": ours, "C++, as `naw delaunay` times it": native,
                 "`scipy.spatial.Delaunay`": theirs})


def hills(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Smooth values from -1 to 1."""
    values: NDArray[np.float64] = np.sin(points[:, 0] / 20) * np.cos(points[:, 1] / 30)
    return values


def compare_griddata(points: NDArray[np.float64], method: Literal["linear", "cubic"]) -> None:
    """The places are a grid, which suits SciPy: it walks to each place from the one before."""
    values = hills(points)
    line = np.linspace(-250, 250, math.isqrt(len(points)))
    places = tuple(np.meshgrid(line, line))
    ours, theirs, expected = [], [], []
    for turn in range(ROUNDS):
        ours.append(timed(lambda: naw.griddata(points, values, places, method)))
        if turn in PEER_ROUNDS:
            theirs.append(timed(lambda: expected.append(
                scipy.interpolate.griddata(points, values, places, method))))
    print_times(f"{method.capitalize()} griddata, {len(points):,} uniform points "
                f"to a grid of {len(line)**2:,}",
                {"`naw.griddata`": ours, "`scipy.interpolate.griddata`": theirs})
    found = naw.griddata(points, values, places, method)
    print(f"\nFor values from -1 to 1, the greatest difference is "
          f"{np.nanmax(np.abs(found - expected[0])):.1e}. Places that only one of the two takes "
          f"to be outside: {np.count_nonzero(np.isnan(found) != np.isnan(expected[0]))}.")


def length_of(lines: Iterable[NDArray[np.float64]]) -> float:
    return math.fsum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def compare_contours(points: NDArray[np.float64]) -> None:
    """Both trace the same triangles. matplotlib finds neighbours and rim in an untimed run."""
    values = hills(points)
    levels = np.linspace(-1, 1, CONTOUR_LEVELS + 2)[1:-1]
    mesh, serial_mesh = naw.Delaunay(points), naw.Delaunay(points, threads=1)
    triangles = matplotlib.tri.Triangulation(points[:, 0], points[:, 1], mesh.simplices)
    tracer = TriContourGenerator(triangles.get_cpp_triangulation(), values)
    expected = length_of(line for level in levels for line in tracer.create_contour(level)[0])
    ours, serial, theirs = [], [], []
    for turn in range(ROUNDS):
        ours.append(timed(lambda: mesh.contours(values, levels)))
        serial.append(timed(lambda: serial_mesh.contours(values, levels)))
        if turn in PEER_ROUNDS:
            theirs.append(timed(lambda: [tracer.create_contour(level) for level in levels]))
    print_times(f"Contours, {len(points):,} uniform points on smooth hills, {len(levels)} levels",
                {"`mesh.contours`": ours, "`mesh.contours`, one thread": serial,
                 "matplotlib's `TriContourGenerator.create_contour`": theirs})
    lines = [line for _, line in mesh.contours(values, levels)]
    print(f"\nThe {len(lines):,} lines have {sum(map(len, lines)):,} points. The two total lengths "
          f"have a relative difference of {abs(length_of(lines) / expected - 1):.1e}.")


def main(command: str, count: int) -> None:
    points = np.random.default_rng(1).uniform(-250, 250, (count, 2))
    print(f"- SciPy: {scipy.__version__}")
    print(f"- matplotlib: {matplotlib.__version__}")
    compare_delaunay(command, points)
    compare_griddata(points, "linear")
    compare_griddata(points, "cubic")
    compare_contours(points)


if __name__ == "__main__":
    main(sys.argv[1], int(float(sys.argv[2])))
