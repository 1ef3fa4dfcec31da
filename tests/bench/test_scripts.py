"""naw-driver, and the scripts in perf/ that compare commits, time jobs and make the pages."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PERF = Path(__file__).resolve().parents[2] / "perf"
DRIVER = os.environ["NAW_DRIVER"]
BINARIES = Path(DRIVER).parent


def run(*command, given=""):
    return subprocess.run(command, input=given, capture_output=True, text=True)


def script(name, *arguments):
    return run(sys.executable, "-B", PERF / f"{name}.py", *arguments)


def sums_and_hashes(work, shape):
    lines = run(DRIVER, work, shape, "900", "1", "2", given="\n\n").stdout.splitlines()[1:]
    assert len(lines) == 2
    return {tuple(line.split()[1:]) for line in lines}


def test_each_work_has_one_digest_for_each_shape():
    digests = [sums_and_hashes(work, shape) for shape in ("cube", "ball")
               for work in ("delaunay", "hull", "rasterise", "locate", "voronoi", "outline")]
    assert len(set.union(*digests)) == len(digests)


@pytest.mark.parametrize("work", ["small-pages", "batch"])
def test_other_ways_to_triangulate_have_delaunays_digest(work):
    assert sums_and_hashes(work, "uniform") == sums_and_hashes("delaunay", "uniform")


def test_each_constrained_shape_has_one_digest():
    digests = [sums_and_hashes("constrained", shape) for shape in ("breaklines", "contours")]
    assert len(set.union(*digests)) == len(digests)


def test_qhull_has_our_digest_in_general_position():
    assert sums_and_hashes("qhull", "ball") == sums_and_hashes("hull", "ball")


@pytest.mark.parametrize("line", ["", "sort cube 9 1 1", "hull blob 9 1 1", "hull cube 0 1 1",
                                  "hull cube 9 -1 1", "hull cube 1e3 1 1", "locate grid 2 1 1",
                                  "constrained cube 9 1 1", "constrained contours 1 1 1"])
def test_the_driver_refuses_in_one_line(line):
    result = run(DRIVER, *line.split())
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)


def answering(answer):
    return f"echo ready\nwhile read -r _; do echo {answer}; done"


def compare(folder, commit_driver, *rows):
    """Compares two shell scripts that stand in for the drivers."""
    for name, body in (("commit", commit_driver), ("tree", answering("0.002 7 1.0"))):
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    return script("compare", *rows, "--seconds=0", "--drivers", folder / "commit", folder / "tree")


@pytest.mark.parametrize("seconds, ending", [(0.008, "4.00x 3"), (0.001, "0.50x 3 slower")])
def test_compare_gives_the_speed_up(tmp_path, seconds, ending):
    result = compare(tmp_path, answering(f"{seconds} 7 1.000000000001"), "hull:ball:1e3:2")
    line = " ".join(result.stdout.splitlines()[1].split())
    assert result.returncode == 0 and line.startswith("hull:ball:1000:2") and line.endswith(ending)


@pytest.mark.parametrize("answer", ["0.002 8 1.0", "0.002 7 1.0000001"])
def test_a_differing_result_fails(tmp_path, answer):
    result = compare(tmp_path, answering(answer), "hull:ball:9:1")
    assert result.returncode == 1 and "the results differ" in result.stdout


def test_a_missing_work_is_passed_over_and_a_crash_is_not(tmp_path):
    result = compare(tmp_path, "exit 3", "constrained:contours:9:2")
    assert result.returncode == 0 and "not in that commit" in result.stdout
    assert compare(tmp_path, "exit 1", "constrained:contours:9:2").returncode == 1


def test_the_driver_takes_every_usual_work_and_shape(tmp_path):
    lines = compare(tmp_path, answering("0.002 7 1.0")).stdout.splitlines()[1:]
    rows = [line.split()[0].split(":") for line in lines]
    assert {int(row[2]) for row in rows} == {10**power for power in range(1, 8)}
    for work, shape in {tuple(row[:2]) for row in rows}:
        assert run(DRIVER, work, shape, "100", "1", "1").returncode == 0, (work, shape)


@pytest.mark.parametrize("row", ["hull", "sort:ball:9:1", "hull:ball:0:1", "hull:ball:9.5:1",
                                 "hull:ball:inf:1", "hull:ball:9:-1"])
def test_compare_names_a_bad_row(row):
    result = script("compare", row)
    assert result.returncode == 2 and f"'{row}'" in result.stderr


def test_compare_names_a_missing_commit():
    result = run(PERF / "compare", "no-such-commit")
    assert result.returncode == 2 and "'no-such-commit'" in result.stderr


def test_the_job_is_timed_by_stage_on_tiles_that_hold_the_whole_survey(tmp_path):
    table = script("job_table", BINARIES, tmp_path, "8000", "64M").stdout
    titles = re.findall(r"(?m)^\| (.*?) \|", table)
    assert titles[:3] == ["Stage", "Points", "`read`"]
    assert titles[-4:-2] == ["`write`", "Whole process"]
    strips, tiles = (run(BINARIES / "naw", "delaunay", tmp_path / folder).stderr.split(";")[0]
                     for folder in ("las-8000", "laz-8000"))
    assert strips.startswith("8000 points") and tiles == strips


def headline(folder, records):
    (folder / "page.md").write_text("Top\n<!-- headline -->\nstale\n<!-- end -->\nBottom\n")
    (folder / "delaunay.md").write_text("- Machine: an abacus\n- Pages: of slate\n")
    (folder / "delaunay.csv").write_text("source,points,contender,threads,samples,median_s\n"
                                         + "".join(f"uniform,{line}\n" for line in records.split()))
    return script("page", folder, folder / "page.md").stdout


def test_the_headline_is_of_the_largest_size_with_a_peer(tmp_path):
    page = headline(tmp_path, "10,naw-1,1,9,0.1 10,cgal,1,9,1 1000,naw-1,1,9,0.5 1000,cgal,1,3,2 "
                              "9000,naw-1,1,3,5")
    assert "(delaunay.md) | 1,000 | 1 | 500 ms | 4.00x | - |" in page
    assert "an abacus" in page and "of slate" in page
    assert page.startswith("Top\n") and page.endswith("Bottom\n") and "stale" not in page


def test_the_headline_needs_three_samples_a_side(tmp_path):
    page = headline(tmp_path, "10,naw-1,1,3,0.5 10,naw-2,2,2,0.25 10,cgal,1,3,2 10,qhull,1,2,9")
    assert "| 10 | 1 | 500 ms | 4.00x | - |" in page


def test_the_headline_compares_equal_pages(tmp_path):
    page = headline(tmp_path, "10,naw-1,1,3,1 10,naw-1-small-pages,1,3,2 10,cgal,1,3,7 "
                              "10,cgal-small-pages,1,3,10 10,qhull,1,3,20")
    assert "| 1.00 s | 7.00x | 20.0x |" in page and "| 2.00 s | 5.00x | - |" in page


@pytest.mark.parametrize("page", [PERF / "README.md", PERF.parent / "README.md"])
def test_a_readme_is_what_the_tables_give(page):
    assert script("page", PERF / "tables", page).stdout == page.read_text(), "run perf/remake page"
