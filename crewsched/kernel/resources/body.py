"""The resource extension function of the body's clock: a report and a release each change its state.

A member is *settled* if they are acclimatised to the place where they are. Nearly every member always is.
"""

from crewsched.kernel.data.clocks import band_at
from crewsched.kernel.data.layout import NO_LIMIT, BodyState, Problem, RulesRow
from crewsched.kernel.data.records import packed_record
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import DutyState, are_far_apart, zones_between
from crewsched.model.rules import MOST_ZONES, STAYS_ACCLIMATISED, UNACCLIMATISED_CUT


def settled_body(zone: int, clock: int) -> BodyState:
    """The state of a member who has long been at a place with this zone and clock."""
    never = dict.fromkeys(("left_at", "released"), -NO_LIMIT)
    return packed_record(
        BodyState, zone=zone, clock=clock, is_acclimatised=True, farthest=0, unacclimatised_works=0, **never
    )


@inline
def is_settled(body: BodyState) -> bool:
    return body.farthest == 0


@inline
def adapted_at(rules: RulesRow, body: BodyState) -> int:
    """When the free time since the last release is long enough to acclimatise the member."""
    return body.released + rules.time_to_adapt[min(abs(body.farthest), MOST_ZONES), int(body.farthest > 0)]


@inline
def report_at(rules: RulesRow, body: BodyState, zone: int, clock: int, start: int, report: int) -> None:
    """Begin a work at a place with this zone and clock. Only in a call-out is its `start` before its report."""
    if not rules.follows_body or (not is_settled(body) and start >= adapted_at(rules, body)):
        body.zone = zone
        body.is_acclimatised = True
    _pass(body, zone, clock, report)
    if is_settled(body):
        body.left_at = report
    body.unacclimatised_works = 0 if body.is_acclimatised else body.unacclimatised_works + 1


@inline
def release_at(rules: RulesRow, body: BodyState, zone: int, clock: int, release: int) -> None:
    if rules.follows_body:
        _pass(body, zone, clock, release)
    body.released = release


@inline
def _pass(body: BodyState, zone: int, clock: int, minute: int) -> None:
    if body.is_acclimatised and not are_far_apart(body.zone, zone):
        body.zone = zone
        body.clock = clock
        body.farthest = 0
        return
    body.is_acclimatised &= minute - body.left_at < STAYS_ACCLIMATISED
    zones = zones_between(body.zone, zone)
    if zones > abs(body.farthest):
        body.farthest = zones if zone > body.zone else -zones


@inline
def limit_by_body(problem: Problem, duty: DutyState, body: BodyState) -> None:
    """Give a duty just started the limits of a member who reports for it in this state."""
    if not is_settled(body):
        limit_by_clock(problem, duty, body.clock, body.is_acclimatised)


@inline
def limit_by_clock(problem: Problem, duty: DutyState, clock: int, is_acclimatised: bool) -> None:
    duty.band = band_at(problem.clocks[clock], duty.report)
    duty.cut = 0 if is_acclimatised else UNACCLIMATISED_CUT
