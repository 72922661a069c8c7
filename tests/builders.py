"""Small instances and rosters, written in days and clock times."""

import random
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np

from crewsched.checker.roster.view import RosterView
from crewsched.checker.verdict import judge
from crewsched.config.reading import read_config
from crewsched.instances.reading import instance_in, read_files
from crewsched.kernel.data.layout import SEATS, Line
from crewsched.kernel.data.lines import unflatten
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import unpack
from crewsched.model.horizon import DAY, HOUR, Horizon
from crewsched.model.instance import (
    FREE_KINDS,
    ON_CALL_KINDS,
    WORK_KINDS,
    Activity,
    Airport,
    Expiry,
    Flight,
    Instance,
    Leg,
    Member,
    Shift,
)
from crewsched.model.requests import BY_THE_DAY, REQUEST_KINDS, WITH_A_TIME, WITH_AN_AIRPORT, Request
from crewsched.model.roster import Assignment
from crewsched.model.rules import MixedRules
from crewsched.model.timer import Timer
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import IslandSpec
from crewsched.search.measures import objectives_of

THURSDAY = date(2021, 4, 1)
RULE_SETS = ("lei7183", "lei13475", "rbac117b", "gerad")
PAY = ("pay=cct", "pay.guarantee=600", "pay.meal.first_officer=80")  # with a guarantee that small instances pass
HOSTILE_NAMES = ("</script><script>alert(1)</script>", "=1+1", "../x", "<img src=x onerror=alert(1)>")


def at(day, clock="00:00"):
    hours, minutes = clock.split(":")
    return day * DAY + int(hours) * HOUR + int(minutes)


def flight(route, day, clock, minutes=60, name=None, seats=None, **more):
    """`route` is two letters, one for each airport."""
    name = name or f"{route}{day}@{clock}"
    start = at(day, clock)
    seats = {"captain": 1} if seats is None else seats
    return Flight(name, more.pop("number", name), route[0], start, route[1], start + minutes, seats, **more)


