import pytest

from crewsched.islands.runtime import ray_running


@pytest.fixture(scope="package")
def shared_ray():
    """One Ray for all these runs, which saves starting it for each."""
    with ray_running(2, 0):
        yield


@pytest.fixture(autouse=True)
def ray_where_marked(request):
    if request.node.get_closest_marker("ray"):
        request.getfixturevalue("shared_ray")
