"""What is to be rostered: flights, crew and what is already fixed for them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from crewsched.model.carried import Carried
from crewsched.model.crew_types import CREW_TYPES, SIMPLE, without_added_seats
from crewsched.model.dialect import PLAIN, Dialect
from crewsched.model.horizon import Horizon
from crewsched.model.requests import Request

AIRCRAFT_CLASSES = ("jet", "turboprop", "piston")
USUAL_RANKS = ("captain", "first_officer", "attendant")
ABSENCES = ("vacation", "leave")  # their days are left out when a monthly entitlement is prorated
FREE_KINDS = ("off", *ABSENCES)
ON_CALL_KINDS = ("standby", "reserve")
WORK_KINDS = ("training", "meeting", "medical", *ON_CALL_KINDS)
KINDS_IN_PORTUGUESE = {
    "off": "folga",
    "vacation": "férias",
    "training": "treinamento",
    "meeting": "reunião",
    "medical": "exame",
    "standby": "sobreaviso",
    "reserve": "reserva",
    "leave": "licença",
}

PILOT_RANKS = ("captain", "first_officer")
OTHER_FLEETS = "default"  # in a map by fleet
DEFAULT_PAY = "cct"  # the pay set of the instances that crewsched makes
DOCUMENTS = ("licence", "medical")  # a member operates nothing once one of these has expired

MAX_DAYS = 62
MAX_RANKS = 7
MAX_FLIGHTS = 100_000
MAX_SEATS = 600_000
MAX_CREW = 10_000


@dataclass(frozen=True, slots=True)
class Flight:
    id: str
    number: str
    origin: str
    departure: int
    destination: str
    arrival: int
    seats: Mapping[str, int]  # by rank, with those that `crew_type` adds; empty for a flight that needs no crew
    aircraft: str = ""
    fleet: str = ""
    international: bool = False
    deadhead_only: bool = False  # another airline's flight, so a deadhead on it needs a ticket
    crew_type: str = SIMPLE
    has_estimated_aircraft: bool = False

    @property
    def block(self) -> int:
        return self.arrival - self.departure

    @property
    def simple_seats(self) -> Mapping[str, int]:
        return without_added_seats(self.seats, self.crew_type)

    @property
    def route(self) -> frozenset[str]:
        """The same both ways."""
        return frozenset((self.origin, self.destination))

    def shares_aircraft(self, other: "Flight") -> bool:
        """By their tails or, if either has none, by their numbers."""
        return self.aircraft == other.aircraft if self.aircraft and other.aircraft else self.number == other.number

    def surely_shares_aircraft(self, other: "Flight") -> bool:
        """As far as the rules go: an estimate must not make a short connection legal."""
        is_in_doubt = self.has_estimated_aircraft or other.has_estimated_aircraft
        return self.shares_aircraft(other) and (not is_in_doubt or self.number == other.number)


@dataclass(frozen=True, slots=True, order=True)
class Activity:
    """A pre-assigned activity. Every kind but leave takes place at the member's base."""

    start: int
    end: int
    kind: str


@dataclass(frozen=True, slots=True)
class Shift:
    """Standby or reserve, for the solver to staff."""

    start: int
    end: int
    kind: str
    base: str
    rank: str
    count: int

    @property
    def activity(self) -> Activity:
        return Activity(self.start, self.end, self.kind)


@dataclass(frozen=True, slots=True, order=True)
class Expiry:
    day: int  # the last day on which the document or qualification is valid
    kind: str  # one of DOCUMENTS, or fleet, airport or rank
    name: str = ""  # of that fleet, airport or rank

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".rstrip()


@dataclass(frozen=True, slots=True)
class SetAside:
    """A member who is left out of the run, because their given facts allow no legal roster."""

    crew: str
    cause: str
    cause_in_portuguese: str = ""

    def __str__(self) -> str:
        return f"{self.crew} is set aside. {self.cause}"


class Leg(NamedTuple):
    flight: Flight
    operated: bool
    is_past: bool = False


