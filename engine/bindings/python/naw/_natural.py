"""Natural-neighbour interpolation of a table of values, for griddata."""
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._engines import engine
from ._interpolate import LinearNDInterpolator


class _NaturalInPlace(LinearNDInterpolator):
    """As LinearNDInterpolator, but by Sibson's weights. It reads its arguments in place."""

    _COPIES_INPUT = False

    def __call__(self, *args: ArrayLike) -> NDArray[Any]:
        queries, shape = self._queries(args)
        kind = self.values.dtype
        # A complex column is two real ones.
        table = self.values.view(np.float64)
        outside = np.full(math.prod(self.values_shape), self.fill_value, kind).view(np.float64)
        flat = engine(self._threads).sample_natural(self._sampler, queries, table, outside)
        return flat.view(kind).reshape(shape + self.values_shape)
