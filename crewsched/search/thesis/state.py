"""The arrays that the thesis's kernels work on."""

from typing import NamedTuple

import numpy as np

from crewsched.duties.table import Duties
from crewsched.kernel.layout import LINE, Array, Problem, record

# Expression 4.6's three terms and their total. `penalty` counts empty seats and over-covered ones.
SCORE = record(floats="penalty cost deviation total")
SPARE_SLOTS = 3  # an odd population's last offspring, and the local search's two neighbours


class Population(NamedTuple):
    """Individuals stay in their slots. `slots` lists the parents', then the offspring's, then the spare ones."""

    lines: Array  # by slot and member
    surplus: Array  # by slot and leg: crew aboard less crew needed
    scores: Array
    slots: Array


class Bench(NamedTuple):
    """Scratch space."""

    genes: Array  # chosen by an operator, as member * days + day
    incoming: Array  # for each of them, a line that holds only the new gene
    pending: Array  # those that proved infeasible
    trials: Array  # three lines
    untaken: Array  # during construction, the daily duties that nobody has yet
    items: Array
    keys: Array
    rng: Array


def new_population(problem: Problem, size: int) -> Population:
    slots = 2 * size + SPARE_SLOTS
    lines, surplus = np.zeros((slots, len(problem.members)), LINE), np.zeros((slots, len(problem.need)), np.int8)
    return Population(lines, surplus, np.zeros(slots, SCORE), np.arange(slots))


def new_bench(problem: Problem, duties: Duties, size: int, rng: Array) -> Bench:
    genes = max(len(problem.members), problem.rules[0]["days"]) + 1
    most = max(size, genes, int((duties.starts[:, -1] - duties.starts[:, 0]).max()), int(problem.need.sum()))
    return Bench(
        genes=np.zeros(genes, np.int64),
        incoming=np.zeros(genes, LINE),
        pending=np.zeros(genes, np.int64),
        trials=np.zeros(3, LINE),
        untaken=np.zeros(most, np.int64),
        items=np.zeros(most, np.int64),
        keys=np.zeros(most),
        rng=rng,
    )
