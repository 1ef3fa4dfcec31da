"""Smooth, piecewise cubic interpolation of scattered points in the plane."""
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Points, Reals
from ._constrained import ConstrainedDelaunay
from ._delaunay import Delaunay
from ._engines import engine
from ._interpolate import _WithinHull
from ._lazy import lazy
from ._result import warn_of

_MOST_SWEEPS = 2**32 - 1


def _triangulate_moved(mesh: Delaunay, points: Points, threads: int | None) -> Delaunay:
    """The triangulation of a mesh's points after some have moved by a rounding error."""
    if isinstance(mesh, ConstrainedDelaunay):
        moved = ConstrainedDelaunay(points, mesh._pieces(), crossings="split", skip_invalid=True,
                                    threads=threads)
        # If segments now cross, they are given up: a point added there would have no value.
        if len(moved.added_points) == 0:
            return moved
    return Delaunay(points, skip_invalid=True, threads=threads)


class CloughTocher2DInterpolator(_WithinHull):
    """Cubic patches on the Delaunay triangles, as scipy.interpolate.CloughTocher2DInterpolator.

    `points`, `values`, `fill_value` and `rescale` are as LinearNDInterpolator's. The gradients at
    the points are those with which the surface bends least along the edges. They are improved
    until none changes by more than `tol` of its size, with a warning if `maxiter` sweeps are too
    few. A value that is not finite makes all the gradients of its column NaN. Points within
    rounding of each other count as one, and the first gives the value.
    """

    _STORED = (*_WithinHull._STORED, "grad")
    grad: NDArray[Any]
    """The gradients, after any rescaling, in the shape (points, columns of values, 2)."""

    def __init__(self, points: ArrayLike | Delaunay, values: ArrayLike,
                 fill_value: complex = math.nan, tol: float = 1e-6, maxiter: float = 400,
                 rescale: bool = False, *, threads: int | None = None) -> None:
        if not tol >= 0:
            raise ValueError(f"tol must be 0 or more, not {tol}")
        if not maxiter >= 0:
            raise ValueError(f"maxiter must be 0 or more, not {maxiter}")
        super().__init__(points, values, fill_value, rescale, threads=threads)
        mesh = self._patch_mesh
        flat, converged = engine(self._threads).gradients(
            mesh._mesh, mesh._input, self._as_reals(self.values), tol,
            int(min(maxiter, _MOST_SWEEPS)))
        rows, columns = self.values.shape
        self.grad = flat.view(self._kind).reshape(rows, 2, columns).swapaxes(1, 2)
        if not converged:
            warn_of([f"the gradients have not converged to tol={tol} in maxiter={maxiter} sweeps, "
                     "so the values may be inaccurate"])

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # With the engine's order in memory, a call need not copy the gradients.
        self.grad = np.ascontiguousarray(self.grad.swapaxes(1, 2)).swapaxes(1, 2)

    @lazy
    def _patch_mesh(self) -> Delaunay:
        """The mesh under the patches. It is `tri`, unless points differ only by rounding.

        The slope between such points would swamp all others, so they are made equal.
        """
        repeats, firsts = engine(self._threads).near_repeats(self._sampler).reshape(-1, 2).T
        if len(repeats) == 0:
            return self.tri
        sources = np.arange(self.tri.npoints)
        sources[repeats] = firsts
        vertices = self.tri.representatives
        rows = np.where(vertices < 0, sources, sources[vertices])
        return _triangulate_moved(self.tri, self.tri._input[rows], self._threads)

    @lazy
    def _patch_sampler(self) -> _core.Sampler:
        if self._patch_mesh is self.tri:
            return self._sampler
        return self._sampler_of(self._patch_mesh)

    def _sample(self, queries: Points, table: Reals, outside: Reals) -> Reals:
        derivatives = self._as_reals(self.grad.swapaxes(1, 2))
        return engine(self._threads).sample_cubic(
            self._patch_sampler, queries, table, derivatives, outside)


class _CubicInPlace(CloughTocher2DInterpolator):
    _COPIES_INPUT = False
