"""Figure 4.2: the loop of generations."""

from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import NONE, Problem
from crewsched.kernel.data.lines import copy_line
from crewsched.kernel.data.random import below, uniform
from crewsched.kernel.data.records import Array, Floats, Records
from crewsched.kernel.jit import entry, inline
from crewsched.search.genetics import CP_MP, Availability, choose_genes, spin_roulette
from crewsched.search.thesis import variation
from crewsched.search.thesis.fitness import (
    SAME,
    best_of,
    fill_wheel,
    free_day_cost,
    measure,
    replace_worst,
    total_cost,
    weigh,
)
from crewsched.search.thesis.state import Breeding, Population, Workspace
from crewsched.search.thesis.variation import ANY_GENE, EMPTY_GENE, FILLED_GENE


@entry
def run_generations(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    available: Availability,
    population: Population,
    breeding_table: Records[Breeding],
    wheel: Floats,
    generations: int,
) -> None:
    breeding = breeding_table[0]
    scores = population.scores
    slots = population.slots
    size = breeding.size
    for _ in range(generations):
        weigh(scores, slots, size, breeding.beta1)
        fill_wheel(scores, slots, size, wheel)
        for first_child in range(size, 2 * size, 2):
            mother = slots[spin_roulette(wheel, size, uniform(workspace.rng))]
            father = slots[spin_roulette(wheel, size, uniform(workspace.rng))]
            count = choose_genes(workspace.rng, breeding.crossover, available, workspace.genes)
            count = variation.keep_differing(
                problem, workspace, count, population.lines[mother], population.lines[father]
            )
            for second in range(2):
                child = slots[first_child + second]
                parent = (mother, father)[second]
                donor = (father, mother)[second]
                _copy_individual(population, child, parent)
                variation.read_donor_genes(problem, workspace, count, population.lines[donor])
                _vary(problem, duties, workspace, population, child, count, breeding.crossover == CP_MP)
            if uniform(workspace.rng) < breeding.mutation:
                mutant = slots[first_child + below(workspace.rng, 2)]
                if variation.choose_swap(problem, workspace, available, population.lines[mutant], ANY_GENE, ANY_GENE):
                    _vary(problem, duties, workspace, population, mutant, 2, False)
                    breeding.mutations += 1
        breeding.beta2 = weigh(scores, slots, 2 * size, breeding.beta1)
        if breeding.local_search:
            _improve_best_offspring(problem, workspace, available, population, breeding)
        breeding.admitted += replace_worst(scores, slots, size, 2 * size)
        breeding.offspring += size
        breeding.generation += 1
        _note_best(population, breeding)


@entry
def measure_individual(problem: Problem, population: Population, slot: int) -> None:
    """Set an individual's score from its evaluated lines and their surplus."""
    score = population.scores[slot]
    score.penalty = 0
    for surplus in population.surplus[slot]:
        score.penalty += abs(surplus)
    for who in range(population.lines.shape[1]):
        _charge_free_days(problem, population, slot, who)
    measure(population.lines[slot], population.free_day_costs[slot], score)


@inline
def _measure_changed(problem: Problem, workspace: Workspace, population: Population, slot: int, count: int) -> None:
    """Measure again after `count` genes were set. Counting everyone's free days again would double the time."""
    last = NONE
    for index in range(count):
        who = workspace.genes[index] // problem.calendar.days
        if who != last:
            _charge_free_days(problem, population, slot, who)
        last = who
    measure(population.lines[slot], population.free_day_costs[slot], population.scores[slot])


@inline
def _charge_free_days(problem: Problem, population: Population, slot: int, who: int) -> None:
    charges = population.free_day_charges[who]
    population.free_day_costs[slot, who] = free_day_cost(problem, charges, population.lines[slot, who])


@inline
def _vary(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    population: Population,
    slot: int,
    count: int,
    probabilistic: bool,
) -> None:
    lines = population.lines[slot]
    score = population.scores[slot]
    score.penalty += variation.take_genes(
        problem, duties, workspace, count, probabilistic, lines, population.surplus[slot]
    )
    _measure_changed(problem, workspace, population, slot, count)


@inline
def _improve_best_offspring(
    problem: Problem, workspace: Workspace, available: Array, population: Population, breeding: Breeding
) -> None:
    """Section 4.3.9: one neighbour by reassignment and one by swap; the best of the three stays."""
    scores = population.scores
    slots = population.slots
    offspring = best_of(scores, slots, breeding.size, 2 * breeding.size)
    best = offspring
    for by_swap in range(2):
        spare = len(slots) - 1 - by_swap
        lines = population.lines[slots[spare]]
        score = scores[slots[spare]]
        _copy_individual(population, slots[spare], slots[offspring])
        if not variation.choose_swap(
            problem, workspace, available, lines, FILLED_GENE, (EMPTY_GENE, FILLED_GENE)[by_swap]
        ):
            continue
        breeding.neighbours += 1
        if variation.swap_if_feasible(problem, workspace, lines, population.surplus[slots[spare]], score):
            _measure_changed(problem, workspace, population, slots[spare], 2)
            score.total = total_cost(score, breeding.beta1, breeding.beta2)
            best = spare if score.total < scores[slots[best]].total else best
    breeding.better_neighbours += best != offspring
    slots[offspring], slots[best] = slots[best], slots[offspring]


@inline
def _copy_individual(population: Population, slot: int, source: int) -> None:
    for who in range(population.lines.shape[1]):
        copy_line(population.lines[slot, who], population.lines[source, who])
        population.free_day_costs[slot, who] = population.free_day_costs[source, who]
    surplus = population.surplus[slot]
    original = population.surplus[source]
    for leg in range(len(surplus)):
        surplus[leg] = original[leg]
    population.scores[slot] = population.scores[source]


@inline
def _note_best(population: Population, breeding: Breeding) -> None:
    for index in range(breeding.size):
        score = population.scores[population.slots[index]]
        cost = breeding.best_cost if abs(score.cost - breeding.best_cost) < SAME else score.cost
        if (score.penalty, cost, score.deviation) < (
            breeding.best_penalty,
            breeding.best_cost,
            breeding.best_deviation,
        ):
            breeding.best_penalty = score.penalty
            breeding.best_cost = cost
            breeding.best_deviation = score.deviation
            breeding.improved_at = breeding.generation
