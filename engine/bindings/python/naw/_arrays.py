"""From array-likes to arrays that the engine can read in place."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.floating[Any]]
Reals = NDArray[np.float64]
Ids = NDArray[np.int32]


def _as_floats(values: ArrayLike) -> Points:
    if np.ma.isMaskedArray(values):  # type: ignore[no-untyped-call]
        raise ValueError("masked arrays are not offered: fill them with NaN, and for points "
                         "use skip_invalid")
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError("numbers must be real, not complex")
    return array if array.dtype in (np.float32, np.float64) else array.astype(np.float64)


def as_points(points: ArrayLike, widths: tuple[int, ...]) -> Points:
    """Copies only what is not float32 or float64, or has a row's coordinates apart."""
    array = _as_floats(points)
    if array.shape == (0,):
        array = array.reshape(0, widths[0])
    if array.ndim != 2 or array.shape[1] not in widths:
        offered = " or ".join(f"(n, {width})" for width in widths)
        raise ValueError(f"points of shape {array.shape} are not offered, only {offered}")
    row_step, column_step = array.strides
    in_place = column_step == array.itemsize and row_step >= column_step * array.shape[1]
    return array if in_place else array.copy(order="C")


def as_segments(segments: ArrayLike) -> Ids:
    """Always a copy."""
    array = np.asarray(segments)
    if array.shape in ((0,), (0, 2)):
        return np.empty((0, 2), np.int32)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise ValueError("segments must be integers of shape (m, 2), two rows of the points each, "
                         f"not {array.dtype} of shape {array.shape}")
    if array.min() < 0 or array.max() >= 2**31:
        segment, end = np.argwhere((array < 0) | (array >= 2**31))[0]
        raise ValueError(f"segment {segment} has {array[segment, end]}, which is not a row")
    return array.astype(np.int32, order="C")


def require_finite(rows: Points, way_out: str) -> None:
    if not np.isfinite(rows).all():
        row = np.argmin(np.isfinite(rows).all(axis=1))
        raise ValueError(f"row {row} has a coordinate that is not finite: {way_out}")


def as_queries(places: ArrayLike) -> tuple[Points, tuple[int, ...]]:
    """The places as rows, and the shape that their answers should have."""
    array = _as_floats(places)
    if array.shape[-1:] != (2,):
        raise ValueError(f"places must have the shape (..., 2), not {array.shape}")
    return as_points(array.reshape(-1, 2), (2,)), array.shape[:-1]


def stack_coordinates(places: ArrayLike) -> ArrayLike:
    """As for SciPy's interpolators, a tuple of two is x and y, which broadcast together."""
    if not isinstance(places, tuple) or len(places) != 2:
        return places
    x, y = (_as_floats(coordinates) for coordinates in places)
    try:
        stacked: Points = np.stack(np.broadcast_arrays(x, y), axis=-1)
    except ValueError:
        raise ValueError(f"a tuple is taken as (x, y), but the shapes {x.shape} and {y.shape} "
                         "do not broadcast together") from None
    return stacked


def as_values(values: ArrayLike, count: int) -> Reals:
    array = np.asarray(_as_floats(values), dtype=np.float64)
    if array.shape != (count,):
        raise ValueError(f"expected one value for each of {count} points, not shape {array.shape}")
    return array


def as_levels(levels: ArrayLike) -> Reals:
    """A lone number is refused, because matplotlib would take it for a count of levels."""
    array = np.asarray(_as_floats(levels), dtype=np.float64)
    if array.ndim != 1:
        raise ValueError(f"levels must be a sequence such as [10, 20], not of shape {array.shape}")
    return array


def scaled_offsets(ends: Reals, starts: Reals) -> tuple[Reals, NDArray[np.intc]]:
    """ends - starts as offsets of at most 1, and exponents of two that are shared along axis 1."""
    with np.errstate(all="ignore"):
        offsets = ends - starts
        halved = ~np.isfinite(offsets).all(axis=1, keepdims=True)
        offsets = np.where(halved, ends / 2 - starts / 2, offsets)
        exponents = np.frexp(np.abs(offsets).max(axis=1, keepdims=True))[1]
        return np.ldexp(offsets, -exponents), exponents + halved
