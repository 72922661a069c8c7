"""A member is given a line whenever one is legal, and is said to have none only where that is so."""

import random
from dataclasses import replace
from itertools import product

import pytest

import crewsched
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules import day_off_rules, duty_rules
from crewsched.checker.rules.member_rules import MEMBER_RULES, member_violations
from crewsched.kernel.packing.replan import packed_replan
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.horizon import DAY
from crewsched.model.instance import Activity
from crewsched.model.replan import Replan
from crewsched.model.roster import leg_row
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines, home_lines_and_faults
from crewsched.search.interface import completed

from builders import (
    RULE_SETS,
    at,
    cost_search,
    flies,
    flight,
    flights_in,
    instance,
    member,
    off,
    pack,
    round_trip,
    verdict_on_lines,
    with_history,
)
from exhaustive import HOPELESS, _free_time

# No choice of off periods mends these, and for the span it is best to declare all free time.
WHATEVER_IS_OFF = [
    *(rule for rule in MEMBER_RULES if rule not in list(day_off_rules.RULES)),
    day_off_rules.off_before_rest_ends,
    day_off_rules.off_away_from_base,
    day_off_rules.max_span,
]


def with_pins(packed, rows):
    pins = tuple(row._replace(is_pinned=True) for row in rows)
    return (
        packed_replan(packed.instance, packed.rules, packed.costs, Replan(pins), next_month="ignore")
        if pins
        else packed
    )


def tiny_member(seed):
    """One member among a chain of seven flights: perhaps away, with a history, activities and pins."""
    rng = random.Random(seed)
    days = rng.choice([3, 5, 8])
    start = place = rng.choice("AAB")
    minute = at(0, "07:00")
    flights = []
    for number in range(7):
        destination = rng.choice([code for code in "AAABC" if code != place])
        minutes = rng.choice([40, 60, 60, 200])
        if minute < at(days):
            flights.append(flight(place + destination, 0, f"0:{minute}", minutes, f"F{number}"))
        place = destination if rng.random() < 0.85 else rng.choice("ABC")
        minute += minutes + rng.choice([-20, 50, 60, 60, 300, 800, 1000, 1400, 2900])
    activities = []
    for day in sorted(rng.sample(range(days), rng.choice([0, 0, 1, 2]))):
        hour = rng.choice([5, 8, 14])
        training = Activity(at(day, f"{hour}:00"), at(day, f"{hour + 5}:00"), "training")
        activities.append(rng.choice([training, training, Activity(at(day), at(day + 1), "off")]))
    crew = [member(start_airport=start, activities=tuple(activities))]
    made = instance(flights, crew, days=days, open_end=rng.random() < 0.25)
    if rng.random() < 0.4:
        made = with_history(made, flies([flight("C" + start, -1, rng.choice(["08:00", "17:00"]))]), 0)
    packed = pack(made, rng.choice(RULE_SETS), max_span=rng.choice([3000, 8640, 8640]))
    pinned = rng.sample(flights, min(len(flights), rng.choice([0, 1, 1, 2, 3])))
    return packed, [leg_row("ana", each, rng.choice(["captain", "captain", None])) for each in pinned]


def lines_through(packed, pins):
    """Every series of legs that holds the pins, with the other legs ridden."""
    crew = packed.instance.crew[0]
    pin_on = {row.flight_id: row for row in pins}
    stack = [((), 0, crew.start_airport)]
    while stack:
        rows, landed, place = stack.pop()
        timeline = Timeline(packed.instance, packed.rules, crew, rows)
        if member_violations(timeline, [rule for rule in HOPELESS if rule is not duty_rules.continuity]):
            continue
        if set(pins) <= set(rows):
            yield timeline
        for each in packed.instance.flights:
            if each.origin == place and each.departure >= landed:
                row = pin_on.get(each.id) or leg_row(crew.id, each, None)
                stack.append(((*rows, row), each.arrival, each.destination))


def may_be_legal(timeline):
    return not member_violations(replace(timeline, rows=(*timeline.rows, *_free_time(timeline))), WHATEVER_IS_OFF)


def is_legal_somehow(timeline):
    """Each stretch of free time is off from its start, from its first midnight, or not at all."""
    choices = []
    for free in _free_time(timeline):
        midnight = -(-free.start // DAY) * DAY
        choices.append([[free], *[off(midnight, free.end)] * (free.start < midnight < free.end), []])
    rosters = ((*timeline.rows, *(row for rows in chosen for row in rows)) for chosen in product(*choices))
    return any(not member_violations(replace(timeline, rows=rows)) for rows in rosters)


def test_a_line_is_found_if_there_is_one_and_every_proof_is_true(seeds):
    found = proven = 0
    for seed in seeds(500):
        packed, pins = tiny_member(seed)
        replan = with_pins(packed, pins)
        lines, faults = home_lines_and_faults(replan)
        if not faults:
            found += 1
            assert verdict_on_lines(replan, lines).legal, seed
            continue
        possible = list(filter(may_be_legal, lines_through(packed, pins)))
        assert not any(map(is_legal_somehow, possible)), seed
        assert not (faults[0].is_proven and possible), seed
        assert faults[0].cause.english.startswith("No legal roster was found") != faults[0].is_proven
        assert faults[0].cause.portuguese.startswith("Não foi encontrada") != faults[0].is_proven
        proven += faults[0].is_proven
    assert min(found, proven) > len(seeds(500)) / 5


@pytest.mark.parametrize("example", ["regional-14", "two-bases"])
def test_any_of_a_legal_rosters_legs_may_be_pinned(example, seeds):
    packed = pack(crewsched.load(example))
    search = cost_search(packed)
    completed(search, search.start(None))
    legs = [row for row in unpack(packed, search.cheapest.lines) if row.flight_id]
    for seed in seeds(15):
        rng = random.Random(seed)
        pins = rng.sample(legs, round(len(legs) * rng.choice([0.02, 0.1, 0.3, 0.7])))
        assert home_lines_and_faults(with_pins(packed, pins))[1] == [], seed


def test_the_way_home_may_share_a_pinned_legs_duty():
    there_and_back = round_trip(2, ground=60)
    packed = with_pins(pack(instance(there_and_back)), flies(there_and_back[:1]))
    assert flights_in(packed, home_lines(packed)[0]) == there_and_back


def trainee(name, days):
    return member(name, activities=tuple(Activity(at(day, "09:00"), at(day, "12:00"), "training") for day in days))


def test_without_a_proof_the_heading_says_that_none_was_found():
    with pytest.raises(NoLegalRosterError, match=r"^no legal roster was found:\nNo legal roster was found for ana"):
        home_lines(pack(instance(round_trip(0), [trainee("ana", range(7))])))


def test_time_cuts_a_search_short_only_after_another_has_failed_and_says_so():
    packed = pack(instance(round_trip(0), [trainee("ana", range(7)), trainee("bia", range(7))]))
    faults = home_lines_and_faults(packed, Timer(0))[1]
    assert ["stop.seconds" in fault.cause.english for fault in faults] == [False, True]
