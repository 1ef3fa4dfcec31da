"""What triangulations and hulls have in common."""
import sys
import warnings
from os import PathLike
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np

from ._arrays import Ids, Points, Reals
from ._engines import engine
from ._lazy import lazy

T = TypeVar("T")


def only(outcomes: list[T | Exception]) -> T:
    if isinstance(outcomes[0], Exception):
        raise outcomes[0]
    return outcomes[0]


def warn_of(lines: list[str], depth: int = 1) -> None:
    """`depth` counts our own functions above this one."""
    for line in lines:
        warnings.warn(line, stacklevel=depth + 2)


def refuse_qhull_modes(**modes: object) -> None:
    for name, value in modes.items():
        if value:
            raise NotImplementedError(f"naw does not offer {name}={value!r}")


class Stored:
    """Pickles as the attributes in _STORED, under a format version. All else is derived."""

    _STORED: ClassVar[tuple[str, ...]]

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, **{name: getattr(self, name) for name in self._STORED}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise ValueError(f"this pickle has format {state['version']}, from a later naw")
        vars(self).update({name: state[name] for name in self._STORED})

    def __sizeof__(self) -> int:
        """With the arrays, though they are views: Dask decides by this when to spill."""
        held = {id(each): each for value in vars(self).values()
                for each in (value if isinstance(value, tuple) else (value,))}
        return super().__sizeof__() + sum(
            each.nbytes if isinstance(each, np.ndarray) else sys.getsizeof(each)
            for each in held.values())


class Result(Stored):
    simplices: Ids
    neighbors: Ids
    dimension: int
    """What the points span: -1 for none, 0 for one, 1 for a line, and so on."""
    furthest_site = False
    _input: Points
    _threads: int | None

    @lazy
    def points(self) -> Reals:
        """The input as float64: the same array if it was that already."""
        return np.asarray(self._input, dtype=np.float64)

    @property
    def npoints(self) -> int:
        return len(self._input)

    @property
    def ndim(self) -> int:
        return self._input.shape[1]

    @property
    def nsimplex(self) -> int:
        return len(self.simplices)

    @property
    def min_bound(self) -> Reals:
        return np.asarray(self._finite_points().min(axis=0, initial=np.inf))

    @property
    def max_bound(self) -> Reals:
        return np.asarray(self._finite_points().max(axis=0, initial=-np.inf))

    def add_points(self, points: object, restart: bool = False) -> NoReturn:
        raise NotImplementedError("naw does not offer incremental mode")

    def close(self) -> None:
        """Does nothing, as there is no incremental mode to end."""

    def __repr__(self) -> str:
        return f"<naw.{type(self).__name__}: {self.npoints} points, {self.nsimplex} simplices>"

    def _finite_points(self) -> Reals:
        return np.compress(np.isfinite(self.points).all(axis=1), self.points, axis=0)

    def _write(self, path: str | PathLike[str], format: str | None, xyz: Reals,
               has_z: bool) -> None:
        write = engine(self._threads).write_mesh
        warn_of(write(path, format or "", xyz, has_z, self.simplices, self.neighbors), depth=2)
