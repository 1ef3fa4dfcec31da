"""The interpolators of scipy.interpolate for scattered points, in the plane."""
import math
import operator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Ids, Points, Reals, as_points, as_queries, require_finite, stack_coordinates
from ._delaunay import Delaunay
from ._engines import MOST_THREADS, engine
from ._lazy import lazy
from ._result import Stored


def _unmasked(array: ArrayLike) -> NDArray[Any]:
    """Readers of netCDF give masked arrays, even when nothing is masked."""
    if np.ma.is_masked(array):  # type: ignore[no-untyped-call]
        raise ValueError("masked entries are not offered: leave them out, or fill them with NaN")
    return np.asarray(array)


def _coordinates(given: ArrayLike) -> NDArray[Any]:
    """An array with x and y along its last axis, from that or from a tuple (x, y)."""
    if not isinstance(given, tuple):
        return _unmasked(given)
    if len(given) != 2:
        raise ValueError(f"coordinates in {len(given)} dimensions are not offered, only (x, y). "
                         "Give points as a list or an array, not as a tuple")
    return np.asarray(stack_coordinates((_unmasked(given[0]), _unmasked(given[1]))))


def _unit_frame(rows: Points) -> tuple[Reals, Reals]:
    """The offset and scale that centre the points, and give them an extent of 1 along each axis."""
    if len(rows) == 0:
        return np.zeros(2), np.ones(2)
    with np.errstate(over="ignore", invalid="ignore"):
        offset = rows.mean(axis=0, dtype=np.float64)
        extent = np.subtract(rows.max(axis=0), rows.min(axis=0), dtype=np.float64)
    if not np.isfinite([offset, extent]).all():
        raise ValueError("the coordinates are too large for rescale=True: divide them first")
    return offset, np.where(extent > 0, extent, 1.0)


def _threads_for(workers: int) -> int | None:
    if operator.index(workers) == -1:
        return None
    if not 1 <= workers <= MOST_THREADS:
        raise ValueError(
            f"workers must be from 1 to {MOST_THREADS}, or -1 for all cores, not {workers}")
    return workers


