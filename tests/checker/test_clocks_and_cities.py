"""Rules read the clock of the base or of the airport, and home is the whole of the base's city."""

import pytest

from crewsched.model.clocks import assumed_zones, clock_at
from crewsched.model.instance import Activity, Airport, Flight

from builders import at, flies, flight, found, instance, member, off, pack, round_trip, verdict_on

WEST = Airport(timezone="Etc/GMT+1")  # an hour behind the instance
HOME = {"A": Airport(city="X"), "C": Airport(city="X")}
AWAY = {"B": Airport(city="Y"), "C": Airport(city="Y")}


def test_a_night_connection_is_one_on_the_clock_of_the_base():
    assert found("max_connection", round_trip(0, "22:00", ground=121), airports={"A": WEST})
    assert not found("max_connection", round_trip(0, "21:59", ground=180), airports={"A": WEST})
    assert found("max_connection", round_trip(0, "21:00", ground=121), airports={"B": WEST})


def test_night_in_the_air_is_on_the_clock_of_the_base():
    nine_hours = [flight("AB", 0, "11:00", 480)]
    assert not found("max_duty", nine_hours, airports={"A": WEST})
    assert found("max_duty", nine_hours, airports={"B": WEST})
    assert found("max_duty", [flight("AB", 0, "11:01", 480)], airports={"A": WEST})


def test_night_on_the_ground_is_on_the_clock_of_the_airport():
    by_day = {"night_flight": None}
    assert not found("max_duty", [flight("AB", 0, "14:30", 480)], airports={"B": WEST}, figures=by_day)
    assert found("max_duty", [flight("AB", 0, "14:31", 480)], airports={"B": WEST}, figures=by_day)
    assert found("max_duty", [flight("AB", 0, "14:30", 480)], airports={"A": WEST}, figures=by_day)


@pytest.mark.parametrize(("departure", "is_broken"), [("07:29", True), ("07:30", False)])
def test_the_duty_table_goes_by_the_local_report(departure, is_broken):
    long = [flight("BA", 0, departure, 500)]
    assert bool(found("max_duty", long, rules="rbac117b", airports={"B": WEST})) == is_broken


@pytest.mark.parametrize(("departure", "is_broken"), [("11:29", True), ("11:30", False)])
def test_the_start_after_a_single_day_off_is_on_the_clock_of_the_base(departure, is_broken):
    flights = round_trip(0, "10:00") + round_trip(2, departure)
    day_off = off(at(1, "06:00"), at(2, "06:00"))
    assert bool(found("single_day_off", flights, day_off, airports={"A": WEST})) == is_broken


def test_a_blank_zone_is_looked_up_and_the_user_is_told():
    routes = [("GRU", "MAO"), ("SBFN", "QQQQ"), ("REC", "CGB")]
    flights = [Flight(a, a, a, 600, b, 700, {"captain": 1}) for a, b in routes]
    given = {"CGB": Airport(timezone="America/Recife")}
    made = instance(flights, [member(base="GRU")], timezone="America/Sao_Paulo", airports=given)
    today, repealed = pack(made).rules, pack(made, "lei7183").rules
    midnights = {code: clock_at(made, today, code).at(0) for route in routes for code in route}
    assert midnights == {"GRU": 0, "MAO": 60, "SBFN": -60, "QQQQ": 0, "REC": 0, "CGB": 0}
    looked_up, unknown = assumed_zones(made, today)
    assert "MAO America/Manaus, SBFN America/Noronha;" in looked_up and "QQQQ: took America/Sao_Paulo" in unknown
    assert clock_at(made, repealed, "MAO").at(0) == 0 and not list(assumed_zones(made, repealed))


def test_the_other_airport_of_the_city_is_home_and_needs_no_hotel():
    flights = [flight("AB", 0, "10:00"), flight("BC", 0, "12:00")]
    rows = flies(flights) + off(at(1, "02:30"), at(7))
    at_home = verdict_on(pack(instance(flights, airports=HOME)), rows)
    assert at_home.legal and at_home.overnights == 0
    broken = {each.rule for each in verdict_on(pack(instance(flights)), rows).violations}
    assert {"ends_away", "off_away_from_base"} <= broken
    assert found("off_before_rest_ends", flights, off(at(1, "02:29"), at(7)), airports=HOME)


def test_airports_change_between_duties_and_never_within_one():
    assert not found("continuity", [flight("AB", 0, "10:00"), flight("CA", 1, "10:00")], airports=AWAY)
    assert found("continuity", [flight("AB", 0, "10:00"), flight("CA", 0, "13:00")], airports=AWAY)


@pytest.mark.parametrize(
    ("airports", "first", "second", "hours"),
    [
        (HOME, "BA", "AB", 12),
        (HOME, "BC", "AB", 13),
        (HOME, "BA", "CB", 13),
        (HOME, "BC", "CB", 14),
        (AWAY, "AC", "CA", 12),
        (AWAY, "AB", "CA", 13),
    ],
)
def test_each_transfer_adds_an_hour_of_rest(airports, first, second, hours):
    for minutes, is_broken in ((hours * 60, False), (hours * 60 - 1, True)):
        flights = [flight(first, 0, "10:00"), flight(second, 0, f"12:{minutes}")]
        assert bool(found("rest", flights, airports=airports)) == is_broken


def test_the_transfer_is_no_part_of_a_day_off():
    flights = [flight("CB", 3, "11:30")]
    assert not found("rest", flights, off(0, at(3, "10:00")), airports=HOME)
    assert found("rest", flights, off(0, at(3, "10:01")), airports=HOME)


def test_ground_work_waits_for_the_transfer_too():
    def trainee(start):
        return member(start_airport="B", activities=(Activity(start, start + 60, "training"),))

    assert not found("rest", [flight("BC", 0, "10:00")], who=trainee(at(1, "00:30")), airports=HOME)
    assert found("rest", [flight("BC", 0, "10:00")], who=trainee(at(1, "00:29")), airports=HOME)
