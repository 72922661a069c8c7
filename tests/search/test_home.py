"""A member who begins away is not called stranded while a legal way home exists."""

import pytest

from crewsched.model.instance import Activity
from crewsched.search.home_lines.finder import home_lines_and_faults

from builders import at, flies, flight, flights_in, instance, member, pack, with_history


def way_home(flights, activities):
    """Of a member who flew out yesterday, and is rested at 04:30."""
    problem = instance(flights, [member(activities=tuple(activities))])
    packed = pack(with_history(problem, flies([flight("AB", -1, "15:00")]), 0))
    lines, faults = home_lines_and_faults(packed)
    return None if faults else flights_in(packed, lines[0])


@pytest.mark.parametrize("minute", range(0, 60, 10))
def test_a_dearer_way_is_found_that_is_one_minute_quicker(minute):
    """The detour is rested just as the training starts. The direct flight lands a minute later."""
    detour = [flight("BC", 0, "09:00"), flight("CA", 0, f"11:{minute}")]
    direct = flight("BA", 0, f"11:{minute + 1}")
    training = Activity(at(1, f"00:{minute + 30}"), at(1, "08:00"), "training")
    assert way_home([*detour, direct], [training]) == detour
    assert way_home([direct], [training]) is None


@pytest.mark.parametrize("hour", range(7, 11))
def test_a_dearer_way_is_found_that_starts_just_after_the_early_hours(hour):
    """Two early trainings follow, so the way home must not be early too."""
    early = flight("BA", 0, "06:20")
    detour = [flight("BC", 0, f"{hour}:00"), flight("CA", 0, f"{hour + 2}:00")]
    trainings = [Activity(at(day, "05:00"), at(day, "07:00"), "training") for day in (1, 2)]
    assert way_home([early, *detour], trainings) == detour
    assert way_home([early], trainings) is None
