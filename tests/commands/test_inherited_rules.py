"""Which rules and pay a command takes when it names none."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

import crewsched
from crewsched.cli.main import main
from crewsched.config.pay_sets import as_choice, figures_of, pay_from
from crewsched.config.reading import read_config
from crewsched.instances.writing import write_instance

from builders import instance, member, round_trip
from processes import summary_in

QUICK = ("stop.generations=1", "islands=1", "alternatives=1")
FLIGHTS = [each for day in (1, 3) for each in round_trip(day)]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rules")
    write_instance(folder / "in", instance(FLIGHTS, [member(), member("bia")], rules="lei7183", starts_rested=True))
    (folder / "ours.yaml").write_text("defaults: [rbac117b]\nmax_landings: 4\n")
    own = f"rules={folder / 'ours.yaml'}", "pay=cct", "pay.hotel=999", "ray.address=none"
    assert main(["solve", f"instance={folder / 'in'}", *own, *QUICK, f"out={folder / 'run'}"]) == 0
    assert main(["export", f"run={folder / 'run'}", f"out={folder / 'export'}"]) == 0
    (folder / "ours.yaml").unlink()
    for name in ("run/roster.csv", "export/roster.xlsx", "export/roster.parquet"):
        shutil.copy(folder / name, folder / f"copy{Path(name).suffix}")
    return folder


@pytest.fixture(autouse=True)
def folder(solved, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(solved, tmp_path / "here"))


def as_an_earlier_release_stored_it(*lacking, **changes):
    values = yaml.safe_load(Path("run/config.yaml").read_text())
    values["rules"] = {name: each for name, each in values["rules"].items() if name not in lacking} | changes
    Path("run/config.yaml").write_text(yaml.safe_dump(values))
    Path("run/.written.json").unlink()
    for path in Path("run").glob("**/*.csv"):
        if "solved_under" in path.read_text():
            path.write_text("".join(",".join(line.split(",")[:8]) + "\n" for line in path.read_text().splitlines()))


@pytest.mark.parametrize(
    "roster",
    ["run/roster.csv", "run/alternatives/A01.csv", "export/roster.xlsx", "copy.csv", "copy.xlsx", "copy.parquet"],
)
def test_a_roster_is_checked_under_its_own_rules_wherever_it_lies(roster, capsys):
    assert main(["check", "instance=in", f"roster={roster}"]) == 0
    said = capsys.readouterr().out
    assert "Legal under ours." in said and "though the instance names lei7183" in said
    verdict = crewsched.check(crewsched.load("in"), roster)
    assert verdict.rules == "ours" and (verdict.fixed_pay is None) == roster.startswith("copy")


@pytest.mark.parametrize("initial", ["copy.csv", "export/roster.xlsx", "run/roster.csv"])
def test_a_replan_keeps_every_figure_and_takes_overrides_on_top(initial):
    first = yaml.safe_load(Path("run/config.yaml").read_text())
    if initial.startswith("run"):
        as_an_earlier_release_stored_it()
    assert main(["solve", "instance=in", f"initial={initial}", "rules.days_off=9", *QUICK, "out=${rules.name}"]) == 0
    second = yaml.safe_load(Path("ours/config.yaml").read_text())
    made = crewsched.load("ours/instance")
    wanted = read_config(["rules=rbac117b", "rules.max_landings=4", "rules.days_off=9", "rules.name=ours"])
    assert read_config([]).rules(made) == wanted.rules(made)
    assert second["pay"] == (None if initial == "copy.csv" else first["pay"])


@pytest.mark.parametrize(
    "command",
    [
        ["export", "instance=in", "roster=copy.csv"],
        ["report", "instance=in", "roster=copy.csv"],
        ["report", "run=run"],
        ["diff", "instance=in", "before=copy.csv", "after=copy.xlsx"],
        ["suggest", "instance=in", "roster=copy.csv", "flight=AB1@10:00"],
        ["solve", "-m", "instance=in", "initial=copy.csv", *QUICK],
        ["bound", "instance=run/instance", "stop.seconds=1"],
    ],
    ids=lambda command: command[0],
)
def test_every_command_takes_them_and_names_the_set(command, capsys):
    assert main(command) == 0
    said = capsys.readouterr().out
    assert "under ours." in said or "Rules: ours" in said


def test_the_command_line_comes_first_and_is_warned(capsys):
    assert main(["check", "instance=in", "roster=copy.csv", "rules=rbac117b"]) == 0
    said = capsys.readouterr().out
    assert "copy.csv was solved under ours" in said and "Legal under rbac117b." in said
    assert main(["export", "run=run", "rules.max_landings=1"]) == 1


def test_the_instance_comes_before_the_default_and_a_table_keeps_its_rules():
    made = crewsched.load("in")
    assert crewsched.solve(made, overrides=QUICK).rules == "lei7183"
    assert crewsched.check(replace(made, rules=None), []).rules == "lei13475"
    result = crewsched.solve(made, rules="gerad", overrides=QUICK)
    assert crewsched.check(made, result.roster).rules == "gerad"


@pytest.mark.parametrize(
    ("text", "name"), [("rules: {days_off: 9}", "lei7183"), ("defaults: [{override /rules: lei13475}]", "lei13475")]
)
def test_a_config_file_changes_the_instances_set_or_chooses_another(text, name):
    Path("mine.yaml").write_text(f"# @package _global_\n{text}\n")
    rules = read_config(["experiment=mine.yaml"]).rules(crewsched.load("in"))
    assert rules.name == name and (rules.days_off == 9) == ("9" in text)


def test_a_run_is_resumed_on_its_own_copy_with_no_rules_or_pay_named():
    assert main(["solve", "instance=run/instance", *QUICK, "out=run", "resume=true"]) == 0
    assert [each["kind"] for each in summary_in(Path("run"))["events"]] == ["resumed"]


def test_an_older_run_is_judged_as_it_was_but_not_published_against_a_newer_rule(capsys):
    as_an_earlier_release_stored_it("days_off")
    for path in ("run/roster.csv", "run/alternatives/A01.csv"):
        rows = Path(path).read_text().splitlines(keepends=True)
        Path(path).write_text("".join(row for row in rows if not row.startswith("bia,off")))
    assert "days_off" not in {each.rule for each in crewsched.check(crewsched.load("in"), "run/roster.csv").violations}
    assert main(["export", "run=run", "out=late"]) == 1 and not Path("late").exists()
    said = capsys.readouterr().out
    assert "has gained rules since: days_off" in said and "bia days_off" in said and "A re-plan mends it" in said


@pytest.mark.parametrize("cell", ["../ours.yaml", "{days_off: many}", "[", "gerad"])
def test_a_column_that_names_no_one_set_is_refused_unless_the_command_does(cell, capsys):
    header, first, *rows = Path("copy.csv").read_text().splitlines()
    rows = rows if cell == "gerad" else [",".join(row.split(",")[:8]) for row in rows]
    Path("copy.csv").write_text("\n".join([header, ",".join([*first.split(",")[:8], cell]), *rows]))
    assert main(["check", "instance=in", "roster=copy.csv"]) == 2 and "with rules=" in capsys.readouterr().err
    assert main(["check", "instance=in", "roster=copy.csv", "rules=rbac117b"]) == 0


def test_stored_pay_gives_the_same_figures_again():
    figures = figures_of("cct") | {"hourly": {"default": 10, "captain": 20}}
    again = pay_from(figures_of(json.loads(json.dumps(as_choice(figures)))))
    assert [again.of(rank).hourly for rank in ("captain", "first_officer")] == [20, 10]
