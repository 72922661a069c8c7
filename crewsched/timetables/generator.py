"""An invented airline of any size: hubs and spokes, aircraft on daily rotations, and crew to match."""

import math
import random
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise, product
from typing import Annotated

from pydantic import BeforeValidator, Field

from crewsched.instances.head import Seats, as_complement
from crewsched.instances.holidays import with_holidays
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY, HOUR, SATURDAY, Horizon
from crewsched.model.instance import (
    DEFAULT_PAY,
    MAX_CREW,
    MAX_DAYS,
    MAX_FLIGHTS,
    MAX_RANKS,
    Activity,
    Flight,
    Instance,
    Member,
)
from crewsched.model.requests import Request

# These sizes are roughly those of a Brazilian domestic network.
AIRCRAFT_PER_HUB = 14
MOST_HUBS = 12
SPOKES_PER_HUB = 11
COUNTRY_KM = 1800
REGION_KM = 900
KM_PER_MINUTE = 12
TAXI_MINUTES = 35
FLIGHTS_PER_MEMBER_DAY = 1.1
LAST_LANDING = 23 * HOUR + 30


class Size(ConfigModel):
    flights: Annotated[int, Field(ge=2, le=MAX_FLIGHTS)]
    start: date
    days: Annotated[int, Field(ge=1, le=MAX_DAYS)]
    seed: Annotated[int, Field(ge=0)]
    complement: Annotated[dict[str, Seats], BeforeValidator(as_complement), Field(max_length=MAX_RANKS)]


@dataclass(frozen=True)
class _Place:
    code: str
    position: tuple[float, float]


def generate(size: Size) -> Instance:
    complement = {rank: count for rank, count in size.complement.items() if count}
    if not complement:
        raise InputError("complement has no seat: write it as complement='{captain: 1, attendant: 4}'")
    rng = random.Random(size.seed)
    horizon = Horizon(size.start, size.start + timedelta(size.days - 1), "America/Sao_Paulo")
    hubs = min(MOST_HUBS, math.ceil(size.flights / size.days / 5 / AIRCRAFT_PER_HUB))
    regions = dict(_region(rng, number) for number in range(hubs))
    flights: list[Flight] = []
    homes: dict[str, str] = {}  # each aircraft's hub
    while len(flights) < size.flights:
        tail = f"PR-{len(homes):03}"
        hub = list(regions)[len(homes) % hubs]
        homes[tail] = hub.code
        flights += _month_of(rng, _rotation(rng, regions, hub), tail, len(homes), horizon)
    flights = sorted(flights[: size.flights], key=lambda flight: (flight.departure, flight.id))
    crew = _crew(rng, flights, homes, horizon, complement)
    if len(crew) > MAX_CREW:
        raise InputError(
            f"it would take {len(crew):,} crew, and the limit is {MAX_CREW:,}: lower flights or raise days"
        )
    crewed = tuple(replace(flight, seats=complement) for flight in flights)
    name = f"generated-{size.flights}-{size.seed}"
    instance = Instance(name, horizon, crewed, crew, open_end=True, pay=DEFAULT_PAY, starts_rested=True)
    return with_holidays(instance, {}, [])


def _region(rng: random.Random, number: int) -> tuple[_Place, list[_Place]]:
    x = rng.uniform(0, COUNTRY_KM)
    y = rng.uniform(0, COUNTRY_KM)
    spokes = []
    for spoke in range(SPOKES_PER_HUB):
        angle = rng.uniform(0, math.tau)
        distance = rng.uniform(0.2, 1) * REGION_KM
        spokes.append(
            _Place(f"S{number:02}{spoke:02}", (x + distance * math.cos(angle), y + distance * math.sin(angle)))
        )
    return _Place(f"HUB{number:02}", (x, y)), spokes


def _block(origin: _Place, destination: _Place) -> int:
    return 5 * round((TAXI_MINUTES + math.dist(origin.position, destination.position) / KM_PER_MINUTE) / 5)


