"""An island's elites: whose turn it is, and how they pass on what they find."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from crewsched.checker.objectives.declarations import Objectives, is_paid, priorities
from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.results.front import recommended_within
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.hybrid.population.elite import Elite
from crewsched.search.hybrid.population.merge import new_merger
from crewsched.search.initial import starting_lines
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State, list_state, restored_list

AIMS_UNRECOMMENDED = 0.5  # a factor on the aims' share of the time, where only the cheapest can be recommended
SHORTEST_YOUTH = 2  # generations; an elite is young until its neighbourhoods have held all the crew
MOST_YOUNG = 2  # so many of a large crew's elites get a full reassignment, or else the favourite alone
STALE_AFTER = 0.003  # the mildest elite restarts once the cheapest roster's cost has fallen by this share
# Seconds of effort for which the aims wait after the cheapest roster has filled a seat. They wait less if one of them
# may be recommended, and then only on a large crew.
PUT_OFF_PER_MEMBER = 0.1
LONGEST_PUT_OFF = 6
SHORT_PUT_OFF = 2
FAVOUR = 1.5  # the favourite's effort, in that of another aim
SAFELY = 0.9  # the share of `recommend.within` that the favourite aims at, since the cheapest roster still gains
# The objectives that gain when other members fly the same trips. The cheapest roster's inequity lies between its bases.
OF_LINES = ("inequity", "requests_denied", "strain")
OF_THE_CHEAPESTS_LINES = ("requests_denied", "strain")
LEAST_SHARE = 0.01
MOSTLY = 0.5  # the share of lines that an elite must take over for a seat to be young again


class Elites:
    """The cheapest roster and the favourite, on which all islands work together; and one for each of its aims."""

    def __init__(self, context: OperatorContext, spec: IslandSpec, turns: int) -> None:
        """`turns` is how many generations it takes to reassign every member's line."""
        self.problem = problem = context.problem
        self.merger = new_merger(problem, context.local.annealing.weighing) if context.algorithm.crossover else None
        self.population = context.population
        self.youth = max(SHORTEST_YOUTH, turns)
        # On a large crew, elites take long to grow apart, and to win back what they lose.
        self.are_slow = turns > 1
        figures = context.algorithm.aims
        aims = context.weights.aims(figures, spec, self.are_slow) if spec.seeks_alternatives else []
        start = starting_lines(problem, context.home_lines)
        self.new = new = partial(
            Elite, problem, start, space=context.weights, categories=context.month.categories.count
        )
        self.cheapest = new(Weights())
        self.aimed = list(map(new, aims))  # the mildest first
        self.within = recommended_within(spec.within, is_paid(self.cheapest.objectives))
        may_recommend = self.within > 0
        has_favourite = may_recommend and spec.seeks_alternatives and any(context.weights.worths.vector)
        # The favourite has the stated worths as its weights, so it is the likeliest to be recommended.
        self.favourite = new(context.weights.worths) if has_favourite else None
        self.aimed[:0] = [self.favourite] if self.favourite else []
        # A window changes most lines of a large crew, so two islands that pair one elite anew undo each other's work.
        is_split = self.are_slow and has_favourite and spec.shares_work and spec.islands > 1
        self.left_to_others = (self.favourite, self.cheapest)[spec.number % 2] if is_split else None
        halved = replace(spec, number=spec.number // 2, islands=(spec.islands + 1 - spec.number % 2) // 2)
        self.among = halved if is_split else spec  # this island, among those that tend the same shared elites
        # The first roster has the favourite's trips, and the others must be rebuilt to have their own.
        self.are_rebuilt = self.are_slow and has_favourite and not len(problem.initial)
        # The elite that looks for ways to fill seats. The others get their seats from it, at some loss.
        self.filling = self.favourite if self.are_rebuilt else self.cheapest
        self.raised = self.aimed[: 1 if self.favourite else MOST_YOUNG] if self.are_slow else self.aimed  # have a youth
        self.are_apart = False
        self.aims_share = figures.share * (1 if may_recommend else AIMS_UNRECOMMENDED)
        self.aims_share = max(0.0, 2 * self.aims_share - 1) if is_split else self.aims_share
        longest = SHORT_PUT_OFF * self.are_slow if may_recommend else LONGEST_PUT_OFF
        self.put_off = min(PUT_OFF_PER_MEMBER * len(start), longest)

    def __iter__(self) -> Iterator[Elite]:
        return iter((self.cheapest, *self.aimed))

    @property
    def tended(self) -> list[Elite]:
        """The elites that this island works on. Any other is kept up to date by migrants alone."""
        return [elite for elite in self if elite is not self.left_to_others]

    @property
    def least_cost(self) -> float:
        """A rebuilt roster that lacks a few seats counts too, with their price, since it will soon catch up."""
        own = self.cheapest.objectives
        others = self.population.rosters if self.are_rebuilt else ()
        return own.cost + min([0, *(each.score - own.score for each in others if each.uncovered > own.uncovered)])

    def young(self) -> list[Elite]:
        """Elites whose weights have not yet been applied to every member's line."""
        return [elite for elite in self.raised if elite.age < self.youth and elite is not self.left_to_others]

    def lagging(self, best: Objectives) -> list[Elite]:
        """Elites with less coverage than `best`. Only rosters with the best coverage are offered."""
        return [elite for elite in self.tended if priorities(elite.objectives) > priorities(best)]

    def take_turn(self, best: Objectives) -> Elite:
        """Elites with less coverage than `best` go first, and then the young.

        Both go from the mildest up, because great weights would pay for what small ones get free.
        """
        lagging = self.lagging(best)
        spent = sum(elite.effort for elite in self.aimed)
        is_due = spent >= self.aims_share * (spent + self.cheapest.effort)
        aimed = [elite for elite in self.aimed if elite is not self.left_to_others]
        if self.cheapest in self.tended and (is_due or not aimed or self.cheapest in lagging):
            return self.cheapest
        self._renew_the_mildest()
        elite = next(iter([*lagging, *self.young(), min(aimed, key=self._turns_had)]))
        if elite.age == 0:
            elite.born_at = self.cheapest.objectives.cost
        return elite

    def admit(self, lines: Lines, objectives: Objectives, mother: Elite | None) -> list[Elite]:
        """Merge a child into its mother and, if she gains, into the others; or a migrant into all.

        Returns the elites that gained.
        """
        left_open = priorities(self.cheapest.objectives)
        if mother and not mother.merge(self.merger, lines, objectives, True):
            return []
        if mother and self.are_apart:
            return [mother]
        gainers = [elite for elite in self if elite is mother or self._share(elite, lines, objectives)]
        best = min(self, key=lambda elite: priorities(elite.objectives))
        lagging = [elite for elite in self.lagging(best.objectives) if not self._would_rather_lag(elite)]
        gainers += [elite for elite in lagging if self._merge(elite, best.lines, best.objectives)]
        if priorities(self.cheapest.objectives) < left_open:
            self._put_off_the_aims()
        return gainers

    def dearest_for(self, elite: Elite) -> float:
        """The favourite is of no use if it costs too much to be recommended."""
        return self.least_cost * (1 + SAFELY * self.within) if elite is self.favourite else math.inf

    def make_up(self, elite: Elite, lines: Lines, objectives: Objectives) -> None:
        """Give the elite this roster's coverage at any cost, by merging the fullest roster that suits it best."""
        donors = [(each.lines, each.objectives) for each in self] + [(lines, objectives)]
        elite.merge(self.merger, *min(donors, key=lambda donor: elite.merit_of(*donor)), False)

    def grow_apart(self) -> None:
        """Give a large crew's aims a last youth, in which they share nothing: so far they have copied each other.

        One island also raises offspring of the cheapest roster, whose lines have had only the slightest weights.
        """
        if not self.are_rebuilt:
            return
        space = self.cheapest.space
        self.are_apart = True
        self.raised = [each for each in self.aimed[1:] if space.foremost(each.aim) in OF_LINES]
        if self.favourite in self.tended and self.among.number == 0:
            offspring = [self.new(space.favouring(name)) for name in OF_THE_CHEAPESTS_LINES if name in space.live]
            for elite in offspring:
                elite.take(self.cheapest.lines)
            self.aimed += offspring
            self.raised[:0] = offspring
        for elite in self.raised:
            elite.age = 0

    def state(self) -> State:
        return {
            "elite": flatten(self.cheapest.lines),
            "elite.figures": self.cheapest.figures(),
            **list_state("aimed", [flatten(elite.lines) for elite in self.aimed]),
            "aimed.figures": np.array([elite.figures() for elite in self.aimed]).ravel(),
        }

    def restore(self, state: State) -> None:
        """An aim that the state lacks starts from the cheapest roster: the aims are dealt anew when islands join."""
        cheapest = evaluated(self.problem, state["elite"])
        for elite in self:
            elite.take(cheapest)
        self.cheapest.restore(state["elite.figures"])
        figures = state["aimed.figures"].reshape(-1, len(state["elite.figures"]))
        for elite, flat, own in zip(self.aimed, restored_list(state, "aimed"), figures):
            elite.take(evaluated(self.problem, flat))
            elite.restore(own)

    def _turns_had(self, elite: Elite) -> float:
        return elite.effort / (FAVOUR * (1 + bool(self.left_to_others)) if elite is self.favourite else 1)

    def _put_off_the_aims(self) -> None:
        """Make the aims wait: while seats are still being filled, much of what they find is lost again."""
        even = sum(elite.effort for elite in self.aimed) * (1 - self.aims_share) / max(self.aims_share, LEAST_SHARE)
        self.cheapest.effort = min(self.cheapest.effort, even - self.put_off)

    def _renew_the_mildest(self) -> None:
        """Restart the mildest elite from the cheapest roster once that has much better trips, to hand them on."""
        mildest, *others = self.aimed
        if mildest is self.favourite:  # its trips are meant to be dearer
            return
        if others and mildest.age >= self.youth and self.cheapest.objectives.cost < (1 - STALE_AFTER) * mildest.born_at:
            mildest.take(self.cheapest.lines)
            mildest.age = 0

    def _would_rather_lag(self, elite: Elite) -> bool:
        """A seat's component is often a whole rank, and taking it would lose all that the elite has gained there."""
        return self.are_slow and (elite in (self.cheapest, self.left_to_others) or elite.effort > 0)

    def _share(self, elite: Elite, lines: Lines, objectives: Objectives) -> bool:
        if priorities(objectives) >= priorities(elite.objectives) or not self._would_rather_lag(elite):
            return self._merge(elite, lines, objectives)
        before = elite.merit
        own = elite.lines.copy()
        elite.merge(self.merger, lines, objectives, False)
        is_worth_it = elite.gain_since(before) > 0
        if not is_worth_it:
            elite.take(own)
        return is_worth_it

    def _merge(self, elite: Elite, lines: Lines, objectives: Objectives) -> bool:
        """Merge the roster into the elite, which is young again if it has to take most of the lines for a seat."""
        left_open = priorities(elite.objectives)
        has_gained = elite.merge(self.merger, lines, objectives, False)
        taken = self.merger.components["is_taken"].mean() if self.merger else 1
        if priorities(elite.objectives) < left_open and taken > MOSTLY:
            elite.age = 0
        return has_gained
