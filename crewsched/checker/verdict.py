"""Judge a whole roster."""

import math
from collections import defaultdict

from crewsched.checker import day_off_rules, duty_rules, night_rules, objectives, seat_rules, total_rules
from crewsched.checker.changes import change_cost, changes
from crewsched.checker.timeline import Timeline
from crewsched.model.instance import Instance
from crewsched.model.roster import Objectives, Roster, Verdict, Violation
from crewsched.model.rules import Costs, Rules

MEMBER_RULES = (
    duty_rules.continuity,
    duty_rules.ends_away,
    duty_rules.min_connection,
    duty_rules.max_connection,
    duty_rules.max_duty,
    duty_rules.max_duty_block,
    duty_rules.max_landings,
    duty_rules.rest,
    total_rules.max_work,
    total_rules.max_block,
    total_rules.on_call,
    night_rules.late_finish,
    night_rules.early_hours,
    day_off_rules.off_before_rest_ends,
    day_off_rules.off_away_from_base,
    day_off_rules.days_off,
    day_off_rules.max_span,
    day_off_rules.weekend_off,
    day_off_rules.single_days_off,
)
SEAT_RULES = (seat_rules.qualification, seat_rules.over_covered, seat_rules.conflict)


def timelines_of(instance: Instance, rules: Rules, roster: Roster) -> list[Timeline]:
    rows = defaultdict(list)
    for row in roster:
        rows[row.crew].append(row)
    return [Timeline(instance, rules, member, tuple(rows[member.id])) for member in instance.crew]


def member_violations(timeline: Timeline) -> list[Violation]:
    return sorted((found for rule in MEMBER_RULES for found in rule(timeline)), key=lambda found: found.time)


def judge(instance: Instance, rules: Rules, costs: Costs, roster: Roster, initial: Roster | None = None) -> Verdict:
    timelines = timelines_of(instance, rules, roster)
    seating = seat_rules.seating_of(instance, roster)
    violations = [found for timeline in timelines for found in member_violations(timeline)]
    violations += [found for rule in SEAT_RULES for found in rule(instance, seating)]
    empty_seats = tuple(seat_rules.empty_seats(instance, seating))
    return Verdict(
        Objectives(
            uncovered=len(empty_seats),
            cost=round(math.fsum(objectives.member_cost(timeline, costs) for timeline in timelines), 2),
            balance=round(objectives.balance(timelines), 3),
            crew_used=sum(bool(timeline.duties) for timeline in timelines),
            requests_denied=round(math.fsum(objectives.requests_denied(timeline) for timeline in timelines), 6),
            shortfall=sum(shift.count for shift in objectives.shortfalls(instance, timelines)),
            change_cost=0.0 if initial is None else change_cost(changes(instance, initial, roster), costs),
        ),
        tuple(violations),
        empty_seats,
        duties=sum(len(timeline.duties) for timeline in timelines),
        deadheads=sum(row.activity == "deadhead" for row in roster),
        overnights=sum(nights for timeline in timelines for _, nights in objectives.layovers(timeline)),
    )
