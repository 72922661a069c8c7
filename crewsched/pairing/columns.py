"""A trip as a column of the master."""

from crewsched.kernel.data.layout import COST, DELAY_RISK, NONE, REFUSED, STRAIN, Line, Lines, Problem
from crewsched.kernel.data.lines import flight_number, flight_of, is_operated
from crewsched.kernel.data.records import Floats
from crewsched.kernel.data.trips import Trips, copy_trip
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.pairing.foreign_duties import earned_by_trip
from crewsched.pairing.master import COLUMNS, ENTRIES, Master, add_column, add_entry, claim_key
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import (
    BLOCK_ROW,
    DAY_ROWS,
    HOURS_UNIT,
    LEGAL_TRIPS,
    PAID_ROW,
    TIME_ROW,
    TIME_UNIT,
    Pricer,
    PricingQuery,
    change_cost,
    counted_block,
    first_row,
    peaks_before,
)

# Constants of the xorshift* hash.
KEY_MULTIPLIER = 0x2545F4914F6CDD1D
KEY_ROTATION = 29


@kernel
def add_trip(network: TripNetwork, pricer: Pricer, master: Master, owner: int, trip: Line) -> None:
    """Add the trip as a column, unless the master already has it or is full."""
    problem = network.stand_ins
    first_entry = master.size[ENTRIES]
    most_entries = trip.count + problem.calendar.days + DAY_ROWS + (len(network.foreign) > 0)
    if master.size[COLUMNS] == len(master.columns) or first_entry + most_entries >= len(master.entries):
        return
    if evaluate(problem, owner, trip, False) == REFUSED:
        return
    is_legal = trip.violation_penalty == 0
    key = _key_of(owner, trip)
    if (not is_legal and pricer.query.mode == LEGAL_TRIPS) or not claim_key(master, key):
        return
    for position in range(trip.count):
        leg = trip.legs[position]
        add_entry(master, pricer.row_of[leg], 1.0 * is_operated(leg), leg)
    _add_crew_entries(network, pricer.query, master, owner, trip)
    if len(network.foreign):
        add_entry(master, pricer.query.foreign_row, 1.0 * earned_by_trip(network, owner, trip), NONE)
    cost = _priced(trip, pricer.query.delay_price, pricer.query.strain_price) + _cost_of_changes(pricer, trip)
    length = flight_of(problem, trip.legs[trip.count - 1]).rested - flight_of(problem, trip.legs[0]).report
    add_column(master, first_entry, cost, owner, key, length)


@entry
def add_trips(network: TripNetwork, pricer: Pricer, master: Master, trips: Trips) -> None:
    for number in range(len(trips.owners)):
        copy_trip(pricer.trip[0], trips, number)
        add_trip(network, pricer, master, trips.owners[number], pricer.trip[0])


@entry
def use_up(network: TripNetwork, pricer: Pricer, master: Master, trips: Trips) -> None:
    """Reserve the group capacity that these trips use, by adding it to the demands of the groups' rows."""
    trip = pricer.trip[0]
    first_entry = master.size[ENTRIES]
    for number in range(len(trips.owners)):
        copy_trip(trip, trips, number)
        if evaluate(network.stand_ins, trips.owners[number], trip, False) != REFUSED:
            _add_crew_entries(network, pricer.query, master, trips.owners[number], trip)
        for at in range(first_entry, master.size[ENTRIES]):
            master.rows[master.entries[at].row].demand += max(0.0, -master.entries[at].weight)
        master.size[ENTRIES] = first_entry


@entry
def cost_trips(
    stand_ins: Problem,
    trips: Trips,
    minute_prices: Floats,
    delay_price: float,
    strain_price: float,
    scratch: Lines,
    costs: Floats,
) -> None:
    """Fill `costs` with each trip's cost, plus its risks at these prices, and its credit at its owner's."""
    trip = scratch[0]
    for number in range(len(trips.owners)):
        copy_trip(trip, trips, number)
        evaluate(stand_ins, trips.owners[number], trip, False)
        costs[number] = _priced(trip, delay_price, strain_price) + minute_prices[trips.owners[number]] * trip.credit


@inline
def _priced(trip: Line, delay_price: float, strain_price: float) -> float:
    return trip.terms[COST] + delay_price * trip.terms[DELAY_RISK] + strain_price * trip.terms[STRAIN]


@inline
def _cost_of_changes(pricer: Pricer, trip: Line) -> float:
    cost = 0.0
    team = NONE
    for position in range(trip.count):
        if is_operated(trip.legs[position]):
            next_team = pricer.priced[flight_number(trip.legs[position])].team
            cost += change_cost(pricer.query, team, next_team)
            team = next_team
    return cost


@inline
def _key_of(owner: int, trip: Line) -> int:
    """A hash of the owner and legs. It is never 0, which marks a free slot."""
    key = owner + 1
    for position in range(trip.count):
        key = (key ^ key >> KEY_ROTATION) * KEY_MULTIPLIER + trip.legs[position]
    return key * KEY_MULTIPLIER | 1


@inline
def _add_crew_entries(network: TripNetwork, query: PricingQuery, master: Master, owner: int, trip: Line) -> None:
    """What the trip, just evaluated, takes of its group's hours, time and members."""
    problem = network.stand_ins
    horizon_end = problem.calendar.end
    last = flight_of(problem, trip.legs[trip.count - 1])
    start = problem.works[0].start
    end = last.rested if last.destination == problem.members[owner].base else horizon_end
    slack = query.slack
    if network.owners[owner].member != NONE:
        add_entry(master, query.first_start_row + owner, 1.0, NONE)
        start = slack = 0
    busy = min(end, horizon_end) - min(max(start, 0), horizon_end) + slack
    rows = first_row(network, query, network.owners[owner].group)
    add_entry(master, rows + PAID_ROW, -trip.credit / HOURS_UNIT, NONE)
    block = 0
    for position in range(trip.count):
        block += counted_block(problem, query, trip.legs[position])
    add_entry(master, rows + BLOCK_ROW, -block / HOURS_UNIT, NONE)
    add_entry(master, rows + TIME_ROW, -busy / TIME_UNIT, NONE)
    for day in range(peaks_before(network, start), peaks_before(network, end)):
        add_entry(master, rows + DAY_ROWS + day, -1.0, NONE)
