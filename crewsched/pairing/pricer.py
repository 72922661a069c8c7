"""The state of pricing, and the rows that a group of crew has in the master."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.lanes import new_lanes
from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS, Line, Lines, Problem, RulesRow
from crewsched.kernel.data.lines import flight_of, is_operated
from crewsched.kernel.data.records import (
    Array,
    Bundle,
    Int16,
    Int64,
    Ints,
    Record,
    Records,
    ints,
    new_record,
    new_records,
    table,
)
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.risks import BACKWARD_START
from crewsched.model.rules import EARLY_WORKS_IN_A_ROW
from crewsched.pairing.master import Master, price_of
from crewsched.pairing.network import TripNetwork

# A group's rows, from its first: credit paid for, block time allowed, time on trips, then one for each day.
PAID_ROW, BLOCK_ROW, TIME_ROW, DAY_ROWS = range(4)
# About one member's month, which keeps those rows in scale.
HOURS_UNIT = 80 * HOUR
TIME_UNIT = 20 * DAY
NO_ROW = 0
LEGAL_TRIPS, ALL_TRIPS, LOWER_PRICES = range(3)
STREAKS = EARLY_WORKS_IN_A_ROW + 1


LISTED_LEGS = 8  # the most operated legs of a duty on a shortlist


class PricedFlight(Record):
    value: float  # of its `leg`, at the master's prices
    credit: float  # of that leg
    closing: float  # the meals of a duty that ends with it
    gain: float  # how much more a deadhead would cost than `leg`
    leg: int  # the better of a deadhead and a seat
    block: int  # the minutes of that leg that the group's row on block time counts
    max_ground: int  # on the clock of the group's base
    early_after: int  # a duty that starts with it is early work if it is released later
    forward_from: int  # after a duty that starts with it, one that starts with an earlier flight is a backward start
    team: int  # a trip pays `change_price` between two operated flights that differ in this, unless one has NONE
    reached_by: int  # while duties are listed: a bit for each streak and lane in which a listed way leads to it
    streaks: int  # how many lengths of streak may follow a duty that ends with it; 0 if no duty does
    lands_at_a_base: bool  # of any member


class Departure(Record):
    """What a layover needs to know of the flight after it, by slot."""

    flight: int  # NO_LIMIT after a city's last
    report: int  # of a duty that starts with it
    airport: int  # within the city
    team: int  # as in `PricedFlight`, but NONE for a deadhead


class Reached(Record):
    """The best duty so far from one first flight to this one."""

    value: float  # without its risks
    first: int  # that flight
    block: int  # as in `PricedFlight`


class Search(Record):
    """One group's best ways home by one deadline. Up to LANES searches are made at once, each in a lane."""

    group: int  # who fly
    deadline: int  # by which they are rested at base
    opens: int  # the earliest report of the trips from base that it is for
    closes: int  # and the end of those reports. If that is `opens`, it is for the members who begin away
    part: int  # the minutes of reports that a bit of `overlong` stands for
    home_airport: int  # the ways home pay for an airport swap unless they end here
    worst: float  # a result: the lowest reduced cost of a trip that is not overlong, or 0
    overlong: Int64  # a result: a bit for each part in which a trip that gains lasts too long


class Labels(Bundle):
    """The best way home from some points: by streak, point and lane."""

    values: Annotated[Array, table(np.float64, 3)]  # infinite if there is none
    choices: Annotated[Array, table(np.float64, 3)]  # the number of the flight or duty with which it goes on


class Arc(Record):
    """A duty, with its value."""

    value: float  # with the query's prices on block time and credit
    last: int  # its last flight
    node: int  # the duty in the network or, for one that leaves its seats to others, `as_ride` of that
    credit: Int16  # minutes
    block: Int16  # as in `PricedFlight`
    may_lead_backward: bool  # it is so short that the next duty can be a backward start
    is_early: bool  # it lengthens the streak
    may_be_third: bool  # it may follow a full streak; if it is early, only for those whom it takes home


