"""The thesis's method on whole instances: the charge for a free day, and where it does not serve."""

import csv

import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.config.reading import read_config
from crewsched.duties.table import enumerate_duties
from crewsched.kernel.packing.packed import Packed

from processes import summary_in

THESIS = ("solve", "rules=lei7183", "algorithm=thesis", "islands=1", "algorithm.population=10", "stop.generations=300")


@pytest.mark.parametrize(("name", "duties"), [("ma-14", 868), ("ma-28", 1736)])
def test_the_bundled_instances_have_the_thesiss_counts(name, duties):
    instance, config = crewsched.load(name), read_config(["rules=lei7183"])
    problem = Packed(instance, config.rules(instance), config.costs(instance)).problem
    assert len(enumerate_duties(problem, 10_000).table) == duties


@pytest.mark.parametrize("charge", [0, 1200])
def test_a_member_who_flies_is_charged_for_each_day_with_neither_a_duty_nor_a_day_off(tmp_path, capsys, charge):
    assert main([*THESIS, "instance=ma-14", "islands.stj=E3", f"algorithm.free_day={charge}", f"out={tmp_path}"]) == 0
    summary = summary_in(tmp_path)
    rows = [row for row in csv.DictReader((tmp_path / "roster.csv").open()) if row["flight_id"]]
    flown_days = len({(row["crew"], row["start"][:10]) for row in rows})
    free_days = 10 * summary["crew_used"] - flown_days
    assert free_days > 0 and summary["crew_used"] < 10 and summary["thesis"]["penalty"] == 0
    assert summary["thesis"]["cost"] == pytest.approx(summary["cost"] + charge * free_days)
    assert "beyond" not in capsys.readouterr().out


def test_several_bases_with_layovers_get_a_warning(tmp_path, capsys):
    assert main([*THESIS, "instance=two-bases", "rules=lei13475", "stop.seconds=5", f"out={tmp_path}"]) == 0
    assert "beyond the thesis's method: it has 2 bases" in capsys.readouterr().out
