"""The trip programme for one instance: its rows, its crew, and the rounds of column generation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crewsched.duties.trips.capacity import member_capacities
from crewsched.duties.trips.master import ROW, fix_columns, keep_columns, new_master, sweep
from crewsched.duties.trips.network import TripNetwork
from crewsched.duties.trips.pricer import ALL_TRIPS, DAY_ROWS, HOURS_UNIT, LEGAL_TRIPS, NO_ROW, PAID_ROW, new_pricer
from crewsched.duties.trips.pricing import add_given_trip, price_group
from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import LINE, NONE, SEATS, Array, Problem
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.roster import EMPTY_SEAT_COST

# Shares of the cost of an idle duty, or of a tenth of an empty seat if that is more.
STIFFNESS, NAP_COST, TOLERANCE, FIRST_PRICE = 0.25, 0.02, 0.001, 0.5
TOTAL_STIFFNESS, DAY_STIFFNESS = 0.3, 0.02  # of a group's rows, against a seat's
COLUMNS_PER_SEAT = 4
IDLE_PER_TRIP = 8 * HOUR  # about what is lost between trips, as neither work nor a day off
SECONDS_PER_NODE = 3e-8
BATCHES = 3  # of groups with the same qualifications, which share one valuing of the duties
DENSE_NETWORK = 40  # duties per flight, above which fewer rides in one duty are looked at


class Trip(NamedTuple):
    owner: int
    legs: Array


class Programme:
    def __init__(self, problem: Problem, network: TripNetwork, home_lines: Array, rng: np.random.Generator) -> None:
        self.problem, self.network, self.home_lines, self.rng = problem, network, home_lines, rng
        self.groups = int(np.count_nonzero(network.owners["member"] == NONE))
        idle_duties = problem.members["duty_minute"] * problem.members["reference_duty"]
        self.duty_cost = max(float(idle_duties.mean()), EMPTY_SEAT_COST / 10)
        self.seat_legs = np.flatnonzero(problem.need)
        self.seat_rows = slice(NO_ROW + 1, NO_ROW + 1 + len(self.seat_legs))
        self.start_rows = slice(self.seat_rows.stop, self.seat_rows.stop + len(network.owners))
        self.rows_per_group = DAY_ROWS + len(network.checkpoints)
        row_of = np.full(len(problem.need), NO_ROW, np.int32)
        row_of[self.seat_legs] = np.arange(self.seat_rows.start, self.seat_rows.stop)
        self.pricer = new_pricer(problem, network, row_of)
        self.query = self.pricer.query[0]
        self.query["first_start_row"], self.query["first_group_row"] = self.start_rows.start, self.start_rows.stop
        self.query["high"], self.query["step"] = len(problem.flights), DAY
        self.query["most_rides"] = 2 if len(network.nodes) > DENSE_NETWORK * len(problem.flights) else 3
        models = np.column_stack([network.stand_ins.members["seat"], network.stand_ins.allowed])[: self.groups]
        self.profiles = np.unique(models, axis=0, return_inverse=True)[1].ravel()
        self.effort = 0.0  # roughly the seconds spent, but counted from the work done, so that a run can be replayed
        self.query["tolerance"] = TOLERANCE * self.duty_cost
        columns = 3 * COLUMNS_PER_SEAT * len(self.seat_legs) + 2 * len(problem.members) + 2000
        self.master = new_master(self._rows(), columns, 30 * columns + len(problem.members) * self.rows_per_group)
        self._add_members()
        self.look_for(LEGAL_TRIPS)

    @property
    def columns(self) -> Array:
        return self.master.columns[: self.master.size[0]]

    @property
    def member_columns(self) -> Array:
        return self.master.columns[: len(self.problem.members)]

    @property
    def seats(self) -> Array:
        return self.master.rows[self.seat_rows]

    def look_for(self, mode: int) -> None:
        """LEGAL_TRIPS leaves crew the slack that real rosters need; ALL_TRIPS is a true relaxation."""
        is_relaxed = mode == ALL_TRIPS
        self.query["mode"], self.query["slack"] = mode, 0 if is_relaxed else IDLE_PER_TRIP
        capacities = member_capacities(self.problem, self.network.checkpoints, is_relaxed)
        self.master.entries["weight"][: capacities.size] = capacities.ravel()
        keep_columns(self.master, (self.columns["is_legal"] > 0) | is_relaxed)

    def restrict(self, open_seats: Array, is_active: Array, kept: Iterable[Trip], flights: range) -> None:
        """Start over on some seats (by leg), for some members, whose `kept` trips use up part of their capacity."""
        rows, owners = self.master.rows, self.network.owners
        rows["demand"] = 0
        keep_columns(self.master, self.columns["owner"] == NONE)
        self.member_columns["most"] = is_active
        self.member_columns["least"] = is_active & (self.home_lines["count"] > 0)
        self.member_columns["value"], self.member_columns["naps"] = is_active, 0
        self.query["mode"] = ALL_TRIPS
        self.offer(kept)
        self.query["mode"] = LEGAL_TRIPS
        entries = self.master.entries[self.member_columns["stop"][-1] : self.master.size[1]]
        rows["demand"] = -np.bincount(entries["row"], entries["weight"], len(rows))
        rows["demand"][self.start_rows] += (owners["member"] != NONE) & is_active[owners["member"]]
        self.seats["demand"] = open_seats[self.seat_legs]
        self.query["low"], self.query["high"] = flights.start, flights.stop
        keep_columns(self.master, self.columns["owner"] == NONE)

    def offer(self, trips: Iterable[Trip]) -> None:
        line = self.pricer.trip[0]
        for trip in trips:
            line["count"], line["legs"][: len(trip.legs)] = len(trip.legs), trip.legs
            add_given_trip(self.network, self.pricer, self.master, trip.owner)

    def score(self, trips: Iterable[Trip]) -> float:
        """Their cost without pay, less the worth of the seats that they fill."""
        lines, total = np.zeros(len(self.network.owners), LINE), 0.0
        for owner, legs in trips:
            lines["count"][owner], lines["legs"][owner, : len(legs)] = len(legs), legs
            evaluate_line(self.network.stand_ins, lines, owner)
            total += lines["cost"][owner] - EMPTY_SEAT_COST * np.count_nonzero(legs % SEATS)
        return total

    def round(self, sweeps: int, shifts: bool = True) -> None:
        """Price each group once, with the sweeps in between."""
        self.query["offset"], self.query["worst"] = shifts * self.rng.integers(self.query["step"]), 0
        self._make_room()
        groups = self.rng.permutation(np.unique(self.network.group_of[self.member_columns["most"] > 0]))
        batches = [
            batch.tolist()
            for profile in np.unique(self.profiles[groups])
            for batch in np.array_split(groups[self.profiles[groups] == profile], BATCHES)
            if len(batch)
        ]
        nodes = self.network.first_node[self.query["high"]] - self.network.first_node[self.query["low"]]
        self.effort += SECONDS_PER_NODE * float(len(batches) * (nodes + 5000) + self.master.size[1])
        for batch in batches:
            for group in batch:
                price_group(self.network, self.pricer, self.master, group, group == batch[0])
            sweep(self.master, -(-sweeps // len(batches)), NAP_COST * self.duty_cost, int(self.rng.integers(2)))

    def fix(self, order: Array) -> list[Trip]:
        """Take these columns for good, as far as they do not clash."""
        columns, trips = self.columns, []
        fixed, keep = np.zeros(len(order), np.int64), np.ones(len(columns), bool)
        for column in columns[fixed[: fix_columns(self.master, order, fixed, keep)]]:
            legs = self.master.entries["leg"][column["first"] : column["stop"]]
            trips.append(Trip(int(column["owner"]), legs[legs != NONE]))
        keep_columns(self.master, keep)
        return trips

    def planned_crew(self) -> Array:
        """By member: is this one among those that the solution pays for?"""
        use, is_planned = self.member_columns["value"], np.zeros(len(self.problem.members), bool)
        for group in range(self.groups):
            members = np.flatnonzero(self.network.group_of == group)
            is_planned[members[np.argsort(-use[members], kind="stable")[: int(use[members].sum() + 0.8)]]] = True
        return is_planned

    def _rows(self) -> Array:
        problem, members = self.problem, self.problem.members
        rows = np.zeros(self.start_rows.stop + self.groups * self.rows_per_group, ROW)
        rows["stiffness"] = STIFFNESS * self.duty_cost
        seats, block = rows[self.seat_rows], problem.flights["block"][self.seat_legs // SEATS]
        seats["demand"], seats["ceiling"] = problem.need[self.seat_legs], EMPTY_SEAT_COST
        credit = members["duty_minute"].max() * (block + problem.rules[0]["min_connection"])
        seats["floor"] = -credit - members["ride_minute"].max() * block  # a member too many rides instead
        seats["price"] = np.minimum(FIRST_PRICE * self.duty_cost - credit, EMPTY_SEAT_COST)
        for row, who in zip(rows[self.start_rows], self.network.owners["member"]):
            if who != NONE:  # one who may legally stay where they are needs no trip
                row["demand"], row["floor"] = 1, -np.inf
                row["ceiling"] = np.inf if self.home_lines[who]["count"] else 0
        groups = rows[self.start_rows.stop :].reshape(self.groups, self.rows_per_group)
        groups["ceiling"] = np.inf
        groups["ceiling"][self.network.group_of, PAID_ROW] = members["extra_minute"] * HOURS_UNIT
        groups["stiffness"][:, :DAY_ROWS] *= TOTAL_STIFFNESS
        groups["stiffness"][:, DAY_ROWS:] *= DAY_STIFFNESS
        return rows

    def _add_members(self) -> None:
        """A column for each member, which pays the salary and supplies the group's rows."""
        count, width, columns = len(self.problem.members), self.rows_per_group, self.member_columns
        entries = self.master.entries[: count * width].reshape(count, width)
        entries["row"] = self.start_rows.stop + self.network.group_of[:, None] * width + np.arange(width)
        entries["leg"] = NONE
        columns["first"], columns["stop"] = np.arange(count) * width, np.arange(1, count + 1) * width
        columns["cost"], columns["owner"] = self.problem.members["salary"], NONE
        columns["most"] = columns["is_legal"] = 1
        columns["value"] = columns["least"] = self.home_lines["count"] > 0
        self.master.size[:] = count, count * width

    def _make_room(self) -> None:
        columns = self.columns
        room = COLUMNS_PER_SEAT * int(np.count_nonzero(self.seats["demand"] > 0.5)) + len(self.problem.members) + 200
        if len(columns) > 1.25 * room or self.master.size[1] > 0.7 * len(self.master.entries):
            merit = np.where((columns["value"] > 0) | (columns["owner"] == NONE), -np.inf, columns["reduced_cost"])
            room = min(room, len(columns) * 4 // 5)
            keep_columns(self.master, merit <= np.partition(merit, room)[room])
