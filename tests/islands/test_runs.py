"""Whole runs through the API."""

import csv
import json

import pyarrow.parquet
import pytest

import crewsched
from crewsched.results.observer import Observer
from crewsched.storage.folders import LocalFolder
from crewsched.summaries.run_sets import collect

from builders import flight, instance, round_trip
from processes import summary_in, trajectory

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


@pytest.mark.ray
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
    assert len(list(tmp_path.glob("kept-*/alternatives/A99.csv"))) == 1


@pytest.mark.ray
def test_threads_give_the_same_rosters_as_actors(tmp_path):
    for address in ("none", "local"):
        solve(tmp_path / address, "islands=2", "stop.generations=12", f"ray.address={address}")
    assert trajectory(tmp_path / "none") == trajectory(tmp_path / "local")
    assert [summary_in(tmp_path / name)["islands"][0]["node"] == "local" for name in ("none", "local")] == [True, False]


def test_a_callback_hears_of_each_stage_and_report():
    heard = []
    result = crewsched.solve(REGIONAL, rules="lei7183", overrides=[*SHORT_THESIS, "islands=1"], progress=heard.append)
    assert heard[0] == crewsched.Progress("Enumerating duties", heard[0].seconds, 0, 0, None)
    assert sorted({(each.generation, round(3 * each.fraction)) for each in heard}) == [
        (0, 0),
        (20, 1),
        (40, 2),
        (60, 3),
    ]
    assert heard[-1].stage == "Checking and writing" and heard[-1].best == result.objectives


def test_what_a_callback_raises_ends_the_run_and_frees_its_folder(tmp_path):
    def enough(progress):
        if progress.generation:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        crewsched.solve(REGIONAL, rules="lei7183", out=tmp_path, overrides=SHORT_THESIS, progress=enough)
    assert solve(tmp_path, *SHORT_THESIS, "resume=true")[1]["stopped_by"] == "generations"


def test_the_price_of_an_empty_seat_reaches_the_score_the_bound_and_the_page(tmp_path):
    made = instance([*round_trip(0), flight("CD", 1, "10:00")])
    result = crewsched.solve(
        made, out=tmp_path, overrides=["costs.empty_seat=25000", "islands=1", "stop.generations=60"]
    )
    assert result.objectives.score == 27_900 == pytest.approx(result.lower_bound, abs=5)
    assert summary_in(tmp_path)["gap"] < 0.001 and '"emptySeatPrice":25000' in (tmp_path / "report.html").read_text()
    [record] = collect(LocalFolder(tmp_path), Observer())
    assert record.score_of(record.summary) == 27_900
