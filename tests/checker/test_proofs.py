"""Nothing is called proven that some legal roster belies."""

from collections import Counter

import pytest
from long_haul import tiny_long_haul

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.checker.proofs.reach import Reach
from crewsched.checker.proofs.unfillable_seats import no_legal_duty
from crewsched.model.instance import Airport
from crewsched.model.timer import Timer

from builders import at, flies, flight, instance, member, off, pack, verdict_on, view_of, with_history
from exhaustive import legal_rosters, tiny_case

KINDS = ("no legal duty", "nobody is qualified", "nobody can get there", "nobody can get home")


def proofs(packed):
    view = view_of(packed, [])
    return {
        each.flight_id: each.reason for each in explain_empty_seats(view, view.empty_seats, Timer(None)) if each.proven
    }


def belied_proofs(seeds, case=tiny_case):
    """Fails on the first. Returns how often each kind was given, and how often a flight fitted only a longer duty."""
    seen = Counter()
    for seed in seeds:
        packed = case(seed)
        filled = {name for roster in legal_rosters(packed) for name in roster}
        proven = proofs(packed)
        assert not filled & proven.keys(), (seed, proven)
        seen.update(kind for reason in proven.values() for kind in KINDS if kind in reason)
        for each in map(packed.instance.flight_by_id.get, filled):
            seen["only with others"] += bool(
                no_legal_duty(Reach(instance([each], airports=packed.instance.airports), packed.rules), each, "captain")
            )
    return seen


def test_no_seat_that_some_roster_fills_is_proven_unfillable(seeds):
    seen = belied_proofs(seeds(500))
    assert all(seen[kind] >= 5 for kind in KINDS) and seen["only with others"] >= 1, seen


def test_the_proofs_hold_on_long_haul(seeds):
    seen = belied_proofs(seeds(200), tiny_long_haul)
    assert seen["no legal duty"] >= 10 and seen["nobody can get there"] + seen["nobody can get home"] >= 5, seen


@pytest.mark.parametrize(
    ("flights", "rules", "figures", "more"),
    [
        ([flight("AB", 0, "15:30", 30), flight("BA", 0, "16:30", 490)], "rbac117b", {}, {}),
        (
            [flight("AB", 0, "08:00", 30), flight("BA", 0, "09:00", 400)],
            "lei13475",
            {},
            {"airports": {"B": Airport(brief=120)}},
        ),
        ([flight("AB", 0, "22:00", 420), flight("BA", 1, "05:30", 30)], "lei7183", {"max_duty_all_night": 420}, {}),
    ],
    ids=["an earlier report", "a shorter brief", "not wholly at night"],
)
def test_a_flight_that_is_too_long_alone_may_fit_a_longer_duty(flights, rules, figures, more):
    packed = pack(instance(flights, **more), rules, **figures)
    assert verdict_on(packed, flies(flights) + off(at(2), at(7))).legal
    assert proofs(packed) == {}
    longer = max(flights, key=lambda each: each.block)
    assert "no legal duty" in proofs(pack(instance([longer], **more), rules, **figures))[longer.id]


def test_that_duty_may_have_begun_in_the_history():
    flights = [flight("BA", 0, "00:15", 490)]
    made = with_history(instance(flights, [member()]), flies([flight("AB", -1, "23:15", 30)]), 0)
    table = {0: ((540, 480),) * 5, at(0, "22:00"): ((700, 600),) * 5, at(0, "23:00"): ((540, 480),) * 5}
    packed = pack(made, "rbac117b", duty_table=table)
    assert verdict_on(packed, flies(flights) + off(at(1), at(7))).legal and proofs(packed) == {}
