"""Files in, and files out. Options are the library's, and are checked there."""
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from ._arrays import Reals
from ._engines import engine
from ._raster import CoordinateSystem
from ._result import Stored, warn_of

FilePath = str | PathLike[str]
Product = Literal["delaunay", "hull", "raster", "outline", "voronoi", "contours", "heights"]


@dataclass(frozen=True)
class Report(Stored):
    """What naw.make made. Later releases may add more attributes."""

    _STORED = ("summary", "warnings", "points", "skipped", "triangles", "dimension", "has_z",
               "area", "volume", "seconds", "kept_vertices", "max_error")

    summary: str
    warnings: list[str]
    points: int
    skipped: int
    triangles: int
    dimension: int
    has_z: bool
    area: float
    volume: float
    seconds: dict[str, float]
    kept_vertices: int = 0
    max_error: float = 0.0

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before there was a tolerance lacks these two.
        super().__setstate__({"kept_vertices": 0, "max_error": 0.0, **state})


def listed(inputs: FilePath | Iterable[FilePath]) -> list[FilePath]:
    return [inputs] if isinstance(inputs, (str, bytes, PathLike)) else list(inputs)


def make(product: Product, inputs: FilePath | Iterable[FilePath], output: FilePath, *,
         threads: int | None = None, **options: object) -> Report:
    """Write what the naw command of that name would, with the same bytes.

    The inputs are files, folders and lists such as "@tiles.txt", taken as one cloud. There may be
    none, if breaklines with z make the surface. The options are the command's, as in
    `cell=1, classes=[2], max_edge=30`.
    """
    fields, _ = engine(threads).make(product, listed(inputs), output, options, None, None)
    report = Report(**fields)
    warn_of(report.warnings)
    return report


def read(path: FilePath, *, format: str | None = None, threads: int | None = None,
         **options: object) -> Reals:
    """The points of any file that the naw command reads: shape (n, 3), or (n, 2) without z.

    Row i is the file's row i, and is NaN if it was skipped. The options are the command's for
    reading, as in `classes=[2], returns="last"` or `columns=["east", "north", 4]`.
    """
    points, has_z, warnings = engine(threads).read(path, {"input_format": format, **options})
    warn_of(warnings)
    return points if has_z else points[:, :2]


def read_coordinate_system(path: FilePath) -> CoordinateSystem:
    """What a LAS or LAZ file or a GIS layer records, or else a .prj file beside the points."""
    keys, doubles, text, wkt = engine(1).coordinate_system(path)
    return CoordinateSystem(wkt.decode(errors="surrogateescape"), tuple(keys), tuple(doubles), text)
