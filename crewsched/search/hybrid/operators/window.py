"""Which category, and which days, to pair anew."""

import numpy as np

from crewsched.kernel.data.layout import SEATS
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import DAY
from crewsched.model.tuning import FigureRange
from crewsched.search.hybrid.context import between
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.filling import hopeful_seats
from crewsched.search.hybrid.operators.generation import Generation

# In shares of the cost of a duty: the weight on inequity from which it pays to move hours between bases.
MOVES_HOURS = 0.05
CLEARANCE = 2  # days between a window and a seat that may yet be filled
CENTRES_TRIED = 24
STALE_FIRST = 4  # the power by which a category's chance falls with its pairings
FILL_SHIFT = 0.3  # days, by which a window's centre may miss its seat
EVEN_ENOUGH = 0.1  # hours of excess that every category is taken to have, so that each has a chance


class _Pairing(Operator):
    days: FigureRange
    member_days: FigureRange

    def _pair(self, generation: Generation, category: int, seat: int, centre: float | None = None) -> None:
        """Pair the category's captains if `seat` is theirs, and else its other ranks. More members get fewer days."""
        context = generation.context
        members = np.flatnonzero(context.month.categories.of_members == category)
        members = members[np.argsort(context.problem.members["seat"][members] != seat, kind="stable")]
        needs = context.problem.need[context.month.categories.of_legs == category]
        teams = len(members) / needs.mean() if len(needs) else 1
        days = min(between(generation.rng, *self.member_days) / max(1, teams), between(generation.rng, *self.days))
        generation.pair_anew(members, days, _stalest(generation, category, days) if centre is None else centre)

    def _pair_stalest(self, generation: Generation, members: Array) -> None:
        """Of these members' categories, one that has been paired less often is far likelier."""
        if not len(members):
            return
        categories = generation.context.month.categories.of_members[members]
        chances = (1 + generation.pairings.mean(axis=1))[categories] ** -STALE_FIRST
        who = generation.rng.choice(len(members), p=chances / chances.sum())
        self._pair(generation, categories[who], generation.context.problem.members["seat"][members[who]])


class Window(_Pairing):
    """Pairs captains, whose teams follow."""

    def breed(self, generation: Generation) -> None:
        context = generation.context
        if not len(context.captains):
            self._pair_stalest(generation, np.arange(len(generation.child)))
        elif context.local.weights["inequity"] > MOVES_HOURS * context.month.duty_cost:
            self.level(generation)
        else:
            self._pair_stalest(generation, context.captains)

    def level(self, generation: Generation) -> None:
        """Even out hours. A category with more uneven bases is likelier."""
        context = generation.context
        hours = context.team_hours(context.trips_of(generation.child))
        chances = hours.excess[context.network.group_of[context.captains]] ** 2 + EVEN_ENOUGH**2
        categories = context.month.categories.of_members[context.captains]
        category = generation.rng.choice(categories, p=chances / chances.sum())
        context.hours = context.hours.for_share(np.mean(categories == category))
        self._pair(generation, category, context.lead_seat)


class Follow(_Pairing):
    """Pairs another rank, and leaves the captains' trips as they are."""

    def has_work(self, generation: Generation) -> bool:
        return generation.context.has_teams

    def breed(self, generation: Generation) -> None:
        context = generation.context
        self._pair_stalest(generation, np.flatnonzero(context.problem.members["seat"] != context.lead_seat))


class Fill(_Pairing):
    """Pairs around an empty seat. Only the cheapest roster does, since the other elites get their seats from it."""

    def has_work(self, generation: Generation) -> bool:
        return not generation.context.is_aimed and len(hopeful_seats(generation)) > 0

    def breed(self, generation: Generation) -> None:
        """If the seat's flight lacks a captain, captains lead and the others follow."""
        context = generation.context
        legs = hopeful_seats(generation)
        if not len(legs):
            return
        flight, seat = divmod(generation.rng.choice(legs), SEATS)
        seat = context.lead_seat if flight * SEATS + context.lead_seat in legs else seat
        centre = context.problem.flights["departure"][flight] + DAY * generation.rng.uniform(-FILL_SHIFT, FILL_SHIFT)
        self._pair(generation, context.month.categories.of_legs[flight * SEATS + seat], seat, centre)


def _stalest(generation: Generation, category: int, days: float) -> float:
    """The middle of the window whose days have been paired least often, which are then counted.

    Days near a seat that may yet be filled count as paired twice. There the elites should keep the same trips, so
    that a seat that one of them fills is a small patch for all.
    """
    problem = generation.context.problem
    pairings = generation.pairings[category]
    middles = np.arange(len(pairings)) + 0.5
    seat_days = np.unique(problem.flights["departure"][hopeful_seats(generation) // SEATS] // DAY)
    is_near = (np.abs(middles[:, None] - 0.5 - seat_days) <= CLEARANCE).any(axis=1)
    centres = generation.rng.uniform(problem.run["frozen_until"] / DAY, len(pairings), CENTRES_TRIED)
    holds = np.abs(centres[:, None] - middles) <= max(days, 1) / 2
    best = (holds @ 0.5 ** (pairings + 2 * is_near - pairings.min())).argmax()
    pairings[holds[best]] += 1
    return float(centres[best] * DAY)
