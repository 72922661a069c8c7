"""Sections 4.3.6 to 4.3.9: crossover, mutation, the corrective heuristic and local search."""

from crewsched.duties.table import Duties
from crewsched.kernel.chance import below, uniform
from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NONE, SEATS, Array, Problem, Record
from crewsched.kernel.lines import copy_line
from crewsched.search.genetics import gene_bounds
from crewsched.search.thesis.genes import board, is_feasible, leg_for, read_gene, with_gene
from crewsched.search.thesis.repair import assign_best_duty
from crewsched.search.thesis.state import Bench

ANY_GENE, EMPTY_GENE, FILLED_GENE = range(3)


@inline
def keep_differing(problem: Problem, bench: Bench, count: int, lines: Array, other_lines: Array) -> int:
    """Drop the chosen genes that both parents share, since swapping them changes nothing."""
    days, kept = problem.rules[0].days, 0
    for index in range(count):
        who, day = divmod(bench.genes[index], days)
        low, high = gene_bounds(problem, lines[who], day)
        other_low, other_high = gene_bounds(problem, other_lines[who], day)
        differs = high - low != other_high - other_low
        for offset in range(min(high - low, other_high - other_low)):
            differs |= lines[who].legs[low + offset] != other_lines[who].legs[other_low + offset]
        bench.genes[kept] = bench.genes[index]
        kept += differs
    return kept


@inline
def read_donor_genes(problem: Problem, bench: Bench, count: int, donor_lines: Array) -> None:
    for index in range(count):
        who, day = divmod(bench.genes[index], problem.rules[0].days)
        read_gene(problem, donor_lines[who], day, bench.incoming[index])


@kernel
def take_genes(
    problem: Problem, duties: Duties, bench: Bench, count: int, probabilistic: bool, lines: Array, surplus: Array
) -> int:
    """Put the incoming genes in, correct those that are infeasible, and return the change in the penalty.

    A line holds an infeasible gene only in `surplus`: it keeps its old one, which is thus restored if no duty fits.
    """
    days, change, infeasible, first = problem.rules[0].days, 0, 0, 0
    while first < count:
        who, stop = bench.genes[first] // days, first + 1
        while stop < count and bench.genes[stop] // days == who:
            stop += 1
        line = lines[who]
        fit_together = stop - first > 1 and _fit_together(problem, bench, first, stop, who, line)
        for index in range(first, stop):
            gene, trial = bench.incoming[index], bench.trials[0]
            low, high = gene_bounds(problem, line, bench.genes[index] % days)
            step = board(surplus, line, low, high, -1) + board(surplus, gene, 0, gene.count, 1)
            if fit_together:
                change += step
            elif with_gene(problem, trial, line, low, high, gene) and is_feasible(problem, who, trial, False):
                copy_line(line, trial)
                change += step
            elif probabilistic and step > 0 and uniform(bench.rng) > 1 / (step + 1):
                board(surplus, gene, 0, gene.count, -1)
                board(surplus, line, low, high, 1)
            else:
                bench.pending[infeasible], infeasible = index, infeasible + 1
                change += step
        if fit_together:
            copy_line(line, bench.trials[2])
        first = stop

    for number in range(infeasible):
        who, day = divmod(bench.genes[bench.pending[number]], days)
        lost = bench.incoming[bench.pending[number]]
        change += board(surplus, lost, 0, lost.count, -1)
        assign_best_duty(problem, duties, bench, surplus, who, lines[who], day, lost, False)
        low, high = gene_bounds(problem, lines[who], day)
        change += board(surplus, lines[who], low, high, 1)
    return change


@kernel
def choose_swap(
    problem: Problem, bench: Bench, available: Array, lines: Array, first_kind: int, second_kind: int
) -> bool:
    """Draw a day and two available members with genes of these kinds, and set the bench to swap the genes."""
    day = below(bench.rng, available.shape[1])
    who = _draw_member(problem, bench.rng, available, lines, day, first_kind, NONE)
    other = _draw_member(problem, bench.rng, available, lines, day, second_kind, who)
    if who == NONE or other == NONE:
        return False
    set_swap(problem, bench, lines, day, who, other)
    return True


@inline
def set_swap(problem: Problem, bench: Bench, lines: Array, day: int, who: int, other: int) -> None:
    for index in range(2):
        taker, giver = (who, other) if index == 0 else (other, who)
        bench.genes[index], gene = taker * problem.rules[0].days + day, bench.incoming[index]
        read_gene(problem, lines[giver], day, gene)
        for position in range(gene.count):
            gene.legs[position] = leg_for(problem, taker, gene.legs[position] // SEATS)


@kernel
def swap_if_feasible(problem: Problem, bench: Bench, lines: Array, surplus: Array, score: Record) -> bool:
    """The local search's move. After False the individual is spoilt, and must be discarded."""
    for index in range(2):
        who, day = divmod(bench.genes[index], problem.rules[0].days)
        line, gene, trial = lines[who], bench.incoming[index], bench.trials[0]
        low, high = gene_bounds(problem, line, day)
        if not (with_gene(problem, trial, line, low, high, gene) and is_feasible(problem, who, trial, False)):
            return False
        score.penalty += board(surplus, line, low, high, -1) + board(surplus, gene, 0, gene.count, 1)
        copy_line(line, trial)
    return True


@inline
def _fit_together(problem: Problem, bench: Bench, first: int, stop: int, who: int, line: Record) -> bool:
    """Genes that are infeasible one by one may be feasible as a set. The line with all of them is left in trial 2."""
    trial, result = bench.trials[0], bench.trials[2]
    copy_line(result, line)
    for index in range(first, stop):
        low, high = gene_bounds(problem, result, bench.genes[index] % problem.rules[0].days)
        if not with_gene(problem, trial, result, low, high, bench.incoming[index]):
            return False
        copy_line(result, trial)
    return is_feasible(problem, who, result, False)


@inline
def _draw_member(problem: Problem, rng: Array, available: Array, lines: Array, day: int, kind: int, but: int) -> int:
    drawn, seen = NONE, 0
    for who in range(len(lines)):
        if who == but or not available[who, day]:
            continue
        low, high = gene_bounds(problem, lines[who], day)
        if kind == ANY_GENE or kind == (EMPTY_GENE if low == high else FILLED_GENE):
            seen += 1
            drawn = who if below(rng, seen) == 0 else drawn
    return drawn
