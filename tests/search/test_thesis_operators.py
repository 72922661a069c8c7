import numpy as np
import pytest

from crewsched import load
from crewsched.duties.table import Duties
from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.data.random import Stream, new_stream
from crewsched.kernel.data.records import Bytes
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.jit import entry
from crewsched.model.settings import CROSSOVERS
from crewsched.search import genetics
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.interface import Epoch, IslandSpec, completed
from crewsched.search.thesis import variation
from crewsched.search.thesis.days_off import with_days_off
from crewsched.search.thesis.search import ThesisSearch, prepare
from crewsched.search.thesis.state import Workspace

from builders import config, flight, flights_in, instance, lines_of, member, pack, round_trip, verdict_on

ALGORITHM = config("algorithm=thesis", "algorithm.population=20").settings().algorithm


def search_on(packed, stj="E3", crossover="CA-MP"):
    setup = prepare(packed, home_lines(packed), ALGORITHM, None)
    return ThesisSearch(setup, ALGORITHM, IslandSpec(0, 1, stj, crossover, 1), 2)


def draws(crossover, available):
    rng, genes = new_stream(1), np.zeros(max(available.shape), np.int64)
    for _ in range(300):
        count = genetics.choose_genes(rng, CROSSOVERS.index(crossover), available, genes)
        yield np.divmod(genes[:count], available.shape[1])


def test_the_thesis_parameters():
    settings = config("algorithm=thesis").settings()
    assert (settings.algorithm.population, settings.stop.generations, settings.algorithm.mutation) == (
        200,
        50_000,
        0.003,
    )


@pytest.mark.parametrize("crossover", ["CS-MP", "CP-MP"])
def test_simple_crossovers_take_one_gene_per_member_and_day(crossover):
    chosen = list(draws(crossover, np.ones((4, 6), bool)))
    assert {len(members) for members, _ in chosen} == {1, 2, 3, 4}
    assert all(len(set(members)) == len(set(days)) == len(days) for members, days in chosen)


def test_ca_mp_takes_distinct_available_genes():
    available = np.arange(24).reshape(4, 6) % 3 > 0
    chosen = list(draws("CA-MP", available))
    assert {len(set(zip(members, days))) for members, days in chosen} == set(range(1, 7))
    assert all(available[members, days].all() for members, days in chosen)


def test_ca_up_takes_one_whole_day():
    chosen = list(draws("CA-UP", np.ones((4, 6), bool)))
    assert all(members.tolist() == [0, 1, 2, 3] and len(set(days)) == 1 for members, days in chosen)
    assert {days[0] for _, days in chosen} == set(range(6))


@entry
def pick(rng: Stream, stj: int, offers: int) -> int:
    return genetics.pick_offer(rng, stj, offers)


@pytest.mark.cold
def test_each_stj_picks_among_its_own_share_of_the_duties():
    rng = new_stream(1)
    assert [{pick(rng, stj, 5) for _ in range(200)} for stj in range(3)] == [{0}, {0, 1, 2, 3, 4}, {0, 1, 2}]


@pytest.mark.parametrize(("stj", "crew_used"), [("E1", 3), ("E2", 1), ("E3", 1)])
def test_e2_and_e3_serve_members_in_use_first(stj, crew_used):
    flights = [f for day in range(5) for f in round_trip(day)]
    search = search_on(pack(instance(flights, [member(name) for name in "abc"], days=5), days_off=None), stj)
    completed(search, search.start(None))
    assert (search.population.lines["count"][:20] > 0).sum(axis=1).max() == crew_used


@entry
def cross(
    problem: Problem,
    duties: Duties,
    workspace: Workspace,
    count: int,
    probabilistic: bool,
    lines: Lines,
    donor: Lines,
    surplus: Bytes,
) -> float:
    variation.read_donor_genes(problem, workspace, count, donor)
    return variation.take_genes(problem, duties, workspace, count, probabilistic, lines, surplus)


