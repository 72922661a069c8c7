"""Seeded airlines with long flights: added crews of every kind, and layovers on both sides of each threshold."""

import random
from dataclasses import replace
from datetime import date

from crewsched.model.crew_types import with_added_seats
from crewsched.model.instance import Activity, Airport, Flight

from builders import at, flies, flight, instance, member, pack, with_history

ZONES = {
    "A": "America/Sao_Paulo",
    "B": "America/Manaus",
    "L": "Europe/Lisbon",
    "M": "Europe/Madrid",
    "N": "America/New_York",
    "X": "America/Los_Angeles",
    "K": "Asia/Kolkata",
}
FLEETS = {"ONE": 1, "TWO": 2, "THREE": 3, "NONE": None}
WAITS = (40, 800, 900, 1000, 1300, 1500, 1900, 2300, 2800, 3700)


def airports(rng, codes=ZONES):
    return {code: Airport(timezone=ZONES[code], meal=rng.choice([None, None, 147.2, 60])) for code in codes}


def long_flight(rng, name, origin, departure, destination):
    is_domestic = {origin, destination} <= set("AB")
    minutes = rng.choice([60, 200, 430] if is_domestic else [380, 430, 470, 560, 620, 680, 780])
    usual = "simple" if minutes < 450 else "composite" if minutes < 700 else "relief"
    crew_type = rng.choice([usual] * 6 + ["simple", "composite"])
    fleet = rng.choice(["ONE"] * 6 + [*FLEETS])
    route = origin, departure, destination, departure + minutes
    return Flight(name, name, *route, {"captain": 1}, fleet=fleet, international=not is_domestic, crew_type=crew_type)


def world(seed, days=16):
    """Several flights a day among all of ZONES, in a month in which the clocks may change."""
    rng = random.Random(seed)
    codes = "AAAB" + "".join(rng.sample("LLMNXK", 2))
    flights = []
    for number in range(22 * (days + 1)):
        origin = rng.choice(codes)
        destination = rng.choice([code for code in codes if code != origin])
        made = long_flight(rng, f"F{number}", origin, rng.randrange(0, at(days + 1), 15), destination)
        seats = with_added_seats({"captain": 1, "attendant": 2}, made.crew_type)
        flights.append(replace(made, seats=seats if made.departure < at(days) else {}))
    crew = [
        member(f"M{number}", rng.choice("AAB"), rank=rank, activities=_ground_work(rng, days))
        for number, rank in enumerate(["captain", "attendant"])
    ]
    crew[0] = replace(crew[0], start_airport=rng.choice([crew[0].base] * 3 + [codes[-1]]))
    first = rng.choice([date(2026, 7, 1), date(2027, 3, 20), date(2026, 10, 20)])
    more = {"rest_classes": FLEETS, "wide_bodies": frozenset(rng.choice([[], ["ONE"]])), "airports": airports(rng)}
    return instance(flights, crew, days, first, ZONES["A"], open_end=rng.random() < 0.5, **more)


def _ground_work(rng, days):
    starts = (at(day, rng.choice(["06:30", "09:00", "21:00"])) for day in sorted(rng.sample(range(4, days), 2)))
    kinds = ["training", "training", "standby", "reserve"]
    return tuple(Activity(start, start + 300, rng.choice(kinds)) for start in starts if rng.random() < 0.5)


def tiny_long_haul(seed):
    """A few flights in a chain, for exhaustive search. A domestic duty may follow a long flight, on its clock."""
    rng = random.Random(seed)
    far = rng.choice("LLMXN")
    has_history = rng.random() < 0.25
    place = far if has_history else "A"
    begins = place
    minute = rng.randrange(0, at(1), 30)
    flights = []
    for number in range(6):
        destination = rng.choice({"A": f"{far}{far}B", "B": "A"}.get(place, "A"))
        made = long_flight(rng, f"F{number}", place, minute, destination)
        flights.append(replace(made, seats=with_added_seats(made.seats, made.crew_type)))
        place = destination if rng.random() < 0.85 else place
        minute = made.arrival + rng.choice(WAITS)
    crew = [
        member(start_airport=rng.choice([begins, begins, far])),
        member("bia", rng.choice("AAB"), rank=rng.choice(["captain", "attendant"]), also_ranks=frozenset(["captain"])),
    ]
    days = flights[-1].arrival // at(1) + 2
    more = {"rest_classes": FLEETS, "airports": airports(rng, f"AB{far}"), "pay": rng.choice([None, "cct"])}
    made = instance(flights, crew, days, date(2026, 7, 1), ZONES["A"], open_end=rng.random() < 0.6, **more)
    if has_history:
        made = with_history(made, flies([flight(f"A{far}", rng.choice([-1, -3]), "08:00", 500)]), 0)
    overrides = rng.choice([(), ("pay.ground_time=0.5", "pay.weekly_rest=0.2")]) if made.pay else ()
    figures = {"days_off": None, "max_single_days_off": None, "max_span": rng.choice([8640, 8640, 6000])}
    return pack(made, rng.choice(["rbac117b"] * 3 + ["lei13475", "lei7183"]), *overrides, **figures)


def dawn_flights(out, layover, gaps, crew=None, clocks=("04:00", "06:00"), history=()):
    """A flight `out` to L and one back, and then flights at dawn that are too long for any clock but L's.

    `layover` and `gaps` are in days. L is four zones from A and B, and N is halfway.
    """
    added = {"international": True, "crew_type": "composite"}
    day = 1 + layover
    flights = [flight(out, 0, "14:00", 500, **added), flight("LA", day, clocks[0], 500, **added)]
    for number, gap in enumerate(gaps):
        day += gap
        flights.append(flight(["AB", "BA"][number % 2], day, clocks[1], 500))
    zones = {"A": "UTC", "B": "UTC", "N": "Etc/GMT-2", "L": "Etc/GMT-4"}
    places = {code: Airport(timezone=zone) for code, zone in zones.items()}
    crew = crew or [member(start_airport=out[0])]
    made = instance(flights, crew, day + 3, airports=places, rest_classes={"": 1}, open_end=True)
    made = with_history(made, flies(history), 0) if history else made
    return pack(
        made, "rbac117b", days_off=None, max_single_days_off=None, max_span=None, early_hours=False, early_duties=False
    )


def tiny_dawn_flights(seed):
    """`dawn_flights` at random. A member may come by L's clock in each way that there is."""
    rng = random.Random(seed)
    out = rng.choice(["AL", "NL"])
    crew = [member(start_airport=rng.choice([out[0], out[0], "L"])), member("bia", start_airport=rng.choice("AL"))]
    gaps = [rng.choice([1, 1, 2]) for _ in range(3)]
    clocks = rng.choice(["01:00", "04:00", "14:00"]), rng.choice(["04:00", "06:00", "07:00"])
    return dawn_flights(out, rng.choice([0, 1, 2, 3]), gaps, crew[: rng.choice([1, 2])], clocks)
