"""Recombination that loses nothing: take from another roster the members whom it serves better.

Members fall into components, between which no seat passes from one roster to the other. Any choice of components
is then a legal roster, and gains that two islands made on different crew add up.
"""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.jit import entry, inline
from crewsched.kernel.layout import NONE, Line, Lines, Problem
from crewsched.kernel.lines import copy_line, is_operated
from crewsched.kernel.records import Array, Record, Records, new_records

SAME_COST = 1e-6
CHECKSUM_PRIME = 1009


class Component(Record):
    """A member's place in the union-find and, at a component's root, what taking it from the donor would change."""

    cost: float  # more
    parent: int  # the member itself, at the root
    differs: bool  # the member's line is another in the donor
    seats: int  # more of them filled
    checksum: int  # decides between equals


class Merger(NamedTuple):
    components: Records[Component]  # by member
    sitter: Array  # by leg: a member whose line differs and who fills it in either roster


def new_merger(problem: Problem) -> Merger:
    return Merger(new_records(Component, len(problem.members)), np.zeros(len(problem.need), np.int32))


@entry
def take_better_components(problem: Problem, merger: Merger, lines: Lines, donor: Lines, take_equals: bool) -> int:
    """Change `lines`, and return how many components were a gain: more seats filled, or as many for less.

    Unless `take_equals`, a checksum decides between equals, so that two islands that merge each other's rosters agree.
    """
    components = merger.components
    for leg in range(len(merger.sitter)):
        merger.sitter[leg] = NONE
    for who in range(len(lines)):
        component = components[who]
        component.parent = who
        component.differs = not _same_legs(lines[who], donor[who])
        component.cost = 0.0
        component.seats = component.checksum = 0
    for who in range(len(lines)):
        if components[who].differs:
            _join_by_seats(merger, who, lines[who])
            _join_by_seats(merger, who, donor[who])
            for number in range(problem.members[who].conflicts_from, problem.members[who].conflicts_to):
                if components[problem.conflicts[number]].differs:
                    components[_root(components, who)].parent = _root(components, problem.conflicts[number])
    for who in range(len(lines)):
        if components[who].differs:
            _count(components[_root(components, who)], who, donor[who], 1)
            _count(components[_root(components, who)], who, lines[who], -1)
    gains = 0
    for who in range(len(lines)):
        component = components[_root(components, who)]
        is_gain = component.seats > 0 or (component.seats == 0 and component.cost < -SAME_COST)
        is_equal = component.seats == 0 and abs(component.cost) <= SAME_COST
        if components[who].differs and (is_gain or (is_equal and (take_equals or component.checksum < 0))):
            copy_line(lines[who], donor[who])
        gains += is_gain and component.parent == who
    return gains


@inline
def _same_legs(line: Line, other: Line) -> bool:
    if line.count != other.count:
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
def _join_by_seats(merger: Merger, who: int, line: Line) -> None:
    for position in range(line.count):
        leg = line.legs[position]
        if is_operated(leg):
            if merger.sitter[leg] != NONE:
                merger.components[_root(merger.components, who)].parent = _root(merger.components, merger.sitter[leg])
            merger.sitter[leg] = who


@inline
def _count(component: Component, who: int, line: Line, sign: int) -> None:
    component.cost += sign * (line.cost + line.change)
    for position in range(line.count):
        component.seats += sign * is_operated(line.legs[position])
        component.checksum += sign * ((line.legs[position] + 1) * (who + 1) % CHECKSUM_PRIME)
