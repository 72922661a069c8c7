"""`on_conflict`: a member whose given facts leave no legal roster."""

import csv
import json
from dataclasses import asdict, replace

import openpyxl
import pyarrow.parquet
import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.model.instance import Activity
from crewsched.tables.writing import escaped

from builders import at, flight, instance, member, round_trip

CLASH = (Activity(at(1, "09:00"), at(1, "17:00"), "training"), Activity(at(2), at(3), "off"))
QUICK = ("islands=1", "stop.generations=2")
SET_ASIDE = (*QUICK, "on_conflict=set_aside")


@pytest.fixture
def folder(tmp_path):
    crew = [member("=lost", start_airport="C"), member("fine"), member("busy", activities=CLASH)]
    flights = [*round_trip(0), flight("AC", 0, "10:00", seats={})]
    write_instance(tmp_path / "in", instance(flights, crew, conflicts=(("busy", "fine"),)))
    return tmp_path / "in"


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_the_default_is_exit_3_and_its_message_names_the_option(folder, capsys, command):
    arguments = [command, f"instance={folder}", f"out={folder.parent / 'run'}", *QUICK]
    assert main(arguments) == 3
    message = capsys.readouterr().err
    assert (
        "=lost is stranded at C" in message and "busy's pre-assigned" in message and "on_conflict=set_aside" in message
    )
    assert main([*arguments, "on_conflict=set_aside"]) == 0
    assert "=lost is set aside. =lost is stranded at C" in capsys.readouterr().out


def test_the_rest_are_rostered_and_every_output_names_who_is_not(folder, capsys):
    run = folder.parent / "run"
    result = crewsched.solve(crewsched.load(folder), out=run, overrides=SET_ASIDE)
    listed = [asdict(each) for each in result.set_aside]
    assert [each["crew"] for each in listed] == ["=lost", "busy"] and "off_before_rest_ends" in listed[1]["cause"]
    assert set(result.roster["crew"].to_pylist()) == {"fine"} and result.objectives.uncovered == 0
    assert json.loads((run / "summary.json").read_text())["set_aside"] == listed
    assert rows_of(run / "set_aside.csv") == [
        {"crew": escaped(each.crew), "cause": escaped(each.cause)} for each in result.set_aside
    ]
    assert rows_of(run / "alternatives.csv")[0]["set_aside"] == "'=lost|busy"
    assert len(crewsched.load(run / "instance").crew) == 3

    (run / "report.html").unlink()
    assert (
        main(["report", str(run)])
        == main(["export", str(run), "history=none"])
        == main(["summarize", str(run.parent)])
        == 0
    )
    assert listed[0]["cause"] in capsys.readouterr().out and listed[0]["cause"] in (run / "report.html").read_text()
    assert rows_of(run.parent / "summary" / "runs.csv")[0]["set_aside"] == "'=lost|busy"
    export = run / "export-A01"
    assert json.loads((export / "export.json").read_text())["set_aside"] == listed
    assert json.loads(pyarrow.parquet.read_schema(export / "roster.parquet").metadata[b"set_aside"]) == listed
    name, cause = openpyxl.load_workbook(export / "roster.xlsx").worksheets[0][3][:2]
    assert (name.value, name.data_type, cause.data_type) == ("=lost", "s", "s") and listed[0]["cause"] in cause.value
    assert "busy is set aside" in (export / "calendars" / "busy.ics").read_text()


def test_check_judges_the_rest_only_when_asked_to(folder, capsys):
    run = folder.parent / "run"
    main(["solve", f"instance={folder}", f"out={run}", *SET_ASIDE])
    assert "Set aside, with no roster: =lost, busy." in capsys.readouterr().out
    check = ["check", f"instance={folder}", f"roster={run / 'roster.csv'}"]
    assert main(check) == 1 and "no row for =lost, busy: on_conflict=set_aside" in capsys.readouterr().out
    assert main([*check, "on_conflict=set_aside"]) == 0 and "without the 2 set aside" in capsys.readouterr().out
    assert main([*check, "on_conflict=skip"]) == 2


def test_a_run_resumes_without_the_same_members_and_the_thesis_leaves_them_out_too(folder):
    made, run = crewsched.load(folder), folder.parent / "run"
    first = crewsched.solve(made, out=run, overrides=SET_ASIDE)
    again = crewsched.solve(made, out=run, overrides=[*SET_ASIDE, "stop.generations=4", "resume=true"])
    thesis = crewsched.solve(made, overrides=[*SET_ASIDE, "algorithm=thesis", "algorithm.population=4"])
    assert first.set_aside == again.set_aside == thesis.set_aside != ()


def test_in_a_replan_the_flights_of_one_set_aside_go_to_others(tmp_path):
    made = instance(round_trip(4), [member("ana"), member("bia")])
    roster = crewsched.solve(made, out=tmp_path, overrides=QUICK).roster.to_pylist()
    [flier] = {row["crew"] for row in roster if row["flight_id"]}
    made = replace(made, crew=tuple(replace(each, activities=CLASH * (each.id == flier)) for each in made.crew))
    result = crewsched.solve(made, overrides=[*SET_ASIDE, f"initial={tmp_path / 'roster.csv'}"])
    assert ([each.crew for each in result.set_aside], result.objectives.uncovered) == ([flier], 0)


def test_with_everyone_set_aside_the_seats_are_empty_and_say_so():
    result = crewsched.solve(instance(round_trip(0), [member(activities=CLASH)]), overrides=SET_ASIDE)
    assert [each.reason.endswith("leaving out those set aside") for each in result.uncovered] == [True, True]


def test_a_conflict_that_lies_wholly_in_next_month_is_only_a_warning(caplog):
    endless = tuple(Activity(at(day, "08:00"), at(day, "18:00"), "training") for day in range(10, 17))
    result = crewsched.solve(instance(round_trip(0), [member(later_activities=endless)]), overrides=QUICK)
    assert result.objectives.uncovered == 0 and "ana's activities after the horizon break a rule" in caplog.text
