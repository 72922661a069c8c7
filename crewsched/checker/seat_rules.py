"""The rules on who sits where."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from crewsched.model.instance import Flight, Instance, Member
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
    for airport in (flight.origin, flight.destination):
        if instance.airport(airport).restricted and airport not in member.airports:
            return f"airport {airport}"
    return None


def qualification(instance: Instance, seating: Seating) -> Iterator[Violation]:
    for (flight_id, seat), names in seating.items():
        flight = instance.flight_by_id[flight_id]
        for name in names:
            if missing := missing_qualification(instance, instance.member_by_id[name], flight, seat):
                time = instance.horizon.text(flight.departure)
                yield Violation(name, "qualification", time, f"{missing} for {flight_id}", "not held")


def over_covered(instance: Instance, seating: Seating) -> Iterator[Violation]:
    for (flight_id, seat), names in seating.items():
        flight = instance.flight_by_id[flight_id]
        if len(names) > (seats := flight.seats.get(seat, 0)):
            time = instance.horizon.text(flight.departure)
            actual = f"{len(names)} ({', '.join(names)})"
            yield Violation(names[-1], "over_covered", time, f"{seats} {seat} on {flight_id}", actual)


def conflict(instance: Instance, seating: Seating) -> Iterator[Violation]:
    operated = defaultdict(set)
    for (flight_id, _), names in seating.items():
        for name in names:
            operated[name].add(flight_id)
    for name, other in instance.conflicts:
        for flight_id in sorted(operated[name] & operated[other]):
            time = instance.horizon.text(instance.flight_by_id[flight_id].departure)
            yield Violation(name, "conflict", time, f"no flight with {other}", f"both operate {flight_id}")


def empty_seats(instance: Instance, seating: Seating) -> Iterator[EmptySeat]:
    for flight in instance.flights:
        for seat, count in flight.seats.items():
            yield from [EmptySeat(flight.id, seat)] * (count - len(seating.get((flight.id, seat), ())))
