"""The thesis's crossovers, on the trips in which a father is better than the mother."""

from functools import partial

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import NO_TRIPS, Trips
from crewsched.model.horizon import DAY
from crewsched.model.tuning import Whole
from crewsched.search.genetics import CA_UP, CP_MP, choose_genes
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.objective.scalarisation import weighted_cost
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.patches import Patches, better_patches, grafted, replaced

FATHERS_TRIED = 3


class Crossover(Operator):
    members: Whole  # whose genes are on offer at once

    def has_work(self, generation: Generation) -> bool:
        return bool(generation.context.population.fathers_for(generation.mother))

    def breed(self, generation: Generation) -> None:
        """A gene brings its whole patch, so the child needs no repair of its trips."""
        context = generation.context
        ours = context.trips_of(generation.child)
        score = partial(weighted_cost, weights=context.local.weights, crew=len(generation.child))
        for _ in range(FATHERS_TRIED):
            father = context.population.draw(context.rng, generation.mother, score)
            better = better_patches(context, ours, context.trips_of(father)).small()
            if better.gained.size:
                break
        else:
            return
        chosen = better.only(_chosen_patches(context, better, self.members))
        if context.crossover == CP_MP:
            chosen = _taken_by_chance(context, ours, chosen)
        if not chosen.is_empty:
            generation.child = grafted(context, generation.child, chosen.lost, chosen.gained, generation.timer)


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


def _taken_by_chance(context: OperatorContext, ours: Trips, chosen: Patches) -> Patches:
    """CP-MP takes a patch with n trips that the father's members have no room for with chance 1 / (n + 1)."""
    flights = context.problem.flights
    kept = replaced(ours, chosen.lost, NO_TRIPS)
    gained = chosen.gained
    kept = kept.take(np.isin(kept.holders, gained.holders))
    clashes = gained.holders[:, None] == kept.holders
    clashes &= flights["report"][gained.first_flights, None] < flights["rested"][kept.last_flights]
    clashes &= flights["rested"][gained.last_flights, None] > flights["report"][kept.first_flights]
    patches, places = np.unique(chosen.of_gained, return_inverse=True)
    infeasible = np.bincount(places, clashes.any(axis=1), len(patches))
    return chosen.only(patches[context.rng.random(len(patches)) * (infeasible + 1) < 1])
