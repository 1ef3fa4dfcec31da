import json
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


def rings(count, radii=(1, 2, 3)):
    angles = np.arange(count) * 2 * np.pi / count
    return np.vstack([np.column_stack([np.cos(angles), np.sin(angles)]) * r for r in radii])


def mirrored(points):
    x, y = points.T
    images = [(x, y), (-x, y), (2 - x, y), (x, -y), (x, 2 - y)]
    return np.vstack([np.column_stack(image) for image in images])


def turned(points, angle):
    return points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]


def with_twins(points, count, random):
    """Each point `count` times, a few units in the last place apart."""
    copies = np.repeat(points, count, axis=0)
    return copies + random.integers(-2, 3, copies.shape) * np.spacing(copies)


NEARLY_COCIRCULAR = {
    "three rings": lambda random: rings(12) * random.integers(1, 9),
    "fine rings": lambda random: rings(random.integers(20, 90)) + random.random(2),
    "rings on a map": lambda random: rings(random.integers(5, 40)) + [500_000, 5_400_000],
    "mirrored": lambda random: mirrored(random.random((30, 2))),
    "turned grid": lambda random: np.vstack([turned(lattice(9), random.random()), rings(5, [30])]),
    "tiny": lambda random: rings(random.integers(5, 30)) * 1e-312,
    "huge": lambda random: rings(random.integers(5, 30)) * 1e307,
}
# These have regions that are no wider than the rounding of their vertices.
WITH_SLIVERS = {
    "rim of a turned grid": lambda random: turned(lattice(12), random.random()),
    "turned line": lambda random: turned(np.arange(40)[:, None] * [1, 0], random.random()),
    "twins": lambda random: with_twins(rings(8) + 5, 2, random),
    "clusters": lambda random: with_twins(random.random((12, 2)), 9, random),
    "adjacent doubles": lambda random: 1 + random.integers(0, 12, (90, 2)) * 2.0**-52,
    "subnormal": lambda random: random.integers(-6, 6, (90, 2)) * 5e-324,
}


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def meet(a, b, c, d):
    if turn(a, b, c) == turn(a, b, d) == 0:
        return max(min(a, b), min(c, d)) <= min(max(a, b), max(c, d))
    return turn(a, b, c) * turn(a, b, d) <= 0 and turn(c, d, a) * turn(c, d, b) <= 0


def is_valid(corners):
    """Whether a ring is simple and counter-clockwise, in exact arithmetic."""
    unit = max(Fraction(x).denominator for x in np.ravel(corners))
    ring = [tuple(int(Fraction(x) * unit) for x in corner) for corner in corners]
    sides = list(zip(ring, ring[1:] + ring[:1]))
    return (len(set(ring)) == len(ring) and sum(turn(ring[0], *side) for side in sides) > 0
            and not any(meet(*sides[i], *sides[k]) for i in range(len(sides))
                        for k in range(i + 2, len(sides) - (i == 0))))


def closed_regions(diagram):
    regions = (diagram.regions[number] for number in diagram.point_region)
    return {row: region for row, region in enumerate(regions) if -1 not in region}


@pytest.mark.parametrize("kind", [*NEARLY_COCIRCULAR, *WITH_SLIVERS])
@pytest.mark.parametrize("seed", range(4))
def test_closed_regions_are_valid_and_ridges_stay_on_their_bisectors(kind, seed):
    points = {**NEARLY_COCIRCULAR, **WITH_SLIVERS}[kind](np.random.default_rng(seed))
    diagram = naw.Voronoi(points)
    closed = closed_regions(diagram)
    assert closed and all(is_valid(diagram.vertices[region]) for region in closed.values())
    for rows, ends in diagram.ridge_dict.items():
        assert ends[0] != ends[1] != -1
        a, b = ([*map(Fraction, points[row])] for row in rows)
        for end in set(ends) - {-1}:
            vertex = [*map(Fraction, diagram.vertices[end])]
            gap = sum((b[k] - a[k]) * (vertex[k] - (a[k] + b[k]) / 2) for k in (0, 1))
            scale = max(*map(abs, a + b + vertex), Fraction(2.0**-1022))
            assert abs(gap) <= max(abs(b[k] - a[k]) for k in (0, 1)) * scale / 2**39


@pytest.mark.parametrize("kind", NEARLY_COCIRCULAR)
@pytest.mark.parametrize("seed", range(4))
def test_regions_follow_the_ridges_where_vertices_were_merged(kind, seed):
    diagram = naw.Voronoi(NEARLY_COCIRCULAR[kind](np.random.default_rng(seed)))
    sides = [set() for _ in diagram.points]
    for pair, ends in diagram.ridge_dict.items():
        for row in pair:
            sides[row].add(frozenset(ends))
    for row, number in enumerate(diagram.point_region):
        region = diagram.regions[number]
        assert set(map(frozenset, zip(region, np.roll(region, -1)))) == sides[row]
    assert len(diagram.vertices) + 1 - len(diagram.ridge_points) + diagram.npoints == 2


def test_three_rings_of_twelve_sites_have_their_areas():
    diagram = naw.Voronoi(rings(12))
    polygons = [diagram.vertices[region] for region in closed_regions(diagram).values()]
    assert all(map(is_valid, polygons))
    areas = [np.cross(each, np.roll(each, -1, axis=0)).sum() / 2 for each in polygons]
    assert_allclose(areas, np.repeat([1.5**2, 2.5**2 - 1.5**2], 12) * np.tan(np.pi / 12))


@pytest.mark.parametrize("kind", ["three rings", "rings on a map", "mirrored", *WITH_SLIVERS])
def test_the_cells_in_files_are_valid(kind, tmp_path):
    points = {**NEARLY_COCIRCULAR, **WITH_SLIVERS}[kind](np.random.default_rng(0))
    np.save(tmp_path / "sites.npy", points)
    naw.make("voronoi", tmp_path / "sites.npy", tmp_path / "cells.geojson")
    features = json.loads((tmp_path / "cells.geojson").read_text(), parse_int=float)["features"]
    assert features and all(is_valid(each["geometry"]["coordinates"][0][:-1]) for each in features)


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
