"""The figures and tables that Gomes (2009) works out."""

import numpy as np
import pytest

from crewsched.kernel.data.layout import Lines, Problem
from crewsched.kernel.data.records import Bytes, Floats, Longs, Records
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.jit import entry
from crewsched.model.instance import Activity
from crewsched.search.genetics import spin_roulette
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.interface import IslandSpec, completed
from crewsched.search.thesis import fitness, variation
from crewsched.search.thesis.search import ThesisSearch, prepare
from crewsched.search.thesis.state import Score, Workspace

from builders import at, config, flight, flights_in, instance, lines_of, member, pack, round_trip, rules_for

NO_QUOTAS = {"days_off": None, "max_span": None}
FIGURE_4_3 = [
    [-1, 19, 22, 40, 47, 0, -1],
    [5, 13, -1, 33, 0, -1, 62],
    [1, -1, 21, 0, -1, 50, 61],
    [-1, 0, 0, 31, 44, 51, -1],
]


def scores_of(**columns):
    scores = np.zeros(len(next(iter(columns.values()))), Score.dtype)
    for name, values in columns.items():
        scores[name] = values
    return scores


def thesis_search(packed, stj="E3"):
    algorithm = config("algorithm=thesis", "algorithm.population=2").settings().algorithm
    return ThesisSearch(
        prepare(packed, home_lines(packed), algorithm, None), algorithm, IslandSpec(0, 1, stj, "CA-MP", 1), 1
    )


def days_off(days):
    return tuple(Activity(at(day), at(day + 1), "off") for day in days)


def test_an_idle_duty_costs_1400_and_beta1_follows():
    rules, costs = rules_for(config("rules=lei7183"), "turboprop"), config().costs(instance([]))
    assert fitness.idle_duty_cost(rules, costs) == 1400
    assert fitness.beta1(rules, [costs] * 10, 14) == 216_000
    assert fitness.beta1(rules, [costs] * 10, 28) == 412_000


@pytest.mark.parametrize(
    ("beta2", "cost", "deviation", "total"),
    [
        (0.001944, 100_230, 86.81, 281.67),  # table 5.6
        (0.001944, 72_230, 68.51, 208.93),
        (0.001944, 70_585, 8.29, 145.52),  # table 5.7
        (0.001604, 180_460, 179.29, 468.77),  # table 5.8
        (0.001604, 122_540, 26.46, 223.03),  # table 5.9
    ],
)
def test_total_cost_in_the_tables(beta2, cost, deviation, total):
    # The first individual sets beta2, as the most uneven of all the thesis's runs did.
    scores = scores_of(cost=[10**6, cost], deviation=[beta2 * 10**6, deviation])
    assert fitness.weigh(scores, np.arange(2), 2, 216_000.0) == pytest.approx(beta2)
    assert scores["total"][1] == pytest.approx(total, abs=0.05)


def test_beta2_is_halfway_when_every_individual_has_a_penalty():
    scores = scores_of(penalty=[1, 3], cost=[1000, 500], deviation=[10, 20])
    assert fitness.weigh(scores, np.arange(2), 2, 2000.0) == pytest.approx((2 + 0.04) / 2)
    assert scores["total"].tolist() == pytest.approx([2000 + 1020 + 10, 6000 + 510 + 20])


@entry
def spin(wheel: Floats, share: float) -> int:
    return spin_roulette(wheel, len(wheel), share)


@entry
def fill_wheel(scores: Records[Score], slots: Longs, wheel: Floats) -> None:
    fitness.fill_wheel(scores, slots, len(scores), wheel)


def wheel_of(scores):
    fill_wheel(scores, np.arange(len(scores)), wheel := np.zeros(len(scores)))
    return wheel


def test_fitness_in_table_5_6():
    wheel = wheel_of(scores_of(total=[281.67, 254.58, 208.93]))
    assert np.diff(wheel, prepend=0).round(2).tolist() == [0, 0.10, 0.26]


def test_the_roulette_of_figure_4_8():
    wheel = np.cumsum([0.45, 0.30, 0.52, 0.10, 0.92, 0.71])
    picks = np.bincount([spin(wheel, share) for share in (np.arange(3000) + 0.5) / 3000])
    assert np.round(picks / 30).tolist() == [15, 10, 17, 3, 31, 24]


