"""The search and the checker state the same rules and costs."""

import random
import re
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from dataclasses import astuple, replace
from datetime import date
from itertools import islice, pairwise

import numpy as np
import pytest
from long_haul import WAITS, world

from crewsched.checker.objectives.fairness import load_of
from crewsched.checker.objectives.hardships import hardships_of
from crewsched.checker.objectives.member_cost import member_cost
from crewsched.checker.objectives.requests import denied_weight
from crewsched.checker.roster.call_outs import call_outs
from crewsched.checker.roster.changes import change_of, cost_of_changes
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules import company_rules, early_rules, seat_rules
from crewsched.checker.rules.member_rules import avoidable_violations, member_violations
from crewsched.checker.rules.seat_rules import expired_by
from crewsched.checker.rules.total_rules import ON_CALL_RULES
from crewsched.checker.verdict import RULE_NAMES
from crewsched.instances.leaves import with_leave_taken
from crewsched.kernel.data.layout import (
    CHANGE_COST,
    COST,
    DELAY_RISK,
    INITIAL,
    NO_LIMIT,
    REFUSED,
    REQUESTS_DENIED,
    SEATS,
    STRAIN,
    Line,
)
from crewsched.kernel.data.lines import cut_into_trips, legs_of, set_legs, set_shifts, shifts_of
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_line, is_legal
from crewsched.kernel.packing.replan import packed_replan
from crewsched.kernel.packing.unpack import member_rows, unpack
from crewsched.model.errors import InputError
from crewsched.model.instance import WORK_KINDS, Activity, Airport, Shift
from crewsched.model.replan import Replan
from crewsched.model.requests import Request
from crewsched.model.rules import CLASS_LIMITS
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines, home_lines_and_faults
from crewsched.search.hybrid.local_search.state import index_lines, new_annealing_state
from crewsched.search.hybrid.objective.line_objective import new_weighing
from crewsched.search.initial import starting_lines
from crewsched.search.legalise import make_legal
from crewsched.search.on_call import refuse_illegal_shifts, staff_open_shifts

from builders import (
    PAY,
    RULE_SETS,
    at,
    flies,
    idle_rides_in,
    instance,
    lines_of,
    member,
    off,
    pack,
    random_instance,
    round_trip,
    verdict_on_lines,
    with_history,
    with_shifts,
)

# Low limits bring each rule within reach of small instances. A new rule will need its own here.
TIGHTER = [
    {"extra_landing": True, "max_landings": 2},
    {"max_work_7_days": 1000},
    {"max_work_14_days": 1700},
    {"max_work_month": 2000},
    {"max_block_28_days": 1200},
    {"max_block_month": 1100},
    {"max_duty_block": 250},
    {"max_single_days_off": 0},
    {"days_off": 16},
    {"max_duty": None},
    {"max_span": None},
    {"early_reset": False, "split_at_midnight": False},
    {"duty_buffer": 120, "connection_buffer": 20, "rest_buffer": 100},
]
OWN_LIMITS = {
    "duty_buffer": (350, 370, 380),
    "rest_buffer": (120, 600),
    "connection_buffer": (10, 11),
    "max_layover": (1410, 2880),
    "max_trip": (1590, 4000),
    "min_calendar_days_off": (6, 12),
    "max_early_duties_month": (1, 2),
    "max_nights_away_month": (2, 4),
    "max_hours_month": (5, 7.5),
}
TOTALS = [name for name in RULE_NAMES if name.startswith(("max_work_", "max_block_"))]


