"""Run folders written by earlier releases still open. stored/ holds one for each format version; never edit them."""

import json
import shutil
from pathlib import Path

import pytest

import crewsched
from crewsched.cli.main import main

STORED = sorted(Path(__file__).with_name("stored").iterdir())


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_a_stored_run_can_be_checked_reported_and_exported(folder, tmp_path):
    verdict = crewsched.check(crewsched.load(folder / "instance"), folder / "roster.csv", rules="lei7183")
    assert verdict.legal and verdict.objectives.cost == json.loads((folder / "summary.json").read_text())["cost"]
    for command in ("report", "export"):
        assert main([command, f"run={folder}", f"out={tmp_path}"]) == 0
    assert (tmp_path / "report.html").exists() and len(list(tmp_path.glob("calendars/*.ics"))) == 10


def test_a_run_from_a_later_release_is_refused_by_name(tmp_path, capsys):
    folder = shutil.copytree(STORED[-1], tmp_path / "run")
    (folder / "summary.json").write_text('{"format_version": 99}')
    assert main(["report", f"run={folder}"]) == 2 and "format_version 99" in capsys.readouterr().err
