"""The pairing master problem for one instance: its rows, its crew, and the rounds of column generation."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import NONE, PAD_DAYS, SEATS, Line, Lines, Problem
from crewsched.kernel.lines import set_legs
from crewsched.kernel.records import Array, Records, new_records
from crewsched.model.horizon import DAY, HOUR
from crewsched.pairing.capacity import member_capacities
from crewsched.pairing.columns import add_given_trip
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
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import ALL_TRIPS, DAY_ROWS, HOURS_UNIT, LEGAL_TRIPS, NO_ROW, PAID_ROW, new_pricer
from crewsched.pairing.pricing import price_group

# Shares of `duty_cost`.
PENALTY_PARAMETER = 0.25
SKIP_COST = 0.02
TOLERANCE = 0.001
FIRST_PRICE = 0.5
# The penalty parameters of a group's rows, against a seat's.
TOTALS_PENALTY_SHARE = 0.3
DAYS_PENALTY_SHARE = 0.02
DUTIES_PER_EMPTY_SEAT = 10  # `duty_cost` is at least the price of an empty seat over this
PAID_DUTIES_PER_EMPTY_SEAT = 20  # likewise
# The master keeps so many columns, is pruned when it has more by a share, and has room for some times as many.
COLUMNS_PER_SEAT = 4
KEPT_COLUMNS_BEYOND = 200
PRUNING_EXCESS = 1.25
PRUNING_FILL = 0.7  # or when this share of its entries is in use
KEPT_OF_FIVE = 4  # at most
COLUMN_ROOM = 3
SPARE_COLUMNS = 2000
ENTRIES_PER_COLUMN = 30
IDLE_PER_TRIP = 8 * HOUR  # about what is lost between trips, as neither work nor a day off
SECONDS_PER_NODE = 3e-8
NODES_PER_CALL = 5000  # what a call costs beyond its nodes
BATCHES = 3  # of groups with the same qualifications, which share one valuing of the duties
MOST_DEADHEADS = 3  # in one duty; one fewer where the network is dense
DENSE_NETWORK = 40  # duties per flight
PLANNED_ROUNDING = 0.8  # a fifth of a member counts as one


class Trip(NamedTuple):
    owner: int
    legs: Array


def _duty_cost(problem: Problem) -> float:
    """With pay, that of a day away; by the thesis, that of an idle duty."""
    seat_price = float(problem.terms["empty_seat"])
    if len(problem.pay):
        meals = problem.members["meals_by_end"].mean() / (PAD_DAYS + problem.calendar["days"])
        hotel = np.median(problem.overnight[problem.members["seat"]])
        return max(float(hotel + meals), seat_price / PAID_DUTIES_PER_EMPTY_SEAT)
    idle_duties = problem.members["duty_minute"] * problem.members["reference_duty"]
    return max(float(idle_duties.mean()), seat_price / DUTIES_PER_EMPTY_SEAT)


class ColumnGeneration:
    def __init__(self, problem: Problem, network: TripNetwork, home_lines: Lines, rng: np.random.Generator) -> None:
        self.problem = problem
        self.network = network
        self.home_lines = home_lines
        self.rng = rng
        self.groups = int(np.count_nonzero(network.owners["member"] == NONE))
        self.seat_price = float(problem.terms["empty_seat"])
        self.duty_cost = _duty_cost(problem)  # the scale of all prices
        self.is_in_use = (home_lines["count"] > 0) | (problem.members["salary"] == 0)  # whatever the prices
        self.seat_legs = np.flatnonzero(problem.need)
        self.seat_rows = slice(NO_ROW + 1, NO_ROW + 1 + len(self.seat_legs))
        self.start_rows = slice(self.seat_rows.stop, self.seat_rows.stop + len(network.owners))
        self.rows_per_group = DAY_ROWS + len(network.peaks)
        row_of = np.full(len(problem.need), NO_ROW, np.int32)
        row_of[self.seat_legs] = np.arange(self.seat_rows.start, self.seat_rows.stop)
        self.pricer = new_pricer(problem, network, row_of)
        self.query = self.pricer.query
        self.query["first_start_row"] = self.start_rows.start
        self.query["first_group_row"] = self.start_rows.stop
        self.query["high"] = len(problem.flights)
        self.query["step"] = DAY
        self.query["most_deadheads"] = MOST_DEADHEADS - (len(network.nodes) > DENSE_NETWORK * len(problem.flights))
        stand_ins = network.stand_ins
        models = np.column_stack([stand_ins.members["seat"], stand_ins.members["clock"], stand_ins.allowed])[
            : self.groups
        ]
        self.profiles = np.unique(models, axis=0, return_inverse=True)[1].ravel()
        self.effort = 0.0  # roughly the seconds spent, but counted from the work done, so that a run can be replayed
        self.query["tolerance"] = TOLERANCE * self.duty_cost
        columns = COLUMN_ROOM * COLUMNS_PER_SEAT * len(self.seat_legs) + 2 * len(problem.members) + SPARE_COLUMNS
        self.master = new_master(
            self._rows(), columns, ENTRIES_PER_COLUMN * columns + len(problem.members) * self.rows_per_group
        )
        self._add_members()
        self.look_for(LEGAL_TRIPS)

    @property
    def columns(self) -> Records[MasterColumn]:
        return self.master.columns[: self.master.size[COLUMNS]]

    @property
    def member_columns(self) -> Records[MasterColumn]:
        return self.master.columns[: len(self.problem.members)]

    @property
    def seats(self) -> Records[MasterRow]:
        return self.master.rows[self.seat_rows]

    def look_for(self, mode: int) -> None:
        """LEGAL_TRIPS leaves crew the slack that real rosters need; ALL_TRIPS is a true relaxation."""
        is_relaxed = mode == ALL_TRIPS
        self.query["mode"] = mode
        self.query["slack"] = 0 if is_relaxed else IDLE_PER_TRIP
        capacities = member_capacities(self.problem, self.network.peaks, is_relaxed)
        self.master.entries["weight"][: capacities.size] = capacities.ravel()
        keep_columns(self.master, (self.columns["is_legal"] > 0) | is_relaxed)

    def restrict(self, open_seats: Array, is_active: Array, kept: Iterable[Trip], flights: range) -> None:
        """Start over on some seats (by leg), for some members, whose `kept` trips use up part of their capacity."""
        rows = self.master.rows
        owners = self.network.owners
        rows["demand"] = 0
        keep_columns(self.master, self.columns["owner"] == NONE)
        self.member_columns["most"] = is_active
        self.member_columns["least"] = is_active & self.is_in_use
        self.member_columns["value"] = is_active
        self.member_columns["skipped_sweeps"] = 0
        self.query["mode"] = ALL_TRIPS
        self.offer(kept)
        self.query["mode"] = LEGAL_TRIPS
        entries = self.master.entries[self.member_columns["stop"][-1] : self.master.size[ENTRIES]]
        rows["demand"] = -np.bincount(entries["row"], entries["weight"], len(rows))
        rows["demand"][self.start_rows] += (owners["member"] != NONE) & is_active[owners["member"]]
        self.seats["demand"] = open_seats[self.seat_legs]
        self.query["low"] = flights.start
        self.query["high"] = flights.stop
        keep_columns(self.master, self.columns["owner"] == NONE)

    def offer(self, trips: Iterable[Trip]) -> None:
        for trip in trips:
            set_legs(self.pricer.trip[0], trip.legs)
            add_given_trip(self.network, self.pricer, self.master, trip.owner)

    def score(self, trips: Iterable[Trip]) -> float:
        """Their cost without wages, less the worth of the seats that they fill."""
        lines = new_records(Line, len(self.network.owners))
        total = 0.0
        for owner, legs in trips:
            set_legs(lines[owner], legs)
            evaluate_line(self.network.stand_ins, lines, owner)
            total += lines["cost"][owner] - self.seat_price * np.count_nonzero(legs % SEATS)
        return total

    def round(self, sweeps: int, shifts: bool = True) -> None:
        """Price each group once, with the sweeps in between."""
        self.query["offset"] = shifts * self.rng.integers(self.query["step"])
        self.query["worst"] = 0
        self._make_room()
        groups = self.rng.permutation(np.unique(self.network.group_of[self.member_columns["most"] > 0]))
        batches = [
            batch.tolist()
            for profile in np.unique(self.profiles[groups])
            for batch in np.array_split(groups[self.profiles[groups] == profile], BATCHES)
            if len(batch)
        ]
        nodes = self.network.first_node[self.query["high"]] - self.network.first_node[self.query["low"]]
        self.effort += SECONDS_PER_NODE * float(len(batches) * (nodes + NODES_PER_CALL) + self.master.size[ENTRIES])
        for batch in batches:
            for group in batch:
                price_group(self.network, self.pricer, self.master, group, group == batch[0])
            sweep(self.master, math.ceil(sweeps / len(batches)), SKIP_COST * self.duty_cost, int(self.rng.integers(2)))

    def fix(self, order: Array) -> list[Trip]:
        """Take these columns for good, as far as they do not clash."""
        columns = self.columns
        trips = []
        fixed = np.zeros(len(order), np.int64)
        keep = np.ones(len(columns), bool)
        for column in columns[fixed[: fix_columns(self.master, order, fixed, keep)]]:
            legs = self.master.entries["leg"][column["first"] : column["stop"]]
            trips.append(Trip(int(column["owner"]), legs[legs != NONE]))
        keep_columns(self.master, keep)
        return trips

    def planned_crew(self) -> Array:
        """By member: is this one among those that the solution pays for?"""
        use = self.member_columns["value"]
        is_planned = np.zeros(len(self.problem.members), bool)
        for group in range(self.groups):
            members = np.flatnonzero(self.network.group_of == group)
            is_planned[
                members[np.argsort(-use[members], kind="stable")[: int(use[members].sum() + PLANNED_ROUNDING)]]
            ] = True
        return is_planned

    def credits(self, legs: Array) -> Array:
        """The most by which operating each lowers the cost of its duty."""
        used = self.problem.flights["block"][legs // SEATS] + self.problem.rules["min_connection"]
        return self.problem.members["duty_minute"].max() * used

    def _rows(self) -> Records[MasterRow]:
        problem = self.problem
        members = self.problem.members
        rows = new_records(MasterRow, self.start_rows.stop + self.groups * self.rows_per_group)
        rows["penalty_parameter"] = PENALTY_PARAMETER * self.duty_cost
        seats = rows[self.seat_rows]
        block = problem.flights["block"][self.seat_legs // SEATS]
        seats["demand"] = problem.need[self.seat_legs]
        seats["ceiling"] = self.seat_price
        credit = self.credits(self.seat_legs)
        fare = problem.pay["fare"].max(axis=0, initial=0)[self.seat_legs // SEATS]
        seats["floor"] = -credit - fare - members["deadhead_minute"].max() * block  # one too many deadheads instead
        seats["price"] = np.minimum(FIRST_PRICE * self.duty_cost - credit, self.seat_price)
        for row, who in zip(rows[self.start_rows], self.network.owners["member"]):
            if who != NONE:  # one who may legally stay where they are needs no trip
                row["demand"] = 1
                row["floor"] = -np.inf
                row["ceiling"] = np.inf if self.home_lines[who]["count"] else 0
        groups = rows[self.start_rows.stop :].reshape(self.groups, self.rows_per_group)
        groups["ceiling"] = np.inf
        groups["ceiling"][self.network.group_of, PAID_ROW] = members["extra_minute"] * HOURS_UNIT
        groups["penalty_parameter"][:, :DAY_ROWS] *= TOTALS_PENALTY_SHARE
        groups["penalty_parameter"][:, DAY_ROWS:] *= DAYS_PENALTY_SHARE
        return rows

    def _add_members(self) -> None:
        """A column for each member, which pays the salary and supplies the group's rows."""
        count = len(self.problem.members)
        width = self.rows_per_group
        columns = self.member_columns
        entries = self.master.entries[: count * width].reshape(count, width)
        entries["row"] = self.start_rows.stop + self.network.group_of[:, None] * width + np.arange(width)
        entries["leg"] = NONE
        columns["first"] = np.arange(count) * width
        columns["stop"] = np.arange(1, count + 1) * width
        columns["cost"] = self.problem.members["salary"]
        columns["owner"] = NONE
        columns["most"] = columns["is_legal"] = 1
        columns["value"] = columns["least"] = self.is_in_use
        self.master.size[:] = count, count * width

    def _make_room(self) -> None:
        columns = self.columns
        room = (
            COLUMNS_PER_SEAT * int(np.count_nonzero(self.seats["demand"] > MET))
            + len(self.problem.members)
            + KEPT_COLUMNS_BEYOND
        )
        if len(columns) > PRUNING_EXCESS * room or self.master.size[ENTRIES] > PRUNING_FILL * len(self.master.entries):
            merit = np.where((columns["value"] > 0) | (columns["owner"] == NONE), -np.inf, columns["reduced_cost"])
            room = min(room, len(columns) * KEPT_OF_FIVE // 5)
            keep_columns(self.master, merit <= np.partition(merit, room)[room])
