"""The master problem for a part of the month's pairing problem, and the rounds of column generation."""

import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.kernel.data.lanes import LANES
from crewsched.kernel.data.layout import NO_LIMIT, NONE, SEATS
from crewsched.kernel.data.records import Array, Records, records_of
from crewsched.kernel.data.trips import NO_TRIPS, Trips, new_trips, stretches
from crewsched.model.horizon import DAY, HOUR
from crewsched.pairing.capacity import flights_with_counted_block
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
from crewsched.pairing.pricer import ALL_TRIPS, DAY_ROWS, LEGAL_TRIPS, NO_ROW, Search, new_pricer, with_shortlist
from crewsched.pairing.pricing import price_trips, value_for
from crewsched.pairing.searches import SHORT_PERIOD, Wanted, passes_of, periods, shorter_periods

# Shares of `duty_cost`: the reduced cost for which a column skips a sweep, and the least gain of a new trip.
SKIP_COST = 0.01
TOLERANCE = 0.001
# Pruning keeps COLUMNS_PER_SEAT for each open seat, plus KEPT_COLUMNS_BEYOND.
COLUMNS_PER_SEAT = 4
KEPT_COLUMNS_BEYOND = 200
PRUNING_EXCESS = 1.25  # the master is pruned when it has this many times the columns to keep
PRUNING_FILL = 0.7  # or when this share of its entries is in use
KEPT_OF_FIVE = 4  # pruning keeps at most this many columns in five
COLUMN_ROOM = 12  # columns for each seat, for which space is allocated
SPARE_COLUMNS = 2000
ENTRIES_PER_COLUMN = 30
IDLE_PER_TRIP = 8 * HOUR  # about what is lost between trips, as neither work nor a day off
FIRST_LONGEST = 36 * HOUR  # the longest trip that the first round looks for, unless most offered ones are longer
GROWTH = 6 * HOUR  # added to the longest trip in each round
# The rounds take turns to look for trips of up to so many times the usual length, which USUAL_SHARE of them keep to.
REACHES = (1.1, 1.5, 2, 1.5, math.inf)
USUAL_SHARE = 0.9
DEADLINES_PER_TRIP = 2  # pricing deadlines within the duration of the longest trip
LONGEST_STEP = 3 * DAY  # between two pricing deadlines
GENEROUS_ONE_IN = 3  # one round in this many sets its deadlines a step later
CAUTIOUS_ONE_IN = 2
# Nanoseconds of effort in a round: for each profile, for each of its flights and duties, and in a sweep for an entry.
PER_PROFILE = 400_000
PER_FLIGHT = 1500
PER_DUTY = 70
PER_ENTRY = 2
MOST_DEADHEADS = 3  # in one duty; one fewer where the network is dense
FULL_ONE_IN = 6  # one round in this many prices every duty, and the others only the shortlist
LISTED_DUTIES = 8  # for each flight, and one more for each group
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
        self.first_longest = FIRST_LONGEST
        self.quick_rounds = 0  # that are left before the next full one
        self.usual_length = math.inf
        self.looks_far = False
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
        profiles, sizes = np.unique(month.profiles[self.groups], return_counts=True)
        self.pricers = {
            profile: with_shortlist(self.pricer, len(scope.flights), LISTED_DUTIES + min(size, LANES))
            for profile, size in zip(profiles.tolist(), sizes.tolist())
        }
        rows: Any = month.rows[self.month_rows]
        rows["price"] = np.clip(rows["price"] + dual_offsets[self.month_rows], rows["floor"], rows["ceiling"])
        rows["demand"][self.seat_rows] = scope.seats[self.seat_legs]
        rows["demand"][self.seat_rows.stop + scope.away] = 1
        columns = COLUMN_ROOM * len(self.seat_legs) + 2 * len(scope.members) + SPARE_COLUMNS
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

    def price_changes(self, price: float, teams: Array) -> None:
        """Price a change of team, before any trip is offered. `teams` is by flight: see `PricedFlight`."""
        self.query["change_price"] = price
        self.pricer.priced["team"] = teams

    def offer(self, trips: Trips) -> None:
        """Add these trips as columns, except those with a seat outside the scope."""
        is_outside = (trips.legs % SEATS > 0) & (self.pricer.row_of[trips.legs] == NO_ROW)
        add_trips(self.network, self.pricer, self.master, trips.take(trips.sums(is_outside) == 0))
        lengths = self.columns["length"][self.columns["owner"] != NONE]
        if len(lengths):
            self.first_longest = max(FIRST_LONGEST, int(np.median(lengths)))

    def round(self, sweeps: int) -> None:
        """Price each group once, and then sweep."""
        deque(self.round_steps(sweeps), maxlen=0)

    def round_steps(self, sweeps: int) -> Iterator[None]:
        query = self.query
        is_full = query["is_exact"] or not self.quick_rounds
        network = self.network
        query["tries_every_duty"] = is_full
        query["round"] += is_full
        self.set_deadlines()
        self.rounds += 1
        self._make_room()
        groups = self.rng.permutation(self.groups)
        profiles = self.month.profiles[groups]
        nodes = network.first_node[query["high"]] - network.first_node[query["low"]]
        for profile in np.unique(profiles):
            self.effort += PER_PROFILE + PER_FLIGHT * len(self.scope.flights) + PER_DUTY * int(nodes) * bool(is_full)
            alike = groups[profiles == profile]
            yield from self.price(alike, self.searches(alike))
        self.effort += PER_ENTRY * sweeps * int(self.master.size[ENTRIES])
        self.sweep(sweeps)
        self.quick_rounds = FULL_ONE_IN - 1 if is_full else self.quick_rounds - 1

    def searches(self, groups: Array) -> list[Wanted]:
        """Trips that report in one period share a deadline: a span from its start or, if exact, from its end."""
        return [*self._searches_home(groups), *self._searches_from_base(groups)]

    def price(self, groups: Array, wanted: list[Wanted]) -> Generator[None, None, list[Wanted]]:
        """Make searches for groups of one profile. Returns those that found a trip that gains.

        A period in which the best trip lasts too long is priced again in shorter periods, and so on.
        """
        pricer = self.pricers[self.month.profiles[groups[0]]]
        value_for(self.network, pricer, self.master, groups)
        gaining: list[Wanted] = []
        while wanted:
            again: list[Wanted] = []
            for shared in passes_of(wanted):
                searches = records_of(Search, shared)
                price_trips(self.network, pricer, self.master, searches)
                gaining += compress(shared, searches["worst"] < -self.query["tolerance"])
                for search, overlong in zip(shared, searches["overlong"].tolist()):
                    again += shorter_periods(search, overlong, int(self.query["longest"]))
                yield
            wanted = again
        return list(dict.fromkeys(gaining))

    def _searches_from_base(self, groups: Array) -> Iterator[Wanted]:
        """A trip without a seat can gain only by the foreign duties that it earns."""
        flights = self.scope.flights
        longest = int(self.query["longest"])
        if not flights:
            return
        departures = self.month.problem.flights["departure"]
        first, last = departures[[flights[0], flights[-1]]].tolist()
        seats = departures[self.seat_legs[self.seats["demand"] > MET] // SEATS]
        for opens, closes in periods(first, last, self.step, self.offset, longest):
            deadline = (closes if self.query["is_exact"] else opens) + longest
            holds_a_seat = np.searchsorted(seats, opens) < np.searchsorted(seats, deadline)
            for group in groups.tolist() if holds_a_seat or len(self.network.foreign) else ():
                yield Wanted(group, deadline, opens, closes, SHORT_PERIOD, self._home_airport(group))

    def _searches_home(self, groups: Array) -> Iterator[Wanted]:
        """One for each deadline of the members who begin away, and have no trip home yet."""
        owners = self.scope.away[self.master.rows["demand"][self.seat_rows.stop + self.scope.away] >= MET]
        due = zip(self.network.owners["group"][owners].tolist(), self.pricer.due_home[owners].tolist())
        for group, deadline in sorted(set(due)):
            if group in groups:
                yield Wanted(group, deadline, -NO_LIMIT, -NO_LIMIT, SHORT_PERIOD, self._home_airport(group))

    def _home_airport(self, group: int) -> int:
        """A way home does not know where its trip left from, so the airports of a city take turns."""
        airports = self.month.home_airports[group]
        return airports[self.rounds % len(airports)]

    def sweep(self, sweeps: int) -> None:
        sweep(self.master, sweeps, SKIP_COST * self.month.duty_cost, int(self.rng.integers(2)))

    def look_far(self) -> None:
        """From now on, look for trips of any length."""
        self.looks_far = True
        self.first_longest = NO_LIMIT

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
        counted = flights_with_counted_block(month.problem, month.is_relaxed)
        query["block_from"] = counted.start
        query["block_to"] = counted.stop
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
        if not month.is_relaxed:  # a bound has no such limit: on a trip that ends away, it is stricter than the rule
            latest = self.network.stand_ins.members["trip_start"] + rules["max_trip"] + rules["least_rest"]
            np.minimum(self.pricer.due_home, latest, out=self.pricer.due_home)

    def set_deadlines(self) -> None:
        """Short trips first: until the prices have settled, the best long ones are of no use together."""
        rules = self.month.problem.rules
        allowed = min(rules["max_span"], rules["max_trip"] + rules["least_rest"])
        longest = min(allowed, self.first_longest + self.rounds * GROWTH)
        if not self.quick_rounds:
            self.usual_length = self._usual_length()
        if not self.query["is_exact"]:
            longest = int(min(longest, max(FIRST_LONGEST, REACHES[self.rounds % len(REACHES)] * self.usual_length)))
        step = LONGEST_STEP if self.query["is_exact"] else min(longest / DEADLINES_PER_TRIP, LONGEST_STEP)
        self.step = step = SHORT_PERIOD * math.ceil(step / SHORT_PERIOD)
        self.offset = int(self.rng.integers(step))
        # Trips near the longest allowed seldom meet a deadline, so some rounds add a step. Overlong trips are refused.
        is_generous = longest == allowed and not self.month.is_relaxed and self.rounds % GENEROUS_ONE_IN == 0
        self.query["longest"] = rules["max_span"] if self.query["is_exact"] else longest + step * is_generous
        # Pricing does not follow the body's clock. Cautious rounds find legal trips, and the others cheaper ones.
        self.query["is_cautious"] = not self.month.is_relaxed and self.rounds % CAUTIOUS_ONE_IN == 0

    def _usual_length(self) -> float:
        trips = self.columns[(self.columns["owner"] != NONE) & (self.columns["value"] > 0)]
        if not len(trips) or self.looks_far:
            return math.inf
        return float(np.quantile(trips["length"], USUAL_SHARE, weights=trips["value"], method="inverted_cdf"))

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
