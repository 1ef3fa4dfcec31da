"""Many sets in one call. Each gives its result, or the exception that it would have raised."""
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Points, as_points
from ._delaunay import Delaunay
from ._engines import engine
from ._hull import ConvexHull, wrap


def _convert(sets: Iterable[ArrayLike],
             widths: tuple[int, ...]) -> tuple[dict[int, Points], dict[int, Exception]]:
    usable: dict[int, Points] = {}
    refused: dict[int, Exception] = {}
    # An iterator may fill one buffer again and again.
    lasting = isinstance(sets, (Sequence, np.ndarray))
    for number, points in enumerate(sets):
        try:
            rows = as_points(points, widths)
            usable[number] = rows if lasting else rows.copy()
        except (TypeError, ValueError, OverflowError) as error:
            refused[number] = error
    return usable, refused


def delaunay_batch(sets: Iterable[ArrayLike], *, skip_invalid: bool = False,
                   threads: int | None = None) -> list[Delaunay | Exception]:
    """Triangulate the sets side by side, and return the outcomes in their order."""
    usable, refused = _convert(sets, (2,))
    outcomes: dict[int, Delaunay | Exception] = dict(refused)
    for number, mesh in zip(usable, engine(threads).delaunay([*usable.values()], skip_invalid)):
        outcomes[number] = mesh if isinstance(mesh, Exception) else (
            Delaunay.__new__(Delaunay)._adopt(usable[number], mesh, threads))
    return [outcomes[number] for number in sorted(outcomes)]


def convex_hull_batch(sets: Iterable[ArrayLike], *, skip_invalid: bool = False,
                      threads: int | None = None) -> list[ConvexHull | Exception]:
    """Wrap the sets, 2D or 3D, side by side, and return the outcomes in their order."""
    usable, refused = _convert(sets, (2, 3))
    outcomes: dict[int, ConvexHull | Exception] = dict(refused)
    for width in (2, 3):
        alike = {number: rows for number, rows in usable.items() if rows.shape[1] == width}
        for number, hull in zip(alike, wrap([*alike.values()], width, skip_invalid, threads)):
            outcomes[number] = hull if isinstance(hull, Exception) else (
                ConvexHull.__new__(ConvexHull)._adopt(alike[number], hull, threads))
    return [outcomes[number] for number in sorted(outcomes)]
