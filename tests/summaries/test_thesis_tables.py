"""Section 5.4's arithmetic, on the thesis's own solutions."""

import pytest

from crewsched.summaries.run_sets import RunRecord
from crewsched.summaries.thesis import studies_of
from crewsched.summaries.thesis_page import study_section

# From tables 5.6 and 5.7: penalty, cost, deviation and crew.
BUILT = {"E1": (0, 100_230, 86.81, 10), "E2": (0, 86_230, 86.94, 9), "E3": (0, 72_230, 68.51, 8)}
EVOLVED = {"E1": (0, 98_600, 20.20, 10), "E2": (0, 70_585, 8.29, 8), "E3": (0, 70_520, 23.85, 8)}
WORST_START = (0, 100_000, 194.4, 10)  # invented, to give the beta2 that the thesis prints


def record(stj, curve, seed=1, local_search=True):
    names = ("thesis_penalty", "thesis_cost", "thesis_deviation", "thesis_crew")
    progress = [
        {"island": 0, "generation": 10_000 * epoch, "seconds": epoch} | dict(zip(names, terms))
        for epoch, terms in enumerate(curve)
    ]
    summary = {"stopped_by": "generations", "seed": seed, "rules": "lei7183", "algorithm": "thesis"}
    summary |= {"thesis": {"beta1": 216_000}, "islands": [{"number": 0, "stj": stj, "crossover": "CP-MP"}]}
    return RunRecord(f"{stj}{seed}{local_search}", "MA1", summary, {"algorithm.local_search": local_search}, progress)


@pytest.fixture(scope="module")
def study():
    records = [record(stj, [BUILT[stj], EVOLVED[stj], EVOLVED[stj]]) for stj in BUILT]
    records += [record("E1", [WORST_START, BUILT["E1"]], seed=2)]
    records += [record("E2", [BUILT["E2"], (0, 80_000, 9.72, 9)], local_search=False)]
    [only] = studies_of(records, ["islands.stj", "algorithm.local_search"])
    return only


def test_the_tables_give_the_thesis_figures(study):
    assert study.beta2 == pytest.approx(0.001944)
    built, evolved = study.constructed(), study.evolved(True)
    assert [row["total_cost_min"] for row in built] == pytest.approx([281.67, 254.58, 208.93], abs=0.02)
    assert [row["above_best"] for row in built] == pytest.approx([0.3481, 0.2185, 0], abs=1e-4)
    assert [row["fitness"] for row in built] == pytest.approx([0, 0.10, 0.26], abs=0.005)
    assert [row["total_cost_min"] for row in evolved] == pytest.approx([211.89, 145.52, 160.95], abs=0.02)
    assert [row["generation"] for row in evolved] == [10_000] * 3
    assert [row["runs"] for row in built] == [2, 1, 1]
    assert built[0]["variation"] == pytest.approx(388.8 / ((388.8 + 281.66) / 2) - 1, abs=1e-4)


def test_the_claims_are_worked_out_as_in_the_thesis(study):
    page = study_section(study, "MA1", None)
    assert "| 30.4% less." in page and "| 11.9%. Over 1 pairs" in page  # 145.52 against 208.93, and against 165.24
    assert "E2 145.51, E3 160.94, E1 246.77" in page
