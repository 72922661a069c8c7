"""The arrays that the thesis's kernels work on."""

from typing import Annotated

import numpy as np

from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import Line, Lines, Problem
from crewsched.kernel.data.random import Stream
from crewsched.kernel.data.records import Array, Bundle, Floats, Longs, Record, Records, new_records, table

SPARE_SLOTS = 3  # an odd population's last offspring, and the local search's two neighbours
TRIAL, GENE, SPARE = range(3)


class Score(Record):
    """Expression 4.6."""

    penalty: float  # empty seats and over-covered ones
    cost: float  # expression 4.2
    deviation: float  # of the minutes flown by the crew used
    total: float  # under the latest beta2


class Breeding(Record):
    """An island's parameters, and what it has counted."""

    mutation: float  # the chance of a mutation in a pair of offspring
    beta1: float  # expression 4.7
    beta2: float  # expression 4.8, as it last stood
    best_penalty: float  # of the best individual seen, ranked by penalty, then cost, then deviation
    best_cost: float  # of that individual
    best_deviation: float  # of that individual
    offspring: float  # how many were bred
    admitted: float  # offspring that entered the population
    mutations: float  # how many were made
    neighbours: float  # tried by the local search
    better_neighbours: float  # generations in which one was kept
    generation: float  # the latest
    improved_at: float  # the generation of the best individual
    size: int  # of the population
    crossover: int  # its place in CROSSOVERS
    local_search: int  # 1 if it is on


class Population(Bundle):
    """Individuals stay in their slots. `slots` lists the parents', then the offspring's, then the spare ones."""

    lines: Annotated[Array, table(Line)]  # by slot and member
    surplus: Annotated[Array, table(np.int8)]  # by slot and leg: crew aboard less crew needed
    scores: Records[Score]
    slots: Longs
    free_day_charges: Annotated[Array, table(np.float64)]  # by member and day; no columns if free days are free
    free_day_costs: Annotated[Array, table(np.float64)]  # by slot and member: the total of the charges


class Workspace(Bundle):
    """Scratch space."""

    genes: Longs  # chosen by an operator, as member * days + day
    incoming: Lines  # for each of `genes`, a line that holds only the new gene
    pending: Longs  # the places in `genes` of those that proved infeasible
    trials: Lines  # a TRIAL line, a GENE and a SPARE line
    untaken: Longs  # during construction, the daily duties that nobody has yet
    items: Longs
    keys: Floats
    rng: Stream


def new_population(problem: Problem, size: int, available: Array, free_day: float) -> Population:
    slots = 2 * size + SPARE_SLOTS
    lines = np.zeros((slots, len(problem.members)), Line.dtype)
    surplus = np.zeros((slots, len(problem.need)), np.int8)
    charges = float(free_day) * available if free_day else np.zeros((len(available), 0))
    return Population(lines, surplus, new_records(Score, slots), np.arange(slots), charges, np.zeros(lines.shape))


def new_workspace(problem: Problem, duties: Duties, size: int, rng: Stream) -> Workspace:
    genes = max(len(problem.members), problem.calendar["days"]) + 1
    most = max(size, genes, int((duties.starts[:, -1] - duties.starts[:, 0]).max()), int(problem.need.sum()))
    return Workspace(
        genes=np.zeros(genes, np.int64),
        incoming=new_records(Line, genes),
        pending=np.zeros(genes, np.int64),
        trials=new_records(Line, SPARE + 1),
        untaken=np.zeros(most, np.int64),
        items=np.zeros(most, np.int64),
        keys=np.zeros(most),
        rng=rng,
    )
