"""Give the same trips to other members."""

import math

import numpy as np

from crewsched.model.tuning import Whole, WholeRange
from crewsched.search.hybrid.context import between
from crewsched.search.hybrid.local_search.annealer import RELIEVING, Cooling
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.generation import Generation

TEMPERATURES = (0.03, 0.12)
PENALTY_WEIGHT = 6  # so short a run has no time to mend violations


class Reassign(Operator):
    members: WholeRange
    passes: Whole
    rounds: Whole

    def breed(self, generation: Generation) -> None:
        """Matching stays within each base. If all who fly take part, annealing also trades between the bases."""
        members = generation.neighbourhood(*self.members, may_mix_bases=False)
        generation.rematch(members, self.passes)
        generation.serve(members)
        is_left_out = generation.child["count"] > 0
        is_left_out[members] = False
        if is_left_out.any() or not generation.context.local.weights.favours_members:
            return
        cooling = Cooling(between(generation.rng, *TEMPERATURES), self.rounds, RELIEVING, PENALTY_WEIGHT)
        seats = generation.context.problem.members["seat"][members]
        ranks = np.unique(seats)
        for done, seat in enumerate(ranks):  # a move between two ranks is nearly always wasted
            generation.cool(members[seats == seat], cooling, generation.timer.part(1 / (len(ranks) - done)))
        generation.rematch(members, self.passes)

    def turns_for(self, crew: int) -> int:
        """How many of its largest neighbourhoods it takes to hold the crew."""
        return math.ceil(crew / self.members[1])
