"""Settings from Hydra's configs and overrides."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from crewsched.checker.objectives.declarations import OBJECTIVES, WEIGHTED, Objective
from crewsched.checker.roster.view import RosterView
from crewsched.config import pay_sets
from crewsched.config.composition import composed, dotted_keys
from crewsched.config.config_files import (
    CONFIG_DIR,
    CONFIG_NAME,
    CONFIG_PATH,
    EXPERIMENT,
    FILE_KEYS,
    ConfigFiles,
    is_yaml,
    refuse_hydras_own,
)
from crewsched.config.likely_figures import refuse_hours
from crewsched.config.overrides import PATH_KEYS, REMOVE, as_text, keyed, refuse_unlikely, split, unquoted
from crewsched.config.paths import local_path, without_secrets
from crewsched.config.pay_sets import AS_THE_INSTANCE, Choice, PayOverrides
from crewsched.config.rule_figures import RuleFigures, changed_set, read_rule_file, rules_for
from crewsched.config.rule_sets import bundled_set, renewed
from crewsched.config.values import Moments, changed, known_keys, names_a_setting, refuse_unknown, resolved, value_in
from crewsched.model.costs import VALUATIONS, CostFigures, Costs
from crewsched.model.errors import InputError
from crewsched.model.instance import USUAL_RANKS, Instance, SetAside
from crewsched.model.roster import Roster, rowless
from crewsched.model.rules import Rules
from crewsched.model.settings import Algorithm, Hybrid, Judging, Recommend, Settings
from crewsched.tables.moments import as_moment
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import suggestion
from crewsched.tables.yaml_files import Model, read_yaml, validated

GROUPS = ("rules", "algorithm", "islands")
# These commands take a roster file too, and then the settings that judge it, as `check` has them.
JUDGING_COMMANDS = ("export", "report", "suggest", "next", "simulate")
JUDGING_KEYS = ("instance", "rules", "pay", "costs", *VALUATIONS, "on_conflict", "freeze_before")


@dataclass(frozen=True)
class Config:
    values: dict[str, Any]  # resolved, as a run folder stores them
    pay_overrides: PayOverrides = field(default_factory=PayOverrides)
    judging: "Config | None" = None  # the settings that judge the roster, if a JUDGING_COMMAND is given JUDGING_KEYS
    is_out_by_settings: bool = False  # `out` refers to another setting, as in out=runs/${seed}
    given: frozenset[str] = frozenset()  # the first word of each override
    unknown_rules: frozenset[str] = frozenset()  # rules that are off only because the resumed run predates them
    # Reads the same overrides on top of another rule set. None once the set is chosen.
    reread: "Callable[[RuleFigures], Config] | None" = field(default=None, compare=False, repr=False)

    @property
    def names_rules(self) -> bool:
        return self.reread is None

    @property
    def shown(self) -> dict[str, Any]:
        """Every setting of the command, with the credentials removed from its URIs."""
        values = self.values | {key: self.judging.values[key] for key in JUDGING_KEYS if self.judging}
        if self.unknown_rules:  # left out, so that they are not taken for rules that the user switched off
            values["rules"] = {name: each for name, each in values["rules"].items() if name not in self.unknown_rules}
        return values | {key: without_secrets(values[key]) for key in PATH_KEYS if values.get(key)}

    def path(self, key: str) -> Path | None:
        return local_path(self.values[key], f"{key}=") if self.values[key] else None

    def required(self, key: str) -> Path:
        path = self.path(key)
        if path is None:
            raise InputError(f"{key}=PATH is required")
        return path

    def rules(self, instance: Instance) -> Rules:
        return rules_for(self.for_instance(instance).values["rules"], instance.aircraft_classes)

    def costs(self, instance: Instance) -> Costs:
        pay = self.for_instance(instance).values["pay"]
        figures = dict(validated(CostFigures, self.values["costs"], "costs."))
        figures |= {key: validated(model, self.values[key], f"{key}.") for key, model in VALUATIONS.items()}
        return Costs.model_validate(figures | {"pay": pay and pay_sets.pay_from(pay)})

    def for_instance(self, instance: Instance) -> "Config":
        """This config with the instance's rules and pay, unless the user named others."""
        if self.names_rules or not instance.rules:
            return replace(self, reread=None).paying(instance.pay)
        rules = bundled_set(instance.rules) if isinstance(instance.rules, str) else dict(instance.rules)
        return self.under(rules).paying(instance.pay)

    def under(self, rules: RuleFigures) -> "Config":
        """This config with these rules, unless the user named a set. Overrides of single rules apply on top."""
        return self.reread(rules) if self.reread else self

    def paying(self, pay: Choice) -> "Config":
        """This config with the figures of this pay set (None for no pay), unless the user named another."""
        if self.values["pay"] != AS_THE_INSTANCE:
            return self
        return replace(self, values=self.values | {"pay": self.pay_overrides.applied_to(pay)})

    def refuse_unknown_ranks(self, instance: Instance) -> None:
        """Refuse costs for a rank that the instance lacks, except a usual one: a sweep may span instances."""
        for rank in sorted(self.costs(instance).by_rank.keys() - {*instance.ranks, *USUAL_RANKS}):
            raise InputError(f"costs.by_rank.{rank}: unknown rank; this instance has {', '.join(instance.ranks)}")

    def pay_notes(self, instance: Instance) -> list[str]:
        """Notes for the user on where the pay figures come from, and what was assumed."""
        self.refuse_unknown_ranks(instance)
        if pay := self.costs(instance).pay:
            return [pay.sources(instance.ranks).english, *pay_sets.rank_notes(pay, instance)]
        is_dropped = self.pay_overrides.is_thesis and self.pay_overrides.set_for(instance.pay)
        return ["With algorithm=thesis there is no pay: the cost is the thesis's, not reais."] if is_dropped else []

    def view(self, instance: Instance, roster: Roster) -> RosterView:
        """The roster as the checker sees it. `on_conflict=set_aside` leaves out the members who have no row."""
        if self.judging_settings().on_conflict == "set_aside":
            absent = rowless(instance, roster)
            instance = instance.without(
                SetAside(name, f"The roster has no row for {name}", f"A escala não tem linha para {name}")
                for name in absent
            )
        return RosterView(
            instance, self.rules(instance), self.costs(instance), roster, frozen_until=self.frozen_until(instance)
        )

    def frozen_until(self, instance: Instance) -> int:
        text = self.values.get("freeze_before")
        if not text:
            return 0
        horizon = instance.horizon
        try:
            moment = as_moment(str(text), bool(instance.dialect.is_month_first))
        except ValueError as error:
            raise InputError(f"freeze_before: {error}") from None
        if moment.day is None or not 0 <= horizon.minute(moment.as_datetime()) <= horizon.end:
            span = f"from {horizon.first} to {horizon.date(horizon.days)}"
            raise InputError(f"freeze_before: {text} is not a date {span}")
        return horizon.minute(moment.as_datetime())

    def judging_settings(self) -> Judging:
        return validated(Judging, {key: value for key, value in self.values.items() if key in Judging.model_fields}, "")

    def settings(self) -> Settings:
        settings = self.others_as(Settings)
        _refuse_other_objectives("limits", settings.limits, OBJECTIVES)
        if isinstance(settings.algorithm, Hybrid):
            _refuse_other_objectives("algorithm.weights", settings.algorithm.weights, WEIGHTED)
        return settings

    def others_as(self, model: type[Model]) -> Model:
        """The values that are neither paths, rules nor costs."""
        apart = (*PATH_KEYS, "rules", "costs", "pay", *VALUATIONS)
        return validated(model, {key: value for key, value in self.values.items() if key not in apart}, "")


