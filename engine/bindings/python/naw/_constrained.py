from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Ids, Reals, as_points, as_segments
from ._delaunay import Delaunay, TrimmedMesh
from ._engines import engine
from ._lazy import lazy

Crossings = Literal["refuse", "split"]


class ConstrainedDelaunay(Delaunay):
    """The exact triangulation that has `segments`, pairs of rows, for edges, and is otherwise
    Delaunay.

    Segments that cross raise ValueError, unless `crossings` is "split". Then a point is added at
    each crossing, and `points` has those after the input's rows. `nearest` is refused.
    """

    _STORED = (*Delaunay._STORED, "segments", "added_segments", "crossing_count", "_edge_bits",
               "_paths")

    def __init__(self, points: ArrayLike, segments: ArrayLike, *, crossings: Crossings = "refuse",
                 skip_invalid: bool = False, threads: int | None = None) -> None:
        if crossings not in get_args(Crossings):
            raise ValueError(f"crossings must be one of {get_args(Crossings)}, not {crossings!r}")
        rows = as_points(points, (2,))
        self.segments = as_segments(segments)
        mesh = engine(threads).constrained_delaunay(rows, self.segments, skip_invalid,
                                                    crossings == "split")
        added, crossed = mesh.added()
        self.added_segments = crossed
        """For each added point, two segments that cross there."""
        self.crossing_count = mesh.crossing_count
        """The places where segments were split: added points, and any input points at crossings."""
        self._edge_bits = mesh.constrained_edges
        self._adopt(np.concatenate([rows, added]) if len(added) else rows, mesh, threads)

    @lazy
    def _mesh(self) -> _core.ConstrainedTriangulation:  # type: ignore[override]
        """From the pickled paths, which do not cross: another release may split differently."""
        return engine(self._threads).constrained_delaunay(self._input, self._pieces(), True, False)

    def _pieces(self) -> Ids:
        """The edges along all the paths, as pairs of rows."""
        starts, rows = self._paths
        return np.delete(np.column_stack([rows[:-1], rows[1:]]), starts[1:-1] - 1, axis=0)

    @lazy
    def _paths(self) -> tuple[NDArray[np.intp], Ids]:
        return self._mesh.paths()

    @property
    def added_points(self) -> Reals:
        """The last rows of `points`."""
        return self.points[self.npoints - len(self.added_segments):]

    @lazy
    def constrained_edges(self) -> NDArray[np.bool_]:
        """[i, k] is whether the edge opposite corner k of simplex i is along a segment."""
        return (self._edge_bits[:, None] & np.array([1, 2, 4], np.int8)).astype(np.bool_)

    def path(self, segment: int) -> Ids:
        """The rows along a segment, from its first end to its second."""
        starts, rows = self._paths
        return rows[starts[:-1][segment]:starts[1:][segment]].copy()

    def inside(self) -> "InsideMesh":
        """The triangles behind an odd number of segments, which must form closed rings."""
        return InsideMesh(self)


class InsideMesh(TrimmedMesh):
    """What ConstrainedDelaunay.inside keeps."""

    _STORED = ("whole", "simplices", "neighbors")
    whole: ConstrainedDelaunay

    def __init__(self, whole: ConstrainedDelaunay) -> None:
        self.whole = whole
        self.simplices, self.neighbors = self._part.triangles, self._part.neighbors

    @lazy
    def _part(self) -> _core.Submesh:
        return engine(self.whole._threads).inside(self.whole._mesh)
