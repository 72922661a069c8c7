"""Settings from Hydra's configs and overrides."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from crewsched.checker.roster_view import RosterView
from crewsched.config import pay_sets
from crewsched.config.likely_figures import refuse_hours
from crewsched.config.paths import CONF, local_path
from crewsched.config.pay_sets import AS_THE_INSTANCE, PayOverrides
from crewsched.config.rule_figures import RuleFigures, changed_figure, is_by_class, read_rule_file, rules_for
from crewsched.model.costs import CostFigures, Costs, Fairness
from crewsched.model.errors import InputError
from crewsched.model.instance import AIRCRAFT_CLASSES, USUAL_RANKS, Instance, SetAside
from crewsched.model.roster import Roster, rowless
from crewsched.model.rules import Rules
from crewsched.model.settings import Judging, Limits, Recommend, Settings
from crewsched.tables.moments import as_moment
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import suggestion
from crewsched.tables.yaml_files import Model, doubt_about, validated

GROUPS = ("rules", "algorithm", "islands")
# Folder names hold spaces, commas and dollars, so these never pass through Hydra's grammar.
PATH_KEYS = ("instance", "roster", "out", "initial", "before", "after", "source", "crew", "run", "previous")
# Taken as typed, spaces and all.
TEXT_KEYS = ("freeze_before", "start", "end", "alternative", "codes", "ray", "seat")
# These commands take a roster file too, and then the settings that judge it, as `check` has them.
JUDGING_COMMANDS = ("export", "report", "suggest")
JUDGING_KEYS = ("instance", "rules", "pay", "costs", "fairness", "on_conflict", "freeze_before")
VERBATIM_KEYS = (*PATH_KEYS, "flight")  # an id may hold anything that a path may
OPEN_MAPS = (
    "costs.by_rank.",
    "rules.duty_table.",
    "rules.articles.",
    "complement",
)  # their keys are the user's to choose


@dataclass(frozen=True)
class Config:
    values: dict[str, Any]  # resolved, as a run folder stores them
    pay_overrides: PayOverrides = field(default_factory=PayOverrides)
    judging: "Config | None" = None  # in one of JUDGING_COMMANDS, if any of JUDGING_KEYS is given

    @property
    def shown(self) -> dict[str, Any]:
        """All that the command takes."""
        return self.values | {key: self.judging.values[key] for key in JUDGING_KEYS if self.judging}

    def path(self, key: str) -> Path | None:
        return local_path(self.values[key], f"{key}=") if self.values[key] else None

    def required(self, key: str) -> Path:
        path = self.path(key)
        if path is None:
            raise InputError(f"{key}=PATH is required")
        return path

    def rules(self, instance: Instance) -> Rules:
        return rules_for(self.values["rules"], instance.aircraft_classes)

    def costs(self, instance: Instance) -> Costs:
        pay = self.for_instance(instance).values["pay"]
        fairness = validated(Fairness, self.values["fairness"], "fairness.")
        figures = dict(validated(CostFigures, self.values["costs"], "costs."))
        return Costs.model_validate(figures | {"pay": pay and pay_sets.pay_from(pay), "fairness": fairness})

    def for_instance(self, instance: Instance) -> "Config":
        """With the figures of the pay set that applies, or none."""
        if self.values["pay"] != AS_THE_INSTANCE:
            return self
        return replace(self, values=self.values | {"pay": self.pay_overrides.applied_to(instance.pay)})

    def refuse_unknown_ranks(self, instance: Instance) -> None:
        """A usual rank may be missing, so that one sweep can take several instances."""
        for rank in sorted(self.costs(instance).by_rank.keys() - {*instance.ranks, *USUAL_RANKS}):
            raise InputError(f"costs.by_rank.{rank}: unknown rank; this instance has {', '.join(instance.ranks)}")

    def pay_notes(self, instance: Instance) -> list[str]:
        """What the money is, and what was assumed for it."""
        self.refuse_unknown_ranks(instance)
        if pay := self.costs(instance).pay:
            return [pay.sources(instance.ranks).english, *pay_sets.rank_notes(pay, instance)]
        setting = self.pay_overrides.barred_by
        is_dropped = setting and self.pay_overrides.set_for(instance.pay)
        return [f"With {setting} there is no pay: the cost is the thesis's, not reais."] if is_dropped else []

    def view(self, instance: Instance, roster: Roster) -> RosterView:
        """With `on_conflict=set_aside`, without the members who have no row."""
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
        return self.others_as(Settings)

    def others_as(self, model: type[Model]) -> Model:
        """The values that are neither paths, rules nor costs."""
        apart = (*PATH_KEYS, "rules", "costs", "pay", "fairness")
        return validated(model, {key: value for key, value in self.values.items() if key not in apart}, "")


def read_config(overrides: Sequence[str], name: str = "config") -> Config:
    """Of two overrides for one key, the later holds."""
    judging = [each for each in overrides if split(each)[0].lstrip("+").partition(".")[0] in JUDGING_KEYS]
    if judging and name in JUDGING_COMMANDS:
        own = read_config([each for each in overrides if each not in judging], name)
        return replace(own, judging=read_config(judging))
    given = dict(split(override) for override in overrides)
    paths = {key: unquoted(given.pop(key)) for key in VERBATIM_KEYS if key in given}
    for key, value in given.items():
        _refuse_unlikely(key.lstrip("+"), value)
    if given.get("islands", "").isdigit():
        given["islands.count"] = given.pop("islands")
    pay_given = {key: given.pop(key) for key in list(given) if name == "config" and re.match(r"\+*pay(\.|$)", key)}
    own_rules: RuleFigures = {}
    if unquoted(given.get("rules", "")).lower().endswith((".yaml", ".yml")):
        given["rules"], own_rules = read_rule_file(Path(unquoted(given["rules"])).expanduser())
    choices = tuple(f"{group}={check_choice(group, given.pop(group))}" for group in GROUPS if group in given)
    defaults = with_defaults(_composed(name, choices))
    if isinstance(own_articles := own_rules.get("articles"), dict):
        own_rules["articles"] = (defaults["rules"]["articles"] or {}) | own_articles
    for rule, figure in own_rules.items():
        defaults["rules"][rule] = changed_figure(defaults["rules"][rule], _as_text(figure))
    values = _overridden(defaults, given)
    for key in paths.keys() - values.keys():
        raise InputError(f"{key}: not a setting of this command")
    if "costs" in values and isinstance(by_rank := values["costs"].get("by_rank"), dict):
        values["costs"]["by_rank"] = _by_usual_names(by_rank)
    if "pay" not in values:
        return Config(values | paths)
    pay = _pay_overrides(pay_given, [*given, f"algorithm={values['algorithm']['name']}"])
    chosen = AS_THE_INSTANCE if pay.choice == AS_THE_INSTANCE else pay.applied_to(None)
    return Config(values | paths | {"pay": chosen}, pay)


def _refuse_unlikely(key: str, value: str) -> None:
    group, _, name = key.partition(".")
    is_figure = group in ("rules", "costs", "pay") or key in ("limits.cost", "limits.change_cost")
    if not (name and is_figure) or name.startswith(("name", "articles")):
        return
    if not value.strip():
        raise InputError(f"{key}: is blank; give its figure{', or null to switch it off' * (group == 'rules')}")
    for number in re.split(r"[\[\]{},\s]+|(?<=[a-z]):", value):
        if doubt := doubt_about(key, number):
            raise InputError(f"{key}: {doubt}")
    if group in ("rules", "pay"):
        refuse_hours(f"{group}.", name, parsed(f"{key}={value}").value())


def _by_usual_names(by_rank: dict[str, Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for word, figures in by_rank.items():
        if named.setdefault(rank_named(str(word)), figures) is not figures:
            raise InputError(f"costs.by_rank.{word}: {rank_named(str(word))} is given under two names")
    return named


def _pay_overrides(given: dict[str, str], other_settings: list[str]) -> PayOverrides:
    settings = {key.lstrip("+"): value for key, value in given.items()}
    choice = unquoted(settings.pop("pay", AS_THE_INSTANCE))
    figures = {key: parsed(f"{key}={value}").value() for key, value in settings.items()}
    return pay_sets.pay_overrides(choice, figures, [key.lstrip("+") for key in other_settings])


def with_defaults(values: dict[str, Any]) -> dict[str, Any]:
    """With every rule and cost that it lacks: such a rule is off, as are pay and limits."""
    completed = dict(values)
    if "costs" in values:
        newer = {
            "pay": None,
            "fairness": Fairness.defaults(),
            "recommend": Recommend.defaults(),
            "limits": Limits.defaults(),
        }
        completed |= {key: default for key, default in newer.items() if key not in values}
    for key, model in (("rules", Rules), ("costs", CostFigures)):
        if key in values:
            lacking = {name: default for name, default in model.defaults().items() if name not in values[key]}
            completed[key] = values[key] | lacking
    return completed


def _overridden(defaults: dict[str, Any], given: dict[str, str]) -> Any:
    known = [
        *_keys(defaults),
        *(f"rules.{rule}.{name}" for rule in defaults.get("rules", ()) for name in AIRCRAFT_CLASSES),
    ]
    with _hydra_faults():
        values = OmegaConf.create(defaults)
        for change in (parsed(_change(key, value, known)) for key, value in given.items()):
            if change.is_sweep_override():
                raise InputError(f"{change.input_line}: add -m to run each value, or write a list as [a,b]")
            key = change.key_or_group
            value = change.value()
            match key.split("."):
                case ["rules", rule, aircraft_class] if aircraft_class in AIRCRAFT_CLASSES:
                    values.rules[rule] = changed_figure(_rule_in(values, rule), {aircraft_class: value})
                case ["rules", rule] if is_by_class(value):
                    values.rules[rule] = changed_figure(_rule_in(values, rule), value)
                case _:
                    OmegaConf.update(values, key, value, force_add=True)
        return OmegaConf.to_container(values, resolve=True)


def _rule_in(values: Any, rule: str) -> object:
    rules: Any = OmegaConf.to_container(values.rules)
    return rules[rule]


def _as_text(figure: object) -> object:
    """OmegaConf would take `${` in a file's name or text for an interpolation."""
    if isinstance(figure, dict):
        return {key: _as_text(value) for key, value in figure.items()}
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", figure) if isinstance(figure, str) else figure


