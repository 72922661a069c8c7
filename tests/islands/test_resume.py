"""Checkpoints: going on from them, and refusing those that cannot be trusted."""

import pickle
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pyarrow.parquet
import pytest

import crewsched
from crewsched.islands.checkpoint import load, store
from crewsched.storage import checkpoint_files
from crewsched.storage.folders import LocalFolder

from processes import contents, summary_in, trajectory

REGIONAL = crewsched.load("regional-14")
STORED = Path(__file__).with_name("stored")
THESIS = ("algorithm=thesis", "algorithm.population=20", "migration.generations=10", "stop.generations=15")


def solve(out, *overrides, instance=REGIONAL):
    return crewsched.solve(instance, rules="lei7183", out=out, overrides=["cores=2", *overrides])


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    solve(out := tmp_path_factory.mktemp("earlier"), *THESIS)
    return out


@pytest.fixture
def run(earlier, tmp_path):
    return shutil.copytree(earlier, tmp_path / "run")


@pytest.mark.parametrize("algorithm", [THESIS, ("stop.generations=15",)], ids=["thesis", "hybrid"])
@pytest.mark.ray
def test_a_run_extended_from_the_middle_of_an_epoch_equals_a_straight_one(tmp_path, algorithm):
    solve(tmp_path / "extended", *algorithm)
    solve(tmp_path / "extended", *algorithm, "stop.generations=32", "resume=true")
    solve(tmp_path / "straight", *algorithm, "stop.generations=32", "stop.seconds=3600", "checkpoint.seconds=0.001")
    assert trajectory(tmp_path / "extended") == trajectory(tmp_path / "straight")
    history = pyarrow.parquet.read_table(tmp_path / "extended" / "progress.parquet")
    assert history["generation"].to_pylist()[::2] == [0, 10, 20, 30, 32]
    assert history["seconds"].to_pylist() == sorted(history["seconds"].to_pylist())


def test_an_unfinished_run_gets_the_rest_of_its_time_and_keeps_its_best(run):
    checkpoint, before = load(LocalFolder(run)), summary_in(run)
    assert checkpoint.searched == 0
    checkpoint.searched, checkpoint.signature["stop.seconds"] = 3596, 3600
    store(LocalFolder(run), checkpoint)
    result = solve(run, *THESIS, "stop.generations=null", "stop.seconds=3600", "resume=true")
    assert summary_in(run)["stopped_by"] == "time" and summary_in(run)["seconds"] > before["seconds"]
    assert (result.objectives.uncovered, result.objectives.cost) <= (before["uncovered"], before["cost"])


def test_a_lucky_roster_that_a_replay_leaves_out_is_mentioned_and_not_lost(run, earlier, caplog):
    checkpoint = load(LocalFolder(run))
    shutil.copy(STORED / "v1-hybrid.parquet", run.parent / "checkpoint.parquet")
    checkpoint.best = load(LocalFolder(run.parent)).best
    store(LocalFolder(run), checkpoint)
    assert solve(run, *THESIS, "resume=true").objectives.uncovered == summary_in(earlier)["uncovered"] > 0
    assert "holds a better roster (0 empty seats, cost 97,320)" in caplog.text
    assert load(LocalFolder(run)).best[0].objectives.uncovered == 0


@pytest.mark.parametrize("stored", sorted(STORED.iterdir()), ids=lambda path: path.stem)
def test_a_checkpoint_of_an_earlier_release_is_resumed(tmp_path, stored):
    """stored/ holds one of each kind for each format version; never edit them."""
    shutil.copy(stored, tmp_path / "checkpoint.parquet")
    before = load(LocalFolder(tmp_path)).best[0].objectives
    result = solve(tmp_path, *THESIS * ("thesis" in stored.name), "stop.generations=20", "resume=true")
    assert [event["kind"] for event in summary_in(tmp_path)["events"]] == ["resumed"]
    assert result.objectives.score <= before.score and result.objectives.uncovered < 20


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_run_in_which_one_island_was_built_goes_on_from_that_roster(tmp_path, version):
    checkpoints = []
    for name in ("hybrid", "hybrid-constructing"):
        shutil.copy(STORED / f"v{version}-{name}.parquet", tmp_path / "checkpoint.parquet")
        checkpoints.append(checkpoint_files.read_checkpoint(LocalFolder(tmp_path)))
    (_, built), (head, mixed) = checkpoints
    mixed = {key: array for key, array in mixed.items() if not key.startswith("0/")}
    mixed |= {key: array for key, array in built.items() if key.startswith("0/")}
    mixed |= {key.replace("inbox.0", "inbox.1"): array for key, array in mixed.items() if key.startswith("inbox.0")}
    checkpoint_files.write_checkpoint(LocalFolder(tmp_path), head | {"islands": 2}, mixed)
    assert solve(tmp_path, "stop.generations=20", "resume=true").objectives.cost == 97_320
    progress = pyarrow.parquet.read_table(tmp_path / "progress.parquet").to_pylist()
    first_rosters = [row for row in progress if row["epoch"] == 0]
    assert len(first_rosters) == 2 and first_rosters[0]["cost"] == first_rosters[1]["cost"]


