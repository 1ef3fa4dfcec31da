import pickle
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import spatial

import naw

XY = np.random.default_rng(7).random((300, 2))
ATTRIBUTES = ("points", "vertices", "ridge_points", "ridge_vertices", "regions", "point_region",
              "ridge_dict", "npoints", "ndim", "min_bound", "max_bound", "furthest_site")


def lattice(side):
    return np.indices((side, side)).reshape(2, -1).T.astype(float)


def assert_alike(one, other):
    for name in (*ATTRIBUTES, "dimension"):
        np.testing.assert_equal(getattr(one, name), getattr(other, name), name)


@pytest.mark.parametrize("points", [XY, lattice(9), np.vstack([XY, XY[:5]])])
def test_it_matches_scipy(points):
    ours, theirs = naw.Voronoi(points), spatial.Voronoi(points)
    distances, names = spatial.KDTree(theirs.vertices).query(ours.vertices)
    assert distances.max() < 1e-9 and sorted(names) == list(range(len(theirs.vertices)))
    names = np.append(names, -1)

    def ridges(diagram, rename):
        return {frozenset(map(tuple, points[list(pair)])): sorted(rename(ends))
                for pair, ends in diagram.ridge_dict.items()}

    assert ridges(ours, names.take) == ridges(theirs, list)
    assert len(ours.ridge_points) == len(theirs.ridge_points)
    assert len(ours.regions) == len(theirs.regions)
    for mine, other in zip(ours.point_region, theirs.point_region):
        assert sorted(names[ours.regions[mine]]) == sorted(theirs.regions[other])
    for name in ATTRIBUTES:
        mine, other = getattr(ours, name), getattr(theirs, name)
        assert (type(mine), getattr(mine, "dtype", 0)) == (type(other), getattr(other, "dtype", 0))


def test_regions_are_counter_clockwise_and_follow_the_ridges():
    diagram = naw.Voronoi(np.vstack([XY * 4, lattice(9)]))
    sides = [set() for _ in diagram.points]
    for pair, ends in diagram.ridge_dict.items():
        for row in pair:
            sides[row].add(frozenset(ends))
    for row, number in enumerate(diagram.point_region):
        region = diagram.regions[number]
        pairs = list(zip(region, np.roll(region, -1)))
        assert set(map(frozenset, pairs)) == sides[row] and -1 not in region[1:]
        for pair in pairs:
            assert -1 in pair or np.linalg.det(diagram.vertices[[*pair]] - diagram.points[row]) > 0


@pytest.mark.parametrize("scale, offset", [(1, 0), (2.0**-4, 2.0**40), (2.0**1000, 0),
                                           (2.0**-1070, 0)])
def test_cocircular_points_share_one_vertex_exactly(scale, offset):
    square = lattice(131) - 65
    ring = square[(square**2).sum(axis=1) == 65**2] * scale + offset
    diagram = naw.Voronoi(ring)
    assert diagram.vertices.tolist() == [[offset, offset]]
    assert diagram.ridge_vertices == [[-1, 0]] * 36
    ring[0, 0] = np.nextafter(ring[0, 0], -np.inf)
    assert len(naw.Voronoi(ring).vertices) == 2


def test_a_large_grid_has_a_vertex_a_square_on_any_threads():
    points = np.random.default_rng(8).permutation(lattice(150)) * 0.1 + [500_000, 5_400_000]
    diagram = naw.Voronoi(points, threads=2)
    assert (len(diagram.vertices), len(diagram.ridge_points)) == (149**2, 2 * 149 * 150)
    alone = naw.Voronoi(points, threads=1)
    assert diagram.regions == alone.regions and diagram.ridge_dict == alone.ridge_dict
    assert_array_equal(diagram.vertices, alone.vertices)


@pytest.mark.parametrize("height", [1, 2.0**-8, 2.0**-10, 1e-17, 1e-300])
def test_the_vertex_of_a_sliver_is_accurate(height):
    x, h = Fraction(0.3), Fraction(height)
    assert_allclose(naw.Voronoi([[0, 0], [1, 0], [0.3, height]]).vertices,
                    [[0.5, float((x * x - x + h * h) / (2 * h))]], rtol=1e-13)


def test_untidy_and_flat_input():
    line = naw.Voronoi([[2, 2], [0, 0], [np.nan, 0], [1, 1], [0, 0]], skip_invalid=True)
    assert (line.dimension, line.vertices.shape) == (1, (0, 2))
    assert line.ridge_dict == {(1, 3): [-1, -1], (3, 0): [-1, -1]}
    assert (line.regions, line.point_region.tolist()) == ([[], [-1], [-1], [-1]], [1, 2, -1, 3, 2])
    assert naw.Voronoi([[1, 1]], qhull_options="Qbb").regions == [[-1]]
    assert naw.Voronoi([]).ridge_points.shape == (0, 2)
    with pytest.raises(ValueError, match="row 1"):
        naw.Voronoi([[0, 0], [np.inf, 0]])


def test_it_pickles():
    diagram = naw.Voronoi(XY)
    assert b"naw._" not in pickle.dumps(diagram)
    assert_alike(pickle.loads(pickle.dumps(diagram)), diagram)


@pytest.mark.parametrize("points", [XY, lattice(4)])
def test_scipy_draws_it_as_its_own(points):
    def drawn(diagram):
        figure = spatial.voronoi_plot_2d(diagram, Figure().add_subplot())
        return [sorted(sorted(line.round(7).tolist()) for line in lines.get_segments())
                for lines in figure.axes[0].collections]

    finite, infinite = drawn(naw.Voronoi(points))
    assert finite and infinite and [finite, infinite] == drawn(spatial.Voronoi(points))
