"""The compiled evaluator and the checker state the same rules and costs."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from crewsched.checker import seat_rules
from crewsched.checker.measures import denied_weight
from crewsched.checker.member_cost import member_cost
from crewsched.checker.timeline import Timeline
from crewsched.checker.verdict import member_violations
from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import REFUSED, SEATS, Line
from crewsched.kernel.records import new_records
from crewsched.kernel.unpack import member_rows, unpack
from crewsched.model.instance import WORK_KINDS

from builders import RULE_SETS, pack, random_instance, with_history

# Low limits bring the monthly rules within reach of small instances.
TIGHTER = {
    "extra_landing": True,
    "max_landings": 2,
    "max_work_7_days": 1500,
    "max_work_14_days": 2400,
    "max_work_month": 2500,
    "max_block_28_days": 2000,
    "max_block_month": 1900,
    "max_duty_block": 330,
    "max_single_days_off": 0,
    "days_off": 16,
    "max_duty": None,
    "max_span": None,
}


def judged(packed, lines, who):
    """Is the line legal? Fails if the two disagree on that or on its figures."""
    rows = tuple(member_rows(packed, lines, who))
    timeline = Timeline(packed.instance, packed.rules, packed.instance.crew[who], rows)
    broken = member_violations(timeline) + list(
        seat_rules.qualification(packed.instance, seat_rules.seating_of(packed.instance, rows))
    )
    is_refused = evaluate_line(packed.problem, lines, who) == REFUSED
    first = timeline.duties[:1] if packed.instance.has_history else []
    if first and first[0].start < max(0, packed.problem.members[who]["earliest_report"]) and not broken:
        return is_refused, {"across the boundary"}  # which the evaluator may refuse to be safe
    assert (is_refused or lines[who]["violation_penalty"] > 0) == bool(broken), (broken, rows)
    if not broken:
        assert lines[who]["cost"] == pytest.approx(member_cost(timeline, packed.costs))
        assert lines[who]["denied"] == pytest.approx(denied_weight(timeline))
    return is_refused, {violation.rule for violation in broken}


def random_trip(rng, packed, who, place, after):
    """Legs that follow on from each other, after waits of every kind, until the member is at base."""
    legs, member = [], packed.instance.crew[who]
    while len(legs) < 8 and not (legs and place == member.base and rng.random() < 0.7):
        wait = rng.choice([10, 15, 30, 30, 30, 500, 780, 800]) if legs else 0
        onward = [n for n, f in enumerate(packed.flights) if f.origin == place and f.departure >= after + wait]
        if not onward:
            break
        flight = packed.flights[onward[0]]
        legs.append(onward[0] * SEATS + (packed.seats[member.rank] if rng.random() < 0.85 else rng.randrange(3)))
        place, after = flight.destination, flight.arrival
    return legs


def grow_lines(seed, seen, history=None):
    """Add trips to each line, keeping those that stay legal, so that lines come to press on every limit."""
    rng = random.Random(seed)
    figures = dict(rng.sample(sorted(TIGHTER.items()), rng.choice([0, 2, 4])))
    figures |= {"max_single_days_off": 0} if seed % 8 in (1, 2) else {}
    overrides = ("costs.by_rank.first_officer.overnight=150", "costs.guaranteed_hours=9")
    packed = pack(random_instance(seed, flights_a_day=24, crew=3), RULE_SETS[seed % 4], *overrides, **figures)
    packed = history(packed) if history else packed
    lines = new_records(Line, 3)
    for who, member in enumerate(packed.instance.crew):
        kept = []
        for _ in range(70):
            place = member.base if kept else member.start_airport
            after = rng.randrange(packed.instance.horizon.end) if place == member.base else rng.randrange(3000)
            legs = sorted(kept + random_trip(rng, packed, who, place, after))
            lines["count"][who], lines["legs"][who, : len(legs)] = len(legs), legs
            # Most refusals are alike, and the checker is slow.
            if evaluate_line(packed.problem, lines, who) == REFUSED and rng.random() < 0.7:
                continue
            is_refused, broken = judged(packed, lines, who)
            kept = kept if broken else legs
            if len(broken) <= 1 or not is_refused:
                seen.update(broken or ["legal"])
        lines["count"][who], lines["legs"][who, : len(kept)] = len(kept), kept
    return packed, lines


def test_random_lines_after_a_history_get_the_same_verdict_and_cost():
    """The history is another random roster, cut off at a random day."""
    seen = Counter()
    for seed in range(30):
        earlier, lines = grow_lines(seed, Counter())
        cut = earlier.instance.horizon.at(random.Random(seed).randrange(5, earlier.instance.horizon.days))
        rows = [
            replace(r, end=r.end if r.flight_id or r.activity in WORK_KINDS else min(r.end, cut))
            for r in unpack(earlier, lines)
            if r.start < cut
        ]

        def after_it(packed, rows=rows, cut=cut):
            return replace(packed, instance=with_history(packed.instance, rows, cut))

        grow_lines(seed, seen, after_it)
    assert seen["legal"] > 200 and seen["max_span"] and seen["single_day_off"]


def test_random_lines_get_the_same_verdict_and_cost():
    seen = Counter()
    for seed in range(100):
        grow_lines(seed, seen)
    assert seen["legal"] > 1000
    assert set(seen) >= {
        "days_off",
        "early_hours_168",
        "early_hours_in_a_row",
        "ends_away",
        "late_finish",
        "max_block_28_days",
        "max_block_month",
        "max_block_quarter",
        "max_block_year",
        "max_single_days_off",
        "max_span",
        "max_work_14_days",
        "max_work_7_days",
        "max_work_month",
        "off_away_from_base",
        "off_before_rest_ends",
        "rest",
        "single_day_off",
        "weekend_off",
    }


@pytest.mark.parametrize("rules", RULE_SETS)
def test_random_duties_get_the_same_verdict(rules):
    """With the monthly rules off, a line of one duty stands or falls by the duty's own."""
    seen = Counter()
    for seed in range(4):
        rng = random.Random(seed)
        made = random_instance(seed, days=3, flights_a_day=200, crew=1)
        figures = {"max_span": None, "days_off": None, "max_landings": 3, "extra_landing": seed == 0}
        packed, lines = pack(made, rules, **figures), new_records(Line, 1)
        for _ in range(400):
            place, after, legs = made.crew[0].start_airport, rng.randrange(2000), []
            for _ in range(rng.randrange(1, 7)):
                onward = [n for n, f in enumerate(packed.flights) if f.origin == place and f.departure >= after][:4]
                if onward:
                    number = min(rng.sample(onward, min(2, len(onward))), key=lambda n: packed.flights[n].block)
                    legs.append(number * SEATS + rng.choice([0, 1, 1, 1, 1, 1, 1, 1, 2]))
                    place, after = (
                        packed.flights[number].destination,
                        packed.flights[number].arrival + rng.choice([10, 30, 130]),
                    )
            lines["count"][0], lines["legs"][0, : len(legs)] = len(legs), legs
            is_refused, broken = judged(packed, lines, 0)
            own = broken - {"ends_away", "days_off", "max_block_quarter", "max_block_year"}
            assert is_refused == bool(own - {"early_hours_in_a_row", "late_finish"})
            seen.update(own or ["legal"])
    assert set(seen) >= {"legal", "min_connection", "max_duty", "max_landings", "qualification"}
