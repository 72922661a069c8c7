"""Sweeps."""

import csv
import gc
import json
import shutil
import signal

import pyarrow.parquet
import pytest
import yaml

from crewsched.cli.main import main
from crewsched.config.reading import read_config
from crewsched.islands.driver import Driver
from crewsched.islands.island import Island
from crewsched.kernel.packing.packed import Packed
from crewsched.storage.signatures import differences, signature_of

from processes import all_end, command, contents, eventually, read_until, rest_of, summary_in

THESIS = ("instance=regional-14", "rules=lei7183", "algorithm=thesis", "algorithm.population=20", "stop.generations=40")


def sweep(capsys, out, *overrides):
    code = main(["solve", "-m", *THESIS, f"out={out}", *overrides])
    return code, *capsys.readouterr()


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.ray
def test_jobs_run_side_by_side_past_failures_and_only_once(capsys, example, tmp_path):
    out, stranded = tmp_path / "sweep", shutil.copytree(example, tmp_path / "stranded")
    with (stranded / "activities.csv").open("a") as file:
        file.write("C01,training,2008-04-11 09:00,2008-04-11 17:00\n")
    code, said, err = sweep(capsys, out, f"instance=nowhere,{stranded},{example}", "seed=1,2")
    assert code == 3 and "jobs 0, 1: nowhere: no such folder" in err and "jobs 2, 3: no legal roster exists" in err
    assert said.index("Job 5: started") < said.index("stopped by generations")
    assert sorted(folder.name for folder in out.iterdir()) == ["4", "5"]
    summary = summary_in(out / "5")
    assert summary["seed"] == yaml.safe_load((out / "5" / "config.yaml").read_text())["seed"] == 2
    assert (
        summary["instance_fingerprint"] == summary_in(out / "4")["instance_fingerprint"] and summary["versions"]["ray"]
    )

    origin = pyarrow.parquet.read_schema(out / "5" / "progress.parquet").metadata
    assert json.loads(origin[b"config"])["seed"] == 2 and json.loads(origin[b"versions"]) == summary["versions"]

    before = contents(out)
    code, said, _ = sweep(capsys, out, "seed=3,2,1")
    assert code == 0 and "2 already finished and skipped" in said and said.count("started") == 1
    assert summary_in(out / "0")["seed"] == 3 and before.items() <= contents(out).items()

    assert "1 to resume" in sweep(capsys, out, "seed=2", "stop.generations=50", "resume=true")[1]
    assert summary_in(out / "5")["islands"][0]["generations"] == 50 and len(list(out.iterdir())) == 3


@pytest.mark.ray
def test_an_interrupted_sweep_writes_its_running_jobs_and_resumes_them_when_repeated(capsys, tmp_path):
    endless = (*THESIS, "stop.generations=100000000", "seed=1,2,3", "cores=1", "out=sweep")
    with command(tmp_path, "solve", "-m", *endless) as process:
        read_until(process, "started seed=1")
        eventually((tmp_path / "sweep" / "0" / "checkpoint.parquet").exists)
        family = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        rest_of(process, 130)
    assert all_end(family) and summary_in(tmp_path / "sweep" / "0")["stopped_by"] == "interrupt"
    assert "1 to resume" in sweep(capsys, tmp_path / "sweep", "seed=1", "cores=1", "resume=true")[1]
    assert summary_in(tmp_path / "sweep" / "0")["stopped_by"] == "generations"


def test_an_experiments_runs_are_summarized_with_one_beta2(capsys, example, tmp_path):
    (example / "instance.yaml").write_text(
        (example / "instance.yaml").read_text().replace("regional-14", "'=$x_{ <b>'")
    )
    smaller = f"instance={example}", "islands.stj=E2", "islands.crossover=CP-MP", "seed=1,2"
    assert sweep(capsys, tmp_path / "sweep", "experiment=thesis", *smaller)[0] == 0
    damaged = shutil.copytree(tmp_path / "sweep" / "0", tmp_path / "sweep" / "damaged")
    (damaged / "summary.json").write_text(json.dumps(summary_in(damaged) | {"cost": "dear"}))
    assert main(["summarize", str(tmp_path / "sweep")]) == 0
    assert "damaged/summary.json: cost: must be a valid number, not 'dear'" in capsys.readouterr().out

    folder = tmp_path / "sweep" / "summary"
    runs, settings = (
        pyarrow.parquet.read_table(folder / f"{name}.parquet").to_pylist() for name in ("runs", "settings")
    )
    assert [(run["algorithm.local_search"], run["seed"]) for run in runs] == [
        (True, 1),
        (True, 2),
        (False, 1),
        (False, 2),
    ]
    assert [run["cost"] for run in runs] == [summary_in(tmp_path / "sweep" / name)["cost"] for name in "0123"]
    for setting, pair in zip(settings, (runs[:2], runs[2:]), strict=True):
        low, high = sorted(run["total_cost"] for run in pair)
        figures = [setting[f"total_cost_{name}"] for name in ("min", "mean", "max")]
        assert low < high and figures == pytest.approx([low, (low + high) / 2, high])
    assert runs[0]["instance"] == "=$x_{ <b>" and rows(folder / "runs.csv")[0]["instance"] == "'=$x_{ <b>"
    assert (
        len({row["beta2"] for name in ("constructed", "evolved") for row in rows(folder / f"thesis/{name}.csv")}) == 1
    )
    assert "<b>" not in (folder / "thesis" / "tables.md").read_text()
    assert [plot.read_bytes()[:4] for plot in folder.glob("*/*.png")] == [b"\x89PNG"] * 3


def test_a_run_from_before_a_setting_of_the_algorithm_had_its_default():
    wanted = {
        free_day: signature_of(read_config([*THESIS, f"algorithm.free_day={free_day}"]).values, {})
        for free_day in (0, 1200)
    }
    stored = {key: value for key, value in wanted[0].items() if key != "algorithm.free_day"}
    assert [differences(stored, each) for each in wanted.values()] == [[], ["algorithm.free_day"]]


@pytest.mark.parametrize("address", ["none", pytest.param("null", marks=pytest.mark.ray)])
@pytest.mark.parametrize("algorithm", ["thesis", "hybrid"])
def test_a_finished_job_is_freed_without_a_search_for_cycles(tmp_path, algorithm, address):
    """The command seldom makes that search, so a long sweep would run out of memory first."""
    settings = f"algorithm={algorithm}", "stop.generations=2", f"ray.address={address}", f"out={tmp_path}"

    def held_after(seed):
        assert main(["solve", "-m", "instance=regional-14", "rules=lei7183", *settings, f"seed={seed}"]) == 0
        return sum(type(each) in (Driver, Island, Packed) for each in gc.get_objects())

    gc.disable()
    try:
        first = held_after(1)  # libraries keep a little from their first use
        assert held_after(2) <= first
    finally:
        gc.enable()
