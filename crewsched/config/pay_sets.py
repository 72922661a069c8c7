"""The figures under `pay`: a bundled set, what an airline's own file changes in it, and figures that differ by rank."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from crewsched.config.config_files import ConfigFiles, is_yaml, pop_parent
from crewsched.config.likely_figures import refuse_hours
from crewsched.config.paths import CONF
from crewsched.model.costs import RankCosts
from crewsched.model.errors import InputError
from crewsched.model.instance import DEFAULT_PAY, USUAL_RANKS, Instance
from crewsched.model.pay import Pay, RankPay
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import suggestion
from crewsched.tables.yaml_files import read_yaml, validated

PayFigures = dict[str, Any]
Choice = str | Mapping[str, Any] | None  # as `Instance.pay`

OTHER_RANKS = "default"
AS_THE_INSTANCE = "instance"
NO_PAY = ("null", "none", "false")
_THESIS_COSTS = tuple(f"costs.{name}" for name in (*RankCosts.model_fields, "by_rank"))
_NESTED = ("meals", "on_call_credit", "hourly_by_fleet")  # any other map is keyed by rank
_DESCRIPTIVE = ("agreement", "floors", "guesses")  # they are the bundled set's to say


@dataclass(frozen=True)
class PayOverrides:
    """What the command line says of pay."""

    choice: Choice = AS_THE_INSTANCE
    figures: PayFigures = field(default_factory=dict)
    is_thesis: bool = False  # algorithm=thesis, which has no pay
    thesis_cost: str = ""  # an overridden key of the thesis's cost, if any: it conflicts with pay

    def set_for(self, instances_own: Choice) -> Choice:
        return instances_own if self.choice == AS_THE_INSTANCE else self.choice

    def applied_to(self, instances_own: Choice) -> PayFigures | None:
        choice = self.set_for(instances_own)
        if self.figures and not choice:
            raise InputError(f"pay.{next(iter(self.figures))}: there is no pay set to change; add pay={DEFAULT_PAY}")
        if self.is_thesis or not choice:
            return None
        if self.thesis_cost:
            raise InputError(
                f"{self.thesis_cost}: this is a figure of the thesis's cost, and this run has pay; "
                "add pay=null to use that cost, or change a figure under pay instead"
            )
        figures = with_changes(figures_of(choice), self.figures, "pay.")
        pay_from(figures)
        return figures


def pay_overrides(
    choice: object, by_dotted_key: Mapping[str, object], other_keys: Sequence[str], is_thesis: bool
) -> PayOverrides:
    figures: PayFigures = {}
    for key, value in by_dotted_key.items():
        figures = _with_figure(figures, key.split(".")[1:], value)
    thesis_cost = next((key for key in other_keys if key.startswith(_THESIS_COSTS)), "")
    if str(choice).lower() in NO_PAY:
        return PayOverrides(None, figures)
    chosen = AS_THE_INSTANCE if choice == AS_THE_INSTANCE else chosen_pay(choice, Path())
    return PayOverrides(chosen, figures, is_thesis, thesis_cost)


def chosen_pay(given: object, folder: Path) -> str | PayFigures:
    """A bundled set's name, or an airline's own figures: those given, or those of a file in this folder."""
    if isinstance(given, Mapping):
        own = {"name": "own", **given}
        pay_from(figures_of(own, "pay."), "pay.")
        return own
    name = str(given).strip()
    if not is_yaml(name):
        return _bundled_name(name.lower())
    path = folder / Path(name).expanduser()
    own = {"name": path.stem} | read_yaml(path, allows_blanks=False)
    for figure in own:
        refuse_hours(f"{path}: ", figure, own[figure])
    pay_from(figures_of(own, f"{path}: "), f"{path}: ")
    return own


def figures_of(choice: str | Mapping[str, Any], place: str = "pay.") -> PayFigures:
    """Every figure of the chosen pay set, in the form that a run stores."""
    if isinstance(choice, str):
        return read_yaml(CONF / "pay" / f"{_bundled_name(choice)}.yaml") | {"own": []}
    own = dict(choice)
    parent = pop_parent(own, DEFAULT_PAY, place)
    return with_changes(figures_of(parent), own, place)


def as_choice(figures: PayFigures | None) -> PayFigures | None:
    """Convert a whole pay set to the form of an airline's own file, from which `figures_of` rebuilds it."""
    if not figures:
        return None
    bundled = figures_of(DEFAULT_PAY)
    choice = {name: figure for name, figure in figures.items() if name not in ("own", *_DESCRIPTIVE)}
    for name, figure in choice.items():
        # A rank that is left out would get the bundled set's figure, and not this set's default.
        if isinstance(figure, dict) and isinstance(bundled.get(name), dict) and name not in _NESTED:
            choice[name] = {rank: _of_rank(figure, rank) for rank in bundled[name]} | figure
    return choice


