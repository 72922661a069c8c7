"""Join a member's stops with deadheads, into a legal line.

Between each two stops lies a gap, and a line takes one way through each gap. One gap at a time gets another way, for as
long as that lowers the violation penalty. Then every combination is tried if there are few, and random ones if not.
"""

import math
import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise, product, repeat

from crewsched.kernel.data.layout import MAX_LEGS, NO_LIMIT, NONE, PINS, REFUSED, SEATS, Line
from crewsched.kernel.data.lines import set_legs
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_line
from crewsched.kernel.packing.packed import Packed
from crewsched.model.horizon import DAY
from crewsched.model.instance import FREE_KINDS, ON_CALL_KINDS, Activity
from crewsched.search.home_lines.deadheads import Deadheads, Effort, Stop, Way, in_turn

WIDTHS = (1, 8, 30, 120)  # how many ways each gap offers, in one round after another
MOST_COMBINATIONS = 2000  # up to this many combinations of ways are tried exhaustively
LONGEST_WAIT = 2 * DAY  # away from base, before going home in between is the first choice
WAYS_PAIRED = 12  # for a stay at home between two stops: this many ways home are paired with as many out
SHAKES_PER_GAP = 2  # in a round
FEW = 3  # a shake tries this many of each gap's first ways, and as many random ones
TAKING_BACK = 0.7  # the chance that a shake puts a gap back to its first way

Fault = tuple[int, float]  # of a line: how many gaps lie from the first refused one on, and the penalty


