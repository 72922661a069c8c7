"""Long haul from end to end: import, solve, export, a sickness abroad, and the month after."""

import csv
import json
import shutil
from pathlib import Path

import icalendar
import openpyxl
import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.instances.reading import EXAMPLES
from crewsched.instances.writing import write_instance

QUICK = ("stop.generations=2", "islands=1", "alternatives=1")
SCHEDULE = """ICAO;Voo;Equip;Origem;Partida Prevista;Chegada Prevista;Tipo;Destino
AAA;1;B773;SBGR;10/07/2026 08:00;10/07/2026 15:30;PASSAGEIROS;KMIA
AAA;2;B77W;KMIA;11/07/2026 21:30;12/07/2026 05:50;PASSAGEIROS;SBGR
AAA;3;B38M;SBGR;10/07/2026 23:00;11/07/2026 07:30;PASSAGEIROS;KMCO
AAA;4;B773;SBGR;10/07/2026 23:00;11/07/2026 10:15;PASSAGEIROS;EGLL
AAA;5;B77W;LPPT;10/07/2026 06:00;10/07/2026 15:00;PASSAGEIROS;SBGR
AAA;6;A320;SBGR;10/07/2026 08:00;10/07/2026 11:00;PASSAGEIROS;SAEZ
AAA;7;A320;SBGR;10/07/2026 08:00;10/07/2026 09:00;PASSAGEIROS;SBCF
"""


def rows_in(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def imported(tmp_path, *settings):
    (tmp_path / "source.csv").write_text(SCHEDULE)
    given = f"source={tmp_path / 'source.csv'}", f"out={tmp_path / 'out'}", "airline=AAA", "complement=full"
    assert main(["import", *given, *settings]) == 0
    return crewsched.load(tmp_path / "out")


def test_import_gives_a_route_one_crew_type_both_ways_and_crew_for_its_seats(tmp_path, capsys):
    made = imported(tmp_path, "rules=rbac117b", "start=2026-07-10", "end=2026-07-20")
    assert [each.crew_type for each in sorted(made.flights, key=lambda each: each.number)] == ["composite"] * 5 + [
        "simple"
    ] * 2
    assert made.flight_by_id["AAA0001-0710-SBGR"].seats == {"captain": 2, "first_officer": 1, "attendant": 10}
    assert made.rest_classes == {"B38M": 3, "B773": 1, "B77W": 1} and made.wide_bodies == {"B773", "B77W"}
    captains = [each for each in made.crew if each.rank == "captain" and "B773" in each.fleets]
    assert {each.fleets for each in captains} == {frozenset(["B773", "B77W"])}
    assert sum(each.start_airport == "LPPT" for each in captains) == 2
    assert "assumed" in capsys.readouterr().out and "assumed" in (tmp_path / "out" / "instance.yaml").read_text()


def test_import_says_why_no_crew_type_can_fly_a_leg(tmp_path, capsys):
    made = imported(tmp_path)
    assert made.flight_by_id["AAA0003-0710-SBGR"].crew_type == "simple"
    assert made.flight_by_id["AAA0004-0710-SBGR"].crew_type == "relief"
    said = capsys.readouterr().out
    assert "1 flight SBGR-KMCO B38M will stay empty under lei13475" in said and "the B38M has class 3" in said


def test_import_fills_the_per_diems_abroad_by_region_at_the_stated_rates(tmp_path, capsys):
    made = imported(tmp_path, "exchange.usd=5", "exchange.eur=6", "exchange.gbp=7")
    meals = {code: made.airport(code).meal for code in ("KMIA", "LPPT", "EGLL", "SAEZ", "SBCF")}
    assert meals == {"KMIA": 115, "LPPT": 138, "EGLL": 161, "SAEZ": 105, "SBCF": None}
    assert "R$ 5.00 to the dollar, 6.00 to the euro and 7.00 to the pound" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "flights.csv",
            "composite,\n901",
            "double,\n901",
            "column 'crew_type': 'double' is none of simple, composite, relief",
        ),
        ("instance.yaml", "A332: 1", "A332: 4", "rest_class: '4' is none of 1, 2, 3, none"),
        ("airports.csv", "147.20", "-3", "column 'meal'"),
    ],
)
def test_a_wrong_figure_of_long_haul_is_named(tmp_path, file, old, new, message):
    path = shutil.copytree(EXAMPLES / "atlantico", tmp_path / "in") / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(crewsched.InputError, match=message):
        crewsched.load(path.parent)


