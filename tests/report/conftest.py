import pytest

import crewsched
from crewsched.instances.writing import write_instance
from crewsched.model.requests import Request

from builders import HOSTILE_NAMES, flight, instance, member, round_trip


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A small run with several alternatives, an empty seat, and names that would do harm as markup, formula or path."""
    folder = tmp_path_factory.mktemp("report")
    flights = [
        f for day in range(14) for hour in (7, 12, 17) for f in round_trip(day, f"{hour}:00", 50 + 7 * (day % 5) + hour)
    ]
    crew = [
        member(name, requests=(Request(n), Request(n + 5)))
        for n, name in enumerate([*HOSTILE_NAMES, "ana", "bia", "caio"])
    ]
    crew[-1] = member("caio", requests=(Request(6), Request(2, 1, "layover", airport="D")))  # D is out of reach
    made = instance(
        [*flights, flight("CD", 3, "10:00")], crew, days=14, timezone="America/Sao_Paulo", starts_rested=True
    )
    write_instance(folder / "in", made)
    crewsched.solve(crewsched.load(folder / "in"), out=folder / "run", overrides=["stop.generations=5"])
    return folder / "run"
