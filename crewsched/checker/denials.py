"""Why a request was denied."""

from crewsched.checker.objectives import denied_requests
from crewsched.checker.timeline import Timeline, Work
from crewsched.checker.verdict import timelines_of
from crewsched.model.horizon import DAY, overlap
from crewsched.model.instance import KINDS_IN_PORTUGUESE, Instance
from crewsched.model.roster import Roster
from crewsched.model.rules import Rules
from crewsched.model.run import Denial, Phrase


def explain_denials(instance: Instance, rules: Rules, roster: Roster) -> tuple[Denial, ...]:
    return tuple(denial for timeline in timelines_of(instance, rules, roster) for denial in denials_of(timeline))


def denials_of(timeline: Timeline) -> list[Denial]:
    name, horizon = timeline.member.id, timeline.horizon
    return [
        Denial(name, horizon.date(r.day), r.weight, _in_the_way(timeline, r.day)) for r in denied_requests(timeline)
    ]


def _in_the_way(timeline: Timeline, day: int) -> Phrase:
    horizon, member, works = timeline.horizon, timeline.member, timeline.works
    start, end = horizon.at(day), horizon.at(day + 1)
    if not 0 <= day < horizon.days:
        return Phrase("the date lies outside the horizon", "a data está fora do período")
    for work in works:
        if overlap(work.start, work.end, start, end):
            name, times = _name_of(work), f"{horizon.text(work.start)} - {horizon.text(work.end)}"
            return Phrase(f"{name.english}, {times}", f"{name.portuguese}, {times}")
    done = sum(work.end <= start for work in works)
    place = works[done - 1].destination if done and not works[done - 1].is_past else member.start_airport
    if place != member.base:
        return Phrase(f"a layover at {place}: days off must be at base", f"pernoite em {place}: a folga é na base")
    rested = works[done - 1].end + timeline.rests[done - 1] if done else 0
    if rested > start:
        name, until = _name_of(works[done - 1]), horizon.text(rested)
        return Phrase(f"the rest after {name.english}, until {until}", f"repouso após {name.portuguese}, até {until}")
    if (
        timeline.rules.max_single_days_off is not None
        and 0 < done < len(works)
        and works[done].start - rested < 2 * DAY
    ):
        return Phrase(
            "the break would be a single day off, which single_day_off or max_single_days_off does not allow here",
            "seria uma monofolga, que single_day_off ou max_single_days_off não permite aqui",
        )
    return Phrase("no work, but the day is not declared off", "não há trabalho, mas o dia não foi declarado folga")


def _name_of(work: Work) -> Phrase:
    flights = ", ".join(leg.flight.id for leg in work.legs)
    if flights:
        return Phrase(f"the duty with {flights}", f"a jornada com {flights}")
    return Phrase(work.kind, KINDS_IN_PORTUGUESE[work.kind])
