import os
import shutil

import pytest

from crewsched.instances.reading import EXAMPLES

QUICK_DIVISOR = 5


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="a fifth of the random cases, and of the long coolings")


@pytest.fixture
def seeds(request):
    """The seeds of a property test that wants so many."""
    return lambda count: range(count // QUICK_DIVISOR if request.config.getoption("quick") else count)


@pytest.fixture(autouse=True, scope="session")
def short_coolings(request):
    """They make rosters better, not legal, and are most of what a small run takes."""
    with pytest.MonkeyPatch.context() as patch:
        if request.config.getoption("quick"):
            from crewsched.search.hybrid.construction import rostering_stages
            from crewsched.search.hybrid.local_search import polish

            for module, name in ((rostering_stages, "SALARIED_SETTLING"), (polish, "SWAPS")):
                cooling = getattr(module, name)
                patch.setattr(module, name, cooling._replace(rounds=cooling.rounds // QUICK_DIVISOR))
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes the tests of Ray in turn. They mostly wait, which leaves a core for the others."""
    for item in items:
        if item.get_closest_marker("ray"):
            item.add_marker(pytest.mark.xdist_group("ray"))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Unless a test is marked `ray`, its islands are threads. No test joins a cluster of the user's."""
    os.environ.pop("RAY_ADDRESS", None)
    if not item.get_closest_marker("ray"):
        os.environ["RAY_ADDRESS"] = "none"


@pytest.fixture
def example(tmp_path):
    """A copy of regional-14 that a test may damage."""
    return shutil.copytree(EXAMPLES / "regional-14", tmp_path / "regional-14")
