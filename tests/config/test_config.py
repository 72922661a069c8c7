import math

import pytest
import yaml

from crewsched import InputError
from crewsched.config.reading import read_config
from crewsched.config.sweeps import sweep
from crewsched.model.instance import AIRCRAFT_CLASSES
from crewsched.model.rules import Rules

from builders import RULE_SETS, instance, round_trip, rules_for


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
    rules = rules_for(read_config([f"rules={name}"]), aircraft_class)
    assert (rules.max_duty, rules.max_landings, rules.max_block_month, rules.days_off) == figures


def test_figures_can_be_changed_or_switched_off_on_the_command_line():
    overrides = ["rules.max_landings=3", "rules.max_span=null", "rules.max_duty=8:30", "rules.max_block_month.jet=600"]
    rules = rules_for(read_config(overrides))
    assert (rules.max_landings, rules.max_span, rules.max_duty, rules.max_block_month) == (3, None, 510, 600)


def test_an_airlines_own_file_changes_a_rule_set_and_overrides_change_that(tmp_path):
    path = tmp_path / "nossa regra.yaml"
    path.write_text("defaults: [rbac117b]\ndays_off: 12\nearly_hours: false\nbrief: 60\nweekend_latest_start: 06:00\n")
    rules = rules_for(read_config([f"rules={path}", "rules.brief=45"]))
    assert (rules.name, rules.days_off, rules.early_hours, rules.brief) == ("nossa regra", 12, False, 45)
    assert (rules.max_duty, rules.weekend_latest_start) == (720, 360)
    path.write_text("day_off: 12\n")
    with pytest.raises(InputError, match="did you mean 'days_off'"):
        read_config([f"rules={path}"])


def test_a_rank_inherits_the_costs_that_it_does_not_change():
    costs = read_config(["costs.by_rank.attendant.salary=1000", "costs.overnight=90"]).costs(instance(round_trip(0)))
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
    assert len(set(map(repr, settings))) == 120 == len(settings) / 2
    assert {(s.islands.count, s.migration.topology, s.stop.generations) for s in settings} == {(1, "none", 50_000)}
    assert len(sweep(["seed=7", "experiment=thesis", "instance=regional-14"])) == 24


def test_an_experiments_file_holds_settings_as_on_the_command_line(tmp_path):
    path = tmp_path / "meu teste.yaml"
    path.write_text("seed: 1, 2\nislands.stj: [E1, E2]\nrules.max_span: null\nrules.max_duty: 8:30\nfill_empty: yes\n")
    configs = [read_config(job) for job in sweep([f"experiment={path}"])]
    assert [config.settings().seed for config in configs] == [1, 2]
    rules, settings = rules_for(configs[0]), configs[0].settings()
    assert (settings.islands.stj, rules.max_span, rules.max_duty, settings.fill_empty) == (
        ("E1", "E2"),
        None,
        510,
        True,
    )
    path.write_text("seed: [1, 2]\n")
    with pytest.raises(InputError, match="without brackets"):
        sweep([f"experiment={path}"])


def rules_of(tmp_path, text, *overrides, aircraft_class="jet"):
    (tmp_path / "ours.yaml").write_text(text)
    return rules_for(read_config([f"rules={tmp_path / 'ours.yaml'}", *overrides]), aircraft_class)


@pytest.mark.parametrize(
    ("text", "override", "figures"),
    [
        ('{jet: "75:00", turboprop: "80:00", piston: "90:00"}', "rules.max_block_month.jet=4200", (4200, 4800, 5400)),
        ('{turboprop: "80:00"}', "rules.max_block_month.jet=4200", (4200, 4800, 6000)),
        ('{turboprop: "80:00"}', "rules.max_block_month={jet:4200}", (4200, 4800, 6000)),
        ("4500", "rules.max_block_month.jet=4200", (4200, 4500, 4500)),
        ("null", "rules.max_block_month.jet=4200", (4200, None, None)),
        ("{turboprop: 4800}", "rules.max_block_month.jet=false", (None, 4800, 6000)),
        ("{turboprop: 4800}", "rules.max_block_month=4000", (4000, 4000, 4000)),
    ],
)
def test_a_figure_for_one_class_leaves_the_others_as_the_file_has_them(tmp_path, text, override, figures):
    by_class = [
        rules_of(tmp_path, f"max_block_month: {text}", override, aircraft_class=name) for name in AIRCRAFT_CLASSES
    ]
    assert tuple(rules.max_block_month for rules in by_class) == figures


def test_a_files_articles_add_to_those_of_its_set_and_stay_text(tmp_path):
    articles = rules_of(tmp_path, "articles: {days_off: 'our manual ${4}'}").articles
    assert (articles["days_off"], articles["max_span"]) == ("our manual ${4}", "Lei 13.475 art. 50")


def test_a_files_duty_table_replaces_that_of_its_set(tmp_path):
    assert list(rules_of(tmp_path, f"defaults: [rbac117b]\nduty_table: {{0: {[[500, 400]] * 5}}}").duty_table) == [0]


def test_an_override_adds_to_the_files_duty_table(tmp_path):
    rules = rules_of(tmp_path, f"duty_table: {{0: {[[500, 400]] * 5}}}", f"rules.duty_table.600={[[600, 400]] * 5}")
    assert {opens: row[0] for opens, row in rules.duty_table.items()} == {0: (500, 400), 600: (600, 400)}


@pytest.mark.parametrize("word", ["null", "false"])
def test_null_and_false_switch_any_rule_off(tmp_path, word):
    names = [name for name in Rules.model_fields if name not in ("name", "max_connection")]
    by_overrides = rules_for(read_config(["rules=rbac117b", *(f"rules.{name}={word}" for name in names)]))
    by_file = rules_of(tmp_path, "".join(f"{name}: {word}\n" for name in names))
    for rules in (by_overrides, by_file):
        assert not any(getattr(rules, name) for name in names if name != "rest") and rules.rest_after(600) == 0
        assert rules.weekend_latest_start is rules.max_landings is rules.max_single_days_off is None


@pytest.mark.parametrize("name", RULE_SETS)
@pytest.mark.parametrize("form", ["{}:{:02}", "{}h{:02}"])
def test_any_duration_may_be_hours_and_minutes(tmp_path, name, form):
    def clocked(figure):
        if isinstance(figure, dict):
            return {clocked(key): clocked(value) for key, value in figure.items()}
        if isinstance(figure, tuple):
            return [clocked(each) for each in figure]
        is_minutes = type(figure) in (int, float) and 12 < figure < math.inf
        return form.format(*divmod(int(figure), 60)) if is_minutes else figure

    rules = rules_for(read_config([f"rules={name}"]))
    text = yaml.safe_dump(clocked(rules.model_dump()) | {"defaults": [name]})
    assert rules_of(tmp_path, text) == rules


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max_connection: false", "max_connection cannot be switched off"),
        ("defaults: [gerad, lei7183]", "ours.yaml: defaults must name one set"),
        ("max_span: true", "max_span: must be a number of minutes"),
        ("days_off: 9\nrest:", "line 2: 'rest' is blank"),
        ("max_block_month: {jets: 4200}", "'jets' is no class of aircraft; did you mean 'jet'"),
    ],
)
def test_what_cannot_mean_a_figure_or_off_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        rules_of(tmp_path, text)


@pytest.mark.parametrize("name", ["${seed}", "a\\${b"])
def test_the_name_of_a_rule_file_stays_text(tmp_path, name):
    assert rules_of(tmp_path, yaml.safe_dump({"name": name})).name == name
