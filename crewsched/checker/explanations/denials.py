"""What stands in the way of a request in the member's own roster. `runs/denials.py` says why it was left there."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from crewsched.checker.objectives.requests import days_denied, in_the_way, layovers_named, shares_granted
from crewsched.checker.roster.layovers import Layover
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.model.horizon import DAY, Horizon
from crewsched.model.instance import FREE_KINDS, KINDS_IN_PORTUGUESE
from crewsched.model.phrase import Phrase
from crewsched.model.requests import FOR_DAYS_OFF, Request

# The causes of a denial.
FIXED = "fixed"
RULE = "rule"
EMPTY_SEAT = "empty_seat"
COST = "cost"
COLLEAGUE = "colleague"
OWN_REQUEST = "own_request"
NO_CAUSE = "none"  # a trade would grant it for nothing
UNKNOWN = ""

ASKED = {
    "off": Phrase("Off", "Folga"),
    "report_after": Phrase("No work before {value}", "Apresentação após {value}"),
    "release_by": Phrase("No work after {value}", "Liberação até {value}"),
    "home": Phrase("Nights at home", "Noites em casa"),
    "off_in_a_row": Phrase("{value} days off in a row", "{value} folgas seguidas"),
    "layover": Phrase("A layover at {value}", "Pernoite em {value}"),
    "no_layover": Phrase("No layover at {value}", "Sem pernoite em {value}"),
}
_OUTSIDE = Phrase("the date lies outside the horizon", "a data está fora do período")
_FROZEN = Phrase("the day is frozen", "o dia está congelado")
_AWAY = Phrase("a layover at {place}, from {time}", "pernoite em {place}, desde {time}")
_RESTING = Phrase("the rest after {work}, until {time}", "repouso após {work}, até {time}")
_SINGLE = Phrase(
    "the break would be a single day off, which single_day_off or max_single_days_off does not allow here",
    "seria uma monofolga, que as regras da monofolga não permitem aqui",
)
_UNDECLARED = Phrase("no work, but the day is not declared off", "não há trabalho, mas o dia não foi declarado folga")
_NO_SUCH_TRIP = Phrase(
    "none of the member's trips stays there then", "nenhuma viagem do tripulante pernoita lá no período"
)
_AT_HOME = Phrase(
    "that is the member's home, where there is no layover", "é a base do tripulante, onde não há pernoite"
)
_NEVER_FREE = Phrase("the member can fly on none of those days", "o tripulante não pode voar em nenhum desses dias")


class Obstacle(NamedTuple):
    what: Phrase
    cause: str = UNKNOWN  # as far as the member's own roster shows it


@dataclass(frozen=True)
class Denial:
    """A request that is not granted in full."""

    crew: str
    number: int  # its place among the member's requests
    request: Request
    first: date
    last: date
    weight: float  # with the member's priority
    granted: float  # a share
    cause: str
    why: Phrase

    @property
    def reason(self) -> str:
        return self.why.english


def asked_in_words(request: Request) -> Phrase:
    return ASKED[request.kind].filled(value=request.value)


def denials_of(timeline: Timeline, frozen_until: int = 0) -> list[Denial]:
    member = timeline.member
    date_of = timeline.horizon.date
    denials = []
    for number, (request, share) in enumerate(zip(member.requests, shares_granted(timeline))):
        if share < 1:
            what, cause = _obstacle(timeline, request, frozen_until)
            dates = date_of(request.day), date_of(request.days[-1])
            denials.append(
                Denial(member.id, number, request, *dates, member.priority * request.weight, share, cause, what)
            )
    return denials


def _obstacle(timeline: Timeline, request: Request, frozen_until: int) -> Obstacle:
    """The first that could be moved or, if moving none would grant more, the first that is fixed."""
    if request.kind == "layover":
        return _against_a_layover(timeline, request, frozen_until)
    if request.kind == "no_layover":
        stay = layovers_named(timeline, request)[0]
        return Obstacle(_layover(timeline.horizon, stay), FIXED * (stay.start < frozen_until))
    by_day = {day: _on_day(timeline, request, day, frozen_until) for day in days_denied(timeline, request)}
    fixed = {day for day, each in by_day.items() if each.cause == FIXED}
    needed = request.figure if request.kind == "off_in_a_row" else 1
    runs = [[*days] for is_fixed, days in groupby(request.days, fixed.__contains__) if not is_fixed]
    movable = (by_day[day] for days in runs if len(days) >= needed for day in days if day in by_day)
    return next(movable, None) or by_day[min(fixed)]


def _against_a_layover(timeline: Timeline, request: Request, frozen_until: int) -> Obstacle:
    horizon = timeline.horizon
    if timeline.instance.in_one_city(request.airport, timeline.member.base):
        return Obstacle(_AT_HOME, FIXED)
    given = [each for each in timeline.member.activities if each.kind in FREE_KINDS]
    free = {day for each in given for day in horizon.days_inside(each.start, each.end)}
    may_fly = set(horizon.days_touched(frozen_until, horizon.end)) - free
    return Obstacle(_NEVER_FREE, FIXED) if may_fly.isdisjoint(request.days) else Obstacle(_NO_SUCH_TRIP)


def _on_day(timeline: Timeline, request: Request, day: int, frozen_until: int) -> Obstacle:
    horizon = timeline.horizon
    if not 0 <= day < horizon.days:
        return Obstacle(_OUTSIDE, FIXED)
    found = [
        Obstacle(_layover(horizon, each)) if isinstance(each, Layover) else _working(timeline, each, frozen_until)
        for each in in_the_way(timeline, request, day)
    ]
    if request.kind in FOR_DAYS_OFF:
        found += _between_works(timeline, day, frozen_until)
    if horizon.at(day + 1) <= frozen_until:
        return Obstacle(_FROZEN, FIXED)
    return next((each for each in found if each.cause == FIXED), found[0] if found else Obstacle(_UNDECLARED))


def _between_works(timeline: Timeline, day: int, frozen_until: int) -> list[Obstacle]:
    """What keeps a day from being off, besides its own works and layovers."""
    horizon = timeline.horizon
    works = timeline.works
    start = horizon.at(day)
    done = sum(work.end <= start for work in works)
    stay = timeline.stay_at(start + 1)
    if not timeline.is_home(stay.sets_out_from):
        return [Obstacle(_AWAY.filled(place=stay.airport, time=horizon.text(stay.start)))]
    rested = works[done - 1].end + timeline.rests[done - 1] if done else 0
    if rested > start:
        resting = _RESTING.filled(work=_name_of(works[done - 1]), time=horizon.text(rested))
        return [Obstacle(resting, _working(timeline, works[done - 1], frozen_until).cause)]
    is_single = 0 < done < len(works) and works[done].start - rested < 2 * DAY
    return [Obstacle(_SINGLE, RULE)] * (is_single and timeline.rules.max_single_days_off is not None)


def _working(timeline: Timeline, work: Work, frozen_until: int) -> Obstacle:
    text = timeline.horizon.text
    what = Phrase(*(f"{name}, {text(work.start)} - {text(work.end)}" for name in _name_of(work)))
    given = [] if work.legs else [each.start for each in timeline.member.activities]
    pinned = [row.start for row in timeline.rows if row.is_pinned]
    if work.is_past or 0 < frozen_until > work.start or any(work.start <= each < work.end for each in given + pinned):
        return Obstacle(what, FIXED)
    return Obstacle(what, EMPTY_SEAT if work.shifts and not work.legs else UNKNOWN)


def _layover(horizon: Horizon, stay: Layover) -> Phrase:
    return _AWAY.filled(place=stay.airport, time=horizon.text(stay.start))


def _name_of(work: Work) -> Phrase:
    # A history's flights may have no id.
    flights = ", ".join(leg.flight.id or f"{leg.flight.origin}-{leg.flight.destination}" for leg in work.legs)
    if flights:
        return Phrase(f"the duty with {flights}", f"a jornada com {flights}")
    return Phrase(work.kind, KINDS_IN_PORTUGUESE[work.kind])
