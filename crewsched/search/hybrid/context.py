"""What an island's operators work with."""

import math
from dataclasses import replace

import numpy as np

from crewsched.kernel.data.layout import SEATS, Lines, Problem
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import has_teams
from crewsched.kernel.data.trips import NO_TRIPS, Trips
from crewsched.model.settings import CROSSOVERS, STJS, Hybrid
from crewsched.pairing.column_generation import ColumnGeneration, Scope
from crewsched.pairing.followers import at_team_prices, follow, keep_complements
from crewsched.pairing.master_rows import Month, RiskPrices
from crewsched.pairing.network import TripNetwork, owned_trips
from crewsched.search.hybrid.local_search.annealer import LocalSearch
from crewsched.search.hybrid.local_search.rematcher import Rematcher
from crewsched.search.hybrid.local_search.trip_assignment import assign_trips, offers_of
from crewsched.search.hybrid.objective.base_hours import BaseHours, base_hours
from crewsched.search.hybrid.objective.scalarisation import Weights, set_weights
from crewsched.search.hybrid.objective.weight_vectors import WeightSpace
from crewsched.search.hybrid.population.fathers import Population
from crewsched.search.interface import IslandSpec

NANOSECONDS_PER_SEAT = 300  # about what an operator spends on a roster's trips
ROSTERS_PER_GENERATION = 2  # measuring and merging a child takes as long as this many passes over a roster's trips
COMPLEMENT_CHANGE = 0.08  # of the cost of a duty: the price, per team member, of going on to a flight with other seats


class OperatorContext:
    def __init__(
        self, problem: Problem, network: TripNetwork, home_lines: Lines, spec: IslandSpec, algorithm: Hybrid
    ) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.network = network
        self.home_lines = home_lines
        self.stj = STJS.index(spec.stj)
        self.crossover = CROSSOVERS.index(spec.crossover)
        self.keys = spec.seed, spec.number  # the seed of the island's random numbers
        self.rng = np.random.default_rng([*self.keys, 1])
        self.has_teams = has_teams(problem)
        self.lead_seat = int(problem.run["lead_seat"])
        self.captains = np.flatnonzero(problem.members["seat"] == self.lead_seat)
        self.is_lead = np.arange(len(problem.need)) % SEATS == self.lead_seat  # by leg
        must_fly = home_lines["count"] > 0
        self.month = Month(problem, network, must_fly)
        self.team_month = Month(*at_team_prices(problem, network), must_fly) if self.has_teams else self.month
        self.local = LocalSearch(problem, home_lines, self.month.duty_cost, new_stream(*self.keys))
        self.rematcher = Rematcher(self.local, self.rng)
        self.hours = BaseHours(0.0, np.zeros(self.month.groups), self.month.fair_hours, network.group_of)
        self.is_aimed = False  # else the generation is that of the elite which looks for ways to fill seats
        self.is_lagging = False  # another roster fills more seats than the mother, so she needs them at any cost
        self.weights = WeightSpace(problem, algorithm.weights, self.month.duty_cost, self.month.is_packed)
        self.population = Population(algorithm.population, len(problem.members))
        self.other_effort = 0  # nanoseconds of effort outside the local search
        self.set_dual_offsets(np.zeros(len(self.month.rows)))

    @property
    def effort(self) -> int:
        return self.local.effort + self.other_effort

    @property
    def risk_prices(self) -> RiskPrices:
        return RiskPrices(*(self.local.weights[name] for name in RiskPrices._fields))

    def set_dual_offsets(self, dual_offsets: Array) -> None:
        """Take construction's dual offsets, by row of the month. The local search routes by these prices too."""
        rows = self.month.rows
        self.dual_offsets = dual_offsets.copy()
        self.local.prices = np.clip(rows["price"] + dual_offsets, rows["floor"], rows["ceiling"])[self.month.row_of]

    def aim(self, lines: Lines, weights: Weights, is_aimed: bool = False, is_lagging: bool = False) -> None:
        """Set the weights for a generation. A group's hours get a price, by how far they are from its share."""
        weighing = self.local.annealing.weighing
        self.other_effort += NANOSECONDS_PER_SEAT * len(self.month.seat_legs) * ROSTERS_PER_GENERATION
        self.local.weights = weights
        set_weights(self.problem, weighing, lines, weights)
        self.hours = base_hours(self.problem, self.network.group_of, weighing, lines)
        self.is_aimed = is_aimed
        self.is_lagging = is_lagging

    def team_hours(self, trips: Trips) -> BaseHours:
        """The bases' hours for pricing captains' trips on behalf of whole teams. `trips` are the mother's."""
        is_needed = self.has_teams and self.hours.weight
        return self.hours.of_teams(self.problem, trips) if is_needed else self.hours

    def lead_pairing(
        self, scope: Scope, offered: Trips = NO_TRIPS, rng: np.random.Generator | None = None
    ) -> ColumnGeneration:
        """Column generation for captains' seats, at the prices of their teams."""
        scope = replace(scope, risks=self.risk_prices)
        pairing = ColumnGeneration(self.team_month, scope, self.dual_offsets, rng or self.rng)
        if self.has_teams:
            keep_complements(pairing, COMPLEMENT_CHANGE * self.month.duty_cost)
        pairing.offer(offered)
        return pairing

    def following_pairing(self, scope: Scope, leads: Trips, rng: np.random.Generator | None = None) -> ColumnGeneration:
        """Column generation for the other ranks' seats, given the captains' trips."""
        pairing = ColumnGeneration(
            self.month, replace(scope, risks=self.risk_prices), self.dual_offsets, rng or self.rng
        )
        follow(pairing, leads, self.local.weights["crew_changes"])
        return pairing

    def assign(self, local: LocalSearch, trips: Trips, is_planned: Array, stj: int | None = None) -> None:
        """Give the trips to the members of a search that has just begun. Planned members choose first, by the STJ."""
        offers = offers_of(trips, self.network.owners, is_planned & local.annealing.is_active)
        assign_trips(local.problem, local.annealing, offers, self.stj if stj is None else stj)

    def trips_of(self, lines: Lines, members: Array | None = None) -> Trips:
        self.other_effort += NANOSECONDS_PER_SEAT * len(self.month.seat_legs) * (members is None)
        return owned_trips(self.problem, self.network, lines, members)


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """A random number from `low` to `high`, uniform on a log scale."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))
