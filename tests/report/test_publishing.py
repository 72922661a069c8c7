"""What crew receive from a roster file, and again after it has changed."""

import re
from dataclasses import replace

import icalendar
import openpyxl
import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.requests import Request
from crewsched.storage.solved_under import write_roster

from builders import HOSTILE_NAMES, THURSDAY, flight, instance, lines_of, member, pack

PILOTS = {"captain": 1, "first_officer": 1}
CODES = {"A": "BSB", "B": "REC"}


def leg(route, day, clock, number):
    made = flight(route, day, clock, name=f"{number}-{day}", number=number, seats=PILOTS)
    return replace(made, origin=CODES[route[0]], destination=CODES[route[1]])


TRIP = [leg("AB", 1, "18:00", "100"), leg("BA", 3, "09:00", "101")]
DAY_TRIP = [leg("AB", 7, "10:00", "200"), leg("BA", 7, "12:00", "201")]
CREW = [
    replace(member("C1", "BSB", requests=(Request(1),)), name="Sabiá"),
    replace(member("F1", "BSB", rank="first_officer"), name=HOSTILE_NAMES[0]),
    replace(member("C2", "BSB"), name="<r>x</r>"),
]


def plan(folder, flights, *flown, crew=CREW, first=THURSDAY):
    packed = pack(instance(flights, crew, days=10, first=first, pay="cct", starts_rested=True))
    write_instance(folder / "in", packed.instance)
    write_roster(folder / "roster.csv", unpack(packed, lines_of(packed, *flown)), packed.instance.horizon, "")
    return folder


def export(folder, out, *settings, command="export"):
    return main([command, f"instance={folder / 'in'}", f"roster={folder / 'roster.csv'}", f"out={out}", *settings])


