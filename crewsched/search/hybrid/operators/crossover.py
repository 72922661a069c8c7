"""The thesis's crossovers, on the trips in which a father is better than the mother."""

import numpy as np

from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.lines import unflatten
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.model.tuning import Whole
from crewsched.search.genetics import CA_UP, choose_genes
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.patches import Patches, better_patches, fuller_patches, grafted

FATHERS_TRIED = 3
LAST_CHILD_CHANCE = 0.3  # that a father leaves the population after a child


class Crossover(Operator):
    members: Whole  # whose genes are on offer at once

    def has_work(self, generation: Generation) -> bool:
        return bool(generation.context.population.fathers_for(generation.mother))

    def breed(self, generation: Generation) -> None:
        """A gene brings its whole patch, so the child needs no repair of its trips."""
        context = generation.context
        population = context.population
        ours = context.trips_of(generation.child)
        for _ in range(FATHERS_TRIED):
            father, flat = population.draw(context.rng, generation.mother)
            better = better_patches(context, ours, context.trips_of(unflatten(flat, len(generation.child))))
            if better.gained.size:
                break
            population.drop(father)
        else:
            return
        if context.rng.random() < LAST_CHILD_CHANCE:  # or trips that nobody can take would be tried for ever
            population.drop(father)
        chosen = better.only(_chosen_patches(context, better, self.members))
        generation.child = grafted(context, generation.child, chosen.lost, chosen.gained, generation.timer)


def caught_up(context: OperatorContext, mother: Lines, timer: Timer) -> Lines:
    """The mother, with every patch grafted in which the best roster fills more seats."""
    theirs = context.trips_of(unflatten(context.population.best(1)[0], len(mother)))
    fuller = fuller_patches(context, context.trips_of(mother), theirs)
    return mother if fuller.is_empty else grafted(context, mother, fuller.lost, fuller.gained, timer)


def _chosen_patches(context: OperatorContext, better: Patches, most_members: int) -> Array:
    """Genes are the father's members by the days on which better trips start. An empty gene takes the nearest trip."""
    trips = better.gained
    members = context.rng.permutation(np.unique(trips.holders))[:most_members]
    starts = context.problem.flights["departure"][trips.first_flights] // DAY
    days = np.unique(starts[np.isin(trips.holders, members)])
    distances = np.where(trips.holders == members[:, None, None], np.abs(starts - days[:, None]), np.inf)
    available = distances.min(axis=2) == 0
    genes = np.zeros(max(available.shape), np.int64)
    genes = genes[: choose_genes(context.local.annealing.rng, context.crossover, available, genes)]
    if context.crossover == CA_UP:  # it names one day for all members
        genes = genes[available.ravel()[genes]]
    return better.of_gained[distances.argmin(axis=2).ravel()[genes]]
