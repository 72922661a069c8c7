"""The pairing problem of the whole month: its rows and their first prices. Column generation solves parts of it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE, PAD_DAYS, SEATS, Line, MemberRow, Problem
from crewsched.kernel.data.records import Array, Records, new_records
from crewsched.kernel.data.trips import Trips
from crewsched.model.horizon import HOUR
from crewsched.pairing.capacity import member_capacities
from crewsched.pairing.categories import Categories, categories_of
from crewsched.pairing.columns import cost_trips
from crewsched.pairing.master import MasterRow
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.pricer import DAY_ROWS, HOURS_UNIT, NO_ROW, PAID_ROW, TIME_ROW

# Shares of `duty_cost`.
PENALTY_PARAMETER = 0.22
FIRST_PRICE = 0.5
# The penalty parameters of a group's rows, as shares of a seat's.
TOTALS_PENALTY_SHARE = 0.3
DAYS_PENALTY_SHARE = 0.02
LARGE_GROUP = 150  # members. In a smaller group, the price of time must answer to a smaller excess
DUTIES_PER_EMPTY_SEAT = 10  # `duty_cost` is at least the price of an empty seat over this
PAID_DUTIES_PER_EMPTY_SEAT = 20  # the same divisor, for a run with pay


def duty_cost_of(problem: Problem) -> float:
    """The scale of all prices: with pay, the cost of a day away; under the thesis's cost, that of an idle duty."""
    seat_price = float(problem.run["empty_seat"])
    if len(problem.pay):
        meals = (problem.members["meal"] * problem.members["meals_by_end"]).mean() / (
            PAD_DAYS + problem.calendar["days"]
        )
        hotel = np.median(problem.overnight[problem.members["seat"]])
        return max(float(hotel + meals), seat_price / PAID_DUTIES_PER_EMPTY_SEAT)
    idle_duties = problem.members["duty_minute"] * problem.members["reference_duty"]
    return max(float(idle_duties.mean()), seat_price / DUTIES_PER_EMPTY_SEAT)


class RiskPrices(NamedTuple):
    """Of a unit of each objective, in units of cost."""

    delay_risk: float = 0.0
    strain: float = 0.0


