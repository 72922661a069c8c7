"""The rules on who sits where."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping

from crewsched.checker.rules.sentences import QUALIFICATIONS_IN_PORTUGUESE, SENTENCES, rank_in_words
from crewsched.model.crew_types import SIMPLE
from crewsched.model.instance import DOCUMENTS, PILOT_RANKS, Expiry, Flight, Instance, Member
from crewsched.model.phrase import Phrase
from crewsched.model.roster import EmptySeat, Roster, Violation

Seating = Mapping[tuple[str, str], list[str]]  # the crew in each flight's seats of each rank


def seating_of(instance: Instance, roster: Roster) -> Seating:
    seating = defaultdict(list)
    for row in roster:
        if row.activity == "flight":
            seating[row.flight_id, row.seat or instance.member_by_id[row.crew].rank].append(row.crew)
    return dict(seating)


def missing_qualification(instance: Instance, member: Member, flight: Flight, seat: str) -> str | None:
    if seat != member.rank and seat not in member.also_ranks:
        return f"rank {seat}"
    if flight.fleet and member.fleets and flight.fleet not in member.fleets:
        return f"fleet {flight.fleet}"
    for airport in _restricted(instance, flight):
        if airport not in member.airports:
            return f"airport {airport}"
    if expiry := expired_for(instance, member, flight, seat):
        return f"a valid {expiry}"
    return None


def expired_for(instance: Instance, member: Member, flight: Flight, seat: str) -> Expiry | None:
    """An expiry that bars the member from this seat by the time the flight lands, or None."""
    if not member.expiries:
        return None
    asked = [("rank", seat), ("fleet", flight.fleet), *(("airport", code) for code in _restricted(instance, flight))]
    return expired_by(instance, member, flight.arrival, asked)


def expired_by(instance: Instance, member: Member, end: int, asked: Collection[tuple[str, str]]) -> Expiry | None:
    """A document, or one of the `asked` (kind, name) qualifications, that expires before `end`; or None."""
    day = instance.horizon.day(end - 1)
    lapsed = (each for each in member.expiries if each.day < day)
    return next((each for each in lapsed if each.kind in DOCUMENTS or (each.kind, each.name) in asked), None)


def demands_of(instance: Instance, flight: Flight) -> Hashable:
    """A key that is equal for flights that ask the same qualifications, so that the same members may fly them."""
    lapsed = instance.expiry_days and bisect_left(instance.expiry_days, instance.horizon.day(flight.arrival - 1))
    return flight.fleet, frozenset(_restricted(instance, flight)), lapsed or 0


def _restricted(instance: Instance, flight: Flight) -> list[str]:
    return [code for code in (flight.origin, flight.destination) if instance.airport(code).restricted]


def qualification(instance: Instance, seating: Seating) -> Iterator[Violation]:
    qualified = set[tuple[str, Hashable]]()
    for (flight_id, seat), names in seating.items():
        flight = instance.flight_by_id[flight_id]
        demands = seat, demands_of(instance, flight)
        for name in (name for name in names if (name, demands) not in qualified):
            member = instance.member_by_id[name]
            if not (missing := missing_qualification(instance, member, flight, seat)):
                qualified.add((name, demands))
            else:
                expiry = expired_for(instance, member, flight, seat)
                actual = f"{expiry} expired on {instance.horizon.date(expiry.day)}" if expiry else "not held"
                time = instance.horizon.text(flight.departure)
                says = SENTENCES["qualification"].filled(flight=flight_id, time=time, missing=_in_both(missing))
                yield Violation(name, "qualification", time, f"{missing} for {flight_id}", actual, sentence=says)


def _in_both(missing: str) -> Phrase:
    """What `missing_qualification` says, with its kind in Portuguese too."""
    kind, _, name = missing.removeprefix("a valid ").partition(" ")
    portuguese = f"{QUALIFICATIONS_IN_PORTUGUESE[kind]} {name}".rstrip()
    return Phrase(missing, f"{portuguese} dentro da validade" if missing.startswith("a valid ") else portuguese)


def over_covered(instance: Instance, seating: Seating) -> Iterator[Violation]:
    for (flight_id, seat), names in seating.items():
        flight = instance.flight_by_id[flight_id]
        if len(names) > (seats := flight.seats.get(seat, 0)):
            time = instance.horizon.text(flight.departure)
            actual = f"{len(names)} ({', '.join(names)})"
            says = SENTENCES["over_covered"].filled(
                flight=flight_id, seats=seats, seat=rank_in_words(seat), actual=actual
            )
            yield Violation(names[-1], "over_covered", time, f"{seats} {seat} on {flight_id}", actual, sentence=says)


def conflict(instance: Instance, seating: Seating) -> Iterator[Violation]:
    operated = defaultdict(set)
    for (flight_id, _), names in seating.items() if instance.conflicts else ():
        for name in names:
            operated[name].add(flight_id)
    for name, other in instance.conflicts:
        for flight_id in sorted(operated[name] & operated[other]):
            time = instance.horizon.text(instance.flight_by_id[flight_id].departure)
            says = SENTENCES["conflict"].filled(flight=flight_id, other=other)
            actual = f"both operate {flight_id}"
            yield Violation(name, "conflict", time, f"no flight with {other}", actual, sentence=says)


def empty_seats(instance: Instance, seating: Seating) -> Iterator[EmptySeat]:
    for flight in instance.flights:
        for seat, count in flight.seats.items():
            yield from [EmptySeat(flight.id, seat)] * (count - len(seating.get((flight.id, seat), ())))


def grounded_flights(empty: Iterable[EmptySeat], instance: Instance) -> set[str]:
    """The ids of the flights that cannot depart: they lack a pilot, every attendant, or anyone of an added crew."""
    flights = instance.flight_by_id
    return {
        name
        for (name, seat), missing in Counter(empty).items()
        if seat in PILOT_RANKS
        or (seat == "attendant" and (missing == flights[name].seats[seat] or flights[name].crew_type != SIMPLE))
    }
