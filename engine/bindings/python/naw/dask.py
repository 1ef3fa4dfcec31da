"""Makes products on a dask.distributed client: one of a whole survey, or one of each input.

Scheduling and retries are Dask's. In a map, each input gives its result or its exception.
`threads` limits each task; a worker runs as many tasks at once as it has Dask threads.
"""
import inspect
import shutil
import stat
import tempfile
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from distributed import Client, as_completed
from numpy.typing import ArrayLike

from . import ConvexHull, Delaunay, _core
from ._engines import engine
from ._files import FilePath, Product, Report, listed
from ._result import warn_of

__all__ = ["make", "map_arrays", "map_files"]

_Recipe = tuple[str, list[Path], Path, dict[str, object]]
_FIRST_STEP = (0, 0, False)
# Parts of some five million points: many enough to share out, and their frontiers still small.
_MOST_USUAL_MEMORY = 1 << 30
_USUAL_EXTENSIONS = {"delaunay": ".ply", "hull": ".ply", "raster": ".tif", "heights": ".npy"}
# Enough that no thread waits for the client, and few enough that results do not pile up.
_TASKS_PER_THREAD = 4

# On a worker: for each call, the lines that its tasks share. None once it is over, so that a
# cancelled task that starts late leaves nothing behind.
_lines_by_call: dict[str | None, _core.LineCache | None] = {None: None}


def map_arrays(client: Client, arrays: Iterable[ArrayLike], *,
               job: Literal["delaunay", "hull"] = "delaunay", skip_invalid: bool = False,
               threads: int = 1) -> list[Delaunay | ConvexHull | Exception]:
    """One Delaunay or ConvexHull for each array, or each Dask future of one.

    Arrays are taken as there is room for them, and the cluster forgets each result once it is here.
    """
    if job not in ("delaunay", "hull"):
        raise ValueError(f"job must be 'delaunay' or 'hull', not {job!r}")
    return _map(client, Delaunay if job == "delaunay" else ConvexHull,
                ((array,) for array in arrays), paced=True, skip_invalid=skip_invalid,
                threads=threads)


def map_files(client: Client, paths: Iterable[FilePath], folder: FilePath, *,
              job: Product = "delaunay", extension: str | None = None, threads: int = 1,
              **options: object) -> list[Path | Exception]:
    """Write the product `job` of each file into `folder`, as `naw batch` does; return the paths.

    The options are those of naw.make. The workers must see the same paths as the caller. A file
    appears whole or not at all, and always with the same bytes, so a task may run twice.
    If the workers run as several users, `folder` must exist and be writable by them all.
    `memory_limit` is for each task, and is by default half of a worker's memory for each thread.
    """
    if isinstance(paths, (str, PathLike)):
        raise ValueError(f"paths must be a list of files, not the one path {paths!r}")
    options = _reusable(options)
    if options.get("memory_limit") is None:
        options["memory_limit"] = _memory_for_a_task(client)
    if extension is None and not options.get("format"):
        extension = _USUAL_EXTENSIONS.get(job)
    suffix = "" if extension is None else "." + extension.lstrip(".")
    suffix_of_format = _core.extension_of(job, "output" + suffix, options)
    files, warnings = _core.plan_batch(job, [_absolute_input(path) for path in paths],
                                       Path(folder).absolute(), options, suffix or suffix_of_format)
    warn_of(warnings)
    scratch = options.get("scratch")
    if scratch and isinstance(scratch, (str, PathLike)):
        options["scratch"] = str(Path(scratch).absolute())
        with suppress(OSError):  # A task that needs the folder will say what is wrong with it.
            _make_scratch(Path(scratch))
    with _sharing_lines(client, options) as call:
        outcomes = _map(client, _make, files, call=call, product=job, threads=threads,
                        options=options)
    made = [each for each in outcomes if not isinstance(each, Exception)]
    warn_of([line for lines, _ in made for line in lines])
    warn_of(_core.warnings_of_unmet([unmet for _, unmet in made]))
    return [each if isinstance(each, Exception) else output
            for each, (_, output) in zip(outcomes, files)]


def make(client: Client, product: Product, inputs: FilePath | Iterable[FilePath], output: FilePath,
         *, scratch: FilePath | None = None, threads: int = 1, **options: object) -> Report:
    """As naw.make, with the parts of the survey shared among the workers. It raises any failure.

    The client and the workers must see the same paths. Points pass only through a new folder in
    `scratch`, which is by default beside the output. `memory_limit` is for each task.
    """
    if output == "-":
        raise ValueError("a worker has no standard output to write to: name a file")
    target = Path(output).absolute()
    options = _reusable(options)
    if options.get("memory_limit") is None:
        options["memory_limit"] = min(_memory_for_a_task(client) or _MOST_USUAL_MEMORY,
                                      _MOST_USUAL_MEMORY)
    recipe = (product, [_absolute_input(path) for path in listed(inputs)], target, options)
    parent = target.parent if scratch is None else Path(scratch).absolute()
    if scratch is not None:
        _make_scratch(parent)
    with _scratch_folder(parent) as folder, _sharing_lines(client, options) as call:
        (first,) = _run(client, _step, [(call, threads, recipe, folder, _FIRST_STEP)])
        waves = deque(first)
        while waves:
            steps = [(call, threads, recipe, folder, step) for step in waves.popleft()]
            waves.extend(wave for later in _run(client, _step, steps) for wave in later)
        (fields,) = _run(client, _write, [(call, threads, recipe, folder if first else None)])
    warn_of(fields["warnings"])
    return Report(**fields)


