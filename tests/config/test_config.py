import pytest

from crewsched import InputError
from crewsched.config.reading import read_config
from crewsched.config.sweeps import sweep


@pytest.mark.parametrize(
    ("name", "aircraft_class", "figures"),
    [
        ("lei7183", "turboprop", (660, 9, 6000, 8)),
        ("lei13475", "jet", (540, 4, 4800, 10)),
        ("rbac117b", "jet", (720, 9, None, 10)),
        ("gerad", "piston", (720, 5, 4680, 10)),
    ],
)
def test_each_rule_set_resolves_for_the_aircraft(name, aircraft_class, figures):
    rules = read_config([f"rules={name}"]).rules(aircraft_class)
    assert (rules.max_duty, rules.max_landings, rules.max_block_month, rules.days_off) == figures


def test_figures_can_be_changed_or_switched_off_on_the_command_line():
    overrides = ["rules.max_landings=3", "rules.max_span=null", "rules.max_duty=8:30", "rules.max_block_month.jet=60"]
    rules = read_config(overrides).rules("jet")
    assert (rules.max_landings, rules.max_span, rules.max_duty, rules.max_block_month) == (3, None, 510, 60)


def test_an_airlines_own_file_changes_a_rule_set_and_overrides_change_that(tmp_path):
    path = tmp_path / "nossa regra.yaml"
    path.write_text("defaults: [rbac117b]\ndays_off: 12\nearly_hours: false\nbrief: 60\nweekend_latest_start: 06:00\n")
    rules = read_config([f"rules={path}", "rules.brief=45"]).rules("jet")
    assert (rules.name, rules.days_off, rules.early_hours, rules.brief) == ("nossa regra", 12, False, 45)
    assert (rules.max_duty, rules.weekend_latest_start) == (720, 360)
    path.write_text("day_off: 12\n")
    with pytest.raises(InputError, match="did you mean 'days_off'"):
        read_config([f"rules={path}"])


def test_a_rank_inherits_the_costs_that_it_does_not_change():
    costs = read_config(["costs.by_rank.attendant.salary=1000", "costs.overnight=90"]).costs()
    assert (costs.of("attendant").salary, costs.of("attendant").overnight, costs.of("captain").salary) == (
        1000,
        90,
        2000,
    )


def test_a_sweep_is_every_combination():
    jobs = sweep(["seed=range(1,3)", "instance=a,b", "out=x, y", "islands.stj=[E1,E2]"])
    assert [job[:2] for job in jobs] == [[f"seed={seed}", f"instance={name}"] for seed in (1, 2) for name in "ab"]
    assert all(job[2:] == ["out=x, y", "islands.stj=[E1,E2]"] for job in jobs)


def test_the_thesis_experiment_is_240_independent_runs_and_the_command_line_narrows_it():
    settings = [read_config(job).settings() for job in sweep(["+experiment=thesis"])]
    assert len(set(settings)) == 120 == len(settings) / 2
    assert {(s.islands.count, s.migration.topology, s.stop.generations) for s in settings} == {(1, "none", 50_000)}
    assert len(sweep(["seed=7", "experiment=thesis", "instance=regional-14"])) == 24


def test_an_experiments_file_holds_settings_as_on_the_command_line(tmp_path):
    path = tmp_path / "meu teste.yaml"
    path.write_text("seed: 1, 2\nislands.stj: [E1, E2]\nrules.max_span: null\nrules.max_duty: 8:30\nfill_empty: yes\n")
    configs = [read_config(job) for job in sweep([f"experiment={path}"])]
    assert [config.settings().seed for config in configs] == [1, 2]
    rules, settings = configs[0].rules("jet"), configs[0].settings()
    assert (settings.islands.stj, rules.max_span, rules.max_duty, settings.fill_empty) == (
        ("E1", "E2"),
        None,
        510,
        True,
    )
    path.write_text("seed: [1, 2]\n")
    with pytest.raises(InputError, match="without brackets"):
        sweep([f"experiment={path}"])
