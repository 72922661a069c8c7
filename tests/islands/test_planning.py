"""A planner's month through the API: history, on-call work and re-planning."""

import csv
import json
import shutil
from dataclasses import replace
from datetime import date

import pyarrow.parquet
import pytest

import crewsched
from crewsched.checker.objectives.declarations import priorities
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Flight, Shift

from builders import at, instance, member, round_trip


def solve(folder, out, *overrides, rules="lei13475"):
    return crewsched.solve(
        crewsched.load(folder), rules=rules, out=out, overrides=["islands=1", "stop.generations=10", *overrides]
    )


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)


def by_member(path):
    rows = rows_of(path)
    return {name: [row for row in rows if row["crew"] == name] for name in {row["crew"] for row in rows}}


@pytest.mark.parametrize(
    ("rules", "first"), [("lei13475", date(2017, 10, 1)), ("rbac117b", date(2018, 2, 1)), ("lei7183", date(2021, 4, 1))]
)
def test_two_months_solved_in_turn_are_legal_as_one(tmp_path, rules, first):
    """Too few crew for early, late and overnight flying, so that every limit presses on the boundary."""
    second = first.replace(month=first.month + 1)
    whole = Horizon(first, date.fromordinal(first.replace(month=first.month + 2).toordinal() - 1), "America/Sao_Paulo")
    legs = [("AB", 300), ("BA", 480), ("AC", 660), ("CA", 840), ("AD", 1140), ("DA", 340), ("AB", 1080), ("BA", 1240)]
    flights = [
        Flight(
            f"{n}-{day}", str(n), route[0], whole.at(day, clock), route[1], whole.at(day, clock) + 130, {"captain": 1}
        )
        for day in range(whole.days)
        for n, (route, clock) in enumerate(legs)
    ]
    both = replace(instance(flights, [member(f"M{n}") for n in range(6)]), horizon=whole)
    for name in ("both", "first", "second"):
        write_instance(tmp_path / name, both)
    open_end = f"open_end: {rules != 'lei7183'}\n"
    (tmp_path / "first" / "instance.yaml").write_text(
        open_end + f"start: {first}\nend: {date.fromordinal(second.toordinal() - 1)}\n"
    )
    (tmp_path / "second" / "instance.yaml").write_text(f"start: {second}\nend: {whole.last}\n")
    solve(tmp_path / "first", tmp_path / "run1", rules=rules)
    shutil.copy(tmp_path / "run1" / "roster.csv", tmp_path / "second" / "history.csv")
    result = solve(tmp_path / "second", tmp_path / "run2", rules=rules)
    write_rows(
        tmp_path / "both.csv", rows_of(tmp_path / "run1" / "roster.csv") + rows_of(tmp_path / "run2" / "roster.csv")
    )
    verdict = crewsched.check(crewsched.load(tmp_path / "both"), tmp_path / "both.csv", rules=rules)
    assert verdict.violations == ()
    assert 0 < result.objectives.uncovered < len(flights) / 4


def test_on_call_is_staffed_within_its_limits_and_the_rest_is_reported(tmp_path):
    shifts = tuple(Shift(at(day, "11:00"), at(day, "17:00"), "standby", "A", "captain", 1) for day in range(30))
    flights = [each for day in range(0, 30, 3) for each in round_trip(day)]
    write_instance(tmp_path / "in", instance(flights, [member(name) for name in "abc"], days=30, on_call=shifts))
    result = solve(tmp_path / "in", tmp_path / "out")
    taken = [row["crew"] for row in rows_of(tmp_path / "out" / "roster.csv") if row["activity"] == "standby"]
    assert result.objectives.uncovered == 0 and max(map(taken.count, "abc")) == 8 and len(taken) >= 20
    assert result.objectives.shortfall == 30 - len(taken) == len(rows_of(tmp_path / "out" / "shortfall.csv"))
    assert crewsched.check(crewsched.load(tmp_path / "in"), result.roster).objectives == result.objectives


@pytest.fixture
def planned(tmp_path):
    """Four round trips a day, spare crew, and a first run."""
    flights = [
        each for day in range(14) for clock in ("07:00", "11:00", "15:00", "19:00") for each in round_trip(day, clock)
    ]
    write_instance(tmp_path / "in", instance(flights, [member(f"M{n}") for n in range(9)], days=14))
    assert solve(tmp_path / "in", tmp_path / "first").objectives.uncovered == 0
    return tmp_path / "in", tmp_path / "first" / "roster.csv", tmp_path / "second"


def test_with_nothing_changed_a_replan_returns_the_same_roster(planned):
    folder, initial, out = planned
    assert solve(folder, out, f"initial={initial}").objectives.change_cost == 0
    assert (out / "roster.csv").read_text() == initial.read_text()


