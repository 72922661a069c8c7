"""What differs on Windows, played here: files that another program holds open, rights, and cmd.exe's quotes."""

import shlex
import stat
from pathlib import Path

import pytest

from crewsched.cli.main import main
from crewsched.model.errors import InputError
from crewsched.runs import final_report
from crewsched.tables.writing import staged

from processes import contents, summary_in

QUICK = ("solve", "algorithm=thesis", "algorithm.population=4", "stop.generations=2", "out=run", "overwrite=true")


@pytest.fixture
def in_excel(tmp_path, monkeypatch):
    """A set of files. None of them can be moved or replaced, nor can a folder that holds one."""
    held = set()
    replace = Path.replace

    def as_on_windows(source, target):
        if any(Path(path) in (file, *file.parents) for file in held for path in (source, target)):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Path, "replace", as_on_windows)
    return held


def results_in(folder):
    return {name: data for name, data in contents(Path(folder)).items() if name.stem != "checkpoint"}


@pytest.mark.parametrize("name", ["roster.csv", "alternatives/A01.csv"])
def test_an_open_file_is_named_before_the_search(in_excel, capsys, name):
    assert main(QUICK) == 0
    before = contents(Path("run"))
    capsys.readouterr()
    in_excel.add(Path("run", name))
    assert main([*QUICK, "seed=2"]) == 2
    said, err = capsys.readouterr()
    assert f"run/{name}: cannot replace it" in err and "Excel" in err and "Enumerating" not in said
    assert contents(Path("run")) == before


@pytest.mark.parametrize("name", ["roster.csv", "summary.json", "instance/crew.csv"])
def test_one_that_is_opened_during_the_search_loses_neither_run(in_excel, capsys, monkeypatch, name):
    assert main(QUICK) == 0
    before = results_in("run")
    conclude = final_report.conclude
    monkeypatch.setattr(final_report, "conclude", lambda *given: in_excel.add(Path("run", name)) or conclude(*given))
    assert main([*QUICK, "seed=2"]) == 2
    [rescued] = Path.cwd().glob("run-rescued-*")
    assert f"The new run is in {rescued}" in capsys.readouterr().err
    assert (
        results_in("run") == before and summary_in(rescued)["seed"] == 2 and results_in(rescued).keys() >= before.keys()
    )


def test_an_export_over_an_open_workbook_changes_nothing(in_excel, capsys):
    assert main(QUICK) == main(["export", "run", "out=published"]) == 0
    before = contents(Path("published"))
    in_excel.add(Path("published/roster.xlsx"))
    assert main(["export", "run", "out=published", "language=pt"]) == 2
    assert "roster.xlsx: cannot replace it" in capsys.readouterr().err and contents(Path("published")) == before


def test_files_are_written_in_a_folder_with_the_usual_rights(tmp_path):
    (tmp_path / "usual").mkdir()
    with staged(tmp_path / "out") as staging:
        assert stat.S_IMODE(staging.stat().st_mode) == stat.S_IMODE((tmp_path / "usual").stat().st_mode)


def test_a_folder_is_never_replaced_by_a_file(tmp_path):
    (tmp_path / "b" / "mine").mkdir(parents=True)
    (tmp_path / "a").write_text("old")
    with pytest.raises(InputError, match="a folder has its name"), staged(tmp_path) as staging:
        for name in "ab":
            (staging / name).write_text("new")
    assert (tmp_path / "a").read_text() == "old" and (tmp_path / "b" / "mine").is_dir()


@pytest.mark.parametrize(("name", "quote"), [("a.xlsx", ""), ("escala de março.xlsx", '"'), ("$HOME.xlsx", "'")])
def test_the_suggested_command_has_quotes_that_the_shell_knows(tmp_path, monkeypatch, capsys, name, quote):
    monkeypatch.chdir(tmp_path)
    assert main(["template", f"out={name}"]) == 0
    suggested = capsys.readouterr().out.partition("try crewsched solve ")[2].strip()
    assert suggested == f"{quote}instance={name}{quote}" and main(["inspect", *shlex.split(suggested)]) == 0
    assert main(["inspect", f"'instance={name}'"]) == 0, "as cmd.exe passes on single quotes"