def test_the_roulette_is_even_among_equals():
    wheel = wheel_of(scores_of(total=[7.0] * 4))
    assert [spin(wheel, share) for share in (0.1, 0.3, 0.6, 0.999)] == [0, 1, 2, 3]


def test_the_replacement_of_figure_4_16():
    fitnesses = np.array([0.92, 0.71, 0.52, 0.45, 0, 0.89, 0.63, 0.50, 0.32, 0.17])
    slots = np.arange(10)
    assert fitness.replace_worst(scores_of(total=1 - fitnesses, cost=1 - fitnesses), slots, 5, 10) == 2
    assert fitnesses[slots[:5]].tolist() == [0.92, 0.71, 0.52, 0.63, 0.89]


def test_a_clone_replaces_nobody():
    slots = np.arange(6)
    assert fitness.replace_worst(scores_of(total=[1, 8, 9, 1, 2, 2], cost=[1, 8, 9, 1, 2, 2]), slots, 3, 6) == 1
    assert sorted(slots[:3]) in ([0, 1, 4], [0, 1, 5])


@pytest.mark.parametrize("stj", ["E1", "E2", "E3"])
def test_the_infeasible_empty_gene_of_figure_4_6_is_corrected(stj):
    """The daily partition's only duty on day 4 does not end at the base; the correction finds the part that does."""
    flights = [flight("AB", 1, "08:00"), flight("BC", 2, "08:00"), flight("CA", 3, "07:00"), flight("AB", 3, "09:00")]
    packed = pack(instance(flights, [member(activities=days_off([0, 4]))], days=5), "lei7183", **NO_QUOTAS)
    search = thesis_search(packed, stj)
    report = completed(search, search.start(None))
    assert flights_in(packed, search.population.lines[0, 0]) == flights[:3]
    assert report.operators["construction"].tries == 2


def test_an_individual_that_cannot_be_corrected_is_discarded_a_bounded_number_of_times():
    packed = pack(
        instance([flight("AB", 1, "08:00")], [member(activities=days_off([4]))], days=5), "lei7183", **NO_QUOTAS
    )
    search = thesis_search(packed)
    report = completed(search, search.start(None))
    assert (report.operators["construction"].tries, report.candidates[0].objectives.uncovered) == (502, 1)


@entry
def swap(
    problem: Problem,
    workspace: Workspace,
    lines: Lines,
    surplus: Bytes,
    scores: Records[Score],
    day: int,
    who: int,
    other: int,
) -> bool:
    variation.set_swap(problem, workspace, lines, day, who, other)
    return variation.swap_if_feasible(problem, workspace, lines, surplus, scores[0])


@pytest.mark.cold
@pytest.mark.parametrize(
    ("day", "who", "other", "rows_after"),
    [
        (2, 2, 3, {2: [1, -1, 0, 0, -1, 50, 61], 3: [-1, 0, 21, 31, 44, 51, -1]}),  # figure 4.14
        (3, 0, 3, {0: [-1, 19, 22, 31, 47, 0, -1], 3: [-1, 0, 0, 40, 44, 51, -1]}),  # figure 4.15
    ],
)
def test_the_local_search_moves(day, who, other, rows_after):
    duties = {n: round_trip(d, f"7:{n}", number=str(n)) for row in FIGURE_4_3 for d, n in enumerate(row) if n > 0}
    crew = [
        member(f"k{k}", activities=days_off(d for d, n in enumerate(row) if n < 0)) for k, row in enumerate(FIGURE_4_3)
    ]
    packed = pack(instance([f for duty in duties.values() for f in duty], crew), "lei7183", **NO_QUOTAS)
    search = thesis_search(packed)
    lines = lines_of(packed, *([f for n in row if n > 0 for f in duties[n]] for row in FIGURE_4_3))
    assert evaluate_roster(packed.problem, lines)
    assert swap(
        search.setup.problem,
        search.workspace,
        lines,
        search.population.surplus[0],
        search.population.scores,
        day,
        who,
        other,
    )
    for k, line in enumerate(lines):
        genes = np.where(search.setup.available[k], 0, -1)
        for each in flights_in(packed, line):
            genes[each.departure // 1440] = int(each.number)
        assert genes.tolist() == rows_after.get(k, FIGURE_4_3[k])