def _with_room_for_nan(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind in "biu":
        return values.astype(np.float64)
    if values.dtype.kind not in "fcO":
        raise ValueError(f"distance_upper_bound needs values that can be NaN, not {values.dtype}")
    return values


class _Interpolator(Stored):
    _STORED: ClassVar[tuple[str, ...]] = ("tri", "_threads", "offset", "scale", "values")
    _COPIES_INPUT: ClassVar[bool] = True
    values: NDArray[Any]

    def __init__(self, points: ArrayLike | Delaunay, values: ArrayLike, rescale: bool,
                 threads: int | None) -> None:
        self.offset: Reals | None = None
        self.scale: Reals | None = None
        if isinstance(points, Delaunay):
            if rescale:
                raise ValueError("a Delaunay cannot be rescaled: give its points instead")
            self.tri = points._snapshot()
        elif hasattr(points, "simplices"):
            raise TypeError("only a naw.Delaunay can stand for the points: give its points instead")
        else:
            rows = as_points(_coordinates(points), (2,))
            require_finite(rows, "to leave it out, give naw.Delaunay(points, skip_invalid=True)")
            if rescale:
                self.offset, self.scale = _unit_frame(rows)
            self.tri = Delaunay(self._in_frame(rows), threads=threads)
        self._threads = self.tri._threads if threads is None else threads
        self.values = _unmasked(values)
        if self.values.shape[:1] != (self.tri.npoints,):
            raise ValueError(f"expected values for each of {self.tri.npoints} points along the "
                             f"first axis, not the shape {self.values.shape}")
        if self._COPIES_INPUT:
            self.tri._copy_points()
            self.values = self.values.copy()

    @property
    def points(self) -> Reals:
        """As they were triangulated, after any rescaling."""
        return self.tri.points

    def _in_frame(self, rows: Points) -> Points:
        if self.offset is None or self.scale is None:
            return rows
        with np.errstate(over="ignore"):
            return (rows - self.offset) / self.scale

    def _queries(self, arguments: tuple[Any, ...]) -> tuple[Points, tuple[int, ...]]:
        given = arguments[0] if len(arguments) == 1 else arguments
        places = _coordinates(given)
        if not isinstance(given, tuple) and places.ndim == 1 and places.size % 2 == 0:
            places = places.reshape(-1, 2)
        rows, shape = as_queries(places)
        return self._in_frame(rows), shape


class _WithinHull(_Interpolator):
    """An interpolator of a table of numbers, which gives `fill_value` beyond the hull."""

    _STORED: ClassVar[tuple[str, ...]] = (*_Interpolator._STORED, "values_shape", "fill_value")

    def __init__(self, points: ArrayLike | Delaunay, values: ArrayLike,
                 fill_value: complex = math.nan, rescale: bool = False, *,
                 threads: int | None = None) -> None:
        super().__init__(points, values, rescale, threads)
        kind = self._kind
        self.values_shape = self.values.shape[1:]
        self.values = np.ascontiguousarray(self.values, kind).reshape(
            self.tri.npoints, math.prod(self.values_shape))
        self.fill_value = np.array(fill_value, kind).item()

    @lazy
    def _sampler(self) -> _core.Sampler:
        return self._sampler_of(self.tri)

    def _sampler_of(self, mesh: Delaunay) -> _core.Sampler:
        shift = np.zeros(2)
        if self.offset is not None and self.scale is not None:
            shift = self.offset / self.scale
        return engine(self._threads).sampler(mesh._mesh, mesh._input, *shift)

    @property
    def _kind(self) -> type[Any]:
        return np.complex128 if np.iscomplexobj(self.values) else np.float64

    def _as_reals(self, array: NDArray[Any]) -> Reals:
        """A complex column is two real ones."""
        return np.ascontiguousarray(array, self._kind).view(np.float64)

    def _sample(self, queries: Points, table: Reals, outside: Reals) -> Reals:
        """A line for each query, from a table that has a line for each point."""
        raise NotImplementedError

    def __call__(self, *args: ArrayLike) -> NDArray[Any]:
        """The values at places of the shape (..., 2), or at x and y, which broadcast together."""
        queries, shape = self._queries(args)
        outside = np.full(math.prod(self.values_shape), self.fill_value, self._kind)
        flat = self._sample(queries, self._as_reals(self.values), self._as_reals(outside))
        found: NDArray[Any] = flat.view(self._kind)
        return found.reshape(shape + self.values_shape)


class LinearNDInterpolator(_WithinHull):
    """Linear interpolation on the Delaunay triangles, as scipy.interpolate.LinearNDInterpolator.

    `points` has the shape (n, 2), or is a tuple (x, y) or a Delaunay. `values` has the shape
    (n, ...), and may be complex. A place beyond the hull by more than rounding gets `fill_value`.
    `rescale` first gives both axes the same extent. Of equal points, the first gives the value.
    The points and values are copied, so the caller may reuse their arrays.
    """

    def _sample(self, queries: Points, table: Reals, outside: Reals) -> Reals:
        return engine(self._threads).sample(self._sampler, queries, table, outside)


class NearestNDInterpolator(_Interpolator):
    """The value of the nearest point, as scipy.interpolate.NearestNDInterpolator.

    `x`, `y` and `rescale` are as LinearNDInterpolator's `points`, `values` and `rescale`, but the
    values keep their type. Of equally near points, the first counts. There is no tree, so
    `tree_options` that tune one change nothing.
    """

    def __init__(self, x: ArrayLike | Delaunay, y: ArrayLike, rescale: bool = False,
                 tree_options: dict[str, Any] | None = None, *, threads: int | None = None) -> None:
        if (tree_options or {}).get("boxsize") is not None:
            raise NotImplementedError("naw does not offer the periodic space of boxsize")
        super().__init__(x, y, rescale, threads)
        if self.tri.dimension < 0:
            raise ValueError("there are no points, so none is nearest")

    def __call__(self, *args: ArrayLike, distance_upper_bound: float = math.inf,
                 workers: int | None = None, eps: float = 0, p: float = 2) -> NDArray[Any]:
        """The values at places of the shape (..., 2), or at x and y, which broadcast together.

        A place gets NaN unless a point is nearer than `distance_upper_bound`, after any rescaling.
        Under a finite bound, integers become float64. `workers` replaces `threads` for this call,
        and -1 is all cores. The answer is exact whatever `eps` allows, and `p` must be 2.
        """
        if p != 2:
            raise NotImplementedError(f"naw offers only Euclidean distance, not p={p}")
        if not distance_upper_bound >= 0:
            raise ValueError(f"distance_upper_bound must be 0 or more, not {distance_upper_bound}")
        threads = self._threads if workers is None else _threads_for(workers)
        queries, shape = self._queries(args)
        require_finite(queries, "no point is nearest to such a place")
        rows = engine(threads).nearest(self.tri._locator, queries)
        if distance_upper_bound < math.inf:
            found = _with_room_for_nan(self.values[rows])
            found[self._distances(queries, rows) >= distance_upper_bound] = math.nan
            # The empty index makes a scalar of a single value, as indexing by one row does.
            found = found.reshape(shape + self.values.shape[1:])[()]
        else:
            found = self.values[rows.reshape(shape)]
        return found

    def _distances(self, places: Points, rows: Ids) -> Reals:
        with np.errstate(over="ignore"):
            dx, dy = np.subtract(places, self.tri._input[rows], dtype=np.float64).T
            distances: Reals = np.hypot(dx, dy)
        return distances


# griddata has done with its arguments when it returns, so it reads them in place.
class _LinearInPlace(LinearNDInterpolator):
    _COPIES_INPUT = False


class _NearestInPlace(NearestNDInterpolator):
    _COPIES_INPUT = False


class _NaturalInPlace(_WithinHull):
    _COPIES_INPUT = False

    def _sample(self, queries: Points, table: Reals, outside: Reals) -> Reals:
        return engine(self._threads).sample_natural(self._sampler, queries, table, outside)
