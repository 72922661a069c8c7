"""Lei 13.475 art. 58: work that is lost through no choice of the member's is paid as it was published."""

from dataclasses import replace

from crewsched.checker.objectives.pay import pay_slip
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.view import RosterView
from crewsched.model.horizon import overlap
from crewsched.model.instance import Flight
from crewsched.model.pay import Pay
from crewsched.model.roster import Assignment, by_member

CENT = 0.01


def guaranteed_pay(view: RosterView) -> dict[str, float]:
    """By member: how much more the initial roster would have paid by the hour. Empty unless this is a paid re-plan."""
    pay = view.costs.pay
    published = by_member(view.initial or ())
    changed = (each for each in view.timelines if set(published[each.member.id]) - set(each.rows))
    lost = {each.member.id: _pay_lost(each, published[each.member.id], pay) for each in changed if pay}
    return {name: round(amount, 2) for name, amount in lost.items() if amount >= CENT}


def _as_published(timeline: Timeline, rows: list[Assignment]) -> Timeline:
    """The rows with their own times, since flights may have changed. Work that the member's leave took is left out."""
    kept = tuple(row for row in rows if not any(overlap(row.start, row.end, a.start, a.end) for a in timeline.leaves))
    flights = tuple(
        Flight(row.flight_id, row.flight_id, row.origin, row.start, row.destination, row.end, {})
        for row in kept
        if row.flight_id
    )
    return Timeline(replace(timeline.instance, flights=flights), timeline.rules, timeline.member, kept)


def _pay_lost(timeline: Timeline, published: list[Assignment], pay: Pay) -> float:
    rates = pay.of(timeline.member.rank)
    hourly = rates.hourly_of(timeline.instance, timeline.member)  # the published rows do not say their fleets
    now = pay_slip(timeline, rates)
    before = pay_slip(_as_published(timeline, published), rates.model_copy(update={"hourly": hourly}))
    return before.extra_hours + before.premiums - now.extra_hours - now.premiums
