"""Sickness, call-outs and delays in a roster that is in use: re-plans, and `suggest`."""

import csv
import json
from dataclasses import replace

import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.instance import Activity, Shift
from crewsched.results.observer import Observer
from crewsched.runs.sweep_plan import plan
from crewsched.storage.folders import LocalFolder
from crewsched.storage.solved_under import write_roster

from builders import at, flies, flight, instance, lines_of, member, off, pack, round_trip, verdict_on

OUT = flight("AB", 2, "18:00", name="out")
BACK = flight("BA", 3, "12:00", name="back")
RIDE = flight("AB", 3, "09:00", name="ride", seats={}, deadhead_only=True)
SICK = member("sick", activities=(Activity(at(2, "22:00"), at(6), "leave"),))
STANDBY = Activity(at(3, "07:00"), at(3, "13:00"), "standby")
NOW = "freeze_before=2021-04-03 22:00"


def publish(folder, crew, *flown, flights=(OUT, BACK, RIDE), **more):
    """The instance as it now is, and the roster from before anyone fell sick. `flown` are by member."""
    flights = {each.id: each for each in (*(each for own in flown for each in own), *flights)}
    made = instance(flights.values(), crew, days=10, **more)
    well = [replace(each, activities=tuple(a for a in each.activities if a.kind != "leave")) for each in crew]
    packed = pack(replace(made, crew=tuple(well)))
    write_instance(folder / "in", made)
    write_roster(folder / "before.csv", unpack(packed, lines_of(packed, *flown)), made.horizon, "")
    return made


def replan(folder, *settings):
    arguments = [f"instance={folder / 'in'}", f"initial={folder / 'before.csv'}", f"out={folder / 'run'}"]
    assert main(["solve", *arguments, "islands=1", "stop.generations=5", "fill_empty=true", *settings]) == 0
    return list(csv.DictReader((folder / "run" / "roster.csv").read_text().splitlines()))


def legs_of(rows, name):
    return [(row["activity"], row["flight_id"]) for row in rows if row["crew"] == name and row["flight_id"]]


def said(capsys, folder, command, *settings, code=0):
    capsys.readouterr()
    assert main([command, f"instance={folder / 'in'}", *settings]) == code
    captured = capsys.readouterr()
    return captured.out + captured.err


def diff(capsys, folder):
    return said(capsys, folder, "diff", f"before={folder / 'before.csv'}", f"after={folder / 'run' / 'roster.csv'}")


def suggest(capsys, folder, *settings, code=0):
    return said(capsys, folder, "suggest", f"roster={folder / 'before.csv'}", *settings, code=code)


@pytest.mark.parametrize("settings", [[NOW], []])
def test_the_rest_of_a_trip_goes_to_one_who_rides_out_and_each_day_off_taken_is_listed(tmp_path, capsys, settings):
    publish(tmp_path, [SICK, member("idle")], [OUT, BACK])
    rows = replan(tmp_path, *settings)
    assert legs_of(rows, "sick") == [("flight", "out")]
    assert legs_of(rows, "idle") == [("deadhead", "ride"), ("flight", "back")]
    assert {row["activity"] for row in rows if row["crew"] == "sick"} == {"off", "flight", "leave"}
    listed = diff(capsys, tmp_path)
    assert "day off taken: 2021-04-04" in listed and "day off taken: 2021-04-05" in listed
    assert listed.endswith("members_changed=2 change_cost=18300 days_off_taken=2\n")
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["change_cost"] == 18300


@pytest.mark.parametrize("is_pre_assigned", [True, False])
def test_a_replan_turns_first_to_one_on_standby(tmp_path, capsys, is_pre_assigned):
    shift = Shift(STANDBY.start, STANDBY.end, "standby", "A", "captain", 1)
    made = publish(
        tmp_path, [SICK, member("idle"), member("ready", activities=(STANDBY,))], [OUT, BACK], on_call=(shift,)
    )
    if not is_pre_assigned:
        write_instance(tmp_path / "other", replace(made, crew=(*made.crew[:2], member("ready"))))
        (tmp_path / "other" / "activities.csv").replace(tmp_path / "in" / "activities.csv")
    rows = replan(tmp_path, NOW)
    assert legs_of(rows, "ready") == [("deadhead", "ride"), ("flight", "back")] and not legs_of(rows, "idle")
    assert [row["end"] for row in rows if row["activity"] == "standby"] == ["2021-04-04 08:30"]
    assert "called out of standby at 2021-04-04 08:30" in diff(capsys, tmp_path)
    verdict = crewsched.check(crewsched.load(tmp_path / "in"), tmp_path / "run" / "roster.csv")
    assert verdict.legal and verdict.objectives.shortfall == 0

    (tmp_path / "run" / "roster.csv").replace(tmp_path / "before.csv")
    assert replan(tmp_path, "freeze_before=2021-04-05", "overwrite=true") == rows


