"""Hypervolumes, contributions and paired tests, on fronts that can be worked out by hand."""

import csv

import pytest

from crewsched.cli.main import main
from crewsched.summaries import tables
from crewsched.summaries.comparisons import comparison_rows, interval
from crewsched.summaries.contributions import contribution_rows
from crewsched.summaries.hypervolumes import hypervolume, scaled_fronts
from crewsched.summaries.run_sets import RunRecord

KEYS = ["migration.topology", "population"]
ISLANDS = [
    {"number": 0, "stj": "E1", "crossover": "CA-MP", "operators": {"crossover": {"tries": 4, "gains": 1}}},
    {"number": 1, "stj": "E1", "crossover": "CA-UP", "operators": {"crossover": {"tries": 6, "gains": 3}}},
]


def record(front, topology="ring", seed=1, population=8, empty=0, instance="one"):
    """Each point is a cost and a count of denials. The islands found them in turn."""
    alternatives = [
        {"uncovered": empty, "cost": cost, "requests_denied": denied, "island": number % 2}
        for number, (cost, denied) in enumerate(front)
    ]
    summary = alternatives[0] | {"stopped_by": "time", "seed": seed, "rules": "r", "algorithm": "hybrid"}
    summary |= {"seconds": 1, "islands": ISLANDS}
    signature = {"costs.empty_seat": 10, "pay.name": None, "instance_fingerprint": ""}
    signature |= dict(zip(KEYS, (topology, population)))
    return RunRecord(f"{instance}{topology}{seed}{population}", instance, summary, signature, [], alternatives)


def volumes_of(*records):
    fronts = scaled_fronts(records)
    return [hypervolume(fronts[each.name]) * 1.1**2 for each in records]


def compared(records):
    runs = tables.run_rows(records, KEYS, {}, scaled_fronts(records))
    return list(comparison_rows(tables.by_setting(records, KEYS), KEYS, runs))


def test_a_hypervolume_is_the_dominated_part_of_the_box_of_all_the_instances_runs():
    ends = record([(100, 10), (200, 0)])
    middle = record([(150, 5)], "none")
    elsewhere = record([(0, 0), (-1, 999)], instance="other")
    assert volumes_of(ends, middle, elsewhere) == pytest.approx([0.11 + 0.11 - 0.01, 0.6**2, 0.21])


def test_an_empty_seat_counts_at_its_price():
    assert volumes_of(record([(100, 0), (90, 9)]), record([(100, 0)], "none", empty=1))[1] == pytest.approx(0.11)


def test_runs_that_differ_in_one_objective_or_in_none_have_a_hypervolume_too():
    assert [each / 1.21 for each in volumes_of(record([(1, 0)]), record([(2, 0)], "none"))] == pytest.approx(
        [1, 1 / 11]
    )
    assert volumes_of(record([(1, 0)])) == pytest.approx([1.21])


def test_an_island_adds_what_the_front_would_lose_without_its_alternatives():
    records = [record([(100, 10), (150, 5), (200, 0)])]
    rows = {row["name"]: row for row in contribution_rows([records], KEYS, scaled_fronts(records))}
    assert [rows[name]["alternatives"] for name in ("E1", "CA-MP", "CA-UP")] == [3, 2, 1]
    assert [rows[name]["hypervolume_added"] * 1.21 for name in rows] == pytest.approx([0.46, 0.1, 0.25], abs=1e-5)
    assert (rows["E1"]["crossover_tries"], rows["CA-UP"]["crossover_gains"]) == (10, 3)


def test_settings_are_compared_seed_by_seed():
    """The seeds differ far more than the settings do, so only pairing shows the difference."""
    ring = [record([(1000 * seed, 0)], seed=seed) for seed in range(1, 10)]
    none = [record([(1001 * seed, 0)], "none", seed) for seed in range(8, 0, -1)]
    score = compared(ring + none)[0]
    assert (score["key"], score["first"], score["second"], score["measure"]) == (KEYS[0], "ring", "none", "score")
    assert (score["seeds"], score["difference"], score["second_higher"]) == (8, 4.5, 8)
    assert score["p_value"] == pytest.approx(2 / 2**8, abs=1e-6)
    assert (score["difference_low"], score["difference_high"]) == pytest.approx((2.452, 6.548), abs=1e-3)


def test_only_settings_that_differ_in_one_key_are_compared_and_ties_show_nothing():
    rows = compared([record([(1, 0)]), record([(1, 0)], "none"), record([(1, 0)], "none", population=4)])
    assert [(row["key"], row["p_value"]) for row in rows if row["measure"] == "score"] == [(key, 1) for key in KEYS]
    assert interval([5]) == (None, None)


def test_summarize_writes_them_for_a_sweep(tmp_path, capsys):
    sweep = "islands.crossover=CA-UP,CP-MP", "seed=1,2", "ray.address=none", "stop.generations=2", "islands.count=1"
    assert main(["solve", "-m", "instance=regional-14", "rules=lei7183", *sweep, f"out={tmp_path}"]) == 0
    assert main(["summarize", str(tmp_path)]) == 0
    assert "of the 3 paired tests" in capsys.readouterr().out

    def rows_of(name):
        return list(csv.DictReader((tmp_path / "summary" / f"{name}.csv").read_text().splitlines()))

    assert all(0 < float(row["hypervolume"]) <= 1 for row in rows_of("runs"))
    assert all(float(row["score_low"]) <= float(row["score_high"]) for row in rows_of("settings"))
    assert {row["name"] for row in rows_of("contributions") if row["part"] == "crossover"} == {"CA-UP", "CP-MP"}
