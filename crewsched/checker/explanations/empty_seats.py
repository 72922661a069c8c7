"""Why a seat is empty."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from crewsched.checker.proofs.reach import Reach
from crewsched.checker.proofs.unfillable_seats import no_legal_duty, nobody_qualified
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.company_rules import GROW_WHILE_AWAY
from crewsched.checker.rules.lone_flights import LoneFlights
from crewsched.checker.rules.member_rules import member_violations
from crewsched.checker.rules.rule_words import IN_PORTUGUESE, violation_in_portuguese
from crewsched.checker.rules.seat_rules import demands_of, grounded_flights, missing_qualification
from crewsched.model.crew_types import CREW_TYPE_WORDS
from crewsched.model.horizon import DAY, overlap
from crewsched.model.instance import KINDS_IN_PORTUGUESE, PILOT_RANKS, Flight
from crewsched.model.phrase import Phrase, joined
from crewsched.model.relaxations import can_be_relaxed
from crewsched.model.replan import Replan
from crewsched.model.roster import Assignment, EmptySeat, leg_row
from crewsched.model.timer import Timer

NEAREST = 3  # members whose obstacle is named for each empty seat
# Limits on the effort once time is up.
HASTY_SAMPLE = 12  # members considered for each seat
HASTY_SEATS = 300  # seats examined; a run that is stopped before its first roster leaves every seat empty
STRANDING = ("continuity", "ends_away", "off_away_from_base")
# Rules that may break only as a side effect of leaving the member away, so they are reported last.
KNOCK_ON = ("max_span", "days_off", "weekend_off", *GROW_WHILE_AWAY)
FAR_OFF = 10 * DAY  # minutes of slack assumed for a member with no legs or activities
_NOT_FOUND = Phrase("not found:", "não encontrado:")
_NO_TIME = Phrase("time was up before the cause could be looked for", "o tempo acabou antes de se buscar a causa")
_MUST_COME_HOME = Phrase(
    "no rule of this month (would end it at {place}, and needs a legal way home in the next unless next_month=ignore)",
    "nenhuma regra deste mês (terminaria em {place}, e precisa de volta legal no próximo, salvo next_month=ignore)",
)
_NEEDS_CREW_TYPE = Phrase(
    "{crew} could fly it: write {crew_type} in its crew_type",
    "{crew} poderia fazê-lo: escreva {crew_type} em seu crew_type",
)
_UNAVOIDABLE = Phrase(
    "unavoidable: no roster has fewer than {least} empty seats, so filling this one would empty another;",
    "inevitável: nenhuma escala tem menos de {least} postos vagos, e preencher este deixaria outro vago;",
)


@dataclass(frozen=True)
class ExplainedSeat:
    flight_id: str
    seat: str
    why: Phrase
    proven: bool  # True: no roster can fill the seat. False: the search only found none that does
    cannot_go: bool = False  # its flight lacks a pilot, or has no cabin crew
    unavoidable: bool = False  # `proven`, or no roster leaves fewer seats empty than this one

    @property
    def reason(self) -> str:
        return self.why.english


def explain_empty_seats(
    view: RosterView, seats: Sequence[EmptySeat], timer: Timer, replan: Replan | None = None, least: int | None = None
) -> tuple[ExplainedSeat, ...]:
    """`least` is how many seats any roster is proven to leave empty.

    Once the timer is up, proofs of reach are no longer tried, and only some members and seats are looked at.
    """
    is_fewest = len(view.empty_seats) == least
    opening = _UNAVOIDABLE.filled(least=least) if is_fewest else _NOT_FOUND
    instance = view.instance
    may_prove = can_be_relaxed(view.rules)
    reach = Reach(instance, view.rules)
    too_long = cache(lambda name, rank: no_legal_duty(reach, instance.flight_by_id[name], rank))
    advice = cache(lambda name, rank: _on_crew_type(reach, instance.flight_by_id[name], rank))
    qualified: dict[object, tuple[list[Timeline], Phrase | None]] = {}
    grounded = grounded_flights(view.empty_seats, instance)
    explained = {}
    in_haste = 0
    for name, seat in dict.fromkeys(seats):
        flight = instance.flight_by_id[name]
        kind = seat, demands_of(instance, flight)
        if kind not in qualified:
            crew = [t for t in view.timelines if not missing_qualification(instance, t.member, flight, seat)]
            qualified[kind] = crew, None if crew else nobody_qualified(instance, flight, seat)
        crew, nobody = qualified[kind]
        in_haste += timer.is_up
        is_looked_into = in_haste <= HASTY_SEATS
        rank = _rank_with_most_room(crew, seat)
        proof = (too_long(name, rank) if is_looked_into and may_prove else None) or nobody
        on_crew_type = advice(name, rank) if is_looked_into else None
        if not proof and may_prove and not timer.is_up:
            proof = reach.obstacle(flight, [timeline.member for timeline in crew])
        if proof:
            why = joined([_proven(proof, bool(instance.set_aside)), *filter(None, [on_crew_type])], "; ")
        elif left_alone := _left_alone(view, replan, flight, seat):
            why = left_alone
        elif on_crew_type:
            why = joined([opening, on_crew_type], " ")
        else:
            why = joined([opening, _blocked(crew, flight, seat, timer) if is_looked_into else _NO_TIME], " ")
        explained[name, seat] = ExplainedSeat(name, seat, why, bool(proof), name in grounded, bool(proof) or is_fewest)
    return tuple(explained[seat] for seat in seats)


def _rank_with_most_room(crew: Sequence[Timeline], seat: str) -> str:
    """With an added crew the cabin may work longer than the pilots, so a proof takes its limits if any could apply."""
    ranks = (timeline.member.rank for timeline in crew)
    return next((rank for rank in ranks if rank not in PILOT_RANKS), "captain" if crew else seat)


def _on_crew_type(reach: Reach, flight: Flight, rank: str) -> Phrase | None:
    """What to do about a flight that its own crew type cannot fly."""
    bases = reach.one_on_each_clock(reach.bases or [flight.origin])
    if LoneFlights(reach.instance, reach.rules, bases, rank).fits(flight, flight.crew_type, any):
        return None
    for_pilots = LoneFlights(reach.instance, reach.rules, bases)
    if crew_type := for_pilots.least_crew_type(flight):
        return _NEEDS_CREW_TYPE.filled(crew=CREW_TYPE_WORDS[crew_type], crew_type=crew_type)
    return for_pilots.why_none(flight) if flight.international else None


def _proven(proof: Phrase, has_set_aside: bool) -> Phrase:
    if has_set_aside:
        return Phrase(
            f"proven: {proof.english}, leaving out those set aside",
            f"provado: {proof.portuguese}, sem contar quem ficou fora da escala",
        )
    return Phrase(f"proven: {proof.english}", f"provado: {proof.portuguese}")


def _left_alone(view: RosterView, replan: Replan | None, flight: Flight, seat: str) -> Phrase | None:
    if flight.departure < view.frozen_until:
        return Phrase("not searched: the flight lies in the frozen days", "não buscado: o voo está nos dias congelados")
    if replan and (flight.id, seat) in replan.left_empty:
        return Phrase(
            "not searched: the seat was already empty in the initial roster (fill_empty=true tries it)",
            "não buscado: o posto já estava vago na escala inicial (fill_empty=true tenta preenchê-lo)",
        )
    return None


def nearest_first(crew: Sequence[Timeline], flight: Flight) -> list[Timeline]:
    """Members in the flight's city of origin come first, and then those with most free time around the flight."""

    def distance(timeline: Timeline) -> tuple[bool, float]:
        place, slack = whereabouts(timeline, flight)
        return not timeline.instance.in_one_city(place, flight.origin), -slack

    return sorted(crew, key=distance)


