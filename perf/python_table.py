"""Prints, as Markdown, the Python package's time beside the C++ call's and SciPy's."""
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import naw
import numpy as np
import scipy.spatial

ROUNDS = 15


def timed(call: Callable[[], object]) -> float:
    naw.release_memory()  # as a new engine would start
    start = time.perf_counter()
    result = call()
    seconds = time.perf_counter() - start
    del result
    return seconds


def timed_by_command(command: str, path: Path) -> float:
    summary = subprocess.run([command, "delaunay", path, "-o", "/dev/null", "--format", "npy"],
                             check=True, capture_output=True, text=True).stderr
    return float(re.findall(r"triangulate (\S+) s", summary)[0])


def main(command: str, count: int) -> None:
    points = np.random.default_rng(1).uniform(-250, 250, (count, 2))
    ours, native, theirs = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.npy")
        np.save(path, points)
        for turn in range(ROUNDS):
            ours.append(timed(lambda: naw.Delaunay(points)))
            native.append(timed_by_command(command, path))
            if turn == ROUNDS // 2:
                theirs.append(timed(lambda: scipy.spatial.Delaunay(points)))
    print(f"- SciPy: {scipy.__version__}\n\n### Delaunay from Python, {count:,} uniform points\n")
    print("| Call | Median time (samples) | Over `naw.Delaunay` |\n| --- | ---: | ---: |")
    for name, times in (("`naw.Delaunay`", ours), ("C++, as `naw delaunay` times it", native),
                        ("`scipy.spatial.Delaunay`", theirs)):
        median = statistics.median(times)
        print(f"| {name} | {median:.3f} s ({len(times)}) "
              f"| {median / statistics.median(ours):.2f}x |")


if __name__ == "__main__":
    main(sys.argv[1], int(float(sys.argv[2])))
