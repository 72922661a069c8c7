"""`instance.yaml`, or a workbook's `instance` sheet: the horizon and what holds for every flight."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from crewsched.config.pay_sets import NO_PAY, chosen_pay
from crewsched.instances.dialects import Codes, Columns, DateOrder, Ignored, is_month_first, pairs_in
from crewsched.instances.holidays import OTHER_BASES
from crewsched.instances.rule_sets import chosen_rules
from crewsched.instances.zones import as_timezone
from crewsched.model.config_model import ConfigModel
from crewsched.model.crew_types import REST_CLASSES
from crewsched.model.dialect import Dialect
from crewsched.model.errors import InputError
from crewsched.model.instance import OTHER_FLEETS, Instance
from crewsched.tables import cells
from crewsched.tables.grids import Source, read_grid
from crewsched.tables.moments import as_moment
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import AIRCRAFT_CLASSES, slug
from crewsched.tables.yaml_files import read_yaml, validated

FORMAT_VERSION = 1
MAX_SEATS = 50
NO_REST_CLASS = ("", "0", "none", "nenhum", "nenhuma")
Seats = Annotated[int, Field(ge=0, le=MAX_SEATS)]


def as_date(value: object, info: ValidationInfo) -> date | None:
    """Parse a date by the model's `date_order`, which is validated earlier."""
    day = as_moment(value, bool(is_month_first(info.data.get("date_order")))).day
    if day is None:
        raise ValueError(f"'{value}' is not a date; write YYYY-MM-DD")
    return day


def _as_dates(value: object, info: ValidationInfo) -> frozenset[date | None]:
    """Parse dates from a list, or from one cell with `|`, `;` or commas between them."""
    listed = re.split(r"[|;,]", value.strip("[]")) if isinstance(value, str) else value
    days = listed if isinstance(listed, list | tuple | set | frozenset) else [listed]
    return frozenset(as_date(day, info) for day in days if cells.as_text(day))


def _as_holidays(value: object, info: ValidationInfo) -> object:
    """Holidays by base, OTHER_BASES for the rest. A sheet's cell holds `GRU: 2027-01-25, 2027-07-09 | REC: ...`."""
    if isinstance(value, str) and len(parts := re.split(r"\b([^\W\d]\w{2,}) ?:", value.strip("{}"))) > 1:
        value = {OTHER_BASES: parts[0]} if parts[0].strip() else {}
        value |= {base: days.strip(" |;,") for base, days in zip(parts[1::2], parts[2::2])}
    by_base = {}
    for key, days in value.items() if isinstance(value, dict) else [(OTHER_BASES, value)]:
        base = OTHER_BASES if slug(str(key)) in (OTHER_BASES, "padrao") else cells.as_code(key)
        if days is None or base in by_base:
            raise ValueError(f"give the dates of '{key}' once, or [] for none")
        by_base[base] = _as_dates(days, info)
    return by_base


def _as_no_history(value: object) -> str:
    if slug(str(value)) not in ("none", "nenhum"):
        raise ValueError(f"must be none, not '{value}'; a history itself is a table named history")
    return "none"


def with_pay_and_rules(instance: Instance, head: "Head", folder: Path, place: str) -> Instance:
    """Add the pay and rules that the head names. Their files are looked for in the instance's folder."""
    has_pay = head.pay and str(head.pay).lower() not in NO_PAY
    try:
        pay = chosen_pay(head.pay, folder) if has_pay else None
        return replace(instance, pay=pay, rules=None if head.rules is None else chosen_rules(head.rules, folder))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def as_aircraft_classes(value: object) -> dict[str, str]:
    """The class of each fleet, with OTHER_FLEETS for the rest. A single word gives the class of all fleets."""
    classes: dict[str, str] = {}
    for fleet, word in _by_fleet(value).items():
        if slug(str(word)) not in AIRCRAFT_CLASSES:
            raise ValueError(f"'{word}' is none of jet, turboprop, piston")
        classes[fleet] = AIRCRAFT_CLASSES[slug(str(word))]
    return {OTHER_FLEETS: "jet"} | classes


def _as_rest_classes(value: object) -> dict[str, int | None]:
    """The rest class of each fleet, with OTHER_FLEETS for the rest. A single figure is that of all fleets."""
    classes: dict[str, int | None] = {}
    for fleet, figure in _by_fleet(value).items():
        word = slug(cells.as_text(figure or "")).removeprefix("classe_").removeprefix("class_")
        if word not in (*map(str, REST_CLASSES), *NO_REST_CLASS):
            raise ValueError(f"'{figure}' is none of 1, 2, 3, none")
        classes[fleet] = None if word in NO_REST_CLASS else int(word)
    return classes


