"""Putting one gene in a line, and keeping the count of who is aboard."""

from crewsched.duties.table import Duties
from crewsched.kernel.evaluate import REFUSED, evaluate
from crewsched.kernel.jit import inline
from crewsched.kernel.layout import SEATS, Array, Problem, Record
from crewsched.kernel.lines import append, may_sit, splice, starts_duty
from crewsched.search.genetics import gene_bounds


@inline
def leg_for(problem: Problem, who: int, flight: int) -> int:
    """The member's own seat if the flight has one for them, taken or not; otherwise a ride."""
    leg = flight * SEATS + problem.members[who].seat
    return leg if problem.need[leg] > 0 and may_sit(problem, who, leg) else flight * SEATS


@inline
def duty_as_gene(problem: Problem, duties: Duties, who: int, duty: int, gene: Record) -> None:
    first, stop = duties.table[duty].legs_from, duties.table[duty].legs_to
    gene.count = stop - first
    for index in range(first, stop):
        gene.legs[index - first] = leg_for(problem, who, duties.flights[index])


@inline
def read_gene(problem: Problem, line: Record, day: int, gene: Record) -> None:
    low, high = gene_bounds(problem, line, day)
    gene.count = 0
    append(gene, line, low, high)


@inline
def with_gene(problem: Problem, result: Record, line: Record, low: int, high: int, gene: Record) -> bool:
    """False if the gene would run into its neighbours and stop being a gene."""
    if not splice(result, line, low, high, gene, 0, gene.count):
        return False
    return starts_duty(problem, result, low) and starts_duty(problem, result, low + gene.count)


@inline
def is_feasible(problem: Problem, who: int, line: Record, unfinished: bool) -> bool:
    return evaluate(problem, who, line, unfinished) != REFUSED and line.breach == 0


@inline
def board(surplus: Array, line: Record, low: int, high: int, step: int) -> int:
    """Count these legs in (step 1) or out (step -1), and return the change in the penalty."""
    change = 0
    for position in range(low, high):
        leg = line.legs[position]
        change += abs(surplus[leg] + step) - abs(surplus[leg])
        surplus[leg] += step
    return change
