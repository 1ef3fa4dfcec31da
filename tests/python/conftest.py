import pytest
from distributed import Client, LocalCluster


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      worker_dashboard_address=None,
                      local_directory=tmp_path_factory.mktemp("dask")) as cluster:
        with Client(cluster) as connected:
            yield connected
