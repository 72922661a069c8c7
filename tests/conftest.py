import os
import shutil

import pytest

from crewsched.instances.reading import EXAMPLES


@pytest.fixture(autouse=True, scope="session")
def no_cluster_of_the_users():
    os.environ.pop("RAY_ADDRESS", None)


@pytest.fixture
def example(tmp_path):
    """A copy of regional-14 that a test may damage."""
    return shutil.copytree(EXAMPLES / "regional-14", tmp_path / "regional-14")
