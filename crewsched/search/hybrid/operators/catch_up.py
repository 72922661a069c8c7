"""Give an elite the seats that the best roster fills."""

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS
from crewsched.kernel.data.lines import unflatten
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.pairing_lns import pair_anew
from crewsched.search.hybrid.operators.patches import fuller_patches, grafted

LARGEST_PATCH = 300  # trips. A larger one would bring much of the other roster, and of its cost
GRAFTING_CHANCE = 0.5  # where there are larger ones too, since a graft may fail every time
DAYS = (1, 4)  # that are paired anew instead


def catch_up(generation: Generation) -> None:
    """Graft the patches in which the best roster fills more seats, or else pair anew around one of those seats."""
    context = generation.context
    problem = context.problem
    theirs = context.trips_of(unflatten(context.population.best(1)[0], len(generation.child)))
    fuller = fuller_patches(context, context.trips_of(generation.child), theirs)
    patches, sizes = np.unique(fuller.of_gained, return_counts=True)
    small = fuller.only(patches[sizes <= LARGEST_PATCH])
    if not small.is_empty and (small.gained.size == fuller.gained.size or generation.rng.random() < GRAFTING_CHANCE):
        generation.child = grafted(context, generation.child, small.lost, small.gained, generation.timer)
        return
    categories = context.month.categories
    legs = np.flatnonzero((fuller.gained.seats(problem) > fuller.lost.seats(problem)) & (categories.of_legs != NONE))
    if len(legs):
        leg = generation.rng.choice(legs[context.is_lead[legs]] if context.is_lead[legs].any() else legs)
        members = np.flatnonzero(categories.of_members == categories.of_legs[leg])
        members = members[np.argsort(problem.members["seat"][members] != leg % SEATS, kind="stable")]
        days = generation.rng.uniform(*DAYS)
        centre = problem.flights["departure"][leg // SEATS]
        generation.child = pair_anew(context, generation.child, members, days, generation.timer, centre, theirs)
