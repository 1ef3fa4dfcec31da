import math
from itertools import pairwise
from os import PathLike
from typing import Any, ClassVar, Literal, NoReturn, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import (Ids, Points, Reals, as_levels, as_points, as_queries, as_values,
                      scaled_offsets, stack_coordinates)
from ._engines import engine
from ._lazy import lazy, outcome
from ._raster import Raster
from ._result import Result, Stored, check_qhull_modes, only

HeightRule = Literal["first", "last", "lowest", "highest"]
_HEIGHT_RULES = get_args(HeightRule)
Method = Literal["linear", "natural"]


def height_rule_index(rule: HeightRule) -> int:
    if rule not in _HEIGHT_RULES:
        raise ValueError(f"duplicates must be one of {_HEIGHT_RULES}, not {rule!r}")
    return _HEIGHT_RULES.index(rule)


def _is_natural(method: Method) -> bool:
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {get_args(Method)}, not {method!r}")
    return method == "natural"


class Delaunay(Result):
    """The exact Delaunay triangulation of points of shape (n, 2), as scipy.spatial.Delaunay.

    `skip_invalid` leaves out non-finite rows instead of raising ValueError. `threads` limits the
    threads for this call and for later ones on the result; None is one for each usable core.
    """

    _STORED: ClassVar[tuple[str, ...]] = (
        "_input", "_threads", "simplices", "neighbors", "boundary", "representatives", "dimension")
    boundary: outcome[Ids] = outcome()
    """Every vertex on the hull, counter-clockwise; for collinear points, all in order."""
    representatives: outcome[Ids] = outcome()
    """For each row, the first row with the same coordinates; -1 if it was skipped."""
    _has_own_points = False
    _duplicates: HeightRule = "first"
    """Whose value counts among rows at one place, unless a method is given `duplicates`."""

    def __init__(self, points: ArrayLike, furthest_site: bool = False, incremental: bool = False,
                 qhull_options: str | None = None, *, skip_invalid: bool = False,
                 threads: int | None = None) -> None:
        check_qhull_modes(qhull_options, furthest_site)
        self._start(as_points(points, (2,)), incremental, skip_invalid, threads)

    def _compute(self) -> None:
        rows, threads = self._input, self._threads
        self._adopt(rows, only(engine(threads).delaunay([rows], self._skip_invalid)), threads)

    def _adopt(self, rows: Points, mesh: _core.Triangulation, threads: int | None) -> "Delaunay":
        self._input, self._threads = rows, threads
        vars(self).update(_mesh=mesh, _renumbering=None)
        self.simplices, self.neighbors = mesh.triangles, mesh.neighbors
        self.boundary = mesh.boundary
        self.representatives = mesh.representatives
        self.dimension = mesh.dimension
        return self

    def _copy_points(self) -> None:
        """Stops reading the caller's array. Any number of interpolators then share the one copy."""
        if self._has_own_points:
            return
        self._input = self._input.copy()
        for reader in ("points", "_locator", "_tolerant_locator"):
            vars(self).pop(reader, None)
        self._has_own_points = True

    @lazy
    def _mesh(self) -> _core.Triangulation:
        if "simplices" in vars(self):  # from a pickle, whose order stays
            return only(engine(self._threads).delaunay([self._input], True))
        self._compute()
        return self._mesh

    @lazy
    def _renumbering(self) -> Ids | None:
        """From _mesh's triangles to simplices, which another release may have pickled."""
        if np.array_equal(self._mesh.triangles, self.simplices):
            return None
        made, stored = np.sort(self._mesh.triangles), np.sort(self.simplices)
        ours, theirs = np.lexsort(made.T), np.lexsort(stored.T)
        if not np.array_equal(made[ours], stored[theirs]):
            raise ValueError("the points were changed between triangulating and pickling them")
        numbers = np.full(self.nsimplex + 1, -1, np.int32)
        numbers[ours] = theirs
        return numbers

    @lazy
    def _locator(self) -> _core.Locator:
        return engine(self._threads).locator(self._mesh, self._input)

    @lazy
    def _tolerant_locator(self) -> _core.TolerantLocator:
        return engine(self._threads).tolerant_locator(self._mesh, self._input)

    @lazy
    def convex_hull(self) -> Ids:
        """The hull's edges, counter-clockwise."""
        loop = self.boundary if self.dimension == 2 else self.boundary[:0]
        return np.column_stack([loop, np.roll(loop, -1)])

    @lazy
    def vertex_to_simplex(self) -> Ids:
        """For each row, a simplex that has a corner there, or -1."""
        found = np.full(self.npoints + 1, -1, np.int32)
        found[self.simplices] = np.arange(self.nsimplex, dtype=np.int32)[:, None]
        return np.take(found, self.representatives)

    @lazy
    def coplanar(self) -> Ids:
        """(row, simplex, vertex) for each row that is left out for repeating an earlier one."""
        first = self.representatives
        rows = np.flatnonzero((first >= 0) & (first != np.arange(self.npoints)))
        return np.column_stack([rows, self.vertex_to_simplex[rows], first[rows]]).astype(np.int32)

    @lazy
    def vertex_neighbor_vertices(self) -> tuple[NDArray[np.signedinteger[Any]], Ids]:
        """(indptr, indices): the neighbours of k are indices[indptr[k]:indptr[k + 1]]."""
        starts, rows = engine(self._threads).vertex_neighbors(self._mesh)
        return starts.astype(np.int32) if starts[-1] < 2**31 else starts, rows

    @lazy
    def transform(self) -> Reals:
        """T[i, :2] @ (x - T[i, 2]) is the first two barycentric coordinates of x in simplex i."""
        corners = self.points[self.simplices]
        sides, exponents = scaled_offsets(corners[:, :2], corners[:, 2:])
        (ax, ay), (bx, by) = np.moveaxis(sides, 0, -1)
        with np.errstate(all="ignore"):
            inverse = np.moveaxis(np.array([[by, -bx], [-ay, ax]]) / (ax * by - ay * bx), -1, 0)
            inverse = np.ldexp(inverse, -exponents)
        result: Reals = np.concatenate([inverse, corners[:, 2:]], axis=1)
        result[~np.isfinite(result).all(axis=(1, 2))] = np.nan
        return result

    def find_simplex(self, xi: ArrayLike, bruteforce: bool = False,
                     tol: float | None = None) -> Ids:
        """The simplex that holds each place, edges included, or -1.

        It is exact, unless `tol` is given: then a place outside the hull gets a simplex in which no
        barycentric coordinate is below -tol, if there is one.
        """
        queries, shape = as_queries(xi)
        if tol:
            found = engine(self._threads).locate_within(self._tolerant_locator, queries, tol)
        else:
            found = engine(self._threads).locate(self._locator, queries)
        return (found if self._renumbering is None else self._renumbering[found]).reshape(shape)

    def nearest(self, xi: ArrayLike) -> Ids:
        """The row of the vertex nearest each place; the lowest, if there is a tie."""
        queries, shape = as_queries(xi)
        return engine(self._threads).nearest(self._locator, queries).reshape(shape)

    def interpolate(self, values: ArrayLike, xi: ArrayLike, *,
                    duplicates: HeightRule | None = None, method: Method = "linear") -> Reals:
        """The interpolation of one value for each row; NaN outside the hull.

        `xi` has the shape (..., 2), or is a tuple (x, y) of coordinates that broadcast together.
        `method` is "linear" on each triangle, or "natural" for Sibson's natural neighbours, which
        do not reach across a segment. `duplicates` chooses among rows at one place. Its default is
        "first", or for a SimplifiedMesh the rule that it was made with.
        """
        natural = _is_natural(method)
        queries, shape = as_queries(stack_coordinates(xi))
        heights = self._heights(values, duplicates)
        found = engine(self._threads).interpolate(self._locator, queries, heights, natural)
        return found.reshape(shape)

    def trim(self, *, max_edge: float = math.inf, max_radius: float = math.inf) -> "TrimmedMesh":
        """The triangles with no longer edge, and no larger circumradius."""
        return TrimmedMesh(self, max_edge, max_radius)

    def raster(self, values: ArrayLike, cell: float, *, duplicates: HeightRule | None = None,
               no_data: float = math.nan, method: Method = "linear") -> Raster:
        """The interpolation at the centres of a grid whose lines are at multiples of `cell`.

        `method` is "linear", or "natural" for Sibson's natural neighbours.
        """
        return self.trim().raster(values, cell, duplicates=duplicates, no_data=no_data,
                                  method=method)

    def contours(self, values: ArrayLike, levels: ArrayLike, *,
                 duplicates: HeightRule | None = None) -> list[tuple[float, Reals]]:
        """The contour lines of one value for each row, as (level, points of shape (n, 2)).

        Higher ground is on a line's left, and a vertex exactly on a level counts as above it. A
        closed line repeats its first point. A triangle with a value that is not finite is a hole.
        """
        return self.trim().contours(values, levels, duplicates=duplicates)

    def write(self, path: str | PathLike[str], z: ArrayLike | None = None, *,
              format: str | None = None) -> None:
        """Write a mesh file, whole or not at all, in the format of its extension."""
        heights = np.zeros(self.npoints) if z is None else as_values(z, self.npoints)
        self._write(path, format, np.column_stack([self.points, heights]), z is not None)

    def _heights(self, values: ArrayLike, rule: HeightRule | None) -> Reals:
        rule_index = height_rule_index(self._duplicates if rule is None else rule)
        heights = as_values(values, self.npoints)
        if self._mesh.vertex_count == self.npoints:
            return heights
        xyz = np.column_stack([self._input, heights])
        return engine(self._threads).heights(self._mesh, xyz, rule_index)

    def _no_lift(self, *arguments: object) -> NoReturn:
        raise NotImplementedError("naw does not offer the lifted paraboloid: it never builds one")

    lift_points = plane_distance = _no_lift


