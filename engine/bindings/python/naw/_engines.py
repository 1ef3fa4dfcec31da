"""One engine for each thread limit that has been asked for."""
import operator
import os

from . import _core

_engines: dict[int, _core.Engine] = {}
_threads_are_lost = False
MOST_THREADS = 4096


def engine(threads: int | None) -> _core.Engine:
    limit = 0 if threads is None else operator.index(threads)
    if threads is not None and not 1 <= limit <= MOST_THREADS:
        raise ValueError(f"threads must be None or from 1 to {MOST_THREADS}, not {threads}")
    if _threads_are_lost:
        limit = 1
    if limit not in _engines:
        _engines[limit] = _core.Engine(limit)
    return _engines[limit]


def release_memory() -> None:
    """Free the idle memory that is kept for later calls."""
    for each in list(_engines.values()):
        each.release_memory()


def _after_fork() -> None:
    # TBB's threads do not survive a fork, and its locks may be held. One thread never touches it.
    global _threads_are_lost
    _threads_are_lost |= any(limit != 1 for limit in _engines)
    _engines.clear()


os.register_at_fork(after_in_child=_after_fork)
