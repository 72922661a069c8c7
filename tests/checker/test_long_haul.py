"""Added crews, rest across zones and acclimatisation. The flights are real ones of July 2026, in local times."""

from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.roster.body_clock import Body
from crewsched.checker.rules import duty_rules
from crewsched.checker.rules.lone_flights import LoneFlights
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.model.airport_codes import zone_by_code
from crewsched.model.clocks import standard_time_at, zones_in
from crewsched.model.crew_types import CREW_TYPES, with_added_seats, without_added_seats
from crewsched.model.horizon import Horizon, hours
from crewsched.model.instance import Activity, Airport, Flight
from crewsched.model.roster import EmptySeat
from crewsched.model.timer import Timer

from builders import at, flies, instance, member, off, pack, verdict_on, view_of, with_history

JULY = Horizon(date(2026, 7, 1), date(2026, 7, 31), "America/Sao_Paulo")
B, LAW = "rbac117b", "lei13475"
REST_CLASSES = {"WIDE": 1, "767": 2, "737": 3}


def leg(origin, leaves, destination, lands, crew_type="composite", fleet="WIDE", international=True):
    """The times are `day HH:MM`, each on its airport's clock."""
    departure, arrival = (
        JULY.minute(datetime.strptime(f"2026-07-{text}", "%Y-%m-%d %H:%M").replace(tzinfo=ZoneInfo(zone_by_code(code))))
        for code, text in ((origin, leaves), (destination, lands))
    )
    name = f"{origin}{leaves}"
    seats = with_added_seats({"captain": 1, "attendant": 4}, crew_type)
    return Flight(
        name, name, origin, departure, destination, arrival, seats, "", fleet, international, False, crew_type
    )


def domestic(origin, leaves, destination, lands):
    return leg(origin, leaves, destination, lands, "simple", international=False)


def packed_with(rules, flights, base="GRU", who=None, figures=None, **more):
    crew = member(base=base, **({"start_airport": flights[0].origin} | (who or {})))
    made = instance(flights, [crew], 31, JULY.first, JULY.timezone, open_end=True, rest_classes=REST_CLASSES, **more)
    return pack(made, rules, **(figures or {}))


def timeline_of(rules, *flights, ridden=(), **more):
    packed = packed_with(rules, sorted([*flights, *ridden], key=lambda each: each.departure), **more)
    return view_of(packed, [*flies(flights), *flies(ridden, activity="deadhead")]).timelines[0]


def duties(timeline):
    """Each duty's length and limit, block time and limit, and the rest after it."""
    readings = zip(duty_rules.max_duty.read(timeline), duty_rules.max_duty_block.read(timeline), timeline.rests)
    return [
        " ".join(map(hours, (duty.actual, duty.limit, block.actual, block.limit, rest)))
        for duty, block, rest in readings
    ]


def broken(timeline, *rules):
    return [found for rule in rules or duty_rules.RULES for found in rule.violations(timeline)]


def least(rules, flight, base="GRU", **figures):
    packed = packed_with(rules, [flight], base, figures=figures)
    return LoneFlights(packed.instance, packed.rules, [base]).least_crew_type(flight)


def after(timeline):
    """The free time that the member needs to adapt, after their last work."""
    clock = timeline.new_body_clock()
    for work in timeline.works:
        clock.follow(work)
    return hours(timeline.rules.time_to_adapt(clock.farthest)) if clock.farthest else None


def test_a_737_flies_from_miami_with_a_simple_crew_under_appendix_b_and_with_none_under_the_law():
    flight = leg("MIA", "10 20:30", "BSB", "11 05:15", "simple", "737")
    assert duties(timeline_of(B, flight, base="BSB")) == ["9h00 9h00 7h45 8h00 12h00"]
    assert duties(timeline_of(LAW, flight, base="BSB"))[0].startswith("10h07 9h00")
    assert (least(B, flight, "BSB"), least(LAW, flight, "BSB")) == ("simple", None)
    assert least(LAW, replace(flight, fleet="767"), "BSB") == "composite"


def test_from_orlando_it_needs_a_composite_crew_whose_cabin_has_an_hour_more():
    flight = leg("MCO", "10 22:00", "BSB", "11 06:55", "composite", "737")
    assert [each.rule for each in broken(timeline_of(B, replace(flight, crew_type="simple"), base="BSB"))] == [
        "max_duty"
    ]
    assert duties(timeline_of(B, flight, base="BSB")) == ["9h10 12h00 7h55 10h30 12h00"]
    assert duties(timeline_of(B, flight, base="BSB", who={"rank": "attendant"})) == ["9h10 13h00 7h55 11h30 12h00"]
    assert flight.seats == {"captain": 2, "attendant": 5}