@pytest.mark.parametrize(("price", "taker"), [("null", "working"), ("0", "cheap")])
def test_a_day_off_is_taken_last_at_a_price_that_is_a_setting(tmp_path, price, taker):
    """The one who is off would be cheaper: the other has to be paid for hours beyond the guarantee."""
    late = round_trip(3, "10:00")
    around = [*round_trip(2, minutes=200), *round_trip(4, minutes=200)]
    crew = [replace(SICK, activities=(Activity(at(3), at(5), "leave"),)), member("cheap"), member("working")]
    publish(tmp_path, crew, late, round_trip(7), around, flights=())
    rows = replan(tmp_path, f"costs.day_off_taken={price}", "costs.guaranteed_hours=8", "costs.changed_member=100000")
    assert ("flight", late[0].id) in legs_of(rows, taker)


def test_flown_rows_that_break_a_rule_are_reported_and_planned_on_from(tmp_path, capsys):
    first = round_trip(1, minutes=200)
    delayed = replace(first[1], arrival=first[1].arrival + 300)
    next_morning = round_trip(2, "08:00")
    publish(tmp_path, [member("late"), member("idle")], first + next_morning, flights=())
    made = instance([first[0], delayed, *next_morning], [member("late"), member("idle")], days=10)
    write_instance(tmp_path / "now", made)
    (tmp_path / "now" / "flights.csv").replace(tmp_path / "in" / "flights.csv")
    rows = replan(tmp_path, "freeze_before=2021-04-02 23:00")
    assert "In the frozen days, and past mending: " in capsys.readouterr().out
    assert [name for _, name in legs_of(rows, "late")] == [each.id for each in first] and len(
        legs_of(rows, "idle")
    ) == 2
    listed = csv.DictReader((tmp_path / "run" / "frozen_violations.csv").read_text().splitlines())
    assert {(row["crew"], row["rule"]) for row in listed} == {("late", "max_duty"), ("late", "max_duty_block")}
    assert main(["export", str(tmp_path / "run"), "history=none"]) == 0
    assert main(["check", f"instance={tmp_path / 'in'}", f"roster={tmp_path / 'run' / 'roster.csv'}"]) == 1


def test_two_who_are_kept_apart_and_have_flown_together_do_not_stop_a_replan(tmp_path):
    flown, later = round_trip(1, seats={"captain": 2}), round_trip(5)
    publish(tmp_path, [member("a"), member("b")], flown, flown, flights=later, conflicts=(("a", "b"),))
    rows = replan(tmp_path, "freeze_before=2021-04-03")
    assert sum(row["activity"] == "flight" for row in rows) == 6


@pytest.mark.parametrize("algorithm", ["hybrid", "thesis"])
def test_a_month_is_planned_around_leave_that_is_known(tmp_path, algorithm):
    flights = [each for day in range(10) for each in round_trip(day)]
    made = instance(flights, [SICK, *map(member, "bcd")], days=10)
    result = crewsched.solve(made, overrides=[f"algorithm={algorithm}", "islands=1", "stop.generations=20"])
    assert result.objectives.uncovered <= 2 and crewsched.check(made, result.roster).legal


def test_suggest_ranks_the_takers_with_their_rides_and_says_what_blocks_the_others(tmp_path, capsys):
    training = Activity(at(3, "09:00"), at(3, "17:00"), "training")
    crew = [
        SICK,
        member("idle"),
        replace(member("ready", activities=(STANDBY,)), name="Sabiá"),
        member("pupil", activities=(training,)),
    ]
    publish(tmp_path, [*crew, member("spent", hours_year=800)], [OUT, BACK])
    lines = suggest(capsys, tmp_path, "flight=BACK", NOW).splitlines()
    first = next(number for number, line in enumerate(lines) if line.startswith("1. "))
    assert lines[first - 1] == "Members who could take it: 2." and lines[first].startswith("1. ready Sabiá (A): 1 of 1")
    assert lines[first + 1 : first + 4] == [
        "  + 2021-04-04 09:00 deadhead ride A-B",
        "  + 2021-04-04 12:00 flight back B-A captain",
        "  ! called out of standby at 2021-04-04 08:30",
    ]
    assert any(line.startswith("2. idle (A)") and line.endswith("change_cost 15200") for line in lines)
    blocked = {line.split()[0]: line for line in lines[lines.index("The nearest who could not:") + 1 :]}
    assert (
        "max_block_year" in blocked["spent"] and "Has training from" in blocked["pupil"] and "leave" in blocked["sick"]
    )


