"""The stages of construction that give trips to members: the captains' stage, and the other ranks'."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.lines import flatten, unflatten
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips, joined
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.model.settings import STJS
from crewsched.search.hybrid.construction.pairing_stages import PairingStages
from crewsched.search.hybrid.construction.parts import Given, Part, Results, Solving, dealt
from crewsched.search.hybrid.local_search.annealer import ROUTING, Cooling, LocalSearch
from crewsched.search.hybrid.local_search.rematcher import Rematcher, settled

PLANNED_ROUNDING = 0.8  # added before rounding down, so that a fifth of a member counts as one
PACKED_SETTLING = Cooling(0.07, 400, ROUTING)  # the crew in use have so little room that trips must bend
PASSES = 10  # of matching, for a roomy crew
LARGEST_SEED = 2**62


class RosteringStages:
    """A part is some members of one rank and category. Its result has their lines."""

    def __init__(self, pairing: PairingStages, stjs: Sequence[str]) -> None:
        """The parts take turns in these STJs."""
        self.pairing = pairing
        self.context = context = pairing.context
        self.problem = context.problem
        self.stjs = stjs
        self.seats = context.problem.members["seat"]
        self.categories = context.month.categories.of_members
        self.is_built = np.isin(self.categories, pairing.wanted)  # by member

    def captains(self) -> Iterator[Part]:
        """Captains are rostered before the other ranks are paired, so that those follow trips that can be flown."""
        for category in np.unique(self.categories[self.context.captains]).tolist():
            needs = f"window.{category}.", f"seam.{category}."
            is_wanted = (self.categories == category) & (self.seats == self.context.lead_seat)
            for number, crew in enumerate(self._hands(is_wanted)):
                yield Part(f"captains.{category}.{number}", len(crew), needs, partial(self._captains, number, crew))

    def ranks(self) -> Iterator[Part]:
        """The ranks of some bases go one after another, so that each sees whom it must be kept apart from.

        Captains are among them if they may sit in another seat.
        """
        for number, hand in enumerate(self._hands(self.pairing.may_sit(is_lead=False))):
            earlier: tuple[str, ...] = ()
            for seat in np.unique(self.seats[hand]).tolist():
                crew = hand[self.seats[hand] == seat]
                paired = (f"followers.{each}." for each in np.unique(self.categories[crew]))
                name = f"ranks.{number}.{seat}"
                yield Part(name, len(crew), ("captains.", *paired, *earlier), partial(self._rank, number, crew))
                earlier = (name,)

    def flown_leads(self, results: Results) -> Trips:
        """The trips in captains' seats, with those planned for captains replaced by what they were in fact given."""
        flown = self.context.trips_of(self.lines(results), self.context.captains)
        return joined([flown, self._left_to_others(results)])

    def lines(self, results: Results) -> Lines:
        """The roster from these parts. All other members have their home lines."""
        lines = self.context.home_lines.copy()
        for result in (*results.named("captains."), *results.named("ranks.")):
            lines[result["members"]] = unflatten(result["lines"], len(result["members"]))
        evaluate_roster(self.problem, lines)
        return lines

    def _captains(self, number: int, crew: Array, given: Given) -> Solving:
        return self._roster(number, crew, self.pairing.leads(given.results), given)

    def _rank(self, number: int, crew: Array, given: Given) -> Solving:
        plan = joined([self._left_to_others(given.results), *given.results.trips("followers.")])
        return self._roster(number, crew, plan, given)

    def _roster(self, number: int, crew: Array, plan: Trips, given: Given) -> Solving:
        """Roster `crew` in a local search of their own. It sees only its trips' seats: other parts fill the rest."""
        context = self.context
        results = given.results
        group_of = context.network.group_of
        groups = context.network.owners["group"][plan.owners]
        trips = plan.take(np.isin(groups, group_of[crew]))
        lines = self.lines(results)
        if not trips.size and np.isin(crew, _members(results, "captains.")).all():
            return {"members": crew, "lines": flatten(lines[crew])}
        rostered = np.union1d(_members(results, "captains.", "ranks."), np.flatnonzero(~self.is_built))
        flown = context.trips_of(lines, rostered)
        homeward = context.trips_of(lines, np.setdiff1d(crew, rostered))  # these fill seats only in a rebuild
        is_given = np.isin(groups, group_of[_members(results, "ranks.")])
        stream = new_stream(int(given.rng.integers(LARGEST_SEED)), number)
        local = LocalSearch(self.problem, context.home_lines, context.month.duty_cost, stream)
        local.prices = context.local.prices
        local.weights = context.weights.floor  # greater weights would get in the way of making the lines legal
        local.begin(lines, crew, joined([plan.take(~is_given), flown]))
        local.narrow(joined([trips, flown, homeward]).seats(self.problem))
        context.assign(local, trips, self._planned(results), STJS.index(self.stjs[number % len(self.stjs)]))
        if context.month.is_packed:
            steps = local.steps(PACKED_SETTLING, given.timer)
        else:
            steps = settled(Rematcher(local, given.rng), PASSES, given.timer)
        for _ in steps:
            yield given.timer.progress
        return {"members": crew, "lines": flatten(local.annealing.lines[crew])}

    def _hands(self, is_wanted: Array) -> list[Array]:
        """The wanted members, in a part for each island at most. Those of one city stay together."""
        crew = np.flatnonzero(is_wanted & self.is_built)
        city_of = np.unique(self.problem.members["base"][crew], return_inverse=True)[1]
        hands = dealt(np.bincount(city_of).tolist(), self.pairing.islands)
        return [crew[np.isin(city_of, hand)] for hand in hands if hand]

    def _planned(self, results: Results) -> Array:
        """By member: does the pairing count on them? Each group gets as many as its busiest part uses."""
        group_of = self.context.network.group_of
        uses = np.array([np.zeros(len(group_of)), *(each["use"] for each in results.values() if "use" in each)])
        is_planned = np.zeros(len(group_of), bool)
        for group in range(self.context.month.groups):
            members = np.flatnonzero(group_of == group)
            count = int(uses[:, members].sum(axis=1).max() + PLANNED_ROUNDING)
            is_planned[members[np.argsort(-uses[:, members].sum(axis=0), kind="stable")[:count]]] = True
        return is_planned

    def _left_to_others(self, results: Results) -> Trips:
        """The trips in captains' seats that were paired for members of other ranks."""
        leads = self.pairing.leads(results)
        return leads.take(self.context.network.stand_ins.members["seat"][leads.owners] != self.context.lead_seat)


def _members(results: Results, *prefixes: str) -> Array:
    parts = (each["members"] for prefix in prefixes for each in results.named(prefix))
    return np.unique(np.concatenate([np.zeros(0, int), *parts]))