ELEVENTH = leg("GRU", "11 17:40", "LIS", "12 07:10")
TWELFTH = leg("GRU", "12 17:40", "LIS", "13 07:10")
BACK_ON_THE_THIRTEENTH = leg("LIS", "13 09:40", "GRU", "13 15:45")


def test_seven_minutes_of_weighted_night_take_the_flight_to_lisbon_from_composite_to_relief():
    tenth = leg("GRU", "10 17:30", "LIS", "11 06:55")
    assert duties(timeline_of(LAW, tenth)) == ["11h57 12h00 9h25 11h00 12h00"]
    assert duties(timeline_of(LAW, replace(TWELFTH, crew_type="relief"))) == ["12h04 16h00 9h30 14h00 16h00"]
    assert [least(rules, each) for rules in (LAW, B) for each in (tenth, TWELFTH)] == [
        "composite",
        "relief",
        *["composite"] * 2,
    ]
    assert duties(timeline_of(B, TWELFTH)) == ["10h45 15h00 9h30 13h30 14h00"]


def test_the_law_adds_six_hours_at_base_after_lisbon_since_zones_are_in_standard_time():
    timeline = timeline_of(LAW, leg("GRU", "10 17:30", "LIS", "11 06:55"), leg("LIS", "13 09:40", "GRU", "13 15:45"))
    assert timeline.rests == [12 * 60, (12 + 6) * 60]


def test_reports_under_36_hours_apart_keep_the_clock_of_home():
    timeline = timeline_of(B, TWELFTH, leg("LIS", "14 09:25", "GRU", "14 15:40"))
    assert timeline.body_in(timeline.works[1]) == Body("GRU")
    assert (duties(timeline)[1], after(timeline)) == ("11h30 14h00 10h15 12h30 14h00", None)


def test_reports_36_hours_apart_leave_the_member_unacclimatised():
    timeline = timeline_of(B, ELEVENTH, BACK_ON_THE_THIRTEENTH)
    assert timeline.body_in(timeline.works[1]) == Body("GRU", False, False)
    assert (duties(timeline)[1], after(timeline)) == ("11h20 13h00 10h05 11h30 20h00", "45h00")
    assert JULY.text(timeline.works[1].end + timeline.rests[1]) == "2026-07-14 12:30"


@pytest.mark.parametrize(("third", "rules"), [("16 13:30", []), ("16 13:29", ["unacclimatised_duties"])])
def test_one_more_work_may_start_before_adapting_and_then_the_free_time_counts_from_its_end(third, rules):
    second = [domestic("GRU", "14 13:00", "CNF", "14 14:00"), domestic("CNF", "14 14:30", "GRU", "14 15:30")]
    timeline = timeline_of(B, ELEVENTH, BACK_ON_THE_THIRTEENTH, *second, domestic("GRU", third, "CNF", "16 14:30"))
    assert [each.rule for each in broken(timeline)] == rules


def test_ground_work_counts_toward_the_two_and_has_the_longer_rest():
    training = [Activity(at(day, "13:00"), at(day, "17:00"), "training") for day in (13, 14)]
    timeline = timeline_of(B, ELEVENTH, BACK_ON_THE_THIRTEENTH, who={"activities": tuple(training)})
    assert timeline.rests[2:] == [14 * 60] * 2
    assert [each.rule for each in broken(timeline)] == ["unacclimatised_duties"]


def test_a_layover_of_45_hours_adapts_to_lisbon_and_one_of_44_does_not():
    adapted = timeline_of(
        B, leg("VCP", "09 21:30", "LIS", "10 11:20"), leg("LIS", "12 10:00", "VCP", "12 16:35"), base="VCP"
    )
    assert (duties(adapted)[1], after(adapted)) == ("11h50 16h00 10h35 14h30 14h00", "36h00")
    unknown = timeline_of(
        B, leg("VCP", "12 21:10", "LIS", "13 11:00"), leg("LIS", "15 08:40", "VCP", "15 15:15"), base="VCP"
    )
    assert (duties(unknown)[1], after(unknown)) == ("11h50 13h00 10h35 11h30 20h00", "45h00")


def test_one_who_adapted_to_lisbon_keeps_its_clock_at_home():
    """A report at 06:15 is 10:15 in Lisbon, which allows 12 h and not 11. An evening there is Lisbon's early hours."""
    trip = leg("VCP", "09 20:30", "LIS", "10 10:20"), leg("LIS", "12 09:00", "VCP", "12 15:30")
    morning = timeline_of(B, *trip, domestic("VCP", "13 06:45", "CNF", "13 08:00"), base="VCP")
    assert morning.body_in(morning.works[2]) == Body("LIS") and duties(morning)[2].startswith("2h15 12h00")
    evening = timeline_of(B, *trip, domestic("VCP", "13 20:00", "CNF", "13 21:00"), base="VCP")
    assert view_of(packed_with(B, evening.instance.flights, "VCP"), evening.rows).loads[0].early == 3


