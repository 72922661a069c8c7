"""What an island's operators work with."""

import numpy as np

from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.lines import cut_into_trips, legs_of
from crewsched.kernel.random import new_stream
from crewsched.kernel.records import Array
from crewsched.model.settings import CROSSOVERS, STJS
from crewsched.pairing.column_generation import ColumnGeneration, Trip
from crewsched.pairing.network import TripNetwork
from crewsched.search.hybrid.construction import assign_trips, offers_of
from crewsched.search.hybrid.local_search import LocalSearch
from crewsched.search.hybrid.population import Population
from crewsched.search.interface import IslandSpec


class OperatorContext:
    def __init__(
        self, problem: Problem, network: TripNetwork, home_lines: Lines, spec: IslandSpec, population_size: int
    ) -> None:
        self.problem = problem
        self.network = network
        self.home_lines = home_lines
        self.stj = STJS.index(spec.stj)
        self.crossover = CROSSOVERS.index(spec.crossover)
        self.rng = np.random.default_rng([spec.seed, spec.number, 1])
        self.pairing = ColumnGeneration(problem, network, home_lines, self.rng)
        self.local = LocalSearch(problem, home_lines, self.pairing.duty_cost, new_stream(spec.seed, spec.number))
        self.population = Population(population_size)
        self.set_month_prices(self.pairing.master.rows["price"])

    @property
    def effort(self) -> float:
        return self.local.effort + self.pairing.effort

    def set_month_prices(self, prices: Array) -> None:
        """By row of the master, as they stood for the whole month. The local search routes by them too."""
        self.month_prices = prices.copy()
        self.local.prices = prices[self.pairing.pricer.row_of]

    def assign(self, lines: Lines, members: Array, trips: list[Trip], is_planned: Array) -> None:
        """Give the trips to these members under the island's STJ, in a copy of the lines that `local` goes on with."""
        self.local.begin(lines, members)
        offers = offers_of(trips, self.network.owners, is_planned & self.local.annealing.is_active)
        assign_trips(self.problem, self.local.annealing, offers, self.stj)

    def trips_of(self, lines: Lines, who: int) -> list[Trip]:
        member = self.problem.members[who]
        group = int(self.network.group_of[who])
        trips = [Trip(group, legs) for legs in cut_into_trips(self.problem, who, legs_of(lines[who]))]
        if trips and member["start_city"] != member["base"]:
            trips[0] = Trip(int(np.flatnonzero(self.network.owners["member"] == who)[0]), trips[0].legs)
        return trips