def _as_fleets(value: object) -> frozenset[str]:
    listed = re.split(r"[|;,]", value.strip("[]")) if isinstance(value, str) else value
    fleets = listed if isinstance(listed, list | tuple | set | frozenset) else [listed]
    return frozenset(cells.as_text(fleet).upper() for fleet in fleets) - {""}


def _by_fleet(value: object) -> dict[str, object]:
    given = pairs_in(value) if isinstance(value, str) and ":" in value else value
    by_fleet: dict[str, object] = {}
    for key, each in given.items() if isinstance(given, dict) else [(OTHER_FLEETS, given)]:
        fleet = OTHER_FLEETS if slug(str(key)) in (OTHER_FLEETS, "padrao") else cells.as_text(key).upper()
        if fleet in by_fleet:
            raise ValueError(f"'{fleet}' is given twice")
        by_fleet[fleet] = each
    return by_fleet


def with_classes(instance: Instance, classes: Mapping[str, str]) -> Instance:
    by_fleet = {fleet: name for fleet, name in sorted(classes.items()) if fleet != OTHER_FLEETS}
    return replace(instance, aircraft_class=classes[OTHER_FLEETS], fleet_classes=by_fleet)


def as_complement(value: object, info: ValidationInfo) -> object:
    given = pairs_in(value) if isinstance(value, str) else value
    if not isinstance(given, dict):
        return given
    codes = info.data.get("codes", {})
    complement = {rank_named(codes.get(slug(str(word)), str(word))): count for word, count in given.items()}
    if len(complement) < len(given):
        raise ValueError("gives one rank under two names")
    return complement


def _as_known_version(value: object) -> object:
    if value != FORMAT_VERSION:
        raise ValueError(f"this crewsched reads version {FORMAT_VERSION}, not {value}; upgrade it")
    return value


RestClasses = Annotated[dict[str, int | None], BeforeValidator(_as_rest_classes)]
AircraftClasses = Annotated[dict[str, str], BeforeValidator(as_aircraft_classes)]


class Head(ConfigModel):
    format_version: Annotated[int, BeforeValidator(_as_known_version)] = FORMAT_VERSION
    name: Annotated[str, BeforeValidator(cells.as_text)] = ""
    date_order: DateOrder | None = None  # this and `codes` come first: later validators use them
    codes: Codes = Field(default={})
    columns: Columns = Field(default={})
    ignore: Ignored = frozenset()
    start: Annotated[date | None, BeforeValidator(as_date)] = None
    end: Annotated[date | None, BeforeValidator(as_date)] = None
    timezone: Annotated[str, BeforeValidator(as_timezone)] = "America/Sao_Paulo"
    times: Annotated[Literal["instance", "local"] | None, BeforeValidator(lambda value: slug(str(value)))] = None
    aircraft_class: AircraftClasses = Field(default={OTHER_FLEETS: "jet"})
    rest_class: RestClasses = Field(default={})
    wide_bodies: Annotated[frozenset[str], BeforeValidator(_as_fleets)] = frozenset()
    open_end: Annotated[bool, BeforeValidator(cells.as_flag)] = False
    complement: Annotated[dict[str, Seats], BeforeValidator(as_complement)] = Field(default={"captain": 1})
    pay: Any = None
    holidays: Annotated[dict[str, frozenset[date]], BeforeValidator(_as_holidays)] = Field(default={})
    rules: Any = None
    history: Annotated[Literal["none"] | None, BeforeValidator(_as_no_history)] = None

    @property
    def dialect(self) -> Dialect:
        return Dialect(is_month_first(self.date_order), self.columns, self.codes, self.ignore, self.times)


def read_head(source: Source | None) -> Head:
    if source is None:
        return Head()
    pairs = _sheet_pairs(source) if source.sheet else list(read_yaml(source.path, figures_under="rules").items())
    return head_from(pairs, str(source))


def head_from(pairs: Iterable[tuple[str, object]], place: str) -> Head:
    given: dict[str, object] = {}
    for key, value in pairs:
        if value not in (None, "") and given.setdefault(slug(key), value) != value:
            raise InputError(f"{place}: '{key}' is given twice")
    return validated(Head, given, f"{place}: ")


def _sheet_pairs(source: Source) -> list[tuple[str, object]]:
    """The sheet's keys, from the column with most known keys, and values, from the column `value` or the next."""
    rows = [dict(enumerate(row)) for row in read_grid(source)]
    names = [{column: slug(cells.as_text(cell)) for column, cell in row.items()} for row in rows]
    found = Counter(column for row in names for column, name in row.items() if name in Head.model_fields)
    if not found:
        raise InputError(f"{source}: no key such as start, end or timezone; write one key and its value in each row")
    keys = found.most_common(1)[0][0]
    values = next((column for row in names for column, name in row.items() if name in ("value", "valor")), keys + 1)
    skipped = ("", "key", "chave")
    return [(each[keys], row.get(values)) for row, each in zip(rows, names) if each.get(keys, "") not in skipped]