class Joiner:
    def __init__(self, packed: Packed) -> None:
        self.packed = packed
        # A copy, because `penalty` changes the pins to judge the start of a line by itself.
        self.problem = replace(packed.problem, initial=packed.problem.initial.copy())
        self.deadheads = Deadheads(self.problem)
        self.trials = new_records(Line, len(self.problem.members))

    def better_lines(self, who: int, pins: list[int], effort: Effort) -> Iterator[list[int]]:
        """Lines with all these pins, each nearer to legal than the one before."""
        stops = self._stops(who, pins)
        streams = [_each_once(self._ways(who, start, goal, effort)) for start, goal in pairwise(stops)]
        pin_on = {leg // SEATS: [leg] for leg in pins}
        search = _Search(self, who, [pin_on.get(stop.flight, []) for stop in stops[1:]], effort)
        least = math.inf
        for ways, (refused, penalty) in search.tried(streams):
            if not refused and penalty < least:
                least = penalty
                yield search.legs(ways)
            if least == 0 or effort.left <= 0:
                return

    def penalty(self, who: int, legs: list[int], pins: int) -> float:
        """The violation penalty of a line that holds only the first `pins` pins. Infinite if it is refused."""
        if len(legs) > MAX_LEGS:
            return math.inf
        if len(self.problem.initial):
            self.problem.initial[who, PINS]["count"] = pins
        set_legs(self.trials[who], legs)
        is_refused = evaluate_line(self.problem, self.trials, who) == REFUSED
        return math.inf if is_refused else float(self.trials[who]["violation_penalty"])

    def _stops(self, who: int, pins: list[int]) -> list[Stop]:
        member = self.problem.members[who]
        base = int(member["base"])
        timed = [
            (each.start, self._stop_for(each, base))
            for each in self.packed.instance.crew[who].activities
            if each.end > 0 and (each.start >= self.deadheads.frozen_until or each.kind == "leave")
        ]
        for number in (leg // SEATS for leg in pins):
            flight = self.problem.flights[number]
            places = int(flight["origin"]), int(flight["destination"])
            timed.append((flight["departure"], Stop(*places, int(flight["report"]), int(flight["arrival"]), number)))
        first = Stop(NONE, int(member["start_city"]), -NO_LIMIT, int(member["earliest_report"]))
        last = Stop(NONE if self.problem.run["open_end"] else base, NONE, NO_LIMIT, NO_LIMIT)
        return [first, *(stop for _, stop in sorted(timed)), last]

    def _stop_for(self, activity: Activity, base: int) -> Stop:
        if activity.kind == "leave":
            return Stop(NONE, base, activity.start, activity.end)
        rest = self.packed.rules.least_rest
        if activity.kind in ON_CALL_KINDS and self.packed.replan:  # the member may be called out
            return Stop(base, base, activity.start - rest, activity.start)
        return Stop(base, base, activity.start - rest, activity.end + rest * (activity.kind not in FREE_KINDS))

    def _ways(self, who: int, start: Stop, goal: Stop, effort: Effort) -> Iterator[Way]:
        base = int(self.problem.members[who]["base"])
        ways = self.deadheads.ways
        stays: list[Way] = [()] if goal.origin in (NONE, start.destination) else []
        if goal.released_by < self.deadheads.frozen_until and goal.flight != NONE and not stays:
            return chain(ways(start, goal, effort), [()])  # what was flown may be excused
        if goal.origin == NONE:
            return chain(stays, in_turn(ways(start, goal._replace(origin=base), effort), ways(start, goal, effort)))
        early = ways(start, goal, effort)
        late = ways(start, goal, effort, is_late=True)
        if start.destination == base:
            return chain(stays, in_turn(late, early))
        if goal.origin == base:
            return early
        direct = chain(stays, in_turn(late, early))
        by_home = self._ways_by_home(start, goal, base, effort)
        is_far = goal.released_by - start.free_from > LONGEST_WAIT
        return in_turn(by_home, direct) if is_far else in_turn(direct, by_home)

    def _ways_by_home(self, start: Stop, goal: Stop, base: int, effort: Effort) -> Iterator[Way]:
        """Ways that go home between the two stops, with the longest stay at home first."""
        home = Stop(base, base, goal.released_by, start.free_from)
        homeward = list(islice(self.deadheads.ways(start, home, effort), WAYS_PAIRED))
        outward = list(islice(self.deadheads.ways(home, goal, effort, is_late=True), WAYS_PAIRED))
        for back, out in sorted(product(range(len(homeward)), range(len(outward))), key=sum):
            if self.deadheads.may_follow(homeward[back][-1], outward[out][0]):
                yield homeward[back] + outward[out]


class _Search:
    """The search for one member's line. `pins` are by gap: the pinned leg that ends it, if one does."""

    def __init__(self, joiner: Joiner, who: int, pins: list[list[int]], effort: Effort) -> None:
        self.joiner = joiner
        self.who = who
        self.pins = pins
        self.effort = effort
        self.rng = random.Random(0)
        self.options: list[list[Way]] = [[] for _ in pins]  # by gap
        self.ways: list[Way] = []  # by gap: those of the line in hand
        self.fault: Fault = (0, 0.0)

    def legs(self, ways: Sequence[Way]) -> list[int]:
        return [leg for way, pin in zip(ways, self.pins) for leg in (*(flight * SEATS for flight in way), *pin)]

    def tried(self, streams: list[Iterator[Way]]) -> Iterator[tuple[Sequence[Way], Fault]]:
        """Yield each line tried, with its fault. The iterator ends only when no line is left to try."""
        for width in chain(WIDTHS, repeat(WIDTHS[-1])):
            for options, stream in zip(self.options, streams):
                options += islice(stream, width - len(options))
            if not all(self.options):
                return
            yield from self._descend(self.ways or [options[0] for options in self.options], self.options)
            if math.prod(map(len, self.options)) <= MOST_COMBINATIONS and max(map(len, self.options)) < width:
                yield from ((ways, self._fault_of(ways)) for ways in product(*self.options))
                return
            yield from self._shake()

    def _shake(self) -> Iterator[tuple[Sequence[Way], Fault]]:
        """Escape a local optimum: force or undo a change in one gap, then descend among a few ways of the others."""
        rng = self.rng
        open_gaps = [gap for gap, options in enumerate(self.options) if len(options) > 1]
        for _ in range(SHAKES_PER_GAP * len(open_gaps)):
            before = self.ways, self.fault
            gap = rng.choice(open_gaps)
            first = self.options[gap][0]
            way = first if self.ways[gap] != first and rng.random() < TAKING_BACK else rng.choice(self.options[gap])
            few = [[*options[:FEW], *rng.sample(options, min(FEW, len(options)))] for options in self.options]
            few[gap] = []
            yield from self._descend(_with(self.ways, gap, way), few)
            if self.fault > before[1]:
                self.ways, self.fault = before

    def _descend(self, ways: list[Way], options: list[list[Way]]) -> Iterator[tuple[Sequence[Way], Fault]]:
        self.ways = ways
        self.fault = self._fault_of(ways)
        yield ways, self.fault
        has_gained = True
        while has_gained:
            has_gained = False
            for gap in reversed(range(len(ways))):
                for way in options[gap]:
                    # Changing a gap after the first refused one cannot mend the refusal.
                    if way == self.ways[gap] or gap > len(ways) - self.fault[0]:
                        continue
                    trial = _with(self.ways, gap, way)
                    fault = self._fault_of(trial)
                    yield trial, fault
                    if fault < self.fault:
                        self.ways = trial
                        self.fault = fault
                        has_gained = True

    def _fault_of(self, ways: Sequence[Way]) -> Fault:
        penalty = self._penalty(ways)
        if penalty < math.inf:
            return 0, penalty
        gaps = range(1, len(ways))
        return len(ways) - bisect_left(gaps, True, key=lambda count: self._penalty(ways[:count]) == math.inf), 0.0

    def _penalty(self, ways: Sequence[Way]) -> float:
        """The violation penalty of the line as far as these ways go."""
        self.effort.left -= 1
        return self.joiner.penalty(self.who, self.legs(ways), sum(map(len, self.pins[: len(ways)])))


def _with(ways: list[Way], gap: int, way: Way) -> list[Way]:
    return [*ways[:gap], way, *ways[gap + 1 :]]


def _each_once(ways: Iterator[Way]) -> Iterator[Way]:
    seen = set()
    for way in ways:
        if way not in seen:
            seen.add(way)
            yield way
