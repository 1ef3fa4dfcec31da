"""scipy.interpolate.griddata, which chooses among the interpolators."""
import math
from collections.abc import Callable
from typing import Any, Literal

from numpy.typing import ArrayLike, NDArray

from ._cubic import _CubicInPlace
from ._delaunay import Delaunay
from ._interpolate import _LinearInPlace, _NaturalInPlace, _NearestInPlace

# These methods take a fill_value, because they end at the hull.
_WITHIN_HULL: dict[str, Callable[..., Callable[[ArrayLike], NDArray[Any]]]] = {
    "linear": _LinearInPlace,
    "cubic": _CubicInPlace,
    "natural": _NaturalInPlace,
}


def griddata(points: ArrayLike | Delaunay, values: ArrayLike, xi: ArrayLike,
             method: Literal["linear", "nearest", "cubic", "natural"] = "linear",
             fill_value: complex = math.nan, rescale: bool = False, *,
             threads: int | None = None) -> NDArray[Any]:
    """One call of the interpolator that `method` names, as scipy.interpolate.griddata.

    "natural", which SciPy lacks, weighs the natural neighbours of each place, by Sibson's method.
    """
    if method == "nearest":
        return _NearestInPlace(points, values, rescale, threads=threads)(xi)
    if method not in _WITHIN_HULL:
        others = ", ".join(map(repr, _WITHIN_HULL))
        raise ValueError(f"method={method!r} is not offered, only {others} and 'nearest'")
    return _WITHIN_HULL[method](points, values, fill_value, rescale=rescale, threads=threads)(xi)
