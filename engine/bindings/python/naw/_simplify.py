from os import PathLike
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Ids, Reals, as_points
from ._delaunay import Delaunay, HeightRule, height_rule_index
from ._engines import engine
from ._lazy import lazy
from ._result import only


class SimplifiedMesh(Delaunay):
    """What naw.simplify returns: the Delaunay triangulation of the kept points.

    `points` and all indices are the input's rows, so methods take one value for each of those, and
    choose among duplicates by the rule that the mesh was made with.
    `representatives` is -1 for a point that was dropped.
    """

    _STORED: ClassVar[tuple[str, ...]] = (
        *Delaunay._STORED, "rows", "heights", "max_error", "_duplicates")
    rows: Ids
    """The input rows that were kept, ascending. Of rows with equal x and y, it is the first."""
    heights: Reals
    """For each of `rows`, the z that `duplicates` has picked."""
    max_error: float
    """The greatest vertical distance of any point from the mesh."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        raise TypeError("a SimplifiedMesh is made by naw.simplify")

    @lazy
    def _mesh(self) -> _core.Triangulation:
        """From the pickled rows: another release may keep other points."""
        kept = np.where((self.representatives >= 0)[:, None], self._input, np.nan)
        return only(engine(self._threads).delaunay([kept], True))

    def __repr__(self) -> str:
        return (f"<naw.SimplifiedMesh: {len(self.rows)} of {self.npoints} points, "
                f"{self.nsimplex} simplices>")

    def write(self, path: str | PathLike[str], z: ArrayLike | None = None, *,
              format: str | None = None) -> None:
        """Write a mesh file with only the kept vertices, at their own heights unless `z` is given.

        A format that holds only indices gets the input's rows.
        """
        xyz = np.full((self.npoints, 3), np.nan)
        xyz[self.rows, :2] = self._input[self.rows]
        xyz[self.rows, 2] = self.heights if z is None else self._heights(z, None)[self.rows]
        self._write(path, format, xyz, has_z=True, compact=True)


def simplify(points: ArrayLike, tolerance: float, *, duplicates: HeightRule = "first",
             skip_invalid: bool = False, threads: int | None = None) -> SimplifiedMesh:
    """Keep few of the points, of shape (n, 3), such that all are within `tolerance` of their mesh.

    The distance is vertical, and the bound is exact. The mesh covers the same hull, and is the same
    for any order of the points. Where they share an x and y, `duplicates` picks the height, which
    for "first" and "last" does depend on their order.
    """
    xyz = as_points(points, (3,))
    rule = height_rule_index(duplicates)
    mesh, rows, max_error = engine(threads).simplify(xyz, float(tolerance), rule, skip_invalid)
    result = SimplifiedMesh.__new__(SimplifiedMesh)
    result._adopt(xyz[:, :2], mesh, threads)
    rows.flags.writeable = False
    result.rows, result.max_error, result._duplicates = rows, max_error, duplicates
    result.heights = engine(threads).heights(mesh, xyz, rule)[rows]
    return result