@dataclass(frozen=True, slots=True)
class Member:
    id: str
    base: str
    start_airport: str
    rank: str = "captain"
    also_ranks: frozenset[str] = frozenset()
    fleets: frozenset[str] = frozenset()  # empty: all
    airports: frozenset[str] = frozenset()  # the restricted airports that the member is qualified for
    hours_quarter: float = 0.0
    hours_year: float = 0.0
    activities: tuple[Activity, ...] = ()
    requests: tuple[Request, ...] = ()
    past_legs: tuple[Leg, ...] = ()  # from the history, after which the member is at `start_airport`
    past_activities: tuple[Activity, ...] = ()
    is_estimate: bool = False
    hours_365_days: float = 0.0
    max_hours_month: float | None = None  # a part-time member's cap on block hours
    expiries: tuple[Expiry, ...] = ()
    later_activities: tuple[Activity, ...] = ()  # too far past the horizon to be judged; the roster must allow for them
    name: str = ""  # shown beside the id
    priority: float = 1.0  # multiplies the weights of the member's requests

    @property
    def leaves(self) -> list[Activity]:
        """The member's leaves in time order, including the history's."""
        return sorted({each for each in (*self.past_activities, *self.activities) if each.kind == "leave"})


@dataclass(frozen=True, slots=True)
class Airport:
    restricted: bool = False
    overnight_cost: float | None = None
    brief: int | None = None
    min_connection: int = 0
    timezone: str | None = None
    city: str = ""  # shared by the airports that crew may change between
    meal: float | None = None  # the per diem there, in reais


_PLAIN_AIRPORT = Airport()


