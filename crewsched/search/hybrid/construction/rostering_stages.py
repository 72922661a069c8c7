"""The stages of construction that give trips to members: the captains' stage, and the other ranks'."""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.lines import flatten, unflatten
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips, joined
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.timer import Timer
from crewsched.search.hybrid.construction.parts import Results, dealt
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.annealer import ROUTING, Cooling, LocalSearch
from crewsched.search.hybrid.local_search.rematcher import Rematcher, settled
from crewsched.search.states import State

# The first words of the parts' names.
CAPTAINS = "captains."
RANKS = "ranks."
PLANNED_ROUNDING = 0.8  # added before rounding down, so that a fifth of a member counts as one
PACKED_SETTLING = Cooling(0.07, 400, ROUTING)  # the crew in use have so little room that trips must bend
PASSES = 10  # of matching, for a roomy crew


class Rostering(NamedTuple):
    """Some members of one rank, and their trips. Its result has their lines."""

    name: str
    work: float
    steps: Callable[[Timer], Generator[None, None, State]]
    island: int


class RosteringStages:
    """`leads` are the trips that were paired for captains' seats, and `follows` those for the others."""

    def __init__(self, context: OperatorContext, islands: int, results: Results) -> None:
        self.context = context
        self.problem = context.problem
        self.islands = islands
        self.results = results
        self.seats = context.problem.members["seat"]

    def captains(self, leads: Trips) -> Iterator[Rostering]:
        """Captains are rostered before the other ranks are paired, so that those follow trips that can be flown."""
        for island, crew in enumerate(self._hands(self.seats == self.context.lead_seat)):
            if len(crew):
                name = f"{CAPTAINS}{island}"
                yield Rostering(name, len(crew), partial(self._roster, island, crew, leads, ()), island)

    def flown_leads(self, leads: Trips) -> Trips:
        """`leads`, with the trips planned for captains replaced by those that they were in fact given."""
        captains = np.flatnonzero(self.seats == self.context.lead_seat)
        return joined([self.context.trips_of(self.lines((CAPTAINS,)), captains), self._left_to_others(leads)])

    def ranks(self, leads: Trips, follows: Trips) -> Iterator[Rostering]:
        """Each island takes some bases, rank by rank. Captains are among them if any is to sit in another seat."""
        plan = joined([self._left_to_others(leads), follows])
        has_trips = np.isin(self.seats, self._seats_of(plan))
        for island, hand in enumerate(self._hands(has_trips | (self.seats != self.context.lead_seat))):
            for seat in np.unique(self.seats[hand]).tolist():
                crew = hand[self.seats[hand] == seat]
                steps = partial(self._roster, island, crew, plan, (CAPTAINS,))
                yield Rostering(f"{RANKS}{island}.{seat}", len(crew), steps, island)

    def lines(self, prefixes: tuple[str, ...] = (CAPTAINS, RANKS)) -> Lines:
        """The roster from the parts that are done. All other members have their home lines."""
        lines = self.context.home_lines.copy()
        for result in (each for prefix in prefixes for each in self.results.named(prefix)):
            lines[result["members"]] = unflatten(result["lines"], len(result["members"]))
        evaluate_roster(self.problem, lines)
        return lines

    def _roster(
        self, island: int, crew: Array, plan: Trips, earlier: tuple[str, ...], timer: Timer
    ) -> Generator[None, None, State]:
        """Roster `crew` in a new, restartable search. It sees only its trips' seats: other islands fill the rest."""
        context = self.context
        group_of = context.network.group_of
        groups = context.network.owners["group"][plan.owners]
        trips = plan.take(np.isin(groups, group_of[crew]))
        own_ranks = f"{RANKS}{island}."  # the name prefix of the ranks that this island has rostered so far
        lines = self.lines((*earlier, own_ranks))
        flown = context.trips_of(lines, self._members(*earlier, own_ranks))
        is_given = np.isin(groups, group_of[self._members(own_ranks)])
        stream = new_stream(*context.keys, int(crew[0]))
        local = LocalSearch(self.problem, context.home_lines, context.month.duty_cost, stream)
        local.prices = context.local.prices
        local.weights = context.weights.floor  # greater weights would get in the way of making the lines legal
        local.begin(lines, crew, joined([plan.take(~is_given), flown]))
        local.narrow(trips.seats(self.problem) + flown.seats(self.problem))
        context.assign(local, trips, self._planned())
        yield
        if context.month.is_packed:
            yield from local.steps(PACKED_SETTLING, timer)
        else:
            yield from settled(Rematcher(local, np.random.default_rng([*context.keys, int(crew[0])])), PASSES, timer)
        return {"members": crew, "lines": flatten(local.annealing.lines[crew])}

    def _hands(self, is_wanted: Array) -> list[Array]:
        """By island: its share of the wanted members. Those of one rank, base and category stay together."""
        crew = np.flatnonzero(is_wanted)
        categories = self.context.month.categories.of_members
        posts = np.column_stack([self.seats, self.problem.members["base_airport"], categories])[crew]
        post_of = np.unique(posts, axis=0, return_inverse=True)[1].ravel()
        return [crew[np.isin(post_of, hand)] for hand in dealt(np.bincount(post_of).tolist(), self.islands)]

    def _planned(self) -> Array:
        """By member: does the pairing count on them? Each group gets as many as its busiest part uses."""
        group_of = self.context.network.group_of
        uses = np.array([np.zeros(len(group_of)), *(each["use"] for each in self.results.values() if "use" in each)])
        is_planned = np.zeros(len(group_of), bool)
        for group in range(self.context.month.groups):
            members = np.flatnonzero(group_of == group)
            count = int(uses[:, members].sum(axis=1).max() + PLANNED_ROUNDING)
            is_planned[members[np.argsort(-uses[:, members].sum(axis=0), kind="stable")[:count]]] = True
        return is_planned

    def _members(self, *prefixes: str) -> Array:
        parts = (each["members"] for prefix in prefixes for each in self.results.named(prefix))
        return np.unique(np.concatenate([np.zeros(0, int), *parts]))

    def _left_to_others(self, leads: Trips) -> Trips:
        return leads.take(self._seats_of(leads) != self.context.lead_seat)

    def _seats_of(self, trips: Trips) -> Array:
        """By trip: the rank of those whom it is for."""
        return self.context.network.stand_ins.members["seat"][trips.owners]
