"""A member's month as crew read it, day by day. The grid and the member's page show the same."""

from collections.abc import Iterator
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline
from crewsched.model.airport_codes import with_its_city
from crewsched.model.instance import FREE_KINDS, Flight
from crewsched.model.periods import difference
from crewsched.model.roster import FILLERS, Assignment
from crewsched.report.local_times import LocalTimes
from crewsched.report.words import Wording


class DayEntry(NamedTuple):
    minute: int
    kind: str  # an activity, `report` or `release`
    text: str
    flight: Flight | None = None


def days_of(timeline: Timeline, wording: Wording, times: LocalTimes) -> list[list[DayEntry]]:
    """Each day's entries; no day is blank. An entry outside the horizon goes on the nearest day, with its date."""
    horizon = timeline.horizon
    days: list[list[DayEntry]] = [[] for _ in range(horizon.days)]
    for entry in (each for part in (_on_the_ground, _flying, _rest_ends) for each in part(timeline, wording, times)):
        day = horizon.booking_day(entry.minute)
        if day != horizon.day(entry.minute):
            entry = entry._replace(text=f"{horizon.moment(entry.minute):%d/%m} {entry.text}")
        days[day].append(entry)
    for day, entry in _layovers(timeline, wording):
        days[day].append(entry)
    for day, entries in enumerate(days):
        entries.sort(key=lambda entry: entry.minute)
        if not entries:
            entries.append(DayEntry(horizon.at(day), "rest", wording.codes["rest"]))
    return days


def joined_rows(rows: tuple[Assignment, ...]) -> Iterator[tuple[str, int, int]]:
    """The kind, start and end of each row but legs and fillers. Touching free time of one kind is merged."""
    for kind in dict.fromkeys(row.activity for row in rows if not row.flight_id and row.activity not in FILLERS):
        periods = [(row.start, row.end) for row in rows if row.activity == kind]
        yield from ((kind, *period) for period in (difference(periods, []) if kind in FREE_KINDS else periods))


def _flying(timeline: Timeline, wording: Wording, times: LocalTimes) -> Iterator[DayEntry]:
    for duty in timeline.duties:
        if not duty.legs[0].is_past:
            yield DayEntry(duty.report, "report", wording.say("report", time=times.at(duty.origin, duty.report)))
        for leg in (leg for leg in duty.legs if not leg.is_past):
            text = times.of_flight(leg.flight)
            kind = "flight" if leg.operated else "deadhead"
            yield DayEntry(
                leg.flight.departure, kind, text if leg.operated else f"{wording.codes[kind]} {text}", leg.flight
            )
        yield DayEntry(duty.end, "release", wording.say("release", time=times.at(duty.destination, duty.end)))


def _on_the_ground(timeline: Timeline, wording: Wording, times: LocalTimes) -> Iterator[DayEntry]:
    horizon = timeline.horizon
    base = timeline.member.base
    for kind, start, end in joined_rows(timeline.rows):
        code = wording.codes[kind]
        for day in horizon.days_touched(start, end):
            starts = start > horizon.at(day)
            ends = end < horizon.at(day + 1)
            if starts and ends:
                text = f"{code} {times.between(base, start, base, end)}"
            elif starts or ends:
                text = wording.say(
                    "from" if starts else "until", code=code, time=times.at(base, start if starts else end)
                )
            else:
                text = code
            yield DayEntry(max(start, horizon.at(day)), kind, text)


def _rest_ends(timeline: Timeline, wording: Wording, times: LocalTimes) -> Iterator[DayEntry]:
    """An entry for each rest at home that ends during a day, before the next work and outside any free time."""
    horizon = timeline.horizon
    next_starts = [*(work.start for work in timeline.works[1:]), horizon.end]
    for work, rest, next_start in zip(timeline.works, timeline.rests, next_starts):
        end = work.end + rest
        is_within_a_day = rest > 0 and 0 < end < min(next_start, horizon.end) and horizon.clock(end) > 0
        if is_within_a_day and timeline.is_home(work.destination) and not timeline.is_off_between(end - 1, end):
            time = times.at(timeline.member.base, end)
            yield DayEntry(end - 1, "rest", wording.say("until", code=wording.codes["rest"], time=time))


def _layovers(timeline: Timeline, wording: Wording) -> Iterator[tuple[int, DayEntry]]:
    """An entry for the day on which a layover starts, and for each day that it lasts all of."""
    horizon = timeline.horizon
    for stay in (each for each in timeline.stays if each.start < each.end and not timeline.is_home(each.airport)):
        text = f"{wording.codes['layover']} {with_its_city(stay.airport)}"
        for day in horizon.days_touched(stay.start, stay.end):
            if stay.start >= horizon.at(day) or stay.end >= horizon.at(day + 1):
                yield day, DayEntry(max(horizon.at(day), stay.start), "layover", text)
