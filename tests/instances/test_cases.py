"""Small files that are easy to misread, from tests/cases. A case's `clean` folder is its tidy twin."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

from crewsched import InputError, check, load, solve
from crewsched.cli.main import main

CASES = Path(__file__).parents[1] / "cases"
CLEAN = load(CASES / "clean" / "inst")


def loaded(case):
    return load(CASES / case / "inst")


def absences_in(instance):
    text = instance.horizon.text
    return [
        (text(each.start), text(each.end)) for m in instance.crew for each in m.activities if each.kind == "vacation"
    ]


def imported(tmp_path, case, file, *settings):
    assert main(["import", f"source={CASES / case / file}", f"out={tmp_path / 'out'}", *settings]) == 0
    instance = load(tmp_path / "out")
    text = instance.horizon.text
    return instance, [(f.number, text(f.departure), text(f.arrival), sum(f.seats.values())) for f in instance.flights]


@pytest.mark.parametrize("case", sorted(path.parents[1].name for path in CASES.glob("*/clean/inst")))
def test_it_reads_like_its_tidy_twin(case):
    clean = load(CASES / case / "clean" / "inst")
    assert replace(loaded(case), notes=clean.notes) == clean


@pytest.mark.parametrize("case", ["arrival-plus1", "header-data-da-partida", "rank-COP", "time-0705", "totals-row"])
def test_it_reads_like_the_usual_clean_instance(case):
    assert replace(loaded(case), notes=CLEAN.notes) == CLEAN


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("activity-end-2072", "activities.csv, row 3, column 'end': this training would last 16,437 days"),
        ("excel-swapped-dates", "the spreadsheet may have swapped the day and month of 2027-03-02"),
        ("instance-yaml-txt", "instance.yaml.txt: this is not read; save it as instance.yaml"),
        ("second-sheet-ignored", "the sheets 'Treinamentos' and 'Férias' each hold the activities table"),
        ("table-name-ignored", "ferias.csv: this table is not read"),
        ("second-xlsx-in-folder", "notas.xlsx, sheet 'a': this table is not read"),
        ("timezone-gmt-3", "did you mean 'America/Sao_Paulo'?"),
        ("year-typo-no-row", "flights.csv, row 4, column 'departure': 2072-03-05 lies farthest from the other flights"),
    ],
)
def test_it_is_refused_by_name(case, message):
    with pytest.raises(InputError, match=re.escape(message)):
        loaded(case)


@pytest.mark.parametrize(
    ("case", "note"),
    [
        ("activity-wrong-year", "activities.csv, row 2 and 2 more: lies far outside the horizon"),
        ("iata-one-flight", "one airport has two codes: SBRJ is SDU"),
        ("overlap-not-named", "activities.csv, row 2 and row 5: Conceição's vacation and training overlap"),
        ("totals-row", "flights.csv, row 6: looks like a total"),
        (
            "vacation-serial",
            "row 2: the end is a day number or a date with no time, and was read as including that day",
        ),
        ("vacation-template-format", "row 2: the end shows 00:00, so that day is not included"),
    ],
)
def test_a_doubt_is_told(case, note):
    assert [each for each in loaded(case).notes if note in each]


@pytest.mark.parametrize("case", ["vacation-dates-only", "vacation-serial"])
def test_a_vacation_given_as_dates_includes_its_last_day(case):
    assert absences_in(loaded(case)) == [("2027-03-01 00:00", "2027-03-06 00:00")]


def test_an_airlines_code_for_a_day_off_is_known():
    assert [each.kind for member in loaded("kind-FR").crew for each in member.activities] == ["off"]


@pytest.mark.parametrize("case", ["weekly-timetable", "weekly-read-as-one-day"])
def test_a_weekly_timetable_is_expanded(case):
    instance = loaded(case)
    assert [instance.horizon.day(each.departure) for each in instance.flights[::2]] == [0, 1, 2, 3, 4, 7, 8, 9, 10, 11]


@pytest.mark.parametrize("case", ["off-2359", "xlsx-formatted-last-row"])
def test_its_roster_is_legal_but_for_its_blank_days(case):
    verdict = check(loaded(case), CASES / case / "roster.csv", overrides=["rules.undefined_day=false"])
    assert verdict.legal and verdict.objectives.cost == 7600


def test_early_hours_are_those_of_the_base():
    verdict = check(loaded("manaus-early-hours"), CASES / "manaus-early-hours" / "roster.csv")
    assert "early_hours_in_a_row" in {each.rule for each in verdict.violations}


def test_costs_by_rank_take_any_name_of_a_rank_and_no_other_word():
    given = loaded("cost-rank-ignored"), CASES / "cost-rank-ignored" / "roster.csv"
    assert check(*given, overrides=["costs.by_rank.copiloto.salary=1000"]).objectives.cost == 6600
    with pytest.raises(InputError, match="copilotto: unknown rank"):
        check(*given, overrides=["costs.by_rank.copilotto.salary=1000"])


def test_month_first_gets_one_message_and_a_setting(tmp_path):
    for file in (CASES / "month-first-dates").iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    with pytest.raises(InputError, match=r"^[^\n]*add date_order: month_first to instance.yaml$"):
        load(tmp_path)
    (tmp_path / "instance.yaml").write_text("date_order: month_first\nend: 3/14/2027\n")
    horizon = load(tmp_path).horizon
    assert (str(horizon.first), str(horizon.last)) == ("2027-03-12", "2027-03-14")


def test_no_csv_of_a_run_holds_a_formula_and_names_read_back_as_they_were(tmp_path):
    instance = loaded("csv-formula")
    result = solve(instance, out=tmp_path, overrides=["islands=1", "stop.generations=3"])
    for path in tmp_path.rglob("*.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]
    assert (tmp_path / "roster.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    stored = load(tmp_path / "instance")
    assert stored.crew == instance.crew and check(stored, tmp_path / "roster.csv").objectives == result.objectives


@pytest.mark.parametrize(
    ("case", "file", "flights"),
    [
        ("siros-cancelled-kept", "in.csv", [("ZZZ0100", "2027-03-01 08:00", "2027-03-01 09:45", 1)]),
        (
            "siros-diario-refused",
            "in.csv",
            [("ZZZ0100", f"2027-03-0{d} 20:00", f"2027-03-0{d} 21:45", 1) for d in "18"],
        ),
        ("vra-other-headers", "sg.csv", [("ZZZ0100", "2018-05-10 08:00", "2018-05-10 09:45", 1)]),
        ("vra-other-headers", "sigla.csv", [("ZZZ0100", "2018-05-10 08:00", "2018-05-10 09:45", 1)]),
    ],
)
def test_anacs_other_layouts(tmp_path, case, file, flights):
    assert imported(tmp_path, case, file, "airline=ZZZ")[1] == flights


def test_a_zip_is_read(tmp_path):
    assert len(imported(tmp_path, "vra-zip", "in.zip", "airline=ZZZ")[1]) == 1


def test_a_special_line_may_be_ridden(tmp_path):
    flights = imported(tmp_path, "vra-line-e-not-ridden", "in.csv", "airline=ZZZ", "deadheads=all")[1]
    assert [(number, seats) for number, _, _, seats in flights] == [("ZZZ0101", 1), ("YYY0200", 0), ("YYY0201", 0)]


def test_code_shares_wet_leases_and_buses_get_no_crew(tmp_path):
    flights = imported(tmp_path, "ssim-codeshare-needs-crew", "in.ssim", "airline=ZZ")[1]
    assert [number for number, _, _, seats in flights if seats] == ["ZZ0010", "ZZ0011"]


def test_a_later_leg_is_dated_by_its_own_period(tmp_path):
    flights = imported(tmp_path, "ssim-later-leg-day-late", "in.ssim", "airline=ZZ")[1]
    assert flights[1] == ("ZZ0010", "2027-03-02 00:30", "2027-03-02 03:00", 1)


def test_an_open_period_is_the_schedules_own(tmp_path, capsys):
    instance, flights = imported(tmp_path, "ssim-open-ended", "in.ssim", "airline=ZZ")
    assert (str(instance.horizon.last), len(flights)) == ("2027-02-28", 84) and "00XXX00" in capsys.readouterr().out


def test_the_onward_flight_has_the_same_aircraft(tmp_path):
    case = CASES / "ssim-onward-flight"
    instance, _ = imported(tmp_path, case.name, "in.ssim", "airline=ZZ", f"crew={case / 'crew.csv'}", "end=2027-03-06")
    assert check(instance, case / "roster.csv").legal


def test_an_estimated_pilot_flies_one_family_of_aircraft(tmp_path):
    case = CASES / "estimate-flies-all-fleets"
    instance, _ = imported(tmp_path, case.name, "in.csv", "airline=ZZZ")
    assert "qualification" in {each.rule for each in check(instance, case / "roster.csv").violations}
