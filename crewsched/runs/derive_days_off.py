"""Recompute the days off and fillers (rest and layover rows) of a roster whose work was edited by hand."""

from dataclasses import replace

import numpy as np

from crewsched.checker.roster.call_outs import with_whole_shifts
from crewsched.checker.roster.fillers import completed
from crewsched.checker.roster.view import RosterView
from crewsched.checker.rules.member_rules import avoidable_violations
from crewsched.kernel.data.layout import INITIAL, Lines
from crewsched.kernel.packing.packed import Packed
from crewsched.kernel.packing.replan import packed_replan
from crewsched.kernel.packing.unpack import free_time
from crewsched.model.instance import WORK_KINDS
from crewsched.model.replan import Replan
from crewsched.model.roster import FILLERS, Assignment
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once


def packed_as_it_stands(view: RosterView, observer: Observer) -> tuple[Replan, Packed]:
    """Pack a roster for the kernels, as the start of a re-plan that keeps all its ground work."""
    compile_once("hybrid", observer)
    replan = Replan(with_whole_shifts(view.instance, view.rules, view.roster), view.frozen_until)
    return replan, packed_replan(view.instance, view.rules, view.costs, replan, WORK_KINDS)


def with_days_off_derived(view: RosterView, observer: Observer) -> RosterView:
    """Place days off as the search would. Pinned and frozen ones stay; so do a member's if violations would rise."""
    replan, packed = packed_as_it_stands(view, observer)
    problem = packed.problem
    problem.members["flown_legs"] = np.iinfo(problem.members["flown_legs"].dtype).max  # the checker judges the duties
    lines: Lines = np.ascontiguousarray(problem.initial[:, INITIAL])  # type: ignore[assignment]
    roster: list[Assignment] = []
    for who, given in enumerate(view.timelines):
        member = given.member
        free = free_time(problem, lines, who)
        if free is None:
            roster += given.rows
            continue
        kept = [row for row in replan.kept_rows(member.id) if row.activity in ("off", *FILLERS)]
        work = [row for row in given.rows if row.activity not in ("off", *FILLERS)]
        derived = replace(given, rows=tuple(completed(member, view.instance, view.rules, kept + work, free)))
        is_worse = len(avoidable_violations(derived, view.frozen_until)) > len(
            avoidable_violations(given, view.frozen_until)
        )
        roster += (given if is_worse else derived).rows
    return replace(view, roster=tuple(roster))
