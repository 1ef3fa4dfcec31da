"""The fixtures of release 0.2's tests. Never edit this file."""
from functools import partial

import pytest

from samples import run, write_inputs


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the sample inputs in it."""
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path)
    return tmp_path


@pytest.fixture
def command(folder):
    return partial(run, folder)
