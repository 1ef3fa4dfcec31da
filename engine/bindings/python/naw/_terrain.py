import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Ids, Reals
from ._engines import engine
from ._lazy import lazy
from ._result import Stored

if TYPE_CHECKING:
    from ._delaunay import Delaunay

HeightRule = Literal["first", "last", "lowest", "highest"]


@dataclass(frozen=True, eq=False)
class Raster(Stored):
    """values[0, 0] is the north-west cell, whose outer corner is (west, north)."""

    _STORED = ("values", "west", "north", "cell")

    values: Reals
    west: float
    north: float
    cell: float


class TrimmedMesh(Stored):
    """What Delaunay.trim keeps. `simplices` are rows of `whole`, and `neighbors` index them."""

    _STORED = ("whole", "_limits", "simplices", "neighbors")

    def __init__(self, whole: "Delaunay", max_edge: float, max_radius: float) -> None:
        self.whole = whole
        self._limits = (max_edge, max_radius)
        self.simplices, self.neighbors = self._part.triangles, self._part.neighbors

    @lazy
    def _part(self) -> _core.Submesh:
        return engine(self.whole._threads).trim(self.whole._mesh, self.whole._input, *self._limits)

    def outlines(self) -> list[list[Ids]]:
        """Valid polygons, as rings of rows: a counter-clockwise shell, then clockwise holes."""
        return engine(self.whole._threads).outlines(self._part, self.whole._input)

    def raster(self, values: ArrayLike, cell: float, *, duplicates: HeightRule = "first",
               no_data: float = math.nan) -> Raster:
        """As Delaunay.raster, with `no_data` where triangles were dropped."""
        whole = self.whole
        heights = whole._heights(values, duplicates)
        cells = engine(whole._threads).raster(self._part, whole._input, heights, cell, no_data)
        return Raster(*cells, cell)