def _make_scratch(folder: Path) -> None:
    """Makes a missing folder in which, as in /tmp, every user can keep files of their own. Folders
    that exist keep their modes."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing:
        _permit(each, stat.S_IXGRP | stat.S_IXOTH)
    if folder in missing:
        _permit(folder, stat.S_ISVTX | stat.S_IRWXG | stat.S_IRWXO)


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """A folder for workers of any user. It is open to all, but only the tasks are told its random
    name, and no other user can list the folder around it."""
    cover = Path(tempfile.mkdtemp(prefix="naw-", dir=parent))
    try:
        folder = cover / uuid.uuid4().hex
        folder.mkdir()
        _permit(folder, stat.S_IRWXU | stat.S_IRWXG | stat.S_IRWXO)
        _permit(cover, stat.S_IXGRP | stat.S_IXOTH)
        yield folder
    finally:
        # Under another name, it gets no more files from any task that still runs.
        shutil.rmtree(cover.rename(cover.with_suffix(".done")), ignore_errors=True)


def _permit(folder: Path, permissions: int) -> None:
    with suppress(OSError):  # Some shared file systems fix all modes when they are mounted.
        folder.chmod(stat.S_IMODE(folder.stat().st_mode) | permissions)


def _memory_for_a_task(client: Client) -> int | None:
    """None if no worker has a limit."""
    # The versions of Dask that take n_workers may list only five workers by default.
    takes_count = "n_workers" in inspect.signature(client.scheduler_info).parameters
    cluster = client.scheduler_info(n_workers=-1) if takes_count else client.scheduler_info()
    workers = cluster["workers"].values()
    return min((int(each["memory_limit"] // each["nthreads"]) // 2 for each in workers
                if each["memory_limit"]), default=None)


@contextmanager
def _sharing_lines(client: Client, options: dict[str, object]) -> Iterator[str | None]:
    """Names a call, so that each worker reads and settles its lines once. None if it has none."""
    if not any(value and _core.names_files(name) for name, value in options.items()):
        yield None
        return
    call = uuid.uuid4().hex
    try:
        yield call
    finally:
        with suppress(OSError):  # A worker that is gone has forgotten them too.
            client.run(_forget_lines, call)


def _lines_of(call: str | None, for_tiles: bool = False) -> _core.LineCache:
    fresh = _core.LineCache(for_tiles)
    return _lines_by_call.setdefault(call, fresh) or fresh


def _forget_lines(call: str) -> None:
    _lines_by_call[call] = None


def _step(call: str | None, threads: int, recipe: _Recipe, folder: Path,
          step: tuple[int, int, bool]) -> object:
    return engine(threads).run_step(*recipe, folder, step, _lines_of(call))


def _write(call: str | None, threads: int, recipe: _Recipe, folder: Path | None) -> object:
    fields, _ = engine(threads).make(*recipe, folder, _lines_of(call))
    return fields


def _run(client: Client, task: Callable[..., object], inputs: Iterable[tuple[object, ...]]) -> Any:
    futures = [client.submit(task, *each, pure=False) for each in inputs]
    try:
        return client.gather(futures)
    finally:
        client.cancel(futures)


def _reusable(options: dict[str, object]) -> dict[str, object]:
    """The options, as they hold for any number of tasks in any working folder."""
    return {name: _absolute(name, value) if value and _core.names_files(name)
            else list(value) if isinstance(value, Iterator) else value
            for name, value in options.items()}


def _absolute_input(given: FilePath) -> Path:
    """A list keeps its mark in front."""
    path = Path(given)
    if str(path).startswith("@") and not path.exists():
        return Path(f"@{Path(str(path)[1:]).absolute()}")
    return path.absolute()


def _absolute(option: str, files: Any) -> object:
    def resolved(path: FilePath) -> Path:
        return _absolute_input(path) if option == "ground_from" else Path(path).absolute()

    if isinstance(files, (str, PathLike)):
        return resolved(files)
    return [resolved(path) for path in files]


def _make(source: Path, output: Path, call: str | None, product: Product, threads: int,
          options: dict[str, object]) -> Any:
    output.parent.mkdir(parents=True, exist_ok=True)
    lines = _lines_of(call, for_tiles=True)
    fields, unmet = engine(threads).make(product, [source], output, options, None, lines)
    return fields["warnings"], unmet


def _map(client: Client, task: Callable[..., object], inputs: Iterable[tuple[object, ...]],
         paced: bool = False, **keywords: object) -> list[Any]:
    """If `paced`, only a few tasks for each of the cluster's threads are out at once."""
    outcomes: list[Any] = []
    places: dict[object, int] = {}
    running = as_completed(loop=client.loop)

    def collect() -> None:
        future = next(running)
        outcomes[places.pop(future.key)] = _attempt(future.result)
        future.release()

    room = 0
    for each in inputs:
        outcomes.append(_attempt(client.submit, task, *each, pure=False, **keywords))
        if not isinstance(outcomes[-1], Exception):
            places[outcomes[-1].key] = len(outcomes) - 1
            running.add(outcomes[-1])
        if paced and len(places) >= room:  # Workers come and go.
            room = _TASKS_PER_THREAD * max(1, sum(client.nthreads().values()))
            while len(places) >= room:
                collect()
    while places:
        collect()
    return outcomes


def _attempt(call: Callable[..., object], /, *arguments: object, **options: object) -> Any:
    try:
        return call(*arguments, **options)
    except Exception as error:
        return error
