"""Section 4.3.3: build one individual, day by day (figure 4.5)."""

from crewsched.duties.partition import DailyDuties
from crewsched.duties.table import Duties
from crewsched.kernel.chance import uniform
from crewsched.kernel.jit import entry, inline
from crewsched.kernel.layout import NONE, Array, Problem, Record
from crewsched.kernel.lines import copy_line, place_before, starts_duty
from crewsched.search.genetics import pick_offer, sort_by, turn_of
from crewsched.search.thesis.genes import board, duty_as_gene, is_feasible, with_gene
from crewsched.search.thesis.repair import assign_best_duty
from crewsched.search.thesis.state import Bench


@entry
def construct(
    problem: Problem,
    duties: Duties,
    bench: Bench,
    daily: DailyDuties,
    available: Array,
    home_lines: Array,
    stj: int,
    mend: bool,
    lines: Array,
    surplus: Array,
) -> bool:
    """False if the individual must be discarded. With `mend`, an infeasible line is cut back instead."""
    for leg in range(len(surplus)):
        surplus[leg] = -problem.need[leg]
    for who in range(len(lines)):
        lines[who].count = lines[who].block = 0
    for index in range(len(daily.duties)):
        bench.untaken[index] = daily.duties[index]

    for day in range(available.shape[1]):
        crew, waiting = bench.genes, 0
        for who in range(len(lines)):
            if available[who, day]:
                must_fly = needs_a_duty(problem, available, who, lines[who], day)
                crew[waiting], bench.keys[waiting] = who, turn_of(bench.rng, stj, lines[who], must_fly)
                waiting += 1
        sort_by(crew, bench.keys, waiting)
        for turn in range(waiting):
            _assign_daily_duty(problem, duties, bench, daily, available, stj, crew[turn], lines, surplus, day)
        for turn in range(waiting):
            who, line, nothing = crew[turn], lines[crew[turn]], bench.trials[2]
            if needs_a_duty(problem, available, who, line, day):
                legs_before, nothing.count = line.count, 0
                if assign_best_duty(problem, duties, bench, surplus, who, line, day, nothing, True):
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
def needs_a_duty(problem: Problem, available: Array, who: int, line: Record, day: int) -> bool:
    """Figure 4.6: an empty gene is infeasible for a member who is away on the last day that can bring them home."""
    is_away = place_before(problem, who, line, line.count) != problem.members[who].base
    if day + 1 == available.shape[1]:
        return is_away and not problem.rules[0].open_end
    return is_away and not available[who, day + 1]


@inline
def _assign_daily_duty(
    problem: Problem,
    duties: Duties,
    bench: Bench,
    daily: DailyDuties,
    available: Array,
    stj: int,
    who: int,
    lines: Array,
    surplus: Array,
    day: int,
) -> None:
    line, trial, gene = lines[who], bench.trials[0], bench.trials[1]
    place, offers = place_before(problem, who, line, line.count), 0
    for index in range(daily.starts[day], daily.starts[day + 1]):
        duty = bench.untaken[index]
        if duty == NONE or daily.seats[index] != problem.members[who].seat or duties.table[duty].origin != place:
            continue
        duty_as_gene(problem, duties, who, duty, gene)
        if not with_gene(problem, trial, line, line.count, line.count, gene):
            continue
        if not needs_a_duty(problem, available, who, trial, day) and is_feasible(problem, who, trial, True):
            bench.items[offers], bench.keys[offers] = index, uniform(bench.rng) - gene.count
            offers += 1
    if offers == 0:
        return
    sort_by(bench.items, bench.keys, offers)
    index = bench.items[pick_offer(bench.rng, stj, offers)]
    duty_as_gene(problem, duties, who, bench.untaken[index], gene)
    with_gene(problem, trial, line, line.count, line.count, gene)
    is_feasible(problem, who, trial, True)
    copy_line(line, trial)
    board(surplus, gene, 0, gene.count, 1)
    bench.untaken[index] = NONE


@inline
def _cut_back(problem: Problem, who: int, line: Record, home_line: Record, surplus: Array) -> None:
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
