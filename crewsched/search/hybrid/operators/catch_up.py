"""Give an elite the seats that the best roster fills."""

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS
from crewsched.kernel.data.lines import unflatten
from crewsched.kernel.data.trips import Trips
from crewsched.model.horizon import HOUR
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.pairing_lns import pair_anew
from crewsched.search.hybrid.operators.patches import fuller_patches, grafted

GRAFTING_CHANCE = 0.5  # where there are larger ones too, since a graft may fail every time
REACH = 12 * HOUR  # to either side of a seat: the trips that are taken instead
DAYS = (2, 5)  # around it, that are paired anew


def catch_up(generation: Generation) -> None:
    """Graft the patches in which the best roster fills more seats, or else take its trips around one of those seats."""
    context = generation.context
    problem = context.problem
    theirs = context.trips_of(unflatten(context.population.best(1)[0], len(generation.child)))
    fuller = fuller_patches(context, context.trips_of(generation.child), theirs)
    small = fuller.small()
    if not small.is_empty and (small.gained.size == fuller.gained.size or generation.rng.random() < GRAFTING_CHANCE):
        generation.child = grafted(context, generation.child, small.lost, small.gained, generation.timer)
        return
    is_fuller = fuller.gained.seats(problem) > fuller.lost.seats(problem)
    legs = np.flatnonzero(is_fuller & (context.month.categories.of_legs != NONE))
    leading = legs[context.is_lead[legs]]
    if len(legs):
        _transplant(generation, theirs, generation.rng.choice(leading if len(leading) else legs))


def _transplant(generation: Generation, theirs: Trips, leg: int) -> None:
    """Take the other roster's trips around the leg, and pair anew the seats that this leaves open on either side.

    Those are ordinary seats. Pairing the leg itself anew would often fail: if it were easy, it would not be empty.
    """
    context = generation.context
    problem = context.problem
    categories = context.month.categories
    leads = problem.members["seat"] == context.lead_seat
    members = np.flatnonzero((categories.of_members == categories.of_legs[leg]) & (leads == context.is_lead[leg]))
    theirs = theirs.take(np.isin(theirs.holders, members))
    departures = problem.flights["departure"]
    centre = departures[leg // SEATS]
    is_near = departures[theirs.first_flights] <= centre + REACH
    is_near &= departures[theirs.last_flights] >= centre - REACH
    # Trips home go together, since each can be flown only by its own member.
    is_homeward = theirs.owners >= context.month.groups
    given = theirs.take(is_near | is_homeward & is_homeward[is_near].any())
    days = generation.rng.uniform(*DAYS)
    generation.child = pair_anew(context, generation.child, members, days, generation.timer, centre, given)
