"""What one margin adds to `delay_risk`, and one landing to `strain`. The evaluator and pricing both call these."""

import math

import numpy as np

from crewsched.kernel.data.layout import LONGEST_DRAIN, SEVENTHS, WIDEST_MARGIN, FlightRow, Problem
from crewsched.kernel.jit import inline
from crewsched.kernel.resources.duty import shares_aircraft
from crewsched.model.horizon import DAY
from crewsched.model.sleepiness import LATEST, WAY_TO_WORK


@inline
def _chance_over(problem: Problem, minutes: int) -> float:
    return problem.risks.chances[0, np.uint64(min(max(minutes, 0), WIDEST_MARGIN))]


@inline
def connection_risk(problem: Problem, inbound: FlightRow, outbound: FlightRow) -> float:
    spare = outbound.departure - inbound.arrival - outbound.min_change + problem.rules.connection_buffer
    return _chance_over(problem, WIDEST_MARGIN if shares_aircraft(inbound, outbound) else spare)


@inline
def rest_risk(problem: Problem, spare_rest: int) -> float:
    return _chance_over(problem, spare_rest + problem.rules.rest_buffer)


@inline
def duty_risk(problem: Problem, length_to_spare: int) -> float:
    spare = np.uint64(min(max(length_to_spare + SEVENTHS * problem.rules.duty_buffer, 0), SEVENTHS * WIDEST_MARGIN))
    return problem.risks.chances[spare % np.uint64(SEVENTHS), spare // np.uint64(SEVENTHS)]


@inline
def reserve_at_report(problem: Problem, first: FlightRow, release: int) -> float:
    """For a duty that starts with this flight, which must be on the clock of the base."""
    to_midnight = DAY * (first.report_clock >= WAY_TO_WORK) - first.report_clock
    late = min(max(release - first.report - to_midnight, 0), LATEST)
    return problem.reserves[np.uint64(late), np.uint64(first.report_clock)]


@inline
def sleepy_chance(problem: Problem, first: FlightRow, reserve: float, landing: int) -> float:
    awake = np.uint64(landing - first.report)
    odds = problem.risks.odds[(np.uint64(first.report_clock) + awake) % np.uint64(DAY)]
    return 1 / (1 + odds * math.exp(reserve * problem.risks.drains[min(awake, np.uint64(LONGEST_DRAIN))]))
