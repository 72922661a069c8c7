import gc
import math
import os
import shutil

import pytest

from crewsched.instances.reading import EXAMPLES
from crewsched.search.hybrid.local_search import annealer
from crewsched.search.hybrid.local_search.annealer import LocalSearch
from crewsched.search.hybrid.local_search.rematcher import Rematcher

QUICK_DIVISOR = 5
RARE_COLLECTIONS = 100_000
SHORTENING = 15


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="a fifth of the random cases, and short local searches")


@pytest.fixture
def seeds(request):
    """The seeds of a property test that wants so many."""
    return lambda count: range(count // QUICK_DIVISOR if request.config.getoption("quick") else count)


def short_steps(local, cooling, timer):
    return WHOLE[LocalSearch, "steps"](local, cooling._replace(rounds=math.ceil(cooling.rounds / SHORTENING)), timer)


def few_passes(rematcher, passes, *more):
    return WHOLE[Rematcher, "improve"](rematcher, math.ceil(passes / SHORTENING), *more)


SHORT = {(annealer, "MEMBERS_PER_CALL"): 1, (LocalSearch, "steps"): short_steps, (Rematcher, "improve"): few_passes}
WHOLE = {(owner, name): getattr(owner, name) for owner, name in SHORT}


@pytest.fixture(autouse=True, scope="session")
def short_searches(request):
    """They make rosters better, not legal, and are most of what a small run takes."""
    with pytest.MonkeyPatch.context() as patch:
        if request.config.getoption("quick"):
            for (owner, name), short in SHORT.items():
                patch.setattr(owner, name, short)
        yield


@pytest.fixture
def whole_searches(monkeypatch):
    """For a test of how good a roster is, which the short searches of `--quick` would fail."""
    for (owner, name), whole in WHOLE.items():
        monkeypatch.setattr(owner, name, whole)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes the tests of Ray in turn. They mostly wait, which leaves a core for the others."""
    for item in items:
        if item.get_closest_marker("ray"):
            item.add_marker(pytest.mark.xdist_group("ray"))


def pytest_collection_finish():
    """Or the garbage collector walks through all of numba and Ray, again and again."""
    gc.freeze()
    gc.set_threshold(RARE_COLLECTIONS)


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