TO_LOS_ANGELES = leg("GRU", "08 22:45", "LAX", "09 07:10")


def test_to_los_angeles_the_rest_grows_with_both_the_length_and_the_zones():
    assert duties(timeline_of(B, TO_LOS_ANGELES)) == ["13h40 14h00 12h25 12h30 21h20"]
    assert [least(B, TO_LOS_ANGELES, brief=brief) for brief in (50, 51)] == ["composite", "relief"]
    assert duties(timeline_of(LAW, replace(TO_LOS_ANGELES, crew_type="relief"))) == ["14h47 16h00 12h25 14h00 16h00"]


def test_from_los_angeles_five_zones_count_though_the_clocks_differ_by_four():
    trip = TO_LOS_ANGELES, leg("LAX", "10 13:55", "GRU", "11 05:30")
    timeline = timeline_of(B, *trip)
    assert (duties(timeline)[1], after(timeline)) == ("12h50 14h00 11h35 12h30 25h40", "48h00")
    relief = (replace(each, crew_type="relief") for each in trip)
    assert duties(timeline_of(LAW, *relief))[1] == "14h29 16h00 11h35 14h00 26h00"


def test_a_long_layover_in_johannesburg_adapts_and_holds_no_day_off():
    trip = leg("GRU", "06 22:35", "JNB", "07 11:55"), leg("JNB", "10 15:00", "GRU", "10 20:10")
    timeline = timeline_of(B, *trip)
    assert (duties(timeline)[1], after(timeline)) == ("11h25 15h00 10h10 13h30 18h00", "48h00")
    found = verdict_on(packed_with(B, trip), [*flies(trip), *off(at(7, "12:00"), at(8, "12:00"))]).violations
    assert "off_away_from_base" in {each.rule for each in found}


@pytest.mark.parametrize(("rules", "span"), [(B, "176h15"), (LAW, "180h15")])
def test_a_weekly_route_breaks_the_span(rules, span):
    trip = leg("FOR", "07 06:20", "LIS", "07 17:15", "simple"), leg("LIS", "13 19:20", "FOR", "13 23:20")
    timeline = timeline_of(rules, *trip, base="FOR")
    rows = [*flies(trip), *off(timeline.works[1].end + timeline.rests[1], JULY.end)]
    found = verdict_on(packed_with(rules, trip, "FOR"), rows).violations
    assert [each.actual for each in found if each.rule == "max_span"] == [span]
    assert least(B, trip[1], "FOR") == "composite"


def test_the_thesis_allows_14_and_20_hours_with_no_rest_facility_and_no_weight_on_the_night():
    composite = leg("GRU", "10 20:00", "LIS", "11 12:00", fleet="")
    relief = leg("GRU", "10 20:00", "LIS", "11 15:00", "relief", fleet="")
    assert duties(timeline_of("lei7183", composite)) == ["13h00 14h00 12h00 12h00 16h00"]
    assert duties(timeline_of("lei7183", relief)) == ["16h00 20h00 15h00 15h00 24h00"]


@pytest.mark.parametrize(
    ("rules", "change", "cause"),
    [
        (B, {"international": False}, "only an international flight"),
        (B, {"fleet": "320"}, "the 320 has no rest_class"),
        (B, {"arrival": TWELFTH.departure + 389}, "a leg of 6h30 or more"),
        (LAW, {"fleet": "737"}, "rest class 2 or better, and the 737 has class 3"),
        (LAW, {"fleet": "767", "crew_type": "relief"}, "rest class 1 or better"),
        ("gerad", {}, "do not allow a composite crew"),
    ],
)
def test_an_added_crew_that_may_not_fly_the_leg_breaks_crew_type_alone(rules, change, cause):
    (found,) = broken(timeline_of(rules, replace(TWELFTH, **change)))
    assert found.rule == "crew_type" and cause in found.sentence.english


def test_an_added_crews_leg_is_a_duty_of_its_own_and_so_is_a_ride_that_has_its_limits():
    feeder = domestic("CNF", "12 15:00", "GRU", "12 16:00")
    assert [each.rule for each in broken(timeline_of(B, TWELFTH, ridden=[feeder]))] == ["crew_type"]
    assert [each.rule for each in broken(timeline_of(B, feeder, ridden=[TWELFTH]))] == ["max_duty"]
    assert not broken(timeline_of(B, ridden=[TWELFTH]))
    assert [each.rule for each in broken(timeline_of(B, ridden=[replace(TWELFTH, fleet="320")]))] == ["max_duty"]


