"""Seeded instances at the edges of what the input allows, as the tables and settings that a user would give."""

import random
from datetime import date, datetime, time, timedelta
from itertools import pairwise

RULE_SETS = ("lei13475", "lei13475", "rbac117b", "rbac117b-company", "lei7183", "gerad")
ZONES = ("America/Sao_Paulo", "America/Sao_Paulo", "America/Manaus", "Europe/Lisbon", "Asia/Tokyo")
RANKS = ("captain", "first_officer", "attendant")
FIRST_DAYS = (date(2027, 3, 1), date(2027, 3, 27), date(2027, 12, 31), date(2018, 2, 16), date(2027, 1, 31))
ODD_RULES = (
    ["rules.max_span=null"],
    ["rules.max_span=1500"],
    ["rules.max_trip=600"],
    ["rules.max_layover=800"],
    ["rules.max_connection=1400"],
    ["rules.max_duty=null", "rules.max_landings=null", "rules.max_connection=1400"],
    ["rules.days_off=null", "rules.max_single_days_off=null"],
    ["rules.rest_buffer=120", "rules.duty_buffer=30"],
    ["rules.brief=600", "rules.debrief=240"],
)
MOST_FLIGHTS = 150


def odd_case(seed):
    """The arguments of `from_tables`, and those of `solve`."""
    rng = random.Random(seed)
    first = rng.choice(FIRST_DAYS)
    days = rng.choice([1, 1, 2, 3, 7, 7, 14, 31, 62])
    clock = _Clock(first)
    flights = _flights(rng, clock, days)
    airports = sorted({row[end] for row in flights for end in ("origin", "destination")})
    ranks = RANKS[: rng.randint(1, 3)]
    crew = _crew(rng, airports, ranks)
    tables = {
        "flights": flights,
        "crew": crew,
        "airports": [_airport(rng, code) for code in airports],
        "activities": [row for each in crew for row in _activities(rng, clock, days, each["crew"])],
        "requests": [{"crew": each["crew"], "date": str(first + timedelta(rng.randrange(days)))} for each in crew],
        "conflicts": [{"crew": a["crew"], "other": b["crew"]} for a, b in pairwise(crew) if rng.random() < 0.2],
        "on_call": [_shift(rng, clock, days, rng.choice(crew)) for _ in range(rng.choice([0, 0, 3, 40]))],
        "history": _history(rng, clock, airports, crew) if rng.random() < 0.4 else [],
    }
    settings = {
        "start": first,
        "end": first + timedelta(days - 1),
        "timezone": rng.choice(ZONES[:4]),
        "open_end": rng.random() < 0.4,
        "complement": {rank: rng.choice([1, 1, 2]) for rank in ranks},
    }
    is_thesis = rng.random() < 0.25
    overrides = [
        *(["algorithm=thesis", "algorithm.population=4"] if is_thesis else rng.choice([[], ["pay=cct"]])),
        *(rng.choice(ODD_RULES) if rng.random() < 0.4 else []),
        f"islands.count={rng.choice([1, 1, 2])}",
    ]
    _add_long_haul(random.Random(-seed), tables, settings)
    given = {name: rows for name, rows in tables.items() if rows}
    return given | settings, {"rules": rng.choice(RULE_SETS), "seed": seed, "overrides": overrides}


def _add_long_haul(rng, tables, settings):
    if rng.random() < 0.5:
        settings["rest_class"] = {"A": 1, "B": rng.choice([2, 3, "none"])}
        for row in tables["flights"]:
            is_long = datetime.fromisoformat(row["arrival"]) - datetime.fromisoformat(row["departure"]) > timedelta(
                hours=7
            )
            crew_type = rng.choice(["relief", "composite"]) if is_long or rng.random() < 0.05 else "simple"
            row |= {"international": int(rng.random() < 0.95), "crew_type": crew_type}
        for row in tables["airports"]:
            row["meal"] = rng.choice([None, 0, 150])


