"""What the page shows, as plain data. Times are minutes on the instance's wall clock, from its first midnight."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from crewsched.checker.account import Account
from crewsched.checker.explanations import margins
from crewsched.checker.explanations.denials import ASKED, Denial
from crewsched.checker.explanations.empty_seats import ExplainedSeat, explain_empty_seats
from crewsched.checker.explanations.overview import LANDING, MemberMonth, Spot
from crewsched.checker.objectives.declarations import OBJECTIVES, traded_in
from crewsched.checker.objectives.hardships import Hardships
from crewsched.checker.objectives.measures import shortfalls
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.rule_words import IN_PORTUGUESE
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.checker.verdict import Verdict
from crewsched.model.horizon import DAY
from crewsched.model.instance import Member
from crewsched.model.requests import Request
from crewsched.model.timer import Timer
from crewsched.results.advice import advice_on, offer_of
from crewsched.results.labels import LABELS, labels_of

SECONDS_TO_EXPLAIN = 5  # per roster, where no limit of the command's is shorter
EXPLAINING_SHARE = 0.3  # of the time that is left, for all the rosters
LISTED = 2000  # the most empty seats, denials or violations that are listed for one roster

# Each duty's number, by its times and destination: teams and rosters share duties.
Duties = dict[tuple[int, int, str], int]
Wall = Callable[[int], int]  # from a minute of the horizon to one of the wall clock


@dataclass(frozen=True)
class Entry:
    id: str
    view: RosterView
    verdict: Verdict
    denials: Sequence[Denial]
    empty_seats: Sequence[ExplainedSeat] | None = None  # if they are already explained


@dataclass(frozen=True)
class Case:
    """Rosters of one instance under one rule set: a run's alternatives, or a hand-made one."""

    title: str
    entries: Sequence[Entry]
    summary: Mapping[str, Any] = field(default_factory=dict)
    progress: Sequence[Mapping[str, Any]] = ()


def declarations() -> dict[str, Any]:
    """The objectives and limits, with their words: the page's script lists none of them itself."""
    words = {label.english: label for label in LABELS}
    words |= {objective.name: objective.label for objective in OBJECTIVES}
    words |= {rule.name: rule.label for rule in margins.LIMITS}
    return {
        "words": words,
        "rulesInPortuguese": IN_PORTUGUESE,
        "asked": ASKED,
        "hardshipNames": Hardships._fields,
        "objectives": [
            {
                "name": each.name,
                "decimals": each.shown_decimals,
                "unit": each.unit,
                "isMinor": each.is_minor,
            }
            for each in OBJECTIVES
        ],
        "limits": [{"name": rule.name, "isCount": rule.scale.is_count} for rule in margins.LIMITS],
    }


def case_data(case: Case, timer: Timer) -> dict[str, Any]:
    first = case.entries[0].view
    instance = first.instance
    horizon = instance.horizon
    wall = cache(lambda minute: horizon.day(minute) * DAY + horizon.clock(minute))
    shown = {row.flight_id for entry in case.entries for row in entry.view.roster}
    shown |= {seat.flight_id for entry in case.entries for seat in entry.verdict.empty_seats}
    flights = [flight for flight in instance.flights if flight.id in shown]
    numbers = {flight.id: number for number, flight in enumerate(flights)}
    is_run = len(case.entries) > 1
    labels = labels_of([entry.verdict.objectives for entry in case.entries], first.worths) if is_run else [[]]
    pay = first.costs.pay
    offers = [offer_of(entry.id, entry.view, entry.verdict) for entry in case.entries]
    duties: Duties = {}
    rosters = [
        _roster_data(entry, _explained(case, entry, timer), numbers, duties, wall) | {"labels": names}
        for entry, names in zip(case.entries, labels)
    ]
    return {
        "title": case.title,
        "advice": advice_on(offers, first.worths) if case.summary else [],
        "paySources": pay and pay.sources(instance.ranks),
        "traded": [objective.name for objective in traded_in(case.entries[0].verdict.objectives)],
        "fairness": dict(first.costs.fairness),
        "worth": dict(first.costs.worth),
        "instance": instance.name,
        "rules": first.rules.name,
        "emptySeatPrice": first.costs.empty_seat,
        "first": horizon.first.isoformat(),
        "days": horizon.days,
        "timezone": horizon.timezone,
        "flightCount": sum(bool(flight.seats) for flight in instance.flights),
        "seats": instance.seats,
        "assumption": case.entries[0].verdict.assumption,
        "isEstimate": any(member.is_estimate for member in instance.crew),
        "crew": [[m.id, m.base, m.rank, m.start_airport, instance.days_available(m), m.name] for m in instance.crew],
        "setAside": [[each.crew, each.cause, each.cause_in_portuguese or each.cause] for each in instance.set_aside],
        "cities": {code: airport.city for code, airport in instance.airports.items() if airport.city},
        "flights": [[f.id, f.origin, f.destination, wall(f.departure), wall(f.arrival)] for f in flights],
        "totalNames": margins.Totals._fields,
        "summary": dict(case.summary),
        "progress": [[p["island"], p["seconds"], p["uncovered"], p["cost"]] for p in case.progress],
        "duties": [[wall(start), wall(end) - wall(start), destination] for start, end, destination in duties],
        "rosters": rosters,
    }


