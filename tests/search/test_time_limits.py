"""What gives way when time is short, and what does not."""

from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.instance import Shift
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.search import prepare
from crewsched.search.on_call import staff_open_shifts

from builders import at, config, flight, instance, member, pack


def test_open_shifts_are_shared_evenly_until_time_is_up():
    shifts = tuple(Shift(at(day, "12:00"), at(day, "16:00"), "standby", "A", "captain", 1) for day in (2, 3))
    packed = pack(instance([flight("AB", 0, "10:00")], [member("ana"), member("bia")], on_call=shifts))
    lines = home_lines(packed)
    staff_open_shifts(packed.problem, lines, Timer(0))
    assert lines["shift_count"].tolist() == [0, 0]
    staff_open_shifts(packed.problem, lines, Timer(None))
    assert lines["shift_count"].tolist() == [1, 1] and evaluate_roster(packed.problem, lines)


def test_a_dense_timetable_loses_its_longest_duties_and_its_bound_only_under_a_short_limit():
    shuttle = [flight(route, 1, f"6:{minute}", 40) for minute in range(0, 720, 15) for route in ("AB", "BA")]
    packed = pack(instance(shuttle), "rbac117b")
    whole, cut = (prepare(packed, home_lines(packed), config().settings().algorithm, limit) for limit in (None, 0))
    assert whole.relaxation and not cut.relaxation
    assert 0 < cut.network.nodes["depth"].max() < whole.network.nodes["depth"].max()


def test_nobody_is_given_two_shifts_that_would_be_one_work():
    shifts = tuple(Shift(at(day, "12:00"), at(day, "16:00"), "standby", "A", "captain", 1) for day in (2, 3))
    packed = pack(instance([flight("AB", 0, "10:00")], on_call=shifts), max_connection=20 * 60)
    lines = home_lines(packed)
    staff_open_shifts(packed.problem, lines, Timer(None))
    assert lines["shift_count"].tolist() == [1]
