"""Sections 4.3.6 to 4.3.9: crossover, mutation, the corrective heuristic and local search."""

from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import NONE, SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import copy_line
from crewsched.kernel.data.random import Stream, below, uniform
from crewsched.kernel.data.records import Array
from crewsched.kernel.jit import inline, kernel
from crewsched.search.genetics import gene_bounds
from crewsched.search.thesis.genes import board, is_feasible, leg_for, read_gene, with_gene
from crewsched.search.thesis.repair import assign_best_duty
from crewsched.search.thesis.state import SPARE, TRIAL, Score, Workspace

ANY_GENE, EMPTY_GENE, FILLED_GENE = range(3)


@inline
def keep_differing(problem: Problem, workspace: Workspace, count: int, lines: Lines, other_lines: Lines) -> int:
    """Drop the chosen genes that both parents share, since swapping them changes nothing."""
    days = problem.calendar.days
    kept = 0
    for index in range(count):
        who, day = divmod(workspace.genes[index], days)
        low, high = gene_bounds(problem, lines[who], day)
        other_low, other_high = gene_bounds(problem, other_lines[who], day)
        differs = high - low != other_high - other_low
        for offset in range(min(high - low, other_high - other_low)):
            differs |= lines[who].legs[low + offset] != other_lines[who].legs[other_low + offset]
        workspace.genes[kept] = workspace.genes[index]
        kept += differs
    return kept


@inline
def read_donor_genes(problem: Problem, workspace: Workspace, count: int, donor_lines: Lines) -> None:
    for index in range(count):
        who, day = divmod(workspace.genes[index], problem.calendar.days)
        read_gene(problem, donor_lines[who], day, workspace.incoming[index])


@kernel
def take_genes(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    count: int,
    probabilistic: bool,
    lines: Lines,
    surplus: Array,
) -> int:
    """Put the incoming genes in, correct those that are infeasible, and return the change in the penalty.

    An infeasible gene is counted only in `surplus`. The line keeps its old gene, which thus stays if no duty fits.
    """
    days = problem.calendar.days
    change = 0
    infeasible = 0
    first = 0
    while first < count:
        who = workspace.genes[first] // days
        stop = first + 1
        while stop < count and workspace.genes[stop] // days == who:
            stop += 1
        line = lines[who]
        fit_together = stop - first > 1 and _fit_together(problem, workspace, first, stop, who, line)
        for index in range(first, stop):
            gene = workspace.incoming[index]
            trial = workspace.trials[TRIAL]
            low, high = gene_bounds(problem, line, workspace.genes[index] % days)
            step = board(surplus, line, low, high, -1) + board(surplus, gene, 0, gene.count, 1)
            if fit_together:
                change += step
            elif with_gene(problem, trial, line, low, high, gene) and is_feasible(problem, who, trial, False):
                copy_line(line, trial)
                change += step
            elif probabilistic and step > 0 and uniform(workspace.rng) > 1 / (step + 1):
                board(surplus, gene, 0, gene.count, -1)
                board(surplus, line, low, high, 1)
            else:
                workspace.pending[infeasible] = index
                infeasible += 1
                change += step
        if fit_together:
            copy_line(line, workspace.trials[SPARE])
        first = stop

    for number in range(infeasible):
        who, day = divmod(workspace.genes[workspace.pending[number]], days)
        lost = workspace.incoming[workspace.pending[number]]
        change += board(surplus, lost, 0, lost.count, -1)
        assign_best_duty(problem, duties, workspace, surplus, who, lines[who], day, lost, False)
        low, high = gene_bounds(problem, lines[who], day)
        change += board(surplus, lines[who], low, high, 1)
    return change


@kernel
def choose_swap(
    problem: Problem, workspace: Workspace, available: Array, lines: Lines, first_kind: int, second_kind: int
) -> bool:
    """Draw a day and two available members with genes of these kinds, and set the workspace to swap the genes."""
    day = below(workspace.rng, available.shape[1])
    who = _draw_member(problem, workspace.rng, available, lines, day, first_kind, NONE)
    other = _draw_member(problem, workspace.rng, available, lines, day, second_kind, who)
    if who == NONE or other == NONE:
        return False
    set_swap(problem, workspace, lines, day, who, other)
    return True


@inline
def set_swap(problem: Problem, workspace: Workspace, lines: Lines, day: int, who: int, other: int) -> None:
    for index in range(2):
        taker, giver = (who, other) if index == 0 else (other, who)
        workspace.genes[index] = taker * problem.calendar.days + day
        gene = workspace.incoming[index]
        read_gene(problem, lines[giver], day, gene)
        for position in range(gene.count):
            gene.legs[position] = leg_for(problem, taker, gene.legs[position] // SEATS)


@kernel
def swap_if_feasible(problem: Problem, workspace: Workspace, lines: Lines, surplus: Array, score: Score) -> bool:
    """The local search's move. After False the individual is spoilt, and must be discarded."""
    for index in range(2):
        who, day = divmod(workspace.genes[index], problem.calendar.days)
        line = lines[who]
        gene = workspace.incoming[index]
        trial = workspace.trials[TRIAL]
        low, high = gene_bounds(problem, line, day)
        if not (with_gene(problem, trial, line, low, high, gene) and is_feasible(problem, who, trial, False)):
            return False
        score.penalty += board(surplus, line, low, high, -1) + board(surplus, gene, 0, gene.count, 1)
        copy_line(line, trial)
    return True


@inline
def _fit_together(problem: Problem, workspace: Workspace, first: int, stop: int, who: int, line: Line) -> bool:
    """Genes that are infeasible one by one may be feasible as a set. The line with all of them is left in SPARE."""
    trial = workspace.trials[TRIAL]
    result = workspace.trials[SPARE]
    copy_line(result, line)
    for index in range(first, stop):
        low, high = gene_bounds(problem, result, workspace.genes[index] % problem.calendar.days)
        if not with_gene(problem, trial, result, low, high, workspace.incoming[index]):
            return False
        copy_line(result, trial)
    return is_feasible(problem, who, result, False)


@inline
def _draw_member(problem: Problem, rng: Stream, available: Array, lines: Lines, day: int, kind: int, but: int) -> int:
    drawn = NONE
    seen = 0
    for who in range(len(lines)):
        if who == but or not available[who, day]:
            continue
        low, high = gene_bounds(problem, lines[who], day)
        if kind == ANY_GENE or kind == (EMPTY_GENE if low == high else FILLED_GENE):
            seen += 1
            drawn = who if below(rng, seen) == 0 else drawn
    return drawn
