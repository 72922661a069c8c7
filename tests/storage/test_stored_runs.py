"""Run folders written by earlier releases still open. stored/ holds one for each format version; never edit them."""

import json
import shutil
from pathlib import Path

import pyarrow.parquet
import pytest
import yaml

import crewsched
from crewsched.cli.main import main
from crewsched.storage.signatures import differences, signature_of
from crewsched.storage.stored_runs import read_run

from builders import rules_for

STORED = sorted(Path(__file__).with_name("stored").iterdir())


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_a_stored_run_can_be_checked_reported_and_exported(folder, tmp_path):
    verdict = crewsched.check(crewsched.load(folder / "instance"), folder / "roster.csv", rules="lei7183")
    assert verdict.legal and verdict.objectives.cost == json.loads((folder / "summary.json").read_text())["cost"]
    for command in ("report", "export"):
        assert main([command, f"run={folder}", f"out={tmp_path}", "history=none"]) == 0
    assert (tmp_path / "report.html").exists() and len(list(tmp_path.glob("calendars/*.ics"))) == 10


def test_a_run_from_a_later_release_is_refused_by_name(tmp_path, capsys):
    folder = shutil.copytree(STORED[-1], tmp_path / "run")
    (folder / "summary.json").write_text('{"format_version": 99}')
    assert main(["report", f"run={folder}"]) == 2 and "format_version 99" in capsys.readouterr().err


def test_a_rule_that_a_stored_config_lacks_is_off(tmp_path):
    folder = shutil.copytree(STORED[0], tmp_path / "run")
    values = yaml.safe_load((folder / "config.yaml").read_text())
    signature = signature_of(values, {})
    del values["rules"]["max_span"], values["rules"]["late_finish"], values["rules"]["max_work_14_days"]
    (folder / "config.yaml").write_text(yaml.safe_dump(values))
    rules = rules_for(read_run(folder).config)
    assert (rules.max_span, rules.late_finish, rules.days_off) == (None, False, 8)
    assert main(["export", f"run={folder}", f"out={tmp_path / 'out'}", "history=none"]) == 0
    older = {key: value for key, value in signature.items() if key.removeprefix("rules.") in values["rules"]}
    assert sorted(differences(older, signature)) == ["rules.late_finish", "rules.max_span"]


def test_a_new_run_has_every_released_column_and_key_in_its_place(tmp_path):
    crewsched.solve(
        crewsched.load("regional-14"), rules="lei7183", out=tmp_path, overrides=["stop.generations=1", "islands=1"]
    )
    for stored in STORED:
        for path in stored.glob("*.csv"):
            assert (tmp_path / path.name).read_text().startswith(path.read_text().partition("\n")[0])
        old, new = (pyarrow.parquet.read_schema(folder / "progress.parquet") for folder in (stored, tmp_path))
        assert list(new)[: len(old)] == list(old)
        old, new = (json.loads((folder / "summary.json").read_text()) for folder in (stored, tmp_path))
        assert old.keys() <= new.keys() and old["islands"][0].keys() <= new["islands"][0].keys()
        tallies = [each["islands"][0]["operators"]["crossover"] for each in (old, new)]
        assert tallies[0].keys() <= tallies[1].keys()
