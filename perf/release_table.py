"""usage: release_table.py DRIVER RELEASE_DRIVER CSV MOST_POINTS SECONDS

Times two builds of naw-driver in turns, and qhull where it is the goal. Prints the tables, and
writes the records to CSV. No sample has over MOST_POINTS, and a row gets about SECONDS.
Fails if the two builds' results differ.
"""
import csv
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

LEAST_SAMPLES = 3
MOST_SAMPLES = 31
# Small sets take turns, with far more branches in all than a predictor can remember.
SAMPLE_POINTS = 200_000
MOST_SETS = 500
# Far above what rounding does to a sum, and below the share of one cell in a million.
SUM_TOLERANCE = 1e-9


class Row(NamedTuple):
    work: str
    shape: str
    points: int
    threads: int
    goal: float = 1
    against: str = "release"
    sets: int = 1

    def within(self, most_points: int) -> "Row":
        points = min(self.points, most_points)
        sets = min(SAMPLE_POINTS, most_points) // points
        return self._replace(points=points, sets=min(max(sets, 1), MOST_SETS))


GOALS = [
    *(Row("hull", shape, points, threads, goal, "qhull")
      for points, threads, goal in ((10**3, 1, 4), (10**4, 1, 6), (10**5, 2, 10))
      for shape in ("cube", "ball", "terrain")),
    Row("hull", "skin", 10**3, 1, 2, "qhull"),
    Row("hull", "rings", 10**5, 2, 3),
    Row("hull", "helix", 10**5, 2, 2),
    Row("delaunay", "uniform", 10**6, 1, 1.25),
    Row("delaunay", "scanlines", 10**6, 1, 1.25),
    Row("delaunay", "clusters", 10**5, 1, 1.4),
    Row("delaunay", "uniform", 100, 1, 1.2),
    Row("rasterise", "uniform", 10**6, 2, 3),
    Row("voronoi", "uniform", 10**6, 2, 3),
    Row("locate", "uniform", 10**6, 2, 2),
    Row("outline", "uniform", 10**6, 2, 2),
    Row("rasterise", "scanlines", 10**6, 2, 2)]
GUARDS = [
    Row(work, shape, points, threads)
    for work, shapes in (("delaunay", "gaussian grid outlier circle parabola cross"),
                         ("hull", "sphere arcs moment cube"))
    for shape in shapes.split() for points, threads in ((100, 1), (10**6, 2))]


