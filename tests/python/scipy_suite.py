"""Runs SciPy's installed tests of what we replace, with our names in place of theirs.

Each test must pass, or fail just as an excuse below says, under a row of the table of differences
in docs/python.md. An excused test that passes is a failure, and so is an excuse that nothing needs.
The excuses are for SciPy 1.10.
"""
import re
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import pytest
import scipy.interpolate
import scipy.spatial

import naw

FILES = ("interpolate/tests/test_interpnd.py", "interpolate/tests/test_ndgriddata.py",
         "spatial/tests/test_qhull.py")
MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


class Excuse(NamedTuple):
    row: str
    tests: str  # matches the whole of Class::test[parameters]
    error: str  # is found in "Type: message"


OTHER_SHAPE = r"ValueError: points of shape \(\d+,( [3-8])?\) are not offered"
NO_NAME = "AttributeError: .* has no attribute"
MISMATCH = "AssertionError"
EXCUSES = [
    Excuse("Dimensions", r"TestGriddata::test_1d.*|.*::test_nearest_options", OTHER_SHAPE),
    Excuse("Dimensions", r"TestDelaunay::test_incremental\[random-[3-8]d.*", OTHER_SHAPE),
    Excuse("Dimensions", r"TestConvexHull::test_incremental\[random-[4-8]d.*", OTHER_SHAPE),
    Excuse("Dimensions", r"TestVoronoi::test_incremental\[random-3d.*", OTHER_SHAPE),
    Excuse("Dimensions", r".*::test_(hull_consistency_tri|ridges)\[random-[3-8]d\]", OTHER_SHAPE),
    Excuse("Dimensions", r"TestVoronoi::test_point_region_structure\[3-.*", OTHER_SHAPE),
    Excuse("Qhull options", r"TestConvexHull::test_good(2d|3d|2d_in\w+)\[.*",
           "NotImplementedError: .* option QG"),
    Excuse("Qhull options", "TestDelaunay::test_joggle", MISMATCH),
    Excuse("`furthest_site`", r".*::test_furthest_site.*", "NotImplementedError: .* furthest_site"),
    Excuse("Other names",
           r"Test_Halfspace.*|Test_Qhull::test_swapping|.*::test_vertices_deprecation", NO_NAME),
    # These call the private module interpnd for its gradients.
    Excuse("Other names", "TestEstimateGradients2DGlobal::.*", NO_NAME),
    Excuse("Other names", "TestUtilities::test_plane_distance", "NotImplementedError: .* lifted"),
    Excuse("Order", "TestUtilities::test_(find_simplex|convex_hull)|TestDelaunay::test_2d_square"
           "|TestVoronoi::test_simple", MISMATCH),
    # One point is a unit in the last place off a circle, so two vertices are as close as that.
    Excuse("Arithmetic", r"TestVoronoi::test_(ridges|incremental)\[pathological-2.*", MISMATCH),
    Excuse("Slivers", r"TestUtilities::test_(degenerate|more)_barycentric_transforms", MISMATCH),
    Excuse("Arrays", "TestDelaunay::test_nd_simplex", "ValueError: .* read-only"),
    Excuse("Messages", "Test(LinearND|CloughTocher2D).*::test_tri_input_rescale",
           "(?s)AssertionError: Regex pattern did not match.*cannot be rescaled"),
]


class Substitution:
    """A plug-in that puts our names in, and notes how each test ends."""

    def __init__(self):
        self.errors = {}
        self.reached_us = set()

    def pytest_configure(self):
        for name in ("griddata", "LinearNDInterpolator", "NearestNDInterpolator",
                     "CloughTocher2DInterpolator"):
            setattr(scipy.interpolate, name, getattr(naw, name))
        scipy.spatial.Voronoi = naw.Voronoi

    def pytest_collection_modifyitems(self, items):
        for item in items:
            for private_module in ("qhull", "interpnd"):
                setattr(item.module, private_module, naw)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self, item):
        def watch(frame, event, argument):
            if frame.f_globals.get("__package__") == "naw":
                self.reached_us.add(name_of(item))
                sys.setprofile(None)

        sys.setprofile(watch)
        yield
        sys.setprofile(None)

    def pytest_runtest_makereport(self, item, call):
        error = call.excinfo and f"{call.excinfo.typename}: {call.excinfo.value}"
        self.errors[name_of(item)] = self.errors.get(name_of(item)) or error


def name_of(item):
    return item.nodeid.partition("::")[2]


def rows_of_manual():
    section = MANUAL.read_text().partition("## Differences from SciPy")[2].partition("\n## ")[0]
    return set(re.findall(r"^\| (.+?) \|", section, re.MULTILINE))


def judge(run):
    """The number of tests with each outcome, and the complaints."""
    counts, complaints, used = Counter(), [], set()
    for name, error in run.errors.items():
        excuse = next((each for each in EXCUSES if re.fullmatch(each.tests, name)), None)
        if excuse and error and re.search(excuse.error, error):
            counts[f"differ: {excuse.row}"] += 1
            used.add(excuse)
        elif error or excuse:
            counts["FAILED"] += 1
            complaints.append(f"{name}: {error or 'passes, but has an excuse'}")
        else:
            counts["pass" if name in run.reached_us else "return before they call naw"] += 1
    complaints += [f"nothing needs {each}" for each in EXCUSES if each not in used]
    complaints += [f"{MANUAL} has no row '{row}'"
                   for row in {each.row for each in EXCUSES} - rows_of_manual()]
    return counts, complaints


def main():
    sys.dont_write_bytecode = True
    root, run = Path(scipy.__file__).parent, Substitution()
    status = pytest.main(["-p", "no:cacheprovider", "-p", "no:terminal", "--noconftest",
                          "--assert=plain", f"--rootdir={root}",
                          *(str(root / file) for file in FILES)], plugins=[run])
    counts, complaints = judge(run)
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        complaints.append(f"pytest could not run the tests: {status!r}")
    print(f"{len(run.errors):4} tests of SciPy {scipy.__version__}")
    for outcome, count in counts.most_common():
        print(f"{count:4} {outcome}")
    return "\n".join(complaints) or None


if __name__ == "__main__":
    sys.exit(main())
