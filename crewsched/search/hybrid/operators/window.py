"""Which category, and which days, to pair anew."""

import numpy as np

from crewsched.kernel.data.layout import SEATS
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.tuning import FigureRange
from crewsched.search.hybrid.context import between
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.filling import hopeful_seats, seats_to_fill
from crewsched.search.hybrid.operators.generation import Generation

# In shares of the cost of a duty: the weight on inequity from which it pays to move hours between bases.
MOVES_HOURS = 0.05
CAPTAINS_CHANCE = 0.7  # at least, since the other ranks gain little alone without leaving their captains
CLEARANCE = 3  # days
LEAST_CLEAR = 0.3  # the share of the places for a window that must be clear, for it to keep to those
FILL_SHIFT = 0.3  # days, by which a window's centre may miss its seat
EVEN_ENOUGH = 0.1  # hours of excess that every category is taken to have, so that each has a chance


class Window(Operator):
    days: FigureRange
    member_days: FigureRange

    def breed(self, generation: Generation) -> None:
        context = generation.context
        pays_for_hours = context.local.weights["inequity"] > MOVES_HOURS * context.month.duty_cost
        if pays_for_hours and len(context.captains):
            self.level(generation)
        elif len(legs := seats_to_fill(generation)):
            self.fill(generation, legs)
        else:
            leads = context.has_teams and len(context.captains) and generation.rng.random() < CAPTAINS_CHANCE
            who = generation.draw((1, 1), True, context.captains if leads else None)[0]
            self._pair(generation, context.month.categories.of_members[who], context.problem.members["seat"][who])

    def fill(self, generation: Generation, legs: Array) -> None:
        """Pair anew around one of these empty seats. If its flight lacks a captain, captains lead and others follow."""
        context = generation.context
        flight, seat = divmod(generation.rng.choice(legs), SEATS)
        seat = context.lead_seat if flight * SEATS + context.lead_seat in legs else seat
        centre = context.problem.flights["departure"][flight] + DAY * generation.rng.uniform(-FILL_SHIFT, FILL_SHIFT)
        self._pair(generation, context.month.categories.of_legs[flight * SEATS + seat], seat, centre)

    def level(self, generation: Generation) -> None:
        """Even out hours by pairing captains, whose teams follow. A category with more uneven bases is likelier."""
        context = generation.context
        hours = context.team_hours(context.trips_of(generation.child))
        chances = hours.excess[context.network.group_of[context.captains]] ** 2 + EVEN_ENOUGH**2
        categories = context.month.categories.of_members[context.captains]
        category = generation.rng.choice(categories, p=chances / chances.sum())
        context.hours = context.hours.for_share(np.mean(categories == category))
        self._pair(generation, category, context.lead_seat)

    def _pair(self, generation: Generation, category: int, seat: int, centre: float | None = None) -> None:
        """Pair the category's captains if `seat` is theirs, and else its other ranks. More members get fewer days."""
        context = generation.context
        members = np.flatnonzero(context.month.categories.of_members == category)
        members = members[np.argsort(context.problem.members["seat"][members] != seat, kind="stable")]
        affordable = between(generation.rng, *self.member_days) / max(1, len(members))
        days = min(affordable, between(generation.rng, *self.days))
        generation.pair_anew(members, days, _clear_centre(generation, days) if centre is None else centre)


def _clear_centre(generation: Generation, days: float) -> float:
    """A random minute for the middle of a window, clear of the seats that may yet be filled if there is room.

    Around those seats the elites should keep the same trips, so that a seat that one fills is a small patch for all.
    """
    problem = generation.context.problem
    end = problem.calendar["end"]
    centres = np.arange(min(problem.run["frozen_until"], end), end + 1, HOUR)
    departures = problem.flights["departure"][hopeful_seats(generation) // SEATS]
    reach = (days / 2 + CLEARANCE) * DAY
    is_clear = np.searchsorted(departures, centres - reach) == np.searchsorted(departures, centres + reach)
    return float(generation.rng.choice(centres[is_clear] if is_clear.mean() >= LEAST_CLEAR else centres))
