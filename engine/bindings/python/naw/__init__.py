"""Exact, parallel Delaunay triangulations and convex hulls, with the names of scipy.spatial."""
from . import _core
from ._batch import convex_hull_batch, delaunay_batch
from ._constrained import ConstrainedDelaunay, InsideMesh
from ._delaunay import Delaunay, TrimmedMesh
from ._engines import release_memory
from ._files import Report, make, read, read_coordinate_system
from ._hull import ConvexHull
from ._raster import CoordinateSystem, Raster

__version__: str = _core.version
__all__ = ["ConstrainedDelaunay", "ConvexHull", "CoordinateSystem", "Delaunay", "InsideMesh",
           "Raster", "Report", "TrimmedMesh", "convex_hull_batch", "delaunay_batch", "make", "read",
           "read_coordinate_system", "release_memory"]

# Pickles name these classes by their public path, so that the private modules are free to change.
for _class in (ConstrainedDelaunay, ConvexHull, CoordinateSystem, Delaunay, InsideMesh, Raster,
               Report, TrimmedMesh):
    _class.__module__ = __name__
