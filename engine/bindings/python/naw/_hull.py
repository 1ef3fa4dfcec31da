from collections.abc import Sequence
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Ids, Points, Reals, as_points, scaled_offsets
from ._engines import engine
from ._lazy import outcome
from ._result import Result, check_qhull_modes, only


def wrap(sets: Sequence[Points], width: int, skip_invalid: bool,
         threads: int | None) -> list[_core.Hull | Exception]:
    return (engine(threads).polygons if width == 2 else engine(threads).solids)(sets, skip_invalid)


class ConvexHull(Result):
    """The exact convex hull of points of shape (n, 2) or (n, 3), as scipy.spatial.ConvexHull.

    As there, in the plane `area` is the perimeter and `volume` the area. `skip_invalid` and
    `threads` are as for Delaunay.
    """

    _STORED = ("_input", "_threads", "vertices", "simplices", "neighbors", "equations", "area",
               "volume", "dimension")
    vertices: outcome[Ids] = outcome()
    equations: outcome[Reals] = outcome()
    area: outcome[float] = outcome()
    volume: outcome[float] = outcome()
    good = None

    def __init__(self, points: ArrayLike, incremental: bool = False,
                 qhull_options: str | None = None, *, skip_invalid: bool = False,
                 threads: int | None = None) -> None:
        check_qhull_modes(qhull_options)
        self._start(as_points(points, (2, 3)), incremental, skip_invalid, threads)

    def _compute(self) -> None:
        rows, threads = self._input, self._threads
        self._adopt(rows, only(wrap([rows], self.ndim, self._skip_invalid, threads)), threads)

    def _adopt(self, rows: Points, hull: _core.Hull, threads: int | None) -> "ConvexHull":
        self._input, self._threads = rows, threads
        self.dimension = hull.dimension
        self.vertices = hull.vertices if hull.dimension == 3 else hull.boundary
        if self.ndim == 3:
            self.simplices, self.neighbors = hull.triangles, hull.neighbors
            self.equations, self.area, self.volume = hull.planes, hull.area, hull.volume
        else:
            self._set_sides(hull.boundary if hull.dimension == 2 else hull.boundary[:0])
            self.area, self.volume = hull.perimeter, hull.area
        return self

    def _set_sides(self, loop: Ids) -> None:
        self.simplices = np.column_stack([loop, np.roll(loop, -1)])
        sides = np.arange(len(loop), dtype=np.int32)
        self.neighbors = np.column_stack([np.roll(sides, -1), np.roll(sides, 1)])
        start, end = np.moveaxis(self._input[self.simplices].astype(np.float64), 1, 0)
        dx, dy = scaled_offsets(end, start)[0].T
        normals = np.column_stack([dy, -dx]) / np.hypot(dx, dy)[:, None]
        with np.errstate(all="ignore"):
            self.equations = np.column_stack([normals, -(normals * start).sum(axis=1)])

    @property
    def coplanar(self) -> Ids:
        """Always empty, as it is in SciPy by default."""
        return np.empty((0, 3), np.int32)

    def write(self, path: str | PathLike[str], *, format: str | None = None) -> None:
        """Write a 3D hull's triangles, whole or not at all, in the format of the extension."""
        if self.ndim != 3:
            raise NotImplementedError("naw does not offer to write a 2D hull: use its vertices")
        self._write(path, format, self.points, True)
