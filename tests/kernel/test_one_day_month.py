"""A horizon that ends on a month's first day, which everyone is due as a day off."""

from datetime import date

import pytest

from crewsched.cli.main import main
from crewsched.kernel.evaluate import evaluate_roster
from crewsched.model.instance import Activity

from builders import at, flies, instance, lines_of, member, off, pack, round_trip, verdict_on_lines, with_history
from processes import summary_in

TRAINING = Activity(at(2, "09:00"), at(2, "17:00"), "training")


def is_legal(flights=(), activities=(), history=()):
    made = instance([*round_trip(1), *round_trip(8)], [member(activities=activities)], days=9, first=date(2021, 3, 24))
    packed = pack(with_history(made, history, 0) if history else made)
    lines = lines_of(packed, flights)
    assert evaluate_roster(packed.problem, lines) == verdict_on_lines(packed, lines).legal
    return evaluate_roster(packed.problem, lines)


@pytest.mark.parametrize(
    "given",
    [
        {"flights": round_trip(1)},
        {"activities": (TRAINING,)},
        {"activities": (TRAINING, Activity(at(3, "06:00"), at(4, "12:00"), "off"))},
        {"activities": (TRAINING, Activity(at(5), at(9), "off"))},
        {"history": flies(round_trip(-3)) + off(at(-2, "01:15"), 0)},
    ],
)
def test_it_is_a_day_off_at_whatever_hour_the_last_rest_ends(given):
    assert is_legal(**given)


def test_nobody_can_fly_on_it():
    assert not is_legal(round_trip(8))


def test_a_run_warns_of_it_and_fills_the_other_days(tmp_path, capsys):
    assert main(["generate", "flights=60", "days=9", "start=2021-03-24", f"out={tmp_path / 'in'}"]) == 0
    assert main(["solve", f"instance={tmp_path / 'in'}", "stop.generations=20", f"out={tmp_path / 'out'}"]) == 0
    assert "the horizon holds only 2021-04-01 of its month" in capsys.readouterr().out
    assert 0 < summary_in(tmp_path / "out")["uncovered"] < 30
