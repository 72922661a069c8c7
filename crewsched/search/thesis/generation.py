"""Figure 4.2: the loop of generations."""

from crewsched.duties.table import Duties
from crewsched.kernel.chance import below, uniform
from crewsched.kernel.jit import entry, inline
from crewsched.kernel.layout import Array, Problem, Record, record
from crewsched.kernel.lines import copy_line
from crewsched.search.genetics import CP_MP, choose_genes, spin_roulette
from crewsched.search.thesis import variation
from crewsched.search.thesis.fitness import SAME, best_of, fill_wheel, measure, replace_worst, total_cost, weigh
from crewsched.search.thesis.state import Bench, Population
from crewsched.search.thesis.variation import ANY_GENE, EMPTY_GENE, FILLED_GENE

# An island's parameters, and what it has counted. best_*: the least penalty, cost and deviation seen, in that order.
BREEDING = record(
    floats="""mutation beta1 beta2 best_penalty best_cost best_deviation
    offspring admitted mutations neighbours better_neighbours generation improved_at""",
    ints="size crossover local_search",
)


@entry
def run_generations(
    problem: Problem,
    duties: Duties,
    bench: Bench,
    available: Array,
    population: Population,
    breeding_table: Array,
    wheel: Array,
    generations: int,
) -> None:
    breeding, scores, slots = breeding_table[0], population.scores, population.slots
    size = breeding.size
    for _ in range(generations):
        weigh(scores, slots, size, breeding.beta1)
        fill_wheel(scores, slots, size, wheel)
        for first_child in range(size, 2 * size, 2):
            mother = slots[spin_roulette(wheel, size, uniform(bench.rng))]
            father = slots[spin_roulette(wheel, size, uniform(bench.rng))]
            count = choose_genes(bench.rng, breeding.crossover, available, bench.genes)
            count = variation.keep_differing(problem, bench, count, population.lines[mother], population.lines[father])
            for second in range(2):
                child, parent, donor = slots[first_child + second], (mother, father)[second], (father, mother)[second]
                _copy_individual(population, child, parent)
                variation.read_donor_genes(problem, bench, count, population.lines[donor])
                _vary(problem, duties, bench, population, child, count, breeding.crossover == CP_MP)
            if uniform(bench.rng) < breeding.mutation:
                mutant = slots[first_child + below(bench.rng, 2)]
                if variation.choose_swap(problem, bench, available, population.lines[mutant], ANY_GENE, ANY_GENE):
                    _vary(problem, duties, bench, population, mutant, 2, False)
                    breeding.mutations += 1
        breeding.beta2 = weigh(scores, slots, 2 * size, breeding.beta1)
        if breeding.local_search:
            _improve_best_offspring(problem, bench, available, population, breeding)
        breeding.admitted += replace_worst(scores, slots, size, 2 * size)
        breeding.offspring += size
        breeding.generation += 1
        _note_best(population, breeding)


@entry
def measure_individual(population: Population, slot: int) -> None:
    """From evaluated lines and their surplus."""
    score = population.scores[slot]
    score.penalty = 0
    for surplus in population.surplus[slot]:
        score.penalty += abs(surplus)
    measure(population.lines[slot], score)


@inline
def _vary(
    problem: Problem, duties: Duties, bench: Bench, population: Population, slot: int, count: int, probabilistic: bool
) -> None:
    lines, score = population.lines[slot], population.scores[slot]
    score.penalty += variation.take_genes(problem, duties, bench, count, probabilistic, lines, population.surplus[slot])
    measure(lines, score)


@inline
def _improve_best_offspring(
    problem: Problem, bench: Bench, available: Array, population: Population, breeding: Record
) -> None:
    """Section 4.3.9: one neighbour by reassignment and one by swap; the best of the three stays."""
    scores, slots = population.scores, population.slots
    offspring = best_of(scores, slots, breeding.size, 2 * breeding.size)
    best = offspring
    for by_swap in range(2):
        spare = len(slots) - 1 - by_swap
        lines, score = population.lines[slots[spare]], scores[slots[spare]]
        _copy_individual(population, slots[spare], slots[offspring])
        if not variation.choose_swap(problem, bench, available, lines, FILLED_GENE, (EMPTY_GENE, FILLED_GENE)[by_swap]):
            continue
        breeding.neighbours += 1
        if variation.swap_if_feasible(problem, bench, lines, population.surplus[slots[spare]], score):
            measure(lines, score)
            score.total = total_cost(score, breeding.beta1, breeding.beta2)
            best = spare if score.total < scores[slots[best]].total else best
    breeding.better_neighbours += best != offspring
    slots[offspring], slots[best] = slots[best], slots[offspring]


@inline
def _copy_individual(population: Population, slot: int, source: int) -> None:
    for who in range(population.lines.shape[1]):
        copy_line(population.lines[slot, who], population.lines[source, who])
    surplus, original = population.surplus[slot], population.surplus[source]
    for leg in range(len(surplus)):
        surplus[leg] = original[leg]
    population.scores[slot] = population.scores[source]


@inline
def _note_best(population: Population, breeding: Record) -> None:
    for index in range(breeding.size):
        score = population.scores[population.slots[index]]
        cost = breeding.best_cost if abs(score.cost - breeding.best_cost) < SAME else score.cost
        if (score.penalty, cost, score.deviation) < (
            breeding.best_penalty,
            breeding.best_cost,
            breeding.best_deviation,
        ):
            breeding.best_penalty, breeding.best_cost, breeding.best_deviation = score.penalty, cost, score.deviation
            breeding.improved_at = breeding.generation