def round_trip(day, clock="10:00", minutes=60, ground=30, **more):
    """From A to B and back."""
    out = flight("AB", day, clock, minutes, **more)
    back = out.arrival + ground
    return [out, flight("BA", back // DAY, f"{back % DAY // HOUR}:{back % HOUR}", minutes, **more)]


def member(name="ana", base="A", start_airport=None, **more):
    return Member(name, base, start_airport or base, **more)


def instance(flights, crew=None, days=7, first=THURSDAY, timezone="UTC", **more):
    horizon = Horizon(first, first + timedelta(days - 1), timezone)
    flights = tuple(sorted(flights, key=lambda each: each.departure))
    return Instance("test", horizon, flights, tuple(crew or [member()]), **more)


@cache
def read_stored_instance(path):
    return instance_in(read_files(path, is_stored=True))


def config(*overrides):
    return read_config(overrides)


def pack(problem, rules="lei13475", *overrides, **figures):
    chosen = config(f"rules={rules}", *overrides)
    law = chosen.rules(problem)
    if isinstance(law, MixedRules):  # a figure given here is for every class
        figures |= {"class_limits": {name: each for name, each in law.class_limits.items() if name not in figures}}
    return Packed(problem, law.model_copy(update=figures), chosen.costs(problem))


def rules_for(settings, aircraft_class="jet"):
    return settings.rules(instance(round_trip(0), aircraft_class=aircraft_class))


def flies(flights, name="ana", activity="flight", seat=""):
    return [Assignment(name, activity, f.departure, f.arrival, f.origin, f.destination, f.id, seat) for f in flights]


def off(start, end, name="ana", activity="off"):
    return [Assignment(name, activity, start, end)]


def view_of(packed, rows):
    return RosterView(packed.instance, packed.rules, packed.costs, tuple(rows))


def verdict_on(packed, rows):
    return judge(view_of(packed, rows))


def found(rule, flights, rows=(), rules="lei13475", figures=None, who=None, ridden=(), **more):
    packed = pack(instance([*flights, *ridden], [who or member()], **more), rules, **(figures or {}))
    verdict = verdict_on(packed, [*flies(flights), *flies(ridden, activity="deadhead"), *rows])
    return [violation for violation in verdict.violations if violation.rule == rule]


def verdict_on_lines(packed, lines):
    lines = lines if lines.dtype == Line.dtype else unflatten(lines, len(packed.instance.crew))
    return verdict_on(packed, unpack(packed, lines))


def lines_of(packed, *flown):
    """One list of flights for each member, all operated in the member's own rank."""
    lines = new_records(Line, len(packed.instance.crew))
    for line, each, flights in zip(lines, packed.instance.crew, flown):
        legs = sorted(packed.flights.index(f) * SEATS + packed.seats[each.rank] for f in flights)
        line["count"], line["legs"][: len(legs)] = len(legs), legs
    return lines


def cost_search(packed):
    """One island of the hybrid, with no bound and no alternatives."""
    algorithm = config().settings().algorithm
    setup = replace(prepare(packed, home_lines(packed), algorithm), relaxation=None)
    return HybridSearch(setup, algorithm, IslandSpec(0, 1, "E3", "CA-UP", 1, seeks_alternatives=False), 1)


def generation_of(search, lines, members=None, weights=None):
    """With these lines for a mother, and these members for every neighbourhood."""
    assert evaluate_roster(search.problem, lines)
    search.context.aim(lines, search.context.weights.floor if weights is None else weights)
    neighbourhood = np.arange(len(lines)) if members is None else np.array(members)
    objectives = objectives_of(search.problem, lines)
    return Generation(search.context, lines, objectives, lambda *_: neighbourhood, Timer(None))


def child_of(search, name, lines, members=None):
    generation = generation_of(search, lines, members)
    search.operators[name].breed(generation)
    return generation.child


def idle_rides_in(timeline):
    """The round rides and the trips from home without an operated leg, told without the kernels."""
    trips, rides = [], 0
    for duty in timeline.duties:
        trips += [[]] if timeline.is_home(duty.origin) or not trips else []
        trips[-1].append(duty)
        left = set()
        for leg in (leg for leg in duty.legs if not leg.is_past):
            left = set() if leg.operated else left | {leg.flight.origin}
            rides += leg.flight.destination in left
    return rides + sum(timeline.is_home(trip[0].origin) and not any(duty.landings for duty in trip) for trip in trips)


def flights_in(packed, line):
    return [packed.flights[leg // SEATS] for leg in line["legs"][: line["count"]]]


def with_history(problem, rows, shift):
    """The instance with these rows, whose times are `shift` minutes earlier, as its history."""
    crew = []
    for each in problem.crew:
        own = [row._replace(start=row.start - shift, end=row.end - shift) for row in rows if row.crew == each.id]
        legs = tuple(
            Leg(
                Flight(r.flight_id, r.flight_id, r.origin, r.start, r.destination, r.end, {}),
                r.activity == "flight",
                True,
            )
            for r in own
            if r.flight_id
        )
        past = tuple(Activity(r.start, r.end, r.activity) for r in own if r.activity in (*FREE_KINDS, *WORK_KINDS))
        place = legs[-1].flight.destination if legs else each.start_airport
        crew.append(replace(each, past_legs=legs, past_activities=past, start_airport=place))
    return replace(problem, crew=tuple(crew), has_history=True)


def random_instance(seed, days=None, flights_a_day=14, crew=6):
    """A small airline with every feature of the model, over month ends and changes of the clock."""
    rng = random.Random(seed)
    first = rng.choice([date(2021, 4, 1), date(2017, 10, 1), date(2018, 2, 3), date(2020, 12, 20), date(2021, 3, 24)])
    days = days or rng.choice([9, 16, 31, 40])
    horizon = Horizon(first, first + timedelta(days - 1), "America/Sao_Paulo")
    flights = []
    for number in range(flights_a_day * (days + 1)):
        origin, destination = rng.sample("AABBCD", 2)
        start = rng.randrange(0, horizon.end + DAY, 15)
        seats = rng.choice([{"captain": 1, "first_officer": 1}] * 4 + [{"captain": 1, "first_officer": 2}, {}])
        flights.append(
            Flight(
                f"F{number}",
                f"N{rng.randrange(3)}",
                origin,
                start,
                destination,
                start + rng.choice([30, 45, 60, 120, 210, 300]),
                seats if start < horizon.end else {},
                rng.choice(["", "T1", "T2"]),
                rng.choice(["", "", "", "JET"]),
            )
        )
    airports = {
        "B": Airport(brief=rng.choice([None, 60]), min_connection=rng.choice([0, 45]), overnight_cost=320),
        "D": Airport(restricted=True, timezone=rng.choice([None, "Europe/Lisbon", "America/Manaus"])),
    }
    members = tuple(_random_member(rng, number, horizon) for number in range(crew))
    airports = _with_clocks_and_cities(rng, airports)
    flights = [replace(each, international="D" in (each.origin, each.destination)) for each in flights]
    members = tuple(replace(each, hours_365_days=rng.choice([0, 0, 0, 880])) for each in members)
    conflicts = (("M0", "M1"),) if crew > 1 else ()
    made = instance(flights, members, open_end=rng.random() < 0.5, airports=airports, conflicts=conflicts)
    made = replace(made, horizon=horizon, aircraft_class=rng.choice(["jet", "turboprop"]))
    crew = tuple(_with_own_limits(rng, each, horizon) for each in members)
    made = replace(made, crew=crew, fleet_classes=rng.choice([{}, {"JET": "jet"}]))
    flights = tuple(replace(each, deadhead_only=not each.seats and rng.random() < 0.5) for each in made.flights)
    holidays = frozenset([horizon.date(rng.randrange(days))])
    base_holidays = {rng.choice("AB"): frozenset([horizon.date(rng.randrange(days))])}
    return _with_every_request(replace(made, flights=flights, holidays=holidays, base_holidays=base_holidays), seed)


def _with_every_request(made, seed):
    """Some reach past either end of the horizon. A third of the instances have estimated tails too."""
    rng = random.Random(f"requests {seed}")

    def request(kind):
        length = rng.choice([1, 2, 5, 9])
        figure = rng.randrange(0, DAY + 1, 30) if kind in WITH_A_TIME else rng.randint(1, min(length, 3))
        figure *= kind in (*WITH_A_TIME, "off_in_a_row")
        day = (
            rng.randrange(-2, made.horizon.days)
            if kind in BY_THE_DAY
            else rng.randrange(made.horizon.days - length + 1)
        )
        return Request(day, rng.choice([1, 3]), kind, length, figure, rng.choice("ABCD") * (kind in WITH_AN_AIRPORT))

    kinds = REQUEST_KINDS if made.horizon.days >= 9 else BY_THE_DAY
    crew = (
        replace(each, requests=(*each.requests, *map(request, rng.sample(kinds, 3))), priority=rng.choice([1, 1, 2]))
        for each in made.crew
    )
    flights = (replace(each, has_estimated_aircraft=seed % 3 == 0 and each.aircraft == "T2") for each in made.flights)
    return replace(made, crew=tuple(crew), flights=tuple(flights))


def with_shifts(made, seed=0):
    """Standby and reserve on some days, for each base and rank."""
    rng = random.Random(seed)
    shifts = []
    for base, rank in sorted({(each.base, each.rank) for each in made.crew}):
        for day in rng.sample(range(made.horizon.days), made.horizon.days // 3):
            start = made.horizon.at(day, rng.choice([4, 11, 21]) * HOUR)
            shifts.append(Shift(start, start + 5 * HOUR, rng.choice(ON_CALL_KINDS), base, rank, rng.choice([1, 1, 2])))
    return replace(made, on_call=tuple(shifts))


def _with_own_limits(rng, crew, horizon):
    what = rng.choice([("medical",), ("fleet", "JET"), ("airport", "D"), ("rank", crew.rank)])
    expiries = (Expiry(rng.randrange(horizon.days // 2, horizon.days), *what),) * (rng.random() < 0.3)
    return replace(crew, expiries=expiries, max_hours_month=rng.choice([None, None, None, 20.5]))


def _with_clocks_and_cities(rng, airports):
    """A and B are the bases. C may be a second airport of either's city, or of D's."""
    plain = {"A": Airport(), "C": Airport()}
    b = replace(airports["B"], timezone=rng.choice([None, "America/Manaus", "America/Rio_Branco", "America/Noronha"]))
    airports = plain | airports | {"B": b}
    if twin := rng.choice([None, None, "A", "B", "D"]):
        airports[twin] = replace(airports[twin], city="TWIN")
        airports["C"] = Airport(city="TWIN", timezone=airports[twin].timezone, overnight_cost=rng.choice([None, 90]))
    return airports


def _random_member(rng, number, horizon):
    activities = []
    for day in rng.sample(range(3, horizon.days, 5), rng.randrange(min(3, 1 + horizon.days // 9))):
        kind = rng.choice(["off", "off", "vacation", "training", "standby", "reserve"])
        if kind in ("off", "vacation"):
            activities.append(Activity(horizon.at(day), horizon.at(day + rng.choice([1, 2, 3])), kind))
        else:
            start = horizon.at(day, rng.choice([4, 9, 14]) * HOUR)
            activities.append(Activity(start, start + 5 * HOUR, kind))
    base = rng.choice("AAB")
    return Member(
        f"M{number}",
        base,
        rng.choice([base] * 4 + ["C"]),
        rank=("captain", "first_officer")[number % 2],
        also_ranks=frozenset(rng.choice([[], ["first_officer"]])),
        fleets=frozenset(rng.choice([[], [], ["PROP"]])),
        airports=frozenset(rng.choice([["D"], ["D"], []])),
        hours_quarter=rng.choice([0, 0, 215.5]),
        hours_year=rng.choice([0, 0, 780]),
        activities=tuple(sorted(activities)),
        requests=tuple(Request(rng.randrange(horizon.days), rng.choice([1, 2.5])) for _ in range(2)),
    )