class TrimmedMesh(Stored):
    """What Delaunay.trim keeps. `simplices` are rows of `whole`, and `neighbors` index them."""

    _STORED: ClassVar[tuple[str, ...]] = ("whole", "_limits", "simplices", "neighbors")

    def __init__(self, whole: Delaunay, max_edge: float, max_radius: float) -> None:
        self.whole = whole._snapshot()
        self._limits = (max_edge, max_radius)
        self.simplices, self.neighbors = self._part.triangles, self._part.neighbors

    @lazy
    def _part(self) -> _core.Submesh:
        return engine(self.whole._threads).trim(self.whole._mesh, self.whole._input, *self._limits)

    def outlines(self) -> list[list[Ids]]:
        """Valid polygons, as rings of rows: a counter-clockwise shell, then clockwise holes."""
        return engine(self.whole._threads).outlines(self._part, self.whole._input)

    def raster(self, values: ArrayLike, cell: float, *, duplicates: HeightRule | None = None,
               no_data: float = math.nan, method: Method = "linear") -> Raster:
        """As Delaunay.raster, with `no_data` where triangles were dropped.

        With `method="natural"`, a cell's neighbours are not sought across dropped triangles.
        """
        natural = _is_natural(method)
        whole = self.whole
        heights = whole._heights(values, duplicates)
        cells = engine(whole._threads).raster(self._part, whole._input, heights, cell, no_data,
                                              natural)
        return Raster(*cells, cell)

    def contours(self, values: ArrayLike, levels: ArrayLike, *,
                 duplicates: HeightRule | None = None) -> list[tuple[float, Reals]]:
        """As Delaunay.contours, with lines that end where triangles were dropped."""
        whole = self.whole
        heights = whole._heights(values, duplicates)
        line_levels, starts, points = engine(whole._threads).contours(
            self._part, whole._input, heights, as_levels(levels))
        lines = (points[start:end] for start, end in pairwise(starts.tolist()))
        return list(zip(line_levels.tolist(), lines))
