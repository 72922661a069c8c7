import pytest

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.rules.rule_words import IN_PORTUGUESE
from crewsched.checker.verdict import RULE_NAMES
from crewsched.model.instance import Activity, Airport
from crewsched.model.timer import Timer

from builders import at, flies, flight, instance, member, off, pack, round_trip, verdict_on, view_of


def explained(target, others=(), rows=(), **more):
    packed = pack(instance([target, *others], **more))
    seats = explain_empty_seats(view_of(packed, rows), verdict_on(packed, rows).empty_seats, Timer(None))
    return next(each for each in seats if each.flight_id == target.id)


@pytest.mark.parametrize(
    ("target", "others", "more", "words"),
    [
        (flight("AB", 0, "08:00", 500), [], {}, "no legal duty holds the flight: max_duty is 9h00"),
        (flight("AB", 0, "08:00"), [], {"airports": {"B": Airport(restricted=True)}}, "each captain lacks airport B"),
        (flight("AB", 0, "08:00", seats={"attendant": 1}), [], {}, "there is no attendant"),
        (flight("BA", 0, "15:00"), [flight("AB", 0, "08:00")], {}, "nobody can get there"),
        (flight("AB", 0, "08:00"), [flight("BA", 6, "08:00")], {}, "nobody can get home again"),
        (flight("AB", 0, "08:00"), [], {"open_end": True}, "nobody can get home again"),
    ],
)
def test_what_no_roster_can_fill_is_proven(target, others, more, words):
    found = explained(target, others, **more)
    assert found.proven and found.reason.startswith("proven: ") and words in found.reason


def test_a_flight_that_someone_could_fly_is_never_called_proven():
    assert not explained(flight("BA", 0, "15:00"), crew=[member(start_airport="B")]).proven
    assert not explained(flight("AB", 5, "08:00"), open_end=True).proven


def test_the_nearest_members_are_named_with_the_rule_that_blocks_each():
    trainee = member("caio", activities=(Activity(at(1, "04:00"), at(1, "12:00"), "training"),))
    late, away = round_trip(0, "18:00"), [flight("AC", 0, "10:00"), flight("CA", 2, "10:00")]
    target, back = round_trip(1, "05:00")
    found = explained(
        target, [back, *late, *away], flies(late) + flies(away, "bia"), crew=[member(), member("bia"), trainee]
    )
    assert not found.proven and found.reason.startswith("not found")
    assert all(
        words in found.reason
        for words in (
            "ana by rest (limit 12h00, actual 7h30",
            "bia by continuity (at C)",
            "caio by pre-assigned training",
        )
    )


def test_every_rule_has_a_name_in_portuguese():
    assert set(IN_PORTUGUESE) == set(RULE_NAMES) and len(set(IN_PORTUGUESE.values())) == len(RULE_NAMES)


def test_once_time_is_up_only_so_many_seats_are_looked_into(monkeypatch):
    monkeypatch.setattr("crewsched.checker.explanations.empty_seats.HASTY_SEATS", 2)
    flights = [*round_trip(0), *round_trip(1), flight("AB", 2, "08:00", seats={"attendant": 1})]
    view = view_of(pack(instance(flights)), [])
    reasons = [each.reason for each in explain_empty_seats(view, view.empty_seats, Timer(0))]
    assert all(reason.startswith("not found: in this roster the nearest") for reason in reasons[:2])
    assert reasons[2:4] == ["not found: time was up before the cause could be looked for"] * 2
    assert reasons[4:] == ["proven: nobody is qualified: there is no attendant"]
    assert not any("time was up" in each.reason for each in explain_empty_seats(view, view.empty_seats, Timer(None)))


def test_a_seat_that_would_leave_its_member_away_at_the_end_is_not_blamed_on_the_search():
    found = explained(flight("AB", 5, "08:00"), rows=off(at(0), at(5)), open_end=True)
    assert "would end it at B, and needs a legal way home in the next" in found.reason


def test_a_flight_with_no_cabin_crew_cannot_go():
    out, back = round_trip(1, seats={"captain": 1, "attendant": 2})
    assert explained(out, [back], flies([out, back])).cannot_go
