"""The copy that a run keeps of its instance reads back equal, and carries its rules and its declared history."""

import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import crewsched
from crewsched.config.reading import read_config
from crewsched.instances.reading import EXAMPLES, read_instance
from crewsched.instances.writing import write_instance
from crewsched.model.errors import InputError

from builders import read_stored_instance

CASES = Path(__file__).parents[1] / "cases"
FLIGHTS = [
    {"flight": 1, "origin": "GRU", "departure": "2027-03-03 10:00", "destination": "REC", "arrival": "2027-03-03 13:00"}
]
CREW = [{"crew": "C1", "base": "GRU"}]
DAY_OFF = {"crew": "C1", "activity": "off", "origin": "", "destination": "", "start": "1/3/27 0h", "end": "2/3/27 0h"}


def assert_round_trip(instance, out):
    write_instance(out, instance)
    assert replace(read_instance(out), notes=()) == replace(instance, notes=())


def random_tables(rng):
    airports = ["GRU", "SBGR", "REC", "MAO", "X1"]
    ranks = ["captain", "purser", "Copiloto", "loadmaster"]
    names = ["007", "=1+1", "João, Jr.", "'x", "Total", "a|b"]

    def some(**cells):
        return {name: rng.choice(choices) for name, choices in cells.items() if rng.random() < 0.5}

    flights = [
        {"flight": f"0{number}", "origin": origin, "destination": rng.choice(airports)}
        | {"departure": f"2018-02-{17 + number} 22:30", "arrival": f"2018-02-{18 + number} 04:10"}
        | (some(deadhead_only=[1], need_captain=[0, 2], need_loadmaster=[0, 1], international=[1]) if number else {})
        | some(fleet=["A-320", "A320", 737], aircraft=["PR-A", "PRA"])
        for number, origin in enumerate(airports)
    ]
    crew = [
        {"crew": name, "base": rng.choice(airports), "rank": rng.choice(ranks)}
        | some(also_ranks=ranks, fleets=["A320/737", "E195"], start_airport=airports, name=["Zé", "-"])
        | some(hours_year=["85:20", 1.234, 1e-7], max_hours_month=[0, "40h10"])
        for name in names
    ]
    history = [
        {"crew": "007", "activity": "flight", "origin": "GRU", "destination": rng.choice(["REC", "LIS"])}
        | {"start": "2018-02-10 10:00", "end": "2018-02-10 20:00"},
        {"crew": "'x", "activity": rng.choice(["vacation", "leave", "off"])}
        | {"start": "2018-02-10 00:00", "end": rng.choice(["2018-02-18 23:59", "2018-02-11 00:00"])},
    ]
    activity = {"crew": rng.choice(names), "start": "2018-02-17 23:30-02:00", "end": "2018-02-18 23:59"}
    return {
        "flights": flights,
        "crew": crew,
        "start": "2018-02-17",
        "end": rng.choice(["2018-02-19", "2018-03-05"]),
        "complement": {"captain": 1, "first_officer": 1, "purser": rng.choice([0, 1]), "loadmaster": 0},
    } | some(
        name=["045", "null", "1:30"],
        history=["none", history, history],
        activities=[[activity | {"kind": kind}] for kind in ("training", "vacation", "leave")],
        requests=[[{"crew": "Total", "date": "2018-02-18", "weight": weight}] for weight in (0, 1 / 3)],
        expiries=[[{"crew": "007", "what": "CMA", "date": "2018-02-18"}]],
        conflicts=[[{"crew": "a|b", "other": "=1+1"}]],
        airports=[[{"airport": "SBRF", "brief": 0, "overnight_cost": 100 / 3, "city": "Recife"}]],
        aircraft_class=["turboprop", {"737": "piston"}],
        holidays=[[], ["2018-02-18"], {"REC": ["2018-02-19"]}, {"SBGR": [], "default": ["2018-02-19"]}],
        pay=["cct", {"hotel": 400.125}],
        rules=["rbac117b"],
        date_order=["month_first"],
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_random_instance_reads_back_equal(seed, tmp_path):
    assert_round_trip(crewsched.from_tables(**random_tables(random.Random(seed))), tmp_path / "copy")


def test_a_rank_with_no_seat_stays_known(tmp_path):
    assert_round_trip(read_instance(CASES / "run-copy-unreadable"), tmp_path / "copy")


def test_an_older_copy_that_lost_a_rank_opens(tmp_path):
    copy = shutil.copytree(CASES / "run-copy-unreadable", tmp_path / "instance")
    (copy / "instance.yaml").write_text("format_version: 1\ncomplement: {captain: 1}\n")
    assert read_stored_instance(copy).ranks == ("captain", "purser")


@pytest.mark.parametrize("example", sorted(each.name for each in EXAMPLES.iterdir()))
def test_an_example_declares_that_it_has_no_history(example):
    assert read_instance(EXAMPLES / example).starts_rested


def test_no_history_is_declared_or_given_but_never_both():
    assert crewsched.from_tables(FLIGHTS, CREW, history="none").starts_rested
    empty = crewsched.from_tables(FLIGHTS, CREW, history=[])
    assert not empty.has_history and not empty.starts_rested
    with pytest.raises(InputError, match="must be none, not 'march"):
        crewsched.from_tables(FLIGHTS, CREW, history="march.csv")


def test_a_history_beside_history_none_is_refused(tmp_path):
    write_instance(tmp_path / "copy", crewsched.from_tables(FLIGHTS, CREW, history=[DAY_OFF]))
    (tmp_path / "copy" / "instance.yaml").write_text("history: none\n")
    with pytest.raises(InputError, match=r"history\.csv: this is a history, but the instance says history: none"):
        read_instance(tmp_path / "copy")


@pytest.mark.parametrize("change", [{"crew": "X9"}, {"activity": "rest"}, {"start": "1/3/20", "end": "2/3/20"}])
def test_a_history_that_says_nothing_of_anyone_is_refused(change):
    with pytest.raises(InputError, match="no row gives work or time off"):
        crewsched.from_tables(FLIGHTS, CREW, history=[DAY_OFF | change])


@pytest.mark.parametrize("parent", ["gerad", "rbac117b-company"])
def test_a_rule_file_becomes_the_figures_that_the_command_line_gives(parent, tmp_path):
    folder = shutil.copytree(CASES / "run-copy-unreadable", tmp_path / "instance")
    (folder / "ours.yaml").write_text(f"defaults: [{parent}]\nmax_block_year: {{jet: '800:00'}}\narticles: {{rest: A}}")
    with (folder / "instance.yaml").open("a") as head:
        head.write("rules: ours.yaml\n")
    instance = read_instance(folder)
    assert instance.rules == read_config([f"rules={folder / 'ours.yaml'}"]).values["rules"]
    assert instance.rules["name"] == "ours"
    assert_round_trip(instance, tmp_path / "copy")


def test_inline_rules_change_the_set_that_they_name():
    rules = crewsched.from_tables(FLIGHTS, CREW, rules={"defaults": "rbac117b", "days_off": 12}).rules
    assert (rules["name"], rules["days_off"], rules["max_landings"]) == ("own", 12, 9)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("rbac117", "did you mean 'rbac117b'"),
        ("gone.yaml", "gone.yaml: No such file"),
        ("{day_off: 9}", "rules.day_off: unknown rule"),
        ("{days_off: many}", "rules.days_off"),
        ("\n  max_duty:", "'max_duty' is blank"),
    ],
)
def test_bad_rules_are_refused(rules, cause, tmp_path):
    write_instance(tmp_path / "copy", crewsched.from_tables(FLIGHTS, CREW))
    (tmp_path / "copy" / "instance.yaml").write_text(f"rules: {rules}\n")
    with pytest.raises(InputError, match=rf"instance\.yaml.*{cause}"):
        read_instance(tmp_path / "copy")
