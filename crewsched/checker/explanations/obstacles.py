"""What keeps a member from a flight that the search could not add to their line."""

from crewsched.checker.explanations.empty_seats import whereabouts
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.sentences import free_time_named, works_named
from crewsched.model.horizon import overlap
from crewsched.model.instance import FREE_KINDS, Flight
from crewsched.model.phrase import Phrase, joined

_BUSY = Phrase("Has {what} from {start} to {end}.", "Tem {what} de {start} a {end}.")
_APART = Phrase("Is kept apart from {other}, who is aboard.", "Não pode voar com {other}, que está a bordo.")
_NO_WAY = Phrase(
    "Is at {place}, and no way to fly it and go on was found that leaves enough rest.",
    "Está em {place}, e não se achou como fazer o voo e seguir com repouso suficiente.",
)
_EARLIER = Phrase("Before it: {work}, until {time}.", "Antes: {work}, até {time}.")
_LATER = Phrase("After it: {work}, from {time}.", "Depois: {work}, a partir de {time}.")


def in_the_way(timeline: Timeline, flight: Flight, aboard: set[str]) -> Phrase:
    member = timeline.member
    text = timeline.horizon.text
    given = [
        (free_time_named(each.kind), each.start, each.end) for each in member.activities if each.kind in FREE_KINDS
    ]
    works = [
        (works_named([work]), work.start, work.end)
        for work in timeline.own_works
        if not work.shifts or work.parts or work.legs
    ]
    for what, start, end in (*given, *works):
        if overlap(start, end, flight.departure, flight.arrival):
            return _BUSY.filled(what=what, start=text(start), end=text(end))
    for pair in timeline.instance.conflicts:
        if member.id in pair and (other := pair[pair[0] == member.id]) in aboard:
            return _APART.filled(other=other)
    earlier = [work for work in timeline.works if work.start <= flight.departure][-1:]
    later = [work for work in timeline.works if work.start > flight.departure][:1]
    around = [_EARLIER.filled(work=works_named([work]), time=text(work.end)) for work in earlier]
    around += [_LATER.filled(work=works_named([work]), time=text(work.start)) for work in later]
    return joined([_NO_WAY.filled(place=whereabouts(timeline, flight)[0]), *around], " ")
