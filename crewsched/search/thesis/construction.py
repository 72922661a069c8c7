"""Section 4.3.3: build one individual, day by day (figure 4.5)."""

from crewsched.duties.partition import DailyDuties
from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import NONE, Line, Lines, Problem
from crewsched.kernel.data.lines import copy_line, place_before, starts_duty
from crewsched.kernel.data.random import uniform
from crewsched.kernel.data.records import Array, Bytes
from crewsched.kernel.jit import entry, inline
from crewsched.search.genetics import Availability, pick_offer, sort_by, turn_of
from crewsched.search.thesis.genes import board, duty_as_gene, is_feasible, with_gene
from crewsched.search.thesis.repair import assign_best_duty
from crewsched.search.thesis.state import GENE, SPARE, TRIAL, Workspace


@entry
def construct(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    daily: DailyDuties,
    available: Availability,
    home_lines: Lines,
    stj: int,
    mend: bool,
    lines: Lines,
    surplus: Bytes,
) -> bool:
    """False if the individual must be discarded. With `mend`, an infeasible line is cut back instead."""
    for leg in range(len(surplus)):
        surplus[leg] = -problem.need[leg]
    for who in range(len(lines)):
        lines[who].count = lines[who].block = 0
    for index in range(len(daily.duties)):
        workspace.untaken[index] = daily.duties[index]

    for day in range(available.shape[1]):
        crew = workspace.genes
        waiting = 0
        for who in range(len(lines)):
            if available[who, day]:
                must_fly = needs_a_duty(problem, available, who, lines[who], day)
                crew[waiting] = who
                workspace.keys[waiting] = turn_of(workspace.rng, stj, lines[who], must_fly)
                waiting += 1
        sort_by(crew, workspace.keys, waiting)
        for turn in range(waiting):
            _assign_daily_duty(problem, duties, workspace, daily, available, stj, crew[turn], lines, surplus, day)
        for turn in range(waiting):
            who = crew[turn]
            line = lines[crew[turn]]
            nothing = workspace.trials[SPARE]
            if needs_a_duty(problem, available, who, line, day):
                legs_before = line.count
                nothing.count = 0
                if assign_best_duty(problem, duties, workspace, surplus, who, line, day, nothing, True):
                    board(surplus, line, legs_before, line.count, 1)
                elif mend:
                    _cut_back(problem, who, line, home_lines[who], surplus)
                else:
                    return False

    for who in range(len(lines)):
        if not is_feasible(problem, who, lines[who], False):
            if not mend:
                return False
            _cut_back(problem, who, lines[who], home_lines[who], surplus)
    return True


@inline
def needs_a_duty(problem: Problem, available: Array, who: int, line: Line, day: int) -> bool:
    """Figure 4.6: an empty gene is infeasible for a member who is away on the last day that can bring them home."""
    is_away = place_before(problem, who, line, line.count) != problem.members[who].base
    if day + 1 == available.shape[1]:
        return is_away and not problem.run.open_end
    return is_away and not available[who, day + 1]


@inline
def _assign_daily_duty(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    daily: DailyDuties,
    available: Array,
    stj: int,
    who: int,
    lines: Lines,
    surplus: Array,
    day: int,
) -> None:
    line = lines[who]
    trial = workspace.trials[TRIAL]
    gene = workspace.trials[GENE]
    place = place_before(problem, who, line, line.count)
    offers = 0
    for index in range(daily.starts[day], daily.starts[day + 1]):
        duty = workspace.untaken[index]
        if duty == NONE or daily.seats[index] != problem.members[who].seat or duties.table[duty].origin != place:
            continue
        duty_as_gene(problem, duties, who, duty, gene)
        if not with_gene(problem, trial, line, line.count, line.count, gene):
            continue
        if not needs_a_duty(problem, available, who, trial, day) and is_feasible(problem, who, trial, True):
            workspace.items[offers] = index
            workspace.keys[offers] = uniform(workspace.rng) - gene.count
            offers += 1
    if offers == 0:
        return
    sort_by(workspace.items, workspace.keys, offers)
    index = workspace.items[pick_offer(workspace.rng, stj, offers)]
    duty_as_gene(problem, duties, who, workspace.untaken[index], gene)
    with_gene(problem, trial, line, line.count, line.count, gene)
    is_feasible(problem, who, trial, True)
    copy_line(line, trial)
    board(surplus, gene, 0, gene.count, 1)
    workspace.untaken[index] = NONE


@inline
def _cut_back(problem: Problem, who: int, line: Line, home_line: Line, surplus: Array) -> None:
    """Keep the longest start of the line that is legal as it stands, or else the member's way home."""
    board(surplus, line, 0, line.count, -1)
    while not is_feasible(problem, who, line, False):
        if line.count == 0:
            copy_line(line, home_line)
            break
        keep = line.count - 1
        while not starts_duty(problem, line, keep):
            keep -= 1
        line.count = keep
    board(surplus, line, 0, line.count, 1)
