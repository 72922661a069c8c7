"""Each rule holds exactly at its limit, and is broken one step past it."""

from datetime import date

import pytest

from crewsched.checker.rules import company_rules
from crewsched.checker.rules.member_rules import MEMBER_RULES
from crewsched.checker.verdict import RULE_NAMES
from crewsched.model.instance import Activity, Airport

from builders import at, flies, flight, found, instance, member, off, pack, round_trip, verdict_on


def shuttle(legs, day=0, first_hour=8):
    return [flight(("AB", "BA")[leg % 2], day, f"{first_hour + leg}:00", 30) for leg in range(legs)]


def test_a_violation_names_member_time_limit_and_actual():
    [violation] = found("rest", round_trip(0, "10:00") + round_trip(1, "01:00"))
    assert (
        str(violation)
        == "ana rest at 2021-04-02 00:30: limit 12h00, actual 11h30 (Lei 13.475 arts. 48-49; agreement 3.3.15)"
    )


def test_continuity_starts_at_the_start_airport():
    assert not found("continuity", [flight("BA", 0, "10:00")], who=member(start_airport="B"))
    assert found("continuity", [flight("BA", 0, "10:00")])
    assert found("continuity", [flight("AB", 0, "10:00"), flight("CA", 0, "12:00")])


def test_ground_work_needs_the_member_at_base():
    trainee = member(activities=(Activity(at(2, "09:00"), at(2, "17:00"), "training"),))
    assert found("continuity", [flight("AB", 0, "10:00")], who=trainee)


def test_ends_away_unless_the_end_is_open():
    assert found("ends_away", [flight("AB", 6, "10:00")])
    assert not found("ends_away", [flight("AB", 6, "10:00")], open_end=True)


@pytest.mark.parametrize(
    ("first", "second", "least"),
    [
        ({"aircraft": "X"}, {"aircraft": "X"}, 15),
        ({"aircraft": "X", "number": "1"}, {"aircraft": "Y", "number": "1"}, 30),
        ({"number": "1"}, {"number": "1"}, 15),
        ({"number": "1"}, {"number": "2"}, 30),
    ],
)
def test_min_connection_depends_on_the_aircraft(first, second, least):
    for ground, is_broken in ((least, False), (least - 1, True)):
        flights = [flight("AB", 0, "10:00", **first), flight("BA", 0, f"11:{ground}", **second)]
        assert bool(found("min_connection", flights)) == is_broken


def test_an_airport_sets_a_floor_on_connections():
    airports = {"B": Airport(min_connection=45)}
    assert found("min_connection", round_trip(0, ground=44), airports=airports)
    assert not found("min_connection", round_trip(0, ground=45), airports=airports)


def test_max_connection_is_shorter_at_night_and_ends_the_duty_by_day():
    assert not found("max_connection", round_trip(0, "21:00", ground=120))
    assert found("max_connection", round_trip(0, "21:00", ground=121))
    assert not found("max_connection", round_trip(0, "20:59", ground=180))
    assert found("rest", round_trip(0, "10:00", ground=181))


@pytest.mark.parametrize(
    ("rules", "departure", "longest_flight"),
    [
        ("lei13475", "08:00", 480),
        ("lei13475", "11:00", 472),  # 52 night minutes in flight weigh 59.4
        ("lei7183", "18:30", 540),  # wholly at night: 10 h by the clock
        ("rbac117b", "06:30", 600),  # table B.1, report at 06:00
        ("rbac117b", "06:29", 480),
    ],
)
def test_max_duty(rules, departure, longest_flight):
    assert not found("max_duty", [flight("AB", 0, departure, longest_flight)], rules=rules)
    assert found("max_duty", [flight("AB", 0, departure, longest_flight + 1)], rules=rules)


def test_deadheads_count_for_neither_block_nor_landings():
    assert found("max_landings", shuttle(5))
    assert not found("max_landings", shuttle(4), ridden=shuttle(5)[4:])
    assert not found("max_landings", shuttle(6), aircraft_class="turboprop")
    assert found("max_duty_block", [flight("AB", 0, "08:00", 481)])
    assert not found("max_duty_block", [flight("AB", 0, "08:00", 480)])
    assert not found("max_duty_block", [], ridden=[flight("AB", 0, "08:00", 481)])


