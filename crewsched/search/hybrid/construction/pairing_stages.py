"""The stages of construction that find trips. Each is a list of parts that need only earlier stages' results."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips, joined
from crewsched.model.horizon import DAY
from crewsched.pairing.column_generation import Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.pairing.fair_hours import FairHours
from crewsched.pairing.pricer import DAY_ROWS
from crewsched.search.hybrid.construction.parts import (
    MARGIN,
    Results,
    borders_of,
    flights_around,
    flights_between,
    seams_of,
    seats_in,
)
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.states import State, trips_state

# Shares of a window's rounds. Seams start from the windows' trips and followers from the captains', so need fewer.
SEAM_ROUNDS = 0.7
FOLLOWING_ROUNDS = 0.45
FOLLOWING_SHARE = 0.15  # of the trips that are left, for each step
MANY_SEATS = 3000  # a window with fewer seats dives in smaller steps
USUAL_SPREAD = 4  # hours
LEAST_HOURS_WEIGHT = 0.001  # of the cost of a duty, on each squared hour that a member is from their share


class Pairing(NamedTuple):
    """A part of the pairing problem. Its result has its trips, its prices and how much it uses each member."""

    name: str
    work: float
    begin: Callable[[], Dive]
    priced: Callable[[Dive], Array] | None = None  # by row: is this part's price kept for the whole month?


class PairingStages:
    def __init__(self, context: OperatorContext, islands: int, results: Results) -> None:
        self.context = context
        self.problem = context.problem
        self.categories = context.month.categories
        self.islands = islands
        self.results = results
        is_packed = context.month.is_packed
        figures = context.algorithm.construction.packed if is_packed else context.algorithm.construction.roomy
        self.pace = Pace(figures.rounds, figures.share, step_rounds=figures.step_rounds)
        self.borders = self._borders(context.is_lead, round(figures.window_days * DAY))

    @property
    def fair_hours(self) -> FairHours | None:
        """There is no roster yet whose spread would give the tangent to inequity, so a usual spread stands in."""
        month = self.context.month
        weight = max(LEAST_HOURS_WEIGHT * month.duty_cost, self.context.local.weights["inequity"] / (2 * USUAL_SPREAD))
        return None if month.is_packed else FairHours(weight, month.fair_hours)

    def windows(self) -> Iterator[Pairing]:
        """Captains' trips, for each category in windows of days."""
        for category, borders in self.borders.items():
            for number, (opens, closes) in enumerate(zip([-math.inf, *borders], [*borders, math.inf])):
                flights = flights_between(self.problem, opens - MARGIN, closes + MARGIN)
                seats = seats_in(self.problem, flights) * self._seats_of(category, self.context.is_lead)
                scope = self._scope(category, seats, flights, True, number == 0)
                priced = partial(self._is_priced_in, opens, closes)
                work = seats.sum() + len(flights)  # deadheads are priced too
                yield Pairing(f"window.{category}.{number}", work, partial(self._window, scope), priced)

    def seams(self) -> Iterator[Pairing]:
        """Captains' trips around the borders of those windows."""
        for category in self.borders:
            staying, seams = seams_of(self.problem, self.results.trips(f"window.{category}."), self.borders[category])
            for number, seam in enumerate(seams):
                if seam.trips.size:
                    others = joined([*staying, *(each.stand_in for each in seams if each is not seam)])
                    begin = partial(self._seam, category, seam.trips, seam.seats, others)
                    yield Pairing(f"seam.{category}.{number}", seam.seats.sum(), begin)

    def leads(self) -> Trips:
        """The captains' trips that the windows and seams have found."""
        staying = [
            trips
            for category, borders in self.borders.items()
            for trips in seams_of(self.problem, self.results.trips(f"window.{category}."), borders)[0]
        ]
        return joined([*staying, *self.results.trips("seam.")])

    def followers(self, leads: Trips) -> Iterator[Pairing]:
        """The other ranks' trips. A window has the flights of the captains' trips that start in it."""
        if not self.context.has_teams:
            return
        starts = self.problem.flights["departure"].copy()
        operated = leads.legs % SEATS > 0
        starts[leads.legs[operated] // SEATS] = starts[leads.first_flights][leads.numbers[operated]]
        for category, borders in self._borders(~self.context.is_lead, DAY, self.islands).items():
            windows = np.repeat(np.searchsorted(borders, starts, "right"), SEATS)
            for number in range(len(borders) + 1):
                seats = self.problem.need * (self._seats_of(category, ~self.context.is_lead) & (windows == number))
                if seats.any():
                    begin = partial(self._following, category, seats, leads, number == 0)
                    yield Pairing(f"followers.{category}.{number}", int(np.count_nonzero(seats)), begin)

    def follows(self) -> Trips:
        return joined(self.results.trips("followers."))

    def result_of(self, part: Pairing, dive: Dive) -> State:
        pairing = dive.pairing
        is_priced = part.priced(dive) if part.priced else np.zeros(len(dive.prices), bool)
        rows = pairing.month_rows[is_priced]
        use = np.zeros(len(self.problem.members))
        use[pairing.scope.members] = pairing.member_columns["value"]
        dual_offsets = dive.prices[is_priced] - pairing.month.rows["price"][rows]
        return {**trips_state("trips", dive.trips), "rows": rows, "dual_offsets": dual_offsets, "use": use}

    def dual_offsets(self) -> Array:
        """The windows' prices. All ranks on a flight get the captain's."""
        month = self.context.month
        dual_offsets = np.zeros(len(month.rows))
        for result in self.results.named("window."):
            dual_offsets[result["rows"]] = result["dual_offsets"]
        dual_offsets[month.seat_rows] = dual_offsets[
            month.row_of[month.seat_legs // SEATS * SEATS + self.context.lead_seat]
        ]
        return dual_offsets

    def _window(self, scope: Scope) -> Dive:
        pace = self.pace.finer(np.count_nonzero(scope.seats) / MANY_SEATS)
        return Dive(self.context.lead_pairing(scope), pace)

    def _seam(self, category: int, trips: Trips, seats: Array, others: Trips) -> Dive:
        flights = flights_around(self.problem, trips.legs // SEATS, 0)
        away = np.unique(trips.owners[trips.owners >= self.context.month.groups])
        scope = Scope(seats, self._crew(category, True), flights, away, others, fair_hours=self.fair_hours)
        pairing = self.context.lead_pairing(scope, trips)
        return Dive(pairing, self.pace._replace(rounds=math.ceil(SEAM_ROUNDS * self.pace.rounds)))

    def _following(self, category: int, seats: Array, leads: Trips, is_first: bool) -> Dive:
        flights = np.flatnonzero(seats) // SEATS
        leads = leads.take(leads.sums(np.isin(leads.legs // SEATS, flights) & (leads.legs % SEATS > 0)) > 0)
        around = flights_around(self.problem, np.concatenate([flights, leads.legs // SEATS]))
        scope = self._scope(category, seats, around, False, is_first)
        groups = self.context.network.owners["group"][leads.owners]
        kept = leads.take(np.isin(groups, self.context.network.group_of[scope.members]))
        pairing = self.context.following_pairing(
            replace(scope, kept=kept), leads, self.context.local.weights["crew_changes"]
        )
        return Dive(pairing, Pace(math.ceil(FOLLOWING_ROUNDS * self.pace.rounds), FOLLOWING_SHARE))

    def _scope(self, category: int, seats: Array, flights: range, is_lead: bool, is_first: bool) -> Scope:
        context = self.context
        crew = self._crew(category, is_lead)
        own = crew[(self.problem.members["seat"][crew] == context.lead_seat) == is_lead]
        blocks = np.repeat(self.problem.flights["block"], SEATS)
        whole = self.problem.need * self._seats_of(category, context.is_lead == is_lead)
        share = float(blocks @ seats / max(1, blocks @ whole))
        away = context.month.away(own[: len(own) * is_first])
        return Scope(seats, crew, flights, away, share=share, fair_hours=self.fair_hours)

    def _crew(self, category: int, is_lead: bool) -> Array:
        """The category's members whose rank or qualifications fit a captain's seat if `is_lead`, else any other."""
        lead_bit = 1 << self.context.lead_seat
        seats = np.bitwise_or.reduce(self.problem.allowed, axis=1) >> 1 << 1 | 1 << self.problem.members["seat"]
        may_sit = seats & (lead_bit if is_lead else ~lead_bit) > 0
        return np.flatnonzero((self.categories.of_members == category) & may_sit)

    def _seats_of(self, category: int, is_wanted: Array) -> Array:
        return (self.categories.of_legs == category) & is_wanted

    def _borders(self, is_wanted: Array, shortest: int, windows: int | None = None) -> dict[int, Array]:
        """The windows' borders, by category with such seats and crew. By default windows are shared out by flights."""
        categories = self.categories.of_legs[is_wanted]
        total = np.count_nonzero(categories != NONE)
        borders = {}
        for category in np.unique(categories[categories != NONE]).tolist():
            flights = np.flatnonzero(self._seats_of(category, is_wanted)) // SEATS
            count = windows or round(self.islands * len(flights) / total)
            if len(self._crew(category, is_wanted[self.context.lead_seat])):
                borders[category] = borders_of(self.problem.flights["departure"][flights], count, shortest)
        return borders

    def _is_priced_in(self, opens: float, closes: float, dive: Dive) -> Array:
        """By row: does the window set its price? Yes for its seats and days and, in the first, starts and totals."""
        pairing = dive.pairing
        network = pairing.network
        times: Any = np.full(len(dive.prices), math.nan)
        times[pairing.seat_rows] = self.problem.flights["departure"][pairing.seat_legs // SEATS]
        times[pairing.seat_rows.stop + pairing.scope.away] = -math.inf
        groups = times[pairing.query["first_group_row"] :].reshape(pairing.month.groups, -1)
        groups[pairing.groups] = [-math.inf] * DAY_ROWS + network.peaks.tolist()
        return (opens <= times) & (times < closes)
