"""Files as people save them read like clean ones, or are refused with the cause."""

import csv
import re
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pyarrow.csv
import pyarrow.parquet
import pytest

from crewsched import InputError, from_tables, load
from crewsched.instances.writing import write_tables
from crewsched.tables import cells
from crewsched.tables.moments import as_moment

CLEAN = load("regional-14")
ISO = r"(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d)"
PORTUGUESE = "id;Nº do Voo;Origem;Partida;Destino;Chegada;Matrícula"


def portuguese(text):
    rows = re.sub(ISO, r"\3/\2/\1 \4h\5", text).replace(",", ";").splitlines()[1:]
    return "\r\n".join(["Malha de abril;;", "", PORTUGUESE, *rows, ";;;;;;"])


def split_dates(text):
    rows = re.sub(ISO + r"(,\w+,)" + ISO, r"\3/\2/\1,\4:\5\6\10:\11", text).splitlines()[1:]
    return "\n".join(["id,voo,origem,data,partida,destino,chegada,aeronave", *rows])


def as_cell(text):
    return datetime.fromisoformat(text) if re.fullmatch(ISO, text) else text


def write_instance(folder, flights, **tables):
    for name, text in {"flights": flights, "crew": "crew,base\nana,A\n", **tables}.items():
        (folder / (f"{name}.csv" if name != "instance" else "instance.yaml")).write_text(text)
    return folder


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (str, "utf-8-sig"),
        (lambda text: text.replace(",", "\t"), "utf-16"),
        (lambda text: text.replace("\n", "\r"), "utf-16-be"),
        (portuguese, "cp1252"),
        (portuguese, "utf-8"),
        (split_dates, "utf-8"),
        (lambda text: "sep=,\n" + text.replace(",", " , "), "utf-8"),
        (lambda text: text.replace("POA", "poa").replace("origin", "ORIGIN"), "utf-8"),
        (lambda text: re.sub(ISO, r"\1-\2-\3T\4:\5:00-03:00", text), "utf-8"),
        (lambda text: text.replace("\n", ",remark\n"), "utf-8"),
    ],
)
def test_a_timetable_reads_the_same_however_it_was_saved(example, change, encoding):
    path = example / "flights.csv"
    path.write_bytes(change(path.read_text()).encode(encoding))
    assert load(example).flights == CLEAN.flights


def test_parquet_reads_like_csv(example):
    for path in example.glob("*.csv"):
        pyarrow.parquet.write_table(pyarrow.csv.read_csv(path), path.with_suffix(".parquet"))
        path.unlink()
    assert load(example) == CLEAN


def test_one_workbook_is_an_instance(example, tmp_path):
    workbook = openpyxl.Workbook()
    for name, title in (("flights", "Voos"), ("crew", "Tripulantes"), ("activities", "Atividades")):
        sheet = workbook.create_sheet(title)
        for row in csv.reader((example / f"{name}.csv").read_text().splitlines()):
            sheet.append([as_cell(text) for text in row])
    head = workbook.create_sheet("instance")
    for row in (("start", date(2008, 4, 6)), ("end", "19/04/2008"), ("aircraft_class", "Turboélice")):
        head.append(row)
    head.append(("history", "None"))
    workbook.save(tmp_path / "regional-14.xlsx")
    assert replace(load(tmp_path / "regional-14.xlsx"), notes=CLEAN.notes) == CLEAN


def test_a_flight_number_keeps_the_zeros_that_its_cell_shows(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["flight", "origin", "departure", "destination", "arrival"])
    workbook.active.append([42, "A", datetime(2021, 4, 1, 23), "B", datetime(2021, 4, 2)])
    workbook.active["A2"].number_format = "0000"
    workbook.save(tmp_path / "flights.xlsx")
    (tmp_path / "crew.csv").write_text("crew,base\nana,A\n")
    [flight] = load(tmp_path).flights
    assert (flight.id, flight.block) == ("0042-20210401-A", 60)


HEADER = "flight,origin,departure,destination,arrival\n"
ONE_FLIGHT = HEADER + "1,A,2021-04-02 10:00,B,2021-04-02 11:00\n"


def test_the_defaults_taken_are_told(tmp_path):
    [holidays, note] = load(write_instance(tmp_path, ONE_FLIGHT)).notes
    assert holidays.endswith("A (BR) 2021-04-02")
    assert "start=2021-04-02, end=2021-04-02, timezone=America/Sao_Paulo, aircraft_class=jet" in note


