from datetime import UTC, datetime

import icalendar
import openpyxl
import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.results.labels import LABELS

from builders import HOSTILE_NAMES


def export(run, out, *settings):
    return main(["export", f"run={run}", f"out={out}", *settings])


def events(folder):
    calendars = [icalendar.Calendar.from_ical(path.read_bytes()) for path in folder.glob("calendars/*.ics")]
    return {str(event["uid"]): event for calendar in calendars for event in calendar.walk("VEVENT")}


def test_the_workbook_and_the_parquet_file_read_back_as_the_roster(run, tmp_path):
    assert export(run, tmp_path) == 0
    stored = crewsched.load(run / "instance")
    verdicts = [
        crewsched.check(stored, path)
        for path in (run / "roster.csv", tmp_path / "roster.xlsx", tmp_path / "roster.parquet")
    ]
    assert verdicts[0].legal and verdicts[0] == verdicts[1] == verdicts[2]


def test_an_edit_in_the_workbook_is_checked_and_never_overwritten(run, tmp_path, capsys):
    assert export(run, tmp_path) == export(run, tmp_path) == 0
    workbook = openpyxl.load_workbook(tmp_path / "roster.xlsx")
    next(row for row in workbook["roster"] if row[1].value == "flight")[1].value = "deadhead"
    workbook.save(tmp_path / "roster.xlsx")
    assert crewsched.check(crewsched.load(run / "instance"), tmp_path / "roster.xlsx").objectives.uncovered == 2
    assert export(run, tmp_path) == 2 and "is not as an export left it" in capsys.readouterr().err


def test_names_stay_text_and_cannot_steer_a_file(run, tmp_path):
    assert export(run, tmp_path / "out", "codes.off==DH", "alternative=fairest") == 0
    workbook = openpyxl.load_workbook(tmp_path / "out" / "roster.xlsx")
    cells = [cell for sheet in workbook for row in sheet for cell in row]
    assert {*HOSTILE_NAMES, "=DH"} <= {cell.value for cell in cells} and not any(
        cell.data_type == "f" for cell in cells
    )
    assert [path.parent for path in tmp_path.rglob("*.ics")] == [tmp_path / "out" / "calendars"] * 7


def test_calendars_have_the_right_times_and_lasting_ids(run, tmp_path):
    assert export(run, tmp_path / "a") == export(run, tmp_path / "b") == 0
    first = events(tmp_path / "a")
    assert first.keys() == events(tmp_path / "b").keys()
    assert len(first) == len((run / "roster.csv").read_text().splitlines()) - 1
    [event] = [event for event in first.values() if event["description"].startswith("flight AB0@7:00 captain\n")]
    assert event["dtstart"].dt == datetime(2021, 4, 1, 10, tzinfo=UTC)


@pytest.mark.parametrize(
    ("setting", "message"),
    [("alternative=nicest", "this run has A01 (cheapest"), ("run=nowhere", "not a finished run")],
)
def test_what_cannot_be_exported_exits_2(run, tmp_path, capsys, setting, message):
    assert export(run, tmp_path, setting) == 2 and message in capsys.readouterr().err


@pytest.mark.parametrize("label", [label.english for label in LABELS])
def test_every_label_names_a_roster_even_where_all_tie(run, tmp_path, label):
    assert export(run, tmp_path, f"alternative={label}") == 0 and (tmp_path / "roster.xlsx").exists()