class Listing(Record):
    """What it takes to keep the value of a listed arc up to date."""

    riding: float  # that value without the gains of its seats, and without the price of its deadheads' credit
    round: int  # the latest in which it was some best way's
    seats: int  # how many of `operated` are in use
    operated: Annotated[Array, ints(LISTED_LEGS)]  # the flights on which it takes a seat, if that gains


class DutyStep(Record):
    """One leg of the duty that is being valued, with the totals up to it."""

    value: float  # at the master's prices
    riding: float  # the value if every leg were a deadhead
    credit: float  # minutes
    flight: int  # of this leg
    block: int  # as in `PricedFlight`
    deadheads: int  # the legs that are not operated
    team: int  # of the last operated leg, or NONE


class PricingQuery(Record):
    tolerance: float  # a trip must gain more than this to count
    overlong_gain: float  # a trip that lasts too long counts as legal if it gains less, to spare a closer search
    block_price: float  # of a block minute, with which the arcs were valued
    credit_price: float  # of a minute of credit, with which the arcs were valued
    change_price: float  # of a change of team
    delay_price: float  # of a unit of `delay_risk`
    strain_price: float  # of a unit of `strain`
    sleepy_price: float  # of a sleepy landing, with which the arcs were valued
    foreign_price: float  # of a foreign duty
    clock: int  # of the base for which the arcs were valued
    zone: int  # and its standard time
    is_pilot: bool  # the arcs were valued for pilots
    is_cautious: bool  # far from base, take members to be unacclimatised. Else take them to be in the best state
    has_dearer_meals: bool  # some airport has a per diem of its own
    mode: int  # LEGAL_TRIPS, ALL_TRIPS or LOWER_PRICES
    is_exact: bool  # no trip that gains may be missed
    tries_every_duty: bool  # and not only those on the shortlist
    counts_streaks: bool  # of early duties
    round: int  # counts those that tried every duty
    low: int  # the first flight that trips may use
    high: int  # one past the last such flight
    block_from: int  # the first flight whose block time is counted
    block_to: int  # one past the last such flight
    longest: int  # the time that a trip from base may take in this round, with its rest
    slack: int  # the idle time that each trip is taken to cost
    most_deadheads: int  # in one duty, unless `is_exact`
    foreign_row: int  # in the master: the foreign duties that are earned, less those flown
    first_group_row: int  # in the master
    first_start_row: int  # in the master: one row for each owner follows


class Pricer(Bundle):
    """For the groups of one profile. All but its shortlist is shared with the other profiles."""

    query: PricingQuery
    row_of: Ints  # by leg
    due_home: Ints  # by owner: the deadline of a trip home
    priced: Records[PricedFlight]  # by flight
    departures: Records[Departure]  # by slot
    reached: Records[Reached]  # by flight
    onwards: Labels  # by flight: the best way after a duty that ends with it, by its next flight
    homes: Labels  # by slot: the best way that starts with that departure, by its first duty's node
    least_homes: Annotated[Array, table(np.float64)]  # by slot and lane: the least of `homes` from there on
    shortlist: Annotated[Array, table(Arc)]  # by first flight, counted from the query's first
    listings: Annotated[Array, table(Listing)]  # for each of those arcs
    listed: Ints  # how many arcs each of those rows holds
    steps: Records[DutyStep]
    day_prices: Annotated[Array, table(np.float64)]  # by group: the running total of its prices on the daily peaks
    trip: Lines  # scratch space for one trip