def test_one_more_landing_needs_more_rest_before():
    allowed = {"extra_landing": True}
    assert not found("max_landings", round_trip(0, "14:30") + shuttle(5, day=1), figures=allowed)
    assert found("max_landings", round_trip(0, "14:31") + shuttle(5, day=1), figures=allowed)
    assert found("max_landings", shuttle(6), figures=allowed)


@pytest.mark.parametrize(("hours_worked", "rest"), [(12, 12), (13, 16), (16, 24)])
def test_rest_follows_the_length_of_the_work(hours_worked, rest):
    trainee = member(activities=(Activity(0, hours_worked * 60, "training"),))
    report = (hours_worked + rest) * 60
    for early, is_broken in ((0, False), (1, True)):
        assert bool(found("rest", [flight("AB", 0, f"0:{report + 30 - early}")], who=trainee)) == is_broken


def test_three_time_zones_add_rest_at_base_not_before():
    trip = [flight("AB", 0, "08:00"), flight("BC", 0, "22:00"), flight("CA", 1, "12:00")]
    far, near = {"B": Airport(timezone="Etc/GMT+3")}, {"B": Airport(timezone="Etc/GMT+2")}
    assert not found("rest", trip + round_trip(2, "08:00"), airports=far)
    assert found("rest", trip + round_trip(2, "07:59"), airports=far)
    assert not found("rest", trip + round_trip(2, "02:00"), airports=near)


@pytest.mark.parametrize(
    ("rule", "days", "total"),
    [
        ("max_work_7_days", (0, 6), 420),
        ("max_work_14_days", (0, 13), 420),
        ("max_work_month", (0, 29), 420),
        ("max_block_28_days", (0, 27), 240),
        ("max_block_month", (0, 29), 240),
    ],
)
def test_totals_count_their_own_window(rule, days, total):
    inside, beyond = round_trip(days[0]) + round_trip(days[1]), round_trip(days[0]) + round_trip(days[1] + 1)
    assert not found(rule, inside, figures={rule: total}, days=40)
    assert found(rule, inside, figures={rule: total - 1}, days=40)
    assert not found(rule, beyond, figures={rule: total - 1}, days=40)


def test_hours_already_flown_count_for_their_own_quarter_and_year():
    assert not found("max_block_year", round_trip(0), who=member(hours_year=798))
    assert found("max_block_year", round_trip(0), who=member(hours_year=798.1))
    assert not found("max_block_year", [], who=member(hours_year=900))
    tired = member(hours_quarter=229)
    assert found("max_block_quarter", round_trip(1), rules="lei7183", who=tired, first=date(2021, 3, 30))
    assert not found("max_block_quarter", round_trip(2), rules="lei7183", who=tired, first=date(2021, 3, 30))


def test_standby_counts_a_third():
    rows = off(at(0, "08:00"), at(0, "17:00"), activity="standby")
    assert not found("max_work_7_days", [], rows, figures={"max_work_7_days": 180})
    assert found("max_work_7_days", [], rows, figures={"max_work_7_days": 179})


@pytest.mark.parametrize(
    ("kind", "legal", "illegal"), [("standby", (180, 720), (179, 721)), ("reserve", (180, 360), (179, 361))]
)
def test_on_call_lengths(kind, legal, illegal):
    assert not any(found(f"{kind}_length", [], off(0, minutes, activity=kind)) for minutes in legal)
    assert all(found(f"{kind}_length", [], off(0, minutes, activity=kind)) for minutes in illegal)


def test_standby_is_rationed():
    def shifts(count):
        return [row for day in range(count) for row in off(at(day, "08:00"), at(day, "12:00"), activity="standby")]

    assert not found("max_standby_month", [], shifts(8), days=30)
    assert found("max_standby_month", [], shifts(9), days=30)
    assert not found("max_standby_7_days", [], shifts(2), rules="lei7183")
    assert found("max_standby_7_days", [], shifts(3), rules="lei7183")


