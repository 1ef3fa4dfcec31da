"""The command lines and record layouts of naw-bench in release 0.1. Never edit this file."""
import csv
import json
import os
import re
from functools import partial

import pytest

from samples import SLOPE, run, text

TIMINGS = ("source,points,sets,contender,threads,status,samples,median_s,min_s,q1_s,q3_s,max_s,"
           "remark")
SMALL = "--sizes 1e3 --threads 1 --budget 0"
ONE_ROW = f"{SMALL} --peers none --lean"


@pytest.fixture
def bench(tmp_path):
    return partial(run, tmp_path, program=os.environ["NAW_BENCH"])


def records(table, columns):
    """Later releases may add columns at the end."""
    reader = csv.DictReader(table.splitlines())
    assert (",".join(reader.fieldnames) + ",").startswith(columns + ",")
    return list(reader)


@pytest.mark.parametrize("line, columns, expected", [
    (f"{SMALL} --shapes uniform,grid --peers none --seed 2 --timeout 100", TIMINGS,
     dict(source="grid", points="1000", contender="naw-1", threads="1", status="right")),
    (f"{ONE_ROW} --quick", TIMINGS, dict(source="uniform", contender="naw-1")),
    (f"hull {SMALL} --shapes ball --peers qhull", TIMINGS, dict(source="ball", contender="qhull")),
    ("throughput --sizes 50 --threads 1 --budget 0 --peers none",
     TIMINGS + ",sets_per_s,points_per_s,latency_median_s,latency_p99_s,over_serial_cgal,"
     "over_serial_naw", dict(points="50", contender="naw-1", status="right")),
    ("service --requests 10 --sizes 3000 --threads 1", "job,points,at,quantity,value",
     dict(points="3000", quantity="job_s")),
    ("phases --sizes 3000 --threads 1 --peers none --verify",
     "source,points,contender,status,order_s,sweep_s,result_s,total_s,peak_bytes,remark",
     dict(contender="naw-1", status="right")),
    ("span --sizes 2e4",
     "source,points,phase,tasks,work_s,span_s,serial_s,projected_8,projected_64",
     dict(phase="whole call")),
    (f"query {SMALL}", "source,points,step,threads,median_s,spread,samples,over_triangulating",
     dict(step="locate", threads="1"))])
def test_csv(bench, line, columns, expected):
    found = records(bench(*line.split(), "--format", "csv")[0], columns)
    assert any(record.items() >= expected.items() for record in found)


def test_json_of_a_file_against_every_peer(bench, tmp_path):
    (tmp_path / "slope.xyz").write_text(text(SLOPE))
    report = json.loads(bench("slope.xyz", "--threads", "1", "--budget", 0, "--format", "json",
                              "--peers", "cgal,sweepline,shull,qhull", "--csv", "also.csv")[0])
    assert report["facts"].keys() >= {"Machine", "Build", "NAW", "Seed"}
    found = {record["contender"]: record for record in report["records"]}
    assert found.keys() >= {"naw-1", "naw-paper", "cgal", "sweepline", "shull", "qhull"}
    ours = found["naw-1"]
    assert ours.keys() >= set(TIMINGS.split(",")) and ours["median_s"] > 0
    assert (ours["source"], ours["points"], ours["status"]) == ("slope.xyz", 6, "right")
    assert len(records((tmp_path / "also.csv").read_text(), TIMINGS)) == len(report["records"])


def test_tables_for_reading(bench):
    assert "uniform" in bench(*ONE_ROW.split(), "--format", "text")[0]
    assert re.search(r"(?m)^\| *:?---", bench(*ONE_ROW.split(), "--format", "markdown")[0])


@pytest.mark.parametrize("flag", ["-o", "--output"])
def test_figures(bench, tmp_path, flag):
    assert bench("figures", "--sizes", 1000, flag, "drawn")[0]
    for name, columns in (("figure1", "insertion,visible,ax,ay,bx,by,cx,cy"),
                          ("figure2", "points,insertion,global,tiled"),
                          ("figure3", "points,sets,global,tiled")):
        assert records((tmp_path / "drawn" / f"{name}.csv").read_text(), columns)
    for name in ("figure1", "figure2", "figure3", "tiles"):
        assert b"<svg" in (tmp_path / "drawn" / f"{name}.svg").read_bytes()


def test_version_help_and_exit_statuses(bench):
    assert re.match(r"naw-bench \d+\.\d+\.\d+", bench("--version")[0])
    assert bench("--help")[0] and bench("-h")[0]
    assert bench("absent.xyz", "--budget", 0, status=1)[1]
    assert bench("--sizes", 0, status=2)[1]