@pytest.mark.usefixtures("whole_searches")
def test_a_sick_member_is_covered_and_the_frozen_days_stay(planned, capsys):
    folder, initial, out = planned
    sick = next(
        r["crew"] for r in rows_of(initial) if r["activity"] == "flight" and r["start"].startswith("2021-04-09")
    )
    (folder / "activities.csv").write_text(f"crew,kind,start,end\n{sick},vacation,2021-04-09 00:00,2021-04-12 00:00\n")
    result = solve(folder, out, f"initial={initial}", "freeze_before=2021-04-07")
    before, after = by_member(initial), by_member(out / "roster.csv")
    altered = [name for name in before if before[name] != after[name]]
    assert result.objectives.uncovered == 0 and sick in altered and len(altered) <= 3
    for name in before:
        assert [r for r in before[name] if r["end"] < "2021-04-07"] == [
            r for r in after[name] if r["end"] < "2021-04-07"
        ]
    assert main(["diff", f"instance={folder}", f"before={initial}", f"after={out / 'roster.csv'}"]) == 0
    summary = json.loads((out / "summary.json").read_text())
    assert f"members_changed={len(altered)} change_cost={summary['change_cost']:.0f}" in capsys.readouterr().out


def test_a_sick_members_trips_are_covered_before_the_first_generation_among_few_of_a_large_crew(planned, monkeypatch):
    monkeypatch.setattr("crewsched.search.hybrid.construction.repair.HELPERS", 0)
    folder, initial, out = planned
    sick = next(r["crew"] for r in rows_of(initial) if r["activity"] == "flight" and "04-09" in r["start"])
    (folder / "activities.csv").write_text(f"crew,kind,start,end\n{sick},vacation,2021-04-09 00:00,2021-04-12 00:00\n")
    solve(folder, out, f"initial={initial}")
    progress = pyarrow.parquet.read_table(out / "progress.parquet").to_pylist()
    assert {row["uncovered"] for row in progress if row["epoch"] == 0} == {0}


def test_cancelled_and_new_flights_are_repaired(planned):
    folder, initial, out = planned
    flights = [
        row for row in rows_of(folder / "flights.csv") if "5@11:00" not in row["id"] and "5@12:30" not in row["id"]
    ]
    extra = [dict(row, id=row["id"] + "x", flight=row["flight"] + "x") for row in flights[40:42]]
    write_rows(folder / "flights.csv", flights + extra)
    assert solve(folder, out, f"initial={initial}").objectives.uncovered == 0


def test_gaps_that_are_listed_beside_the_roster_are_left_alone_unless_asked_for(planned, tmp_path):
    folder, initial, out = planned
    rows = rows_of(initial)
    gone = next(row["crew"] for row in rows if row["flight_id"])
    idle = {"crew": gone, "activity": "off", "start": "2021-04-01 00:00", "end": "2021-04-15 00:00"}
    write_rows(tmp_path / "edited.csv", [row for row in rows if row["crew"] != gone] + [idle])
    assert solve(folder, tmp_path / "alone", f"initial={tmp_path / 'edited.csv'}").objectives.uncovered == 0
    gaps = [row for row in rows if row["crew"] == gone and row["activity"] == "flight"]
    write_rows(tmp_path / "uncovered.csv", [{key: row[key] for key in ("flight_id", "seat")} for row in gaps])
    left = solve(folder, out, f"initial={tmp_path / 'edited.csv'}")
    assert left.objectives.change_cost == 0 and left.uncovered and "already empty" in left.uncovered[0].reason
    assert (
        solve(folder, tmp_path / "third", f"initial={tmp_path / 'edited.csv'}", "fill_empty=true").objectives.uncovered
        == 0
    )


def test_a_pin_added_by_hand_is_kept_and_joined_up(planned, tmp_path):
    folder, initial, out = planned
    rows = rows_of(initial)
    wanted = next(row for row in rows if row["origin"] == "B" and row["start"].startswith("2021-04-06 12"))
    taker = next(name for name in sorted(by_member(initial), reverse=True) if name != wanted["crew"])
    wanted.update(crew=taker, pinned="1")
    write_rows(tmp_path / "pinned.csv", rows)
    result = solve(folder, out, f"initial={tmp_path / 'pinned.csv'}")
    assert wanted in rows_of(out / "roster.csv") and result.objectives.uncovered == 0


def test_a_pin_that_breaks_a_rule_is_named(planned, tmp_path):
    folder, _, out = planned
    pins = [
        {"crew": "M0", "activity": "flight", "flight_id": name, "start": "", "end": "", "pinned": "x"}
        for name in ("AB0@19:00", "BA0@20:30", "AB1@07:00")
    ]
    write_rows(tmp_path / "pins.csv", pins)
    with pytest.raises(crewsched.NoLegalRosterError, match=r"M0's pinned rows \(.*AB1@07:00\) break a rule: M0 rest"):
        solve(folder, out, f"initial={tmp_path / 'pins.csv'}")


def test_the_template_solves_as_it_is(tmp_path):
    assert main(["template", f"out={tmp_path / 'início.xlsx'}"]) == 0
    assert main(["template", f"out={tmp_path / 'início.xlsx'}"]) == 2
    result = solve(tmp_path / "início.xlsx", None)
    assert priorities(result.objectives) == (0, 0) and "0042-20270301-CGH" in result.roster["flight_id"].to_pylist()