def judged(packed, lines, who):
    """Is the line legal? Fails if the two disagree on that or on its figures."""
    rows = tuple(member_rows(packed, lines, who))
    timeline = Timeline(packed.instance, packed.rules, packed.instance.crew[who], rows)
    broken = member_violations(timeline) + list(
        seat_rules.qualification(packed.instance, seat_rules.seating_of(packed.instance, rows))
    )
    for found in broken:
        assert all(found.sentence) and not re.search(r"[{}]|-\d+h\d\d", " ".join((str(found), *found.sentence)))
    is_refused = evaluate_line(packed.problem, lines, who) == REFUSED
    first = timeline.duties[:1] if packed.instance.has_history else []
    if first and first[0].start < max(0, packed.problem.members[who]["earliest_report"]) and not broken:
        return is_refused, {"across the boundary"}  # which the evaluator may refuse to be safe
    if not packed.replan and call_outs(timeline):
        assert is_refused or lines[who]["violation_penalty"] > 0
        return is_refused, {"a call-out, which only a re-plan makes", *(violation.rule for violation in broken)}
    if idle_rides_in(timeline) or any(work.parts for work in timeline.works if holds_an_open_shift(timeline, work)):
        assert is_refused or lines[who]["violation_penalty"] > 0
        return is_refused, {"legal, perhaps, but never offered", *(violation.rule for violation in broken)}
    assert (is_refused or lines[who]["violation_penalty"] > 0) == bool(broken), (broken, rows)
    if not broken:
        cost = member_cost(timeline, packed.costs)
        # A reserve is paid on through the brief, which may pass its planned end.
        is_priced_as_planned = packed.costs.pay and call_outs(timeline) and lines[who]["terms"][COST] > cost - 61
        assert lines[who]["terms"][COST] == pytest.approx(cost) or is_priced_as_planned
        assert lines[who]["terms"][REQUESTS_DENIED] == pytest.approx(denied_weight(timeline))
        hardships = hardships_of(timeline, packed.costs)
        assert lines[who]["terms"][STRAIN] == pytest.approx(hardships.strain)
        assert lines[who]["terms"][DELAY_RISK] == pytest.approx(hardships.delay_risk, abs=1e-6)
        assert (lines[who]["block"] / 60, lines[who]["early"], lines[who]["nights"]) == load_of(timeline)
    return is_refused, {violation.rule for violation in broken}


def holds_an_open_shift(timeline, work):
    return any(shift not in (*timeline.member.activities, *timeline.member.past_activities) for shift in work.shifts)


def note(seen, broken):
    """Only a rule that is broken alone shows that the search knows it."""
    if len(broken) <= 1:
        seen.update(broken or ["legal"])


def next_departures(packed, place, after, most):
    later = range(bisect_left(packed.flights, after, key=lambda flight: flight.departure), len(packed.flights))
    in_one_city = packed.instance.in_one_city
    return list(islice((number for number in later if in_one_city(packed.flights[number].origin, place)), most))


def random_trip(rng, packed, who, place, after):
    """Legs that follow on from each other, after waits of every kind, until the member is at base."""
    legs, crew = [], packed.instance.crew[who]
    while len(legs) < 8 and not (legs and place == crew.base and rng.random() < 0.7):
        wait = rng.choice([10, 15, 30, 30, 30, 500, 780, 800]) if legs else 0
        onward = next_departures(packed, place, after + wait, 1)
        if not onward:
            break
        flight = packed.flights[onward[0]]
        legs.append(onward[0] * SEATS + (packed.seats[crew.rank] if rng.random() < 0.85 else rng.randrange(3)))
        place, after = flight.destination, flight.arrival
    return legs


def grow_lines(seed, seen, history=None):
    """Add trips to each line, keeping those that stay legal, so that lines come to press on every limit."""
    rng = random.Random(seed)
    chosen = [TIGHTER[seed % len(TIGHTER)], *rng.sample(TIGHTER, 2)][: rng.choice([1, 1, 3]) * (seed % 5 < 4)]
    figures = {name: figure for each in chosen for name, figure in each.items()}
    figures |= {"max_single_days_off": 0} if seed % 8 in (1, 2) else {}
    overrides = PAY if seed % 7 < 3 else ("costs.by_rank.first_officer.overnight=150", "costs.guaranteed_hours=9")
    made = random_instance(seed, flights_a_day=24, crew=3)
    packed = pack(with_shifts(made, seed) if seed % 3 else made, RULE_SETS[seed % 4], *overrides, **figures)
    packed = history(packed) if history else packed
    lines = new_records(Line, 3)
    for who, crew in enumerate(packed.instance.crew):
        kept = []
        for _ in range(70):
            place = crew.base if kept else crew.start_airport
            after = rng.randrange(packed.instance.horizon.end) if place == crew.base else rng.randrange(3000)
            legs = sorted(kept + random_trip(rng, packed, who, place, after))
            lines["count"][who], lines["legs"][who, : len(legs)] = len(legs), legs
            # Most refusals are alike, and the checker is slow.
            if evaluate_line(packed.problem, lines, who) == REFUSED and rng.random() < 0.7:
                continue
            broken = judged(packed, lines, who)[1]
            kept = kept if broken else legs
            note(seen, broken)
        lines["count"][who], lines["legs"][who, : len(kept)] = len(kept), kept
        add_shifts(packed, lines, who, seen)
    return packed, lines


def add_shifts(packed, lines, who, seen):
    """Each of those open to the member in turn, keeping those that stay legal."""
    crew = packed.instance.crew[who]
    for activity, shift in packed.shifts.open_to(crew).items():
        held = shifts_of(lines[who])
        set_shifts(lines[who], [*held, shift])
        if expired_by(packed.instance, crew, activity.end, [("rank", crew.rank)]):
            assert evaluate_line(packed.problem, lines, who) == REFUSED
        elif activity not in crew.activities:
            broken = judged(packed, lines, who)[1]
            note(seen, broken or {"a legal shift"})
            held = held if broken else shifts_of(lines[who])
        set_shifts(lines[who], held)


