"""The ways to breed a child from a mother. Each changes only a focus of members, and returns legal lines."""

import math
from dataclasses import dataclass

import numpy as np

from crewsched.duties.trips.dive import dive, relax
from crewsched.duties.trips.programme import Programme, Trip
from crewsched.kernel.evaluate import evaluate_line
from crewsched.kernel.layout import SEATS, Array
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.search.genetics import choose_genes
from crewsched.search.hybrid.construction import assign_trips, offers_of
from crewsched.search.hybrid.local_search import ROUTING, LocalSearch, Schedule
from crewsched.search.hybrid.trade_offs import TradeOff
from crewsched.search.hybrid.trips import seats_of, set_trips, trips_of
from crewsched.search.initial import holds_a_pin

SETTLE = Schedule(0.05, 60)  # cool enough to leave good trips whole while they are passed between members
REHEAT_TEMPERATURES, REROUTE_TEMPERATURES = (0.025, 0.12), (0.08, 0.8)
REPLAN_DAYS = (2, 8)


@dataclass
class Breeder:
    programme: Programme
    local: LocalSearch
    rng: np.random.Generator
    stj: int
    crossover: int

    def __post_init__(self) -> None:
        self.problem, self.network, self.home_lines = self.local.problem, self.programme.network, self.local.home_lines
        self.month_prices = self.programme.master.rows["price"].copy()

    @property
    def month_prices(self) -> Array:
        """By row of the programme, as they stood for the whole month. The local search routes by them too."""
        return self._month_prices

    @month_prices.setter
    def month_prices(self, prices: Array) -> None:
        self._month_prices, self.local.prices = prices, prices[self.programme.pricer.row_of]

    def repair(self, start: Array, timer: Timer) -> Array:
        """In place of construction in a re-plan: find takers for the initial trips that `start` has lost."""
        initial, everyone = self.problem.initial[:, 0], np.arange(len(start))
        lost = [
            trip
            for who in np.flatnonzero(start["change"]).tolist()
            for trip in trips_of(self.problem, self.network, initial, who)
            if not np.isin(trip.legs, start["legs"][who, : start["count"][who]]).all()
        ]
        self.assign(start, everyone, lost, np.zeros(len(start), bool))
        return self.local.run(Schedule(0.3, 30, ROUTING), timer)

    def reheat(self, mother: Array, focus: Array, timer: Timer) -> Array:
        self.local.begin(mother, focus)
        return self.local.run(Schedule(self._between(*REHEAT_TEMPERATURES), 60), timer)

    def reroute(self, mother: Array, focus: Array, timer: Timer) -> Array:
        self.local.begin(mother, focus)
        return self.local.run(Schedule(self._between(*REROUTE_TEMPERATURES), 30, ROUTING), timer)

    def retire(self, mother: Array, focus: Array, timer: Timer) -> Array:
        """Share out the trips of a member who flies little."""
        used = focus[mother["count"][focus] > 0]
        free_to_go = used[self.home_lines["count"][used] == 0]
        if len(used) < 2 or not len(free_to_go):
            return mother
        who = min(self.rng.choice(free_to_go, 4).tolist(), key=lambda who: mother["block"][who])
        lines = mother.copy()
        lines[who] = self.home_lines[who]
        self.assign(lines, used[used != who], trips_of(self.problem, self.network, mother, who), mother["count"] > 0)
        return self.local.run(SETTLE, timer)

    def replan(self, mother: Array, focus: Array, timer: Timer, father: Array | None = None) -> Array:
        """Plan the focus's trips in some days anew, around those that the crossover takes from a father."""
        problem, programme = self.problem, self.programme
        width = self.rng.uniform(*REPLAN_DAYS) * DAY
        opens = self.rng.uniform(problem.rules[0]["frozen_until"], problem.rules[0]["end"]) - width / 2
        low, high = (np.searchsorted(problem.flights["departure"], [opens, opens + width]) * SEATS).tolist()
        lines, kept, freed = self._free_trips(mother, focus, low, high)
        if low == high:
            return mother
        self.local.begin(mother, focus)
        first = min([low, *(trip.legs[0] for trip in freed)]) // SEATS
        last = max([high - 1, *(trip.legs[-1] for trip in freed)]) // SEATS
        programme.master.rows["price"] = self.month_prices
        open_seats = self.local.walk.empty + seats_of(problem, freed)
        programme.restrict(open_seats, self.local.walk.is_active, kept, range(first, last + 1))
        trips = []
        if father is not None:
            programme.offer(self._chosen_trips(father, focus, max(0, int(opens // DAY)), int(width // DAY)))
            trips = programme.fix(np.arange(len(lines), len(programme.columns)))
        programme.offer(freed)
        relax(programme, rounds=20, timer=timer.part(0.2))
        trips += dive(programme, share=0.1, timer=timer.part(0.5), noise=0.3)
        is_same = {trip.legs.tobytes() for trip in trips} == {trip.legs.tobytes() for trip in freed}
        if is_same or programme.score(trips) > programme.score(freed) + 1:
            return mother
        self.assign(lines, focus, trips, mother["count"] > 0)
        return self.local.run(SETTLE, timer)

    def trade_off(self, mother: Array, step: TradeOff, timer: Timer) -> Array:
        state = self.local.state
        self.local.begin(mother, np.arange(len(mother)))
        state["balance_weight"], state["request_weight"] = step.balance_weight, step.request_weight
        lines = self.local.run(step.schedule, timer)
        state["balance_weight"] = state["request_weight"] = 0
        return lines

    def _free_trips(self, mother: Array, focus: Array, low: int, high: int) -> tuple[Array, list[Trip], list[Trip]]:
        """The lines without the focus's trips that reach into legs low:high; the trips kept; and those freed."""
        lines, kept, freed = mother.copy(), [], []
        for who in focus.tolist():
            staying = []
            for trip in trips_of(self.problem, self.network, mother, who):
                if trip.legs[-1] < low or trip.legs[0] >= high or holds_a_pin(self.problem, who, trip.legs):
                    kept.append(trip)
                    staying.append(trip)
                    continue
                freed.append(trip)
                if trip.owner >= self.programme.groups:  # ride the old trip home, until a new one replaces it
                    staying.append(Trip(trip.owner, trip.legs // SEATS * SEATS))
            set_trips(lines, who, staying)
            evaluate_line(self.problem, lines, who)
        return lines, kept, freed

    def _chosen_trips(self, father: Array, focus: Array, first_day: int, days: int) -> list[Trip]:
        """The father's trips at the genes that the island's crossover picks among these members and days."""
        genes, chosen = np.zeros(max(len(focus), days), np.int64), []
        count = choose_genes(self.local.walk.rng, self.crossover, np.ones((len(focus), days), bool), genes)
        for row, day in zip(*np.divmod(genes[:count], days)):
            for trip in trips_of(self.problem, self.network, father, focus[row]):
                first, last = self.problem.flights["departure"][trip.legs[[0, -1]] // SEATS] // DAY
                if first <= first_day + day <= last:
                    chosen.append(trip)
        return chosen

    def assign(self, lines: Array, members: Array, trips: list[Trip], is_planned: Array) -> None:
        self.local.begin(lines, members)
        offers = offers_of(trips, self.network.owners, is_planned & self.local.walk.is_active)
        assign_trips(self.problem, self.local.walk, offers, self.stj)

    def _between(self, low: float, high: float) -> float:
        return math.exp(self.rng.uniform(math.log(low), math.log(high)))
