"""Every legal roster of a tiny instance, by the checker alone: the standard that proofs are held to."""

import math
import random
from dataclasses import replace

from crewsched.checker.objectives.member_cost import member_cost
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules import duty_rules
from crewsched.checker.rules.member_rules import member_violations
from crewsched.checker.rules.seat_rules import missing_qualification
from crewsched.model.instance import Airport, Expiry
from crewsched.model.roster import leg_row

from builders import RULE_SETS, at, flies, flight, instance, member, off, pack, with_history

# No later leg can mend these.
HOPELESS = (duty_rules.continuity, duty_rules.min_connection, duty_rules.max_connection)
OWN_LIMITS = (
    {"duty_buffer": 40, "connection_buffer": 5},
    {"rest_buffer": 60},
    {"max_layover": 760},
    {"max_trip": 1500},
    {"max_nights_away_month": 1, "max_early_duties_month": 0},
)


def tiny_case(seed):
    """Long flights near the edges of the duty table and the night; flights outside the horizon; duties left open."""
    rng = random.Random(seed)
    days = rng.choice([1, 2, 3])
    has_history = rng.random() < 0.3
    minute = rng.choice(
        [15, 45] if has_history else [-150, -1000, at(0, "05:00"), at(0, "19:00"), *[at(0, "15:30")] * 3]
    )
    place = "B" if has_history else "A"
    flights = []
    for number in range(6):
        destination = rng.choice([code for code in "AABC" if code != place])
        minutes = rng.choice([30, 430, 490, 490, 530] if number % 2 else [30, 30, 30, 110, 490])
        seats = rng.choice([{"captain": 1}] * 5 + [{"captain": 2}, {}]) if 0 <= minute < at(days) else {}
        flights.append(
            flight(place + destination, 0, f"0:{minute}", minutes, f"F{number}", seats, fleet=rng.choice("XXXY"))
        )
        place = destination if rng.random() < 0.85 else rng.choice("ABC")
        minute += minutes + rng.choice([-20, 30, 30, 30, 200, 800, 800, 3400])
    crew = [
        member(fleets=frozenset(rng.choice(["", "X"]))),
        member("bia", rng.choice("AB"), rng.choice("AAB"), fleets=frozenset("X")),
    ]
    airports = {"B": Airport(brief=rng.choice([None, None, 120])), "C": Airport(restricted=rng.random() < 0.2)}
    airports["B"] = replace(airports["B"], timezone=rng.choice([None, None, "Etc/GMT+2", "Etc/GMT-1"]))
    if twin := rng.choice([None, None, "A", "B"]):
        airports |= {code: replace(airports.get(code, Airport()), city="TWIN") for code in (twin, "C")}
    flights = [replace(each, international=rng.random() < 0.2) for each in flights]
    made = instance(flights, crew, days=days, open_end=rng.random() < 0.5, airports=airports)
    if has_history:
        made = with_history(made, flies([flight("AB", -1, "23:00", 40)]), 0)
    # Without the rules on how many days are off, it is best to declare all free time.
    figures = {"days_off": None, "max_single_days_off": None, "max_span": rng.choice([1800, 4000, 8640, 8640, None])}
    figures |= rng.choice([{}, {}, {}, {"max_duty_all_night": 420}, {"max_landings": 1}])
    rules = rng.choice([*RULE_SETS, "rbac117b"])
    figures |= rng.choice([{}, {}, rng.choice(OWN_LIMITS)])
    own = rng.choice([{}, {}, {"max_hours_month": 8.5}, {"expiries": (Expiry(0, "medical"),)}])
    made = replace(made, crew=(replace(made.crew[0], **own), made.crew[1]))
    overrides = ()
    if rng.random() < 0.3:
        made = replace(made, fleet_classes={"X": "turboprop"})
        overrides = "rules.max_landings={jet:1,turboprop:2}", "rules.max_block_month.jet=500"
    if rng.random() < 0.4:
        flights = tuple(replace(each, deadhead_only=not each.seats and rng.random() < 0.5) for each in made.flights)
        made = replace(made, flights=flights, pay="cct", holidays=frozenset([made.horizon.date(rng.randrange(2))]))
    return pack(made, rules, *overrides, **figures)


def legal_lines(packed, crew):
    """The least cost of each set of flights that this member can legally operate."""
    cheapest = {}
    stack = [((), -math.inf, crew.start_airport)]
    while stack:
        rows, landed, place = stack.pop()
        timeline = Timeline(packed.instance, packed.rules, crew, rows)
        if member_violations(timeline, HOPELESS):
            continue
        if not member_violations(replace(timeline, rows=(*rows, *_free_time(timeline)))):
            operated = tuple(row.flight_id for row in rows if row.activity == "flight")
            cheapest[operated] = min(cheapest.get(operated, math.inf), member_cost(timeline, packed.costs))
        for each in packed.instance.flights:
            if packed.instance.in_one_city(each.origin, place) and each.departure >= landed:
                may_operate = each.seats and not missing_qualification(packed.instance, crew, each, "captain")
                for seat in (None, "captain") if may_operate else (None,):
                    stack.append(((*rows, leg_row(crew.id, each, seat)), each.arrival, each.destination))
    return cheapest


def legal_rosters(packed):
    """The least cost of each way to fill seats, as the ids of their flights. Empty if some member has no legal line."""
    costs = {(): 0.0}
    for crew in packed.instance.crew:
        before = costs
        costs = {}
        for operated, own in legal_lines(packed, crew).items():
            for taken, cost in before.items():
                if all(taken.count(name) < packed.instance.flight_by_id[name].seats["captain"] for name in operated):
                    key = tuple(sorted(taken + operated))
                    costs[key] = min(costs.get(key, math.inf), cost + own)
    return costs


def _free_time(timeline):
    crew = timeline.member
    works = timeline.works
    rests = replace(timeline, is_buffered=True).rests
    places = [crew.start_airport, *(crew.start_airport if work.is_past else work.destination for work in works)]
    starts = [0, *(max(0, work.end + rest) for work, rest in zip(works, rests))]
    ends = [*(timeline.sets_out(work, place) for work, place in zip(works, places)), timeline.horizon.end]
    for place, start, end in zip(places, starts, ends):
        if timeline.is_home(place) and start < min(end, timeline.horizon.end):
            yield from off(start, min(end, timeline.horizon.end), crew.id)