class Driver:
    """A process that stays warm between its samples, and ends with `stack`."""

    def __init__(self, stack: ExitStack, program: str, row: Row) -> None:
        self.command = [program, row.work, row.shape,
                        *map(str, (row.points, row.threads, row.sets))]
        self.process = stack.enter_context(subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
        if row.threads == 1:  # a shared host's cores can differ by half, so all take the same one
            os.sched_setaffinity(self.process.pid, {min(os.sched_getaffinity(0))})
        self.times: list[float] = []
        self.digests: set[tuple[int, float]] = set()

    def read(self) -> str:
        assert self.process.stdout
        return self.process.stdout.readline().strip() or sys.exit(
            f"release: {' '.join(self.command)} ended with status {self.process.wait()}")

    def sample(self) -> None:
        print(file=self.process.stdin, flush=True)
        seconds, hashed, summed = self.read().split()
        self.times.append(float(seconds))
        self.digests.add((int(hashed), float(summed)))


class Timing(NamedTuple):
    median: float
    spread: float
    samples: int

    def __str__(self) -> str:
        return f"{format_seconds(self.median)} ±{self.spread:.0%} ({self.samples})"


class Outcome(NamedTuple):
    row: Row
    builds: dict[str, str]
    timings: dict[str, Timing]
    differing: list[str]

    def ratio(self, other: str) -> float:
        return self.timings[other].median / self.timings["naw"].median


def summarize(times: list[float]) -> Timing:
    """As naw-bench does: the first sample is a warm-up, if enough others remain."""
    kept = times[1:] if len(times) > LEAST_SAMPLES else times
    lower, median, upper = statistics.quantiles(kept, method="inclusive")
    return Timing(median, (upper - lower) / 2 / median, len(kept))


def agree(ours: Driver, other: Driver, same_triangles: bool) -> bool:
    return all((our_hash == other_hash or not same_triangles)
               and math.isclose(our_sum, other_sum, rel_tol=SUM_TOLERANCE)
               for our_hash, our_sum in ours.digests for other_hash, other_sum in other.digests)


def measure(row: Row, program: str, release: str, seconds: float) -> Outcome:
    with ExitStack() as stack:
        drivers = {"naw": Driver(stack, program, row), "release": Driver(stack, release, row)}
        if row.against == "qhull":
            drivers["qhull"] = Driver(stack, program, row._replace(work="qhull"))
        builds = {name: driver.read() for name, driver in drivers.items()}
        end = time.monotonic() + seconds
        for turn in range(1 + MOST_SAMPLES):
            if turn >= LEAST_SAMPLES and time.monotonic() >= end:
                break
            for driver in drivers.values():
                driver.sample()
    return Outcome(row, builds, {name: summarize(driver.times) for name, driver in drivers.items()},
                   [name for name, driver in drivers.items()
                    if not agree(drivers["naw"], driver, name != "qhull")])


def goal_verdict(outcome: Outcome) -> str:
    return "met" if outcome.ratio(outcome.row.against) >= outcome.row.goal else "missed"


def guard_verdict(outcome: Outcome) -> str:
    spread = outcome.timings["naw"].spread + outcome.timings["release"].spread
    return "slower" if 1 / outcome.ratio("release") > 1 + spread else "held"


def print_table(title: str, columns: list[str], rows: list[tuple[Outcome, list[str]]]) -> None:
    heads = ["Work", "Points", "Threads", "NAW", "Release", "Release / NAW", *columns]
    print(f"\n### {title}: median time a call, spread (samples)\n")
    print("|", " | ".join(heads), "|\n| --- |" + " ---: |" * (len(heads) - 1))
    for outcome, cells in rows:
        row, timings = outcome.row, outcome.timings
        print(f"| {row.work}, {row.shape} | {row.points:,} | {row.threads} | {timings['naw']} "
              f"| {timings['release']} | {outcome.ratio('release'):.2f}x |", " | ".join(cells), "|")


def goal_cells(outcome: Outcome) -> list[str]:
    peer = outcome.timings.get("qhull")
    return [*([str(peer), f"{outcome.ratio('qhull'):.2f}x"] if peer else ["-", "-"]),
            f"{outcome.row.goal:g}x {outcome.row.against}", goal_verdict(outcome)]


def print_report(goals: list[Outcome], guards: list[Outcome]) -> None:
    print(f"- NAW's driver: {goals[0].builds['naw']}")
    print(f"- The release's driver: {goals[0].builds['release']}")
    print_table("Goals", ["qhull", "qhull / NAW", "Goal", "Verdict"],
                [(outcome, goal_cells(outcome)) for outcome in goals])
    print_table("Guards", ["Verdict"], [(outcome, [guard_verdict(outcome)]) for outcome in guards])
    print("\n- A guard is slower if it loses more than the two spreads together.")
    print("- Every result agrees with the release's, and qhull has the same corners, unless noted.")
    for outcome in goals + guards:
        row = outcome.row
        for name in outcome.differing:
            print(f"- Differs from NAW: {name}, for {row.work}, {row.shape}, {row.points:,}.")


def records(goals: list[Outcome], guards: list[Outcome]) -> Iterator[list[object]]:
    yield ["work", "source", "points", "threads", "contender", "median_s", "spread", "samples",
           "agrees", "verdict"]
    for outcomes, verdict in ((goals, goal_verdict), (guards, guard_verdict)):
        for outcome in outcomes:
            for name, timing in outcome.timings.items():
                yield [*outcome.row[:4], name, *timing, name not in outcome.differing,
                       verdict(outcome) if name == "naw" else ""]


def main(program: str, release: str, path: str, most_points: str, seconds: str) -> None:
    most = int(float(most_points))
    goals, guards = ([measure(row.within(most), program, release, float(seconds)) for row in rows]
                     for rows in (GOALS, GUARDS))
    print_report(goals, guards)
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(records(goals, guards))
    if any(set(outcome.differing) - {"qhull"} for outcome in goals + guards):
        sys.exit("release: the results differ, in the rows that the last notes name")


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    main(*sys.argv[1:])
