from dataclasses import dataclass
from os import PathLike

from ._arrays import Reals
from ._engines import engine
from ._result import Stored, warn_of


@dataclass(frozen=True)
class CoordinateSystem(Stored):
    """A coordinate system as a file records it, uninterpreted. A part that it lacks is empty."""

    _STORED = ("wkt", "geo_keys", "geo_doubles", "geo_ascii")

    wkt: str = ""
    geo_keys: tuple[int, ...] = ()
    """These three are the values of GeoTIFF's tags 34735 to 34737."""
    geo_doubles: tuple[float, ...] = ()
    geo_ascii: bytes = b""


@dataclass(frozen=True, eq=False)
class Raster(Stored):
    """values[0, 0] is the north-west cell, whose outer corner is (west, north)."""

    _STORED = ("values", "west", "north", "cell")

    values: Reals
    west: float
    north: float
    cell: float

    def write(self, path: str | PathLike[str], *, coordinate_system: CoordinateSystem | None = None,
              format: str | None = None, threads: int | None = None) -> None:
        """Write a raster file, whole or not at all. A cell that is NaN or -9999 has no data."""
        system = coordinate_system or CoordinateSystem()
        warn_of(engine(threads).write_raster(
            path, format or "", self.values, self.west, self.north, self.cell,
            (system.geo_keys, system.geo_doubles, system.geo_ascii,
             system.wkt.encode(errors="surrogateescape"))))
