"""A run with pay, from `solve` to the payroll."""

import csv
import json
import shutil

import openpyxl
import pytest

import crewsched
from crewsched.checker.objectives.member_cost import PAY_PARTS
from crewsched.cli.main import main
from crewsched.instances.writing import write_instance
from crewsched.model.requests import Request

from builders import flight, instance, member, round_trip

QUICK = ("islands=1", "stop.generations=40")


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Each request of A's captain costs the travel of B's."""
    folder = tmp_path_factory.mktemp("paid")
    flights = []
    for day in (1, 5, 9):
        rides = flight("BA", day, "08:00", seats={}), flight("AB", day, "13:00", seats={}, deadhead_only=day > 1)
        flights += [*round_trip(day), *rides]
    crew = [member("a", requests=(Request(1), Request(5))), member("b", "B")]
    write_instance(
        folder / "in", instance(flights, crew, days=12, starts_rested=True, pay={"own_seat": 10, "ticket": 40})
    )
    assert main(["solve", f"instance={folder / 'in'}", f"out={folder / 'run'}", "recommend.within=1", *QUICK]) == 0
    return folder / "run"


def test_the_files_agree_on_the_recommended_roster_and_its_money(run):
    summary = json.loads((run / "summary.json").read_text())
    first, *others = rows_of(run / "alternatives.csv")
    verdict = crewsched.check(crewsched.load(run / "instance"), run / "roster.csv")
    assert first["id"] == summary["recommended"] != "A01" and "recommended" in first["label"]
    assert others[0]["id"] == "A01" and float(others[0]["cost"]) < summary["cost"] == verdict.objectives.cost
    assert sum(summary[part] for part in PAY_PARTS) == pytest.approx(summary["cost"], abs=0.03)
    assert summary["fixed_pay"] == pytest.approx(2 * 11122.70 * 12 / 30) and "Guesses" in summary["pay_sources"]
    assert summary["lower_bound"] <= float(others[0]["cost"])


def test_the_payroll_of_the_recommended_roster_adds_up_to_its_cost(run, tmp_path, capsys):
    assert main(["export", f"run={run}", f"out={tmp_path}"]) == 0
    summary = json.loads((run / "summary.json").read_text())
    assert f"Exporting {summary['recommended']}" in capsys.readouterr().out
    workbook = openpyxl.load_workbook(tmp_path / "roster.xlsx")
    header, *rows = workbook["payroll"].values
    payroll = [dict(zip(header, row)) for row in rows]
    spent = sum(row["total_pay"] - row["fixed_pay"] + row["hotels"] + row["tickets"] for row in payroll)
    assert [row["member"] for row in payroll] == ["a", "b"] and spent == pytest.approx(summary["cost"], abs=0.05)
    assert "Floors of the collective agreement" in workbook["about the pay"]["A2"].value


def test_a_resumed_run_takes_new_limits(run, tmp_path, capsys):
    copy = shutil.copytree(run, tmp_path / "run")
    arguments = ["solve", f"instance={run.parent / 'in'}", f"out={copy}", "resume=true", "stop.generations=50"]
    assert main([*arguments, "limits.requests_denied=0"]) == 0
    assert {row["requests_denied"] for row in rows_of(copy / "alternatives.csv")} == {"0.0"}
    assert main([*arguments, "limits.cost=1"]) == 0
    assert "no roster at the best coverage meets limits.cost=1" in capsys.readouterr().out
    assert main([*arguments, "pay=null"]) == 2


def test_exporting_the_fairest_says_when_that_is_simply_the_cheapest(run, tmp_path, capsys):
    assert main(["export", f"run={run}", f"out={tmp_path / 'a'}", "alternative=fairest"]) == 0
    assert "simply" not in capsys.readouterr().out
    crewsched.solve(instance(round_trip(0)), out=tmp_path / "one", overrides=["islands=1", "stop.generations=2"])
    assert main(["export", f"run={tmp_path / 'one'}", "alternative=fairest", "history=none"]) == 0
    assert "A01, which is simply the cheapest roster" in capsys.readouterr().out


def test_check_gives_the_parts_and_says_what_is_guessed(run, capsys):
    arguments = ["check", f"instance={run / 'instance'}", f"roster={run / 'roster.csv'}"]
    assert main(arguments) == 0
    printed = capsys.readouterr().out
    assert "Guesses:" in printed and "per_diems=" in printed
    assert main([*arguments, "pay=null"]) == 0
    assert "per_diems=" not in capsys.readouterr().out


@pytest.mark.parametrize("command", [["template"], ["generate", "flights=20"]])
def test_new_instances_have_pay(tmp_path, command):
    out = tmp_path / ("new.xlsx" if command == ["template"] else "new")
    assert main([*command, f"out={out}"]) == 0
    assert crewsched.load(out).pay == "cct"