def new_pricer(problem: Problem, network: TripNetwork, row_of: Array) -> Pricer:
    """A pricer without a shortlist."""
    flights = problem.flights
    priced = new_records(PricedFlight, len(flights))
    priced["forward_from"] = np.searchsorted(flights["departure"], flights["departure"] + BACKWARD_START, "right")
    priced["lands_at_a_base"] = np.isin(flights["destination"], problem.members["base"])
    departures = new_records(Departure, len(problem.departures))
    departures["flight"] = np.where(problem.departures == NONE, NO_LIMIT, problem.departures)
    departures["report"][flights["slot"]] = flights["report"]
    departures["airport"][flights["slot"]] = flights["from_airport"]
    return Pricer(
        query=new_record(PricingQuery),
        row_of=row_of,
        due_home=network.owners["deadline"].copy(),
        priced=priced,
        departures=departures,
        reached=new_records(Reached, len(flights)),
        onwards=_new_labels(len(flights)),
        homes=_new_labels(len(departures)),
        least_homes=new_lanes(len(departures)),
        shortlist=new_records(Arc, 0).reshape(0, 0),
        listings=new_records(Listing, 0).reshape(0, 0),
        listed=np.zeros(0, np.int32),
        steps=new_records(DutyStep, MAX_DUTY_LEGS),
        day_prices=np.zeros((network.group_of.max(initial=0) + 1, len(network.peaks) + 1)),
        trip=new_records(Line, 1),
    )


def with_shortlist(pricer: Pricer, flights: int, arcs_each: int) -> Pricer:
    shortlist = new_records(Arc, flights * arcs_each).reshape(flights, arcs_each)
    listings = new_records(Listing, flights * arcs_each).reshape(flights, arcs_each)
    return replace(pricer, shortlist=shortlist, listings=listings, listed=np.zeros(flights, np.int32))


def _new_labels(points: int) -> Labels:
    return Labels(new_lanes(STREAKS, points), new_lanes(STREAKS, points))


@inline
def counted_block(problem: Problem, query: PricingQuery, leg: int) -> int:
    return flight_of(problem, leg).block * (is_operated(leg) and query.block_from <= leg // SEATS < query.block_to)


@inline
def change_cost(query: PricingQuery, team: int, next_team: int) -> float:
    return query.change_price * ((team != next_team) & (team != NONE) & (next_team != NONE))


@inline
def swap_price(problem: Problem, query: PricingQuery) -> float:
    return query.strain_price * problem.risks.airport_swap


@inline
def longest_layover(rules: RulesRow, query: PricingQuery) -> int:
    """A bound ignores `max_layover`: the later duties that pricing drops may be the only ones to keep within it."""
    return rules.max_layover if query.mode == LEGAL_TRIPS else NO_LIMIT


@inline
def streaks_of(query: PricingQuery) -> int:
    return STREAKS if query.counts_streaks else 1


@inline
def streak_after(is_early: bool, streak: int) -> int:
    return min(streak + 1, EARLY_WORKS_IN_A_ROW) if is_early else 0


@inline
def as_ride(node: int) -> int:
    """Stands for the duty with every leg a deadhead, and turns that back into its node."""
    return -1 - node


@inline
def first_row(network: TripNetwork, query: PricingQuery, group: int) -> int:
    return query.first_group_row + group * (DAY_ROWS + len(network.peaks))


@inline
def minute_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + TIME_ROW]) / TIME_UNIT


@inline
def peaks_before(network: TripNetwork, minute: int) -> int:
    count = min(max(minute // DAY - 1, 0), len(network.peaks))
    while count < len(network.peaks) and network.peaks[count] < minute:
        count += 1
    return count


@inline
def time_price(network: TripNetwork, pricer: Pricer, master: Master, group: int, minute: int) -> float:
    """The price of keeping a member busy from the horizon's start to this minute."""
    inside = min(max(minute, 0), network.stand_ins.calendar.end)
    by_days = pricer.day_prices[group, peaks_before(network, minute)]
    return inside * minute_price(master, first_row(network, pricer.query, group)) + by_days


@inline
def block_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + BLOCK_ROW]) / HOURS_UNIT


@inline
def credit_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + PAID_ROW]) / HOURS_UNIT
