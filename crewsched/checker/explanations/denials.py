"""Why a request was denied."""

from dataclasses import dataclass
from datetime import date

from crewsched.checker.objectives.requests import denied_requests
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.checker.roster.works import Work
from crewsched.model.horizon import DAY, overlap
from crewsched.model.instance import KINDS_IN_PORTUGUESE
from crewsched.model.phrase import Phrase


@dataclass(frozen=True)
class Denial:
    crew: str
    date: date
    weight: float
    why: Phrase

    @property
    def reason(self) -> str:
        return self.why.english


def explain_denials(view: RosterView) -> tuple[Denial, ...]:
    return tuple(denial for timeline in view.timelines for denial in denials_of(timeline))


def denials_of(timeline: Timeline) -> list[Denial]:
    name = timeline.member.id
    horizon = timeline.horizon
    return [
        Denial(name, horizon.date(r.day), r.weight, _in_the_way(timeline, r.day)) for r in denied_requests(timeline)
    ]


def _in_the_way(timeline: Timeline, day: int) -> Phrase:
    horizon = timeline.horizon
    works = timeline.works
    start = horizon.at(day)
    end = horizon.at(day + 1)
    if not 0 <= day < horizon.days:
        return Phrase("the date lies outside the horizon", "a data está fora do período")
    for work in works:
        if overlap(work.start, work.end, start, end):
            name = _name_of(work)
            times = f"{horizon.text(work.start)} - {horizon.text(work.end)}"
            return Phrase(f"{name.english}, {times}", f"{name.portuguese}, {times}")
    done = sum(work.end <= start for work in works)
    place = timeline.stay_at(start + 1).sets_out_from
    if not timeline.is_home(place):
        return Phrase(f"a layover at {place}: days off must be at base", f"pernoite em {place}: a folga é na base")
    rested = works[done - 1].end + timeline.rests[done - 1] if done else 0
    if rested > start:
        name = _name_of(works[done - 1])
        until = horizon.text(rested)
        return Phrase(f"the rest after {name.english}, until {until}", f"repouso após {name.portuguese}, até {until}")
    if (
        timeline.rules.max_single_days_off is not None
        and 0 < done < len(works)
        and works[done].start - rested < 2 * DAY
    ):
        return Phrase(
            "the break would be a single day off, which single_day_off or max_single_days_off does not allow here",
            "seria uma monofolga, que as regras da monofolga não permitem aqui",
        )
    return Phrase("no work, but the day is not declared off", "não há trabalho, mas o dia não foi declarado folga")


def _name_of(work: Work) -> Phrase:
    # A history's flights may have no id.
    flights = ", ".join(leg.flight.id or f"{leg.flight.origin}-{leg.flight.destination}" for leg in work.legs)
    if flights:
        return Phrase(f"the duty with {flights}", f"a jornada com {flights}")
    return Phrase(work.kind, KINDS_IN_PORTUGUESE[work.kind])