def grow_after_a_history(seed, seen, earlier, lines):
    """The history is that roster, cut off at a random day."""
    cut = earlier.instance.horizon.at(random.Random(seed).randrange(5, earlier.instance.horizon.days))
    rows = [
        r._replace(end=r.end if r.flight_id or r.activity in WORK_KINDS else min(r.end, cut))
        for r in unpack(earlier, lines)
        if r.start < cut
    ]
    grow_lines(seed, seen, lambda packed: replace(packed, instance=with_history(packed.instance, rows, cut)))


def try_duties(seed, seen):
    """With the monthly rules off, a line of one duty stands or falls by the duty's own."""
    rng = random.Random(seed)
    made = random_instance(seed // 4, days=3, flights_a_day=200, crew=1)
    figures = {"max_span": None, "days_off": None, "max_landings": 3, "extra_landing": seed < 4}
    figures |= {"max_duty_block": 200} if seed % 3 == 0 else {}
    packed, lines = pack(replace(made, open_end=True), RULE_SETS[seed % 4], **figures), new_records(Line, 1)
    for _ in range(400):
        place, after, legs = made.crew[0].start_airport, rng.randrange(2000), []
        for _ in range(rng.randrange(1, 7)):
            onward = next_departures(packed, place, after, 4)
            if onward:
                number = min(rng.sample(onward, min(2, len(onward))), key=lambda n: packed.flights[n].block)
                legs.append(number * SEATS + rng.choice([0, 1, 1, 1, 1, 1, 1, 1, 2]))
                place, after = (
                    packed.flights[number].destination,
                    packed.flights[number].arrival + rng.choice([10, 30, 130]),
                )
        lines["count"][0], lines["legs"][0, : len(legs)] = len(legs), legs
        is_refused, broken = judged(packed, lines, 0)
        own = broken - {
            "legal, perhaps, but never offered",
            "ends_away",
            "days_off",
            "max_block_quarter",
            "max_block_year",
        }
        assert is_refused == bool(own - {"early_hours_in_a_row", "late_finish"})
        note(seen, own if is_refused else broken)


def try_routines(seed, seen, past=()):
    """A trip on most days, early or late, around one given day off. Random flights seldom fall into such a rhythm."""
    rng = random.Random(seed)
    clocks = ("04:00", "09:00", "12:00", "20:00")
    trips = {(day, clock): round_trip(day, clock) for day in range(10) for clock in clocks}
    day_off = (Activity(at(4, "06:00"), at(5, "06:00"), "off"),) * (seed % 3 > 0)
    crew = member(activities=day_off, hours_year=786 * (seed % 6 == 5))
    made = instance([each for trip in trips.values() for each in trip], [crew], days=10)
    made = with_history(made, past, 0) if past else made
    packed = pack(
        made, days_off=None, max_span=None, max_landings=None if seed % 6 else 1, max_single_days_off=seed % 2
    )
    for _ in range(30):
        days = [day for day in range(10) if rng.random() < 0.75 and not (day_off and day == 4)]
        flights = [each for day in days for each in trips[day, rng.choice([*clocks, *clocks[:1] * 4 * (not day_off)])]]
        if len(flights) > 2 and rng.random() < 0.3:
            last_before_day_off = max(1, sum(each.departure < at(4) for each in flights) - 1)
            skipped = rng.choice([rng.randrange(1, len(flights) - 1), last_before_day_off])
            del flights[skipped : skipped + rng.choice([1, 2, 2])]
        note(seen, judged(packed, lines_of(packed, flights), 0)[1])


def try_totals(seed, seen, past=()):
    """One limit at a time, over the end of a quarter, with trips that cross midnight at every stage."""
    rng = random.Random(seed)
    limit = TOTALS[seed % len(TOTALS)]
    trips = {(day, clock): round_trip(day, clock) for day in range(16) for clock in ("21:15", "22:20", "23:30")}
    made = instance([each for trip in trips.values() for each in trip], days=16, first=date(2021, 3, 24))
    made = with_history(made, past, 0) if past else made
    figures = {"days_off": None, "max_span": None, "early_hours": False, limit: rng.randrange(500, 800, 10)}
    packed = pack(made, split_at_midnight=rng.random() < 0.8, **figures)
    for _ in range(15):
        days = sorted(rng.sample(range(16), rng.randrange(2, 13)))
        flights = [each for day in days for each in trips[day, rng.choice(["21:15", "22:20", "23:30"])]]
        note(seen, judged(packed, lines_of(packed, flights), 0)[1])


def try_early_work(seed, seen, past=()):
    """Days that start early, in the morning or late, or ride home early; some on another clock than the base's."""
    rng = random.Random(seed)
    clocks = ("04:00", "04:00", "04:00", "06:45", "11:00", "11:00")
    trips = {(day, clock): round_trip(day, clock) for day in range(12) for clock in clocks}
    zones = {code: Airport(timezone=rng.choice([None, None, "Etc/GMT+1", "Etc/GMT-2"])) for code in "AB"}
    made = instance([each for trip in trips.values() for each in trip], days=12, airports=zones)
    made = with_history(made, past, 0) if past else made
    figures = {"days_off": None, "max_span": None, "max_single_days_off": None, "early_reset": seed % 5 > 0}
    packed = pack(made, ("rbac117b", "lei13475")[seed % 4 == 0], **figures)
    for _ in range(25):
        flights, ridden, is_away = [], [], False
        for day in [day for day in range(rng.choice([4, 8, 12])) if rng.random() < 0.8]:
            out, back = trips[day, rng.choice(clocks)]
            today = [back] if is_away else [out] if rng.random() < 0.2 else [out, back]
            flights += today
            ridden += today if rng.random() < (0.7 if is_away else 0.05) else []
            is_away = today[-1] is out
        lines = lines_of(packed, flights)
        lines["legs"][0, : len(flights)] -= np.array([each in ridden for each in flights], int)
        note(seen, judged(packed, lines, 0)[1])


def try_own_limits(seed, seen, past=()):
    """One at a time, over a month's end, on trips of one day or more."""
    rng = random.Random(seed)
    clocks = ("04:00", "09:00", "15:00", "21:30")
    trips = {(day, clock): round_trip(day, clock, ground=30 + 10 * (day % 4)) for day in range(12) for clock in clocks}
    name = list(OWN_LIMITS)[seed % len(OWN_LIMITS)]
    own = {"max_hours_month": rng.choice(OWN_LIMITS[name])} if name == "max_hours_month" else {}
    given = rng.choice([(), (), (Activity(at(10), at(11), rng.choice(["off", "vacation"])),)])
    crew = member(start_airport=rng.choice("AAB"), activities=given, **own)
    flights = [each for trip in trips.values() for each in trip]
    made = instance(flights, [crew], days=12, first=date(2021, 3, 25), open_end=True)
    made = with_history(made, past, 0) if past else made
    figures = {"days_off": None, "max_span": None, "early_hours": False, "max_single_days_off": rng.choice([None, 2])}
    packed = pack(made, **figures, **({} if own else {name: rng.choice(OWN_LIMITS[name])}))
    for _ in range(12):
        flights, is_away, density = [], made.crew[0].start_airport == "B", rng.choice([0.4, 0.7])
        for day in [day for day in range(12) if rng.random() < density and not (given and day == 10)]:
            out, back = trips[day, rng.choice(clocks)]
            flights += [back] if is_away else [out] if rng.random() < 0.4 else [out, back]
            is_away = flights[-1] is out
        note(seen, judged(packed, lines_of(packed, flights), 0)[1])


def try_ground_days(seed, seen, past=()):
    """Days of ground activities in several rows, some of them a day apart, among trips at all hours."""
    rng = random.Random(seed)
    clocks = ("04:00", "07:00", "11:00", "21:30")
    trips = {(day, clock): round_trip(day, clock) for day in range(12) for clock in clocks}
    given = []
    for day in rng.sample([0, 2, 4, 7, 9], 2):
        start = at(day, rng.choice(["00:00", "05:00", "08:00", "11:00"]))
        for kind in rng.choices(["training", "meeting", "standby", "reserve"], k=rng.choice([1, 2, 2])):
            given.append(Activity(start, start + rng.choice([180, 360]), kind))
            start = given[-1].end + rng.choice([0, 60, 180])
    made = instance(
        [each for trip in trips.values() for each in trip], [member(activities=tuple(sorted(given)))], days=12
    )
    made = with_history(made, past, 0) if past else made
    figures = rng.choice([{}, {"rest_buffer": 200}, {"max_work_7_days": 1200}, {"max_single_days_off": None}])
    packed = pack(made, RULE_SETS[1 + seed % 2], *PAY * (seed % 3 == 0), reserve_length=None, **figures)
    for _ in range(15):
        days = [day for day in (1, 3, 5, 6, 8, 10, 11) if rng.random() < 0.3]
        broken = judged(packed, lines_of(packed, [each for day in days for each in trips[day, rng.choice(clocks)]]), 0)[
            1
        ]
        note(seen, broken or {"legal, with joined ground work" if len(given) > 2 else "legal"})


def try_edges(seed, seen, past=()):
    """Barely enough days off, around a vacation, a given day off and a month's end."""
    rng = random.Random(seed)
    trips = {(day, clock): round_trip(day, clock) for day in range(14) for clock in ("07:00", "12:00", "19:00")}
    away, free = rng.sample([1, 5, 9], 2)
    given = [Activity(at(away), at(away + 2, rng.choice(["00:00", "00:00", "09:00"])), "vacation")]
    given += [Activity(at(free, "06:00"), at(free + 1, rng.choice(["00:00", "12:00"])), "off")] * rng.randrange(2)
    flights = [each for trip in trips.values() for each in trip]
    made = instance(flights, [member(activities=tuple(sorted(given)))], 14, date(2021, 3, rng.choice([1, 19, 22])))
    packed = pack(with_history(made, past, 0) if past else made, days_off=rng.choice([14, 18, 22]))
    for _ in range(15):
        days = [day for day in (0, 3, 4, 8, 12) if rng.random() < 0.4]
        lines = lines_of(packed, [each for day in days for each in trips[day, rng.choice(["07:00", "12:00", "19:00"])]])
        broken = judged(packed, lines, 0)[1]
        is_later = (packed.problem.works["off_anchor"][: len(days) + 1] != NO_LIMIT).any()
        note(seen, broken or {"legal by a later start" if is_later else "legal"})


def try_classes(seed, seen, past=()):
    """One limit at a time, lower for jets, on days that are mostly turboprop."""
    rng = random.Random(seed)
    limit = CLASS_LIMITS[seed % len(CLASS_LIMITS)]
    days = [day for day in range(40) if rng.random() < 0.6]
    trips = {
        day: [
            replace(each, fleet="JET" if rng.random() < 0.05 else "ATR")
            for clock in rng.choice([["21:15"], ["23:30"], ["10:00", "13:00"]])
            for each in round_trip(day, clock)
        ]
        for day in days
    }
    flights = [
        *round_trip(41, fleet="JET", seats={"first_officer": 1}),
        *(each for trip in trips.values() for each in trip),
    ]
    crew = member(fleets=frozenset(rng.choice([[], ["ATR"]])), hours_year=rng.choice([0, 2]), hours_365_days=seed % 2)
    made = instance(flights, [crew], days=42, first=date(2020, 12, 20), fleet_classes={"ATR": "turboprop"})
    made = with_history(made, past, 0) if past else made
    by_class = "{jet:2,turboprop:4}" if limit == "max_landings" else "{jet:8h20,turboprop:18h20}"
    figures = {"days_off": None, "max_span": None, "early_hours": False, "weekend_latest_start": None}
    figures |= {"undefined_day": False}
    packed = pack(made, "lei13475", f"rules.{limit}={by_class}", rolling_year=seed % 3 == 0, **figures)
    for _ in range(10):
        flights = [each for day in sorted(rng.sample(days, rng.randrange(2, 13))) for each in trips[day]]
        note(seen, judged(packed, lines_of(packed, flights), 0)[1])


def try_seats(seed, seen):
    """Two who are kept apart, on one round trip."""
    rng = random.Random(seed)
    flights = round_trip(0, seats={"captain": rng.choice([1, 2])})
    packed = pack(instance(flights, [member("a"), member("b")], conflicts=(("a", "b"),) * rng.randrange(2)))
    lines = lines_of(packed, flights, flights)
    lines["legs"][1, :2] -= [rng.randrange(2), rng.randrange(2)]  # to a deadhead
    broken = {found.rule for found in verdict_on_lines(packed, lines).violations}
    annealing = new_annealing_state(packed.problem, new_stream(seed), new_weighing(packed.problem, 0))
    annealing.lines[:] = lines
    index_lines(packed.problem, annealing)
    make_legal(packed.problem, lines, home_lines(packed), annealing.trials)
    is_mended = not np.array_equal(lines["legs"], annealing.lines["legs"])
    assert "conflict" not in {found.rule for found in verdict_on_lines(packed, lines).violations}
    assert (annealing.empty.min() < 0, is_mended) == ("over_covered" in broken, "conflict" in broken)
    note(seen, broken)


def try_shifts(seed, seen, past=()):
    """An idle member gets all of these shifts just if the checker would allow them."""
    rng = random.Random(seed)
    kind, minutes = rng.choice(["standby", "standby", "reserve"]), rng.choice([240, 240, 240, 400, 730])
    days = list(range(rng.choice([1, 3]), 29, 3))[: rng.choice([1, 2, 3, 7, 8, 9])]
    shifts = [Activity(at(day, "11:00"), at(day, "11:00") + minutes, kind) for day in days]
    on_call = tuple(Shift(*astuple(shift), "A", "captain", 1) for shift in shifts)
    made = instance(round_trip(0), days=29, first=date(2021, 3, 3), on_call=on_call)
    made = with_history(made, past, 0) if past else made
    packed = pack(made, ("lei7183", "lei13475")[seed % 2], days_off=None, weekend_latest_start=None)
    wanted = Timeline(made, packed.rules, replace(made.crew[0], activities=tuple(shifts)), ())
    lines = new_records(Line, 1)
    broken = {found.rule for found in member_violations(wanted, ON_CALL_RULES)}
    with suppress(InputError):
        refuse_illegal_shifts(packed)
        staff_open_shifts(packed.problem, lines, Timer(None))
    assert (lines["shift_count"][0] < len(shifts)) == bool(broken)
    note(seen, broken)


def as_published(packed, lines):
    """A re-plan whose initial roster has these very legs, so that leave may find the member wherever they lead."""
    packed.problem.initial[0, INITIAL] = lines[0]
    return lines


def try_leave(seed, seen, past=()):
    """Trips of one day or more, around a leave at any hour, which may touch a day off or the horizon's edge."""
    rng = random.Random(seed)
    clocks = ("04:00", "09:00", "15:00", "21:30")
    trips = {(day, clock): round_trip(day, clock) for day in range(12) for clock in clocks}
    start = at(rng.choice([-1, 0, 3, 4, 5, 10]), rng.choice(["00:00", "08:00", "17:00"]))
    leave = Activity(start, start + rng.choice([300, 1440, 2000, 4320]), "leave")
    beside = [Activity(leave.end, leave.end + 1440, "off"), Activity(leave.start - 1500, leave.start, "vacation")]
    given = tuple(sorted([leave, *(each for each in beside if rng.random() < 0.2 and each.start > 0)]))
    crew = member(start_airport=rng.choice("AAB"), activities=given, requests=(Request(4), Request(6)))
    made = instance([each for trip in trips.values() for each in trip], [crew], days=12, open_end=seed % 3 == 0)
    made = with_leave_taken(with_history(made, past, 0) if past else made, [])
    figures = rng.choice([{}, {}, {"max_layover": 1500}, {"max_trip": 3000}, {"max_nights_away_month": 2}])
    packed = replace(pack(made, RULE_SETS[seed % 3], *PAY * (seed % 2), **figures), replan=Replan(()))
    for _ in range(15):
        flights, is_away = [], made.crew[0].start_airport == "B"
        for day in [day for day in range(12) if rng.random() < 0.45]:
            out, back = trips[day, rng.choice(clocks)]
            is_away &= not (flights[-1].arrival if flights else 0) < leave.start < back.departure or rng.random() < 0.1
            if not out.departure < leave.end + 30 or not leave.start < back.arrival + 30 or rng.random() < 0.2:
                flights += [back] if is_away else [out] if rng.random() < 0.4 else [out, back]
                is_away = flights[-1] is out
        broken = judged(packed, as_published(packed, lines_of(packed, flights)), 0)[1]
        is_away = any(a.destination == "B" and b.origin == "A" for a, b in pairwise(flights))
        note(seen, broken or {"taken home by leave" if is_away else "legal"})


def try_call_outs(seed, seen, past=()):
    """Duties of all lengths that report in a standby or reserve, at its ends or just outside it; and trips around."""
    rng = random.Random(seed)
    kind = rng.choice(["standby", "reserve"])
    start = at(3, rng.choice(["00:30", "04:00", "06:30", "11:00", "19:00"]))
    shift = Activity(start, start + (rng.choice([360, 720]) if kind == "standby" else rng.choice([180, 360])), kind)
    reports = (shift.start - 10, shift.start, shift.start + 100, shift.end - 20, shift.end, shift.end + 10)
    clocks = {divmod(report + 30, 1440) for report in reports}
    called = [round_trip(d, f"0:{c}", m, number=f"{m}") for d, c in sorted(clocks) for m in (45, 130, 200, 230)]
    called = [[replace(each, id=f"{each.id}+{trip[0].block}@{trip[0].departure}") for each in trip] for trip in called]
    around = {
        (day, clock): round_trip(day, clock) for day in (0, 1, 2, 4, 5, 6) for clock in ("04:00", "07:00", "13:00")
    }
    is_given = seed % 3 > 0
    on_call = () if is_given else (Shift(*astuple(shift), "A", "captain", 1),)
    flights = [each for trip in (*called, *around.values()) for each in trip]
    made = instance(flights, [member(activities=(shift,) * is_given)], days=9, on_call=on_call)
    made = with_history(made, past, 0) if past else made
    figures = rng.choice([{}, {}, {"max_work_7_days": 1300}, {"duty_buffer": 60, "rest_buffer": 60}])
    if seed % 2 == 0:  # a refused line always breaks these
        figures |= {"days_off": None, "max_span": None, "undefined_day": False}
    packed = replace(pack(made, RULE_SETS[seed % 4 % 3 or 2], *PAY * (seed % 5 < 3), **figures), replan=Replan(()))
    for _ in range(20):
        days = [day for day in (0, 1, 2, 4, 5, 6) if rng.random() < 0.3]
        others = [each for day in days for each in around[day, rng.choice(["04:00", "07:00", "13:00"])]]
        lines = lines_of(packed, rng.choice(called) + others)
        set_shifts(lines[0], [0] * (not is_given))
        note(seen, judged(packed, as_published(packed, lines), 0)[1] or {f"called out of {kind}"})


def try_long_haul(seed, seen, history=None):
    """Lines grown duty by duty across the zones, after layovers of every length; in a re-plan, with call-outs too."""
    rng = random.Random(seed)
    pay = (*PAY, "pay.ground_time=0.5", "pay.simulator=1", "pay.weekly_rest=0.2") * (seed % 3 > 0)
    figures = rng.choice([{}, {}, {"duty_buffer": 30, "rest_buffer": 60}, {"max_span": None}])
    rules = ("rbac117b", "rbac117b", "lei13475", "rbac117b", "lei7183")[seed % 5]
    made = replace(world(seed), open_end=True)
    made = with_history(made, *history) if history else made
    packed = pack(made, rules, *pay, days_off=None, undefined_day=False, max_single_days_off=None, **figures)
    packed = replace(packed, replan=Replan(())) if seed % 4 == 0 else packed
    lines = new_records(Line, len(made.crew))
    for who, crew in enumerate(made.crew):
        kept = []
        for _ in range(60):
            legs = kept[: rng.choice([len(kept)] * 9 + [max(0, len(kept) - 2)])]
            for _ in range(rng.choice([1, 2, 2])):
                last = packed.flights[legs[-1] // SEATS] if legs else None
                place, after = (last.destination, last.arrival) if last else (crew.start_airport, 0)
                if onward := next_departures(packed, place, after + rng.choice(WAITS), 3):
                    legs = [*legs, rng.choice(onward) * SEATS + packed.seats[crew.rank] * (rng.random() < 0.85)]
            set_legs(lines[who], legs)
            broken = judged(packed, lines, who)[1] - {"max_span"}
            kept = kept if broken else legs
            note(seen, broken)
            scratch = packed.problem.scratch
            seen["legal while unacclimatised"] += not broken and not scratch["body"]["is_acclimatised"]
        set_legs(lines[who], kept)
    return packed, lines


def try_long_haul_after_a_history(seed, seen, earlier, lines):
    cut = at(random.Random(seed).randrange(2, 9))
    rows = [row for row in unpack(earlier, lines) if row.flight_id and row.start < cut]
    try_long_haul(seed, seen, (rows, cut))


def test_the_search_agrees_with_the_checker_on_the_price_of_changes(seeds):
    taken = 0
    for seed in seeds(20):
        rng = random.Random(seed)
        first, lines = grow_lines(seed, Counter())
        packed = replace(first, replan=Replan(unpack(first, lines)))
        for who, crew in enumerate(packed.instance.crew):
            trips = [trip.tolist() for trip in cut_into_trips(packed.problem, who, legs_of(lines[who]))]
            for _ in range(40):
                added = random_trip(rng, packed, who, crew.base, rng.randrange(packed.instance.horizon.end))
                set_legs(lines[who], sorted(added + [leg for trip in trips if rng.random() < 0.7 for leg in trip]))
                if is_legal(packed.problem, lines, who) and lines[who]["terms"][CHANGE_COST]:
                    timeline = Timeline(packed.instance, packed.rules, crew, tuple(member_rows(packed, lines, who)))
                    change = change_of(packed.replan.rows_of(crew.id), timeline, 0)
                    assert lines[who]["terms"][CHANGE_COST] == cost_of_changes([change], packed.costs)
                    taken += len(change.days_off_taken)
    assert taken > len(seeds(20))


def test_after_a_delay_the_search_overlooks_no_more_than_the_frozen_rows_break(seeds):
    excused = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        first, lines = grow_lines(seed, Counter())
        rows = unpack(first, lines)
        flown = [row for row in rows if row.activity == "flight"]
        late = {row.flight_id: rng.choice([60, 300, 600]) for row in rng.sample(flown, len(flown) // 5)}
        frozen_until = rng.randrange(first.instance.horizon.end)
        flights = [
            replace(each, arrival=each.arrival + late.get(each.id, 0) * (each.departure < frozen_until))
            for each in first.instance.flights
        ]
        made = replace(first.instance, flights=tuple(flights))
        rows = tuple(r._replace(end=made.flight_by_id[r.flight_id].arrival) if r.flight_id else r for r in rows)
        packed = packed_replan(made, first.rules, first.costs, Replan(rows, frozen_until))
        home, faults = home_lines_and_faults(packed)
        lines = starting_lines(packed.problem, home)
        for who, crew in enumerate(made.crew):
            kept = legs_of(lines[who]).tolist()
            for _ in range(30 * (crew.id not in {fault.crew for fault in faults})):
                if is_legal(packed.problem, lines, who):
                    timeline = Timeline(made, packed.rules, crew, tuple(member_rows(packed, lines, who)))
                    assert avoidable_violations(timeline, frozen_until) == []
                    excused += bool(member_violations(timeline))
                    kept = legs_of(lines[who]).tolist()
                after = rng.randrange(frozen_until, made.horizon.end)
                set_legs(lines[who], sorted(kept + random_trip(rng, packed, who, crew.base, after)))
    assert excused > len(seeds(40))


def test_the_search_agrees_with_the_checker_on_every_rule(seeds):
    seen, after_history, mixed = Counter(), Counter(), Counter()
    for seed in seeds(110):
        grown = grow_lines(seed, seen)
        if seed % 3 == 1:
            grow_after_a_history(seed, after_history, *grown)
    for seed in seeds(20):
        try_duties(seed, seen)
    for seed in seeds(90):
        try_routines(seed, seen)
    for seed in seeds(30):
        try_routines(seed, after_history, flies(round_trip(-2, "06:30")) + off(at(-2, "22:00"), 0))
    for seed in seeds(70):
        try_totals(seed, seen)
        try_totals(seed, after_history, flies(round_trip(-3) + round_trip(-1, "22:00")))
    for seed in seeds(150):
        try_early_work(seed, seen)
    for seed in seeds(60):
        days = random.Random(seed).sample(range(-6, 0), 3)
        try_early_work(seed, after_history, flies([each for day in sorted(days) for each in round_trip(day, "04:00")]))
    for seed in seeds(135):
        try_own_limits(seed, seen)
        try_own_limits(seed, after_history, flies(round_trip(-4, "04:00") + round_trip(-2)[: 1 + seed % 2]))
    for seed in seeds(80):
        try_edges(seed, seen)
        try_edges(seed, after_history, flies(round_trip(-3)) + off(at(-2, "14:00"), 0))
        try_ground_days(seed, seen)
        try_ground_days(seed, after_history, off(at(-1, "20:00"), at(-1, "23:00"), activity="training"))
    for seed in seeds(50):
        try_classes(seed, mixed, flies(round_trip(-3)) * (seed % 4 == 0))
    for seed in range(40):
        try_seats(seed, seen)
    for seed in range(80):
        try_shifts(seed, seen)
        try_shifts(seed, after_history, off(at(-2, "11:00"), at(-2, "15:00"), activity="standby"))
    for seed in seeds(120):
        try_leave(seed, seen)
        try_leave(seed, after_history, flies(round_trip(-3)[: 1 + seed % 2]))
    for seed in range(100):
        try_call_outs(seed, seen)
    for seed in seeds(30):
        try_call_outs(seed, after_history, flies(round_trip(-1, "04:00")))
    for seed in seeds(100):
        try_long_haul_after_a_history(seed, after_history, *try_long_haul(seed, seen))
    assert seen["legal while unacclimatised"] and after_history["unacclimatised_duties"]
    assert seen["taken home by leave"] and seen["called out of standby"] and seen["called out of reserve"]
    assert seen["legal, with joined ground work"] and after_history["legal, with joined ground work"]
    assert seen["legal by a later start"] and after_history["legal by a later start"]
    assert seen["a legal shift"] > len(seeds(110))
    assert after_history["max_standby_7_days"] and after_history["max_standby_month"]
    assert [name for name in RULE_NAMES if not seen[name]] == []
    assert [rule.name for rule in early_rules.RULES + company_rules.RULES if not after_history[rule.name]] == []
    assert [name for name in (*CLASS_LIMITS, "legal") if not mixed[name]] == []
    assert seen["legal"] > 10 * len(seeds(110))
    assert (
        after_history["legal"] > 2 * len(seeds(110)) and after_history["max_span"] and after_history["single_day_off"]
    )
