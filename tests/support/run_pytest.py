"""Runs pytest for ctest, which sees only an exit status. A skip shows, unless a test failed."""
import sys

import pytest

SKIPPED = 77


class Skips:
    seen = False

    def pytest_terminal_summary(self, terminalreporter):
        self.seen = bool(terminalreporter.stats.get("skipped"))


if __name__ == "__main__":
    skips = Skips()
    status = pytest.main(["-q", "-rfEs", "-p", "no:cacheprovider", *sys.argv[1:]], [skips])
    # A module that skips itself leaves no tests to collect.
    none_failed = status in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
    sys.exit(SKIPPED if skips.seen and none_failed else status)