@lru_cache(maxsize=1024)  # the jobs of a sweep repeat most of their overrides
def parsed(override: str) -> Override:
    with _hydra_faults(f"{override}: "):
        return _parser().parse_override(override)


@cache
def _parser() -> OverridesParser:
    return OverridesParser.create()


@cache
def _composed(name: str, choices: tuple[str, ...]) -> Any:
    """By a Hydra of our own, also inside a program that has one. It is too slow to call for each job of a sweep."""
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with _hydra_faults(), initialize_config_dir(str(CONF), version_base="1.3"):
            return OmegaConf.to_container(compose(name, list(choices)))
    finally:
        if callers is not None:
            GlobalHydra.instance().initialize(callers)


@contextmanager
def _hydra_faults(place: str = "") -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException) as error:
        cause = str(error).splitlines()[0] if str(error) else str(error.__cause__)
        raise InputError(f"{place}{cause}") from None


def split(override: str) -> tuple[str, str]:
    key, equals, value = override.partition("=")
    if not equals or not key.strip():
        raise InputError(f"'{override}' is not a setting: write key=value, in quotes if it holds a space")
    return key.strip(), value


def unquoted(value: str) -> str:
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value


def check_choice(group: str, name: str) -> str:
    names = sorted(file.stem for file in (CONF / group).glob("*.yaml"))
    if name not in names:
        raise InputError(f"{group}={name}: choose from {', '.join(names)}{suggestion(name, names)}")
    return name


def _change(key: str, value: str, known: list[str]) -> str:
    name = key.lstrip("+")
    if name not in known and not name.startswith(OPEN_MAPS):
        raise InputError(f"{name}: unknown setting{suggestion(name, known)}")
    return (
        f"{name}='{value}'"
        if name.split(".")[0] in TEXT_KEYS and name != "codes" and "'" not in value and value != "null"
        else f"{name}={value}"
    )


def _keys(values: Any, prefix: str = "") -> Iterator[str]:
    for key, value in values.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")
