"""The state of pricing, and the rows that a group of crew has in the master."""

from typing import NamedTuple

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.trips.master import Master, price_of
from crewsched.duties.trips.network import TripNetwork
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import LINE, Array, Problem, Record, record
from crewsched.model.horizon import DAY

# A group's rows, from its first: block time paid for, block time allowed, time on trips, then one for each day.
PAID_ROW, BLOCK_ROW, TIME_ROW, DAY_ROWS = range(4)
HOURS_UNIT, TIME_UNIT = 80 * 60, 20 * DAY  # about one member's month, which keeps those rows in scale
NO_ROW = 0
LEGAL_TRIPS, ALL_TRIPS, LOWER_PRICES = range(3)

# `leg` is the better of riding and sitting, at `value`; riding would be `gain` worse. `onward` is the value of the
# best way home after a duty that ends here, by flight `next`. `home` is that of the best way that starts with this
# flight, by `arc`, and `better` the next departure from this airport whose `home` is lower.
_STOP = record(floats="value gain onward home", ints="leg next arc better arcs_from arcs_to arc_here")
_ARC = record(floats="value", ints="last node block")
_STEP = record(floats="value", ints="flight block landings night rides")
# Trips that use flights low:high. `step` is the time between deadlines, from `offset`. `slack` is the idle time
# that each trip is taken to cost. A trip must be better than `tolerance` to count; `worst` is the best one found.
QUERY = record(
    floats="tolerance worst valued_at",
    ints="mode low high step offset slack most_rides first_group_row first_start_row",
)


class Pricer(NamedTuple):
    query: Array
    row_of: Array  # by leg
    stops: Array  # by flight
    arcs: Array  # the best duty between each two flights, valued with the price `query.valued_at` on block time
    best_to: Array  # by airport: an arc
    steps: Array
    day_prices: Array  # running total over the checkpoints
    trip: Array  # one line


def new_pricer(problem: Problem, network: TripNetwork, row_of: Array) -> Pricer:
    return Pricer(
        query=np.zeros(1, QUERY),
        row_of=row_of,
        stops=np.zeros(len(problem.flights), _STOP),
        arcs=np.zeros(len(network.nodes), _ARC),
        best_to=np.zeros(problem.overnight.shape[1], _ARC),
        steps=np.zeros(MAX_DUTY_LEGS, _STEP),
        day_prices=np.zeros(len(network.checkpoints) + 1),
        trip=np.zeros(1, LINE),
    )


@inline
def first_row(network: TripNetwork, query: Record, group: int) -> int:
    return query.first_group_row + group * (DAY_ROWS + len(network.checkpoints))


@inline
def minute_price(master: Master, rows: int) -> float:
    return price_of(master.rows[rows + TIME_ROW]) / TIME_UNIT


@inline
def checkpoints_before(network: TripNetwork, minute: int) -> int:
    count = min(max(minute // DAY - 1, 0), len(network.checkpoints))
    while count < len(network.checkpoints) and network.checkpoints[count] < minute:
        count += 1
    return count


@inline
def time_price(network: TripNetwork, pricer: Pricer, master: Master, rows: int, minute: int) -> float:
    """Of keeping a member busy from the horizon's start to this minute."""
    inside = min(max(minute, 0), network.stand_ins.rules[0].end)
    return inside * minute_price(master, rows) + pricer.day_prices[checkpoints_before(network, minute)]


@inline
def block_price(master: Master, rows: int) -> float:
    return (price_of(master.rows[rows + PAID_ROW]) + price_of(master.rows[rows + BLOCK_ROW])) / HOURS_UNIT
