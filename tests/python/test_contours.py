import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import naw

RANDOM = np.random.default_rng(3)
XY = RANDOM.random((1500, 2)) * 100
Z = np.sin(XY[:, 0] / 9) * np.cos(XY[:, 1] / 13) + RANDOM.normal(0, 0.05, len(XY))
LEVELS = np.linspace(-0.9, 0.9, 13)
HILL = [(-2, 0), (0, -2), (2, 0), (0, 2), (0, 0)]


def as_lists(contours):
    return [(level, line.tolist()) for level, line in contours]


def sorted_lengths(lines):
    return sorted(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in lines)


def assert_lengths_match_matplotlib(contours, simplices):
    assert not np.isin(Z, LEVELS).any()
    drawn = Figure().subplots().tricontour(XY[:, 0], XY[:, 1], simplices, Z, levels=LEVELS)
    assert len(drawn.allsegs) == len(LEVELS)
    for level, expected in zip(LEVELS, drawn.allsegs):
        found = sorted_lengths(line for at, line in contours if at == level)
        assert found and found == pytest.approx(sorted_lengths(expected), rel=1e-9)


def test_lengths_match_matplotlib():
    mesh = naw.Delaunay(XY)
    assert_lengths_match_matplotlib(mesh.contours(Z, LEVELS), mesh.simplices)


def test_lengths_match_matplotlib_on_a_trimmed_mesh():
    part = naw.Delaunay(XY).trim(max_edge=7)
    assert len(part.outlines()[0]) > 1
    assert_lengths_match_matplotlib(part.contours(Z, LEVELS), part.simplices)


def test_lengths_match_matplotlib_with_segments():
    mesh = naw.ConstrainedDelaunay(XY, [(0, 1), (1, 2), (2, 0)])
    assert_lengths_match_matplotlib(mesh.contours(Z, LEVELS), mesh.simplices)
    inside = mesh.inside()
    middle = Z[inside.simplices].mean()
    drawn = Figure().subplots().tricontour(*XY.T, inside.simplices, Z, levels=[middle])
    found = sorted_lengths(line for _, line in inside.contours(Z, [middle]))
    assert found and found == pytest.approx(sorted_lengths(drawn.allsegs[0]), rel=1e-9)


def test_a_nan_value_makes_holes_of_its_triangles():
    mesh, values = naw.Delaunay(XY), Z.copy()
    values[::100] = np.nan
    solid = mesh.simplices[np.isfinite(values[mesh.simplices]).all(axis=1)]
    assert_lengths_match_matplotlib(mesh.contours(values, LEVELS), solid)


def test_lines_are_views_of_one_array_sorted_by_level():
    contours = naw.Delaunay(HILL).contours([0, 0, 0, 0, 4], [3, 2, 9, 2])
    assert as_lists(contours) == [
        (2, [[-1, 0], [0, -1], [1, 0], [0, 1], [-1, 0]]),
        (3, [[-0.5, 0], [0, -0.5], [0.5, 0], [0, 0.5], [-0.5, 0]])]
    (level, outer), (_, inner) = contours
    assert type(level) is float and outer.dtype == np.float64
    assert outer.base is not None and outer.base is inner.base


def test_any_layout_of_the_input_gives_the_same_lines():
    xyz = np.column_stack([XY, Z]).astype(np.float32)
    wide = xyz.astype(np.float64)
    expected = as_lists(naw.Delaunay(wide[:, :2].copy()).contours(wide[:, 2].copy(), [-1., 0.]))
    mesh = naw.Delaunay(xyz[::-1, :2], threads=1)
    assert expected and as_lists(mesh.contours(xyz[::-1, 2], range(-1, 1))) == expected


def test_a_pickled_mesh_gives_the_same_lines():
    part = naw.Delaunay(XY).trim(max_edge=7)
    copy = pickle.loads(pickle.dumps(part))
    assert as_lists(copy.contours(Z, LEVELS)) == as_lists(part.contours(Z, LEVELS))


def test_a_rule_chooses_among_duplicates_and_skipped_rows_are_ignored():
    mesh = naw.Delaunay([(np.nan, 0), *HILL, (0, 0)], skip_invalid=True)
    values = [9, 0, 0, 0, 0, 2, 4]
    assert [mesh.contours(values, [1], duplicates=rule)[0][1][0, 0]
            for rule in ("first", "highest")] == [-1, -1.5]


def test_there_may_be_no_lines():
    assert naw.Delaunay(XY).contours(Z, []) == []
    assert naw.Delaunay(XY).contours(Z, [100]) == []
    assert naw.Delaunay(XY).trim(max_edge=0).contours(Z, LEVELS) == []


@pytest.mark.parametrize("values, levels, message", [
    (Z[1:], [0], "one value for each of 1500 points"),
    (Z, 10, "levels must be a sequence"),
    (Z, [[0, 1]], "levels must be a sequence"),
    (Z, [0, np.nan], "level at index 1 is not finite"),
    (Z, np.arange(100_001), "100001 contour levels")])
def test_bad_arguments_are_refused(values, levels, message):
    with pytest.raises(ValueError, match=message):
        naw.Delaunay(XY).contours(values, levels)