def test_a_checkpoint_that_is_older_than_a_rule_goes_on_without_it_and_says_so(tmp_path, caplog):
    newer = ["local_clocks", "debrief_international", "transfer_rest"]
    older = ["stop.generations=1", "rules.local_clocks=false", "rules.debrief_international=null"]
    crewsched.solve(REGIONAL, out=tmp_path, overrides=older)
    checkpoint = load(LocalFolder(tmp_path))
    for name in newer:
        del checkpoint.signature[f"rules.{name}"]
    store(LocalFolder(tmp_path), checkpoint)
    # That release read no such column.
    marked = replace(REGIONAL, flights=tuple(replace(each, international=True) for each in REGIONAL.flights))
    for generations in (2, 3):
        caplog.clear()
        crewsched.solve(marked, out=tmp_path, overrides=[f"stop.generations={generations}", "resume=true"])
        assert "goes on without them: debrief_international, local_clocks." in caplog.text
        assert "local_clocks: " not in (tmp_path / "config.yaml").read_text()
    assert [event["kind"] for event in summary_in(tmp_path)["events"]] == ["resumed"] * 2


def test_a_run_that_was_priced_with_no_holidays_goes_on_with_none(tmp_path, caplog):
    quick = ["pay=cct", "stop.generations=1", "islands=1"]
    first = solve(tmp_path, *quick, instance=replace(REGIONAL, holidays=frozenset(), base_holidays={}))
    assert solve(tmp_path, *quick, "resume=true").objectives.cost == first.objectives.cost
    assert "began with no holidays" in caplog.text and not crewsched.load(tmp_path / "instance").holidays


def test_a_checkpoint_that_is_older_than_an_objective_is_measured_in_it_again(run):
    head, arrays = checkpoint_files.read_checkpoint(LocalFolder(run))
    balance = head["best"][0]["objectives"]["balance"]
    for each in head["archive"] + head["best"]:
        del each["objectives"]["balance"]
    del arrays["history.balance"]
    checkpoint_files.write_checkpoint(LocalFolder(run), head, arrays)
    assert load(LocalFolder(run)).best[0].objectives.balance == 0 < balance
    solve(run, *THESIS, "resume=true")
    assert load(LocalFolder(run)).best[0].objectives.balance == balance
    assert pyarrow.parquet.read_table(run / "progress.parquet")["crew_used"].to_pylist()[0] == 10


def flip_a_bit(path):
    table = pyarrow.parquet.read_table(path)
    data = table["data"].to_pylist()
    data[0] = bytes([data[0][0] ^ 1]) + data[0][1:]
    pyarrow.parquet.write_table(table.set_column(2, table.field(2), pyarrow.array(data, table.field(2).type)), path)


def change_the_head(path):
    table = pyarrow.parquet.read_table(path)
    metadata = {key: value.replace(b'"epoch"', b'"epock"') for key, value in table.schema.metadata.items()}
    pyarrow.parquet.write_table(table.replace_schema_metadata(metadata), path)


