"""naw-driver, and the scripts in perf/ that make the release table and the page."""
import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

PERF = Path(__file__).resolve().parents[2] / "perf"
DRIVER = os.environ["NAW_DRIVER"]


def run(*command, given=""):
    return subprocess.run(command, input=given, capture_output=True, text=True)


def script(name, *arguments):
    return run(sys.executable, "-B", PERF / f"{name}.py", *arguments)


def sums_and_hashes(work, shape):
    lines = run(DRIVER, work, shape, "300", "1", "2", given="\n\n").stdout.splitlines()[1:]
    assert len(lines) == 2
    return {tuple(line.split()[1:]) for line in lines}


def test_each_work_has_one_digest_for_each_shape():
    digests = [sums_and_hashes(work, shape) for shape in ("cube", "ball")
               for work in ("delaunay", "hull", "rasterise", "locate", "voronoi", "outline")]
    assert len(set.union(*digests)) == len(digests)


def test_qhull_has_our_digest_in_general_position():
    assert sums_and_hashes("qhull", "ball") == sums_and_hashes("hull", "ball")


@pytest.mark.parametrize("line", ["", "sort cube 9 1 1", "hull blob 9 1 1", "hull cube 0 1 1",
                                  "hull cube 9 -1 1", "hull cube 1e3 1 1", "locate grid 2 1 1"])
def test_the_driver_refuses_in_one_line(line):
    result = run(DRIVER, *line.split())
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)


def release_table(folder, release_answer):
    """Of two stand-ins for the driver, which give the same answer to every request."""
    for name, answer in (("today", "0.002 7 1.0"), ("release", release_answer)):
        (folder / name).write_text(
            f"#!/bin/sh\necho {name}\nwhile read -r _; do echo {answer}; done\n")
        (folder / name).chmod(0o755)
    return script("release_table", folder / "today", folder / "release", folder / "out.csv",
                  "1e6", "0")


@pytest.mark.parametrize("seconds, goal, guard", [(0.008, "met", "held"), (0.004, "missed", "held"),
                                                  (0.001, "missed", "slower")])
def test_verdicts(tmp_path, seconds, goal, guard):
    assert release_table(tmp_path, f"{seconds} 7 1.000000000001").returncode == 0
    records = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    verdicts = {record["source"]: record["verdict"] for record in records if record["verdict"]}
    assert (verdicts["rings"], verdicts["parabola"]) == (goal, guard)
    assert {record["samples"] for record in records} == {"3"}


@pytest.mark.parametrize("answer", ["0.002 8 1.0", "0.002 7 1.0000001"])
def test_a_differing_result_fails(tmp_path, answer):
    result = release_table(tmp_path, answer)
    assert result.returncode == 1 and "Differs from NAW: release, for hull, rings" in result.stdout


def test_the_headline_needs_three_samples_of_a_peer(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "README.md").write_text("Top\n<!-- headline -->\nstale\n<!-- end -->\nBottom\n")
    (tmp_path / "tables/paper.md").write_text("- Machine: an abacus\n")
    (tmp_path / "tables/paper.csv").write_text(
        "source,points,contender,threads,samples,median_s\nuniform,10,naw-1,1,9,0.1\n"
        "uniform,1000,naw-1,1,9,0.5\nuniform,1000,cgal,1,3,2\nuniform,1000,qhull,1,2,9\n")
    page = script("page", tmp_path).stdout
    assert "| 1,000 | 1 | 500 ms | 4.00x | - |" in page and "an abacus" in page
    assert page.startswith("Top\n") and page.endswith("Bottom\n") and "stale" not in page


def test_the_page_is_what_its_tables_give():
    assert script("page", PERF).stdout == (PERF / "README.md").read_text(), "run perf/remake page"
