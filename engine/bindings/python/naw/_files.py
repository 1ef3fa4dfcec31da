from collections.abc import Sequence
from os import PathLike
from typing import Literal

from ._arrays import Reals
from ._engines import engine

_DECIMAL_MARKS = (None, "point", "comma")


def read(path: str | PathLike[str], *, skip_invalid: bool = False,
         columns: Sequence[str | int] = (), classes: Sequence[int] = (),
         decimal: Literal["point", "comma"] | None = None, skip_lines: int | None = None,
         format: str | None = None, threads: int | None = None) -> Reals:
    """The points of any file that the naw command reads: shape (n, 3), or (n, 2) without z.

    Row i is the file's row i. Rows that are skipped, not in `classes` (LAS) or invalid (PCD) are
    NaN. `columns` picks x, y and z from text, by header names or by numbers counted from 1.
    `decimal`, `skip_lines` and `format` settle what would otherwise be detected.
    """
    if isinstance(columns, str):
        columns = columns.split(",")
    classes = list(classes)
    if not all(0 <= number <= 255 for number in classes):
        raise ValueError(f"classes must be from 0 to 255, not {classes}")
    if decimal not in _DECIMAL_MARKS:
        raise ValueError(f"decimal must be one of {_DECIMAL_MARKS}, not {decimal!r}")
    if skip_lines is not None and skip_lines < 0:
        raise ValueError(f"skip_lines must not be negative, as {skip_lines} is")
    points, has_z = engine(threads).read(path, skip_invalid, [*map(str, columns)], classes,
                                         _DECIMAL_MARKS.index(decimal), skip_lines, format or "")
    return points if has_z else points[:, :2]
