"""The default search's figures, and operators that a config names."""

import json
import sys

import pytest
import yaml

from crewsched import InputError
from crewsched.cli.main import main
from crewsched.config.paths import CONF
from crewsched.config.reading import read_config
from crewsched.search.hybrid.operators.loading import operators_of
from crewsched.storage.signatures import differences, signature_of

from own_operators import COMMAND, OVERRIDES, write_example

BUNDLED = yaml.safe_load((CONF / "algorithm/hybrid.yaml").read_text())
QUICK = ("islands=1", "stop.generations=3", "alternatives=1")


def operators(*overrides):
    return operators_of(read_config(overrides).settings().algorithm)


def tallies_in(folder):
    return json.loads((folder / "summary.json").read_text())["islands"][0]["operators"]


@pytest.fixture
def own_folder(tmp_path, monkeypatch):
    write_example(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield tmp_path
    sys.modules.pop("hand_over", None)


def test_an_operator_can_be_taken_out_or_given_other_figures():
    changed = operators("~algorithm.operators.mirror", "algorithm.operators.anneal.rounds=[2,3]")
    assert changed.keys() == BUNDLED["operators"].keys() - {"mirror"} and changed["anneal"].rounds == (2, 3)
    assert "mirror" not in operators("algorithm.operators.mirror.share=0")
    assert operators("algorithm.crossover=false").keys() == BUNDLED["operators"].keys() - {"crossover"}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("~algorithm.operators.miror", "algorithm.operators has no such entry"),
        ("algorithm.operators.miror.share=2", "algorithm.operators.miror: needs a _target_"),
        ("algorithm.operators.mirror.shar=2", "algorithm.operators.mirror.shar: unknown setting.*share"),
        ("algorithm.operators.mirror.share=-1", "algorithm.operators.mirror.share: must be greater than or"),
        ("algorithm.operators.anneal.rounds=[3,2]", r"algorithm.operators.anneal.rounds: must be \[least, most\]"),
        ("+algorithm.operators.mine._target_=nowhere.Mine", "mine._target_: cannot import nowhere.Mine: Module"),
        ("+algorithm.operators.mine._target_=os.getcwd", "os.getcwd must be a subclass"),
        ("+algorithm.operators.mine._target_=crewsched.operators.Operator", "with a method breed"),
        ("+algorithm.operators.migration._target_=crewsched.operators.Anneal", "another use for this name"),
        ("algorithm.aims.share=1", "algorithm.aims.share: must be less than 1"),
        ("algorithm.weights.inequity.least=2", "algorithm.weights.inequity: least must not be above most"),
        ("algorithm.weights.cost={least:1,most:2}", "algorithm.weights.cost: unknown setting"),
        ("limits={inequty:1}", "limits.inequty: unknown setting.*inequity"),
    ],
)
def test_a_bad_figure_is_refused_by_its_key(own_folder, override, message):
    with pytest.raises(InputError, match=message):
        operators(override)


def test_the_manual_explains_every_figure():
    manual = (CONF.parent / "docs/tuning.md").read_text("utf-8")
    names = {key.rpartition(".")[2] for key in signature_of({"algorithm": BUNDLED}, {}) if key.count(".") > 1}
    assert len(names) > 15 and [name for name in names if f"`{name}`" not in manual and f".{name}`" not in manual] == []


def test_other_figures_or_operators_make_another_run():
    usual = signature_of(read_config([]).values, {})
    for override, key in (
        ("~algorithm.operators.mirror", "algorithm.operators"),
        ("algorithm.operators.reassign.passes=3", "algorithm.operators.reassign.passes"),
    ):
        assert differences(usual, signature_of(read_config([override]).values, {})) == [key]


def test_a_config_file_that_lists_no_operators_gets_the_bundled_ones(tmp_path):
    (tmp_path / "mine.yaml").write_text("algorithm: {name: hybrid, population: 4, aims: {count: 3}}")
    aims = read_config([f"--config-name={tmp_path / 'mine.yaml'}"]).settings().algorithm.aims
    assert (aims.count, aims.share) == (3, BUNDLED["aims"]["share"])
    assert read_config(["algorithm.name=thesis"]).settings().algorithm.name == "thesis"
    assert operators(f"--config-name={tmp_path / 'mine.yaml'}") == operators()


def test_a_run_with_no_operator_keeps_its_first_roster(tmp_path):
    none = [f"~algorithm.operators.{name}" for name in BUNDLED["operators"]]
    assert main(["solve", "instance=regional-14", *none, *QUICK[:2], f"out={tmp_path}"]) == 0
    assert [name for name, tally in tallies_in(tmp_path).items() if tally["seconds"]] == ["construction"]


def test_the_manuals_operator_gains_and_nothing_that_opens_its_run_imports_it(own_folder, capsys):
    alone = [f"~algorithm.operators.{name}" for name in BUNDLED["operators"]]
    assert main([*COMMAND, *alone, "islands=1", "stop.generations=200", "alternatives=2", "out=run"]) == 0
    assert tallies_in(own_folder / "run")["hand_over"]["gains"] > 0
    del sys.modules["hand_over"]
    assert main(["check", "instance=run/instance", "roster=run/roster.csv"]) == 0
    assert main(["summarize", "run"]) == 0
    assert main(["report", "run=run", "out=page.html"]) == 0
    assert main(["solve", "instance=run/instance", "initial=run/roster.csv", *QUICK, "out=replan"]) == 0
    assert main(["solve", "instance=two-bases", "islands=1", "resume=true", "out=run"]) == 2
    assert "algorithm.operators" in capsys.readouterr().err and "hand_over" not in sys.modules
    assert operators("--config-path=run") == operators(*OVERRIDES, *alone)