class Month:
    """The master's rows for the whole month: NO_ROW, the seats, a start for each owner, and each group's rows.

    A row's *dual offset* is its price less its first price. It is much the same for all ranks on a flight, so it is
    what one solution hands to the next. Relaxed, the problem holds every legal roster; otherwise it leaves crew the
    slack that real rosters need.
    """

    def __init__(self, problem: Problem, network: TripNetwork, must_fly: Array, is_relaxed: bool = False) -> None:
        self.problem = problem
        self.network = network
        self.is_relaxed = is_relaxed
        self.groups = int(np.count_nonzero(network.owners["member"] == NONE))
        self.seat_price = float(problem.run["empty_seat"])
        self.duty_cost = duty_cost_of(problem)
        # Using a member has a fixed cost, so the cheapest roster packs the work into few and full lines.
        self.is_packed = bool(problem.members["salary"].any())
        self.must_fly = must_fly
        self.is_in_use = self.must_fly | (problem.members["salary"] == 0)  # whatever the prices
        self.capacities = member_capacities(problem, network.peaks, is_relaxed)
        self.categories: Categories = categories_of(problem, network)
        self.seat_legs = np.flatnonzero(problem.need)
        self.seat_rows = slice(NO_ROW + 1, NO_ROW + 1 + len(self.seat_legs))
        self.start_rows = slice(self.seat_rows.stop, self.seat_rows.stop + len(network.owners))
        self.rows_per_group = DAY_ROWS + len(network.peaks)
        self.row_of = np.full(len(problem.need), NO_ROW, np.int32)  # by leg
        self.row_of[self.seat_legs] = np.arange(self.seat_rows.start, self.seat_rows.stop)
        stand_ins = network.stand_ins
        models = np.column_stack(
            [*(stand_ins.members[name] for name in ("seat", "clock", "pay_row")), stand_ins.allowed]
        )
        self.profiles = np.unique(models[: self.groups], axis=0, return_inverse=True)[1].ravel()  # by group
        cities = np.column_stack([self.profiles, stand_ins.members["base"][: self.groups]])
        self.kin = np.arange(len(network.owners))  # by owner: the same for like groups at two airports of a city
        self.kin[: self.groups] = np.unique(cities, axis=0, return_inverse=True)[1].ravel()
        self.home_airports = [self._airports_of(each) for each in stand_ins.members[: self.groups]]
        self.minute_prices = self._minute_prices()
        self.fair_hours = self._fair_hours()
        self.rows = self._rows()

    def away(self, members: Array) -> Array:
        """The owners of these members' trips home."""
        owners = self.network.first_owner[members]
        return owners[owners >= self.groups]

    def keys(self, trips: Trips) -> Array:
        """By trip: a key that is equal for trips with the same legs whose owners are interchangeable."""
        return replace(trips, owners=self.kin[trips.owners]).keys

    def scores(self, trips: Trips, dual_offsets: Array, hour_prices: Array, risks: RiskPrices) -> Array:
        """By trip: its cost, plus the prices of its credit, hours and risks, less an empty seat's price per seat."""
        paid_rows = self.start_rows.stop + self.network.owners["group"] * self.rows_per_group + PAID_ROW
        rows = self.rows[paid_rows]
        minute_prices = np.clip(rows["price"] + dual_offsets[paid_rows], 0, rows["ceiling"]) / HOURS_UNIT
        costs = np.zeros(trips.size)
        cost_trips(self.network.stand_ins, trips, minute_prices, *risks, new_records(Line, 1), costs)
        operated = trips.legs % SEATS > 0
        hours = trips.sums(self.problem.flights["block"][trips.legs // SEATS] * operated) / HOUR
        costs += hour_prices[self.network.owners["group"][trips.owners]] * hours
        return costs - self.seat_price * trips.sums(operated)

    def credits(self, legs: Array) -> Array:
        """By leg: the most by which operating it lowers the cost of its duty."""
        used = self.problem.flights["block"][legs // SEATS] + self.problem.rules["min_connection"]
        return self.problem.members["duty_minute"].max() * used

    def _airports_of(self, member: MemberRow) -> list[int]:
        """The airports of the member's home, starting with their base."""
        flights = self.problem.flights
        others = np.unique(flights["from_airport"][flights["origin"] == member["base"]]).tolist()
        return list(dict.fromkeys([int(member["base_airport"]), *others]))

    def _own_costs(self, legs: Array) -> Array:
        """By leg: the cost that operating it adds to any trip."""
        problem = self.problem
        flights, seats = np.divmod(legs, SEATS)
        if not len(problem.pay):
            return -self.credits(legs)
        pay = problem.pay[seats - 1, flights]
        return pay["premium"] + pay["credit"] * self.minute_prices[self.categories.of_legs[legs], seats]

    def _minute_prices(self) -> Array:
        """By category and seat: the price of a minute of credit, or 0 where the guarantees cover all the flying."""
        problem = self.problem
        members = problem.members
        flown, guaranteed, prices = np.zeros((3, self.categories.count, SEATS))
        if len(problem.pay):
            flights, seats = np.divmod(self.seat_legs, SEATS)
            credit = problem.need[self.seat_legs] * problem.pay["credit"][seats - 1, flights]
            np.add.at(flown, (self.categories.of_legs[self.seat_legs], seats), credit)
            posts = self.categories.of_members, members["seat"]
            np.add.at(guaranteed, posts, self.capacities[:, PAID_ROW] * HOURS_UNIT)
            prices[posts] = members["extra_minute"]
        return prices * (flown > guaranteed)

    def _fair_hours(self) -> Array:
        """By member: their share of the block hours of their category and rank, in proportion to days available."""
        members = self.problem.members
        flights, seats = np.divmod(self.seat_legs, SEATS)
        hours, days = np.zeros((2, self.categories.count, SEATS))
        blocks = self.problem.need[self.seat_legs] * self.problem.flights["block"][flights]
        np.add.at(hours, (self.categories.of_legs[self.seat_legs], seats), blocks / HOUR)
        posts = self.categories.of_members, members["seat"]
        np.add.at(days, posts, members["days_available"])
        return members["days_available"] * (hours / np.maximum(1, days))[posts]

    def _rows(self) -> Records[MasterRow]:
        """The rows with their first prices and limits. The demands are left at 0."""
        problem = self.problem
        members = problem.members
        group_of = self.network.group_of
        rows = new_records(MasterRow, self.start_rows.stop + self.groups * self.rows_per_group)
        rows["penalty_parameter"] = PENALTY_PARAMETER * self.duty_cost
        seats = rows[self.seat_rows]
        block = problem.flights["block"][self.seat_legs // SEATS]
        fare = problem.pay["fare"].max(axis=0, initial=0)[self.seat_legs // SEATS]
        seats["ceiling"] = self.seat_price
        # A member too many deadheads instead, so the cost of that is the floor.
        seats["floor"] = -self.credits(self.seat_legs) - fare - members["deadhead_minute"].max() * block
        seats["price"] = np.minimum(FIRST_PRICE * self.duty_cost + self._own_costs(self.seat_legs), self.seat_price)
        # A group needs no trip home. Its row is free to count foreign duties, if it is the first of its category.
        foreign, starts = np.split(rows[self.start_rows], [self.groups])
        if len(self.network.foreign):
            foreign["ceiling"] = self.seat_price
            foreign["penalty_parameter"] *= DAYS_PENALTY_SHARE
        starts["floor"] = -np.inf
        # A member who may legally stay away needs no trip home.
        starts["ceiling"] = np.where(self.must_fly[self.network.owners["member"][self.groups :]], np.inf, 0)
        groups = rows[self.start_rows.stop :].reshape(self.groups, self.rows_per_group)
        groups["ceiling"] = np.inf
        np.minimum.at(groups["ceiling"][:, PAID_ROW], group_of, members["extra_minute"] * HOURS_UNIT)
        groups["price"][group_of, PAID_ROW] = (
            self.minute_prices[self.categories.of_members, members["seat"]] * HOURS_UNIT
        )
        groups["penalty_parameter"][:, :DAY_ROWS] *= TOTALS_PENALTY_SHARE
        if not (self.is_relaxed or self.is_packed):
            groups["penalty_parameter"][:, TIME_ROW] *= np.maximum(1, LARGE_GROUP / np.bincount(group_of))
        groups["penalty_parameter"][:, DAY_ROWS:] *= DAYS_PENALTY_SHARE
        return rows
