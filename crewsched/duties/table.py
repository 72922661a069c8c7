"""The thesis's set D: every duty, by the day and airport at which it starts."""

from typing import NamedTuple

import numpy as np

from crewsched.duties.paths import enumerate_paths
from crewsched.kernel.layout import PAD_DAYS, SEATS, Array, Problem, Record, record

DUTY = record("origin destination departure arrival legs_from legs_to")


class Duties(NamedTuple):
    table: Array  # DUTY
    flights: Array  # each duty's, from its legs_from to its legs_to
    starts: Array  # by day and airport: the first duty; one more column closes the day


def enumerate_duties(problem: Problem, max_duties: int) -> Duties:
    """A duty belongs to the day of its first departure; the last day also takes the rides home after it."""
    rules, flights = problem.rules[0], problem.flights
    paths = enumerate_paths(problem, max_duties, may_ride=False)
    numbers = np.arange(len(paths.flights))
    lengths = paths.depths.astype(np.int64) + 1
    legs_from = np.cumsum(lengths) - lengths
    legs = np.zeros(lengths.sum(), np.int32)
    for depth in range(lengths.max(initial=0)):
        ancestor = np.maximum.accumulate(np.where(paths.depths == depth, numbers, 0))
        reaches = paths.depths >= depth
        legs[legs_from[reaches] + depth] = paths.flights[ancestor[reaches]]

    table = np.zeros(len(numbers), DUTY)
    table["legs_from"], table["legs_to"] = legs_from, legs_from + lengths
    for name in ("origin", "departure"):
        table[name] = flights[name][legs[legs_from]]
    for name in ("destination", "arrival"):
        table[name] = flights[name][paths.flights]
    days, width = rules["days"], problem.overnight.shape[1] + 1
    day = np.minimum(np.searchsorted(rules["midnight"], table["departure"], "right") - 1 - PAD_DAYS, days - 1)
    keys = day * width + table["origin"]
    order = np.argsort(keys, kind="stable")
    return Duties(table[order], legs, np.searchsorted(keys[order], np.arange(days * width)).reshape(days, width))


def duty_costs(problem: Problem, duties: Duties, member: Record, bases: Array) -> Array:
    """Expression 4.1 at this member's rates: unused minutes, and one overnight unless the duty ends at a base."""
    flights, table = problem.flights, duties.table
    is_operated = problem.need[member["seat"] :: SEATS] > 0
    used = member["duty_minute"] * (flights["block"] + problem.rules[0]["min_connection"])
    leg_costs = np.where(is_operated, -used, member["ride_minute"] * flights["block"])
    running = np.concatenate([[0], np.cumsum(leg_costs[duties.flights])])
    brief = (flights["departure"] - flights["report"])[duties.flights[table["legs_from"]]]
    overnight = problem.overnight[member["seat"], table["destination"]] * ~np.isin(table["destination"], bases)
    opening = member["duty_minute"] * (member["reference_duty"] - brief)
    return opening + running[table["legs_to"]] - running[table["legs_from"]] + overnight
