"""The stages of construction that find trips."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import NO_TRIPS, Trips, joined
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import Scope
from crewsched.pairing.dive import Dive, Pace
from crewsched.pairing.fair_hours import FairHours
from crewsched.pairing.pricer import DAY_ROWS
from crewsched.search.hybrid.construction.parts import (
    MARGIN,
    Given,
    Part,
    Results,
    Solving,
    borders_of,
    flights_around,
    flights_between,
    seams_of,
    seats_in,
)
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.states import trips_state

# Shares of a window's rounds. Seams start from the windows' trips and followers from the captains', so need fewer.
SEAM_ROUNDS = 0.7
FOLLOWING_ROUNDS = 0.7
FOLLOWING_SHARE = 0.12  # of the trips that are left, for each step
MANY_SEATS = 3000  # a window with fewer seats dives in smaller steps
USUAL_SPREAD = 4  # hours
LEAST_HOURS_WEIGHT = 0.001  # of the cost of a duty, on each squared hour that a member is from their share


class PairingStages:
    """A part's result has its trips and how much it uses each member, and a window's has its prices too."""

    def __init__(self, context: OperatorContext, islands: int, category: int | None = None) -> None:
        self.context = context
        self.problem = context.problem
        self.categories = context.month.categories
        self.islands = islands
        self.wanted = np.arange(self.categories.count) if category is None else np.array([category])
        self.finds_trips_home = category is None  # a rebuild has them in its home lines
        self.first_offsets = context.dual_offsets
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

    def windows(self) -> Iterator[Part]:
        """Captains' trips, for each category in windows of days."""
        for category, borders in self.borders.items():
            for number, (opens, closes) in enumerate(zip([-math.inf, *borders], [*borders, math.inf])):
                flights = flights_between(self.problem, opens - MARGIN, closes + MARGIN)
                work = self._work(self._seats_of(category, self.context.is_lead), flights)
                yield Part(f"window.{category}.{number}", work, (), partial(self._window, category, opens, closes))

    def seams(self) -> Iterator[Part]:
        """Captains' trips around the borders of those windows."""
        for category, borders in self.borders.items():
            for number, border in enumerate(borders):
                flights = flights_between(self.problem, border - MARGIN, border + MARGIN)
                work = self._work(self._seats_of(category, self.context.is_lead), flights)
                solve = partial(self._seam, category, number)
                yield Part(f"seam.{category}.{number}", work, (f"window.{category}.",), solve)

    def followers(self, leads_in: Callable[[Results], Trips]) -> Iterator[Part]:
        """The other ranks' trips, in windows. They follow the captains' trips as those were rostered."""
        if not self.context.has_teams:
            return
        for category, borders in self._borders(~self.context.is_lead, DAY, self.islands).items():
            seats = self._seats_of(category, ~self.context.is_lead)
            leading = self.categories.of_legs[np.flatnonzero(seats) // SEATS * SEATS + self.context.lead_seat]
            needs = tuple(f"{stage}.{each}." for each in np.unique(leading) for stage in ("window", "seam", "captains"))
            for number, (opens, closes) in enumerate(zip([-math.inf, *borders], [*borders, math.inf])):
                work = self._work(seats, flights_between(self.problem, opens, closes))
                solve = partial(self._following, category, opens, closes, leads_in)
                yield Part(f"followers.{category}.{number}", work, needs, solve)

    def leads(self, results: Results) -> Trips:
        """The captains' trips that these windows and seams have found."""
        staying = [
            trips
            for category, borders in self.borders.items()
            if (windows := results.trips(f"window.{category}."))
            for trips in seams_of(self.problem, windows, borders)[0]
        ]
        return joined([*staying, *results.trips("seam.")])

    def dual_offsets(self, results: Results) -> Array:
        """The windows' prices. All ranks on a flight get the captain's."""
        month = self.context.month
        dual_offsets = self.first_offsets.copy()
        for result in results.named("window."):
            dual_offsets[result["rows"]] = result["dual_offsets"]
        dual_offsets[month.seat_rows] = dual_offsets[
            month.row_of[month.seat_legs // SEATS * SEATS + self.context.lead_seat]
        ]
        return dual_offsets

    def may_sit(self, is_lead: bool) -> Array:
        """By member: do their rank or qualifications fit a captain's seat if `is_lead`, or else any other?"""
        lead_bit = 1 << self.context.lead_seat
        seats = np.bitwise_or.reduce(self.problem.allowed, axis=1) >> 1 << 1 | 1 << self.problem.members["seat"]
        return seats & (lead_bit if is_lead else ~lead_bit) > 0

    def _window(self, category: int, opens: float, closes: float, given: Given) -> Solving:
        flights = flights_between(self.problem, opens - MARGIN, closes + MARGIN)
        seats = seats_in(self.problem, flights) * self._seats_of(category, self.context.is_lead)
        scope = self._scope(category, seats, flights, True, opens == -math.inf)
        pace = self.pace.finer(np.count_nonzero(seats) / MANY_SEATS)
        dive = Dive(self.context.lead_pairing(scope, rng=given.rng), pace)
        result = yield from self._dived(dive, given.timer)
        is_priced = self._is_priced_in(opens, closes, dive)
        rows = dive.pairing.month_rows[is_priced]
        return result | {"rows": rows, "dual_offsets": dive.prices[is_priced] - dive.pairing.month.rows["price"][rows]}

    def _seam(self, category: int, number: int, given: Given) -> Solving:
        staying, seams = seams_of(self.problem, given.results.trips(f"window.{category}."), self.borders[category])
        trips, seats, _ = seams.pop(number)
        if not trips.size:
            return trips_state("trips", NO_TRIPS)
        others = joined([*staying, *(each.stand_in for each in seams)])
        flights = flights_around(self.problem, trips.legs // SEATS, 0)
        away = np.unique(trips.owners[trips.owners >= self.context.month.groups])
        scope = Scope(seats, self._crew(category, True), flights, away, others, fair_hours=self.fair_hours)
        pace = self.pace._replace(rounds=math.ceil(SEAM_ROUNDS * self.pace.rounds))
        return (yield from self._dived(Dive(self.context.lead_pairing(scope, trips, given.rng), pace), given.timer))

    def _following(
        self, category: int, opens: float, closes: float, leads_in: Callable[[Results], Trips], given: Given
    ) -> Solving:
        """The window has the flights of the captains' trips that start in it."""
        leads = leads_in(given.results)
        starts = self.problem.flights["departure"].copy()
        operated = leads.legs % SEATS > 0
        starts[leads.legs[operated] // SEATS] = starts[leads.first_flights][leads.numbers[operated]]
        is_inside = (opens <= starts) & (starts < closes)
        seats = self.problem.need * (self._seats_of(category, ~self.context.is_lead) & np.repeat(is_inside, SEATS))
        flights = np.flatnonzero(seats) // SEATS
        if not len(flights):
            return trips_state("trips", NO_TRIPS)
        leads = leads.take(leads.sums(np.isin(leads.legs // SEATS, flights) & operated) > 0)
        around = flights_around(self.problem, np.concatenate([flights, leads.legs // SEATS]))
        scope = self._scope(category, seats, around, False, opens == -math.inf)
        groups = self.context.network.owners["group"][leads.owners]
        kept = leads.take(np.isin(groups, self.context.network.group_of[scope.members]))
        pairing = self.context.following_pairing(replace(scope, kept=kept), leads, given.rng)
        pace = Pace(math.ceil(FOLLOWING_ROUNDS * self.pace.rounds), FOLLOWING_SHARE)
        return (yield from self._dived(Dive(pairing, pace), given.timer))

    def _dived(self, dive: Dive, timer: Timer) -> Solving:
        for _ in dive.steps(timer):
            yield dive.progress
        use = np.zeros(len(self.problem.members))
        use[dive.pairing.scope.members] = dive.pairing.member_columns["value"]
        return {**trips_state("trips", dive.trips), "use": use}

    def _work(self, is_wanted: Array, flights: range) -> int:
        """Deadheads are priced too, so every flight counts."""
        return int(np.count_nonzero(is_wanted[flights.start * SEATS : flights.stop * SEATS])) + len(flights)

    def _scope(self, category: int, seats: Array, flights: range, is_lead: bool, is_first: bool) -> Scope:
        context = self.context
        crew = self._crew(category, is_lead)
        own = crew[(self.problem.members["seat"][crew] == context.lead_seat) == is_lead]
        blocks = np.repeat(self.problem.flights["block"], SEATS)
        whole = self.problem.need * self._seats_of(category, context.is_lead == is_lead)
        share = float(blocks @ seats / max(1, blocks @ whole))
        away = context.month.away(own[: len(own) * is_first * self.finds_trips_home])
        return Scope(seats, crew, flights, away, share=share, fair_hours=self.fair_hours)

    def _crew(self, category: int, is_lead: bool) -> Array:
        return np.flatnonzero((self.categories.of_members == category) & self.may_sit(is_lead))

    def _seats_of(self, category: int, is_wanted: Array) -> Array:
        return (self.categories.of_legs == category) & is_wanted

    def _borders(self, is_wanted: Array, shortest: int, windows: int | None = None) -> dict[int, Array]:
        """The windows' borders, by category with such seats and crew. By default windows are shared out by flights."""
        categories = self.categories.of_legs[is_wanted]
        total = np.count_nonzero(categories != NONE)
        borders = {}
        for category in np.intersect1d(categories, self.wanted).tolist():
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
