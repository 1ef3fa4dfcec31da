import os
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

import naw
import naw.dask


def test_the_scratch_folder_is_open_only_to_those_who_know_its_name(tmp_path):
    with naw.dask._scratch_folder(tmp_path) as folder:
        assert folder.parent.parent == tmp_path and len(folder.name) == 32
        modes = [stat.filemode(each.stat().st_mode) for each in (folder.parent, folder)]
    assert modes == ["drwx--x--x", "drwxrwxrwx"] and not any(tmp_path.iterdir())


def test_only_the_folders_that_are_made_for_scratch_are_opened(tmp_path):
    umask = os.umask(0o077)
    try:
        (tmp_path / "old").mkdir()
        naw.dask._make_scratch(tmp_path / "old")
        naw.dask._make_scratch(tmp_path / "old/new/scratch")
    finally:
        os.umask(umask)
    modes = [stat.filemode((tmp_path / name).stat().st_mode)
             for name in ("old", "old/new", "old/new/scratch")]
    assert modes == ["drwx------", "drwx--x--x", "drwxrwxrwt"]


@pytest.fixture
def shared(client):
    """A folder with tiles in it, while each worker is another user and every umask is 077."""
    if os.geteuid() != 0:
        pytest.skip("only root can run workers as other users")

    def become(user, umask):
        import naw.dask  # noqa: F401 (the other user may be unable to read the build)
        os.seteuid(0)
        os.setegid(user)
        os.seteuid(user)
        return os.umask(umask)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([os.environ["NAW_COMMAND"], "generate", "survey", "60000", "-o",
                        folder / "tiles"], check=True)
        for path in (folder, *folder.rglob("*")):
            path.chmod(0o777)
        client.wait_for_workers(2)
        umasks = {}
        own_umask = os.umask(0o077)
        try:
            for user, worker in enumerate(client.nthreads(), 60_001):
                umasks |= client.run(become, user, 0o077, workers=[worker])
            yield folder
        finally:
            os.umask(own_umask)
            for worker, umask in umasks.items():
                client.run(become, 0, umask, workers=[worker])


def test_workers_may_be_other_users_with_any_umask(client, shared):
    tiles = shared / "tiles"
    naw.dask.make(client, "raster", tiles, shared / "dask.tif", cell=1, memory_limit="1M")
    naw.make("raster", tiles, shared / "here.tif", cell=1)
    assert (shared / "dask.tif").stat().st_uid > 60_000
    assert (shared / "dask.tif").read_bytes() == (shared / "here.tif").read_bytes()
    assert sorted(path.name for path in shared.iterdir()) == ["dask.tif", "here.tif", "tiles"]


def test_other_users_can_use_a_new_scratch_folder(client, shared):
    options = {"cell": 1, "memory_limit": "100K"}
    tiles = sorted((shared / "tiles").iterdir())
    naw.dask.make(client, "raster", tiles[0], shared / "one.tif", scratch=shared / "a/b", **options)
    paths = naw.dask.map_files(client, tiles, shared, job="raster", scratch=shared / "c/d",
                               **options)
    assert paths == [shared / f"{tile.stem}.tif" for tile in tiles]
    assert paths[0].read_bytes() == (shared / "one.tif").read_bytes()
    assert not any((shared / "a/b").iterdir()) and not any((shared / "c/d").iterdir())
