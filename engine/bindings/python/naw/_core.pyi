from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Points = NDArray[np.floating[Any]]
_Reals = NDArray[np.float64]
_Ids = NDArray[np.int32]
_Path = str | PathLike[str]
_Options = dict[str, object]
_System = tuple[Sequence[int], Sequence[float], bytes, bytes]

version: str


def extension_of(product: str, output: _Path, options: _Options) -> str: ...
def names_files(option: str) -> bool: ...
def warnings_of_unmet(unmet_by_tile: Sequence[Sequence[str]]) -> list[str]: ...


def plan_batch(product: str, inputs: Sequence[Path], folder: Path, options: _Options,
               extension: str) -> tuple[list[tuple[Path, Path]], list[str]]: ...


class Triangulation:
    triangles: _Ids
    neighbors: _Ids
    boundary: _Ids
    representatives: _Ids
    vertex_count: int
    dimension: int


class ConstrainedTriangulation(Triangulation):
    constrained_edges: NDArray[np.int8]
    crossing_count: int
    def paths(self) -> tuple[NDArray[np.intp], _Ids]: ...
    def added(self) -> tuple[_Reals, _Ids]: ...


class Hull:
    triangles: _Ids
    neighbors: _Ids
    planes: _Reals
    vertices: _Ids
    boundary: _Ids
    area: float
    volume: float
    perimeter: float
    dimension: int


class Submesh:
    triangles: _Ids
    neighbors: _Ids


class Locator:
    ...


class Sampler:
    ...


class TolerantLocator:
    ...


class LineCache:
    def __init__(self, for_tiles: bool) -> None: ...


class Engine:
    def __init__(self, threads: int) -> None: ...
    def release_memory(self) -> None: ...
    def delaunay(self, sets: Sequence[_Points], skip: bool) -> list[Triangulation | Exception]: ...
    def polygons(self, sets: Sequence[_Points], skip: bool) -> list[Hull | Exception]: ...
    def solids(self, sets: Sequence[_Points], skip: bool) -> list[Hull | Exception]: ...

    def constrained_delaunay(self, points: _Points, segments: _Ids, skip: bool,
                             split: bool) -> ConstrainedTriangulation: ...

    def simplify(self, points: _Points, tolerance: float, rule: int,
                 skip: bool) -> tuple[Triangulation, _Ids, float]: ...

    def inside(self, mesh: ConstrainedTriangulation) -> Submesh: ...
    def locator(self, mesh: Triangulation, points: _Points) -> Locator: ...
    def locate(self, locator: Locator, queries: _Points) -> _Ids: ...
    def nearest(self, locator: Locator, queries: _Points) -> _Ids: ...

    def interpolate(self, locator: Locator, queries: _Points, values: _Reals,
                    natural: bool) -> _Reals: ...

    def sampler(self, mesh: Triangulation, points: _Points, dx: float, dy: float) -> Sampler: ...
    def sample(self, sampler: Sampler, queries: _Points, values: _Reals, out: _Reals) -> _Reals: ...

    def sample_natural(self, sampler: Sampler, queries: _Points, values: _Reals,
                       out: _Reals) -> _Reals: ...

    def near_repeats(self, sampler: Sampler) -> _Ids: ...

    def gradients(self, mesh: Triangulation, points: _Points, values: _Reals, tolerance: float,
                  most_sweeps: int) -> tuple[_Reals, bool]: ...

    def sample_cubic(self, sampler: Sampler, queries: _Points, values: _Reals,
                     derivatives: _Reals, out: _Reals) -> _Reals: ...

    def tolerant_locator(self, mesh: Triangulation, points: _Points) -> TolerantLocator: ...
    def locate_within(self, locator: TolerantLocator, queries: _Points, tol: float) -> _Ids: ...

    def dual(self, mesh: Triangulation,
             points: _Points) -> tuple[_Reals, _Ids, _Ids, NDArray[np.intp], _Ids]: ...

    def heights(self, mesh: Triangulation, points: _Points, rule: int) -> _Reals: ...
    def vertex_neighbors(self, mesh: Triangulation) -> tuple[NDArray[np.intp], _Ids]: ...
    def trim(self, mesh: Triangulation, points: _Points, edge: float, radius: float) -> Submesh: ...
    def outlines(self, part: Submesh, points: _Points) -> list[list[_Ids]]: ...

    def contours(self, part: Submesh, points: _Points, values: _Reals,
                 levels: _Reals) -> tuple[_Reals, NDArray[np.intp], _Reals]: ...

    def raster(self, part: Submesh, points: _Points, values: _Reals, cell: float,
               outside: float, natural: bool) -> tuple[_Reals, float, float]: ...

    def make(self, product: str, inputs: Sequence[Any], output: _Path, options: _Options,
             scratch: _Path | None,
             lines: LineCache | None) -> tuple[dict[str, Any], list[str]]: ...

    def run_step(self, product: str, inputs: Sequence[Any], output: _Path, options: _Options,
                 scratch: _Path, step: tuple[int, int, bool],
                 lines: LineCache) -> list[list[tuple[int, int, bool]]]: ...

    def read(self, path: _Path, options: _Options) -> tuple[_Reals, bool, list[str]]: ...
    def coordinate_system(self, path: _Path) -> _System: ...

    def write_mesh(self, path: _Path, format: str, xyz: _Reals, has_z: bool, triangles: _Ids,
                   neighbors: _Ids, compact: bool) -> list[str]: ...

    def write_raster(self, path: _Path, format: str, cells: _Reals, west: float, north: float,
                     cell: float, system: _System) -> list[str]: ...
