"""What a user changed or added in a run's folder outlives the next run there, and so does a run that is overwritten."""

import shutil
import signal
from pathlib import Path

import pytest

from crewsched.cli.main import main
from crewsched.runs import single_run
from crewsched.storage.folders import LocalFolder
from crewsched.storage.run_files import edited_files

from processes import contents, summary_in

QUICK = ("algorithm=thesis", "algorithm.population=4", "stop.generations=2", "islands=1")
ADDED = ("alternatives/my-edit.csv", "instance/my-notes.md", "notes.txt")


class Killed(BaseException):
    pass


def solve(out, *more):
    return main(["solve", *QUICK, f"out={out}", *more])


def kill(*_):
    raise Killed


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    out = tmp_path_factory.mktemp("earlier")
    assert solve(out) == 0
    return out


@pytest.fixture
def run(earlier, tmp_path):
    return shutil.copytree(earlier, tmp_path / "sweep" / "0")


def kept_in(run):
    return {str(name): data for folder in run.glob("kept-*") for name, data in contents(folder).items()}


def test_a_resume_leaves_added_files_where_they_are(run):
    for name in ADDED:
        (run / name).write_text("mine")
    assert main(["report", f"run={run}", "language=pt"]) == 0
    assert solve(run, "resume=true", "stop.generations=3") == 0
    assert [(run / name).read_text() for name in ADDED] == ["mine"] * 3 and not kept_in(run)


@pytest.mark.parametrize("name", ["roster.csv", "alternatives/A01.csv", "instance/crew.csv"])
def test_a_changed_file_stops_a_resume_and_is_kept_by_an_overwrite(run, capsys, name):
    (run / name).write_text("mine")
    before = contents(run)
    assert solve(run, "resume=true") == 2 and f"{name} has been changed" in capsys.readouterr().err
    assert main(["solve", "-m", *QUICK, "stop.generations=3", "resume=true", f"out={run.parent}"]) == 2
    assert contents(run) == before
    assert solve(run, "overwrite=true", "resume=true", "seed=2") == 0 and "kept-" in capsys.readouterr().out
    assert kept_in(run) == {name: b"mine"} and not edited_files(LocalFolder(run))


def test_a_change_during_the_search_and_a_table_added_to_the_copy_are_kept(run, monkeypatch):
    (run / "instance" / "history.csv").write_text("mine")
    page_of = single_run.page_of
    monkeypatch.setattr(
        single_run, "page_of", lambda *given: (run / "roster.csv").write_text("late") and page_of(*given)
    )
    assert solve(run, "resume=true") == 0
    assert kept_in(run) == {"instance/history.csv": b"mine", "roster.csv": b"late"}


def test_a_run_with_no_record_resumes_and_keeps_all_that_is_replaced(run):
    (run / ".written.json").unlink()
    (run / "roster.csv").write_text("mine")
    before = contents(run)
    assert solve(run, "resume=true", "stop.generations=3") == 0
    now = {str(name): data for name, data in contents(run).items()} | kept_in(run)
    assert [str(name) for name, data in before.items() if now[str(name)] != data] == ["checkpoint.parquet"]
    assert LocalFolder(run.parent).holding("summary.json") == ["0"]


def test_an_edit_of_the_runs_roster_is_not_passed_over_by_an_export(run, tmp_path, capsys):
    lines = (run / "roster.csv").read_text().splitlines(keepends=True)
    (run / "roster.csv").write_text("".join(lines[:-1]))
    assert main(["export", f"run={run}", f"out={tmp_path / 'e'}"]) == 2 and "roster=FILE" in capsys.readouterr().err
    assert main(["export", f"run={run}", "alternative=A01", f"out={tmp_path / 'e'}"]) == 0


@pytest.mark.parametrize("flags", [(), ("-m",)], ids=["run", "sweep"])
def test_a_killed_overwrite_leaves_the_earlier_run_whole_and_is_resumed(run, monkeypatch, flags):
    before = contents(run)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(single_run, "page_of", kill)
        solve(run, "overwrite=true", "seed=2")
    after = contents(run)
    assert after.pop(Path("unfinished-overwrite/checkpoint.parquet")) and after == before
    assert solve(run.parent if flags else run, *flags, "resume=true", "seed=2") == 0
    assert summary_in(run)["seed"] == 2 and [each["kind"] for each in summary_in(run)["events"]] == ["resumed"]
    assert contents(run).keys() == before.keys()
    assert solve(run, "resume=true", "seed=2") == 0


def test_an_interrupted_overwrite_writes_its_rosters_beside_the_earlier_run(run, monkeypatch, capsys):
    before = contents(run)
    with monkeypatch.context() as patch:
        patch.setattr(
            "crewsched.cli.display.ProgressDisplay.progress",
            lambda _, generation, best: generation and signal.raise_signal(signal.SIGTERM),
        )
        assert solve(run, "overwrite=true", "seed=2", "stop.generations=100000", "migration.generations=1") == 130
    assert contents(run).items() >= before.items() and summary_in(run / "unfinished-overwrite")["seed"] == 2
    assert f"Written to {run / 'unfinished-overwrite'}" in capsys.readouterr().out
    assert solve(run, "resume=true", "seed=2", "migration.generations=1") == 0
    assert summary_in(run)["seed"] == 2 and contents(run).keys() == before.keys()


@pytest.mark.parametrize("moves", [0, 1, 9, 18])
def test_a_kill_while_the_files_are_moved_in_is_made_good_by_the_next_command(run, monkeypatch, moves):
    (run / "roster.csv").write_text("mine")
    move = LocalFolder.move
    left = iter(range(moves))
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(LocalFolder, "move", lambda *given: kill() if next(left, None) is None else move(*given))
        solve(run, "overwrite=true", "seed=2")
    assert main(["report", f"run={run}", f"out={run.parent}"]) == 0
    assert solve(run, "resume=true", "seed=2") == 0
    assert summary_in(run)["seed"] == 2 and kept_in(run) == {"roster.csv": b"mine"}
    assert not edited_files(LocalFolder(run))