def read_config(overrides: Sequence[str], name: str = "config", moments: Moments | None = None) -> Config:
    """`name` is the command's own config. A sweep's jobs share `moments`, so that `${now:...}` is the same in all."""
    judging = [each for each in overrides if _first_word(each) in (*JUDGING_KEYS, CONFIG_NAME, EXPERIMENT)]
    if judging and name in JUDGING_COMMANDS:
        folders = [each for each in overrides if _first_word(each) in (CONFIG_DIR, CONFIG_PATH)]
        own = read_config([each for each in overrides if each not in judging], name, moments)
        return replace(own, judging=read_config([*folders, *judging], moments=moments))
    return _read(overrides, name, {} if moments is None else moments, None)


def _read(overrides: Sequence[str], name: str, moments: Moments, inherited: RuleFigures | None) -> Config:
    given = keyed(overrides)
    files = ConfigFiles.named_in(given)
    given = {key: value for key, value in given.items() if key.removeprefix(REMOVE) not in FILE_KEYS}
    for key, value in given.items():
        refuse_hydras_own(key)
        refuse_unlikely(key, value)
    if given.get("islands", "").isdigit():
        given["islands.count"] = given.pop("islands")
    choices = {group: unquoted(given.pop(group)) for group in GROUPS if group in given and name == "config"}
    defaults = _defaults(name, files, choices)
    changes = None if "rules" in choices or "rules" not in defaults else _rule_changes_in_files(name, files)
    if inherited and changes is not None:
        defaults = with_defaults(defaults | {"rules": _as_text(inherited) | changes})
    pay_given = {key: given.pop(key) for key in list(given) if "pay" in defaults and _first_word(f"{key}=") == "pay"}
    config = changed(defaults, given)
    values = defaults | resolved(config, moments)
    if "costs" in values and isinstance(by_rank := values["costs"].get("by_rank"), dict):
        values["costs"]["by_rank"] = _by_usual_names(by_rank)
    words = frozenset(map(_first_word, overrides))
    if "pay" not in values:
        return Config(values, is_out_by_settings=names_a_setting(config, "out"), given=words)
    costs = composed(name, ConfigFiles()).values["costs"]
    in_one_map = given.get("costs", "")  # as in costs={salary:1}
    cost_keys = [f"costs.{key}" for key in costs if defaults["costs"][key] != costs[key] or key in in_one_map]
    pay = _pay_overrides(values["pay"], pay_given, [*given, *cost_keys], values["algorithm"].get("name") == "thesis")
    chosen = AS_THE_INSTANCE if pay.choice == AS_THE_INSTANCE else pay.applied_to(None)
    return Config(
        values | {"pay": chosen},
        pay,
        is_out_by_settings=names_a_setting(config, "out"),
        given=words,
        reread=None if inherited or changes is None else partial(_read, overrides, name, moments),
    )