def events_in(path):
    return {str(each["uid"]): each for each in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def states_in(path):
    return sorted((str(e["summary"]), e["sequence"], e.get("status", "")) for e in events_in(path).values())


@pytest.fixture
def march(tmp_path):
    """The first officer does not fly the day trip."""
    return plan(tmp_path / "first", TRIP + DAY_TRIP, TRIP + DAY_TRIP, TRIP)


def test_the_grid_has_names_flights_reports_layovers_and_parts_of_days_off(march, tmp_path):
    assert export(march, tmp_path / "out") == 0
    header, captain, *others = openpyxl.load_workbook(tmp_path / "out" / "roster.xlsx")["month (read only)"].values
    assert header[:3] == ("member", "Thu 01/04", "Fri 02/04")
    assert captain[:6] == (
        "C1\nSabiá",
        "OFF",
        "OFF until 17:30 (14:30 BSB)\nReport 17:30 (14:30 BSB)\n100 BSB-REC 18:00-19:00 (15:00 BSB, 16:00 REC)\n"
        "Release 19:30 (16:30 REC)\nLAY Recife (REC)",
        "LAY Recife (REC)",
        "Report 08:30 (05:30 REC)\n101 REC-BSB 09:00-10:00 (06:00 REC, 07:00 BSB)\nRelease 10:30 (07:30 BSB)\n"
        "RST until 22:30 (19:30 BSB)\nOFF from 22:30 (19:30 BSB)",
        "OFF",
    )
    assert all(all(row) for row in (captain, *others))


def test_the_workbook_lists_empty_seats_denied_requests_and_each_flights_crew(march, tmp_path):
    assert export(march, tmp_path / "out") == 0
    workbook = openpyxl.load_workbook(tmp_path / "out" / "roster.xlsx")
    _, *seats = workbook["empty seats"].values
    assert [(row[0], row[5], row[6]) for row in seats] == [("200-7", "first officer", 1), ("201-7", "first officer", 1)]
    _, denial = workbook["denied requests"].values
    assert denial[:2] == ("C1", "Sabiá") and "100-1" in denial[4] and denial[5] == "Off"
    _, first, _, third, _ = workbook["crew lists"].values
    assert first[5:7] == ("C1 Sabiá", f"F1 {HOSTILE_NAMES[0]}") and third[5:7] == ("C1 Sabiá", "(empty)")
    assert [row[-12] for row in workbook["totals"].values] == ["name", *(each.name for each in CREW)]
    assert next(workbook["totals"].values)[-11:-8] == ("delay_risk", "connection_risk", "duty_risk")


def test_headings_follow_the_language_and_the_rows_still_read_back(march, tmp_path):
    assert export(march, tmp_path / "out", "language=pt") == 0
    workbook = openpyxl.load_workbook(tmp_path / "out" / "roster.xlsx")
    header, captain, *_ = workbook["mês (somente leitura)"].values
    assert header[:2] == ("tripulante", "qui 01/04")
    assert captain[2].startswith("OFF até 17:30 (14:30 BSB)\nApresentação 17:30 (14:30 BSB)")
    assert "postos vagos" in workbook and next(workbook["totais"].values)[3] == "horas de voo"
    assert crewsched.check(crewsched.load(march / "in"), tmp_path / "out" / "roster.xlsx").legal


def test_a_members_page_has_colleagues_totals_and_pay_and_names_stay_text(march, tmp_path):
    assert export(march, tmp_path / "out") == 0
    page = (tmp_path / "out" / "members" / "C1.html").read_text("utf-8")
    assert "<b>100</b> first officer: F1 &lt;/script&gt;" in page and "<script" not in page
    assert "<td>Block hours<td>4\n" in page and re.search(r"Total pay<td>R\$ [\d,]+\.\d\d", page)
    listed = (tmp_path / "out" / "crew-lists" / "2021-04-08.html").read_text("utf-8")
    assert "200 BSB-REC 10:00-11:00 (07:00 BSB, 08:00 REC)<td>C1 Sabiá<td>(empty)" in listed


def test_a_calendar_shows_the_report_and_the_crew(march, tmp_path):
    assert export(march, tmp_path / "out") == 0
    [event] = [
        each for each in events_in(tmp_path / "out" / "calendars" / "F1.ics").values() if "100" in each["summary"]
    ]
    assert event["description"].splitlines()[1:4] == [
        "18:00-19:00 (15:00 BSB, 16:00 REC)",
        "Report 17:30 (UTC) (14:30 BSB)",
        "captain: C1 Sabiá",
    ]


@pytest.mark.parametrize("is_over_it", [True, False])
def test_a_second_export_raises_sequences_cancels_what_is_gone_and_lists_the_changes(march, tmp_path, is_over_it):
    earlier = [replace(each, departure=each.departure - 120, arrival=each.arrival - 120) for each in TRIP[:1]] + TRIP[
        1:
    ]
    later = plan(tmp_path / "second", earlier, earlier, earlier)
    out = tmp_path / ("a" if is_over_it else "b")
    assert export(march, tmp_path / "a") == export(later, out, *[f"previous={tmp_path / 'a'}"] * (not is_over_it)) == 0
    states = states_in(out / "calendars" / "C1.ics")
    assert ("FLT 100 BSB-REC", 1, "") in states and ("FLT 101 REC-BSB", 0, "") in states
    assert ("Cancelled: FLT 200 BSB-REC", 1, "CANCELLED") in states and ("Cancelled: OFF", 1, "CANCELLED") in states
    assert sorted(path.name for path in (out / "changes").iterdir()) == ["C1.txt", "F1.txt"]
    notice = (out / "changes" / "C1.txt").read_text("utf-8")
    assert (
        "Fri 02/04\n  Dropped: FLT 100 BSB-REC 18:00 - 19:00 (15:00 BSB, 16:00 REC)\n"
        "  Added: FLT 100 BSB-REC 16:00 - 17:00 (13:00 BSB, 14:00 REC)\n"
    ) in notice

    assert export(later, out) == 0 and states_in(out / "calendars" / "C1.ics") == states
    assert export(march, out) == 0 and ("FLT 200 BSB-REC", 2, "") in states_in(out / "calendars" / "C1.ics")


def test_one_who_has_left_gets_a_calendar_that_cancels_all(march, tmp_path):
    later = plan(tmp_path / "second", TRIP, TRIP, crew=CREW[:1])
    assert export(march, tmp_path / "out") == export(later, tmp_path / "out") == 0
    assert {status for *_, status in states_in(tmp_path / "out" / "calendars" / "F1.ics")} == {"CANCELLED"}


def test_another_months_export_is_not_cancelled(march, tmp_path, capsys):
    may = plan(tmp_path / "second", TRIP, TRIP, first=THURSDAY.replace(month=5))
    assert export(march, tmp_path / "a") == 0 and export(may, tmp_path / "b", f"previous={tmp_path / 'a'}") == 2
    assert "an export of another period" in capsys.readouterr().err
    assert export(may, tmp_path / "a") == 0 and not list((tmp_path / "a" / "changes").iterdir())
    assert {status for *_, status in states_in(tmp_path / "a" / "calendars" / "C1.ics")} == {""}


def test_legs_moved_by_hand_are_published_once_days_off_are_derived(march, tmp_path, capsys):
    roster = march / "roster.csv"
    roster.write_text(re.sub(r"C1(,flight,20)", r"C2\1", roster.read_text()))
    assert export(march, tmp_path / "out") == 1 and not (tmp_path / "out").exists()
    assert "The member has flights 200-7, 201-7 during the time off" in (printed := capsys.readouterr().out)
    assert "derive_days_off=true" in printed
    assert export(march, tmp_path / "page.html", command="report") == 0
    assert "The member has flights 200-7" in (tmp_path / "page.html").read_text("utf-8")
    assert export(march, tmp_path / "out", "derive_days_off=true") == 0
    assert crewsched.check(crewsched.load(march / "in"), tmp_path / "out" / "roster.xlsx").legal
    _, first, _, second = openpyxl.load_workbook(tmp_path / "out" / "roster.xlsx")["month (read only)"].values
    assert first[8] == "OFF" and "200 BSB-REC" in second[8]


def test_a_replan_from_an_export_tells_new_flights_from_seats_that_were_empty(march, tmp_path):
    assert export(march, tmp_path / "out") == 0
    added = [leg("AB", 5, "14:00", "300"), leg("BA", 5, "16:00", "301")]
    settings = [f"initial={tmp_path / 'out' / 'roster.xlsx'}", "islands=1", "stop.generations=3"]
    result = crewsched.solve(instance(TRIP + DAY_TRIP + added, CREW, days=10), overrides=settings)
    assert [seat.flight_id for seat in result.uncovered] == ["200-7", "201-7"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["export", "instance=x"], "or else instance=PATH and roster=FILE"),
        (["report", "run=x", "costs.salary=1"], "run= has its own instance"),
        (["export", "run=x", "derive_days_off=true"], "needs roster=FILE"),
    ],
)
def test_a_command_needs_a_run_or_a_roster_with_its_instance(capsys, arguments, message):
    assert main(arguments) == 2 and message in capsys.readouterr().err
