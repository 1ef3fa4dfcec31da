"""Maps a job over files or arrays on a dask.distributed client, which schedules and retries.

Each input gives its result, or the exception that it raised. `threads` limits each task; a worker
runs as many tasks at once as it has Dask threads.
"""
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from distributed import Client
from numpy.typing import ArrayLike

from . import ConvexHull, Delaunay, read

__all__ = ["map_arrays", "map_files"]

Job = Literal["delaunay", "hull"]


def map_arrays(client: Client, arrays: Iterable[ArrayLike], *, job: Job = "delaunay",
               skip_invalid: bool = False,
               threads: int = 1) -> list[Delaunay | ConvexHull | Exception]:
    """One Delaunay or ConvexHull for each array, or each Dask future of one."""
    task = _result_class(job)
    return _map(client, task, ((array,) for array in arrays), skip_invalid=skip_invalid,
                threads=threads)


def map_files(client: Client, paths: Iterable[str | PathLike[str]], folder: str | PathLike[str], *,
              job: Job = "delaunay", extension: str = ".ply", skip_invalid: bool = False,
              classes: Sequence[int] = (), threads: int = 1) -> list[Path | Exception]:
    """Write one mesh for each file into `folder`, as `naw batch` does, and return their paths.

    The workers must see the same paths as the caller. A file appears whole or not at all, and
    always with the same bytes, so a task that runs twice does no harm.
    """
    _result_class(job)
    if isinstance(paths, (str, PathLike)):
        raise ValueError(f"paths must be a list of files, not the one path {paths!r}")
    sources = [Path(path).absolute() for path in paths]
    suffix = "." + extension.lstrip(".")
    targets = [Path(folder).absolute() / source.with_suffix(suffix).name for source in sources]
    _refuse_clashes(sources, targets)
    return _map(client, _convert, zip(sources, targets), job=job, skip_invalid=skip_invalid,
                classes=tuple(classes), threads=threads)


def _result_class(job: Job) -> type[Delaunay] | type[ConvexHull]:
    if job not in ("delaunay", "hull"):
        raise ValueError(f"job must be 'delaunay' or 'hull', not {job!r}")
    return Delaunay if job == "delaunay" else ConvexHull


def _refuse_clashes(sources: list[Path], targets: list[Path]) -> None:
    inputs = {source.resolve() for source in sources}
    writers: dict[Path, Path] = {}
    for source, target in zip(sources, targets):
        if target.resolve() in inputs:
            raise ValueError(f"{target} is an input, and would be overwritten")
        if target in writers:
            raise ValueError(f"{writers[target]} and {source} would both be written to {target}")
        writers[target] = source


def _convert(source: Path, target: Path, job: Job, skip_invalid: bool, classes: Sequence[int],
             threads: int) -> Path:
    points = read(source, skip_invalid=skip_invalid, classes=classes, threads=threads)
    z = points[:, 2] if points.shape[1] == 3 else None
    target.parent.mkdir(parents=True, exist_ok=True)
    # Whatever is NaN by now is a row that the reader has chosen to skip.
    if job == "delaunay":
        Delaunay(points[:, :2], skip_invalid=True, threads=threads).write(target, z)
    else:
        xyz = points if z is not None else np.column_stack([points, np.zeros(len(points))])
        ConvexHull(xyz, skip_invalid=True, threads=threads).write(target)
    return target


def _map(client: Client, task: Callable[..., object], inputs: Iterable[tuple[object, ...]],
         **options: object) -> list[Any]:
    futures = [_attempt(client.submit, task, *each, pure=False, **options) for each in inputs]
    return [each if isinstance(each, Exception) else _attempt(each.result) for each in futures]


def _attempt(call: Callable[..., object], *arguments: object, **options: object) -> Any:
    try:
        return call(*arguments, **options)
    except Exception as error:
        return error