def _explained(case: Case, entry: Entry, timer: Timer) -> Sequence[ExplainedSeat]:
    if entry.empty_seats is not None:
        return entry.empty_seats
    timer = timer.part(EXPLAINING_SHARE / len(case.entries))
    timer = Timer(SECONDS_TO_EXPLAIN) if timer.seconds is None else timer
    least = case.summary.get("unfillable_seats")
    return explain_empty_seats(entry.view, entry.verdict.empty_seats[:LISTED], timer, least=least)


def _roster_data(
    entry: Entry,
    explained: Sequence[ExplainedSeat],
    numbers: Mapping[str, int],
    duties: Duties,
    wall: Wall,
) -> dict[str, Any]:
    view = entry.view
    verdict = entry.verdict
    by_base = defaultdict[str, Counter[str]](Counter)
    for member, account in zip(view.instance.crew, view.accounts):
        by_base[member.base].update(account.cost_parts)
    return {
        "id": entry.id,
        **asdict(verdict.objectives),
        "spread_hours": verdict.spread_hours,
        "fixed_pay": verdict.fixed_pay,
        "parts": verdict.cost_parts,
        "partsByBase": {base: {name: round(each, 2) for name, each in own.items()} for base, own in by_base.items()},
        "members": [
            _member_data(member, account, view.overview.months[member.id], numbers, duties, wall)
            for member, account in zip(view.instance.crew, view.accounts)
        ],
        "flightsShort": len({each.flight_id for each in verdict.empty_seats}),
        "cannotGo": len(grounded_flights(verdict.empty_seats, view.instance)),
        "emptySeats": [[numbers[each.flight_id], each.seat, each.cannot_go, *each.why] for each in explained[:LISTED]],
        "denials": [
            [each.crew, *_asked(each.request, each.granted), each.weight, *each.why] for each in entry.denials[:LISTED]
        ],
        "hardships": verdict.hardships,
        "worst": _worst_data(view, numbers),
        "shortfalls": [
            [shift.base, shift.rank, shift.kind, wall(shift.start), shift.count] for shift in shortfalls(view)
        ],
        "violations": [[v.crew, v.rule, v.time, v.article, *v.sentence] for v in verdict.violations[:LISTED]],
        "areFrozen": not verdict.avoidable,
    }


def _member_data(
    member: Member, account: Account, month: MemberMonth, numbers: Mapping[str, int], duties: Duties, wall: Wall
) -> list[Any]:
    """One member's month in few bytes, since each roster has thousands of members. `parts.js` decodes it.

    A leg is twice its flight's number, plus 1 for a deadhead. A period is its start and its length.
    """
    return [
        [2 * numbers[name] + (not is_operated) for name, is_operated in month.legs],
        [[kind, wall(start), wall(end) - wall(start)] for kind, start, end in month.periods],
        [duties.setdefault(duty, len(duties)) for duty in month.duties],
        [round(each, 2) for each in account.load],
        list(map(_asked, member.requests, account.granted)),
        month.totals,
        month.nearest,
        account.hardships.rounded(2),
    ]


def _worst_data(view: RosterView, numbers: Mapping[str, int]) -> dict[str, Any]:
    """By kind, rows of the flights, a margin's minutes, the chance, the figure for the leg alone, and the members."""
    overview = view.overview
    places = {member.id: who for who, member in enumerate(view.instance.crew)}

    def row(kind: str, spot: Spot) -> list[Any]:
        if kind == LANDING:
            figures = [round(-spot.rank, 3), round(spot.alone, 3)]
        else:
            figures = [int(spot.rank), round(view.costs.delays.chance_over(spot.rank), 3), int(min(spot.alone, 1e6))]
        return [*map(numbers.get, spot.flights), *figures, sorted(places[name] for name in spot.members)]

    unavoidable = {"duty_risk": overview.unavoidable_duty_risk, "sleepy_landings": overview.unavoidable_landings}
    return {
        **{
            kind: [row(kind, spot) for spot in spots if spot.flights[0] in numbers]
            for kind, spots in overview.worst.items()
        },
        "unavoidable": {name: round(figure, 1) for name, figure in unavoidable.items()},
    }


def _asked(request: Request, granted: float) -> list[Any]:
    return [
        request.day,
        request.length,
        request.kind,
        request.value,
        round(granted, 2) if 0 < granted < 1 else int(granted),
    ]