def test_free_time_starts_after_the_rest_and_at_base():
    assert not found("off_before_rest_ends", round_trip(0), off(at(1, "01:00"), at(3)))
    assert found("off_before_rest_ends", round_trip(0), off(at(1, "00:59"), at(3)))
    assert found("off_before_rest_ends", round_trip(1), off(0, at(3)))
    assert found("off_away_from_base", [flight("AB", 0, "10:00")], off(at(2), at(3)))


def test_days_off_are_whole_periods_pro_rata():
    assert not found("days_off", [], off(0, at(2, "05:00")) + off(at(2, "05:00"), at(3)))  # 7 days of 30 owe 3
    assert found("days_off", [], off(1, at(3)))
    away = member(activities=(Activity(at(3), at(7), "vacation"),))
    assert not found("days_off", [], off(0, at(1)), who=away)
    assert found("days_off", [], who=away)


def test_max_span_runs_from_the_first_report_to_a_whole_day_off():
    assert not found("max_span", round_trip(0), off(at(6, "09:30"), at(8)), days=9)
    assert found("max_span", round_trip(0), off(at(6, "09:31"), at(8)), days=9)
    assert found("max_span", round_trip(0), off(at(3), at(3, "23:59")), days=9)


def test_max_span_leaves_next_month_a_day_to_bring_the_member_home():
    assert not found("max_span", [flight("AB", 2, "00:30")], open_end=True)
    assert found("max_span", [flight("AB", 2, "00:29")], open_end=True)
    assert found("max_span", [], who=member(start_airport="B"), days=6, open_end=True)


def test_weekend_off():
    assert not found("weekend_off", [], off(at(2, "12:00"), at(4, "12:00")), days=28)
    assert found("weekend_off", [], off(at(2, "12:01"), at(5)), days=28)
    assert found("weekend_off", [], off(at(1), at(3, "23:59")), days=28)
    assert not found("weekend_off", [], days=27)


def test_a_single_day_off_holds_two_nights_and_a_late_start():
    day_off = off(at(1, "01:00"), at(2, "01:00"))
    assert not found("single_day_off", round_trip(0) + round_trip(2, "10:30"), day_off)
    assert found("single_day_off", round_trip(0) + round_trip(2, "10:29"), day_off)
    assert found("single_day_off", round_trip(0, "21:01") + round_trip(2, "14:00"), off(at(1, "13:00"), at(2, "13:00")))
    assert not found("single_day_off", round_trip(2, "06:00"), day_off)


def test_single_days_off_are_capped():
    flights = [f for day in (0, 2, 4, 6) for f in round_trip(day, "11:00")]
    rows = [row for day in (1, 3, 5) for row in off(at(day, "02:00"), at(day + 1, "02:00"))]
    assert not found("max_single_days_off", flights, rows[:2])
    assert found("max_single_days_off", flights, rows)


def test_late_finish_keeps_the_next_night_free():
    assert found("late_finish", round_trip(0, "20:00") + round_trip(2, "06:29"), rules="lei7183")
    assert not found("late_finish", round_trip(0, "20:00") + round_trip(2, "06:30"), rules="lei7183")
    assert not found("late_finish", round_trip(0, "19:59") + round_trip(2, "06:29"), rules="lei7183")
    assert not found("late_finish", round_trip(0, "22:00", 30) + round_trip(2, "06:29"), rules="lei7183")


def test_qualification():
    restricted = {"B": Airport(restricted=True)}
    assert found("qualification", round_trip(0), airports=restricted)
    assert not found("qualification", round_trip(0), who=member(airports=frozenset("B")), airports=restricted)
    assert found("qualification", round_trip(0, fleet="ATR"), who=member(fleets=frozenset(["E195"])))
    right_seat = flies(round_trip(0), seat="first_officer")
    for also, is_broken in (([], True), (["first_officer"], False)):
        packed = pack(instance(round_trip(0), [member(also_ranks=frozenset(also))]))
        assert any(v.rule == "qualification" for v in verdict_on(packed, right_seat).violations) == is_broken


