"""Local search on a neighbourhood."""

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.model.tuning import FigureRange, WholeRange
from crewsched.search.hybrid.context import between
from crewsched.search.hybrid.local_search.annealer import ROUTING, Cooling
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.filling import hopeful_seats, seats_to_fill
from crewsched.search.hybrid.operators.generation import Generation

STAFFING_CHANCE = 0.5


class Anneal(Operator):
    """Where crew are short, only a long and hot run on a few finds the lines that hold one more trip."""

    members: WholeRange
    temperature: FigureRange
    rounds: WholeRange
    may_mix_bases: bool
    only_where_short: bool = False  # of crew: each member used costs a salary, or something is left open

    def has_work(self, generation: Generation) -> bool:
        context = generation.context
        return not self.only_where_short or context.month.is_packed or _is_short(generation)

    def breed(self, generation: Generation) -> None:
        """Some runs force members onto open shifts, whatever they fly then, and the annealer has to make room."""
        members = generation.draw(self.members, self.may_mix_bases, _who_could_fill(generation))
        control = generation.context.local.control
        control["forces_shifts"] = generation.mother.shortfall > 0 and generation.rng.random() < STAFFING_CHANCE
        generation.cool(members, cooling_between(generation.rng, self.temperature, self.rounds), generation.timer)
        control["forces_shifts"] = False


def _is_short(generation: Generation) -> bool:
    may_fill = not generation.context.is_aimed and len(hopeful_seats(generation)) > 0
    return may_fill or generation.mother.shortfall > 0


def _who_could_fill(generation: Generation) -> Array | None:
    """The category of an empty seat, if one is to be filled. A small one would seldom be drawn by chance."""
    legs = seats_to_fill(generation)
    categories = generation.context.month.categories
    return (
        np.flatnonzero(categories.of_members == categories.of_legs[generation.rng.choice(legs)]) if len(legs) else None
    )


def cooling_between(rng: np.random.Generator, temperature: FigureRange, rounds: WholeRange) -> Cooling:
    return Cooling(between(rng, *temperature), round(between(rng, *rounds)), ROUTING)
