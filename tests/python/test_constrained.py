import pickle
from typing import Any

import numpy as np
import pytest

import naw

SQUARE = np.array([[0.0, 0], [2, 0], [2, 2], [0, 2]])
DIAGONALS = [[0, 2], [1, 3]]


def ring(*rows: int) -> list[list[int]]:
    return [[a, b] for a, b in zip(rows, (*rows[1:], rows[0]))]


def marked_edges(mesh: naw.ConstrainedDelaunay) -> set[frozenset[int]]:
    return {frozenset(np.delete(mesh.simplices[i], k))
            for i, k in np.argwhere(mesh.constrained_edges)}


def tangle() -> naw.ConstrainedDelaunay:
    points = np.random.default_rng(1).random((200, 2))
    return naw.ConstrainedDelaunay(points, [*ring(*range(12)), [5, 5]], crossings="split")


@pytest.mark.parametrize("dtype", [np.int8, np.uint32, np.int64, np.uint64, ">i4"])
@pytest.mark.parametrize("diagonal", DIAGONALS)
def test_a_segment_is_an_edge(diagonal: list[int], dtype: Any) -> None:
    mesh = naw.ConstrainedDelaunay(SQUARE, np.array([diagonal], dtype))
    assert marked_edges(mesh) == {frozenset(diagonal)}
    assert np.array_equal(mesh.constrained_edges, mesh.neighbors >= 0)
    assert mesh.path(0).tolist() == mesh.path(-1).tolist() == diagonal
    assert mesh.points is SQUARE and mesh.added_points.shape == mesh.added_segments.shape == (0, 2)
    assert mesh.interpolate([1, 0, 1, 0], [1, 1]) == (diagonal == [0, 2])
    with pytest.raises(IndexError):
        mesh.path(1)


def test_without_segments_it_is_delaunay() -> None:
    points = np.random.default_rng(2).random((100, 2))
    mesh = pickle.loads(pickle.dumps(naw.ConstrainedDelaunay(points, [])))
    assert ({*map(frozenset, mesh.simplices)} == {*map(frozenset, naw.Delaunay(points).simplices)})
    assert not mesh.constrained_edges.any() and mesh.nearest(points[7]) == 7
    assert naw.ConstrainedDelaunay([], []).constrained_edges.shape == (0, 3)


def test_crossings_are_refused_or_split() -> None:
    with pytest.raises(ValueError, match="0 and 1 cross"):
        naw.ConstrainedDelaunay(SQUARE, DIAGONALS)
    mesh = naw.ConstrainedDelaunay(SQUARE.astype(np.float32), DIAGONALS, crossings="split")
    assert mesh.added_points.tolist() == [[1, 1]] and mesh.added_segments.tolist() == [[0, 1]]
    assert (mesh.npoints, mesh.nsimplex, mesh.crossing_count) == (5, 4, 1)
    assert mesh.path(1).tolist() == [1, 4, 3]
    assert mesh.interpolate([0, 0, 0, 0, 8], [0.5, 1]) == 4
    assert mesh.vertex_to_simplex.min() >= 0 and len(mesh.coplanar) == 0


def test_the_paths_are_the_constrained_edges() -> None:
    mesh = tangle()
    paths = [mesh.path(i) for i in range(len(mesh.segments))]
    assert [[path[0], path[-1]] for path in paths] == mesh.segments.tolist()
    assert marked_edges(mesh) == {frozenset(edge) for p in paths for edge in zip(p, p[1:])}
    centres = mesh.points[mesh.simplices].mean(axis=1)
    assert np.array_equal(mesh.find_simplex(centres), np.arange(mesh.nsimplex))
    with pytest.raises(ValueError, match="without segments"):
        mesh.nearest([0.5, 0.5])


def test_the_inside_has_holes() -> None:
    points = np.concatenate([SQUARE * 1.5, SQUARE / 2 + 1, [[np.nan, 0]]])
    mesh = naw.ConstrainedDelaunay(points, ring(0, 1, 2, 3) + ring(4, 5, 6, 7), skip_invalid=True)
    part = mesh.inside()
    assert len(part.simplices) == len(part.neighbors) == 8
    assert [sorted(rows) for rows in part.outlines()[0]] == [[0, 1, 2, 3], [4, 5, 6, 7]]
    assert np.argwhere(np.isnan(part.raster(np.ones(9), 1).values)).tolist() == [[1, 1]]
    with pytest.raises(ValueError, match="ring"):
        naw.ConstrainedDelaunay(SQUARE, [[0, 2]]).inside()


def test_pickles_keep_everything() -> None:
    part = tangle().inside()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(part))))
    mesh, again = part.whole, copy.whole
    assert b"_constrained" not in pickle.dumps(part) and len(mesh.added_points) > 0
    for name in ("points", "simplices", "neighbors", "segments", "constrained_edges",
                 "added_points", "added_segments", "crossing_count"):
        assert np.array_equal(getattr(again, name), getattr(mesh, name)), name
    places = np.random.default_rng(3).random((100, 2))
    assert np.array_equal(again.find_simplex(places), mesh.find_simplex(places))
    assert np.array_equal(again.path(3), mesh.path(3))
    z = mesh.points[:, 0] ** 2
    np.testing.assert_allclose(copy.raster(z, 0.05).values, part.raster(z, 0.05).values)


@pytest.mark.parametrize("segments, words", [
    ([[0, 1], [1, 4]], "segment 1"), ([[0, 1], [-1, 2]], "segment 1 has -1"),
    ([[2**32, 1]], "segment 0 has 4294967296"), ([[0.5, 1]], "integers"), ([0, 1], "shape"),
    ([[0, 1, 2]], "shape")])
def test_bad_segments_are_named(segments: Any, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        naw.ConstrainedDelaunay(SQUARE, segments)


def test_a_bad_rule_is_named() -> None:
    with pytest.raises(ValueError, match="crossings must be"):
        naw.ConstrainedDelaunay(SQUARE, [], crossings="snap")  # type: ignore[arg-type]