@dataclass(frozen=True, repr=False)
class Instance:
    """A timetable and a crew list. Get one from `crewsched.load` or `crewsched.from_tables`."""

    name: str
    horizon: Horizon
    flights: tuple[Flight, ...]  # by departure
    crew: tuple[Member, ...]
    aircraft_class: str = "jet"  # of the fleets that `fleet_classes` does not name
    open_end: bool = False
    airports: Mapping[str, Airport] = field(default_factory=dict)
    conflicts: tuple[tuple[str, str], ...] = ()
    on_call: tuple[Shift, ...] = ()
    has_history: bool = False
    notes: tuple[str, ...] = ()  # for the user: defaults taken while reading the input, and warnings
    fleet_classes: Mapping[str, str] = field(default_factory=dict)
    set_aside: tuple[SetAside, ...] = ()  # members left out of `crew`
    pay: str | Mapping[str, Any] | None = None  # a bundled pay set's name, or what an airline's own file holds
    holidays: frozenset[date] = frozenset()  # of every base
    base_holidays: Mapping[str, frozenset[date]] = field(default_factory=dict)  # by base: its further holidays
    rules: str | Mapping[str, Any] | None = None  # a bundled rule set's name, or a set's figures with its `name`
    starts_rested: bool = False  # `history: none`: the planner vouches that there is no history to give
    rest_classes: Mapping[str, int | None] = field(default_factory=dict)  # by fleet, and OTHER_FLEETS for the rest
    wide_bodies: frozenset[str] = frozenset()  # the fleets whose crew have the higher floor of pay
    dialect: Dialect = field(default=PLAIN, compare=False)  # also used to read the instance's rosters
    carried: Carried = field(default_factory=Carried, compare=False)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.flights)} flights, {len(self.crew)} crew, {self.horizon.days} days>"

    @cached_property
    def flight_by_id(self) -> Mapping[str, Flight]:
        return {flight.id: flight for flight in self.flights}

    @cached_property
    def shifts_of(self) -> Mapping[tuple[str, str, Activity], list[Shift]]:
        """The on-call shifts, by base, rank and the activity that they become in a member's roster."""
        shifts: dict[tuple[str, str, Activity], list[Shift]] = {}
        for shift in self.on_call:
            shifts.setdefault((shift.base, shift.rank, shift.activity), []).append(shift)
        return shifts

    @cached_property
    def member_by_id(self) -> Mapping[str, Member]:
        return {member.id: member for member in self.crew}

    @cached_property
    def ranks(self) -> tuple[str, ...]:
        wanted = {rank for flight in self.flights for rank in flight.seats}
        return tuple(sorted(wanted | {member.rank for member in self.crew}))

    @cached_property
    def complement(self) -> Mapping[str, int]:
        """The seats of the simple crew that most flights have."""
        kinds = Counter(tuple(flight.simple_seats.items()) for flight in self.flights if flight.seats)
        return dict(kinds.most_common(1)[0][0]) if kinds else {}

    @cached_property
    def lead_rank(self) -> str:
        """The rank that the others follow: captain, or else the first rank of the complement."""
        has_captains = any("captain" in flight.seats for flight in self.flights)
        return "captain" if has_captains else next(iter(self.complement), "captain")

    @cached_property
    def seats(self) -> int:
        return sum(sum(flight.seats.values()) for flight in self.flights)

    @cached_property
    def international_routes(self) -> frozenset[frozenset[str]]:
        return frozenset(each.route for each in self.flights if each.international)

    @cached_property
    def added_crew_routes(self) -> Mapping[frozenset[str], str]:
        """The routes on which some flight has an added crew, each with the largest such crew."""
        added = (each for each in self.flights if each.crew_type != SIMPLE)
        return {each.route: each.crew_type for each in sorted(added, key=lambda each: CREW_TYPES.index(each.crew_type))}

    @cached_property
    def aircraft_classes(self) -> frozenset[str]:
        """The classes of aircraft of the flights that need crew."""
        return frozenset(map(self.class_of, self.fleets)) or frozenset([self.aircraft_class])

    @cached_property
    def fleets(self) -> frozenset[str]:
        """The fleets of the flights that need crew, including the empty name if a flight has no fleet."""
        return frozenset(flight.fleet for flight in self.flights if flight.seats)

    @cached_property
    def expiry_days(self) -> list[int]:
        return sorted({expiry.day for member in self.crew for expiry in member.expiries})

    def class_of(self, fleet: str) -> str:
        return self.fleet_classes.get(fleet, self.aircraft_class)

    def rest_class_of(self, fleet: str) -> int | None:
        return self.rest_classes.get(fleet, self.rest_classes.get(OTHER_FLEETS))

    def fleets_of(self, member: Member) -> set[str]:
        """Those of `fleets` that the member may fly."""
        return {fleet for fleet in self.fleets if not fleet or not member.fleets or fleet in member.fleets}

    def classes_of(self, member: Member) -> set[str]:
        """The classes of aircraft that the member may fly or has flown. Hours before the horizon count toward each."""
        flown = {leg.flight.fleet for leg in member.past_legs if leg.operated and leg.flight.fleet}
        return {self.class_of(fleet) for fleet in self.fleets_of(member) | flown}

    def without(self, set_aside: Iterable[SetAside]) -> "Instance":
        set_aside = tuple(set_aside)
        names = {each.crew for each in set_aside}
        return replace(
            self,
            crew=tuple(member for member in self.crew if member.id not in names),
            conflicts=tuple(pair for pair in self.conflicts if names.isdisjoint(pair)),
            set_aside=self.set_aside + set_aside,
        )

    def holidays_at(self, base: str) -> frozenset[date]:
        return self.holidays | self.base_holidays.get(base, frozenset())

    def airport(self, code: str) -> Airport:
        return self.airports.get(code, _PLAIN_AIRPORT)

    def city_of(self, code: str) -> str:
        """An airport with no `city` counts as a city by itself."""
        return self.airport(code).city or code

    def in_one_city(self, code: str, other: str) -> bool:
        return code == other or self.city_of(code) == self.city_of(other)

    def days_available(self, member: Member) -> int:
        """How many days of the horizon no vacation or leave touches."""
        return self.horizon.days - len(self.absent_days(member))

    def absent_days(self, member: Member) -> set[int]:
        absences = [activity for activity in member.activities if activity.kind in ABSENCES]
        return {day for absence in absences for day in self.horizon.days_touched(absence.start, absence.end)}


def with_ids(flights: Sequence[Flight], horizon: Horizon, date_format: str) -> list[Flight]:
    """Give an id to each flight without one. The time is added only to break ties, so a retimed flight keeps its id."""

    def named(flight: Flight, moment_format: str) -> str:
        return f"{flight.number}-{horizon.moment(flight.departure):{moment_format}}-{flight.origin}"

    namesakes = Counter(named(flight, date_format) for flight in flights if not flight.id)

    def derived_id(flight: Flight) -> str:
        by_date = named(flight, date_format)
        return by_date if namesakes[by_date] == 1 else named(flight, f"{date_format}-%H%M")

    return [flight if flight.id else replace(flight, id=derived_id(flight)) for flight in flights]


def by_departure(flights: Iterable[Flight]) -> tuple[Flight, ...]:
    return tuple(sorted(flights, key=lambda flight: (flight.departure, flight.arrival, flight.id)))
