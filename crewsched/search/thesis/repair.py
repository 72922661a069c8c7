"""Sections 4.3.3 and 4.3.8: give a member the feasible duty that best covers what is open (figures 4.7 and 4.13)."""

from crewsched.duties.paths import MAX_DUTY_LEGS
from crewsched.duties.table import Duties, DutyRow
from crewsched.kernel.data.layout import NO_LIMIT, NONE, Line, Problem
from crewsched.kernel.data.lines import copy_line, flight_of, place_before
from crewsched.kernel.data.random import uniform
from crewsched.kernel.data.records import Array
from crewsched.kernel.jit import inline, kernel
from crewsched.search.genetics import gene_bounds, sort_by
from crewsched.search.thesis.genes import duty_as_gene, is_feasible, leg_for, with_gene
from crewsched.search.thesis.state import GENE, TRIAL, Workspace


@kernel
def assign_best_duty(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    surplus: Array,
    who: int,
    line: Line,
    day: int,
    lost: Line,
    unfinished: bool,
) -> bool:
    """Replace the day's gene by the duty with the most flights that are open or in `lost`, then the fewest others.

    `surplus` must not count this gene. An `unfinished` line must reach base. Without any feasible duty the line is
    left as it was.
    """
    rules = problem.rules
    member = problem.members[who]
    low, high = gene_bounds(problem, line, day)
    origin = place_before(problem, who, line, low)
    earliest = flight_of(problem, line.legs[low - 1]).rested if low > 0 else 0
    destination = NONE if problem.run.open_end and not unfinished else member.base
    latest = NO_LIMIT
    if high < line.count:
        following = flight_of(problem, line.legs[high])
        destination = following.origin
        latest = following.report - rules.least_rest

    count = 0
    for number in range(duties.starts[day, origin], duties.starts[day, origin + 1]):
        duty = duties.table[number]
        if duty.departure < earliest or duty.arrival > latest:
            continue
        if destination == NONE or destination == duty.destination:
            wanted = _flights_wanted(problem, duties, surplus, who, duty, lost)
            others = duty.legs_to - duty.legs_from - wanted
            workspace.items[count] = number
            workspace.keys[count] = others - wanted * (MAX_DUTY_LEGS + 1) + uniform(workspace.rng)
            count += 1
    sort_by(workspace.items, workspace.keys, count)
    trial = workspace.trials[TRIAL]
    gene = workspace.trials[GENE]
    for index in range(count):
        duty_as_gene(problem, duties, who, workspace.items[index], gene)
        if with_gene(problem, trial, line, low, high, gene) and is_feasible(problem, who, trial, unfinished):
            copy_line(line, trial)
            return True
    return False


@inline
def _flights_wanted(problem: Problem, duties: Duties, surplus: Array, who: int, duty: DutyRow, lost: Line) -> int:
    wanted = 0
    for index in range(duty.legs_from, duty.legs_to):
        leg = leg_for(problem, who, duties.flights[index])
        is_wanted = surplus[leg] < 0
        for position in range(lost.count):
            is_wanted |= lost.legs[position] == leg
        wanted += is_wanted
    return wanted