def is_same_pay(one: Choice, other: Choice) -> bool:
    return (one and as_choice(figures_of(one))) == (other and as_choice(figures_of(other)))


def with_changes(figures: PayFigures, changes: PayFigures, place: str) -> PayFigures:
    """Apply the changes. A figure that is given for some ranks leaves the other ranks' as they were."""
    changed = dict(figures)
    for name, new in changes.items():
        if name in ("name", *_DESCRIPTIVE):  # those are ignored, so that an edited copy of a set loads
            changed[name] = str(new) if name == "name" else figures[name]
        elif name not in RankPay.model_fields:
            raise InputError(f"{place}{name}: unknown figure{suggestion(str(name), RankPay.model_fields)}")
        elif name in _NESTED and isinstance(new, dict):
            changed[name] = figures[name] | {key: _changed(figures[name].get(key), each) for key, each in new.items()}
            changed["own"] = [*changed["own"], *[name] * (name == "hourly_by_fleet" and bool(new))]
        else:
            changed[name] = _changed(figures[name], new)
            changed["own"] = [*changed["own"], *_own_keys(name, figures[name], changed[name])]
    return changed


def pay_from(figures: PayFigures, place: str = "pay.") -> Pay:
    def for_rank(rank: str) -> RankPay:
        own = {name: _of_rank(figures[name], rank) for name in RankPay.model_fields.keys() & figures.keys()}
        for name in (name for name in _NESTED if isinstance(figures.get(name), dict)):
            parts = {key: _of_rank(each, rank) for key, each in figures[name].items()}
            own[name] = {key: each for key, each in parts.items() if each is not None}
        return validated(RankPay, own, place)

    ranks = {"default": for_rank(OTHER_RANKS), "by_rank": {rank: for_rank(rank) for rank in _named_ranks(figures)}}
    return validated(
        Pay, {key: figures[key] for key in ("name", "own", *_DESCRIPTIVE) if key in figures} | ranks, place
    )


def rank_notes(pay: Pay, instance: Instance) -> Iterator[str]:
    if unnamed := sorted({member.rank for member in instance.crew} - pay.by_rank.keys()):
        example = f"pay.hourly.{unnamed[0]}=X"
        yield f"The pay set names no figure for {', '.join(unnamed)}: took its default ones ({example} sets one)"
    if unheld := sorted(pay.by_rank.keys() - {*instance.ranks, *USUAL_RANKS}):
        yield f"The pay set names a rank that nobody has: {', '.join(unheld)}{suggestion(unheld[0], instance.ranks)}"
    priced = {fleet for rates in (pay.default, *pay.by_rank.values()) for fleet in rates.hourly_by_fleet}
    if unflown := sorted(priced - instance.fleets):
        hint = suggestion(unflown[0], instance.fleets)
        yield f"The pay set names a fleet that no flight has: {', '.join(unflown)}{hint}"


def _bundled_name(name: str) -> str:
    names = ConfigFiles().options("pay")
    if name not in names:
        raise InputError(f"pay: '{name}' is neither {', '.join(names)} nor a .yaml file{suggestion(name, names)}")
    return name


def _with_figure(figures: object, path: list[str], value: object) -> Any:
    if not path:
        return value
    known = figures if isinstance(figures, dict) else {}
    return known | {path[0]: _with_figure(known.get(path[0]), path[1:], value)}


def _changed(old: object, new: object) -> object:
    if not isinstance(new, dict):
        return new
    by_rank = old if isinstance(old, dict) else {OTHER_RANKS: old}
    return by_rank | {rank_named(str(rank)): figure for rank, figure in new.items()}


def _of_rank(figure: object, rank: str) -> object:
    return figure.get(rank, figure.get(OTHER_RANKS)) if isinstance(figure, dict) else figure


def _own_keys(name: str, old: object, new: object) -> list[str]:
    """The keys whose value really changes. A figure that a file only repeats still counts as a floor or a guess."""
    ranks = {rank for figure in (old, new) if isinstance(figure, dict) for rank in figure} | {OTHER_RANKS}
    differing = sorted(rank for rank in ranks if _of_rank(old, rank) != _of_rank(new, rank))
    return [name] if len(differing) == len(ranks) else [f"{name}.{rank}" for rank in differing]


def _named_ranks(figures: PayFigures) -> list[str]:
    single = [figure for name, figure in figures.items() if name not in _NESTED]
    nested = [each for name in _NESTED if isinstance(figures.get(name), dict) for each in figures[name].values()]
    return sorted({rank for figure in single + nested if isinstance(figure, dict) for rank in figure} - {OTHER_RANKS})