def _rule_changes_in_files(name: str, files: ConfigFiles) -> RuleFigures | None:
    """The single rules that a researcher's config files change; None if they choose a whole set."""
    own = composed(name, files)
    bundled = composed(name, ConfigFiles()).values["rules"]
    changes = {rule: figure for rule, figure in own.values["rules"].items() if figure != bundled.get(rule)}
    is_whole = any("name" in (read_yaml(path).get("rules") or ()) for path in own.own_files)
    return None if own.chooses_rules or is_whole or "name" in changes else changes


def _refuse_other_objectives(key: str, names: Iterable[str], objectives: Sequence[Objective]) -> None:
    known = [each.name for each in objectives]
    for name in (name for name in names if name not in known):
        raise InputError(f"{key}.{name}: unknown setting{suggestion(name, known)}")


def _first_word(override: str) -> str:
    return split(override)[0].lstrip(f"+{REMOVE}").partition(".")[0]


def _defaults(name: str, files: ConfigFiles, choices: dict[str, str]) -> dict[str, Any]:
    """The settings from the config files alone, given these choices among the config groups."""
    if files.plain_experiment() is not None:
        raise InputError(f"{files.experiment}: this is a sweep, which only the command runs")
    own_rules: RuleFigures = {}
    if is_yaml(rules := choices.get("rules", "")):
        choices["rules"], own_rules = read_rule_file(Path(rules).expanduser())
    for group, choice in choices.items():
        files.chosen(group, choice)
    composition = composed(name, files, [f"{group}='{choice}'" for group, choice in choices.items()])
    values = composition.values
    if composition.own_files and "name" in (values.get("rules") or ()):  # an earlier release may have written the set
        values = values | {"rules": renewed(values["rules"])}
    defaults = with_defaults(values)
    if composition.own_files:
        known = known_keys(with_defaults(composed(name, ConfigFiles()).values))
        known += [f"algorithm.{key}" for key in Algorithm.model_fields]
        for key in (key for key in dotted_keys(defaults) if not key.startswith(("rules.", "pay."))):
            refuse_unknown(key, known, f"{', '.join(map(str, composition.own_files))}: ")
    if own_rules:
        defaults["rules"] = changed_set(defaults["rules"], _as_text(own_rules))
    return defaults


def _by_usual_names(by_rank: dict[str, Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for word, figures in by_rank.items():
        if named.setdefault(rank_named(str(word)), figures) is not figures:
            raise InputError(f"costs.by_rank.{word}: {rank_named(str(word))} is given under two names")
    return named


def _pay_overrides(in_files: object, given: dict[str, str], other_keys: list[str], is_thesis: bool) -> PayOverrides:
    """A config file may choose a set, hold a whole one, or change some figures."""
    choice = in_files
    figures: dict[str, object] = {}
    if isinstance(in_files, dict):
        for key, figure in in_files.items():
            refuse_hours("pay.", str(key), figure)
        if in_files.keys() & {"name", "defaults"}:
            choice = {key: figure for key, figure in in_files.items() if key != "own"}
        else:
            choice = AS_THE_INSTANCE
            figures = {f"pay.{key}": figure for key, figure in in_files.items()}
    for key, value in given.items():
        if key.removeprefix(REMOVE) == "pay":
            choice = unquoted(value) if key == "pay" else None
        elif key.startswith(REMOVE):
            figures[key.removeprefix(REMOVE)] = None
        else:
            figures[key] = value_in(key, value)
    return pay_sets.pay_overrides(choice, figures, other_keys, is_thesis)


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """The values, plus a default for each missing rule and cost. Missing rules, pay and limits are off."""
    completed = dict(values)
    if "costs" in values:
        newer = {
            "pay": None,
            **{key: model.defaults() for key, model in VALUATIONS.items()},
            "recommend": Recommend.defaults(),
            "limits": {},
        }
        completed |= {key: default for key, default in newer.items() if key not in values}
        completed["limits"] = dict.fromkeys(each.name for each in OBJECTIVES) | completed["limits"]
    for key, model in (("rules", Rules), ("costs", CostFigures)):
        if key in values:
            lacking = {name: default for name, default in model.defaults().items() if name not in values[key]}
            completed[key] = values[key] | lacking
    return completed


def _as_text(figure: object) -> Any:
    if isinstance(figure, list):
        return [_as_text(each) for each in figure]
    if isinstance(figure, dict):
        return {key: _as_text(value) for key, value in figure.items()}
    return as_text(figure) if isinstance(figure, str) else figure
