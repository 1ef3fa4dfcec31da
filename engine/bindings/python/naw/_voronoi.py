import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Ids, Reals, as_points
from ._engines import engine
from ._lazy import lazy, outcome
from ._result import OfPoints, check_qhull_modes, only


class Voronoi(OfPoints):
    """The Voronoi diagram of points of shape (n, 2), as scipy.spatial.Voronoi.

    Points on one empty circle share one vertex, which is decided exactly. Vertices that differ
    only by rounding are merged where a closed region would otherwise not be a valid polygon. The
    vertex -1 is at infinity. `skip_invalid` and `threads` are as for Delaunay.
    """

    _STORED = ("_input", "_threads", "_empty_region", "vertices", "ridge_points", "_ridge_ends",
               "_region_starts", "_region_vertices", "point_region", "dimension")
    vertices: outcome[Reals] = outcome()
    ridge_points: outcome[Ids] = outcome()
    """For each ridge, the two rows that it lies between."""
    point_region: outcome[NDArray[np.intp]] = outcome()
    """For each row, its index in `regions`, which copies of a point share; -1 if it was skipped."""
    _ridge_ends: outcome[Ids] = outcome()
    _region_starts: outcome[NDArray[np.intp]] = outcome()
    _region_vertices: outcome[Ids] = outcome()

    def __init__(self, points: ArrayLike, furthest_site: bool = False, incremental: bool = False,
                 qhull_options: str | None = None, *, skip_invalid: bool = False,
                 threads: int | None = None) -> None:
        check_qhull_modes(qhull_options, furthest_site)
        # Programs count on the empty region that SciPy lists under Qz, its usual default.
        self._empty_region = (not incremental if qhull_options is None
                              else "Qz" in qhull_options.split())
        self._start(as_points(points, (2,)), incremental, skip_invalid, threads)

    def _compute(self) -> None:
        core = engine(self._threads)
        mesh = only(core.delaunay([self._input], self._skip_invalid))
        self.vertices, self.ridge_points, self._ridge_ends, starts, self._region_vertices = (
            core.dual(mesh, self._input))
        owners = np.flatnonzero(np.diff(starts))
        leading = np.zeros(1 + self._empty_region, np.intp)
        self._region_starts = np.concatenate([leading, starts[owners + 1]])
        numbers = np.full(self.npoints + 1, -1, np.intp)
        numbers[owners] = np.arange(len(owners)) + self._empty_region
        self.point_region = numbers[mesh.representatives]
        self.dimension = mesh.dimension

    @lazy
    def ridge_vertices(self) -> list[list[int]]:
        """For each ridge, its two vertices."""
        ends: list[list[int]] = self._ridge_ends.tolist()
        return ends

    @lazy
    def regions(self) -> list[list[int]]:
        """The vertices of each region, counter-clockwise."""
        starts, vertices = self._region_starts.tolist(), self._region_vertices.tolist()
        return [vertices[begin:end] for begin, end in zip(starts, starts[1:])]

    @lazy
    def ridge_dict(self) -> dict[tuple[int, int], list[int]]:
        """From each pair in `ridge_points` to its `ridge_vertices`."""
        return dict(zip(zip(*self.ridge_points.T.tolist()), self.ridge_vertices))

    def __repr__(self) -> str:
        return f"<naw.Voronoi: {self.npoints} points, {len(self.vertices)} vertices>"
