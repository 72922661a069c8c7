"""What verdicts and pages say that they rest on: the history, the rules, and a crew list that is an estimate."""

import json
from dataclasses import replace
from pathlib import Path

import icalendar
import openpyxl
import pytest

import crewsched
from crewsched.checker.explanations.assumptions import NO_HISTORY
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.model.instance import Activity
from crewsched.model.roster import EmptySeat
from crewsched.storage.solved_under import write_roster

from builders import at, flies, flight, instance, member, off, round_trip

TRIP = round_trip(1, "18:00")  # released at 21:00, so the rest ends at 09:00
EXPORT = ["export", "instance=in", "roster=roster.csv", "out=out"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(crew=None, taker="ana", **more):
    crew = crew or [member(), member("bia")]
    made = instance(TRIP, crew, **more)
    if not Path("in").exists():
        write_instance(Path("in"), made)
    rows = [*off(0, at(1, "12:00"), taker), *flies(TRIP, taker), *off(at(2, "09:00"), at(7), taker)]
    rows += [row for each in crew if each.id != taker for row in off(0, at(7), each.id)]
    write_roster(Path("roster.csv"), rows, made.horizon, "")


def pages():
    return [
        path.read_text("utf-8") for name in ("members", "crew-lists", "changes") for path in Path("out", name).iterdir()
    ]


def test_an_export_with_no_history_is_refused_until_that_is_declared(capsys):
    write()
    assert main(EXPORT) == 2 and "history=none" in capsys.readouterr().err and not Path("out").exists()
    assert main([*EXPORT, "history=none", "language=pt"]) == 0
    assert len(pages()) == 3 and all(NO_HISTORY.portuguese in page and "lei13475" in page for page in pages())
    book = openpyxl.load_workbook("out/roster.xlsx")
    assert all(NO_HISTORY.portuguese in sheet.oddFooter.left.text for sheet in book)
    assert "RASCUNHO" not in "".join(pages())


def test_every_verdict_says_what_it_assumed_and_a_run_remembers_the_declaration(capsys):
    write()
    given = "instance=in", "roster=roster.csv"
    solve = ["solve", "instance=in", "stop.generations=1", "islands=1", "history=none", "out=run"]
    for command in (["check", *given], ["suggest", *given, "flight=AB1@18:00"], ["inspect", "in"], solve):
        assert main(command) == 0 and NO_HISTORY.english in capsys.readouterr().out
    summary = json.loads(Path("run/summary.json").read_text())
    assert (summary["history"], summary["assumed_rested"], summary["assumption"]) == ("none", 2, NO_HISTORY.english)
    assert NO_HISTORY.english in Path("run/report.html").read_text("utf-8")
    assert crewsched.check(crewsched.load("in"), "roster.csv").assumed_rested == ("ana", "bia")
    assert main(["export", "run=run"]) == 0


@pytest.mark.parametrize(("day", "code", "assumed"), [(-1, 0, ("bia",)), (-15, 2, ("ana", "bia"))])
def test_a_history_that_leaves_someone_out_or_is_weeks_old_is_not_taken_for_a_whole_one(day, code, assumed):
    write([member(past_activities=(Activity(at(day), at(day + 1), "off"),)), member("bia")], has_history=True)
    assert crewsched.check(crewsched.load("in"), "roster.csv").assumed_rested == assumed
    assert main(EXPORT) == code
    if not code:
        assert [path.stem for path in Path("out/members").iterdir() if "rested" in path.read_text()] == ["bia"]


def test_an_estimated_crew_is_a_draft_on_every_page():
    crew = [member(), member("bia", is_estimate=True)]
    for taker in ("ana", "bia"):
        write(crew, taker, starts_rested=True, pay="cct")
        assert main(EXPORT) == 0
    assert len(pages()) == 5 and all("DRAFT" in page for page in pages())
    for sheet in openpyxl.load_workbook("out/roster.xlsx"):
        assert "DRAFT" in sheet.oddHeader.right.text and "DRAFT" in sheet[1][-1].value
    calendar = icalendar.Calendar.from_ical(Path("out/calendars/ana.ics").read_bytes())
    assert {"DRAFT" in event["summary"] for event in calendar.walk("VEVENT")} == {True}
    assert crewsched.check(crewsched.load("in"), "out/roster.xlsx").legal


def test_a_day_that_is_partly_rest_says_until_when():
    write(starts_rested=True)
    assert main(EXPORT) == 0
    assert openpyxl.load_workbook("out/roster.xlsx").worksheets[0]["D2"].value == "RST until 09:00\nOFF from 09:00"
    assert "RST until 09:00" in Path("out/members/ana.html").read_text()


@pytest.mark.parametrize(("has_baseline", "word"), [(True, "Entra"), (False, "Added")])
def test_exporting_the_same_roster_again_keeps_its_notices(has_baseline, word):
    for taker in ("ana", "bia"):
        write(taker=taker, starts_rested=True)
        assert main(EXPORT) == 0
    if not has_baseline:
        Path("out/previous.parquet").unlink()
    assert main([*EXPORT, "language=pt"]) == main([*EXPORT, "language=pt"]) == 0
    assert [word in path.read_text("utf-8") for path in Path("out/changes").iterdir()] == [True, True]


@pytest.mark.parametrize(("empty", "can_go"), [(["attendant"], True), (["attendant"] * 2, False), (["captain"], False)])
def test_a_flight_cannot_go_without_a_pilot_or_without_any_cabin_crew(empty, can_go):
    one = replace(flight("AB", 0, "10:00"), seats={"captain": 1, "attendant": 2})
    assert (not grounded_flights([EmptySeat(one.id, seat) for seat in empty], instance([one]))) == can_go
