"""The real qdelaunay and qconvex agree with ours, but for the order of rows and last digits."""
import functools
import re

import numpy as np
import pytest

from commands import NAW, rows, run

# A program, and the arguments of rbox.
GENERAL = [("qdelaunay", "300 D2 t1"), ("qdelaunay", "4 D2 z B10 t1"), ("qconvex", "300 t2"),
           ("qconvex", "60 s t3"), ("qconvex", "300 D2 t4")]
TIED = [("qdelaunay", "c G1 d D2"), ("qdelaunay", "25 M1,0 D2"), ("qconvex", "c"),
        ("qconvex", "64 M1,0,1"), ("qconvex", "c d G0.7")]


@functools.cache
def rbox(arguments):
    return run("rbox", *arguments.split()).stdout


def both(case, options):
    """What Qhull prints, and what we do."""
    program, shape = case
    theirs = run(program, *options.split(), stdin=rbox(shape))
    ours = run(NAW, program, *options.split(), stdin=rbox(shape))
    assert ours.stderr == "" or "s" in options.split()
    return theirs, ours


def outputs(case, options):
    return [done.stdout for done in both(case, options)]


def wound(facets):
    """Each from its least corner, in its own direction. An edge has but one start."""
    starts = [f.index(min(f)) if len(f) > 2 else 0 for f in facets]
    return sorted(f[k:] + f[:k] for f, k in zip(facets, starts))


def layout(text):
    """The lines, with each number and its padding reduced to a mark."""
    return sorted(re.sub(r" *-?[0-9][-+.e0-9]*", "#", text).split("\n"))


def assert_close(theirs, ours):
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-12)


def each_case(test):
    return pytest.mark.parametrize("case", GENERAL + TIED, ids=" ".join)(test)


@each_case
def test_formats_follow_in_order_with_the_same_layout(case):
    theirs, ours = outputs(case, "FS Fx -Fn Fv p o i" + (" n" if case[0] == "qconvex" else ""))
    assert layout(ours) == layout(theirs)
    assert ours.startswith("0\n2 ")


@each_case
def test_incidences_and_their_winding(case):
    theirs, ours = map(rows, outputs(case, "i"))
    assert ours[0] == theirs[0]
    assert wound(ours[1:]) == wound(theirs[1:])


@pytest.mark.parametrize("options", ["Qt", "QJ", "Qt Pp Qz Qc Q12"])
@pytest.mark.parametrize("case", GENERAL, ids=" ".join)
def test_options_that_change_nothing_without_ties(case, options):
    # Each of Qhull's programs refuses one of these.
    options = options.replace(" Qz" if case[0] == "qconvex" else " Qc", "")
    theirs, ours = map(rows, outputs(case, options + " i"))
    assert wound(ours[1:]) == wound(theirs[1:])


@pytest.mark.parametrize("case", TIED, ids=" ".join)
def test_qt_splits_each_polygon_in_its_own_direction(case):
    theirs, ours = map(rows, outputs(case, "Qt i"))
    assert ours[0] == theirs[0]
    polygons = rows(outputs(case, "i")[0])[1:]
    for triangle in ours[1:]:
        [polygon] = [p for p in polygons if set(triangle) <= set(p)]
        assert wound([[row for row in polygon if row in triangle]]) == wound([triangle])


@each_case
def test_off(case):
    theirs, ours = (rows(text, float) for text in outputs(case, "o"))
    assert ours[:2] == theirs[:2]
    end = 2 + int(ours[1][0])
    assert_close(theirs[2:end], ours[2:end])
    assert all(facet[0] == len(facet) - 1 for facet in ours[end:])
    assert wound([f[1:] for f in ours[end:]]) == wound([f[1:] for f in theirs[end:]])


@each_case
def test_points(case):
    theirs, ours = (rows(text, float) for text in outputs(case, "p"))
    assert ours[:2] == theirs[:2]
    assert_close(theirs[2:], ours[2:])


def facets_with(text, kind):
    """Pairs each row of Fv with that of the format after it."""
    table = rows(text, kind)
    count = int(table[0][0])
    return [(row[1:], other) for row, other in zip(table[1:count + 1], table[-count:])]


