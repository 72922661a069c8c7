"""Putting one gene in a line, and keeping the count of who is aboard."""

from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import REFUSED, SEATS, Line, Problem
from crewsched.kernel.data.lines import append, may_sit, splice, starts_duty
from crewsched.kernel.data.records import Array
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.jit import inline
from crewsched.search.genetics import gene_bounds


@inline
def leg_for(problem: Problem, who: int, flight: int) -> int:
    """The member's own seat if the flight has one for them, taken or not; otherwise a deadhead."""
    leg = flight * SEATS + problem.members[who].seat
    return leg if problem.need[leg] > 0 and may_sit(problem, who, leg) else flight * SEATS


@inline
def duty_as_gene(problem: Problem, duties: Duties, who: int, duty: int, gene: Line) -> None:
    first = duties.table[duty].legs_from
    stop = duties.table[duty].legs_to
    gene.count = stop - first
    for index in range(first, stop):
        gene.legs[index - first] = leg_for(problem, who, duties.flights[index])


@inline
def read_gene(problem: Problem, line: Line, day: int, gene: Line) -> None:
    low, high = gene_bounds(problem, line, day)
    gene.count = 0
    append(gene, line, low, high)


@inline
def with_gene(problem: Problem, result: Line, line: Line, low: int, high: int, gene: Line) -> bool:
    """Set `result` to the line with the gene for its legs low:high. False if it would merge with an adjacent duty."""
    if not splice(result, line, low, high, gene, 0, gene.count):
        return False
    return starts_duty(problem, result, low) and starts_duty(problem, result, low + gene.count)


@inline
def is_feasible(problem: Problem, who: int, line: Line, unfinished: bool) -> bool:
    return evaluate(problem, who, line, unfinished) != REFUSED and line.violation_penalty == 0


@inline
def board(surplus: Array, line: Line, low: int, high: int, step: int) -> int:
    """Count these legs in (step 1) or out (step -1), and return the change in the penalty."""
    change = 0
    for position in range(low, high):
        leg = line.legs[position]
        change += abs(surplus[leg] + step) - abs(surplus[leg])
        surplus[leg] += step
    return change
