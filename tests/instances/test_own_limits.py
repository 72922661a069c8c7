"""Reading expiries, part-time caps, classes by fleet, and activities after the horizon."""

from dataclasses import replace

import pytest

import crewsched
from crewsched.instances.writing import write_instance
from crewsched.model.instance import Activity, Expiry

from builders import at

FLIGHTS = [
    {
        "flight": "1",
        "origin": "A",
        "departure": "2021-04-01 10:00",
        "destination": "B",
        "arrival": "2021-04-01 11:00",
        "fleet": "atr",
    },
    {
        "flight": "2",
        "origin": "B",
        "departure": "2021-04-01 12:00",
        "destination": "A",
        "arrival": "2021-04-01 13:00",
        "fleet": "737",
    },
]


def built(crew=None, **more):
    crew = [{"crew": "ana", "base": "A"} | (crew or {})]
    return crewsched.from_tables(FLIGHTS, crew, airports=[{"airport": "B", "restricted": 1}], **more)


def expiring(*rows):
    return [{"tripulante": "ANA", "item": what, "validade": day} for what, day in rows]


def test_each_thing_that_expires_is_known_by_its_name_and_is_written_back(tmp_path):
    rows = ("Licença", "02/04/2021"), ("CMA", "2020-12-31"), ("Atr", "2021-04-03"), (737, "2021-04-04")
    rows += ("b", "2021-04-05"), ("Comandante", "2199-12-31")
    made = built({"max_hours_month": "40:30"}, expiries=expiring(*rows), aircraft_class={"ATR": "turboprop"})
    assert made.crew[0].max_hours_month == 40.5
    assert made.crew[0].expiries[:-1] == (
        Expiry(-91, "medical"),
        Expiry(1, "licence"),
        Expiry(2, "fleet", "ATR"),
        Expiry(3, "fleet", "737"),
        Expiry(4, "airport", "B"),
    )
    write_instance(tmp_path, made)
    assert replace(crewsched.load(tmp_path), notes=()) == replace(made, notes=())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("medcal", "2021-04-02")], r"index 0, column 'item': 'medcal' is not licence.*did you mean 'medical'"),
        ([("A", "2021-04-02")], "'A' is not licence, medical, a fleet, a restricted airport or a rank of ana"),
        ([("medical", "2021-04-02"), ("cma", "2022-04-02")], "ana's cma is also in index 0"),
        ([("medical", "soon")], "column 'validade'"),
    ],
)
def test_an_expiry_that_is_not_understood_is_refused(rows, message):
    with pytest.raises(crewsched.InputError, match=message):
        built(expiries=expiring(*rows))


@pytest.mark.parametrize(
    "given",
    [
        {"ATR": "turboprop", "default": "jet"},
        {"atr": "Turboélice"},
        "ATR: turboprop | Default: jet",
        {737: "jet", "padrão": "turboprop"},
    ],
)
def test_classes_by_fleet_in_yaml_or_in_a_cell(given):
    made = built(aircraft_class=given)
    assert [made.class_of(each.fleet) for each in made.flights] == ["turboprop", "jet"]


def test_a_fleet_that_nothing_flies_is_pointed_out_and_an_unknown_class_refused():
    notes = built(aircraft_class={"B737": "turboprop", "default": "jet"}).notes
    assert "aircraft_class names a fleet that no flight has: B737; took 737, ATR for jet" in notes
    with pytest.raises(crewsched.InputError, match="aircraft_class: 'glider' is none of"):
        built(aircraft_class={"ATR": "glider"})


def test_activities_of_the_next_two_weeks_are_kept_apart_and_written_back(tmp_path):
    days = (3, 4, 15, 16)
    made = built(
        activities=[{"crew": "ana", "kind": "off", "start": f"2021-04-{d:02}", "end": f"2021-04-{d:02}"} for d in days]
    )
    assert made.crew[0].activities == (Activity(at(2), at(3), "off"),)
    assert [each.start for each in made.crew[0].later_activities] == [at(3), at(14)]
    write_instance(tmp_path, made)
    assert crewsched.load(tmp_path).crew == made.crew