def _blocked(crew: Sequence[Timeline], flight: Flight, seat: str, timer: Timer) -> Phrase:
    nearest = nearest_first(crew[:HASTY_SAMPLE] if timer.is_up else crew, flight)[: 1 if timer.is_up else NEAREST]
    obstacles = [(timeline.member.id, _obstacle(timeline, flight, seat)) for timeline in nearest]
    english = "; ".join(f"{name} by {why.english}" for name, why in obstacles)
    portuguese = "; ".join(f"{name} por {why.portuguese}" for name, why in obstacles)
    return Phrase(
        f"in this roster the nearest members are blocked: {english}",
        f"nesta escala os tripulantes mais próximos estão impedidos: {portuguese}",
    )


def whereabouts(timeline: Timeline, flight: Flight) -> tuple[str, float]:
    """Where the member is when the flight departs, and the minutes from the flight to their nearest leg or activity."""
    legs = timeline.legs
    later = bisect_left(legs, flight.departure, key=lambda leg: leg.flight.departure)
    busy = [(leg.flight.departure, leg.flight.arrival) for leg in legs[max(later - 1, 0) : later + 1]]
    busy += [(activity.start, activity.end) for activity in timeline.member.activities]
    slack = min((max(start - flight.arrival, flight.departure - end) for start, end in busy), default=FAR_OFF)
    place = legs[later - 1].flight.destination if later else timeline.member.start_airport
    taken_home = timeline.taken_home_at(legs[later - 1].flight.arrival if later else 0, flight.departure)
    return place if taken_home is None else timeline.member.base, slack


