"""The part of the final check that islands can share: from some members' lines to their rows and accounts."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from crewsched.checker.account import Account, account_of
from crewsched.checker.explanations.overview import Overview, overview_of
from crewsched.checker.roster.fillers import completed
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.rules.member_rules import avoidable_violations
from crewsched.kernel.data.layout import INITIAL, SEATS, Line, Lines
from crewsched.kernel.data.lines import legs_of, shifts_of
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluated
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.unpack import member_rows
from crewsched.model.instance import Instance
from crewsched.model.roster import LEG_ACTIVITIES, Roster

MEMBERS_PER_BATCH = 130  # a few tenths of a second's work


class Checked(NamedTuple):
    """One batch of members in one roster."""

    rows: list[Roster]
    accounts: list[Account]
    overview: Overview


def batches_of(instance: Instance) -> list[list[int]]:
    """The members of a base stay together, since they fly the same duties, and a duty is judged only once."""
    order = sorted(range(len(instance.crew)), key=lambda who: instance.crew[who].base)
    return [each.tolist() for each in np.array_split(order, max(1, math.ceil(len(order) / MEMBERS_PER_BATCH)))]


class MemberChecks:
    """`packed` may hold more activities than the `instance` that judges. None stands for the initial roster."""

    def __init__(self, instance: Instance, packed: Packed, rosters: Sequence[Array | None]) -> None:
        self.instance = instance
        self.packed = packed
        self.rosters = rosters
        self.batches = batches_of(instance)
        self.shared: dict[Hashable, Any] = {}  # see `Timeline.shared`
        self.given: dict[int, Timeline | None] = {}
        self.latest: tuple[int, Lines] | None = None

    def __call__(self, roster: int, batch: int) -> Checked | None:
        """None for the initial roster, if it is no longer legal for one of these members."""
        lines = self._lines(roster)
        found = [self._as_given(who) if lines is None else self._timeline(lines, who) for who in self.batches[batch]]
        timelines = [each for each in found if each]
        if len(timelines) < len(found):
            return None
        costs = self.packed.costs
        accounts = [account_of(each, costs, self.packed.frozen_until) for each in timelines]
        return Checked([each.rows for each in timelines], accounts, overview_of(timelines, costs.delays))

    def _lines(self, roster: int) -> Lines | None:
        if (flat := self.rosters[roster]) is None:
            return None
        if not self.latest or self.latest[0] != roster:
            self.latest = roster, evaluated(self.packed.problem, flat)
        return self.latest[1]

    def _timeline(self, lines: Lines, who: int) -> Timeline:
        """A member whose legs and shifts a re-plan leaves alone keeps their rows to the letter."""
        given = self._as_given(who)
        if given and given.rows and _is_unchanged(lines[who], self.packed.problem.initial[who, INITIAL], given.rows):
            return given
        return self._with_rows(who, tuple(member_rows(self.packed, lines, who)))

    def _with_rows(self, who: int, rows: Roster) -> Timeline:
        return Timeline(self.instance, self.packed.rules, self.instance.crew[who], rows, shared=self.shared)

    def _as_given(self, who: int) -> Timeline | None:
        """The member's initial timeline, if this is a re-plan and it is still legal."""
        replan = self.packed.replan
        if replan and who not in self.given:
            self.given[who] = None
            member = self.instance.crew[who]
            rows = replan.rows_of(member.id)
            if all(row.flight_id in self.instance.flight_by_id for row in rows if row.activity in LEG_ACTIVITIES):
                timeline = self._with_rows(who, tuple(completed(member, self.instance, self.packed.rules, rows, [])))
                self.given[who] = None if avoidable_violations(timeline, replan.frozen_until) else timeline
        return self.given.get(who)


def _is_unchanged(line: Line, initial: Line, rows: Roster) -> bool:
    """Is the line just as the initial rows have it? `initial` omits legs and seats that the search does not know."""
    legs = legs_of(line)
    activities = [row.activity for row in rows if row.activity in LEG_ACTIVITIES]
    is_whole = activities == ["flight" if leg % SEATS else "deadhead" for leg in legs.tolist()]
    return is_whole and np.array_equal(legs, legs_of(initial)) and set(shifts_of(line)) == set(shifts_of(initial))
