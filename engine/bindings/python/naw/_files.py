from collections.abc import Sequence
from os import PathLike

from ._arrays import Reals
from ._engines import engine


def read(path: str | PathLike[str], *, skip_invalid: bool = False,
         columns: Sequence[str | int] = (), classes: Sequence[int] = (),
         threads: int | None = None) -> Reals:
    """The points of any file that the naw command reads: shape (n, 3), or (n, 2) without z.

    Row i is the file's row i. Rows that are skipped, not in `classes` (LAS) or invalid (PCD) are
    NaN. `columns` picks x, y and z from text, by header names or by numbers counted from 1.
    """
    if isinstance(columns, str):
        columns = columns.split(",")
    classes = list(classes)
    if not all(0 <= number <= 255 for number in classes):
        raise ValueError(f"classes must be from 0 to 255, not {classes}")
    points, has_z = engine(threads).read(path, skip_invalid, [*map(str, columns)], classes)
    return points if has_z else points[:, :2]
