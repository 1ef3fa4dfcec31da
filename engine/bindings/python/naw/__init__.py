"""Exact, parallel Delaunay triangulations and convex hulls, with the names of scipy.spatial."""
from . import _core
from ._batch import convex_hull_batch, delaunay_batch
from ._delaunay import Delaunay
from ._engines import release_memory
from ._files import read
from ._hull import ConvexHull
from ._terrain import Raster, TrimmedMesh

__version__: str = _core.version
__all__ = ["ConvexHull", "Delaunay", "Raster", "TrimmedMesh", "convex_hull_batch",
           "delaunay_batch", "read", "release_memory"]

# Pickles name these classes by their public path, so that the private modules are free to change.
for _class in (ConvexHull, Delaunay, Raster, TrimmedMesh):
    _class.__module__ = __name__
