"""An off period starts later where that gains a day off at the edge of a vacation, a month or the history."""

from datetime import date

import pytest

from crewsched.cli.main import main
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Activity

from builders import at, flies, instance, lines_of, member, off, pack, round_trip, verdict_on_lines, with_history
from processes import summary_in

TRAINING = Activity(at(2, "09:00"), at(2, "17:00"), "training")


def is_legal(flights=(), activities=(), history=(), days=9, first=date(2021, 3, 24), **figures):
    made = instance([*round_trip(1), *round_trip(8)], [member(activities=activities)], days=days, first=first)
    packed = pack(with_history(made, history, 0) if history else made, **figures)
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
def test_a_months_only_day_is_a_day_off_at_whatever_hour_the_last_rest_ends(given):
    assert is_legal(**given)


@pytest.mark.parametrize("ends", ["00:00", "09:00"])
def test_the_only_day_after_a_vacation_is_a_day_off(ends):
    """The rest after the training ends at 05:00 on day 3, and one day off is due."""
    given = Activity(0, at(2), "leave"), TRAINING, Activity(at(4), at(30, ends), "vacation")
    assert is_legal(activities=given, days=31, first=date(2021, 3, 1)) == (ends == "00:00")


def test_days_off_can_be_counted_back_from_the_next_work():
    """After the vacation there are 24 h from 09:00, less than a step from either midnight or the end of the rest."""
    training = Activity(at(8, "09:30"), at(8, "23:00"), "training")
    given = Activity(0, at(2), "leave"), TRAINING, Activity(at(4), at(7, "09:00"), "vacation"), training
    assert is_legal(activities=given, first=date(2021, 3, 1))
    assert not is_legal(activities=given, first=date(2021, 3, 1), days_off=20)


def test_time_off_that_runs_on_from_the_history_is_counted_anew():
    """In steps from 14:00, the 33 h before the first training hold no day off."""
    history = flies(round_trip(-4)) + off(at(-3, "14:00"), 0)
    course = tuple(Activity(at(day, "09:00"), at(day, "17:00"), "training") for day in (1, 2))
    assert is_legal(activities=course, history=history, days=3, first=date(2021, 3, 1))


def test_nobody_can_fly_on_a_months_only_day():
    assert not is_legal(round_trip(8))


def test_a_run_warns_of_a_months_only_day_and_fills_the_other_days(tmp_path, capsys):
    assert main(["generate", "flights=60", "days=9", "start=2021-03-24", f"out={tmp_path / 'in'}"]) == 0
    assert main(["solve", f"instance={tmp_path / 'in'}", "stop.generations=20", f"out={tmp_path / 'out'}"]) == 0
    assert "the horizon holds only 2021-04-01 of its month" in capsys.readouterr().out
    assert 0 < summary_in(tmp_path / "out")["uncovered"] < 30