def _obstacle(timeline: Timeline, flight: Flight, seat: str) -> Phrase:
    """What adding the flight to the member's roster would break, with declared days off giving way to it."""
    member = timeline.member
    rules = timeline.rules
    if any(leg.flight.id == flight.id and leg.operated for leg in timeline.legs):
        return Phrase("already having a seat on it", "já ocupar um posto nele")
    place = whereabouts(timeline, flight)[0]
    if not timeline.instance.in_one_city(place, flight.origin):
        return Phrase(f"continuity (at {place})", f"{IN_PORTUGUESE['continuity']} (está em {place})")
    for given in member.activities:
        if overlap(given.start, given.end, flight.departure, flight.arrival):
            return Phrase(f"pre-assigned {given.kind}", f"atividade pré-atribuída ({KINDS_IN_PORTUGUESE[given.kind]})")
    rows = [row for row in timeline.rows if row.flight_id != flight.id]
    flying = replace(timeline, rows=(*rows, leg_row(member.id, flight, seat)))
    rested = max(work.end + rest for work, rest in zip(flying.works, flying.rests) if work.start <= flight.departure)
    changed = replace(timeline, rows=tuple(_without_time_off(flying.rows, flight.departure - rules.brief, rested)))
    for found in sorted(member_violations(changed), key=lambda each: (each.rule in KNOCK_ON, each.rule in STRANDING)):
        if found.rule in STRANDING:
            place = flight.destination
            return Phrase(
                f"{found.rule} (would be left at {place})", f"{IN_PORTUGUESE[found.rule]} (ficaria em {place})"
            )
        english = f"{found.rule} (limit {found.limit}, actual {found.actual}, {found.time})"
        return Phrase(english, violation_in_portuguese(found))
    if not changed.is_home(place := changed.final_airport):
        return _MUST_COME_HOME.filled(place=place)
    kept_apart = sorted(
        {name for pair in timeline.instance.conflicts if member.id in pair for name in pair} - {member.id}
    )
    if kept_apart:
        return Phrase(
            f"conflict, if {' or '.join(kept_apart)} is aboard",
            f"incompatibilidade, se {' ou '.join(kept_apart)} está a bordo",
        )
    return Phrase("no rule: the search stopped too soon", "nenhuma regra: a busca parou cedo")


def _without_time_off(rows: Sequence[Assignment], start: int, end: int) -> Iterator[Assignment]:
    for row in rows:
        if row.activity != "off" or not overlap(row.start, row.end, start, end):
            yield row
            continue
        pieces = row._replace(end=start), row._replace(start=end)
        yield from (piece for piece in pieces if piece.start < piece.end)