def child_of(packed, search, own, donors, genes, probabilistic=False):
    lines, problem = lines_of(packed, own), search.setup.problem
    evaluate_roster(problem, lines)
    surplus = (np.bincount(flatten(lines)[1:], minlength=len(problem.need)) - problem.need).astype(np.int8)
    search.workspace.genes[: len(genes)] = genes
    cross(
        problem,
        search.setup.duties,
        search.workspace,
        len(genes),
        probabilistic,
        lines,
        lines_of(packed, donors),
        surplus,
    )
    return flights_in(packed, lines[0])


OUT_B, BACK_B = flight("AB", 0, "10:00"), flight("BA", 1, "10:00")
OUT_C, BACK_C = flight("AC", 0, "10:00"), flight("CA", 1, "13:00")


@pytest.mark.cold
def test_genes_that_fit_only_together_are_swapped_together():
    packed = pack(instance([OUT_B, BACK_B, OUT_C, BACK_C]), days_off=None, max_span=None)
    assert child_of(packed, search_on(packed), [OUT_B, BACK_B], [OUT_C, BACK_C], [0, 1]) == [OUT_C, BACK_C]


@pytest.mark.cold
def test_an_infeasible_gene_gives_way_to_the_duty_that_covers_most_of_what_is_open():
    link = flight("BC", 1, "11:00")
    packed = pack(instance([OUT_B, BACK_B, OUT_C, BACK_C, link]), days_off=None, max_span=None)
    assert child_of(packed, search_on(packed), [OUT_B, BACK_B], [OUT_C, BACK_C], [1]) == [OUT_B, link, BACK_C]


@pytest.mark.cold
def test_without_a_feasible_duty_the_parents_gene_is_restored():
    packed = pack(instance([OUT_C, BACK_C, flight("BA", 2, "10:00")]), days_off=None, max_span=None)
    assert child_of(packed, search_on(packed), [], [OUT_C, BACK_C], [0]) == []


@pytest.mark.cold
def test_cp_mp_takes_an_infeasible_gene_with_the_chance_that_its_penalty_gives():
    """Losing the day's flight raises the penalty by 1, so half the children are corrected and half keep the gene."""
    link = flight("BC", 1, "11:00")
    packed = pack(instance([OUT_B, BACK_B, BACK_C, link]), days_off=None, max_span=None)
    search = search_on(packed)
    children = [child_of(packed, search, [OUT_B, BACK_B], [], [1], probabilistic=True) for _ in range(400)]
    assert 160 < children.count([OUT_B, link, BACK_C]) < 240
    assert children.count([OUT_B, link, BACK_C]) + children.count([OUT_B, BACK_B]) == 400


@pytest.mark.parametrize("crossover", CROSSOVERS)
def test_evolution_keeps_a_feasible_population_without_clones_and_improves_it(crossover):
    search = search_on(pack(load("regional-14"), "lei7183"), "E1", crossover)
    first = completed(search, search.start(None)).candidates[0].thesis
    last = completed(search, search.evolve(Epoch(0, 300, None), [])).candidates[0].thesis
    terms = ("penalty", "cost", "deviation")
    assert [last[term] for term in terms] < [first[term] for term in terms]
    population, problem = search.population, search.setup.problem
    assert len({tuple(population.scores[slot][list(terms)].tolist()) for slot in population.slots[:20]}) == 20
    assert search.breeding[0]["mutations"] > 0
    for slot in population.slots[:20]:
        assert evaluate_roster(problem, population.lines[slot])
        aboard = np.bincount(flatten(population.lines[slot])[10:], minlength=len(problem.need))
        assert population.scores[slot]["penalty"] == np.abs(aboard - problem.need).sum()


@pytest.mark.parametrize("rules", ["lei7183", "lei13475"])
def test_the_earlier_phase_gives_every_member_the_days_off_that_the_law_asks(rules):
    flights = [f for day in range(30) for f in round_trip(day, "07:00")]
    packed = pack(instance(flights, [member(name) for name in "abcd"], days=30), rules)
    planned = pack(with_days_off(packed, home_lines(packed)), rules, undefined_day=False)
    assert verdict_on(planned, []).legal  # with no rows, only the given days count
    assert search_on(packed).setup.available.sum(axis=0).min() >= 1
