"""The master problem for a part of the month's pairing problem, and the rounds of column generation."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.layout import NONE, SEATS
from crewsched.kernel.data.records import Array, Records
from crewsched.kernel.data.trips import NO_TRIPS, Trips, new_trips, stretches
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import MAX_DAYS
from crewsched.pairing.columns import add_trips, use_up
from crewsched.pairing.fair_hours import STEPS, FairHours, price_hours
from crewsched.pairing.master import (
    COLUMNS,
    ENTRIES,
    MET,
    MasterColumn,
    MasterRow,
    fix_columns,
    keep_columns,
    new_master,
    sweep,
)
from crewsched.pairing.master_rows import Month, RiskPrices
from crewsched.pairing.network import streaks_are_exact
from crewsched.pairing.pricer import ALL_TRIPS, DAY_ROWS, LEGAL_TRIPS, NO_ROW, new_pricer
from crewsched.pairing.pricing import SHORT_PERIOD, price_group
from crewsched.pairing.shortlist import Shortlist

# Shares of `duty_cost`: the reduced cost for which a column skips a sweep, and the least gain of a new trip.
SKIP_COST = 0.02
TOLERANCE = 0.001
# Pruning keeps COLUMNS_PER_SEAT for each open seat, plus KEPT_COLUMNS_BEYOND.
COLUMNS_PER_SEAT = 4
KEPT_COLUMNS_BEYOND = 200
PRUNING_EXCESS = 1.25  # the master is pruned when it has this many times the columns to keep
PRUNING_FILL = 0.7  # or when this share of its entries is in use
KEPT_OF_FIVE = 4  # pruning keeps at most this many columns in five
COLUMN_ROOM = 3  # space is allocated for this many times COLUMNS_PER_SEAT
SPARE_COLUMNS = 2000
ENTRIES_PER_COLUMN = 30
IDLE_PER_TRIP = 8 * HOUR  # about what is lost between trips, as neither work nor a day off
FIRST_LONGEST = 36 * HOUR  # the longest trip that the first round looks for
GROWTH = 6 * HOUR  # added to the longest trip in each round
DEADLINES_PER_TRIP = 2  # pricing deadlines within the duration of the longest trip
LONGEST_STEP = 3 * DAY  # between two pricing deadlines
GENEROUS_ONE_IN = 3  # one round in this many sets its deadlines a step later
CAUTIOUS_ONE_IN = 2
NANOSECONDS_PER_NODE = 50
NODES_PER_FLIGHT = 12  # finding a group's way home from a flight, counted in nodes
NODES_PER_CALL = 5000  # the overhead of a pricing call, counted in nodes
MOST_DEADHEADS = 3  # in one duty; one fewer where the network is dense
FULL_ONE_IN = 6  # one round in this many prices every duty, and the others only the shortlist
DENSE_NETWORK = 40  # duties per flight


@dataclass(frozen=True)
class Scope:
    """A part of the pairing problem."""

    seats: Array  # by leg: how many to fill
    members: Array  # the numbers of those who fly
    flights: range  # that their trips may use
    away: Array  # the owners that need a trip home
    kept: Trips = NO_TRIPS  # the members' other trips, which use up part of their capacity
    share: float = 1.0  # the part of the members' monthly capacity to use, where their other trips are not known
    fair_hours: FairHours | None = None
    risks: RiskPrices = field(default_factory=RiskPrices)


class ColumnGeneration:
    def __init__(self, month: Month, scope: Scope, dual_offsets: Array, rng: np.random.Generator) -> None:
        self.month = month
        self.scope = scope
        self.network = network = month.network
        self.rng = rng
        self.rounds = 0
        self.shortlist = Shortlist(network, scope.flights)
        self.quick_rounds = 0  # that are left before the next full one
        self.effort = 0  # roughly the nanoseconds spent, but counted from the work done, so that a run can be replayed
        problem = month.problem
        self.seat_legs = np.flatnonzero(scope.seats > 0)
        self.seat_rows = slice(NO_ROW + 1, NO_ROW + 1 + len(self.seat_legs))
        self.month_rows = np.r_[NO_ROW, month.row_of[self.seat_legs], month.start_rows.start : len(month.rows)]
        self.groups = np.unique(network.group_of[scope.members])
        row_of = np.full(len(problem.need), NO_ROW, np.int32)
        row_of[self.seat_legs] = np.arange(self.seat_rows.start, self.seat_rows.stop)
        self.pricer = new_pricer(problem, network, row_of)
        self.query = self.pricer.query
        self._set_query()
        rows: Any = month.rows[self.month_rows]
        rows["price"] = np.clip(rows["price"] + dual_offsets[self.month_rows], rows["floor"], rows["ceiling"])
        rows["demand"][self.seat_rows] = scope.seats[self.seat_legs]
        rows["demand"][self.seat_rows.stop + scope.away] = 1
        columns = COLUMN_ROOM * COLUMNS_PER_SEAT * len(self.seat_legs) + 2 * len(scope.members) + SPARE_COLUMNS
        columns += len(STEPS) * len(self.groups)
        self.master = new_master(
            rows, columns, ENTRIES_PER_COLUMN * columns + len(scope.members) * month.rows_per_group
        )
        self._add_members()
        if scope.fair_hours and len(scope.members):
            price_hours(self.master, scope.fair_hours, scope.members, scope.share)
        use_up(network, self.pricer, self.master, scope.kept)
        self.take_in_changes()

    @property
    def columns(self) -> Records[MasterColumn]:
        return self.master.columns[: self.master.size[COLUMNS]]

    @property
    def member_columns(self) -> Records[MasterColumn]:
        return self.master.columns[: len(self.scope.members)]

    @property
    def seats(self) -> Records[MasterRow]:
        return self.master.rows[self.seat_rows]

    def take_in_changes(self) -> None:
        """Bring the master up to date after its rows or column values were changed directly."""
        keep_columns(self.master, np.ones(len(self.columns), bool))

    def price_changes(self, price: float, teams: Array, sequels: Array | None = None) -> None:
        """Price a change of team, before any trip is offered. The arrays are by flight: see `PricedFlight`."""
        self.query["change_price"] = price
        self.pricer.priced["team"] = teams
        self.pricer.priced["sequel"] = NONE if sequels is None else sequels

    def offer(self, trips: Trips) -> None:
        """Add these trips as columns, except those with a seat outside the scope."""
        is_outside = (trips.legs % SEATS > 0) & (self.pricer.row_of[trips.legs] == NO_ROW)
        if trips.size:
            self.look_far()
        add_trips(self.network, self.pricer, self.master, trips.take(trips.sums(is_outside) == 0))

    def round(self, sweeps: int, batches_of_a_profile: int = 1) -> None:
        """Price each group once, sweeping between batches. The groups of a batch share one set of duty values."""
        deque(self.round_steps(sweeps, batches_of_a_profile), maxlen=0)

    def round_steps(self, sweeps: int, batches_of_a_profile: int) -> Iterator[None]:
        query = self.query
        is_full = query["is_exact"] or not self.quick_rounds
        network = self.network if is_full else self.shortlist.network
        self._set_deadlines()
        self.rounds += 1
        query["worst"] = 0
        self._make_room()
        groups = self.rng.permutation(self.groups)
        profiles = self.month.profiles[groups]
        batches = [
            batch.tolist()
            for profile in np.unique(profiles)
            for batch in np.array_split(groups[profiles == profile], 1 if is_full else batches_of_a_profile)
            if len(batch)
        ]
        nodes = network.first_node[query["high"]] - network.first_node[query["low"]]
        work = len(batches) * (nodes + NODES_PER_CALL) + len(groups) * len(self.scope.flights) * NODES_PER_FLIGHT
        work += self.master.size[ENTRIES]
        self.effort += NANOSECONDS_PER_NODE * int(work)
        for batch in batches:
            for group in batch:
                # A way home does not know where its trip left from, so the airports of a city take turns.
                airports = self.month.home_airports[group]
                query["home_airport"] = airports[self.rounds % len(airports)]
                price_group(network, self.pricer, self.master, group, group == batch[0])
                if is_full:
                    self.shortlist.note(self.pricer, group)
                yield
            self.sweep(math.ceil(sweeps / len(batches)))
        if is_full:
            self.shortlist.close_round()
        self.quick_rounds = FULL_ONE_IN - 1 if is_full else self.quick_rounds - 1

    def sweep(self, sweeps: int) -> None:
        sweep(self.master, sweeps, SKIP_COST * self.month.duty_cost, int(self.rng.integers(2)))

    def look_far(self) -> None:
        """From now on, look for trips of any length."""
        self.rounds = max(self.rounds, MAX_DAYS * DAY // GROWTH)

    def insist(self) -> None:
        """Raise the seats still open to their highest price, and allow trips of any length with any deadheads."""
        seats = self.seats
        seats["price"] = np.where(seats["demand"] > MET, seats["ceiling"], seats["price"])
        self.query["most_deadheads"] = MAX_DUTY_LEGS
        self.quick_rounds = 0
        self.look_far()
        self.take_in_changes()

    def fix(self, order: Array) -> Trips:
        """Take these columns for good, as far as they do not clash."""
        columns = self.columns
        fixed = np.zeros(len(order), np.int64)
        keep = np.ones(len(columns), bool)
        taken = columns[fixed[: fix_columns(self.master, order, fixed, keep)]]
        lengths = taken["stop"] - taken["first"]
        legs = self.master.entries["leg"][stretches(taken["first"], lengths)]
        counts = np.bincount(np.repeat(np.arange(len(taken)), lengths), legs != NONE, len(taken))
        keep_columns(self.master, keep)
        return new_trips(taken["owner"], counts, legs[legs != NONE])

    def _set_query(self) -> None:
        query = self.query
        month = self.month
        query["first_start_row"] = self.seat_rows.stop
        query["first_group_row"] = self.seat_rows.stop + len(self.network.owners)
        if len(self.network.foreign) and len(self.groups):
            query["foreign_row"] = self.seat_rows.stop + self.groups[0]
        query["low"] = self.scope.flights.start
        query["high"] = self.scope.flights.stop
        is_dense = len(self.network.nodes) > DENSE_NETWORK * len(month.problem.flights)
        query["most_deadheads"] = MOST_DEADHEADS - is_dense
        query["delay_price"], query["strain_price"] = self.scope.risks
        query["tolerance"] = TOLERANCE * month.duty_cost
        query["mode"] = ALL_TRIPS if month.is_relaxed else LEGAL_TRIPS
        rules = month.problem.rules
        query["counts_streaks"] = rules["early_hours"] and (not month.is_relaxed or streaks_are_exact(month.problem))
        members = month.problem.members
        query["has_dearer_meals"] = (month.problem.meals[members["seat"]] != members["meal"][:, None]).any()
        query["slack"] = 0 if month.is_relaxed else IDLE_PER_TRIP
        self.price_changes(0, np.full(len(self.pricer.priced), NONE))

    def _set_deadlines(self) -> None:
        """Short trips first: until the prices have settled, the best long ones are of no use together."""
        rules = self.month.problem.rules
        allowed = min(rules["max_span"], rules["max_trip"] + rules["least_rest"])
        longest = min(allowed, FIRST_LONGEST + self.rounds * GROWTH)
        step = LONGEST_STEP if self.query["is_exact"] else min(longest / DEADLINES_PER_TRIP, LONGEST_STEP)
        self.query["step"] = step = SHORT_PERIOD * math.ceil(step / SHORT_PERIOD)
        self.query["offset"] = self.rng.integers(step)
        # Trips near the longest allowed seldom meet a deadline, so some rounds add a step. Overlong trips are refused.
        is_generous = longest == allowed and not self.month.is_relaxed and self.rounds % GENEROUS_ONE_IN == 0
        self.query["longest"] = longest + step * is_generous
        # Pricing does not follow the body's clock. Cautious rounds find legal trips, and the others cheaper ones.
        self.query["is_cautious"] = not self.month.is_relaxed and self.rounds % CAUTIOUS_ONE_IN == 0

    def _add_members(self) -> None:
        """A column for each member, which pays the salary and supplies the group's rows."""
        month = self.month
        members = self.scope.members
        count = len(members)
        width = month.rows_per_group
        columns = self.member_columns
        entries = self.master.entries[: count * width].reshape(count, width)
        entries["row"] = self.query["first_group_row"] + self.network.group_of[members, None] * width + np.arange(width)
        entries["weight"] = month.capacities[members]
        entries["weight"][:, :DAY_ROWS] *= self.scope.share
        entries["leg"] = NONE
        columns["first"] = np.arange(count) * width
        columns["stop"] = np.arange(1, count + 1) * width
        columns["cost"] = self.scope.share * month.problem.members["salary"][members]
        columns["owner"] = NONE
        columns["most"] = columns["value"] = 1
        columns["least"] = month.is_in_use[members]
        self.master.size[:] = count, count * width

    def _make_room(self) -> None:
        columns = self.columns
        room = (
            COLUMNS_PER_SEAT * int(np.count_nonzero(self.seats["demand"] > MET))
            + int(np.count_nonzero(columns["owner"] == NONE))
            + KEPT_COLUMNS_BEYOND
        )
        if len(columns) > PRUNING_EXCESS * room or self.master.size[ENTRIES] > PRUNING_FILL * len(self.master.entries):
            merit = np.where((columns["value"] > 0) | (columns["owner"] == NONE), -np.inf, columns["reduced_cost"])
            room = min(room, len(columns) * KEPT_OF_FIVE // 5)
            keep_columns(self.master, merit <= np.partition(merit, room)[room])
