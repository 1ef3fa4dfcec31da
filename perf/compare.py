"""Times the working tree's library in turns with that of COMMIT, and fails if their results differ.

A row is WORK:SHAPE:POINTS:THREADS, such as hull:ball:1e6:2. THREADS may be 0, for every core.
Without rows, a set that covers every work and 10 to 10^7 points takes a few minutes.

  delaunay, hull     one call; from 10^5 points up, on a new engine
  small-pages        Delaunay on a new engine, without huge pages
  batch              one delaunay_batch of sets of POINTS each, 200,000 points in all
  constrained        Delaunay with segments; its shapes are breaklines and contours
  rasterise, locate, voronoi, outline
                     a query of a finished mesh

`naw generate --help` lists the other shapes.
"""
import argparse
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

from units import format_seconds

WORKS = ("delaunay", "hull", "small-pages", "batch", "constrained", "rasterise", "locate",
         "voronoi", "outline")
LEAST_SAMPLES = 3
MOST_SAMPLES = 200
# Small sets take turns, with far more branches in all than a predictor can remember.
SAMPLE_POINTS = 200_000
MOST_SETS = 500
LEAST_SETS_A_THREAD = 4
# Far above what rounding does to a sum, and below the share of one cell in a million.
SUM_TOLERANCE = 1e-9
# naw-driver's exit status for a work that its library is too old for.
ABSENT_STATUS = 3
# Works, shapes, and sizes with their threads. Every combination within a line is a row.
USUAL_ROWS = [
    ("delaunay", "uniform",
     "10:1 100:1 1e3:1 1e3:0 1e4:1 1e4:0 1e5:1 1e5:0 1e6:1 1e6:0 1e7:1 1e7:0"),
    ("delaunay", "scanlines clusters grid circle parabola cross", "100:1 1e4:1 1e6:0"),
    ("small-pages", "uniform", "1e6:0"),
    ("batch", "uniform", "10:1 100:1 100:0 1e3:0"),
    ("constrained", "breaklines contours", "1e3:1 1e6:0"),
    ("hull", "ball", "10:1 100:1 1e3:1 1e4:1 1e4:0 1e5:0 1e6:1 1e6:0 1e7:0"),
    ("hull", "cube terrain sphere skin", "100:1 1e5:0 1e6:0"),
    ("hull", "rings helix arcs moment", "1e3:1 1e5:0"),
    ("rasterise locate voronoi outline", "uniform", "1e3:1 1e6:0")]


class Row(NamedTuple):
    work: str
    shape: str
    points: int
    threads: int

    def sets(self) -> int:
        count = SAMPLE_POINTS // self.points
        if self.work == "batch":
            return max(count, LEAST_SETS_A_THREAD * self.threads)
        return min(max(count, 1), MOST_SETS)

    def __str__(self) -> str:
        return ":".join(map(str, self))


def parse_row(text: str) -> Row:
    try:
        work, shape, points, threads = text.split(":")
        if work in WORKS and float(points).is_integer() and float(points) > 0 <= int(threads):
            return Row(work, shape, int(float(points)),
                       int(threads) or len(os.sched_getaffinity(0)))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"'{text}' is not WORK:SHAPE:POINTS:THREADS, with one of the works {', '.join(WORKS)}")


def usual_rows() -> Iterator[Row]:
    for works, shapes, sizes in USUAL_ROWS:
        yield from (parse_row(f"{work}:{shape}:{size}") for work in works.split()
                    for shape in shapes.split() for size in sizes.split())


class Absent(Exception):
    """A driver's library does not have the row's work."""


class Driver:
    """A process that stays warm between its samples, and ends with `stack`."""

    def __init__(self, stack: ExitStack, program: str, row: Row) -> None:
        self.command = [program, *map(str, row), str(row.sets())]
        self.process = stack.enter_context(subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        if row.threads == 1:  # a shared host's cores can differ by half, so all take the same one
            os.sched_setaffinity(self.process.pid, {max(os.sched_getaffinity(0))})
        self.times: list[float] = []
        self.digests: set[tuple[int, float]] = set()
        self.read()

    def read(self) -> str:
        assert self.process.stdout
        if line := self.process.stdout.readline():
            return line
        if self.process.wait() == ABSENT_STATUS:
            raise Absent
        sys.exit(f"perf/compare: {' '.join(self.command)} ended with status {self.process.wait()}")

    def sample(self) -> None:
        print(file=self.process.stdin, flush=True)
        seconds, hashed, summed = self.read().split()
        self.times.append(float(seconds))
        self.digests.add((int(hashed), float(summed)))


class Timing(NamedTuple):
    median: float
    spread: float

    @staticmethod
    def of(times: list[float]) -> "Timing":
        lower, median, upper = statistics.quantiles(times, method="inclusive")
        return Timing(median, (upper - lower) / 2 / median)

    def __str__(self) -> str:
        return f"{format_seconds(self.median):>8} {f'±{self.spread:.0%}':>4}"


class Outcome(NamedTuple):
    commit: Timing
    tree: Timing
    samples: int
    agrees: bool

    def remark(self) -> str:
        if not self.agrees:
            return "the results differ"
        loss = self.tree.median / self.commit.median - 1
        return "slower" if loss > self.commit.spread + self.tree.spread else ""

    def __str__(self) -> str:
        return (f"{self.commit}  {self.tree}  {self.commit.median / self.tree.median:7.2f}x  "
                f"{self.samples:7}  {self.remark()}").rstrip()


def agree(one: Driver, other: Driver) -> bool:
    return all(our_hash == other_hash and math.isclose(our_sum, other_sum, rel_tol=SUM_TOLERANCE)
               for our_hash, our_sum in one.digests for other_hash, other_sum in other.digests)


def measure(row: Row, programs: list[str], seconds: float) -> Outcome:
    """The first turn is a warm-up."""
    with ExitStack() as stack:
        commit, tree = (Driver(stack, program, row) for program in programs)
        end = time.monotonic() + seconds
        for turn in range(1 + MOST_SAMPLES):
            if turn > LEAST_SAMPLES and time.monotonic() >= end:
                break
            commit.sample()
            tree.sample()
    return Outcome(Timing.of(commit.times[1:]), Timing.of(tree.times[1:]), len(tree.times) - 1,
                   agree(commit, tree))


def compare(rows: list[Row], programs: list[str], seconds: float) -> None:
    print(f"{'Row':36}{'Commit':>13}  {'Working tree':>13}  Speed-up  Samples")
    differing = 0
    for row in rows:
        try:
            outcome = measure(row, programs, seconds)
        except Absent:
            print(f"{row!s:36}not in that commit", flush=True)
            continue
        print(f"{row!s:36}{outcome}", flush=True)
        differing += not outcome.agrees
    if differing:
        sys.exit(f"perf/compare: the results differ in {differing} of {len(rows)} rows")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="perf/compare", usage="%(prog)s COMMIT [ROW...] [--seconds S]", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", type=parse_row, help=argparse.SUPPRESS)
    parser.add_argument("--seconds", type=float, default=1.5, metavar="S",
                        help=f"the time for a row, if {LEAST_SAMPLES} samples fit (default 1.5)")
    parser.add_argument("--drivers", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_intermixed_args()
    if arguments.drivers:
        compare(arguments.rows or list(dict.fromkeys(usual_rows())), arguments.drivers,
                arguments.seconds)


if __name__ == "__main__":
    main()
