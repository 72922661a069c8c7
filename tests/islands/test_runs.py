"""Whole runs through the API, on one shared Ray."""

import csv
import json

import pyarrow.parquet
import pytest

import crewsched

pytestmark = pytest.mark.usefixtures("shared_ray")
REGIONAL = crewsched.load("regional-14")
SHORT_THESIS = ("algorithm=thesis", "algorithm.population=20", "stop.generations=60", "migration.generations=20")


def solve(out, *overrides):
    result = crewsched.solve(REGIONAL, rules="lei7183", out=out, overrides=overrides)
    return result, json.loads((out / "summary.json").read_text())


def test_the_files_and_the_result_say_what_the_checker_says(tmp_path):
    result, summary = solve(tmp_path, "stop.generations=20")
    assert (summary["format_version"], summary["stopped_by"], summary["uncovered"]) == (1, "generations", 0)
    assert summary["lower_bound"] == result.lower_bound <= summary["cost"] == result.objectives.cost
    assert crewsched.check(REGIONAL, result.roster, rules="lei7183").objectives == result.objectives
    assert (tmp_path / "roster.csv").read_text() == (tmp_path / "alternatives" / "A01.csv").read_text()
    for row in csv.DictReader((tmp_path / "alternatives.csv").read_text().splitlines()):
        verdict = crewsched.check(REGIONAL, tmp_path / "alternatives" / f"{row['id']}.csv", rules="lei7183")
        assert verdict.legal
        assert all(float(row[name]) == getattr(verdict.objectives, name) for name in list(row)[1:6])
    assert pyarrow.parquet.read_table(tmp_path / "progress.parquet")["generation"].to_pylist()[-1] == 20


def test_no_day_of_a_roster_is_blank(tmp_path):
    rows = solve(tmp_path, *SHORT_THESIS)[0].roster.to_pylist()
    horizon = REGIONAL.horizon
    filled = {
        (r["crew"], d) for r in rows for d in horizon.days_touched(horizon.minute(r["start"]), horizon.minute(r["end"]))
    }
    assert len(filled) == 10 * 14


def test_twelve_islands_run_on_two_cores_and_exchange_rosters(tmp_path):
    _, summary = solve(tmp_path, *SHORT_THESIS, "islands=all")
    assert len({(island["stj"], island["crossover"]) for island in summary["islands"]}) == 12
    assert {island["operators"]["migration"]["tries"] for island in summary["islands"]} == {6}
    assert sum(island["operators"]["migration"]["gains"] for island in summary["islands"]) > 0
    assert summary["thesis"]["beta1"] == 216_000


def test_without_migration_nothing_moves_and_stagnation_stops_the_run(tmp_path):
    _, summary = solve(tmp_path, "migration.topology=none", "stop.stagnation=5", "stop.generations=1000")
    assert summary["stopped_by"] == "stagnation"
    assert not any(island["operators"]["migration"]["tries"] for island in summary["islands"])


@pytest.mark.parametrize("members", [0, 2])
def test_too_few_crew_give_a_legal_roster_and_a_list_of_what_is_uncovered(example, tmp_path, members):
    (example / "crew.csv").write_text("crew,base\n" + "".join(f"C{n},POA\n" for n in range(members)))
    (example / "activities.csv").unlink()
    instance, out = crewsched.load(example), tmp_path / "out"
    result = crewsched.solve(instance, out=out, overrides=["stop.generations=3"])
    listed = list(csv.DictReader((out / "uncovered.csv").read_text().splitlines()))
    assert len(listed) == len(result.uncovered) == result.objectives.uncovered > 100
    assert all(row["reason"] and row["seat"] == "captain" for row in listed)
    assert crewsched.check(instance, out / "roster.csv").legal


def test_a_run_is_overwritten_only_on_request_and_then_wholly(tmp_path):
    solve(tmp_path, *SHORT_THESIS)
    (tmp_path / "alternatives" / "A99.csv").touch()
    (tmp_path / "notes.txt").touch()
    before = (tmp_path / "roster.csv").read_text()
    with pytest.raises(crewsched.InputError, match="already holds a run"):
        solve(tmp_path, *SHORT_THESIS, "seed=2")
    assert (tmp_path / "roster.csv").read_text() == before
    assert solve(tmp_path, *SHORT_THESIS, "seed=2", "overwrite=true")[1]["seed"] == 2
    assert (tmp_path / "notes.txt").exists() and not (tmp_path / "alternatives" / "A99.csv").exists()
