"""Recombination that loses nothing: take from another roster each group of members that it does better.

Members are grouped so that no seat passes between groups from one roster to the other. Any choice of groups is then
a legal roster, and gains that two islands made on different crew add up.
"""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.jit import entry, inline
from crewsched.kernel.layout import NONE, RIDE, SEATS, Array, Problem, Record, record
from crewsched.kernel.lines import copy_line

SAME_COST = 1e-6
# A member's place in the union-find, and for a group's root what taking the group would change.
_GROUP = record(floats="cost", ints="parent differs seats checksum")


class Merger(NamedTuple):
    groups: Array  # by member
    sitter: Array  # by leg: a member whose line differs and who fills it in either roster


def new_merger(problem: Problem) -> Merger:
    return Merger(np.zeros(len(problem.members), _GROUP), np.zeros(len(problem.need), np.int32))


@entry
def take_better_groups(problem: Problem, merger: Merger, lines: Array, donor: Array, take_equals: bool) -> int:
    """Change `lines`, and return how many groups were a gain: more seats filled, or as many for less.

    Unless `take_equals`, a checksum decides between equals, so that two islands that merge each other's rosters agree.
    """
    groups = merger.groups
    for leg in range(len(merger.sitter)):
        merger.sitter[leg] = NONE
    for who in range(len(lines)):
        group = groups[who]
        group.parent, group.differs = who, not _same_legs(lines[who], donor[who])
        group.cost = group.seats = group.checksum = 0
    for who in range(len(lines)):
        if groups[who].differs:
            _join_by_seats(merger, who, lines[who])
            _join_by_seats(merger, who, donor[who])
            for number in range(problem.members[who].rivals_from, problem.members[who].rivals_to):
                if groups[problem.rivals[number]].differs:
                    groups[_root(groups, who)].parent = _root(groups, problem.rivals[number])
    for who in range(len(lines)):
        if groups[who].differs:
            _count(groups[_root(groups, who)], who, donor[who], 1)
            _count(groups[_root(groups, who)], who, lines[who], -1)
    gains = 0
    for who in range(len(lines)):
        group = groups[_root(groups, who)]
        is_gain = group.seats > 0 or (group.seats == 0 and group.cost < -SAME_COST)
        is_equal = group.seats == 0 and abs(group.cost) <= SAME_COST
        if groups[who].differs and (is_gain or (is_equal and (take_equals or group.checksum < 0))):
            copy_line(lines[who], donor[who])
        gains += is_gain and group.parent == who
    return gains


@inline
def _same_legs(line: Record, other: Record) -> bool:
    if line.count != other.count:
        return False
    for position in range(line.count):
        if line.legs[position] != other.legs[position]:
            return False
    return True


@inline
def _root(groups: Array, who: int) -> int:
    while groups[who].parent != who:
        groups[who].parent = groups[groups[who].parent].parent
        who = groups[who].parent
    return who


@inline
def _join_by_seats(merger: Merger, who: int, line: Record) -> None:
    for position in range(line.count):
        leg = line.legs[position]
        if leg % SEATS != RIDE:
            if merger.sitter[leg] != NONE:
                merger.groups[_root(merger.groups, who)].parent = _root(merger.groups, merger.sitter[leg])
            merger.sitter[leg] = who


@inline
def _count(group: Record, who: int, line: Record, sign: int) -> None:
    group.cost += sign * (line.cost + line.change)
    for position in range(line.count):
        group.seats += sign * (line.legs[position] % SEATS != RIDE)
        group.checksum += sign * ((line.legs[position] + 1) * (who + 1) % 1009)