@pytest.mark.parametrize(("activity", "broken"), [("flight", {"conflict", "over_covered"}), ("deadhead", set())])
def test_two_members_on_one_flight(activity, broken):
    flights = round_trip(0)
    packed = pack(instance(flights, [member(), member("bia")], conflicts=(("ana", "bia"),)))
    verdict = verdict_on(packed, flies(flights) + flies(flights, "bia", activity))
    assert {v.rule for v in verdict.violations} & {"conflict", "over_covered"} == broken


def test_rest_is_measured_in_real_hours_when_the_clock_changes():
    """Sao Paulo's clocks went from 00:00 to 01:00 on 15 October 2017."""
    flights = round_trip(0, "15:00") + round_trip(1, "06:29")
    [violation] = found("rest", flights, first=date(2017, 10, 14), timezone="America/Sao_Paulo")
    assert (violation.time, violation.actual) == ("2017-10-15 06:59", "11h59")


def test_an_international_arrival_has_a_longer_debrief():
    def rest_is_short(departure, rules="lei13475"):
        return found("rest", [flight("AB", 0, "10:00", international=True), flight("BA", 1, departure)], rules=rules)

    assert rest_is_short("00:14") and not rest_is_short("00:15")
    assert not rest_is_short("00:00", "lei7183")


@pytest.mark.parametrize(("rule", "limit"), [("max_work_month", 90), ("max_block_month", 60)])
def test_each_minute_is_booked_on_its_own_day(rule, limit):
    def over(departure, **figures):
        across = [flight("AB", 0, departure, 120)]
        return found(rule, across, figures={rule: limit, **figures}, first=date(2021, 4, 30))

    assert not over("23:00") and over("22:59") and over("23:01")
    assert over("23:00", split_at_midnight=False)


def test_the_rolling_year_adds_the_horizon_to_the_365_days_before():
    def over(flown, rules="rbac117b"):
        return found("max_block_year", round_trip(0), rules=rules, who=member(hours_365_days=flown))

    assert not over(898) and over(898 + 1 / 60)
    assert not over(899, "lei13475")


@pytest.mark.parametrize(("last", "is_broken"), [("05:59", True), ("06:00", False)])
def test_single_days_off_are_capped_in_any_30_days(last, is_broken):
    flights = [each for day in (0, 2, 20, 22, 30, 32) for each in round_trip(day, "11:00")]
    singles = [row for start in (at(1, "06:00"), at(21, "06:00"), at(31, last)) for row in off(start, start + at(1))]
    assert bool(found("max_single_days_off", flights, singles, days=40)) == is_broken
    assert not found("max_single_days_off", flights, singles, days=40, figures={"singles_in_30_days": False})


@pytest.mark.parametrize(
    ("rules", "start", "is_broken"),
    [("rbac117b", "09:59", True), ("rbac117b", "10:00", False), ("lei13475", "09:59", False)],
)
def test_ground_work_after_a_single_day_off(rules, start, is_broken):
    trainee = member(activities=(Activity(at(2, start), at(2, "17:00"), "training"),))
    day_off = off(at(1, "06:00"), at(2, "06:00"))
    assert bool(found("single_day_off", round_trip(0), day_off, rules=rules, who=trainee)) == is_broken


@pytest.mark.parametrize("rules", ["lei13475", "rbac117b", "lei7183"])
def test_every_rule_of_a_law_cites_its_article(rules):
    figures = pack(instance(round_trip(0)), rules).rules
    keys = {
        "weekend_off": "weekend_latest_start",
        "single_day_off": "max_single_days_off",
        "max_connection": "max_connection_night",
        "unacclimatised_duties": "adaptation",
    }
    keys |= dict.fromkeys(("early_hours_in_a_row", "early_hours_168"), "early_hours")
    keys |= dict.fromkeys(("early_duties_in_a_row", "morning_after_early", "after_four_early"), "early_duties")
    laws = [rule for rule in MEMBER_RULES if rule not in company_rules.RULES]
    in_force = {rule.name for rule in laws if getattr(figures, keys.get(rule.name, rule.name), True)}
    assert in_force - figures.articles.keys() == {"continuity", "ends_away", "min_connection", "work_in_leave"}
    assert figures.articles.keys() <= set(RULE_NAMES)
