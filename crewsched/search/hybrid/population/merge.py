"""Recombination that loses nothing: take from another roster the members whom it serves better.

Members fall into components, between which no seat or shift passes from one roster to the other. Any choice
of components is then a legal roster, and gains that two islands made on different crew add up.
"""

import numpy as np

from crewsched.kernel.data.layout import NONE, Line, Lines, Problem
from crewsched.kernel.data.lines import copy_line, is_operated
from crewsched.kernel.data.records import Array, Bundle, Ints, Record, Records, new_records
from crewsched.kernel.jit import entry, inline
from crewsched.search.hybrid.objective.line_objective import Weighing, weighted_line

SAME_COST = 1e-6
CHECKSUM_PRIME = 1009


class Component(Record):
    """A member's place in the union-find and, at a component's root, what taking it from the donor would change."""

    cost: float  # the change in weighted cost
    parent: int  # the member itself, at the root
    differs: bool  # the member's line is different in the donor
    is_taken: bool  # the member's line has been taken from the donor
    seats: int  # the change in seats filled
    shifts: int  # the change in on-call places filled
    checksum: int  # decides between equals


class Merger(Bundle):
    components: Records[Component]  # by member
    sitter: Ints  # by leg: a member whose line differs and who fills it in one roster alone
    stander: Ints  # by shift: a member whose line differs and who holds it in either roster
    weighing: Weighing


def new_merger(problem: Problem, weighing: Weighing) -> Merger:
    sitter = np.zeros(len(problem.need), np.int32)
    stander = np.zeros(len(problem.shifts), np.int32)
    return Merger(new_records(Component, len(problem.members)), sitter, stander, weighing)


@entry
def take_better_components(problem: Problem, merger: Merger, lines: Lines, donor: Lines, take_equals: bool) -> int:
    """Change `lines`, and return how many components were a gain: in seats filled, else in shifts, else in cost.

    Unless `take_equals`, a checksum decides between equals, so that two islands that merge each other's rosters agree.
    """
    components = merger.components
    for leg in range(len(merger.sitter)):
        merger.sitter[leg] = NONE
    for shift in range(len(merger.stander)):
        merger.stander[shift] = NONE
    for who in range(len(lines)):
        component = components[who]
        component.parent = who
        component.differs = not _is_same(lines[who], donor[who])
        component.cost = 0.0
        component.seats = component.shifts = component.checksum = 0
    for who in range(len(lines)):
        if components[who].differs:
            _join_by_seats(merger, who, lines[who], donor[who])
            _join_by_seats(merger, who, donor[who], lines[who])
            for number in range(problem.members[who].conflicts_from, problem.members[who].conflicts_to):
                if components[problem.conflicts[number]].differs:
                    components[_root(components, who)].parent = _root(components, problem.conflicts[number])
    for who in range(len(lines)):
        if components[who].differs:
            _count(problem, merger, who, donor[who], 1)
            _count(problem, merger, who, lines[who], -1)
    gains = 0
    for who in range(len(lines)):
        component = components[_root(components, who)]
        filled = component.seats if component.seats != 0 else component.shifts
        is_gain = filled > 0 or (filled == 0 and component.cost < -SAME_COST)
        is_equal = filled == 0 and abs(component.cost) <= SAME_COST
        is_wanted = is_gain or (is_equal and (take_equals or component.checksum < 0))
        components[who].is_taken = components[who].differs and is_wanted
        if components[who].is_taken:
            copy_line(lines[who], donor[who])
        gains += is_gain and component.parent == who
    return gains


@inline
def _is_same(line: Line, other: Line) -> bool:
    if line.count != other.count or line.shift_count != other.shift_count:
        return False
    for position in range(line.shift_count):
        if line.shifts[position] != other.shifts[position]:
            return False
    for position in range(line.count):
        if line.legs[position] != other.legs[position]:
            return False
    return True


@inline
def _root(components: Records[Component], who: int) -> int:
    while components[who].parent != who:
        components[who].parent = components[components[who].parent].parent
        who = components[who].parent
    return who


@inline
def _join_by_seats(merger: Merger, who: int, line: Line, other: Line) -> None:
    """A seat that the member has in both rosters ties them to nobody, though others fill the same."""
    at = 0
    for position in range(line.count):
        leg = line.legs[position]
        while at < other.count and other.legs[at] < leg:
            at += 1
        if is_operated(leg) and (at == other.count or other.legs[at] != leg):
            _join(merger.components, merger.sitter, leg, who)
    for position in range(line.shift_count):
        _join(merger.components, merger.stander, line.shifts[position], who)


@inline
def _join(components: Records[Component], holders: Array, place: int, who: int) -> None:
    if holders[place] != NONE:
        components[_root(components, who)].parent = _root(components, holders[place])
    holders[place] = who


@inline
def _count(problem: Problem, merger: Merger, who: int, line: Line, sign: int) -> None:
    component = merger.components[_root(merger.components, who)]
    component.cost += sign * weighted_line(problem, merger.weighing, who, line)
    component.shifts += sign * line.shift_count
    for position in range(line.count):
        component.seats += sign * is_operated(line.legs[position])
        component.checksum += sign * ((line.legs[position] + 1) * (who + 1) % CHECKSUM_PRIME)
