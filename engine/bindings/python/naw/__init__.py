"""Exact, parallel Delaunay triangulations and convex hulls, with the names of scipy.spatial."""
from . import _core
from ._batch import convex_hull_batch, delaunay_batch
from ._constrained import ConstrainedDelaunay, InsideMesh
from ._cubic import CloughTocher2DInterpolator
from ._delaunay import Delaunay, TrimmedMesh
from ._engines import release_memory
from ._files import Report, make, read, read_coordinate_system
from ._griddata import griddata
from ._hull import ConvexHull
from ._interpolate import LinearNDInterpolator, NearestNDInterpolator
from ._raster import CoordinateSystem, Raster
from ._simplify import SimplifiedMesh, simplify
from ._voronoi import Voronoi

__version__: str = _core.version
__all__ = ["CloughTocher2DInterpolator",
           "ConstrainedDelaunay", "ConvexHull", "CoordinateSystem", "Delaunay", "InsideMesh",
           "LinearNDInterpolator", "NearestNDInterpolator", "Raster", "Report", "SimplifiedMesh",
           "TrimmedMesh", "Voronoi", "convex_hull_batch", "delaunay_batch", "griddata", "make",
           "read", "read_coordinate_system", "release_memory", "simplify"]

# Pickles name these classes by their public path, so that the private modules are free to change.
for _class in (CloughTocher2DInterpolator,
               ConstrainedDelaunay, ConvexHull, CoordinateSystem, Delaunay, InsideMesh,
               LinearNDInterpolator, NearestNDInterpolator, Raster, Report, SimplifiedMesh,
               TrimmedMesh, Voronoi):
    _class.__module__ = __name__