def test_seats_follow_the_complement_the_row_and_the_horizon(tmp_path):
    rows = [
        f"{n},A,2021-04-0{day} 10:00,B,2021-04-0{day} 11:00,{more}\n"
        for n, (day, more) in enumerate([(2, ","), (2, "3,"), (2, ",sim"), (3, ",")])
    ]
    head = "start: 2021-04-02\nend: 2021-04-02\ncomplement: {Comandante: 1, attendant: 2}\n"
    flights = load(
        write_instance(tmp_path, HEADER[:-1] + ",need_Comissário,deadhead_only\n" + "".join(rows), instance=head)
    ).flights
    assert [flight.seats for flight in flights] == [
        {"captain": 1, "attendant": 2},
        {"captain": 1, "attendant": 3},
        {},
        {},
    ]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"requests": "crew,date\nana,04/02/2021\n"}, "day first it is 2021-02-04, outside the horizon"),
        ({"activities": "crew,kind,start,end\nana,curso,2021-04-01,2021-04-03\n"}, "needs both a date and a time"),
        ({"airports": "airport;overnight_cost\nB;1.200\n"}, "may be a decimal or a thousand"),
        ({"airports": "airport,overnight_cost\nB,12,5\n"}, "row 2: more cells than the header's 2"),
        ({"airports": "airport,restriced\nB,1\n"}, "did you mean 'restricted'?"),
        ({"activites": "crew,kind,start,end\n"}, "did you mean 'activities'?"),
        ({"crew": 'crew,base\n"ana,A\nbia,A\ncaio,A\n'}, "row 2: a quotation mark is opened and not closed"),
        ({"crew": "crew,base\n#N/D,A\n"}, "holds the spreadsheet error #N/D"),
        ({"crew": ""}, "the table is empty"),
        ({"voos": ONE_FLIGHT}, "are both the flights table"),
        ({"instance": "start: 2021-04-01\nstart: 2021-04-02\n"}, "line 2: 'start' is given twice"),
        ({"flights": HEADER + "1,A,2018-02-17 23:30,B,2018-02-18 01:00\n"}, "comes twice in America/Sao_Paulo"),
        ({"flights": HEADER + "1,A,2017-10-15 00:30,B,2017-10-15 02:00\n"}, "does not exist in America/Sao_Paulo"),
    ],
)
def test_what_is_ambiguous_or_misspelt_is_refused(tmp_path, tables, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(write_instance(tmp_path, **{"flights": ONE_FLIGHT} | tables))


def test_all_of_a_files_faults_are_listed_at_once(tmp_path):
    with pytest.raises(InputError) as raised:
        load(write_instance(tmp_path, ONE_FLIGHT, crew="crew,base,hours_year\nana,X,1\n,A,2\nbia,A,many\n"))
    assert re.findall(r"row (\d), column '(\w+)'", str(raised.value)) == [
        ("2", "base"),
        ("3", "crew"),
        ("4", "hours_year"),
    ]


def test_a_time_that_comes_twice_is_written_with_its_offset_and_read_back(tmp_path):
    instance = load(write_instance(tmp_path, HEADER + "1,A,2018-02-17 23:30-02:00,B,2018-02-17 23:20-03:00\n"))
    [flight] = instance.flights
    assert (flight.block, instance.horizon.text(flight.arrival)) == (50, "2018-02-17 23:20-03:00")


@pytest.mark.parametrize(
    ("text", "hours"),
    [("85,5", 85.5), ("85:30", 85.5), ("85h30", 85.5), ("1.234,5", 1234.5), ("0,125", 0.125), ("8,55E+01", 85.5)],
)
def test_hours_as_people_write_them(text, hours):
    assert cells.as_duration(text, 60) == hours


@pytest.mark.parametrize(
    "text", ["1/4/21 9:30 PM", "01.04.2021 21h30", "1-abr-2021 21:30:00", "2021/04/01 21:30", "44287,8958333333"]
)
def test_moments_as_people_write_them(text):
    assert abs(as_moment(text).as_datetime() - datetime(2021, 4, 1, 21, 30)).total_seconds() < 1


def test_the_instance_sheet_may_stand_anywhere(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "instance"
    for row in ([], [None, "value", "key"], [None, "piston", "aircraft_class"]):
        workbook.active.append(row)
    for name, rows in (("flights", ONE_FLIGHT.replace("\n1,", "\n1.0,")), ("crew", "crew,base\nana,a.")):
        sheet = workbook.create_sheet(name)
        for row in rows.splitlines():
            sheet.append(row.split(","))
    workbook.save(tmp_path / "book.xlsx")
    instance = load(tmp_path / "book.xlsx")
    assert (instance.aircraft_class, instance.flights[0].number, instance.crew[0].base) == ("piston", "1", "A")


def test_the_columns_of_clocks_and_cities_are_read_and_written_back(tmp_path):
    flight = {
        "voo": "1",
        "origem": "GRU",
        "partida": "2027-03-01 10:00",
        "destino": "EZE",
        "chegada": "2027-03-01 13:00",
    }
    past = {"crew": "ana", "activity": "flight", "origin": "EZE", "destination": "CGH"}
    past |= {"start": "2027-02-27 10:00", "end": "2027-02-27 13:00"}
    made = from_tables(
        flights=[flight | {"internacional": "sim"}, flight | {"voo": "2", "origem": "CGH", "internacional": 1}],
        crew=[{"crew": "ana", "base": "GRU", "horas_365_dias": "812:30"}],
        airports=[{"airport": "GRU", "cidade": "São Paulo"}, {"airport": "CGH", "cidade": "sao paulo "}]
        + [{"airport": code, "cidade": "N/A"} for code in ("EZE", "MAO")],
        history=[past],
    )
    write_tables(tmp_path, made)
    for instance in (made, load(tmp_path)):
        [ana] = instance.crew
        assert instance.in_one_city("GRU", "CGH") and not instance.in_one_city("MAO", "EZE")
        assert instance.flights[0].international and ana.past_legs[0].flight.international
        assert ana.hours_365_days == 812.5
