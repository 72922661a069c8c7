"""Hydra's spellings, flags and files."""

import shutil
from pathlib import Path

import pytest
import yaml

import crewsched
from crewsched.cli.main import main
from crewsched.config.reading import read_config
from crewsched.config.sweeps import sweep

from processes import summary_in

QUICK = ("instance=regional-14", "rules=lei7183", "algorithm=thesis", "algorithm.population=4", "stop.generations=2")
EXPERIMENT = """# @package _global_
defaults:
  - override /rules: lei7183
  - override /algorithm: thesis
instance: regional-14
out: runs/${algorithm.name}-${seed}
stop:
  generations: 2
algorithm:
  population: 4
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shown(capsys):
    """The settings of each job, as --cfg prints them."""

    def of(*arguments, command="solve"):
        code = main([command, *arguments, "--cfg", "job"])
        out, err = capsys.readouterr()
        assert code == 0, err
        return list(yaml.safe_load_all(out))

    return of


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


def refusal(capsys, *arguments):
    assert main(["solve", *arguments]) == 2
    return capsys.readouterr().err


@pytest.mark.parametrize("prefix", ["+", "++"])
def test_a_plus_changes_nothing(shown, prefix):
    settings = "rules=lei7183", "algorithm=thesis", "islands=3", "instance=a b, c", "seed=4", "pay=null", "out=x"
    assert shown(*(prefix + each for each in settings)) == shown(*settings) != shown()


def test_a_tilde_switches_off_or_takes_out(shown):
    by_rank = "costs.by_rank.captain.salary=1", "costs.by_rank.attendant.salary=2", "~costs.by_rank.captain"
    [config] = shown("algorithm=thesis", "~stop.generations=50000", "~rules.max_span", "~pay", *by_rank)
    assert config["stop"]["generations"] is config["rules"]["max_span"] is config["pay"] is None
    assert config["costs"]["by_rank"] == {"attendant": {"salary": 2}}
    assert shown("~seed", "seed=5")[0]["seed"] == 5 and shown("-m", "~rules.max_span")[0]["rules"]["max_span"] is None


@pytest.mark.parametrize(
    ("override", "values"),
    [
        ("rules=glob(lei*)", ["lei13475", "lei7183"]),
        ("rules=glob(*,exclude=[lei*,*company])", ["gerad", "rbac117b"]),
        ("rules=choice(gerad,'our rules.yaml')", ["gerad", "our rules"]),
        ("rules=gerad,our rules.yaml", ["gerad", "our rules"]),
        ("instance=choice(a,b)", ["a", "b"]),
        ("instance=sort(b,a)", ["a", "b"]),
        ("instance='a, b','março'", ["a, b", "março"]),
        ("instance='a, b'", ["a, b"]),
        ("instance=a b,março (2)", ["a b", "março (2)"]),
        (r"instance=a\,b,c\ d", ["a,b", "c d"]),
        ("instance=choice(it, exists)", ["choice(it, exists)"]),
        ("instance=${oc.select:nothing,a},b", ["a", "b"]),
        ("instance=choice(a b,c:d)", ["a b", "c:d"]),
        ("freeze_before=2027-03-01 10:00,2027-03-02", ["2027-03-01 10:00", "2027-03-02"]),
        ("cores=null,2", [None, 2]),
    ],
)
def test_what_a_sweep_stands_for(shown, override, values):
    write("our rules.yaml", "days_off: 12")
    Path("choice(it, exists)").mkdir()
    found = [config[override.partition("=")[0]] for config in shown("-m", override)]
    assert [each["name"] if isinstance(each, dict) else each for each in found] == values


def test_paths_are_interpolated_unless_they_exist_or_are_escaped(shown):
    Path("old ${seed}").mkdir()
    [config] = shown("seed=7", "instance=old ${seed}", "out=março, ${rules.name}/${seed}/${instance}", r"roster=\${x}")
    assert [config[key] for key in ("instance", "out", "roster")] == [
        "old ${seed}",
        "março, lei13475/7/old ${seed}",
        "${x}",
    ]
    assert read_config(["out=null"]).values["out"] is None


def test_a_programs_own_out_is_never_interpolated():
    crewsched.solve(crewsched.load("regional-14"), out="${x}", overrides=QUICK[1:])
    assert summary_in(Path("${x}"))["seed"] == 1


def test_each_job_of_a_sweep_gets_the_folder_that_its_settings_name_and_is_found_there_again(capsys):
    assert main(["solve", "-m", *QUICK, "seed=1,2", "out=runs/${seed}"]) == 0
    assert main(["solve", "-m", *QUICK, "seed=2,3", "out=runs/${seed}"]) == 0
    assert [summary_in(Path("runs", name))["seed"] for name in "123"] == [1, 2, 3]
    assert "2 jobs in runs: 1 already finished" in capsys.readouterr().out
    assert main(["solve", "-m", *QUICK, "seed=1,2", "islands.stj=E1,E2", "out=shared/${seed}"]) == 0
    assert [summary_in(Path("shared", name))["seed"] for name in ("1/0", "1/1", "2/0", "2/1")] == [1, 1, 2, 2]


def test_the_jobs_of_a_sweep_share_one_now():
    assert main(["solve", "-m", *QUICK, "seed=1,2", "out=runs/${now:%f}"]) == 0
    [folder] = Path("runs").iterdir()
    assert sorted(each.name for each in folder.iterdir()) == ["0", "1"]


def test_cfg_goes_anywhere_and_may_show_a_part(capsys):
    outputs = []
    for arguments in (["--cfg", "stop.seconds=9"], ["-c", "job", "--resolve", "stop.seconds=9"]):
        assert main(["solve", "-p", "stop", *arguments]) == 0
        outputs.append(yaml.safe_load(capsys.readouterr().out))
    assert outputs == [{"seconds": 9, "generations": None, "stagnation": None, "gap": None}] * 2


@pytest.mark.parametrize(
    "naming",
    [["--config-dir", "minhas, ${x}'s", "+experiment=small"], ["experiment=minhas, ${x}'s/experiment/small.yaml"]],
)
def test_hydras_kind_of_experiment_is_one_run_that_the_command_line_overrides(naming):
    write("minhas, ${x}'s/experiment/small.yaml", EXPERIMENT)
    assert main(["solve", *naming, "seed=3", "algorithm.population=6"]) == 0
    stored = yaml.safe_load(Path("runs/thesis-3/config.yaml").read_text())
    assert (stored["rules"]["name"], stored["algorithm"]["population"], stored["migration"]["size"]) == (
        "lei7183",
        6,
        2,
    )


def test_experiments_build_on_each_other_and_sweep_by_their_params(shown):
    write("own/experiment/small.yaml", EXPERIMENT)
    params = "hydra:\n  sweeper:\n    params:\n      seed: range(1,3)\n      +islands: 2\n"
    write("own/experiment/seeds.yaml", f"# @package _global_\ndefaults: [small]\n{params}")
    outs = ["runs/thesis-1", "runs/thesis-2"]
    assert [config["out"] for config in shown("-cd", "own", "+experiment=seeds")] == outs
    assert [config["out"] for config in shown("experiment=own/experiment/seeds.yaml", "seed=5")] == ["runs/thesis-5"]
    jobs = shown("-m", "-cd", "own", "+experiment=glob(s*)", "rules=gerad")
    assert [(job["islands"]["count"], job["rules"]["name"]) for job in jobs] == [(2, "gerad")] * 2 + [(None, "gerad")]


def test_a_config_of_ones_own_starts_from_the_bundled_one_and_from_its_own_rules(shown, capsys):
    write("own/rules/ours.yaml", "defaults: [rbac117b, _self_]\ndays_off: 12\nmax_trip: '96:00'\n")
    write("own/mine.yaml", "defaults: [config, _self_, {override rules: ours}]\nseed: 8\npay: {hourly: {captain: 200}}")
    [config] = shown("--config-dir=own", "--config-name", "mine", "pay=cct")
    rules = config["rules"]
    assert (config["seed"], rules["name"], rules["days_off"], rules["max_duty"]) == (8, "ours", 12, 720)
    assert config["pay"]["hourly"]["captain"] == 200 and config["pay"]["hourly"]["attendant"] == 24.32
    assert shown("-cd", "own", "rules=ours", command="export")[0]["rules"] == rules
    write("own/mine.yaml", "seed: 9\ncosts: {overnight: 1}")
    assert shown("-cn", "own/mine.yaml") == shown("seed=9", "costs.overnight=1")
    assert "add pay=null" in refusal(capsys, "-cn", "own/mine.yaml", "pay=cct")


@pytest.mark.parametrize("settings", [QUICK, ("pay=cct", "pay.hourly.captain=200", "rules=rbac117b-company")])
def test_the_stored_settings_of_a_run_give_the_same_again(shown, settings):
    [config] = shown(*settings)
    write("run/config.yaml", yaml.safe_dump(config))
    assert shown("--config-path", "run") == [config]


def test_a_stored_config_keeps_its_figures_and_gets_the_rules_that_its_set_has_gained(shown):
    shutil.copytree(Path(__file__).parents[1] / "storage/stored/run-v1", "run")
    config = yaml.safe_load(Path("run/config.yaml").read_text())
    config["rules"]["name"] = "lei13475"
    Path("run/config.yaml").write_text(yaml.safe_dump(config))
    rules = shown("-cp", "run")[0]["rules"]
    assert rules["undefined_day"] and rules | config["rules"] == rules


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rules=glob(*)"], "add -m"),
        (["instance=choice(a,b)"], "add -m"),
        (["pay.hourly=1,2", "pay=cct"], "add -m"),
        (["-m", "rules=glob(x*)"], "stands for no value"),
        (["-m", "out=choice(a,b)"], "cannot be swept"),
        (["-m", "costs.salary=choice(1.500,2)"], "may be a decimal or a thousand"),
        (["out=runs/${sed}"], "out: Interpolation key 'sed' not found"),
        (["out=runs/${rules}"], "name a single setting"),
        (["out=runs/${"], "out: "),
        (["out=${hydra:job.num}"], "Hydra's own values are not known"),
        (["hydra.run.dir=x"], "the folder is out="),
        (["hydra/launcher=ray"], "runs its own jobs"),
        (["~sed"], "did you mean 'seed'"),
        (["~seed"], "seed: must be a valid integer"),
        (["~seed=2"], "its value is 1"),
        (["~rules"], "holds several settings"),
        (["costs=5"], "holds several settings"),
        (["~costs.by_rank.captain"], "has no such entry"),
        (["--cfg", "hydra"], "write --cfg job"),
        (["--resolve"], "go with --cfg"),
        (["--info"], "not supported"),
        (["--config-dir", "nowhere"], "no such folder"),
        (["--config-name", "mine"], "no such file"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(capsys, arguments, message):
    assert message in refusal(capsys, *arguments)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stop: {second: 5}", "stop.second: unknown setting; did you mean 'stop.seconds'"),
        ("rules: {max_block_month: 60}", "would be minutes"),
        ("rules: {brief: 045}", "starts with a zero"),
        ("rules: {day_off: 12}", "did you mean 'days_off'"),
        ("rules:\n  rest:\n", "line 3: 'rest' is blank"),
        ("rules: lei7183", "- override /rules: lei7183"),
        ("seed: 1\nseed: 2", "given twice"),
        ("stop: [1", "line 2"),
        ("defaults: 5", "defaults"),
        ("defaults: [{override /rules: lei}]", "rules/lei"),
        ("hydra: {run: {dir: x}}", "the folder is out="),
    ],
)
def test_a_fault_in_an_experiments_file_is_named(capsys, text, message):
    write("own/experiment/bad.yaml", f"# @package _global_\n{text}")
    said = refusal(capsys, "-cd", "own", "+experiment=bad")
    assert message in said and "bad.yaml" in said


def test_a_file_that_a_bundled_one_would_hide_is_refused_or_goes_first(capsys, shown):
    write("own/rules/gerad.yaml", "defaults: [lei7183, _self_]\ndays_off: 12\n")
    assert "has the name of a bundled config" in refusal(capsys, "-cd", "own", "rules=gerad")
    assert shown("-cp", "own", "rules=gerad")[0]["rules"]["days_off"] == 12


def test_a_plain_experiment_stays_a_sweep_whatever_its_comments():
    write("plain.yaml", "# @package _global_\n+seed: 1,2\n")
    assert sweep(["experiment=plain.yaml"]) == [["seed=1"], ["seed=2"]]
