"""Save the fixed cost of one member."""

import numpy as np

from crewsched.model.tuning import WholeRange
from crewsched.search.hybrid.local_search.annealer import SETTLE
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.generation import Generation

DRAWN = 4  # members drawn at random, of whom the one who flies least is retired


class Retire(Operator):
    members: WholeRange

    def has_work(self, generation: Generation) -> bool:
        return generation.context.month.is_packed

    def breed(self, generation: Generation) -> None:
        """Share out the trips of a member who flies little."""
        context = generation.context
        mother = generation.child
        members = generation.neighbourhood(*self.members, may_mix_bases=False)
        used = members[mother["count"][members] > 0]
        free_to_go = used[context.home_lines["count"][used] == 0]
        if len(used) < 2 or not len(free_to_go):
            return
        who = min(context.rng.choice(free_to_go, DRAWN).tolist(), key=lambda who: mother["block"][who])
        lines = mother.copy()
        lines[who] = context.home_lines[who]
        context.local.begin(lines, used[used != who], context.trips_of(mother) if context.has_teams else None)
        context.assign(context.local, context.trips_of(mother, np.array([who])), mother["count"] > 0)
        generation.child = context.local.run(SETTLE, generation.timer)