@pytest.mark.parametrize("case", [c for c in GENERAL + TIED if c[0] == "qconvex"], ids=" ".join)
def test_normals(case):
    theirs, ours = ({frozenset(facet): plane for facet, plane in facets_with(text, float)}
                    for text in outputs(case, "Fv n"))
    assert ours.keys() == theirs.keys()
    assert_close(list(theirs.values()), [ours[facet] for facet in theirs])


def adjacency(text):
    pairs = facets_with(text, int)
    result = {}
    for facet, (_, *neighbours) in pairs:
        others = [sorted(pairs[n][0]) if n >= 0 else [] for n in neighbours]
        # Only a simplex has a neighbour opposite each vertex.
        result[frozenset(facet)] = sorted(zip(facet, others) if len(facet) <= 3 else others)
    return result


@each_case
def test_vertices_and_neighbours(case):
    theirs, ours = map(adjacency, outputs(case, "Fv Fn"))
    assert ours == theirs


@each_case
def test_extremes(case):
    theirs, ours = ([row[0] for row in rows(text)] for text in outputs(case, "Fx"))
    assert sorted(ours) == sorted(theirs)
    if case[0] == "qconvex" and "D2" in case[1]:
        assert wound([ours[1:]]) == wound([theirs[1:]])


@each_case
def test_size(case):
    theirs, ours = (rows(text, float)[1] for text in outputs(case, "FS"))
    assert_close(theirs, ours)


@pytest.mark.parametrize("options", ["", "s", "FA", "FA s", "FA i", "FS s"])
@pytest.mark.parametrize("case", GENERAL[1:] + TIED[:4:2], ids=" ".join)
def test_summaries_and_their_streams(case, options):
    def facts(text):
        return re.findall(r"^(?:Delaunay|Convex|  Total|  Approximate|  Number of "
                          r"(?:input sites|vertices|(?:non-simplicial )?(?:facets|Del.*)):).*",
                          text, re.MULTILINE)

    theirs, ours = both(case, options)
    assert facts(ours.stdout) == facts(theirs.stdout)
    assert facts(ours.stderr) == facts(theirs.stderr)
    assert facts(ours.stdout + ours.stderr) or options == "FA i"


@pytest.mark.parametrize("options", ["Qtz i", "QJ1e-9 Tv i", "Qt12 Tcv i"])
@pytest.mark.parametrize("text", ["2\n4\nx y\n0 0 well 1\n4 0#\n0 3,\n5 5\nend\n",
                                  "4 sites\n2D\n0 0 4 0\n0 first\n3 5\n5\n"])
def test_free_input_and_joined_options(text, options):
    theirs = rows(run("qdelaunay", *options.split(), stdin=text).stdout)
    ours = rows(run(NAW, "qdelaunay", *options.split(), stdin=text).stdout)
    assert wound(ours[1:]) == wound(theirs[1:])


def test_files_and_links(tmp_path):
    (tmp_path / "in").write_text(rbox("50 D2"))
    for program in ("qdelaunay", "qconvex"):
        (tmp_path / program).symlink_to(NAW)
        results = []
        for command in (program, tmp_path / program):
            done = run(command, "Qt", "i", "TI", tmp_path / "in", "TO", tmp_path / "out put")
            assert done.stdout + done.stderr == ""
            results.append(wound(rows((tmp_path / "out put").read_text())))
            (tmp_path / "out put").unlink()
        assert results[0] == results[1]


@pytest.mark.parametrize("program, text, status", [
    ("qdelaunay", "2 4\n0 0\n1 1\n2 2\n3 3\n", 1),
    ("qconvex", "3 4\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n", 2),
    ("qconvex", "2 3\n0 0\n1 1\n2 2\n", 2),
    ("qconvex", "3 3\n0 0 0\n1 0 0\n0 1 1\n", 1),
    ("qconvex", "2 5\n0 0\n1 0\n0 1\n", 1)])
def test_exit_statuses(program, text, status):
    assert run(program, "i", stdin=text, status=status).stdout == ""
    assert run(NAW, program, "i", stdin=text, status=status).stdout == ""
