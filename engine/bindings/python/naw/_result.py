"""What triangulations, hulls and diagrams have in common."""
import sys
import warnings
from os import PathLike
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Ids, Points, Reals, as_points, require_finite
from ._engines import engine
from ._lazy import lazy, outcome

T = TypeVar("T")
Self = TypeVar("Self", bound="OfPoints")

# They ask for triangles, for care with rounding or for silence, and so change nothing here.
_IDLE_QHULL_OPTIONS = ("Qt", "Qz", "Qbb", "Qc", "Q12", "QJ", "Qx", "Pp")


def only(outcomes: list[T | Exception]) -> T:
    if isinstance(outcomes[0], Exception):
        raise outcomes[0]
    return outcomes[0]


def warn_of(lines: list[str], depth: int = 1) -> None:
    """`depth` counts our own functions above this one."""
    for line in lines:
        warnings.warn(line, stacklevel=depth + 2)


def check_qhull_modes(qhull_options: str | None, furthest_site: bool = False) -> None:
    if furthest_site:
        raise NotImplementedError("naw does not offer furthest_site=True")
    for option in str(qhull_options or "").split():
        if option not in _IDLE_QHULL_OPTIONS:
            raise NotImplementedError(f"naw does not offer the Qhull option {option}. It accepts "
                                      f"{' '.join(_IDLE_QHULL_OPTIONS)}, which change nothing")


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


class OfPoints(Stored):
    """What is computed from points. More points make it forget each lazy attribute and outcome."""

    dimension: outcome[int] = outcome()
    """What the points span: -1 for none, 0 for one, 1 for a line, and so on."""
    furthest_site = False
    _input: Points
    """While the result is incremental, this may be the first rows of `_room`."""
    _room: Points | None = None
    _threads: int | None
    _incremental = False
    _skip_invalid = False

    def _start(self, rows: Points, incremental: bool, skip_invalid: bool,
               threads: int | None) -> None:
        # Whoever gives points in lots may fill one buffer again and again.
        self._input = rows.astype(np.float64) if incremental else rows
        self._incremental, self._skip_invalid, self._threads = incremental, skip_invalid, threads
        self._compute()

    def _compute(self) -> None:
        """Sets every outcome."""
        raise NotImplementedError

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
    def min_bound(self) -> Reals:
        return np.asarray(self._finite_points().min(axis=0, initial=np.inf))

    @property
    def max_bound(self) -> Reals:
        return np.asarray(self._finite_points().max(axis=0, initial=-np.inf))

    def add_points(self, points: ArrayLike, restart: bool = False) -> None:
        """Append rows. All is computed anew when it is next read, whatever `restart` says."""
        if not self._incremental:
            raise RuntimeError("add_points needs a result that was made with incremental=True, "
                               "and has not been closed")
        rows = as_points(points, (self.ndim,))
        if not self._skip_invalid:
            require_finite(rows, "no point was added. Start with skip_invalid=True to leave it out")
        total = self.npoints + len(rows)
        if self._room is None or len(self._room) < total:
            self._room = np.empty((2 * total, self.ndim))  # so that many small lots stay cheap
            self._room[:self.npoints] = self._input
        self._room[self.npoints:total] = rows
        self._input = self._room[:total]
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), (lazy, outcome)):
                del vars(self)[name]

    def close(self) -> None:
        """Take no more points."""
        self._incremental, self._room = False, None

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if self._incremental:
            state["incremental"] = {"skip_invalid": self._skip_invalid}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "incremental" in state:
            self._incremental, self._skip_invalid = True, state["incremental"]["skip_invalid"]

    def _snapshot(self: Self) -> Self:
        """The same result, which later points will not change."""
        if not self._incremental:
            return self
        if "dimension" not in vars(self):
            self._compute()
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin.close()
        return twin

    def _finite_points(self) -> Reals:
        return np.compress(np.isfinite(self.points).all(axis=1), self.points, axis=0)


class Result(OfPoints):
    simplices: outcome[Ids] = outcome()
    neighbors: outcome[Ids] = outcome()

    @property
    def nsimplex(self) -> int:
        return len(self.simplices)

    def __repr__(self) -> str:
        return f"<naw.{type(self).__name__}: {self.npoints} points, {self.nsimplex} simplices>"

    def _write(self, path: str | PathLike[str], format: str | None, xyz: Reals, has_z: bool,
               compact: bool = False) -> None:
        write = engine(self._threads).write_mesh
        lines = write(path, format or "", xyz, has_z, self.simplices, self.neighbors, compact)
        warn_of(lines, depth=2)