@pytest.mark.parametrize(("from_", "limit"), [("09:10", "15h00"), ("05:10", "11h00"), ("04:50", "10h40")])
def test_standby_beyond_eight_hours_comes_off_an_added_crews_limit_in_place_of_the_sum(from_, limit):
    standby = Activity(at(11, from_), at(11, "17:10"), "standby")
    timeline = timeline_of(B, TWELFTH, who={"activities": (standby,)})
    assert duties(timeline)[0].split()[1] == limit
    assert [each.rule for each in broken(timeline)] == ["max_duty"] * (limit == "10h40")


def test_a_history_carries_the_body_clock_in_and_one_who_begins_far_away_without_one_is_unacclimatised():
    back = leg("LIS", "01 09:25", "GRU", "01 15:40")
    packed = packed_with(B, [back])
    bodies = [view_of(packed, flies([back])).timelines[0]]
    for day in ("12 17:40", "10 17:40"):
        out = leg("GRU", day, "LIS", f"{int(day[:2]) + 1} 07:10")
        made = with_history(packed.instance, flies([out]), at(13))
        bodies.append(view_of(replace(packed, instance=made), flies([back])).timelines[0])
    assert [each.body_in(each.works[-1]) for each in bodies] == [Body("GRU", False, False), Body("GRU"), Body("LIS")]


def test_the_laws_rest_at_home_goes_by_the_zones_of_the_whole_trip():
    """No one duty spans three zones here."""
    trip = [
        domestic("REC", "01 08:00", "FEN", "01 10:00"),
        domestic("FEN", "02 09:00", "BSB", "02 11:00"),
        domestic("BSB", "03 09:00", "RBR", "03 10:00"),
        domestic("RBR", "04 09:00", "REC", "04 15:00"),
    ]
    assert timeline_of(LAW, *trip, base="REC").rests == [720, 720, 720, 1080]
    assert timeline_of(B, *trip, base="REC").rests == [720] * 4


@pytest.mark.parametrize(("zone", "zones"), [("Europe/Dublin", 3), ("Asia/Kolkata", 9), ("America/St_Johns", -1)])
def test_zones_are_counted_in_standard_time_and_a_part_of_an_hour_is_one(zone, zones):
    packed = packed_with(B, [TWELFTH], airports={"LIS": Airport(timezone=zone)})
    home, away = (standard_time_at(packed.instance, packed.rules, code) for code in ("GRU", "LIS"))
    assert zones_in(away - home) == zones


def test_added_seats_round_up_skip_ranks_with_no_seat_and_can_be_taken_off_again():
    simple = {"captain": 1, "first_officer": 1, "attendant": 5, "engineer": 1}
    assert [[*with_added_seats(simple, each).values()] for each in CREW_TYPES] == [
        [1, 1, 5, 1],
        [2, 1, 7, 1],
        [2, 2, 8, 1],
    ]
    assert with_added_seats({"captain": 0, "attendant": 0}, "relief") == {"captain": 0, "attendant": 0}
    for seats, crew_type in ((simple | {"attendant": count}, each) for count in range(1, 30) for each in CREW_TYPES):
        assert without_added_seats(with_added_seats(seats, crew_type), crew_type) == seats


def test_a_flight_cannot_go_with_any_seat_of_an_added_crew_empty():
    flights = [TWELFTH, replace(ELEVENTH, crew_type="simple")]
    empty = [EmptySeat(each.id, "attendant") for each in flights]
    assert grounded_flights(empty, packed_with(B, flights).instance) == {TWELFTH.id}


def reason_for(rules, flight, base="GRU"):
    view = view_of(packed_with(rules, [flight], base, who={"start_airport": base}), [])
    (seat,) = explain_empty_seats(view, [EmptySeat(flight.id, "captain")], Timer(None))
    return seat.reason


def test_an_empty_seat_says_that_its_leg_lacks_only_a_crew_type_or_why_none_would_do():
    lacking = reason_for(B, replace(TWELFTH, crew_type="simple"))
    assert lacking.startswith("proven: no legal duty") and lacking.endswith("write composite in its crew_type")
    orlando = reason_for(LAW, leg("MCO", "10 22:00", "BSB", "11 06:55", "simple", "737"), "BSB")
    assert "no crew type can fly it: for a simple crew the duty comes to 10h" in orlando
    assert "a composite crew needs rest class 2 or better, and the 737 has class 3" in orlando
    assert "crew_type" not in reason_for(B, TWELFTH)