def test_an_instance_reads_in_portuguese_and_its_copy_is_equal(tmp_path):
    made = crewsched.load("atlantico")
    path = shutil.copytree(EXAMPLES / "atlantico", tmp_path / "in") / "flights.csv"
    path.write_text(
        path.read_text().replace("crew_type", "Tipo de tripulação").replace("composite", "Composta"), "utf-8"
    )
    write_instance(tmp_path / "copy", made)
    for other in map(crewsched.load, (path.parent, tmp_path / "copy")):
        assert (other.flights, other.rest_classes, other.airports) == (made.flights, {"A332": 1}, made.airports)
    assert {each.seats["attendant"] for each in made.flights if each.seats} == {3, 5}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("atlantico") / "run"
    assert main(["solve", "instance=atlantico", f"out={out}", "ray.address=none", *QUICK]) == 0
    return out


def test_the_bundled_airline_is_flown_by_whole_teams_and_attendants_fly_both_fleets(run):
    summary = json.loads((run / "summary.json").read_text())
    assert summary["uncovered"] == 0 and summary["together"] > 0.95
    flown = {(row["crew"], row["destination"]) for row in rows_in(run / "roster.csv") if row["seat"] == "attendant"}
    assert any((name, "SSA") in flown for name, destination in flown if destination == "LIS")


def test_crew_read_each_time_on_its_airports_clock_too(run, tmp_path):
    assert main(["export", f"run={run}", f"out={tmp_path / 'export'}"]) == 0
    name = next(row["crew"] for row in rows_in(run / "roster.csv") if row["flight_id"] == "901-20270304-LIS")
    page = (tmp_path / "export" / "members" / f"{name}.html").read_text("utf-8")
    grid = openpyxl.load_workbook(tmp_path / "export" / "roster.xlsx").worksheets[0]
    cells = "\n".join(next(row for row in grid.iter_rows(values_only=True) if row[0] == name))
    events = icalendar.Calendar.from_ical((tmp_path / "export" / "calendars" / f"{name}.ics").read_bytes()).walk(
        "VEVENT"
    )
    for text in (page, cells):
        assert "Report 09:00 (12:00 LIS)" in text and "901 LIS-REC 09:30-17:45 (12:30 LIS)" in text
    described = "\n".join(each["DESCRIPTION"] for each in events)
    assert "09:30-17:45 (12:30 LIS)" in described and "Report 09:00 (America/Recife) (12:00 LIS)" in described
    assert "leave out what is owed but has no rate" in page


def test_the_payroll_keeps_per_diems_out_of_the_remuneration(run, tmp_path):
    assert main(["export", f"run={run}", f"out={tmp_path / 'export'}"]) == 0
    header, *rows = openpyxl.load_workbook(tmp_path / "export" / "roster.xlsx")["payroll"].iter_rows(values_only=True)
    assert header.index("name") == 14
    for row in (dict(zip(header, row)) for row in rows):
        by_the_hour = row["extra_hours"] + row["night_premium"] + row["sunday_premium"]
        assert row["remuneration"] == pytest.approx(row["fixed_pay"] + by_the_hour)
        assert row["total_pay"] == pytest.approx(row["remuneration"] + row["per_diems"]) and row["per_diems"] > 0


@pytest.mark.parametrize("rank", ["captain", "attendant"])
def test_one_who_falls_sick_in_lisbon_is_replaced(run, tmp_path, capsys, rank):
    rows = rows_in(run / "roster.csv")
    sick = next(row["crew"] for row in rows if (row["flight_id"], row["seat"]) == ("901-20270311-LIS", rank))
    folder = shutil.copytree(EXAMPLES / "atlantico", tmp_path / "in")
    (folder / "activities.csv").write_text(f"crew,kind,start,end\n{sick},leave,2027-03-09 10:00,2027-03-16 00:00\n")
    given = f"instance={folder}", "freeze_before=2027-03-09 10:00"
    asked = f"roster={run / 'roster.csv'}", "flight=901-20270311-LIS", f"seat={rank}"
    capsys.readouterr()
    assert main(["suggest", *given, *asked]) == 0
    assert "deadhead 8800-20270309-REC" in capsys.readouterr().out
    assert main(["solve", *given, f"initial={run / 'roster.csv'}", f"out={tmp_path / 'again'}", *QUICK]) == 0
    summary = json.loads((tmp_path / "again" / "summary.json").read_text())
    assert summary["uncovered"] == 0 and summary["guaranteed_pay"] is not None
    assert crewsched.check(crewsched.load(folder), tmp_path / "again" / "roster.csv").legal


def test_the_next_month_brings_home_those_who_ended_abroad_in_the_state_that_they_were_in(run, tmp_path):
    flights = EXAMPLES / "atlantico" / "flights.csv"
    april = crewsched.next_instance(run=run, flights=flights, out=tmp_path / "april")
    abroad = [each for each in april.crew if each.start_airport == "LIS"]
    assert len(abroad) >= 8 and {each.past_legs[-1].flight.crew_type for each in abroad} == {"composite"}
    assert april.rest_classes == {"A332": 1} and april.airport("LIS").meal == 147.2
    assert main(["solve", f"instance={tmp_path / 'april'}", f"out={tmp_path / 'run'}", *QUICK]) == 0
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["uncovered"] == 0
