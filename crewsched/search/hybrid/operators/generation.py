"""One child in the making, with the steps that an operator can take on it. Each step leaves it legal."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from crewsched.checker.objectives.declarations import Objectives
from crewsched.kernel.data.layout import MAX_LEGS, SEATS, Lines
from crewsched.kernel.data.lines import cut_into_trips, legs_of, set_legs
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import is_legal
from crewsched.model.horizon import HOUR
from crewsched.model.timer import Timer
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search.annealer import ROUTING, Cooling
from crewsched.search.hybrid.local_search.serving import serve
from crewsched.search.hybrid.operators.pairing_lns import pair_anew
from crewsched.search.initial import flights_to_avoid, seats_left
from crewsched.search.measures import objectives_of

Members = Sequence[int] | Array
# A neighbourhood, from its sizes, whether it may mix bases, and the members to draw from if not the usual.
Draw = Callable[[tuple[int, int], bool, Array | None], Array]


class Trip(NamedTuple):
    departure: int  # of its first leg, in minutes from the horizon's start
    arrival: int  # of its last
    legs: tuple[int, ...]


class Generation:
    """docs/tuning.md lists the names that a researcher's operator may use. `context` and `child` are not among them."""

    def __init__(
        self,
        context: OperatorContext,
        lines: Lines,
        mother: Objectives,
        draw: Draw,
        timer: Timer,
        pairings: Array | None = None,
    ) -> None:
        """`pairings` counts, by category and day, how often the mother's trips have been paired anew."""
        self.context = context
        self.child = lines  # the mother's own lines, until a step replaces them
        self.mother = mother
        self.draw = draw
        self.timer = timer
        self.rng = context.rng
        days = context.month.categories.count, context.problem.calendar["days"]
        self.pairings = np.zeros(days) if pairings is None else pairings

    @property
    def objectives(self) -> Objectives:
        return objectives_of(self.context.problem, self.child)

    @property
    def block_hours(self) -> Array:
        """The child's block hours, by member."""
        return self.child["block"] / HOUR

    def neighbourhood(self, least: int, most: int, may_mix_bases: bool = True) -> Array:
        """From `least` to `most` colleagues, if there are enough. A re-plan adds members who are already changed."""
        return self.draw((least, most), may_mix_bases, None)

    def trips(self, member: int) -> list[Trip]:
        flights = self.context.problem.flights
        return [
            Trip(int(flights["departure"][legs[0] // SEATS]), int(flights["arrival"][legs[-1] // SEATS]), (*legs,))
            for legs in map(
                np.ndarray.tolist, cut_into_trips(self.context.problem, member, legs_of(self.child[member]))
            )
        ]

    def give(self, trips: Mapping[int, Iterable[Trip]]) -> bool:
        """Replace all these members' trips with the given ones. False, with no change, if that breaks a rule."""
        problem = self.context.problem
        lines = self.child.copy()
        given = {
            who: np.sort([leg for trip in own for leg in trip.legs]).astype(int)
            for who, own in zip(self._checked(list(trips)).tolist(), trips.values())
        }
        for who, legs in given.items():
            if len(legs) > MAX_LEGS or ((legs < 0) | (legs >= len(problem.need))).any():
                return False
            set_legs(lines[who], legs)
        left = seats_left(problem, lines)
        for who, legs in given.items():
            operated = legs[legs % SEATS > 0]
            clashes = (left[operated] < 0) | flights_to_avoid(problem, lines, who)[operated // SEATS]
            if clashes.any() or not is_legal(problem, lines, who):
                return False
        self.child = lines
        return True

    def anneal(self, members: Members, temperature: float, rounds: int) -> None:
        self.cool(members, Cooling(temperature, rounds, ROUTING), self.timer)

    def rematch(self, members: Members, passes: int) -> None:
        self.context.local.begin(self.child, self._checked(members))
        deque(self.context.rematcher.improve(passes, self.timer), maxlen=0)
        self.child = self.context.local.annealing.lines.copy()

    def serve(self, members: Members) -> None:
        """Trade whole trips between two of these members, wherever that grants a request and gains."""
        local = self.context.local
        if local.weights["requests_denied"]:
            local.begin(self.child, self._checked(members))
            self.child = local.annealing.lines.copy() if serve(local, self.timer) else self.child

    def pair_anew(self, members: Members, days: float, centre: float | None = None) -> None:
        """Pair some days anew: for the captains among `members` if the first is one, and else for the others."""
        if len(members):
            child = pair_anew(self.context, self.child, self._checked(members), days, self.timer, centre)
            self.child = child if child is self.child else child.copy()  # the next step reuses the search's lines

    def cool(self, members: Members, cooling: Cooling, timer: Timer) -> None:
        self.context.local.begin(self.child, self._checked(members))
        self.child = self.context.local.run(cooling, timer).copy()

    def _checked(self, members: Members) -> Array:
        """The members in order, without repeats. An unknown number raises here, as kernels would not notice it."""
        return np.arange(len(self.child))[list(dict.fromkeys(members))]
