"""Which category, and which days, to pair anew."""

import numpy as np

from crewsched.kernel.data.layout import SEATS
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import DAY
from crewsched.model.tuning import FigureRange
from crewsched.search.hybrid.context import between
from crewsched.search.hybrid.objective.weight_vectors import MOVES_HOURS
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.filling import seats_to_fill
from crewsched.search.hybrid.operators.generation import Generation

FILL_SHIFT = 0.3  # days, by which a window's centre may miss its seat
EVEN_ENOUGH = 0.1  # hours of excess that every category is taken to have, so that each has a chance


class Window(Operator):
    days: FigureRange
    member_days: FigureRange

    def breed(self, generation: Generation) -> None:
        context = generation.context
        pays_for_hours = context.local.weights["inequity"] > MOVES_HOURS * context.month.duty_cost
        if (context.is_over_quota or pays_for_hours) and len(context.captains):
            self.level(generation)
        elif len(legs := seats_to_fill(generation)):
            self.fill(generation, legs)
        else:
            who = generation.neighbourhood(1, 1)[0]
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
        generation.pair_anew(members, min(affordable, between(generation.rng, *self.days)), centre)