def from_a_later_release(path):
    checkpoint_files.write_checkpoint(LocalFolder(path.parent), {"format_version": 99}, {})


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-100]), "truncated, damaged, or not a checkpoint"),
        (lambda path: path.write_bytes(b""), "truncated, damaged"),
        (flip_a_bit, "truncated, damaged"),
        (change_the_head, "truncated, damaged"),
        (lambda path: path.write_bytes(pickle.dumps(Trap(path.with_name("sprung")))), "not a checkpoint"),
        (lambda path: shutil.copy(path.with_name("progress.parquet"), path), "not a crewsched checkpoint"),
        (from_a_later_release, "format_version 99, and this crewsched reads up to"),
        (Path.unlink, "no checkpoint to resume from"),
    ],
)
def test_a_bad_checkpoint_is_named_and_harms_nothing(run, damage, message):
    damage(run / "checkpoint.parquet")
    before = contents(run)
    with pytest.raises(crewsched.InputError, match=message):
        solve(run, *THESIS, "resume=true")
    assert contents(run) == before


@pytest.mark.parametrize(
    ("change", "instance", "message"),
    [
        ("seed=2", "regional-14", "a run with seed=1, not 2"),
        ("rules.max_landings=3", "regional-14", "rules.max_landings="),
        ("islands=3", "regional-14", "2 islands, not 3"),
        ("seed=1", "regional-28", "another instance"),
    ],
)
def test_another_runs_checkpoint_is_refused_with_the_difference(run, change, instance, message):
    before = contents(run)
    with pytest.raises(crewsched.InputError, match=message):
        solve(run, *THESIS, "resume=true", change, instance=crewsched.load(instance))
    assert contents(run) == before


def test_a_run_can_be_resumed_on_its_own_copy_of_the_instance_and_in_place_of_half_written_files(run, earlier):
    (run / "summary.json").unlink()
    (run / ".writing-abc").mkdir()
    solve(run, *THESIS, "resume=true", instance=crewsched.load(run / "instance"))
    assert trajectory(run) == trajectory(earlier) and not (run / ".writing-abc").exists()


@pytest.mark.ray
def test_an_interrupt_before_the_first_roster_overwrites_no_roster(run, monkeypatch):
    monkeypatch.setattr("crewsched.islands.actor_pool.code_id", lambda: signal.raise_signal(signal.SIGINT))
    before = contents(run)
    with pytest.raises(KeyboardInterrupt):
        solve(run, *THESIS, "seed=2", "overwrite=true")
    after = contents(run)
    assert after.pop(Path("unfinished-overwrite/checkpoint.parquet")) and after == before


@pytest.mark.ray
def test_islands_that_can_never_start_end_the_run_with_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr("crewsched.islands.actor_pool.code_id", lambda: "another")
    monkeypatch.setattr("crewsched.islands.actor_pool.MOST_LOSSES", 2)
    with pytest.raises(crewsched.RunFailedError, match="its crewsched or numba is not the same as the driver's"):
        solve(tmp_path / "out", *THESIS, "islands=1")
    assert not (tmp_path / "out").exists()


ON_A_SMALL_DISK = """
mount -t tmpfs -o size=1m small disk && cp -r run/. disk
cat /dev/zero >disk/filler 2>/dev/null
"$@" && exit; echo "exit $?"
truncate -s -8K disk/filler
"$@" && exit; echo "exit $?"
rm disk/filler && cp -r disk after
"""


@pytest.mark.ray
def test_a_full_disk_is_named_before_or_after_the_search_and_harms_nothing(run, tmp_path):
    alone = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*alone, "mount", "-t", "tmpfs", "x", tmp_path]).returncode:
        pytest.skip("this system lets no user mount a small disk")
    (tmp_path / "disk").mkdir()
    extend = [sys.executable, "-m", "crewsched", "solve", *THESIS, "stop.generations=99", "resume=true", "out=disk"]
    ended = subprocess.run(
        [*alone, "sh", "-c", ON_A_SMALL_DISK, "sh", *extend], cwd=tmp_path, capture_output=True, text=True
    )
    full, nearly_full, _ = ended.stdout.split("exit 2")
    assert "Searching" not in full and nearly_full.count("no checkpoint was written") == 1
    before, after = ended.stderr.splitlines()
    (rescued,) = tmp_path.glob("disk-rescued-*")
    assert before == "crewsched: disk: cannot write there: No space left on device"
    assert after == f"{before}. The new run is in {rescued} instead" and (rescued / "roster.csv").exists()
    assert contents(tmp_path / "after") == contents(run)
