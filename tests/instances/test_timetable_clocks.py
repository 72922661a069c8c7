"""A timetable's clock: local times, the times that cannot be on the clock stated, and weekly rows at the edges."""

import re
import shutil
from dataclasses import replace
from datetime import time
from pathlib import Path

import pytest

from crewsched import InputError, check, from_tables, load
from crewsched.instances.weekly import as_weekdays
from crewsched.instances.writing import write_instance

CASES = Path(__file__).parents[1] / "cases"
WEEK = {"start": "2027-03-01", "end": "2027-03-07"}


def leg(origin, departure, destination, arrival, **more):
    dated = {} if "days" in more else {"date": "2027-03-02"}
    times = {"origin": origin, "departure": departure, "destination": destination, "arrival": arrival}
    return {"flight": f"{origin}{more.get('days', '')}"} | times | dated | more


def built(*flights, **keys):
    return from_tables(list(flights), [{"crew": "C1", "base": flights[0]["origin"]}], **keys)


def departures(instance):
    return [instance.horizon.text(flight.departure)[5:] for flight in instance.flights if flight.seats]


def test_local_times_give_the_verdict_of_their_offsets(tmp_path):
    case = CASES / "timetable-in-local-times"
    local = shutil.copytree(case / "local", tmp_path / "local")
    with pytest.raises(InputError, match=r"row 3, column 'block_minutes': says 3h50, .* 1h50 apart.* times: local"):
        load(local)
    with (local / "instance.yaml").open("a") as head:
        head.write("times: local\n")
    assert load(local).flights == load(case / "offsets").flights
    assert {each.rule for each in check(load(local), case / "roster.csv").violations} >= {"max_duty", "max_duty_block"}


@pytest.mark.parametrize(
    ("flight", "block"),
    [
        (leg("GRU", "10:00", "CGR", "10:45"), 105),
        (leg("MAO", "10:00", "TBT", "09:55"), 55),
        (leg("GRU", "23:00", "LIS", "12:00"), 600),
        (leg("LAX", "23:00", "SYD", "09:00"), 900),
        (leg("NRT", "00:30", "HNL", "12:30"), 420),
        (leg("GRU", "23:00", "MAO", "02:00+1"), 240),
        (leg("GRU", "13:00Z", "MAO", "13:00"), 240),
        (leg("GRU", "10:00", "X1", "11:00"), 120),
    ],
)
def test_an_arrival_in_local_time_is_the_first_after_the_departure(flight, block):
    airports = [{"airport": "X1", "timezone": "America/Manaus"}]
    assert built(flight, times="local", airports=airports).flights[0].block == block


def test_the_default_horizon_holds_a_local_departure_on_the_instances_clock():
    assert departures(built(leg("RBR", "23:00", "BSB", "04:20"), times="local")) == ["03-03 01:00"]


@pytest.mark.parametrize(
    "flights",
    [
        [leg("GRU", "10:00", "RBR", "11:50")],
        [leg("GRU", "10:00", "MAO", "13:05"), leg("MAO", "14:00", "GRU", "19:00")],
        [leg("GRU", "22:00", "LIS", "11:00")],
        [leg("GRU", "10:00", "CGB", "11:20", days="daily")],
        [leg("MAO", "10:00", "TBT", "09:55")],
    ],
)
def test_distances_and_zones_show_local_times(flights):
    with pytest.raises(InputError, match="add times: local"):
        built(*flights, **WEEK)


@pytest.mark.parametrize(
    "flights",
    [
        [leg("GRU", "10:00", "MAO", "14:00"), leg("MAO", "15:00", "GRU", "18:50")],
        [leg("GRU", "10:00", "CGB", "11:00"), leg("CGB", "12:00", "GRU", "13:00")],
        [leg("AAA", "10:00", "BBB", "11:00")],
        [leg("GRU", "10:00-03:00", "RBR", "11:50-03:00")],
        [leg("BSB", "10:00", "RBR", "11:30"), leg("GRU", "10:00", "MAO", "14:00"), leg("MAO", "15:00", "GRU", "18:50")],
    ],
)
def test_odd_rows_and_invented_times_are_not_taken_for_local_ones(flights, tmp_path):
    instance = built(*flights)
    write_instance(tmp_path / "copy", instance)
    assert load(tmp_path / "copy").flights == instance.flights


def test_a_stated_clock_is_believed_over_distances_but_not_over_durations():
    assert built(leg("GRU", "10:00", "RBR", "11:50"), times="instance").flights[0].block == 110
    with pytest.raises(InputError, match="says 3h50"):
        built(leg("GRU", "10:00", "RBR", "11:50", block=230), times="instance")


@pytest.mark.parametrize(
    "duration", [230, "3:50", "3h50", 350, 3.83, "3,50", time(3, 50), "PT3H50M", "230 min", "3.833"]
)
def test_a_duration_in_any_unit_confirms_or_contradicts(duration):
    assert built(leg("A", "10:00", "B", "13:50", **{"Tempo de Voo": duration})).flights[0].block == 230
    with pytest.raises(InputError, match=r"column 'Block Mins': says 3h50.*times: local"):
        built(leg("GRU", "10:00", "MAO", "12:50", **{"Block Mins": duration}))


def test_a_copy_of_local_times_keeps_its_times_and_its_clock(tmp_path):
    instance = built(leg("GRU", "10:00", "RBR", "11:50"), times="local")
    write_instance(tmp_path / "copy", instance)
    copy = load(tmp_path / "copy")
    assert replace(copy, notes=instance.notes) == instance and copy.dialect.times == "local"


@pytest.mark.parametrize(
    ("flight", "keys", "clock"),
    [
        (leg("GRU", "01:00Z", "SDU", "02:00Z", days="daily"), {}, "22:00"),
        (leg("NRT", "22:00Z", "KIX", "23:00Z", days="daily"), {"timezone": "Asia/Tokyo"}, "07:00"),
        (leg("GRU", "24:15", "SDU", "25:15", days="daily"), {}, "00:15"),
        (leg("RBR", "23:00", "CZS", "23:55", days="daily"), {"times": "local"}, "01:00"),
        (leg("FEN", "00:30", "REC", "00:45", days="daily"), {"times": "local"}, "23:30"),
    ],
)
def test_a_daily_row_on_any_clock_flies_on_every_day_of_the_horizon(flight, keys, clock):
    assert departures(built(flight, **WEEK, **keys)) == [f"03-0{day} {clock}" for day in range(1, 8)]


def test_a_weekly_row_ends_with_its_own_validity():
    flight = leg("GRU", "01:00Z", "SDU", "02:00Z", days="daily", valid_until="2027-03-07")
    assert departures(built(flight, **WEEK))[-1] == "03-06 22:00"


def test_masks_that_lost_their_zeros_keep_their_days():
    instance = load(CASES / "weekday-mask-lost-zeros")
    days = {each.number: instance.horizon.day(each.departure) + 1 for each in instance.flights}
    assert days == {"100": 5, "200": 6, "300": 7, "400": 4}


@pytest.mark.parametrize(
    ("text", "days"),
    [("11", {6, 7}), ("10.0", {6}), (111110, {2, 3, 4, 5, 6}), (30500, {3, 5}), ("..1....", {3}), ("1", {1})],
)
def test_more_days_of_operation(text, days):
    assert as_weekdays(text) == days


@pytest.mark.parametrize(("days", "cause"), [([1, 10, 135], "'1' may be Monday"), (["0,6"], "'0,6' is not days")])
def test_days_that_may_mean_two_things_are_refused(days, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        built(*(leg("A", "10:00", "B", "11:00", days=each) for each in days), **WEEK)
