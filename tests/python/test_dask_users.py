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


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can run workers as other users")
def test_workers_may_be_other_users_with_any_umask(client):
    def become(user, umask):
        import naw.dask  # noqa: F401 (the other user may be unable to read the build)
        os.seteuid(0)
        os.setegid(user)
        os.seteuid(user)
        return os.umask(umask)

    with tempfile.TemporaryDirectory() as name:
        shared = Path(name)
        tiles = shared / "tiles"
        subprocess.run([os.environ["NAW_COMMAND"], "generate", "survey", "60000", "-o", tiles],
                       check=True)
        for path in (shared, *shared.rglob("*")):
            path.chmod(0o777)
        client.wait_for_workers(2)
        umasks = {}
        try:
            for user, worker in enumerate(client.nthreads(), 60_001):
                umasks |= client.run(become, user, 0o077, workers=[worker])
            naw.dask.make(client, "raster", tiles, shared / "dask.tif", cell=1, memory_limit="1M")
        finally:
            for worker, umask in umasks.items():
                client.run(become, 0, umask, workers=[worker])
        naw.make("raster", tiles, shared / "here.tif", cell=1)
        assert (shared / "dask.tif").stat().st_uid > 60_000
        assert (shared / "dask.tif").read_bytes() == (shared / "here.tif").read_bytes()
        assert sorted(path.name for path in shared.iterdir()) == ["dask.tif", "here.tif", "tiles"]
