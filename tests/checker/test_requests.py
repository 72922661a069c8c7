"""How much of each kind of request is granted."""

import pytest

from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.model.instance import Airport
from crewsched.model.requests import Request
from crewsched.search.measures import objectives_of

from builders import at, flies, flight, instance, lines_of, member, off, pack, round_trip, verdict_on, verdict_on_lines

# A report at 07:30 on day 1, a night at B, and a release at 20:30 on day 2. Days 4 to 6 are whole days off.
TRIP = [flight("AB", 1, "08:00"), flight("BA", 2, "19:00")]
ROWS = [*flies(TRIP), *off(at(3, "08:30"), at(7))]
CITY = {"B": Airport(city="TWIN"), "C": Airport(city="TWIN")}


def verdict_with(*requests, priority=1):
    return verdict_on(pack(instance(TRIP, [member(requests=requests, priority=priority)], airports=CITY)), ROWS)


@pytest.mark.parametrize(
    ("asked", "granted"),
    [
        (Request(4), 1),
        (Request(3), 0),
        (Request(2, length=4), 0.5),
        (Request(6, length=2), 0.5),
        (Request(0, 1, "report_after", 4, at(0, "07:30")), 1),
        (Request(0, 1, "report_after", 4, at(0, "07:31")), 0.75),
        (Request(1, 1, "release_by", 2, at(0, "20:30")), 1),
        (Request(1, 1, "release_by", 2, at(0, "20:29")), 0.5),
        (Request(0, 1, "home", 4), 0.75),
        (Request(0, 1, "off_in_a_row", 7, 3), 1),
        (Request(0, 1, "off_in_a_row", 7, 4), 0),
        (Request(0, 1, "off_in_a_row", 6, 3), 0),
        (Request(1, 1, "layover", airport="B"), 1),
        (Request(1, 1, "layover", airport="C"), 1),
        (Request(1, 1, "layover", airport="TWIN"), 1),
        (Request(2, 1, "layover", 3, airport="B"), 0),
        (Request(0, 1, "layover", 7, airport="A"), 0),
        (Request(0, 1, "no_layover", 7, airport="C"), 0),
        (Request(2, 1, "no_layover", 5, airport="B"), 1),
    ],
    ids=str,
)
def test_the_share_granted(asked, granted):
    assert verdict_with(asked).objectives.requests_denied == pytest.approx(1 - granted)


def test_priority_multiplies_the_weights():
    assert verdict_with(Request(2, 3, length=4), Request(1), priority=2).objectives.requests_denied == 5


@pytest.mark.parametrize(("granted_weight", "is_poor"), [(2, 0), (1.99, 1)])
def test_a_member_is_poorly_served_if_over_half_of_their_weight_is_denied(granted_weight, is_poor):
    assert verdict_with(Request(1, 2), Request(4, granted_weight)).hardships["poorly_served"] == is_poor


@pytest.mark.parametrize(
    ("asked", "denied"),
    [
        (Request(-1, 1, "home", 2), 0.5),
        (Request(-1, 1, "release_by", 1, at(0, "22:00")), 1),
        (Request(-2, 1, "home"), 0),
    ],
    ids=str,
)
def test_a_report_before_the_horizon_denies_a_request_for_that_evening_in_the_search_too(asked, denied):
    trip = round_trip(0, "00:10")
    packed = pack(instance(trip, [member(requests=(asked,))]))
    lines = evaluated(packed.problem, flatten(lines_of(packed, trip)))
    assert objectives_of(packed.problem, lines).requests_denied == denied
    assert verdict_on_lines(packed, lines).objectives.requests_denied == denied
