"""What one line is worth under weights on the objectives other than cost. `scalarisation.py` sets them."""

from typing import Annotated

from crewsched.kernel.data.layout import CHANGE_COST, COST, REQUESTS_DENIED, SEATS, TERM_COUNT, Line, MemberRow, Problem
from crewsched.kernel.data.records import Array, Bundle, Record, Records, floats, new_record, new_records
from crewsched.kernel.data.teams import Teams, line_changes, new_teams
from crewsched.kernel.evaluator.requests import POORLY_SERVED, is_poorly_served
from crewsched.kernel.jit import inline
from crewsched.model.horizon import HOUR

TIE_BREAK = 1e-5


class LineWeights(Record):
    terms: Annotated[Array, floats(TERM_COUNT)]  # on a unit of each of the line's terms
    crew_change: float  # on a change of captain, and on operating a flight that lacks another rank
    shifts: float  # on the square of the shifts held, which shares them out
    balance: float  # on a squared hour from the mean
    hours: float  # on a squared hour from the fair share
    early: float  # on the squared distance of early works from the fair share
    away: float  # on the squared distance of nights away from the fair share
    mean_hours: Annotated[Array, floats(SEATS)]  # by seat


class FairShare(Record):
    hours: float  # of block time
    early: float  # works
    away: float  # nights


class Weighing(Bundle):
    weights: LineWeights
    shares: Records[FairShare]  # by member
    teams: Teams  # as they were when the weights were set


def new_weighing(problem: Problem, shift_weight: float) -> Weighing:
    weights = new_record(LineWeights)
    weights["terms"][[COST, CHANGE_COST]] = 1
    weights["shifts"] = shift_weight
    return Weighing(weights, new_records(FairShare, len(problem.members)), new_teams(problem))


@inline
def weighted_line(problem: Problem, weighing: Weighing, who: int, line: Line) -> float:
    weights = weighing.weights
    total = 0.0
    for term in range(TERM_COUNT):
        total += weights.terms[term] * line.terms[term]
    if line.terms[REQUESTS_DENIED] > 0:
        total += weights.terms[REQUESTS_DENIED] * grievance(problem.members[who], line)
    if line.shift_count > 0:
        total += weights.shifts * HOUR * problem.members[who].hours_scale * line.shift_count**2
    if weights.crew_change > 0:
        changes, strays = line_changes(problem, weighing.teams, who, line)
        total += weights.crew_change * (changes + strays)
    return total + unfairness(problem, weighing, who, line)


@inline
def grievance(member: MemberRow, line: Line) -> float:
    """What counts as denied beyond the requests' own weight: this spreads the denials, and breaks ties by priority."""
    denied = line.terms[REQUESTS_DENIED]
    return POORLY_SERVED * member.requested * is_poorly_served(member, line) + TIE_BREAK * member.priority * denied


@inline
def unfairness(problem: Problem, weighing: Weighing, who: int, line: Line) -> float:
    weights = weighing.weights
    member = problem.members[who]
    total = 0.0
    if weights.balance > 0 and line.count > 0:
        total += weights.balance * (line.block * member.hours_scale - weights.mean_hours[member.seat]) ** 2
    if weights.hours > 0 and member.days_available > 0:
        share = weighing.shares[who]
        total += weights.hours * (line.block / HOUR - share.hours) ** 2
        total += weights.early * (line.early - share.early) ** 2
        total += weights.away * (line.nights - share.away) ** 2
    return total
