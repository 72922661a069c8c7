"""Holidays are those listed, or else those of each base's nation and state."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from crewsched import InputError, from_tables, load

from builders import read_stored_instance

STORED_RUN = Path(__file__).parents[1] / "storage" / "stored" / "run-v1"


def built(bases, month, **keys):
    times = {"departure": f"{month}-02 10:00", "arrival": f"{month}-02 11:00"}
    flights = [{"flight": base, "origin": base, "destination": "X1"} | times for base in bases]
    crew = [{"crew": base, "base": base} for base in bases]
    return from_tables(flights, crew, start=f"{month}-01", end=f"{month}-30", times="instance", **keys)


def days_at(instance):
    horizon = instance.horizon
    return {
        member.base: sorted(
            day.day for day in instance.holidays_at(member.base) if horizon.first <= day <= horizon.last
        )
        for member in instance.crew
    }


@pytest.mark.parametrize(
    ("month", "keys", "days"),
    [
        ("2026-07", {}, {"SBGR": [9], "REC": []}),
        ("2026-04", {}, {"SDU": [3, 21, 23], "HUB00": [3, 21], "AAA": [3, 21]}),
        ("2026-11", {}, {"BSB": [2, 15, 20, 30], "CNF": [2, 15, 20]}),
        ("2026-10", {}, {"CGR": [11, 12], "CGB": [12]}),
        ("2026-04", {"timezone": "Europe/Lisbon"}, {"LIS": [3, 5, 25]}),
        ("2026-04", {"timezone": "UTC"}, {"GRU": [3, 21], "BASE1": []}),
        ("2026-07", {"holidays": []}, {"GRU": []}),
        ("2026-07", {"holidays": "[]"}, {"GRU": []}),
        ("2026-07", {"holidays": ["2026-07-16"]}, {"GRU": [16], "REC": [16]}),
        ("2026-07", {"holidays": {"sbrf": ["16/07/2026"]}}, {"GRU": [9], "REC": [16]}),
        ("2026-07", {"holidays": {"REC": "2026-07-16", "default": []}}, {"GRU": [], "REC": [16]}),
        ("2026-07", {"holidays": "GRU: 2026-07-01, 2026-07-09 | REC: 2026-07-16"}, {"GRU": [1, 9], "REC": [16]}),
    ],
)
def test_each_base_has_its_holidays(month, keys, days):
    assert days_at(built(days, month, **keys)) == days


def test_the_holidays_taken_are_told():
    assert built(["GRU", "REC"], "2026-07").notes[0].endswith("GRU (BR-SP) 2026-07-09; REC (BR-PE) none")


def test_a_misspelt_base_is_refused():
    with pytest.raises(InputError, match=r"holidays: unknown base 'GRUU'.*did you mean 'GRU'"):
        built(["GRU"], "2026-07", holidays={"GRUU": []})


def test_an_older_runs_copy_keeps_the_none_that_it_was_priced_with(tmp_path):
    assert not load(STORED_RUN / "instance").holidays
    own = shutil.copytree(STORED_RUN / "instance", tmp_path / "april")
    assert not read_stored_instance(own).holidays
    assert date(2008, 4, 21) in load(own).holidays
