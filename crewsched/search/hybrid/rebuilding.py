"""When a large crew's elites are constructed again, each under its own weights and at most once."""

import math
from collections.abc import Iterator
from copy import copy

from crewsched.kernel.data.layout import Lines
from crewsched.model.timer import Timer
from crewsched.search.hybrid.construction.rebuild import rebuilt
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.hybrid.operators.loading import REBUILD
from crewsched.search.hybrid.operators.reassign import Reassign
from crewsched.search.hybrid.population.elite import Elite
from crewsched.search.hybrid.population.elites import Elites
from crewsched.search.hybrid.population.neighbourhoods import Neighbourhoods
from crewsched.search.hybrid.tallies import Tallies
from crewsched.search.interface import IslandSpec

SHARE = 0.8  # of the time that is left, at most
# The least time left, in that which the first construction took: for the cheapest, the favourite and an aim.
ENOUGH = 1.5
ENOUGH_TO_FOLLOW = 0.6
AMPLE = 7
SHORTEST_CONSTRUCTION = 1.0  # seconds


class Rebuilding:
    """A rebuild that is under way is left out of the state, and begins again after a restart."""

    def __init__(
        self,
        context: OperatorContext,
        spec: IslandSpec,
        elites: Elites,
        neighbourhoods: Neighbourhoods,
        reassign: Reassign | None,
        tallies: Tallies,
    ) -> None:
        self.context = context
        self.spec = spec
        self.elites = elites
        self.neighbourhoods = neighbourhoods
        self.reassign = reassign
        self.tallies = tallies
        self.steps: Iterator[None] | None = None

    def step(self, search: Timer, construction_seconds: float) -> bool:
        """False if no elite is due."""
        left = math.inf if search.left is None else search.left / max(construction_seconds, SHORTEST_CONSTRUCTION)
        if not self.steps and (elite := self._due(left)):
            self.steps = self._rebuild(elite, search.part(SHARE))
        if not self.steps:
            return False
        timer = Timer(None)
        if next(self.steps, True):
            self.steps = None
        self.tallies.add_time(REBUILD, timer)
        return True

    def _due(self, constructions_left: float) -> Elite | None:
        """The cheapest, then the favourite if it is too dear, and the aims only where the clock shows ample time."""
        elites = self.elites
        favourite = elites.favourite
        if not (elites.are_rebuilt and favourite):
            return None
        is_too_dear = favourite.objectives.cost > elites.dearest_for(favourite)
        due = [elites.cheapest] * (constructions_left >= ENOUGH)
        due += [favourite] * (is_too_dear and constructions_left >= ENOUGH_TO_FOLLOW)
        due = [each for each in due if each in elites.tended and elites.among.number == 0]
        if AMPLE <= constructions_left < math.inf and not elites.young():
            due += [each for each in elites.aimed if each is not favourite]
        return next((each for each in due if not each.is_rebuilt), None)

    def _rebuild(self, elite: Elite, timer: Timer) -> Iterator[None]:
        """A favourite keeps its captains' trips, since most of what it pays beyond the cheapest is to follow them."""
        context = self.context
        elites = self.elites
        reborn = copy(elite)
        if elite is elites.favourite:
            reborn.economise(elites.least_cost, elites.dearest_for(elite))
        keeps_captains = elite is elites.favourite and context.has_teams
        lines = yield from rebuilt(context, self.spec, elite.lines.copy(), reborn.weights, keeps_captains, timer)
        reborn.take(lines if elite is elites.cheapest else self._raised(lines, reborn, timer))
        elite.scale = reborn.scale
        elite.highest_scale = reborn.highest_scale
        elite.is_rebuilt = True
        gain = reborn.gain_since(elite.merit)
        if gain > 0:
            elite.take(reborn.lines)
        self.tallies.count(REBUILD, gain > 0, max(0.0, gain))

    def _raised(self, lines: Lines, elite: Elite, timer: Timer) -> Lines:
        """The roster after its youth: until then it cannot compare with the old one in requests and fairness."""
        if not self.reassign:
            return lines
        turns = self.reassign.turns_for(len(lines))
        for turn in range(turns):
            self.context.aim(lines, elite.weights, is_aimed=True)
            draw = self.neighbourhoods.in_turn(turn, turns)
            generation = Generation(self.context, lines, elite.objectives, draw, timer)
            self.reassign.breed(generation)
            lines = generation.child
        return lines
