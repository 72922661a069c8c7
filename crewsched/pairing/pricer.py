"""The state of pricing, and the rows that a group of crew has in the master."""

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import NO_LIMIT, NONE, Line, Lines, Problem, RulesRow
from crewsched.kernel.data.records import Array, Bundle, Floats, Int16, Ints, Record, Records, new_record, new_records
from crewsched.kernel.jit import inline
from crewsched.model.horizon import DAY, HOUR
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


class PricedFlight(Record):
    value: float  # of its `leg`, at the master's prices
    credit: float  # of that leg
    closing: float  # the meals of a duty that ends with it
    gain: float  # how much more a deadhead would cost than `leg`
    leg: int  # the better of a deadhead and a seat
    max_ground: int  # on the clock of the group's base
    early_after: int  # a duty that starts with it is early work if it is released later
    arcs_from: int  # the first of the arcs that start with it
    arcs_to: int  # one past the last of those arcs
    arc_here: int  # while arcs are made: the one that ends with it
    ride_here: int  # while arcs are made: the all-deadhead one that ends with it
    ends_a_duty: bool  # some arc ends with it
    team: int  # a trip pays `change_price` between two operated flights that differ in this, unless one has NONE
    sequel: int  # the flight with which its team goes on, or NONE


class WayHome(Record):
    """The best ways home from and after a flight, for one length of the streak of early duties so far."""

    onward: float  # the value of the way after a duty that ends with the flight
    home: float  # the value of the way that starts with it
    next: int  # the flight with which `onward` goes on, or NONE
    next_report: int  # of `next`, or NO_LIMIT
    next_streak: int  # the streak before `next`; a long rest resets it
    arc: int  # the duty with which `home` starts
    better: int  # the next departure from its city whose `home` is lower


class Arc(Record):
    """The best duty from one flight to another."""

    value: float  # with the query's prices on block time and credit
    last: int  # its last flight
    node: int  # the duty in the network
    credit: Int16  # minutes
    block: Int16  # operated minutes
    is_early: bool  # it lengthens the streak
    is_ride: bool  # all deadheads, though seats would be better, so that an early duty home may be the third in a row
    may_be_third: bool  # it may follow a full streak


class DutyStep(Record):
    """One leg of the duty that is being valued, with the totals up to it."""

    value: float  # at the master's prices
    riding: float  # the value if every leg were a deadhead
    credit: float  # minutes
    flight: int  # of this leg
    block: int  # operated minutes
    deadheads: int  # the legs that are not operated
    team: int  # of the last operated leg, or NONE


class PricingQuery(Record):
    tolerance: float  # a trip must gain more than this to count
    worst: float  # the lowest reduced cost found
    block_price: float  # of a block minute, with which the arcs were valued
    credit_price: float  # of a minute of credit, with which the arcs were valued
    change_price: float  # of a change of team
    delay_price: float  # of a unit of `delay_risk`
    strain_price: float  # of a unit of `strain`
    sleepy_price: float  # of a sleepy landing, with which the arcs were valued
    foreign_price: float  # of a foreign duty
    home_airport: int  # the ways home pay for an airport swap unless they end here
    clock: int  # of the base for which the arcs were valued
    zone: int  # and its standard time
    is_pilot: bool  # the arcs were valued for pilots
    is_cautious: bool  # far from base, take members to be unacclimatised. Else take them to be in the best state
    has_dearer_meals: bool  # some airport has a per diem of its own
    mode: int  # LEGAL_TRIPS, ALL_TRIPS or LOWER_PRICES
    is_exact: bool  # no trip that gains may be missed
    counts_streaks: bool  # of early duties
    low: int  # the first flight that trips may use
    high: int  # one past the last such flight
    longest: int  # the time that a trip from base may take in this round, with its rest
    step: int  # the time between two deadlines
    offset: int  # by which the deadlines are shifted
    slack: int  # the idle time that each trip is taken to cost
    most_deadheads: int  # in one duty, unless `is_exact`
    foreign_row: int  # in the master: the foreign duties that are earned, less those flown
    first_group_row: int  # in the master
    first_start_row: int  # in the master: one row for each owner follows


class Pricer(Bundle):
    query: PricingQuery
    row_of: Ints  # by leg
    priced: Records[PricedFlight]  # by flight
    ways: Records[WayHome]  # by flight and streak
    arcs: Records[Arc]
    best_to: Records[Arc]  # by airport
    steps: Records[DutyStep]
    day_prices: Floats  # the running total of the group's prices on the daily peaks
    trip: Lines  # scratch space for one trip


def new_pricer(problem: Problem, network: TripNetwork, row_of: Array) -> Pricer:
    return Pricer(
        query=new_record(PricingQuery),
        row_of=row_of,
        priced=new_records(PricedFlight, len(problem.flights)),
        ways=new_records(WayHome, STREAKS * len(problem.flights)),
        arcs=new_records(Arc, 2 * len(network.nodes)),
        best_to=new_records(Arc, problem.overnight.shape[1]),
        steps=new_records(DutyStep, MAX_DUTY_LEGS),
        day_prices=np.zeros(len(network.peaks) + 1),
        trip=new_records(Line, 1),
    )


@inline
def way_of(pricer: Pricer, flight: int, streak: int) -> WayHome:
    return pricer.ways[np.uint64(STREAKS * flight + streak)]


@inline
def change_cost(query: PricingQuery, team: int, next_team: int) -> float:
    return query.change_price if team != next_team and team != NONE and next_team != NONE else 0.0


@inline
def swap_price(problem: Problem, query: PricingQuery) -> float:
    return query.strain_price * problem.risks.airport_swap


@inline
def longest_layover(rules: RulesRow, query: PricingQuery) -> int:
    """A bound ignores `max_layover`: the later duties that pricing drops may be the only ones to keep within it."""
    return rules.max_layover if query.mode == LEGAL_TRIPS else NO_LIMIT


@inline
def streak_after(arc: Arc, streak: int) -> int:
    return min(streak + 1, EARLY_WORKS_IN_A_ROW) if arc.is_early else 0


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
def time_price(network: TripNetwork, pricer: Pricer, master: Master, rows: int, minute: int) -> float:
    """The price of keeping a member busy from the horizon's start to this minute."""
    inside = min(max(minute, 0), network.stand_ins.calendar.end)
    return inside * minute_price(master, rows) + pricer.day_prices[peaks_before(network, minute)]


@inline
def block_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + BLOCK_ROW]) / HOURS_UNIT


@inline
def credit_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + PAID_ROW]) / HOURS_UNIT
