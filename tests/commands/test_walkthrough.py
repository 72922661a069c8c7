"""The walk-through's own commands, as real processes."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import icalendar
import pytest

import crewsched
from crewsched.instances.reading import EXAMPLES

WALKTHROUGH = Path(__file__).parents[2] / "docs" / "walkthrough.md"


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def events_in(path):
    return {str(each["uid"]): each for each in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def give_away_two_legs(path, taker):
    rows = rows_of(path)
    for row in rows:
        if row["flight_id"] in ("210-0310", "211-0310") and row["seat"] == "captain":
            row["crew"] = taker
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.ray
def test_a_small_airline_goes_through_its_month_and_into_the_next(tmp_path):
    shutil.copytree(EXAMPLES / "noronha", tmp_path / "crewsched" / "examples" / "noronha")
    blocks = iter(re.findall(r"```sh\n(.*?)```", WALKTHROUGH.read_text("utf-8"), re.DOTALL))
    variables = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def next_block():
        done = subprocess.run(
            ["bash", "-ec", next(blocks)], cwd=tmp_path, env=variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert "All passed the checker." in next_block()
    taker = re.search(r"^1\. (C\d) ", next_block(), re.MULTILINE)[1]
    give_away_two_legs(tmp_path / "edited.csv", taker)
    assert "Legal under lei13475, with the days off derived anew." in next_block()

    next_block()
    published = tmp_path / "published"
    first = crewsched.check(crewsched.load(tmp_path / "march"), published / "roster.xlsx")
    assert first.legal and first.objectives.uncovered == 0
    assert re.search(r"10/03.*?\n.*210 REC-SSA", (published / "members" / f"{taker}.html").read_text("utf-8"))
    before = events_in(published / "calendars" / "C2.ics")

    suggested = next_block()
    assert "1. C1 Sabiá" in suggested and "deadhead XY900-0316" in suggested and "called out of standby" in suggested
    assert "called out of standby at 2027-03-16 08:30" in next_block()
    flown = rows_of(tmp_path / "runs" / "march-2" / "roster.csv")
    second = crewsched.check(crewsched.load(tmp_path / "march"), tmp_path / "runs" / "march-2" / "roster.csv")
    assert second.legal and second.objectives.uncovered == 0
    assert [(r["crew"], r["activity"]) for r in flown if r["activity"] == "leave"] == [("C2", "leave")]

    next_block()
    assert "Called out of SBY: report at 08:30." in (published / "changes" / "C1.txt").read_text("utf-8")
    assert "Dropped: FLT 231 FEN-REC 12:00 - 13:15" in (published / "changes" / "C2.txt").read_text("utf-8")
    assert not list(published.glob("changes/F*"))
    [uid] = [uid for uid, event in before.items() if "231" in event["summary"]]
    cancelled = events_in(published / "calendars" / "C2.ics")[uid]
    assert (cancelled["status"], cancelled["sequence"]) == ("CANCELLED", 1)

    assert "All passed the checker." in next_block() and next(blocks, None) is None
    april = crewsched.load(tmp_path / "april")
    third = crewsched.check(april, tmp_path / "runs" / "april" / "roster.csv")
    assert april.has_history and third.legal and third.objectives.uncovered == 0
    assert all(member.hours_year > 10 and not member.hours_quarter for member in april.crew)
