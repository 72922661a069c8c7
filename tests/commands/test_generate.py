from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest

from crewsched import load
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.search.home_lines.finder import home_lines

from builders import pack, random_instance


def generated(folder, *settings):
    assert main(["generate", f"out={folder}", *settings]) == 0
    return load(folder)


@pytest.mark.parametrize("flights", [40, 2500])
def test_an_instance_has_the_size_asked_for_and_can_be_flown(tmp_path, flights):
    instance = generated(tmp_path, f"flights={flights}")
    assert len(instance.flights) == flights
    for tail in {flight.aircraft for flight in instance.flights}:
        legs = [flight for flight in instance.flights if flight.aircraft == tail]
        assert all(a.destination == b.origin and b.departure - a.arrival >= 30 for a, b in pairwise(legs))
    assert not home_lines(pack(instance))["violation_penalty"].any()


def test_the_seed_decides_the_instance(tmp_path):
    first, again, other = (
        generated(tmp_path / name, "flights=300", f"seed={seed}") for name, seed in zip("abc", (1, 1, 2))
    )
    assert first == again and first.flights != other.flights


def test_an_invented_airline_starts_rested_and_has_the_national_holidays(tmp_path):
    instance = generated(tmp_path, "flights=40")
    assert instance.starts_rested and date(2021, 4, 21) in instance.holidays


def test_a_folder_in_use_is_left_alone(example, capsys):
    assert main(["generate", f"out={example}"]) == 2
    assert "is not empty" in capsys.readouterr().err and load(example).name == "regional-14"


@pytest.mark.parametrize("seed", range(6))
def test_a_written_instance_reads_back_the_same(tmp_path, seed):
    instance = random_instance(seed)
    write_instance(tmp_path, instance)
    read = load(tmp_path)
    assert read.flight_by_id == instance.flight_by_id
    assert all(read.holidays_at(each.base) == instance.holidays_at(each.base) for each in instance.crew)
    assert replace(read, flights=instance.flights, notes=(), base_holidays=instance.base_holidays) == instance


def test_a_complement_gives_every_flight_its_seats_and_every_rank_its_crew(tmp_path):
    alone = generated(tmp_path / "alone", "flights=300")
    teams = generated(tmp_path / "teams", "flights=300", "complement={captain: 1, first_officer: 1, attendant: 3}")
    assert teams.seats == 5 * alone.seats and teams.crew[: len(alone.crew)] == alone.crew
    assert sum(member.rank == "attendant" for member in teams.crew) == 3 * len(alone.crew)


@pytest.mark.parametrize(
    ("settings", "message"),
    [(["complement={captain: 0}"], "has no seat"), (["days=1", "complement={attendant: 9}"], "the limit is 10,000")],
)
def test_a_complement_that_makes_no_instance_is_refused(tmp_path, capsys, settings, message):
    assert main(["generate", f"out={tmp_path / 'out'}", *settings]) == 2
    assert message in capsys.readouterr().err
