"""An instance from tables in memory is the one that the same tables give as files."""

import csv
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas
import pyarrow
import pyarrow.csv
import pytest
import yaml

import crewsched
from crewsched.instances.writing import write_instance
from crewsched.model.instance import Expiry, Shift
from crewsched.tables.layouts import OF_AN_INSTANCE

from builders import at, flies, flight, random_instance, with_history

FLIGHT = {
    "flight": "0042",
    "origin": "A",
    "departure": "2021-04-01 10:00",
    "destination": "B",
    "arrival": "2021-04-01 11:00",
}
CREW = [{"crew": "ana", "base": "A"}]
READERS = {
    "dicts": lambda path: list(csv.DictReader(path.read_text().splitlines())),
    "pyarrow": pyarrow.csv.read_csv,
    "columns": lambda path: pyarrow.csv.read_csv(path).to_pydict(),
    "pandas": pandas.read_csv,
    "pandas with nullable types": lambda path: pandas.read_csv(path).convert_dtypes(),
    "pandas with an index": lambda path: pandas.read_csv(path, index_col=0),
    "pandas with categories": lambda path: pandas.read_csv(path).astype("category"),
}


@pytest.mark.parametrize("kind", READERS)
def test_every_table_reads_as_its_file_does(tmp_path, kind):
    made = with_history(random_instance(0, days=16, flights_a_day=3), flies([flight("AB", -2, "10:00")], "M0"), 0)
    made = replace(made, crew=(replace(made.crew[0], expiries=(Expiry(3, "licence"),)), *made.crew[1:]))
    write_instance(tmp_path, replace(made, on_call=(Shift(at(1), at(1, "05:00"), "standby", "A", "captain", 2),)))
    tables = {path.stem: READERS[kind](path) for path in tmp_path.glob("*.csv")}
    built = crewsched.from_tables(**tables, **yaml.safe_load((tmp_path / "instance.yaml").read_text()))
    assert tables.keys() == OF_AN_INSTANCE.keys()
    assert replace(built, notes=()) == replace(crewsched.load(tmp_path), notes=())


@pytest.mark.parametrize(
    "departure",
    [
        datetime(2021, 4, 1, 10),
        pandas.Timestamp("2021-04-01 13:00", tz="UTC"),
        np.datetime64("2021-04-01T10:00:00.000000000"),
        "01/04/2021 10h00",
    ],
)
def test_a_moment_may_be_of_any_librarys_type(departure):
    assert crewsched.from_tables([FLIGHT | {"departure": departure}], CREW).flights[0].departure == at(0, "10:00")


@pytest.mark.parametrize(
    "blank", [None, "", float("nan"), np.float32("nan"), pandas.NA, pandas.NaT, np.datetime64("NaT"), []]
)
def test_every_kind_of_blank_is_blank(blank):
    assert crewsched.from_tables([FLIGHT], [CREW[0] | {"fleets": blank}]).crew[0].fleets == frozenset()


@pytest.mark.parametrize("fleets", [["X", "Y"], ("X", "Y"), {"X", "Y"}, np.array(["X", "Y"]), "X|Y"])
def test_a_cell_may_hold_a_list(fleets):
    assert crewsched.from_tables([FLIGHT], [CREW[0] | {"fleets": fleets}]).crew[0].fleets == {"X", "Y"}


def test_rows_may_differ_in_their_columns_and_what_is_not_used_is_named():
    built = crewsched.from_tables(
        [FLIGHT], [*CREW, {"crew": 7, "base": "B", "shoe": 42}], requests=[], end=date(2021, 4, 3)
    )
    assert [member.id for member in built.crew] == ["ana", "7"] and built.horizon.days == 3
    assert "crew: columns not used: shoe" in built.notes


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"crew": [*CREW, {"crew": "bia", "base": "C"}]}, "crew, index 1, column 'base': unknown base 'C'"),
        ({"crew": CREW * 2}, "crew, index 1, column 'crew': duplicate id 'ana', first used in index 0"),
        ({"crew": [{"crew": "ana"}]}, "crew, columns: the column 'base' is missing"),
        ({"crew": [("ana", "A")]}, "crew, index 0: expected a dict of columns, not tuple"),
        ({"crew": CREW[0]}, "crew, column 'crew': expected a list of cells"),
        ({"crew": {"crew": ["ana"], "base": []}}, "crew, column 'base': 0 cells, and the first has 1"),
        ({"crew": "crew.csv"}, "crew: expected a pyarrow table, a DataFrame or a list of dicts, not str"),
        ({"crew": None}, "crew: this table is required"),
        ({"crew": ({"crew": str(n), "base": "A"} for n in range(10_001))}, "crew: 10,001 rows; the limit is 10,000"),
        ({"flights": []}, "flights: no flight needs crew"),
        ({"activites": []}, "activites: unknown table or setting; did you mean 'activities'?"),
        ({"timezone": "America/Sao_Paolo"}, "instance: timezone: unknown time zone"),
    ],
)
def test_a_fault_is_named_with_its_table_place_and_cause(tables, message):
    with pytest.raises(crewsched.InputError) as raised:
        crewsched.from_tables(**{"flights": [FLIGHT], "crew": CREW} | tables)
    assert message in str(raised.value)


def test_a_roster_in_memory_is_solved_and_checked():
    back = FLIGHT | {"origin": "B", "destination": "A", "departure": "2021-04-01 12:00", "arrival": "2021-04-01 13:00"}
    built = crewsched.from_tables(pandas.DataFrame([FLIGHT, back]), pyarrow.Table.from_pylist(CREW), end="2021-04-04")
    result = crewsched.solve(built, overrides=["stop.generations=1", "islands=1"])
    assert result.objectives.uncovered == 0
    for roster in (result.roster.to_pandas(), result.roster.to_pylist()):
        assert crewsched.check(built, roster).objectives == result.objectives