class _Clock:
    def __init__(self, first):
        self.midnight = datetime.combine(first, time())

    def __call__(self, minutes):
        """With an offset, so that no time is missing or ambiguous where the clock changes."""
        return f"{self.midnight + timedelta(minutes=minutes):%Y-%m-%d %H:%M}-03:00"


def _flights(rng, clock, days):
    codes = [f"Q{number}Q" for number in range(rng.randint(2, 5))]
    blocks = rng.choice([[30], [45, 60, 120], [45, 60, 120], [60, 480, 900, 1400]])
    grounds = rng.choice([[30], [40, 60, 200, 800], [40, 40, 60, 900], [60, 1500, 4000]])
    rows = []
    for tail in range(rng.randint(1, 3)):
        place = codes[0]
        minute = rng.choice([120, 400, 900]) - 1440 * (tail > 0 and rng.random() < 0.3)
        end = 1440 * (days + rng.choice([0, 0, 1, 9]))
        while minute < end:
            destination = rng.choice([code for code in (*codes, codes[0]) if code != place])
            arrival = minute + rng.choice(blocks)
            route = {"origin": place, "departure": clock(minute), "destination": destination, "arrival": clock(arrival)}
            extras = {"aircraft": f"T{tail}", "fleet": "AB"[tail % 2], "deadhead_only": int(rng.random() < 0.05)}
            rows.append({"id": f"F{len(rows)}", "flight": str(len(rows) % 7), **route, **extras})
            place = destination
            minute = arrival + rng.choice(grounds)
    return rows[: rng.choice([1, 2, *[MOST_FLIGHTS] * 6])]


def _airport(rng, code):
    return {
        "airport": code,
        "timezone": rng.choice(ZONES),
        "brief": rng.choice([None] * 6 + [0, 120, 1440]),
        "overnight_cost": rng.choice([None, None, 0, 900]),
        "restricted": int(rng.random() < 0.05),
    }


def _crew(rng, airports, ranks):
    """Some ranks may have nobody."""
    return [
        {
            "crew": f"M{number}",
            "base": rng.choice(airports[:2]),
            "rank": rng.choice(ranks),
            "also_ranks": rng.choice(["", "", "", ranks[-1]]),
            "fleets": rng.choice(["", "", "A"]),
            "start_airport": rng.choice(["", "", "", rng.choice(airports)]),
        }
        for number in range(rng.choice([1, 2, 6, 12]))
    ]


def _activities(rng, clock, days, name):
    for day in rng.sample(range(-1, days + 4), rng.choice([0, 0, 1, 3])):
        kind = rng.choice(["off", "vacation", "leave", "training", "training", "standby", "reserve"])
        is_free = kind in ("off", "vacation", "leave")
        start = 1440 * day + (0 if is_free else rng.choice([180, 540, 1320]))
        end = start + (rng.choice([20, 1440, 4320, 40000]) if is_free else 300)
        yield {"crew": name, "kind": kind, "start": clock(start), "end": clock(end)}


def _shift(rng, clock, days, like):
    start = 1440 * rng.randrange(days) + rng.choice([240, 720, 1200])
    kind = rng.choice(["standby", "reserve"])
    times = {"start": clock(start), "end": clock(start + 240)}
    return {"base": like["base"], "rank": like["rank"], "kind": kind, **times, "count": rng.choice([1, 1, 5])}


def _history(rng, clock, airports, crew):
    """With no flight ids."""
    rows = []
    for each in crew:
        place = each["base"]
        for day in sorted(rng.sample(range(-6, 0), rng.choice([0, 1, 2, 2, 4]))):
            destination = rng.choice([code for code in airports if code != place])
            destination = destination if place == each["base"] else each["base"]
            start = 1440 * day + rng.choice([240, 600, 1200])
            route = {"origin": place, "destination": destination, "start": clock(start), "end": clock(start + 60)}
            rows.append({"crew": each["crew"], "activity": "flight", **route})
            place = destination
    return rows
