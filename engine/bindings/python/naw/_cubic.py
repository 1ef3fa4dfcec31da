"""Smooth, piecewise cubic interpolation of scattered points in the plane."""
import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Points, Reals
from ._delaunay import Delaunay
from ._engines import engine
from ._interpolate import _WithinHull
from ._result import warn_of

_MOST_SWEEPS = 2**32 - 1


class CloughTocher2DInterpolator(_WithinHull):
    """Cubic patches on the Delaunay triangles, as scipy.interpolate.CloughTocher2DInterpolator.

    `points`, `values`, `fill_value` and `rescale` are as LinearNDInterpolator's. The gradients at
    the points are those with which the surface bends least along the edges. They are improved
    until none changes by more than `tol` of its size, with a warning if `maxiter` sweeps are too
    few. A value that is not finite makes all the gradients of its column NaN.
    """

    _STORED = (*_WithinHull._STORED, "grad")
    grad: NDArray[Any]
    """The gradients, after any rescaling, in the shape (points, columns of values, 2)."""

    def __init__(self, points: ArrayLike | Delaunay, values: ArrayLike,
                 fill_value: complex = math.nan, tol: float = 1e-6, maxiter: int = 400,
                 rescale: bool = False, *, threads: int | None = None) -> None:
        if not tol >= 0:
            raise ValueError(f"tol must be 0 or more, not {tol}")
        if operator.index(maxiter) < 0:
            raise ValueError(f"maxiter must be 0 or more, not {maxiter}")
        super().__init__(points, values, fill_value, rescale, threads=threads)
        flat, converged = engine(self._threads).gradients(
            self.tri._mesh, self.tri._input, self._as_reals(self.values), tol,
            min(maxiter, _MOST_SWEEPS))
        rows, columns = self.values.shape
        self.grad = flat.view(self._kind).reshape(rows, 2, columns).swapaxes(1, 2)
        if not converged:
            warn_of([f"the gradients have not converged to tol={tol} in maxiter={maxiter} sweeps, "
                     "so the values may be inaccurate"])

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # With the engine's order in memory, a call need not copy the gradients.
        self.grad = np.ascontiguousarray(self.grad.swapaxes(1, 2)).swapaxes(1, 2)

    def _sample(self, queries: Points, table: Reals, outside: Reals) -> Reals:
        derivatives = self._as_reals(self.grad.swapaxes(1, 2))
        return engine(self._threads).sample_cubic(
            self._sampler, queries, table, derivatives, outside)


class _CubicInPlace(CloughTocher2DInterpolator):
    _COPIES_INPUT = False