def test_suggest_offers_the_whole_trip_of_a_seat_that_is_open_or_held(tmp_path, capsys):
    crew = [member("holder"), member("other")]
    publish(tmp_path, crew, [OUT, BACK], flights=[*round_trip(6), *round_trip(7)])
    held = suggest(capsys, tmp_path, "flight=out", "seat=comandante", "language=pt")
    assert (
        "holder ocupa este posto" in held and "Sua viagem: out, back." in held and "1. other (A): 2 de 2 voos" in held
    )
    assert "Its trip: AB6@10:00, BA6@11:30." in suggest(capsys, tmp_path, "flight=BA6@11:30")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([], "flight=ID is required"),
        (["flight=bakc"], "flight=bakc: not in the timetable"),
        (["flight=ride"], "needs no crew"),
        (["flight=back", "seat=attendant"], "choose from captain"),
        (["flight=out", NOW], "departs in the frozen days"),
    ],
)
def test_what_cannot_be_suggested_exits_2(tmp_path, capsys, settings, message):
    publish(tmp_path, [SICK], [OUT, BACK])
    assert message in suggest(capsys, tmp_path, *settings, code=2)


def test_seats_that_no_roster_can_do_without_are_not_called_not_found(tmp_path, capsys):
    """Either flight back can be flown, but one member cannot fly both."""
    write_instance(tmp_path / "in", instance([*round_trip(1), flight("BA", 1, "12:00")]))
    printed = said(capsys, tmp_path, "solve", f"out={tmp_path / 'run'}", "islands=1", "stop.generations=20")
    rows = list(csv.DictReader((tmp_path / "run" / "uncovered.csv").read_text().splitlines()))
    assert "1 seat is empty, and no roster has fewer" in printed
    assert [(row["reason"].split(":")[0], row["proven"], row["unavoidable"]) for row in rows] == [
        ("unavoidable", "0", "1")
    ]


def test_a_frozen_span_that_only_a_later_duty_lets_end_does_not_stop_a_replan(tmp_path):
    """Without the trip of day 7 the break would be a single day off before 09:00, which `rbac117b` does not count."""
    training = Activity(at(8, "09:00"), at(8, "17:00"), "training")
    flights = [each for day in range(6) for each in round_trip(day, "18:30" if day == 5 else "11:00")] + round_trip(
        7, "11:00"
    )
    packed = pack(instance(flights, [member(activities=(training,))], days=14), "rbac117b", days_off=None)
    roster = unpack(packed, lines_of(packed, flights))
    assert verdict_on(packed, roster).legal
    write_instance(tmp_path / "in", packed.instance)
    write_roster(tmp_path / "before.csv", roster, packed.instance.horizon, "")
    rows = replan(tmp_path, "rules=rbac117b", "rules.days_off=null", "freeze_before=2021-04-07")
    assert legs_of(rows, "ana") == [("flight", each.id) for each in flights]


def test_a_member_who_is_legal_only_with_their_shift_keeps_it(tmp_path):
    """Without it the day between the frozen duty and the training is blank, and too short for a day off."""
    flown = round_trip(1, "07:00")
    shift = Activity(at(2, "12:00"), at(2, "20:00"), "standby")
    training = Activity(at(3, "09:00"), at(3, "17:00"), "training")
    on_call = (Shift(shift.start, shift.end, "standby", "A", "captain", 1),)
    made = publish(tmp_path, [member(activities=(training,))], flown, flights=(), on_call=on_call)
    packed = pack(replace(made, crew=(member(activities=(shift, training)),)))
    write_roster(tmp_path / "before.csv", unpack(packed, lines_of(packed, flown)), made.horizon, "")
    rows = replan(tmp_path, "freeze_before=2021-04-02 23:00")
    assert [row["activity"] for row in rows].count("standby") == 1


def test_each_job_of_a_sweep_reads_the_initial_call_outs_under_its_own_rules(tmp_path):
    made = instance([OUT, BACK, RIDE], days=10)
    rows = off(at(3, "08:00"), at(3, "08:30"), activity="standby") + flies([RIDE], activity="deadhead") + flies([BACK])
    write_instance(tmp_path / "in", made)
    write_roster(tmp_path / "before.csv", rows, made.horizon, "")
    shared = [f"instance={tmp_path / 'in'}", f"initial={tmp_path / 'before.csv'}"]
    jobs = plan(
        [[*shared, f"rules.standby_length=[{least},720]"] for least in (180, 240)],
        LocalFolder(tmp_path / "runs"),
        Observer(),
    )
    assert [job.task.replan.initial[0].end for job in jobs] == [at(3, "11:00"), at(3, "12:00")]
