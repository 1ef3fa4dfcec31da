import subprocess
import sys
from pathlib import Path

import pytest

PASSES = "def test_a(): pass\n"
SKIPS = "def test_b(): pytest.skip('the reason')\n"
FAILS = "def test_c(): assert False\n"


@pytest.mark.parametrize("source, status", [
    (PASSES, 0), (SKIPS, 77), (PASSES + SKIPS, 77), (SKIPS + FAILS, 1),
    ("pytest.skip('the reason', allow_module_level=True)\n", 77)])
def test_the_status_hides_neither_a_skip_nor_a_failure(tmp_path, source, status):
    (tmp_path / "test_it.py").write_text("import pytest\n" + source)
    run = subprocess.run([sys.executable, Path(__file__).with_name("run_pytest.py"), tmp_path],
                         capture_output=True, text=True)
    assert run.returncode == status
    assert ("the reason" in run.stdout) == ("skip" in source)
