"""The thesis's set D: every duty, by the day and city in which it starts."""

from typing import Annotated

import numpy as np

from crewsched.duties.paths import affordable, enumerate_paths
from crewsched.kernel.data.layout import PAD_DAYS, SEATS, MemberRow, Problem
from crewsched.kernel.data.records import Array, Bundle, Ints, Record, Records, new_records, table


class DutyRow(Record):
    origin: int  # of its first flight
    destination: int  # of its last
    departure: int  # of its first flight
    arrival: int  # of its last
    legs_from: int  # its first flight's place in `Duties.flights`
    legs_to: int  # one past its last flight's place


class Duties(Bundle):
    table: Records[DutyRow]
    flights: Ints  # the flights of all duties; a duty has those from legs_from to legs_to
    starts: Annotated[Array, table(np.int64)]  # by day and city: the first duty; one more column closes the day


def enumerate_duties(problem: Problem, max_duties: int, seconds: float | None = None) -> Duties:
    """A duty belongs to the day of its first departure; the last day also takes the deadheads home after it."""
    calendar = problem.calendar
    flights = problem.flights
    paths = affordable(enumerate_paths(problem, max_duties, all_deadheads=False), len(flights), seconds)
    numbers = np.arange(len(paths.flights))
    lengths = paths.depths.astype(np.int64) + 1
    legs_from = np.cumsum(lengths) - lengths
    legs = np.zeros(lengths.sum(), np.int32)
    for depth in range(lengths.max(initial=0)):
        ancestor = np.maximum.accumulate(np.where(paths.depths == depth, numbers, 0))
        reaches = paths.depths >= depth
        legs[legs_from[reaches] + depth] = paths.flights[ancestor[reaches]]

    table = new_records(DutyRow, len(numbers))
    table["legs_from"] = legs_from
    table["legs_to"] = legs_from + lengths
    for name in ("origin", "departure"):
        table[name] = flights[name][legs[legs_from]]
    for name in ("destination", "arrival"):
        table[name] = flights[name][paths.flights]
    days = calendar["days"]
    width = problem.overnight.shape[1] + 1
    day = np.minimum(np.searchsorted(calendar["midnight"], table["departure"], "right") - 1 - PAD_DAYS, days - 1)
    keys = day * width + table["origin"]
    order = np.argsort(keys, kind="stable")
    return Duties(table[order], legs, np.searchsorted(keys[order], np.arange(days * width)).reshape(days, width))


def duty_costs(problem: Problem, duties: Duties, member: MemberRow, bases: Array) -> Array:
    """Expression 4.1 at this member's rates: unused minutes, and one overnight unless the duty ends at a base."""
    flights = problem.flights
    table = duties.table
    has_seat = problem.need[member["seat"] :: SEATS] > 0
    used = member["duty_minute"] * (flights["block"] + problem.rules["min_connection"])
    leg_costs = np.where(has_seat, -used, member["deadhead_minute"] * flights["block"])
    running = np.concatenate([[0], np.cumsum(leg_costs[duties.flights])])
    brief = (flights["departure"] - flights["report"])[duties.flights[table["legs_from"]]]
    overnight = problem.overnight[member["seat"], table["destination"]] * ~np.isin(table["destination"], bases)
    opening = member["duty_minute"] * (member["reference_duty"] - brief)
    return opening + running[table["legs_to"]] - running[table["legs_from"]] + overnight