def _rotation(rng: random.Random, regions: dict[_Place, list[_Place]], hub: _Place) -> list[tuple[_Place, _Place, int]]:
    """One aircraft's day, out of its hub and back, with the departure times. It sleeps at the hub or at a spoke."""

    def somewhere() -> _Place:
        others = [other for other in regions if other != hub]
        if others and rng.random() < 0.3:
            return rng.choice(others)
        return rng.choices(regions[hub], [1 / (rank + 2) for rank in range(SPOKES_PER_HUB)])[0]

    sleeps_at = somewhere() if rng.random() < 0.45 else hub
    stops = [hub, somewhere(), hub] if sleeps_at == hub else [sleeps_at, hub, sleeps_at]
    first = 5 * rng.randrange(5 * 12 + 6, 9 * 12)
    turns = [5 * rng.randrange(7, 20) for _ in range(20)]

    def timed(route: list[_Place]) -> list[tuple[_Place, _Place, int]]:
        legs = []
        clock = first
        for (origin, destination), turn in zip(pairwise(route), turns):
            legs.append((origin, destination, clock))
            clock += _block(origin, destination) + turn
        return legs

    while True:
        at_hub = stops.index(hub) + 1
        longer = [*stops[:at_hub], somewhere(), hub, *stops[at_hub:]]
        origin, destination, departure = timed(longer)[-1]
        if departure + _block(origin, destination) > LAST_LANDING:
            return timed(stops)
        stops = longer


def _month_of(
    rng: random.Random, rotation: list[tuple[_Place, _Place, int]], tail: str, series: int, horizon: Horizon
) -> list[Flight]:
    """On Saturdays and Sundays the aircraft leaves out one return trip."""
    returns = [leg for leg in range(len(rotation) - 1) if rotation[leg][0] == rotation[leg + 1][1]]
    dropped = {weekday: rng.choice(returns) for weekday in (SATURDAY, SATURDAY + 1)}
    flights = []
    for day in range(horizon.days):
        skip = dropped.get(horizon.date(day).weekday(), -2)
        for leg, (origin, destination, clock) in enumerate(rotation):
            if leg not in (skip, skip + 1):
                number = f"XX{20 * series + leg:04}"
                departure = horizon.at(day, clock)
                name = f"{number}-{horizon.date(day):%m%d}"
                arrival = departure + _block(origin, destination)
                flights.append(Flight(name, number, origin.code, departure, destination.code, arrival, {}, tail))
    return flights


def _crew(
    rng: random.Random, flights: list[Flight], homes: dict[str, str], horizon: Horizon, complement: dict[str, int]
) -> tuple[Member, ...]:
    """A team begins wherever an aircraft does."""
    first_legs = {flight.aircraft: flight for flight in reversed(flights) if flight.departure < DAY}
    crew: list[Member] = []
    loads = sorted(Counter(homes[flight.aircraft] for flight in flights).items())
    for (rank, seats), (base, count) in product(complement.items(), loads):
        away = [leg.origin for tail, leg in first_legs.items() if homes[tail] == base and leg.destination == base]
        for number in range(seats * math.ceil(count / horizon.days / FLIGHTS_PER_MEMBER_DAY)):
            start = away[number // seats] if number // seats < len(away) else base
            crew.append(_with_plans(rng, Member(f"C{len(crew) + 1:04}", base, start, rank), horizon))
    return tuple(crew)


def _with_plans(rng: random.Random, member: Member, horizon: Horizon) -> Member:
    requests = tuple(Request(day) for day in sorted(rng.sample(range(horizon.days), horizon.days // 15)))
    if horizon.days < 21:
        return replace(member, requests=requests)
    day = rng.randrange(7, horizon.days - 10)
    plans: list[tuple[Activity, ...]] = [
        (),
        (Activity(horizon.at(day), horizon.at(day + 10), "vacation"),),
        (Activity(horizon.at(day), horizon.at(day + 2), "off"),),
        (Activity(horizon.at(day, 9 * HOUR), horizon.at(day, 17 * HOUR), "training"),),
    ]
    return replace(member, activities=rng.choices(plans, [0.5, 0.08, 0.2, 0.22])[0], requests=requests)
